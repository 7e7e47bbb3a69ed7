"""Two sensors side by side over a period: sample by sample, by direction, and by hour of the day."""

from dataclasses import dataclass

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S, Channel, Floats
from enficc.series.booms import log_ratio_by_sector, sectors_of
from enficc.series.hourly import direction_of
from enficc.ui.thinning import one_to_a_cell

_SCATTER_CELLS = 90


@dataclass(frozen=True)
class Comparison:
    pairs: int
    one: Floats
    """With ``other``, the points of the scatter."""
    other: Floats
    ratio_by_sector: Floats | None
    """One's mean over the other's, from north. None unless both are anemometers and there is a vane."""
    by_hour: tuple[Floats, Floats]


def compared(
    one: Channel, other: Channel, vane: Channel | None, span_s: tuple[int, int], least_m_s: float
) -> Comparison:
    """Where they share any, the daily profiles are of the same samples too."""
    one, other = _within(one, span_s), _within(other, span_s)
    coarser = max(one, other, key=lambda channel: channel.step_s[:1].sum())
    first, second = _on(coarser, one), _on(coarser, other)
    both = ~np.isnan(first + second)
    ratio = None
    if one.variable == "wind_speed" and vane is not None:
        sectors = sectors_of(_on(coarser, _within(vane, span_s)))
        ratio = np.exp(log_ratio_by_sector(first, second, sectors, least_m_s)[0])
    if not both.any():
        return Comparison(0, first[both], second[both], ratio, (_by_hour(one), _by_hour(other)))
    shared, first, second = coarser.select(both), first[both], second[both]
    drawn = one_to_a_cell(first, second, _SCATTER_CELLS)
    profiles = _by_hour(shared.with_values(first)), _by_hour(shared.with_values(second))
    return Comparison(len(first), first[drawn], second[drawn], ratio, profiles)


def _within(channel: Channel, span_s: tuple[int, int]) -> Channel:
    return channel.select(np.arange(*np.searchsorted(channel.start_s, span_s)))


def _on(grid: Channel, channel: Channel) -> Floats:
    """The channel's values in the grid's intervals: their means, where it is the finer."""
    if not len(grid.start_s) or channel.step_s[:1].sum() >= grid.step_s[0]:
        return channel.values if np.array_equal(grid.start_s, channel.start_s) else channel.values_at(grid)
    interval = grid.with_values(np.arange(len(grid.start_s), dtype=float)).values_at(channel)
    inside = ~np.isnan(interval)
    return _means(channel.select(inside), interval[inside].astype(np.int64), len(grid.start_s))


def _by_hour(channel: Channel) -> Floats:
    return _means(channel, channel.start_s % DAY_S // HOUR_S, 24)


def _means(channel: Channel, groups: np.ndarray, count: int) -> Floats:
    """Of unit vectors, for a direction. NaN for a group with no value."""
    groups, values = groups[channel.valid], channel.values[channel.valid]
    sizes = np.bincount(groups, minlength=count)

    def mean(parts: Floats) -> Floats:
        return np.divide(np.bincount(groups, parts, count), sizes, out=np.full(count, np.nan), where=sizes > 0)

    if channel.variable == "wind_direction":
        return direction_of(mean(np.sin(np.radians(values))), mean(np.cos(np.radians(values))))
    return mean(values)

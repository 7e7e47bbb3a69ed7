"""Gaps that someone has filled: with the last value, with zeros, or with a straight line."""

from collections.abc import Iterator

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S, Channel, Floats, Mask, runs_of
from enficc.base.words import msg
from enficc.screening.days import Days
from enficc.screening.unmeasured.removal import Resolution, Unmeasured
from enficc.series.hourly import TEN_MINUTES_S
from enficc.series.value_checks import LONGEST_CALM_HOURS

_WHY = {"held": msg("unmeasured.held"), "zeros": msg("unmeasured.zeros"), "straight_line": msg("unmeasured.line")}
# Ten-minute speeds are so restless that a third of the time is as telling.
_RESTLESS = 3
_BRIGHT_W_M2 = 300


def zero_second_difference(values: Floats, resolution: Resolution) -> Mask:
    """Which samples, but the first and the last, lie in line with their neighbours as far as rounding shows."""
    second_difference = values[2:] + values[:-2]
    second_difference -= 2 * values[1:-1]
    rounding = 0 if resolution.is_coarse else 1.01 * resolution.step
    return np.abs(second_difference, out=second_difference) <= rounding + 1e-9


def filled_gaps(
    channel: Channel, straight: Mask, resolution: Resolution, hours: float, *, on_site: bool
) -> list[Unmeasured]:
    """``straight`` is from ``zero_second_difference``."""
    restless = channel.variable == "wind_speed" and channel.step_s[0] <= TEN_MINUTES_S and not resolution.is_coarse
    fewest = resolution.samples_for(hours / _RESTLESS if restless else hours, channel)
    found: dict[str, Mask] = {}
    for reason, rows in _stretches(channel.values, straight, resolution, fewest):
        length_h = channel.step_s[rows].sum() / HOUR_S
        # Dark days and stuck sensors are the value checks', but for a calm that only other zeros would confirm.
        if reason == "zeros" and channel.variable == "ghi":
            continue
        false_calm = reason == "zeros" and channel.variable == "wind_speed" and hours <= length_h <= LONGEST_CALM_HOURS
        if on_site and reason != "straight_line" and channel.variable != "ghi" and not false_calm:
            continue
        if reason != "zeros" or length_h >= hours:
            found.setdefault(reason, np.zeros(len(channel.values), dtype=bool))[rows] = True
    return [Unmeasured(channel, rows, reason, _WHY[reason]) for reason, rows in found.items()]


def _stretches(values: Floats, straight: Mask, resolution: Resolution, fewest: int) -> Iterator[tuple[str, slice]]:
    """Each without the measured values at its ends."""
    starts, stops = runs_of(straight)
    for run in np.flatnonzero(stops - starts + 2 >= fewest):
        first, part = starts[run], values[starts[run] : stops[run] + 2]
        level_starts, level_stops = runs_of(part[1:] == part[:-1])
        longest = int(np.argmax(level_stops - level_starts)) if len(level_starts) else None
        line = _on_a_line(part, resolution.step)
        if longest is not None and (level_stops - level_starts)[longest] + 1 >= max(fewest, 0.9 * len(line)):
            start, stop = first + level_starts[longest], first + level_stops[longest] + 1
            yield ("zeros", slice(start, stop)) if values[start] == 0 else ("held", slice(start + 1, stop))
        elif len(line) >= fewest and np.ptp(part[line.start : line.stop]) > 0:
            yield "straight_line", slice(first + line.start + 1, first + line.stop - 1)


def _on_a_line(part: Floats, step: float) -> range:
    """A run of small bends may still be a curve, and takes in a few measured values at each end."""
    x, trim = np.arange(len(part)) - (len(part) - 1) / 2, len(part) // 6
    core = slice(trim, len(part) - trim)
    slope = x[core] @ part[core] / (x[core] @ x[core])
    starts, stops = runs_of(np.abs(part - part[core].mean() - slope * x) <= 0.65 * step + 1e-9)
    longest = np.argmax(stops - starts) if len(starts) else None
    return range(0) if longest is None else range(starts[longest], stops[longest])


def zeros_by_day(ghi: Channel) -> list[Unmeasured]:
    """No cloud makes it dark at an hour that is usually bright. A wrong clock moves daylight, but keeps its length."""
    days, lit = Days(ghi), ghi.values > 0
    lit_counts, zeros = days.totals(lit), ghi.values == 0
    usual = np.median(lit_counts[lit_counts > 0]) if lit.any() else 0
    short = (lit_counts > 0) & (lit_counts < 0.8 * usual)
    if not short.any():
        return []
    hour, known = ghi.start_s % DAY_S // HOUR_S, ghi.valid
    mean_w_m2 = np.bincount(hour[known], ghi.values[known], 24) / np.maximum(np.bincount(hour[known], minlength=24), 1)
    rows = zeros & np.repeat(short, days.counts) & (mean_w_m2 > _BRIGHT_W_M2)[hour]
    return [Unmeasured(ghi, rows, "zeros", msg("unmeasured.zeros_by_day"))]

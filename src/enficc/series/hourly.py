"""Step 3: hourly means, in tables that follow the calendar: a row per hour, with nulls for what is missing."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, Channel, Floats, Ints, Mask, Variable

TEN_MINUTES_S = 600
_EPOCH = datetime(1970, 1, 1)
_HOUR = timedelta(hours=1)
_NULL_RESULTANT = 1e-6
# A file's worth of samples is many more.
_PROBE_STRIDE = 97


def frame_of(hours: range, columns: Mapping[str, np.ndarray | pl.Series]) -> pl.DataFrame:
    """An hourly table.

    Args:
        hours: Counted from 1970 on the plant's clock.
        columns: A value for each hour. NaN becomes null.

    Returns:
        ``time``, the start of each hour, and then the columns.
    """
    time = pl.Series(starts_s(hours) * 1_000_000).cast(pl.Datetime("us"))
    return pl.DataFrame({"time": time, **columns}, nan_to_null=True)


def starts_s(hours: range) -> Ints:
    """The start of each hour, in seconds since 1970."""
    return np.arange(hours.start, hours.stop) * HOUR_S


def hours_of(*frames: pl.DataFrame) -> range:
    """The hours that some tables span.

    Args:
        frames: Hourly tables that skip no hour.

    Returns:
        From the first hour of any of them to the last, counted from 1970.
    """
    firsts = [(frame.item(0, "time") - _EPOCH) // _HOUR for frame in frames]
    return range(min(firsts), max(first + frame.height for first, frame in zip(firsts, frames, strict=True)))


def values_on(frame: pl.DataFrame, column: str, hours: range) -> Floats:
    """A column of an hourly table, on other hours.

    Args:
        frame: It must skip no hour.
        hours: Counted from 1970. They may reach beyond the table.

    Returns:
        A value for each hour: NaN where the table has none, and all through if it lacks the column.
    """
    values = np.full(len(hours), np.nan)
    own = hours_of(frame)
    start = max(own.start, hours.start)
    stop = min(own.stop, hours.stop)
    if column in frame.columns and start < stop:
        piece = frame[column].slice(start - own.start, stop - start)
        values[start - hours.start : stop - hours.start] = piece.cast(pl.Float64).to_numpy()
    return values


def has(frame: pl.DataFrame, variable: Variable) -> bool:
    """Whether the table holds at least one value of the variable."""
    return COLUMN[variable] in frame.columns and frame[COLUMN[variable]].null_count() < frame.height


def direction_of(east: Floats, north: Floats) -> Floats:
    """The direction of a mean of unit vectors, by which 350° and 10° give 0°.

    Args:
        east, north: The mean sine and the mean cosine of the directions.

    Returns:
        Degrees clockwise from north, from 0 to under 360; NaN where the vectors cancel.
    """
    degrees = np.round(np.degrees(np.arctan2(east, north)), 9) % 360
    return np.where(np.hypot(east, north) > _NULL_RESULTANT, degrees, np.nan)


def mean_turn_deg(from_deg: Floats, to_deg: Floats) -> float:
    """The mean circular difference between two series of directions.

    Args:
        from_deg, to_deg: On the same samples. Only those that have both count.

    Returns:
        The degrees to add to ``from_deg``, from −180 to 180.
    """
    turn = np.radians(to_deg - from_deg)
    return float(np.degrees(np.arctan2(np.nansum(np.sin(turn)), np.nansum(np.cos(turn)))))


class _Bins:
    """How one file's samples fall into hours. Its channels share this."""

    def __init__(self, channel: Channel) -> None:
        step_s = channel.step_s
        is_broadcast = step_s.strides == (0,)  # One number repeated, which spares looking at them all.
        self.regular = is_broadcast or step_s.min() == step_s.max()
        self.step_s = step_s[:1] if self.regular else step_s
        hour = (channel.start_s + self.step_s // 2) // HOUR_S
        self.firsts = np.concatenate([[0], np.flatnonzero(hour[1:] != hour[:-1]) + 1])
        self.hours = hour[self.firsts]
        self.counts = np.diff(self.firsts, append=len(hour))

    def share(self) -> Floats:
        """How much of an hour's samples each one is."""
        return 1 / (HOUR_S // self.step_s)

    def total(self, values: np.ndarray) -> Floats:
        if self.regular:
            return np.add.reduceat(values, self.firsts, dtype=np.float64) * self.share()
        return np.add.reduceat(values * self.share(), self.firsts)


def _on_the_clock(channel: Channel) -> Channel:
    """Instants are centred on the clock's marks, and straddle its hours: each step takes the mean of its two ends."""

    def is_centred(start_s: Ints, step_s: Ints) -> Mask:
        return (step_s > 1) & (HOUR_S % step_s == 0) & ((start_s + step_s // 2) % step_s == 0)

    if not is_centred(channel.start_s[::_PROBE_STRIDE], channel.step_s[::_PROBE_STRIDE]).any():
        return channel
    centred = is_centred(channel.start_s, channel.step_s)
    start_s = channel.start_s + centred * (channel.step_s // 2)
    here = channel.values
    after = np.append(channel.values[1:], np.nan)
    paired = centred & np.append(np.diff(channel.start_s) == channel.step_s[:-1], False) & ~np.isnan(after)
    if channel.variable == "wind_direction":
        mean = (here + ((after - here + 180) % 360 - 180) / 2) % 360
    else:
        mean = (here + after) / 2
    return replace(channel, start_s=start_s, values=np.where(paired, mean, here))


def to_hourly(channels: Mapping[Variable, Channel], min_fraction: float) -> tuple[pl.DataFrame, dict[Variable, Ints]]:
    """Hourly means, which article 3.4 asks for and whose method is ours: plain means, and unit vectors for direction.

    Args:
        channels: One for each variable, at a step of an hour or less.
        min_fraction: The share of its samples that an hour needs. Our default is 2/3, which is 4 of 6.

    Returns:
        The table, and by variable the start in seconds of each hour lost for having too few samples. With wind, the
        column ``ten_minute`` marks the hours sampled every ten minutes or faster, as CREG 101 006 art. 3.2 asks.
    """
    channels = {variable: _on_the_clock(channel) for variable, channel in channels.items()}
    shared = {id(channel.start_s): channel for channel in channels.values()}
    bins = {key: _Bins(channel) for key, channel in shared.items()}
    hours = range(min(b.hours[0] for b in bins.values()), max(b.hours[-1] for b in bins.values()) + 1)
    columns: dict[str, np.ndarray] = {}
    thin: dict[Variable, Ints] = {}
    ten_minute = np.ones(len(hours), dtype=bool)
    for variable, channel in channels.items():
        own = bins[id(channel.start_s)]
        means, coverage = _means(channel, own)
        enough = coverage >= min_fraction - 1e-3
        thin[variable] = own.hours[~enough & (coverage > 0)] * HOUR_S
        columns[COLUMN[variable]] = np.full(len(hours), np.nan)
        columns[COLUMN[variable]][own.hours - hours.start] = np.where(enough, means, np.nan)
        if variable.startswith("wind"):
            longest_s = own.step_s if own.regular else np.maximum.reduceat(own.step_s, own.firsts)
            ten_minute[own.hours - hours.start] &= longest_s <= TEN_MINUTES_S
    if "wind_speed" in channels:
        columns["ten_minute"] = ten_minute
    return frame_of(hours, columns), thin


def _means(channel: Channel, bins: _Bins) -> tuple[Floats, Floats]:
    """Each hour's mean, and the share of its samples that have a value."""
    missing: Mask = np.isnan(channel.values)
    whole = not missing.any()
    coverage = bins.counts * bins.share() if whole and bins.regular else bins.total(~missing)
    if len(bins.firsts) == len(channel.values):
        return channel.values, coverage

    def mean(values: np.ndarray) -> Floats:
        total = bins.total(values if whole else np.where(missing, 0, values))
        return np.divide(total, coverage, out=np.full_like(total, np.nan), where=coverage > 0)

    if channel.variable != "wind_direction":
        return mean(channel.values), coverage
    # Single precision is within 0.0001° and several times faster.
    radians = np.multiply(channel.values, np.pi / 180, dtype=np.float32)
    return np.round(direction_of(mean(np.sin(radians)), mean(np.cos(radians))), 4) % 360, coverage

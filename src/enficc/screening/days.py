"""Samples gathered by calendar day, which is the grain at which most checks look."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, DAY_S, Channel, Floats, Variable
from enficc.series.hourly import hours_of, values_on


@dataclass(frozen=True)
class Daily:
    """A value for each day from ``first_day``, which counts from 1970. NaN where there is none."""

    first_day: int
    values: Floats

    def span_s(self, days: range) -> range:
        return range((self.first_day + days.start) * DAY_S, (self.first_day + days.stop) * DAY_S)

    @property
    def known(self) -> range:
        """From the first day with a value to the last."""
        rows = np.flatnonzero(~np.isnan(self.values))
        return range(rows[0], rows[-1] + 1) if len(rows) else range(0)

    @property
    def months(self) -> np.ndarray:
        """Of each day, counted from January 1970."""
        return (
            (self.first_day + np.arange(len(self.values))).astype("datetime64[D]").astype("datetime64[M]").astype(int)
        )


class Days:
    """How a channel's samples fall into days."""

    def __init__(self, channel: Channel) -> None:
        self.first_day = int(channel.start_s[0] // DAY_S)
        edges = np.searchsorted(channel.start_s, np.arange(self.first_day, channel.start_s[-1] // DAY_S + 2) * DAY_S)
        self._firsts, self.counts = edges[:-1], np.diff(edges)

    def totals(self, values: np.ndarray) -> np.ndarray:
        kind = np.int32 if values.dtype == bool else values.dtype
        return np.where(self.counts > 0, np.add.reduceat(values, self._firsts, dtype=kind), 0)

    def highest(self, values: Floats) -> Floats:
        return np.where(self.counts > 0, np.fmax.reduceat(values, self._firsts), np.nan)

    def means(self, speeds: list[Floats], least_m_s: float) -> Floats:
        """[sensor, day], over the windy samples that all have. NaN on a day with few of those."""
        windy = sum(speeds[1:], speeds[0]) >= least_m_s * len(speeds)
        counts = self.totals(windy)
        counts = np.where((counts > 0) & (counts >= self.counts / 4), counts, np.nan)
        return np.array([self.totals(np.where(windy, speed, 0)) / counts for speed in speeds])


def days_of(frame: pl.DataFrame) -> range:
    hours = hours_of(frame)
    return range(hours.start // 24, (hours.stop + 23) // 24)


def by_day(frame: pl.DataFrame, variable: Variable, days: range, shift_h: int = 0) -> Floats:
    """[day, hour] of an hourly table, with its stamps moved by ``shift_h``."""
    return values_on(frame, COLUMN[variable], range(24 * days.start - shift_h, 24 * days.stop - shift_h)).reshape(
        -1, 24
    )


def paired_means(one: Floats, other: Floats) -> tuple[Floats, Floats]:
    """Of two [day, hour] tables, over the hours that both have. NaN on a day that lacks more than a few."""
    both = ~np.isnan(one + other)
    counts = both.sum(axis=1)
    counts = np.where(counts >= 20, counts, np.nan)
    return np.where(both, one, 0).sum(axis=1) / counts, np.where(both, other, 0).sum(axis=1) / counts


def log_ratio(one: Floats, other: Floats) -> Floats:
    """NaN where either is missing or not positive."""
    return np.log(np.divide(one, other, out=np.full(np.shape(one), np.nan), where=(one > 0) & (other > 0)))


def median(values: Floats) -> float:
    """The median of the known values; NaN if there is none."""
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else np.nan

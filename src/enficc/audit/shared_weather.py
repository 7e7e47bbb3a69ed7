"""Plants whose series are one and the same, even if it was scaled, lifted to another hub or given a little noise."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import HOUR_S, Floats
from enficc.screening.days import Daily

_FEWEST_DAYS = 60
_SAME_SERIES_R = 0.9
# Neighbours share the days' weather, but not its flicker from one hour to the next. These weights keep only that.
_FLICKER = np.hanning(26)[1:-1] * (-1.0) ** np.arange(24)


@dataclass(frozen=True)
class Match:
    """``one`` and ``other`` are places in the list that was searched."""

    one: int
    other: int
    r: float
    days: int


def fingerprint(frame: pl.DataFrame, column: str) -> Daily:
    """Of a table of hours, which may skip some. Each day less the one before, which removes the sun's own pattern."""
    hours = frame["time"].dt.epoch("s").to_numpy() // HOUR_S
    first_day = int(hours.min()) // 24
    by_day = np.full((hours.max() // 24 + 1 - first_day, 24), np.nan)
    by_day.flat[hours - 24 * first_day] = frame[column].cast(pl.Float64).to_numpy()
    flicker = np.diff(by_day @ _FLICKER)
    # Ranks, so that one spike that two loggers share, or that one of them lacks, decides nothing.
    ranks = pl.Series(flicker).fill_nan(None).rank().to_numpy()
    return Daily(first_day + 1, ranks / max(np.count_nonzero(~np.isnan(flicker)), 1) - 0.5)


def matches(prints: Sequence[Daily]) -> Iterator[Match]:
    """Each pair once, judged on the days that both have."""
    if len(prints) < 2:
        return
    values = _side_by_side(prints)
    known, values = (~np.isnan(values)).astype(float), np.nan_to_num(values)
    days, squares = known @ known.T, values**2 @ known.T
    r = np.abs(values @ values.T) / np.maximum(np.sqrt(squares * squares.T), 1e-12)
    for one, other in zip(*np.nonzero(np.triu((days >= _FEWEST_DAYS) & (r >= _SAME_SERIES_R), 1)), strict=True):
        yield Match(int(one), int(other), float(r[one, other]), int(days[one, other]))


def _side_by_side(prints: Sequence[Daily]) -> Floats:
    """[series, day]."""
    first = min(one.first_day for one in prints)
    values = np.full((len(prints), max(one.first_day + len(one.values) for one in prints) - first), np.nan)
    for row, one in zip(values, prints, strict=True):
        row[one.first_day - first :][: len(one.values)] = one.values
    return values

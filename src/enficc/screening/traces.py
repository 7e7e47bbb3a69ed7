"""The few figures that let the eye judge a doubt. They are stored with it, and the report draws them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from enficc.base.channels import Floats
from enficc.base.words import Message
from enficc.screening.days import Daily, median

_MOST_POINTS = 130


@dataclass(frozen=True)
class Trace:
    axis: Literal["date", "direction_deg", "height_m"]
    label: Message
    x: list[str] | list[float]
    """Dates are ISO 8601, each the first day of those behind its point."""
    y: list[float | None]
    expected: float | None = None
    """Where sound data would lie."""


def _rounded(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else round(float(value), 3) for value in values]


def through_time(label: Message, daily: Daily, expected: float | None = None) -> Trace:
    """Medians of as many days as keep the points few."""
    known = daily.known
    days = max(7, -(-len(known) // _MOST_POINTS))
    values = np.pad(daily.values[known.start : known.stop], (0, -len(known) % days), constant_values=np.nan)
    medians = np.array([median(part) for part in values.reshape(-1, days)])
    dates = [str(np.datetime64(daily.first_day + day, "D")) for day in known[::days]]
    return Trace("date", label, dates, _rounded(medians), None if expected is None else round(expected, 3))


def by_sector(label: Message, values: Floats, expected: float) -> Trace:
    centres_deg = (np.arange(len(values)) + 0.5) * 360 / len(values)
    return Trace("direction_deg", label, centres_deg.tolist(), _rounded(values), expected)


def by_height(label: Message, heights_m: Floats, values: Floats) -> Trace:
    return Trace("height_m", label, heights_m.tolist(), _rounded(values))

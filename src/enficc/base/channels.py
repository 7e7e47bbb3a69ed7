"""The one shape that every reader gives: channels of samples on the plant's clock."""

from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from enficc.base.evidence import Tally

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

Variable = Literal["wind_speed", "wind_direction", "ghi", "temp_air", "pressure"]

COLUMN: dict[Variable, str] = {
    "wind_speed": "wind_speed_m_s",
    "wind_direction": "wind_direction_deg",
    "ghi": "ghi_w_m2",
    "temp_air": "temp_air_c",
    "pressure": "pressure_hpa",
}
ORIGIN_COLUMN: dict[Variable, str] = {
    "wind_speed": "origin",
    "ghi": "origin",
    "wind_direction": "wind_direction_origin",
    "temp_air": "temp_air_origin",
    "pressure": "pressure_origin",
}
ORIGINS = ("measured", "extrapolated", "secondary", "filled", "declared")
UNIT: dict[Variable, str] = {
    "wind_speed": "m/s",
    "wind_direction": "deg",
    "ghi": "W/m2",
    "temp_air": "C",
    "pressure": "hPa",
}

HOUR_S = 3_600
DAY_S = 86_400
COLOMBIA_UTC_OFFSET_H = -5.0


def to_datetime(seconds: int | np.integer) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=int(seconds))


def to_seconds(stamp: datetime) -> int:
    return int((stamp - datetime(1970, 1, 1)).total_seconds())


def runs_of(mask: Mask) -> tuple[Ints, Ints]:
    """Start and end (exclusive) of each stretch of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


class Modelled(NamedTuple):
    """The samples that came from a file in a satellite's or a reanalysis's format."""

    format: str
    first_s: int
    last_s: int


class Stamping(NamedTuple):
    """How one file's stamps were read, which a hint needs to say how else they might be."""

    file: str
    utc_offset_h: float
    label: str
    step_s: int
    first_s: int
    last_s: int


@dataclass(frozen=True, eq=False)
class Channel:
    """One sensor's samples, in the unit of ``UNIT``, with NaN where one is missing.

    ``start_s`` is the start of each sample's interval, in seconds since 1970 on the
    plant's clock, strictly rising. Channels of one file share that array and ``step_s``.
    """

    name: str
    variable: Variable
    start_s: Ints
    step_s: Ints
    values: Floats
    height_m: float | None = None
    at_hub_height: bool = False
    unit_assumed: bool = False
    """Nothing stated its unit, which was inferred from the values."""
    modelled: tuple[Modelled, ...] = ()
    ground_m: float | None = None
    """The elevation that its file says that the values are for."""
    stampings: tuple[Stamping, ...] = ()

    @property
    def valid(self) -> Mask:
        return ~np.isnan(self.values)

    def with_values(self, values: Floats) -> "Channel":
        return replace(self, values=values)

    def select(self, rows: Mask | Ints) -> "Channel":
        return replace(self, start_s=self.start_s[rows], step_s=self.step_s[rows], values=self.values[rows])

    def tally(self, source: str, code: str, action: str, rows: Mask) -> list[Tally]:
        """The count of ``rows`` under a reason code; empty if there are none."""
        return tally_of(source, self.name, self.variable, code, action, self.start_s[rows])

    def overlapped_by(self, other: "Channel") -> Mask:
        """Which samples share most of their interval with one of the other's."""
        if not len(other.start_s):
            return np.zeros(len(self.start_s), dtype=bool)
        # The slack keeps neighbours apart when stamps sit a little off the grid.
        slack_s = np.minimum(self.step_s, other.step_s.min()) // 2
        following = np.searchsorted(other.start_s + other.step_s, self.start_s + slack_s, side="left")
        inside = np.minimum(following, len(other.start_s) - 1)
        return (following < len(other.start_s)) & (other.start_s[inside] <= self.start_s + self.step_s - slack_s)

    def values_at(self, other: "Channel") -> Floats:
        """This channel's values at the middle of the other's samples; NaN where it has none."""
        if self.start_s is other.start_s:
            return self.values
        if not len(self.start_s):
            return np.full(len(other.start_s), np.nan)
        middle_s = other.start_s + other.step_s // 2
        row = np.maximum(np.searchsorted(self.start_s, middle_s, side="right") - 1, 0)
        covered = (self.start_s[row] <= middle_s) & (middle_s < self.start_s[row] + self.step_s[row])
        return np.where(covered, self.values[row], np.nan)

    def joined(self, *others: "Channel") -> "Channel":
        """The samples of channels that do not overlap, as one."""
        parts = (self, *others)
        whole = replace(
            self,
            start_s=np.concatenate([part.start_s for part in parts]),
            step_s=np.concatenate([part.step_s for part in parts]),
            values=np.concatenate([part.values for part in parts]),
            unit_assumed=any(part.unit_assumed for part in parts),
            modelled=tuple(span for part in parts for span in part.modelled),
            stampings=tuple(read for part in parts for read in part.stampings),
        )
        if np.all(whole.start_s[1:] > whole.start_s[:-1]):
            return whole
        return whole.select(np.argsort(whole.start_s, kind="stable"))


# By the name of their source.
Channels = Mapping[str, list[Channel]]

# A caller that draws the values behind each count sets a dict here, and gets their stamps.
tallied_stamps: ContextVar[dict[Tally, Ints] | None] = ContextVar("tallied_stamps", default=None)


def tally_of(source: str, channel: str, variable: str, code: str, action: str, stamps_s: Ints) -> list[Tally]:
    if not len(stamps_s):
        return []
    first, last = to_datetime(stamps_s.min()), to_datetime(stamps_s.max())
    tally = Tally(source, channel, variable, code, action, len(stamps_s), first, last)
    if (wanted := tallied_stamps.get()) is not None:
        wanted[tally] = stamps_s
    return [tally]

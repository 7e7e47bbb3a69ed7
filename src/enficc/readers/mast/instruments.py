"""A mast's own records: which sensor each column held and when, and the periods flagged as faulty."""

from datetime import datetime
from itertools import pairwise
from typing import Literal, NamedTuple

from pydantic import Field, NaiveDatetime

from enficc.base.channels import Variable
from enficc.base.strict import Strict
from enficc.base.text import squash
from enficc.readers.options import Label


class Scale(Strict):
    """From a sensor's signal to the variable in our unit. A pyranometer's slope is one over its sensitivity."""

    slope: float = Field(gt=0)
    offset: float = 0


class Sensor(Strict):
    """What a column holds from ``start``, on the files' clock, until ``end`` or the column's next entry."""

    column: str
    variable: Variable
    start: NaiveDatetime | None = None
    unit: str | None = None
    height_m: float | None = Field(None, ge=0, le=500)
    boom_deg: float | None = Field(None, ge=0, le=360)
    serial: str | None = None
    calibration: str | None = None
    """The logger's slope and offset. They are not applied: they only date a change."""
    end: NaiveDatetime | None = None
    """Only where no entry follows at once. The column's values from then on are dropped."""
    logged_with: Scale | None = None
    certified: Scale | None = None
    """With ``logged_with``, only where the logger's differs from the calibration certificate's."""
    height_above: str | None = None
    """What an anemometer's height is counted from, if not from the ground."""
    from_magnetic_north: bool = False
    """Of a vane."""


class Change(NamedTuple):
    kind: Literal["moved", "replaced", "turned", "reprogrammed"]
    time: datetime
    """On the files' clock."""
    before: Sensor
    after: Sensor


class Instruments(Strict):
    sensors: list[Sensor] = Field(default_factory=list, max_length=5_000)
    unused_columns: list[str] = Field(default_factory=list)
    """Other statistics and quantities, which are not read whatever their names suggest."""
    utc_offset_h: float | None = Field(None, ge=-12, le=14)
    """The logger's, for files that do not give their own."""
    label: Label | None = None
    latitude_deg: float | None = Field(None, ge=-90, le=90)
    longitude_deg: float | None = Field(None, ge=-180, le=180)
    modelled: str | None = None
    """The type of a station that is a model's output."""

    def history(self, column: str) -> list[Sensor]:
        own = [sensor for sensor in self.sensors if sensor.column == column]
        own = own or [sensor for sensor in self.sensors if squash(sensor.column) == squash(column)]
        return sorted(own, key=lambda sensor: sensor.start or datetime.min)

    def vacancies(self, column: str) -> list[tuple[datetime, datetime]]:
        """The periods, on the files' clock, after one sensor's end and before the next one's start."""
        history = self.history(column)
        next_starts = [sensor.start or datetime.min for sensor in history[1:]] + [datetime.max]
        return [(one.end, start) for one, start in zip(history, next_starts, strict=False) if one.end]

    def changes(self, column: str) -> list[Change]:
        """Each by the weightiest thing that changed."""
        changes = []
        for before, after in pairwise(self.history(column)):
            if after.start is None:
                continue
            if before.height_m != after.height_m:
                changes.append(Change("moved", after.start, before, after))
            elif before.serial != after.serial:
                changes.append(Change("replaced", after.start, before, after))
            elif None not in (booms := (before.boom_deg, after.boom_deg)) and len({(b or 0) % 360 for b in booms}) > 1:
                changes.append(Change("turned", after.start, before, after))
            elif before.calibration != after.calibration:
                changes.append(Change("reprogrammed", after.start, before, after))
        return changes


class Flag(Strict):
    """A period to drop from one column, on the files' clock. ``end`` is the first moment after it."""

    column: str
    start: NaiveDatetime
    end: NaiveDatetime
    reason: str = ""

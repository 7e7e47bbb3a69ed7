"""What a plant file can say about how to read a file. Each key overrides what the reader finds."""

from typing import Any, Literal

from pydantic import Field, field_validator

from enficc.base.channels import Variable
from enficc.base.strict import Strict

Label = Literal["start", "middle", "end"]
DateOrder = Literal["dmy", "mdy", "ymd"]


class ColumnMapping(Strict):
    name: str
    """The column's header or, in a file with none, its number from 1."""
    variable: Variable
    unit: str | None = None
    height_m: float | None = Field(None, ge=0, le=500)


class TimeColumns(Strict):
    """The headers that hold the time: a stamp, a date with a time, or the parts."""

    stamp: str | None = None
    date: str | None = None
    time: str | None = None
    year: str | None = None
    month: str | None = None
    day: str | None = None
    day_of_year: str | None = None
    hour: str | None = None
    minute: str | None = None


class Units(Strict):
    wind_speed: str | None = None
    wind_direction: str | None = None
    ghi: str | None = None
    temp_air: str | None = None
    pressure: str | None = None


class ReadOptions(Strict):
    utc_offset_h: float | None = Field(None, ge=-12, le=14)
    """The clock that the file's stamps are on."""
    label: Label | None = None
    """Which point of its interval a stamp marks."""
    date_order: DateOrder | None = None
    decimal: Literal[".", ","] | None = None
    missing: list[str] = Field(default_factory=list)
    """More marks for a missing value."""
    sheet: str | None = None
    station: str | None = None
    """The code of the one station to read, in a file of several."""
    height_m: float | None = Field(None, gt=0, le=500)
    """The height of the wind speed, where its column does not give one."""
    min_quality_pct: float | None = Field(None, ge=0, le=100)
    """A lidar's or a sodar's wind is dropped where its availability or quality is under this. Our default is 80."""
    good_codes: dict[str, list[str] | Literal["all"]] = Field(default_factory=dict)
    """By the header of a status column, the codes of the values to keep; ``all`` keeps every value."""
    units: Units = Field(default_factory=Units)
    time_columns: TimeColumns | None = None
    columns: list[ColumnMapping] = Field(default_factory=list)
    """If given, only these columns are read."""

    @field_validator("missing", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return value if isinstance(value, list) else [value]

    @field_validator("good_codes", mode="before")
    @classmethod
    def _codes_as_text(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        listed = {name: codes if isinstance(codes, list) else [codes] for name, codes in value.items()}
        return {
            str(name): "all" if codes == ["all"] else ["" if code is None else str(code) for code in codes]
            for name, codes in listed.items()
        }

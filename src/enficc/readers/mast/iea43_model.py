"""The parts of the IEA Wind Task 43 data model that we read: github.com/IEA-Task-43/digital_wra_data_standard."""

import re
from datetime import datetime, timedelta
from typing import Annotated, Any

from pydantic import AfterValidator, AliasChoices, BaseModel, ConfigDict, Field, field_validator, model_validator

from enficc.base.text import fold

# The model asks for this year where a null cannot be written.
_STILL_OPEN_YEAR = 2100

# The model's dates are on the logger's clock, with or without its offset.
_Time = Annotated[datetime, AfterValidator(lambda time: time.replace(tzinfo=None))]
# A word of one of the model's lists, in any case and with blanks for its underscores.
_Term = Annotated[str, AfterValidator(lambda text: re.sub(r"[ -]", "_", fold(text)))]


class _Entry(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, value: Any) -> Any:
        return {key: item for key, item in value.items() if item is not None} if isinstance(value, dict) else value


class Dated(_Entry):
    date_from: _Time = datetime.min
    date_to: _Time = datetime.max

    @field_validator("date_to", mode="wrap")
    @classmethod
    def _a_date_is_the_whole_day(cls, value: Any, parse: Any) -> datetime:
        time = datetime.max if value == "" else parse(value)
        if time.year >= _STILL_OPEN_YEAR:
            return datetime.max
        return time + timedelta(days=1) if len(str(value)) == len("2000-01-01") else time


class Column(_Entry):
    column_name: str
    statistic_type_id: _Term = "avg"
    is_ignored: bool = False


class Scaled(_Entry):
    slope: float | None = None
    offset: float | None = None
    sensitivity: float | None = None


class Wiring(Dated, Scaled):
    column_name: list[Column] = []
    measurement_units_id: str | None = None
    height_m: float | None = None
    serial_number: str | None = None


class Certificate(Scaled):
    measurement_type_id: _Term | None = None
    date_of_calibration: str = ""


class Device(Dated):
    serial_number: str | None = None
    calibration: list[Certificate] = Field([], max_length=200)


class Mounting(Dated):
    boom_orientation_deg: Annotated[float, Field(ge=0, le=360)] | None = None
    vane_dead_band_orientation_deg: float | None = None
    orientation_reference_id: _Term | None = None


class Point(_Entry):
    name: str = ""
    measurement_type_id: _Term = ""
    height_m: float | None = None
    height_reference_id: _Term = "ground_level"
    logger_measurement_config: list[Wiring] = Field(
        [], max_length=200, validation_alias=AliasChoices("logger_measurement_config", "sensor_config")
    )
    sensor: list[Device] = Field([], max_length=200)
    mounting_arrangement: list[Mounting] = Field([], max_length=200)


class Logger(Dated):
    offset_from_utc_hrs: Annotated[float, Field(ge=-12, le=14)] | None = None
    timestamp_is_end_of_period: bool | None = None


class Location(_Entry):
    name: str = ""
    latitude_ddeg: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude_ddeg: Annotated[float, Field(ge=-180, le=180)] | None = None
    measurement_station_type_id: _Term = ""
    logger_main_config: list[Logger] = []
    models: list[Logger] = Field([], validation_alias="model_config")
    """What a reanalysis or a virtual mast has in a logger's place."""
    vertical_profiler_properties: list[Mounting] = Field([], max_length=200)
    measurement_point: list[Point] = Field(min_length=1)


class Document(_Entry):
    measurement_location: list[Location] = Field(min_length=1)

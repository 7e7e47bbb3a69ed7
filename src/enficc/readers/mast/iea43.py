"""A mast's file in the IEA Wind Task 43 data model, as the sensors that its columns held."""

import json
from datetime import datetime
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator

from enficc.base.channels import Variable
from enficc.base.errors import InputError
from enficc.base.text import as_utf8, fold
from enficc.readers.mast.instruments import Instruments, Sensor

_VARIABLES: dict[str, Variable] = {
    "wind_speed": "wind_speed",
    "wind_direction": "wind_direction",
    "air_temperature": "temp_air",
    "air_pressure": "pressure",
    "global_horizontal_irradiance": "ghi",
}

# The model's dates are on the logger's clock, with or without its offset.
_Time = Annotated[datetime, AfterValidator(lambda time: time.replace(tzinfo=None))]
_Height = Annotated[float, Field(ge=0, le=500)]


class _Entry(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, value: Any) -> Any:
        return {key: item for key, item in value.items() if item is not None} if isinstance(value, dict) else value


class _Dated(_Entry):
    date_from: _Time = datetime.min


class _Column(_Entry):
    column_name: str
    statistic_type_id: str = "avg"
    is_ignored: bool = False


class _Wiring(_Dated):
    column_name: list[_Column] = []
    measurement_units_id: str | None = None
    height_m: _Height | None = None
    serial_number: str | None = None
    slope: float | None = None
    offset: float | None = None


class _Device(_Dated):
    serial_number: str | None = None


class _Mounting(_Dated):
    boom_orientation_deg: Annotated[float, Field(ge=0, le=360)] | None = None


class _Point(_Entry):
    measurement_type_id: str = ""
    height_m: float | None = None
    logger_measurement_config: list[_Wiring] = Field([], max_length=200)
    sensor: list[_Device] = Field([], max_length=200)
    mounting_arrangement: list[_Mounting] = Field([], max_length=200)


class _Logger(_Dated):
    offset_from_utc_hrs: Annotated[float, Field(ge=-12, le=14)] | None = None
    timestamp_is_end_of_period: bool | None = None


class _Location(_Entry):
    name: str = ""
    latitude_ddeg: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude_ddeg: Annotated[float, Field(ge=-180, le=180)] | None = None
    logger_main_config: list[_Logger] = []
    measurement_point: list[_Point] = Field(min_length=1)


class _Plant(_Entry):
    measurement_location: list[_Location] = Field(min_length=1)


_Timed = TypeVar("_Timed", bound=_Dated)


def read_iea43(data: bytes, name: str, source: str) -> Instruments:
    """Of a file with several masts, that named as the ``source``."""
    try:
        locations = _Plant.model_validate(json.loads(as_utf8(data, name))).measurement_location
        location = _location(locations, name, source)
        return _instruments(location, name)
    except ValidationError as error:
        path = error.errors()[0]["loc"]
        place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
        raise InputError("mast_file_unfit.value", file=name, place=place or "measurement_location") from error
    except (ValueError, RecursionError) as error:
        raise InputError("mast_file_unfit.json", file=name, line=getattr(error, "lineno", 1)) from error


def _location(locations: list[_Location], name: str, source: str) -> _Location:
    named = locations if len(locations) == 1 else [one for one in locations if fold(one.name) == fold(source)]
    if len(named) != 1:
        raise InputError("mast_file_unfit.several", file=name, names=[one.name for one in locations[:10]])
    return named[0]


def _instruments(location: _Location, name: str) -> Instruments:
    offsets_h = {logger.offset_from_utc_hrs for logger in location.logger_main_config} - {None}
    ends = {logger.timestamp_is_end_of_period for logger in location.logger_main_config} - {None}
    if len(offsets_h) > 1 or len(ends) > 1:
        raise InputError("mast_file_unfit.clocks", file=name)
    sensors = [sensor for point in location.measurement_point for sensor in _sensors(point)]
    wirings = [wiring for point in location.measurement_point for wiring in point.logger_measurement_config]
    columns = {column.column_name for wiring in wirings for column in wiring.column_name}
    return Instruments(
        sensors=sensors,
        unused_columns=sorted(columns - {sensor.column for sensor in sensors}),
        utc_offset_h=next(iter(offsets_h), None),
        label=None if not ends else "end" if True in ends else "start",
        latitude_deg=location.latitude_ddeg,
        longitude_deg=location.longitude_ddeg,
    )


def _sensors(point: _Point) -> list[Sensor]:
    """One for each time at which the wiring, the device or the boom changed."""
    variable, wirings = _VARIABLES.get(point.measurement_type_id), point.logger_measurement_config
    if variable is None or not wirings:
        return []
    first = min(wiring.date_from for wiring in wirings)
    sensors = []
    for time in sorted({max(one.date_from, first) for one in (*wirings, *point.sensor, *point.mounting_arrangement)}):
        wiring = _in_force(wirings, time)
        device = _in_force(point.sensor or [_Device()], time)
        mounting = _in_force(point.mounting_arrangement or [_Mounting()], time)
        sensors += [
            Sensor(
                column=column.column_name,
                variable=variable,
                start=None if time == datetime.min else time,
                unit=wiring.measurement_units_id,
                # The point's height is where the sensor is; the logger's is only what someone typed into it.
                height_m=wiring.height_m if point.height_m is None else point.height_m,
                boom_deg=mounting.boom_orientation_deg,
                serial=device.serial_number or wiring.serial_number,
                calibration=None if wiring.slope is None else f"{wiring.slope:g} x {wiring.offset or 0:+g}",
            )
            for column in wiring.column_name
            if column.statistic_type_id == "avg" and not column.is_ignored
        ]
    return sensors


def _in_force(entries: list[_Timed], time: datetime) -> _Timed:
    ordered = sorted(entries, key=lambda entry: entry.date_from)
    return next((entry for entry in reversed(ordered) if entry.date_from <= time), ordered[0])

"""A mast's file in the IEA Wind Task 43 data model, as the sensors that its columns held."""

import json
import re
from datetime import datetime, timedelta
from typing import TypeVar

from pydantic import ValidationError

from enficc.base.channels import Variable
from enficc.base.errors import InputError
from enficc.base.text import as_utf8, fold, shortened
from enficc.readers.mast.certificates import differing_scales
from enficc.readers.mast.iea43_model import Dated, Device, Document, Location, Mounting, Point, Wiring
from enficc.readers.mast.instruments import Instruments, Sensor

_VARIABLES: dict[str, Variable] = {
    "wind_speed": "wind_speed",
    "wind_direction": "wind_direction",
    "air_temperature": "temp_air",
    "air_pressure": "pressure",
    "global_horizontal_irradiance": "ghi",
}
_AVERAGES = ("avg", "average", "mean")
# The model's own are reanalysis and virtual_met_mast.
_MODELLED = re.compile(r"reanal|virtual|vmm|model|meso|satel|synth|simul")
_HIGHEST_SENSOR_M = 500
# One entry often ends at 17:59, and the next starts at 18:00.
_AT_ONCE = timedelta(minutes=1)
# A logger whose offset is this near its vane's dead band, but not at it, adds the declination.
_DECLINATIONS_DEG = (0.5, 30)

_Timed = TypeVar("_Timed", bound=Dated)


def is_iea43(data: bytes) -> bool:
    """Whether it is JSON with the key that the data model requires."""
    text = data.replace(b"\0", b"")  # UTF-16 has one beside each letter.
    return text.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{") and b'"measurement_location"' in text


def read_iea43(data: bytes, name: str, source: str) -> Instruments:
    """Of a file with several masts, that named as the ``source``."""
    try:
        locations = Document.model_validate(json.loads(as_utf8(data, name))).measurement_location
        location = _location(locations, name, source)
        return _instruments(location, name)
    except ValidationError as error:
        path = error.errors()[0]["loc"]
        place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
        raise InputError("mast_file_unfit.value", file=name, place=place or "measurement_location") from error
    except (ValueError, RecursionError) as error:
        raise InputError("mast_file_unfit.json", file=name, line=getattr(error, "lineno", 1)) from error


def _location(locations: list[Location], name: str, source: str) -> Location:
    named = locations if len(locations) == 1 else [one for one in locations if fold(one.name) == fold(source)]
    if len(named) != 1:
        raise InputError("mast_file_unfit.several", file=name, names=[one.name for one in locations[:10]])
    return named[0]


def _instruments(location: Location, name: str) -> Instruments:
    loggers = [*location.logger_main_config, *location.models]
    offsets_h = {logger.offset_from_utc_hrs for logger in loggers} - {None}
    ends = {logger.timestamp_is_end_of_period for logger in loggers} - {None}
    if len(offsets_h) > 1 or len(ends) > 1:
        raise InputError("mast_file_unfit.clocks", file=name)
    sensors = [sensor for point in location.measurement_point for sensor in _sensors(point, location, name)]
    wirings = [wiring for point in location.measurement_point for wiring in point.logger_measurement_config]
    columns = {column.column_name for wiring in wirings for column in wiring.column_name}
    station = location.measurement_station_type_id
    modelled = shortened(station) if _MODELLED.search(station) else None
    return Instruments(
        sensors=_with_true_ends(sensors),
        unused_columns=sorted(columns - {sensor.column for sensor in sensors}),
        utc_offset_h=next(iter(offsets_h), None),
        label=None if not ends else "end" if True in ends else "start",
        latitude_deg=location.latitude_ddeg,
        longitude_deg=location.longitude_ddeg,
        modelled=modelled or ("model_config" if location.models else None),
    )


def _sensors(point: Point, location: Location, name: str) -> list[Sensor]:
    """One for each time at which the wiring, the device or the boom changed."""
    variable, wirings = _VARIABLES.get(point.measurement_type_id), point.logger_measurement_config
    if variable is None or not wirings:
        return []
    last_logged = max((logger.date_to for logger in location.logger_main_config), default=datetime.max)
    times, sensors = _times_of_change(point), []
    for time in times:
        wiring = _in_force(wirings, time)
        device = _in_force(point.sensor or [Device()], time)
        mounting = _in_force(point.mounting_arrangement or [Mounting()], time)
        end = min(wiring.date_to, device.date_to, last_logged)
        if end <= time and time != times[0]:
            continue
        of_this_type = (None, point.measurement_type_id)
        certificates = [one for one in device.calibration if one.measurement_type_id in of_this_type]
        logged_with, certified = differing_scales(variable, wiring, certificates, time) or (None, None)
        is_off_the_ground = variable == "wind_speed" and point.height_reference_id not in ("ground_level", "")
        oriented = _in_force(point.mounting_arrangement or location.vertical_profiler_properties or [Mounting()], time)
        sensors += [
            Sensor(
                column=column.column_name,
                variable=variable,
                start=None if time == datetime.min else time,
                end=None if end == datetime.max else end,
                unit=wiring.measurement_units_id,
                height_m=_height_m(point, wiring, column.column_name, name),
                height_above=shortened(point.height_reference_id) if is_off_the_ground else None,
                boom_deg=mounting.boom_orientation_deg,
                from_magnetic_north=variable == "wind_direction" and _is_magnetic(oriented, wiring),
                serial=device.serial_number or wiring.serial_number,
                calibration=None if wiring.slope is None else f"{wiring.slope:g} x {wiring.offset or 0:+g}",
                logged_with=logged_with,
                certified=certified,
            )
            for column in wiring.column_name
            if column.statistic_type_id in _AVERAGES and not column.is_ignored
        ]
    return sensors


def _times_of_change(point: Point) -> list[datetime]:
    """An entry's end is one too if nothing starts then, since an earlier entry may come back into force."""
    wirings = point.logger_measurement_config
    first = min(wiring.date_from for wiring in wirings)
    starts = {max(one.date_from, first) for one in (*wirings, *point.sensor, *point.mounting_arrangement)}
    ends = {one.date_to for one in (*wirings, *point.sensor) if first < one.date_to < datetime.max}
    return sorted(starts | {end for end in ends if all(abs(start - end) > _AT_ONCE for start in starts)})


def _in_force(entries: list[_Timed], time: datetime) -> _Timed:
    """The latest that has begun and not ended; or else the latest that has begun, or the first."""
    ordered = sorted(entries, key=lambda entry: entry.date_from)
    begun = [entry for entry in ordered if entry.date_from <= time]
    standing = [entry for entry in begun if time < entry.date_to]
    return (standing or begun or ordered[:1])[-1]


def _height_m(point: Point, wiring: Wiring, column: str, name: str) -> float | None:
    """The point's height is where the sensor is; the logger's is only what someone typed into it."""
    height_m = wiring.height_m if point.height_m is None else point.height_m
    if height_m is not None and not 0 <= height_m <= _HIGHEST_SENSOR_M:
        facts = {"sensor": shortened(column), "value": height_m, "reference": shortened(point.height_reference_id)}
        raise InputError("mast_file_unfit.height", file=name, **facts)
    return height_m


def _is_magnetic(mounting: Mounting, wiring: Wiring) -> bool:
    if mounting.orientation_reference_id != "magnetic_north":
        return False
    if wiring.offset is None or mounting.vane_dead_band_orientation_deg is None:
        return True
    added_deg = abs((wiring.offset - mounting.vane_dead_band_orientation_deg + 180) % 360 - 180)
    return not _DECLINATIONS_DEG[0] <= added_deg <= _DECLINATIONS_DEG[1]


def _with_true_ends(sensors: list[Sensor]) -> list[Sensor]:
    """An end at which the column's next entry has begun is no end."""
    starts: dict[str, list[datetime]] = {}
    for sensor in sensors:
        starts.setdefault(sensor.column, []).append(sensor.start or datetime.min)

    def goes_on(sensor: Sensor) -> bool:
        later = [start for start in starts[sensor.column] if start > (sensor.start or datetime.min)]
        return sensor.end is not None and bool(later) and min(later) - sensor.end <= _AT_ONCE

    return [sensor.model_copy(update={"end": None}) if goes_on(sensor) else sensor for sensor in sensors]

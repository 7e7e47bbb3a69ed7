"""ERA5 under the long names of Earth Engine's bands or of a request to the CDS, and Earth Engine's other tables.

A script may have converted the units under those names, so the values decide them.
"""

import re
from dataclasses import replace

from enficc.base.text import fold, squash
from enficc.readers.columns import components
from enficc.readers.columns.vocabulary import Column, describe
from enficc.readers.containers.table import Table
from enficc.readers.formats import reanalysis
from enficc.readers.formats.convention import Convention, number_in
from enficc.readers.options import TimeColumns

_OF_AN_EXPORT = {"system:index", "system:time_start", ".geo"}
_COMPONENT = re.compile(r"(\d+m_)?[uv]_component_of_wind(_\d+m)?")
# Where ERA5-Land's hourly band stands beside its running total, the first is read.
_RADIATION = {
    "surface_solar_radiation_downwards_hourly": "J/m2",
    "surface_solar_radiation_downwards": "J/m2",
    "mean_surface_downward_short_wave_radiation_flux": "W/m2",
}
_TEMPERATURE = ("temperature_2m", "2m_temperature")
_PRESSURE = "surface_pressure"
_HEIGHTS_M = (2, 10, 100)
_A_SENSOR = re.compile(r"p[yi]ran|anem|vane|veleta|sensor|measured|medid|observ|station|estacion")


def recognise(table: Table) -> Convention | None:
    header = _names(table)
    is_an_export = not _OF_AN_EXPORT.isdisjoint(header)
    bands = [name for name in header if name in _RADIATION or _COMPONENT.fullmatch(name)]
    temperature = next((name for name in _TEMPERATURE if name in header), None)
    in_kelvin = temperature is not None and _first(table, temperature) > 200
    if not (is_an_export or bands):
        return None
    own = {*bands, *_TEMPERATURE, _PRESSURE}
    described = [describe(table.header[index], index, []) for index, name in enumerate(header) if name not in own]
    others = [column for column in described if column]
    off_the_hour = reanalysis.minutes_of_stamps(table) - {"00"}
    has_a_sensor = any(one.height_m not in (None, *_HEIGHTS_M) or _A_SENSOR.search(fold(one.name)) for one in others)
    if others and not is_an_export and (off_the_hour or has_a_sensor):
        return None  # A mast's columns with a model's beside them, which screening knows by their names.
    parts = components.components_in(table)
    columns, refusals = reanalysis.wind_of(table, parts, "download_unfit.era5_heights")
    if temperature is not None:
        columns.append(Column(temperature, "temp_air", (header.index(temperature),), "K" if in_kelvin else None, 2))
    if _PRESSURE in header:
        unit = "Pa" if _first(table, _PRESSURE) > 40_000 else None
        columns.append(Column(_PRESSURE, "pressure", (header.index(_PRESSURE),), unit))
    radiation = next((name for name in _RADIATION if name in header), "")
    if radiation:
        # Of the hour before the stamp, though that be called time_start.
        column = Column(radiation, "ghi", (header.index(radiation),), label="end")
        columns.append(replace(column, may_accumulate="hourly" not in radiation))
    # What a script worked out counts only where the bands do not give it.
    given = {column.variable for column in columns}
    columns += [column for column in others if column.variable not in given]
    is_era5 = bool(bands) or in_kelvin
    point = re.search(r"Point.*?\[(-?[\d.]+), ?(-?[\d.]+)\]", "".join(_cells(table, ".geo")[:1]))
    return Convention(
        "era5" if is_era5 else "earth-engine",
        modelled=True,
        usual_utc_offset_h=0,
        label="start" if is_era5 else None,
        ghi_label="end" if is_era5 else None,
        units={"ghi": _RADIATION[radiation]} if radiation else {},
        columns=columns,
        refusals=refusals,
        time_columns=_time_columns(table),
        latitude_deg=number_in(point[2]) if point else reanalysis.first_value(table, "latitude", "lat"),
        longitude_deg=number_in(point[1]) if point else reanalysis.first_value(table, "longitude", "lon"),
    )


def _names(table: Table) -> list[str]:
    return [name.lower() for name in table.header]


def _cells(table: Table, name: str) -> list[str]:
    return table.sample(_names(table).index(name), 5) if name in _names(table) else []


def _first(table: Table, name: str) -> float:
    return reanalysis.first_value(table, squash(name)) or 0


def _time_columns(table: Table) -> TimeColumns | None:
    """The image's own hour is in UTC, whichever clock and form a script gave its column of dates."""
    for name, pattern in (("system:index", r"\d{8}T\d\d(_\w+)?"), ("system:time_start", r"\d{12,13}|.*\d:\d\d.*")):
        cells = _cells(table, name)
        if cells and all(re.fullmatch(pattern, cell) for cell in cells):
            return TimeColumns(stamp=name)
    return None

"""MERRA-2: UTC, wind as U and V, kelvin and pascals. Means are stamped at mid-hour, and instants on the hour."""

import re
from dataclasses import replace

from enficc.base.channels import Variable
from enficc.base.words import Message
from enficc.readers.columns.components import Component, components_in
from enficc.readers.columns.vocabulary import Column
from enficc.readers.containers.table import Table
from enficc.readers.formats import reanalysis
from enficc.readers.formats.convention import Convention, number_after

_COMPONENT = re.compile(r"([uv])(2|10|50)m")
_SCALARS: dict[str, tuple[Variable, str, float | None]] = {
    "t2m": ("temp_air", "K", 2),
    "t10m": ("temp_air", "K", 10),
    "ps": ("pressure", "Pa", None),
    "swgdn": ("ghi", "W/m2", None),
}
_OTHER_NAMES = ("ts", "slp", "t2mdew", "t2mwet", "swgdnclr", "swtdn", "disph")
# Its fill value is 1e15, also as single precision has it.
_MERRA2 = Convention("merra2", modelled=True, usual_utc_offset_h=0, label="middle", missing=(1e15, 999999986991104))


def recognise(table: Table) -> Convention | None:
    if "data" in table.keys and re.search(r"(?m)^\W?prod_name\W+M2[TI]", table.preamble):
        return _of_giovanni(table)
    own = set(filter(_COMPONENT.fullmatch, table.keys)) | set(_SCALARS).intersection(table.keys)
    if not own or not _is_merra2(table, own):
        return None
    columns, refusals = reanalysis.wind_of(table, components_in(table), "download_unfit.merra2_heights")
    for key, (variable, unit, height_m) in _SCALARS.items():
        if (index := table.index_of(key)) is not None:
            unit = reanalysis.stated_unit(table, index, unit)
            columns.append(Column(table.header[index], variable, (index,), unit, height_m))
    return replace(
        _MERRA2,
        columns=columns,
        refusals=refusals,
        latitude_deg=reanalysis.first_value(table, "latitude", "lat"),
        longitude_deg=reanalysis.first_value(table, "longitude", "lon"),
    )


def _is_merra2(table: Table, own: set[str]) -> bool:
    """NASA POWER and masts use such names too, but not with MERRA-2's units or its stamps."""
    if table.preamble.startswith("NetCDF") and "merra" in table.preamble.lower():
        return True
    minutes = reanalysis.minutes_of_stamps(table)
    if len(minutes) > 1 or minutes - {"00", "30"}:
        return False
    if "swgdn" in own and "SWGDN" in table.header:
        return True
    if reanalysis.has_other_weather(table, own.union(_OTHER_NAMES)):
        return False
    in_capitals = all(key.upper() in table.header for key in own)
    has_wind = any(map(_COMPONENT.fullmatch, own))
    in_model_units = reanalysis.has_model_units(table, "ps")
    return sum([in_capitals, minutes == {"30"}, has_wind, in_model_units]) >= 3


def _of_giovanni(table: Table) -> Convention:
    """NASA's time series service gives one variable a file, named above the table."""
    named = re.search(r"(?m)^\W?param_short_name\W+(\w+)", table.preamble)
    name, columns = named[1] if named else "", []
    if name.lower() in _SCALARS:
        variable, unit, height_m = _SCALARS[name.lower()]
        columns.append(Column(name, variable, (table.keys.index("data"),), unit, height_m))
    refusals: dict[Variable, Message] = {}
    if part := _COMPONENT.fullmatch(name.lower()):
        half = Component("u" if part[1] == "u" else "v", float(part[2]), table.keys.index("data"), None)
        (column,), refusals = reanalysis.wind_of(table, [half], "download_unfit.merra2_heights")
        columns.append(replace(column, name=name))
    return replace(
        _MERRA2,
        columns=columns,
        refusals=refusals,
        latitude_deg=number_after(r"\blat", table.preamble),
        longitude_deg=number_after(r"\blon", table.preamble),
    )

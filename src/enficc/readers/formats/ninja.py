"""Renewables.ninja: UTC beside local time, and a comment line with the request that made the file."""

import re

from enficc.base.channels import Variable
from enficc.base.words import Message, msg
from enficc.readers.columns.vocabulary import Column
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after
from enficc.readers.options import TimeColumns

_NAMES: dict[str, Variable] = {
    "windspeed": "wind_speed",
    "temperature": "temp_air",
    "t2m": "temp_air",
    "swgdn": "ghi",
    "radiationsurface": "ghi",
    "irradiancesurface": "ghi",
}


def recognise(table: Table) -> Convention | None:
    by_columns = {"localtime", "electricity"} <= set(table.keys)
    if "time" not in table.keys or not (by_columns or re.search(r"(?m)^\W*renewables\.ninja", table.surroundings)):
        return None
    request = table.preamble.replace('"', "")
    columns = [
        Column(table.header[index], _NAMES[key], (index,)) for index, key in enumerate(table.keys) if key in _NAMES
    ]
    refusals: dict[Variable, Message] = {}
    parts = tuple(table.keys.index(key) for key in ("irradiancedirect", "irradiancediffuse") if key in table.keys)
    # The PV download's irradiance is on the modules' plane.
    if len(parts) == 2 and number_after(r"\btilt", request) == 0 and not number_after(r"\btracking", request):
        columns.append(Column(" + ".join(table.header[index] for index in parts), "ghi", parts, "kW/m2"))
    elif parts:
        refusals["ghi"] = msg("download_unfit.ninja_tilted", file=table.name)
    height_m = number_after(r"\bheight", request)
    return Convention(
        "renewables-ninja",
        modelled=True,
        utc_offset_h=0,
        label="start",
        time_columns=TimeColumns(stamp=table.header[table.keys.index("time")]),
        units={"wind_speed": "m/s", "temp_air": "C", "ghi": "W/m2"},
        heights_m={"wind_speed": height_m} if height_m else {},
        columns=columns,
        refusals=refusals,
        latitude_deg=number_after(r"\blat", request),
        longitude_deg=number_after(r"\blon", request),
    )

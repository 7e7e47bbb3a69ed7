"""Ammonit's Meteo loggers: headers read sensor;quantity;statistic, and settings in INI form follow the table."""

import re

from enficc.base.channels import Variable
from enficc.base.text import squash
from enficc.readers.columns.lookalikes import is_something_else
from enficc.readers.columns.units import unit_named
from enficc.readers.columns.vocabulary import Column, height_in, looseness_of
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after

_MEAN = re.compile(r"(?i)([^;]*);([\w ]+);avg(?: ?\((.*)\))?")
_QUANTITIES: dict[str, Variable] = {
    "windspeed": "wind_speed",
    "winddirection": "wind_direction",
    "temperature": "temp_air",
    "airpressure": "pressure",
    "solarirradiance": "ghi",
}


def recognise(table: Table) -> Convention | None:
    means = {index: mean for index, cell in enumerate(table.header) if (mean := _MEAN.fullmatch(cell))}
    if not any(squash(mean[2]) in _QUANTITIES for mean in means.values()):
        return None
    footer = table.sheet.footer
    blocks = {squash(title): text for title, text in re.findall(r'(?m)^"?\[(.+)\].*\n((?:(?!"?\[).*\n?)*)', footer)}
    columns = []
    for index, mean in means.items():
        sensor, variable = mean[1], _QUANTITIES.get(squash(mean[2]))
        if variable is None or is_something_else(re.sub(r"(?i)hum[ei]d\w*", "", sensor), variable):
            continue
        settings = blocks.get(squash(sensor + mean[2]), "") + blocks.get(squash(sensor), "")
        unit = re.search(r'(?m)^"?unit=([^\s",;]+)', settings)
        height_m = number_after("sensor_height", settings) or height_in(sensor)
        columns.append(
            Column(
                mean[0],
                variable,
                (index,),
                mean[3] or (unit[1] if unit and unit_named(variable, unit[1]) else None),
                height_m if height_m and 0 < height_m <= 500 else None,
                looseness=looseness_of(sensor, variable) if variable == "ghi" else 0,
            )
        )
    return Convention(
        "ammonit",
        units={"wind_speed": "m/s", "wind_direction": "deg", "temp_air": "C", "ghi": "W/m2"},
        columns=columns,
        latitude_deg=number_after(r"\blatitude", footer),
        longitude_deg=number_after(r"\blongitude", footer),
    )

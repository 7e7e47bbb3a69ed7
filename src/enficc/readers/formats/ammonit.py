"""Ammonit's Meteo loggers: headers read sensor;quantity;statistic, and settings in INI form follow the table."""

import re

from enficc.base.channels import Variable
from enficc.base.text import squash
from enficc.readers.columns.lookalikes import is_something_else
from enficc.readers.columns.units import unit_named
from enficc.readers.columns.vocabulary import Column, height_in, looseness_of
from enficc.readers.containers.sheets import HEAD_ROWS
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after, number_in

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
    facing_down = _facing_down(table, means, blocks)
    columns = []
    for index, mean in means.items():
        sensor, variable = mean[1], _QUANTITIES.get(squash(mean[2]))
        if (
            variable is None
            or index in facing_down
            or is_something_else(re.sub(r"(?i)hum[ei]d\w*", "", sensor), variable)
        ):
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


def _facing_down(table: Table, means: dict[int, re.Match[str]], blocks: dict[str, str]) -> set[int]:
    """Of the two pyranometers in each albedo's formula, the dimmer; in the dark, the one that it names first."""
    pyranometers = {squash(mean[1]): index for index, mean in means.items() if squash(mean[2]) == "solarirradiance"}
    found = set()
    for settings in blocks.values():
        params = re.search(r"params=(.*)", settings)
        if params and re.search(r"formula=\W*albedo", settings):
            pair = [pyranometers[key] for key in map(squash, re.split("[;,]", params[1])) if key in pyranometers]
            if len(pair) == 2:
                found.add(min(pair, key=lambda index: _light_w_m2(table, index)))
    return found


def _light_w_m2(table: Table, index: int) -> float:
    """Summed over the first rows, less the few W/m² that a pyranometer may read at night."""
    return sum(value for value in map(number_in, table.sample(index, HEAD_ROWS)) if value and 20 < value < 2000)

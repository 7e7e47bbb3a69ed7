"""windPRO's exports of a meteo object. They keep the records that their user disabled, with a code other than 0."""

import re

from enficc.base.channels import Variable
from enficc.readers.columns.vocabulary import height_in
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after, number_in


def recognise(table: Table) -> Convention | None:
    if not re.match(r"\W*windpro\b.*export", table.surroundings) and not any("speeduid" in key for key in table.keys):
        return None
    heights_m: dict[Variable, float] = {}
    if "time series export" in table.surroundings and (height_m := _height_m(table)):
        heights_m = {"wind_speed": height_m, "wind_direction": height_m}
    place = re.sub(r"(?<=\d),(?=\d{4})", ".", "".join(re.findall(r"(?im)^.*geographical.*$", table.preamble)))
    return Convention(
        "windpro",
        status="known",
        heights_m=heights_m,
        latitude_deg=number_after("latitude", place),
        longitude_deg=number_after("longitude", place),
    )


def _height_m(table: Table) -> float | None:
    """The export of one height gives its name, "80,0m - Mast", and under that the height alone."""
    lines = [line.strip('\t ",;') for line in table.preamble.splitlines()]
    alone = (number_in(line) for line in lines if re.fullmatch(r"\d{1,3}([.,]\d+)?", line))
    return next(alone, None) or next(filter(None, map(height_in, lines)), None)

"""Solcast: means over a period, whose end and ISO length each row gives."""

import re

from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention


def recognise(table: Table) -> Convention | None:
    period = table.index_of("period")
    if period is None or table.index_of("periodend", "periodstart") is None:
        return None
    if not any(re.fullmatch(r"PT\d+[MH]", cell) for cell in table.sample(period, 5)):
        return None
    return Convention(
        "solcast",
        modelled=True,
        usual_utc_offset_h=0,
        units={"ghi": "W/m2", "temp_air": "C", "wind_speed": "m/s", "wind_direction": "deg", "pressure": "hPa"},
    )

"""Solargis time series: a # preamble with the clock, day-first dates, and stamps at mid-interval."""

import re

from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after
from enficc.readers.statements import offset_in


def recognise(table: Table) -> Convention | None:
    preamble = table.preamble
    if "solargis" not in preamble.lower() and not (
        preamble.startswith("#") and table.keys[:3] == ["date", "time", "ghi"]
    ):
        return None
    clock_lines = re.findall(r"(?im)^.*time[ _-]*(?:zone|reference).*$", preamble)
    offsets = [offset_h for line in clock_lines if (offset_h := offset_in(line)) is not None]
    return Convention(
        "solargis",
        modelled=True,
        utc_offset_h=offsets[0] if offsets else offset_in(preamble),
        date_order="dmy",
        missing=(-9, -99),
        units={"ghi": "W/m2", "temp_air": "C", "wind_speed": "m/s", "wind_direction": "deg", "pressure": "hPa"},
        heights_m={"wind_speed": 10, "wind_direction": 10},
        latitude_deg=number_after("latitude", preamble),
        longitude_deg=number_after("longitude", preamble),
    )

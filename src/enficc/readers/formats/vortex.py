"""Vortex series: blank-separated, with the place, the height and the clock on the first line."""

from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after


def recognise(table: Table) -> Convention | None:
    height_m = number_after("hub-height", table.preamble)
    if height_m is None or "yyyymmdd" not in table.keys:
        return None
    return Convention(
        "vortex",
        modelled=True,
        utc_offset_h=number_after("timezone", table.preamble),
        label="start",
        heights_m={"wind_speed": height_m, "wind_direction": height_m, "temp_air": height_m, "pressure": height_m},
        latitude_deg=number_after(r"\blat", table.preamble),
        longitude_deg=number_after(r"\blon", table.preamble),
    )

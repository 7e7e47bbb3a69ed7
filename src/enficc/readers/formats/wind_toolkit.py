"""NREL's WIND Toolkit: one line of names and values, in which the data's time zone is not the site's."""

import re

from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after

_TIME = ["Year", "Month", "Day", "Hour", "Minute"]
_SPEED = re.compile(r"wind speed at \d+m \(m/s\)")


def recognise(table: Table) -> Convention | None:
    names = [name for name in table.header if name]
    # Saved again without its first line, it still has its own way of naming.
    by_columns = names[:5] == _TIME and any(map(_SPEED.fullmatch, names)) and all(n[0].islower() for n in names[5:])
    if not by_columns and not re.search(r"(?s)\bsiteid\b.*\bdata timezone", table.surroundings):
        return None
    return Convention(
        "wind-toolkit",
        modelled=True,
        utc_offset_h=number_after("data timezone", table.preamble.replace('"', "")),
        latitude_deg=number_after("latitude", table.preamble),
        longitude_deg=number_after("longitude", table.preamble),
    )

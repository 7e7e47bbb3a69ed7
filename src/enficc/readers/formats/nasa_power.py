"""NASA POWER: a header block gives the clock and each parameter's unit."""

import re
from dataclasses import replace

from enficc.base.errors import InputError
from enficc.readers.columns.vocabulary import describe
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after, number_in


def recognise(table: Table) -> Convention | None:
    preamble = table.preamble
    if "nasa/power" not in preamble.lower():
        return None
    if table.index_of("hr") is None:
        raise InputError("step_too_coarse.nasa_power", file=table.name)
    longitude_deg = number_after("longitude", preamble)
    if re.search(r"(?i)\bin utc\b", preamble):
        offset_h = 0
    elif re.search(r"(?i)\bin lst\b", preamble) and longitude_deg is not None:
        offset_h = round(longitude_deg / 15)  # Its local solar time goes by bands of 15°.
    else:
        raise InputError("download_unfit.nasa_power_clock", file=table.name)
    columns = []
    for index, cell in enumerate(table.header):
        if (column := describe(cell, index, [])) is not None:
            unit = re.search(rf'(?im)^"?{re.escape(cell)}\s.*\(([^()]*)\)[\s",;]*$', preamble)
            columns.append(replace(column, unit=unit[1] if unit else None))
    return Convention(
        "nasa-power",
        modelled=True,
        utc_offset_h=offset_h,
        label="start",
        columns=columns,
        latitude_deg=number_after("latitude", preamble),
        longitude_deg=longitude_deg,
        elevation_m=_elevation_m(preamble),
        is_of_its_own_ground=True,
    )


def _elevation_m(preamble: str) -> float | None:
    """Of MERRA-2's cell. A site's elevation, if the request gave one, bears only on the corrected pressure."""
    found = re.search(r"(?i)elevation\sfrom\smerra[^=\n]*=\s*(-?\d+(?:[.,]\d+)?)", preamble)
    elevation_m = number_in(found[1]) if found else None
    return elevation_m if elevation_m is not None and -100 <= elevation_m <= 6000 else None

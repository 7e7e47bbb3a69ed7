"""NREL's NSRDB: two lines of metadata; hourly files are stamped at mid-hour and lack 29 February."""

from enficc.base.errors import InputError
from enficc.base.text import squash
from enficc.readers.formats.convention import Convention, number_in
from enficc.readers.table import Table


def recognise(table: Table) -> Convention | None:
    above = [row for row in table.sheet.head[: table.header_row or 0] if any(row)]
    if len(above) < 2 or "locationid" not in map(squash, above[-2]):
        return None
    metadata = dict(zip(map(squash, above[-2]), above[-1], strict=False))
    offset_h = number_in(metadata.get("timezone"))
    if offset_h is None:
        raise InputError("download_unfit.nsrdb_clock", file=table.name)
    return Convention(
        "nsrdb",
        modelled=True,
        utc_offset_h=offset_h,
        units={"ghi": "W/m2", "temp_air": "C", "pressure": "hPa", "wind_speed": "m/s", "wind_direction": "deg"},
        heights_m={"wind_speed": 2, "wind_direction": 2},
        latitude_deg=number_in(metadata.get("latitude")),
        longitude_deg=number_in(metadata.get("longitude")),
        elevation_m=number_in(metadata.get("elevation")),
    )

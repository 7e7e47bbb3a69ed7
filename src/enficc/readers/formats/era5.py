"""ERA5 time series: UTC, wind as u and v, kelvin, pascals, and joules over the hour before the stamp."""

import re

from enficc.base.errors import InputError
from enficc.base.words import msg
from enficc.readers.formats.convention import Convention, number_in
from enficc.readers.table import Table
from enficc.readers.vocabulary import Column


def recognise(table: Table) -> Convention | None:
    keys = table.keys
    east, north = ({key[1:] for key in keys if re.fullmatch(letter + r"\d+", key)} for letter in "uv")
    if not ("validtime" in keys or "ssrd" in keys or east & north) or not (
        east or north or {"ssrd", "t2m"} & set(keys)
    ):
        return None
    if east != north and not east & north:
        parts = [key for key in keys if re.fullmatch(r"[uv]\d+", key)]
        found = [msg("wind_component", component=key[0], height_m=int(key[1:])) for key in parts]
        raise InputError("download_unfit.era5_heights", file=table.name, parts=found)
    columns = []
    for height in sorted(east & north):
        name, pair = f"u{height}, v{height}", (keys.index(f"u{height}"), keys.index(f"v{height}"))
        columns.append(Column(name, "wind_speed", pair, "m/s", float(height), "speed_of_u_v"))
        columns.append(Column(name, "wind_direction", pair, "deg", float(height), "direction_of_u_v"))
    if "t2m" in keys:
        columns.append(Column("t2m", "temp_air", (keys.index("t2m"),), "K", 2))
    if "sp" in keys:
        columns.append(Column("sp", "pressure", (keys.index("sp"),), "Pa"))
    if "ssrd" in keys:
        columns.append(Column("ssrd", "ghi", (keys.index("ssrd"),), "J/m2"))

    def coordinate(key: str) -> float | None:
        return number_in(next(iter(table.sample(keys.index(key))), None)) if key in keys else None

    return Convention(
        "era5",
        modelled=True,
        utc_offset_h=0,
        label="start",
        ghi_label="end",
        columns=columns,
        latitude_deg=coordinate("latitude"),
        longitude_deg=coordinate("longitude"),
    )

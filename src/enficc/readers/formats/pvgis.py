"""PVGIS hourly series: UTC, stamped within the hour, with irradiance on the plane that was asked for."""

from enficc.base.errors import InputError
from enficc.readers.columns.vocabulary import Column, describe
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after


def recognise(table: Table) -> Convention | None:
    parts = [key for key in ("gi", "gbi", "gdi", "gri") if key in table.keys]
    if not parts or "time" not in table.keys:
        return None
    slope_deg = number_after("slope", table.preamble)
    if slope_deg != 0:
        raise InputError(
            "download_unfit.pvgis_tracking" if slope_deg is None else "download_unfit.pvgis_tilted",
            file=table.name,
            value=slope_deg,
        )
    if parts[0] != "gi" and not {"gbi", "gdi"} <= set(parts):
        raise InputError("download_unfit.pvgis_parts", file=table.name)
    indices = tuple(table.keys.index(key) for key in (parts[:1] if parts[0] == "gi" else parts))
    ghi = Column(" + ".join(table.header[index] for index in indices), "ghi", indices, "W/m2")
    return Convention(
        "pvgis",
        modelled=True,
        utc_offset_h=0,
        label="middle",
        units={"wind_speed": "m/s", "temp_air": "C"},
        columns=[ghi, *filter(None, (describe(cell, index, []) for index, cell in enumerate(table.header)))],
        latitude_deg=number_after(r"latitude \(decimal degrees\)", table.preamble),
        longitude_deg=number_after(r"longitude \(decimal degrees\)", table.preamble),
    )

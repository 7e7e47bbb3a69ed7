"""Lidars and sodars: ZX (ZephIR), Windcube and Triton. Each height has its own columns."""

import re

from enficc.readers.columns.vocabulary import Column, describe
from enficc.readers.containers.table import NotNeeded, Table
from enficc.readers.formats.convention import Convention

# A ZX writes these in place of a value that it could not measure.
_ZX_MARKS = tuple(float(mark) for mark in range(9990, 10_000))


def recognise(table: Table) -> Convention | None:
    keys = table.keys
    if "timeanddate" in keys and any(key.startswith("horizontalwindspeedmsat") for key in keys):
        return _zx(table)
    if "position" in keys and any("mradialwindspeed" in key for key in keys):
        # Delivered beside the means, which it would replace: unfiltered, and with the housing's temperature.
        raise NotNeeded("file_kind_unread.raw_lidar", file=table.name)
    if any("mwindspeeddispersion" in key for key in keys):
        return _windcube(table)
    if any(key.startswith("qualitystationheight") for key in keys) and any(key.endswith("mwindvert") for key in keys):
        return Convention("triton", columns=_columns(table), units={"wind_speed": "m/s"}, quality_in_percent=True)
    return None


def _columns(table: Table) -> list[Column]:
    """Wind with no height is from the little weather station on the instrument's lid."""
    described = (describe(cell, index, table.subheads(index)) for index, cell in enumerate(table.header))
    return [column for column in described if column and (column.height_m or not column.variable.startswith("wind"))]


def _zx(table: Table) -> Convention:
    fixes = table.sample(table.keys.index("gps")) if "gps" in table.keys else []
    fix = re.fullmatch(r"(-?\d+\.\d+) (-?\d+\.\d+)", "".join(fixes[:1]).replace(",", "."))
    return Convention(
        "zx-lidar",
        label="end" if "stamps indicate the end" in table.surroundings else "start",  # not a message
        usual_date_order="dmy",
        missing=_ZX_MARKS,
        columns=_columns(table),
        latitude_deg=float(fix[1]) if fix else None,
        longitude_deg=float(fix[2]) if fix else None,
    )


def _windcube(table: Table) -> Convention:
    fix = re.search(r"lat:(-?\d+\.\d+)\W?([ns])\W+long:(-?\d+\.\d+)\W?([ew])", table.surroundings)
    return Convention(
        "windcube",
        label="end",
        quality_in_percent=True,
        columns=_columns(table),
        latitude_deg=(-abs(float(fix[1])) if fix[2] == "s" else float(fix[1])) if fix else None,
        longitude_deg=(-abs(float(fix[3])) if fix[4] == "w" else float(fix[3])) if fix else None,
    )

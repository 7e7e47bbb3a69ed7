"""Lidars and sodars: ZX (ZephIR), Windcube and Triton. Each height has its own columns."""

import re

from enficc.base.channels import Variable
from enficc.base.errors import InputError
from enficc.readers.columns.vocabulary import Column, describe
from enficc.readers.containers.table import NotNeeded, Table
from enficc.readers.formats.convention import Convention

# A ZX writes these in place of a value that it could not measure.
_ZX_MARKS = tuple(float(mark) for mark in range(9990, 10_000))
_OF_A_V1_LEVEL: tuple[tuple[str, Variable, str], ...] = (
    ("vhm", "wind_speed", "m/s"),
    ("azim", "wind_direction", "deg"),
)


def recognise(table: Table) -> Convention | None:
    keys = table.keys
    if "timeanddate" in keys and any(key.startswith("horizontalwindspeedmsat") for key in keys):
        return _zx(table)
    if "position" in keys and any("mradialwindspeed" in key or re.fullmatch(r"rws\d+", key) for key in keys):
        # Delivered beside the means, which it would replace: unfiltered, and with the housing's temperature.
        raise NotNeeded("file_kind_unread.raw_lidar", file=table.name)
    if any("mwindspeeddispersion" in key for key in keys):
        return _windcube(table)
    if "vhm1" in keys:
        return _windcube_v1(table)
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
        status="unused",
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


def _windcube_v1(table: Table) -> Convention:
    """Its columns are numbered by level, and the preamble lists the heights. Its one temperature is the housing's."""
    listed = re.search(r"altitudes ?\(m\) ?=(.*)", table.surroundings)
    heights_m = [float(figure) for figure in re.findall(r"\d+(?:\.\d+)?", listed[1] if listed else "")]
    levels = [int(key[3:]) for key in table.keys if re.fullmatch(r"vhm[1-9]\d?", key)]
    if max(levels) != len(heights_m):
        raise InputError("download_unfit.windcube_heights", file=table.name, value=max(levels))
    columns = []
    for level in levels:
        height_m, rating = heights_m[level - 1], table.index_of(f"avail{level}")
        for key, variable, unit in _OF_A_V1_LEVEL:
            if (index := table.index_of(f"{key}{level}")) is not None:
                columns.append(Column(table.header[index], variable, (index,), unit, height_m, quality_index=rating))
    latitude_deg, longitude_deg = _sexagesimal(table, "ns"), _sexagesimal(table, "ew")
    return Convention(
        "windcube",
        label="end",
        usual_date_order="dmy",
        quality_in_percent=True,
        columns=columns,
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
    )


def _sexagesimal(table: Table, sides: str) -> float | None:
    found = re.search(rf"gps localisation=.*?(\d+)\D(\d+)'([\d]+(?:\.\d+)?)\W*([{sides}])\b", table.surroundings)
    if found is None:
        return None
    degrees = int(found[1]) + int(found[2]) / 60 + float(found[3]) / 3600
    return round(degrees if found[4] == sides[0] else -degrees, 5)

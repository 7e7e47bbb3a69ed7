"""One node of a NetCDF grid, as a table: the time, then each variable with its unit."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
import polars as pl

from enficc.base import limits
from enficc.base.channels import DAY_S, HOUR_S, Floats
from enficc.base.errors import InputError
from enficc.base.text import shortened
from enficc.readers.containers.netcdf_file import NetcdfFile, opened
from enficc.readers.containers.sheets import FrameSheet, check_size
from enficc.readers.containers.table import NoTable

Point = tuple[float, float]

_SECONDS_IN = {"nanosecond": 1e-9, "millisecond": 1e-3, "second": 1, "minute": 60, "hour": HOUR_S, "day": DAY_S}
_TIME_UNITS = re.compile(
    r"(?i)\s*([a-z]+?)s? since (\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.\d*)?)?)?)?"
    r"\s*(?:z|utc)?\s*(?:([-+]\d\d?)(?::?(\d\d))?)?\s*"
)
_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_LEVELS = ("level", "lev", "pressure_level", "model_level", "isobaricInhPa", "plev")
_KM_PER_DEGREE = 111.2
# ERA5-Land has no values at sea, so a plant on the coast needs a neighbour of its nearest node.
_NODES_TRIED = 9


class Node(NamedTuple):
    latitude_deg: float
    longitude_deg: float
    among: int
    away_km: float | None
    """From the point asked for. None if there was none, and the middle of the grid stood in."""


class GridSheet(FrameSheet):
    def __init__(self, name: str, frame: pl.DataFrame, units: list[str], about: str, node: Node | None) -> None:
        super().__init__(name, frame, [frame.columns, units])
        self._about, self.node = about, node

    def text_before(self, row: int) -> str:
        return self._about


def grid_sheet(data: bytes, name: str, near: Point | None) -> GridSheet:
    with opened(data, name) as file:
        time = next((key for key in ("valid_time", "time", "Time") if key in file.arrays), None)
        if time is None:
            raise NoTable("no_table.netcdf", file=name)
        along = file.arrays[time].sizes
        nodes = _nodes(file, near, along)
        keys = [key for key in file.arrays if key != time and _is_series(file, key, along, nodes[0][0])]
        if not keys:
            raise NoTable("no_table.netcdf", file=name)
        stamps = _stamps(file, time)
        check_size(name, len(stamps), len(keys) + 1)
        node, columns = _first_with_values(file, keys, nodes)
        units = [str(file.arrays[key].attributes.get("units", "")) for key in keys]
        about = " ".join(["NetCDF", *map(str, file.attributes.values())])
    if node is not None:
        columns |= {"latitude": np.full(len(stamps), node[0]), "longitude": np.full(len(stamps), node[1])}
    frame = pl.DataFrame({time: stamps, **columns}).filter(stamps.is_not_null())
    # A unit of "1" would pass for a row of data.
    units = [unit if re.search("[A-Za-z%]", unit) and not unit[0].isdigit() else "" for unit in units]
    return GridSheet(name, frame, ["UTC", *units], about, node)


def _stamps(file: NetcdfFile, key: str) -> pl.Series:
    attributes = file.arrays[key].attributes
    units, calendar = str(attributes.get("units", "")), str(attributes.get("calendar", "standard"))
    found = _TIME_UNITS.fullmatch(units)
    if not found or found[1].lower() not in _SECONDS_IN or calendar.lower() not in _CALENDARS:
        raise InputError("time_not_found.netcdf", file=file.name, value=shortened(units), calendar=shortened(calendar))
    year, month, day, hour, minute, second = (int(part or 0) for part in found.groups()[1:7])
    try:
        origin_s = datetime(year, month, day, hour, minute, second, tzinfo=UTC).timestamp()
    except ValueError as error:
        raise file.damaged() from error
    if found[8]:
        origin_s -= (-1 if found[8][0] == "-" else 1) * (abs(int(found[8])) * HOUR_S + int(found[9] or 0) * 60)
    seconds = np.rint(file.values(key).ravel() * _SECONDS_IN[found[1].lower()] + origin_s)
    if (np.abs(seconds) > 1e11).any():
        raise file.damaged()
    return (pl.Series(seconds, nan_to_null=True).cast(pl.Int64) * 1_000_000).cast(pl.Datetime("us"))


def _nodes(file: NetcdfFile, near: Point | None, along: dict[str, int]) -> list[tuple[dict[str, int], Node | None]]:
    """The nearest few, each with its indices."""
    keys = [next((key for key in (word, word[:3]) if key in file.arrays), None) for word in ("latitude", "longitude")]
    if keys[0] is None or keys[1] is None:
        return [({}, None)]
    rows, columns = file.arrays[keys[0]].sizes, file.arrays[keys[1]].sizes
    sizes = rows | columns
    if set(sizes) & set(along):
        return [({}, None)]
    latitudes, longitudes = file.values(keys[0]), (file.values(keys[1]) + 180) % 360 - 180
    if list(rows.items()) != list(columns.items()):
        if len(sizes) != len(rows) + len(columns):
            raise file.damaged()
        if (count := latitudes.size * longitudes.size) > limits.GRID_NODES:
            raise InputError("file_over_limit.nodes", file=file.name, value=count, threshold=limits.GRID_NODES)
        latitudes, longitudes = np.meshgrid(latitudes, longitudes, indexing="ij")
    latitudes, longitudes = latitudes.ravel(), longitudes.ravel()
    if not len(latitudes) or not (np.abs(latitudes) <= 90).all() or np.isnan(longitudes).any():
        raise file.damaged()
    latitude, longitude = near or (latitudes.mean(), longitudes.mean())
    east = ((longitudes - longitude + 180) % 360 - 180) * np.cos(np.radians(latitude))
    away_km = np.round(np.hypot(latitudes - latitude, east) * _KM_PER_DEGREE, 2)
    nodes: list[tuple[dict[str, int], Node | None]] = []
    # A tie goes the same way whichever way a file's axes run.
    for flat in np.lexsort((longitudes, latitudes, away_km))[:_NODES_TRIED]:
        at = dict(zip(sizes, map(int, np.unravel_index(flat, tuple(sizes.values()) or (1,))), strict=False))
        point = round(float(latitudes[flat]), 4), round(float(longitudes[flat]), 4)
        nodes.append((at, Node(*point, len(latitudes), float(away_km[flat]) if near else None)))
    return nodes


def _is_series(file: NetcdfFile, key: str, along: dict[str, int], across: dict[str, int]) -> bool:
    """Whether it has one value for each time at a node, near the ground."""
    sizes = file.arrays[key].sizes
    others = {name: size for name, size in sizes.items() if name not in (*along, *across)}
    return (
        key not in ("time", "step", "expver", *along)
        and [item for item in sizes.items() if item[0] in along] == list(along.items())
        and all(name in sizes for name in across)
        and all(name not in _LEVELS and 1 <= size <= 1 + (name == "expver") for name, size in others.items())
    )


def _first_with_values(
    file: NetcdfFile, keys: list[str], nodes: list[tuple[dict[str, int], Node | None]]
) -> tuple[Node | None, dict[str, Floats]]:
    for at, node in nodes:
        columns = {key: _series(file, key, at) for key in keys}
        if not all(np.isnan(values).all() for values in columns.values()):
            return node, columns
    raise NoTable("no_table.netcdf_empty", file=file.name)


def _series(file: NetcdfFile, key: str, at: dict[str, int]) -> Floats:
    if file.arrays[key].sizes.get("expver") != 2:
        return file.values(key, at).ravel()
    # Older downloads keep ERA5 and its preliminary last months side by side, each blank where the other is not.
    final, preliminary = (file.values(key, at | {"expver": index}).ravel() for index in (0, 1))
    return np.where(np.isnan(final), preliminary, final)

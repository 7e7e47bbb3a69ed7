"""From a layout as its user has it to turbines with a latitude, a longitude and an elevation."""

from collections.abc import Callable
from copy import copy
from typing import Any, NamedTuple

import numpy as np

from enficc.base import limits
from enficc.base.channels import Floats
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.base.strict import Strict, validated
from enficc.base.text import shortened
from enficc.plant.inline_table import Rows, place_of
from enficc.plant.layout import projection
from enficc.plant.layout.angles import Axis, degrees_of, is_sexagesimal
from enficc.plant.layout.kml import kml_in, read_pins
from enficc.plant.layout.projection import AT_THE_PLANT_KM, Place, away_km
from enficc.plant.layout.table import read_layout_table
from enficc.plant.layout.turbine_pins import LayoutFile, Pin, turbines_among

_AXES: tuple[Axis, Axis] = ("latitude_deg", "longitude_deg")
_NAMED, _UNNAMED = ("east_m", "north_m"), ("x_m", "y_m")
_MOST_POINTS = 10 * limits.TURBINES


class ProjectedPoint(Strict):
    east_m: float
    north_m: float


class Layout(NamedTuple):
    turbines: Rows
    """With their coordinates as the file gives them."""
    findings: list[Finding]
    other_points: set[str]
    """The names of those that are no turbines."""


def read_layout(wanted: LayoutFile, key: str, load: Callable[[str], bytes]) -> Layout:
    data = load(wanted.file)
    document = kml_in(data, wanted.file)
    if document is not None:
        pins, chosen, findings = _read_map(document, wanted, key)
    elif wanted.folder is None:
        pins, chosen, findings = read_layout_table(data, wanted, key)
    else:
        raise InputError("layout_unclear.not_a_map", file=wanted.file)
    other_points = {pin.name for pin in pins} - {pin.name for pin in chosen}
    return Layout([pin.values for pin in chosen], findings, other_points)


def _read_map(document: bytes, wanted: LayoutFile, key: str) -> tuple[list[Pin], list[Pin], list[Finding]]:
    """All its points, and those that are turbines."""
    name = wanted.file
    pins, shapes = read_pins(document, name)
    if len(pins) > _MOST_POINTS:
        raise InputError("side_table.too_long", file=name, count=len(pins), threshold=_MOST_POINTS, key=key)
    chosen, findings = turbines_among(pins, wanted, key, is_map=True)
    for number, pin in enumerate(chosen, 1):
        pin.values["id"] = pin.name or str(number)
    first, last = chosen[0].values["id"], chosen[-1].values["id"]
    findings = [note("layout_imported", file=name, count=len(chosen), first=first, last=last), *findings]
    if shapes:
        findings.append(note("layout_imported.shapes", file=name, count=shapes))
    return pins, chosen, findings


def in_degrees(
    rows: Rows, source: str, crs: str | None, plant: Place | None, *, typed: bool = False
) -> tuple[Rows, list[Finding]]:
    """``crs`` is a code. Without a ``plant``, the columns are taken to be in their usual order."""
    rows = [_with_decimal_degrees(row, source) for row in rows]
    findings = []
    for keys in (_AXES[::-1], _NAMED, _UNNAMED):
        own = [row for row in rows if _has(row, keys)]
        # Degrees typed in the plant file are left to the schema, which names their line.
        if not own or (typed and keys[0] in _AXES and not (crs and projection.is_geographic(crs))):
            continue
        east, north = np.array([_pair(row, keys, source) for row in own]).T
        (latitudes, longitudes), found = _converted(east, north, keys, source, crs, plant)
        findings += found
        for row, latitude, longitude in zip(own, latitudes.tolist(), longitudes.tolist(), strict=True):
            for key in keys:
                del row[key]
            row |= dict(zip(_AXES, (latitude, longitude), strict=True))
    return rows, findings


def with_elevations(rows: Rows, source: str, elevation_m: float) -> tuple[Rows, list[Finding]]:
    rows = list(map(copy, rows))
    lacking = [row for row in rows if row.get("elevation_m") is None]
    for row in lacking:
        row["elevation_m"] = elevation_m
    return rows, [note("elevation_assumed", file=source, count=len(lacking), value=elevation_m)] if lacking else []


def _with_decimal_degrees(row: dict[str, Any], source: str) -> dict[str, Any]:
    row = copy(row)
    for axis in _AXES:
        text = row.get(axis)
        if isinstance(text, str) and is_sexagesimal(text):
            row[axis] = degrees_of(text, axis)
            if row[axis] is None:
                place, turbine = place_of(row, source), shortened(row.get("id"))
                raise InputError("position_unreadable", file=place, turbine=turbine, key=axis, value=shortened(text))
    return row


def _has(row: dict[str, Any], keys: tuple[str, ...]) -> bool:
    if keys[0] in _AXES:
        return all(row.get(key) is not None for key in keys)
    return any(key in row for key in keys) and not any(row.get(axis) is not None for axis in _AXES)


def _pair(row: dict[str, Any], keys: tuple[str, ...], source: str) -> tuple[float, float]:
    try:
        point = validated(ProjectedPoint, {name: row.get(key) for name, key in zip(_NAMED, keys, strict=True)})
    except InputError as error:
        key = keys[_NAMED.index(error.fields["place"])]
        turbine, value = shortened(row.get("id")), shortened(row.get(key, ""))
        raise InputError("position_unreadable.number", file=source, turbine=turbine, key=key, value=value) from error
    return point.east_m, point.north_m


def _are_packed(east: Floats, north: Floats, plant: Place) -> bool:
    """As 115400 for 11°54'00"."""
    return away_km((north / 10_000, east / 10_000), plant) <= AT_THE_PLANT_KM


def _converted(
    east: Floats, north: Floats, keys: tuple[str, ...], source: str, crs: str | None, plant: Place | None
) -> tuple[tuple[Floats, Floats], list[Finding]]:
    are_degrees = np.median(np.maximum(abs(east), abs(north))) <= 360
    code = crs if crs and projection.is_geographic(crs) == are_degrees else None
    if are_degrees and crs and not code and keys[0] not in _AXES:
        raise InputError("crs_misplaces.degrees", file=source, crs=projection.crs_name(crs))
    if not are_degrees and keys[0] in _AXES and plant and _are_packed(east, north, plant):
        raise InputError("position_unreadable.packed", file=source, latitude=north[0], longitude=east[0])
    if not are_degrees and code is None:
        likely = projection.likely_systems(east, north, plant) if plant else []
        raise InputError("crs_needed" if likely else "crs_needed.none_likely", file=source, choices=likely)
    as_given, swapped = (
        projection.to_degrees(*pair, code) if code else pair[::-1] for pair in ((east, north), (north, east))
    )
    findings = [note("layout_imported.projected", file=source, crs=projection.crs_name(code))] if code else []
    if plant is None:
        return as_given, findings
    given_km, swapped_km = away_km(as_given, plant), away_km(swapped, plant)
    if min(given_km, swapped_km) > AT_THE_PLANT_KM and not are_degrees:
        likely = projection.likely_systems(east, north, plant)
        key = "crs_misplaces" if likely else "crs_misplaces.none_likely"
        raise InputError(key, file=source, crs=projection.crs_name(str(code)), value=given_km, choices=likely)
    if swapped_km > AT_THE_PLANT_KM or given_km <= swapped_km:
        return as_given, findings
    if given_km > AT_THE_PLANT_KM:
        # In Colombian surveys X has long been north.
        if keys == _UNNAMED:
            return swapped, [*findings, note("layout_imported.x_is_north", file=source)]
        return swapped, [*findings, warning("axes_swapped", file=source, value=given_km, swapped_km=swapped_km)]
    # Near an older zone's origin both orders fall at the plant, and only the names can decide.
    if keys == _UNNAMED:
        raise InputError("layout_unclear.axes", file=source, value=given_km, swapped_km=swapped_km)
    if swapped_km < given_km / 5:
        findings.append(warning("axes_swapped.perhaps", file=source, value=given_km, swapped_km=swapped_km))
    return as_given, findings

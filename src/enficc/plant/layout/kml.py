"""The points of a Google Earth file, KML or KMZ."""

import math
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from enficc.base.errors import InputError
from enficc.base.text import shortened
from enficc.base.words import msg
from enficc.plant.layout.stated_values import stated_columns, stated_in
from enficc.plant.layout.turbine_pins import Pin
from enficc.plant.safe_xml import is_xml, parse_xml
from enficc.readers.containers.opening import members_of


def kml_in(data: bytes, name: str) -> bytes | None:
    """The document itself, out of its archive if it is a KMZ. None for any other kind of file."""
    if is_xml(data):
        return data
    found = {member: inner for member, inner in members_of(data, name) if member.lower().endswith(".kml")}
    main = [inner for member, inner in found.items() if member.lower() == f"{name}/doc.kml".lower()]
    if len(found) > 1 and not main:
        raise InputError("layout_unclear.documents", file=name, names=list(found)[:10])
    if not found and name.lower().endswith((".kml", ".kmz")):
        raise InputError("equipment_format", file=name, expected=msg("equipment_kind.layout"))
    return next(iter(main or found.values()), None)


def read_pins(document: bytes, name: str) -> tuple[list[Pin], int]:
    """And how many placemarks are paths, polygons and the like. A link to another file is never followed."""
    root = parse_xml(document, name)
    if root.tag not in ("kml", "document", "folder"):
        raise InputError("equipment_format", file=name, expected=msg("equipment_kind.layout"))
    pins, shapes = [], 0
    for placemark, folders, hidden in _placemarks(root, (), hidden=False):
        label, fields = _name_of(placemark), _fields_of(placemark)
        points = list(placemark.iter("point")) or list(placemark.iter("model"))
        # An area or a road may carry a point for its label.
        if not points or any(part.tag in ("polygon", "linestring") for part in placemark.iter()):
            shapes += 1
            continue
        for number, point in enumerate(points, 1):
            own_label = f"{label} {number}" if label and len(points) > 1 else label
            values = _place_of(point, own_label, name) | {
                "stated": stated_in(fields, stated_columns(list(fields))) or None
            }
            pins.append(Pin(own_label, folders, values, hidden))
    if not pins:
        raise InputError("layout_unclear.no_points", file=name)
    return pins, shapes


def _fields_of(element: Element) -> dict[str, str]:
    """The row of a GIS's table."""
    return {
        part.get("name", "").lower(): part.findtext("value") or part.text or ""
        for part in element.iterfind("extendeddata//*")
    }


def _name_of(element: Element) -> str:
    fields = _fields_of(element)
    names = (element.findtext("name"), *map(fields.get, ("name", "nombre", "label", "aerogenerador", "wtg", "id")))
    return next((" ".join(name.split()) for name in names if name and name.strip()), "")


def _placemarks(
    parent: Element, folders: tuple[str, ...], *, hidden: bool
) -> Iterator[tuple[Element, tuple[str, ...], bool]]:
    """Each with its folders, and whether it or one of them is hidden."""
    for child in parent:
        is_hidden = hidden or (child.findtext("visibility") or "").strip().lower() in ("0", "false")
        if child.tag == "placemark":
            yield child, folders, is_hidden
        elif child.tag in ("folder", "document"):
            # The outermost document is named after the file, which says nothing of its points.
            label = "" if parent.tag == "kml" else _name_of(child)
            yield from _placemarks(child, (*folders, label) if label else folders, hidden=is_hidden)


def _place_of(point: Element, label: str, name: str) -> dict[str, Any]:
    located = [point.findtext(f"location/{part}") for part in ("longitude", "latitude", "altitude")]
    text = (point.findtext("coordinates") or ",".join(filter(None, located))).strip()
    try:
        longitude, latitude, altitude = (*map(float, text.split(",")), 0.0)[:3]
    except ValueError:
        longitude = latitude = altitude = math.nan
    if text.count(",") > 2 or not (abs(longitude) <= 180 and abs(latitude) <= 90 and math.isfinite(altitude)):
        raise InputError("position_unreadable.pin", file=name, turbine=shortened(label), value=shortened(text))
    # Google Earth writes 0 for a pin on the ground, and a height above the ground is no elevation.
    above_ground = "relative" in (point.findtext("altitudemode") or "")
    elevation_m = None if above_ground or not altitude else altitude
    return {"latitude_deg": latitude, "longitude_deg": longitude, "elevation_m": elevation_m}

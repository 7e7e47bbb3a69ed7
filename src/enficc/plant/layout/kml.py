"""The points of a Google Earth file, KML or KMZ."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from enficc.base.errors import InputError
from enficc.base.text import shortened
from enficc.base.words import msg
from enficc.plant.safe_xml import is_xml, parse_xml
from enficc.readers.containers.opening import members_of


@dataclass(frozen=True)
class Pin:
    name: str
    folders: tuple[str, ...]
    latitude_deg: float
    longitude_deg: float
    elevation_m: float | None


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
    for placemark, folders in _placemarks(root, ()):
        label = _name_of(placemark)
        points = list(placemark.iter("point")) or list(placemark.iter("model"))
        # An area or a road may carry a point for its label.
        if not points or any(part.tag in ("polygon", "linestring") for part in placemark.iter()):
            shapes += 1
            continue
        for number, point in enumerate(points, 1):
            own_label = f"{label} {number}" if label and len(points) > 1 else label
            pins.append(_pin(point, own_label, folders, name))
    if not pins:
        raise InputError("layout_unclear.no_points", file=name)
    return pins, shapes


def _name_of(element: Element) -> str:
    """A GIS keeps the name among its table's fields."""
    fields = {
        part.get("name", "").lower(): part.findtext("value") or part.text or ""
        for part in element.iterfind("extendeddata//*")
    }
    names = (element.findtext("name"), *map(fields.get, ("name", "nombre", "label", "aerogenerador", "wtg", "id")))
    return next((" ".join(name.split()) for name in names if name and name.strip()), "")


def _placemarks(parent: Element, folders: tuple[str, ...]) -> Iterator[tuple[Element, tuple[str, ...]]]:
    for child in parent:
        if child.tag == "placemark":
            yield child, folders
        elif child.tag in ("folder", "document"):
            # The outermost document is named after the file, which says nothing of its points.
            label = "" if parent.tag == "kml" else _name_of(child)
            yield from _placemarks(child, (*folders, label) if label else folders)


def _pin(point: Element, label: str, folders: tuple[str, ...], name: str) -> Pin:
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
    return Pin(label, folders, latitude, longitude, None if above_ground or not altitude else altitude)

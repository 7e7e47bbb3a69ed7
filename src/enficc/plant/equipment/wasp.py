"""A turbine type from its WAsP file (.wtg), which has a table for each air density and mode."""

import math
import re
from xml.etree.ElementTree import Element

from enficc.base.errors import InputError
from enficc.base.evidence import note
from enficc.base.text import fold, shortened, squash
from enficc.base.words import msg
from enficc.plant.equipment.datasheet import Datasheet, tidy
from enficc.plant.equipment.power_curve import CurveChoice, Point, check_points, chosen_density, ratings_of
from enficc.plant.safe_xml import parse_xml


def read_wtg(data: bytes, name: str, choice: CurveChoice) -> Datasheet:
    root = parse_xml(data, name)
    tables = list(root.iter("performancetable"))
    if root.tag != "windturbinegenerator" or not tables:
        raise InputError("equipment_format", file=name, expected=msg("equipment_kind.turbine"))
    densities = [_required(table, "AirDensity", name) for table in tables]
    density = chosen_density(densities, choice.rated_density_kg_m3, name)
    at_density = [table for table, stated in zip(tables, densities, strict=True) if stated == density]
    mode, table = _chosen_mode(at_density, choice.mode, name)
    points = _points(table, name)
    check_points(points, name)
    strategy = next(table.iter("startstopstrategy"), Element(""))
    stops = {
        "cut_in_m_s": _number(strategy.get("lowspeedcutin"), "LowSpeedCutIn", name),
        "cut_out_m_s": _number(strategy.get("highspeedcutout"), "HighSpeedCutOut", name),
    }
    stated_m = (_number(height.text, "Height", name) for height in root.iterfind("suggestedheights/height"))
    heights_m = list(dict.fromkeys(filter(None, stated_m)))
    values = {
        "name": root.get("description", "").strip() or None,
        "hub_height_m": heights_m[0] if len(heights_m) == 1 else None,
        "rotor_diameter_m": _number(root.get("rotordiameter"), "RotorDiameter", name) or None,
        **ratings_of(points),
        **{key: speed for key, speed in stops.items() if speed},
        "rated_density_kg_m3": density,
        "curve": points,
    }
    findings = [note("equipment_derived.ratings", file=name)]
    if len(tables) > 1:
        findings.append(note("equipment_derived.table", file=name, tables=len(tables), value=density, mode=mode))
    hints = {"hub_height_m": msg("lacking.hub_height_m", choices=heights_m)} if heights_m else {}
    return Datasheet(name, values, findings, design={"hub_height_m": next(iter(heights_m), None)}, hints=hints)


def _chosen_mode(tables: list[Element], wanted: str | None, name: str) -> tuple[str, Element]:
    """Modes go by their comments or, where those do not tell them apart, by their order from 1."""
    labels = [" ".join((table.findtext("comments") or "").split()) for table in tables]
    if not all(labels) or len(set(labels)) < len(labels):
        labels = [str(number) for number in range(1, len(tables) + 1)]
    if wanted is None:
        all_alike = all(_points(table, name) == _points(tables[0], name) for table in tables[1:])
        matches = labels[:1] if all_alike else []
    else:
        words = re.compile(rf"(?<![\w.]){re.escape(fold(wanted))}(?![\w.])")
        matches = [label for label in labels if label == wanted]
        matches = matches or [label for label in labels if squash(label) == squash(wanted)]
        matches = matches or [label for label in labels if words.search(fold(label))]
    if len(matches) != 1:
        raise InputError("curve_choice.mode", file=name, choices=labels)
    return matches[0], tables[labels.index(matches[0])]


def _points(table: Element, name: str) -> list[Point]:
    return [
        Point(
            _required(point, "WindSpeed", name),
            tidy(_required(point, "PowerOutput", name) / 1000),
            _required(point, "ThrustCoEfficient", name),
        )
        for point in table.iter("datapoint")
    ]


def _required(element: Element, key: str, name: str) -> float:
    try:
        value = _number(element.get(key.lower()), key, name)
    except InputError:
        value = None
    if value is not None:
        return value
    if (speed := element.get("windspeed")) and key != "WindSpeed":
        raise InputError("curve_point.unreadable", file=name, speed=shortened(speed), key=key)
    raise InputError("equipment_damaged.attribute", file=name, key=key, value=shortened(element.get(key.lower(), "")))


def _number(text: str | None, key: str, name: str) -> float | None:
    if text is None or not text.strip():
        return None
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError("equipment_damaged.attribute", file=name, key=key, value=shortened(text))
    return value

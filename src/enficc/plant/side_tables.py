"""The files that a plant file may name in place of typed values: equipment, curves and layouts."""

from collections.abc import Callable, Iterator
from typing import Any

from enficc.base.evidence import Finding
from enficc.base.strict import validated
from enficc.plant.equipment.datasheet import completed
from enficc.plant.equipment.solar_sections import ORIGINS, inverter_sheet, is_one_sided, module_sheet
from enficc.plant.equipment.sound_curve import for_xm_spline
from enficc.plant.equipment.turbine_sections import curve_sheet, turbine_sheet
from enficc.plant.inline_table import with_plain_keys
from enficc.plant.layout.positions import in_degrees, read_layout, with_elevations
from enficc.plant.layout.projection import Place, crs_code
from enficc.plant.layout.turbine_pins import LayoutFile
from enficc.plant.schema import Location
from enficc.plant.solar import Inverter, Module
from enficc.plant.wind import TurbineType

Section = dict[str, Any]
Load = Callable[[str], bytes]

LAYOUTS = ("turbines", "neighbours")


def inline_side_tables(content: Section, load: Load, location: Location | None) -> list[Finding]:
    """Replace each file's name in the plant file's content by what it says. Layouts wait for a valid location."""
    findings: list[Finding] = []
    if isinstance(solar := content.get("solar"), dict):
        for number, group in _numbered(solar.get("groups")):
            findings += _inline_group(group, f"solar.groups[{number}]", load)
    if isinstance(wind := content.get("wind"), dict):
        elevation_m = location.elevation_m if location else 0
        for number, kind in _numbered(wind.get("turbine_types")):
            findings += _inline_turbine_type(kind, f"wind.turbine_types[{number}]", elevation_m, load)
        crs = wind.pop("crs", None)
        if location is not None:
            for key in LAYOUTS:
                findings += _inline_layout(wind, key, None if crs is None else crs_code(crs), location, load)
    return findings


def _numbered(items: Any) -> Iterator[tuple[int, Section]]:
    listed = enumerate(items if isinstance(items, list) else [], 1)
    return ((number, item) for number, item in listed if isinstance(item, dict))


def _stated(section: Section, *but: str) -> Section:
    return {key: value for key, value in with_plain_keys(section).items() if value is not None and key not in but}


def _inline_group(group: Section, place: str, load: Load) -> list[Finding]:
    findings = []
    for key, model, sheet_of in (("module", Module, module_sheet), ("inverter", Inverter, inverter_sheet)):
        given = group.get(key)
        section = _stated(given) if isinstance(given, dict) else {"file": given} if isinstance(given, str) else {}
        if any(origin in section for origin in ORIGINS):
            group[key], found = completed(sheet_of(section, load), model, _stated(section, *ORIGINS), f"{place}.{key}")
            findings += found
            if is_one_sided(section):
                del group[key]["bifaciality"]
    return findings


def _inline_turbine_type(kind: Section, place: str, elevation_m: float, load: Load) -> list[Finding]:
    section, findings = _stated(kind), []
    resolved, source = _stated(section, "file", "mode"), None
    if isinstance(section.get("curve"), str):
        sheet, as_typed = curve_sheet(section, load)
        resolved = sheet.with_keys(_stated(resolved, "curve"))
        findings, source = list(sheet.findings), None if as_typed else sheet.source
    elif "file" not in section:
        return []
    if "file" in section:
        sheet = turbine_sheet(section, load)
        source = source if "curve" in section else sheet.source
        resolved, found = completed(sheet, TurbineType, resolved, place)
        findings += found
    if source is not None:
        resolved, found = for_xm_spline(resolved, source, elevation_m)
        findings += found
    kind.clear()
    kind.update(resolved)
    return findings


def _inline_layout(wind: Section, key: str, crs: str | None, location: Location, load: Load) -> list[Finding]:
    given, source = wind.get(key), f"wind.{key}"
    findings: list[Finding] = []
    if isinstance(given, str) or (isinstance(given, dict) and "file" in with_plain_keys(given)):
        wanted = validated(LayoutFile, given if isinstance(given, dict) else {"file": given})
        source = wanted.file
        rows, findings, other_points = read_layout(wanted, key, load)
        if key == "turbines":
            _unwire(wind, other_points)
    elif isinstance(given, list) and all(isinstance(row, dict) for row in given):
        rows = [_stated(row) for row in given]
    else:
        return []
    plant = Place(location.latitude_deg, location.longitude_deg)
    rows, converted = in_degrees(rows, source, crs, plant, typed=isinstance(given, list))
    wind[key], assumed = with_elevations(rows, source, location.elevation_m)
    return [*findings, *converted, *assumed]


def _unwire(wind: Section, other_points: set[str]) -> None:
    """Release 1.1's ``init`` put every row of a layout in a circuit, turbine or not."""
    emptied = []
    for _, circuit in _numbered(wind.get("circuits")):
        if isinstance(wired := circuit.get("turbines"), list) and wired:
            circuit["turbines"] = [name for name in wired if str(name) not in other_points]
            if not circuit["turbines"]:
                emptied.append(circuit)
    for circuit in emptied:
        wind["circuits"].remove(circuit)

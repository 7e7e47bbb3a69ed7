"""A turbine type that names a file, for all its keys or for its curve alone."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.base.files import base_name
from enficc.base.strict import validated
from enficc.plant.equipment.curve_table import CurveTable, read_curve_table
from enficc.plant.equipment.datasheet import Datasheet
from enficc.plant.equipment.power_curve import (
    STANDARD_DENSITY_KG_M3,
    CurveChoice,
    check_points,
    chosen_density,
    ratings_of,
)
from enficc.plant.equipment.wasp import read_wtg
from enficc.plant.inline_table import TableRow, table_row
from enficc.plant.safe_xml import is_xml


def turbine_sheet(section: Mapping[str, Any], load: Callable[[str], bytes]) -> Datasheet:
    name = section["file"]
    if not isinstance(name, str):
        raise InputError("equipment_origin.turbine")
    data, choice = load(name), _choice(section)
    sheet = read_wtg(data, name, choice) if _is_wasp(data, name) else _from_table(data, name, choice)
    values = sheet.values | {
        "name": sheet.values.get("name") or base_name(name).rsplit(".", 1)[0],
        "curve": [point._asdict() for point in sheet.values["curve"]],
    }
    return replace(sheet, values=values)


def curve_sheet(section: Mapping[str, Any], load: Callable[[str], bytes]) -> tuple[Datasheet, bool]:
    """Only the points and their density; and whether they come from a plain table, which is taken as typed."""
    name = section["curve"]
    data, choice = load(name), _choice(section)
    findings: list[Finding] = []
    rows: list[TableRow] = []
    if _is_wasp(data, name):
        values = read_wtg(data, name, choice).values
        points, density = values["curve"], values["rated_density_kg_m3"]
    else:
        table = _table(data, name, choice)
        points, density, rows = table.points, table.column_density_kg_m3, table.rows
        used, title = choice.rated_density_kg_m3 or STANDARD_DENSITY_KG_M3, table.title_density_kg_m3
        if density is None and title is not None and abs(title - used) > 0.005:
            findings.append(warning("curve_density_differs", file=name, value=title, used=used))
    curve = [point._asdict() for point in points]
    for number, row in enumerate(rows):
        curve[number] = table_row(curve[number], row.file, row.line)
    values = {"rated_density_kg_m3": density, "curve": curve}
    return Datasheet(name, values, findings), density is None


def _choice(section: Mapping[str, Any]) -> CurveChoice:
    return validated(CurveChoice, {key: section.get(key) for key in CurveChoice.model_fields})


def _is_wasp(data: bytes, name: str) -> bool:
    return is_xml(data) or name.lower().endswith(".wtg")


def _table(data: bytes, name: str, choice: CurveChoice) -> CurveTable:
    if choice.mode is not None:
        raise InputError("curve_choice.no_modes", file=name)
    return read_curve_table(data, name, choice.rated_density_kg_m3)


def _from_table(data: bytes, name: str, choice: CurveChoice) -> Datasheet:
    table = _table(data, name, choice)
    check_points(table.points, name, [row.line for row in table.rows])
    density = table.column_density_kg_m3
    if density is None and table.title_density_kg_m3 is not None:
        density = chosen_density([table.title_density_kg_m3], choice.rated_density_kg_m3, name)
    values = ratings_of(table.points) | {"rated_density_kg_m3": density, "curve": table.points}
    return Datasheet(name, values, [note("equipment_derived.table_ratings", file=name)])

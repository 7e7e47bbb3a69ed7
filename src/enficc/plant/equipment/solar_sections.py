"""A ``module`` or an ``inverter`` that names a file, or an entry of the CEC's libraries."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from enficc.base.errors import InputError
from enficc.base.strict import validated
from enficc.plant.equipment import cec
from enficc.plant.equipment.datasheet import Datasheet
from enficc.plant.equipment.inverter_points import InverterRating
from enficc.plant.equipment.ond import read_ond
from enficc.plant.equipment.pan import read_pan

ORIGINS = ("file", "cec")

_ROWS = ("row_height_m", "row_width_m")


def module_sheet(section: Mapping[str, Any], load: Callable[[str], bytes]) -> Datasheet:
    origin, name = _origin(section, "module")
    sheet = read_pan(load(name), name) if origin == "file" else cec.cec_module(load(cec.MODULES), name)
    if is_one_sided(section):
        return replace(sheet, also_needs=())
    bifacial = sheet.also_needs or sheet.values.get("bifaciality") or section.get("bifaciality")
    return replace(sheet, also_needs=(*sheet.also_needs, *_ROWS)) if bifacial else sheet


def is_one_sided(section: Mapping[str, Any]) -> bool:
    """``bifaciality: 0`` leaves a bifacial module's back out, and then its rows need no size."""
    stated = str(section.get("bifaciality")).replace(",", ".")
    return stated in ("0", "0.0", "0.00") and all(section.get(key) is None for key in _ROWS)


def inverter_sheet(section: Mapping[str, Any], load: Callable[[str], bytes]) -> Datasheet:
    origin, name = _origin(section, "inverter")
    rating = validated(InverterRating, {key: section.get(key) for key in InverterRating.model_fields})
    if origin == "file":
        return read_ond(load(name), name, rating)
    return cec.cec_inverter(load(cec.INVERTERS), name, rating)


def _origin(section: Mapping[str, Any], place: str) -> tuple[str, str]:
    given = [(origin, section[origin]) for origin in ORIGINS if origin in section]
    if len(given) != 1 or not isinstance(given[0][1], str):
        raise InputError("equipment_origin", place=place)
    return given[0]

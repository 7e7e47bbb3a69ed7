"""The ``solar`` section that ``init`` proposes."""

import math
import os
import re
from typing import Any

from enficc.base.errors import InputError
from enficc.base.evidence import warning
from enficc.base.strict import Settings, Strict, validated
from enficc.base.text import shortened, squash
from enficc.base.words import Message, msg
from enficc.plant.equipment.datasheet import Datasheet
from enficc.plant.equipment.solar_sections import ORIGINS, inverter_sheet, is_one_sided, module_sheet
from enficc.plant.schema import Location
from enficc.plant.solar import HOT_CELL_C, Inverter, Module, Subarray
from enficc.scaffold import string_sizing
from enficc.scaffold.brief import Brief, ask_for_the_rest
from enficc.scaffold.starter import example_section

Section = dict[str, Any]

# As people say them, without spaces or accents. A tracker is of one axis unless they say two.
_MOUNTINGS = {
    "fixed": r"fixed(tilt)?|(estructura)?fij[ao]s?",
    "one_axis": r"trackers?|seguidor(es)?|seguimiento|(seguidor(es)?(de|a)?)?(un(solo)?|1)eje|(one|single)axis",
    "two_axis": r"(seguidor(es)?(de|a)?)?(dos|2)ejes|(two|dual)axis",
}
_USUAL_DC_AC = 1.25
_USUAL_BETA_PER_C = -0.003
# Flatter planes do not shed rain and dust.
_LEAST_TILT_DEG = 10
_USUAL_ROTATION_DEG = 55
_USUAL_MODULE_M, _GROUND_CLEARANCE_M = 2.3, 0.5


def design_solar(brief: Brief, at: Location, cen_mw: float) -> Section:
    module_section, sheet = _equipment(brief, "module", Module)
    inverter_section, inverter_data = _equipment(brief, "inverter", Inverter)
    mounting = _mounting(brief, at)
    steepest_rad = validated(Subarray, {"modules_per_string": 1, "strings": 1, **mounting}).steepest_tilt_rad
    sheet = _complete_module(brief, module_section, sheet, steepest_rad)
    ask_for_the_rest(brief, inverter_section, inverter_data, Inverter)
    if "ac_power_w" in inverter_section or "dc_voltage_v" in inverter_section:
        inverter_data = _read(brief, "inverter", inverter_section)
    module, inverter = _typed(Module, sheet, module_section), _typed(Inverter, inverter_data, inverter_section)
    strings = _strings(brief, module, inverter, string_sizing.string_limits(module, inverter, inverter_data.design, at))
    count = math.ceil(cen_mw * 1e6 / inverter.ac_power_w - 1e-9)
    group = {
        "count": brief.value_or("count", count, msg("init_chose.count", value=count * inverter.ac_power_w / 1e6)),
        "inverter": inverter_section,
        "module": module_section,
        "subarrays": [strings | mounting],
    }
    usual = msg("init_chose.usual")
    return {
        "albedo": brief.value_or("albedo", 0.2, usual),
        "dc_losses_pct": brief.value_or("dc_losses_pct", 6, msg("init_chose.dc_losses")),
        "degradation_pct_per_year": brief.value_or("degradation_pct_per_year", 0.45, usual),
        "years_in_service": brief.value("years_in_service") or 0,
        **brief.values(["ground_cover_ratio"]),
        "groups": [group],
    }


def _equipment(brief: Brief, key: str, model: type[Strict]) -> tuple[Section, Datasheet]:
    beside = brief.values(name for name in model.model_fields if name != "name")

    def read(text: str) -> tuple[Section, Datasheet]:
        is_file = text.strip("'\"").lower().endswith((".pan", ".ond")) or os.path.exists(text)
        section = ({"file": brief.path_to(text)} if is_file else {"cec": text}) | beside
        sheet = _read(brief, key, section)
        return section if is_file else section | {"cec": sheet.values["name"]}, sheet

    found = brief.answer(key, read, msg("init_ask.module") if key == "module" else msg("init_ask.inverter"))
    if found is not None:
        return found
    brief.made_up = True
    section = brief.choose(key, example_section("solar")["groups"][0][key] | beside, msg("init_chose.made_up"))
    return section, _read(brief, key, section)


def _read(brief: Brief, key: str, section: Section) -> Datasheet:
    if not any(origin in section for origin in ORIGINS):
        is_bifacial = key == "module" and section.get("bifaciality")
        return Datasheet(section["name"], {}, also_needs=("row_height_m", "row_width_m") if is_bifacial else ())
    return (module_sheet if key == "module" else inverter_sheet)(section, brief.load)


def _typed(model: type[Settings], sheet: Datasheet, section: Section) -> Settings:
    values = sheet.with_keys({key: value for key, value in section.items() if key not in ORIGINS})
    try:
        return validated(model, values | ({"bifaciality": None} if is_one_sided(section) else {}))
    except InputError as error:
        raise error.at(sheet.source) from error


def _complete_module(brief: Brief, section: Section, sheet: Datasheet, steepest_rad: float) -> Datasheet:
    def settle(key: str, ours: float, why: Message) -> None:
        if key in sheet.lacking(Module, section):
            section[key] = brief.value_or(key, ours, why, msg("init_ask.key", key=sheet.described([key])[0]))

    settle("noct_c", 45, msg("init_chose.noct"))
    if v_oc_v := sheet.with_keys(section).get("v_oc_v"):
        settle("beta_oc_v_per_c", round(_USUAL_BETA_PER_C * v_oc_v, 4), msg("init_chose.beta"))
    settle("bifaciality", 0, msg("init_chose.one_sided"))
    sheet = _read(brief, "module", section)
    settle("row_width_m", sheet.design.get("length_m") or _USUAL_MODULE_M, msg("init_chose.row_width"))
    drop_m = section.get("row_width_m", 0) / 2 * math.sin(steepest_rad)
    settle("row_height_m", round(max(1.5, drop_m + _GROUND_CLEARANCE_M), 1), msg("init_chose.row_height"))
    ask_for_the_rest(brief, section, sheet, Module)
    section["soiling_pct"] = brief.value_or("soiling_pct", 2, msg("init_chose.usual"))
    return sheet


def _mounting(brief: Brief, at: Location) -> Section:
    def known(text: str) -> str:
        for kind, spellings in _MOUNTINGS.items():
            if re.fullmatch(spellings, squash(text)):
                return kind
        raise InputError("init_value.mounting", value=shortened(text))

    kind = brief.answer("mounting", known, msg("init_ask.mounting"))
    section: Section = {"mounting": kind or brief.choose("mounting", "fixed", msg("init_chose.mounting"))}
    why = {
        "tilt_deg": msg("init_chose.tilt"),
        "azimuth_deg": msg("init_chose.azimuth"),
        "max_rotation_deg": msg("init_chose.usual"),
    }
    for key, usual_deg in usual_angles(section["mounting"], at.latitude_deg).items():
        section[key] = brief.value_or(key, usual_deg, why[key])
    if kind == "one_axis":
        return section | brief.values(["tilt_deg", "azimuth_deg"])
    return section


def usual_angles(mounting: str, latitude_deg: float) -> dict[str, int]:
    """The angles that a mounting needs, by their keys, each with its usual value in degrees."""
    if mounting == "one_axis":
        return {"max_rotation_deg": _USUAL_ROTATION_DEG}
    if mounting == "two_axis":
        return {}
    return {
        "tilt_deg": max(_LEAST_TILT_DEG, round(abs(latitude_deg))),
        "azimuth_deg": 180 if latitude_deg >= 0 else 0,
    }


def _strings(brief: Brief, module: Module, inverter: Inverter, limits: string_sizing.StringLimits) -> Section:
    sized = "strings" in brief.given
    dc_ac = brief.value("dc_ac", None if sized else msg("init_ask.dc_ac", value=_USUAL_DC_AC)) or _USUAL_DC_AC
    length = brief.value("modules_per_string")
    if length is None:
        why = msg(
            "init_chose.string",
            fewest=limits.fewest,
            most=limits.most,
            threshold=limits.highest_v,
            cold=limits.coldest_c,
            hot=HOT_CELL_C,
        )
        length = brief.choose("modules_per_string", string_sizing.string_length(module, inverter, limits, dc_ac), why)
    elif length < limits.fewest:
        brief.findings.append(warning("strings_below_mppt", modules=length, fewest=limits.fewest, hot=HOT_CELL_C))
    strings = string_sizing.strings_for(module, inverter, length, dc_ac)
    reached = string_sizing.ratio_of(module, inverter, length, strings)
    why = msg("init_chose.strings", value=reached, wanted=dc_ac)
    return {"modules_per_string": length, "strings": brief.value_or("strings", strings, why)}

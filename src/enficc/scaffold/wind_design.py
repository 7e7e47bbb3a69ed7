"""The ``wind`` section that ``init`` proposes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean
from typing import Any, TypeVar

from enficc.base import limits
from enficc.base.errors import InputError
from enficc.base.words import msg
from enficc.plant.equipment.datasheet import Datasheet
from enficc.plant.equipment.turbine_sections import turbine_sheet
from enficc.plant.inline_table import Rows
from enficc.plant.layout.positions import in_degrees, read_layout
from enficc.plant.layout.projection import Place, crs_code
from enficc.plant.layout.turbine_pins import LayoutFile
from enficc.plant.schema import Location
from enficc.plant.wind import TurbineType
from enficc.scaffold import circuits
from enficc.scaffold.brief import Brief, ask_for_the_rest
from enficc.scaffold.starter import example_section

Section = dict[str, Any]
Found = TypeVar("Found")

_METRES_PER_DEGREE = 111_195
# In rotor diameters, across the trade wind and along it.
_ACROSS, _ALONG, _PER_ROW = 3, 8, 10


@dataclass(frozen=True)
class Layout:
    keys: Section
    """How the plant file names it."""
    rows: Rows

    @property
    def places(self) -> list[Place]:
        return [Place(float(row["latitude_deg"]), float(row["longitude_deg"])) for row in self.rows]

    @property
    def centre(self) -> Place:
        return Place(*(round(fmean(angles), 5) for angles in zip(*self.places, strict=True)))

    @property
    def mean_elevation_m(self) -> float | None:
        stated = [row["elevation_m"] for row in self.rows if row.get("elevation_m") is not None]
        return round(fmean(stated)) if stated else None


def _settled(brief: Brief, keys: Section, curable: dict[str, str], read: Callable[[], Found]) -> Found:
    """Where the file can be read in several ways, a user at a terminal says which, into ``keys``."""
    while True:
        try:
            return read()
        except InputError as error:
            key = curable.get(error.said.key)
            if key is None or key in brief.given:
                raise
            question = msg("init_ask.again", problem=error.said, question=msg("init_ask.needed", key=key))
            keys[key] = brief.answer(key, str, question) if key == "crs" else brief.value(key, question)
            if keys[key] is None:
                raise


def given_layout(brief: Brief, near: Place | None) -> Layout | None:
    name = brief.answer("layout", brief.path_to, msg("init_ask.layout"))
    if name is None:
        return None
    file: Section = {"file": name} | brief.values(["folder", "names"])
    unclear = {"layout_unclear": "names", "layout_unclear.repeated": "folder"}
    rows = _settled(brief, file, unclear, lambda: read_layout(LayoutFile(**file), "turbines", brief.load)[0])
    keys: Section = {"crs": brief.answer("crs", str)}

    def converted() -> Rows:
        keys["crs"] = keys["crs"] and crs_code(keys["crs"])
        return in_degrees(rows, name, keys["crs"], near)[0]

    undecided = ("crs_needed", "crs_needed.none_likely", "crs_unknown", "crs_misplaces", "crs_misplaces.none_likely")
    rows = _settled(brief, keys, dict.fromkeys(undecided, "crs"), converted)
    if not 0 < len(rows) <= limits.TURBINES:
        raise InputError("side_table.too_long", file=name, count=len(rows), threshold=limits.TURBINES, key="turbines")
    return Layout((keys if keys["crs"] else {}) | {"turbines": file if len(file) > 1 else name}, rows)


def given_turbine(brief: Brief) -> tuple[Section, Section]:
    """The type as the plant file will have it, and with its file's values filled in."""
    beside = brief.values(key for key in TurbineType.model_fields if key not in ("name", "curve"))
    name = brief.answer("turbine", brief.path_to, msg("init_ask.turbine"))
    if name is None:
        brief.made_up = True
        section = example_section("wind")["turbine_types"][0] | beside
        return brief.choose("turbine_types", section, msg("init_chose.made_up")), section
    section = {"file": name} | brief.values(["mode"]) | beside
    choices = {"curve_choice.mode": "mode", "curve_choice.density": "rated_density_kg_m3"}
    sheet = _settled(brief, section, choices, lambda: turbine_sheet(section, brief.load))
    _settle_hub_height(brief, section, sheet)
    ask_for_the_rest(brief, section, sheet, TurbineType)
    return section, sheet.with_keys(section)


def _settle_hub_height(brief: Brief, section: Section, sheet: Datasheet) -> None:
    """A file only suggests heights, and towers are bought for the site."""
    if "hub_height_m" not in section and (suggested_m := sheet.design.get("hub_height_m")):
        question = msg("init_ask.hub_height", value=suggested_m)
        section["hub_height_m"] = brief.value_or("hub_height_m", suggested_m, msg("init_chose.hub_height"), question)


def design_wind(
    brief: Brief, at: Location, cen_mw: float, kind: tuple[Section, Section], layout: Layout | None
) -> Section:
    section, values = kind
    layout = layout or _proposed_layout(brief, at, cen_mw, values)
    labels = sorted({row["type"] for row in layout.rows if row.get("type")})
    if len(labels) > 1:
        raise InputError("init_types", names=labels[:10])
    voltage_kv = brief.value_or("collector_voltage_kv", 34.5, msg("init_chose.usual"))
    capacity_kw = circuits.circuit_capacity_kw(voltage_kv)
    most = max(1, int(capacity_kw / values["rated_power_kw"]))
    stated_ohm_km = brief.value("resistance_ohm_km")
    ohm_km = circuits.RESISTANCE_OHM_KM if stated_ohm_km is None else stated_ohm_km
    proposed = [
        {"resistance_ohm_km": ohm_km, "turbines": [layout.rows[index]["id"] for index in circuit]}
        for circuit in circuits.propose_circuits(layout.places, Place(at.latitude_deg, at.longitude_deg), most)
    ]
    return {
        "offshore": False,
        "collector_voltage_kv": voltage_kv,
        **brief.values(["roughness_length_m"]),
        "turbine_types": [section | ({"name": labels[0]} if labels else {})],
        **layout.keys,
        "circuits": brief.choose("circuits", proposed, msg("init_chose.circuits", value=capacity_kw / 1000)),
    }


def _proposed_layout(brief: Brief, at: Location, cen_mw: float, kind: Section) -> Layout:
    count = min(math.ceil(cen_mw * 1000 / kind["rated_power_kw"] - 1e-9), limits.TURBINES)
    north_deg = kind["rotor_diameter_m"] / _METRES_PER_DEGREE
    east_deg = north_deg / math.cos(math.radians(at.latitude_deg))
    rows = [
        {
            "id": f"T{number + 1}",
            "latitude_deg": round(at.latitude_deg + _ACROSS * north_deg * (number % _PER_ROW + 1), 5),
            "longitude_deg": round(at.longitude_deg + _ALONG * east_deg * (number // _PER_ROW), 5),
            "elevation_m": at.elevation_m,
        }
        for number in range(count)
    ]
    brief.made_up = True
    return Layout({"turbines": brief.choose("turbines", rows, msg("init_chose.layout"))}, rows)

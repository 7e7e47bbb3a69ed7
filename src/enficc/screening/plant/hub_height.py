"""Is each hub at a height that such a rotor has, and does the layout agree with the turbine types?"""

from collections import defaultdict
from typing import Any

from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.wind import TurbineType, WindFarm
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_turbine_type, with_wind

_FOOT_M = 0.3048
# Our bounds on the towers that are built.
_HIGHEST_HUB_M, _MOST_OVER_DIAMETER_M, _LEAST_TIP_CLEARANCE_M = 200, 75, 8


def check_hub_height(plant: Plant, kind: TurbineType) -> list[Finding]:
    rotor_m, hub_m = kind.rotor_diameter_m, kind.hub_height_m
    low_m, high_m = rotor_m / 2 + _LEAST_TIP_CLEARANCE_M, min(_HIGHEST_HUB_M, rotor_m + _MOST_OVER_DIAMETER_M)
    if low_m <= hub_m <= high_m:
        return []
    in_feet = low_m <= hub_m * _FOOT_M <= high_m
    likely_m = round(hub_m * _FOOT_M if in_feet else min(max(rotor_m, low_m), max(high_m, low_m)), 1)
    mended = with_turbine_type(plant, kind.name, lambda own: own.model_copy(update={"hub_height_m": likely_m}))
    remedy = Remedy(msg("remedy.set_to", setting="hub_height_m", value=likely_m), mended)
    facts: dict[str, Any] = {"name": kind.name, "value": hub_m, "rotor_m": rotor_m, "low_m": low_m, "high_m": high_m}
    if in_feet:
        return [doubt("hub_unusual.feet", remedy=remedy, metres=likely_m, **facts)]
    return [doubt("hub_unusual", remedy=remedy, **facts)]


def check_stated_values(plant: Plant, farm: WindFarm) -> list[Finding]:
    """One doubt for each key on which the layout contradicts a type."""
    against: dict[str, list[tuple[str, float, TurbineType]]] = defaultdict(list)
    for turbine in (*farm.turbines, *farm.neighbours):
        for key, value in turbine.stated.model_dump(exclude_none=True).items() if turbine.stated else ():
            against[key].append((turbine.id, value, farm.type_of(turbine)))
    findings: list[Finding] = []
    for key, turbines in against.items():
        first, value, kind = turbines[0]
        remedy = _on_the_layouts_hubs(plant, farm) if key == "hub_height_m" else None
        facts = {"turbine": first, "setting": key, "value": value, "name": kind.name, "used": getattr(kind, key)}
        findings.append(doubt("layout_against_type", remedy=remedy, count=len(turbines), **facts))
    return findings


def _on_the_layouts_hubs(plant: Plant, farm: WindFarm) -> Remedy | None:
    """None where the blades would hit the ground, so that the column holds something else."""
    kinds: dict[str, TurbineType] = {}
    layouts = {"turbines": list(farm.turbines), "neighbours": list(farm.neighbours)}
    for turbines in layouts.values():
        for number, turbine in enumerate(turbines):
            kind = farm.type_of(turbine)
            hub_m = (turbine.stated and turbine.stated.hub_height_m) or kind.hub_height_m
            if not kind.rotor_diameter_m / 2 < hub_m <= _HIGHEST_HUB_M and hub_m != kind.hub_height_m:
                return None
            name = f"{kind.name} {hub_m:g}"
            kinds[name] = kind.model_copy(update={"name": name, "hub_height_m": hub_m})
            turbines[number] = turbine.model_copy(update={"type": name})
    return Remedy(msg("remedy.layouts_hubs"), with_wind(plant, turbine_types=list(kinds.values()), **layouts))

"""Is every point of the layout a turbine?"""

from collections import Counter
from itertools import accumulate
from typing import Any

from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.plant.layout.point_names import family_of, is_something_else
from enficc.plant.schema import Plant
from enficc.plant.wind import Turbine, WindFarm
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_wind

# CEN is net, and is rounded.
_SHARE_OF_CEN = 0.98
_MOST_ODD_SHARE = 1 / 3


def check_count(plant: Plant, farm: WindFarm) -> list[Finding]:
    return _check_names(plant, farm) or _check_power(plant, farm)


def _check_names(plant: Plant, farm: WindFarm) -> list[Finding]:
    """A name that is merely unlike the others counts only where CEN is reached without it."""
    odd = [turbine for turbine in farm.turbines if is_something_else(turbine.id)]
    if not 0 < len(odd) < len(farm.turbines):
        usual = Counter(family_of(turbine.id) for turbine in farm.turbines).most_common(1)[0][0]
        odd = [turbine for turbine in farm.turbines if family_of(turbine.id) != usual]
        rest_mw = sum(_powers_mw(farm, farm.turbines)) - sum(_powers_mw(farm, odd))
        if not odd or len(odd) > _MOST_ODD_SHARE * len(farm.turbines) or rest_mw < _SHARE_OF_CEN * plant.cen_mw:
            return []
    names = [turbine.id for turbine in odd]
    remedy = Remedy(msg("remedy.without_points", count=len(odd)), _without(plant, farm, set(names)))
    return [doubt("point_not_a_turbine", remedy=remedy, names=names[:10], count=len(odd))]


def _check_power(plant: Plant, farm: WindFarm) -> list[Finding]:
    """The connection limit clips the windy hours alone, so surplus turbines raise the firm energy."""
    totals_mw = list(accumulate(_powers_mw(farm, farm.turbines)))
    if round(totals_mw[-1] / plant.cen_mw, 6) <= plant.screening.most_power_over_cen:
        return []
    needed = 1 + sum(total_mw < _SHARE_OF_CEN * plant.cen_mw for total_mw in totals_mw)
    surplus = {turbine.id for turbine in farm.turbines[needed:]}
    remedy = Remedy(msg("remedy.first_turbines", count=needed), _without(plant, farm, surplus)) if surplus else None
    facts: dict[str, Any] = {"count": len(farm.turbines), "value": totals_mw[-1], "cen_mw": plant.cen_mw}
    return [doubt("far_from_cen.turbines", remedy=remedy, **facts)]


def _powers_mw(farm: WindFarm, turbines: list[Turbine]) -> list[float]:
    return [farm.type_of(turbine).rated_power_kw / 1000 for turbine in turbines]


def _without(plant: Plant, farm: WindFarm, ids: set[str]) -> Plant:
    circuits = [
        circuit.model_copy(update={"turbines": wired})
        for circuit in farm.circuits
        if (wired := [one for one in circuit.turbines if one not in ids])
    ]
    return with_wind(plant, turbines=[one for one in farm.turbines if one.id not in ids], circuits=circuits)

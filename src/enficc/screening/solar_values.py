"""Are the ground's albedo and the cells' NOCT ones that a plant could have? Either can only flatter it."""

from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.solar import Module, SolarFarm
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.mended_plant import with_module, with_solar

_USUAL_ALBEDO, _USUAL_NOCT_C = 0.2, 45


def check_albedo(plant: Plant, farm: SolarFarm) -> list[Finding]:
    if farm.albedo <= plant.screening.most_albedo:
        return []
    remedy = Remedy(
        msg("remedy.set_to", setting="albedo", value=_USUAL_ALBEDO), with_solar(plant, albedo=_USUAL_ALBEDO)
    )
    slight_pct = plant.screening.slight_price_pct
    return [doubt("albedo_unusual", remedy=remedy, slight_under_pct=slight_pct, value=farm.albedo)]


def check_noct(plant: Plant, module: Module) -> list[Finding]:
    if module.noct_c >= plant.screening.least_noct_c:
        return []
    mended = with_module(plant, module, noct_c=_USUAL_NOCT_C)
    remedy = Remedy(msg("remedy.set_to", setting="noct_c", value=_USUAL_NOCT_C), mended)
    return [doubt("noct_unusual", remedy=remedy, name=module.name, value=module.noct_c)]

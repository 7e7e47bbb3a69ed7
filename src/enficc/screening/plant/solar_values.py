"""Are the albedo, the losses and the cells' response to heat ones that a plant could have? These only flatter it."""

from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.solar import Module, SolarFarm
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.datasheets import CRYSTALLINE
from enficc.screening.plant.mended_plant import with_module, with_solar

_USUAL_ALBEDO, _USUAL_NOCT_C = 0.2, 45
_USUAL_GAMMA_PCT_PER_C, _USUAL_DC_LOSSES_PCT = -0.34, 6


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


def check_gamma(plant: Plant, module: Module) -> list[Finding]:
    if module.technology not in CRYSTALLINE or module.gamma_pmp_pct_per_c <= plant.screening.mildest_gamma_pct_per_c:
        return []
    mended = with_module(plant, module, gamma_pmp_pct_per_c=_USUAL_GAMMA_PCT_PER_C)
    remedy = Remedy(msg("remedy.set_to", setting="gamma_pmp_pct_per_c", value=_USUAL_GAMMA_PCT_PER_C), mended)
    return [doubt("gamma_unusual", remedy=remedy, name=module.name, value=module.gamma_pmp_pct_per_c)]


def check_array_losses(plant: Plant, farm: SolarFarm) -> list[Finding]:
    loss_pct = farm.dc_losses_pct + max(group.module.soiling_pct for group in farm.groups)
    if loss_pct >= plant.screening.least_array_loss_pct:
        return []
    mended = with_solar(plant, dc_losses_pct=_USUAL_DC_LOSSES_PCT)
    remedy = Remedy(msg("remedy.set_to", setting="dc_losses_pct", value=_USUAL_DC_LOSSES_PCT), mended)
    return [doubt("losses_left_out", remedy=remedy, value=loss_pct)]

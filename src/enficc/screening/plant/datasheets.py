"""Do a module's and an inverter's values hang together? What cannot be fitted stops the run."""

from enficc.base.evidence import Finding, note
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.solar import Inverter, Module
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_module
from enficc.solar.diode_fit import fit_diode
from enficc.solar.inverter import fit_inverter

_HIGHEST_ALPHA_PER_C = 0.0015
_MILDEST_BETA_PCT_PER_C = -0.2
CRYSTALLINE, _LOWEST_CELL_V, _HIGHEST_CELL_V = ("monosi", "multisi", "polysi"), 0.5, 0.85


def _alpha_looks_like_percent(module: Module) -> bool:
    return module.alpha_sc_a_per_c > _HIGHEST_ALPHA_PER_C * module.i_sc_a


def likely_beta_v_per_c(module: Module) -> float:
    """Beside an alpha in %/°C, beta is in %/°C too, unless no module loses so little."""
    in_percent = _alpha_looks_like_percent(module) and module.beta_oc_v_per_c <= _MILDEST_BETA_PCT_PER_C
    return module.beta_oc_v_per_c * (module.v_oc_v / 100 if in_percent else 1)


def check_module(plant: Plant, module: Module) -> list[Finding]:
    fit_diode(module)
    found: list[Finding] = []
    if _alpha_looks_like_percent(module):
        alpha, remedy = module.alpha_sc_a_per_c, _read_as_percent(plant, module)
        share = alpha / module.i_sc_a
        found.append(doubt("alpha_looks_like_percent", remedy=remedy, name=module.name, value=alpha, share=share))
    if module.rated_power_w and abs(module.v_mp_v * module.i_mp_a / module.rated_power_w - 1) > 0.03:
        remedy = _scaled_to(plant, module, module.rated_power_w)
        found.append(doubt("module_power_mismatch", remedy=remedy, name=module.name))
    cell_v = module.v_oc_v / module.cells_in_series
    if module.technology in CRYSTALLINE and not _LOWEST_CELL_V <= cell_v <= _HIGHEST_CELL_V:
        found.append(note("cell_count_unusual", name=module.name, cells=module.cells_in_series, value=cell_v))
    return found


def _read_as_percent(plant: Plant, module: Module) -> Remedy:
    alpha, beta = module.alpha_sc_a_per_c * module.i_sc_a / 100, likely_beta_v_per_c(module)
    mended = with_module(plant, module, alpha_sc_a_per_c=alpha, beta_oc_v_per_c=beta)
    return Remedy(msg("remedy.coefficients", alpha=alpha, beta=beta), mended)


def _scaled_to(plant: Plant, module: Module, power_w: float) -> Remedy:
    scale = power_w / (module.v_mp_v * module.i_mp_a)
    currents = {key: scale * getattr(module, key) for key in ("i_mp_a", "i_sc_a", "alpha_sc_a_per_c")}
    return Remedy(msg("remedy.module_power", value=power_w), with_module(plant, module, **currents))


def check_inverter(inverter: Inverter) -> list[Finding]:
    fit_inverter(inverter)
    return [] if inverter.curve_dc_w else [note("generic_inverter_curve", name=inverter.name)]

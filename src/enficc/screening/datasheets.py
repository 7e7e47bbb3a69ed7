"""Do a module's and an inverter's values hang together? What cannot be fitted stops the run."""

from enficc.base.evidence import Finding, note, warning
from enficc.plant.solar import Inverter, Module
from enficc.solar.diode import fit_diode
from enficc.solar.inverter import fit_inverter

_HIGHEST_ALPHA_PER_C = 0.0015


def check_module(module: Module) -> list[Finding]:
    fit_diode(module)
    found = []
    if (share := module.alpha_sc_a_per_c / module.i_sc_a) > _HIGHEST_ALPHA_PER_C:
        found.append(warning("alpha_looks_like_percent", name=module.name, value=module.alpha_sc_a_per_c, share=share))
    if module.rated_power_w and abs(module.v_mp_v * module.i_mp_a / module.rated_power_w - 1) > 0.03:
        found.append(warning("module_power_mismatch", name=module.name))
    return found


def check_inverter(inverter: Inverter) -> list[Finding]:
    fit_inverter(inverter)
    return [] if inverter.curve_dc_w else [note("generic_inverter_curve", name=inverter.name)]

"""How many modules go in a string, and how many strings on an inverter."""

import math
from dataclasses import dataclass

from enficc.base.errors import InputError
from enficc.physics.atmosphere import LAPSE_K_PER_M
from enficc.plant.schema import Location
from enficc.plant.solar import HOT_CELL_C, Inverter, Module

_STC_C = 25
_TROPIC_DEG = 23.5
_COLDEST_AT_SEA_LEVEL_C = {"tropics": 10, "elsewhere": -10}
_USUAL_SYSTEM_V = 1500
_CLOSE_ENOUGH = 0.02


@dataclass(frozen=True)
class StringLimits:
    fewest: int
    most: int
    coldest_c: float
    highest_v: float


def string_limits(module: Module, inverter: Inverter, design: dict[str, float | None], at: Location) -> StringLimits:
    """Open circuit on the coldest dawn stays under every limit; at work, the string stays in the MPPT window.

    Vmp is taken to move by as many volts a degree as Voc.
    """
    zone = "tropics" if abs(at.latitude_deg) <= _TROPIC_DEG else "elsewhere"
    coldest_c = _COLDEST_AT_SEA_LEVEL_C[zone] - LAPSE_K_PER_M * at.elevation_m
    cold_v, hot_v = (module.beta_oc_v_per_c * (temp_c - _STC_C) for temp_c in (coldest_c, HOT_CELL_C))
    inverter_v = inverter.max_dc_voltage_v or design.get("tested_v") or _USUAL_SYSTEM_V
    highest_v = min(module.max_system_voltage_v or _USUAL_SYSTEM_V, inverter_v)
    low_v, high_v = design.get("mppt_low_v") or 0, design.get("mppt_high_v") or highest_v
    most = math.floor(min(highest_v / (module.v_oc_v + cold_v), high_v / (module.v_mp_v + cold_v), 200))
    fewest = max(1, math.ceil(low_v / max(module.v_mp_v + hot_v, 1e-3)))
    return StringLimits(fewest, most, coldest_c, highest_v)


def string_length(module: Module, inverter: Inverter, limits: StringLimits, dc_ac: float) -> int:
    """The longest string that comes close to the ratio, or else the one that comes closest.

    Shorter strings take more current for the same power, so none is chosen that passes the inverter's limit.
    """
    if limits.fewest > limits.most:
        raise InputError(
            "strings_do_not_fit",
            module=module.name,
            inverter=inverter.name,
            fewest=limits.fewest,
            most=limits.most,
            threshold=limits.highest_v,
        )

    def miss(length: int) -> float:
        reached = ratio_of(module, inverter, length, strings_for(module, inverter, length, dc_ac))
        return max(abs(reached / dc_ac - 1), _CLOSE_ENOUGH)

    # Much shorter strings would hit the ratio at a voltage that nobody builds for.
    lengths = range(limits.most, max(limits.fewest, math.ceil(0.7 * limits.most)) - 1, -1)
    most_strings = inverter.most_strings(module) or math.inf
    within = [length for length in lengths if strings_for(module, inverter, length, dc_ac) <= most_strings]
    return min(within or [limits.most], key=miss)


def strings_for(module: Module, inverter: Inverter, length: int, dc_ac: float) -> int:
    return max(1, round(dc_ac / ratio_of(module, inverter, length, 1)))


def ratio_of(module: Module, inverter: Inverter, length: int, strings: int) -> float:
    return length * strings * (module.rated_power_w or module.v_mp_v * module.i_mp_a) / inverter.ac_power_w

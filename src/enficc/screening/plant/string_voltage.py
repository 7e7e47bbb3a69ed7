"""Do the strings suit the equipment's voltages?"""

from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.physics.atmosphere import LAPSE_K_PER_M
from enficc.plant.schema import Plant
from enficc.plant.solar import InverterGroup, SolarFarm, Subarray
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.datasheets import likely_beta_v_per_c
from enficc.screening.plant.mended_plant import with_subarrays


def check_working_voltage(group: InverterGroup) -> list[Finding]:
    inverter = group.inverter
    strings_v = [subarray.modules_per_string * group.module.v_mp_v for subarray in group.subarrays]
    return [
        doubt("string_voltage_unusual", value=string_v, name=inverter.name, nominal_v=inverter.dc_voltage_v)
        for string_v in strings_v
        if not 0.5 <= string_v / inverter.dc_voltage_v <= 1.6
    ]


def check_open_circuit_voltage(plant: Plant, farm: SolarFarm) -> list[Finding]:
    """One doubt for the plant, which names the string that is furthest over its limit."""
    longest = [(group, max(subarray.modules_per_string for subarray in group.subarrays)) for group in farm.groups]
    group, modules = max(longest, key=lambda one: one[1] * _cold_voc_v(plant, one[0]) / _limit_v(plant, one[0]))
    if modules <= _most_modules(plant, group):
        return []

    def shortened(group: InverterGroup, subarray: Subarray) -> Subarray:
        modules = min(subarray.modules_per_string, _most_modules(plant, group))
        return subarray.model_copy(update={"modules_per_string": modules})

    stated = _limit_v(plant, group) in (group.module.max_system_voltage_v, group.inverter.max_dc_voltage_v)
    return [
        doubt(
            "string_voltage_too_high" if stated else "string_voltage_too_high.assumed",
            remedy=Remedy(msg("remedy.shorter_strings"), with_subarrays(plant, shortened)),
            modules=modules,
            name=group.module.name,
            value=modules * _cold_voc_v(plant, group),
            temperature=_coldest_c(plant),
            threshold=_limit_v(plant, group),
            most=_most_modules(plant, group),
        )
    ]


def _most_modules(plant: Plant, group: InverterGroup) -> int:
    return max(1, int(_limit_v(plant, group) / _cold_voc_v(plant, group)))


def _limit_v(plant: Plant, group: InverterGroup) -> float:
    usual_v = plant.screening.system_voltage_v
    return min(group.module.max_system_voltage_v or usual_v, group.inverter.max_dc_voltage_v or usual_v)


def _coldest_c(plant: Plant) -> float:
    return plant.screening.cold_dawn_at_sea_level_c - LAPSE_K_PER_M * plant.location.elevation_m


def _cold_voc_v(plant: Plant, group: InverterGroup) -> float:
    """Coefficients that look like %/°C have their own warning, and are read here as what they look like."""
    module = group.module
    return module.v_oc_v + likely_beta_v_per_c(module) * (_coldest_c(plant) - 25)

"""Do the strings suit the equipment's voltages?"""

from enficc.base.evidence import Finding, warning
from enficc.plant.solar import InverterGroup


def check_working_voltage(group: InverterGroup) -> list[Finding]:
    inverter = group.inverter
    strings_v = [subarray.modules_per_string * group.module.v_mp_v for subarray in group.subarrays]
    return [
        warning("string_voltage_unusual", value=string_v, name=inverter.name, nominal_v=inverter.dc_voltage_v)
        for string_v in strings_v
        if not 0.5 <= string_v / inverter.dc_voltage_v <= 1.6
    ]

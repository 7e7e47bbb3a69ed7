"""Is each power of the plant of the size of its CEN?"""

import math

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.solar import SolarFarm
from enficc.plant.wind import WindFarm
from enficc.solar.model import peak_dc_kw


def check_connection_limit(plant: Plant) -> list[Finding]:
    return _against_cen(plant, plant.connection_limit_mw, 1.5, "connection")


def check_turbines_power(plant: Plant, farm: WindFarm) -> list[Finding]:
    """Too much is for ``turbine_count`` to doubt."""
    rated_mw = sum(farm.type_of(turbine).rated_power_kw for turbine in farm.turbines) / 1000
    return _against_cen(plant, rated_mw, math.inf, "turbines")


def check_solar_power(plant: Plant, farm: SolarFarm) -> list[Finding]:
    ac_mw = sum(group.count * group.inverter.ac_power_w for group in farm.groups) / 1e6
    return _against_cen(plant, ac_mw, 1.5, "inverters") + _against_cen(plant, peak_dc_kw(farm) / 1000, 2, "modules")


def _against_cen(plant: Plant, power_mw: float, usual_most: float, part: str) -> list[Finding]:
    """What can only be a slip of units stops the run."""
    ratio, what = power_mw / plant.cen_mw, msg(f"power_of.{part}")
    if not 0.1 <= ratio <= 100:
        raise InputError("power_units", what=what, value=power_mw, cen_mw=plant.cen_mw)
    if not 0.8 <= ratio <= usual_most:
        return [warning("far_from_cen", what=what, value=power_mw, cen_mw=plant.cen_mw)]
    return []

"""A yield far from that of plants like it: the last sign of a slip that nothing else caught."""

from statistics import fmean

from enficc.base.evidence import Finding, warning
from enficc.plant.schema import Plant

# What Colombian solar plants held in 2026, widened by a quarter.
_USUAL_SOLAR_KWH_DAY_PER_MW = (3_800 * 0.75, 5_600 * 1.25)


def check_yield(plant: Plant, em_kwh_day: list[float]) -> list[Finding]:
    if plant.wind is None:
        per_mw, (low, high) = min(em_kwh_day) / plant.cen_mw, _USUAL_SOLAR_KWH_DAY_PER_MW
        return [] if low <= per_mw <= high else [warning("yield_unusual", value=per_mw)]
    rated_kw = sum(plant.wind.type_of(turbine).rated_power_kw for turbine in plant.wind.turbines)
    factor, usual = fmean(em_kwh_day) / (24 * rated_kw), plant.screening.wind_capacity_factor
    if usual.low <= factor <= usual.high:
        return []
    return [warning("yield_unusual.wind", value=factor, low=usual.low, high=usual.high)]

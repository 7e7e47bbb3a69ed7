"""Is a curve its turbine's? One put into another turbine's description passes every test of a single key."""

import numpy as np

from enficc.base.channels import Floats
from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.wind import TurbineType
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_turbine_type

_POOREST_ROTOR, _BETZ_LIMIT = 0.3, 16 / 27
_GOOD_ROTOR = 0.46
# In a lighter wind there is so little power that a table's rounding would count.
_WORKING_M_S = 5


def _in_wind_kw(kind: TurbineType, speed_m_s: Floats) -> Floats:
    return kind.rated_density_kg_m3 * np.pi * kind.rotor_diameter_m**2 / 8 * speed_m_s**3 / 1000


def best_power_coefficient(kind: TurbineType) -> float:
    """The largest share of the wind's power that the curve takes in a working wind."""
    speed_m_s, power_kw = np.array([(point.speed_m_s, point.power_kw) for point in kind.curve]).T
    working = speed_m_s >= _WORKING_M_S
    return float((power_kw[working] / _in_wind_kw(kind, speed_m_s[working])).max(initial=0))


def check_curve_fits_turbine(kind: TurbineType) -> list[Finding]:
    speed_m_s, power_kw = np.array([(point.speed_m_s, point.power_kw) for point in kind.curve if point.speed_m_s]).T
    peak_kw, at_rated_kw = power_kw.max(), np.interp(kind.rated_speed_m_s, speed_m_s, power_kw)
    best_share = (power_kw / _in_wind_kw(kind, speed_m_s)).max()
    found: list[Finding] = []
    if abs(peak_kw / kind.rated_power_kw - 1) > 0.03:
        found.append(doubt("curve_mismatch.power", name=kind.name, value=kind.rated_power_kw, peak_kw=peak_kw))
    if (share := at_rated_kw / peak_kw) < 0.95:
        found.append(doubt("curve_mismatch.speed", name=kind.name, value=kind.rated_speed_m_s, share=share))
    if not _POOREST_ROTOR <= best_share <= _BETZ_LIMIT:
        found.append(doubt("curve_mismatch.rotor", name=kind.name, value=kind.rotor_diameter_m, share=best_share))
    return found


def check_curve_is_attainable(plant: Plant, kind: TurbineType) -> list[Finding]:
    """Well short of Betz's limit, a curve already promises more than any turbine that is built gives."""
    best = best_power_coefficient(kind)
    if best <= plant.screening.most_power_coefficient:
        return []
    remedy = Remedy(msg("remedy.good_rotor", share=_GOOD_ROTOR), with_turbine_type(plant, kind.name, _as_a_good_rotor))
    return [doubt("curve_too_good", remedy=remedy, name=kind.name, value=best, diameter_m=kind.rotor_diameter_m)]


def _as_a_good_rotor(kind: TurbineType) -> TurbineType:
    most_kw = _GOOD_ROTOR * _in_wind_kw(kind, np.array([point.speed_m_s for point in kind.curve]))
    curve = [
        point.model_copy(update={"power_kw": min(point.power_kw, power_kw)})
        for point, power_kw in zip(kind.curve, most_kw.tolist(), strict=True)
    ]
    return kind.model_copy(update={"curve": curve})

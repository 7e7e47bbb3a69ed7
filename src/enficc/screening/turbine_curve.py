"""Is a curve its turbine's? One put into another turbine's description passes every test of a single key."""

import numpy as np

from enficc.base.evidence import Finding
from enficc.plant.wind import TurbineType
from enficc.screening.doubt import doubt

_POOREST_ROTOR, _BETZ_LIMIT = 0.3, 16 / 27


def check_curve_fits_turbine(kind: TurbineType) -> list[Finding]:
    speed_m_s, power_kw = np.array([(point.speed_m_s, point.power_kw) for point in kind.curve if point.speed_m_s]).T
    peak_kw, at_rated_kw = power_kw.max(), np.interp(kind.rated_speed_m_s, speed_m_s, power_kw)
    in_wind_kw = kind.rated_density_kg_m3 * np.pi * kind.rotor_diameter_m**2 / 8 * speed_m_s**3 / 1000
    best_share = (power_kw / in_wind_kw).max()
    found: list[Finding] = []
    if abs(peak_kw / kind.rated_power_kw - 1) > 0.03:
        found.append(doubt("curve_mismatch.power", name=kind.name, value=kind.rated_power_kw, peak_kw=peak_kw))
    if (share := at_rated_kw / peak_kw) < 0.95:
        found.append(doubt("curve_mismatch.speed", name=kind.name, value=kind.rated_speed_m_s, share=share))
    if not _POOREST_ROTOR <= best_share <= _BETZ_LIMIT:
        found.append(doubt("curve_mismatch.rotor", name=kind.name, value=kind.rotor_diameter_m, share=best_share))
    return found

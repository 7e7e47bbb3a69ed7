"""Air density, and a turbine's curves at the site's density."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator, PPoly

from enficc.base.channels import Floats, Mask
from enficc.physics import curve_shift
from enficc.physics.atmosphere import ZERO_CELSIUS_K
from enficc.plant.wind import TurbineType

HIGHEST_THRUST = 0.999

_DRY_AIR_J_KG_K, _VAPOUR_J_KG_K = 287.058, 461.5


class Curves(NamedTuple):
    power_kw: PPoly
    thrust: PPoly


def air_density_kg_m3(temp_c: Floats, pressure_hpa: Floats) -> Floats:
    temp_k = temp_c + ZERO_CELSIUS_K
    vapour_pa = 2.05e-5 * np.exp(0.0631846 * temp_k)
    saturation_pa = 611.2 * np.exp(17.62 * temp_c / (temp_c + 243.5))
    moisture = vapour_pa**2 / saturation_pa * (1 / _DRY_AIR_J_KG_K - 1 / _VAPOUR_J_KG_K)
    return (100 * pressure_hpa / _DRY_AIR_J_KG_K - moisture) / temp_k


def points_of(kind: TurbineType) -> Floats:
    """Rows of speed, power and thrust coefficient."""
    return np.array([(point.speed_m_s, point.power_kw, point.thrust_coefficient) for point in kind.curve]).T


def shifted_speeds(kind: TurbineType, mean_density_kg_m3: float, switches: Collection[str]) -> tuple[Floats, Floats]:
    """The speeds at which the site's air gives each point's power, and its thrust."""
    speed, power, _ = points_of(kind)
    thrust_exponents = power_exponents = curve_shift.xm_exponents(speed, power, kind.rated_speed_m_s)
    if "density" in switches:
        thinness = kind.rated_density_kg_m3 / mean_density_kg_m3
        power_exponents = curve_shift.power_exponents(speed, power, kind.rated_speed_m_s)
    else:
        thinness = kind.rated_density_kg_m3 / round(mean_density_kg_m3, 2)
    return (
        curve_shift.shifted_m_s(speed, thinness, power_exponents, kind.cut_out_m_s),
        curve_shift.shifted_m_s(speed, thinness, thrust_exponents, kind.cut_out_m_s),
    )


def rising(speed_m_s: Floats) -> Mask:
    """The speeds that exceed all those before them."""
    return speed_m_s > np.maximum.accumulate(np.concatenate([[-1], speed_m_s[:-1]]))


def curves_at(kind: TurbineType, mean_density_kg_m3: float, switches: Collection[str]) -> Curves:
    def through(speed_m_s: Floats, values: Floats, highest: float) -> PPoly:
        kept = rising(speed_m_s)
        if "curves" in switches:
            return _within_operation(PchipInterpolator(speed_m_s[kept], np.minimum(values[kept], highest)), kind)
        return CubicSpline(speed_m_s[kept], values[kept])

    _, power, thrust = points_of(kind)
    for_power, for_thrust = shifted_speeds(kind, mean_density_kg_m3, switches)
    return Curves(through(for_power, power, np.inf), through(for_thrust, thrust, HIGHEST_THRUST))


def _within_operation(curve: PPoly, kind: TurbineType) -> PPoly:
    """Held level from cut-in to the first point and from the last to cut-out, and zero beyond."""
    stop = np.nextafter(kind.cut_out_m_s, np.inf)
    inner = curve.x[(curve.x > kind.cut_in_m_s) & (curve.x < stop)]
    starts = np.concatenate([[kind.cut_in_m_s], inner])
    at, curved = np.clip(starts, curve.x[0], curve.x[-1]), (starts >= curve.x[0]) & (starts < curve.x[-1])
    pieces = np.array([curve(at, 3) / 6 * curved, curve(at, 2) / 2 * curved, curve(at, 1) * curved, curve(at)])
    return PPoly(np.pad(pieces, ((0, 0), (1, 1))), np.concatenate([[kind.cut_in_m_s - 1], starts, [stop, stop + 1]]))

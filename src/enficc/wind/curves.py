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

_DRY_AIR_J_KG_K = 287.058
_VAPOUR_J_KG_K = 461.5


class Curves(NamedTuple):
    power_kw: PPoly
    thrust: PPoly


def air_density_kg_m3(temp_c: Floats, pressure_hpa: Floats) -> Floats:
    """The density of moist air as XM's calculator takes it, with no measured humidity.

        ρ = [100 p / R_dry − (e² / e_s)(1 / R_dry − 1 / R_vapour)] / T

    e = 2.05e-5 exp(0.0631846 T) and e_s = 611.2 exp(17.62 t / (t + 243.5)) are in Pa, with T in K and t in °C. Both
    estimate the saturation pressure, so the air is taken to be about saturated.

    Args:
        temp_c, pressure_hpa: t and p, at hub height.
    """
    temp_k = temp_c + ZERO_CELSIUS_K
    vapour_pa = 2.05e-5 * np.exp(0.0631846 * temp_k)
    saturation_pa = 611.2 * np.exp(17.62 * temp_c / (temp_c + 243.5))
    moisture = vapour_pa**2 / saturation_pa * (1 / _DRY_AIR_J_KG_K - 1 / _VAPOUR_J_KG_K)
    return (100 * pressure_hpa / _DRY_AIR_J_KG_K - moisture) / temp_k


def points_of(kind: TurbineType) -> Floats:
    """The maker's curves as three rows: speed in m/s, power in kW and thrust coefficient."""
    return np.array([(point.speed_m_s, point.power_kw, point.thrust_coefficient) for point in kind.curve]).T


def shifted_speeds(kind: TurbineType, mean_density_kg_m3: float, switches: Collection[str]) -> tuple[Floats, Floats]:
    """The speeds at which the site's air gives each point's power, and its thrust. ``curve_shift`` has the formula.

    Args:
        mean_density_kg_m3: Over the turbine's whole series. XM's calculator rounds it to 2 decimals.
        switches: With ``density`` it is not rounded, and power takes ``curve_shift.power_exponents``.

    Returns:
        The power curve's speeds and the thrust curve's, in m/s.
    """
    speed, power, _ = points_of(kind)
    thrust_exponents = curve_shift.xm_exponents(speed, power, kind.rated_speed_m_s)
    if "density" in switches:
        density_ratio = kind.rated_density_kg_m3 / mean_density_kg_m3
        power_exponents = curve_shift.power_exponents(speed, power, kind.rated_speed_m_s)
    else:
        density_ratio = kind.rated_density_kg_m3 / round(mean_density_kg_m3, 2)
        power_exponents = thrust_exponents
    return (
        curve_shift.shifted_m_s(speed, density_ratio, power_exponents, kind.cut_out_m_s),
        curve_shift.shifted_m_s(speed, density_ratio, thrust_exponents, kind.cut_out_m_s),
    )


def rising(speed_m_s: Floats) -> Mask:
    """Which points a curve can keep.

    Args:
        speed_m_s: From ``shifted_speeds``, which may leave several at cut-out.

    Returns:
        True for each speed that exceeds all those before it.
    """
    return speed_m_s > np.maximum.accumulate(np.concatenate([[-1], speed_m_s[:-1]]))


def curves_at(kind: TurbineType, mean_density_kg_m3: float, switches: Collection[str]) -> Curves:
    """A turbine's power and thrust curves at the site's mean air density.

    Args:
        mean_density_kg_m3: Over the turbine's whole series.
        switches: XM's calculator draws not-a-knot cubic splines, and extends them past both ends. With ``curves`` they
            are monotone (PCHIP) and 0 outside cut-in to cut-out, and thrust is at most 0.999 (ours).

    Returns:
        Power in kW and the thrust coefficient, each a function of the speed at the hub in m/s.
    """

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
    at = np.clip(starts, curve.x[0], curve.x[-1])
    curved = (starts >= curve.x[0]) & (starts < curve.x[-1])
    pieces = np.array([curve(at, 3) / 6 * curved, curve(at, 2) / 2 * curved, curve(at, 1) * curved, curve(at)])
    return PPoly(np.pad(pieces, ((0, 0), (1, 1))), np.concatenate([[kind.cut_in_m_s - 1], starts, [stop, stop + 1]]))

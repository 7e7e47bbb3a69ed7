"""Air density, and a turbine's curves at the site's density."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator, PPoly

from enficc.base.channels import Floats
from enficc.base.evidence import Finding, warning
from enficc.physics.atmosphere import ZERO_CELSIUS_K
from enficc.plant.wind import TurbineType

HIGHEST_THRUST = 0.999

_DRY_AIR_J_KG_K, _VAPOUR_J_KG_K = 287.058, 461.5


class Curves(NamedTuple):
    power_kw: PPoly
    thrust: PPoly
    findings: list[Finding]


def air_density_kg_m3(temp_c: Floats, pressure_hpa: Floats) -> Floats:
    temp_k = temp_c + ZERO_CELSIUS_K
    vapour_pa = 2.05e-5 * np.exp(0.0631846 * temp_k)
    saturation_pa = 611.2 * np.exp(17.62 * temp_c / (temp_c + 243.5))
    moisture = vapour_pa**2 / saturation_pa * (1 / _DRY_AIR_J_KG_K - 1 / _VAPOUR_J_KG_K)
    return (100 * pressure_hpa / _DRY_AIR_J_KG_K - moisture) / temp_k


def curves_at(kind: TurbineType, mean_density_kg_m3: float, switches: Collection[str]) -> Curves:
    found = []
    speed, power, thrust = np.array([(p.speed_m_s, p.power_kw, p.thrust_coefficient) for p in kind.curve]).T
    design_m_s = speed[np.argmax(np.divide(power, speed**3, out=np.zeros_like(speed), where=speed > 0))]
    towards_rated = np.clip((speed - design_m_s) / max(kind.rated_speed_m_s - design_m_s, 1e-9), 0, 1)
    # XM's calculator gives the design speed itself the exponent of the rated speed.
    thrust_exponent = 1 / 8 + (1 / 3 - 1 / 8) * np.where(speed == design_m_s, 1, towards_rated)
    if "density" in switches:
        thinness, power_exponent = kind.rated_density_kg_m3 / mean_density_kg_m3, (1 + towards_rated) / 3
    else:
        thinness, power_exponent = kind.rated_density_kg_m3 / round(mean_density_kg_m3, 2), thrust_exponent

    def through(values: Floats, exponent: Floats, highest: float) -> PPoly:
        shifted = np.minimum(speed * thinness**exponent, kind.cut_out_m_s)
        rising = shifted > np.maximum.accumulate(np.concatenate([[-1], shifted[:-1]]))
        if "curves" in switches:
            return _within_operation(PchipInterpolator(shifted[rising], np.minimum(values[rising], highest)), kind)
        if not rising.all():
            found.append(warning("curve_points_dropped", name=kind.name, count=np.sum(~rising)))
        return CubicSpline(shifted[rising], values[rising])

    curves = Curves(through(power, power_exponent, np.inf), through(thrust, thrust_exponent, HIGHEST_THRUST), found)
    calm_kw = curves.power_kw(np.linspace(0, min(curves.power_kw.x[0], kind.cut_in_m_s) / 2, 20)).max()
    if "curves" not in switches and calm_kw > 0.001 * kind.rated_power_kw:
        found.append(warning("power_in_a_calm", name=kind.name, value=calm_kw))
    return curves


def _within_operation(curve: PPoly, kind: TurbineType) -> PPoly:
    """Held level from cut-in to the first point and from the last to cut-out, and zero beyond."""
    stop = np.nextafter(kind.cut_out_m_s, np.inf)
    inner = curve.x[(curve.x > kind.cut_in_m_s) & (curve.x < stop)]
    starts = np.concatenate([[kind.cut_in_m_s], inner])
    at, curved = np.clip(starts, curve.x[0], curve.x[-1]), (starts >= curve.x[0]) & (starts < curve.x[-1])
    pieces = np.array([curve(at, 3) / 6 * curved, curve(at, 2) / 2 * curved, curve(at, 1) * curved, curve(at)])
    return PPoly(np.pad(pieces, ((0, 0), (1, 1))), np.concatenate([[kind.cut_in_m_s - 1], starts, [stop, stop + 1]]))

"""Where the splines of XM's calculator overshoot a turbine's curve. ``plant.even_curve`` mends it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.interpolate import PPoly

from enficc.base.channels import Floats
from enficc.base.evidence import Finding, warning
from enficc.base.words import msg
from enficc.plant.equipment_limits import EquipmentLimits
from enficc.plant.even_curve import even_speeds
from enficc.plant.wind import TurbineType
from enficc.wind.curves import Curves, curves_at, points_of, rising, shifted_speeds

WARM_COAST_KG_M3 = 1.16
_OUR_LIMITS = EquipmentLimits()
_CALM_SHARE_OF_RATED = 0.001
# Near cut-in, a share of so little power would be no power at all.
_LEAST_SCALE_OF_RATED = 0.2
_WITHIN_A_PIECE = np.linspace(0, 1, 17)


@dataclass(frozen=True)
class _Overshoot:
    """The worst of it, between two of the curve's own speeds."""

    after_m_s: float
    before_m_s: float
    value: float
    nearest: float
    """The nearest value that the points on either side allow."""
    excess: float


def spline_faults(
    kind: TurbineType, density_kg_m3: float = WARM_COAST_KG_M3, limits: EquipmentLimits = _OUR_LIMITS
) -> list[Finding]:
    """Find where XM's cubic splines misrepresent a turbine's curves. The limits are ours.

    Args:
        density_kg_m3: The site's mean.
        limits: How far power and thrust may leave the range of the two points around them.

    Returns:
        Warnings that name the points at fault: speeds that no longer rise after the density correction, an overshoot,
        or over 0.1 % of rated power in a calm. A sound curve has none.
    """
    curves = curves_at(kind, density_kg_m3, ())
    kept = rising(shifted_speeds(kind, density_kg_m3, ())[0])
    speed = points_of(kind)[0]
    about = {"name": kind.name, "cure": msg("spline_cure", last=even_speeds(kind)[-2], cut_out=kind.cut_out_m_s)}
    found = []
    if not kept.all():
        found.append(warning("curve_points_dropped", count=np.sum(~kept), speeds=speed[~kept][:5], **about))
    calm_kw = curves.power_kw(np.linspace(0, min(curves.power_kw.x[0], kind.cut_in_m_s) / 2, 20)).max()
    in_a_calm = calm_kw > _CALM_SHARE_OF_RATED * kind.rated_power_kw
    overshoot = _worst_overshoot(kind, curves, speed[kept], limits, from_m_s=curves.power_kw.x[0] if in_a_calm else 0)
    if overshoot is not None:
        what, where = overshoot
        facts = {"after": where.after_m_s, "before": where.before_m_s, "value": where.value, "nearest": where.nearest}
        found.append(warning("spline_strays.power" if what == "power" else "spline_strays.thrust", **facts, **about))
    if in_a_calm:
        key = "power_in_a_calm" if speed[0] > 0 else "power_in_a_calm.between"
        found.append(warning(key, value=calm_kw, **about))
    return found


def _worst_overshoot(
    kind: TurbineType, curves: Curves, speed_m_s: Floats, limits: EquipmentLimits, from_m_s: float
) -> tuple[Literal["power", "thrust"], _Overshoot] | None:
    """Power is judged as the model uses it, from 0 to rated; thrust, only where the turbine runs."""
    rated_kw = kind.rated_power_kw
    power = _overshoot(
        curves.power_kw, speed_m_s, from_m_s, kind.cut_out_m_s, rated_kw, _LEAST_SCALE_OF_RATED * rated_kw
    )
    if 100 * power.excess > limits.spline_power_pct:
        return "power", power
    thrust = _overshoot(curves.thrust, speed_m_s, kind.cut_in_m_s, kind.cut_out_m_s, np.inf, 1)
    if thrust.excess > limits.spline_thrust:
        return "thrust", thrust
    return None


def _overshoot(
    spline: PPoly, speed_m_s: Floats, from_m_s: float, to_m_s: float, top: float, least_scale: float
) -> _Overshoot:
    """How far a spline leaves the range of the two points around it, over the larger of that range and a scale."""
    edges = np.concatenate([[0], spline.x, [to_m_s]])
    at_points = np.clip(spline(spline.x), 0, top)
    # Before the first point it may fall to 0. After the last, power should hold, and thrust may fall to 0.
    at_edges = np.concatenate([[0], at_points, [at_points[-1] if np.isfinite(top) else 0]])
    speeds = edges[:-1, None] + np.diff(edges)[:, None] * _WITHIN_A_PIECE
    values = np.clip(spline(speeds), 0, top)
    low, high = np.sort([at_edges[:-1], at_edges[1:]], axis=0)
    nearest = np.clip(values, low[:, None], high[:, None])
    excess = np.abs(values - nearest) / np.maximum(nearest, least_scale) * (speeds >= from_m_s)
    worst = np.unravel_index(np.argmax(excess), excess.shape)
    given = np.concatenate([[0], speed_m_s, [to_m_s]])
    return _Overshoot(given[worst[0]], given[worst[0] + 1], values[worst], nearest[worst], excess[worst])

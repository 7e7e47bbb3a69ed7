"""An imported curve that XM's spline can follow, with as few of the maker's points changed as will do."""

from typing import Any

import numpy as np
from pydantic import ValidationError

from enficc.base.evidence import Finding, note
from enficc.physics.curve_shift import shifted_m_s, xm_exponents
from enficc.plant.wind import CurvePoint, TurbineType

# A tropical site's mean air, and how far from that it may prove to be.
_SEA_LEVEL_KG_M3, _SCALE_HEIGHT_M, _DOUBT = 1.165, 10_500, 1.06
_MOST_POWER_STRAY, _LEAST_SCALE_OF_RATED, _MOST_THRUST_STRAY, _CALM_SHARE_OF_RATED = 0.03, 0.2, 0.1, 0.0005


def for_xm_spline(section: dict[str, Any], source: str, elevation_m: float) -> tuple[dict[str, Any], list[Finding]]:
    """Each run still judges the spline at the site's real density, and names any point at fault."""
    try:
        kind = TurbineType.model_validate(section)
    except ValidationError:
        return section, []  # The whole plant's validation will name the line.
    likely = _SEA_LEVEL_KG_M3 * np.exp(-elevation_m / _SCALE_HEIGHT_M)
    # XM rounds the site's density to two decimals, so these are all that it can take.
    densities = np.arange(round(100 * likely / _DOUBT), round(100 * likely * _DOUBT) + 1) / 100
    thinnesses = (kind.rated_density_kg_m3 / densities).tolist()
    trimmed, findings = _clear_of_cut_out(kind, max(thinnesses), source)
    padded = [*_calm_points(trimmed), *trimmed]
    if all(_spline_follows(trimmed, kind, thinness) for thinness in thinnesses):
        curve = trimmed
    elif all(_spline_follows(padded, kind, thinness) for thinness in thinnesses):
        curve = padded
        findings.append(note("curve_mended.calm", file=source, value=trimmed[0].speed_m_s))
    else:
        from enficc.plant.even_curve import with_sound_curve

        curve = with_sound_curve(kind).curve
        findings = [note("curve_mended.resampled", file=source, stated=len(kind.curve), points=len(curve))]
    return section | {"curve": [point.model_dump() for point in curve]}, findings


def _clear_of_cut_out(kind: TurbineType, thinness: float, source: str) -> tuple[list[CurvePoint], list[Finding]]:
    """Thin air moves the speeds up, XM holds them to cut-out, and its calculator stops where two then meet."""
    last_m_s = kind.cut_out_m_s / max(1, thinness) ** (1 / 3)
    clear = [point for point in kind.curve if point.speed_m_s < last_m_s]
    running = [point for point in kind.curve if last_m_s <= point.speed_m_s <= kind.cut_out_m_s and point.power_kw]
    kept = clear + running[-1:]
    dropped = [point.speed_m_s for point in kind.curve if point not in kept]
    found = [note("curve_mended.tail", file=source, count=len(dropped), speeds=dropped[:10])] if dropped else []
    return kept, found


def _calm_points(curve: list[CurvePoint]) -> list[CurvePoint]:
    step_m_s = max(curve[1].speed_m_s - curve[0].speed_m_s, 0.1) if len(curve) > 1 else 1
    speeds = curve[0].speed_m_s - step_m_s * np.arange(int(curve[0].speed_m_s / step_m_s + 1e-9), 0, -1)
    return [CurvePoint(speed_m_s=abs(round(speed, 4)), power_kw=0, thrust_coefficient=0) for speed in speeds.tolist()]


def _spline_follows(curve: list[CurvePoint], kind: TurbineType, thinness: float) -> bool:
    from scipy.interpolate import CubicSpline

    speed, power, thrust = np.array([(p.speed_m_s, p.power_kw, p.thrust_coefficient) for p in curve]).reshape(-1, 3).T
    if len(curve) < 4:
        return False
    speed = shifted_m_s(speed, thinness, xm_exponents(speed, power, kind.rated_speed_m_s), kind.cut_out_m_s)
    if np.diff(speed).min() <= 0:
        return False
    at = np.linspace(0, kind.cut_out_m_s, 601)
    after = np.searchsorted(speed, at)
    spline_kw, rated_kw = np.clip(CubicSpline(speed, power)(at), 0, kind.rated_power_kw), kind.rated_power_kw
    around_kw = np.minimum([0, *power, power[-1]], rated_kw)
    allowed_kw = np.clip(spline_kw, *np.sort([around_kw[after], around_kw[after + 1]], axis=0))
    scale_kw = np.maximum(allowed_kw, _LEAST_SCALE_OF_RATED * rated_kw)
    spline_ct, around_ct = np.maximum(CubicSpline(speed, thrust)(at), 0), np.array([0, *thrust, 0])
    allowed_ct = np.clip(spline_ct, *np.sort([around_ct[after], around_ct[after + 1]], axis=0))
    return bool(
        spline_kw[at <= kind.cut_in_m_s / 2].max() <= _CALM_SHARE_OF_RATED * rated_kw
        and (abs(spline_kw - allowed_kw) / scale_kw).max() <= _MOST_POWER_STRAY
        and abs(spline_ct - allowed_ct)[at >= kind.cut_in_m_s].max() <= _MOST_THRUST_STRAY
    )

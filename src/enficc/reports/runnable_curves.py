"""Turbine curves that XM's calculator can run, and through which it draws the splines that model ``xm`` does."""

from collections.abc import Collection, Mapping, Sequence
from itertools import compress

import numpy as np
from pydantic import ValidationError

from enficc.base.channels import Floats
from enficc.base.evidence import Finding, note
from enficc.physics import curve_shift
from enficc.plant.wind import CurvePoint, TurbineType
from enficc.wind.curves import curves_at, points_of, rising, shifted_speeds

_DENSITY_NUDGE_KG_M3 = 1e-6
_NEARLY_CALM_M_S = 0.001
_MOST_SPEEDS_NAMED = 10
# Into so many parts the space between two points is cut, until there are enough new points.
_PARTS = [2**power for power in range(1, 13)]


def runnable_types(
    kinds: Sequence[TurbineType], densities_kg_m3: Mapping[str, Collection[float]], *, keep_calm_point: bool
) -> tuple[list[TurbineType], list[Finding]]:
    """The types as the request has them, and a note of each change.

    ``densities_kg_m3`` has, by a type's name, the mean air density of each series that it runs on.
    A point at 0 m/s is left out or, with ``keep_calm_point``, moved just above 0.
    """
    shortened, notes = [], []
    for kind in kinds:
        densities = densities_kg_m3[kind.name]
        nudged = _off_the_site_density(kind, densities)
        if nudged is not kind:
            notes.append(note("request_mended.density", name=kind.name, value=nudged.rated_density_kg_m3))
        moved = _calm_point_moved(nudged) if keep_calm_point else nudged
        if moved is not nudged:
            notes.append(note("request_mended.calm", name=kind.name, value=_NEARLY_CALM_M_S))
        shorter = _rising_points(moved, densities)
        if dropped := np.setdiff1d(points_of(moved)[0], points_of(shorter)[0]).tolist():
            speeds = dropped[:_MOST_SPEEDS_NAMED]
            notes.append(note("request_curve_shortened", name=kind.name, speeds=speeds, count=len(dropped)))
        shortened.append(shorter)
    longest = max(len(kind.curve) for kind in shortened)
    mended = []
    for kind in shortened:
        if missing := longest - len(kind.curve):
            notes.append(note("request_mended.lengthened", name=kind.name, count=missing))
        mended.append(_lengthened(kind, missing, densities_kg_m3[kind.name]))
    return mended, notes


def _off_the_site_density(kind: TurbineType, densities_kg_m3: Collection[float]) -> TurbineType:
    if kind.rated_density_kg_m3 not in [round(density, 2) for density in densities_kg_m3]:
        return kind
    return kind.model_copy(update={"rated_density_kg_m3": round(kind.rated_density_kg_m3 + _DENSITY_NUDGE_KG_M3, 6)})


def _calm_point_moved(kind: TurbineType) -> TurbineType:
    first, *rest = kind.curve
    if first.speed_m_s > 0:
        return kind
    return kind.model_copy(update={"curve": [first.model_copy(update={"speed_m_s": _NEARLY_CALM_M_S}), *rest]})


def _rising_points(kind: TurbineType, densities_kg_m3: Collection[float]) -> TurbineType:
    """Only the points above 0 that rise at every density. Losing the point of best efficiency moves the others."""
    while True:
        kept = points_of(kind)[0] > 0
        for density in densities_kg_m3:
            kept &= rising(shifted_speeds(kind, density, ())[0])
        if kept.all():
            return kind
        kind = kind.model_copy(update={"curve": list(compress(kind.curve, kept))})


def _lengthened(kind: TurbineType, missing: int, densities_kg_m3: Collection[float]) -> TurbineType:
    """With so many more points, if there is room. A not-a-knot spline is unchanged by more of its own inner points."""
    inner_m_s = points_of(kind)[0][1:-1]
    if not missing or len(inner_m_s) < 2:
        return kind
    for parts in _PARTS:
        between_m_s = inner_m_s[:-1, None] + np.diff(inner_m_s)[:, None] * np.arange(1, parts) / parts
        points = _on_the_splines(kind, between_m_s.ravel(), densities_kg_m3)
        if len(points) >= missing:
            curve = sorted([*kind.curve, *points[:missing]], key=lambda point: point.speed_m_s)
            return kind.model_copy(update={"curve": curve})
    return kind


def _on_the_splines(kind: TurbineType, speed_m_s: Floats, densities_kg_m3: Collection[float]) -> list[CurvePoint]:
    """Points at those of these speeds that can take one: first where the densities agree best, then the fastest."""
    own_m_s, own_kw, _ = points_of(kind)
    # With no power yet, the new points leave the speed of best efficiency where it is.
    with_own = np.append(speed_m_s, own_m_s), np.append(np.zeros_like(speed_m_s), own_kw)
    exponents = curve_shift.xm_exponents(*with_own, kind.rated_speed_m_s)[: len(speed_m_s)]
    following = np.searchsorted(own_m_s, speed_m_s)
    usable, powers_kw, thrusts = np.ones(len(speed_m_s), dtype=bool), [], []
    for density in densities_kg_m3:
        thinness, splines = kind.rated_density_kg_m3 / round(density, 2), curves_at(kind, density, ())
        at_site_m_s = curve_shift.shifted_m_s(speed_m_s, thinness, exponents, kind.cut_out_m_s)
        usable &= np.searchsorted(splines.power_kw.x, at_site_m_s) == following
        powers_kw.append(splines.power_kw(at_site_m_s))
        thrusts.append(splines.thrust(at_site_m_s))
    power_kw, thrust = np.mean(powers_kw, axis=0), np.mean(thrusts, axis=0)
    usable &= (power_kw >= 0) & (thrust >= 0) & (power_kw / speed_m_s**3 < np.max(own_kw / own_m_s**3))
    order = np.lexsort((-speed_m_s, np.ptp(powers_kw, axis=0)))
    rows = np.column_stack([speed_m_s, power_kw, thrust])[order[usable[order]]]
    return [
        CurvePoint.model_construct(speed_m_s=speed, power_kw=power, thrust_coefficient=coefficient)
        for speed, power, coefficient in rows.tolist()
    ]


def can_run(kinds: Sequence[TurbineType], densities_kg_m3: Mapping[str, Collection[float]]) -> bool:
    """Whether the curves are valid, of one length and rising. A very short or odd one cannot be brought to that."""
    try:
        for kind in kinds:
            TurbineType.model_validate(kind.model_dump())
    except ValidationError:
        return False
    if len({len(kind.curve) for kind in kinds}) > 1:
        return False
    return all(_rising_points(kind, densities_kg_m3[kind.name]) is kind for kind in kinds)

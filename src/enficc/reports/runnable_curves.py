"""Curves that XM's calculator can run. It stops at a point that the site's air moves onto or behind another."""

from itertools import compress

import numpy as np

from enficc.base.channels import COLUMN
from enficc.base.evidence import Finding, note, warning
from enficc.plant.wind import TurbineType, WindFarm
from enficc.series.long_term import LongTerm


def with_runnable_curves(farm: WindFarm | None, series: LongTerm) -> tuple[WindFarm | None, list[Finding]]:
    """Without the points that model ``xm`` itself leaves out, so the figure stays the same."""
    if farm is None:
        return None, []
    from enficc.wind.curves import air_density_kg_m3

    type_names = {turbine.id: farm.type_of(turbine).name for turbine in farm.turbines}
    densities: dict[str, list[float]] = {kind.name: [] for kind in farm.turbine_types}
    for target in series.targets:
        air = series.frames[target.name].select(COLUMN["temp_air"], COLUMN["pressure"]).to_numpy().T
        for name in {type_names[turbine_id] for turbine_id in target.turbine_ids}:
            densities[name].append(float(air_density_kg_m3(*air).mean()))
    mended = [_runnable(kind, densities[kind.name]) for kind in farm.turbine_types]
    findings = [finding for _, found in mended for finding in found]
    return farm.model_copy(update={"turbine_types": [kind for kind, _ in mended]}), findings


def _runnable(kind: TurbineType, densities_kg_m3: list[float]) -> tuple[TurbineType, list[Finding]]:
    from enficc.wind.curves import rising, shifted_speeds

    shifted = [shifted_speeds(kind, density, ())[0] for density in densities_kg_m3]
    kept = np.all([rising(speeds) for speeds in shifted], axis=0)
    if not shifted or kept.all():
        return kind, []
    shorter = kind.model_copy(update={"curve": list(compress(kind.curve, kept))})
    dropped = [point.speed_m_s for point in compress(kind.curve, ~kept)]
    # Two masts may each lose other points, and losing the point of best efficiency moves the rest.
    if all(
        np.array_equal(shifted_speeds(shorter, density, ())[0], speeds[rising(speeds)])
        for density, speeds in zip(densities_kg_m3, shifted, strict=True)
    ):
        return shorter, [note("request_curve_shortened", name=kind.name, speeds=dropped[:10], count=len(dropped))]
    return kind, [warning("request_curve_unrunnable", name=kind.name, speeds=dropped[:10], count=len(dropped))]

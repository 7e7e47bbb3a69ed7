"""Which series each turbine runs on."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot
from statistics import fmean

from enficc.base.evidence import Finding, warning
from enficc.physics.geodesy import haversine_m
from enficc.plant.schema import Plant
from enficc.plant.sources import Series, Source, SourceFile
from enficc.plant.wind import Turbine


@dataclass(frozen=True)
class Target:
    """A series that the model needs: a mast's, or the plant's only one, at one hub height."""

    name: str
    mast: Source | None
    turbine_ids: tuple[str, ...] = ()
    hub_height_m: float = 0.0
    ground_m: float = 0.0

    @property
    def hub_elevation_m(self) -> float:
        return self.ground_m + self.hub_height_m


def targets_of(plant: Plant) -> tuple[list[Target], list[Finding]]:
    masts, farm = plant.series.masts, plant.wind
    if farm is None:
        return [Target(masts[0].name if masts else "secondary", masts[0] if masts else None)], []
    groups: dict[tuple[int, float], list[Turbine]] = {}
    stranded = []
    for turbine in farm.turbines:
        index, represented = _mast_of(turbine, masts) if masts else (0, True)
        stranded += [] if represented else [turbine.id]
        # Only site data are lifted to each hub height; XM takes any other series as it is.
        groups.setdefault((index, farm.type_of(turbine).hub_height_m if plant.series.site else 0), []).append(turbine)
    findings = [warning("outside_mast_radius", turbines=stranded[:10], count=len(stranded))] if stranded else []
    used = {index for index, _ in groups}
    findings += [warning("mast_unused", source=mast.name) for index, mast in enumerate(masts) if index not in used]
    targets = []
    for (index, height_m), turbines in sorted(groups.items(), key=lambda group: group[0]):
        name = masts[index].name if masts else "secondary"
        shares_mast = sum(index == other for other, _ in groups) > 1
        heights_m = [farm.type_of(turbine).hub_height_m for turbine in turbines]
        if not masts and len(set(heights_m)) > 1:
            findings.append(warning("one_series_for_all"))
        targets.append(
            Target(
                f"{name} at {height_m:g} m" if shares_mast else name,
                masts[index] if masts else None,
                tuple(turbine.id for turbine in turbines),
                fmean(heights_m),
                fmean(turbine.elevation_m for turbine in turbines),
            )
        )
    return targets, findings


def _mast_of(turbine: Turbine, masts: list[Source]) -> tuple[int, bool]:
    """Its own mast if that one's radius holds it, else the nearest whose radius does, else its own after all."""
    away_km = [_distance_km(turbine, mast) for mast in masts]
    by_distance = sorted(range(len(masts)), key=away_km.__getitem__)
    own = next((index for index, mast in enumerate(masts) if mast.name == turbine.mast), by_distance[0])
    holding = [index for index in (own, *by_distance) if away_km[index] <= (masts[index].radius_km or float("inf"))]
    return (holding[0], True) if holding else (own, False)


def on_declared_series(plant: Plant, targets: Sequence[Target], paths: Sequence[Sequence[str]]) -> Plant:
    """The same plant on finished series, one for each target, with every turbine kept on its own."""
    place, farm, sources = plant.location, plant.wind, []
    for target, own_paths in zip(targets, paths, strict=True):
        mast = target.mast or Source()
        source = Source(
            name=target.name,
            files=[SourceFile(path=path) for path in own_paths],
            latitude_deg=place.latitude_deg if mast.latitude_deg is None else mast.latitude_deg,
            longitude_deg=place.longitude_deg if mast.longitude_deg is None else mast.longitude_deg,
            elevation_m=place.elevation_m if mast.elevation_m is None else mast.elevation_m,
        )
        if farm is not None:
            reach_km = max(
                _distance_km(turbine, source) for turbine in farm.turbines if turbine.id in target.turbine_ids
            )
            source = source.model_copy(update={"radius_km": mast.radius_km or float(int(reach_km) + 1)})
        sources.append(source)
    if farm is not None:
        name_of = {turbine_id: target.name for target in targets for turbine_id in target.turbine_ids}
        farm = farm.model_copy(
            update={"turbines": [one.model_copy(update={"mast": name_of[one.id]}) for one in farm.turbines]}
        )
    series = Series(
        utc_offset_h=plant.series.utc_offset_h, declared=sources, rests_on_site_data=plant.series.has_site_data
    )
    return plant.model_copy(update={"series": series, "wind": farm})


def _distance_km(turbine: Turbine, mast: Source) -> float:
    if mast.latitude_deg is None or mast.longitude_deg is None:
        return 0.0
    level_m = float(haversine_m(turbine.latitude_deg, turbine.longitude_deg, mast.latitude_deg, mast.longitude_deg))
    return hypot(level_m, 0 if mast.elevation_m is None else turbine.elevation_m - mast.elevation_m) / 1000

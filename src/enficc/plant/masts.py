"""Which series each turbine runs on."""

from dataclasses import dataclass
from statistics import fmean

from enficc.evidence import Evidence
from enficc.geodesy import haversine_m
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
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


def targets_of(plant: Plant, evidence: Evidence) -> list[Target]:
    masts, farm = plant.series.masts, plant.wind
    if farm is None:
        return [Target(masts[0].name if masts else "secondary", masts[0] if masts else None)]
    groups: dict[tuple[int, float], list[Turbine]] = {}
    stranded = []
    for turbine in farm.turbines:
        index, represented = _mast_of(turbine, masts) if masts else (0, True)
        stranded += [] if represented else [turbine.id]
        # Only site data are lifted to each hub height; XM takes any other series as it is.
        groups.setdefault((index, farm.type_of(turbine).hub_height_m if plant.series.site else 0), []).append(turbine)
    if stranded:
        evidence.warn(
            "outside_mast_radius",
            f"No mast's radius holds turbines {', '.join(stranded[:10])}; they keep their own mast's series.",
        )
    for index, mast in enumerate(masts):
        if all(index != used for used, _ in groups):
            evidence.warn("mast_unused", f"No turbine runs on {mast.name}, so its data play no part.")
    targets = []
    for (index, height_m), turbines in sorted(groups.items(), key=lambda group: group[0]):
        name = masts[index].name if masts else "secondary"
        shares_mast = sum(index == other for other, _ in groups) > 1
        heights_m = [farm.type_of(turbine).hub_height_m for turbine in turbines]
        if not masts and len(set(heights_m)) > 1:
            evidence.warn(
                "one_series_for_all", "XM takes one secondary series for all hub heights; it is put at their mean."
            )
        targets.append(
            Target(
                f"{name} at {height_m:g} m" if shares_mast else name,
                masts[index] if masts else None,
                tuple(turbine.id for turbine in turbines),
                fmean(heights_m),
                fmean(turbine.elevation_m for turbine in turbines),
            )
        )
    return targets


def _mast_of(turbine: Turbine, masts: list[Source]) -> tuple[int, bool]:
    """Its own mast if that one's radius holds it, else the nearest whose radius does, else its own after all."""

    def distance_km(index: int) -> float:
        mast = masts[index]
        if mast.latitude_deg is None or mast.longitude_deg is None:
            return 0.0
        level_m = float(haversine_m(turbine.latitude_deg, turbine.longitude_deg, mast.latitude_deg, mast.longitude_deg))
        rise_m = 0.0 if mast.elevation_m is None else turbine.elevation_m - mast.elevation_m
        return abs(complex(level_m, rise_m)) / 1000

    by_distance = sorted(range(len(masts)), key=distance_km)
    own = next((index for index, mast in enumerate(masts) if mast.name == turbine.mast), by_distance[0])
    holding = [index for index in (own, *by_distance) if distance_km(index) <= (masts[index].radius_km or float("inf"))]
    return (holding[0], True) if holding else (own, False)

"""Are the modules mounted as the user most likely means, and as XM's calculator allows?"""

import math

from enficc.base.evidence import Finding, warning
from enficc.base.words import msg
from enficc.plant.schema import Plant
from enficc.plant.solar import InverterGroup, SolarFarm, Subarray
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_subarrays
from enficc.solar.model import peak_dc_kw, subarray_peak_kw

# Of a year's light, what comes from the sun and the sky around it.
_DIRECT_SHARE = 0.75


def check_known_to_xm(group: InverterGroup) -> list[Finding]:
    return [warning("outside_xm")] if any(subarray.mounting == "two_axis" for subarray in group.subarrays) else []


def check_facing(plant: Plant, farm: SolarFarm) -> list[Finding]:
    """A plane that faces the pole is judged by the light that it loses, which near the equator is next to none."""
    latitude_deg, limits = plant.location.latitude_deg, plant.screening
    planes = [(group, subarray) for group in farm.groups for subarray in group.subarrays]
    lost_kw = [subarray_peak_kw(group, subarray) * _share_lost(subarray, latitude_deg) for group, subarray in planes]
    if 100 * sum(lost_kw) <= limits.pole_facing_loss_pct * peak_dc_kw(farm):
        return []

    def turned(_: InverterGroup, subarray: Subarray) -> Subarray:
        half_turn_deg = 180 if _share_lost(subarray, latitude_deg) > 0 else 0
        return subarray.model_copy(update={"azimuth_deg": (subarray.azimuth_deg + half_turn_deg) % 360})

    group, worst = planes[lost_kw.index(max(lost_kw))]
    return [
        doubt(
            "faces_the_pole.north" if latitude_deg > 0 else "faces_the_pole.south",
            remedy=Remedy(msg("remedy.turned_round"), with_subarrays(plant, turned)),
            slight_under_pct=limits.slight_price_pct,
            value=worst.azimuth_deg,
            tilt=worst.tilt_deg,
            latitude=abs(latitude_deg),
            meant=turned(group, worst).azimuth_deg,
        )
    ]


def _share_lost(subarray: Subarray, latitude_deg: float) -> float:
    """Of a year's light, against the same plane turned round: the sun's mean path leans by the latitude."""
    if subarray.mounting == "two_axis":
        return 0
    northward = math.sin(math.radians(subarray.tilt_deg)) * math.cos(math.radians(subarray.azimuth_deg))
    lost = 2 * _DIRECT_SHARE * northward * math.tan(math.radians(latitude_deg))
    return lost if lost > 1e-9 else 0

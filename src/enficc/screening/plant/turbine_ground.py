"""Does a turbine stand far above or below the rest? It would be out of their wakes, and they out of its."""

import numpy as np

from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.physics.geodesy import haversine_m
from enficc.plant.schema import Plant
from enficc.plant.wind import WindFarm
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_wind

_NEAREST = 5
# On rough ground, or far from the rest, a large step is no surprise.
_TIMES_THE_USUAL_STEP, _GENTLE_SLOPE = 6, 0.05


def check_ground(plant: Plant, farm: WindFarm) -> list[Finding]:
    around_m = _ground_around_odd_turbines(farm, plant.screening.ground_step_m)
    if not around_m:
        return []
    odd = [turbine for turbine in farm.turbines if turbine.id in around_m]
    levelled = [one.model_copy(update={"elevation_m": around_m.get(one.id, one.elevation_m)}) for one in farm.turbines]
    remedy = Remedy(msg("remedy.level_ground", count=len(odd)), with_wind(plant, turbines=levelled))
    each = [msg("ground_of", turbine=one.id, value=one.elevation_m, around=around_m[one.id]) for one in odd]
    return [doubt("ground_unusual", remedy=remedy, turbines=each, count=len(odd))]


def _ground_around_odd_turbines(farm: WindFarm, least_step_m: float) -> dict[str, float]:
    """The median ground of its nearest turbines, for each that is far from it."""
    latitude, longitude, ground_m = np.array(
        [(t.latitude_deg, t.longitude_deg, t.elevation_m) for t in farm.turbines]
    ).T
    if len(ground_m) < 3 or np.ptp(ground_m) <= least_step_m:
        return {}
    apart_m = haversine_m(latitude[:, None], longitude[:, None], latitude, longitude)
    nearest = np.argsort(apart_m, axis=1)[:, 1 : _NEAREST + 1]
    around_m = np.median(ground_m[nearest], axis=1)
    step_m = np.abs(ground_m - around_m)
    odd = {}
    for suspect in np.flatnonzero(step_m > least_step_m):
        others = np.delete(np.arange(len(ground_m)), suspect)
        next_to = np.where(nearest[others, 0] == suspect, nearest[others, 1], nearest[others, 0])
        usual_step_m = np.median(np.abs(ground_m[others] - ground_m[next_to]))
        gentle_m = _GENTLE_SLOPE * apart_m[suspect, nearest[suspect, 0]]
        # On the edge of a plateau, its nearest turbines are mostly below, but the two beside it are level with it.
        beside_m = np.abs(ground_m[nearest[suspect, :2]] - ground_m[suspect]).max()
        if min(step_m[suspect], beside_m) > max(least_step_m, _TIMES_THE_USUAL_STEP * usual_step_m, gentle_m):
            odd[farm.turbines[suspect].id] = float(around_m[suspect])
    return odd

"""Could the turbines stand where the layout puts them?"""

import numpy as np

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.physics.geodesy import haversine_m
from enficc.plant.schema import Location
from enficc.plant.wind import WindFarm

_FARTHEST_TURBINE_KM = 150


def check_turbine_places(farm: WindFarm, place: Location) -> list[Finding]:
    everyone = [*farm.turbines, *farm.neighbours]
    latitudes, longitudes = np.array([(turbine.latitude_deg, turbine.longitude_deg) for turbine in everyone]).T
    away_km = haversine_m(place.latitude_deg, place.longitude_deg, latitudes, longitudes) / 1000
    if away_km.max() > _FARTHEST_TURBINE_KM:
        raise InputError("turbine_far_away", turbine=everyone[np.argmax(away_km)].id, value=away_km.max())
    apart_m = haversine_m(latitudes[:, None], longitudes[:, None], latitudes, longitudes)
    np.fill_diagonal(apart_m, np.inf)
    if apart_m.min() >= min(kind.rotor_diameter_m for kind in farm.turbine_types):
        return []
    first, second = np.unravel_index(np.argmin(apart_m), apart_m.shape)
    return [warning("turbines_too_close", first=everyone[first].id, second=everyone[second].id, value=apart_m.min())]

"""Could the turbines stand where the layout puts them?"""

from typing import NamedTuple

import numpy as np

from enficc.base.channels import Floats
from enficc.base.errors import InputError
from enficc.base.evidence import Finding
from enficc.base.words import msg
from enficc.physics.geodesy import haversine_m
from enficc.plant.layout.angles import unpacked_degrees
from enficc.plant.schema import Location, Plant
from enficc.plant.wind import Turbine, WindFarm
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_wind

_FARTHEST_TURBINE_KM = 150
# Unpacked, a farm must come this many times nearer, and from at least this far, for chance not to explain it.
_TIMES_NEARER, _LEAST_PACKED_KM = 4, 5
_FEWEST_TO_TELL_BY_SPACING = 4


class _Places(NamedTuple):
    latitudes_deg: Floats
    longitudes_deg: Floats

    def away_km(self, place: Location) -> Floats:
        return haversine_m(place.latitude_deg, place.longitude_deg, *self) / 1000

    def apart_m(self) -> Floats:
        """Of each from each, and infinite from itself."""
        apart_m = haversine_m(self.latitudes_deg[:, None], self.longitudes_deg[:, None], *self)
        np.fill_diagonal(apart_m, np.inf)
        return apart_m


def check_turbine_places(plant: Plant, farm: WindFarm) -> list[Finding]:
    """Packed degrees explain both a farm's distance and its spacing."""
    everyone = [*farm.turbines, *farm.neighbours]
    away_km = _places_of(everyone).away_km(plant.location)
    if away_km.max() > _FARTHEST_TURBINE_KM:
        raise InputError("turbine_far_away", turbine=everyone[np.argmax(away_km)].id, value=away_km.max())
    return _check_packed_degrees(plant, farm) or [*_check_distance(plant, farm), *_check_spacing(plant, farm)]


def _places_of(turbines: list[Turbine]) -> _Places:
    return _Places(*np.array([(turbine.latitude_deg, turbine.longitude_deg) for turbine in turbines]).T)


def _moved(turbines: list[Turbine], places: _Places) -> list[Turbine]:
    return [
        turbine.model_copy(update={"latitude_deg": float(latitude), "longitude_deg": float(longitude)})
        for turbine, latitude, longitude in zip(turbines, *places, strict=True)
    ]


def _spacing_diameters(farm: WindFarm, turbines: list[Turbine], places: _Places) -> Floats:
    """Of each pair, in the mean of their two rotors."""
    rotors_m = np.array([farm.type_of(turbine).rotor_diameter_m for turbine in turbines])
    return places.apart_m() / ((rotors_m[:, None] + rotors_m) / 2)


def _check_packed_degrees(plant: Plant, farm: WindFarm) -> list[Finding]:
    """11.5400 for 11°54'00" moves a farm by up to 60 km, and shrinks it to about a third."""
    given = _places_of(farm.turbines)
    given_km = float(given.away_km(plant.location).min())
    for with_seconds in (True, False):
        latitudes, longitudes = (unpacked_degrees(axis, with_seconds=with_seconds) for axis in given)
        if latitudes is None or longitudes is None:
            continue
        unpacked = _Places(latitudes, longitudes)
        unpacked_km = float(unpacked.away_km(plant.location).min())
        remedy = Remedy(msg("remedy.unpacked"), with_wind(plant, turbines=_moved(farm.turbines, unpacked)))
        first = {"turbine": farm.turbines[0].id, "given": given.latitudes_deg[0], "unpacked": latitudes[0]}
        if given_km > max(_LEAST_PACKED_KM, _TIMES_NEARER * unpacked_km):
            return [doubt("degrees_packed", remedy=remedy, value=given_km, unpacked_km=unpacked_km, **first)]
        if with_seconds and len(farm.turbines) >= _FEWEST_TO_TELL_BY_SPACING:
            # The plant's location may be packed too, or be near a whole degree.
            as_given, as_unpacked = (_spacing_diameters(farm, farm.turbines, one).min() for one in (given, unpacked))
            if as_given < plant.screening.least_spacing_diameters <= as_unpacked:
                return [doubt("degrees_packed.spacing", remedy=remedy, value=as_given, spacing=as_unpacked, **first)]
    return []


def _check_distance(plant: Plant, farm: WindFarm) -> list[Finding]:
    places, place, limit_km = _places_of(farm.turbines), plant.location, plant.screening.farm_distance_km
    away_km = places.away_km(place)
    if away_km.min() > limit_km:
        centred = _Places(
            places.latitudes_deg - places.latitudes_deg.mean() + place.latitude_deg,
            places.longitudes_deg - places.longitudes_deg.mean() + place.longitude_deg,
        )
        remedy = Remedy(msg("remedy.at_the_plant"), with_wind(plant, turbines=_moved(farm.turbines, centred)))
        return [doubt("farm_far_away", remedy=remedy, value=away_km.min())]
    alone_km = np.minimum(places.apart_m().min(axis=1) / 1000, away_km)
    if alone_km.max() <= limit_km:
        return []
    return [doubt("farm_far_away.turbine", turbine=farm.turbines[np.argmax(alone_km)].id, value=alone_km.max())]


def _check_spacing(plant: Plant, farm: WindFarm) -> list[Finding]:
    """How other farms' turbines stand among themselves is no matter."""
    everyone, least = [*farm.turbines, *farm.neighbours], plant.screening.least_spacing_diameters
    places = _places_of(everyone)
    diameters = _spacing_diameters(farm, everyone, places)[: len(farm.turbines)]
    if diameters.min() >= least:
        return []
    first, second = np.unravel_index(np.argmin(diameters), diameters.shape)
    return [
        doubt(
            "turbines_too_close",
            first=everyone[first].id,
            second=everyone[second].id,
            value=places.apart_m()[first, second],
            diameters=np.floor(10 * diameters.min()) / 10,
            threshold=least,
        )
    ]

"""Projected coordinates into degrees, and which system puts them at the plant."""

import re
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from enficc.base.channels import Floats
from enficc.base.errors import InputError
from enficc.base.text import shortened, squash
from enficc.base.words import Message, msg
from enficc.physics.geodesy import haversine_m
from enficc.plant.layout.angles import DEGREE_DECIMALS

if TYPE_CHECKING:
    from pyproj import Transformer

# As far as screening lets a turbine be from the connection point.
AT_THE_PLANT_KM = 150

_ORIGEN_NACIONAL = 9377
_MAGNA_ZONES = (3114, 3115, 3116, 3117, 3118)
_BOGOTA_1975_ZONES = (21896, 21897, 21898, 21899)
_UTM_NORTH, _UTM_SOUTH = 32600, 32700
_WGS_84 = "EPSG:4326"


class Place(NamedTuple):
    latitude_deg: float
    longitude_deg: float


def crs_code(text: object) -> str:
    """Only a registry's code goes to PROJ, whose own strings can name files and addresses."""
    plain = squash(str(text))
    if found := re.fullmatch(r"(epsg|esri)?(\d{4,6})", plain):
        return f"{(found[1] or 'epsg').upper()}:{found[2]}"
    if re.fullmatch(r"(magnasirgas)?(2018)?(origen(unico)?nacional|origenunico|ctm12)", plain):
        return f"EPSG:{_ORIGEN_NACIONAL}"
    if (found := re.fullmatch(r"(?:wgs84)?utm(?:zon[ae])?(\d\d?)([ns])", plain)) and 1 <= int(found[1]) <= 60:
        return f"EPSG:{(_UTM_NORTH if found[2] == 'n' else _UTM_SOUTH) + int(found[1])}"
    raise InputError("crs_unknown", value=shortened(text))


@cache
def _transformer(code: str) -> "Transformer":
    import pyproj

    # Whatever PROJ_NETWORK says.
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        crs = pyproj.CRS.from_authority(*code.split(":"))
        if crs.is_projected or crs.is_geographic:
            # With no known shift between the datums, a position would be hundreds of metres off.
            return pyproj.Transformer.from_crs(crs, _WGS_84, always_xy=True, allow_ballpark=False)
    except pyproj.exceptions.ProjError as error:
        raise InputError("crs_unknown", value=code) from error
    raise InputError("crs_unknown", value=code)


def is_geographic(code: str) -> bool:
    source = _transformer(code).source_crs
    return bool(source and source.is_geographic)


def crs_name(code: str) -> str:
    import pyproj

    return f"{code} ({pyproj.CRS.from_authority(*code.split(':')).name})"


def to_degrees(east: Floats, north: Floats, code: str) -> tuple[Floats, Floats]:
    """Latitudes and longitudes on WGS 84; not finite where the system has no such point."""
    longitude, latitude = _transformer(code).transform(east.tolist(), north.tolist())
    return np.round(latitude, DEGREE_DECIMALS), np.round(longitude, DEGREE_DECIMALS)


def away_km(degrees: tuple[Floats, Floats], plant: Place) -> float:
    """Of the middle turbine, so that one mistyped row does not decide."""
    with np.errstate(invalid="ignore"):
        distances_m = haversine_m(*plant, *degrees)
    return float(np.median(np.where(np.isfinite(distances_m), distances_m, 2e7))) / 1000


def likely_systems(east: Floats, north: Floats, plant: Place) -> list[Message]:
    """Those that put the layout at the plant, in either order of its columns: the nearest first."""
    zone = int((plant.longitude_deg + 180) // 6)
    utm = [side + (zone + step) % 60 + 1 for side in (_UTM_NORTH, _UTM_SOUTH) for step in (-1, 0, 1)]
    codes = [f"EPSG:{number}" for number in (_ORIGEN_NACIONAL, *_MAGNA_ZONES, *_BOGOTA_1975_ZONES, *utm)]
    away = {
        code: min(away_km(to_degrees(*pair, code), plant) for pair in ((east, north), (north, east))) for code in codes
    }
    near = sorted((code for code in codes if away[code] <= AT_THE_PLANT_KM), key=away.__getitem__)
    return [msg("crs_candidate", crs=crs_name(code), value=away[code]) for code in near]

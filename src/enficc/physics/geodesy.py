"""Distances on the sphere that XM's calculator uses."""

import numpy as np
from numpy.typing import ArrayLike

from enficc.base.channels import Floats

EARTH_RADIUS_M = 6_371_000.0


def haversine_m(lat_a_deg: ArrayLike, lon_a_deg: ArrayLike, lat_b_deg: ArrayLike, lon_b_deg: ArrayLike) -> Floats:
    """The great-circle distance in metres, by the haversine formula on a radius of 6,371 km.

    Args:
        lat_a_deg, lon_a_deg, lat_b_deg, lon_b_deg: Of points a and b, north and east positive. Arrays broadcast.
    """
    lat_a, lon_a, lat_b, lon_b = (np.radians(angle) for angle in (lat_a_deg, lon_a_deg, lat_b_deg, lon_b_deg))
    half_chord_2 = np.sin((lat_b - lat_a) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    distance_m: Floats = 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(half_chord_2, 1)))
    return distance_m


def plane_coordinates_m(latitude_deg: Floats, longitude_deg: Floats) -> tuple[Floats, Floats]:
    """Each point's place in a plane about each other, as XM's calculator takes it. Elevation plays no part.

    Args:
        latitude_deg, longitude_deg: One for each point.

    Returns:
        Metres east along k's parallel, and north along k's meridian, from point k to point j, each as [k, j].
    """
    origin_lat = latitude_deg[:, None]
    origin_lon = longitude_deg[:, None]
    east_m = np.sign(longitude_deg - origin_lon) * haversine_m(origin_lat, origin_lon, origin_lat, longitude_deg)
    return east_m, EARTH_RADIUS_M * np.radians(latitude_deg - origin_lat)

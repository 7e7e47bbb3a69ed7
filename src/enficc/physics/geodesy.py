"""Distances on the sphere that XM's calculator uses."""

import numpy as np
from numpy.typing import ArrayLike

from enficc.base.channels import Floats

EARTH_RADIUS_M = 6_371_000.0


def haversine_m(lat_a_deg: ArrayLike, lon_a_deg: ArrayLike, lat_b_deg: ArrayLike, lon_b_deg: ArrayLike) -> Floats:
    lat_a, lon_a, lat_b, lon_b = (np.radians(angle) for angle in (lat_a_deg, lon_a_deg, lat_b_deg, lon_b_deg))
    half_chord_2 = np.sin((lat_b - lat_a) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    distance_m: Floats = 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(half_chord_2, 1)))
    return distance_m


def plane_coordinates_m(latitude_deg: Floats, longitude_deg: Floats) -> tuple[Floats, Floats]:
    """East and north of point j about point k, as [k, j]: along k's parallel and k's meridian."""
    origin_lat, origin_lon = latitude_deg[:, None], longitude_deg[:, None]
    east_m = np.sign(longitude_deg - origin_lon) * haversine_m(origin_lat, origin_lon, origin_lat, longitude_deg)
    return east_m, EARTH_RADIUS_M * np.radians(latitude_deg - origin_lat)

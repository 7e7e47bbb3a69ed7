"""Where the modules face in each hour."""

from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Floats
from enficc.physics.sun import Direction
from enficc.plant.solar import Subarray


@dataclass(frozen=True)
class Plane:
    """Arrays by the hour, or of length 1 for what does not move."""

    normal: Direction
    across: Direction
    """Level, and square to the rows."""

    @property
    def sin_tilt(self) -> Floats:
        """The sine of the modules' tilt from the horizontal."""
        return np.sqrt(self.normal.east**2 + self.normal.north**2)


def plane_of(subarray: Subarray, sun: Direction, ground_cover_ratio: float) -> Plane:
    """The plane of array in each hour, for the structures of CREG 101 007 art. 5.4.

    A one-axis tracker follows the sun, backtracks on level ground, and stops at its limit. A two-axis one faces the
    sun; XM's calculator has none.

    Args:
        subarray: Its tilt and azimuth (clockwise from north) are the plane's if it is fixed, and the axis's if it has
            one.
        sun: The true direction.
        ground_cover_ratio: A row's width over the rows' pitch, for backtracking. XM's calculator always takes 2/7.

    References:
        Anderson and Mikofski (2020), "Slope-aware backtracking for single-axis trackers", NREL/TP-5K00-76626,
            doi:10.2172/1660126.
    """
    level = np.zeros(1)
    if subarray.mounting == "two_axis":
        reach = np.maximum(np.hypot(sun.east, sun.north), 1e-12)
        return Plane(sun, Direction(-sun.east / reach, -sun.north / reach, level))
    tilt = np.radians([subarray.tilt_deg])
    azimuth = np.radians([subarray.azimuth_deg])
    at_rest = Direction(np.sin(tilt) * np.sin(azimuth), np.sin(tilt) * np.cos(azimuth), np.cos(tilt))
    if subarray.mounting == "fixed":
        return Plane(at_rest, Direction(-np.sin(azimuth), -np.cos(azimuth), level))
    across = Direction(np.cos(azimuth), -np.sin(azimuth), level)
    limit = np.radians(subarray.max_rotation_deg or 0)
    true_tracking = np.arctan2(sun.dot(across), sun.dot(at_rest))
    rotation = np.clip(_backtracked(true_tracking, ground_cover_ratio), -limit, limit)
    cos = np.cos(rotation)
    sin = np.sin(rotation)
    normal = Direction(
        cos * at_rest.east + sin * across.east, cos * at_rest.north + sin * across.north, cos * at_rest.up
    )
    return Plane(normal, across)


def _backtracked(ideal_rad: Floats, ground_cover_ratio: float) -> Floats:
    """Turned back just enough that no row shades the next (Anderson and Mikofski 2020)."""
    return ideal_rad - np.sign(ideal_rad) * np.arccos(np.minimum(np.abs(np.cos(ideal_rad)) / ground_cover_ratio, 1))

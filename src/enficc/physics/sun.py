"""Where the sun is: NREL's Solar Position Algorithm (SPA), with its slow terms interpolated between days.

References:
    Reda and Andreas (2004), "Solar position algorithm for solar radiation applications", Solar Energy 76(5), 577–589,
        doi:10.1016/j.solener.2003.12.003.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S, Floats, Ints

DELTA_T_S = 67.0
SOLAR_CONSTANT_W_M2 = 1366.1

# The fastest term that matters is the moon's pull, 6.5" in 29.5 days: cubic
# interpolation at this spacing is within 0.25" of the full algorithm, itself good to 1".
_NODE_SPACING_DAYS = 4
_NODES_PER_BLOCK = 64
_PARALLAX_RAD = np.radians(8.794 / 3600)


@dataclass(frozen=True)
class Site:
    latitude_deg: float
    longitude_deg: float
    elevation_m: float
    utc_offset_h: float


@dataclass(frozen=True)
class Direction:
    """Unit vectors."""

    east: Floats
    north: Floats
    up: Floats

    def dot(self, other: "Direction") -> Floats:
        """The cosine of the angle between the two."""
        return self.east * other.east + self.north * other.north + self.up * other.up


def hour_angle_and_declination_rad(local_s: Ints, site: Site) -> tuple[Floats, Floats]:
    """The sun's geocentric hour angle and declination, by pvlib's SPA with ΔT = 67 s.

    Args:
        local_s: Seconds since 1970 on the site's clock.

    Returns:
        The hour angle, which grows westward from solar noon and is not reduced to one turn; and the declination.
    """
    days = (local_s - site.utc_offset_h * HOUR_S) / DAY_S
    if not len(days):
        return days, days
    position = days / _NODE_SPACING_DAYS
    below = np.floor(position)
    first = int(below.min()) - 1
    last = int(below.max()) + 2
    blocks = _nodes_rad(first // _NODES_PER_BLOCK, last // _NODES_PER_BLOCK)
    skipped = first % _NODES_PER_BLOCK
    midnight_rad, declination_rad = blocks[:, skipped : skipped + last - first + 1]
    interval = (below - below.min()).astype(np.int64)
    fraction = position - below
    turn_rad = 2 * np.pi * (days - np.floor(days)) + np.radians(site.longitude_deg)
    return _cubic(midnight_rad, interval, fraction) + turn_rad, _cubic(declination_rad, interval, fraction)


@lru_cache(maxsize=64)
def _nodes_rad(first_block: int, last_block: int) -> Floats:
    """The hour angle at Greenwich, and the declination. They are the same for every site, and every stage asks.

    All in one call, since most of SPA's cost is per call.
    """
    from pvlib import spa

    node_days = np.arange(first_block * _NODES_PER_BLOCK, (last_block + 1.0) * _NODES_PER_BLOCK) * _NODE_SPACING_DAYS
    sidereal_deg, ascension_deg, declination_deg = spa.solar_position(
        node_days * DAY_S, 0, 0, 0, 0, 0, DELTA_T_S, 0, sst=True
    )
    # Nodes fall at 00:00 UTC, where the hour angle is 180° plus the equation of time.
    return np.radians([(sidereal_deg - ascension_deg) % 360, declination_deg])


def _cubic(nodes: Floats, interval: Ints, fraction: Floats) -> Floats:
    """Lagrange interpolation through the two nodes on each side."""
    before = nodes[:-3]
    left = nodes[1:-2]
    right = nodes[2:-1]
    after = nodes[3:]
    third = (after - before) / 6 + (left - right) / 2
    second = (before + right) / 2 - left
    first = right - left - second - third
    result: Floats = ((third[interval] * fraction + second[interval]) * fraction + first[interval]) * fraction
    return result + left[interval]


def true_direction(local_s: Ints, site: Site) -> Direction:
    """The unit vector towards the sun, with parallax and without refraction.

    Args:
        local_s: Seconds since 1970 on the site's clock.

    Returns:
        One for each time. Its ``up`` is the cosine of the true zenith.
    """
    hour_angle, declination = hour_angle_and_declination_rad(local_s, site)
    latitude = np.radians(site.latitude_deg)
    sin_declination = np.sin(declination)
    cos_declination = np.sqrt(1 - sin_declination**2)
    meridional = cos_declination * np.cos(hour_angle)
    east = -cos_declination * np.sin(hour_angle)
    north = np.cos(latitude) * sin_declination - np.sin(latitude) * meridional
    up = np.sin(latitude) * sin_declination + np.cos(latitude) * meridional - _PARALLAX_RAD
    length = np.sqrt(east**2 + north**2 + up**2)
    return Direction(east / length, north / length, up / length)


def refracted(sun: Direction, pressure_hpa: float) -> Direction:
    """The sun's apparent direction, lifted by refraction in air at 12 °C (SPA, equation 42).

    Args:
        sun: From ``true_direction``, above the horizon.
        pressure_hpa: At the site.
    """
    elevation_deg = np.degrees(np.arcsin(sun.up))
    lift_deg = 1.02 / (60 * np.tan(np.radians(elevation_deg + 10.3 / (elevation_deg + 5.11))))
    apparent_rad = np.radians(elevation_deg + pressure_hpa / 1010 * 283 / (273 + 12) * lift_deg)
    shrink = np.cos(apparent_rad) / np.maximum(np.hypot(sun.east, sun.north), 1e-12)
    return Direction(sun.east * shrink, sun.north * shrink, np.sin(apparent_rad))


def highest_cos_zenith(start_s: Ints, step_s: Ints, site: Site) -> Floats:
    """The cosine of the zenith at the sun's highest within each interval; negative if it is down all through.

    Args:
        start_s: Seconds since 1970 on the site's clock.
        step_s: The length of each interval, or one for them all.
    """
    hour_angle, declination = hour_angle_and_declination_rad(start_s + step_s // 2, site)
    from_noon = np.abs((hour_angle + np.pi) % (2 * np.pi) - np.pi)
    nearest = np.maximum(from_noon - np.pi * step_s / DAY_S, 0)
    latitude = np.radians(site.latitude_deg)
    cos_zenith: Floats = np.cos(latitude) * np.cos(declination) * np.cos(nearest)
    return cos_zenith + np.sin(latitude) * np.sin(declination)


def distance_factor(local_s: Ints) -> Floats:
    """Extraterrestrial irradiance over the solar constant: (mean distance to the sun / the day's distance)².

    Args:
        local_s: Seconds since 1970. Only the day of the year counts.

    Returns:
        From 0.966 to 1.035.

    References:
        Spencer (1971), Search 2, 172: the Fourier series, as in ``pvlib.irradiance.get_extra_radiation``.
    """
    if not len(local_s):
        return np.empty(0)
    day = local_s // DAY_S
    dates = np.arange(day.min(), day.max() + 1).astype("datetime64[D]")
    angle = 2 * np.pi / 365 * (dates - dates.astype("datetime64[Y]")).astype(float)
    daily: Floats = 1.00011 + 0.034221 * np.cos(angle) + 0.00128 * np.sin(angle)
    daily += 0.000719 * np.cos(2 * angle) + 0.000077 * np.sin(2 * angle)
    return daily[day - day.min()]

"""Is the plant where the resolutions apply?"""

from enficc.base.evidence import Finding, warning
from enficc.plant.schema import Location

_SOUTH_DEG, _NORTH_DEG, _WEST_DEG, _EAST_DEG = -4.5, 16.0, -82.5, -66.5


def is_in_colombia(place: Location) -> bool:
    """Within the box around it and its islands."""
    return _SOUTH_DEG <= place.latitude_deg <= _NORTH_DEG and _WEST_DEG <= place.longitude_deg <= _EAST_DEG


def check_in_colombia(place: Location) -> list[Finding]:
    if is_in_colombia(place):
        return []
    return [warning("outside_colombia", latitude=place.latitude_deg, longitude=place.longitude_deg)]

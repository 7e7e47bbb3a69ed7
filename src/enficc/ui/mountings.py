"""Which angles go with each mounting of the modules, for both forms."""

from enficc.plant.solar import Subarray
from enficc.scaffold.solar_design import usual_angles

ANGLES = ("tilt_deg", "azimuth_deg", "max_rotation_deg")


def needs(mounting: str, key: str) -> bool:
    """Blank is a fixed one."""
    return key in usual_angles(mounting or "fixed", latitude_deg=0)


def takes(mounting: str, key: str) -> bool:
    """A tracker's axis may be tilted and turned, though it seldom is."""
    return mounting == "one_axis" or needs(mounting, key)


def angles_for(mounting: str, latitude_deg: float) -> dict[str, float | None]:
    """Every angle, as a new plant with that mounting has it: a tracker's axis is level, from north to south."""
    return {key: Subarray.model_fields[key].default for key in ANGLES} | usual_angles(mounting, latitude_deg)

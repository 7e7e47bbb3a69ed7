"""Are the modules mounted as the user most likely means, and as XM's calculator allows?"""

from enficc.base.evidence import Finding, warning
from enficc.plant.solar import InverterGroup


def check_known_to_xm(group: InverterGroup) -> list[Finding]:
    return [warning("outside_xm")] if any(subarray.mounting == "two_axis" for subarray in group.subarrays) else []

"""What the forms propose and the screens say, without a browser. All the weather is synthetic."""

import pytest

from enficc.ui import mountings


@pytest.mark.parametrize(
    ("mounting", "latitude_deg", "angles"),
    [
        ("one_axis", 4.6, (0, 180, 55)),
        ("two_axis", 4.6, (0, 180, None)),
        ("fixed", 12.2, (12, 180, None)),
        ("fixed", -4.2, (10, 0, None)),
    ],
)
def test_a_mounting_has_its_own_angles_and_no_others(mounting, latitude_deg, angles):
    assert mountings.angles_for(mounting, latitude_deg) == dict(zip(mountings.ANGLES, angles, strict=True))

"""Two-axis trackers, which the resolution names and XM's calculator lacks."""

import pytest

from tests.support import codes, decade, plant_content, run, write_plant

pytestmark = pytest.mark.slow


def test_two_axis_trackers_are_marked_as_outside_xm():
    farm = plant_content("solar")["solar"]
    fixed = run(write_plant("solar", declared=decade("solar").site)).json
    farm["groups"][0]["subarrays"][0]["mounting"] = "two_axis"
    result = run(write_plant("solar", declared=decade("solar").site, keys={"solar": farm})).json
    assert "outside_xm" in codes(result)
    assert result["enficc_kwh_day"] > fixed["enficc_kwh_day"]

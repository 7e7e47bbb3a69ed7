"""The large-farm effect as a switch, and both models against Lillgrund's meters, an outside reference."""

import pytest

from benchmarks import offshore
from enficc.pipeline.energy_model import XM_UNDER_LILLGRUND, switches_of
from tests.support import codes, decade, plant_content, reference_plant, run, write_plant
from tests.wind.support import in_a_line, steady, wind


def test_physical_is_near_the_meters_and_xm_as_far_under_as_its_warning_says(shared):
    plant = offshore.farm()
    physical_pct = offshore.excess_pct(offshore.efficiencies(plant, switches_of(plant, "physical")))
    assert abs(physical_pct) < offshore.PHYSICAL_LIMIT_PCT
    assert offshore.excess_pct(offshore.efficiencies(plant, [])) == pytest.approx(-100 * XM_UNDER_LILLGRUND, abs=0.5)


def test_a_turbine_clear_of_every_wake_has_the_free_wind():
    content = in_a_line(2)
    content["wind"] |= {"offshore": True}
    content["wind"]["turbines"][1] |= {"latitude_deg": 12.14, "longitude_deg": -71.97}
    assert wind(content, steady([8])).energy_kwh == pytest.approx(2 * wind(in_a_line(1), steady([8])).energy_kwh)


@pytest.mark.slow
def test_an_offshore_run_of_xm_says_how_far_under_wakes_alone_it_is():
    farm = plant_content("wind", "wind-offshore")["wind"]
    farm["switches"] = {
        name: name == "large_farm" for name in switches_of(reference_plant("wind-offshore"), "physical")
    }
    plant = write_plant("wind", case="wind-offshore", declared=decade("wind").site, keys={"wind": farm})
    official, mended = run(plant).json, run(plant, "--model", "physical").json
    (said,) = [one for one in official["findings"] if one["code"] == "offshore_understated"]
    energies = [{one["month"]: one["energy_kwh"] for one in result["monthly"]} for result in (official, mended)]
    critical = official["critical_month"]
    assert said["severity"] == "warning"
    assert said["fields"]["value"] == pytest.approx(1 - sum(energies[0].values()) / sum(energies[1].values()), abs=1e-5)
    assert said["fields"]["share"] == pytest.approx(1 - energies[0][critical] / energies[1][critical], abs=1e-5)
    assert "offshore_understated" not in codes(mended)

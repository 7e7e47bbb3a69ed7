"""The switches that lead from model xm to model physical."""

import pytest

from enficc.pipeline.energy_model import switches_of
from tests.support import cli, codes, decade, plant_content, reference_plant, run, write_plant

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("technology", ["wind", "solar"])
def test_explain_adds_up_exactly_and_xm_says_what_it_ignores(technology):
    content = plant_content(technology)
    plain = run(write_plant(technology, declared=decade(technology).site)).json
    own = {"roughness_length_m": 0.2} if technology == "wind" else {"ground_cover_ratio": 0.5}
    plant = write_plant(technology, declared=decade(technology).site, keys={technology: content[technology] | own})
    official, physical, explained = (
        run(plant).json,
        run(plant, "--model", "physical").json,
        cli("explain", plant, "--json").json,
    )
    assert official["monthly"] == plain["monthly"]
    assert "inputs_ignored" in codes(official)
    assert (explained["xm_enficc_kwh_day"], explained["physical_enficc_kwh_day"]) == (
        official["enficc_kwh_day"],
        physical["enficc_kwh_day"],
    )
    assert (
        sum(step["change_kwh_day"] for step in explained["steps"])
        == physical["enficc_kwh_day"] - official["enficc_kwh_day"]
        < 0
    )
    assert explained["physical_losses"][-1]["critical_month_kwh_day"] == pytest.approx(
        physical["lowest_em_kwh_day"], abs=0.02
    )
    lacking = {step["switch"]: step["change_kwh_day"] for step in explained["steps"] if step["not_given"]}
    assert lacking == ({"terrain": 0, "neighbours": 0} if technology == "wind" else {})
    printed = " ".join(cli("explain", plant).out.split())
    assert "physical" in printed
    assert ("no neighbouring turbine was given" in printed) is (technology == "wind")


def test_physical_with_every_switch_off_is_xm():
    farm = plant_content("solar")["solar"] | {
        "switches": dict.fromkeys(switches_of(reference_plant("solar-fixed"), "physical"), False)
    }
    plant = write_plant("solar", declared=decade("solar").site, keys={"solar": farm})
    assert run(plant, "--model", "physical").json["monthly"] == run(plant).json["monthly"]

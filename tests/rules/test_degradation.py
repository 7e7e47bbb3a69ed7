"""CREG 101 007 art. 5.7, and what a run says of its model and its sources."""

import pytest

from tests.support import codes, decade, plant_content, run_on

pytestmark = pytest.mark.slow


def solar_run(months, **ageing):
    keys = {
        "ihf": None,
        "ihf_facts": {"months_in_operation": months, "first_year_record": 0.04}
        if months
        else {"months_in_operation": 0},
    }
    return run_on(
        "solar", declared=decade("solar").site, keys=keys | {"solar": plant_content("solar")["solar"] | ageing}
    ).json


def test_a_plant_in_operation_with_no_degradation_is_warned_and_the_cure_works():
    new = solar_run(18)
    (found,) = (one for one in new["findings"] if one["code"] == "degradation_missing")
    assert found["severity"] == "warning"
    assert "years_in_service: 1.5" in found["message"]
    aged = solar_run(18, years_in_service=1.5, degradation_pct_per_year=0.6)
    assert "degradation_missing" not in codes(aged)
    assert aged["enficc_kwh_day"] / new["enficc_kwh_day"] == pytest.approx(1 - 1.5 * 0.006, abs=0.001)


def test_the_figure_from_year_2_says_that_it_does_not_age_the_modules():
    assert codes(solar_run(0)) & {"year_2_not_aged", "degradation_missing"} == {"year_2_not_aged"}

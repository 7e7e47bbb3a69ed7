"""Values of a plant file that are possible one by one, but are most likely slips."""

import pytest

from enficc.pipeline.plant_checks import check_plausibility
from enficc.plant.schema import Plant
from tests.support import (
    codes,
    decade,
    reference_plant,
    run_on,
)


@pytest.mark.parametrize("key", [None, "rated_power_kw", "rated_speed_m_s", "rotor_diameter_m"])
def test_a_curve_from_another_turbine_is_noticed(key):
    content = reference_plant("wind-small").model_dump()
    if key:
        content["wind"]["turbine_types"][0][key] *= 0.7
    findings = check_plausibility(Plant.model_validate(content))
    doubts = [finding.message for finding in findings if finding.code == "curve_mismatch"]
    assert [key in message for message in doubts] == ([True] if key else [])


@pytest.mark.slow
def test_odd_but_possible_values_are_warnings():
    keys = {"ihf": 0.001, "connection_limit_mw": 8}
    assert codes(
        run_on("solar", case="solar-bifacial-fixed", declared=decade("solar").site, keys=keys | {"cen_mw": 12}).json
    ) >= {"ihf_unusual", "far_from_cen", "alpha_looks_like_percent"}

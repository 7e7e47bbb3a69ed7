"""Which series each turbine runs on."""

import pytest

from enficc.plant.masts import targets_of
from enficc.plant.schema import Plant
from tests.support import reference_plant


@pytest.mark.parametrize(
    ("radii_km", "mast", "warns"), [((10, 10), "T1", False), ((0.1, 10), "T2", False), ((0.1, 0.1), "T1", True)]
)
def test_a_turbine_outside_its_masts_radius(radii_km, mast, warns):
    content = reference_plant("wind-mixed").model_dump()
    for source, radius_km in zip(content["series"]["declared"], radii_km, strict=True):
        source["radius_km"] = radius_km
    targets, findings = targets_of(Plant.model_validate(content))
    assert [target.name for target in targets if "1" in target.turbine_ids] == [mast]
    assert ("outside_mast_radius" in {finding.code for finding in findings}) == warns

"""What a request says of itself."""

import pytest

from tests.support import codes, decade, run, site_year, write_plant


@pytest.mark.slow
def test_flags_say_that_they_set_the_plants_sources_aside():
    plant = write_plant("solar", site=site_year("solar"), secondary=decade("solar").secondary)
    assert "sources_set_aside" not in codes(run(plant).json)
    alone = run(plant, "--secondary", "plant-secondary.parquet").json
    assert alone["data_basis"] == "secondary"
    assert "sources_set_aside" in codes(alone)

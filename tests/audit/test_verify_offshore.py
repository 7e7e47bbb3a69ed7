"""Offshore runs from before the switch ``large_farm`` and its warning."""

import shutil
from dataclasses import replace

import pytest

from tests.audit.support import store, unscreened, verified
from tests.support import decade, plant_content, write_plant

pytestmark = pytest.mark.slow

RELEASE_1_1 = 3


def offshore(folder=".", **switches):
    farm = plant_content("wind", "wind-offshore")["wind"] | {"switches": switches}
    return write_plant("wind", folder=folder, case="wind-offshore", declared=decade("wind").site, keys={"wind": farm})


def unwarned(result):
    return replace(result, findings=[one for one in result.findings if one.code != "offshore_understated"])


def test_a_run_of_xm_is_confirmed_without_the_warning():
    store(offshore(), version=RELEASE_1_1, change=unwarned)
    assert verified("plant")["confirmed"]


@pytest.mark.parametrize(("version", "change"), [(1, unscreened), (RELEASE_1_1, unwarned)])
def test_a_run_of_physical_is_told_why_it_moved(version, change):
    then = offshore("then", large_farm=False)
    folder = store(
        offshore(), version=version, as_if=then, change=change, restate=lambda job: replace(job, model="physical")
    )
    shutil.rmtree("lake/official")  # A run of physical is never the official one.
    found = verified(folder.name)
    assert found["verdict"] == "method_changed", found["problems"]
    assert "Offshore" in found["causes"][0]

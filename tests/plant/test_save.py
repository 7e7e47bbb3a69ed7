"""A request written as a plant file."""

from pathlib import Path

import pytest

from tests.pipeline.test_reference_cases import SOLAR, WIND
from tests.support import MONTH, cli


@pytest.mark.parametrize("case", SOLAR + WIND)
def test_import_gives_the_same_plant(case):
    assert cli("import", MONTH / f"{case}.plant.json", "--out", "new/plant.yaml").status == 0
    for plant, out in ((MONTH / f"{case}.plant.json", "a.csv"), ("new/plant.yaml", "b.csv")):
        assert cli("simulate", plant, "--out", out).status == 0
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert cli("import", MONTH / f"{case}.plant.json", "--out", "new/plant.yaml").status == 2, "it must not overwrite"

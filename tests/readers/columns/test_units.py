"""Units that the file does not give."""

import pytest

from enficc.base.evidence import findings_in
from tests.readers.saved_forms import clean
from tests.readers.support import read


@pytest.mark.parametrize(("factor", "unit"), [(1, "W/m2"), (0.001, "kWh/m2"), (3600, "J/m2")])
def test_the_unit_of_ghi_is_inferred_and_reported(factor, unit):
    (ghi,), evidence = read(
        "time,GHI\n" + "\n".join(f"{stamp},{value * factor:.5f}" for stamp, value, _ in clean("solar"))
    )
    assert ghi.values == pytest.approx([row[1] for row in clean("solar")])
    assert any(f"fit {unit}." in finding.message for finding in findings_in(evidence))

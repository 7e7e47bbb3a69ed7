"""CREG 057 art. 15, worked out by hand."""

import pytest

from tests.market.support import calculate, columns
from tests.support import ROOT, cli


@pytest.mark.parametrize(
    ("uncovered", "rises"), [(1000, [100, 40, 0, 10]), (50, [33.34, 13.33, 0, 3.33]), (0, [0] * 4)]
)
def test_adjusting_obligations(uncovered, rises):
    rows = "a,1000,1000,1500,\nb,1000,1000,1040,\nc,900,1000,1000,\nd,500,500,900,40\n"
    header = "plant_id,obligation_kwh_day,declared_kwh_day,verified_kwh_day,already_raised_kwh_day\n"
    assert columns(
        calculate("obligations", "adjust", "--uncovered", uncovered, table=header + rows), "adjustment", "raise_kwh_day"
    ) == [(rise,) for rise in rises]


@pytest.mark.parametrize(("text", "status"), [("120.000", 2), ("120,000", 2), ("a lot", 2), ("120000,5", 0)])
def test_an_amount_on_the_command_line(text, status):
    ran = cli("obligations", "adjust", ROOT / "data/creg-057/adjustment-requests.csv", "--uncovered", text)
    assert ran.status == status, ran.text

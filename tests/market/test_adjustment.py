"""CREG 057 art. 15, worked out by hand."""

import pytest

from tests.market.support import calculate, columns
from tests.support import ROOT, cli, codes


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


def adjusted(*conditions):
    """Plants that may each rise by 100, with 100 to share."""
    header = (
        "plant_id,obligation_kwh_day,declared_kwh_day,verified_kwh_day,new_or_special,verification_date,notice_date\n"
    )
    rows = "".join(f"p{n},1000,1000,1500,{row}\n" for n, row in enumerate(conditions))
    return calculate("obligations", "adjust", "--uncovered", 100, table=header + rows)


@pytest.mark.parametrize(
    ("conditions", "rise", "words", "doubts"),
    [
        ("sí,2025-10-06,2025-10-09", 50, "pro rata", set()),
        ("yes,2025-10-06,2025-10-10", 0, "came after 2025-10-09", set()),
        ("no,2025-10-06,2025-10-06", 0, "neither new nor special", set()),
        ("no,,", 0, "neither new nor special", set()),
        ("yes,2025-10-03,2025-10-08", 0, "came after 2025-10-06", {"notice_days_assumed"}),
        ("yes,2025-10-03,2025-10-09", 0, "came after 2025-10-06", set()),
        ("yes,2025-10-06,", 50, "pro rata", {"adjustment_unchecked"}),
        (",,", 50, "pro rata", {"adjustment_unchecked"}),
    ],
)
def test_only_new_or_special_plants_that_gave_notice_share_the_demand(conditions, rise, words, doubts):
    ran = adjusted(conditions, "yes,2025-10-06,2025-10-07")
    assert columns(ran, "adjustment", "raise_kwh_day") == [(rise,), (100 - rise,)]
    assert words in ran.json["tables"]["adjustment"][0]["reason"]
    assert codes(ran.json) - {"draft"} == doubts


def test_a_notice_cannot_come_before_its_test():
    assert "line 2: notice_date comes before" in adjusted("yes,2025-10-06,2025-10-05").err

"""CREG 101 006 art. 20, with figures from its table."""

import pytest

from tests.market.support import calculate


@pytest.mark.parametrize(
    ("facts", "first", "later", "literal"),
    [
        *[
            (f"{name},0,no,,,,", first, later, "a")
            for name, first, later in (
                ("wind", 0.1, 0.06),
                ("solar", 0.1, 0.06),
                ("Hidráulica", 0.15, 0.1),
                ("gas", 0.2, 0.15),
                ("liquid fuel", 0.2, 0.15),
                ("coal", 0.3, 0.2),
                ("other_fuel", 0.3, 0.2),
            )
        ],
        ("gas,11,sí,,,,", 0.2, 0.05, "b"),
        ("gas,0,no,,,,0.08", 0.08, 0.08, "c"),
        ("wind,12,no,0.09,,,", 0.06, 0.06, "d"),
        ("wind,23,no,0.02,,,", 0.02, 0.02, "d"),
        ("coal,24,no,0.1,0.4,,", 0.4, 0.4, "e"),
        ("coal,35,no,,,0.25,", 0.25, 0.25, "f"),
        ("coal,36,no,0.1,0.1,,", None, None, None),
        ("gas,0,no,,,,0.05", None, None, None),
        ("nuclear,0,no,,,,", None, None, None),
    ],
)
def test_the_ihf_table(facts, first, later, literal):
    header = (
        "plant_id,technology,months_in_operation,new_or_special,"
        "first_year_record,second_year_record,summer_record,declared_ihf\n"
    )
    ran = calculate("ihf", table=f"{header}a,{facts}\n")
    if literal is None:
        assert ran.status == 2
        assert "table.csv, line 2" in ran.err
    else:
        assert [ran.json["tables"]["ihf"][0][key] for key in ("ihf", "later_ihf", "literal")] == [first, later, literal]


def test_it_is_enacted_and_no_draft():
    done = calculate("ihf", table="plant_id,technology,months_in_operation\na,wind,0\n").json
    assert done["source"] == "CREG 101 006 of 2023, art. 20"
    assert done["draft"] is False
    assert done["findings"] == []

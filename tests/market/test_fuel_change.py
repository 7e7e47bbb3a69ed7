"""CREG 057 art. 11, worked out by hand."""

from tests.market.support import calculate, columns


def test_changes_of_fuel():
    cases = [
        "100,2025-06-01,2025-10-01,2025-10-01,no",
        "100,2025-06-02,,,",
        "99,2025-06-01,,,",
        "100,2025-06-01,2025-10-02,,",
        "100,2025-06-01,,2025-09-01,yes",
        "100,2025-06-01,,,",
    ]
    header = (
        "plant_id,obligation_kwh_day,obligation_start_date,verified_kwh_day,"
        "request_date,contracts_date,audit_date,discrepancies\n"
    )
    ran = calculate(
        "obligations",
        "fuel-change",
        table=header + "".join(f"p{n},100,2025-12-01,{case}\n" for n, case in enumerate(cases)),
    )
    assert columns(ran, "fuel_change", "verdict") == [("admissible",), *[("refused",)] * 4, ("pending",)]

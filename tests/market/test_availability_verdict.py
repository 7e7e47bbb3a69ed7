"""CREG 057 arts. 4 to 7 and 9, worked out by hand."""

from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from tests.market.support import calculate


def attempt(number, start, generation, scheduled=(100,) * 6, event=""):
    events = [""] * (len(generation) - 1) + [event]
    rows = zip(scheduled, generation, events, strict=False)
    return "".join(
        f"a,{number},{datetime(2025, 3, *start) + timedelta(hours=n):%Y-%m-%d %H:%M},{s},{g},{e},300,400\n"
        for n, (s, g, e) in enumerate(rows)
    )


def judged(hours, **more):
    header = (
        "plant_id,attempt,time,scheduled_mwh,generation_mwh,event,spot_price_cop_kwh,reconciliation_price_cop_kwh\n"
    )
    return calculate("availability", "verdict", table=header + hours, **more).json["tables"]


FULL, SHORT = [100] * 6, [100, 100, 50, 100, 100, 100]


@pytest.mark.parametrize(
    ("hours", "verdict", "mwh_at_price"),
    [
        (attempt(1, (11, 8), FULL), "passed", 600 * 400),
        (attempt(1, (11, 21), [99.5] * 6), "passed", 597 * 400),
        (attempt(1, (11, 8), [99.4] * 6), "failed", 596.4 * 300),
        (attempt(1, (11, 8), [100, "", 100, 100, 100, 100]), "failed", 500 * 300),
        (attempt(1, (11, 8), [10, *FULL], (40, *FULL)), "passed", 610 * 400),
        (attempt(1, (11, 8), [*SHORT, *FULL], FULL * 2), "failed", 1150 * 300),
        (attempt(1, (11, 8), SHORT) + attempt(2, (14, 17), FULL), "passed_on_repeat", 1150 * 300),
        (attempt(1, (11, 8), SHORT) + attempt(2, (15, 0), FULL), "failed", 1150 * 300),
        (attempt(1, (11, 8), [100, 50], event="cancelled_by_cnd"), "cancelled", 150 * 400),
        (attempt(1, (11, 8), [100, 0], event="unavailable"), "failed", 100 * 300),
        (attempt(1, (11, 8), [100] * 4), "rescheduled", 400 * 400),
    ],
)
def test_verdicts_and_the_price_that_reconciles(hours, verdict, mwh_at_price):
    (found,) = judged(hours)["verdicts"]
    assert (found["verdict"], found["cost_cop"]) == (verdict, pytest.approx(1000 * mwh_at_price))


def test_what_follows_from_a_failed_test():
    demand = "retailer_id,time,demand_kwh\n" + "".join(
        f"{name},2025-03-11 {hour:02}:00,{kwh}\n"
        for hour in range(8, 14)
        for name, kwh in (("x", 1), ("y", 2), ("z", 4))
    )
    done = judged(
        attempt(1, (11, 8), SHORT),
        units="plant_id,cen_mw,obligation_kwh_day,last_full_generation_date\na,100,1,2025-03-02\n",
        payments="plant_id,date,paid_cop\n" + "".join(f"a,2025-03-{day:02},1000.10\n" for day in range(1, 11)),
        demand=demand,
    )
    (found,) = done["verdicts"]
    assert (found["refund_cop"], found["operating_hours"], found["unavailable_hours"]) == (8000.80, 6, 0.5)
    assert [hour["availability_mwh"] for hour in done["tested_hours"]] == [None, None, 50, None, None, None]
    shares = [Decimal(str(row["cost_cop"])) for row in done["retailer_costs"]]
    assert (sum(shares), float(shares[0])) == (165_000_000, pytest.approx(165e6 / 7, abs=0.06))

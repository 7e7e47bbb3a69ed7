"""CREG 057 arts. 4 to 7 and 9, worked out by hand."""

from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from tests.market.support import calculate
from tests.support import codes


def attempt(number, start, generation, scheduled=(100,) * 6, event=""):
    events = [""] * (len(generation) - 1) + [event]
    rows = zip(scheduled, generation, events, strict=False)
    return "".join(
        f"a,{number},{datetime(2025, 3, *start) + timedelta(hours=n):%Y-%m-%d %H:%M},{s},{g},{e},300,400\n"
        for n, (s, g, e) in enumerate(rows)
    )


def outcome(hours, **more):
    header = (
        "plant_id,attempt,time,scheduled_mwh,generation_mwh,event,spot_price_cop_kwh,reconciliation_price_cop_kwh\n"
    )
    return calculate("availability", "verdict", table=header + hours, **more).json


def judged(hours, **more):
    return outcome(hours, **more)["tables"]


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


def verdict_on(schedule, cen=90, start=8, ramps=None):
    """Each word is an hour: its schedule, "/generation" if that differs, "u" or "c" for an event, "*n" to repeat it."""
    words = [hour for word in schedule.split() for hour in [word.partition("*")[0]] * int(word.partition("*")[2] or 1)]
    lines = ["plant_id,attempt,time,scheduled_mwh,generation_mwh,event,is_ramp"]
    for n, word in enumerate(words):
        figures = word.rstrip("uc").split("/")
        event = {"u": "unavailable", "c": "cancelled_by_cnd"}.get(word[-1], "")
        is_ramp = "" if ramps is None else "sí" if n < ramps else "no"
        if word != "-":
            time = datetime(2025, 3, 11, start) + timedelta(hours=n)
            lines.append(f"a,1,{time:%Y-%m-%d %H:%M},{figures[0]},{figures[-1]},{event},{is_ramp}")
    units = {"units": f"plant_id,cen_mw,obligation_kwh_day\na,{cen},1\n"} if cen else {}
    return calculate("availability", "verdict", table="\n".join(lines), **units).json


DOUBTS = {"test_under_cen", "test_start_assumed", "test_incomplete"}


@pytest.mark.parametrize(
    ("schedule", "verdict", "operating", "unavailable", "doubts"),
    [
        ("90/0*6 91*6", "failed", 0, 6, ""),
        ("90/0 120*6", "failed", 5, 1, ""),
        ("90*6 91/0*6", "passed", 6, 0, ""),
        ("60/0*6 90*6", "failed", 0, 6, "test_under_cen test_start_assumed"),
        ("90 90/0 60 90*6", "failed", 5, 1, ""),
        ("90 90 60 90*3 90/0*3", "passed", 6, 0, ""),
        ("90 90 60/45 90*6", "failed", 6, 0.25, ""),
        ("60 90*5", "passed", 6, 0, ""),
        ("30 60 90*6 60/0 30/0", "passed", 6, 0, ""),
        ("30 30 60 90*5 90/45", "failed", 6, 0.5, ""),
        ("30/10 60 90*6", "passed", 6, 0, "test_start_assumed"),
        ("10 20 30 40 50 60 70 90*5 90/0", "failed", 5, 1, ""),
        ("30 0 30 60 90*6", "passed", 6, 0, ""),
        ("90 90/0 0 90*6", "failed", 4, 1, ""),
        ("90 90/0 - 90*6", "failed", 4, 1, "test_incomplete"),
        ("90 90 0 90*5 90/0", "failed", 5, 1, ""),
        ("90 90 0 90*3", "rescheduled", 0, 0, ""),
        ("90 90/0 90", "rescheduled", 0, 0, "test_incomplete"),
        ("90 90 0u 0*3", "failed", 2, 4, ""),
        ("90 90 90/0u 90/0*3", "failed", 2, 4, ""),
        ("90 90 0/45u 0*6", "failed", 3, 3.5, ""),
        ("90 90 0u 0 90*6", "failed", 4, 2, ""),
        ("0u 0*5", "failed", 0, 6, ""),
        ("0u 0*5 90*6", "failed", 0, 6, ""),
        ("30 60 90*4 0u 0", "failed", 4, 2, ""),
        ("90 0u", "failed", 1, 1, "test_incomplete"),
        ("90*6 0u", "passed", 6, 0, ""),
        ("90 90/0 90/10c", "cancelled", 2, 1, ""),
        ("10*6", "passed", 6, 0, "test_under_cen"),
        ("89.5*6", "passed", 6, 0, ""),
    ],
)
def test_the_six_hours_are_fixed_by_their_start(schedule, verdict, operating, unavailable, doubts):
    done = verdict_on(schedule, start=21)  # So that each runs past midnight.
    (found,) = done["tables"]["verdicts"]
    assert (found["verdict"], found["operating_hours"], found["unavailable_hours"]) == (verdict, operating, unavailable)
    assert codes(done) & DOUBTS == set(doubts.split())


@pytest.mark.parametrize(
    ("schedule", "verdict"),
    [("90/0*6 91*6", "failed"), ("90/0*2 91*6", "failed"), ("90 90/0 60 120*6", "failed"), ("30 60 90*6", "passed")],
)
def test_the_start_is_found_without_the_cen(schedule, verdict):
    done = verdict_on(schedule, cen=None)
    assert done["tables"]["verdicts"][0]["verdict"] == verdict
    assert "test_cen_unknown" in codes(done)


@pytest.mark.parametrize(
    ("ramps", "verdict", "failed_from"), [(0, "failed", "2025-03-11T08:00:00"), (1, "passed", None)]
)
def test_stated_ramps_settle_a_doubtful_start(ramps, verdict, failed_from):
    done = verdict_on("60/0 90*6", ramps=ramps)
    (found,) = done["tables"]["verdicts"]
    assert (found["verdict"], found["failed_from"], codes(done) & DOUBTS) == (verdict, failed_from, set())


def test_hours_redispatched_to_zero_have_no_availability():
    hours = verdict_on("90 90 0u 0*4")["tables"]["tested_hours"]
    assert [hour["availability_mwh"] for hour in hours] == [None, None, 0, 0, 0, 0, None]
    assert [hour["passed"] for hour in hours] == [True, True, False, False, False, False, True]


def test_a_repeat_cannot_come_before_its_test():
    done = outcome(attempt(1, (11, 8), SHORT) + attempt(2, (10, 8), FULL))
    assert "line 8: attempt 2 starts before attempt 1" in done["reason"]

"""An availability test's verdict and what follows from it: CREG 057 of 2007 (a draft), articles 4 to 7 and 9."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Literal

import polars as pl

from enficc.base.evidence import Evidence, warning
from enficc.base.words import Message, msg
from enficc.market.availability_draw import TEST_HOURS, whole_mwh
from enficc.market.money import centavos, exact, pesos, share_out
from enficc.market.rows import Row, RowError

REPEAT_WITHIN_DAYS = 3


@dataclass(frozen=True)
class _Attempt:
    hours: list[Row]
    period: list[Row]
    """The hours that are judged; the others are ramps."""
    outcome: Literal["passed", "failed", "cancelled", "rescheduled"]
    reason: Message

    @property
    def start(self) -> datetime:
        return (self.period or self.hours)[0]["time"]


def judge(
    test_hours: pl.DataFrame,
    units: pl.DataFrame | None,
    payments: pl.DataFrame | None,
    demand: pl.DataFrame | None,
) -> tuple[dict[str, list[Row]], Evidence]:
    found: Evidence = []
    if blank := test_hours["generation_mwh"].null_count():
        found.append(warning("reading_missing", count=blank))
    hours = test_hours.sort("plant_id", "attempt", "time").with_columns(
        pl.col("generation_mwh").fill_null(0), passed=whole_mwh("generation_mwh") >= whole_mwh("scheduled_mwh")
    )
    verdicts, priced = [], []
    for own in hours.partition_by("plant_id", maintain_order=True):
        attempts = [_attempt(part.to_dicts()) for part in own.partition_by("attempt", maintain_order=True)]
        rows = _priced(attempts)
        verdict = _verdict(attempts) | _towards_ihf(attempts) | {"plant_id": own["plant_id"][0]}
        costs = [row["cost_cop"] for row in rows]
        verdict["cost_cop"] = None if None in costs else sum(costs)
        if None in costs:
            found.append(warning("price_missing", plant=verdict["plant_id"]))
        if verdict["verdict"] == "failed":
            verdict["refund_cop"] = _refund(verdict["plant_id"], units, payments)
            if verdict["refund_cop"] is None:
                found.append(warning("refund_unknown", plant=verdict["plant_id"]))
        verdicts.append(verdict)
        priced += rows
    return {
        "verdicts": verdicts,
        "tested_hours": priced,
        "retailer_costs": [] if demand is None else _shared(priced, demand),
    }, found


def _attempt(hours: list[Row]) -> _Attempt:
    """The test is the first six consecutive hours at the schedule's plateau, midnight or not (art. 4, par. 1)."""
    windows = [hours[first : first + TEST_HOURS] for first in range(len(hours) - TEST_HOURS + 1)]
    whole = [
        window
        for window in windows
        if window[-1]["time"] - window[0]["time"] == timedelta(hours=TEST_HOURS - 1)
        and all(hour["scheduled_mwh"] > 0 for hour in window)
    ]
    period = max(whole, key=lambda window: min(hour["scheduled_mwh"] for hour in window), default=[])
    stop = next((hour for hour in hours if hour["event"] and (not period or hour["time"] <= period[-1]["time"])), None)
    if stop is not None:
        run = [hour for hour in period or hours if hour["time"] <= stop["time"] or stop["event"] == "unavailable"]
        if stop["event"] == "unavailable":
            return _Attempt(hours, run, "failed", msg("test.unavailable", time=stop["time"]))
        return _Attempt(hours, run, "cancelled", msg("test.cancelled", time=stop["time"]))
    if not period:
        return _Attempt(hours, [], "rescheduled", msg("test.not_scheduled"))
    if short := next((hour for hour in period if not hour["passed"]), None):
        reason = msg("test.short", value=short["generation_mwh"], threshold=short["scheduled_mwh"], time=short["time"])
        return _Attempt(hours, period, "failed", reason)
    return _Attempt(hours, period, "passed", msg("test.passed"))


def _verdict(attempts: list[_Attempt]) -> Row:
    """An attempt that never came to a result is not the first test."""
    first = next((attempt for attempt in attempts if attempt.outcome in ("passed", "failed")), attempts[-1])
    if first.outcome != "failed":
        return {"verdict": first.outcome, "reason": first.reason}
    deadline = first.start.date() + timedelta(REPEAT_WITHIN_DAYS)
    repeat = next((attempt for attempt in attempts if attempt.outcome == "passed"), None)
    if repeat is not None and repeat.start.date() <= deadline:
        reason = msg("test.passed_on_repeat", failure=first.reason, day=repeat.start.date())
        return {"verdict": "passed_on_repeat", "reason": reason}
    if repeat is None:
        reason = msg("test.may_be_repeated", failure=first.reason, end=deadline)
    else:
        reason = msg("test.repeated_late", failure=first.reason, day=repeat.start.date(), end=deadline)
    return {"verdict": "failed", "reason": reason, "failed_from": first.start}


def _towards_ihf(attempts: list[_Attempt]) -> Row:
    """Article 6. That a shortfall counts by its share of the schedule is our reading."""
    judged = [hour for attempt in attempts for hour in attempt.period]
    short = [
        hour for attempt in attempts if attempt.outcome == "failed" for hour in attempt.period if not hour["passed"]
    ]
    return {
        "operating_hours": sum(hour["generation_mwh"] > 0 for hour in judged),
        "unavailable_hours": sum(1 - hour["generation_mwh"] / hour["scheduled_mwh"] for hour in short),
    }


def _priced(attempts: list[_Attempt]) -> list[Row]:
    """Article 7: the price of CREG 034 of 2001, or the spot price from a failed test on. Article 5: availability."""
    rows, has_failed = [], False
    for attempt in attempts:
        has_failed |= attempt.outcome == "failed"
        at_spot = has_failed and attempt.outcome != "cancelled"
        for hour in attempt.hours:
            price = hour["spot_price_cop_kwh" if at_spot else "reconciliation_price_cop_kwh"]
            unknown = price is None and hour["generation_mwh"] > 0
            cost = None if unknown else pesos(centavos(exact(hour["generation_mwh"]) * 1000 * exact(price or 0)))
            imposed = None if hour["passed"] or hour not in attempt.period else hour["generation_mwh"]
            rows.append(hour | {"price_cop_kwh": price, "cost_cop": cost, "availability_mwh": imposed})
    return rows


def _refund(plant_id: str, units: pl.DataFrame | None, payments: pl.DataFrame | None) -> Decimal | None:
    """Article 4: all that was paid for the days after the unit last generated its CEN."""
    since: date | None = None
    if units is not None:
        since = dict(units.select("plant_id", "last_full_generation_date").rows()).get(plant_id)
    paid = None if payments is None else payments.filter(pl.col("plant_id") == plant_id)
    if since is None or paid is None or not paid.height:
        return None
    return pesos(sum(centavos(exact(amount)) for amount in paid.filter(pl.col("date") > since)["paid_cop"]))


def _shared(hours: list[Row], demand: pl.DataFrame) -> list[Row]:
    """Article 7: each hour's cost goes to the retailers by that hour's demand."""
    hourly: Counter[datetime] = Counter()
    for hour in hours:
        if hour["cost_cop"] is None:
            raise RowError("test_hours", hour["line"], "test_cost_unshared.price")
        hourly[hour["time"]] += int(hour["cost_cop"] * 100)
    owed = dict.fromkeys(sorted(set(demand["retailer_id"])), 0)
    for time, cost in (+hourly).items():
        buyers = demand.filter(pl.col("time") == time).sort("retailer_id")
        if not buyers["demand_kwh"].sum():
            raise RowError("demand", None, "test_cost_unshared.demand", time=time)
        for retailer, part in zip(
            buyers["retailer_id"], share_out(cost, [exact(kwh) for kwh in buyers["demand_kwh"]]), strict=True
        ):
            owed[retailer] += part
    return [{"retailer_id": retailer, "cost_cop": pesos(total)} for retailer, total in owed.items()]

"""An availability test's verdict and what follows from it: CREG 057 of 2007 (a draft), articles 4 to 7 and 9."""

from datetime import timedelta
from itertools import pairwise

import polars as pl

from enficc.base.evidence import Evidence, note, warning
from enficc.base.words import msg
from enficc.market.availability_costs import reconciled, refund, shared_by_demand
from enficc.market.availability_doubts import doubts_about
from enficc.market.availability_draw import whole_mwh
from enficc.market.availability_hours import Attempt, attempt_of, level_mwh
from enficc.market.rows import Row, RowError, is_yes

REPEAT_WITHIN_DAYS = 3


def judge(
    test_hours: pl.DataFrame, units: pl.DataFrame | None, payments: pl.DataFrame | None, demand: pl.DataFrame | None
) -> tuple[dict[str, list[Row]], Evidence]:
    found: Evidence = []
    if blank := test_hours["generation_mwh"].null_count():
        found.append(warning("reading_missing", count=blank))
    hours = _compared(test_hours, units)
    if unknown := sorted(set(hours.filter(pl.col("cen_mw").is_null())["plant_id"])):
        found.append(note("test_cen_unknown", plants=unknown[:5]))
    verdicts, tested = [], []
    for (plant,), own in hours.group_by("plant_id", maintain_order=True):
        attempts = _attempts(own)
        found += [doubt for attempt in attempts for doubt in doubts_about(attempt)]
        rows = [row | imposed for row, imposed in zip(reconciled(attempts), _availability(attempts), strict=True)]
        verdict = {"plant_id": plant} | _verdict(attempts) | _towards_ihf(attempts)
        if any(row["cost_cop"] is None for row in rows):
            found.append(warning("price_missing", plant=plant))
        else:
            verdict["cost_cop"] = sum(row["cost_cop"] for row in rows)
        if verdict["verdict"] == "failed":
            verdict["refund_cop"] = refund(plant, units, payments)
            if verdict["refund_cop"] is None:
                found.append(warning("refund_unknown", plant=plant))
        verdicts.append(verdict)
        tested += rows
    costs = [] if demand is None else shared_by_demand(tested, demand)
    return {"verdicts": verdicts, "tested_hours": tested, "retailer_costs": costs}, found


def _compared(test_hours: pl.DataFrame, units: pl.DataFrame | None) -> pl.DataFrame:
    """Each hour beside its schedule and its unit's CEN, in whole MWh."""
    cen = {} if units is None else dict(units.select("plant_id", "cen_mw").rows())
    return (
        test_hours.with_columns(
            cen_mw=pl.Series([cen.get(plant) for plant in test_hours["plant_id"]], dtype=pl.Float64),
            is_ramp=pl.Series(
                [is_yes("test_hours", row, "is_ramp") for row in test_hours.to_dicts()], dtype=pl.Boolean
            ),
        )
        .with_columns(
            pl.col("generation_mwh").fill_null(0),
            whole_scheduled_mwh=whole_mwh("scheduled_mwh"),
            whole_cen_mw=whole_mwh("cen_mw"),
            passed=whole_mwh("generation_mwh") >= whole_mwh("scheduled_mwh"),
        )
        .sort("plant_id", "attempt", "time")
    )


def _attempts(hours: pl.DataFrame) -> list[Attempt]:
    parts = [part.to_dicts() for part in hours.partition_by("attempt", maintain_order=True)]
    for earlier, later in pairwise(part[0] for part in parts):
        if later["time"] < earlier["time"]:
            raise RowError(
                "test_hours", later["line"], "attempts_out_of_order", value=later["attempt"], earlier=earlier["attempt"]
            )
    return [attempt_of(part) for part in parts]


def _verdict(attempts: list[Attempt]) -> Row:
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


def _availability(attempts: list[Attempt]) -> list[Row]:
    """Article 5: in an hour of the test that was not met, it is the generation."""
    return [
        {
            "passed": attempt.is_met(hour),
            "availability_mwh": None if attempt.is_met(hour) or hour not in attempt.period else hour["generation_mwh"],
        }
        for attempt in attempts
        for hour in attempt.hours
    ]


def _towards_ihf(attempts: list[Attempt]) -> Row:
    """Article 6."""
    judged = [(attempt, hour) for attempt in attempts for hour in attempt.period]
    return {
        "operating_hours": sum(hour["generation_mwh"] > 0 for _, hour in judged),
        "unavailable_hours": sum(_unavailable_share(attempt, hour) for attempt, hour in judged),
    }


def _unavailable_share(attempt: Attempt, hour: Row) -> float:
    """Our reading: the shortfall's share of the schedule, or of the test's level once redispatched to 0."""
    if attempt.is_met(hour) or hour["event"] == "cancelled_by_cnd":
        return 0
    due_mwh = hour["scheduled_mwh"] or level_mwh(attempt.hours)
    return max(1 - hour["generation_mwh"] / due_mwh, 0) if due_mwh else 1

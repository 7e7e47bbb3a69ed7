"""What may make an availability test's verdict wrong: CREG 057 of 2007 (a draft), articles 4 and 6."""

from enficc.base.evidence import Evidence, warning
from enficc.market.availability_draw import TEST_HOURS
from enficc.market.availability_hours import TEST_LENGTH, Attempt, are_ramps_stated, level_mwh


def doubts_about(attempt: Attempt) -> Evidence:
    return [*_under_cen(attempt), *_start_decides(attempt), *_cut_short(attempt)]


def _under_cen(attempt: Attempt) -> Evidence:
    """The CND may lower an hour, so only a test that is mostly under CEN is doubted."""
    first = attempt.hours[0]
    low = [hour["scheduled_mwh"] for hour in attempt.period if 0 < hour["whole_scheduled_mwh"] < first["whole_cen_mw"]]
    if len(low) <= TEST_HOURS / 2:
        return []
    return [
        warning(
            "test_under_cen",
            plant=first["plant_id"],
            start=attempt.start,
            count=len(low),
            value=max(low),
            threshold=first["cen_mw"],
        )
    ]


def _start_decides(attempt: Attempt) -> Evidence:
    """A ramp and a first hour that the CND lowered look alike. That matters only where the unit missed an hour."""
    if attempt.stopped_at is not None or not attempt.period or are_ramps_stated(attempt.hours):
        return []
    level = level_mwh(attempt.hours)
    at_level = next(hour["time"] for hour in attempt.hours if hour["whole_scheduled_mwh"] >= level)
    missed = [hour for hour in attempt.hours if not hour["passed"] and hour["time"] < at_level + TEST_LENGTH]
    if not missed or any(hour["time"] >= at_level and hour in attempt.period for hour in missed):
        return []
    return [warning("test_start_assumed", plant=missed[0]["plant_id"], start=attempt.start, time=missed[0]["time"])]


def _cut_short(attempt: Attempt) -> Evidence:
    plant = attempt.hours[0]["plant_id"]
    if attempt.outcome == "failed" and len(attempt.period) < TEST_HOURS:
        return [warning("test_incomplete.failed", plant=plant, start=attempt.start, count=len(attempt.period))]
    missed = [hour["time"] for hour in attempt.hours if not hour["passed"]]
    if attempt.outcome == "rescheduled" and missed:
        return [warning("test_incomplete.rescheduled", plant=plant, time=missed[0])]
    return []

"""Which six hours of an attempt are the test, and how it went: CREG 057 of 2007 (a draft), articles 4 and 9.

The hours are fixed by where the test starts. No later change of schedule, up or down, moves them.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from typing import Literal

from enficc.base.words import Message, msg
from enficc.market.availability_draw import TEST_HOURS
from enficc.market.rows import Row

_HOUR = timedelta(hours=1)
TEST_LENGTH = TEST_HOURS * _HOUR
# Ours: a schedule that stays this near the test's level is no longer starting up.
_NEAR_LEVEL = 0.9


@dataclass(frozen=True)
class Attempt:
    hours: list[Row]
    period: list[Row]
    """The hours that are judged."""
    outcome: Literal["passed", "failed", "cancelled", "rescheduled"]
    reason: Message
    stopped_at: datetime | None = None

    @property
    def start(self) -> datetime:
        return (self.period or self.hours)[0]["time"]

    def is_met(self, hour: Row) -> bool:
        """A schedule of 0 that the unit asked for is not met by giving nothing."""
        is_declared = self.outcome == "failed" and self.stopped_at is not None and hour["time"] >= self.stopped_at
        return hour["passed"] and not (is_declared and hour in self.period and not hour["scheduled_mwh"])


def level_mwh(hours: list[Row]) -> float:
    """The test is dispatched at CEN; failing that, at the highest schedule."""
    highest = max(hour["whole_scheduled_mwh"] for hour in hours)
    return min(highest, hours[0]["whole_cen_mw"] or highest)  # 0 where CEN is unknown.


def are_ramps_stated(hours: list[Row]) -> bool:
    return any(hour["is_ramp"] is not None for hour in hours)


def attempt_of(hours: list[Row]) -> Attempt:
    """Six consecutive hours with a schedule, midnight or not. A break starts them anew (art. 4, par. 1)."""
    stop = next((hour for hour in hours if hour["event"]), None)
    for stretch in _scheduled_stretches(hours):
        ramp = 0 if are_ramps_stated(hours) else _ramp_hours(stretch, level_mwh(hours))
        if ramp == len(stretch):
            continue
        start = stretch[ramp]["time"]
        if stop is not None and stop["time"] < start + TEST_LENGTH:
            return _stopped(hours, stop, start if stop["scheduled_mwh"] else min(start, stop["time"]))
        if len(stretch) >= TEST_HOURS:
            # Where the ramp leaves fewer than six hours, its last ones make them up.
            return _judged(hours, stretch[min(ramp, len(stretch) - TEST_HOURS) :][:TEST_HOURS])
        if stretch[-1] is not hours[-1] and not all(hour["passed"] for hour in stretch[ramp:]):
            return _judged(hours, _six_from(hours, start))  # A break does not undo a miss.
    if stop is not None:
        return _stopped(hours, stop, stop["time"])
    return Attempt(hours, [], "rescheduled", msg("test.not_scheduled"))


def _scheduled_stretches(hours: list[Row]) -> list[list[Row]]:
    stretches: list[list[Row]] = []
    for hour in hours:
        if hour["scheduled_mwh"] and not hour["is_ramp"]:
            if not stretches or hour["time"] - stretches[-1][-1]["time"] != _HOUR:
                stretches.append([])
            stretches[-1].append(hour)
    return stretches


def _ramp_hours(stretch: list[Row], level: float) -> int:
    """Our reading of a start-up: it is below the level, never falls, and pauses neither for long nor near the top."""
    steps = [(mwh, len(list(same))) for mwh, same in groupby(hour["whole_scheduled_mwh"] for hour in stretch)]
    ramp = 0
    for (mwh, held_h), (next_mwh, _) in pairwise(steps):
        if mwh >= level or next_mwh < mwh or held_h >= TEST_HOURS or (held_h > 1 and mwh >= _NEAR_LEVEL * level):
            return ramp
        ramp += held_h
    is_abandoned = len(stretch) < TEST_HOURS and steps[-1][0] < _NEAR_LEVEL * level
    return len(stretch) if is_abandoned else ramp


def _six_from(hours: list[Row], start: datetime) -> list[Row]:
    return [hour for hour in hours if start <= hour["time"] < start + TEST_LENGTH]


def _stopped(hours: list[Row], stop: Row, start: datetime) -> Attempt:
    """Article 9."""
    period, time = _six_from(hours, start), stop["time"]
    if stop["event"] == "unavailable":
        return Attempt(hours, period, "failed", msg("test.unavailable", time=time), time)
    period = [hour for hour in period if hour["time"] <= time]
    return Attempt(hours, period, "cancelled", msg("test.cancelled", time=time), time)


def _judged(hours: list[Row], period: list[Row]) -> Attempt:
    if short := next((hour for hour in period if not hour["passed"]), None):
        reason = msg("test.short", value=short["generation_mwh"], threshold=short["scheduled_mwh"], time=short["time"])
        return Attempt(hours, period, "failed", reason)
    return Attempt(hours, period, "passed", msg("test.passed"))

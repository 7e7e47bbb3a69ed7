"""What a reprocessing pass changed, and why."""

from collections.abc import Iterable
from dataclasses import dataclass

from enficc.base.words import Message, msg
from enficc.lake.manifest import cause_of
from enficc.pipeline.result import Result
from enficc.rules.declaration import CONSEQUENCE, Verdict, verdict_on_change
from enficc.runs.one_plant import Cause, Outcome


@dataclass(frozen=True)
class Change:
    plant_id: str | None
    status: str
    reason: str | None
    run_id: str | None
    old_enficc_kwh_day: float | None
    new_enficc_kwh_day: float | None
    change_pct: float | None
    article_21: Verdict | None
    """Against the declared figure or, where the plant file gives none, against the old one."""
    cause: Cause | None
    open_doubts: int | None
    largest_price_kwh_day: float | None
    message: Message
    declared_enficc_kwh_day: float | None = None

    def __str__(self) -> str:
        return str(self.message)


def changes_in(outcomes: Iterable[Outcome]) -> list[Change]:
    """The plants for which current/ now shows something else."""
    return [change_of(outcome) for outcome in outcomes if outcome.changed]


def change_of(outcome: Outcome) -> Change:
    result, old = outcome.result, outcome.previous.enficc_kwh_day if outcome.previous else None
    new = result.enficc_kwh_day
    base = outcome.declared_kwh_day or old
    verdict = None if base is None or new is None else verdict_on_change(base, new, outcome.demand_growth_kwh_day)
    change_pct = round(100 * (new / old - 1), 2) if old and new is not None else None
    said = _sentence(outcome, old, change_pct, verdict)
    return Change(
        result.plant_id,
        result.status,
        result.reason,
        result.run_id,
        old,
        new,
        change_pct,
        verdict,
        outcome.cause,
        result.open_doubts,
        result.largest_price_kwh_day,
        said,
        outcome.declared_kwh_day,
    )


def _doubts(result: Result) -> Message | None:
    if not result.open_doubts:
        return None
    price = result.largest_price_kwh_day
    return msg("change.doubts" if price is None else "change.doubts.priced", count=result.open_doubts, value=price)


def _size(change_pct: float | None) -> Message | None:
    """A change that rounds to nothing would read as -0.0 %."""
    return msg("change.size", value=change_pct) if change_pct is not None and abs(change_pct) >= 0.05 else None


def _flag(outcome: Outcome, new_kwh_day: float, verdict: Verdict | None) -> Message | None:
    if verdict is None or verdict == "stands":
        return None
    if declared := outcome.declared_kwh_day:
        return msg(
            "change.verdict.declared", value=new_kwh_day / declared - 1, declared=declared, so=CONSEQUENCE[verdict]
        )
    if outcome.cause == "method":
        return msg("change.verdict.by_method")
    if outcome.cause == "method_and_data":
        return msg("change.verdict.by_both")
    return msg("change.verdict.undeclared", so=CONSEQUENCE[verdict])


def _sentence(outcome: Outcome, old: float | None, change_pct: float | None, verdict: Verdict | None) -> Message:
    result = outcome.result
    before = msg("change.no_figure") if old is None else msg("change.figure", value=old)
    cause = None if outcome.cause is None else msg(f"change.cause.{outcome.cause}")
    if result.enficc_kwh_day is None:
        finding = cause_of(result)
        return msg(
            "change.still_no_figure" if old is None else "change.figure_lost",
            plant_id=result.plant_id or outcome.plant_file,
            old=before,
            status=result.status,
            cause=cause,
            reason=finding.said if finding else result.reason,
        )
    return msg(
        "change.from_to",
        plant_id=result.plant_id,
        old=before,
        new=msg("change.figure", value=result.enficc_kwh_day),
        size=_size(change_pct),
        cause=cause,
        flag=_flag(outcome, result.enficc_kwh_day, verdict),
        doubts=_doubts(result),
    )

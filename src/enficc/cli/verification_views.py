"""What `verify` prints."""

from enficc.audit.verify import Verification
from enficc.base.words import msg, shown, tr
from enficc.cli import output
from enficc.cli.progress import Display


def show_progress(display: Display, done: int, total: int) -> None:
    if 10 * done // total > 10 * (done - 1) // total:
        display.on_stage(msg("verified.progress", done=done, total=total))


def show_run(found: Verification) -> None:
    if not found.confirmed:
        _show_failure(found)
    else:
        figure = found.stored_enficc_kwh_day
        key = "stored.confirmed_rejection" if figure is None else "stored.confirmed"
        output.say(msg(key, plant_id=found.plant_id, run_id=found.run_id, value=figure), "bold green")
        output.say(msg("stored.hashes_hold"))
        output.say(msg("stored.is_current" if found.is_current else "stored.has_later"))
        for line in (*found.notes, *found.causes):
            output.say(line)
    output.findings(found.findings)


def _show_failure(found: Verification) -> None:
    if found.run_id is None:
        output.say(
            msg("verified.files_at_fault" if found.plant_id else "verified.lake_at_fault", plant_id=found.plant_id),
            "bold red",
        )
    else:
        output.say(msg("stored.not_confirmed", plant_id=found.plant_id, run_id=found.run_id), "bold red")
    # An account of what moved says more than the list of tables that differ.
    accounted_for = len(found.notes) > 1 and found.release is not None
    for line in found.notes if accounted_for else (*found.problems, *found.notes):
        output.say(f"- {shown(line)}")
    for cause in found.causes:
        output.say(msg("verified.cause", cause=cause))
    if found.release is not None:
        key = "verified.method_changed" if found.causes else "verified.unexplained"
        output.say(msg(key, release=found.release, run_id=found.run_id))


def show_lake(found: list[Verification]) -> None:
    runs = [one for one in found if one.run_id is not None]
    headings = ("plant", "run", "verdict", "stored", "recomputed", "open_doubts")
    output.table(
        [tr(f"stored.heading.{name}") for name in headings],
        (
            (
                one.plant_id,
                one.run_id,
                output.verdict_cell(tr(f"verified.verdict.{one.verdict}"), one.confirmed),
                output.number(one.stored_enficc_kwh_day),
                output.number(one.recomputed_enficc_kwh_day),
                one.open_doubts or None,
            )
            for one in runs
        ),
    )
    for one in (one for one in found if not one.confirmed):
        output.say()
        _show_failure(one)
    output.say()
    sound = all(one.confirmed for one in found)
    tally = msg("verified.tally", value=sum(one.confirmed for one in runs), count=len(runs))
    output.say(tally, "bold green" if sound else "bold red")
    if len(runs) < len(found):
        output.say(msg("verified.other_faults"), "bold red")

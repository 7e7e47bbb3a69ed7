"""Commands that look into a lake."""

from typing import Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import msg, shown, tr
from enficc.cli import options

_Run = Annotated[str, typer.Argument(help="help.stored.run", show_default=False)]


def _headings(*names: str) -> list[str]:
    return [tr(f"stored.heading.{name}") for name in names]


def _short_hash(sha256: str | None) -> str:
    return sha256[:12] if sha256 else tr("stored.absent")


def _percent_change(old: float | None, new: float | None) -> str:
    return f"{shown(100 * (new / old - 1), '+.2f')} %" if old and new else ""


def history(
    plant: Annotated[str | None, typer.Argument(help="help.history.plant")] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """A plant's results over time."""
    from enficc.analysis.stored import plant_id_named
    from enficc.cli import output
    from enficc.lake.lake import Lake

    with output.reporting(as_json, as_list=True):
        opened = Lake(lake)
        plant_ids = [plant_id_named(opened, plant)] if plant else opened.plant_ids()
        entries = [(one, entry) for one in plant_ids for entry in opened.history(one).entries[0 if plant else -1 :]]
    if as_json:
        return output.print_json([{"plant_id": plant_id} | vars(entry) for plant_id, entry in entries])
    output.table(
        _headings("plant", "requested", "run", "status", "enficc", "critical", "by"),
        (
            (
                one,
                shown(e.requested_at, "time"),
                e.run_id,
                shown(e.status, "term"),
                output.number(e.enficc_kwh_day),
                shown(e.critical_month, "month"),
                e.method if e.method == "creg-201" else e.model,
            )
            for one, e in entries
        ),
    )


def diff(
    old: _Run,
    new: _Run,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """Which inputs and settings changed between two runs, and which months moved."""
    from enficc.analysis.diff import diff as diff_runs
    from enficc.analysis.stored import run_named
    from enficc.cli import output
    from enficc.cli.output import number
    from enficc.lake.lake import Lake

    with output.reporting(as_json):
        opened = Lake(lake)
        found = diff_runs(run_named(opened, old), run_named(opened, new))
    if as_json:
        return output.print_json(found)
    output.say(msg("stored.months_moved", old=found.old_run_id, new=found.new_run_id, count=len(found.months)), "bold")
    output.table(_headings("figure", "old", "new"), ((c.what, c.old, c.new) for c in found.figures))
    output.table(
        _headings("input", "old_hash", "new"),
        ((c.what, _short_hash(c.old), _short_hash(c.new)) for c in found.inputs),
    )
    output.table(_headings("setting", "old", "new"), ((c.what, c.old, c.new) for c in found.settings))
    output.table(
        _headings("month", "old_em", "new_em", "change"),
        ((shown(c.what, "month"), number(c.old), number(c.new), _percent_change(c.old, c.new)) for c in found.months),
    )


def verify(
    run: _Run,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """Recompute a stored run from the lake alone, and confirm it."""
    from enficc.analysis.stored import run_named
    from enficc.analysis.verify import verify as verify_run
    from enficc.base.errors import EXIT_INPUT
    from enficc.cli import output
    from enficc.lake.lake import Lake

    with output.reporting(as_json):
        found = verify_run(run_named(Lake(lake), run))
    if as_json:
        output.print_json(found)
    elif found.confirmed:
        figure = found.stored_enficc_kwh_day
        key = "stored.confirmed_rejection" if figure is None else "stored.confirmed"
        output.say(msg(key, plant_id=found.plant_id, run_id=found.run_id, value=figure), "bold green")
        output.say(msg("stored.hashes_hold"))
        output.say(msg("stored.is_current" if found.is_current else "stored.has_later"))
    else:
        output.say(msg("stored.not_confirmed", plant_id=found.plant_id, run_id=found.run_id), "bold red")
        for problem in found.problems:
            output.say(f"- {shown(problem)}")
    raise typer.Exit(0 if found.confirmed else EXIT_INPUT)

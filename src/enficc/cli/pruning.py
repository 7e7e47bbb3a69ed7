"""Commands that keep a lake small."""

from typing import Annotated

import typer

from enficc.base.constants import DEFAULT_KEEP_LAST, DEFAULT_LAKE
from enficc.base.words import msg, shown, tr
from enficc.cli import options

_MOST_LISTED = 30


def prune(
    keep_last: Annotated[
        int, typer.Option("--keep-last", metavar="N", min=0, help="help.prune.keep_last")
    ] = DEFAULT_KEEP_LAST,
    yes: Annotated[bool, typer.Option("--yes", help="help.prune.yes")] = False,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    from enficc.cli import output
    from enficc.lake import pruning
    from enficc.lake.lake import Lake

    with output.reporting(as_json):
        done = pruning.prune(Lake(lake), keep_last, remove=yes)
    if as_json:
        return output.print_json(done)
    output.table(
        [tr(f"stored.heading.{name}") for name in ("plant", "requested", "run", "enficc")],
        (
            (run.plant_id, shown(run.requested_at, "time"), run.run_id, output.number(run.enficc_kwh_day))
            for run in done.runs[:_MOST_LISTED]
        ),
    )
    if len(done.runs) > _MOST_LISTED:
        output.say(msg("pruned.more", count=len(done.runs) - _MOST_LISTED))
    output.say(done.summary, "bold")
    output.findings(done.findings)


def pin(
    run: Annotated[str, typer.Argument(help="help.stored.run", show_default=False)],
    reason: Annotated[str, typer.Option("--reason", help="help.pin.reason", show_default=False)] = "",
    remove: Annotated[bool, typer.Option("--remove", help="help.pin.remove")] = False,
    lake: options.Lake = DEFAULT_LAKE,
) -> None:
    from enficc.cli import output
    from enficc.lake import pins
    from enficc.lake.lake import Lake
    from enficc.runs.stored import run_named

    with output.reporting():
        stored = run_named(Lake(lake), run)
        if remove:
            pins.unpin(stored)
        else:
            pins.pin(stored, reason)
    output.say(msg("pinned.no_longer" if remove else "pinned", plant=stored.plant_id, run=stored.run_id))

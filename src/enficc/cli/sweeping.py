"""The command that tries many designs of a plant."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import msg, tr
from enficc.cli import options

if TYPE_CHECKING:
    from enficc.sweeps.figures import Row
    from enficc.sweeps.outcome import Sweep

_MOST_ROWS_SHOWN, _MOST_NOTES_SHOWN = 60, 8


def sweep(
    plant: options.Plant,
    vary: Annotated[list[str], typer.Option("--vary", metavar="KEY=VALUES", help="help.sweep.vary")],
    target: Annotated[
        float | None, typer.Option("--target", metavar="KWH_DAY", parser=options.amount, help="help.sweep.target")
    ] = None,
    write: Annotated[Path | None, typer.Option("--write", metavar="FILE", help="help.sweep.write")] = None,
    pick: Annotated[int | None, typer.Option("--pick", help="help.sweep.pick")] = None,
    force: Annotated[bool, typer.Option("--force", help="help.option.force")] = False,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="help.sweep.out")] = None,
    site: options.Site = None,
    secondary: options.Secondary = None,
    lake: options.Lake = DEFAULT_LAKE,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="help.sweep.scheduler")
    ] = None,
    model: options.Model = "xm",
    method: options.Method = "creg-2023",
    as_json: options.Json = False,
) -> None:
    from enficc.base.errors import EXIT_INPUT, EXIT_REJECTED, InputError
    from enficc.base.files import write_output
    from enficc.cli import output
    from enficc.flows.sweep_cores import cores_of
    from enficc.reports import sweep_page
    from enficc.sweeps import keeping
    from enficc.sweeps.study import Study

    with output.reporting(as_json, as_list=True):
        study = Study(
            plant, vary, target_kwh_day=target, model=model, method=method, site=site or (), secondary=secondary or ()
        )
        if pick is not None and write is None:
            raise InputError("sweep_write.pick_alone")
        for destination, replaces in ((write, force), (out, True)):
            if destination is not None:
                keeping.require_free(destination, study, replaces)
        opened = keeping.open_lake(lake, study)
        with _progress() as on_designs, cores_of(scheduler) as cores:
            done = study.run(cores, on_designs=on_designs)
        page, not_kept = sweep_page.publish(done, study, opened)
        output.findings(not_kept, stderr=True)
        if out is not None:
            page = str(write_output(out, sweep_page.page_of(done).encode()))
        written = keeping.picked(done, pick) if write is not None else None
        if write is not None and written is not None:
            keeping.write_design(study, written, write)
    if as_json:
        output.print_json([row.to_dict() for row in done.answer])
    else:
        _show_designs(done)
    output.findings(done.shared, stderr=as_json)
    output.say(stderr=as_json)
    for place, said in enumerate(done.conclusions()):
        output.say(said, "" if place else "bold", stderr=as_json)
    output.findings([*done.cautions(), *(written.doubts if written and pick else [])], stderr=as_json)
    if page is not None:
        output.say(msg("sweep.stored", location=page), stderr=as_json)
    if written is not None:
        output.say(msg("sweep.written", design=done.described(written), file=write), stderr=as_json)
    elif write is not None:
        output.say(msg("sweep.not_written", file=write), stderr=as_json)
    if done.chosen is None:
        raise typer.Exit(EXIT_INPUT if all(row.status == "error" for row in done.rows) else EXIT_REJECTED)


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    from enficc.cli import progress

    with progress.display() as showing:
        showing.on_stage(msg("sweep.stage.plant"))
        yield lambda done, total: showing.on_count(tr("sweep.progress", done=done, total=total), done, total)


def _show_designs(done: "Sweep") -> None:
    from enficc.cli import output
    from enficc.reports.sweep_page import figure_cells, figure_headings, grouped_findings

    rows = _worth_showing(done)
    output.say(msg("sweep.heading", name=done.base.name, count=len(done.rows)), "bold")
    if done.fixed:
        output.say(msg("sweep.fixed", values=done.fixed))
    output.table(
        [msg("sweep.column.number"), *done.values_of(rows[0]), *figure_headings(done)],
        ([row.number, *done.values_of(row).values(), *figure_cells(done, row)] for row in rows),
    )
    if len(rows) < len(done.rows):
        output.say(msg("sweep.some_shown", count=len(rows), total=len(done.rows)), "dim")
    if notes := list(grouped_findings(sorted(rows, key=lambda row: row.status == "ok" and not row.doubts)).items()):
        output.say()
    for text, numbers in notes[:_MOST_NOTES_SHOWN]:
        output.say(tr("sweep.of_designs", numbers=sorted(numbers), count=len(numbers), text=text), "yellow")
    if len(notes) > _MOST_NOTES_SHOWN:
        output.say(msg("sweep.more_notes", count=len(notes) - _MOST_NOTES_SHOWN), "dim")


def _worth_showing(done: "Sweep") -> "list[Row]":
    if len(done.rows) <= _MOST_ROWS_SHOWN:
        return done.rows
    target = done.target_kwh_day
    ranked = sorted(done.computed, key=lambda row: -row.figure if target is None else abs(row.figure - target))
    refused = [row for row in done.rows if row.status != "ok"]
    rows = [done.chosen, done.best_for_enficc, done.best_for_energy, *ranked[:12], *refused[:3]]
    return sorted({row.number: row for row in rows if row}.values(), key=lambda row: row.number)

"""Commands that look into a lake."""

import math
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import msg, shown, tr
from enficc.cli import options

if TYPE_CHECKING:
    from enficc.audit.diff import Changed
    from enficc.lake.manifest import Entry

_MONTHS_SHOWN = 12
_Run = Annotated[str, typer.Argument(help="help.stored.run", show_default=False)]


def _headings(*names: str) -> list[str]:
    return [tr(f"stored.heading.{name}") for name in names]


def _short_hash(sha256: str | None) -> str:
    return sha256[:12] if sha256 else tr("stored.absent")


def _percent_change(old: float | None, new: float | None) -> str:
    return f"{shown(100 * (new / old - 1), '+.2f')} %" if old and new else ""


def _computed_by(entry: "Entry") -> str | None:
    by = entry.method if entry.method == "creg-201" else entry.model
    return tr("stored.what_if", by=by) if entry.is_what_if else by


def _largest_moves(months: list["Changed"]) -> list["Changed"]:
    """In the calendar's order. A day of new data moves every month a little, through the fit."""

    def share(month: "Changed") -> float:
        return abs(month.new / month.old - 1) if month.old and month.new else math.inf

    largest = sorted(months, key=share, reverse=True)[:_MONTHS_SHOWN]
    return [month for month in months if month in largest]


def history(
    plant: Annotated[str | None, typer.Argument(help="help.history.plant")] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """A plant's results over time."""
    from enficc.base.errors import LakeDamaged
    from enficc.cli import output
    from enficc.lake.lake import Lake
    from enficc.lake.pins import pinned_ids
    from enficc.runs.stored import history_of, left_out, plant_id_named

    with output.reporting(as_json, as_list=True):
        opened = Lake(lake)
        if plant:
            plant_id = plant_id_named(opened, plant)
            entries = [(plant_id, entry) for entry in history_of(opened, plant_id).entries]
        else:
            entries = []
            for plant_id in opened.known_ids():
                try:
                    entries.append((plant_id, history_of(opened, plant_id).entries[-1]))
                except LakeDamaged as error:
                    output.warn(left_out(plant_id, error))
        pinned = {(one, run_id) for one in dict(entries) for run_id in pinned_ids(opened, one)}
    if as_json:
        rows = [
            {"plant_id": one} | vars(entry) | {"pinned": (one, entry.run_id) in pinned, "what_if": entry.is_what_if}
            for one, entry in entries
        ]
        return output.print_json(rows)
    output.table(
        _headings("plant", "requested", "run", "status", "enficc", "critical", "by", "kept"),
        (
            (
                one,
                shown(e.requested_at, "time"),
                e.run_id,
                shown(e.status, "term"),
                output.number(e.enficc_kwh_day),
                shown(e.critical_month, "month"),
                _computed_by(e),
                tr("kept.pinned") if (one, e.run_id) in pinned else tr("kept.pruned") if e.pruned_at else "",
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
    from enficc.audit.diff import diff as diff_runs
    from enficc.cli import output
    from enficc.cli.output import number
    from enficc.lake.lake import Lake
    from enficc.runs.stored import run_named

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
    months = _largest_moves(found.months)
    output.table(
        _headings("month", "old_em", "new_em", "change"),
        ((shown(c.what, "month"), number(c.old), number(c.new), _percent_change(c.old, c.new)) for c in months),
    )
    if len(months) < len(found.months):
        output.say(msg("stored.largest_moves", value=len(months)), "dim")


def unpack(
    run: _Run,
    lake: options.Lake = DEFAULT_LAKE,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="help.unpack.out")] = None,
    as_json: options.Json = False,
) -> None:
    import shlex

    from enficc.audit.unpack import unpack as unpack_run
    from enficc.cli import output
    from enficc.lake.lake import Lake
    from enficc.runs.origins import inputs_behind
    from enficc.runs.stored import run_named

    with output.reporting(as_json):
        stored = run_named(Lake(lake), run)
        inputs = inputs_behind(stored.lake, [stored], [run])
        made = unpack_run(stored, out or Path(f"{stored.plant_id}-{stored.run_id}"), inputs)
    if as_json:
        return output.print_json(made)
    output.say(msg("unpacked.heading", run=made.run_id, folder=made.folder, count=len(made.files)), "bold")
    output.say(shlex.join(["enficc", *made.arguments]))
    if made.run_id_today != made.run_id:
        output.say(msg("unpacked.other_method", run=made.run_id_today, stored=stored.manifest.method_version))


def portfolio(
    plants: Annotated[list[str] | None, typer.Argument(metavar="RUN", help="help.portfolio.plants")] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    from enficc.cli import output
    from enficc.cli.output import number, say
    from enficc.lake.lake import Lake
    from enficc.runs.stored import results_named
    from enficc.uncertainty.portfolio import portfolio as add_up

    with output.reporting(as_json):
        found = add_up(results_named(Lake(lake), plants or [], output.warn))
    if as_json:
        return output.print_json(found)
    say(msg("portfolio.heading", month=found.worst_month, value=found.worst_month_kwh_day), "bold")
    say(found.notice, "yellow")
    say(msg("portfolio.months", value=found.common_months, start=found.first_month, end=found.last_month))
    output.table(
        [*_headings("plant", "enficc", "critical"), tr("portfolio.em_in", month=found.worst_month)],
        (
            (
                one.plant_id,
                number(one.enficc_kwh_day),
                shown(one.critical_month, "month"),
                number(one.em_in_worst_month_kwh_day),
            )
            for one in found.plants
        ),
    )
    firm = found.sum_of_enficc_kwh_day

    def step(label: str, kwh_day: float) -> tuple[str, str, str]:
        return label, shown(round(kwh_day), "+,"), output.percent(100 * kwh_day / firm if firm else None, "+.1f")

    output.table(
        ("", tr("portfolio.unit"), ""),
        [
            (tr("portfolio.sum"), number(firm), ""),
            step(tr("portfolio.caps_and_factors"), found.gain_from.caps_and_factors_kwh_day),
            step(tr("portfolio.months_left_out"), found.gain_from.months_left_out_kwh_day),
            step(tr("portfolio.complementarity"), found.gain_from.complementarity_kwh_day),
            (tr("portfolio.worst"), number(found.worst_month_kwh_day), output.percent(found.gain_pct, "+.1f")),
        ],
    )
    output.findings(found.findings)


def _lift_the_argument(context: typer.Context, whole_lake: bool) -> bool:
    if whole_lake:
        context.default_map = {"run": ""}
    return whole_lake


def verify(
    run: _Run,
    lake: options.Lake = DEFAULT_LAKE,
    whole_lake: Annotated[
        bool, typer.Option("--all", is_eager=True, callback=_lift_the_argument, help="help.verify.all")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Recompute a stored run from the lake alone, and confirm it."""
    from enficc.audit.verify import verify as verify_run
    from enficc.audit.verify_lake import verify_lake
    from enficc.base.errors import EXIT_INPUT, InputError
    from enficc.cli import output, progress, verification_views
    from enficc.lake.lake import Lake
    from enficc.runs.stored import run_named

    with output.reporting(as_json, as_list=whole_lake):
        if whole_lake and run:
            raise InputError("all_and_one_run", name=run)
        opened = Lake(lake)
        if whole_lake:
            with progress.display() as showing:
                found = verify_lake(opened, partial(verification_views.show_progress, showing))
        else:
            found = [verify_run(run_named(opened, run))]
    if as_json:
        output.print_json(found if whole_lake else found[0])
    elif whole_lake:
        verification_views.show_lake(found)
    else:
        verification_views.show_run(found[0])
    raise typer.Exit(0 if all(one.confirmed for one in found) else EXIT_INPUT)

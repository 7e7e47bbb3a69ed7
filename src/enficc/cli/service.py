"""Commands that keep a lake up to date, and look into it."""

from typing import Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.cli import options

_Settle = Annotated[
    float,
    typer.Option(
        "--settle", metavar="SECONDS", min=0, help="A plant with a file newer than this waits for the next pass."
    ),
]
_RUN_HELP = "A run id or its start, or a plant's id for its latest run."


def reprocess(
    directory: options.Directory,
    lake: options.Lake = DEFAULT_LAKE,
    scheduler: options.Scheduler = None,
    model: options.Model = "xm",
    method: options.Method = "creg-2023",
    settle: _Settle = 60,
    as_json: options.Json = False,
) -> None:
    """Recompute the plants that changed, once, and show their old and new ENFICC."""
    from enficc.cli import output, progress
    from enficc.pipeline.result import exit_status
    from enficc.runs.auction import changes_in, plant_files_in

    with output.reporting(as_json, as_list=True):
        plant_files_in(directory)
        with progress.flow_display():
            from enficc.flows.plants import reprocess_flow

            done = reprocess_flow(directory, lake, model, method, scheduler, settle)
    for note in done.notes:
        output.say(f"Note: {note}", stderr=True)
    changes = changes_in(done)
    if as_json:
        output.print_json(changes)
    else:
        for change in changes:
            output.say(change)
        output.say(f"{len(changes)} of {len(done.outcomes)} plants changed.")
    raise typer.Exit(exit_status([outcome.result for outcome in done.outcomes if outcome.changed]))


def serve(
    directory: options.Directory,
    lake: options.Lake = DEFAULT_LAKE,
    scheduler: options.Scheduler = None,
    every: Annotated[
        float, typer.Option("--every", metavar="SECONDS", min=5, max=31e6, help="Between reprocessing passes.")
    ] = 300,
    settle: _Settle = 60,
    port: Annotated[
        int, typer.Option("--port", min=0, max=65535, help="Of Prefect's server on loopback, if one is started.")
    ] = 4200,
) -> None:
    """Serve the three deployments, and reprocess a folder on a schedule."""
    from contextlib import suppress

    from enficc.base import files
    from enficc.cli import output
    from enficc.flows.serve import serve_folder
    from enficc.flows.server import prefect_api
    from enficc.lake.lake import Lake
    from enficc.runs.auction import plant_files_in

    with output.reporting(), suppress(KeyboardInterrupt):
        plant_files_in(directory)
        location = Lake(lake, create=True).location
        with prefect_api(port) as url:
            output.say(
                f"Reprocessing {directory} every {every:g} s into {location}. Prefect's UI: {url.removesuffix('/api')}"
            )
            output.say("Stop with Ctrl-C.")
            serve_folder(files.absolute(directory), location, scheduler, every, settle)


def history(
    plant: Annotated[str | None, typer.Argument(help="A plant's id or file. Without one, each plant's latest.")] = None,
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
        ("Plant", "Requested (UTC)", "Run", "Status", "ENFICC kWh/day", "Critical", "By"),
        (
            (
                one,
                f"{e.requested_at:%Y-%m-%d %H:%M}",
                e.run_id,
                e.status,
                output.number(e.enficc_kwh_day),
                e.critical_month,
                e.method if e.method == "creg-201" else e.model,
            )
            for one, e in entries
        ),
    )


def diff(
    old: Annotated[str, typer.Argument(help=_RUN_HELP, show_default=False)],
    new: Annotated[str, typer.Argument(help=_RUN_HELP, show_default=False)],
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
    output.say(f"{found.old_run_id} -> {found.new_run_id}: {len(found.months)} months moved.", "bold")
    output.table(("Figure", "Old", "New"), ((c.what, c.old, c.new) for c in found.figures))
    output.table(
        ("Input", "Old SHA-256", "New"),
        ((c.what, (c.old or "absent")[:12], (c.new or "absent")[:12]) for c in found.inputs),
    )
    output.table(("Setting", "Old", "New"), ((c.what, c.old, c.new) for c in found.settings))
    output.table(
        ("Month", "Old E_m", "New E_m", "Change"),
        (
            (c.what, number(c.old), number(c.new), f"{100 * (c.new / c.old - 1):+.2f} %" if c.old and c.new else "")
            for c in found.months
        ),
    )


def verify(
    run: Annotated[str, typer.Argument(help=_RUN_HELP, show_default=False)],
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
        figure = (
            "its rejection"
            if found.stored_enficc_kwh_day is None
            else f"ENFICC {found.stored_enficc_kwh_day:,} kWh/day"
        )
        output.say(f"Confirmed: {found.plant_id}, run {found.run_id}, {figure}.", "bold green")
        output.say("Every hash holds, and every table recomputes from the stored inputs.")
        output.say(
            "It is the plant's current run."
            if found.is_current
            else "The plant has a later result: see `enficc history`."
        )
    else:
        output.say(f"NOT confirmed: {found.plant_id}, run {found.run_id}.", "bold red")
        for problem in found.problems:
            output.say(f"- {problem}")
    raise typer.Exit(0 if found.confirmed else EXIT_INPUT)

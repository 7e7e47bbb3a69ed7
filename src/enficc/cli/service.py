"""Commands that keep a lake up to date."""

from typing import Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import msg
from enficc.cli import options
from enficc.cli.stored_runs import diff, history, verify  # noqa: F401

_Settle = Annotated[
    float,
    typer.Option("--settle", metavar="SECONDS", min=0, help="help.serve.settle"),
]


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
        output.note(note)
    changes = changes_in(done)
    if as_json:
        output.print_json(changes)
    else:
        for change in changes:
            output.say(change.message)
        output.say(msg("service.changed", changed=len(changes), total=len(done.outcomes)))
    raise typer.Exit(exit_status([outcome.result for outcome in done.outcomes if outcome.changed]))


def serve(
    directory: options.Directory,
    lake: options.Lake = DEFAULT_LAKE,
    scheduler: options.Scheduler = None,
    every: Annotated[float, typer.Option("--every", metavar="SECONDS", min=5, max=31e6, help="help.serve.every")] = 300,
    settle: _Settle = 60,
    port: Annotated[int, typer.Option("--port", min=0, max=65535, help="help.serve.port")] = 4200,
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
                msg(
                    "service.serving", directory=directory, every=every, lake=location, address=url.removesuffix("/api")
                )
            )
            output.say(msg("service.stop"))
            serve_folder(files.absolute(directory), location, scheduler, every, settle)

"""Commands that keep a lake up to date."""

from datetime import datetime
from typing import Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.errors import EXIT_REJECTED
from enficc.base.words import Message, msg
from enficc.cli import options
from enficc.cli.ending import runs_until_stopped
from enficc.cli.fetching import FetchFirst

_Settle = Annotated[
    float,
    typer.Option("--settle", metavar="SECONDS", min=0, help="help.serve.settle"),
]

_KeepLast = Annotated[int | None, typer.Option("--keep-last", metavar="N", min=0, help="help.serve.keep_last")]

Rehash = Annotated[bool, typer.Option("--rehash", help="help.reprocess.rehash")]


def reprocess(
    directory: options.Directory,
    lake: options.Lake = DEFAULT_LAKE,
    scheduler: options.Scheduler = None,
    model: options.Model = "xm",
    method: options.Method = "creg-2023",
    settle: _Settle = 60,
    as_json: options.Json = False,
    rehash: Rehash = False,
    strict: options.Strict = False,
    fetch: FetchFirst = False,
    keep_last: _KeepLast = None,
) -> None:
    """Recompute the plants that changed, once, and show their old and new ENFICC."""
    from enficc.cli import output, progress
    from enficc.pipeline.result import exit_status
    from enficc.runs.auction import Auction, plant_files_in
    from enficc.runs.changes import changes_in

    with output.reporting(as_json, as_list=True):
        plant_files_in(directory)
        with progress.flow_display():
            from enficc.flows.plants import reprocess_flow

            done = reprocess_flow(directory, lake, model, method, scheduler, settle, rehash, fetch, keep_last)
    assert isinstance(done, Auction)  # Only a deployment's pass is ever skipped.
    for note in done.notes:
        output.note(note)
    changes = changes_in(done.outcomes)
    if as_json:
        output.print_json(changes)
    else:
        for change in changes:
            output.say(change.message)
        output.say(msg("service.changed", changed=len(changes), total=len(done.outcomes)))
    status = exit_status([outcome.result for outcome in done.outcomes if outcome.changed])
    doubted = strict and any(result.open_doubts for result in done.results)
    raise typer.Exit(status or (EXIT_REJECTED if doubted else 0))


def serve(
    directory: options.Directory,
    lake: options.Lake = DEFAULT_LAKE,
    scheduler: options.Scheduler = None,
    every: Annotated[
        float, typer.Option("--every", metavar="SECONDS", min=5, max=31_536_000, help="help.serve.every")
    ] = 300,
    settle: _Settle = 60,
    port: Annotated[int, typer.Option("--port", min=0, max=65535, help="help.serve.port")] = 4200,
    fetch: FetchFirst = False,
    keep_last: _KeepLast = None,
) -> None:
    """Serve the three deployments, and reprocess a folder as data arrive and on a schedule."""
    import signal
    from contextlib import suppress

    from enficc.base import files
    from enficc.cli import output
    from enficc.flows.serve import Service, serve_folder
    from enficc.runs.auction import plant_files_in
    from enficc.runs.origins import lake_for_folder

    def announce(url: str) -> None:
        runs_until_stopped.set()
        output.say(msg("service.serving", directory=directory, every=every, lake=lake_location, address=url))
        output.say(msg("service.stop"))

    def alarm(said: Message) -> None:
        output.say(msg("service.alarm", at=datetime.now(), problem=said), "bold red", stderr=True)

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with output.reporting(), suppress(KeyboardInterrupt):
        plant_files_in(directory)
        lake_location = lake_for_folder(lake, directory).location
        service = Service(files.absolute(directory), lake_location, scheduler, every, settle, fetch, keep_last)
        serve_folder(service, port, announce, output.note, alarm)


def retire(
    plant: Annotated[str, typer.Argument(help="help.retire.plant", show_default=False)],
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    """Take a plant out of current/ and official/, and keep its runs."""
    from enficc.cli import output
    from enficc.lake.lake import Lake
    from enficc.runs.stored import plant_id_named
    from enficc.runs.stored import retire as retire_plant

    with output.reporting(as_json):
        opened = Lake(lake)
        plant_id = plant_id_named(opened, plant)
        output.findings(retire_plant(opened, plant_id), stderr=True)
    if as_json:
        return output.print_json({"plant_id": plant_id, "status": "retired"})
    output.say(msg("service.retired", plant_id=plant_id))

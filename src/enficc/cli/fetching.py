"""The command that downloads secondary series."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from enficc.base.words import msg
from enficc.cli import options

if TYPE_CHECKING:
    from enficc.fetch.download import Fetched

FetchFirst = Annotated[bool, typer.Option("--fetch", help="help.fetch.first")]


def fetch(
    plant: options.Plant,
    service: Annotated[
        Literal["nasa-power", "nsrdb", "era5"] | None, typer.Option("--service", help="help.fetch.service")
    ] = None,
    wait: Annotated[float, typer.Option("--wait", metavar="SECONDS", min=1, max=31e6, help="help.fetch.wait")] = 3600,
    flow: Annotated[bool, typer.Option("--flow", help="help.fetch.flow")] = False,
    as_json: options.Json = False,
) -> None:
    """Download a plant's secondary series from NASA POWER, the NSRDB or ERA5."""
    from enficc.base.errors import EXIT_INPUT
    from enficc.cli import output, progress

    with output.reporting(as_json, as_list=True):
        if flow:
            done = _as_flow(plant, service, wait)
        else:
            from enficc.fetch.plants import fetch_plant

            with progress.display() as showing:
                done = fetch_plant(plant, service, wait, showing.on_stage)
    for one in done:
        for finding in one.findings:
            if finding.severity == "error":
                output.say(msg("said.error", text=finding.text()), "red", stderr=True)
    if as_json:
        output.print_json(done)
    else:
        _show(done)
    raise typer.Exit(0 if all(one.status == "ok" for one in done) else EXIT_INPUT)


def _as_flow(plant: str, service: Literal["nasa-power", "nsrdb", "era5"] | None, wait_s: float) -> "list[Fetched]":
    from enficc.cli import progress

    with progress.flow_display():
        from enficc.flows.fetching import FetchFailed, fetch_flow

        try:
            return fetch_flow(plant, service, wait_s)
        except FetchFailed as failed:
            return failed.done


def _show(done: "list[Fetched]") -> None:
    from enficc.base.words import shown
    from enficc.cli import output

    for one in done:
        if one.years:
            output.say(one.summary, "bold")
        output.table(
            [
                msg("fetch.heading.year"),
                msg("fetch.heading.action"),
                msg("fetch.heading.hours"),
                msg("fetch.heading.last"),
            ],
            [
                (
                    year.year,
                    msg(f"fetch.action.{year.action}"),
                    output.number(year.hours),
                    shown(year.last_hour, "time"),
                )
                for year in one.years
            ],
        )
        output.findings(one.findings, notes=True)

"""The commands, grouped so that the main job comes first."""

import gc
import io
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from enficc.base.constants import VERSION
from enficc.cli import main_job, market, papers, preparing, service, trust

_OTHER_RESOLUTIONS = "Other resolutions"
_PANELS: dict[str, list[Callable[..., None]]] = {
    "Main job": [main_job.demo, main_job.run, main_job.auction, main_job.simulate],
    "Get ready": [preparing.init, preparing.inspect, preparing.check, preparing.import_request],
    "Papers and trust": [papers.report, papers.export, trust.explain, trust.risk, trust.backtest, trust.audit],
    "The lake as a service": [service.serve, service.reprocess, service.history, service.diff, service.verify],
    _OTHER_RESOLUTIONS: [market.settle, market.ihf, market.zni],
}
_GROUPS: dict[tuple[str, str], list[Callable[..., None]]] = {
    ("availability", "Availability tests: the draw and the verdict (draft CREG 057 of 2007)."): [
        market.draw,
        market.verdict,
    ],
    ("obligations", "Hydro declarations, fuel changes, adjustments and gas (draft CREG 057 of 2007)."): [
        market.hydro,
        market.fuel_change,
        market.adjust,
        market.gas,
    ],
}

app = typer.Typer(
    help="Firm energy (ENFICC) of Colombian wind and solar plants, from raw measurements to a Parquet lake.",
    epilog="Exit status: 0 done, 2 wrong call or unreadable input, 3 rejected by a rule, 1 a bug.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
for panel, commands in _PANELS.items():
    for command in commands:
        app.command("import" if command is preparing.import_request else None, rich_help_panel=panel)(command)
for (name, summary), commands in _GROUPS.items():
    group = typer.Typer(help=summary, no_args_is_help=True)
    for command in commands:
        group.command()(command)
    app.add_typer(group, name=name, rich_help_panel=_OTHER_RESOLUTIONS)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"enficc {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows code page lacks ≥ and ←.


def main() -> None:
    # The libraries leave many long-lived objects; scanning them at start and at exit costs a second.
    gc.set_threshold(20_000)
    try:
        app(prog_name="enficc")
    finally:
        gc.freeze()

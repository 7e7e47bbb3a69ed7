"""The commands, grouped so that the main job comes first."""

import gc
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from enficc.base.constants import VERSION
from enficc.cli import (
    fetching,
    firm_energy,
    market,
    papers,
    preparing,
    pruning,
    ranking,
    service,
    stored_runs,
    sweeping,
    trust,
    workbench,
)
from enficc.cli.help import Command, Group

_OTHER_RESOLUTIONS = "help_panel.other"
_PANELS: dict[str, list[Callable[..., None]]] = {
    "help_panel.main": [
        workbench.ui,
        firm_energy.demo,
        preparing.init,
        firm_energy.run,
        papers.report,
        firm_energy.auction,
    ],
    "help_panel.ready": [
        fetching.fetch,
        preparing.inspect,
        preparing.check,
        preparing.import_request,
        sweeping.sweep,
        firm_energy.simulate,
    ],
    "help_panel.papers": [
        papers.export,
        trust.explain,
        trust.risk,
        trust.backtest,
        trust.audit,
        ranking.rank,
        stored_runs.portfolio,
    ],
    "help_panel.service": [
        service.serve,
        service.reprocess,
        stored_runs.history,
        stored_runs.diff,
        stored_runs.verify,
        stored_runs.unpack,
        pruning.prune,
        pruning.pin,
        service.retire,
    ],
    _OTHER_RESOLUTIONS: [market.settle, market.ihf, market.zni],
}
_GROUPS: dict[str, list[Callable[..., None]]] = {
    "availability": [market.draw, market.verdict],
    "obligations": [market.hydro, market.fuel_change, market.adjust, market.gas],
}

app = typer.Typer(
    name="enficc",
    cls=Group,
    epilog="help.enficc.epilog",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
for panel, commands in _PANELS.items():
    for command in commands:
        name = "import" if command is preparing.import_request else None
        app.command(name, cls=Command, rich_help_panel=panel)(command)
for name, commands in _GROUPS.items():
    group = typer.Typer(cls=Group, no_args_is_help=True)
    for command in commands:
        group.command(cls=Command)(command)
    app.add_typer(group, name=name, rich_help_panel=_OTHER_RESOLUTIONS)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"enficc {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="help.option.version")
    ] = False,
) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # A Windows code page lacks ≥ and ←.


def main() -> None:
    # The libraries leave many long-lived objects; scanning them at start and at exit costs a second.
    gc.set_threshold(20_000)
    try:
        app(prog_name="enficc")
    finally:
        gc.freeze()

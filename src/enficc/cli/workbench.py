"""The command that opens the workbench."""

from typing import Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import msg
from enficc.cli import options
from enficc.cli.ending import leave_ctrl_c_to_the_command


def ui(
    directory: options.Directory = ".",
    lake: options.Lake = DEFAULT_LAKE,
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, help="help.ui.port", show_default=False)
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="help.ui.no_browser")] = False,
) -> None:
    import webbrowser

    from enficc.cli import output
    from enficc.ui.server import serve

    def announce(address: str) -> None:
        output.say(msg("ui.serving", address=address))
        if not no_browser:
            webbrowser.open(address)

    leave_ctrl_c_to_the_command()
    with output.reporting():
        serve(directory, lake, port, announce)

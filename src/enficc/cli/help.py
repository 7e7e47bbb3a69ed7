"""Typer's commands, with their help looked up in the catalogues when it is shown.

A command's summary is ``help.NAME``; a parameter's help, a panel and the epilog are given as keys;
and a metavar, an argument's name or a type is ``metavar.NAME``, where there is such an entry.
"""

import copy
import re
import sys
from collections.abc import Sequence
from typing import Any

from typer._click import Command as BaseCommand
from typer._click import Context, HelpFormatter, Parameter
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

from enficc.base.words import tr
from enficc.cli import common_options
from enficc.cli.usage_errors import reworded


def _looked_up(key: str, otherwise: str) -> str:
    return otherwise if (text := tr(key)) == key else text


def _metavar(name: str) -> str:
    return _looked_up(f"metavar.{'_'.join(re.findall(r'[A-Za-z]+', name))}", name)


def _worded_parameter(parameter: Parameter, context: Context) -> Parameter:
    assert isinstance(parameter, TyperOption | TyperArgument)
    worded = copy.copy(parameter)
    worded.help = tr("help.option.help" if parameter.name == "help" else parameter.help or "")
    kind = parameter.display_type_rich(context) or ""
    says_nothing = parameter.is_flag if isinstance(parameter, TyperOption) else kind in ("<str>", "<list[str]>")
    takes = None if says_nothing else _metavar(kind)
    worded.display_type_rich = lambda ctx: takes  # type: ignore[method-assign]
    if isinstance(parameter, TyperArgument):
        worded.metavar = _metavar(parameter.display_name_raw)
    return worded


def _worded_command(command: BaseCommand) -> BaseCommand:
    assert isinstance(command, TyperCommand | TyperGroup)
    worded = copy.copy(command)
    worded.help = _looked_up(f"help.{command.name}", command.help or "")
    worded.epilog = command.epilog and tr(command.epilog)
    worded.rich_help_panel = command.rich_help_panel and tr(command.rich_help_panel)
    return worded


def _word_typer() -> None:
    """Typer keeps its own words in constants, for programs to set."""
    from typer import rich_utils

    rich_utils.DEFAULT_STRING = tr("typer.default", value="{}")
    rich_utils.ENVVAR_STRING = tr("typer.envvar", name="{}")
    rich_utils.REQUIRED_LONG_STRING = tr("typer.required")
    rich_utils.ARGUMENTS_PANEL_TITLE = tr("typer.arguments")
    rich_utils.OPTIONS_PANEL_TITLE = tr("typer.options")
    rich_utils.COMMANDS_PANEL_TITLE = tr("typer.commands")
    rich_utils.RICH_HELP = tr("typer.try_help", command="{command_path}", option="{help_option}")


class _Worded(BaseCommand):
    def get_params(self, ctx: Context) -> list[Parameter]:
        taken = {flag for parameter in self.params for flag in parameter.opts}
        common = [option for option in common_options.OPTIONS if taken.isdisjoint(option.opts)]
        help_option = self.get_help_option(ctx)
        assert help_option is not None
        help_option.default = False  # Typer imports pydantic to check a None.
        return [*self.params, *common, help_option]

    def parse_args(self, ctx: Context, args: list[str]) -> list[str]:
        with reworded(ctx, _metavar):
            return super().parse_args(ctx, args)

    def format_usage(self, ctx: Context, formatter: HelpFormatter) -> None:
        _word_typer()  # Help and usage errors both begin with this line.
        pieces = [tr("typer.usage_options")]
        pieces += [piece for one in self.params for piece in _worded_parameter(one, ctx).get_usage_pieces(ctx)]
        if isinstance(self, TyperGroup):
            pieces.append(tr("typer.usage_command"))
        formatter.write_usage(ctx.command_path, " ".join(pieces), prefix=tr("typer.usage"))

    def format_help(self, ctx: Context, formatter: HelpFormatter) -> None:
        from typer.rich_utils import rich_format_help

        worded = _worded_command(self)
        parameters = [_worded_parameter(parameter, ctx) for parameter in self.get_params(ctx)]
        worded.get_params = lambda ctx: parameters  # type: ignore[method-assign]
        if isinstance(worded, TyperGroup):
            worded.commands = {name: _worded_command(command) for name, command in worded.commands.items()}
        rich_format_help(obj=worded, ctx=ctx, markup_mode="rich")


class Command(_Worded, TyperCommand):
    pass


class Group(_Worded, TyperGroup):
    def main(self, args: Sequence[str] | None = None, *more: Any, **settings: Any) -> Any:
        with common_options.applied(sys.argv[1:] if args is None else args):
            return super().main(args, *more, **settings)

    def invoke(self, ctx: Context) -> Any:
        with reworded(ctx, _metavar):
            return super().invoke(ctx)

"""Arguments and options that several commands share."""

from typing import Annotated, Literal

import typer

from enficc.base.number_marks import reads_either_way
from enficc.base.words import tr

Plant = Annotated[str, typer.Argument(help="help.option.plant", show_default=False)]
Directory = Annotated[str, typer.Argument(metavar="DIR", help="help.option.directory", show_default=False)]
Lake = Annotated[str, typer.Option("--lake", metavar="DIR", envvar="ENFICC_LAKE", help="help.option.lake")]
Site = Annotated[
    list[str] | None,
    typer.Option("--site", metavar="FILE", help="help.option.site"),
]
Secondary = Annotated[
    list[str] | None,
    typer.Option("--secondary", metavar="FILE", help="help.option.secondary"),
]
Model = Annotated[
    Literal["xm", "physical"],
    typer.Option("--model", help="help.option.model"),
]
Method = Annotated[Literal["creg-2023", "creg-201"], typer.Option("--method", help="help.option.method")]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="help.option.scheduler"),
]
Language = Annotated[Literal["es", "en"], typer.Option("--language", "--lang", help="help.option.report_language")]
Strict = Annotated[bool, typer.Option("--strict", help="help.option.strict")]
Json = Annotated[bool, typer.Option("--json", help="help.option.json")]


def amount(text: str) -> float:
    if reads_either_way(text):
        raise typer.BadParameter(tr("usage.amount_either_way", value=text))
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise typer.BadParameter(tr("usage.amount_unreadable", value=text)) from None

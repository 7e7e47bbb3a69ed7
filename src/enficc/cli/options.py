"""Arguments and options that several commands share."""

import re
from typing import Annotated, Literal

import typer

Plant = Annotated[str, typer.Argument(help="A plant file (YAML), or XM's request (JSON).", show_default=False)]
Directory = Annotated[str, typer.Argument(metavar="DIR", help="A folder of plant files.", show_default=False)]
Lake = Annotated[str, typer.Option("--lake", metavar="DIR", envvar="ENFICC_LAKE", help="The lake: a folder, or s3://…")]
Site = Annotated[
    list[str] | None,
    typer.Option(
        "--site", metavar="FILE", help="Site data, in place of all the plant's sources. Repeat it, or give a folder."
    ),
]
Secondary = Annotated[
    list[str] | None,
    typer.Option(
        "--secondary",
        metavar="FILE",
        help="Secondary data, in place of all the plant's sources. Repeat it, or give a folder.",
    ),
]
Model = Annotated[
    Literal["xm", "physical"],
    typer.Option("--model", help="xm gives the operator's figure; physical puts its departures right."),
]
Method = Annotated[
    Literal["creg-2023", "creg-201"], typer.Option("--method", help="creg-201 is the solar method of 2017.")
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="An existing Dask scheduler. Without one, a local cluster."),
]
Language = Annotated[Literal["es", "en"], typer.Option("--language", "--lang", help="Of the reports.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else on standard output.")]


def amount(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text.strip()):
        raise typer.BadParameter(f"{text} may have decimals or a thousands separator. Write it without separators.")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise typer.BadParameter(f"{text} is not a number. Write it without separators or a unit.") from None

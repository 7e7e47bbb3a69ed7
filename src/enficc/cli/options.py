"""Arguments and options that several commands share."""

from typing import Annotated, Literal

import typer

Plant = Annotated[str, typer.Argument(help="A plant file (YAML), or XM's request (JSON).", show_default=False)]
Directory = Annotated[str, typer.Argument(metavar="DIR", help="A folder of plant files.", show_default=False)]
Lake = Annotated[str, typer.Option("--lake", metavar="DIR", envvar="ENFICC_LAKE", help="The lake: a folder, or s3://…")]
Site = Annotated[
    list[str] | None,
    typer.Option(
        "--site", metavar="FILE", help="Site measurements, in place of the plant's series. Repeat it, or give a folder."
    ),
]
Secondary = Annotated[
    list[str] | None,
    typer.Option(
        "--secondary",
        metavar="FILE",
        help="Secondary data, in place of the plant's series. Repeat it, or give a folder.",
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

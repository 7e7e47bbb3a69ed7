"""Commands that write the papers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.language import asked_language
from enficc.base.words import msg
from enficc.cli import options

_MANY_REPORTS = 10


def report(
    runs: Annotated[
        list[str] | None,
        typer.Argument(metavar="RUN", help="help.report.runs"),
    ] = None,
    lake: options.Lake = DEFAULT_LAKE,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="help.report.out")] = Path("reports"),
    language: options.Language = "es",
    kind: Annotated[
        Literal["html", "pdf", "xlsx"] | None, typer.Option("--format", help="help.dossier.format", show_default=False)
    ] = None,
    index_only: Annotated[bool, typer.Option("--index-only", help="help.dossier.index_only")] = False,
) -> None:
    from enficc.cli import output
    from enficc.reports.writing import write_reports

    language = asked_language() or language
    with output.reporting():
        paths = write_reports(
            lake, runs or [], out, language, kind, index_only=index_only, warn=output.warn, progress=_shown_if_long
        )
    for path in paths:
        output.say(path)


@contextmanager
def _shown_if_long(count: int, index: Path) -> Iterator[Callable[[int, int], None]]:
    from enficc.cli import output, progress

    if count < _MANY_REPORTS:
        yield lambda done, total: None
        return
    output.note(msg("page.many_reports", count=count, file=index))
    with progress.display() as showing:
        yield showing.on_plants


def export(
    plant: Annotated[str, typer.Argument(help="help.study.plant", show_default=False)],
    site: options.Site = None,
    secondary: options.Secondary = None,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="help.export.out")] = Path("export"),
    lake: options.Lake = DEFAULT_LAKE,
) -> None:
    from enficc.cli import output
    from enficc.reports.writing import write_papers

    with output.reporting():
        exported = write_papers(plant, out, lake=lake, site=site or (), secondary=secondary or ())
    for path in exported.paths:
        output.say(path)
    output.say(msg("result.exported", value=exported.result.enficc_kwh_day, run=exported.result.run_id), "bold")
    output.findings(exported.result.findings)
    output.findings(exported.about_papers, notes=True)

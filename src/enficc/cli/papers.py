"""Commands that write the papers."""

from pathlib import Path
from typing import Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.language import asked_language
from enficc.base.words import msg
from enficc.cli import options


def report(
    runs: Annotated[
        list[str] | None,
        typer.Argument(metavar="RUN", help="help.report.runs"),
    ] = None,
    lake: options.Lake = DEFAULT_LAKE,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="help.report.out")] = Path("reports"),
    language: options.Language = "es",
) -> None:
    from enficc.analysis.stored import results_named
    from enficc.base.errors import InputError
    from enficc.base.files import write_output
    from enficc.cli import output
    from enficc.lake.lake import Lake
    from enficc.report.pages import run_page, write_pages

    language = asked_language() or language
    with output.reporting():
        opened = Lake(lake)
        results = results_named(opened, runs or [])
        if len(results) == 1 and results[0].run_id is None:
            raise InputError("nothing_to_report", plant=results[0].plant_id, problem=results[0].findings[0].said)
        if out.suffix.lower() != ".html":
            paths = write_pages(opened, results, out, language)
        elif len(results) == 1:
            paths = [
                write_output(
                    out, run_page(opened.run(str(results[0].plant_id), str(results[0].run_id)), language).encode()
                )
            ]
        else:
            raise InputError("out_unusable.several_runs", file=out, runs=len(results))
    for path in paths:
        output.say(path)


def export(
    plant: options.Plant,
    site: options.Site = None,
    secondary: options.Secondary = None,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="help.export.out")] = Path("export"),
) -> None:
    from enficc.analysis.study import study
    from enficc.base import files
    from enficc.base.errors import InputError
    from enficc.cli import output
    from enficc.report.export import papers_of

    with output.reporting():
        done = study(plant, site=site or (), secondary=secondary or ())
        papers, unwritten = papers_of(done)
        inputs = {file.location for file in done.job.inputs}
        if clash := next((name for name in papers if files.absolute(str(out / name)) in inputs), None):
            raise InputError("out_is_input.folder", file=out / clash)
        for name, data in papers.items():
            output.say(files.write_output(out / name, data))
    output.say(msg("result.exported", value=done.result.enficc_kwh_day, run=done.result.run_id), "bold")
    output.findings([*done.result.findings, *unwritten])

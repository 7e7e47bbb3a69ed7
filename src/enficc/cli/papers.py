"""Commands that write the papers."""

from pathlib import Path
from typing import Annotated, Literal, get_args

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
    from enficc.base.errors import InputError
    from enficc.cli import output, progress
    from enficc.lake.lake import Lake
    from enficc.reports import pages, pdf
    from enficc.runs.origins import inputs_behind
    from enficc.runs.stored import results_named

    language = asked_language() or language
    with output.reporting():
        named = next((one for one in get_args(pages.Format) if out.suffix.lower() == f".{one}"), None)
        if named and kind and named != kind:
            raise InputError("out_unusable.other_format", file=out, format=kind)
        chosen: pages.Format = kind or named or "html"
        if chosen == "pdf":
            pdf.find_browser()  # Before any long work.
        opened = Lake(lake)
        results = results_named(opened, runs or [], output.warn)
        in_folder = [f"index.{chosen}", *(pages.page_name(result, chosen) for result in results)]
        inputs_behind(opened, results, runs or []).require_apart(
            *([out] if named else [out / one for one in in_folder])
        )
        if index_only or chosen == "xlsx":
            paths = [pages.write_auction(opened, results, out if named else out / f"index.{chosen}", language, chosen)]
        elif len(results) == 1 and results[0].run_id is None:
            raise InputError("nothing_to_report", plant=results[0].plant_id, problem=results[0].findings[0].said)
        elif named and len(results) > 1:
            raise InputError("out_unusable.several_runs", file=out, runs=len(results))
        elif named:
            paths = [pages.write_run(opened, results[0], out, language, chosen)]
        elif len(results) < _MANY_REPORTS:
            paths = pages.write_pages(opened, results, out, language, chosen)
        else:
            output.note(msg("page.many_reports", count=len(results), file=out / f"index.{chosen}"))
            with progress.display() as showing:
                paths = pages.write_pages(opened, results, out, language, chosen, showing.on_plants)
    for path in paths:
        output.say(path)


def export(
    plant: Annotated[str, typer.Argument(help="help.study.plant", show_default=False)],
    site: options.Site = None,
    secondary: options.Secondary = None,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="help.export.out")] = Path("export"),
    lake: options.Lake = DEFAULT_LAKE,
) -> None:
    from enficc.base import files
    from enficc.cli import output
    from enficc.lake.lake import Lake
    from enficc.plant.inputs import inputs_at
    from enficc.reports.export import earlier_request, papers_of
    from enficc.runs.origins import inputs_behind
    from enficc.runs.study import is_stored, study

    with output.reporting():
        done = study(plant, lake=lake, model="xm", site=site or (), secondary=secondary or ())
        papers, about_papers = papers_of(done)
        if is_stored(plant):
            opened = Lake(lake)
            inputs = inputs_behind(opened, [opened.find_run(plant)])
        else:
            inputs = inputs_at(plant, [*(site or ()), *(secondary or ())])
        inputs.require_apart(*(out / name for name in papers))
        for name, data in papers.items():
            output.say(files.write_output(out / name, data))
    output.say(msg("result.exported", value=done.result.enficc_kwh_day, run=done.result.run_id), "bold")
    output.findings(done.result.findings)
    output.findings([*about_papers, *earlier_request(done, papers, out)], notes=True)

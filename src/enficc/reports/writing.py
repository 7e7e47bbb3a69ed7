"""Reports and papers as files, for the command line and for Python. None lands on an input."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from enficc.base import files
from enficc.base.catalogues import Language
from enficc.base.errors import InputError
from enficc.base.evidence import Finding
from enficc.lake.lake import Lake
from enficc.pipeline.result import Result
from enficc.plant.inputs import inputs_at, inputs_of
from enficc.plant.load import PlantFile
from enficc.reports import pages, pdf
from enficc.reports.export import earlier_request, papers_of
from enficc.runs.names import id_for_name
from enficc.runs.origins import inputs_behind
from enficc.runs.stored import results_named
from enficc.runs.study import is_stored, study

# Given how many reports there will be and the path of their index, what is told how many are done of how many.
Progress = Callable[[int, Path], AbstractContextManager[Callable[[int, int], None]]]


def _unseen(count: int, index: Path) -> AbstractContextManager[Callable[[int, int], None]]:
    return nullcontext(lambda done, total: None)


def write_reports(
    lake: str,
    names: Sequence[str],
    out: Path,
    language: Language,
    kind: pages.Format | None = None,
    *,
    index_only: bool = False,
    warn: Callable[[Finding], None],
    progress: Progress = _unseen,
) -> list[Path]:
    """``names`` are runs, plants or an auction's folder. ``out`` is a folder, or a file with a format's ending."""
    named = next((one for one in get_args(pages.Format) if out.suffix.lower() == f".{one}"), None)
    if named and kind and named != kind:
        raise InputError("out_unusable.other_format", file=out, format=kind)
    chosen: pages.Format = kind or named or "html"
    if chosen == "pdf":
        pdf.find_browser()  # Before any long work.
    opened = Lake(lake)
    names = [id_for_name(opened, name) if is_stored(name) and not files.is_folder(name) else name for name in names]
    results = results_named(opened, names, warn)
    index = out if named else out / f"index.{chosen}"
    each = [] if named else [out / pages.page_name(result, chosen) for result in results]
    inputs_behind(opened, results, names).require_apart(index, *each)

    if index_only or chosen == "xlsx":
        return [pages.write_auction(opened, results, index, language, chosen)]
    if len(results) == 1 and results[0].run_id is None:
        raise InputError("nothing_to_report", plant=results[0].plant_id, problem=results[0].findings[0].said)
    if named and len(results) > 1:
        raise InputError("out_unusable.several_runs", file=out, runs=len(results))
    if named:
        return [pages.write_run(opened, results[0], out, language, chosen)]
    with progress(len(results), index) as on_progress:
        return pages.write_pages(opened, results, out, language, chosen, on_progress)


@dataclass(frozen=True)
class Exported:
    paths: list[Path]
    result: Result
    about_papers: list[Finding]


def write_papers(
    plant: str | PlantFile, out: Path, *, lake: str, site: Sequence[str] = (), secondary: Sequence[str] = ()
) -> Exported:
    """The Formatos, XM's request and the results workbook. Raises ``Rejection`` if there is no figure."""
    done = study(plant, lake=lake, model="xm", site=site, secondary=secondary)
    papers, about_papers = papers_of(done)
    if isinstance(plant, PlantFile):
        inputs = inputs_of(plant, [*site, *secondary])
    elif is_stored(plant):
        opened = Lake(lake)
        inputs = inputs_behind(opened, [opened.find_run(id_for_name(opened, plant))])
    else:
        inputs = inputs_at(plant, [*site, *secondary])
    inputs.require_apart(*(out / name for name in papers))
    paths = [files.write_output(out / name, data) for name, data in papers.items()]
    return Exported(paths, done.result, [*about_papers, *earlier_request(done, papers, out)])

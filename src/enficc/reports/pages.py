"""Self-contained HTML pages: one per run, and one for an auction."""

import base64
import hashlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Literal

from markupsafe import Markup

from enficc.audit.every_core import on_every_core
from enficc.base.catalogues import Language
from enficc.base.files import write_output
from enficc.base.language import speaking
from enficc.lake.lake import Lake, StoredRun
from enficc.pipeline.result import Result
from enficc.reports import auction, pdf, resource
from enficc.reports.auction_workbook import auction_workbook
from enficc.reports.charts import coverage, doubts, energy, extrapolation, farm_maps, losses, offer, solar, wind
from enficc.reports.dossier import Dossier
from enficc.reports.rendering import environment, render
from enficc.reports.sensors import span_of
from enficc.reports.standing import is_what_if, with_official_runs
from enficc.rules.firm_energy import LEGAL_SECONDARY_FACTOR
from enficc.rules.ihf import LOWEST_DECLARABLE
from enficc.series.law import law_of

Format = Literal["html", "pdf", "xlsx"]

# A worker takes about as long to start as these take to report.
_RUNS_PER_WORKER = 5
_CHARTS = {
    "coverage": coverage,
    "doubts": doubts,
    "energy": energy,
    "extrapolation": extrapolation,
    "losses": losses,
    "maps": farm_maps,
    "offer": offer,
    "solar": solar,
    "wind": wind,
}


def run_page(run: StoredRun, language: Language) -> str:
    with speaking(language):
        dossier = Dossier(run)
        return render(
            "run.html.j2",
            dossier=dossier,
            parts=_parts_of(dossier),
            result=dossier.result,
            plant=dossier.plant,
            is_what_if=is_what_if(run.lake, dossier.result),
            charts=_CHARTS,
            span_of=span_of,
            modules_in=resource.modules_in,
            factor_rule=law_of(dossier.plant, dossier.manifest.job.method).secondary_only,
            legal_factor=LEGAL_SECONDARY_FACTOR,
        )


def _parts_of(dossier: Dossier) -> list[str]:
    """The numbered ones, each a template."""
    has = {
        "offer": dossier.offer is not None,
        "measuring": bool(dossier.worth_of_measuring),
        "review": True,
        "plant": True,
        "resource": dossier.has_figure,
        "data": True,
        "extrapolation": bool(dossier.pairs),
        "trust": dossier.has_figure,
    }
    return [part for part, is_there in has.items() if is_there]


def auction_page(plants: auction.Auction, language: Language) -> str:
    """Its policy lets one script run: ours, by its hash."""
    script = environment().get_template("auction/table.js").render()
    limits = {
        "factor": LEGAL_SECONDARY_FACTOR,
        "ihf": LOWEST_DECLARABLE,
        "months": auction.FEWEST_MEASURED_MONTHS,
        "fewest": auction.FEWEST_PEERS,
    }
    with speaking(language):
        return render(
            "auction.html.j2",
            auction=plants,
            limits=limits,
            script=Markup(script),
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )


def page_name(result: Result, kind: Format = "html") -> str:
    return f"{result.plant_id}-{result.run_id}.{kind}"


def _as_file(page: str, kind: Format) -> bytes:
    return pdf.printed(page, pdf.find_browser()) if kind == "pdf" else page.encode()


def write_run(lake: Lake, result: Result, path: Path, language: Language, kind: Format = "html") -> Path:
    run = lake.run(str(result.plant_id), str(result.run_id))
    return write_output(path, _as_file(run_page(run, language), kind))


def write_auction(
    lake: Lake,
    results: Sequence[Result],
    path: Path,
    language: Language,
    kind: Format = "html",
    *,
    linked: bool = False,
) -> Path:
    """A plant's name leads to its report if that is beside the page or, by ``linked``, is about to be."""
    results = with_official_runs(lake, results)
    pages = {result.run_id: page_name(result) for result in results if result.run_id and kind == "html"}
    there = {run_id: name for run_id, name in pages.items() if linked or path.with_name(name).is_file()}
    plants = auction.auction_of(lake, results, there)
    if kind == "xlsx":
        with speaking(language):
            return write_output(path, auction_workbook(plants))
    return write_output(path, _as_file(auction_page(plants, language), kind))


def write_pages(
    lake: Lake,
    results: Sequence[Result],
    folder: Path,
    language: Language,
    kind: Format = "html",
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Path]:
    """A report for each result that has a run and, for several, an index: listed last, but written first."""
    if len(results) > 1:
        results = with_official_runs(lake, results)
    index = [write_auction(lake, results, folder / f"index.{kind}", language, kind, linked=True)] if results[1:] else []
    runs, paths = [result for result in results if result.run_id], []
    for path in on_every_core(partial(_write_into, lake.location, folder, language, kind), runs, _RUNS_PER_WORKER):
        paths.append(path)
        on_progress(len(paths), len(runs))
    return paths + index


def _write_into(location: str, folder: Path, language: Language, kind: Format, result: Result) -> Path:
    return write_run(Lake(location), result, folder / page_name(result, kind), language, kind)

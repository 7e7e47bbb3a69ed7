"""Self-contained HTML pages: one per run, and one that compares plants."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import polars as pl

from enficc.base.catalogues import Language
from enficc.base.evidence import OUR_DEFAULT, OUR_SETTING
from enficc.base.files import write_output
from enficc.base.language import current_language, speaking
from enficc.base.words import shown, tr
from enficc.lake.lake import Lake, StoredRun
from enficc.pipeline.result import Result, kwh_day_per_mw
from enficc.report import charts, formats
from enficc.runs.auction import totals
from enficc.series.merge import MODEL_VARIABLES

_HELPERS = (
    tr,
    shown,
    formats.label,
    formats.number,
    formats.figure,
    formats.long_month,
    formats.check_found,
    formats.check_needed,
    formats.check_subject,
)


def _render(template: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("enficc.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.globals |= {helper.__name__: helper for helper in _HELPERS}
    environment.globals |= {"per_mw": kwh_day_per_mw, "our_rules": (OUR_DEFAULT, OUR_SETTING)}
    return environment.get_template(template).render(language=current_language(), **values)


def run_page(run: StoredRun, language: Language) -> str:
    with speaking(language):
        return _run_page(run)


def _run_page(run: StoredRun) -> str:
    result, plant = run.result(), run.manifest.job.plant
    variable = MODEL_VARIABLES[plant.technology][0]
    hourly, site_hours = (run.table(name).partition_by("series", as_dict=True) for name in ("hourly", "site_hours"))
    covered = hourly or {name: hours.with_columns(origin=pl.lit("measured")) for name, hours in site_hours.items()}
    pairs = {name: hours.drop_nulls("secondary_value") for (name,), hours in site_hours.items()}
    drawn: dict[str, Any] = {
        "coverage": {name: charts.coverage(hours) for (name,), hours in covered.items()},
        "against": {
            name: charts.site_against_secondary(hours, variable) for name, hours in pairs.items() if hours.height
        },
    }
    if result.status == "ok":
        drawn |= {"em": charts.em_over_the_years(result), "eda": charts.eda_bars(result)}
        first = next(iter(hourly.values()))
        if plant.wind is None:
            drawn["irradiance"] = charts.irradiance_map(first)
        else:
            drawn |= {
                "rose": charts.wind_rose(first),
                "layout": charts.layout(plant.wind, plant.location),
            }
    return _render("run.html.j2", result=result, manifest=run.manifest, charts=drawn, variable=variable)


def comparison_page(results: Sequence[tuple[Result, str | None]], language: Language) -> str:
    """Each result comes with the name of its own page, if it has one."""
    ranked = sorted(results, key=lambda pair: -(pair[0].enficc_kwh_day or -1))
    plain = [result for result, _ in ranked]
    best = max((kwh_day_per_mw(result) or 1 for result in plain), default=1)
    with speaking(language):
        return _render("comparison.html.j2", rows=ranked, totals=totals(plain), best=best)


def page_name(result: Result) -> str:
    return f"{result.plant_id}-{result.run_id}.html"


def write_pages(lake: Lake, results: Sequence[Result], folder: Path, language: Language) -> list[Path]:
    """A page for each result that has a run and, for several, index.html to compare them."""
    paths, rows = [], []
    for result in results:
        rows.append((result, None if result.run_id is None else page_name(result)))
        if result.plant_id and result.run_id:
            page = run_page(lake.run(result.plant_id, result.run_id), language)
            paths.append(write_output(folder / page_name(result), page.encode()))
    if len(results) > 1:
        paths.append(write_output(folder / "index.html", comparison_page(rows, language).encode()))
    return paths

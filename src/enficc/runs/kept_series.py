"""A plant's ten-year series, taken from its last run where only equipment, losses or the like have changed.

The hours are that run's own ``hourly`` table. A note in stamps/ adds what was found on the way to them.
"""

from dataclasses import dataclass
from typing import Any

import polars as pl

from enficc.base.constants import METHOD_VERSION, VERSION
from enficc.base.errors import LakeDamaged
from enficc.base.evidence import Check, Finding, Tally
from enficc.lake.lake import Lake
from enficc.lake.notes import read_note, write_note
from enficc.pipeline.computation import Computation, KeptSeries
from enficc.pipeline.request import Job, digest
from enficc.plant.masts import targets_of
from enficc.plant.schema import Plant
from enficc.plant.wind import TurbineType
from enficc.screening.doubt import Suspicion
from enficc.series.correlation import Correlation
from enficc.series.long_term import LongTerm

# Nothing from reading to screening the weather looks at these. Any other key, a new one too, builds the series anew.
NO_PART_OF_THE_SERIES: dict[str, Any] = {
    **dict.fromkeys(("name", "cen_mw", "ihf", "ihf_facts", "connection_limit_mw", "losses", "secondary_factor"), True),
    **dict.fromkeys(("declared_enficc_kwh_day", "demand_growth_kwh_day", "accept", "unconfirmed"), True),
    **dict.fromkeys(("solar", "creg_201", "offer", "report"), True),
    "wind": {
        **dict.fromkeys(("collector_voltage_kv", "roughness_length_m", "neighbours", "circuits", "switches"), True),
        "turbine_types": {"__all__": set(TurbineType.model_fields) - {"name", "hub_height_m"}},
    },
}


@dataclass(frozen=True)
class _Note:
    key: str
    run_id: str
    columns: list[str]
    found: list[Finding | Check | Tally]
    screened: list[Finding]
    correlations: list[Correlation]
    pearson: dict[str, float | None]


def kept_series(lake: Lake, job: Job) -> KeptSeries | None:
    note = None if job.replacements else read_note(lake.store, _note_key(lake, job.plant), _Note)
    if note is None or note.key != _series_key(job):
        return None
    try:
        run = lake.run(job.plant.id, note.run_id)
        hourly, site_hours = run.table("hourly"), run.table("site_hours")
    except LakeDamaged:  # Or pruned.
        return None
    targets, _ = targets_of(job.plant)
    frames = {target.name: hourly.filter(pl.col("series") == target.name).select(note.columns) for target in targets}
    series = LongTerm(targets, frames, correlations=note.correlations, pearson=note.pearson)
    return KeptSeries(series, [*note.found], note.screened, site_hours)


def keep_series(lake: Lake, done: Computation) -> None:
    """Once its run is in the lake. Weather in doubt is not kept, since each price builds the series again."""
    job, series, screened = done.job, done.series, done.screened
    if job.replacements or done.production is None or screened is None:
        return
    if any(isinstance(fact, Suspicion) for fact in (*done.of_the_weather, *screened)):
        return
    columns = next(iter(series.frames.values())).columns
    found = [*done.of_the_weather]
    note = _Note(_series_key(job), job.run_id, columns, found, screened, series.correlations, series.pearson)
    write_note(lake.store, _note_key(lake, job.plant), note)


def _note_key(lake: Lake, plant: Plant) -> str:
    return f"stamps/{lake.stem(plant.id)}.series"


def _series_key(job: Job) -> str:
    settings = job.plant.model_dump_json(exclude=NO_PART_OF_THE_SERIES, exclude_defaults=True)
    hashes = [file.sha256 for file in job.series_files.values()]
    return digest([VERSION, METHOD_VERSION, job.method, settings, hashes])

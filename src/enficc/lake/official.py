"""official/: a row per plant, in one file so that it changes whole. A what-if never touches it."""

from typing import TYPE_CHECKING

import polars as pl

from enficc.base import tables
from enficc.base.errors import InputError, TransientError
from enficc.lake.manifest import RETIRED, Entry
from enficc.pipeline.result import Result
from enficc.plant.load import plant_from_copies

if TYPE_CHECKING:
    from enficc.lake.lake import Lake

_DOUBTS = ("open_doubts", "largest_price_kwh_day")
_LISTS = {"monthly": ("month", "energy_kwh", "em_kwh_day"), "eda": ("month", "eda_kwh_day")}


def is_official(model: str | None, method: str | None, own_sources: bool) -> bool:
    return (model, method, own_sources) == ("xm", "creg-2023", True)


def official_row(result: Result) -> pl.DataFrame:
    lists = []
    for table, names in _LISTS.items():
        columns = {name: [getattr(row, name) for row in getattr(result, table)] for name in names}
        rows = pl.DataFrame(columns, schema={name: tables.COLUMNS[name].dtype for name in names})
        lists.append(rows.to_struct(table).implode())
    doubts = [pl.Series(name, [getattr(result, name)], tables.COLUMNS[name].dtype) for name in _DOUBTS]
    return tables.from_rows("enficc", [vars(result)]).hstack([*lists, *doubts])


def was_on_own_sources(lake: "Lake", plant_id: str, entry: Entry) -> bool:
    """Release 1.0 did not record it, but a run's manifest and its copy of the plant file tell."""
    if entry.own_sources is not None or entry.run_id is None:
        return entry.own_sources is not False
    job = lake.run(plant_id, entry.run_id).manifest.job
    if any(finding.code == "sources_set_aside" for finding in job.findings):
        return False
    if job.plant.series.declared:
        return True
    stated = plant_from_copies(job.plant_files[0].name, {file.name: lake.fetch_input(file) for file in job.plant_files})
    return not any(source.files for source in stated.series.declared)


def official_in_history(lake: "Lake", plant_id: str) -> Result | None:
    """For a lake of release 1.0. A plant whose records are damaged gets no row, rather than an older figure."""
    try:
        return _latest_official(lake, plant_id)
    except TransientError:
        raise
    except InputError:
        return None


def _latest_official(lake: "Lake", plant_id: str) -> Result | None:
    history = lake.history(plant_id)
    # Release 1.0 had users retire a plant by deleting its files there.
    if history.published and not lake.store.exists(lake.current_key("enficc", plant_id)):
        return None
    for entry in reversed(history.entries):
        if entry.status == RETIRED:
            return None
        # An error that came before the model was known may have been an official request's.
        by_the_rule = is_official(entry.model or "xm", entry.method or "creg-2023", own_sources=True)
        if by_the_rule and was_on_own_sources(lake, plant_id, entry):
            if entry.run_id is None:
                return Result(plant_id, None, "error", entry.reason, model=entry.model, method=entry.method)
            return lake.run(plant_id, entry.run_id).result()
    return None

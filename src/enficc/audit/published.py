"""Whether history/, current/ and official/ show what the runs hold."""

import polars as pl

from enficc.base.tables import RUN_TABLES
from enficc.base.words import Message, msg
from enficc.lake.lake import Lake, StoredRun
from enficc.lake.official import is_official, official_in_history, official_row
from enficc.pipeline.result import Result
from enficc.plant.schema import PLANT_ID

_IN_HISTORY = ("status", "model", "method", "enficc_kwh_day", "critical_month")


def is_current(run: StoredRun) -> bool:
    return any(last.run_id == run.run_id for last in run.lake.history(run.plant_id).entries[-1:])


def problems_of_run(run: StoredRun, stored: Result) -> list[Message]:
    lake, plant_id = run.lake, run.plant_id
    entries = [entry for entry in lake.history(plant_id).entries if entry.run_id == run.run_id]
    problems = []
    if any(getattr(entry, key) != getattr(stored, key) for entry in entries for key in _IN_HISTORY):
        problems.append(msg("unconfirmed.history", plant=plant_id))
    for table in RUN_TABLES if is_current(run) else ():
        key = lake.current_key(table, plant_id)
        # A table that is newer than the run is absent or empty.
        own = f"{table}.parquet" in run.manifest.files
        if not (lake.store.read(key) == run.read(f"{table}.parquet") if own else _is_void(lake, key)):
            problems.append(msg("unconfirmed.current", file=key))
    row, due = _table(lake, lake.official_key(plant_id)), official_in_history(lake, plant_id)
    is_due, is_shown = due is not None and due.run_id == run.run_id, _run_of(row) == run.run_id
    if row is not None and is_shown:
        whole = is_official(stored.model, stored.method, own_sources=True) and row.equals(official_row(stored))
        # A request that a later what-if overtook reaches official/ and not the history.
        wrong = not whole or (bool(entries) and not is_due)
    else:
        wrong = is_due and _lacks_its_row(lake, plant_id, row)
    return problems + ([msg("unconfirmed.official", file=lake.official_key(plant_id))] if wrong else [])


def _lacks_its_row(lake: Lake, plant_id: str, row: pl.DataFrame | None) -> bool:
    if row is None:
        return lake.store.exists("official.json")  # A lake of release 1.0 has no official/.
    other = _run_of(row)
    overtaken = other is not None and all(entry.run_id != other for entry in lake.history(plant_id).entries)
    return not (overtaken and other in run_folders(lake, plant_id))


def run_folders(lake: Lake, plant_id: str) -> list[str]:
    return list(filter(PLANT_ID.fullmatch, lake.store.children(lake.run_key(plant_id, "any").rpartition("/")[0])))


def problems_of_plant(lake: Lake, plant_id: str, run_ids: list[str]) -> list[Message]:
    """What no run answers for: figures shown for a plant that is in error or retired."""
    history, problems = lake.history(plant_id), []
    if not history.entries or history.entries[-1].run_id is None:
        keys = [lake.current_key(table, plant_id) for table in RUN_TABLES if table != "findings"]
        problems += [msg("unconfirmed.stray", file=key) for key in keys if not _is_void(lake, key)]
    key = lake.official_key(plant_id)
    if _run_of(_table(lake, key)) not in run_ids and not _is_void(lake, key):
        problems.append(msg("unconfirmed.stray", file=key))
    return problems


def stray_files(lake: Lake) -> list[Message]:
    """Those that a query of a table would read, though they are of no plant in the history."""
    plant_ids = lake.plant_ids()
    known = {lake.official_key(plant_id) for plant_id in plant_ids}
    known |= {lake.current_key(table, plant_id) for table in RUN_TABLES for plant_id in plant_ids}
    folders = ["official", *(f"current/{table}" for table in RUN_TABLES)]
    others = [
        key for folder in folders for name in lake.store.children(folder) if (key := f"{folder}/{name}") not in known
    ]
    return [msg("unconfirmed.stray", file=key) for key in others if _holds_parquet(lake, key)]


def _holds_parquet(lake: Lake, key: str) -> bool:
    if key.endswith(".parquet"):
        return True
    # An object store lists a file as its own child.
    inside = [f"{key}/{name}" for name in lake.store.children(key)]
    return any(_holds_parquet(lake, child) for child in inside if lake.store.exists(child))


def _table(lake: Lake, key: str) -> pl.DataFrame | None:
    """None if it is absent, and with no columns if it does not read."""
    data = lake.store.read(key)
    try:
        return None if data is None else pl.read_parquet(data)
    except pl.exceptions.PolarsError:
        return pl.DataFrame()


def _run_of(row: pl.DataFrame | None) -> str | None:
    return None if row is None or row.height != 1 or "run_id" not in row else row["run_id"][0]


def _is_void(lake: Lake, key: str) -> bool:
    """Whether a table shows nothing, or only that its plant is in error."""
    table = _table(lake, key)
    if table is None or not table.width:
        return table is None
    if not {"status", "enficc_kwh_day"} <= set(table.columns):
        return table.is_empty()
    return table.select("status", "enficc_kwh_day").rows() == [("error", None)]

"""Whether history/, current/ and official/ show what the runs hold."""

import polars as pl

from enficc.base.words import Message, msg
from enficc.lake.damage import FOLDER, repairs_of
from enficc.lake.lake import Lake, StoredRun
from enficc.lake.official import is_official, official_row
from enficc.lake.soundness import agrees, is_void, run_of, table_in
from enficc.pipeline.result import Result
from enficc.schemas.lake_tables import RUN_TABLES


def is_current(run: StoredRun) -> bool:
    return any(last.run_id == run.run_id for last in run.lake.history(run.plant_id).entries[-1:])


def problems_of_run(run: StoredRun, stored: Result) -> list[Message]:
    lake, plant_id = run.lake, run.plant_id
    entries = [entry for entry in lake.history(plant_id).entries if entry.run_id == run.run_id]
    problems = []
    if not all(agrees(entry, stored) for entry in entries):
        problems.append(msg("unconfirmed.history", plant=plant_id))
    for table in RUN_TABLES if is_current(run) else ():
        key = lake.current_key(table, plant_id)
        # A table that is newer than the run is absent or empty.
        own = f"{table}.parquet" in run.manifest.files
        if not (lake.store.read(key) == run.read(f"{table}.parquet") if own else _is_void(lake, key)):
            problems.append(msg("unconfirmed.current", file=key))
    row, due = _table(lake, lake.official_key(plant_id)), lake.official_in_history(plant_id)
    is_due, is_shown = due is not None and due.run_id == run.run_id, run_of(row) == run.run_id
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
    other = run_of(row)
    overtaken = other is not None and all(entry.run_id != other for entry in lake.history(plant_id).entries)
    return not (overtaken and other in lake.run_ids(plant_id))


def problems_of_plant(lake: Lake, plant_id: str, run_ids: list[str]) -> list[Message]:
    """What no run answers for: figures shown for a plant that is in error or retired."""
    history, problems = lake.history(plant_id), []
    if not history.entries or history.entries[-1].run_id is None:
        keys = [lake.current_key(table, plant_id) for table in RUN_TABLES if table != "findings"]
        problems += [msg("unconfirmed.stray", file=key) for key in keys if not _is_void(lake, key)]
    key = lake.official_key(plant_id)
    if run_of(_table(lake, key)) not in run_ids and not _is_void(lake, key):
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
    return table_in(lake.store.read(key))


def _is_void(lake: Lake, key: str) -> bool:
    return is_void(_table(lake, key))


def repairs_of_run(run: StoredRun) -> list[Message]:
    """An auditor should know that files were once found damaged, though they are sound now."""
    repairs = repairs_of(run.lake.store, run.lake.stem(run.plant_id))
    if not repairs:
        return []
    log = f"{FOLDER}/log/{run.lake.stem(run.plant_id)}"
    return [msg("verified.mended", count=len(repairs), at=repairs[-1].mended_at, folder=log)]

"""Whether a plant's files in the lake are as they were written. Nothing here writes or recomputes."""

import polars as pl

from enficc.base.constants import METHOD_VERSION
from enficc.base.errors import LakeDamaged
from enficc.lake.inputs import SHA_256, input_key
from enficc.lake.lake import Lake, StoredRun
from enficc.lake.manifest import Entry, History
from enficc.lake.official import official_row
from enficc.pipeline.result import Result
from enficc.schemas.lake_tables import RUN_TABLES

_IN_HISTORY = ("status", "model", "method", "enficc_kwh_day", "critical_month")


def run_if_readable(lake: Lake, plant_id: str, run_id: str) -> StoredRun | None:
    try:
        return lake.run(plant_id, run_id)
    except LakeDamaged:
        return None


def result_if_readable(lake: Lake, plant_id: str, run_id: str) -> Result | None:
    try:
        return lake.run(plant_id, run_id).result()
    except LakeDamaged:
        return None


def history_if_readable(lake: Lake, plant_id: str) -> History | None:
    try:
        return lake.history(plant_id)
    except LakeDamaged:
        return None


def has_sound_manifest(run: StoredRun) -> bool:
    """For a run of today's method: the manifest gives the run's id, and lists all that a run has."""
    manifest, job = run.manifest, run.manifest.job
    due = {"result.json", *(f"{table}.parquet" for table in RUN_TABLES)}
    has_plant_file = bool(job.plant_files) and job.plant_files[0].sha256 in manifest.files.values()
    if not (has_plant_file and due <= manifest.files.keys() and manifest.method_version == METHOD_VERSION):
        return False
    if not all(SHA_256.fullmatch(file.sha256) for file in job.inputs):
        return False
    try:
        return job.run_id == manifest.run_id == run.run_id
    except KeyError:  # A source lists a file of which it has no hash.
        return False


def damaged_files(run: StoredRun) -> list[str]:
    """By their names in the run."""
    return [name for name in run.manifest.files if not run.matches(name, run.read_unchecked(name))]


def damaged_inputs(run: StoredRun) -> list[str]:
    """By their keys in the lake."""
    return [input_key(file.sha256) for file in run.manifest.job.inputs if not run.lake.has_input(file)]


def is_sound(run: StoredRun) -> bool:
    return has_sound_manifest(run) and not damaged_files(run) and not damaged_inputs(run)


def agrees(entry: Entry, result: Result) -> bool:
    return all(getattr(entry, key) == getattr(result, key) for key in _IN_HISTORY)


def damaged_in_current(lake: Lake, plant_id: str, history: History) -> list[str]:
    """Keys of the tables that are not those of the history's last entry. A write cut short is no damage."""
    if not history.published or not history.entries or history.is_retired:
        return []
    last = history.entries[-1]
    run = None if last.run_id is None else run_if_readable(lake, plant_id, last.run_id)
    keys = {table: lake.current_key(table, plant_id) for table in RUN_TABLES}
    return [key for table, key in keys.items() if not _shows(lake.store.read(key), table, last, run)]


def _shows(data: bytes | None, table: str, entry: Entry, run: StoredRun | None) -> bool:
    if run is not None and f"{table}.parquet" in run.manifest.files:
        return run.matches(f"{table}.parquet", data)
    frame = table_in(data)
    if frame is None:
        return table == "doubts"  # Release 1.0 had none.
    if entry.run_id is None and table != "findings":
        return is_void(frame)
    return frame.width > 0


def official_is_damaged(lake: Lake, plant_id: str, history: History) -> bool:
    row = table_in(lake.store.read(lake.official_key(plant_id)))
    if row is None:
        return lake.official_in_history(plant_id) is not None
    run_id = run_of(row)
    if run_id is None:
        return not is_void(row)
    if run_id in lake.run_ids(plant_id) and (result := result_if_readable(lake, plant_id, run_id)):
        return not row.equals(official_row(result))
    return all(entry.run_id != run_id for entry in history.entries)


def table_in(data: bytes | None) -> pl.DataFrame | None:
    """None if the file is absent, and with no columns if it does not read."""
    try:
        return None if data is None else pl.read_parquet(data)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        return pl.DataFrame()


def run_of(row: pl.DataFrame | None) -> str | None:
    return None if row is None or row.height != 1 or "run_id" not in row else row["run_id"][0]


def is_void(table: pl.DataFrame | None) -> bool:
    """Whether a table shows nothing, or only that its plant is in error."""
    if table is None or not table.width:
        return table is None
    if not {"status", "enficc_kwh_day"} <= set(table.columns):
        return table.is_empty()
    return table.select("status", "enficc_kwh_day").rows() == [("error", None)]

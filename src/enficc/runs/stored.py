"""Finding what a lake holds by the names that users have at hand."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from enficc.base import files
from enficc.base.errors import INPUT_ERROR, InputError, LakeDamaged
from enficc.base.evidence import Finding, warning
from enficc.lake.lake import Lake, StoredRun
from enficc.lake.manifest import RETIRED, History
from enficc.pipeline.request import make_job
from enficc.pipeline.result import Result
from enficc.plant.load import NotAPlant, PlantFile, id_of_broken_plant, load_plant
from enficc.runs.auction import is_plant_file, plant_files_in
from enficc.runs.mending import Mending
from enficc.runs.study import intact_job


def plant_id_named(lake: Lake, name: str) -> str:
    """From an id or a plant file."""
    plant_id = (id_of_broken_plant(name) or load_plant(name).plant.id) if is_plant_file(name) else name.lower()
    if plant_id not in lake.known_ids():
        raise InputError("plant_not_in_lake", lake=lake.location, plant=plant_id)
    return plant_id


def run_named(lake: Lake, name: str) -> StoredRun:
    """A plant file stands for its latest run, provided that neither it nor its data have changed since."""
    if not is_plant_file(name):
        return lake.find_run(name)
    return latest_run_of(lake, load_plant(name))


def latest_run_of(lake: Lake, loaded: PlantFile) -> StoredRun:
    """Provided that neither the plant nor its data have changed since."""
    run = lake.find_run(plant_id_named(lake, loaded.plant.id))
    job = run.manifest.job
    if make_job(loaded, model=job.model, method=job.method).run_id != run.run_id:
        raise InputError("run_is_of_other_files", file=loaded.name, run=run.run_id, plant=run.plant_id)
    return run


def history_of(lake: Lake, plant_id: str) -> History:
    """Of a plant that the lake knows, so one with no entries is lost."""
    history = lake.history(plant_id)
    if not history.entries:
        raise LakeDamaged("lake_damaged.history", file=f"{lake.location}/{lake.history_key(plant_id)}")
    return history


def _whole_result(run: StoredRun) -> Result:
    intact_job(run)
    run.read_all()
    return run.result()


def _latest(lake: Lake, plant_id: str) -> Result:
    entries = [entry for entry in history_of(lake, plant_id).entries if entry.status != RETIRED]
    if not entries:
        raise InputError("plant_not_in_lake", lake=lake.location, plant=plant_id)
    entry = entries[-1]
    if entry.run_id is None:
        causes = [replace(entry.finding, code=entry.code or INPUT_ERROR)] if entry.finding else []
        return Result(plant_id, None, "error", entry.reason, findings=causes)
    return _whole_result(lake.run(plant_id, entry.run_id))


def results_named(
    lake: Lake, names: Sequence[str], warn: Callable[[Finding], None] = lambda finding: None
) -> list[Result]:
    """Runs, plants or an auction's folder; with no name, what current/ shows.

    Among several, a plant whose records are damaged is a result in error, and is told to ``warn``.
    """
    known = lake.known_ids()
    # Each by the name that it goes by if it is damaged.
    wanted: list[tuple[str, Callable[[], Result | None]]] = []
    if not names:
        wanted += [(plant_id, partial(_shown, lake, plant_id)) for plant_id in known]
    for name in names:
        if name in known:
            wanted.append((name, partial(_latest, lake, name)))
        elif files.is_folder(name) and not files.absolute(name).startswith(lake.location):
            wanted += [(plant_id, partial(_shown, lake, plant_id)) for plant_id in _plants_in(lake, name)]
        else:
            wanted.append((name, partial(_of_run_named, lake, name)))
    results = []
    for name, find in wanted:
        try:
            result = find()
        except LakeDamaged as error:
            if len(wanted) == 1:
                raise
            warn(left_out(name, error))
            result = Result(name, None, "error", str(error), findings=[error.finding])
        if result is not None:
            results.append(result)
    if not results:
        raise InputError("lake_without_runs", lake=lake.location)
    return results


def left_out(name: str, error: LakeDamaged) -> Finding:
    return warning("plant_left_out", plant=name, problem=error.said)


def _of_run_named(lake: Lake, name: str) -> Result:
    return _whole_result(run_named(lake, name))


def _shown(lake: Lake, plant_id: str) -> Result | None:
    return None if lake.history(plant_id).is_retired else _latest(lake, plant_id)


def _plants_in(lake: Lake, directory: str) -> list[str]:
    plant_ids = []
    for location in plant_files_in(directory):
        with suppress(NotAPlant):
            plant_ids.append(plant_id_named(lake, location))
    return plant_ids


def retire(lake: Lake, plant_id: str) -> list[Finding]:
    """A damaged history is mended first, which the findings say."""
    with lake.lock(plant_id):
        mending = Mending(lake, plant_id, official=True)
        history = mending.history()
        mending.keep_damaged_official(history)
        mending.keep_damaged_current(history)
        findings = mending.report()
    lake.retire(plant_id)
    return findings

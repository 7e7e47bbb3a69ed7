"""Finding what a lake holds by the names that users have at hand."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from enficc.base import files
from enficc.base.errors import INPUT_ERROR, InputError
from enficc.lake.lake import Lake, StoredRun
from enficc.lake.manifest import RETIRED
from enficc.pipeline.request import make_job
from enficc.pipeline.result import Result
from enficc.plant.load import NotAPlant, id_of_broken_plant, load_plant
from enficc.runs.auction import is_plant_file, plant_files_in


def plant_id_named(lake: Lake, name: str) -> str:
    """From an id or a plant file."""
    plant_id = (id_of_broken_plant(name) or load_plant(name).plant.id) if is_plant_file(name) else name.lower()
    if plant_id not in lake.plant_ids():
        raise InputError("plant_not_in_lake", lake=lake.location, plant=plant_id)
    return plant_id


def run_named(lake: Lake, name: str) -> StoredRun:
    """A plant file stands for its latest run, provided that neither it nor its data have changed since."""
    if not is_plant_file(name):
        return lake.find_run(name)
    run = lake.find_run(plant_id_named(lake, name))
    job = run.manifest.job
    if make_job(load_plant(name), model=job.model, method=job.method).run_id != run.run_id:
        raise InputError("run_is_of_other_files", file=name, run=run.run_id, plant=run.plant_id)
    return run


def _latest(lake: Lake, plant_id: str) -> Result:
    entries = [entry for entry in lake.history(plant_id).entries if entry.status != RETIRED]
    if not entries:
        raise InputError("plant_not_in_lake", lake=lake.location, plant=plant_id)
    entry = entries[-1]
    if entry.run_id is None:
        causes = [replace(entry.finding, code=entry.code or INPUT_ERROR)] if entry.finding else []
        return Result(plant_id, None, "error", entry.reason, findings=causes)
    return lake.run(plant_id, entry.run_id).result()


def results_named(lake: Lake, names: Sequence[str]) -> list[Result]:
    """Runs, plants or an auction's folder; with no name, what current/ shows."""
    known = lake.plant_ids()
    results = [] if names else [_latest(lake, plant_id) for plant_id in lake.current_ids()]
    for name in names:
        if name in known:
            results.append(_latest(lake, name))
        elif files.is_folder(name) and not files.absolute(name).startswith(lake.location):
            results += _plants_in(lake, name)
        else:
            results.append(run_named(lake, name).result())
    if not results:
        raise InputError("lake_without_runs", lake=lake.location)
    return results


def _plants_in(lake: Lake, directory: str) -> list[Result]:
    results = []
    for location in plant_files_in(directory):
        with suppress(NotAPlant):
            plant_id = plant_id_named(lake, location)
            results += [] if lake.history(plant_id).is_retired else [_latest(lake, plant_id)]
    return results

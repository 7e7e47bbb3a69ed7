"""The inputs that a lake must keep apart from, and those that its runs were made from."""

from collections.abc import Iterable, Sequence

from enficc.base import files
from enficc.base.outputs import Inputs
from enficc.lake.lake import Lake, StoredRun
from enficc.lake.manifest import History
from enficc.lake.soundness import history_if_readable, run_if_readable
from enficc.pipeline.result import Result
from enficc.plant.inputs import inputs_at, inputs_of
from enficc.plant.load import PlantFile
from enficc.plant.schema import PLANT_ID
from enficc.runs.auction import is_plant_file, plant_files_in


def lake_for_plant(location: str, plant: str | PlantFile, given: Sequence[str] = ()) -> Lake:
    """Opened for writing, unless it lies among the plant's series."""
    inputs = inputs_at(plant, given) if isinstance(plant, str) else inputs_of(plant, given)
    inputs.require_lake_apart(location)
    return Lake(location, create=True)


def lake_for_folder(location: str, directory: str) -> Lake:
    """Likewise. Once the lake exists, each plant is checked as it is planned."""
    if not files.exists(f"{files.absolute(location)}/format.json"):
        for plant_file in plant_files_in(directory):
            inputs_at(plant_file).require_lake_apart(location)
    return Lake(location, create=True)


def inputs_behind(lake: Lake, results: Iterable[Result | StoredRun], names: Sequence[str] = ()) -> Inputs:
    """``names`` are those by which the results were asked for, since some may be plant files or their folder."""
    plant_files = [name for name in names if is_plant_file(name)]
    plant_files += [file for name in names if files.is_folder(name) for file in plant_files_in(name)]
    inputs = Inputs(lakes=[lake.location])
    for result in results:
        if result.plant_id is None or not PLANT_ID.fullmatch(result.plant_id):
            continue
        entries = (history_if_readable(lake, result.plant_id) or History()).entries
        recorded = [entry.plant_file for entry in entries if entry.run_id == result.run_id or entry is entries[-1]]
        run = None if result.run_id is None else run_if_readable(lake, result.plant_id, result.run_id)
        read = [] if run is None else [file.location for file in run.manifest.job.inputs]
        for name in _local(recorded):
            plant_file = files.beside(f"{lake.location}/format.json", name)
            plant_files.append(plant_file)
            inputs.other_files += [files.beside(plant_file, location) for location in _local(read)]
    for plant_file in _local(map(files.absolute, plant_files)):
        inputs += inputs_at(plant_file)
    return inputs


def _local(locations: Iterable[str]) -> list[str]:
    """Each once. No output goes to a store, so none is asked; and a record may name what no disk allows."""
    return [location for location in dict.fromkeys(locations) if "://" not in location and "\0" not in location]

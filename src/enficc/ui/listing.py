"""The folder's plants, each with what the lake has for its files as they are now."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Literal

from enficc import api
from enficc.base import files
from enficc.base.errors import InputError, LakeDamaged
from enficc.demo.plants import write_plants
from enficc.lake.lake import Lake
from enficc.pipeline.request import make_job
from enficc.pipeline.result import Result
from enficc.plant.load import NotAPlant, PlantFile, id_of_broken_plant, load_plant
from enficc.runs import one_plant
from enficc.runs.origins import lake_for_plant
from enficc.ui.folder import Folder

Standing = Literal["ok", "rejected", "error", "not_run", "changed"]


@dataclass(frozen=True)
class Listed:
    file: str
    standing: Standing
    result: Result
    """With no figures unless the lake has them for these very files."""
    can_run: bool = True

    @property
    def place(self) -> str:
        return str(PurePosixPath(self.file).parent)


def failed(name: str, error: InputError, known: Result | None = None) -> Listed:
    result = one_plant.failure(error, known or Result(None, None, "error"))
    return Listed(name, "error", result, can_run=error.code not in ("outside_folder", "plant_id_shared"))


def lake_if_any(folder: Folder) -> Lake | None:
    """Looking makes no lake."""
    return Lake(folder.lake) if files.exists(f"{folder.lake}/format.json") else None


def plants_in(folder: Folder) -> list[Listed]:
    lake, listed = lake_if_any(folder), {}
    by_id: dict[str, list[PlantFile]] = defaultdict(list)
    for name in folder.plant_files():
        try:
            loaded = load_plant(name)
            by_id[loaded.id].append(loaded)
        except NotAPlant:
            continue
        except InputError as error:
            listed[name] = failed(name, error)
    for namesakes in by_id.values():
        listed |= {loaded.name: _listed(loaded, namesakes, lake) for loaded in namesakes}
    return [listed[name] for name in folder.plant_files() if name in listed]


def _listed(loaded: PlantFile, namesakes: list[PlantFile], lake: Lake | None) -> Listed:
    plant = loaded.plant
    known = Result(plant.id, None, "error", name=plant.name, technology=plant.technology, cen_mw=plant.cen_mw)
    try:
        if len(namesakes) > 1:
            raise InputError("plant_id_shared", files=[other.name for other in namesakes], plant_id=plant.id)
        run_id = make_job(loaded, check_first=False).run_id
        entries = lake.history(plant.id).entries if lake else []
        if lake is not None and is_in_force(lake, plant.id, run_id):
            result = lake.run(plant.id, run_id).result()
            return Listed(loaded.name, result.status, result)
    except InputError as error:
        return failed(loaded.name, error, known)
    if entries and entries[-1].request_id == run_id and (finding := entries[-1].finding):
        return failed(loaded.name, InputError(finding.said), known)
    return Listed(loaded.name, "changed" if entries else "not_run", known)


def is_in_force(lake: Lake, plant_id: str, run_id: str) -> bool:
    """Whether it is the plant's official run."""
    with suppress(LakeDamaged):
        official = lake.official_in_history(plant_id)
        return official is not None and official.run_id == run_id
    return False


def require_own_id(folder: Folder, name: str, plant_id: str) -> None:
    """Two files with one id would take each other's place in the lake."""
    if others := [one for one in folder.plant_files() if one != name and id_of_broken_plant(one) == plant_id]:
        raise InputError("plant_id_shared", files=[name, *others], plant_id=plant_id)


def run(folder: Folder, name: str) -> Listed:
    """As ``enficc run`` does. A plant that is only out of the workbench's reach keeps what the lake has for it."""
    try:
        make_job(api.load_plant(name), check_first=False)
    except InputError as error:
        if error.code == "outside_folder":
            raise
    result = one_plant.run_plant(name, lake_for_plant(folder.lake, name)).result
    return Listed(name, result.status, replace(result))  # The copy leaves the way to its tables behind.


def write_demo(folder: Folder) -> None:
    """No file that is there is replaced."""
    write_plants(folder.root)

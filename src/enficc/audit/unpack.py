"""A stored run as a folder that runs by itself. Names in a manifest are someone else's, and never become paths."""

import re
import shutil
import uuid
from dataclasses import dataclass, replace
from pathlib import Path

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.files import InputFile
from enficc.base.outputs import Inputs
from enficc.lake.lake import StoredRun
from enficc.pipeline.request import Job
from enficc.plant.load import PlantFile, plant_from_copies
from enficc.plant.save import to_yaml
from enficc.plant.sources import BASES, Source
from enficc.runs.study import intact_job

PLANT_FILE = "plant.yaml"

_LONGEST_NAME = 60
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")


@dataclass(frozen=True)
class Unpacked:
    plant_id: str
    run_id: str
    folder: str
    files: list[str]
    arguments: list[str]
    """Of enficc, to compute it again."""
    run_id_today: str
    """Another, if the run is of another version of the method."""


def unpack(run: StoredRun, folder: Path, inputs: Inputs) -> Unpacked:
    """plant.yaml holds every setting, with the tables written in; original/ has the files that it was made from."""
    job = intact_job(run)
    if job.replacements:
        raise InputError(
            "unpack_replaced", run=run.run_id, files=[f"inputs/{one.file.sha256}" for one in job.replacements]
        )
    series, originals = _placed("series", job.series_files), _placed("original", {f.name: f for f in job.plant_files})
    moved = _with_names(job, series)
    text = to_yaml(PlantFile(moved.plant, PLANT_FILE, PLANT_FILE), None).encode()
    if replace(moved, plant=plant_from_copies(PLANT_FILE, {PLANT_FILE: text})).run_id != job.run_id:
        raise RuntimeError("the plant file that was written does not give the run's settings")
    copies = {series[name]: file for name, file in job.series_files.items()}
    copies |= {originals[file.name]: file for file in job.plant_files}
    with files.store_errors(str(folder), "write"):
        if folder.is_symlink() or (folder.exists() and (not folder.is_dir() or any(folder.iterdir()))):
            raise InputError("unpack_folder_in_use", file=folder)
        inputs.require_apart(*(folder / name for name in (PLANT_FILE, *copies)))
        _write(run, folder, text, copies)
    arguments = ["run", str(folder / PLANT_FILE)]
    arguments += ["--model", job.model] if job.model != "xm" else []
    arguments += ["--method", job.method] if job.method != "creg-2023" else []
    return Unpacked(run.plant_id, run.run_id, str(folder), [PLANT_FILE, *copies], arguments, job.run_id)


def _write(run: StoredRun, folder: Path, plant_file: bytes, copies: dict[str, InputFile]) -> None:
    """The plant file comes last, and a failure takes back what was written."""
    is_new, scratch = not folder.exists(), folder / f".{uuid.uuid4().hex}"
    try:
        for name, file in copies.items():
            files.write_output(scratch / name, run.lake.fetch_input(file))
        for part in list(scratch.iterdir()):
            part.rename(folder / part.name)
        files.write_output(folder / PLANT_FILE, plant_file)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if is_new and folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()


def _placed(under: str, named: dict[str, InputFile]) -> dict[str, str]:
    """A path for each name. Readers go by a file's name, so a second of one name gets a folder rather than a suffix."""
    paths, taken = {}, set()
    for number, name in enumerate(named, 1):
        safe = _safe(files.base_name(name))
        paths[name] = f"{under}/{safe}" if safe.casefold() not in taken else f"{under}/{number}+/{safe}"
        taken.add(safe.casefold())
    return paths


def _safe(name: str) -> str:
    """A plain file name on every system. It keeps its end, which tells its format."""
    name = re.sub(r"[^\w .()@-]", "_", name)[-_LONGEST_NAME:].strip(" .")
    return f"_{name}" if not name or _DEVICE.match(name) else name


def _with_names(job: Job, paths: dict[str, str]) -> Job:
    def renamed(source: Source) -> Source:
        listed = [entry.model_copy(update={"path": paths[entry.path]}) for entry in source.files]
        return source.model_copy(update={"files": listed})

    series = job.plant.series
    series = series.model_copy(update={basis: list(map(renamed, getattr(series, basis))) for basis in BASES})
    named = {paths[name]: file for name, file in job.series_files.items()}
    return replace(job, plant=job.plant.model_copy(update={"series": series}), series_files=named)

"""Finding a plant's series in one process, and reading and hashing them in another."""

from dataclasses import replace
from datetime import datetime

from enficc.base import files
from enficc.base.errors import TransientError
from enficc.base.files import InputFile
from enficc.lake.lake import Lake
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import make_job
from enficc.pipeline.result import Method
from enficc.plant.load import PlantFile
from enficc.runs.one_plant import Request
from enficc.runs.stamps import Stamp, stamp_of

_UNREAD = ""


def request_by_stamps(
    loaded: PlantFile, model: Model, method: Method, requested_at: datetime, hashes: dict[str, str]
) -> Request:
    """Reads no series. A file whose stamp is not among ``hashes`` is left for ``read_inputs``."""
    stamps: dict[str, Stamp] = {}

    def identify(name: str, location: str) -> InputFile:
        stamp = stamps[name] = stamp_of(location)
        return InputFile(name, location, hashes.get(stamp.key, _UNREAD) if stamp.telling else _UNREAD, stamp.size_bytes)

    job = make_job(loaded, model=model, method=method, identify=identify, check_first=False)
    return Request(job, requested_at, stamps=stamps, by_stamps=bool(hashes))


def is_hashed(request: Request) -> bool:
    return all(file.sha256 != _UNREAD for file in request.job.inputs)


def read_inputs(request: Request, lake: Lake) -> Request:
    """Copy into the lake the series that it lacks, or has wrong. Each must be the very file that was stamped."""
    series_files, hashes, copied = {}, {}, list(request.copied)
    for name, file in request.job.series_files.items():
        stamp = request.stamps[name]
        if file.sha256 == _UNREAD or not lake.has_input(file):
            before = stamp_of(file.location)
            data = files.read_bytes(file.location)
            if not stamp.key == before.key == stamp_of(file.location).key:
                raise TransientError("file_changing", file=file.location)
            stamp, file = before, InputFile.of(name, file.location, data)
            if replaced := lake.keep_input(file, data):
                copied.append(replaced)
        series_files[name] = file
        if stamp.telling:
            hashes[stamp.key] = file.sha256
    if not is_hashed(request):
        lake.remember_hashes(request.job.plant.id, hashes)
    return replace(request, job=replace(request.job, series_files=series_files), copied=copied)

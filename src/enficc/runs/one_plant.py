"""One plant's request against a lake: reuse or compute, then show it in current/."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import polars as pl

from enficc.base import files
from enficc.base.errors import INPUT_ERROR, InputError, TransientError
from enficc.base.evidence import Finding, rejections_in
from enficc.base.tables import RUN_TABLES
from enficc.base.words import msg, tr
from enficc.lake.lake import Lake, is_overtaken, parquet_bytes
from enficc.lake.manifest import Entry, History
from enficc.lake.result_tables import tables_of, tables_of_result
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import Job, digest, make_job
from enficc.pipeline.result import Method, Result
from enficc.pipeline.stages import Stage, compute, heading_of, plainly
from enficc.plant.load import PlantFile, id_of_broken_plant, load_plant

_log = logging.getLogger("enficc")


@dataclass(frozen=True)
class Request:
    """A job whose inputs are already in the lake, so that any machine that reaches the lake can do it."""

    job: Job
    requested_at: datetime

    @property
    def plant_file(self) -> str:
        return self.job.plant_files[0].location


@dataclass(frozen=True)
class Outcome:
    result: Result
    plant_file: str
    changed: bool = True
    """current/ shows something else than before."""
    previous: Entry | None = None
    """The last figure that the plant had before, by the same model and method."""


def failure(error: BaseException, known: Result) -> Result:
    """An error as a result. Anything but bad input is a bug."""
    if isinstance(error, InputError):
        finding = error.finding
    else:
        _log.error(tr("runs.bug_stopped", plant_id=known.plant_id), exc_info=error)
        finding = Finding.of(msg("internal_error", kind=type(error).__name__, detail=str(error)), "error")
    return _failed(known, finding)


def _failed(known: Result, finding: Finding) -> Result:
    return replace(known, run_id=None, status="error", reason=finding.message, findings=[finding])


def cause_of(result: Result) -> Finding | None:
    """The finding that says why a result has no figure."""
    return None if result.status == "ok" else next(iter(rejections_in(result.findings)), None)


def run_plant(
    location: str,
    lake: Lake,
    *,
    model: Model = "xm",
    method: Method = "creg-2023",
    site: Sequence[str] = (),
    secondary: Sequence[str] = (),
    stage: Stage = plainly,
) -> Outcome:
    """Only a failure of the lake itself is raised; the plant's own are results."""
    requested_at, loaded = datetime.now(UTC), None

    def freeze() -> Job:
        nonlocal loaded
        loaded = load_plant(location)
        return make_job(loaded, model=model, method=method, site=site, secondary=secondary, keep=lake.keep_input)

    try:
        job = stage(msg("runs.stage.check_plant"), freeze)
    except TransientError:
        raise
    except Exception as error:
        return record_failure(error, location, loaded, lake, requested_at)
    return execute(Request(job, requested_at), lake, stage)


def record_failure(
    error: Exception, location: str, loaded: PlantFile | None, lake: Lake, requested_at: datetime
) -> Outcome:
    """For a plant that never became a job. If it can be told which plant it is, its old figures leave current/."""
    plant_id = loaded.plant.id if loaded else id_of_broken(location, lake)
    known = Result(plant_id, None, "error")
    if loaded is not None:
        known = replace(known, name=loaded.plant.name, technology=loaded.plant.technology)
    result, plant_file = failure(error, known), loaded.location if loaded else location
    if plant_id is None:
        return Outcome(result, plant_file)
    with lake.store.lock(plant_id):
        return _show(result, digest(result.reason), files.absolute(plant_file), requested_at, lake)


def id_of_broken(location: str, lake: Lake) -> str | None:
    """The id that the file still states, or that it last had. A file that is gone is a wrong call, not a plant."""
    if (stated := id_of_broken_plant(location)) is not None:
        return stated
    try:
        files.modified_at(location)
    except InputError:
        return None
    latest = {plant_id: entry for plant_id in lake.plant_ids() for entry in lake.history(plant_id).entries[-1:]}
    mine = [plant_id for plant_id, entry in latest.items() if entry.plant_file == files.absolute(location)]
    return max(mine, key=lambda plant_id: latest[plant_id].requested_at, default=None)


def needs_computing(request: Request, lake: Lake) -> bool:
    return not lake.has_run(request.job.plant.id, request.job.run_id)


def standing_error(request: Request, lake: Lake) -> Outcome | None:
    """The error that current/ already shows for these very inputs, unless it was ours."""
    job = request.job
    history = lake.history(job.plant.id)
    finding = history.entries[-1].finding if lake.shows(job.plant.id, history, job.run_id) else None
    if finding is None or finding.code != INPUT_ERROR:
        return None
    return Outcome(_failed(heading_of(job), finding), request.plant_file, changed=False)


def execute(request: Request, lake: Lake, stage: Stage = plainly) -> Outcome:
    job = request.job
    run_id = job.run_id

    def show(result: Result, tables: Mapping[str, bytes] | None = None) -> Outcome:
        return _show(result, run_id, request.plant_file, request.requested_at, lake, tables)

    with lake.store.lock(job.plant.id):
        if not needs_computing(request, lake):
            return show(lake.run(job.plant.id, run_id).result())
        try:
            done = compute(job, lake.fetch_input, stage)
            tables = _as_parquet(tables_of(done))
        except TransientError:
            raise
        except Exception as error:
            return show(failure(error, heading_of(job)))

        def write() -> Outcome:
            lake.write_run(job, done.result, tables)
            return show(done.result, tables)

        return stage(msg("runs.stage.write_lake"), write)


def _as_parquet(frames: Mapping[str, pl.DataFrame]) -> dict[str, bytes]:
    return {name: parquet_bytes(frame) for name, frame in frames.items()}


def _show(
    result: Result,
    request_id: str,
    plant_file: str,
    requested_at: datetime,
    lake: Lake,
    tables: Mapping[str, bytes] | None = None,
) -> Outcome:
    assert result.plant_id is not None
    history = lake.history(result.plant_id)
    same_outcome = any((last.run_id, last.reason) == (result.run_id, result.reason) for last in history.entries[-1:])
    if is_overtaken(history, requested_at) and history.published:
        return Outcome(result, plant_file, changed=False)
    if same_outcome and lake.shows(result.plant_id, history, request_id):
        lake.note_request(result.plant_id, history, requested_at)
        return Outcome(result, plant_file, changed=False)
    if tables is None and result.run_id is not None:
        run = lake.run(result.plant_id, result.run_id)
        tables = {name: run.read(f"{name}.parquet") for name in RUN_TABLES}
    entry = Entry(
        requested_at,
        plant_file,
        request_id,
        result.run_id,
        result.status,
        result.reason,
        result.model,
        result.method,
        result.enficc_kwh_day,
        result.critical_month,
    )
    if cause := cause_of(result):
        entry = replace(entry, code=cause.code, key=cause.key, fields=cause.fields)
    lake.publish(result.plant_id, history, entry, tables or _as_parquet(tables_of_result(result)))
    return Outcome(result, plant_file, previous=_previous_figure(history, entry))


def _previous_figure(history: History, entry: Entry) -> Entry | None:
    # A last entry for this same request is a write that was cut short.
    earlier = (
        history.entries[:-1]
        if history.entries[-1:] and history.entries[-1].request_id == entry.request_id
        else history.entries
    )
    alike = [old for old in earlier if old.status == "ok" and (old.model, old.method) == (entry.model, entry.method)]
    return alike[-1] if alike else None

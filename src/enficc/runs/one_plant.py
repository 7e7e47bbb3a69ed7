"""One plant's request against a lake: reuse or compute, then show it in current/."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Literal

import polars as pl

from enficc.base import files
from enficc.base.constants import METHOD_VERSION
from enficc.base.errors import INPUT_ERROR, InputError, TransientError
from enficc.base.evidence import Finding, rejections_in
from enficc.base.tables import RUN_TABLES
from enficc.base.words import msg, tr
from enficc.lake.lake import Lake, is_overtaken, parquet_bytes
from enficc.lake.manifest import Entry, History
from enficc.lake.official import is_official, was_on_own_sources
from enficc.lake.portable import portable_error, relative, relative_or_bare, with_portable_names
from enficc.lake.result_tables import tables_of, tables_of_result
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import Job, digest, make_job
from enficc.pipeline.result import Method, Result
from enficc.pipeline.stages import Stage, compute, heading_of, plainly
from enficc.plant.load import PlantFile, id_of_broken_plant, load_plant
from enficc.runs.stamps import Stamp

# Since the previous figure. "data" stands for the series and the plant file alike.
Cause = Literal["data", "method", "method_and_data", "none"]

_log = logging.getLogger("enficc")


@dataclass(frozen=True)
class Request:
    """Once its inputs are in the lake, any machine that reaches the lake can do it."""

    job: Job
    requested_at: datetime
    own_sources: bool = True
    stamps: dict[str, Stamp] = field(default_factory=dict)
    """Of an auction's series, by name, as they were when it was asked for."""
    retry_errors: bool = True
    """A pass does not try again the inputs that already ended in an error."""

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
    """The last figure that the plant had before, by the same model and method, and on its own sources or not."""
    cause: Cause | None = None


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

    def on_own_sources() -> bool:
        """Flags set nothing aside where the plant file lists no series."""
        lists_none = loaded is not None and not any(source.files for source in loaded.plant.series.sources)
        return lists_none or not (site or secondary)

    try:
        job = stage(msg("runs.stage.check_plant"), freeze)
    except TransientError:
        raise
    except Exception as error:
        official = is_official(model, method, on_own_sources())
        return record_failure(error, location, loaded, lake, requested_at, official=official)
    return execute(Request(job, requested_at, on_own_sources()), lake, stage)


def record_failure(
    error: Exception, location: str, loaded: PlantFile | None, lake: Lake, requested_at: datetime, *, official: bool
) -> Outcome:
    """For a plant that never became a job. If it can be told which plant it is, its old figures leave the lake."""
    plant_id = loaded.plant.id if loaded else id_of_broken(location, lake)
    known = Result(plant_id, None, "error")
    if loaded is not None:
        known = replace(known, name=loaded.plant.name, technology=loaded.plant.technology)
    result, plant_file = failure(error, known), loaded.location if loaded else location
    if plant_id is None:
        return Outcome(result, plant_file)
    request_id = digest(portable_error(result, plant_file).reason)
    with lake.lock(plant_id):
        return _show(result, _Asked(request_id, files.absolute(plant_file), requested_at, None, official), lake)


def id_of_broken(location: str, lake: Lake) -> str | None:
    """The id that the file still states, or that it last had. A file that is gone is a wrong call, not a plant."""
    if (stated := id_of_broken_plant(location)) is not None:
        return stated
    try:
        files.modified_at(location)
    except InputError:
        return None
    histories = {plant_id: lake.history(plant_id) for plant_id in lake.plant_ids()}
    claims = [
        (history.entries[-1].requested_at, plant_id)
        for plant_id, history in histories.items()
        if came_from(history, location, lake)
    ]
    return max(claims)[1] if claims else None


def came_from(history: History, location: str, lake: Lake) -> bool:
    """Whether what the lake shows of a plant was last asked for by that plant file."""
    if history.is_retired or not history.entries:
        return False
    whole, recorded = files.absolute(location), history.entries[-1].plant_file
    # By its path from the lake too, since the two may have been moved together.
    return history.plant_file_hash == digest(whole) or recorded in (whole, relative(whole, lake.location))


def needs_computing(request: Request, lake: Lake) -> bool:
    return not lake.has_run(request.job.plant.id, request.job.run_id) and _standing_error(request, lake) is None


def _standing_error(request: Request, lake: Lake) -> Finding | None:
    """The error that these very inputs last ended in, unless it was ours."""
    for last in [] if request.retry_errors else lake.history(request.job.plant.id).entries[-1:]:
        if (last.request_id, last.code) == (request.job.run_id, INPUT_ERROR):
            return last.finding
    return None


def execute(request: Request, lake: Lake, stage: Stage = plainly) -> Outcome:
    job = with_portable_names(request.job)
    official = is_official(job.model, job.method, request.own_sources)
    asked = _Asked(job.run_id, request.plant_file, request.requested_at, request.own_sources, official, job)
    with lake.lock(job.plant.id):
        if lake.has_run(job.plant.id, asked.request_id):
            return _show(lake.run(job.plant.id, asked.request_id).result(), asked, lake)
        if finding := _standing_error(request, lake):
            return _show(_failed(heading_of(job), finding), asked, lake)
        try:
            done = compute(job, lake.fetch_input, stage)
            tables = _as_parquet(tables_of(done))
        except TransientError:
            raise
        except Exception as error:
            return _show(failure(error, heading_of(job)), asked, lake)

        def write() -> Outcome:
            if not lake.has_run(job.plant.id, asked.request_id):  # A retry may find it written.
                lake.write_run(job, done.result, tables)
            return _show(done.result, asked, lake, tables)

        return stage(msg("runs.stage.write_lake"), write)


def _as_parquet(frames: Mapping[str, pl.DataFrame]) -> dict[str, bytes]:
    return {name: parquet_bytes(frame) for name, frame in frames.items()}


@dataclass(frozen=True)
class _Asked:
    request_id: str
    plant_file: str
    at: datetime
    own_sources: bool | None
    official: bool
    job: Job | None = None


def _show(result: Result, asked: _Asked, lake: Lake, tables: Mapping[str, bytes] | None = None) -> Outcome:
    """In official/ and in current/, wherever no later request got there first."""
    plant_id, kept = result.plant_id, portable_error(result, asked.plant_file)
    assert plant_id is not None
    history = found = lake.history(plant_id)
    if asked.official and not is_overtaken(asked.at, history.last_official_at):
        lake.show_official(plant_id, kept)
        history = replace(history, last_official_at=asked.at)
    entry = _entry(kept, asked, lake)
    overtaken = is_overtaken(asked.at, history.last_requested_at) and history.published
    if not overtaken:
        history = replace(history, last_requested_at=asked.at, plant_file_hash=digest(asked.plant_file))
    same = any(
        entry.repeats(last) and (last.run_id, last.reason) == (kept.run_id, kept.reason)
        for last in history.entries[-1:]
    )
    if overtaken or (same and lake.is_whole(plant_id, history)):
        if history != found:
            lake.write_history(plant_id, history)
        return Outcome(result, asked.plant_file, changed=False)
    if tables is None and kept.run_id is not None:
        run = lake.run(plant_id, kept.run_id)
        tables = {name: run.table_bytes(name) for name in RUN_TABLES}
    previous, cause = _since(history, entry, asked.job, lake)
    lake.publish(plant_id, history, entry, tables or _as_parquet(tables_of_result(kept)))
    return Outcome(result, asked.plant_file, previous=previous, cause=cause)


def _entry(result: Result, asked: _Asked, lake: Lake) -> Entry:
    entry = Entry(
        asked.at,
        relative_or_bare(asked.plant_file, lake.location),
        asked.request_id,
        result.run_id,
        result.status,
        result.reason,
        result.model,
        result.method,
        result.enficc_kwh_day,
        result.critical_month,
        own_sources=asked.own_sources,
    )
    finding = cause_of(result)
    return entry if finding is None else replace(entry, code=finding.code, key=finding.key, fields=finding.fields)


def _since(history: History, entry: Entry, job: Job | None, lake: Lake) -> tuple[Entry | None, Cause | None]:
    """The figure to compare with, which a what-if never is for an official one, and what has changed since."""
    if job is None:
        return None, None
    for old in reversed(history.before(entry)):
        if old.status == "ok" and old.run_id and (old.model, old.method) == (entry.model, entry.method):
            try:
                if was_on_own_sources(lake, job.plant.id, old) != entry.own_sources:
                    continue
                version = lake.run(job.plant.id, old.run_id).manifest.method_version
            except TransientError:
                raise
            except InputError:  # A run that was deleted still had its figure.
                return old, None
            same_data = job.id_under(version) == old.run_id
            if version == METHOD_VERSION:
                return old, "none" if same_data else "data"
            return old, "method" if same_data else "method_and_data"
    return None, None

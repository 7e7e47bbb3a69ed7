"""One plant's request against a lake: reuse or compute, then show it in current/."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from typing import Literal

import polars as pl

from enficc.base import files
from enficc.base.constants import METHOD_VERSION
from enficc.base.errors import INPUT_ERROR, INTERNAL_ERROR, InputError, LakeDamaged, TransientError
from enficc.base.evidence import Finding
from enficc.base.files import InputFile
from enficc.base.interrupts import raise_if_interrupted
from enficc.base.progress import announce
from enficc.base.words import msg, tr
from enficc.lake.damage import Damage
from enficc.lake.lake import Lake, is_overtaken, parquet_bytes, stored_table
from enficc.lake.manifest import Entry, History, entry_of
from enficc.lake.measurements import ParsedMeasurements
from enficc.lake.official import is_official
from enficc.lake.portable import portable_error, relative, relative_or_bare, with_portable_names
from enficc.lake.pruning import after_any_sweep
from enficc.lake.result_tables import fit_for_the_lake, tables_of, tables_of_result
from enficc.lake.soundness import history_if_readable
from enficc.pipeline.computation import Computation, heading_of
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import Job, digest, make_job
from enficc.pipeline.result import Method, Result, with_tables
from enficc.pipeline.stages import WHOLE, compute, from_kept_series
from enficc.plant.load import PlantFile, id_of_broken_plant, load_plant
from enficc.plant.schema import Plant
from enficc.runs.displaced import warn_of_displaced
from enficc.runs.kept_series import keep_series, kept_series
from enficc.runs.mending import Mending
from enficc.runs.stamps import Stamp
from enficc.schemas.lake_tables import RUN_TABLES

# Since the previous figure. "data" stands for the series and the plant file alike.
Cause = Literal["data", "method", "method_and_data", "none"]

# Of how a run was asked for. Its id does not tell such requests apart, so the run must not hold them.
OF_THE_REQUEST = {"sources_set_aside", "side_replaced"}
_FOR_WANT_OF_A_SECONDARY = {"series_too_short", "gap_too_long", "too_many_gaps"}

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
    by_stamps: bool = False
    """Files of the lake that look untouched since they were last found sound are not read again."""
    copied: list[Damage] = field(default_factory=list)
    """What the lake had in place of the inputs that this request put there."""

    @property
    def plant_file(self) -> str:
        return self.job.plant_files[0].location


class KeptRequest:
    """A request beside the lake that has its inputs, from which it fetches them. Prefect cannot see into it."""

    def __init__(self, request: Request, lake: Lake) -> None:
        self.request, self._lake = request, lake

    def __call__(self, file: InputFile) -> bytes:
        """A prune may have taken the copy since it was made."""
        try:
            return self._lake.fetch_input(file)
        except LakeDamaged:
            with suppress(InputError):
                self._lake.keep_input(file, data := files.fetch_original(file))
                return data
            raise

    @property
    def parse(self) -> ParsedMeasurements:
        plant = self.request.job.plant
        return ParsedMeasurements(self._lake, plant, may_write=self.request.own_sources)


@dataclass(frozen=True)
class Outcome:
    result: Result
    plant_file: str
    changed: bool = True
    """current/ shows something else than before."""
    previous: Entry | None = None
    """The last figure that the plant had before, by the same model and method, and on its own sources or not."""
    cause: Cause | None = None
    declared_kwh_day: float | None = None
    """With the growth in demand, what the plant file gives for article 21."""
    demand_growth_kwh_day: float | None = None
    lake_findings: list[Finding] = field(default_factory=list)
    """What the request met in the lake. They are among the result's findings too, and in no run."""


def failure(error: BaseException, known: Result) -> Result:
    """An error as a result. Anything but bad input is a bug."""
    raise_if_interrupted(error)
    if isinstance(error, InputError):
        finding = error.finding
    else:
        _log.error(tr("runs.bug_stopped", plant_id=known.plant_id), exc_info=error)
        finding = Finding.of(msg("internal_error", kind=type(error).__name__, detail=str(error)), "error")
    return _failed(known, finding)


def _failed(known: Result, finding: Finding) -> Result:
    return replace(known, run_id=None, status="error", reason=finding.message, findings=[finding])


def figure_or_raise(result: Result) -> Result:
    """For a Python caller, to whom a rejection is a result and an error is an exception."""
    if result.status == "error":
        cause = result.findings[0]
        raise RuntimeError(cause.message) if cause.code == INTERNAL_ERROR else InputError(cause.said)
    return result


def run_plant(
    plant: str | PlantFile,
    lake: Lake,
    *,
    model: Model = "xm",
    method: Method = "creg-2023",
    site: Sequence[str] = (),
    secondary: Sequence[str] = (),
) -> Outcome:
    """Only a failure of the lake itself is raised; the plant's own are results."""
    asked = request_for(plant, lake, model, method, site, secondary)
    return asked if isinstance(asked, Outcome) else execute(asked, lake)


def request_for(
    plant: str | PlantFile, lake: Lake, model: Model, method: Method, site: Sequence[str], secondary: Sequence[str]
) -> Request | Outcome:
    """A request with its inputs in the lake, or else the outcome of a plant that could not become one."""
    announce(msg("runs.stage.check_plant"))
    requested_at, loaded = datetime.now(UTC), None
    copied: list[Damage] = []

    def keep(file: InputFile, data: bytes) -> None:
        if replaced := lake.keep_input(file, data):
            copied.append(replaced)

    def on_own_sources() -> bool:
        """Flags set nothing aside where the plant file lists no series."""
        lists_none = loaded is not None and not any(source.files for source in loaded.plant.series.sources)
        return lists_none or not (site or secondary)

    try:
        loaded = load_plant(plant) if isinstance(plant, str) else plant
        job = make_job(loaded, model=model, method=method, site=site, secondary=secondary, keep=keep)
    except TransientError:
        raise
    except Exception as error:
        official = is_official(model, method, on_own_sources())
        location = plant if isinstance(plant, str) else plant.location
        return record_failure(error, location, loaded, lake, requested_at, official=official)
    return Request(job, requested_at, on_own_sources(), copied=copied)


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
    asked = _Asked(
        request_id, files.absolute(plant_file), requested_at, None, official, loaded.plant if loaded else None
    )
    with lake.lock(plant_id):
        return _show(result, asked, lake, Mending(lake, plant_id, official=official))


def id_of_broken(location: str, lake: Lake) -> str | None:
    """The id that the file still states, or that it last had. A file that is gone is a wrong call, not a plant."""
    if (stated := id_of_broken_plant(location)) is not None:
        return stated
    try:
        files.modified_at(location)
    except InputError:
        return None
    histories = {plant_id: history_if_readable(lake, plant_id) or History() for plant_id in lake.plant_ids()}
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


def _standing_error(request: Request, lake: Lake) -> Finding | None:
    """The error that these very inputs last ended in, unless it was ours."""
    history = None if request.retry_errors else history_if_readable(lake, request.job.plant.id)
    if history is None or not history.entries:
        return None
    last = history.entries[-1]
    return last.finding if (last.request_id, last.code) == (request.job.run_id, INPUT_ERROR) else None


def reuse(request: Request, lake: Lake) -> Outcome | None:
    """The outcome of a request that needs no computing. Otherwise None, and the lake is as it was."""
    job, asked = _frozen(request)
    with lake.lock(job.plant.id):
        return _reused(request, asked, lake, _mending(request, asked, lake))


def execute(request: Request, lake: Lake, computed: Computation | None = None) -> Outcome:
    """Reuse the request's run, or else write it: as it has been ``computed``, or by going through the stages now."""
    job, asked = _frozen(request)
    with lake.lock(job.plant.id):
        mending, kept = _mending(request, asked, lake), KeptRequest(request, lake)
        if outcome := _reused(request, asked, lake, mending):
            return outcome
        try:
            done = computed or _computed(job, kept, lake)
            tables = _as_parquet(fit_for_the_lake(tables_of(done)))
        except (TransientError, LakeDamaged):  # The lake's failure must not take the plant's figure away.
            raise
        except Exception as error:
            return _show(failure(error, heading_of(job)), asked, lake, mending)
        announce(msg("runs.stage.write_lake"))
        mending.write_run(job, done.result, tables, done.fetch(job.plant_files[0]), own_sources=request.own_sources)
        after_any_sweep(lake, request.requested_at, lambda: _restore_inputs(done, lake))
        if request.own_sources:
            keep_series(lake, done)
        return _show(done.result, asked, lake, mending)


def _computed(job: Job, request: KeptRequest, lake: Lake) -> Computation:
    if series := kept_series(lake, job):
        return from_kept_series(job, request, series, request.parse)
    return compute(job, request, WHOLE, request.parse)


def _restore_inputs(done: Computation, lake: Lake) -> None:
    for file in done.job.inputs:
        if not lake.has_input(file):
            lake.keep_input(file, done.fetch(file))


def record_error(request: Request, lake: Lake, error: Exception) -> Outcome:
    """For a request on which a stage raised."""
    job, asked = _frozen(request)
    with lake.lock(job.plant.id):
        return _show(failure(error, heading_of(job)), asked, lake, _mending(request, asked, lake))


def reading_from(lake: Lake, result: Result) -> Result:
    """The result, able to give its tables."""
    if result.plant_id is None or result.run_id is None:
        return result
    return with_tables(result, lake.location, partial(stored_table, lake.location, result.plant_id, result.run_id))


def _frozen(request: Request) -> tuple[Job, "_Asked"]:
    """The job as its run keeps it, and the rest of the request."""
    job = with_portable_names(request.job)
    own = [finding for finding in job.findings if finding.code in OF_THE_REQUEST]
    job = replace(job, findings=[finding for finding in job.findings if finding not in own])
    official = is_official(job.model, job.method, request.own_sources)
    at, own_sources = request.requested_at, request.own_sources
    return job, _Asked(job.run_id, request.plant_file, at, own_sources, official, job.plant, job, own)


def _mending(request: Request, asked: "_Asked", lake: Lake) -> Mending:
    plant_id = request.job.plant.id
    return Mending(lake, plant_id, official=asked.official, by_stamps=request.by_stamps, copied=request.copied)


def _reused(request: Request, asked: "_Asked", lake: Lake, mending: Mending) -> Outcome | None:
    if result := mending.stored_result(asked.request_id, asked.at):
        return _show(result, asked, lake, mending)
    if finding := _standing_error(request, lake):
        return _show(_failed(heading_of(request.job), finding), asked, lake, mending)
    return None


def _as_parquet(frames: Mapping[str, pl.DataFrame]) -> dict[str, bytes]:
    return {name: parquet_bytes(frame) for name, frame in frames.items()}


@dataclass(frozen=True)
class _Asked:
    request_id: str
    plant_file: str
    at: datetime
    own_sources: bool | None
    official: bool
    plant: Plant | None = None
    job: Job | None = None
    findings: list[Finding] = field(default_factory=list)


def _show(result: Result, asked: _Asked, lake: Lake, mending: Mending) -> Outcome:
    """Publish a result, and add to it what is true of this request alone."""
    outcome = _publish(result, asked, lake, mending)
    met = [*outcome.lake_findings, *mending.report()]
    told = replace(result, findings=[*result.findings, *asked.findings, *met])
    return replace(outcome, result=reading_from(lake, _blaming_the_flags(told)), lake_findings=met)


def _blaming_the_flags(result: Result) -> Result:
    """A series that is too short because the call set the secondary source aside needs no other explanation."""
    lost = [said for one in result.findings if one.code == "sources_set_aside" for said in one.more]
    if result.status != "rejected" or not lost or result.findings[0].code not in _FOR_WANT_OF_A_SECONDARY:
        return result
    verdict = Finding.of(msg(str(result.findings[0].key), **result.findings[0].fields), "error").followed_by(*lost)
    return replace(result, reason=verdict.message, findings=[verdict, *result.findings[1:]])


def _publish(result: Result, asked: _Asked, lake: Lake, mending: Mending) -> Outcome:
    """In official/ and in current/, wherever no later request got there first."""
    plant_id, kept = result.plant_id, portable_error(result, asked.plant_file)
    assert plant_id is not None
    unchanged = Outcome(result, asked.plant_file, changed=False)
    history = found = mending.history(asked.request_id)
    if asked.official and not is_overtaken(asked.at, history.last_official_at):
        mending.keep_damaged_official(history)
        lake.show_official(plant_id, kept)
        history = replace(history, last_official_at=asked.at)
    if is_overtaken(asked.at, history.last_requested_at) and history.published:
        if history != found:
            lake.write_history(plant_id, history)
        return unchanged

    history = replace(history, last_requested_at=asked.at, plant_file_hash=digest(asked.plant_file))
    plant_file = relative_or_bare(asked.plant_file, lake.location)
    entry = entry_of(kept, asked.at, plant_file, asked.request_id, asked.own_sources)
    is_damaged = mending.keep_damaged_current(history)
    if _shows_already(history, entry):
        if is_damaged:
            lake.write_current(plant_id, _tables(kept, lake))
        if history != found:
            lake.write_history(plant_id, history)
        outcome = unchanged
    else:
        outcome = _against_the_past(result, entry, history, asked, lake)
        history = lake.publish(plant_id, history, entry, _tables(kept, lake))
    mending.seal(history, kept.run_id)
    return outcome


def _shows_already(history: History, entry: Entry) -> bool:
    if not history.published or not history.entries:
        return False
    last = history.entries[-1]
    return entry.repeats(last) and (last.run_id, last.reason) == (entry.run_id, entry.reason)


def _tables(result: Result, lake: Lake) -> dict[str, bytes]:
    if result.run_id is None:
        return _as_parquet(tables_of_result(result))
    run = lake.run(str(result.plant_id), result.run_id)
    return {name: run.table_bytes(name) for name in RUN_TABLES}


def _against_the_past(result: Result, entry: Entry, history: History, asked: _Asked, lake: Lake) -> Outcome:
    outcome, plant = Outcome(result, asked.plant_file), asked.plant
    if plant is None:
        return outcome
    if entry.method == "creg-2023":
        declared, growth = plant.declared_enficc_kwh_day, plant.demand_growth_kwh_day
        outcome = replace(outcome, declared_kwh_day=declared, demand_growth_kwh_day=growth)
    displaced = warn_of_displaced(plant, asked.job, asked.plant_file, history, lake, official=asked.official)
    previous, cause = _since(history, entry, asked.job, lake)
    return replace(outcome, previous=previous, cause=cause, lake_findings=displaced)


def _since(history: History, entry: Entry, job: Job | None, lake: Lake) -> tuple[Entry | None, Cause | None]:
    """The figure to compare with, which a what-if never is for an official one, and what has changed since."""
    if job is None:
        return None, None
    for old in reversed(history.before(entry)):
        if old.status == "ok" and old.run_id and (old.model, old.method) == (entry.model, entry.method):
            try:
                if lake.was_on_own_sources(job.plant.id, old) != entry.own_sources:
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

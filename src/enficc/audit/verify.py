"""Confirming a stored run from the lake alone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from enficc.audit import comparison, method_change, published
from enficc.base.constants import METHOD_VERSION
from enficc.base.errors import InputError, TransientError
from enficc.base.evidence import Finding
from enficc.base.words import Message, msg
from enficc.lake.lake import StoredRun
from enficc.pipeline.computation import Computation
from enficc.pipeline.request import Job
from enficc.pipeline.result import Result
from enficc.pipeline.stages import compute
from enficc.plant.earlier_readings import read_otherwise, without_later_keys
from enficc.plant.load import plant_from_copies
from enficc.plant.schema import Plant
from enficc.plant.sources import BASES, Source
from enficc.runs.study import gives_its_id, outcome_of, stated_job

_RELEASE_OF_METHOD = {1: "1.0.0"}

Verdict = Literal["confirmed", "method_changed", "unexplained", "altered"]


@dataclass(frozen=True)
class Verification:
    plant_id: str | None
    run_id: str | None
    """None for what is wrong with a plant's files, or the lake's, and is of no run."""
    confirmed: bool
    stored_enficc_kwh_day: float | None = None
    recomputed_enficc_kwh_day: float | None = None
    is_current: bool = False
    problems: list[Message] = field(default_factory=list)
    verdict: Verdict = "altered"
    """The middle two are for an intact run of another method, with and without a mended fault to account for it."""
    method_version: int | None = None
    release: str | None = None
    """The one that reproduces a run of another method."""
    causes: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    open_doubts: int | None = None
    findings: list[Finding] = field(default_factory=list)
    """Today's warnings. A run of release 1.0 was never screened, so they may be news."""


def verify(run: StoredRun) -> Verification:
    """Check every hash, recompute from the stored inputs, and compare every table, in current/ and official/ too."""
    job, version = stated_job(run), run.manifest.method_version
    damage = _unreadable(run.read, run.manifest.files)
    stored = None if damage else run.result()
    lost_inputs = _unreadable(run.lake.fetch_input, job.inputs)
    damage += lost_inputs
    if not gives_its_id(run) or version < 1:
        damage.append(msg("unconfirmed.manifest"))
    if stored is not None:
        with _noted_in(damage):
            damage += published.problems_of_run(run, stored)
            damage += comparison.inconsistencies(run, stored)
    found = Verification(run.plant_id, run.run_id, False, is_current=published.is_current(run), method_version=version)
    found = replace(found, stored_enficc_kwh_day=None if stored is None else stored.enficc_kwh_day)
    if lost_inputs:
        return replace(found, problems=damage)

    refusals: list[Message] = []
    with _noted_in(refusals):
        mismatches, notes = _against_plant_file(run)
        damage += mismatches
        done = compute(job, run.lake.fetch_input)
    if refusals:
        return _refused(replace(found, problems=damage), run, stored, refusals[0])
    done = replace(done, result=replace(done.result, run_id=run.run_id))
    found = replace(
        found,
        recomputed_enficc_kwh_day=done.result.enficc_kwh_day,
        problems=damage,
        notes=[*notes, *published.repairs_of_run(run)],
        open_doubts=done.result.open_doubts,
        findings=[finding for finding in done.result.findings if finding.severity == "warning"],
    )
    if stored is not None:
        with _noted_in(damage):
            return (_by_earlier_method if 1 <= version < METHOD_VERSION else _by_same_rules)(found, run, stored, done)
    return found


def _by_same_rules(found: Verification, run: StoredRun, stored: Result, done: Computation) -> Verification:
    """Today's method, or a later one of which nothing is known."""
    unlike = comparison.differences(run, stored, done, may_add=False)
    problems = [*unlike.figures, *unlike.support, *unlike.tallies, *comparison.doubt_differences(stored, done.result)]
    if problems and not found.problems and found.method_version != METHOD_VERSION:
        return _of_other_method(replace(found, problems=problems), run)
    return _judged(found, problems)


def _by_earlier_method(found: Verification, run: StoredRun, stored: Result, done: Computation) -> Verification:
    """Its figures must stand. Its doubts need not, since screening has changed, and today's are given beside them."""
    unlike = comparison.differences(run, stored, done, may_add=True)
    screened = bool(stored.doubts) or stored.open_doubts is not None or stored.largest_price_kwh_day is not None
    if screened and found.method_version == 1:
        return _judged(found, [msg("unconfirmed.claims_method_1"), *unlike.figures])
    differs = unlike.figures or unlike.support or unlike.tallies
    causes = method_change.mended_faults(run, stored, done) if differs else []
    if not unlike.figures and stored.status == "ok" and not method_change.sets_values_aside(done.result):
        causes = []  # The others would have moved the hourly series, and a forger can word findings to suggest them.
    if not unlike.figures and (causes or not unlike.support):
        aside = [*unlike.support, *unlike.tallies]
        notes = _on_its_screening(run, stored, done.result)
        notes += [msg("verified.set_aside", parts=aside, release=_release(run))] if aside else []
        return _judged(replace(found, notes=found.notes + notes, causes=causes), [])
    problems = [*unlike.figures, *unlike.support]
    if not method_change.follows_from_its_own_series(run, stored):
        return _judged(found, [*problems, msg("unconfirmed.own_series")])
    if found.problems:
        return _judged(found, problems)
    was, now = outcome_of(stored), outcome_of(done.result)
    both = msg("moved.both.same", value=now) if was == now else msg("moved.both", stored=was, value=now)
    moved = [both, *method_change.what_moved(run, stored, done)] if unlike.figures else []
    return _of_other_method(replace(found, problems=problems, causes=causes, notes=found.notes + moved), run)


def _on_its_screening(run: StoredRun, stored: Result, fresh: Result) -> list[Message]:
    if run.manifest.method_version == 1:
        return [msg("verified.earlier_method", release=_release(run))]
    if comparison.doubt_differences(stored, fresh):
        counts = {"stored": stored.open_doubts or 0, "value": fresh.open_doubts or 0}
        return [msg("verified.screened_otherwise", release=_release(run), **counts)]
    return []


def _refused(found: Verification, run: StoredRun, stored: Result | None, refusal: Message) -> Verification:
    """Today's readers or checks do not take the inputs at all."""
    problem = msg("unconfirmed.refused", problem=refusal)
    if found.problems or stored is None or found.method_version == METHOD_VERSION:
        return _judged(found, [problem])
    return _of_other_method(replace(found, problems=[problem]), run)


def _judged(found: Verification, more: list[Message]) -> Verification:
    problems = [*found.problems, *more]
    return replace(found, confirmed=not problems, problems=problems, verdict="altered" if problems else "confirmed")


def _of_other_method(found: Verification, run: StoredRun) -> Verification:
    release = _release(run)
    other = msg("unconfirmed.method", stored=found.method_version, release=release, value=METHOD_VERSION)
    verdict: Verdict = "method_changed" if found.causes else "unexplained"
    return replace(found, problems=[*found.problems, other], verdict=verdict, release=release)


def _release(run: StoredRun) -> str:
    return _RELEASE_OF_METHOD.get(run.manifest.method_version) or run.manifest.versions.get("enficc", "?")


@contextmanager
def _noted_in(problems: list[Message]) -> Iterator[None]:
    try:
        yield
    except TransientError:
        raise
    except InputError as error:
        problems.append(error.said)


def _unreadable(read: Callable[[Any], bytes], listed: Any) -> list[Message]:
    problems: list[Message] = []
    for file in listed:
        with _noted_in(problems):
            read(file)
    return problems


def _against_plant_file(run: StoredRun) -> tuple[list[Message], list[Message]]:
    """Problems and notes. An auditor reads the plant file, so it must be what was computed."""
    job = run.manifest.job
    copies = {file.name: run.lake.fetch_input(file) for file in job.plant_files}
    stated = plant_from_copies(job.plant_files[0].name, copies)
    if job.plant_files[0].sha256 not in run.manifest.files.values():
        return [msg("unconfirmed.plant_copy")], []
    left_out: dict[str, Any] = {"series": {*BASES, "rests_on_site_data"}}
    notes: list[Message] = []
    if run.manifest.method_version < METHOD_VERSION and len(job.plant_files) > 1:
        stated, notes = _as_read_then(stated, job.plant)
    if _current_limits(stated) and not _current_limits(job.plant):
        # It was made before this limit was read from OND files. No figure depends on it.
        notes.append(msg("verified.current_unchecked"))
        left_out["solar"] = {"groups": {"__all__": {"inverter": {"max_dc_current_a"}}}}
    if stated.model_dump(exclude=left_out) != job.plant.model_dump(exclude=left_out):
        return [msg("unconfirmed.plant_settings")], []
    if _sources(stated) == _sources(job.plant):
        return [], notes
    if _as_a_call_gives(job, stated):
        return [], [*notes, msg("verified.other_sources")]
    return [msg("unconfirmed.plant_settings")], []


def _as_read_then(stated: Plant, computed: Plant) -> tuple[Plant, list[Message]]:
    """And notes. Side files that today give other turbines, faults or sensors are no sign of tampering."""
    then = without_later_keys(stated)
    if read_otherwise(then, computed):
        raise InputError("side_table.read_otherwise")
    return then, [] if then == stated else [msg("verified.records_unchecked")]


def _current_limits(plant: Plant) -> bool:
    return plant.solar is not None and any(group.inverter.max_dc_current_a for group in plant.solar.groups)


def _sources(plant: Plant) -> list[object]:
    """All that is said of them but their files' names, since a folder or a pattern has been spelt out."""
    return [plant.series.rests_on_site_data] + [
        (basis, source.model_dump(exclude={"files"}), {file.model_dump_json(exclude={"path"}) for file in source.files})
        for basis in BASES
        for source in getattr(plant.series, basis)
    ]


def _as_a_call_gives(job: Job, stated: Plant) -> bool:
    """Files or frames of a call are bare, or have the keys of the plant file's source whose place they took."""
    if job.plant.series.declared and job.plant.series.rests_on_site_data != stated.series.has_site_data:
        return False
    for basis in BASES:
        known = {source.name: source for source in getattr(stated.series, basis)}
        for source in getattr(job.plant.series, basis):
            like = [Source(), *([known[source.name]] if source.name in known else [])]
            if not any(_has_the_keys_of(source, other) for other in like):
                return False
    return True


def _has_the_keys_of(source: Source, other: Source) -> bool:
    if source.model_dump(exclude={"name", "files"}) != other.model_dump(exclude={"name", "files"}):
        return False
    allowed = [{}, *(file.model_dump(exclude_defaults=True, exclude={"path"}) for file in other.files)]
    return all(file.model_dump(exclude_defaults=True, exclude={"path"}) in allowed for file in source.files)

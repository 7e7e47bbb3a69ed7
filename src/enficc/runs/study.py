"""What every analysis starts from: a plant computed from its own files or from a lake, with nothing written."""

import os
from collections.abc import Sequence
from dataclasses import replace

from enficc.base.errors import InputError, LakeDamaged, Rejection
from enficc.base.evidence import warning
from enficc.base.words import Message, msg
from enficc.lake.lake import Lake, StoredRun
from enficc.pipeline.computation import Computation
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import Job, make_job
from enficc.pipeline.result import Result
from enficc.pipeline.stages import compute
from enficc.plant.load import PlantFile, load_plant
from enficc.runs.auction import is_plant_file
from enficc.runs.names import id_for_name


def study(
    name: str | PlantFile,
    *,
    lake: str | None = None,
    model: Model | None = None,
    site: Sequence[str] = (),
    secondary: Sequence[str] = (),
) -> Computation:
    """A plant file or, given a lake, a plant's id or a run's, by the 2023 method.

    Without ``model``, a plant file takes ``xm`` and a run keeps its own. Raises ``Rejection`` if there is no figure.
    """
    if not isinstance(name, str) or lake is None or not is_stored(name):
        loaded = load_plant(name) if isinstance(name, str) else name
        done = compute(make_job(loaded, model=model or "xm", site=site, secondary=secondary), loaded.fetch)
        name = loaded.name
    elif site or secondary:
        raise InputError("stored_run_with_sources", name=name)
    else:
        done = _as_asked(_stored(name, lake), model)
    if done.result.status == "rejected":
        raise Rejection(done.result.findings[0].at(name))
    return done


def is_stored(name: str) -> bool:
    """Whether a name is to be looked up in the lake, and is no plant file."""
    return not (is_plant_file(name) or os.path.isfile(name))


def recomputed(run: StoredRun) -> Computation:
    """From the lake alone. A rejection is a result.

    It bears the run's id only if its figures are the stored ones; otherwise today's id, and a warning.
    """
    done, stored = compute(intact_job(run), run.lake.fetch_input), run.result()
    fresh = done.result
    was, now = outcome_of(stored), outcome_of(fresh)
    if was != now:
        differs = warning("recomputes_differently", run=run.run_id, stored=was, value=now)
    elif not _same_months(stored, fresh):
        differs = warning("recomputes_differently.months", run=run.run_id)
    else:
        return replace(done, result=replace(fresh, run_id=run.run_id))
    return replace(done, result=replace(fresh, findings=[*fresh.findings, differs]))


def _same_months(stored: Result, fresh: Result) -> bool:
    old, new = ({month.month: month.em_kwh_day for month in result.monthly} for result in (stored, fresh))
    return old.keys() == new.keys() and all(abs(old[month] - new[month]) < 0.1 for month in old)


def outcome_of(result: Result) -> Message:
    figure = result.enficc_kwh_day
    return msg("run_outcome.rejection") if figure is None else msg("run_outcome.figure", value=figure)


def stated_job(run: StoredRun) -> Job:
    """What the manifest says was computed."""
    job = run.manifest.job
    listed = (entry.path for source in job.plant.series.sources for entry in source.files)
    if not job.plant_files or any(path not in job.series_files for path in listed):
        raise LakeDamaged("manifest_incomplete", run=run.location)
    return job


def gives_its_id(run: StoredRun) -> bool:
    job = stated_job(run)
    return job.id_under(run.manifest.method_version) == run.run_id and job.plant.id == run.plant_id


def intact_job(run: StoredRun) -> Job:
    if not gives_its_id(run):
        raise LakeDamaged("manifest_edited", run=run.location)
    return run.manifest.job


def _stored(name: str, lake: str) -> StoredRun:
    try:
        opened = Lake(lake)
    except InputError as error:
        if error.said.key != "no_lake":
            raise
        raise InputError("neither_file_nor_run", name=name, lake=lake) from error
    return opened.find_run(id_for_name(opened, name))


def _as_asked(run: StoredRun, model: Model | None) -> Computation:
    job = intact_job(run)
    if job.has_replaced_energy:
        raise InputError("energy_was_replaced", run=run.run_id)
    asked = replace(job, model=model or job.model, method="creg-2023")
    if asked == job:
        return recomputed(run)
    done = compute(asked, run.lake.fetch_input)
    was = job.model if job.method == "creg-2023" else job.method
    other = warning("run_taken_otherwise", run=run.run_id, stored=was, model=asked.model)
    return replace(done, result=replace(done.result, findings=[*done.result.findings, other]))

"""The order of the stages, written once. A direct run, a flow and a verification all come through here."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Protocol, TypeVar

from enficc.base.collector import Collector
from enficc.base.errors import Rejection
from enficc.base.evidence import Finding
from enficc.base.files import Fetch
from enficc.base.words import Message
from enficc.physics.energy_chain import Production
from enficc.pipeline.firm_figures import Figures
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import Job, check_settings
from enficc.pipeline.result import Result
from enficc.rules.ihf import ihf_of
from enficc.series.build import LongTerm, Prepared, extend, prepare

T = TypeVar("T")


class Stage(Protocol):
    """Runs one stage: plainly, under a progress display, or as a Prefect task."""

    def __call__(self, name: str | Message, work: Callable[[], T], /) -> T: ...


def plainly(name: str | Message, work: Callable[[], T], /) -> T:
    return work()


@dataclass
class Computation:
    """A result, with as much of the way to it as was reached."""

    job: Job
    result: Result
    prepared: list[Prepared] = field(default_factory=list)
    series: LongTerm = field(default_factory=lambda: LongTerm([]))
    production: Production | None = None


def compute(job: Job, fetch: Fetch, stage: Stage = plainly, *, series_only: bool = False) -> Computation:
    """A rejection is a result. Bad input raises ``InputError``."""
    plant, evidence = job.plant, Collector(findings=list(job.findings))
    check_settings(job.plant_files[0].name, plant, job.model, job.method, evidence)
    done = Computation(job, replace(heading_of(job), ihf=ihf_of(plant).first_year))
    channels, read = stage("read measurements", lambda: read_sources(plant, job.series_files, fetch))
    evidence.take(read)
    done.prepared = stage("check and resample", lambda: prepare(plant, channels, evidence))
    done.series = series = LongTerm([item.target for item in done.prepared])
    rejection = stage(
        "correlate and extrapolate", lambda: _attempt(lambda: extend(plant, done.prepared, series, evidence))
    )
    if rejection is None and not series_only:
        figures = Figures(job, series)
        outcome = stage("model energy", lambda: _attempt(lambda: figures.production(evidence)))
        if isinstance(outcome, Rejection):
            rejection = outcome
        else:
            done.production = outcome
            done.result = stage("firm energy", lambda: figures.fill_in(done.result, outcome, evidence))
    if rejection is not None:
        evidence.findings.insert(0, Finding(rejection.code, "error", rejection.message))
        done.result = replace(done.result, status="rejected", reason=rejection.message)
    done.result = replace(
        done.result,
        pearson=evidence.pearson,
        checks=evidence.checks,
        correlations=series.correlations,
        quality=evidence.tallies,
        findings=evidence.findings,
    )
    return done


def _attempt(work: Callable[[], T]) -> T | Rejection:
    """So that an orchestrator sees a stage that ended, not one that failed and might be retried."""
    try:
        return work()
    except Rejection as rejection:
        return rejection


def heading_of(job: Job) -> Result:
    """What is known of a result before any series is read."""
    plant = job.plant
    return Result(
        plant.id,
        job.run_id,
        "ok",
        name=plant.name,
        technology=plant.technology,
        synthetic=plant.synthetic,
        model=job.model,
        method=job.method,
        data_basis=plant.series.basis,
        cen_mw=plant.cen_mw,
    )

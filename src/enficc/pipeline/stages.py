"""The order of the stages, written once. A direct run, a flow and a verification all come through here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

from enficc.base.evidence import Evidence, checks_in, findings_in, rejections_in, tallies_in
from enficc.base.files import Fetch
from enficc.base.words import Message, msg
from enficc.physics.energy_chain import Production
from enficc.pipeline.energy_model import remarks_offshore
from enficc.pipeline.firm_figures import Figures
from enficc.pipeline.pricing import with_doubts
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import Job, check_settings
from enficc.pipeline.result import Result
from enficc.plant.schema import Plant
from enficc.rules.ihf import ihf_of
from enficc.screening.doubt import Channels
from enficc.screening.plant.xm_spline import doubt_splines
from enficc.screening.unmeasured.made_up_values import prepare_measured
from enficc.screening.weather import screen
from enficc.series.long_term import LongTerm, extend
from enficc.series.prepare import Prepared

T = TypeVar("T")


class Stage(Protocol):
    """Runs one stage: plainly, under a progress display, or as a Prefect task."""

    def __call__(self, name: Message, work: Callable[[], T], /) -> T: ...


def plainly(name: Message, work: Callable[[], T], /) -> T:
    return work()


@dataclass(frozen=True)
class Computation:
    """A result, with as much of the way to it as was reached."""

    job: Job
    result: Result
    prepared: list[Prepared]
    series: LongTerm
    production: Production | None = None


def compute(job: Job, fetch: Fetch, stage: Stage = plainly, *, series_only: bool = False) -> Computation:
    """A rejection is a result. Bad input raises ``InputError``."""
    stated = check_settings(job.plant_files[0].name, job.plant, job.model, job.method)
    channels, read = stage(msg("stage.read"), lambda: read_sources(job.plant, job.series_files, fetch))
    return assess(job, channels, [*job.findings, *stated, *read], stage, series_only=series_only)


def assess(
    job: Job, channels: Channels, known: Evidence, stage: Stage = plainly, *, series_only: bool = False
) -> Computation:
    """From what was read to the result, with its doubts priced."""
    plant = job.plant
    done, computed = from_channels(job, channels, stage, series_only=series_only)
    evidence: Evidence = [*known, *computed]
    if done.production is not None:
        evidence += remarks_offshore(plant, job.model, done.series.targets, done.series.frames, done.production)

    def recompute(plant: Plant, channels: Channels, waive_site_year: bool) -> Result:
        trial, found = from_channels(replace(job, plant=plant), channels, waive_site_year=waive_site_year)
        return with_evidence(trial.result, found)

    def weigh_doubts() -> Result:
        suspected = screen(plant, job.method, channels, done.prepared, done.series)
        result = with_evidence(done.result, [*evidence, *doubt_splines(plant, evidence), *suspected])
        return with_doubts(result, plant, channels, None if series_only else recompute)

    return replace(done, result=stage(msg("stage.screen"), weigh_doubts))


def from_channels(
    job: Job, channels: Channels, stage: Stage = plainly, *, series_only: bool = False, waive_site_year: bool = False
) -> tuple[Computation, Evidence]:
    """From what was read to the figures. The result does not hold the evidence yet, nor a rejection."""
    plant = job.plant
    prepared, checked = stage(msg("stage.prepare"), lambda: prepare_measured(plant, channels, job.method))
    series, extended = stage(
        msg("stage.extend"), lambda: extend(plant, prepared, job.method, waive_site_year=waive_site_year)
    )
    done, evidence = from_series(job, prepared, series, stage, stop=series_only or bool(rejections_in(extended)))
    return done, [*checked, *extended, *evidence]


def from_series(
    job: Job, prepared: list[Prepared], series: LongTerm, stage: Stage = plainly, *, stop: bool = False
) -> tuple[Computation, Evidence]:
    ihf = ihf_of(job.plant).first_year
    result = replace(heading_of(job), ihf=ihf, pearson=series.pearson, correlations=series.correlations)
    if stop:
        return Computation(job, result, prepared, series), []
    figures = Figures(job, series)
    production = stage(msg("stage.model"), figures.production)
    if rejections_in(production.findings):
        return Computation(job, result, prepared, series), [*production.findings]
    filled, remarks = stage(msg("stage.firm_energy"), lambda: figures.fill_in(result, production))
    return Computation(job, filled, prepared, series, production), [*production.findings, *remarks]


def with_evidence(result: Result, evidence: Evidence) -> Result:
    """The first rejection is the verdict, and leads the findings."""
    verdict = rejections_in(evidence)[:1]
    findings = verdict + [finding for finding in findings_in(evidence) if finding.severity != "error"]
    result = replace(result, checks=checks_in(evidence), quality=tallies_in(evidence), findings=findings)
    return replace(result, status="rejected", reason=verdict[0].message) if verdict else result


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

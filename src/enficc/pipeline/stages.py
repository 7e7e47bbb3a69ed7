"""The order of the stages, written once. A direct run, a flow and a verification all come through here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

from enficc.base.evidence import Evidence, checks_in, findings_in, rejections_in, tallies_in
from enficc.base.files import Fetch
from enficc.base.words import Message, msg
from enficc.physics.energy_chain import Production
from enficc.pipeline.firm_figures import Figures
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import Job, check_settings
from enficc.pipeline.result import Result
from enficc.rules.ihf import ihf_of
from enficc.series.long_term import LongTerm, extend
from enficc.series.prepare import Prepared, prepare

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
    plant = job.plant
    evidence: Evidence = [*job.findings, *check_settings(job.plant_files[0].name, plant, job.model, job.method)]
    channels, read = stage(msg("stage.read"), lambda: read_sources(plant, job.series_files, fetch))
    prepared, checked = stage(msg("stage.prepare"), lambda: prepare(plant, channels))
    series, extended = stage(msg("stage.extend"), lambda: extend(plant, prepared))
    evidence += [*read, *checked, *extended]
    result = replace(
        heading_of(job), ihf=ihf_of(plant).first_year, pearson=series.pearson, correlations=series.correlations
    )
    if series_only or rejections_in(evidence):
        return Computation(job, _with_evidence(result, evidence), prepared, series)

    figures = Figures(job, series)
    production = stage(msg("stage.model"), figures.production)
    evidence += production.findings
    if rejections_in(evidence):
        return Computation(job, _with_evidence(result, evidence), prepared, series)

    filled, remarks = stage(msg("stage.firm_energy"), lambda: figures.fill_in(result, production))
    return Computation(job, _with_evidence(filled, [*evidence, *remarks]), prepared, series, production)


def _with_evidence(result: Result, evidence: Evidence) -> Result:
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

"""A plant on its way through the stages: what was asked for, and all that has been reached."""

from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from enficc.base.channels import Channels
from enficc.base.evidence import Evidence, Finding, checks_in, findings_in, rejections_in, tallies_in
from enficc.base.files import Fetch, fetch_original
from enficc.base.outputs import Inputs
from enficc.physics.energy_chain import Production
from enficc.pipeline.read_sources import Parse, parse_each
from enficc.pipeline.request import Job
from enficc.pipeline.result import Result
from enficc.series.long_term import LongTerm
from enficc.series.pairing import Pairs
from enficc.series.prepare import Prepared


@dataclass(frozen=True)
class Scope:
    """How much is asked for. An ordinary run takes the defaults."""

    energy: bool = True
    """Without it, the stages after the series only pass it on, and no doubt has a price."""
    doubts: bool = True
    site_year: bool = True
    """It is waived to ask what the figure would be without some of the site's data."""


@dataclass(frozen=True)
class Validated:
    """The sensors on each side of the value checks."""

    measured: Channels = field(default_factory=dict)
    checked: Channels = field(default_factory=dict)
    evidence: Evidence = field(default_factory=list)
    """Of the value checks alone, which are made again if some days turn out to be copies."""


@dataclass(frozen=True)
class KeptSeries:
    """All that the stages up to ``extrapolate`` gave an earlier run, of the same weather under the same settings."""

    series: LongTerm
    found: Evidence
    screened: list[Finding]
    site_hours: pl.DataFrame


@dataclass(frozen=True)
class Computation:
    """Each stage fills in its own field, in this order. ``result`` has its figures and findings after the last."""

    job: Job
    result: Result
    fetch: Fetch = fetch_original
    scope: Scope = Scope()
    evidence: Evidence = field(default_factory=list)
    channels: Channels = field(default_factory=dict)
    validated: Validated = Validated()
    prepared: list[Prepared] = field(default_factory=list)
    pairs: Pairs = field(default_factory=Pairs)
    series: LongTerm = field(default_factory=lambda: LongTerm([]))
    production: Production | None = None
    of_the_plant: Evidence = field(default_factory=list)
    """The start of ``evidence``: what its settings alone showed."""
    of_the_weather: Evidence = field(default_factory=list)
    """What follows that, up to the finished series."""
    screened: list[Finding] | None = None
    """What screening found in the weather."""
    kept: KeptSeries | None = None
    """With it, ``channels`` and all up to ``pairs`` are empty."""
    parse: Parse = parse_each
    originals: Inputs = field(default_factory=Inputs)
    """Where a caller of the stages keeps the plant's files, which the lake must keep apart from."""

    @property
    def is_rejected(self) -> bool:
        return any(isinstance(fact, Finding) and fact.severity == "error" for fact in self.evidence)

    def having(self, found: Evidence, **reached: Any) -> "Computation":
        return replace(self, evidence=[*self.evidence, *found], **reached)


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


def with_evidence(result: Result, evidence: Evidence) -> Result:
    """The first rejection is the verdict, and leads the findings."""
    verdict = rejections_in(evidence)[:1]
    findings = verdict + [finding for finding in findings_in(evidence) if finding.severity != "error"]
    result = replace(result, checks=checks_in(evidence), quality=tallies_in(evidence), findings=findings)
    if verdict:
        return replace(result, status="rejected", reason=verdict[0].message)
    return result

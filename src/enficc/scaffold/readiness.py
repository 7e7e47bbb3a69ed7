"""What a plant's data still lack, for a developer in mid-campaign."""

from dataclasses import dataclass
from datetime import datetime

import polars as pl

from enficc.base import files
from enficc.base.channels import COLUMN
from enficc.base.evidence import Check, Evidence, Finding, Tally, checks_in, findings_in, rejection, rejections_in
from enficc.base.words import Message
from enficc.pipeline.computation import Computation
from enficc.pipeline.request import Job
from enficc.pipeline.result import Doubt
from enficc.pipeline.stages import SERIES_ONLY, compute
from enficc.series.correlation import PearsonCheck, weakest
from enficc.series.hourly import hours_of
from enficc.series.merge import merge, needed_variables
from enficc.series.window import choose_window


@dataclass(frozen=True)
class Coverage:
    source: str
    variable: str
    first: datetime | None
    last: datetime | None
    valid_hours: int
    valid_pct: float


@dataclass(frozen=True)
class Readiness:
    plant_id: str
    name: str
    status: str
    data_basis: str
    missing: list[Message]
    """Every obstacle, not only the first."""
    coverage: list[Coverage]
    pearson: dict[str, float | None]
    checks: list[Check]
    quality: list[Tally]
    findings: list[Finding]
    doubts: list[Doubt]
    """Unpriced, since no energy is computed."""


def readiness(job: Job) -> Readiness:
    done = compute(job, files.fetch_original, SERIES_ONLY)
    result, plant = done.result, job.plant
    evidence: Evidence = [*result.findings, *result.checks]
    pearson = result.pearson
    if result.status == "rejected" and plant.series.basis == "site":
        pearson, ahead = _look_ahead(done)
        evidence += ahead
    own = {item.target.name: item.own for item in done.prepared if item.own is not None}
    frames = own | done.prepared[0].secondaries
    coverage = [
        _coverage(name, variable, frame.select("time", value=column))
        for name, frame in frames.items()
        for variable, column in COLUMN.items()
        if column in frame.columns
    ]
    heading = (plant.id, plant.name, result.status, plant.series.basis)
    missing = [obstacle.said for obstacle in rejections_in(evidence)]
    findings = [finding for finding in findings_in(evidence) if finding.severity != "error"]
    return Readiness(*heading, missing, coverage, pearson, checks_in(evidence), result.quality, findings, result.doubts)


def _look_ahead(done: Computation) -> tuple[dict[str, float | None], Evidence]:
    """The steps after the one that stopped the run, on the data so far."""
    plant, pearson = done.job.plant, done.result.pearson
    lacks_site_year = done.result.findings[0].code.startswith("site_")
    if not plant.series.secondary:
        variables = needed_variables(plant)
        return pearson, [rejection("no_secondary_source", variables=variables)] if lacks_site_year else []
    evidence: Evidence = []
    for item in done.prepared if lacks_site_year else []:
        assert item.own is not None
        check = PearsonCheck(item.target.name, item.own, item.secondaries, plant, done.job.method, item.masts)
        choice = check.choose(check.correlations())
        pearson, evidence = weakest(pearson, choice.pearson), evidence + choice.evidence
    if not done.series.merged:
        first = done.prepared[0]
        hours = hours_of(*first.secondaries.values(), *([] if first.own is None else [first.own]))
        merged, _ = merge(first.target.name, hours, first.own, first.secondaries, {}, plant)
        evidence += choose_window([merged], plant, done.job.method)[1]
    return pearson, evidence


def _coverage(source: str, variable: str, frame: pl.DataFrame) -> Coverage:
    times = frame.drop_nulls("value")["time"]
    first, last = (times[0], times[-1]) if len(times) else (None, None)
    return Coverage(source, variable, first, last, len(times), round(100 * len(times) / frame.height, 1))

"""What a plant's data still lack, for a developer in mid-campaign."""

from dataclasses import dataclass
from datetime import datetime

import polars as pl

from enficc.base import files
from enficc.base.channels import COLUMN
from enficc.base.collector import Collector
from enficc.base.errors import Rejection
from enficc.base.evidence import Check, Finding, Tally
from enficc.pipeline.request import Job
from enficc.pipeline.stages import Computation, compute
from enficc.series.correlation import PearsonCheck
from enficc.series.hourly import hours_of
from enficc.series.merge import merge
from enficc.series.site_year import SITE_VARIABLES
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
    missing: list[str]
    """Every obstacle, not only the first."""
    coverage: list[Coverage]
    pearson: dict[str, float | None]
    checks: list[Check]
    quality: list[Tally]
    findings: list[Finding]


def readiness(job: Job) -> Readiness:
    done = compute(job, files.fetch_original, series_only=True)
    result, plant = done.result, job.plant
    evidence = Collector(
        [finding for finding in result.findings if finding.severity != "error"],
        list(result.checks),
        pearson=dict(result.pearson),
    )
    missing = [] if result.reason is None else [result.reason]
    if missing and plant.series.basis == "site":
        missing = list(dict.fromkeys(missing + _look_ahead(done, result.findings[0].code, evidence)))
    frames = {item.target.name: item.own for item in done.prepared if item.own is not None} | done.prepared[
        0
    ].secondaries
    coverage = [
        _coverage(name, variable, frame.select("time", value=column))
        for name, frame in frames.items()
        for variable, column in COLUMN.items()
        if column in frame.columns
    ]
    heading = (plant.id, plant.name, result.status, plant.series.basis)
    return Readiness(*heading, missing, coverage, evidence.pearson, evidence.checks, result.quality, evidence.findings)


def _look_ahead(done: Computation, stopped_by: str, evidence: Collector) -> list[str]:
    """The steps after the one that stopped the run, on the data so far."""
    plant, obstacles = done.job.plant, []
    if not plant.series.secondary:
        return (
            [
                f"Add a secondary source with ten years of {' and '.join(SITE_VARIABLES[plant.technology])} and "
                "temperature, including the period measured."
            ]
            if stopped_by.startswith("site_")
            else []
        )
    for item in done.prepared if stopped_by.startswith("site_") else []:
        assert item.own is not None
        check = PearsonCheck(item.target.name, item.own, item.secondaries, plant)
        try:
            check.choose(check.correlations(), evidence)
        except Rejection as rejection:
            obstacles.append(rejection.message)
    if not done.series.merged:
        first = done.prepared[0]
        hours = hours_of(*first.secondaries.values(), *([] if first.own is None else [first.own]))
        try:
            choose_window(
                [merge(first.target.name, hours, first.own, first.secondaries, {}, plant, Collector())], plant, evidence
            )
        except Rejection as rejection:
            obstacles.append(rejection.message)
    return obstacles


def _coverage(source: str, variable: str, frame: pl.DataFrame) -> Coverage:
    times = frame.drop_nulls("value")["time"]
    first, last = (times[0], times[-1]) if len(times) else (None, None)
    return Coverage(source, variable, first, last, len(times), round(100 * len(times) / frame.height, 1))

"""How often the P90 to P10 range holds the true ENFICC, on synthetic sites whose ten years are known."""

import sys
from dataclasses import replace
from datetime import datetime

import numpy as np
import polars as pl

from benchmarks.common import hours, reference_plant, report
from enficc.analysis.risk import assess_risk
from enficc.base.files import InputFile
from enficc.demo import weather
from enficc.lake.lake import parquet_bytes
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import Job, source_of, with_series
from enficc.pipeline.stages import Computation, from_channels, with_evidence
from enficc.plant.schema import Plant

SITES = 150


def computed(plant: Plant, **series: pl.DataFrame) -> Computation:
    """Without the doubts and their prices, which play no part in the range."""
    data = {name: parquet_bytes(frame) for name, frame in series.items()}
    files = {name: InputFile.of(name, name, content) for name, content in data.items()}
    plant = with_series(plant, **{name: source_of([name]) for name in series})
    channels, _ = read_sources(plant, files, lambda file: data[file.name])
    done, evidence = from_channels(Job(plant, "xm", "creg-2023", [], files), channels)
    return replace(done, result=with_evidence(done.result, evidence))


def holds_the_truth(plant: Plant, seed: int) -> tuple[bool, float] | None:
    """And the range's width over the truth. None if the site fails a legal check."""
    disagreement = np.random.default_rng(seed).uniform(0.6, 1.3)
    both = (
        weather.trade_winds(seed, hours(), disagreement)
        if plant.wind
        else weather.sunshine(seed, hours(), plant.site, disagreement)
    )
    truth = computed(plant, declared=both.site).result.enficc_kwh_day
    site = both.site.filter(pl.col("time") >= datetime(2009, 12, 1))
    if plant.wind:
        site = pl.concat(
            site.with_columns(pl.col("time") + pl.duration(minutes=minutes)) for minutes in range(0, 60, 10)
        )
    done = computed(plant, site=site, secondary=both.secondary)
    if done.result.status != "ok":
        return None
    spread = assess_risk(done, trials=400, seed=seed).range
    return spread.p90_kwh_day <= truth <= spread.p10_kwh_day, (spread.p10_kwh_day - spread.p90_kwh_day) / truth


def main() -> bool:
    met = []
    for case in ("wind-small", "solar-fixed"):
        plant = reference_plant(case)
        outcomes = [
            outcome for seed in range(1000, 1000 + SITES) if (outcome := holds_the_truth(plant, seed)) is not None
        ]
        held, width = np.mean(outcomes, axis=0)
        figure = f"holds the true ENFICC in {held:.0%} of {len(outcomes)} sites; mean width {width:.1%}"
        met.append(report(f"range, {case}", figure, 0.7 <= held <= 0.9 and len(outcomes) >= 100))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())

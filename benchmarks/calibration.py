"""How often the P90 to P10 range holds the true ENFICC, on synthetic sites whose ten years are known."""

import sys
from dataclasses import replace
from datetime import datetime

import numpy as np
import polars as pl

from benchmarks.common import hours, reference_plant, report
from enficc.base.files import InputFile
from enficc.demo import weather
from enficc.lake.lake import parquet_bytes
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import Job, source_of, with_series
from enficc.pipeline.stages import Computation, from_channels, with_evidence
from enficc.plant.schema import Plant
from enficc.uncertainty.resampling import resampled_em_kwh_day
from enficc.uncertainty.risk import likely_range

# So many tell a share of 80 % to within 2 points, as one standard error.
SITES = 400


def computed(plant: Plant, **series: pl.DataFrame) -> Computation:
    """Without the doubts and their prices, which play no part in the range."""
    data = {name: parquet_bytes(frame) for name, frame in series.items()}
    files = {name: InputFile.of(name, name, content) for name, content in data.items()}
    plant = with_series(plant, **{name: source_of([name]) for name in series})
    channels, _ = read_sources(plant, files, lambda file: data[file.name])
    done, evidence = from_channels(Job(plant, "xm", "creg-2023", [], files), channels)
    return replace(done, result=with_evidence(done.result, evidence))


def every_ten_minutes(hourly: pl.DataFrame, seed: int) -> pl.DataFrame:
    """With gusts that keep each hour's mean: one value written six times is not taken for a measurement."""
    gusts = np.random.default_rng(seed).normal(0, 0.03, (6, hourly.height))
    return pl.concat(
        hourly.with_columns(pl.col("time") + pl.duration(minutes=10 * step), pl.col("wind_speed_m_s") * (1 + gust))
        for step, gust in enumerate(gusts - gusts.mean(axis=0))
    ).sort("time")


def against_the_truth(plant: Plant, seed: int) -> tuple[bool, bool, float] | None:
    """Whether the truth is under the range or over it, and the range's width. None if the site fails a legal check."""
    disagreement = np.random.default_rng(seed).uniform(0.6, 1.3)
    both = (
        weather.trade_winds(seed, hours(), disagreement)
        if plant.wind
        else weather.sunshine(seed, hours(), plant.site, disagreement)
    )
    site = both.site.filter(pl.col("time") >= datetime(2009, 12, 1))
    site = every_ten_minutes(site, seed) if plant.wind else site
    done = computed(plant, site=site, secondary=both.secondary)
    if done.result.status != "ok":
        return None
    truth = computed(plant, declared=both.site).result.enficc_kwh_day
    spread = likely_range(done, resampled_em_kwh_day(done, 2000, np.random.default_rng(seed)))
    return truth < spread.p90_kwh_day, truth > spread.p10_kwh_day, (spread.p10_kwh_day - spread.p90_kwh_day) / truth


def main(first_seed: int = 1000) -> bool:
    """The method was worked out on seeds under 1000."""
    met = []
    for case in ("solar-fixed", "wind-small"):
        plant, seeds = reference_plant(case), range(first_seed, first_seed + SITES)
        outcomes = [outcome for seed in seeds if (outcome := against_the_truth(plant, seed)) is not None]
        if not outcomes:
            met.append(report(f"range, {case}", "every site was rejected", False))
            continue
        under, over, width = np.mean(outcomes, axis=0)
        held = 1 - under - over
        figure = (
            f"holds the true ENFICC in {held:.1%} of {len(outcomes)} sites; it is under P90 in {under:.1%} "
            f"and over P10 in {over:.1%}; mean width {width:.1%}"
        )
        met.append(report(f"range, {case}", figure, 0.75 <= held <= 0.85 and len(outcomes) >= 0.9 * SITES))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))

"""The P90 to P10 range and the chance of a short month, against synthetic sites whose true weather is known.

The sites of a kind share one climate, so each one's future is the true years of all the others.
"""

import sys
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import polars as pl

from benchmarks.common import hours, reference_plant, report
from benchmarks.real_short_months import judge_chances
from enficc.base.channels import Floats
from enficc.base.files import InputFile
from enficc.demo import weather
from enficc.lake.lake import parquet_bytes
from enficc.pipeline.computation import Computation
from enficc.pipeline.read_sources import read_sources
from enficc.pipeline.request import Job, source_of, with_series
from enficc.pipeline.stages import UNSCREENED, from_channels
from enficc.plant.schema import Plant
from enficc.uncertainty.resampling import resampled_em_kwh_day
from enficc.uncertainty.risk import Range, likely_range, shortfall_of

# So many tell a share of 80 % to within 2 points, as one standard error.
SITES = 400
SITES_OF_A_RARER_KIND = 100
# Of the ENFICC. Sunshine varies less than wind from year to year.
OBLIGATIONS = {"wind": (0.8, 0.9, 1, 1.1, 1.25), "solar": (0.92, 0.96, 1, 1.02, 1.05)}


@dataclass(frozen=True)
class Kind:
    name: str
    case: str
    sites: int
    wind_factor: float = 1
    cen_factor: float = 1
    """A small connection holds the months near the plant's limit."""
    ihf: float | None = None

    def plant(self) -> Plant:
        plant = reference_plant(self.case)
        sizes = {key: getattr(plant, key) * self.cen_factor for key in ("cen_mw", "connection_limit_mw")}
        return plant.model_copy(update=sizes | {"ihf": plant.ihf if self.ihf is None else self.ihf})


KINDS = (
    Kind("solar", "solar-fixed", SITES),
    Kind("wind", "wind-small", SITES),
    Kind("light wind", "wind-small", SITES_OF_A_RARER_KIND, wind_factor=0.6),
    Kind("wind at its cap", "wind-small", SITES_OF_A_RARER_KIND, wind_factor=1.3, cen_factor=0.2, ihf=0.2),
)


@dataclass(frozen=True)
class Site:
    true_em_kwh_day: Floats
    true_enficc_kwh_day: float
    cap_binds: bool
    range: Range
    stated: dict[str, tuple[float, float]]
    """By what `risk` was asked: the obligation in kWh/day, and the chance that it gave."""


def computed(plant: Plant, **series: pl.DataFrame) -> Computation:
    """Without the doubts and their prices, which play no part in the range."""
    data = {name: parquet_bytes(frame) for name, frame in series.items()}
    files = {name: InputFile.of(name, name, content) for name, content in data.items()}
    plant = with_series(plant, **{name: source_of([name]) for name in series})
    job = Job(plant, "xm", "creg-2023", [], files)
    return from_channels(job, read_sources(plant, files, lambda file: data[file.name])[0], UNSCREENED)


def every_ten_minutes(hourly: pl.DataFrame, seed: int) -> pl.DataFrame:
    """With gusts that keep each hour's mean: one value written six times is not taken for a measurement."""
    gusts = np.random.default_rng(seed).normal(0, 0.03, (6, hourly.height))
    return pl.concat(
        hourly.with_columns(pl.col("time") + pl.duration(minutes=10 * step), pl.col("wind_speed_m_s") * (1 + gust))
        for step, gust in enumerate(gusts - gusts.mean(axis=0))
    ).sort("time")


def weather_of(kind: Kind, plant: Plant, seed: int) -> weather.SyntheticWeather:
    disagreement = np.random.default_rng(seed).uniform(0.6, 1.3)
    if plant.wind is None:
        return weather.sunshine(seed, hours(), plant.site, disagreement)
    both, speed = weather.trade_winds(seed, hours(), disagreement), pl.col("wind_speed_m_s") * kind.wind_factor
    return weather.SyntheticWeather(both.site.with_columns(speed), both.secondary.with_columns(speed))


def em_of(done: Computation) -> Floats:
    return np.array([month.em_kwh_day for month in done.result.monthly])


def site_of(kind: Kind, seed: int) -> Site | None:
    """`risk` is shown all ten years, one year with a secondary source, and that source alone. None if rejected."""
    plant = kind.plant()
    both = weather_of(kind, plant, seed)
    year = both.site.filter(pl.col("time") >= datetime(2009, 12, 1))
    year = every_ten_minutes(year, seed) if plant.wind else year
    extrapolated = computed(plant, site=year, secondary=both.secondary)
    if extrapolated.result.status != "ok":
        return None
    measured = computed(plant, declared=both.site)
    trials = resampled_em_kwh_day(extrapolated, 2000, np.random.default_rng(seed))
    spread = likely_range(extrapolated, trials)
    asked = {}
    for basis, done, em in (("measured", measured, em_of(measured)[None]), ("extrapolated", extrapolated, trials)):
        for share in OBLIGATIONS[plant.technology]:
            asked[f"{basis}, {share} × ENFICC"] = done, em, share * done.result.enficc_kwh_day
        asked[f"{basis}, no energy"] = done, em, 1
    for name, obligation in zip(("P90", "P50", "P10"), vars(spread).values(), strict=True):
        asked[f"extrapolated, {name}"] = extrapolated, trials, obligation
    alone = computed(plant, secondary=both.secondary)
    asked["article 13, ENFICC"] = alone, em_of(alone)[None], alone.result.enficc_kwh_day
    stated = {name: (question[2], shortfall_of(*question).chance_in_a_year) for name, question in asked.items()}
    return Site(em_of(measured), measured.result.enficc_kwh_day, measured.result.binding == "cap", spread, stated)


def judge_range(kind: Kind, sites: list[Site]) -> bool:
    truth = np.array([site.true_enficc_kwh_day for site in sites])
    low = np.array([site.range.p90_kwh_day for site in sites])
    high = np.array([site.range.p10_kwh_day for site in sites])
    under, over = np.mean(truth < low), np.mean(truth > high)
    held, capped = 1 - under - over, np.mean([site.cap_binds for site in sites])
    figure = (
        f"holds the true ENFICC in {held:.1%} of {len(sites)} sites; it is under P90 in {under:.1%} "
        f"and over P10 in {over:.1%}; mean width {np.mean((high - low) / truth):.1%}; the cap binds in {capped:.0%}"
    )
    # Two and a half standard errors. A range that is the cap at both ends holds the truth more often, and rightly.
    slack = 0.05 * np.sqrt(SITES / kind.sites)
    right = held >= 0.8 - slack and (held <= 0.8 + slack or capped > 0.5)
    return report(f"range, {kind.name}", figure, bool(right) and len(sites) >= 0.9 * kind.sites)


def judge_short_months(kind: Kind, sites: list[Site]) -> bool:
    lowest = np.array([site.true_em_kwh_day.reshape(-1, 12).min(axis=1) for site in sites])
    met = []
    for question in sites[0].stated:
        obligations, stated = np.array([site.stated[question] for site in sites]).T
        came = [np.mean(np.delete(lowest, place, axis=0) < level) for place, level in enumerate(obligations)]
        met.append(judge_chances(f"short month, {kind.name}, {question}", stated, float(np.mean(came))))
    return all(met)


def main(first_seed: int = 1000, most_sites: int = SITES) -> bool:
    """The methods were worked out on seeds under 1000."""
    met = []
    for kind in (replace(one, sites=min(one.sites, most_sites)) for one in KINDS):
        sites = [site for seed in range(first_seed, first_seed + kind.sites) if (site := site_of(kind, seed))]
        if len(sites) < 2:
            met.append(report(f"range, {kind.name}", "the sites were rejected", False))
            continue
        met += [judge_range(kind, sites), judge_short_months(kind, sites)]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))

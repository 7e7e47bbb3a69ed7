"""The chance of a short month against decades of reanalysis wind and satellite sunshine. Needs ../shared/data.

`risk` is shown ten years of a series, and what it states is set against the series' other years. Ten drawn at random
try the method on its own premise, that years are alike, and are judged. Ten in a row add the series' drifts and steps,
which `risk` says that it leaves out, and show what that costs.
The plants are made up, as are the wind's direction, temperature and pressure.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from benchmarks.common import ROOT, reference_plant, report
from enficc.base.channels import Floats, Ints
from enficc.pipeline.energy_model import produce
from enficc.plant.masts import targets_of
from enficc.plant.schema import Plant
from enficc.rules.firm_energy import LEGAL_SECONDARY_FACTOR, Calendar
from enficc.uncertainty.short_month import chances_of_a_short_month

DATA = ROOT.parent / "shared" / "data"
# Of the lowest month of the ten years. Sunshine varies less than wind from year to year.
OBLIGATIONS = {
    "wind": (LEGAL_SECONDARY_FACTOR, 0.8, 0.9, 1, 1.1, 1.25),
    "solar": (LEGAL_SECONDARY_FACTOR, 0.92, 0.96, 1, 1.02, 1.05),
}
MEAN_SPEED_M_S = 8
# Folder, lines before the header, latitude, and the longitude at which the sun keeps that place's time at UTC−5.
SUNSHINE = (
    ("el-paso/nsrdb", 2, 9.81, -73.74),
    ("bogota/nsrdb", 2, 4.61, -74.06),
    ("long/richland", 0, 46.34, -74.28),
    ("long/rajasthan", 2, 26.65, -85.85),
)
MOST_CHANCE_OF_NO_ENERGY = 0.001
DRAWS_OF_A_SERIES = 200


@dataclass(frozen=True)
class Years:
    """From December to November."""

    em_kwh_day: Floats
    """[year, month]."""
    highest_hour_kwh: Floats


@dataclass(frozen=True)
class Decade:
    em_kwh_day: Floats
    """The months that `risk` is shown, as one trial."""
    limit_kwh_day: float
    others_kwh_day: Floats
    """E_m of the other years, as [year, month]."""


def judge_chances(what: str, stated: Floats, came: float) -> bool:
    """The mean of the stated chances may miss by 3 points, or by a third of what came if that is more."""
    if what.endswith("no energy"):
        return report(what, f"stated up to {stated.max():.2%}", stated.max() < MOST_CHANCE_OF_NO_ENERGY)
    low, high = np.percentile(stated, [5, 95])
    figure = f"stated {stated.mean():.1%} ({low:.1%} to {high:.1%} in nine of ten), came {came:.1%}"
    apart = abs(stated.mean() - came)
    return report(what, figure, apart <= max(0.04, came / 3), goal=apart <= max(0.03, came / 3))


def years_of(plant: Plant, hourly: pl.DataFrame) -> Years:
    targets, _ = targets_of(plant)
    energy_kwh = produce(plant, targets, {target.name: hourly for target in targets}, 0, []).energy_kwh
    calendar = Calendar(hourly["time"].dt.epoch("s").to_numpy())
    days = calendar.totals(np.ones(len(energy_kwh))) / 24
    highest_kwh = np.zeros(len(days))
    np.maximum.at(highest_kwh, calendar.index, energy_kwh)
    decembers = [place for place, name in enumerate(calendar.names[:-11]) if name.endswith("-12")]
    # The NSRDB has no 29 February.
    whole = days >= calendar.days - 1
    months = np.array([range(first, first + 12) for first in decembers if whole[first : first + 12].all()])
    return Years(calendar.totals(energy_kwh)[months] / days[months], highest_kwh[months].max(axis=1))


def wind_series() -> Iterator[Years]:
    speeds = []
    for name in pl.read_csv(DATA / "long/andes/places.csv")["name"]:
        table = pl.read_csv(DATA / f"long/andes/{name}.csv.gz")
        speeds.append(table.select(time=pl.datetime("YEAR", "MO", "DY", "HR"), speed="WS10M"))
    node = pl.read_csv(DATA / "mast/merra2-ne.csv.gz", try_parse_dates=True)
    speeds.append(node.select(time=pl.nth(0), speed="WS50m_m/s"))
    for table in speeds:
        hourly = table.select(
            "time",
            wind_speed_m_s=pl.col("speed") * MEAN_SPEED_M_S / pl.col("speed").mean(),
            wind_direction_deg=90.0,
            temp_air_c=26.0,
            pressure_hpa=1000.0,
        )
        yield years_of(reference_plant("wind-small"), hourly)


def solar_series() -> Iterator[Years]:
    plant = reference_plant("solar-fixed")
    for folder, preamble, latitude_deg, longitude_deg in SUNSHINE:
        hourly = pl.concat(
            pl.read_csv(path, skip_lines=preamble, infer_schema_length=None).select(
                time=pl.datetime("Year", "Month", "Day", "Hour"),
                ghi_w_m2=pl.col("GHI").cast(pl.Float64),
                temp_air_c=pl.col("Temperature").cast(pl.Float64),
            )
            for path in sorted((DATA / folder).iterdir())
        )
        location = plant.location.model_copy(update={"latitude_deg": latitude_deg, "longitude_deg": longitude_deg})
        yield years_of(plant.model_copy(update={"location": location}), hourly)


def decade_of(years: Years, shown: Ints) -> Decade:
    limit_kwh_day = 24 * float(years.highest_hour_kwh[shown].max())
    return Decade(years.em_kwh_day[shown].reshape(1, -1), limit_kwh_day, np.delete(years.em_kwh_day, shown, axis=0))


def tried(decades: list[Decade], share: float) -> tuple[Floats, float, str]:
    """The chance stated for each year that was tried, the share of them that fell short, and the same of months."""
    chances, short = [], []
    for decade in decades:
        obligation_kwh_day = share * decade.em_kwh_day.min()
        found = chances_of_a_short_month(decade.em_kwh_day, decade.limit_kwh_day, obligation_kwh_day)
        chances += [found] * len(decade.others_kwh_day)
        short.extend(decade.others_kwh_day < obligation_kwh_day)
    stated_months, months = np.mean([one.by_month.sum() for one in chances]), np.sum(short, axis=1)
    said = f"short months in a year: stated {stated_months:.2f}, came {months.mean():.2f}"
    return np.array([one.in_a_year for one in chances]), float(np.mean(months > 0)), said


def judge(technology: str, series: list[Years]) -> bool:
    generator, at_random, in_a_row = np.random.default_rng(0), [], []
    lengths = [len(years.em_kwh_day) for years in series if len(years.em_kwh_day) > 10]
    for years in series:
        count = len(years.em_kwh_day)
        if count > 10:
            at_random += [decade_of(years, generator.permutation(count)[:10]) for _ in range(DRAWS_OF_A_SERIES)]
            in_a_row += [decade_of(years, np.arange(first, first + 10)) for first in range(count - 9)]
    print(f"        real {technology}: {len(lengths)} series, {sum(lengths)} years, {len(in_a_row)} runs of ten")
    met = []
    for share in OBLIGATIONS[technology]:
        stated, came, months = tried(at_random, share)
        met.append(judge_chances(f"short month, real {technology}, {share} × lowest month", stated, came))
        stated, came, _ = tried(in_a_row, share)
        print(f"        {months}; from ten years in a row: stated {stated.mean():.1%}, came {came:.1%}")
    none = [chances_of_a_short_month(one.em_kwh_day, one.limit_kwh_day, 1).in_a_year for one in at_random + in_a_row]
    met.append(judge_chances(f"short month, real {technology}, no energy", np.array(none), 0))
    return all(met)


def main() -> bool:
    if not DATA.is_dir():
        print("skipped short months on real weather: they need ../shared/data")
        return True
    met = [judge("wind", list(wind_series())), judge("solar", list(solar_series()))]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())

"""Which units are tested in a quarter, and when: CREG 057 of 2007 (a draft), article 3."""

import hashlib
import re
from datetime import date, datetime, timedelta
from itertools import cycle

import polars as pl

from enficc.base.collector import Collector
from enficc.base.errors import InputError, RowError

TEST_HOURS = 6
FEWEST_DRAWN = 5


def whole_mwh(column: str) -> pl.Expr:
    """Article 4 compares MWh with no decimals, and counts a missing reading as 0."""
    return (pl.col(column).fill_null(0) + 0.5).floor()


def months_after(day: date, months: int) -> date:
    """The same day of the month, or the last one where the month is shorter."""
    return pl.select(pl.lit(day).dt.offset_by(f"{months}mo")).item()


def draw(
    units: pl.DataFrame, generation: pl.DataFrame, quarter: str, seed: int, count: int, evidence: Collector
) -> pl.DataFrame:
    """Units and days are ranked by SHA-256 of "seed/quarter/name", so that anyone can repeat the draw."""
    if not re.fullmatch(r"(19|20)\d\d-(12|03|06|09)", quarter):
        raise InputError(
            f"the quarter is {quarter!r}. Give its first month as YYYY-MM: December, March, June or September."
        )
    if count < FEWEST_DRAWN:
        raise InputError(f"article 3.2 draws at least {FEWEST_DRAWN} units, not {count}. Raise the count.")
    start = date.fromisoformat(f"{quarter}-01")
    before = months_after(start, -3)
    recent = generation.filter(
        pl.col("time").is_between(datetime.combine(before, datetime.min.time()), start, closed="left")
    )
    if not recent.height:
        raise RowError("generation", None, f"it has no hour of the quarter before, from {before}. Check the quarter.")
    if strangers := sorted(set(recent["plant_id"]) - set(units["plant_id"])):
        evidence.warn(
            "unit_unknown", f"Generation of {', '.join(strangers[:5])} is ignored: the units table lacks them."
        )
    full = (
        recent.join(units, on="plant_id")
        .filter(whole_mwh("generation_mwh") >= whole_mwh("cen_mw").clip(1))
        .sort("plant_id", "time")
    )
    stretch = (pl.col("time").diff().over("plant_id") != timedelta(hours=1)).fill_null(True).cum_sum().alias("stretch")
    longest = full.group_by("plant_id", stretch).len().group_by("plant_id").agg(longest_full_run_h=pl.col("len").max())
    table = units.join(longest, on="plant_id", how="left").with_columns(pl.col("longest_full_run_h").fill_null(0))
    table = table.with_columns(
        eligible=(pl.col("obligation_kwh_day") > 0) & (pl.col("longest_full_run_h") < TEST_HOURS)
    )

    def lot(name: object) -> str:
        return hashlib.sha256(f"{seed}/{quarter}/{name}".encode()).hexdigest()

    drawn = sorted(table.filter("eligible")["plant_id"], key=lot)[:count]
    if len(drawn) < FEWEST_DRAWN:
        evidence.note("all_are_tested", f"Only {len(drawn)} units are eligible, so all of them are tested (art. 3.2).")
    days = pl.date_range(start, months_after(start, 3), closed="left", eager=True)
    test_date = dict(zip(drawn, cycle(sorted((day for day in days if day.weekday() < 5), key=lot)), strict=False))
    return table.with_columns(
        test_date=pl.Series([test_date.get(unit) for unit in table["plant_id"]], dtype=pl.Date)
    ).sort("plant_id")

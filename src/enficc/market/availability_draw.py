"""Which units are tested in a quarter, and when: CREG 057 of 2007 (a draft), article 3."""

import hashlib
import re
from datetime import date, datetime, timedelta
from itertools import cycle

import polars as pl

from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, note, warning
from enficc.market.months import months_after
from enficc.market.rows import RowError

TEST_HOURS = 6
FEWEST_DRAWN = 5


def whole_mwh(column: str) -> pl.Expr:
    """Article 4 compares MWh with no decimals, and counts a missing reading as 0."""
    return (pl.col(column).fill_null(0) + 0.5).floor()


def draw(
    units: pl.DataFrame, generation: pl.DataFrame, quarter: str, seed: int, count: int
) -> tuple[pl.DataFrame, Evidence]:
    """Units and days are ranked by SHA-256 of "seed/quarter/name", so that anyone can repeat the draw."""
    if not re.fullmatch(r"(19|20)\d\d-(12|03|06|09)", quarter):
        raise InputError("quarter_invalid", value=quarter)
    if count < FEWEST_DRAWN:
        raise InputError("draw_too_small", threshold=FEWEST_DRAWN, value=count)
    start = date.fromisoformat(f"{quarter}-01")
    before = months_after(start, -3)
    recent = generation.filter(
        pl.col("time").is_between(datetime.combine(before, datetime.min.time()), start, closed="left")
    )
    if not recent.height:
        raise RowError("generation", None, "quarter_before_missing", start=before)
    found: Evidence = []
    if strangers := sorted(set(recent["plant_id"]) - set(units["plant_id"])):
        found.append(warning("unit_unknown.generation", plants=strangers[:5]))
    table = _with_longest_run(units, recent).with_columns(
        eligible=(pl.col("obligation_kwh_day") > 0) & (pl.col("longest_full_run_h") < TEST_HOURS)
    )

    def lot(name: object) -> str:
        return hashlib.sha256(f"{seed}/{quarter}/{name}".encode()).hexdigest()

    drawn = sorted(table.filter("eligible")["plant_id"], key=lot)[:count]
    if len(drawn) < FEWEST_DRAWN:
        found.append(note("all_are_tested", count=len(drawn)))
    days = pl.date_range(start, months_after(start, 3), closed="left", eager=True)
    test_date = dict(zip(drawn, cycle(sorted((day for day in days if day.weekday() < 5), key=lot)), strict=False))
    test_dates = pl.Series([test_date.get(unit) for unit in table["plant_id"]], dtype=pl.Date)
    return table.with_columns(test_date=test_dates).sort("plant_id"), found


def _with_longest_run(units: pl.DataFrame, generation: pl.DataFrame) -> pl.DataFrame:
    """Article 3.1: the most consecutive hours that each unit held its CEN."""
    full = (
        generation.join(units, on="plant_id")
        .filter(whole_mwh("generation_mwh") >= whole_mwh("cen_mw").clip(1))
        .sort("plant_id", "time")
    )
    stretch = (pl.col("time").diff().over("plant_id") != timedelta(hours=1)).fill_null(True).cum_sum().alias("stretch")
    longest = full.group_by("plant_id", stretch).len().group_by("plant_id").agg(longest_full_run_h=pl.col("len").max())
    return units.join(longest, on="plant_id", how="left").with_columns(pl.col("longest_full_run_h").fill_null(0))

"""Payments cease after a failed availability test: CREG 057 of 2007 (a draft), article 4."""

import polars as pl

from enficc.base.evidence import Evidence, warning
from enficc.market.money import MONEY
from enficc.market.rows import RowError


def withhold(days: pl.DataFrame, failed_tests: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame, Evidence]:
    """The settled days with nothing paid from the test's day on, and what each plant lost in each month.

    RRID is daily, so the test's day is withheld whole. The text gives no end, so that is the user's to give.
    """
    failed_on, resumed = pl.col("failed_from").dt.date(), pl.col("resumed_date")
    if (bad := failed_tests.filter(resumed.is_not_null() & (resumed <= failed_on).fill_null(True))).height:
        raise RowError("failed_tests", bad["line"][0], "dates_swapped.resumed")
    failures = failed_tests.drop_nulls("failed_from")
    is_stopped = (pl.col("date") >= failed_on) & (pl.col("date") < resumed).fill_null(True)
    stopped = days.join(failures, on="plant_id").filter(is_stopped).unique(["plant_id", "date"])
    withheld = (
        stopped.group_by("plant_id", "month")
        .agg(withheld_days=pl.len(), withheld_cop=pl.col("rrid_cop").sum())
        .sort("plant_id", "month")
    )
    unpaid = stopped.select("plant_id", "date", unpaid_cop=pl.lit(0).cast(MONEY))
    paid = days.join(unpaid, on=["plant_id", "date"], how="left", maintain_order="left")
    strangers = sorted(set(failures["plant_id"]) - set(days["plant_id"].unique()))
    found: Evidence = [warning("failed_unit_unknown", plants=strangers[:5])] if strangers else []
    return paid.with_columns(rrid_cop=pl.coalesce("unpaid_cop", "rrid_cop")), withheld, found

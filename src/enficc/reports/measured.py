"""How much of a run's window was measured on site."""

from dataclasses import dataclass

import polars as pl

from enficc.base.channels import HOUR_S, to_datetime
from enficc.lake.lake import StoredRun
from enficc.pipeline.result import Result
from enficc.reports.charts.plot import month_span_s

_HOURS_IN_A_MONTH = 730.5


@dataclass(frozen=True)
class Measured:
    """Of wind speed or GHI; with several masts, the one with least."""

    share: float
    months: float
    months_on_record: float
    """Within the window or beyond it."""


def measured_in(run: StoredRun, result: Result) -> Measured | None:
    """None for a declared series, which does not say. It reads the site's hours, a tenth the size of the series."""
    if result.first_month is None or result.last_month is None or result.data_basis == "declared":
        return None
    if result.data_basis == "secondary":
        return Measured(0, 0, 0)
    start_s, end_s = month_span_s(result.first_month)[0], month_span_s(result.last_month)[1]
    inside = pl.col("time").is_between(to_datetime(start_s), to_datetime(end_s), closed="left")
    site_hours = pl.read_parquet(run.read("site_hours.parquet"), columns=["series", "time"])
    counts = site_hours.group_by("series").agg(within=inside.sum(), in_all=pl.len())
    within, in_all = (min(counts[column], default=0) for column in ("within", "in_all"))
    return Measured(within * HOUR_S / (end_s - start_s), within / _HOURS_IN_A_MONTH, in_all / _HOURS_IN_A_MONTH)

"""A computation as the tables that the lake keeps."""

import numpy as np
import polars as pl

from enficc.base import tables
from enficc.base.channels import COLUMN
from enficc.base.validation import validate
from enficc.pipeline.result import Result
from enficc.pipeline.stages import Computation
from enficc.series.hourly import frame_of, hours_of, values_on
from enficc.series.merge import MODEL_VARIABLES


def tables_of_result(result: Result) -> dict[str, pl.DataFrame]:
    """Every table of a run; the hourly ones are empty."""
    ids = {"plant_id": result.plant_id, "run_id": result.run_id}
    return {
        name: tables.from_rows(
            name, [vars(result)] if name == "enficc" else [ids | vars(row) for row in getattr(result, name, [])]
        )
        for name in tables.RUN_TABLES
    }


def tables_of(done: Computation) -> dict[str, pl.DataFrame]:
    frames = tables_of_result(done.result)

    def stacked(table: str, parts: dict[str, pl.DataFrame]) -> pl.DataFrame:
        ids = {"plant_id": pl.lit(done.result.plant_id), "run_id": pl.lit(done.result.run_id)}
        return tables.conform(
            table, pl.concat(part.with_columns(series=pl.lit(name), **ids) for name, part in parts.items())
        )

    if done.production is not None:
        for name in ("monthly", "eda"):
            validate(tables.schema(name), frames[name])
        shares = zip(done.series.targets, done.production.shares_kwh, strict=True)
        hourly = {target.name: done.series.frames[target.name].with_columns(energy_kwh=kwh) for target, kwh in shares}
        frames["hourly"] = stacked("hourly", hourly)
    if done.job.plant.series.basis == "site":
        frames["site_hours"] = stacked("site_hours", _site_hours(done))
    return frames


def _site_hours(done: Computation) -> dict[str, pl.DataFrame]:
    """The main variable on site, beside the secondary source that was used or came closest."""
    variable = MODEL_VARIABLES[done.job.plant.technology][0]
    parts = {}
    for item in done.prepared:
        assert item.own is not None
        hours, column = hours_of(item.own), COLUMN[variable]
        rivals = [
            found
            for found in done.series.correlations
            if (found.series, found.variable) == (item.target.name, variable)
        ]
        best = max(rivals, key=lambda found: (found.used, found.r or 0), default=None)
        secondary = (
            np.full(len(hours), np.nan) if best is None else values_on(item.secondaries[best.secondary], column, hours)
        )
        pair = frame_of(hours, {"site_value": values_on(item.own, column, hours), "secondary_value": secondary})
        parts[item.target.name] = pair.drop_nulls("site_value")
    return parts

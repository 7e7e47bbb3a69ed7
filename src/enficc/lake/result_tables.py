"""A computation as the tables that the lake keeps."""

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN
from enficc.pipeline.computation import Computation
from enficc.pipeline.result import HOURLY_TABLES, Result
from enficc.schemas.lake_tables import RUN_TABLES
from enficc.schemas.model import validated
from enficc.series.hourly import frame_of, hours_of, values_on
from enficc.series.merge import MODEL_VARIABLES


def tables_of_result(result: Result) -> dict[str, pl.DataFrame]:
    """Every table of a run; the hourly ones are empty."""
    return {
        name: model.from_rows([]) if name in HOURLY_TABLES else result.table(name) for name, model in RUN_TABLES.items()
    }


def tables_of(done: Computation) -> dict[str, pl.DataFrame]:
    frames = tables_of_result(done.result)

    def stacked(table: str, parts: dict[str, pl.DataFrame]) -> pl.DataFrame:
        ids = {"plant_id": pl.lit(done.result.plant_id), "run_id": pl.lit(done.result.run_id)}
        named = [part.with_columns(series=pl.lit(name), **ids) for name, part in parts.items()]
        return RUN_TABLES[table].from_columns(pl.concat(named))

    if done.production is not None:
        shares = zip(done.series.targets, done.production.shares_kwh, strict=True)
        hourly = {target.name: done.series.frames[target.name].with_columns(energy_kwh=kwh) for target, kwh in shares}
        frames["hourly"] = stacked("hourly", hourly)
    if done.kept is not None:
        frames["site_hours"] = done.kept.site_hours.with_columns(run_id=pl.lit(done.result.run_id, pl.String))
    elif done.job.plant.series.basis == "site":
        frames["site_hours"] = stacked("site_hours", _site_hours(done))
    return frames


def fit_for_the_lake(frames: dict[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """The same tables, validated. One with no rows was made from its model's types, and has nothing to fail."""
    return {name: validated(RUN_TABLES[name], frame) if frame.height else frame for name, frame in frames.items()}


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

"""What must hold between the stages. A breach is a bug of ours, never the user's input."""

from datetime import timedelta
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S
from enficc.physics import sun
from enficc.plant.series_settings import SeriesSettings
from enficc.series.gaps import ORIGIN_COLUMN
from enficc.series.merge import ORIGINS
from enficc.series.value_checks import fixed_range

if TYPE_CHECKING:
    import pandera.polars as pa


def _time_column() -> "pa.Column":
    import pandera.polars as pa

    def hour_after_hour(data: Any) -> pl.LazyFrame:
        return data.lazyframe.select((pl.col(data.key).diff() == timedelta(hours=1)).all())

    return pa.Column(pl.Datetime("us"), pa.Check(hour_after_hour, name="hour_after_hour"))


def _range_checks(low: float, high: float) -> "list[pa.Check]":
    import pandera.polars as pa

    return [pa.Check.in_range(low - 1e-6, high + 1e-6)]


@lru_cache(maxsize=8)
def hourly_schema(settings: SeriesSettings) -> "pa.DataFrameSchema":
    """A source after its value checks and resampling: gaps are nulls."""
    import pandera.polars as pa

    columns = {
        column: pa.Column(pl.Float64, _range_checks(*fixed_range(variable, settings)), nullable=True, required=False)
        for variable, column in COLUMN.items()
    }
    columns["ten_minute"] = pa.Column(pl.Boolean, required=False)
    return pa.DataFrameSchema({"time": _time_column(), **columns}, strict=True, name="source_hourly")


def window_schema(settings: SeriesSettings, site: sun.Site, *, declared: bool) -> "pa.DataFrameSchema":
    """What the model is given. A declared series need only be complete, since odd values are kept."""
    import pandera.polars as pa

    columns = {"time": _time_column()}
    for variable, column in COLUMN.items():
        ranges = [] if declared else _range_checks(*fixed_range(variable, settings))
        columns[column] = pa.Column(pl.Float64, ranges, required=False)
        columns[ORIGIN_COLUMN[variable]] = pa.Column(pl.String, pa.Check.isin(ORIGINS), required=False)

    def few_filled(data: Any) -> bool:
        origins = data.lazyframe.select(pl.selectors.ends_with("origin").exclude("pressure_origin"))
        share = origins.select(pl.any_horizontal(pl.all() == "filled").mean()).collect().item()
        return bool(share <= settings.fill_max_fraction + 1e-12)

    def light_only_by_day(data: Any) -> bool:
        frame = data.lazyframe.collect()
        if COLUMN["ghi"] not in frame.columns:
            return True
        lit_s = frame.filter(pl.col(COLUMN["ghi"]) > 0)["time"].dt.epoch("s").to_numpy()
        # An hour's margin, for samples that straddle the clock's hours.
        return bool(len(lit_s)) and bool(
            np.all(sun.highest_cos_zenith(lit_s - HOUR_S, np.array([3 * HOUR_S]), site) > 0)
        )

    checks = [pa.Check(few_filled, name="few_filled"), pa.Check(light_only_by_day, name="light_only_by_day")]
    return pa.DataFrameSchema(columns, checks=[] if declared else checks, strict=True, name="window")

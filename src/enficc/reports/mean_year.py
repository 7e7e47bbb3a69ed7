"""The window's mean year, month by month, as an energy assessment gives it."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, Mask
from enficc.physics.energy_chain import Production


@dataclass(frozen=True)
class MeanPeriod:
    month: int | None
    """None for the whole year."""
    resource: float
    """Mean wind speed in m/s, over all the series; or GHI in kWh/m²."""
    temp_c: float
    energy_mwh: float
    capacity_factor: float
    performance_ratio: float | None
    """As ``resource.Yield`` has it."""


def mean_year(hourly: pl.DataFrame, is_wind: bool, cen_mw: float, production: Production | None) -> list[MeanPeriod]:
    """Twelve months and their year, from the lake's ``hourly``. PR needs the model's steps, so ``production``."""
    hours = (
        hourly.group_by("time")
        .agg(
            resource=pl.col(COLUMN["wind_speed" if is_wind else "ghi"]).mean(),
            temp_c=pl.col(COLUMN["temp_air"]).mean(),
            energy_kwh=pl.col("energy_kwh").sum(),
        )
        .sort("time")
    )
    month_of_hour, year_of_hour = hours["time"].dt.month().to_numpy(), hours["time"].dt.year().to_numpy()
    resource, temp_c, energy_kwh = hours.select("resource", "temp_c", "energy_kwh").to_numpy().T
    # So that sums are those of one year, even where the window has more Januaries than Junes.
    weight = np.zeros(hours.height)
    for month in range(1, 13):
        within = month_of_hour == month
        weight[within] = 1 / max(len(np.unique(year_of_hour[within])), 1)

    def period(month: int | None, within: Mask) -> MeanPeriod:
        return MeanPeriod(
            month,
            float(resource[within].mean() if is_wind else (resource * weight)[within].sum() / 1000),
            float(temp_c[within].mean()),
            float((energy_kwh * weight)[within].sum() / 1000),
            float(energy_kwh[within].mean() / 1000 / cen_mw),
            _performance_ratio(production, within),
        )

    months = [period(month, month_of_hour == month) for month in np.unique(month_of_hour).tolist()]
    return [*months, period(None, np.full(hours.height, True))]


def _performance_ratio(production: Production | None, within: Mask) -> float | None:
    if production is None or "orientation" not in production.chain:
        return None
    at_rating_kwh = production.chain["orientation"].total_kwh(within)
    return production.chain["grid_losses"].total_kwh(within) / at_rating_kwh if at_rating_kwh else None

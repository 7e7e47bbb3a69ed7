"""Diesel's cost components: CREG 091 of 2007, articles 22 and 24.1, as amended by CREG 057 of 2009.

The figures are from one consolidated copy and have not been cross-checked.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.market.rows import Row, RowError

# kW; investment for 24, 12 and 6 hours of service; maintenance. Pesos of December 2006 per kWh.
_COSTS = np.array(
    [
        (11, 432.07, 479.30, 592.58, 150.02),
        (15, 341.79, 379.37, 469.42, 119.58),
        (20, 309.34, 343.79, 426.13, 110.02),
        (25, 272.97, 301.87, 371.59, 90.88),
        (30, 237.87, 263.18, 324.18, 79.72),
        (35, 207.45, 229.56, 282.85, 69.70),
        (40, 183.08, 202.61, 249.67, 61.58),
        (50, 161.43, 178.82, 220.65, 55.01),
        (55, 152.42, 168.90, 208.51, 52.18),
        (75, 124.25, 137.81, 170.34, 43.05),
        (115, 132.42, 153.93, 202.38, 41.59),
        (150, 122.30, 141.25, 184.20, 39.86),
        (200, 108.00, 130.23, 178.89, 33.48),
        (250, 91.57, 110.13, 150.82, 28.70),
        (300, 86.98, 103.96, 141.34, 27.90),
        (350, 85.66, 101.88, 137.73, 28.02),
        (400, 101.28, 118.17, 156.07, 32.88),
        (500, 109.95, 127.10, 165.94, 37.31),
        (600, 101.21, 116.83, 152.27, 34.68),
        (700, 98.39, 113.21, 146.94, 34.17),
        (800, 101.89, 116.90, 151.18, 35.87),
        (900, 111.67, 129.02, 168.32, 39.33),
        (1000, 119.63, 136.99, 176.73, 40.66),
        (1200, 114.51, 131.88, 171.39, 39.06),
        (1500, 131.33, 150.51, 194.33, 46.24),
        (2000, 118.02, 135.43, 175.16, 41.85),
    ]
)
_INVESTMENT_COLUMN = {24: 1, 12: 2, 6: 3}
_FUEL_GAL_KWH_UP_TO_KW = {100: 0.0974, 200: 0.0880, 1000: 0.0825, 2000: 0.0801, np.inf: 0.0722}
_LUBRICANT_GAL_KWH_UP_TO_KW = {2000: 0.00050, np.inf: 0.00025}
_TRANSFORMER_KVA = (150, 225, 300, 400, 500, 630, 750, 800, 1000, 1250, 1600, 2000, 2500, 3000)
_TRANSFORMER_LOSS_PCT = (1.79, 1.73, 1.64, 1.57, 1.53, 1.49, 1.46, 1.45, 1.43, 1.39, 1.33, 1.30, 1.27, 1.26)


@dataclass(frozen=True)
class Fleet:
    """The units' figures, weighted by their energy."""

    investment_cop_kwh: float
    maintenance_cop_kwh: float
    fuel_gal_kwh: float
    lubricant_gal_kwh: float
    transformer_loss_pct: float


def fleet_of(units: pl.DataFrame, transformer_loss_pct: float | None) -> Fleet:
    if not units["diesel_kwh"].sum():
        raise RowError("diesel_units", None, "diesel_unit_unusable.no_energy")
    figures = [_figures(unit, transformer_loss_pct) for unit in units.to_dicts()]
    return Fleet(*np.average(figures, axis=0, weights=units["diesel_kwh"].to_numpy()).tolist())


def _figures(unit: Row, given_loss_pct: float | None) -> list[float]:
    size_kw, kva = unit["capacity_kw"], unit["transformer_kva"]
    if unit["service_hours"] not in _INVESTMENT_COLUMN:
        raise RowError("diesel_units", unit["line"], "diesel_unit_unusable.service_hours")
    if size_kw < _COSTS[0, 0]:
        raise RowError("diesel_units", unit["line"], "diesel_unit_unusable.too_small", threshold=_COSTS[0, 0])
    loss_pct = unit["transformer_loss_pct"] if given_loss_pct is None else given_loss_pct
    if loss_pct is None:
        if kva is None or not _TRANSFORMER_KVA[0] <= kva <= _TRANSFORMER_KVA[-1]:
            raise RowError(
                "diesel_units",
                unit["line"],
                "diesel_unit_unusable.transformer",
                least=_TRANSFORMER_KVA[0],
                most=_TRANSFORMER_KVA[-1],
            )
        loss_pct = np.interp(kva, _TRANSFORMER_KVA, _TRANSFORMER_LOSS_PCT)
    costs = [
        float(np.interp(size_kw, _COSTS[:, 0], _COSTS[:, column]))
        for column in (_INVESTMENT_COLUMN[unit["service_hours"]], 4)
    ]
    rates = [
        next(rate for most_kw, rate in table.items() if size_kw <= most_kw)
        for table in (_FUEL_GAL_KWH_UP_TO_KW, _LUBRICANT_GAL_KWH_UP_TO_KW)
    ]
    return [*costs, *rates, float(loss_pct)]

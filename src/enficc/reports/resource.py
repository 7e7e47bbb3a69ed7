"""The figures that an energy assessment leads with."""

import calendar
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.optimize import brentq

from enficc.base.channels import COLUMN, Floats
from enficc.pipeline.result import Result
from enficc.plant.schema import Plant
from enficc.plant.solar import InverterGroup, SolarFarm
from enficc.rules.firm_energy import annual_energy_mwh
from enficc.series.mast import DEFAULT_SHEAR_EXPONENT, Mast
from enficc.wind.curves import air_density_kg_m3

_WEIBULL_SHAPES = (0.2, 50)


def modules_in(group: InverterGroup) -> int:
    return group.count * sum(subarray.modules_per_string * subarray.strings for subarray in group.subarrays)


@dataclass(frozen=True)
class SolarSize:
    modules: int
    dc_mwp: float
    """At each module's maximum power point, as the model takes it."""
    ac_mw: float

    @classmethod
    def of(cls, farm: SolarFarm) -> "SolarSize":
        return cls(
            sum(map(modules_in, farm.groups)),
            sum(modules_in(group) * group.module.v_mp_v * group.module.i_mp_a for group in farm.groups) / 1e6,
            sum(group.count * group.inverter.ac_power_w for group in farm.groups) / 1e6,
        )


@dataclass(frozen=True)
class Yield:
    annual_mwh: float
    capacity_factor: float
    kwh_per_kwp: float | None
    performance_ratio: float | None
    """Energy after the grid's losses and before IHF, over what the front's irradiation gives at rated efficiency."""


def days_of(month: str) -> int:
    return calendar.monthrange(int(month[:4]), int(month[5:]))[1]


def yield_of(result: Result, plant: Plant) -> Yield:
    kwh_day = sum(month.energy_kwh for month in result.monthly) / sum(days_of(month.month) for month in result.monthly)
    annual_mwh, steps = annual_energy_mwh(result.monthly), {loss.step: loss.mean_kwh_day for loss in result.losses}
    # The 2017 method starts from CEN, and knows nothing of the modules.
    farm = plant.solar if result.method != "creg-201" else None
    return Yield(
        annual_mwh,
        kwh_day / (24_000 * plant.cen_mw),
        None if farm is None else annual_mwh / SolarSize.of(farm).dc_mwp,
        steps["grid_losses"] / steps["orientation"] if steps.get("orientation") else None,
    )


def em_by_year(result: Result) -> dict[str, list[float | None]]:
    """Calendar years, each with its twelve months."""
    em = {month.month: month.em_kwh_day for month in result.monthly}
    return {
        year: [em.get(f"{year}-{month:02}") for month in range(1, 13)] for year in sorted({name[:4] for name in em})
    }


@dataclass(frozen=True)
class WindClimate:
    mean_speed_m_s: float
    weibull_k: float | None
    weibull_a_m_s: float | None
    mean_density_kg_m3: float

    @classmethod
    def of(cls, hourly: pl.DataFrame) -> "WindClimate":
        speed, temp, pressure = hourly.select(COLUMN["wind_speed"], COLUMN["temp_air"], COLUMN["pressure"]).to_numpy().T
        return cls(float(speed.mean()), *fit_weibull(speed), float(air_density_kg_m3(temp, pressure).mean()))

    def weibull_density(self, speed_m_s: Floats) -> Floats:
        if self.weibull_k is None or self.weibull_a_m_s is None:
            return np.zeros_like(speed_m_s)
        k, scaled = self.weibull_k, speed_m_s / self.weibull_a_m_s
        return k / self.weibull_a_m_s * scaled ** (k - 1) * np.exp(-(scaled**k))


def fit_weibull(speed_m_s: Floats) -> tuple[float | None, float | None]:
    """k and A by maximum likelihood, over the hours with wind. None for a wind that hardly varies."""
    logs = np.log(speed_m_s[speed_m_s > 0])

    def slope(k: float) -> float:
        weights = np.exp(k * (logs - logs.max()))
        return float(np.sum(weights * logs) / weights.sum() - 1 / k - logs.mean())

    if not len(logs) or slope(_WEIBULL_SHAPES[0]) * slope(_WEIBULL_SHAPES[1]) > 0:
        return None, None
    k = float(brentq(slope, *_WEIBULL_SHAPES, xtol=1e-6))
    return k, float(np.mean(np.exp(k * logs)) ** (1 / k))


@dataclass(frozen=True)
class Shear:
    means: list[tuple[float, float]]
    """Each anemometer's mean speed and its height, the one that is lifted to the hub first."""
    exponent: float
    hubs_m: list[float]

    @property
    def highest_m(self) -> float:
        return max(*self.hubs_m, *(height for _, height in self.means))

    def speed_at(self, height_m: Floats) -> Floats:
        speed_m_s, lead_m = self.means[0]
        return speed_m_s * (height_m / lead_m) ** self.exponent


def shear_of(mast: Mast, hubs_m: list[float]) -> Shear | None:
    """Over the samples that all of its working anemometers share."""
    cups = [one for one in mast.sensors if one.variable == "wind_speed" and one.height_m and one.valid.any()]
    if not cups:
        return None
    cups.sort(key=lambda cup: cup.name != mast.channels["wind_speed"].name)
    speeds = np.array([cup.values_at(cups[0]) for cup in cups])
    if not (shared := ~np.isnan(speeds).any(axis=0)).any():
        return None
    means = [(float(row[shared].mean()), cup.height_m or 0) for row, cup in zip(speeds, cups, strict=True)]
    return Shear(means, DEFAULT_SHEAR_EXPONENT if mast.shear_exponent is None else mast.shear_exponent, hubs_m)

"""A plant's figures against those of plants like it. Only the side that raises the ENFICC is looked at."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
import polars as pl

from enficc.physics.geodesy import haversine_m
from enficc.pipeline.result import Result
from enficc.plant.schema import Plant
from enficc.plant.wind import WindFarm
from enficc.screening.plant.turbine_curve import best_power_coefficient

FEWEST_PEERS = 8
# Iglewicz and Hoaglin's (1993) bound for a score made of the median and the median deviation.
_MOST_DEVIATIONS, _DEVIATION_PER_MEDIAN_ONE = 3.5, 1.4826
# Where most plants have the same equipment, any difference is many deviations.
_LEAST_EXCESS, _LEAST_EXCESS_OF = 0.05, {"spacing": 0.5}
_ELECTRICAL_STEPS = ("soiling", "dc_losses", "degradation", "inverter", "cables", "grid_losses", "forced_outages")


@dataclass(frozen=True)
class Outlier:
    place: int
    """In the list that was searched."""
    figure: str
    value: float
    median: float
    peers: int


def figures_of(result: Result, plant: Plant, hourly: pl.DataFrame, site_hours: pl.DataFrame) -> dict[str, float]:
    """Of a run that has an ENFICC. ``hourly`` has the wind speed or GHI as ``value``. None includes article 13."""
    em_kwh_day = [month.em_kwh_day for month in result.monthly]
    figures = {
        "yield": _ratio(min(em_kwh_day, default=0), plant.cen_mw),
        "steadiness": _ratio(min(em_kwh_day, default=0), fmean(em_kwh_day or [0])),
        "kept": _kept_by(result, _ELECTRICAL_STEPS),
        "other_years": _other_years(hourly) if result.data_basis == "site" else None,
    }
    if plant.wind is None:
        both = site_hours.drop_nulls("secondary_value")
        figures["over_secondary"] = _ratio(float(both["site_value"].sum()), float(both["secondary_value"].sum()))
        figures["heat"] = _kept_by(result, ("cell_temperature",))
    else:
        figures["rotor"] = max(best_power_coefficient(plant.wind.type_of(one)) for one in plant.wind.turbines)
        figures["spacing"] = _spacing_in_rotors(plant.wind)
        figures["air"] = _kept_by(result, ("air_density",))
    return {name: value for name, value in figures.items() if value}


def _ratio(one: float, other: float) -> float | None:
    return one / other if other else None


def _kept_by(result: Result, steps: Sequence[str]) -> float | None:
    """The share of the energy that is left after those steps of the model."""
    chain = zip(result.losses, result.losses[1:], strict=False)
    shares = [_ratio(after.mean_kwh_day, before.mean_kwh_day) or 0 for before, after in chain if after.step in steps]
    return float(np.prod(shares)) if shares else None


def _spacing_in_rotors(farm: WindFarm) -> float | None:
    """From each turbine to its nearest: the median."""
    if len(farm.turbines) < 2:
        return None
    north, east = np.array([(one.latitude_deg, one.longitude_deg) for one in farm.turbines], dtype=float).T
    nearest_m = np.sort(haversine_m(north[:, None], east[:, None], north, east), axis=1)[:, 1]
    return float(np.median(nearest_m / [farm.type_of(one).rotor_diameter_m for one in farm.turbines]))


def _other_years(hourly: pl.DataFrame) -> float | None:
    """The extrapolated hours over the measured ones, month of the year by month of the year."""
    means = (
        hourly.group_by(pl.col("time").dt.month())
        .agg(**{origin: pl.col("value").filter(origin=origin).mean() for origin in ("extrapolated", "measured")})
        .drop_nulls()
    )
    return _ratio(float(means["extrapolated"].sum()), float(means["measured"].sum()))


def outliers(plants: Sequence[Mapping[str, float]]) -> Iterator[Outlier]:
    """Among plants of one technology, model and method. On logarithms, since every figure is a ratio."""
    for figure in dict.fromkeys(name for figures in plants for name in figures):
        places = [place for place, figures in enumerate(plants) if figure in figures]
        if len(places) < FEWEST_PEERS:
            continue
        logs = np.log([plants[place][figure] for place in places])
        excess = logs - np.median(logs)
        least = _LEAST_EXCESS_OF.get(figure, _LEAST_EXCESS)
        most = max(_MOST_DEVIATIONS * _DEVIATION_PER_MEDIAN_ONE * np.median(np.abs(excess)), np.log1p(least))
        for place in np.array(places)[excess > most].tolist():
            yield Outlier(place, figure, plants[place][figure], float(np.exp(np.median(logs))), len(places))

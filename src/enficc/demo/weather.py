"""Seeded, synthetic weather in the manner of Colombia's Caribbean coast. It describes no real place.

A site and its secondary source share the same weather, and differ by errors that last an hour, days and weeks.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.signal import lfilter

from enficc.base.channels import DAY_S, HOUR_S, Floats, Ints
from enficc.physics import sun


@dataclass(frozen=True)
class SyntheticWeather:
    """Hourly tables of ``time`` and the model's columns."""

    site: pl.DataFrame
    secondary: pl.DataFrame


def hours_between(first_day: str, end_day: str) -> Ints:
    return np.arange(np.datetime64(first_day, "h"), np.datetime64(end_day, "h")).astype(np.int64) * HOUR_S


class _Noise:
    def __init__(self, seed: int, length: int) -> None:
        self._generator, self._length = np.random.default_rng(seed), length

    def __call__(self, *parts: tuple[float, float]) -> Floats:
        """A sum of first-order processes, each given as (standard deviation, memory in steps)."""
        total = np.zeros(self._length)
        for deviation, memory in parts:
            keep = np.exp(-1 / memory)
            shocks = self._generator.standard_normal(self._length)
            shocks[1:] *= np.sqrt(1 - keep**2)
            total += deviation * lfilter([1], [1, -keep], shocks)
        return total


def _cycle(start_s: Ints, period_days: float, peak_day: float) -> Floats:
    return np.cos(2 * np.pi * (start_s / DAY_S - peak_day) / period_days)


def _frame(start_s: Ints, **columns: Floats) -> pl.DataFrame:
    return pl.DataFrame({"time": pl.from_epoch(pl.Series(start_s), "s"), **columns})


def trade_winds(seed: int, start_s: Ints, disagreement: float = 1.0) -> SyntheticWeather:
    """At 100 m on site and 50 m in the secondary source: strongest in February and July, weakest in October."""
    noise = _Noise(seed, len(start_s))
    season = 0.9 * _cycle(start_s, 365.25, 110) + 1.0 * _cycle(start_s, 365.25 / 2, 20)
    speed = 8.8 + season + 0.9 * _cycle(start_s, 1, 14 / 24) + noise((0.45, 3000), (1.5, 70), (0.7, 6))
    direction = 82 + noise((14, 50), (6, 3))
    temp = 27.5 + 2.2 * _cycle(start_s, 1, 14 / 24) + 0.9 * _cycle(start_s, 365.25, 220) + noise((0.8, 100))
    pressure = 1009 + 1.1 * _cycle(start_s, 0.5, 10 / 24) + noise((1.2, 100))
    error = disagreement * noise((0.65, 2), (0.4, 48), (0.15, 500))
    return SyntheticWeather(
        _frame(
            start_s,
            wind_speed_m_s=np.maximum(speed + noise((0.3, 1)), 0.3),
            wind_direction_deg=direction % 360,
            temp_air_c=temp + noise((0.3, 3)),
            pressure_hpa=pressure,
        ),
        _frame(
            start_s,
            wind_speed_m_s=np.maximum(0.8 * (speed + error), 0.2),
            wind_direction_deg=(direction - 6 + noise((8, 4))) % 360,
            temp_air_c=0.8 * temp + 5 + noise((0.4, 6)),
            pressure_hpa=pressure + 2 + noise((0.3, 6)),
        ),
    )


def sunshine(seed: int, start_s: Ints, site: sun.Site, disagreement: float = 1.0) -> SyntheticWeather:
    """Clearest in January and July, and cloudiest in the rains of May and October."""
    noise = _Noise(seed, len(start_s))
    height = np.maximum(sun.true_direction(start_s + HOUR_S // 2, site).up, 0)
    clear_w_m2 = 1080 * height**1.15 * sun.distance_factor(start_s)
    season = 0.3 * _cycle(start_s, 365.25, 40) + 0.3 * _cycle(start_s, 365.25 / 2, 25)
    openness = 1.3 + season + noise((0.2, 3000), (0.7, 30), (0.6, 3))

    def ghi_w_m2(openness: Floats) -> Floats:
        return clear_w_m2 * (0.12 + 0.88 / (1 + np.exp(-openness)))

    temp = 28 + 4.5 * _cycle(start_s, 1, 14.5 / 24) + 1.5 * season + noise((0.9, 60))
    error = disagreement * noise((0.45, 1), (0.25, 48), (0.1, 500))
    return SyntheticWeather(
        _frame(start_s, ghi_w_m2=ghi_w_m2(openness), temp_air_c=temp + noise((0.5, 3))),
        _frame(start_s, ghi_w_m2=1.03 * ghi_w_m2(openness + error), temp_air_c=temp - 0.8 + noise((0.8, 6))),
    )


def mast_records(seed: int, hourly: pl.DataFrame) -> pl.DataFrame:
    """A logger's 10-minute table for those hours: two booms at 100 m, one each at 80 and 60 m, and a vane."""
    hour_s = hourly["time"].dt.epoch("s").to_numpy()
    start_s = (hour_s[:, None] + np.arange(0, HOUR_S, 600)).ravel()
    noise = _Noise(seed, len(start_s))

    def spread(column: str) -> Floats:
        return np.repeat(hourly[column].to_numpy(), 6)

    speed = spread("wind_speed_m_s") * np.exp(noise((0.05, 2)))
    heights_m = {"Speed 100 m N [m/s]": 100, "Speed 100 m S [m/s]": 100, "Speed 80 m [m/s]": 80, "Speed 60 m [m/s]": 60}
    columns = {
        name: speed * (height_m / 100) ** 0.15 * np.exp(noise((0.01, 2))) for name, height_m in heights_m.items()
    }
    columns["Direction 98 m [deg]"] = (spread("wind_direction_deg") + noise((3, 2))) % 360
    columns["Temperature 2 m [C]"] = spread("temp_air_c") + noise((0.1, 2))
    columns["Pressure 2 m [hPa]"] = spread("pressure_hpa")
    return _frame(start_s, **columns)

"""The rules for ranges, light at night, days with no light and gaps, written once.

The stages drop, zero and fill by these masks, and pandera's checks hold the tables to them. All are our defaults,
from industry practice: none is a CREG or CNO rule.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S, Floats, Ints, Mask, Variable, runs_of
from enficc.physics import sun

Bounds = tuple[float, float]

# No setting admits a value beyond these.
POSSIBLE: dict[Variable, Bounds] = {
    "wind_speed": (0, 150),
    "wind_direction": (0, 360),
    "ghi": (0, 3200),
    "temp_air": (-100, 100),
    "pressure": (100, 1500),
}
# A declared series keeps its odd values. Beyond these the model's formulas give no number at all.
COMPUTABLE: dict[Variable, Bounds] = {
    "wind_speed": (-1e6, 1e6),
    "wind_direction": (-1e6, 1e6),
    "ghi": (-1e6, 1e6),
    "temp_air": (-150, 100),
    "pressure": (100, 5000),
}

_EXTRATERRESTRIAL_PEAK_W_M2 = 1415
_DAYLIGHT_TO_JUDGE_A_DAY_S = 6 * HOUR_S


@dataclass(frozen=True)
class Sky:
    """What the sun allows of GHI in some intervals."""

    ceiling_w_m2: Floats
    """The highest believable GHI."""
    dark: Mask
    """The sun is down all through the interval."""


@dataclass(frozen=True)
class WeatherRules:
    """A place and its thresholds, which a plant file's ``series.settings`` can change under the same names."""

    site: sun.Site
    wind_speed_range_m_s: Bounds = (0, 60)
    temp_air_range_c: Bounds = (-40, 55)
    pressure_range_hpa: Bounds = (500, 1100)
    ghi_margin_w_m2: float = 100
    fill_max_hours: int = 48
    fill_max_fraction: float = 0.01

    def range_of(self, variable: Variable) -> Bounds:
        """The lowest and the highest value admitted, in the variable's unit, and never beyond ``POSSIBLE``.

        Args:
            variable: GHI's range is for a sun overhead. ``sky`` gives each interval's own ceiling.
        """
        low, high = {
            "wind_speed": self.wind_speed_range_m_s,
            "wind_direction": POSSIBLE["wind_direction"],
            "ghi": (0, 1.5 * _EXTRATERRESTRIAL_PEAK_W_M2 + self.ghi_margin_w_m2),
            "temp_air": self.temp_air_range_c,
            "pressure": self.pressure_range_hpa,
        }[variable]
        lowest, highest = POSSIBLE[variable]
        return max(low, lowest), min(high, highest)

    def sky(self, start_s: Ints, step_s: Ints) -> Sky:
        """The highest believable GHI in each interval, and whether the sun is down all through it.

        The ceiling is 1.5 E0 cos(z)^1.2 plus the margin, with E0 the extraterrestrial irradiance and z the zenith at
        the interval's highest sun: the physically possible limit of the Baseline Surface Radiation Network.

        Args:
            start_s: Seconds since 1970 on the site's clock.
            step_s: The length of each interval, or one for them all.
        """
        return _sky(self, np.asarray(start_s, np.int64).tobytes(), np.asarray(step_s, np.int64).tobytes())


@lru_cache(maxsize=8)
def _sky(rules: WeatherRules, starts: bytes, steps: bytes) -> Sky:
    """Kept, since each rule and then each check asks about the same intervals."""
    start_s = np.frombuffer(starts, np.int64)
    step_s = np.frombuffer(steps, np.int64)
    cos_zenith = np.maximum(sun.highest_cos_zenith(start_s, step_s, rules.site), 0)
    top_w_m2 = sun.SOLAR_CONSTANT_W_M2 * sun.distance_factor(start_s)
    return Sky(1.5 * top_w_m2 * cos_zenith**1.2 + rules.ghi_margin_w_m2, cos_zenith == 0)


def out_of_range(values: Floats, low: float, high: float | Floats) -> Mask:
    """True for each value beyond the bounds. A missing value is not.

    Args:
        low, high: Both are admitted. ``high`` may be one for each value.
    """
    return (values < low) | (values > high)


def light_at_night(ghi_w_m2: Floats, sky: Sky) -> Mask:
    """True for each GHI above 0 with the sun down all through its interval.

    Args:
        sky: From ``WeatherRules.sky``, on the same intervals.
    """
    return sky.dark & (ghi_w_m2 > 0)


def dark_days(ghi_w_m2: Floats, start_s: Ints, step_s: Ints, sky: Sky) -> Mask:
    """Find gaps written as zeros: days with six hours or more of daylight on record, and no irradiance in any.

    Args:
        start_s, step_s, sky: The samples' intervals, as ``WeatherRules.sky`` takes them, and what it gave.

    Returns:
        True for every value of such a day.
    """
    if not len(start_s):
        return np.zeros(0, dtype=bool)
    known = ~np.isnan(ghi_w_m2)
    day = start_s // DAY_S - start_s.min() // DAY_S
    by_day = known & ~sky.dark
    daylight_s = np.bincount(day, weights=step_s * by_day)
    lit = np.bincount(day, weights=by_day & (ghi_w_m2 > 0)) > 0
    return known & (~lit & (daylight_s >= _DAYLIGHT_TO_JUDGE_A_DAY_S))[day]


def gaps_longer_than(missing: Mask, most_steps: float) -> Mask:
    """True for every step of each unbroken gap that is too long.

    Args:
        missing: On evenly spaced steps.
        most_steps: The longest gap admitted.
    """
    too_long = np.zeros(len(missing), dtype=bool)
    starts, stops = runs_of(missing)
    for gap in np.flatnonzero(stops - starts > most_steps):
        too_long[starts[gap] : stops[gap]] = True
    return too_long


def too_many_missing(missing: Mask, most_fraction: float) -> Mask:
    """True for every missing step if there are too many, and otherwise for none.

    Args:
        most_fraction: The largest share of all the steps that may be missing.
    """
    return missing & (missing.sum() > (most_fraction + 1e-12) * len(missing))

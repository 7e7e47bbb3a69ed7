"""The brightest hours against the light above the atmosphere, which shows a wrong scale with no other source."""

import numpy as np
import polars as pl

from enficc.base.channels import Channel
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.physics.sun import SOLAR_CONSTANT_W_M2, Site, distance_factor
from enficc.plant.series_settings import Range
from enficc.screening.days import Daily, by_day, days_of
from enficc.screening.doubt import doubt, on_values
from enficc.screening.traces import through_time

_FEWEST_DAYS = 90
_CLEAR_DAYS_PERCENTILE = 95
# Of a cloudless noon at sea level, and what each kilometre of height adds.
_CLEARNESS, _CLEARNESS_PER_KM = 0.76, 0.02


def noon_clearness(frame: pl.DataFrame, site: Site) -> Daily:
    """Each day's brightest hour, over what a cloudless noon gives."""
    days = days_of(frame)
    day = np.arange(days.start, days.stop)
    declination = np.radians(-23.44) * np.cos(2 * np.pi * (day + 10) / 365.2425)
    top_w_m2 = SOLAR_CONSTANT_W_M2 * distance_factor(day * 86_400) * np.cos(np.radians(site.latitude_deg) - declination)
    clear_w_m2 = np.maximum(top_w_m2, 1) * (_CLEARNESS + _CLEARNESS_PER_KM * site.elevation_m / 1000)
    return Daily(days.start, np.fmax.reduce(by_day(frame, "ghi", days), axis=1) / clear_w_m2)


def check_clear_sky(frame: pl.DataFrame, ghi: Channel, source: str, site: Site, usual: Range) -> list[Finding]:
    daily = noon_clearness(frame, site)
    known = daily.values[~np.isnan(daily.values)]
    if len(known) < _FEWEST_DAYS:
        return []
    level = float(np.percentile(known, _CLEAR_DAYS_PERCENTILE))
    if usual.low <= level <= usual.high or level <= 0:
        return []
    remedy = on_values(msg("remedy.clear_sky"), source, [ghi], lambda w_m2: w_m2 / level)
    trace = through_time(msg("trace.clearness"), daily, 1)
    facts: Facts = {"source": source, "sensor": ghi.name, "value": level, "low": usual.low, "high": usual.high}
    return [doubt("ghi_implausible", remedy=remedy, trace=trace, **facts)]

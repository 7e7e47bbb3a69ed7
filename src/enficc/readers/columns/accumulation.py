"""Radiation that is summed from 00 UTC, as in ERA5-Land, back into hours."""

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S, Channel, Floats

# More than the sun gives in any hour, in J/m².
_OVER_AN_HOUR = 1500 * HOUR_S
# Packed values may fall by this much, in J/m², through rounding alone.
_ROUNDING = 5_000


def hourly_amounts(channel: Channel, plant_offset_s: int) -> Floats | None:
    """None if the values are hourly already, as in ERA5 and in ERA5-Land's time series: those fall every afternoon."""
    values = channel.values
    opens_the_day = (channel.start_s - plant_offset_s) % DAY_S == 0
    follows = np.diff(channel.start_s, prepend=channel.start_s[0]) == HOUR_S
    rise = np.where(follows, np.diff(values, prepend=np.nan), np.nan)
    within_a_day = rise[~opens_the_day & ~np.isnan(rise)]
    largest = np.fmax.reduce(values)
    telling = largest > _OVER_AN_HOUR or (len(within_a_day) >= 23 and largest > _ROUNDING)
    if not telling or not len(within_a_day) or np.mean(within_a_day < -_ROUNDING) > 0.01:
        return None
    return np.where(opens_the_day, values, rise)

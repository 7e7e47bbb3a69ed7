"""A pyranometer that faces the ground, known by its values where its name does not tell."""

from typing import NamedTuple

import numpy as np

from enficc.base.channels import Channel

# Our own limits. Soil, grass and sand reflect a steady share of the light, between these; a dead sensor reads less,
# and a dirty or a shaded one more.
_ALBEDOS = (0.03, 0.5)
_DAYLIGHT_W_M2 = 50
_FEWEST_SAMPLES = 3


class FacingDown(NamedTuple):
    channel: Channel
    other: Channel
    share: float


def facing_down(channels: list[Channel]) -> list[FacingDown]:
    """Among the channels of one table."""
    pyranometers = [channel for channel in channels if channel.variable == "ghi"]
    found = []
    for channel in pyranometers:
        for other in (one for one in pyranometers if one is not channel):
            sky_w_m2 = other.values_at(channel)
            lit = (sky_w_m2 > _DAYLIGHT_W_M2) & (sky_w_m2 < 1500) & channel.valid
            if lit.sum() < _FEWEST_SAMPLES:
                continue
            low, median, high = np.percentile(channel.values[lit] / sky_w_m2[lit], [10, 50, 90])
            if _ALBEDOS[0] <= low and high <= _ALBEDOS[1]:
                found.append(FacingDown(channel, other, float(median)))
                break
    return found

"""Hours of the day at which the pyranometer stays dim even when the sky is clear, as behind a mast or a tree."""

from dataclasses import replace

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S, Channel
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.screening.days import by_day, days_of
from enficc.screening.doubt import doubt, on_channels
from enficc.series.prepare import Prepared

_FEWEST_DAYS = 90
_CLEAR_PERCENTILE = 95
# Nearer the horizon, half an hour on a clock changes the light as much as a shadow does.
_HIGH_SUN_W_M2 = 450


def check_shade(item: Prepared, secondary: str, most_pct: float) -> list[Finding]:
    """The clearest days are compared, since clouds that come at one time of day are the site's own."""
    assert item.own is not None and item.target.mast is not None
    own, other = (by_day(frame, "ghi", days_of(item.own)) for frame in (item.own, item.secondaries[secondary]))
    both = ~np.isnan(own + other)
    ratios = {}
    for hour in np.flatnonzero(both.sum(axis=0) >= _FEWEST_DAYS):
        clear_w_m2 = np.percentile([own[both[:, hour], hour], other[both[:, hour], hour]], _CLEAR_PERCENTILE, axis=1)
        if clear_w_m2[1] >= _HIGH_SUN_W_M2 and clear_w_m2[0] > 0:
            ratios[int(hour)] = clear_w_m2[0] / clear_w_m2[1]
    usual = np.median(list(ratios.values())) if ratios else 1
    dim = {hour: ratio / usual for hour, ratio in ratios.items() if ratio < usual * (1 - most_pct / 100)}
    if not dim:
        return []
    shares = np.array([dim.get(hour, 1) for hour in range(24)])

    def unshaded(channel: Channel) -> Channel:
        share = shares[channel.start_s % DAY_S // HOUR_S] if channel.variable == "ghi" else 1
        return replace(channel, values=channel.values / share)

    facts: Facts = {"source": item.target.mast.name, "sensor": item.own_samples["ghi"].name, "secondary": secondary}
    remedy = on_channels(msg("remedy.unshaded"), item.target.mast.name, unshaded)
    return [doubt("shaded_hours", remedy=remedy, first=min(dim), last=max(dim) + 1, value=1 - shares.min(), **facts)]

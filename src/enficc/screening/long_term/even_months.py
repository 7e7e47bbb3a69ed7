"""A long series whose months were drawn towards their usual level, which lifts the critical one."""

from dataclasses import replace

import numpy as np

from enficc.base.channels import Channel, Variable
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.plant.screening import Screening
from enficc.screening.days import Daily, log_ratio
from enficc.screening.doubt import doubt, on_channels

_FEWEST_YEARS = 8
_PARTS, _DAYS_IN_A_PART = 3, 9


def check_even_months(
    daily: Daily, variable: Variable, source: str, used_s: range, limits: Screening, facts: Facts
) -> list[Finding]:
    """Were a month's parts independent, they alone would spread the months this much. Real weather lasts, and adds."""
    months, firsts = np.unique(daily.months, return_index=True)
    starts_s = np.append(months, months[-1] + 1).astype("datetime64[M]").astype("datetime64[s]").astype(int)
    span = _PARTS * _DAYS_IN_A_PART
    days = np.pad(daily.values, (0, span), constant_values=np.nan)[firsts[:, None] + np.arange(span)]
    logs = log_ratio(days.reshape(-1, _PARTS, _DAYS_IN_A_PART).mean(axis=2), np.ones(1))
    is_used = (starts_s[:-1] >= used_s.start) & (starts_s[1:] <= used_s.stop) & ~np.isnan(logs.sum(axis=1))
    if is_used.sum() < 12 * _FEWEST_YEARS:
        return []
    anomalies = np.zeros_like(logs)
    for rows in (is_used & (months % 12 == month) for month in range(12)):
        anomalies[rows] = logs[rows] - logs[rows].sum(axis=0) / max(rows.sum(), 1)
    of_months = anomalies.mean(axis=1)
    spread = of_months[is_used].std()
    by_chance = np.sqrt(anomalies[is_used].var(axis=1, ddof=1).mean() / _PARTS)
    if not 0 < spread < limits.least_month_spread * by_chance:
        return []
    scale = np.exp(of_months * (by_chance / spread - 1))

    def spread_out(channel: Channel) -> Channel:
        row = np.clip(np.searchsorted(starts_s, channel.start_s, "right") - 1, 0, len(scale) - 1)
        return replace(channel, values=channel.values * scale[row]) if channel.variable == variable else channel

    remedy = on_channels(msg("remedy.spread_out"), source, spread_out)
    return [doubt("months_too_even", remedy=remedy, value=spread, threshold=by_chance, **facts)]

"""Months of a secondary source's GHI that were scaled. Clouds differ from year to year, but a clear noon does not."""

from dataclasses import replace

import numpy as np
import polars as pl
from numpy.lib.stride_tricks import sliding_window_view

from enficc.base.channels import Channel, Floats
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.physics.sun import Site
from enficc.plant.screening import Screening
from enficc.screening.changes import departure
from enficc.screening.days import Daily, median
from enficc.screening.doubt import doubt, on_channels, period
from enficc.screening.solar.clear_sky import noon_clearness
from enficc.screening.traces import Trace

_FEWEST_YEARS = 8
# A month may well lack a clear noon. Only this many in a row show that they were dimmed.
_FEWEST_DIM_MONTHS = 9
# A ground station's brightest hours scatter more than a satellite's, since clouds add light.
_TIMES_THE_SCATTER = 5


def check_scaled_months(
    frame: pl.DataFrame, ghi: Channel, source: str, site: Site, used_s: range, limits: Screening
) -> list[Finding]:
    months, brightest = _brightest_of_each_month(noon_clearness(frame, site))
    if np.count_nonzero(~np.isnan(brightest)) < 12 * _FEWEST_YEARS:
        return []
    starts_s = np.append(months, months[-1] + 1).astype("datetime64[s]").astype(int)
    excess = brightest / _usual(brightest) - 1
    excess[(starts_s[1:] <= used_s.start) | (starts_s[:-1] >= used_s.stop)] = np.nan
    least = max(limits.clear_noon_change_pct / 100, _TIMES_THE_SCATTER * median(excess[excess > 0]))
    scale = np.ones(len(months))
    if (rows := np.flatnonzero(excess > least)).size:
        key, scale[rows] = "months_scaled", 1 + excess[rows]
    elif dim := departure(np.minimum(excess - median(excess), 0), least, _FEWEST_DIM_MONTHS):
        key, rows = "months_scaled.dim", np.array(dim.rows)
        scale[rows] = 1 + dim.size
    else:
        return []

    def levelled(channel: Channel) -> Channel:
        row = np.clip(np.searchsorted(starts_s, channel.start_s, "right") - 1, 0, len(scale) - 1)
        return replace(channel, values=channel.values / scale[row]) if channel.variable == "ghi" else channel

    known = ~np.isnan(excess)
    dates = [str(month) for month in months[known].astype("datetime64[D]")]
    trace = Trace("date", msg("trace.brightest"), dates, (1 + excess[known]).round(3).tolist(), 1)
    facts: Facts = {"source": source, "sensor": ghi.name, "value": scale[rows].mean() - 1, "count": len(rows)}
    facts |= period(range(starts_s[rows[0]], starts_s[rows[-1] + 1]))
    remedy = on_channels(msg("remedy.clear_noons"), source, levelled)
    return [doubt(key, remedy=remedy, trace=trace, slight_under_pct=limits.slight_price_pct, **facts)]


def _brightest_of_each_month(daily: Daily) -> tuple[np.ndarray, Floats]:
    months, firsts = np.unique(daily.months, return_index=True)
    return months.astype("datetime64[M]"), np.fmax.reduceat(daily.values, firsts)


def _usual(brightest: Floats) -> Floats:
    """For each month, the upper quartile of that time of year: itself and its two neighbours, over all the years."""
    around = sliding_window_view(np.pad(brightest, 1, constant_values=np.nan), 3)
    seasons = [np.sort(around[month::12][around[month::12] > 0]) for month in range(12)]
    return np.resize([season[3 * len(season) // 4] if len(season) else np.nan for season in seasons], len(brightest))

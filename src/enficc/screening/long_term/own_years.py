"""A long series against itself: a step or a drift in its years, and years that are too alike."""

from dataclasses import replace

import numpy as np
import polars as pl

from enficc.base.channels import HOUR_S, Channel, Floats, Variable, to_datetime
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.physics import enso
from enficc.plant.screening import Screening
from enficc.screening.changes import Change, beyond, strongest_change
from enficc.screening.days import Daily, by_day, days_of, log_ratio
from enficc.screening.doubt import ANY_PRICE, doubt, on_channels, period
from enficc.screening.long_term.even_months import check_even_months
from enficc.screening.traces import Trace
from enficc.series.coverage import first_hour_of

_FEWEST_MONTHS = 48
_MONTHS_THAT_LAST = 24
# The climate has steps of its own, and El Niño and La Niña move a year by more still. So a change that is small or
# short must be this much surer, and a short one this much larger.
_SURER, _LARGER = 1.5, 2.5
# The climate swings away and back more readily than it steps.
_CLIMATE_REACH = {"step": 1, "stretch": 1.5, "drift": 2}
# In multiples of the least change that counts. The La Niña of 2010 took up to a quarter off the Andes' wind.
_ENSO_REACH = 6
# Of a change. One more term in a fit widens its error even where it explains nothing.
_LEAST_ENSO_SHARE = 0.1
# The weather turns a few months before or after the index does.
_MONTHS_OF_AN_ONSET = 5
# Of day-to-day changes. Real years give about 0.
_SAME_YEAR_R = 0.9


def check_own_years(frame: pl.DataFrame, lead: Channel, source: str, used_s: range, limits: Screening) -> list[Finding]:
    """``used_s`` is the time that the figure rests on; a change outside it does no harm."""
    days = days_of(frame)
    daily = Daily(days.start, by_day(frame, lead.variable, days).mean(axis=1))
    facts: Facts = {"source": source, "sensor": lead.name, "variable": lead.variable}
    return (
        _years_alike(daily, used_s, facts)
        or _change(daily, lead.variable, source, used_s, limits, facts)
        or check_even_months(daily, lead.variable, source, used_s, limits, facts)
    )


def _anomalies(daily: Daily) -> tuple[int, Floats]:
    """The first month, and the logarithm of each month's mean over that of its calendar month."""
    month, known = daily.months - daily.months[0], ~np.isnan(daily.values)
    counts = np.bincount(month, known)
    logs = log_ratio(
        np.bincount(month, np.where(known, daily.values, 0)).astype(float), np.where(counts >= 20, counts, 0)
    )
    by_year = np.ma.masked_invalid(np.pad(logs, (0, -len(logs) % 12), constant_values=np.nan).reshape(-1, 12))
    return int(daily.months[0]), (by_year - by_year.mean(axis=0)).filled(np.nan).ravel()[: len(logs)]


def _change(
    daily: Daily, variable: Variable, source: str, used_s: range, limits: Screening, facts: Facts
) -> list[Finding]:
    first, anomalies = _anomalies(daily)
    starts_s = np.arange(first, first + len(anomalies) + 1).astype("datetime64[M]").astype("datetime64[s]").astype(int)
    anomalies[(starts_s[1:] <= used_s.start) | (starts_s[:-1] >= used_s.stop)] = np.nan
    known = np.flatnonzero(~np.isnan(anomalies))
    least = (limits.ghi_change_pct if variable == "ghi" else limits.wind_change_pct) / 100
    change = strongest_change(anomalies, least, 1, 1) if len(known) >= _FEWEST_MONTHS else None
    if change is None:
        return []
    rows, size = change.rows, change.size
    if change.shape == "step" and len(rows) >= _MONTHS_THAT_LAST:
        # The newest years are the likeliest to be right, and the site data are among them.
        rows, size = range(known[0], rows.start), -size
    if not _stands_out(change, len(rows), least, limits):
        return []
    span_s = range(starts_s[rows.start] if rows.start > known[0] else starts_s[0], starts_s[rows.stop])
    remedy = on_channels(msg("remedy.levelled"), source, lambda one: _levelled(one, variable, change, size, span_s))
    dates = [str(np.datetime64(first + int(month), "M").astype("datetime64[D]")) for month in known]
    trace = Trace("date", msg("trace.anomaly"), dates, np.exp(anomalies[known]).round(3).tolist(), 1)
    key = {"step": "years_differ.step", "drift": "years_differ.drift", "stretch": "years_differ.stretch"}[change.shape]
    date = to_datetime(first_hour_of(first + change.rows.start) * HOUR_S)
    shown_s = range(starts_s[rows.start], starts_s[rows.stop])
    facts |= {"value": np.expm1(change.size), "date": date, **period(shown_s)}
    left = beyond(anomalies, change, 1, [_enso_phases(first, len(anomalies))])
    follows_enso = abs(size) < _ENSO_REACH * least and abs(left.size) < (1 - _LEAST_ENSO_SHARE) * abs(size)
    if follows_enso and not _stands_out(left, len(rows), least, limits):
        facts |= {"value": np.expm1(size), "left": np.expm1(left.size * np.sign(size / change.size))}
        key = "years_differ.enso_drift" if change.shape == "drift" else "years_differ.enso"
        return [doubt(key, remedy=remedy, trace=trace, slight_under_pct=ANY_PRICE, **facts)]
    # What the climate might have done is worth a warning only if the figure hangs on it.
    under_pct = limits.slight_price_pct if abs(size) < _LARGER * least and not _is_sure(change, limits) else 0
    return [doubt(key, remedy=remedy, trace=trace, slight_under_pct=under_pct, **facts)]


def _is_sure(change: Change, limits: Screening) -> bool:
    return change.significance >= _SURER * limits.change_standard_errors


def _stands_out(change: Change, months: int, least: float, limits: Screening) -> bool:
    """From the swings that any climate has."""
    if change.significance < limits.change_standard_errors:
        return False
    if months < _MONTHS_THAT_LAST:
        return _is_sure(change, limits) and abs(change.size) >= _LARGER * least
    return _is_sure(change, limits) or 100 * abs(change.size) >= _CLIMATE_REACH[change.shape] * limits.climate_step_pct


def _enso_phases(first_month: int, count: int) -> Floats:
    """For each month from that one since 1970: 1 within an El Niño, -1 within a La Niña, and between at their edges."""
    margin = _MONTHS_OF_AN_ONSET // 2
    months = np.arange(first_month - margin, first_month + count + margin).astype("datetime64[M]").astype(str)
    signs = np.zeros(len(months))
    for episode in enso.SHIPPED.listed:
        within = (months >= episode.first_month) & (months <= episode.last_month)
        signs[within] = 1 if episode.phase == "el_nino" else -1
    return np.convolve(signs, np.ones(_MONTHS_OF_AN_ONSET) / _MONTHS_OF_AN_ONSET, "valid")


def _levelled(channel: Channel, variable: Variable, change: Change, size: float, span_s: range) -> Channel:
    if channel.variable != variable:
        return channel
    share = (channel.start_s - span_s.start) / len(span_s)
    excess = size * (np.clip(share, 0, 1) - 1 if change.shape == "drift" else (share >= 0) & (share < 1))
    return replace(channel, values=channel.values * np.exp(-excess))


def _years_alike(daily: Daily, used_s: range, facts: Facts) -> list[Finding]:
    """A year pasted with a factor or some noise on it, which no search for equal values finds."""
    dates = (daily.first_day + np.arange(len(daily.values))).astype("datetime64[D]")
    years = np.unique(dates.astype("datetime64[Y]"))
    # From March, so that a leap day does not put two years out of step.
    firsts = (years.astype("datetime64[M]") + 2).astype("datetime64[D]").astype(int) - daily.first_day
    whole = (firsts >= 0) & (firsts + 306 <= len(dates))
    changes = np.nan_to_num(np.diff(daily.values[firsts[whole, None] + np.arange(306)], axis=1))
    changes /= np.maximum(np.linalg.norm(changes, axis=1, keepdims=True), 1e-12)
    edges_s = np.append(years[whole], years[whole][-1:] + 1).astype("datetime64[s]").astype(int)
    for later, earlier in zip(*np.nonzero(np.tril(changes @ changes.T, -1) > _SAME_YEAR_R), strict=True):
        if edges_s[later + 1] > used_s.start and edges_s[later] < used_s.stop:
            named: Facts = {"year": str(years[whole][later]), "original": str(years[whole][earlier])}
            return [doubt("perhaps_not_measured.year", **facts, **named, **period(range(*edges_s[later : later + 2])))]
    return []

"""A file's clock against the sun, day by day."""

from dataclasses import replace

import numpy as np

from enficc.base.channels import HOUR_S, Channel, Floats
from enficc.base.evidence import Finding
from enficc.base.words import Facts, Message, msg
from enficc.physics.sun import Site
from enficc.plant.sources import Source
from enficc.screening.changes import Change, departures
from enficc.screening.days import Daily, Days
from enficc.screening.doubt import doubt, on_channels, period
from enficc.screening.traces import through_time
from enficc.series.clock_cure import cure_for_period, cure_for_source

_DAYLIGHT_W_M2 = 25
_MOST_NIGHT_OFFSET_W_M2 = 100
_FEWEST_DAYS = 7
_LONGEST_DAYLIGHT_S = 19 * HOUR_S
# Hourly samples put a month's daylight up to 0.45 h off by themselves, a season's under 0.3 h, and a year's 0.1 h.
_DAYS_THAT_LAST, _DAYS_IN_A_SEASON = 180, 90
_SEASONS_SCATTER_H = 0.33
_STRAY_H = 1.5
# Of the least shift that counts: what lasts is measured that much better.
_LASTING_SHARE = 0.55
_MINUTE_ANGLES = np.exp(2j * np.pi * np.arange(1440) / 1440).astype(np.complex64)


def daylight_shift_h(ghi: Channel, site: Site) -> Daily:
    """How far the middle of each day's lit hours falls after solar noon. Lit or not, since clouds skew the amounts."""
    days = Days(ghi)
    night_w_m2 = np.clip(-days.highest(-ghi.values), 0, _MOST_NIGHT_OFFSET_W_M2)
    lit = ghi.values > np.repeat(night_w_m2 + _DAYLIGHT_W_M2, days.counts)
    minute = (ghi.start_s + ghi.step_s // 2) // 60 % 1440
    centre_h = np.angle(days.totals(_MINUTE_ANGLES[minute] * lit)) * 12 / np.pi
    # The equation of time, by Spencer 1971: good to half a minute.
    angle = 2 * np.pi * ((days.first_day + np.arange(len(centre_h))) % 365.2425) / 365.2425
    lead_rad = (
        0.001868 * np.cos(angle)
        - 0.032077 * np.sin(angle)
        - 0.014615 * np.cos(2 * angle)
        - 0.040849 * np.sin(2 * angle)
    )
    noon_h = 12 + site.utc_offset_h - site.longitude_deg / 15 - lead_rad * 12 / np.pi
    # A day with part of its light missing has its middle elsewhere, and one lit all night has none.
    lit_s = days.totals(ghi.step_s * lit)
    usual_s = np.percentile(lit_s[lit_s > 0], 75) if lit.any() else np.nan
    whole = (lit_s >= 0.8 * usual_s) & (lit_s <= _LONGEST_DAYLIGHT_S)
    return Daily(days.first_day, np.where(whole, (centre_h - noon_h + 12) % 24 - 12, np.nan))


def check_clock(
    ghi: Channel, site: Site, source: Source, least_shift_h: float = 0.6, *, place_is_known: bool = True
) -> list[Finding]:
    """Half an hour shows only over many months, and only at a known longitude: Colombia is most of an hour wide."""
    shift = daylight_shift_h(ghi, site)
    lasting = _lasting_shifts(shift.values, least_shift_h) if place_is_known else []
    explained_h = np.zeros(len(shift.values))
    for change in reversed(lasting):
        explained_h[change.rows.start : change.rows.stop] = change.size
    fewest = min(_FEWEST_DAYS, max(int(np.sum(~np.isnan(shift.values))), 2))
    brief = []
    for change in departures(shift.values - explained_h, least_shift_h, fewest):
        rows = range(len(shift.values)) if len(change.rows) >= 0.9 * len(shift.known) else change.rows
        hours = max(round(abs(change.size)), 1) * np.sign(change.size) + explained_h[change.rows.start]
        if hours:
            brief.append(Change("stretch", rows, float(hours)))
    return [_doubt(ghi, site, source, shift, change) for change in [*lasting, *brief]]


def _lasting_shifts(shift_h: Floats, least_shift_h: float) -> list[Change]:
    """The whole record, or long stretches of it, at a steady number of half hours from the sun."""
    least_h = _LASTING_SHARE * least_shift_h
    if level_h := _steady_level_h(shift_h, least_h):
        return [Change("stretch", range(len(shift_h)), level_h)]
    found = []
    for change in departures(shift_h, least_h, _DAYS_THAT_LAST):
        if level_h := _steady_level_h(shift_h[change.rows.start : change.rows.stop], least_h):
            found.append(replace(change, size=level_h))
    return found


def _steady_level_h(shift_h: Floats, least_h: float) -> float:
    """To the half hour; 0 unless every season has it. Summer time, for one, only averages half an hour."""
    known = shift_h[~np.isnan(shift_h)]
    if len(known) < _DAYS_THAT_LAST:
        return 0
    seasons = np.array_split(known, len(known) // _DAYS_IN_A_SEASON)
    means_h = np.array([days[np.abs(days - np.sort(days)[len(days) // 2]) < _STRAY_H].mean() for days in seasons])
    level_h = round(2 * float(means_h.mean())) / 2
    is_steady = np.abs(means_h - level_h).max() <= _SEASONS_SCATTER_H
    return level_h if is_steady and abs(means_h.mean()) >= least_h else 0


def _doubt(ghi: Channel, site: Site, source: Source, shift: Daily, change: Change) -> Finding:
    """The change's size is the hours by which the stamps must go back."""
    span_s, whole = shift.span_s(change.rows), len(change.rows) == len(shift.values)
    move_s = -round(change.size * HOUR_S)

    def moved(channel: Channel) -> Channel:
        if whole:
            return replace(channel, start_s=channel.start_s + move_s)
        inside = (channel.start_s >= span_s.start) & (channel.start_s < span_s.stop)
        put_right = replace(channel, start_s=channel.start_s + move_s).select(inside)
        rest = channel.select(~inside)
        return rest.select(~rest.overlapped_by(put_right)).joined(put_right)

    remedy = on_channels(msg("remedy.clock_moved", hours=move_s / HOUR_S), source.name, moved)
    trace = through_time(msg("trace.daylight_shift"), shift, 0)
    if whole:
        keys = cure_for_source(ghi, source, move_s, site.utc_offset_h)
    else:
        keys = cure_for_period(ghi, span_s, move_s, site.utc_offset_h)
    facts: Facts = {"source": source.name, "sensor": ghi.name, "longitude": site.longitude_deg}
    facts |= {"value": abs(change.size), "cure": _cure(keys, change.size, ghi, site)}
    if whole:
        key = "clock_shift.late" if change.size > 0 else "clock_shift.early"
        return doubt(key, remedy=remedy, trace=trace, **facts)
    key = "clock_shift.late_for_a_time" if change.size > 0 else "clock_shift.early_for_a_time"
    return doubt(key, remedy=remedy, trace=trace, **facts, **period(span_s))


def _cure(keys: Message | None, shift_h: float, ghi: Channel, site: Site) -> Message:
    """The keys to write, after the likeliest cause."""
    if keys is None:
        return msg("clock_cure.other")
    parts = [msg("clock_cure", keys=keys)]
    read_as_local = all(read.utc_offset_h == site.utc_offset_h for read in ghi.stampings)
    if abs(shift_h) <= 1 and all(read.step_s >= abs(shift_h) * HOUR_S for read in ghi.stampings):
        parts.insert(0, msg("clock_cure.label"))
    elif abs(shift_h + site.utc_offset_h) <= 1 and read_as_local:
        parts.insert(0, msg("clock_cure.utc"))
    return msg("list.sentences", parts=parts)

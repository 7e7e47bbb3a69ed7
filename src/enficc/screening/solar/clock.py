"""A file's clock against the sun, day by day."""

from dataclasses import replace

import numpy as np

from enficc.base.channels import HOUR_S, Channel
from enficc.base.evidence import Finding
from enficc.base.words import Facts, Message, msg
from enficc.physics.sun import Site
from enficc.screening.changes import Change, departures
from enficc.screening.days import Daily, Days, middle
from enficc.screening.doubt import doubt, on_channels, period
from enficc.screening.traces import through_time

_DAYLIGHT_W_M2 = 25
_MOST_NIGHT_OFFSET_W_M2 = 100
_FEWEST_DAYS = 7
_LONGEST_DAYLIGHT_S = 19 * HOUR_S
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


def check_clock(ghi: Channel, site: Site, source: str, least_shift_h: float = 0.6) -> list[Finding]:
    shift = daylight_shift_h(ghi, site)
    count, usual_h = int(np.sum(~np.isnan(shift.values))), middle(shift.values)
    found = departures(shift.values, least_shift_h, min(_FEWEST_DAYS, max(count, 2)))
    if found and len(found[0].rows) >= 0.9 * len(shift.known):
        found = [Change("stretch", range(len(shift.values)), usual_h)]
    return [_doubt(ghi, site, source, shift, change) for change in found]


def _doubt(ghi: Channel, site: Site, source: str, shift: Daily, change: Change) -> Finding:
    span_s, whole = shift.span_s(change.rows), len(change.rows) == len(shift.values)
    move_s = -max(round(abs(change.size)), 1) * int(np.sign(change.size)) * HOUR_S

    def moved(channel: Channel) -> Channel:
        if whole:
            return replace(channel, start_s=channel.start_s + move_s)
        inside = (channel.start_s >= span_s.start) & (channel.start_s < span_s.stop)
        put_right = replace(channel, start_s=channel.start_s + move_s).select(inside)
        rest = channel.select(~inside)
        return rest.select(~rest.overlapped_by(put_right)).joined(put_right)

    remedy = on_channels(msg("remedy.clock_moved", hours=move_s // HOUR_S), source, moved)
    trace = through_time(msg("trace.daylight_shift"), shift, 0)
    cure = _cure(change.size, site)
    facts: Facts = {"source": source, "sensor": ghi.name, "value": abs(change.size), "longitude": site.longitude_deg}
    if whole:
        key = "clock_shift.late" if change.size > 0 else "clock_shift.early"
        return doubt(key, remedy=remedy, trace=trace, cure=cure, **facts)
    key = "clock_shift.late_for_a_time" if change.size > 0 else "clock_shift.early_for_a_time"
    return doubt(key, remedy=remedy, trace=trace, cure=cure, **facts, **period(span_s))


def _cure(shift_h: float, site: Site) -> Message:
    if abs(shift_h + site.utc_offset_h) < 1.3 and abs(shift_h) > 2:
        return msg("clock_cure.utc")
    return msg("clock_cure.label" if 0 < shift_h < 1.5 else "clock_cure.other")

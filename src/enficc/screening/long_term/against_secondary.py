"""The site against its secondary source: their levels, and a step or a drift between them."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from enficc.base.channels import Channel, Floats, Variable, to_datetime
from enficc.base.evidence import Finding
from enficc.base.words import Facts, Message, msg
from enficc.physics.sun import Site
from enficc.plant.screening import Screening
from enficc.screening.changes import Change, beyond_the_cycle, strongest_change
from enficc.screening.days import Daily, by_day, days_of, log_ratio, median, paired_means
from enficc.screening.doubt import ANY_PRICE, Remedy, doubt, on_channels, on_values, period, without
from enficc.screening.solar.clearest_hours import ClearestHours
from enficc.screening.traces import Trace, through_time
from enficc.screening.wind.speed_units import as_at, likeliest_unit
from enficc.series.prepare import Prepared

_BLOCK_DAYS = 15
_FEWEST_DAYS = 15
_DAYS_A_STEP_MAY_BE_MISDATED = 30
# With this many, each month's usual ratio is known, and a season's bias is told from a change.
_DAYS_TO_KNOW_THE_SEASONS = 3 * 365
# In multiples of the least change that counts.
_BEYOND_THE_SEASONS = {"step": 2, "stretch": 3, "drift": 4}
# Only the yearly cycle is fitted, and two rainy seasons make a half-yearly one too.
_SURER_WITHIN_THE_SEASONS = 1.25
# These too are multiples of the least change. In Bogotá a season moves site over satellite by up to a quarter, and the
# site's clearest hours by up to 7 % with it. No date parts its clearest hours by more than 11 %.
_SEASONS_REACH, _CONFIRMS_ANY_CHANGE, _BEYOND_CLEAR_SEASONS = 6, 2, 2.4


class Pairing:
    """One variable's daily means on site and in a secondary source."""

    def __init__(self, item: Prepared, secondary: str, variable: Variable, place: Site) -> None:
        assert item.own is not None and item.target.mast is not None
        self.source, self.secondary, self.variable = item.target.mast.name, secondary, variable
        self.lead, days = item.own_samples[variable], days_of(item.own)
        self.sensors = [one for one in item.masts[self.source].sensors if one.variable == variable]
        self.on_record = item.target.mast.instruments.changes(self.lead.name)
        self.first_day = days.start
        self.place = place
        self.frames = item.own, item.secondaries[secondary]
        self.own, self.other = paired_means(*(by_day(one, variable, days) for one in self.frames))
        if variable == "wind_speed":
            self.other = as_at(item.target.hub_height_m, self.other, item.masts[secondary].channels[variable].height_m)
        self.is_ratio = variable != "temp_air"
        self.apart = log_ratio(self.own, self.other) if self.is_ratio else self.own - self.other

    @property
    def facts(self) -> Facts:
        return {"source": self.source, "sensor": self.lead.name, "variable": self.variable, "secondary": self.secondary}

    def sized(self, change: Change) -> Message:
        return msg("size.ratio" if self.is_ratio else "size.degrees", value=change.size)

    def recorded_near(self, date: datetime) -> list[Message]:
        """What the mast's own record says was done to the sensor about then."""
        near = [one for one in self.on_record if abs((one.time - date).days) <= _DAYS_A_STEP_MAY_BE_MISDATED]
        return [msg("on_record", sensor=self.lead.name, what=one.kind, date=one.time) for one in near[:1]]

    def trace(self) -> Trace:
        label = msg("trace.ratio" if self.is_ratio else "trace.difference", one=self.lead.name, other=self.secondary)
        return through_time(
            label, Daily(self.first_day, np.exp(self.apart) if self.is_ratio else self.apart), 1.0 * self.is_ratio
        )

    def unexplained(self) -> Floats:
        """How far apart they are each day, less what goes with the day's weather and with the season."""
        apart = self.apart
        if self.is_ratio:
            # Day-to-day changes show how the two scale, step or no step. A ratio would be wild on calm or dark days.
            changes = np.diff([self.own, self.other])
            spreads = np.sqrt(np.nansum(changes**2, axis=1))
            known = ~np.isnan(apart)
            if not known.any() or not spreads.all():
                return apart
            own, other = (values - values[known].mean() for values in (self.own, self.other))
            apart = (own - other * spreads[0] / spreads[1]) / self.own[known].mean()
        if np.count_nonzero(~np.isnan(apart)) >= _DAYS_TO_KNOW_THE_SEASONS:
            month = Daily(self.first_day, apart).months % 12
            apart = apart - np.array([median(apart[month == number]) for number in range(12)])[month]
        return apart


def check_change(pair: Pairing, limits: Screening) -> list[Finding]:
    least = {"wind_speed": limits.wind_change_pct / 100, "ghi": limits.ghi_change_pct / 100}
    least_size = least.get(pair.variable, limits.temp_difference_c)
    change = _change_in_the_means(pair, least_size, limits)
    if pair.variable != "ghi":
        return [] if change is None else _doubted(pair, change)
    clearest = ClearestHours(*pair.frames, pair.place)
    if change is not None and _moves_the_clearest_hours(change, clearest, least_size):
        return _doubted(pair, change)
    # A strong season hides a step from the means, or outweighs it there.
    if step := clearest.step(_BEYOND_CLEAR_SEASONS * least_size, least_size):
        return _doubted(pair, step)
    return [] if change is None else [_put_down_to_the_season(pair, change, clearest)]


def _change_in_the_means(pair: Pairing, least_size: float, limits: Screening) -> Change | None:
    values = pair.unexplained()
    change = strongest_change(values, least_size, _BLOCK_DAYS, _FEWEST_DAYS)
    if change is None or change.significance < limits.change_standard_errors:
        return None
    return None if _may_be_the_seasons(values, change, least_size, limits) else change


def _moves_the_clearest_hours(change: Change, clearest: ClearestHours, least_size: float) -> bool:
    """Of either source, as a fault in it would. Where too few hours can tell, the means have the last word."""
    own, other = np.sign(change.size) * np.array(clearest.moved_by(change))
    if np.isnan(own + other) or abs(change.size) >= _SEASONS_REACH * least_size:
        return True
    needed = min(abs(change.size) / 2, _CONFIRMS_ANY_CHANGE * least_size)
    return bool(own >= needed or -other >= needed)


def _put_down_to_the_season(pair: Pairing, change: Change, clearest: ClearestHours) -> Finding:
    span_s = Daily(pair.first_day, pair.apart).span_s(change.rows)
    if change.shape == "drift":
        key, remedy = "drift.season", _without_drift(pair, change, span_s)
    else:
        key, factor = "step.season", np.exp(-change.size)
        remedy = on_values(msg("remedy.levelled"), pair.source, pair.sensors, lambda w_m2: w_m2 * factor, span_s)
    facts: Facts = {"size": pair.sized(change), "value": change.size, "clearest": clearest.moved_by(change)[0]}
    return doubt(
        key, remedy=remedy, trace=pair.trace(), slight_under_pct=ANY_PRICE, **pair.facts, **facts, **period(span_s)
    )


def _doubted(pair: Pairing, change: Change) -> list[Finding]:
    daily = Daily(pair.first_day, pair.apart)
    span_s = daily.span_s(change.rows)
    facts: Facts = pair.facts | {"size": pair.sized(change), "value": change.size}
    if (step := change.as_a_step) is not None:
        facts |= {"step": pair.sized(step), "date": period(daily.span_s(step.rows))["start"]}
        drift = doubt(
            "drift", remedy=_without_drift(pair, change, span_s), trace=pair.trace(), **facts, **period(span_s)
        )
        return [drift.followed_by(*pair.recorded_near(facts["date"]))]
    if change.shape == "step":
        facts["date"] = period(span_s)["start"]
        before = range(daily.known.start, change.rows.start)
        # Sensors are calibrated when they go up, so it is the later data that are in doubt, unless those agree better.
        levels = [abs(median(pair.apart[rows.start : rows.stop])) for rows in (before, change.rows)]
        is_earlier = pair.variable != "wind_speed" and levels[1] < levels[0]
        # To the record's end, where the sensor may have scraps of days that give no ratio.
        span_s = daily.span_s(range(before.stop) if is_earlier else range(change.rows.start, len(pair.apart)))
    remedy = without(msg("remedy.without_dates", **period(span_s)), pair.source, pair.sensors, span_s)
    key = "step" if change.shape == "step" else "step.and_back"
    found = doubt(key, remedy=remedy, trace=pair.trace(), **facts, **period(span_s))
    return [found.followed_by(*pair.recorded_near(to_datetime(daily.span_s(change.rows).start)))]


def _may_be_the_seasons(values: Floats, change: Change, least_size: float, limits: Screening) -> bool:
    """A secondary source's bias follows the seasons, and in a year or two of data half a cycle looks like a step."""
    if abs(change.size) >= _BEYOND_THE_SEASONS[change.shape] * least_size:
        return False
    left = beyond_the_cycle(values, change, _BLOCK_DAYS, 365.25)
    return left.significance < _SURER_WITHIN_THE_SEASONS * limits.change_standard_errors


def _without_drift(pair: Pairing, change: Change, span_s: range) -> Remedy:
    def levelled(channel: Channel) -> Channel:
        if channel.variable != pair.variable:
            return channel
        drift = change.size * np.clip((channel.start_s - span_s.start) / len(span_s), 0, 1)
        return replace(channel, values=channel.values * np.exp(-drift) if pair.is_ratio else channel.values - drift)

    return on_channels(msg("remedy.no_drift"), pair.source, levelled)


def check_level(pair: Pairing, limits: Screening) -> list[Finding]:
    known = ~np.isnan(pair.apart)
    if known.sum() < 2 * _FEWEST_DAYS:
        return []
    own, other = pair.own[known].mean(), pair.other[known].mean()
    if not pair.is_ratio:
        if abs(own - other) <= limits.temp_difference_c:
            return []
        remedy = on_values(msg("remedy.at_secondary_level"), pair.source, pair.sensors, lambda c: c - (own - other))
        return [doubt("far_from_secondary.temp", remedy=remedy, trace=pair.trace(), value=own - other, **pair.facts)]
    usual, ratio = limits.ghi_ratio_range if pair.variable == "ghi" else limits.wind_ratio_range, own / other
    if usual.low <= ratio <= usual.high:
        return []
    facts: Facts = pair.facts | {"value": ratio, "low": usual.low, "high": usual.high}
    if pair.variable == "wind_speed" and ratio > 1:
        unit, factor = likeliest_unit(ratio)
        remedy = on_values(msg("remedy.in_unit", unit=unit), pair.source, pair.sensors, lambda speed: speed / factor)
    else:
        remedy = on_values(msg("remedy.at_secondary_level"), pair.source, pair.sensors, lambda values: values / ratio)
    return [
        doubt(
            "far_from_secondary.ghi" if pair.variable == "ghi" else "far_from_secondary.wind",
            remedy=remedy,
            trace=pair.trace(),
            **facts,
        )
    ]

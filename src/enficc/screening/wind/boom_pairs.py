"""The anemometers of one level against each other: overall, through time and by sector."""

from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Channel, Floats, Ints
from enficc.base.evidence import Finding, note
from enficc.base.words import Facts, msg
from enficc.plant.schema import Plant
from enficc.screening.changes import Change, departures
from enficc.screening.days import Daily, Days, log_ratio, median
from enficc.screening.doubt import Remedy, doubt, period, with_settings, without
from enficc.screening.traces import by_sector, through_time
from enficc.series.booms import SECTORS, in_open_flow, log_ratio_by_sector, sectors_of
from enficc.series.mast import DEFAULT_SHEAR_EXPONENT, Mast, booms_by_level

_FEWEST_DAYS = 7
# A small difference must last, since icing and an unusual week of directions make short ones.
_LEAST_EXCESS_DAYS = 0.3
_DAYS_TO_COMPARE_WITH = 20
_SHADOW_DEPTH = 0.05
# Of the mean speed. It is a warning whatever its price.
_LOSS_BEYOND_THE_ORDINARY = 0.03
_LENIENCY_WITH_NO_VANE = 3
# Another level's shadow reaches the figure only through the shear.
_LENIENCY_OFF_THE_LEADING_LEVEL = 5


def anemometer_levels(mast: Mast) -> list[list[Channel]]:
    """Those with a height and some values, from the top."""
    anemometers = [one for one in mast.sensors if one.variable == "wind_speed" and one.height_m]
    return booms_by_level([one for one in anemometers if one.valid.any()])


def check_booms(mast: Mast, plant: Plant, secondary: Channel | None, *, sectors_hold: bool) -> list[Finding]:
    """Unless the directions can be trusted, shadows cannot be allowed for, and only a larger, longer gap counts."""
    levels, vane = anemometer_levels(mast), mast.channels.get("wind_direction")
    sectors: dict[int, Ints] = {}
    leniency = 1 if sectors_hold and vane else _LENIENCY_WITH_NO_VANE
    threshold, fewest_days = plant.screening.boom_difference_pct / 100 * leniency, _FEWEST_DAYS * leniency
    findings: list[Finding] = []
    shadows: list[Finding] = []
    for lead, *spares in (booms for booms in levels if len(booms) > 1):
        if id(lead.start_s) not in sectors:
            direction = np.full(len(lead.values), np.nan) if vane is None else vane.values_at(lead)
            sectors[id(lead.start_s)] = sectors_of(direction)
        for spare in spares:
            witnesses = [booms[0] for booms in levels if lead not in booms]
            pair = _Pair(
                mast, plant, lead, spare, spare.values_at(lead), sectors[id(lead.start_s)], witnesses, secondary
            )
            ratio, counts = log_ratio_by_sector(lead.values, pair.spare_m_s, pair.sectors, pair.least_m_s)
            if apart := pair.through_time(ratio, threshold, fewest_days):
                findings += apart
            elif sectors_hold and (shadow := pair.shadow(ratio, counts)):
                (shadows if shadow.severity == "info" else findings).append(shadow)
    if shadows:
        findings.append(note("mast_shadow.ordinary", source=mast.source.name, shadows=[one.said for one in shadows]))
    return findings


@dataclass(frozen=True)
class _Pair:
    mast: Mast
    plant: Plant
    lead: Channel
    spare: Channel
    spare_m_s: Floats
    """On the lead's stamps."""
    sectors: Ints
    other_levels: list[Channel]
    secondary: Channel | None

    @property
    def least_m_s(self) -> float:
        return self.plant.series.settings.shear_min_speed_m_s

    def through_time(self, sector_ratio: Floats, threshold: float, fewest_days: int) -> list[Finding]:
        # A week of wind from a shadowed sector is no fault of a sensor.
        shadow = np.append(np.nan_to_num(sector_ratio - in_open_flow(sector_ratio)), 0)
        shadow[np.abs(shadow) < _SHADOW_DEPTH / 2] = 0
        days = Days(self.lead)
        means = days.means([self.lead.values * np.exp(-shadow)[self.sectors], self.spare_m_s], self.least_m_s)
        daily = Daily(days.first_day, log_ratio(*means))
        lasting = [
            change
            for change in departures(daily.values, threshold, fewest_days)
            if len(change.rows) * (abs(change.size) - threshold) >= _LEAST_EXCESS_DAYS
        ]
        return [self._disagreement(daily, change) for change in lasting]

    def _disagreement(self, daily: Daily, change: Change) -> Finding:
        bad = self._odd_one(daily, change)
        suspect, other = (self.spare, self.lead) if bad is self.spare else (self.lead, self.spare)
        whole = len(change.rows) > len(daily.known) - _DAYS_TO_COMPARE_WITH
        span_s, source = daily.span_s(daily.known if whole else change.rows), self.mast.source.name
        remedy = without(msg("remedy.other_boom", sensor=other.name), source, [suspect], span_s)
        label = msg("trace.ratio", one=self.lead.name, other=self.spare.name)
        trace = through_time(label, Daily(daily.first_day, np.exp(daily.values)), 1)
        value = np.expm1(change.size if suspect is self.lead else -change.size)
        facts: Facts = {"source": source, "sensor": suspect.name, "other": other.name, "value": value, **period(span_s)}
        return doubt("booms_disagree" if bad else "booms_disagree.undecided", remedy=remedy, trace=trace, **facts)

    def _odd_one(self, daily: Daily, change: Change) -> Channel | None:
        """The boom that the other heights, or else the secondary source, clearly side against."""
        witnesses = self.other_levels or [one for one in [self.secondary] if one is not None]
        if not witnesses:
            return None
        speeds = [self.lead.values, self.spare_m_s, *(one.values_at(self.lead) for one in witnesses)]
        logs = log_ratio(Days(self.lead).means(speeds, self.least_m_s), np.ones(1))
        inside = np.isin(np.arange(len(daily.values)), change.rows)
        off = logs[:2] - self._expected(logs[2:])
        if np.count_nonzero(~np.isnan(off[0][~inside])) >= _DAYS_TO_COMPARE_WITH:
            errors, margin = [abs(median(one[inside]) - median(one[~inside])) for one in off], 0.0
        elif self.other_levels:
            errors, margin = [abs(median(one[inside])) for one in off], 0.03 if len(witnesses) > 1 else 0.06
        else:
            return None
        if not abs(errors[0] - errors[1]) > max(abs(change.size) / 2, margin):
            return None
        return self.lead if errors[0] > errors[1] else self.spare

    def _expected(self, logs: Floats) -> Floats:
        """The logarithm of each day's speed at the pair's height, from [witness, day]."""
        if not self.other_levels:
            return logs[0]
        rise = np.log([(self.lead.height_m or 1) / (one.height_m or 1) for one in self.other_levels])
        centred = rise - rise.mean()
        exponent = -centred @ logs / (centred @ centred) if len(rise) > 1 else DEFAULT_SHEAR_EXPONENT
        return logs.mean(axis=0) + exponent * rise.mean()

    def shadow(self, sector_ratio: Floats, counts: Floats) -> Finding | None:
        """Where the leading boom reads low. It is a note unless much of the wind comes from there."""
        depth = np.nan_to_num(in_open_flow(sector_ratio) - sector_ratio)
        low = depth > _SHADOW_DEPTH
        if not low.any() or self.plant.series.settings.booms == "selective":
            return None
        loss = depth[low] @ counts[low] / counts.sum()
        first = last = int(np.argmax(depth * counts * low))
        while low[(first - 1) % SECTORS] and last - first < SECTORS - 1:
            first -= 1
        while low[(last + 1) % SECTORS] and last - first < SECTORS - 1:
            last += 1
        facts: Facts = {"source": self.mast.source.name, "sensor": self.lead.name, "other": self.spare.name}
        facts |= {"from_deg": first % SECTORS * 360 // SECTORS, "to_deg": (last % SECTORS + 1) * 360 // SECTORS}
        facts |= {"value": -np.expm1(-depth[low].max()), "loss": loss}
        leads = self.lead.name == self.mast.channels["wind_speed"].name
        if 100 * loss < self.plant.screening.shadow_loss_pct * (1 if leads else _LENIENCY_OFF_THE_LEADING_LEVEL):
            return note("mast_shadow.sector", **facts)
        remedy = Remedy(msg("remedy.selective"), plant=with_settings(self.plant, booms="selective"))
        trace = by_sector(msg("trace.ratio", one=self.lead.name, other=self.spare.name), np.exp(sector_ratio), 1)
        under_pct = self.plant.screening.shadow_price_pct if loss < _LOSS_BEYOND_THE_ORDINARY else 0
        return doubt("mast_shadow", remedy=remedy, trace=trace, slight_under_pct=under_pct, **facts)

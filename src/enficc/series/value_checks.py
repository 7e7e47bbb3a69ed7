"""Step 1: values that cannot be right are dropped or zeroed, each under a reason code."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from enficc.base.channels import COLUMN, DAY_S, HOUR_S, Channel, Floats, Ints, Mask, Variable, to_datetime, to_seconds
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, warning
from enficc.base.text import squash
from enficc.physics import sun
from enficc.plant.series_settings import SeriesSettings
from enficc.plant.sources import Fault, Source

# Longer than this, sensors that agree on a calm have more likely failed together.
LONGEST_CALM_HOURS = 72
_DAYLIGHT_TO_JUDGE_A_DAY_HOURS = 6
_WORRYING_SHARE_DROPPED = 0.05


def fixed_range(variable: Variable, settings: SeriesSettings) -> tuple[float, float]:
    """GHI's real ceiling follows the sun; this is its highest."""
    ranges = {
        "wind_speed": settings.wind_speed_range_m_s,
        "temp_air": settings.temp_air_range_c,
        "pressure": settings.pressure_range_hpa,
    }
    if variable in ranges:
        return ranges[variable].low, ranges[variable].high
    return (0, 360) if variable == "wind_direction" else (0, 1.5 * 1415 + settings.ghi_margin_w_m2)


def ghi_ceiling_w_m2(start_s: Ints, step_s: Ints, site: sun.Site, settings: SeriesSettings) -> tuple[Floats, Mask]:
    """The highest believable GHI of each interval, and whether the sun is down all through it."""
    cos_zenith = np.maximum(sun.highest_cos_zenith(start_s, step_s, site), 0)
    top_w_m2 = sun.SOLAR_CONSTANT_W_M2 * sun.distance_factor(start_s)
    return 1.5 * top_w_m2 * cos_zenith**1.2 + settings.ghi_margin_w_m2, cos_zenith == 0


class Edit(NamedTuple):
    """The rows of a channel that take another value, and the reason code."""

    code: str
    rows: Mask
    value: float = np.nan


def edited(channel: Channel, edits: Iterable[Edit], source: str) -> tuple[Channel, Evidence]:
    tallies: Evidence = []
    for code, rows, value in edits:
        if rows.any():
            tallies += channel.tally(source, code, "dropped" if np.isnan(value) else "zeroed", rows)
            channel = channel.with_values(np.where(rows, value, channel.values))
    return channel, tallies


@dataclass(frozen=True)
class ValueChecks:
    source: Source
    on_site: bool
    site: sun.Site
    settings: SeriesSettings

    def apply(self, channels: list[Channel]) -> tuple[list[Channel], Evidence]:
        evidence: Evidence = [*self._unmatched_faults(channels)]
        checked = []
        for channel in channels:
            channel, listed = edited(
                channel, [Edit("listed_fault", listed_as_faulty(channel, self.source))], self.source.name
            )
            channel, beyond = edited(channel, self._ranges(channel), self.source.name)
            checked.append(channel)
            evidence += listed + beyond
        anemometers = [channel for channel in checked if channel.variable == "wind_speed"]
        for place, before in enumerate(channels):
            dead: list[Finding] = []
            if self.on_site:
                channel, spikes = edited(checked[place], self._spikes(checked[place]), self.source.name)
                stuck, dead = self._stuck(channel, anemometers)
                checked[place], dropped = edited(channel, [stuck], self.source.name)
                evidence += spikes + dropped
            evidence += dead or self._many_dropped(before, checked[place])
        return checked, evidence

    def _unmatched_faults(self, channels: list[Channel]) -> Iterator[Finding]:
        sensors = [channel.name for channel in channels]
        for fault in self.source.faults:
            if not any(_concerns(fault, channel) for channel in channels):
                yield warning("fault_unmatched", source=self.source.name, sensor=fault.sensor, sensors=sensors)

    def _many_dropped(self, before: Channel, after: Channel) -> list[Finding]:
        if after is before:
            return []
        share = 1 - after.valid.sum() / max(before.valid.sum(), 1)
        if share <= _WORRYING_SHARE_DROPPED:
            return []
        listed = listed_as_faulty(before, self.source).sum() / before.valid.sum()
        if share - listed <= _WORRYING_SHARE_DROPPED < listed:
            return [warning("many_values_dropped.listed", source=self.source.name, sensor=before.name, value=listed)]
        return [warning("many_values_dropped", source=self.source.name, sensor=before.name, value=share)]

    def _ranges(self, channel: Channel) -> list[Edit]:
        values = channel.values
        if channel.variable != "ghi":
            low, high = fixed_range(channel.variable, self.settings)
            return [Edit("out_of_range", (values < low) | (values > high))]
        ceiling, dark = ghi_ceiling_w_m2(channel.start_s, channel.step_s, self.site, self.settings)
        beyond = (values < -self.settings.ghi_night_offset_w_m2) | (values > ceiling)
        kept = channel.valid & ~beyond
        day = channel.start_s // DAY_S - channel.start_s[0] // DAY_S
        daylight_s = np.bincount(day, weights=channel.step_s * (kept & ~dark))
        unlit = np.bincount(day, weights=kept & ~dark & (values > 0)) == 0
        dead_days = unlit & (daylight_s >= _DAYLIGHT_TO_JUDGE_A_DAY_HOURS * HOUR_S)
        return [
            Edit("out_of_range", beyond),
            Edit("negative_ghi", kept & (values < 0), 0),
            Edit("sun_down", kept & dark & (values > 0), 0),
            Edit("dark_day", kept & dead_days[day]),
        ]

    def _spikes(self, channel: Channel) -> list[Edit]:
        jumps = {"temp_air": self.settings.temp_spike_c, "pressure": self.settings.pressure_spike_hpa}
        if (jump := jumps.get(channel.variable)) is None:
            return []
        rows = np.flatnonzero(channel.valid)
        change, close = np.diff(channel.values[rows]), np.diff(channel.start_s[rows]) <= 2 * HOUR_S
        sudden = (np.abs(change) > jump) & close
        lone = np.zeros(len(channel.values), dtype=bool)
        lone[rows[1:-1]] = sudden[:-1] & sudden[1:] & (np.abs(change[:-1] + change[1:]) < jump)
        return [Edit("spike", lone)]

    def _stuck(self, channel: Channel, anemometers: list[Channel]) -> tuple[Edit, list[Finding]]:
        """With a warning for each stretch so long that the sensor was dead."""
        rows, stuck, dead = np.flatnonzero(channel.valid), np.zeros(len(channel.values), dtype=bool), []
        if channel.variable == "pressure" or not len(rows):
            return Edit("stuck", stuck), []
        values = channel.values[rows]
        firsts = np.concatenate([[0], np.flatnonzero(values[1:] != values[:-1]) + 1])
        hours = np.add.reduceat(channel.step_s[rows], firsts) / HOUR_S
        limit_h = self.settings.stuck_temp_hours if channel.variable == "temp_air" else self.settings.stuck_hours
        suspect = (hours >= limit_h) & ((values[firsts] != 0) | (channel.variable != "ghi"))
        ends = np.append(firsts[1:], len(rows))
        for run in np.flatnonzero(suspect):
            members = rows[firsts[run] : ends[run]]
            if hours[run] <= LONGEST_CALM_HOURS and self._is_a_calm(channel.select(members), anemometers):
                continue
            stuck[members] = True
            if hours[run] > LONGEST_CALM_HOURS:
                start, end = (to_datetime(channel.start_s[row]) for row in members[[0, -1]])
                source, value = self.source.name, values[firsts[run]]
                dead.append(
                    warning("sensor_dead", source=source, sensor=channel.name, value=value, start=start, end=end)
                )
        return Edit("stuck", stuck), dead

    def _is_a_calm(self, run: Channel, anemometers: list[Channel]) -> bool:
        calm_m_s = self.settings.calm_m_s
        if not run.variable.startswith("wind") or (run.variable == "wind_speed" and run.values[0] > calm_m_s):
            return False
        others = [
            other.values_at(run) for other in anemometers if (other.name, other.variable) != (run.name, run.variable)
        ]
        means = [np.nanmean(speeds) for speeds in others if np.mean(np.isnan(speeds)) < 0.5]
        return bool(means and max(means) <= calm_m_s)


def listed_as_faulty(channel: Channel, source: Source) -> Mask:
    listed = np.zeros(len(channel.values), dtype=bool)
    for fault in source.faults:
        if _concerns(fault, channel):
            first = np.searchsorted(channel.start_s, to_seconds(fault.start))
            if first and channel.start_s[first - 1] + channel.step_s[first - 1] > to_seconds(fault.start):
                first -= 1
            listed[first : np.searchsorted(channel.start_s, to_seconds(fault.end), side="right")] = True
    return listed & channel.valid if source.faults else listed


def without_listed_faults(channel: Channel, source: Source) -> Channel:
    """For a look at the values. They are counted where the value checks drop them."""
    if not source.faults:
        return channel
    return channel.with_values(np.where(listed_as_faulty(channel, source), np.nan, channel.values))


def _concerns(fault: Fault, channel: Channel) -> bool:
    sensor = squash(fault.sensor)
    of_variable = sensor in (squash(channel.variable), squash(COLUMN[channel.variable]))
    return sensor in ("all", "todos") or of_variable or squash(channel.name).startswith(sensor)


def require(channels: list[Channel], variables: Sequence[Variable], source: str, rule: str | None = None) -> None:
    """``rule`` is what asks for them on site."""
    if absent := [variable for variable in variables if all(channel.variable != variable for channel in channels)]:
        key = "variable_absent" if rule is None else "variable_absent.on_site"
        raise InputError(key, source=source, variables=absent, rule=rule)

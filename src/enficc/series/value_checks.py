"""Step 1: values that cannot be right are dropped or zeroed, each under a reason code."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from enficc.base.channels import COLUMN, DAY_S, HOUR_S, Channel, Floats, Ints, Mask, Variable, to_datetime, to_seconds
from enficc.base.collector import Collector
from enficc.base.errors import InputError
from enficc.base.text import squash
from enficc.physics import sun
from enficc.plant.sources import Fault, SeriesSettings, Source

# Longer than this, sensors that agree on a calm have more likely failed together.
_LONGEST_CALM_HOURS = 72
_DAYLIGHT_TO_JUDGE_A_DAY_HOURS = 6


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


@dataclass(frozen=True)
class ValueChecks:
    source: Source
    on_site: bool
    site: sun.Site
    settings: SeriesSettings
    evidence: Collector

    def apply(self, channels: list[Channel]) -> list[Channel]:
        for fault in self.source.faults:
            if not any(_concerns(fault, channel) for channel in channels):
                self.evidence.warn(
                    "fault_unmatched",
                    f"{self.source.name}: the faulty periods of {fault.sensor!r} match no sensor that was read "
                    f"({', '.join(channel.name for channel in channels)}), so they drop nothing.",
                )
        checked = [self._ranges(self._listed_faults(channel)) for channel in channels]
        if not self.on_site:
            return checked
        anemometers = [channel for channel in checked if channel.variable == "wind_speed"]
        return [self._stuck(self._spikes(channel), anemometers) for channel in checked]

    def _set(self, channel: Channel, rows: Mask, code: str, value: float = np.nan) -> Channel:
        if not rows.any():
            return channel
        action = "dropped" if np.isnan(value) else "zeroed"
        self.evidence.tallies += channel.tally(self.source.name, code, action, rows)
        return channel.with_values(np.where(rows, value, channel.values))

    def _listed_faults(self, channel: Channel) -> Channel:
        listed = np.zeros(len(channel.values), dtype=bool)
        for fault in self.source.faults:
            if _concerns(fault, channel):
                first = np.searchsorted(channel.start_s, to_seconds(fault.start))
                if first and channel.start_s[first - 1] + channel.step_s[first - 1] > to_seconds(fault.start):
                    first -= 1
                listed[first : np.searchsorted(channel.start_s, to_seconds(fault.end), side="right")] = True
        return self._set(channel, listed & channel.valid, "listed_fault")

    def _ranges(self, channel: Channel) -> Channel:
        values = channel.values
        if channel.variable != "ghi":
            low, high = fixed_range(channel.variable, self.settings)
            return self._set(channel, (values < low) | (values > high), "out_of_range")
        ceiling, dark = ghi_ceiling_w_m2(channel.start_s, channel.step_s, self.site, self.settings)
        channel = self._set(
            channel, (values < -self.settings.ghi_night_offset_w_m2) | (values > ceiling), "out_of_range"
        )
        channel = self._set(channel, channel.values < 0, "negative_ghi", 0)
        channel = self._set(channel, dark & (channel.values > 0), "sun_down", 0)
        day = channel.start_s // DAY_S - channel.start_s[0] // DAY_S
        daylight_s = np.bincount(day, weights=channel.step_s * (~dark & channel.valid))
        unlit = np.bincount(day, weights=channel.values > 0) == 0
        dead_days = unlit & (daylight_s >= _DAYLIGHT_TO_JUDGE_A_DAY_HOURS * HOUR_S)
        return self._set(channel, dead_days[day] & channel.valid, "dark_day")

    def _spikes(self, channel: Channel) -> Channel:
        jump = {"temp_air": self.settings.temp_spike_c, "pressure": self.settings.pressure_spike_hpa}.get(
            channel.variable
        )
        if jump is None:
            return channel
        rows = np.flatnonzero(channel.valid)
        change, close = np.diff(channel.values[rows]), np.diff(channel.start_s[rows]) <= 2 * HOUR_S
        sudden = (np.abs(change) > jump) & close
        lone = np.zeros(len(channel.values), dtype=bool)
        lone[rows[1:-1]] = sudden[:-1] & sudden[1:] & (np.abs(change[:-1] + change[1:]) < jump)
        return self._set(channel, lone, "spike")

    def _stuck(self, channel: Channel, anemometers: list[Channel]) -> Channel:
        rows = np.flatnonzero(channel.valid)
        if channel.variable == "pressure" or not len(rows):
            return channel
        values = channel.values[rows]
        firsts = np.concatenate([[0], np.flatnonzero(values[1:] != values[:-1]) + 1])
        hours = np.add.reduceat(channel.step_s[rows], firsts) / HOUR_S
        limit_h = self.settings.stuck_temp_hours if channel.variable == "temp_air" else self.settings.stuck_hours
        suspect = (hours >= limit_h) & ((values[firsts] != 0) | (channel.variable != "ghi"))
        ends = np.append(firsts[1:], len(rows))
        stuck = np.zeros(len(channel.values), dtype=bool)
        for run in np.flatnonzero(suspect):
            members = rows[firsts[run] : ends[run]]
            if hours[run] <= _LONGEST_CALM_HOURS and self._is_a_calm(channel.select(members), anemometers):
                continue
            stuck[members] = True
            if hours[run] > _LONGEST_CALM_HOURS:
                first, last = (to_datetime(channel.start_s[row]) for row in members[[0, -1]])
                self.evidence.warn(
                    "sensor_dead",
                    f"{self.source.name}: {channel.name} reads {values[firsts[run]]:g} from {first:%Y-%m-%d %H:%M} to "
                    f"{last:%Y-%m-%d %H:%M}. It is not used in that period.",
                )
        return self._set(channel, stuck, "stuck")

    def _is_a_calm(self, run: Channel, anemometers: list[Channel]) -> bool:
        calm_m_s = self.settings.calm_m_s
        if not run.variable.startswith("wind") or (run.variable == "wind_speed" and run.values[0] > calm_m_s):
            return False
        others = [
            other.values_at(run) for other in anemometers if (other.name, other.variable) != (run.name, run.variable)
        ]
        means = [np.nanmean(speeds) for speeds in others if np.mean(np.isnan(speeds)) < 0.5]
        return bool(means and max(means) <= calm_m_s)


def _concerns(fault: Fault, channel: Channel) -> bool:
    sensor = squash(fault.sensor)
    of_variable = sensor in (squash(channel.variable), squash(COLUMN[channel.variable]))
    return sensor in ("all", "todos") or of_variable or squash(channel.name).startswith(sensor)


def require(channels: list[Channel], variables: Sequence[Variable], source: str, cure: str = "") -> None:
    if absent := [variable for variable in variables if all(channel.variable != variable for channel in channels)]:
        raise InputError(
            f"{source}: no column was found for {' or '.join(absent)}. Add a file that has it, or name its column "
            f"under `columns`.{cure}"
        )

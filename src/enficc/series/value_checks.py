"""Step 1: values that cannot be right are dropped or zeroed, each under a reason code."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from enficc.base.channels import COLUMN, DAY_S, HOUR_S, Channel, Mask, Variable, to_datetime, to_seconds
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, tallies_in, warning
from enficc.base.text import squash
from enficc.physics import sun
from enficc.plant.series_settings import SeriesSettings
from enficc.plant.sources import Fault, Source
from enficc.schemas import weather_rules

# Longer than this, sensors that agree on a calm have more likely failed together.
LONGEST_CALM_HOURS = 72
_WORRYING_SHARE_DROPPED = 0.05
# Under a week of samples, more than a year from all the others, is a logger's clock and not a campaign.
_MOST_STRAY_S = 7 * DAY_S
_STRAY_DISTANCE_S = 366 * DAY_S
_IN_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
_NUMBER = re.compile(r"\d+")


class Edit(NamedTuple):
    """The rows of a channel that take another value, and the reason code."""

    code: str
    rows: Mask
    value: float = np.nan


def edited(channel: Channel, edits: Iterable[Edit], source: str) -> tuple[Channel, Evidence]:
    """Apply edits to a channel, and count them.

    Args:
        edits: In order. NaN drops a value, and any other counts as zeroing it.
        source: Its name, for the counts.

    Returns:
        The edited channel, and a count for each edit that marks any row.
    """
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
        """Run the checks in order. All are ours, since article 3.3 leaves them to the CNO; the figures are defaults.

            listed_fault   in a period that the plant file lists as faulty
            stray_stamp    on site: under a week of samples, over a year from the rest
            out_of_range   beyond ``WeatherRules.range_of``; for GHI, under −20 W/m² or over the sun's ceiling
            negative_ghi   from −20 to 0 W/m², which becomes 0
            sun_down       GHI with the sun down all through the interval, which becomes 0
            dark_day       a whole day of zero GHI
            spike          on site: one sample that jumps over 10 °C or 20 hPa, and comes back
            stuck          on site: the same speed, direction or non-zero GHI for 6 hours, or temperature for 24;
                           but not a calm of up to 72 hours that the other anemometers confirm

        Args:
            channels: All the source's sensors.

        Returns:
            The same sensors, with NaN for what was dropped; and the counts, with a warning for a sensor that lost over
            5 %.
        """
        name = self.source.name
        evidence: Evidence = [*self._unmatched_faults(channels)]
        listed = [listed_as_faulty(channel, self.source, channels) for channel in channels]
        checked = []
        for channel, faulty in zip(channels, listed, strict=True):
            channel, faults = edited(channel, [Edit("listed_fault", faulty)], name)
            channel, strays = edited(channel, self._strays(channel), name)
            channel, beyond = edited(channel, self._ranges(channel), name)
            channel, dark = edited(channel, self._dark_days(channel), name)
            checked.append(channel)
            evidence += faults + strays + beyond + dark
        evidence += self._warn_of_strays(evidence)
        anemometers = [channel for channel in checked if channel.variable == "wind_speed"]
        for place, before in enumerate(channels):
            dead: list[Finding] = []
            if self.on_site:
                channel, spikes = edited(checked[place], self._spikes(checked[place]), name)
                stuck, dead = self._stuck(channel, anemometers)
                channel, dropped = edited(channel, [stuck], name)
                evidence += spikes + dropped
                if dropped:  # What is left of a day whose only light was a stuck value.
                    channel, dark = edited(channel, self._dark_days(channel), name)
                    evidence += dark
                checked[place] = channel
            if dead:
                evidence += dead
            else:
                evidence += self._many_dropped(before, checked[place], listed[place])
        return checked, evidence

    def _unmatched_faults(self, channels: list[Channel]) -> Iterator[Finding]:
        sensors = [channel.name for channel in channels]
        for fault in self.source.faults:
            if not any(_concerns(fault, channel, channels) for channel in channels):
                yield warning("fault_unmatched", source=self.source.name, sensor=fault.sensor, sensors=sensors)

    def _many_dropped(self, before: Channel, after: Channel, faulty: Mask) -> list[Finding]:
        if after is before:
            return []
        share = 1 - after.valid.sum() / max(before.valid.sum(), 1)
        if share <= _WORRYING_SHARE_DROPPED:
            return []
        listed = faulty.sum() / before.valid.sum()
        if share - listed <= _WORRYING_SHARE_DROPPED < listed:
            return [warning("many_values_dropped.listed", source=self.source.name, sensor=before.name, value=listed)]
        return [warning("many_values_dropped", source=self.source.name, sensor=before.name, value=share)]

    def _strays(self, channel: Channel) -> list[Edit]:
        """A logger that loses power starts again from a default date, such as 1 January 2001."""
        if not self.on_site or channel.start_s[-1] - channel.start_s[0] <= _STRAY_DISTANCE_S:
            return []
        rows = np.flatnonzero(channel.valid)
        pieces = np.split(rows, np.flatnonzero(np.diff(channel.start_s[rows]) > _STRAY_DISTANCE_S) + 1)
        brief = [piece for piece in pieces if channel.step_s[piece].sum() < _MOST_STRAY_S]
        if len(brief) in (0, len(pieces)):
            return []
        stray = np.zeros(len(channel.values), dtype=bool)
        stray[np.concatenate(brief)] = True
        return [Edit("stray_stamp", stray)]

    def _warn_of_strays(self, evidence: Evidence) -> list[Finding]:
        strays = [tally for tally in tallies_in(evidence) if tally.code == "stray_stamp"]
        if not strays:
            return []
        most = max(strays, key=lambda tally: tally.count)
        return [warning("stray_stamps", source=self.source.name, count=most.count, start=most.first, end=most.last)]

    def _ranges(self, channel: Channel) -> list[Edit]:
        values = channel.values
        rules = self.settings.rules_at(self.site)
        if channel.variable != "ghi":
            return [Edit("out_of_range", weather_rules.out_of_range(values, *rules.range_of(channel.variable)))]
        sky = rules.sky(channel.start_s, channel.step_s)
        beyond = weather_rules.out_of_range(values, -self.settings.ghi_night_offset_w_m2, sky.ceiling_w_m2)
        return [
            Edit("out_of_range", beyond),
            Edit("negative_ghi", ~beyond & (values < 0), 0),
            Edit("sun_down", ~beyond & weather_rules.light_at_night(values, sky), 0),
        ]

    def _dark_days(self, channel: Channel) -> list[Edit]:
        if channel.variable != "ghi":
            return []
        sky = self.settings.rules_at(self.site).sky(channel.start_s, channel.step_s)
        return [Edit("dark_day", weather_rules.dark_days(channel.values, channel.start_s, channel.step_s, sky))]

    def _spikes(self, channel: Channel) -> list[Edit]:
        jumps = {"temp_air": self.settings.temp_spike_c, "pressure": self.settings.pressure_spike_hpa}
        jump = jumps.get(channel.variable)
        if jump is None:
            return []
        rows = np.flatnonzero(channel.valid)
        change = np.diff(channel.values[rows])
        close = np.diff(channel.start_s[rows]) <= 2 * HOUR_S
        sudden = (np.abs(change) > jump) & close
        lone = np.zeros(len(channel.values), dtype=bool)
        lone[rows[1:-1]] = sudden[:-1] & sudden[1:] & (np.abs(change[:-1] + change[1:]) < jump)
        return [Edit("spike", lone)]

    def _stuck(self, channel: Channel, anemometers: list[Channel]) -> tuple[Edit, list[Finding]]:
        """With a warning for each stretch so long that the sensor was dead."""
        rows = np.flatnonzero(channel.valid)
        stuck = np.zeros(len(channel.values), dtype=bool)
        dead = []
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
                start = to_datetime(channel.start_s[members[0]])
                end = to_datetime(channel.start_s[members[-1]])
                source = self.source.name
                value = values[firsts[run]]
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


def listed_as_faulty(channel: Channel, source: Source, sensors: Sequence[Channel]) -> Mask:
    """The values that fall in a period that the plant file lists as faulty.

    Args:
        sensors: All the source's, to tell which of them a fault names.

    Returns:
        True for each value whose interval touches such a period, its end included.
    """
    listed = np.zeros(len(channel.values), dtype=bool)
    for fault in source.faults:
        if _concerns(fault, channel, sensors):
            first = np.searchsorted(channel.start_s, to_seconds(fault.start))
            if first and channel.start_s[first - 1] + channel.step_s[first - 1] > to_seconds(fault.start):
                first -= 1
            listed[first : np.searchsorted(channel.start_s, to_seconds(fault.end), side="right")] = True
    if source.faults:
        listed &= channel.valid
    return listed


def without_listed_faults(channel: Channel, source: Source, sensors: Sequence[Channel]) -> Channel:
    """The channel with NaN in its listed faults, for a look at the values. ``ValueChecks`` is what counts them.

    Args:
        sensors: All the source's, to tell which of them a fault names.
    """
    if not source.faults:
        return channel
    return channel.with_values(np.where(listed_as_faulty(channel, source, sensors), np.nan, channel.values))


def _concerns(fault: Fault, channel: Channel, sensors: Sequence[Channel]) -> bool:
    """A sensor's whole name, with or without its unit, means that sensor alone. Any other may be the start of some."""
    wanted = squash(fault.sensor)
    if wanted in ("all", "todos", squash(channel.variable), squash(COLUMN[channel.variable])):
        return True
    if any(wanted in _whole_names(sensor) for sensor in sensors):
        return wanted in _whole_names(channel)
    # Anemometer 1 is not how anemometer 12 starts.
    whole_numbers = set(_NUMBER.findall(fault.sensor)) <= set(_NUMBER.findall(channel.name))
    return squash(channel.name).startswith(wanted) and whole_numbers


def _whole_names(sensor: Channel) -> tuple[str, str]:
    return squash(sensor.name), squash(_IN_BRACKETS.sub("", sensor.name))


def require(channels: list[Channel], variables: Sequence[Variable], source: str, rule: str | None = None) -> None:
    """Refuse a source that has no sensor for one of the variables.

    Args:
        source: Its name, for the message.
        rule: The article that asks for them on site, if they must be measured there.

    Raises:
        InputError: One is absent.
    """
    if absent := [variable for variable in variables if all(channel.variable != variable for channel in channels)]:
        key = "variable_absent" if rule is None else "variable_absent.on_site"
        raise InputError(key, source=source, variables=absent, rule=rule)

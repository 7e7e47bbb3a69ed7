"""Step 3: many sensors into one channel per variable, at hub height."""

from dataclasses import dataclass

import numpy as np

from enficc.base.channels import COLUMN, Channel, Mask, Variable
from enficc.base.evidence import Evidence, Finding, note, warning
from enficc.base.words import Message, msg
from enficc.physics.atmosphere import LAPSE_K_PER_M, pressure_above_hpa
from enficc.plant.masts import Target
from enficc.plant.series_settings import SeriesSettings
from enficc.plant.sources import Source
from enficc.series.hourly import mean_turn_deg

DEFAULT_SHEAR_EXPONENT = 0.14

_SAMPLES_TO_FIT_SHEAR = 100
_USUAL_SENSOR_HEIGHT_M = 2.0
# Anemometers this close in height are booms of one level.
_SAME_LEVEL_M = 1.0


@dataclass(frozen=True)
class Mast:
    source: Source
    channels: dict[Variable, Channel]
    shear_exponent: float | None
    """Given or fitted; None with one height."""

    def at_hub(self, target: Target, *, scale_speed: bool = True) -> tuple[dict[Variable, Channel], list[Finding]]:
        lifted = dict(self.channels)
        findings: list[Finding] = []
        if scale_speed and "wind_speed" in lifted:
            lifted["wind_speed"], findings = self._speed_at(lifted["wind_speed"], target.hub_height_m)
        temp, pressure = lifted.get("temp_air"), lifted.get("pressure")
        if temp is not None:
            temp = lifted["temp_air"] = temp.with_values(temp.values - LAPSE_K_PER_M * self._rise_m(temp, target))
        if pressure is not None:
            standard_c = 15 - LAPSE_K_PER_M * target.hub_elevation_m
            temp_c = np.nan_to_num(temp.values_at(pressure), nan=standard_c) if temp else np.array(standard_c)
            lifted["pressure"] = pressure.with_values(
                pressure_above_hpa(pressure.values, temp_c, self._rise_m(pressure, target))
            )
        return lifted, findings

    def _rise_m(self, channel: Channel, target: Target) -> float:
        if channel.at_hub_height:
            return 0.0
        ground_m = target.ground_m if self.source.elevation_m is None else self.source.elevation_m
        return target.hub_elevation_m - ground_m - (channel.height_m or _USUAL_SENSOR_HEIGHT_M)

    def _speed_at(self, speed: Channel, hub_height_m: float) -> tuple[Channel, list[Finding]]:
        source = self.source.name
        if not speed.height_m:
            return speed, [] if speed.at_hub_height else [warning("height_assumed", source=source, sensor=speed.name)]
        if speed.height_m == hub_height_m:
            return speed, []
        exponent = DEFAULT_SHEAR_EXPONENT if self.shear_exponent is None else self.shear_exponent
        lift = {"source": source, "height_m": speed.height_m, "hub_height_m": hub_height_m, "value": exponent}
        if self.shear_exponent is None:
            finding = warning("shear_assumed", **lift)
        else:
            finding = note("shear.fitted" if self.source.shear_exponent is None else "shear.given", **lift)
        return speed.with_values(speed.values * (hub_height_m / speed.height_m) ** exponent), [finding]


def choose_sensors(channels: list[Channel], source: Source, settings: SeriesSettings) -> tuple[Mast, Evidence]:
    """The highest sensor of each variable leads, and the others stand in where it has no value."""
    chosen: dict[Variable, Channel] = {}
    evidence: Evidence = []
    exponent, routine = source.shear_exponent, []
    for variable in COLUMN:
        rivals = [channel for channel in channels if channel.variable == variable]
        if len(rivals) <= 1:
            chosen |= {channel.variable: channel for channel in rivals}
            continue
        working = [channel for channel in rivals if channel.valid.any()] or rivals[:1]
        if variable == "wind_speed" and any(channel.height_m for channel in working):
            working = [channel for channel in working if channel.height_m]
            joined = [_with_spares(booms, source.name) for booms in booms_by_level(working)]
            levels = [level for level, _ in joined]
            # Below the top, a boom standing in matters only to the shear, so it is not counted.
            evidence += joined[0][1]
            exponent = fit_shear(levels, settings) if exponent is None else exponent
            top_m, power = levels[0].height_m or 1, DEFAULT_SHEAR_EXPONENT if exponent is None else exponent
            ranked = [level.with_values(level.values * (top_m / (level.height_m or 1)) ** power) for level in levels]
        else:
            # A vane should be near the hub; a thermometer, a barometer or a pyranometer need not be.
            ranked = _by_merit(working)
            ranked.sort(key=lambda channel: -(channel.height_m or 0) if variable == "wind_direction" else 0)
        chosen[variable], stood_in = _with_spares(ranked, source.name)
        evidence += stood_in
        choice = _choice(ranked[0], working, rivals)
        if len(working) > 1 and (variable == "ghi" or ranked[0].height_m is None):
            evidence.append(warning("sensor_chosen", source=source.name, choices=[choice]))
        else:
            routine.append(choice)
    if routine:
        evidence.append(note("sensor_chosen", source=source.name, choices=routine))
    return Mast(source, chosen, exponent), evidence


def _choice(lead: Channel, working: list[Channel], rivals: list[Channel]) -> Message:
    parts = [msg("sensor_choice.lead", variable=lead.variable, sensor=lead.name)]
    if spares := [channel.name for channel in working if channel.name != lead.name]:
        parts.append(msg("sensor_choice.spares", sensors=spares, count=len(spares)))
    if unused := [channel.name for channel in rivals if channel not in working]:
        parts.append(msg("sensor_choice.unused", sensors=unused, count=len(unused)))
    return msg("sensor_choice", parts=parts)


def _by_merit(channels: list[Channel]) -> list[Channel]:
    """In the order listed, except that one with clearly fewer values goes last."""
    most = max(channel.valid.sum() for channel in channels)
    return sorted(channels, key=lambda channel: channel.valid.sum() < 0.9 * most)


def booms_by_level(anemometers: list[Channel]) -> list[list[Channel]]:
    """From the top, each level's leading boom first."""
    levels, left = [], anemometers
    while left:
        top_m = max(channel.height_m or 0 for channel in left)
        levels.append(_by_merit([channel for channel in left if (channel.height_m or 0) >= top_m - _SAME_LEVEL_M]))
        left = [channel for channel in left if channel not in levels[-1]]
    return levels


def fit_shear(levels: list[Channel], settings: SeriesSettings) -> float | None:
    """The power law through the mean speeds, over the samples in which every height has wind."""
    if len(levels) < 2:
        return None
    speeds = np.array([level.values_at(levels[0]) for level in levels])
    windy = (speeds >= settings.shear_min_speed_m_s).all(axis=0)
    if windy.sum() < _SAMPLES_TO_FIT_SHEAR:
        return None
    heights_m = np.array([level.height_m for level in levels], dtype=float)
    return float(np.polyfit(np.log(heights_m), np.log(speeds[:, windy].mean(axis=1)), 1)[0])


def _with_spares(ranked: list[Channel], source: str) -> tuple[Channel, Evidence]:
    whole = ranked[0]
    tallies: Evidence = []
    for spare in ranked[1:]:
        whole, used = _stand_in(whole, spare)
        tallies += spare.tally(source, "spare_sensor", "stood_in", used)
    return whole, tallies


def _stand_in(lead: Channel, spare: Channel) -> tuple[Channel, Mask]:
    if lead.variable == "wind_direction":
        # Vanes are seldom aligned alike.
        spare = spare.with_values((spare.values + mean_turn_deg(spare.values_at(lead), lead.values)) % 360)
    if spare.start_s is lead.start_s:
        used = spare.valid & ~lead.valid
        whole = lead.with_values(np.where(used, spare.values, lead.values))
    else:
        good = lead.select(lead.valid)
        used = spare.valid & ~spare.overlapped_by(good)
        whole = good.joined(spare.select(used)) if used.any() else lead
    return whole, used

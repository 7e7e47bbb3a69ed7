"""Step 2: many sensors into one channel per variable, taken to hub height by the wind shear's power law."""

from dataclasses import dataclass

import numpy as np

from enficc.base.channels import COLUMN, Channel, Mask, Variable
from enficc.base.evidence import Evidence, Finding, note, warning
from enficc.base.words import Message, msg
from enficc.physics.atmosphere import LAPSE_K_PER_M, pressure_above_hpa
from enficc.plant.masts import Target
from enficc.plant.series_settings import SeriesSettings
from enficc.plant.sources import Source
from enficc.series.booms import selective_mean
from enficc.series.hourly import mean_turn_deg

DEFAULT_SHEAR_EXPONENT = 0.14

_SAMPLES_TO_FIT_SHEAR = 100
_USUAL_SENSOR_HEIGHT_M = 2.0
# Anemometers this close in height are booms of one level.
_SAME_LEVEL_M = 1.0
# Over the hub's height. The wind up there says little of the shear across the hub.
_FAR_ABOVE_THE_HUB = 1.5


@dataclass(frozen=True)
class Mast:
    source: Source
    sensors: list[Channel]
    """Every one of them, after the value checks."""
    channels: dict[Variable, Channel]
    fitted_shear: float | None
    """None with one height."""

    @property
    def shear_exponent(self) -> float | None:
        """The one that the plant file gives, or else the fitted one. None if there is neither."""
        return self.fitted_shear if self.source.shear_exponent is None else self.source.shear_exponent

    def at_hub(self, target: Target, *, scale_speed: bool = True) -> tuple[dict[Variable, Channel], list[Finding]]:
        """Refer the mast's values to hub height, as CREG 101 006 art. 3.5 asks. The methods are ours.

        Speed follows the power law v (z_hub / z)^α, with α = 0.14 and a warning if it is neither given nor fitted.
        Temperature falls 6.5 K/km and pressure follows the barometric formula, from 2 m if no height is stated.

        Args:
            target: Gives the hub's height and its ground's elevation.
            scale_speed: False for a secondary source whose MCP line takes the place of its shear.

        Returns:
            A channel for each variable, and findings that say which exponent was used.
        """
        lifted = dict(self.channels)
        findings: list[Finding] = []
        if scale_speed and "wind_speed" in lifted:
            lifted["wind_speed"], findings = self._speed_at(lifted["wind_speed"], target.hub_height_m)
        temp = lifted.get("temp_air")
        pressure = lifted.get("pressure")
        if temp is not None:
            temp = temp.with_values(temp.values - LAPSE_K_PER_M * self._rise_m(temp, target))
            lifted["temp_air"] = temp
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
        ground_m = self.source.ground_under(channel, target.ground_m)
        return target.hub_elevation_m - ground_m - (channel.height_m or _USUAL_SENSOR_HEIGHT_M)

    def _speed_at(self, speed: Channel, hub_height_m: float) -> tuple[Channel, list[Finding]]:
        source = self.source.name
        if not speed.height_m:
            if speed.at_hub_height:
                return speed, []
            return speed, [warning("height_assumed", source=source, sensor=speed.name)]
        if speed.height_m == hub_height_m:
            return speed, []
        exponent = DEFAULT_SHEAR_EXPONENT if self.shear_exponent is None else self.shear_exponent
        lift = {"source": source, "height_m": speed.height_m, "hub_height_m": hub_height_m, "value": exponent}
        if self.shear_exponent is None:
            finding = warning("shear_assumed", **lift)
        else:
            finding = note("shear.fitted" if self.source.shear_exponent is None else "shear.given", **lift)
        return speed.with_values(speed.values * (hub_height_m / speed.height_m) ** exponent), [finding]


def choose_sensors(
    channels: list[Channel], source: Source, settings: SeriesSettings, hub_height_m: float
) -> tuple[Mast, Evidence]:
    """Make one channel of each variable's sensors. These rules are ours.

    The anemometer and the vane nearest the hub lead. Where the lead has no value another stands in: an anemometer
    scaled by the shear to the lead's height, a vane turned by its mean difference from the lead.

    Args:
        channels: All the source's sensors, after the value checks.
        hub_height_m: Above the ground.

    Returns:
        The mast, still at its sensors' heights; and which sensors were chosen, with counts of the values that stood in.
    """
    chosen: dict[Variable, Channel] = {}
    stood_in: dict[Variable, Evidence] = {}
    choices: dict[Variable, tuple[Message, bool]] = {}
    fitted = None
    # Speed last, since selective averaging goes by the direction.
    for variable in sorted(COLUMN, key=lambda variable: variable == "wind_speed"):
        rivals = [channel for channel in channels if channel.variable == variable]
        if len(rivals) <= 1:
            chosen |= {channel.variable: channel for channel in rivals}
            continue
        working = [channel for channel in rivals if channel.valid.any()]
        if not working:
            working = [rivals[0]]
        stood_in[variable] = []
        if variable == "wind_speed" and any(channel.height_m for channel in working):
            working = [channel for channel in working if channel.height_m]
            direction = chosen.get("wind_direction")
            ranked, fitted, stood_in[variable] = _levels(working, direction, source, settings, hub_height_m)
        else:
            ranked = _by_merit(working)
            if variable == "wind_direction":
                ranked.sort(key=lambda vane: _distance_from(hub_height_m, vane))
        chosen[variable], spares = _with_spares(ranked, source.name)
        stood_in[variable] += spares
        unsettled = len(working) > 1 and (variable == "ghi" or ranked[0].height_m is None)
        choices[variable] = _choice(ranked[0], working, rivals), unsettled
    evidence = [tally for variable in COLUMN for tally in stood_in.get(variable, [])]
    said = [choices[variable] for variable in COLUMN if variable in choices]
    if guessed := [choice for choice, unsettled in said if unsettled]:
        evidence.append(warning("sensor_chosen", source=source.name, choices=guessed))
    if routine := [choice for choice, unsettled in said if not unsettled]:
        evidence.append(note("sensor_chosen", source=source.name, choices=routine))
    in_order = {variable: chosen[variable] for variable in COLUMN if variable in chosen}
    return Mast(source, channels, in_order, fitted), evidence


def _distance_from(hub_height_m: float, sensor: Channel) -> tuple[float, float]:
    """The higher of two that are as near comes first, and one with no height last."""
    if not sensor.height_m:
        return np.inf, 0
    return abs(sensor.height_m - hub_height_m), -sensor.height_m


def _levels(
    anemometers: list[Channel], direction: Channel | None, source: Source, settings: SeriesSettings, hub_height_m: float
) -> tuple[list[Channel], float | None, Evidence]:
    """Each level as at the leading one's height, nearest the hub first; the fitted shear; and the booms' tallies."""
    joined = []
    for booms in booms_by_level(anemometers):
        level, stood_in = _with_spares(booms, source.name)
        if settings.booms == "selective" and len(booms) > 1:
            level = selective_mean([level, *booms[1:]], direction, settings.shear_min_speed_m_s)
            stood_in += level.tally(source.name, "booms_averaged", "averaged", level.valid)
        joined.append((level, stood_in))
    fitted = fit_shear(levels_of_the_shear([level for level, _ in joined], hub_height_m), settings)
    joined.sort(key=lambda pair: _distance_from(hub_height_m, pair[0]))
    exponent = next(one for one in (source.shear_exponent, fitted, DEFAULT_SHEAR_EXPONENT) if one is not None)
    lead, lead_tallies = joined[0]
    lead_m = lead.height_m or 1
    ranked = [level.with_values(level.values * (lead_m / (level.height_m or 1)) ** exponent) for level, _ in joined]
    # On another level, a boom standing in matters only to the shear, so it is not counted.
    return ranked, fitted, lead_tallies


def levels_of_the_shear(levels: list[Channel], hub_height_m: float) -> list[Channel]:
    """The levels that the shear is fitted to. This rule is ours.

    Args:
        levels: An anemometer for each, from the top down.

    Returns:
        Those below the hub, and the first at or above it unless that is over 1.5 hub heights; at least the lowest two.
    """
    below = [level for level in levels if (level.height_m or 0) < hub_height_m]
    above = levels[: len(levels) - len(below)]
    count = len(below)
    if above and (above[-1].height_m or 0) <= _FAR_ABOVE_THE_HUB * hub_height_m:
        count += 1
    return levels[-max(count, 2) :]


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
    """Group anemometers into levels: those within 1 m in height (ours) are booms of one.

    Args:
        anemometers: In the order listed, which decides the lead unless it has under 90 % of another's values.

    Returns:
        The levels from the top down, each with its leading boom first.
    """
    levels = []
    left = anemometers
    while left:
        top_m = max(channel.height_m or 0 for channel in left)
        levels.append(_by_merit([channel for channel in left if (channel.height_m or 0) >= top_m - _SAME_LEVEL_M]))
        left = [channel for channel in left if channel not in levels[-1]]
    return levels


def fit_shear(levels: list[Channel], settings: SeriesSettings) -> float | None:
    """The exponent α of the wind shear's power law v ∝ z^α: the least-squares slope of ln(mean speed) on ln(height).

    Args:
        levels: An anemometer for each height. The one with fewest values is dropped until they share 100 samples
            (ours).
        settings: A sample counts if every level reads ``shear_min_speed_m_s`` or more. Our default is 3 m/s.

    Returns:
        α, or None with under two levels.
    """
    if len(levels) < 2:
        return None
    speeds = np.array([level.values_at(levels[0]) for level in levels])
    windy = (speeds >= settings.shear_min_speed_m_s).all(axis=0)
    if windy.sum() < _SAMPLES_TO_FIT_SHEAR:
        # A sensor that was moved is two levels that never read together.
        shortest = min(levels, key=lambda level: level.valid.sum())
        return fit_shear([level for level in levels if level is not shortest], settings)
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

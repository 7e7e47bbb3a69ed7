"""Which checks run on a plant's weather, in what order. A cause that is found keeps its symptoms quiet."""

from datetime import datetime

import polars as pl

from enficc.base.channels import HOUR_S, Channel, Variable, to_seconds
from enficc.base.evidence import Finding, findings_in
from enficc.plant.schema import Plant
from enficc.screening import against_secondary, departures, profile, vanes
from enficc.screening.air_pressure import check_pressure
from enficc.screening.boom_pairs import check_booms
from enficc.screening.clear_sky import check_clear_sky
from enficc.screening.clock import check_clock
from enficc.screening.copied_source import check_closeness
from enficc.screening.doubt import ALL_TIME, Channels, Suspicion
from enficc.screening.own_years import check_own_years
from enficc.screening.shaded_hours import check_shade
from enficc.screening.speed_units import check_speed
from enficc.series.hourly import has, hours_of
from enficc.series.law import Method
from enficc.series.long_term import LongTerm
from enficc.series.merge import MODEL_VARIABLES
from enficc.series.prepare import Prepared
from enficc.series.value_checks import without_listed_faults

_EDGE_H = 10 * 24


def screen(
    plant: Plant, method: Method, channels: Channels, prepared: list[Prepared], series: LongTerm
) -> list[Finding]:
    """``channels`` are as they were read."""
    findings = _as_read(plant, channels)
    for item in prepared:
        findings += _of_one_series(plant, item, channels, series, findings)
        findings += departures.check_given_shear(plant, item)
    return findings_in(
        [*findings, *departures.check_settings(plant, method, series), *departures.check_thresholds(plant)]
    )


def _as_read(plant: Plant, channels: Channels) -> list[Finding]:
    """What the value checks would hide, by dropping light at night and negative angles."""
    findings: list[Finding] = []
    for source in plant.series.sources:
        for channel in (one for one in channels[source.name] if one.variable in ("ghi", "wind_direction")):
            channel = without_listed_faults(channel, source)
            if channel.variable == "ghi":
                findings += check_clock(channel, plant.site, source.name, plant.screening.clock_shift_h)
            else:
                findings += vanes.check_radians(channel, source.name)
    return findings


def _of_one_series(
    plant: Plant, item: Prepared, channels: Channels, series: LongTerm, known: list[Finding]
) -> list[Finding]:
    secondary, own = _secondary_of(item, series, MODEL_VARIABLES[plant.technology][0]), item.target.mast
    codes, on_site = {finding.code for finding in known}, own is not None and own.name in item.masts
    turned = _vanes(plant, item, secondary) if on_site and "direction_in_radians" not in codes else []
    sectors_hold = not turned and "direction_in_radians" not in codes
    used_s = _time_used(item, series)

    of_source: list[Finding] = []
    own_level: list[Finding] = []
    if secondary is not None:
        frame, sensors = item.secondaries[secondary], _main_sensors(plant, item, channels, secondary)
        of_source += check_own_years(frame, sensors[0], secondary, used_s, plant.screening)
        of_source += [] if _causes(of_source) else _level(plant, frame, sensors, secondary)
        if plant.wind is not None and own is None:
            of_source += profile.check_shear(item.masts[secondary], plant, item.target.hub_height_m)
    if own is not None and item.own is not None:
        sensors = _main_sensors(plant, item, channels, own.name)
        of_own = _anemometers(plant, item, secondary, sectors_hold) if on_site and plant.wind is not None else []
        if secondary is None:
            of_own += check_own_years(item.own, sensors[0], own.name, used_s, plant.screening)
        own_level = [] if _causes(of_own) else _level(plant, item.own, sensors, own.name)
        of_source += of_own

    findings = [*turned, *of_source]
    if on_site:
        causes = _causes([*of_source, *(finding for finding in known if finding.code == "clock_shift")])
        findings += _against_secondary(plant, item, series, own_level, causes)
    else:
        findings += own_level
    if plant.wind is not None:
        findings += _pressure(plant, item, channels)
        findings += (
            profile.check_reach(item.masts[own.name], plant, item.target.hub_height_m) if own and on_site else []
        )
    return findings


def _time_used(item: Prepared, series: LongTerm) -> range:
    """In seconds: the window, and the site's record, which the fit rests on."""
    if not series.frames:
        return ALL_TIME
    hours = hours_of(*series.frames.values(), *([] if item.own is None else [item.own]))
    return range(hours.start * HOUR_S, hours.stop * HOUR_S)


def _main_sensors(plant: Plant, item: Prepared, channels: Channels, source: str) -> list[Channel]:
    """Of wind speed or GHI, the leading one first."""
    main, mast = MODEL_VARIABLES[plant.technology][0], item.masts.get(source)
    sensors = channels[source] if mast is None else [mast.channels[main], *mast.sensors]
    return [sensor for sensor in sensors if sensor.variable == main]


def _causes(findings: list[Finding]) -> list[Finding]:
    """The doubts that are grave enough to explain others. One that may end as a note must hide nothing."""
    return [finding for finding in findings if isinstance(finding, Suspicion) and not finding.slight_under_pct]


def _begins_or_ends_in(frame: pl.DataFrame, cause: Finding) -> bool:
    """A fault that runs all through a record makes no step in it."""
    hours = hours_of(frame)
    ends_h = [
        to_seconds(datetime.fromisoformat(cause.fields[key])) / HOUR_S for key in {"start", "end"} & {*cause.fields}
    ]
    return any(hours.start + _EDGE_H < end_h < hours.stop - _EDGE_H for end_h in ends_h)


def _secondary_of(item: Prepared, series: LongTerm, variable: Variable) -> str | None:
    """The one that is used, or that came closest."""
    rivals = [one for one in series.correlations if (one.series, one.variable) == (item.target.name, variable)]
    if rivals:
        return max(rivals, key=lambda one: (one.used, one.r or 0)).secondary
    return next((name for name, frame in item.secondaries.items() if has(frame, variable)), None)


def _level(plant: Plant, frame: pl.DataFrame, sensors: list[Channel], source: str) -> list[Finding]:
    if plant.wind is None:
        return check_clear_sky(frame, sensors[0], source, plant.site, plant.screening.clear_sky_range)
    return check_speed(sensors[0], sensors, source, plant.screening)


def _vanes(plant: Plant, item: Prepared, secondary: str | None) -> list[Finding]:
    if plant.wind is None or item.target.mast is None:
        return []
    vane = None if secondary is None else item.masts[secondary].channels.get("wind_direction")
    witness = None if secondary is None or vane is None else (secondary, vane)
    return vanes.check_vanes(item.masts[item.target.mast.name], witness, plant.screening)


def _anemometers(plant: Plant, item: Prepared, secondary: str | None, sectors_hold: bool) -> list[Finding]:
    assert item.target.mast is not None
    mast, hub_height_m = item.masts[item.target.mast.name], item.target.hub_height_m
    witness = None if secondary is None else item.masts[secondary].channels["wind_speed"]
    findings = check_booms(mast, plant, witness, sectors_hold=sectors_hold)
    if not _causes(findings):
        findings += profile.check_profile(mast, plant, hub_height_m)
    return findings if _causes(findings) else profile.check_shear(mast, plant, hub_height_m) or findings


def _pressure(plant: Plant, item: Prepared, channels: Channels) -> list[Finding]:
    """Of the site's barometer or, with none, of the source that stands in: beside one, only its changes are used."""
    own = item.target.mast
    for source in [*([] if own is None else [own]), *plant.series.secondary]:
        sensors = item.masts[source.name].channels.values() if source.name in item.masts else channels[source.name]
        if barometer := next((one for one in sensors if one.variable == "pressure" and one.valid.any()), None):
            at_hub = barometer.at_hub_height or bool(plant.series.declared)
            ground_m = item.target.ground_m if source.elevation_m is None else source.elevation_m
            elevation_m = item.target.hub_elevation_m if at_hub else ground_m + (barometer.height_m or 0)
            return check_pressure(barometer, source.name, elevation_m, plant.screening.pressure_difference_pct)
    return []


def _against_secondary(
    plant: Plant, item: Prepared, series: LongTerm, own_level: list[Finding], causes: list[Finding]
) -> list[Finding]:
    """``own_level`` doubts the site's level with no other source. A step or a drift is the closer cause of it."""
    findings: list[Finding] = []
    for found in (found for found in series.correlations if found.series == item.target.name):
        findings += check_closeness(item, found, plant)
    main, limits = MODEL_VARIABLES[plant.technology][0], plant.screening
    for variable, level, known in ((main, own_level, causes), ("temp_air", [], [])):
        other = _secondary_of(item, series, variable)
        if other is None or variable not in item.own_samples:
            findings += level
        elif item.own is not None and not any(_begins_or_ends_in(item.own, cause) for cause in known):
            pair = against_secondary.Pairing(item, other, variable)
            changed = against_secondary.check_change(pair, limits)
            findings += changed if known else changed or level or against_secondary.check_level(pair, limits)
            findings += check_shade(item, other, limits.shade_pct) if variable == "ghi" and not known else []
    return findings

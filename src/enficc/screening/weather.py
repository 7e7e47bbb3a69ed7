"""Which checks run on a plant's weather, in what order. A cause that is found keeps its symptoms quiet."""

from datetime import datetime

import polars as pl

from enficc.base.channels import HOUR_S, Channel, Variable, to_seconds
from enficc.base.evidence import Finding, findings_in
from enficc.plant.schema import Plant
from enficc.screening.doubt import ALL_TIME, Channels, Suspicion
from enficc.screening.long_term import against_secondary, departures
from enficc.screening.long_term.own_years import check_own_years
from enficc.screening.solar.clear_sky import check_clear_sky
from enficc.screening.solar.clock import check_clock
from enficc.screening.solar.scaled_months import check_scaled_months
from enficc.screening.solar.shaded_hours import check_shade
from enficc.screening.unmeasured.copied_source import check_closeness
from enficc.screening.wind import profile, vanes
from enficc.screening.wind.air_pressure import check_pressure
from enficc.screening.wind.boom_pairs import check_booms
from enficc.screening.wind.missing_calms import check_floor, check_offset
from enficc.screening.wind.recorded_faults import check_mast_records
from enficc.screening.wind.speed_units import check_speed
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
    recorded = check_mast_records(plant, channels, can_be_priced=bool(series.frames))
    for item in prepared:
        findings += _of_one_series(plant, item, channels, series, findings)
        if plant.wind is not None:
            findings += _pressure(plant, item, channels) + _reach(plant, item, series)
        findings += departures.check_given_shear(plant, item)
    return findings_in(
        [*recorded, *findings, *departures.check_settings(plant, method, series), *departures.check_thresholds(plant)]
    )


def _as_read(plant: Plant, channels: Channels) -> list[Finding]:
    """What the value checks would hide, by dropping light at night and negative angles."""
    findings: list[Finding] = []
    for source in plant.series.sources:
        for channel in (one for one in channels[source.name] if one.variable in ("ghi", "wind_direction")):
            channel = without_listed_faults(channel, source)
            if channel.variable == "ghi":
                findings += check_clock(channel, plant.site, source, plant.screening.clock_shift_h)
            else:
                findings += vanes.check_radians(channel, source.name)
    return findings


def _of_one_series(
    plant: Plant, item: Prepared, channels: Channels, series: LongTerm, known: list[Finding]
) -> list[Finding]:
    of_secondary, own = _of_secondary(plant, item, channels, series), item.target.mast
    if own is None:
        return of_secondary
    if own.name in item.masts:
        return _of_site(plant, item, channels, series, known, of_secondary)
    return [] if item.own is None else _of_long_series(plant, item, channels, series, own.name, item.own)


def _of_long_series(
    plant: Plant, item: Prepared, channels: Channels, series: LongTerm, source: str, frame: pl.DataFrame
) -> list[Finding]:
    """A secondary or a declared one. A change in its years explains an odd level."""
    sensors = _main_sensors(plant, item, channels, source)
    changed = check_own_years(frame, sensors[0], source, _time_used(item, series), plant.screening)
    if _causes(changed):
        return changed
    return changed + (_level(plant, frame, sensors, source) or _floor(plant, sensors, source))


def _of_secondary(plant: Plant, item: Prepared, channels: Channels, series: LongTerm) -> list[Finding]:
    secondary = _secondary_of(item, series, _main(plant))
    if secondary is None:
        return []
    frame = item.secondaries[secondary]
    findings = _of_long_series(plant, item, channels, series, secondary, frame)
    if plant.wind is None and not _causes(findings):
        ghi = _main_sensors(plant, item, channels, secondary)[0]
        findings += check_scaled_months(frame, ghi, secondary, plant.site, _time_used(item, series), plant.screening)
    if plant.wind is not None and item.target.mast is None:
        findings += profile.check_shear(item.masts[secondary], plant, item.target.hub_height_m)
    return findings


def _of_site(
    plant: Plant,
    item: Prepared,
    channels: Channels,
    series: LongTerm,
    known: list[Finding],
    of_secondary: list[Finding],
) -> list[Finding]:
    """Its sensors against each other, then its level, then the site against the secondary source."""
    assert item.target.mast is not None
    source, secondary = item.target.mast.name, _secondary_of(item, series, _main(plant))
    in_radians = any(finding.code == "direction_in_radians" for finding in known)
    turned = [] if in_radians else _vanes(plant, item, secondary)
    if item.own is None:
        return turned + of_secondary

    sensors = _main_sensors(plant, item, channels, source)
    of_sensors = [] if plant.wind is None else _anemometers(plant, item, secondary, not (in_radians or turned))
    if secondary is None:
        of_sensors += check_own_years(item.own, sensors[0], source, _time_used(item, series), plant.screening)
    level = [] if _causes(of_sensors) else _level(plant, item.own, sensors, source)

    causes = _causes([*of_secondary, *of_sensors, *(one for one in known if one.code == "clock_shift")])
    findings = [*turned, *of_secondary, *of_sensors]
    for found in (found for found in series.correlations if found.series == item.target.name):
        findings += check_closeness(item, found, plant)
    floor = [] if causes else _floor(plant, sensors, source)
    findings += _main_against_secondary(plant, item, secondary, level, floor, causes)
    return findings + _temperature_against_secondary(plant, item, series)


def _main(plant: Plant) -> Variable:
    """Wind speed or GHI."""
    return MODEL_VARIABLES[plant.technology][0]


def _time_used(item: Prepared, series: LongTerm) -> range:
    """In seconds: the window, and the site's record, which the fit rests on."""
    if not series.frames:
        return ALL_TIME
    hours = hours_of(*series.frames.values(), *([] if item.own is None else [item.own]))
    return range(hours.start * HOUR_S, hours.stop * HOUR_S)


def _main_sensors(plant: Plant, item: Prepared, channels: Channels, source: str) -> list[Channel]:
    """Of wind speed or GHI, the leading one first."""
    main, mast = _main(plant), item.masts.get(source)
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


def _floor(plant: Plant, sensors: list[Channel], source: str) -> list[Finding]:
    return [] if plant.wind is None else check_floor(sensors[0], sensors, source, plant.screening)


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
            ground_m = source.ground_under(barometer, item.target.ground_m)
            elevation_m = item.target.hub_elevation_m if at_hub else ground_m + (barometer.height_m or 0)
            return check_pressure(barometer, source.name, elevation_m, plant.screening.pressure_difference_pct)
    return []


def _reach(plant: Plant, item: Prepared, series: LongTerm) -> list[Finding]:
    """Of the source whose wind is lifted to the hub. A declared series is there already."""
    own = item.target.mast
    source = _secondary_of(item, series, "wind_speed") if own is None else own.name
    if source is None or source not in item.masts:
        return []
    return profile.check_reach(item.masts[source], plant, item.target.hub_height_m, on_site=own is not None)


def _main_against_secondary(
    plant: Plant,
    item: Prepared,
    secondary: str | None,
    level: list[Finding],
    floor: list[Finding],
    causes: list[Finding],
) -> list[Finding]:
    """``level`` and ``floor`` were found with no other source. A change explains a level, and a level a floor."""
    assert item.own is not None
    if secondary is None or _main(plant) not in item.own_samples:
        return level or floor
    if any(_begins_or_ends_in(item.own, cause) for cause in causes):
        return []  # It would show here as a step.
    pair, limits = against_secondary.Pairing(item, secondary, _main(plant), plant.site), plant.screening
    changed = against_secondary.check_change(pair, limits)
    if causes:
        return changed  # They last all through, and so explain a level but not a change.
    findings = changed if _causes(changed) else changed + (level or against_secondary.check_level(pair, limits))
    if plant.wind is None:
        return findings + check_shade(item, secondary, limits.shade_pct)
    return findings or floor or check_offset(pair, limits)


def _temperature_against_secondary(plant: Plant, item: Prepared, series: LongTerm) -> list[Finding]:
    secondary = _secondary_of(item, series, "temp_air")
    if secondary is None or "temp_air" not in item.own_samples:
        return []
    pair = against_secondary.Pairing(item, secondary, "temp_air", plant.site)
    return against_secondary.check_change(pair, plant.screening) or against_secondary.check_level(pair, plant.screening)

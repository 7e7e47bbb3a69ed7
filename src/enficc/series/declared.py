"""A finished hourly series: held to be complete, and never changed."""

from dataclasses import replace

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, ORIGIN_COLUMN, Channel, Variable, runs_of, to_datetime
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, check, note, rejection, rejections_in, tallies_in, warning
from enficc.base.words import msg
from enficc.plant.masts import Target
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
from enficc.schemas.weather_rules import COMPUTABLE
from enficc.series.coverage import first_hour_of, month_of, months_between
from enficc.series.gaps import origin_names, with_pressure
from enficc.series.hourly import frame_of, hours_of, starts_s, to_hourly, values_on
from enficc.series.law import DECEMBER, LEGAL_YEARS, Law
from enficc.series.merge import DECLARED, FILLED, MODEL_VARIABLES, needed_variables
from enficc.series.value_checks import ValueChecks, require


def as_given(channels: list[Channel], name: str, plant: Plant) -> tuple[pl.DataFrame, list[Finding]]:
    """A declared series as an hourly table, with no value checks and no shear.

    Args:
        channels: One for each variable, hourly.
        name: The source's, for messages.

    Returns:
        The table, and a warning if the wind's stated height is no hub's.

    Raises:
        InputError: A variable is absent, doubled or finer than hourly, or a value is one that no model can take.
    """
    require(channels, needed_variables(plant), name)
    by_variable: dict[Variable, Channel] = {}
    hubs_m = [kind.hub_height_m for kind in plant.wind.turbine_types] if plant.wind else []
    findings = []
    for channel in channels:
        facts = {"source": name, "sensor": channel.name, "variable": channel.variable}
        if channel.variable in by_variable:
            raise InputError("not_a_finished_series.two_sensors", other=by_variable[channel.variable].name, **facts)
        if channel.step_s.min() < HOUR_S:
            raise InputError("not_a_finished_series.step", value=channel.step_s.min() / 60, **facts)
        low, high = COMPUTABLE[channel.variable]
        absurd = np.flatnonzero((channel.values < low) | (channel.values > high))
        if absurd.size:
            start = to_datetime(channel.start_s[absurd[0]])
            raise InputError("value_not_computable", value=channel.values[absurd[0]], start=start, **facts)
        if channel.variable == "wind_speed" and channel.height_m not in (None, *hubs_m):
            findings.append(warning("height_assumed.declared", height_m=channel.height_m, **facts))
        by_variable[channel.variable] = channel
    frame, _ = to_hourly(by_variable, min_fraction=1.0)
    return frame, findings


def odd_values(channels: list[Channel], source: Source, plant: Plant) -> Evidence:
    """Report what step 1 would have dropped or zeroed in a declared series, which keeps it all.

    Args:
        channels: The source's, as read.

    Returns:
        The counts, marked ``kept``, with a warning; or with a note, if the only oddity is light with the sun down.
    """
    _, found = ValueChecks(source, on_site=False, site=plant.site, settings=plant.series.settings).apply(channels)
    tallies = tallies_in(found)
    kinds = [
        msg("odd_values", count=one.count, sensor=one.channel, reason=one.code, start=one.first) for one in tallies
    ]
    evidence: Evidence = [replace(tally, action="kept") for tally in tallies]
    if any(tally.code != "sun_down" for tally in tallies):
        evidence.append(warning("odd_values_kept", source=source.name, kinds=kinds))
    elif tallies:
        evidence.append(note("odd_values_kept", source=source.name, kinds=kinds))
    return evidence


def declared_series(
    frames: dict[str, pl.DataFrame], targets: list[Target], plant: Plant, law: Law
) -> tuple[dict[str, pl.DataFrame], Evidence]:
    """Hold declared series to article 3.1: ten years or more, with no hour missing.

    A period other than December to November only warns, since the article asks that of expansion auctions alone.

    Args:
        frames: From ``as_given``, by target name.

    Returns:
        By target name, the whole months with each value's origin, and the evidence. No tables after a rejection.
    """
    span = hours_of(*frames.values())
    first = month_of(span.start)
    end = month_of(span.stop - 1) + 1
    hours = range(first_hour_of(first), first_hour_of(end))
    period = months_between(first, end)
    length = check(
        "series_years", msg("window.declared_subject"), (end - first) / 12, ">=", LEGAL_YEARS, "years", law.ten_years
    )
    if not length.passed:
        facts = {"months": end - first, "period": period, "rule": law.ten_years, "threshold": LEGAL_YEARS}
        return {}, [length, rejection("series_too_short.declared", **facts)]
    evidence: Evidence = [length]
    if not law.takes_whole_series and (first % 12 != DECEMBER or end % 12 != DECEMBER):
        evidence.append(warning("not_december_to_november", period=period, rule=law.ten_years))
    whole = {}
    for target in targets:
        evidence += _completeness(frames[target.name], hours, target, plant, law.continuity)
        if rejections_in(evidence):
            return {}, evidence
        whole[target.name], assumed = _with_origins(frames[target.name], hours, target, plant)
        evidence += assumed
    return whole, evidence


def _completeness(frame: pl.DataFrame, hours: range, target: Target, plant: Plant, law: str) -> Evidence:
    missing = np.any([np.isnan(values_on(frame, COLUMN[one], hours)) for one in needed_variables(plant)], axis=0)
    complete = check("declared_missing", target.name, missing.sum(), "<=", 0, "hours", law)
    if complete.passed:
        return [complete]
    starts, stops = runs_of(missing)
    gap = {"gap_hours": stops[0] - starts[0], "start": to_datetime(hours[starts[0]] * HOUR_S)}
    return [complete, rejection("declared_incomplete", source=target.name, rule=law, value=missing.sum(), **gap)]


def _with_origins(frame: pl.DataFrame, hours: range, target: Target, plant: Plant) -> tuple[pl.DataFrame, Evidence]:
    columns: dict[str, np.ndarray | pl.Series] = {}
    evidence: Evidence = []
    for variable in MODEL_VARIABLES[plant.technology]:
        given = values_on(frame, COLUMN[variable], hours)
        columns[COLUMN[variable]] = given
        if variable == "pressure":
            columns[COLUMN[variable]], evidence = with_pressure(given, starts_s(hours), target)
        columns[ORIGIN_COLUMN[variable]] = origin_names(np.where(np.isnan(given), FILLED, DECLARED))
    return frame_of(hours, columns), evidence

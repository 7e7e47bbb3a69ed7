"""A finished hourly series: held to be complete, and never changed."""

from dataclasses import replace

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, Channel, Variable, runs_of, to_datetime
from enficc.base.collector import Collector
from enficc.base.errors import InputError, Rejection
from enficc.plant.masts import Target
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
from enficc.series.gaps import ORIGIN_COLUMN, origin_names, with_pressure
from enficc.series.hourly import frame_of, hours_of, starts_s, to_hourly, values_on
from enficc.series.merge import DECLARED, FILLED, MODEL_VARIABLES, needed_variables
from enficc.series.value_checks import ValueChecks, require
from enficc.series.window import LEGAL_YEARS, first_hour_of, month_name, month_of

# Outside these the model's formulas give no number at all.
_COMPUTABLE: dict[Variable, tuple[float, float]] = {"temp_air": (-150, 100), "pressure": (100, 5000)}


def as_given(channels: list[Channel], name: str, plant: Plant, evidence: Collector) -> pl.DataFrame:
    """Hourly channels as a table, with no value checks."""
    require(channels, needed_variables(plant), name)
    by_variable: dict[Variable, Channel] = {}
    for channel in channels:
        if channel.variable in by_variable:
            raise InputError(
                f"{name}: both {by_variable[channel.variable].name!r} and {channel.name!r} are {channel.variable}, "
                "and a finished series has one. Keep one, or list the file as site or secondary data."
            )
        if channel.step_s.min() < HOUR_S:
            raise InputError(
                f"{name}: {channel.name!r} has a step of {channel.step_s.min() / 60:g} minutes, and a finished series "
                "is hourly. List the file as site or secondary data."
            )
        low, high = _COMPUTABLE.get(channel.variable, (-1e6, 1e6))
        if (absurd := np.flatnonzero((channel.values < low) | (channel.values > high))).size:
            raise InputError(
                f"{name}: {channel.name!r} is {channel.values[absurd[0]]:g} at "
                f"{to_datetime(channel.start_s[absurd[0]])}, where the model has no answer. Correct that value."
            )
        hubs_m = [kind.hub_height_m for kind in plant.wind.turbine_types] if plant.wind else []
        if channel.variable == "wind_speed" and channel.height_m not in (None, *hubs_m):
            evidence.warn(
                "height_assumed",
                f"{name}: {channel.name!r} is at {channel.height_m:g} m, but is used as at the hub.",
            )
        by_variable[channel.variable] = channel
    return to_hourly(by_variable, 1.0)[0]


def report_odd_values(channels: list[Channel], source: Source, plant: Plant, evidence: Collector) -> None:
    """What the value checks would have done."""
    trial = Collector()
    ValueChecks(source, False, plant.site, plant.series.settings, trial).apply(channels)
    for tally in trial.tallies:
        evidence.tallies.append(replace(tally, action="kept"))
        report = evidence.note if tally.code == "sun_down" else evidence.warn
        report(
            "odd_values_kept",
            f"{source.name}: {tally.count:,} values of {tally.channel!r} are {tally.code}, the first at {tally.first}. "
            "A declared series is modelled as it is.",
        )


def declared_series(
    frames: dict[str, pl.DataFrame], targets: list[Target], plant: Plant, evidence: Collector
) -> dict[str, pl.DataFrame]:
    law, span = plant.article("3.1"), hours_of(*frames.values())
    first, end = month_of(span.start), month_of(span.stop - 1) + 1
    hours = range(first_hour_of(first), first_hour_of(end))
    if not evidence.check("series_years", "declared", (end - first) / 12, ">=", LEGAL_YEARS, "years", law):
        raise Rejection(
            "series_too_short",
            f"The declared series covers {end - first} months, "
            f"{month_name(first)} to {month_name(end - 1)}; {law} needs "
            f"{LEGAL_YEARS} years. Extend it, or use `enficc simulate` for the energy alone.",
        )
    if first % 12 != 11 or end % 12 != 11:
        evidence.warn(
            "not_december_to_november",
            f"The declared series runs {month_name(first)} to {month_name(end - 1)}. For an expansion auction, {law} "
            "asks for December to November.",
        )
    return {target.name: _whole(frames[target.name], hours, target, plant, evidence) for target in targets}


def _whole(frame: pl.DataFrame, hours: range, target: Target, plant: Plant, evidence: Collector) -> pl.DataFrame:
    law, variables = plant.article("3.1"), MODEL_VARIABLES[plant.technology]
    values = {variable: values_on(frame, COLUMN[variable], hours) for variable in variables}
    missing = np.any([np.isnan(values[variable]) for variable in needed_variables(plant)], axis=0)
    if not evidence.check("declared_missing", target.name, missing.sum(), "<=", 0, "hours", law):
        starts, stops = runs_of(missing)
        raise Rejection(
            "declared_incomplete",
            f"{target.name}: {law} needs a continuous series of whole months, and {missing.sum():,} hours are missing "
            f"or repeated with different values; the first gap is {stops[0] - starts[0]:,} hours from "
            f"{to_datetime(hours[starts[0]] * HOUR_S):%Y-%m-%d %H:%M}. Complete it, or list it as secondary or site "
            "data, whose short gaps are filled.",
        )
    columns: dict[str, np.ndarray | pl.Series] = {}
    for variable in variables:
        given = values[variable]
        columns[COLUMN[variable]] = (
            with_pressure(given, starts_s(hours), target, evidence) if variable == "pressure" else given
        )
        columns[ORIGIN_COLUMN[variable]] = origin_names(np.where(np.isnan(given), FILLED, DECLARED))
    return frame_of(hours, columns)

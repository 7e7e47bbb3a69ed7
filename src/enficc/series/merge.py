"""Step 7: one timeline from the site and the secondary sources, each hour keeping its origin."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, ORIGINS, UNIT, Floats, Mask, Variable, tally_of
from enficc.base.evidence import Evidence, Finding, note
from enficc.base.words import Message, msg
from enficc.plant.schema import Plant
from enficc.series.extrapolation import Line, Pairing
from enficc.series.hourly import has, starts_s, values_on

MEASURED, EXTRAPOLATED, SECONDARY, FILLED, DECLARED = range(len(ORIGINS))

# The first is the one that the energy rests on.
MODEL_VARIABLES: dict[str, list[Variable]] = {
    "wind": ["wind_speed", "wind_direction", "temp_air", "pressure"],
    "solar": ["ghi", "temp_air"],
}


def needed_variables(plant: Plant) -> list[Variable]:
    """The variables that article 3 asks of the plant's series. Pressure is not one, and has a fallback."""
    return [variable for variable in MODEL_VARIABLES[plant.technology] if variable != "pressure"]


@dataclass
class Merged:
    """One series over all the hours that any source has."""

    name: str
    hours: range
    values: dict[Variable, Floats] = field(default_factory=dict)
    origins: dict[Variable, np.ndarray] = field(default_factory=dict)
    pairings: dict[Variable, Pairing] = field(default_factory=dict)
    lines: dict[Variable, Line | None] = field(default_factory=dict)
    clipped: dict[Variable, Mask] = field(default_factory=dict)
    sources: dict[Variable, str] = field(default_factory=dict)
    """The secondary source of each variable that has one."""

    def clipped_within(self, window: range) -> Evidence:
        """By variable, the count of MCP predictions that were held to their range.

        Args:
            window: Only these hours count.
        """
        stamps_s = starts_s(self.hours)
        inside = (stamps_s >= window.start * HOUR_S) & (stamps_s < window.stop * HOUR_S)
        tallies: Evidence = []
        for variable, rows in self.clipped.items():
            found_s = stamps_s[rows & inside]
            tallies += tally_of(self.name, variable, variable, "prediction_out_of_range", "clipped", found_s)
        return tallies


def within_range(variable: Variable, values: Floats, hours: range, plant: Plant) -> Floats:
    """Clip predicted or filled values to the ranges of step 1, which are ours.

    Args:
        values: In the variable's unit, one for each of ``hours``.

    Returns:
        The values clipped. GHI is held from 0 to that hour's ceiling, and to 0 with the sun down.
    """
    if variable != "ghi":
        return np.clip(values, *plant.weather_rules.range_of(variable))
    sky = plant.weather_rules.sky(starts_s(hours), np.array([HOUR_S]))
    return np.clip(values, 0, np.where(sky.dark, 0, sky.ceiling_w_m2))


def merge(
    name: str,
    hours: range,
    site: pl.DataFrame | None,
    secondaries: Mapping[str, pl.DataFrame],
    chosen: Mapping[Variable, str],
    plant: Plant,
) -> tuple[Merged, list[Finding]]:
    """Predict each variable by MCP (article 3.4), and lay the measured values over it, since they prevail (article 4).

    A variable with fewer than ``min_concurrent_hours`` (ours) takes the secondary source's values as they are.

    Args:
        name: The target's.
        hours: From the first hour of any source to the last.
        site: The hourly table measured on site, if there is one.
        secondaries: Hourly tables, by source.
        chosen: The source of each variable that r was checked on. The rest follow it, or the first source that has
            them.

    Returns:
        The series, with each value's origin and NaN where no source has one; and notes that give each fitted relation.
    """
    merged = Merged(name, hours)
    settings = plant.series.settings
    relations = []
    as_they_are = []
    for variable in MODEL_VARIABLES[plant.technology]:
        column = COLUMN[variable]
        preferred = [*chosen.values(), *secondaries]
        if variable in chosen:
            preferred.insert(0, chosen[variable])
        source = next((source for source in preferred if has(secondaries[source], variable)), None)
        measured = np.full(len(hours), np.nan) if site is None else values_on(site, column, hours)
        other = np.full(len(hours), np.nan)
        origin = SECONDARY
        if source is not None:
            merged.sources[variable] = source
            other = values_on(secondaries[source], column, hours)
            direction = None
            if variable == "wind_speed":
                direction = values_on(secondaries[source], COLUMN["wind_direction"], hours)
            pairing = Pairing(variable, measured, other, direction)
            if pairing.concurrent.sum() >= settings.min_concurrent_hours:
                predicted, line = pairing.predict(settings.extrapolation)
                other = within_range(variable, predicted, hours, plant)
                origin = EXTRAPOLATED
                merged.pairings[variable] = pairing
                merged.lines[variable] = line
                merged.clipped[variable] = np.isnan(measured) & (np.abs(other - predicted) > 0)
                relations.append(_relation(variable, source, line, settings.extrapolation))
            elif site is not None or len(secondaries) > 1:
                as_they_are.append(msg("relation.as_it_is", variable=variable, secondary=source))
        merged.values[variable] = np.where(np.isnan(measured), other, measured)
        merged.origins[variable] = np.where(np.isnan(measured), origin, MEASURED).astype(np.uint8)
    findings = []
    if relations:
        findings.append(note("extrapolated", source=name, relations=relations))
    if as_they_are:
        findings.append(note("secondary_as_is", source=name, relations=as_they_are))
    return merged, findings


def _relation(variable: Variable, secondary: str, line: Line | None, method: str) -> Message:
    facts = {"variable": variable, "secondary": secondary}
    if line is None:
        return msg("relation.method", method=method, **facts)
    if variable == "wind_direction":
        return msg("relation.turned", offset=line.offset, **facts)
    if variable == "pressure":
        return msg("relation.moved", offset=line.offset, **facts)
    method = "least_squares" if method == "least_squares" else "variance_ratio"
    return msg("relation.line", slope=line.slope, offset=line.offset, unit=UNIT[variable], method=method, **facts)

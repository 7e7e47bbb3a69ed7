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
    """Those that the model cannot do without: pressure has a fallback."""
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
        stamps_s = starts_s(self.hours)
        inside = (stamps_s >= window.start * HOUR_S) & (stamps_s < window.stop * HOUR_S)
        tallies: Evidence = []
        for variable, rows in self.clipped.items():
            found_s = stamps_s[rows & inside]
            tallies += tally_of(self.name, variable, variable, "prediction_out_of_range", "clipped", found_s)
        return tallies


def within_range(variable: Variable, values: Floats, hours: range, plant: Plant) -> Floats:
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
    """``chosen`` names the source of each checked variable; the rest follow it, or the first source that has them."""
    merged, settings = Merged(name, hours), plant.series.settings
    relations, as_they_are = [], []
    for variable in MODEL_VARIABLES[plant.technology]:
        column = COLUMN[variable]
        preferred = [*([chosen[variable]] if variable in chosen else []), *chosen.values(), *secondaries]
        source = next((source for source in preferred if has(secondaries[source], variable)), None)
        measured = np.full(len(hours), np.nan) if site is None else values_on(site, column, hours)
        other, origin = np.full(len(hours), np.nan), SECONDARY
        if source is not None:
            merged.sources[variable] = source
            other = values_on(secondaries[source], column, hours)
            direction = (
                values_on(secondaries[source], COLUMN["wind_direction"], hours) if variable == "wind_speed" else None
            )
            pairing = Pairing(variable, measured, other, direction)
            if pairing.concurrent.sum() >= settings.min_concurrent_hours:
                predicted, line = pairing.predict(settings.extrapolation)
                other, origin = within_range(variable, predicted, hours, plant), EXTRAPOLATED
                merged.pairings[variable], merged.lines[variable] = pairing, line
                merged.clipped[variable] = np.isnan(measured) & (np.abs(other - predicted) > 0)
                relations.append(_relation(variable, source, line, settings.extrapolation))
            elif site is not None or len(secondaries) > 1:
                as_they_are.append(msg("relation.as_it_is", variable=variable, secondary=source))
        merged.values[variable] = np.where(np.isnan(measured), other, measured)
        merged.origins[variable] = np.where(np.isnan(measured), origin, MEASURED).astype(np.uint8)
    findings = [note("extrapolated", source=name, relations=relations)] if relations else []
    return merged, findings + ([note("secondary_as_is", source=name, relations=as_they_are)] if as_they_are else [])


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

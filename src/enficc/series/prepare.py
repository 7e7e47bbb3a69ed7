"""Steps 1 to 3: each source's values are checked, lifted to the hub and resampled."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from enficc.base.channels import Channel, Variable, tally_of
from enficc.base.evidence import Evidence
from enficc.base.validation import validate
from enficc.plant.masts import Target, targets_of
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
from enficc.series import contracts, declared
from enficc.series.hourly import to_hourly
from enficc.series.law import Law
from enficc.series.mast import Mast, choose_sensors
from enficc.series.merge import needed_variables
from enficc.series.site_year import SITE_VARIABLES
from enficc.series.value_checks import ValueChecks, fixed_range, require


@dataclass(frozen=True)
class Prepared:
    """One target's sources, as hourly tables."""

    target: Target
    own: pl.DataFrame | None = None
    """The site's or the declared hourly values."""
    own_samples: dict[Variable, Channel] = field(default_factory=dict)
    secondaries: dict[str, pl.DataFrame] = field(default_factory=dict)
    masts: dict[str, Mast] = field(default_factory=dict)
    """The sensors behind those tables, by source. A declared series has none."""


def prepare(plant: Plant, channels: Mapping[str, list[Channel]], law: Law) -> tuple[list[Prepared], Evidence]:
    targets, placed = targets_of(plant)
    prepared = [Prepared(target) for target in targets]
    evidence: Evidence = [*placed]
    for source in plant.series.sources:
        served = [place for place, target in enumerate(targets) if target.mast is source]
        read = channels[source.name]
        if served and plant.series.declared:
            frame, heights = declared.as_given(read, source.name, plant)
            prepared[served[0]] = replace(prepared[served[0]], own=frame)
            evidence += [*heights, *declared.odd_values(read, source, plant)]
        elif served or source in plant.series.secondary:
            if served:
                require(read, SITE_VARIABLES[plant.technology], source.name, law.site_year)
            sensors, dropped = ValueChecks(source, bool(served), plant.site, plant.series.settings).apply(read)
            evidence += dropped
            for place in served or range(len(targets)):
                prepared[place], found = _with_source(prepared[place], source, sensors, plant)
                # What several targets share is counted once.
                evidence += [fact for fact in found if fact not in evidence] if served or not place else []
    if plant.series.basis == "secondary":
        every = [channel for source in plant.series.secondary for channel in channels[source.name]]
        require(every, needed_variables(plant), "series.secondary")
    return prepared, evidence


def _with_source(item: Prepared, source: Source, sensors: list[Channel], plant: Plant) -> tuple[Prepared, Evidence]:
    on_site = item.target.mast is source
    mast, chosen = choose_sensors(sensors, source, plant.series.settings, item.target.hub_height_m)
    # Against site data, the fitted line takes the place of a secondary source's shear.
    frame, samples, resampled = _hourly(plant, mast, item.target, scale_speed=on_site or not plant.series.site)
    item = replace(item, masts=item.masts | {source.name: mast})
    if on_site:
        return replace(item, own=frame, own_samples=samples), chosen + resampled
    return replace(item, secondaries=item.secondaries | {source.name: frame}), chosen + resampled


def _hourly(
    plant: Plant, mast: Mast, target: Target, *, scale_speed: bool
) -> tuple[pl.DataFrame, dict[Variable, Channel], Evidence]:
    settings, name = plant.series.settings, mast.source.name
    samples, lifted = mast.at_hub(target, scale_speed=scale_speed) if plant.wind else (dict(mast.channels), [])
    evidence: Evidence = [*lifted]
    for variable, channel in samples.items():
        low, high = fixed_range(variable, settings)
        if (beyond := (channel.values < low) | (channel.values > high)).any():
            evidence += channel.tally(name, "out_of_range_at_hub", "clipped", beyond)
            samples[variable] = channel.with_values(np.clip(channel.values, low, high))
    frame, thin = to_hourly(samples, settings.hour_min_fraction)
    for variable, hours_s in thin.items():
        evidence += tally_of(name, samples[variable].name, variable, "too_few_samples", "hour_dropped", hours_s)
    return validate(contracts.hourly_schema(settings), frame), samples, evidence

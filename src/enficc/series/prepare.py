"""Steps 1 to 3: each source's values are checked, lifted to the hub and resampled."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from enficc.base.channels import Channel, Variable, tally_of
from enficc.base.evidence import Evidence
from enficc.plant.masts import Target, targets_of
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
from enficc.series import contracts, declared
from enficc.series.clock import check_clock
from enficc.series.hourly import to_hourly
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


def prepare(plant: Plant, channels: Mapping[str, list[Channel]]) -> tuple[list[Prepared], Evidence]:
    targets, placed = targets_of(plant)
    evidence: Evidence = [*placed]
    prepared = {target.name: Prepared(target) for target in targets}
    secondaries: dict[str, dict[str, pl.DataFrame]] = {target.name: {} for target in targets}
    for source in plant.series.sources:
        served = [target for target in targets if target.mast is source]
        if not served and source not in plant.series.secondary:
            continue
        read = channels[source.name]
        for ghi in (channel for channel in read if channel.variable == "ghi"):
            evidence += check_clock(ghi, plant.site, source.name)
        if plant.series.declared:
            frame, heights = declared.as_given(read, source.name, plant)
            prepared[served[0].name] = Prepared(served[0], frame)
            evidence += [*heights, *declared.odd_values(read, source, plant)]
            continue
        mast, checked = _checked_mast(plant, source, read, on_site=bool(served))
        evidence += checked
        for target in served or targets:
            # Against site data, the fitted line takes the place of a secondary source's shear.
            frame, samples, resampled = _hourly(plant, mast, target, scale_speed=bool(served) or not plant.series.site)
            if served:
                prepared[target.name] = Prepared(target, frame, samples)
            else:
                secondaries[target.name][source.name] = frame
            # A secondary source serves every target, and is counted once.
            evidence += resampled if served or target is targets[0] else []
    if plant.series.basis == "secondary":
        every = [channel for source in plant.series.secondary for channel in channels[source.name]]
        require(every, needed_variables(plant), "series.secondary")
    return [replace(item, secondaries=secondaries[name]) for name, item in prepared.items()], evidence


def _checked_mast(plant: Plant, source: Source, channels: list[Channel], *, on_site: bool) -> tuple[Mast, Evidence]:
    settings = plant.series.settings
    if on_site:
        require(channels, SITE_VARIABLES[plant.technology], source.name, plant.article("3.2"))
    checked, dropped = ValueChecks(source, on_site, plant.site, settings).apply(channels)
    mast, chosen = choose_sensors(checked, source, settings)
    return mast, dropped + chosen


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
    return contracts.hourly_schema(settings).validate(frame), samples, evidence

"""Steps 1 to 3: each source's values are checked, lifted to the hub and resampled."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, Channel, Channels, Ints, Variable, tally_of
from enficc.base.evidence import Evidence
from enficc.plant.masts import Target, targets_of
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
from enficc.schemas.weather_rules import dark_days, out_of_range
from enficc.series import declared
from enficc.series.hourly import hours_of, starts_s, to_hourly
from enficc.series.law import Law
from enficc.series.mast import Mast, choose_sensors
from enficc.series.merge import needed_variables
from enficc.series.site_year import SITE_VARIABLES
from enficc.series.value_checks import ValueChecks, require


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


def _sources_in_use(plant: Plant, targets: list[Target]) -> list[Source]:
    """A mast that no turbine runs on is left alone."""
    masts = [target.mast for target in targets]
    return [source for source in plant.series.sources if source in masts or source in plant.series.secondary]


def check_values(plant: Plant, channels: Channels, law: Law) -> tuple[Channels, Evidence]:
    """Step 1: drop or zero the values that cannot be right. A declared series keeps them, and they are reported.

    Args:
        channels: Each source's sensors, as read.

    Returns:
        The sensors of each source in use, with NaN for what was dropped; and a count for each sensor and reason.

    Raises:
        InputError: The sources lack a variable that article 3 asks for.
    """
    targets, placed = targets_of(plant)
    checked: dict[str, list[Channel]] = {}
    evidence: Evidence = [*placed]
    for source in _sources_in_use(plant, targets):
        read = channels[source.name]
        on_site = source in plant.series.site
        if plant.series.declared:
            require(read, needed_variables(plant), source.name)
            checked[source.name] = read
            found = declared.odd_values(read, source, plant)
        else:
            if on_site:
                require(read, SITE_VARIABLES[plant.technology], source.name, law.site_year)
            checked[source.name], found = ValueChecks(source, on_site, plant.site, plant.series.settings).apply(read)
        evidence += found
    if plant.series.basis == "secondary":
        every = [channel for source in plant.series.secondary for channel in channels[source.name]]
        require(every, needed_variables(plant), "series.secondary")
    return checked, evidence


def hourly_means(plant: Plant, checked: Channels) -> tuple[list[Prepared], Evidence]:
    """Steps 2 and 3: choose the sensors, take the wind to hub height, and average by the hour.

    Args:
        checked: From ``check_values``.

    Returns:
        For each target, an hourly table of each of its sources; and the evidence.
    """
    targets, _ = targets_of(plant)
    prepared = [Prepared(target) for target in targets]
    evidence: Evidence = []
    for source in _sources_in_use(plant, targets):
        served = [place for place, target in enumerate(targets) if target.mast is source]
        if plant.series.declared:
            frame, heights = declared.as_given(checked[source.name], source.name, plant)
            prepared[served[0]] = replace(prepared[served[0]], own=frame)
            evidence += heights
            continue
        # A mast serves its own targets, and a secondary source serves them all.
        for place in served or range(len(targets)):
            prepared[place], found = _with_source(prepared[place], source, checked[source.name], plant)
            if served or place == 0:  # What several targets share is counted once.
                evidence += [fact for fact in found if fact not in evidence]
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
    settings = plant.series.settings
    name = mast.source.name
    samples = dict(mast.channels)
    evidence: Evidence = []
    if plant.wind:
        samples, lifted = mast.at_hub(target, scale_speed=scale_speed)
        evidence += lifted
    for variable, channel in samples.items():
        low, high = plant.weather_rules.range_of(variable)
        beyond = out_of_range(channel.values, low, high)
        if beyond.any():
            evidence += channel.tally(name, "out_of_range_at_hub", "clipped", beyond)
            samples[variable] = channel.with_values(np.clip(channel.values, low, high))
    frame, thin = to_hourly(samples, settings.hour_min_fraction)
    for variable, hours_s in thin.items():
        evidence += tally_of(name, samples[variable].name, variable, "too_few_samples", "hour_dropped", hours_s)
    if "ghi" in samples:
        frame, dark_s = _without_dark_days(frame, plant)
        evidence += tally_of(name, samples["ghi"].name, "ghi", "dark_day", "hour_dropped", dark_s)
    return frame, samples, evidence


def _without_dark_days(frame: pl.DataFrame, plant: Plant) -> tuple[pl.DataFrame, Ints]:
    """A day whose only light was in hours with too few samples; and the starts of its hours."""
    start_s = starts_s(hours_of(frame))
    step_s = np.array([HOUR_S])
    column = COLUMN["ghi"]
    dark = dark_days(frame[column].to_numpy(), start_s, step_s, plant.weather_rules.sky(start_s, step_s))
    return frame.with_columns(frame[column].set(pl.Series(dark), None)), start_s[dark]

"""The series steps in order, for each data basis."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, Channel, Variable, tally_of
from enficc.base.collector import Collector
from enficc.base.errors import Rejection
from enficc.plant.masts import Target, targets_of
from enficc.plant.schema import Plant
from enficc.plant.sources import Source
from enficc.series import contracts, declared
from enficc.series.clock import check_clock
from enficc.series.correlation import Correlation, PearsonCheck
from enficc.series.gaps import complete
from enficc.series.hourly import hours_of, to_hourly
from enficc.series.mast import Mast, choose_sensors
from enficc.series.merge import Merged, merge, needed_variables
from enficc.series.site_year import SITE_VARIABLES, check_site_year
from enficc.series.value_checks import ValueChecks, fixed_range, require
from enficc.series.window import choose_window

_WORRYING_SHARE_DROPPED = 0.05


@dataclass
class Prepared:
    """One target's sources after steps 1 to 3."""

    target: Target
    own: pl.DataFrame | None = None
    """The site's or the declared hourly values."""
    own_samples: dict[Variable, Channel] = field(default_factory=dict)
    secondaries: dict[str, pl.DataFrame] = field(default_factory=dict)


@dataclass
class LongTerm:
    """The series that the model runs on, by target name, with how they were made."""

    targets: list[Target]
    frames: dict[str, pl.DataFrame] = field(default_factory=dict)
    merged: list[Merged] = field(default_factory=list)
    correlations: list[Correlation] = field(default_factory=list)


def prepare(plant: Plant, channels: Mapping[str, list[Channel]], evidence: Collector) -> list[Prepared]:
    """Steps 1 to 3: check the values, lift them to the hub, and resample."""
    series = plant.series
    targets, placed = targets_of(plant)
    evidence.take(placed)
    prepared = [Prepared(target) for target in targets]
    for source in series.sources:
        own = [item for item in prepared if item.target.mast is source]
        if not own and source not in series.secondary:
            continue
        for channel in channels[source.name]:
            if channel.variable == "ghi":
                evidence.take(check_clock(channel, plant.site, source.name))
        if series.declared:
            own[0].own = declared.as_given(channels[source.name], source.name, plant, evidence)
            declared.report_odd_values(channels[source.name], source, plant, evidence)
            continue
        mast = _checked_mast(plant, source, channels[source.name], bool(own), evidence)
        for item in own:
            item.own_samples, item.own = _hourly(plant, mast, item.target, evidence, scale_speed=True)
        for place, item in enumerate([] if own else prepared):
            # Against site data, the fitted line takes the place of the shear.
            counted = Collector() if place else evidence
            _, item.secondaries[source.name] = _hourly(plant, mast, item.target, counted, scale_speed=not series.site)
    if series.basis == "secondary":
        needed = needed_variables(plant)
        require(
            [channel for source in series.secondary for channel in channels[source.name]], needed, "series.secondary"
        )
    return prepared


def _checked_mast(plant: Plant, source: Source, channels: list[Channel], on_site: bool, evidence: Collector) -> Mast:
    settings = plant.series.settings
    if on_site:
        require(channels, SITE_VARIABLES[plant.technology], source.name, f" {plant.article('3.2')} needs both on site.")
    checked = ValueChecks(source, on_site, plant.site, settings, evidence).apply(channels)
    for before, after in zip(channels, checked, strict=True):
        had, kept = before.valid.sum(), after.valid.sum()
        told = any(
            found.code == "sensor_dead" and f"{source.name}: {before.name} " in found.message
            for found in evidence.findings
        )
        if had - kept > _WORRYING_SHARE_DROPPED * had and not told:
            evidence.warn(
                "many_values_dropped",
                f"{source.name}: the value checks drop {1 - kept / had:.0%} of {before.name!r}. "
                "The quality table says why.",
            )
    return choose_sensors(checked, source, settings, evidence)


def _hourly(
    plant: Plant, mast: Mast, target: Target, evidence: Collector, *, scale_speed: bool
) -> tuple[dict[Variable, Channel], pl.DataFrame]:
    settings, name = plant.series.settings, mast.source.name
    samples = mast.at_hub(target, evidence, scale_speed=scale_speed) if plant.wind else dict(mast.channels)
    for variable, channel in samples.items():
        low, high = fixed_range(variable, settings)
        if (beyond := (channel.values < low) | (channel.values > high)).any():
            evidence.tallies += channel.tally(name, "out_of_range_at_hub", "clipped", beyond)
            samples[variable] = channel.with_values(np.clip(channel.values, low, high))
    frame, thin = to_hourly(samples, settings.hour_min_fraction)
    for variable, hours_s in thin.items():
        evidence.tallies += tally_of(name, samples[variable].name, variable, "too_few_samples", "hour_dropped", hours_s)
    return samples, contracts.hourly_schema(settings).validate(frame)


def extend(plant: Plant, prepared: list[Prepared], long_term: LongTerm, evidence: Collector) -> None:
    """Steps 4 to 9, into ``long_term``, which keeps the correlations even if a rule then rejects."""
    series = plant.series
    if series.declared:
        frames = {item.target.name: item.own for item in prepared if item.own is not None}
        long_term.frames = declared.declared_series(frames, long_term.targets, plant, evidence)
    else:
        for item in prepared:
            if item.own is not None:
                check_site_year(item.own, item.target.name, plant, evidence)
        long_term.merged = _merged(plant, prepared, long_term.correlations, evidence)
        window = choose_window(long_term.merged, plant, evidence)
        for merged, target in zip(long_term.merged, long_term.targets, strict=True):
            long_term.frames[target.name] = complete(merged, window, target, plant, evidence)
    schema = contracts.window_schema(series.settings, plant.site, declared=bool(series.declared))
    for frame in long_term.frames.values():
        schema.validate(frame)


def _merged(
    plant: Plant, prepared: list[Prepared], correlations: list[Correlation], evidence: Collector
) -> list[Merged]:
    hours = hours_of(
        *(frame for item in prepared for frame in (item.own, *item.secondaries.values()) if frame is not None)
    )
    if plant.series.basis == "secondary" and len(plant.series.secondary) > 1:
        evidence.warn(
            "secondary_by_order", "With no site data to choose by, each variable is from the first source that has it."
        )
    return [_merge_one(plant, item, hours, correlations, evidence) for item in prepared]


def _merge_one(
    plant: Plant, item: Prepared, hours: range, correlations: list[Correlation], evidence: Collector
) -> Merged:
    name, site = item.target.name, item.own
    if site is None or not item.secondaries:
        return merge(name, hours, site, item.secondaries, {}, plant, evidence)
    check = PearsonCheck(name, site, item.secondaries, plant)
    found = check.correlations()
    try:
        check.choose(found, Collector())
    except Rejection:
        if (alone := _without_extrapolation(plant, item, site, hours, evidence)) is not None:
            correlations += found
            return alone
    first = len(correlations)
    correlations += found
    chosen = check.choose(found, evidence)
    merged = merge(name, hours, site, item.secondaries, chosen, plant, evidence)
    for place, correlation in enumerate(found, first):
        for variable, source in chosen.items():
            if (correlation.variable, correlation.secondary) == (variable, source):
                line = merged.lines[variable]
                correlations[place] = replace(correlation, used=True, **(vars(line) if line else {}))
    return merged


def _without_extrapolation(
    plant: Plant, item: Prepared, site: pl.DataFrame, hours: range, evidence: Collector
) -> Merged | None:
    """The Pearson check binds only what is extrapolated, so ten whole years on site need not pass it."""
    own = [COLUMN[variable] for variable in SITE_VARIABLES[plant.technology]]
    others = {name: frame.drop(own, strict=False) for name, frame in item.secondaries.items()}
    trial = Collector()
    merged = merge(item.target.name, hours, site, others, {}, plant, trial)
    try:
        choose_window([merged], plant, Collector())
    except Rejection:
        return None
    evidence.absorb(trial)
    evidence.note("pearson_not_needed", f"{merged.name}: the site data fill the window, so nothing is extrapolated.")
    return merged

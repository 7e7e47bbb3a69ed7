"""Steps 4 to 9: from each source's hourly table to the series that the model runs on."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN
from enficc.base.evidence import Evidence, note, rejections_in, warning
from enficc.base.validation import validate
from enficc.plant.masts import Target
from enficc.plant.schema import Plant
from enficc.series import contracts, declared
from enficc.series.correlation import Correlation, PearsonCheck, weakest
from enficc.series.gaps import complete
from enficc.series.hourly import hours_of
from enficc.series.law import Method, law_of
from enficc.series.merge import Merged, merge
from enficc.series.prepare import Prepared
from enficc.series.site_year import SITE_VARIABLES, SiteYears, check_site_year
from enficc.series.window import choose_window


@dataclass(frozen=True)
class LongTerm:
    """The series by target name, with how they were made. After a rejection, as much as was reached."""

    targets: list[Target]
    frames: dict[str, pl.DataFrame] = field(default_factory=dict)
    merged: list[Merged] = field(default_factory=list)
    correlations: list[Correlation] = field(default_factory=list)
    pearson: dict[str, float | None] = field(default_factory=dict)


@dataclass(frozen=True)
class _Joined:
    """One target's sources on one timeline; None where the evidence holds a rejection."""

    merged: Merged | None
    evidence: Evidence
    correlations: list[Correlation] = field(default_factory=list)
    pearson: dict[str, float | None] = field(default_factory=dict)


def extend(
    plant: Plant, prepared: list[Prepared], method: Method, *, waive_site_year: bool = False
) -> tuple[LongTerm, Evidence]:
    """The waiver is for asking what the figure would be without some of the site's data."""
    if plant.series.declared:
        series, evidence = _declared(plant, prepared, method)
    else:
        series, evidence = _extrapolated(plant, prepared, method, waive_site_year)
    schema = contracts.window_schema(plant.series.settings, plant.site, declared=bool(plant.series.declared))
    for frame in series.frames.values():
        validate(schema, frame)
    return series, evidence


def _declared(plant: Plant, prepared: list[Prepared], method: Method) -> tuple[LongTerm, Evidence]:
    targets = [item.target for item in prepared]
    given = {item.target.name: item.own for item in prepared if item.own is not None}
    frames, evidence = declared.declared_series(given, targets, plant, law_of(plant, method))
    return LongTerm(targets, frames), evidence


def _extrapolated(
    plant: Plant, prepared: list[Prepared], method: Method, waive_site_year: bool
) -> tuple[LongTerm, Evidence]:
    series = LongTerm([item.target for item in prepared])
    evidence: Evidence = []
    site_years = []
    for name, site in ((item.target.name, item.own) for item in prepared if item.own is not None):
        years, judged = check_site_year(site, name, plant, law_of(plant, method))
        if years is None and not waive_site_year:
            return series, evidence + judged
        evidence += judged if years else []
        site_years.append(years or SiteYears(name, np.array([hours_of(site).start])))
    if plant.series.secondary:
        evidence.append(
            note(
                "secondary_must_be_listed.creg_201" if method == "creg-201" else "secondary_must_be_listed",
                rule=plant.article("3.4"),
            )
        )
    if plant.series.basis == "secondary" and len(plant.series.secondary) > 1:
        evidence.append(warning("secondary_by_order"))

    every = [frame for item in prepared for frame in (item.own, *item.secondaries.values()) if frame is not None]
    merged = []
    for item in prepared:
        joined = _join(plant, item, hours_of(*every), method)
        evidence += joined.evidence
        correlations, pearson = series.correlations + joined.correlations, weakest(series.pearson, joined.pearson)
        series = replace(series, correlations=correlations, pearson=pearson)
        if joined.merged is None:
            return series, evidence
        merged.append(joined.merged)
    series = replace(series, merged=merged)

    window, chosen = choose_window(merged, plant, method, site_years)
    evidence += chosen
    if window is None:
        return series, evidence
    frames = {}
    for one, target in zip(merged, series.targets, strict=True):
        frames[target.name], filled = complete(one, window, target, plant)
        evidence += filled
    return series if rejections_in(evidence) else replace(series, frames=frames), evidence


def _join(plant: Plant, item: Prepared, hours: range, method: Method) -> _Joined:
    name, site = item.target.name, item.own
    if site is None or not item.secondaries:
        merged, notes = merge(name, hours, site, item.secondaries, {}, plant)
        return _Joined(merged, [*notes])
    check = PearsonCheck(name, site, item.secondaries, plant, method, item.masts)
    correlations = check.correlations()
    choice = check.choose(correlations)
    if rejections_in(choice.evidence):
        alone = _without_extrapolation(plant, item, hours, method)
        return replace(alone or _Joined(None, choice.evidence, pearson=choice.pearson), correlations=correlations)
    merged, notes = merge(name, hours, site, item.secondaries, choice.sources, plant)
    for place, found in enumerate(correlations):
        if choice.sources[found.variable] == found.secondary:
            line = merged.lines[found.variable]
            correlations[place] = replace(found, used=True, **(vars(line) if line else {}))
    return _Joined(merged, [*choice.evidence, *notes], correlations, choice.pearson)


def _without_extrapolation(plant: Plant, item: Prepared, hours: range, method: Method) -> _Joined | None:
    """The Pearson check binds only what is extrapolated, so ten whole years on site need not pass it."""
    own = [COLUMN[variable] for variable in SITE_VARIABLES[plant.technology]]
    others = {name: frame.drop(own, strict=False) for name, frame in item.secondaries.items()}
    merged, notes = merge(item.target.name, hours, item.own, others, {}, plant)
    if choose_window([merged], plant, method)[0] is None:
        return None
    return _Joined(merged, [*notes, note("pearson_not_needed", source=merged.name)])

"""Steps 4 and 5: the site year, Pearson's r, and which secondary source each variable is to come from."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, Variable
from enficc.base.evidence import Evidence, note, rejections_in, warning
from enficc.plant.schema import Plant
from enficc.series.correlation import LEGAL_MINIMUM_R, Correlation, PearsonCheck, weakest
from enficc.series.hourly import has, hours_of, values_on
from enficc.series.law import Method, law_of
from enficc.series.merge import MEASURED, MODEL_VARIABLES, SECONDARY, Merged, merge, needed_variables
from enficc.series.prepare import Prepared
from enficc.series.site_year import SITE_VARIABLES, SiteYears, check_site_year
from enficc.series.window import choose_window


@dataclass(frozen=True)
class Pair:
    """One target's site, with the secondary tables that may extend it."""

    name: str
    site: pl.DataFrame | None
    secondaries: dict[str, pl.DataFrame]
    chosen: dict[Variable, str] = field(default_factory=dict)
    """The source of each variable that Pearson's r is checked on."""


@dataclass(frozen=True)
class Pairs:
    """Of every target, in order. After a rejection, of those that came before it."""

    hours: range = range(0)
    """From the first hour of any source to the last."""
    passed: list[Pair] = field(default_factory=list)
    site_years: list[SiteYears] = field(default_factory=list)
    correlations: list[Correlation] = field(default_factory=list)
    pearson: dict[str, float | None] = field(default_factory=dict)


def pair_up(
    plant: Plant, prepared: list[Prepared], method: Method, *, waive_site_year: bool = False
) -> tuple[Pairs, Evidence]:
    """Hold each target to the site year (article 3.2) and to Pearson's r (article 3.4), and choose its sources.

    Args:
        prepared: From ``prepare.hourly_means``.
        waive_site_year: Only for asking what the figure would be without some of the site's data.

    Returns:
        The pairs, and the evidence, which ends at the first rejection. Both are empty for a declared series.
    """
    if plant.series.declared:
        return Pairs(), []
    site_years, evidence = _site_years(plant, prepared, method, waive_site_year)
    if rejections_in(evidence):
        return Pairs(), evidence
    if plant.series.secondary:
        key = "secondary_must_be_listed.creg_201" if method == "creg-201" else "secondary_must_be_listed"
        evidence.append(note(key, rule=plant.article("3.4")))
    if plant.series.basis == "secondary" and len(plant.series.secondary) > 1:
        evidence.append(warning("secondary_by_order"))

    every = [frame for item in prepared for frame in (item.own, *item.secondaries.values()) if frame is not None]
    pairs = Pairs(hours_of(*every), site_years=site_years)
    for item in prepared:
        pairs, found = _with_target(pairs, item, plant, method)
        evidence += found
        if rejections_in(found):
            break
    return pairs, evidence


def _site_years(
    plant: Plant, prepared: list[Prepared], method: Method, waived: bool
) -> tuple[list[SiteYears], Evidence]:
    site_years = []
    evidence: Evidence = []
    for item in prepared:
        if item.own is None:
            continue
        years, judged = check_site_year(item.own, item.target.name, plant, law_of(plant, method))
        if years is not None:
            site_years.append(years)
            evidence += judged
        elif waived:
            site_years.append(SiteYears(item.target.name, np.array([hours_of(item.own).start])))
        else:
            return [], evidence + judged
    return site_years, evidence


def _with_target(pairs: Pairs, item: Prepared, plant: Plant, method: Method) -> tuple[Pairs, Evidence]:
    too_short = _too_short(pairs, item, plant, method)
    secondaries = _without_short_columns(item, too_short, plant)
    if item.own is None or not secondaries:
        return replace(pairs, passed=[*pairs.passed, Pair(item.target.name, item.own, secondaries)]), []

    check = PearsonCheck(item.target.name, item.own, item.secondaries, plant, method, item.masts)
    correlations = check.correlations()
    choice = check.choose(correlations, too_short)
    if not rejections_in(choice.evidence):
        correlations = [replace(one, used=choice.sources[one.variable] == one.secondary) for one in correlations]
        passed = [Pair(item.target.name, item.own, secondaries, choice.sources)]
        pearson = choice.pearson
        evidence = choice.evidence
    elif alone := _without_extrapolation(pairs, item, secondaries, plant, method):
        passed = [alone]
        pearson = {}
        evidence = [note("pearson_not_needed", source=alone.name)]
    else:
        passed = []
        pearson = choice.pearson
        evidence = choice.evidence
    pairs = replace(
        pairs,
        passed=pairs.passed + passed,
        correlations=pairs.correlations + correlations,
        pearson=weakest(pairs.pearson, pearson),
    )
    return pairs, evidence


def _too_short(pairs: Pairs, item: Prepared, plant: Plant, method: Method) -> set[tuple[str, Variable]]:
    """Each source and variable that cannot complete the window, where a rival can."""
    too_short = set()
    for variable in needed_variables(plant):
        rivals = [name for name, frame in item.secondaries.items() if has(frame, variable)]
        if len(rivals) > 1:
            short = [name for name in rivals if not _completes(pairs, item, name, variable, plant, method)]
            if len(short) < len(rivals):
                too_short |= {(name, variable) for name in short}
    return too_short


def _completes(pairs: Pairs, item: Prepared, source: str, variable: Variable, plant: Plant, method: Method) -> bool:
    """Whether the site and this one source, in this one variable, fill a window."""

    def on_site(wanted: Variable) -> np.ndarray:
        if item.own is None:
            return np.full(len(pairs.hours), np.nan)
        return values_on(item.own, COLUMN[wanted], pairs.hours)

    main = MODEL_VARIABLES[plant.technology][0]
    values = np.fmax(on_site(variable), values_on(item.secondaries[source], COLUMN[variable], pairs.hours))
    origins = np.where(np.isnan(on_site(main)), SECONDARY, MEASURED)
    alone = Merged(item.target.name, pairs.hours, {variable: values}, {main: origins})
    window, _ = choose_window([alone], plant, method, pairs.site_years)
    return window is not None


def _without_short_columns(
    item: Prepared, too_short: set[tuple[str, Variable]], plant: Plant
) -> dict[str, pl.DataFrame]:
    """A variable that no r chooses comes from the first source that has it, so a short one gives it up."""
    by_r = {} if item.own is None else LEGAL_MINIMUM_R[plant.technology]
    return {
        name: frame.drop(COLUMN[variable] for source, variable in too_short if source == name and variable not in by_r)
        for name, frame in item.secondaries.items()
    }


def _without_extrapolation(
    pairs: Pairs, item: Prepared, secondaries: dict[str, pl.DataFrame], plant: Plant, method: Method
) -> Pair | None:
    """The Pearson check binds only what is extrapolated, so ten whole years on site need not pass it."""
    own = [COLUMN[variable] for variable in SITE_VARIABLES[plant.technology]]
    others = {name: frame.drop(own, strict=False) for name, frame in secondaries.items()}
    merged, _ = merge(item.target.name, pairs.hours, item.own, others, {}, plant)
    window, _ = choose_window([merged], plant, method)
    if window is None:
        return None
    return Pair(item.target.name, item.own, others)

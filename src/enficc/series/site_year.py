"""Step 4: is there a continuous year measured on site?"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, Mask, Variable, runs_of, to_datetime
from enficc.base.evidence import Evidence, Finding, check, note, rejection
from enficc.plant.schema import Plant
from enficc.series.hourly import hours_of, values_on

YEAR_HOURS = 365 * 24

SITE_VARIABLES: dict[str, list[Variable]] = {"wind": ["wind_speed", "wind_direction"], "solar": ["ghi", "temp_air"]}


@dataclass(frozen=True)
class _Year:
    first_hour: int
    missing_fraction: float
    longest_gap_days: float


def check_site_year(site: pl.DataFrame, name: str, plant: Plant) -> Evidence:
    settings, hours = plant.series.settings, hours_of(site)
    variables, law = SITE_VARIABLES[plant.technology], plant.article("3.2")
    measured = np.all([~np.isnan(values_on(site, COLUMN[variable], hours)) for variable in variables], axis=0)
    qualifying = measured & site["ten_minute"].to_numpy() if plant.wind else measured
    rows = np.flatnonzero(qualifying)
    # Part of a day lost at one end is a gap like any other; a whole day is a short year.
    days = -(-(rows[-1] - rows[0] + 1) // 24) if len(rows) else 0
    length = check("site_days", name, days, ">=", 365, "days", law)
    facts = {"source": name, "rule": law, "variables": variables}
    if not length.passed:
        coarse = measured.sum() > qualifying.sum()
        return [length, _short_year(days, hours.start + rows[:1].sum(), coarse, facts)]
    allowed, longest_days = settings.site_year_max_missing_fraction, settings.site_year_max_gap_days
    year = _best_year(qualifying[rows[0] : rows[-1] + 1], longest_days)
    start = to_datetime((hours.start + rows[0] + year.first_hour) * HOUR_S)
    missing_rule, gap_rule = settings.rule("site_year_max_missing_fraction"), settings.rule("site_year_max_gap_days")
    full = check("site_missing", name, 100 * year.missing_fraction, "<=", 100 * allowed, "%", missing_rule)
    unbroken = check("site_gap", name, year.longest_gap_days, "<=", longest_days, "days", gap_rule)
    if full.passed and unbroken.passed:
        return [length, full, unbroken, note("site_year", source=name, start=start)]
    missing = {"value": year.missing_fraction, "threshold": allowed, "missing_rule": missing_rule}
    gap = {"gap_days": year.longest_gap_days, "most_gap_days": longest_days, "gap_rule": gap_rule}
    return [length, full, unbroken, rejection("site_year_incomplete", start=start, **facts, **missing, **gap)]


def _short_year(days: int, first_hour: int, coarse: bool, facts: Mapping[str, object]) -> Finding:
    if coarse:
        return rejection("site_step_too_long", value=days, **facts)
    if not days:
        return rejection("site_year_too_short.empty", **facts)
    due = to_datetime((first_hour + YEAR_HOURS - 1) * HOUR_S)
    return rejection("site_year_too_short", value=days, more_days=365 - days, end=due, **facts)


def _best_year(measured: Mask, longest_gap_days: float) -> _Year:
    """The 365 days with the fewest missing hours among those with no long gap, or failing that among all."""
    missing = np.pad(~measured, (0, max(0, YEAR_HOURS - len(measured))), constant_values=True)
    before = np.concatenate([[0], np.cumsum(missing)])
    counts = before[YEAR_HOURS:] - before[:-YEAR_HOURS]
    firsts = np.arange(len(counts))
    broken = np.zeros(len(counts), dtype=bool)
    for start, stop in zip(*runs_of(missing), strict=True):
        if stop - start > longest_gap_days * 24:
            broken |= np.minimum(stop, firsts + YEAR_HOURS) - np.maximum(start, firsts) > longest_gap_days * 24
    first = int(np.argmin(counts + broken * YEAR_HOURS))
    starts, stops = runs_of(missing[first : first + YEAR_HOURS])
    return _Year(first, counts[first] / YEAR_HOURS, (stops - starts).max(initial=0) / 24)

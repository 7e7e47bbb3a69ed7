"""Step 4: is there a continuous year measured on site?"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, Floats, Ints, Mask, Variable, runs_of, to_datetime
from enficc.base.evidence import Evidence, Finding, check, note, rejection
from enficc.base.words import Facts
from enficc.plant.schema import Plant
from enficc.series.hourly import hours_of, values_on
from enficc.series.law import Law

YEAR_HOURS = 365 * 24

SITE_VARIABLES: dict[str, list[Variable]] = {"wind": ["wind_speed", "wind_direction"], "solar": ["ghi", "temp_air"]}


@dataclass(frozen=True)
class SiteYears:
    """The first hour of every 365 days that qualify, in order."""

    name: str
    first_hours: Ints
    checked_first_hour: int | None = None
    """Of the most complete one, which the checks and the note are of."""

    def latest_before(self, end_hour: int) -> int | None:
        """The first hour of the latest qualifying year that is over in time, or None.

        Args:
            end_hour: The hour after the window's last.
        """
        fitting = self.first_hours[self.first_hours + YEAR_HOURS <= end_hour]
        return int(fitting[-1]) if len(fitting) else None

    def most_within(self, window: range) -> tuple[int, int]:
        """How much of a qualifying year a window holds.

        Unless it holds one whole, the year is the one that was checked if any of that is inside, so that a run names
        one year and not two.

        Args:
            window: Its hours.

        Returns:
            The number of that year's hours inside, and its first hour.
        """
        held = np.minimum(self.first_hours + YEAR_HOURS, window.stop) - np.maximum(self.first_hours, window.start)
        place = int(held.argmax())
        matches = np.flatnonzero(self.first_hours == self.checked_first_hour)
        if len(matches) and held[place] < YEAR_HOURS:
            checked = int(matches[0])
            if held[checked] > 0 or held[place] <= 0:
                place = checked
        return max(int(held[place]), 0), int(self.first_hours[place])


def check_site_year(site: pl.DataFrame, name: str, plant: Plant, law: Law) -> tuple[SiteYears | None, Evidence]:
    """Article 3.2: at least one continuous year measured on site.

    An hour counts if it has speed and direction sampled every ten minutes or faster (CREG 101 006), or GHI and
    temperature (101 007). What "continuous" allows is ours: by default, some 365 consecutive days with at most 5 % of
    their hours missing and no gap over 14 days.

    Args:
        site: From ``hourly.to_hourly``.
        name: The target's.

    Returns:
        Every year that qualifies, or None with a rejection; and the checks of the most complete year.
    """
    settings = plant.series.settings
    hours = hours_of(site)
    variables = SITE_VARIABLES[plant.technology]
    measured = np.all([~np.isnan(values_on(site, COLUMN[variable], hours)) for variable in variables], axis=0)
    qualifying = measured & site["ten_minute"].to_numpy() if plant.wind else measured
    rows = np.flatnonzero(qualifying)
    # Part of a day lost at one end is a gap like any other; a whole day is a short year.
    days = math.ceil((rows[-1] - rows[0] + 1) / 24) if len(rows) else 0
    length = check("site_days", name, days, ">=", 365, "days", law.site_year)
    facts: Facts = {"source": name, "rule": law.site_year, "variables": variables, "secondary_only": law.secondary_only}
    if not length.passed:
        coarse = measured.sum() > qualifying.sum()
        days_found = qualifying.sum() // 24 if coarse else days
        first_row = rows[0] if len(rows) else 0
        return None, [length, _short_year(days_found, hours.start + first_row, coarse, facts)]

    allowed = settings.site_year_max_missing_fraction
    longest_days = settings.site_year_max_gap_days
    missing = ~qualifying[rows[0] : rows[-1] + 1]
    missing = np.pad(missing, (0, max(0, YEAR_HOURS - len(missing))), constant_values=True)
    missing_pct, broken = _every_year(missing, longest_days)
    # The fewest missing hours among the years with no long gap or, failing that, among all.
    best = int(np.argmin(np.where(broken, missing_pct + 100, missing_pct)))
    starts, stops = runs_of(missing[best : best + YEAR_HOURS])
    gap_days = (stops - starts).max(initial=0) / 24
    start = to_datetime((hours.start + rows[0] + best) * HOUR_S)
    missing_rule = settings.rule("site_year_max_missing_fraction")
    gap_rule = settings.rule("site_year_max_gap_days")
    full = check("site_missing", name, missing_pct[best], "<=", 100 * allowed, "%", missing_rule)
    unbroken = check("site_gap", name, gap_days, "<=", longest_days, "days", gap_rule)
    if full.passed and unbroken.passed:
        first_hours = hours.start + rows[0] + np.flatnonzero((missing_pct <= 100 * allowed) & ~broken)
        years = SiteYears(name, first_hours, int(hours.start + rows[0] + best))
        return years, [length, full, unbroken, note("site_year", source=name, start=start)]
    facts |= {"value": missing_pct[best] / 100, "threshold": allowed, "missing_rule": missing_rule}
    facts |= {"gap_days": gap_days, "most_gap_days": longest_days, "gap_rule": gap_rule}
    return None, [length, full, unbroken, rejection("site_year_incomplete", start=start, **facts)]


def _short_year(days: int, first_hour: int, coarse: bool, facts: Mapping[str, object]) -> Finding:
    if coarse:
        return rejection("site_step_too_long", value=days, **facts)
    if not days:
        return rejection("site_year_too_short.empty", **facts)
    due = to_datetime((first_hour + YEAR_HOURS - 1) * HOUR_S)
    return rejection("site_year_too_short", value=days, more_days=365 - days, end=due, **facts)


def _every_year(missing: Mask, longest_gap_days: float) -> tuple[Floats, Mask]:
    """For the 365 days from each hour: the percentage missing, and whether they hold too long a gap."""
    before = np.concatenate([[0], np.cumsum(missing)])
    counts = before[YEAR_HOURS:] - before[:-YEAR_HOURS]
    firsts = np.arange(len(counts))
    broken = np.zeros(len(counts), dtype=bool)
    for start, stop in zip(*runs_of(missing), strict=True):
        if stop - start > longest_gap_days * 24:
            broken |= np.minimum(stop, firsts + YEAR_HOURS) - np.maximum(start, firsts) > longest_gap_days * 24
    return 100 * (counts / YEAR_HOURS), broken

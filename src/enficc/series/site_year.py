"""Step 4: is there a continuous year measured on site?"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, HOUR_S, Mask, Variable, runs_of, to_datetime
from enficc.base.collector import Collector
from enficc.base.errors import Rejection
from enficc.plant.schema import Plant
from enficc.series.hourly import hours_of, values_on

YEAR_HOURS = 365 * 24

SITE_VARIABLES: dict[str, list[Variable]] = {"wind": ["wind_speed", "wind_direction"], "solar": ["ghi", "temp_air"]}


@dataclass(frozen=True)
class _Year:
    first_hour: int
    missing_fraction: float
    longest_gap_days: float


def check_site_year(site: pl.DataFrame, name: str, plant: Plant, evidence: Collector) -> None:
    settings, hours = plant.series.settings, hours_of(site)
    variables = SITE_VARIABLES[plant.technology]
    both, law = " and ".join(variables), plant.article("3.2")
    measured = np.all([~np.isnan(values_on(site, COLUMN[variable], hours)) for variable in variables], axis=0)
    qualifying = measured & site["ten_minute"].to_numpy() if plant.wind else measured
    rows = np.flatnonzero(qualifying)
    # Part of a day lost at one end is a gap like any other; a whole day is a short year.
    days = -(-(rows[-1] - rows[0] + 1) // 24) if len(rows) else 0
    if not evidence.check("site_days", name, days, ">=", 365, "days", law):
        if measured.sum() > qualifying.sum():
            raise Rejection(
                "site_step_too_long",
                f"{name}: {law} needs a year of wind measured every 10 minutes or faster, and {days} days are; the "
                "rest is coarser. Supply the logger's 10-minute records.",
            )
        if not days:
            raise Rejection(
                "site_year_too_short",
                f"{name}: {law} needs 365 days of {both} on site, and no hour has both after the value checks. "
                "See the counts of dropped values, and mend the sensor or the column mapping.",
            )
        due = to_datetime((hours.start + rows[0] + YEAR_HOURS - 1) * HOUR_S)
        raise Rejection(
            "site_year_too_short",
            f"{name}: {law} needs 365 continuous days of {both} on site, and there are {days}. Measure {365 - days} "
            f"more, until {due:%Y-%m-%d}, or remove the site data to declare on secondary data alone (art. 13).",
        )
    allowed, longest_days = settings.site_year_max_missing_fraction, settings.site_year_max_gap_days
    year = _best_year(qualifying[rows[0] : rows[-1] + 1], longest_days)
    start = to_datetime((hours.start + rows[0] + year.first_hour) * HOUR_S)
    missing_rule, gap_rule = settings.rule("site_year_max_missing_fraction"), settings.rule("site_year_max_gap_days")
    full = evidence.check("site_missing", name, 100 * year.missing_fraction, "<=", 100 * allowed, "%", missing_rule)
    unbroken = evidence.check("site_gap", name, year.longest_gap_days, "<=", longest_days, "days", gap_rule)
    if not (full and unbroken):
        raise Rejection(
            "site_year_incomplete",
            f"{name}: {law} needs a continuous year of {both}. The best 365 days, from {start:%Y-%m-%d}, lack "
            f"{year.missing_fraction:.1%} of their hours ({missing_rule}: at most {allowed:.0%}), with a longest gap "
            f"of {year.longest_gap_days:.1f} days ({gap_rule}: at most {longest_days:g}). Recover the missing "
            "records, or keep measuring.",
        )
    evidence.note("site_year", f"{name}: the qualifying year starts on {start:%Y-%m-%d}.")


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

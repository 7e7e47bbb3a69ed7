"""Step 8: which whole years are modelled."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from enficc.base.channels import HOUR_S, Mask, runs_of, to_datetime
from enficc.base.collector import Collector
from enficc.base.errors import Rejection
from enficc.plant.schema import Plant
from enficc.series.merge import MEASURED, MODEL_VARIABLES, Merged

LEGAL_YEARS = 10


def month_of(hour: int) -> int:
    """Months count from January 1970."""
    return int(np.datetime64(int(hour), "h").astype("datetime64[M]").astype(int))


def first_hour_of(month: int) -> int:
    return int(np.datetime64(month, "M").astype("datetime64[h]").astype(int))


def month_name(month: int) -> str:
    return str(np.datetime64(month, "M"))


@dataclass(frozen=True)
class _Candidate:
    first_month: int
    years: int
    missing_fraction: float
    longest_gap: range
    longest_gap_of: str

    @property
    def hours(self) -> range:
        return range(first_hour_of(self.first_month), first_hour_of(self.first_month + 12 * self.years))

    def __str__(self) -> str:
        return f"{month_name(self.first_month)} to {month_name(self.first_month + 12 * self.years - 1)}"


class _Coverage:
    """Where the series lack a value that the model cannot do without. Pressure has a fallback."""

    def __init__(self, series: list[Merged]) -> None:
        self.hours = series[0].hours
        self.missing: dict[str, Mask] = {
            f"{variable} of {merged.name}": np.isnan(values)
            for merged in series
            for variable, values in merged.values.items()
            if variable != "pressure"
        }

    def candidate(self, first_month: int, years: int) -> _Candidate:
        start, stop = first_hour_of(first_month), first_hour_of(first_month + 12 * years)
        rows = np.arange(start, stop) - self.hours.start
        outside, rows = (rows < 0) | (rows >= len(self.hours)), np.clip(rows, 0, len(self.hours) - 1)
        anything, longest, longest_of = outside, range(0), ""
        for label, missing in self.missing.items():
            absent = missing[rows] | outside
            anything = anything | absent
            starts, stops = runs_of(absent)
            if len(starts) and (stops - starts).max() > len(longest):
                gap = np.argmax(stops - starts)
                longest, longest_of = range(start + starts[gap], start + stops[gap]), label
        return _Candidate(first_month, years, float(anything.mean()), longest, longest_of)

    def span(self) -> tuple[range, str]:
        """The hours that all the variables reach across, and the one with the shortest reach."""
        reaches = {}
        for label, missing in self.missing.items():
            rows = np.flatnonzero(~missing) + self.hours.start
            reaches[label] = range(rows[0], rows[-1] + 1) if len(rows) else range(0)
        common = range(max(reach.start for reach in reaches.values()), min(reach.stop for reach in reaches.values()))
        return common, min(reaches, key=lambda label: len(reaches[label]))


def choose_window(series: list[Merged], plant: Plant, evidence: Collector) -> range:
    """The latest whole years that the last step can complete, for all the plant's series at once."""
    settings, coverage, law = plant.series.settings, _Coverage(series), plant.article("3.1")
    span, shortest = coverage.span()
    end_month = None if settings.window_end is None else int(np.datetime64(settings.window_end, "M").astype(int)) + 1
    phase = settings.window_first_month - 1 if end_month is None else end_month % 12
    first, end = _whole_years(span, phase, settings.fill_max_hours) if len(span) else (0, 0)
    years_found = max(0, ((end if end_month is None else min(end, end_month)) - first) // 12)
    if years_found < settings.window_years:
        rule = law if settings.window_years == LEGAL_YEARS else settings.rule("window_years")
        evidence.check("series_years", "window", years_found, ">=", settings.window_years, "years", rule)
        reach = f"runs from {_day(span.start)} to {_day(span.stop - 1)}" if len(span) else f"has no valid {shortest}"
        raise Rejection(
            "series_too_short",
            f"The series {reach}, which holds {years_found} whole years starting in "
            f"{to_datetime(first_hour_of(phase) * HOUR_S):%B}; {rule} needs {settings.window_years}. Add secondary "
            f"data for more years (the shortest is {shortest}).",
        )

    measured = _measured_span(series, plant)
    shapes = _shapes(first, end if end_month is None else end_month, end_month is not None, measured, plant)
    tried = []
    for shape in shapes:
        tried.append(coverage.candidate(*shape))
        if _passes(tried[-1], plant, Collector()):
            break
    else:
        raise _gap_rejection(min(tried, key=lambda candidate: candidate.missing_fraction), plant, evidence)
    chosen = tried[-1]
    evidence.check("series_years", "window", chosen.years, ">=", LEGAL_YEARS, "years", law)
    _passes(chosen, plant, evidence)
    if chosen.hours.stop < tried[0].hours.stop:
        evidence.warn(
            "window_not_latest",
            f"The window is {chosen}, not {tried[0]}, which cannot be completed: {_gap(tried[0])}. {law} asks for the "
            "most recent data.",
        )
    if len(measured) and (measured.stop > chosen.hours.stop or measured.start < chosen.hours.start):
        evidence.note("site_data_outside_window", f"Site data outside the window, {chosen}, are not modelled.")
    return chosen.hours


def _whole_years(span: range, phase: int, slack_hours: int) -> tuple[int, int]:
    """The first month, and the one after the last, of the whole years in a span that may fall a little short."""
    first, end = month_of(span.start - slack_hours - 1) + 1, month_of(span.stop + slack_hours)
    return first + (phase - first) % 12, end - (end - phase) % 12


def _measured_span(series: list[Merged], plant: Plant) -> range:
    main = MODEL_VARIABLES[plant.technology][0]
    rows = np.flatnonzero(np.any([merged.origins[main] == MEASURED for merged in series], axis=0))
    return range(series[0].hours.start + rows[0], series[0].hours.start + rows[-1] + 1) if len(rows) else range(0)


def _shapes(first: int, end: int, end_is_fixed: bool, measured: range, plant: Plant) -> Iterator[tuple[int, int]]:
    """Each window to try, best first, as its first month and its years."""
    years = plant.series.settings.window_years
    ends = [end] if end_is_fixed else range(end, first + 12 * years - 1, -12)
    if len(measured) <= LEGAL_YEARS * 365.3 * 24:
        yield from ((last - 12 * years, years) for last in ends)
        return
    # Article 4: all the site's years count, and a part year too where the secondary data can complete it.
    own_first, own_end = _whole_years(measured, first % 12, plant.series.settings.fill_max_hours)
    reaches_back = first < own_first and measured.start < first_hour_of(own_first)
    for last in ends:
        if last >= min(own_end, end):
            for start in (own_first - 12, own_first)[not reaches_back :]:
                count = max(years, (last - max(start, first)) // 12)
                yield last - 12 * count, count


def _passes(candidate: _Candidate, plant: Plant, evidence: Collector) -> bool:
    settings = plant.series.settings
    gap_h, gap_rule = len(candidate.longest_gap), settings.rule("fill_max_hours")
    filled_pct, filled_rule = 100 * candidate.missing_fraction, settings.rule("fill_max_fraction")
    short = evidence.check("longest_gap", "window", gap_h, "<=", settings.fill_max_hours, "hours", gap_rule)
    return (
        evidence.check("filled_share", "window", filled_pct, "<=", 100 * settings.fill_max_fraction, "%", filled_rule)
        and short
    )


def _gap_rejection(best: _Candidate, plant: Plant, evidence: Collector) -> Rejection:
    settings = plant.series.settings
    _passes(best, plant, evidence)
    return Rejection(
        "gap_too_long" if len(best.longest_gap) > settings.fill_max_hours else "too_many_gaps",
        f"{plant.article('3.1')} needs a continuous series. In the most complete window, {best}, {_gap(best)}. We "
        f"fill gaps of up to {settings.fill_max_hours} hours ({settings.rule('fill_max_hours')}), and "
        f"{settings.fill_max_fraction:.0%} of the window ({settings.rule('fill_max_fraction')}). Add secondary data "
        "for the missing periods.",
    )


def _gap(candidate: _Candidate) -> str:
    gap = candidate.longest_gap
    return (
        f"{candidate.missing_fraction:.2%} of the hours are missing, and the longest gap is {len(gap):,} hours of "
        f"{candidate.longest_gap_of}, from {_day(gap.start)}"
    )


def _day(hour: int) -> str:
    return f"{to_datetime(hour * HOUR_S):%Y-%m-%d}"

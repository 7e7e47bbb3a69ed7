"""Step 8: which whole years are modelled."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from enficc.base.channels import HOUR_S, Mask, runs_of, to_datetime
from enficc.base.evidence import Check, Evidence, check, note, rejection, warning
from enficc.base.words import Message, msg
from enficc.plant.schema import Plant
from enficc.series.merge import MEASURED, MODEL_VARIABLES, Merged

LEGAL_YEARS = 10

_WINDOW = msg("window.subject")


def month_of(hour: int) -> int:
    """Months count from January 1970."""
    return int(np.datetime64(int(hour), "h").astype("datetime64[M]").astype(int))


def first_hour_of(month: int) -> int:
    return int(np.datetime64(month, "M").astype("datetime64[h]").astype(int))


def month_name(month: int) -> str:
    return str(np.datetime64(month, "M"))


def months_between(first: int, end: int) -> Message:
    return msg("window.months", start=month_name(first), end=month_name(end - 1))


@dataclass(frozen=True)
class _Candidate:
    first_month: int
    years: int
    missing_fraction: float
    longest_gap: range
    longest_gap_of: Message | None

    @property
    def hours(self) -> range:
        return range(first_hour_of(self.first_month), first_hour_of(self.first_month + 12 * self.years))

    @property
    def period(self) -> Message:
        return months_between(self.first_month, self.first_month + 12 * self.years)

    @property
    def gaps(self) -> Message:
        gap = self.longest_gap
        return msg(
            "window.gaps", value=self.missing_fraction, hours=len(gap), of=self.longest_gap_of, start=_day(gap.start)
        )


class _Coverage:
    """Where the series lack a value that the model cannot do without. Pressure has a fallback."""

    def __init__(self, series: list[Merged]) -> None:
        self.hours = series[0].hours
        self.missing: list[tuple[Message, Mask]] = [
            (msg("window.variable_of", variable=variable, source=merged.name), np.isnan(values))
            for merged in series
            for variable, values in merged.values.items()
            if variable != "pressure"
        ]

    def candidate(self, first_month: int, years: int) -> _Candidate:
        start, stop = first_hour_of(first_month), first_hour_of(first_month + 12 * years)
        rows = np.arange(start, stop) - self.hours.start
        outside, rows = (rows < 0) | (rows >= len(self.hours)), np.clip(rows, 0, len(self.hours) - 1)
        anything, longest, longest_of = outside, range(0), None
        for label, missing in self.missing:
            absent = missing[rows] | outside
            anything = anything | absent
            starts, stops = runs_of(absent)
            if len(starts) and (stops - starts).max() > len(longest):
                gap = np.argmax(stops - starts)
                longest, longest_of = range(start + starts[gap], start + stops[gap]), label
        return _Candidate(first_month, years, float(anything.mean()), longest, longest_of)

    def span(self) -> tuple[range, Message]:
        """The hours that all the variables reach across, and the one with the shortest reach."""
        reaches = []
        for label, missing in self.missing:
            rows = np.flatnonzero(~missing) + self.hours.start
            reaches.append((range(rows[0], rows[-1] + 1) if len(rows) else range(0), label))
        common = range(max(reach.start for reach, _ in reaches), min(reach.stop for reach, _ in reaches))
        return common, min(reaches, key=lambda pair: len(pair[0]))[1]


def choose_window(series: list[Merged], plant: Plant) -> tuple[range | None, Evidence]:
    """The latest whole years that the last step can complete, for all the plant's series at once. None rejects."""
    settings, coverage, law = plant.series.settings, _Coverage(series), plant.article("3.1")
    span, shortest = coverage.span()
    end_month = None if settings.window_end is None else int(np.datetime64(settings.window_end, "M").astype(int)) + 1
    phase = settings.window_first_month - 1 if end_month is None else end_month % 12
    first, end = _whole_years(span, phase, settings.fill_max_hours) if len(span) else (0, 0)
    years_found = max(0, ((end if end_month is None else min(end, end_month)) - first) // 12)
    if years_found < settings.window_years:
        return None, _too_short(span, shortest, years_found, phase, plant)

    measured = _measured_span(series, plant)
    tried = []
    for shape in _shapes(first, end if end_month is None else end_month, end_month is not None, measured, plant):
        tried.append(coverage.candidate(*shape))
        if all(one.passed for one in _gap_checks(tried[-1], plant)):
            break
    else:
        return None, _too_many_gaps(min(tried, key=lambda candidate: candidate.missing_fraction), plant)
    latest, chosen = tried[0], tried[-1]
    evidence: Evidence = [check("series_years", _WINDOW, chosen.years, ">=", LEGAL_YEARS, "years", law)]
    evidence += _gap_checks(chosen, plant)
    if chosen.hours.stop < latest.hours.stop:
        evidence.append(
            warning("window_not_latest", window=chosen.period, latest=latest.period, gaps=latest.gaps, rule=law)
        )
    if len(measured) and (measured.stop > chosen.hours.stop or measured.start < chosen.hours.start):
        evidence.append(note("site_data_outside_window", window=chosen.period))
    return chosen.hours, evidence


def _too_short(span: range, shortest: Message, years_found: int, phase: int, plant: Plant) -> Evidence:
    settings = plant.series.settings
    rule = plant.article("3.1") if settings.window_years == LEGAL_YEARS else settings.rule("window_years")
    facts = {"value": years_found, "threshold": settings.window_years, "rule": rule, "shortest": shortest}
    if len(span):
        verdict = rejection(
            "series_too_short", start=_day(span.start), end=_day(span.stop - 1), month=phase + 1, **facts
        )
    else:
        verdict = rejection("series_too_short.empty", **facts)
    return [check("series_years", _WINDOW, years_found, ">=", settings.window_years, "years", rule), verdict]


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


def _gap_checks(candidate: _Candidate, plant: Plant) -> list[Check]:
    settings = plant.series.settings
    gap_h, gap_rule = len(candidate.longest_gap), settings.rule("fill_max_hours")
    filled_pct, filled_rule = 100 * candidate.missing_fraction, settings.rule("fill_max_fraction")
    return [
        check("longest_gap", _WINDOW, gap_h, "<=", settings.fill_max_hours, "hours", gap_rule),
        check("filled_share", _WINDOW, filled_pct, "<=", 100 * settings.fill_max_fraction, "%", filled_rule),
    ]


def _too_many_gaps(best: _Candidate, plant: Plant) -> Evidence:
    settings = plant.series.settings
    limits = msg(
        "window.fill_limits",
        hours=settings.fill_max_hours,
        hours_rule=settings.rule("fill_max_hours"),
        share=settings.fill_max_fraction,
        share_rule=settings.rule("fill_max_fraction"),
    )
    key = "gap_too_long" if len(best.longest_gap) > settings.fill_max_hours else "too_many_gaps"
    verdict = rejection(key, rule=plant.article("3.1"), window=best.period, gaps=best.gaps, limits=limits)
    return [*_gap_checks(best, plant), verdict]


def _day(hour: int) -> date:
    return to_datetime(hour * HOUR_S).date()

"""Step 8: which months are modelled."""

from collections.abc import Iterator, Sequence

import numpy as np

from enficc.base.channels import Ints
from enficc.base.evidence import OUR_DEFAULT, Evidence, Finding, check, note, rejection, warning
from enficc.base.words import Message, msg
from enficc.plant.schema import Plant
from enficc.plant.series_settings import SeriesSettings
from enficc.series.coverage import WINDOW, Candidate, Coverage, day_of, first_hour_of, month_of
from enficc.series.law import DECEMBER, LEGAL_YEARS, Law, Method, law_of
from enficc.series.merge import MEASURED, MODEL_VARIABLES, Merged
from enficc.series.site_year import YEAR_HOURS, SiteYears

WINDOW_KEYS = ("window_years", "window_first_month", "window_end")

_DECADE_HOURS = LEGAL_YEARS * 365.3 * 24


def choose_window(
    series: list[Merged], plant: Plant, method: Method = "creg-2023", site_years: Sequence[SiteYears] = ()
) -> tuple[range | None, Evidence]:
    """The ten or more continuous years of article 3.1, the same for all the plant's series.

    Our default is the latest ten December-to-November years that step 9 can complete. The window grows back to hold the
    site year (article 3.2), and all the measured years where they are more than ten (article 4). CREG 201 takes every
    whole month instead (its art. 1.4), unless the plant file sets a window.

    Args:
        series: From ``merge``, one for each target.
        site_years: From ``check_site_year``, one for each target with site data.

    Returns:
        The hours to model, or None with a rejection; and the evidence.
    """
    settings = plant.series.settings
    coverage = Coverage(series)
    law = law_of(plant, method)
    span, shortest = coverage.span()
    measured_hours = _measured_hours(series, plant)
    measured = range(measured_hours[0], measured_hours[-1] + 1) if len(measured_hours) else range(0)
    # Article 4 goes by the time that was measured, not by the first and last stamps.
    long_record = measured if len(measured_hours) > _DECADE_HOURS else None
    as_a_whole = law.takes_whole_series and all(settings.rule(key) == OUR_DEFAULT for key in WINDOW_KEYS)
    available = _whole_months(span, settings) if as_a_whole else _whole_years(span, settings)
    if len(available) < 12 * settings.window_years:
        return None, _too_short(span, shortest, len(available) // 12, settings, law)

    if as_a_whole:
        windows = _whole_series(available, coverage, settings)
    else:
        windows = _latest(available, long_record, site_years, settings)
    tried = []
    for months in windows:
        tried.append(coverage.candidate(months))
        if all(one.passed for one in tried[-1].checks(settings)):
            break
    else:
        return None, _too_many_gaps(min(tried, key=lambda candidate: candidate.missing_fraction), settings, law)
    best = tried[0]
    chosen = tried[-1]
    evidence: Evidence = [
        check("series_years", WINDOW, len(chosen.months) / 12, ">=", LEGAL_YEARS, "years", law.ten_years)
    ]
    evidence += chosen.checks(settings)
    if as_a_whole and chosen is not best:
        evidence.append(warning("series_not_whole", window=chosen.period, whole=best.period, gaps=best.gaps))
    elif chosen.months.stop < best.months.stop:
        evidence.append(
            warning("window_not_latest", window=chosen.period, latest=best.period, gaps=best.gaps, rule=law.continuity)
        )
    if not as_a_whole and len(chosen.months) > 12 * settings.window_years and long_record is None:
        evidence.append(note("window_grown", window=chosen.period, rule=law.site_year))
    if not law.takes_whole_series and chosen.months.start % 12 != DECEMBER:
        evidence.append(note("not_december_to_november.window", period=chosen.period, rule=law.ten_years))
    days_inside = int(np.sum((measured_hours >= chosen.hours.start) & (measured_hours < chosen.hours.stop))) // 24
    unheld = [found for years in site_years for found in _site_year_outside(years, chosen, days_inside, settings, law)]
    if not unheld and len(measured) and (measured.stop > chosen.hours.stop or measured.start < chosen.hours.start):
        evidence.append(note("site_data_outside_window", window=chosen.period))
    evidence += unheld
    if any(found.severity == "error" for found in unheld):
        return None, evidence
    return chosen.hours, evidence


def _whole_months(span: range, settings: SeriesSettings) -> range:
    """A span may fall short of them by a gap that can be filled."""
    slack = settings.fill_max_hours
    if not len(span):
        return range(0)
    return range(month_of(span.start - slack - 1) + 1, month_of(span.stop + slack))


def _fixed_end(settings: SeriesSettings) -> int | None:
    """The month after the window's last, if the plant file sets one."""
    if settings.window_end is None:
        return None
    return int(np.datetime64(settings.window_end, "M").astype(int)) + 1


def _phase(settings: SeriesSettings) -> int:
    """The month in which a year starts, from 0."""
    end = _fixed_end(settings)
    return settings.window_first_month - 1 if end is None else end % 12


def _whole_years(span: range, settings: SeriesSettings) -> range:
    """The months of the whole years within a span of hours, each year starting in the window's first month."""
    months = _whole_months(span, settings)
    phase = _phase(settings)
    end = min(months.stop - (months.stop - phase) % 12, _fixed_end(settings) or months.stop)
    return range(months.start + (phase - months.start) % 12, end)


def _measured_hours(series: list[Merged], plant: Plant) -> Ints:
    """Those in which any mast measured the wind's speed or the GHI."""
    main = MODEL_VARIABLES[plant.technology][0]
    on_site = np.any([merged.origins[main] == MEASURED for merged in series], axis=0)
    return series[0].hours.start + np.flatnonzero(on_site)


def _whole_series(available: range, coverage: Coverage, settings: SeriesSettings) -> Iterator[range]:
    """CREG 201 art. 1.4 takes every month; failing that, we take the longest stretch that can be completed."""
    yield available
    for hours in sorted(coverage.stretches(settings.fill_max_hours), key=len, reverse=True):
        months = range(month_of(hours.start - 1) + 1, month_of(hours.stop))
        if len(months) >= 12 * LEGAL_YEARS:
            yield months


def _latest(
    available: range, measured: range | None, site_years: Sequence[SiteYears], settings: SeriesSettings
) -> Iterator[range]:
    """Each window to try, best first. ``measured`` is the span of a site record of over ten years."""
    length = 12 * settings.window_years
    fixed_end = _fixed_end(settings)
    ends = [fixed_end] if fixed_end is not None else range(available.stop, available.start + length - 1, -12)
    if measured is not None:
        # Article 4: all the site's years count, and a part year too where the secondary data can complete it.
        own = _whole_years(measured, settings)
        reaches_back = available.start < own.start and measured.start < first_hour_of(own.start)
        first_months = [own.start - 12, own.start] if reaches_back else [own.start]
        for end in ends:
            if end < min(own.stop, available.stop):
                continue
            for start in first_months:
                yield range(min(end - length, max(start, available.start)), end)
        return
    for end in ends:
        starts = []
        if fixed_end is None:
            starts = [years.latest_before(first_hour_of(end)) for years in site_years]
        oldest = min((month_of(start) for start in starts if start is not None), default=end)
        # Article 3.2: the measured year is part of the series.
        grown = max(oldest - (oldest - end) % 12, available.start)
        for start in range(min(grown, end - length), end - length + 1, 12):
            yield range(start, end)


def _site_year_outside(
    years: SiteYears, window: Candidate, days_inside: int, settings: SeriesSettings, law: Law
) -> list[Finding]:
    """``days_inside`` counts all that was measured within the window, whether or not it is of that year."""
    hours, first = years.most_within(window.hours)
    if hours == YEAR_HOURS:
        return []
    facts = {"source": years.name, "window": window.period, "rule": law.site_year}
    facts |= {"start": day_of(first), "end": day_of(first + YEAR_HOURS - 1)}
    if hours:
        partly = warning("site_year_partly_outside", value=hours // 24, **facts)
        if days_inside > hours // 24:
            partly = partly.followed_by(msg("window.measured_inside", value=days_inside))
        return [partly]
    return [rejection("site_year_outside_window.fixed" if settings.window_end else "site_year_outside_window", **facts)]


def _too_short(span: range, shortest: Message, years_found: int, settings: SeriesSettings, law: Law) -> Evidence:
    needed = settings.window_years
    months = _whole_months(span, settings)
    rule = law.ten_years if needed == LEGAL_YEARS else settings.rule("window_years")
    facts = {"value": years_found, "threshold": needed, "rule": rule, "shortest": shortest}
    if not len(span):
        verdict = rejection("series_too_short.empty", **facts)
    else:
        facts |= {"start": day_of(span.start), "end": day_of(span.stop - 1), "month": _phase(settings) + 1}
        if settings.window_end is not None and len(months) >= 12 * needed:
            verdict = rejection("series_too_short.fixed_end", **facts)
            rule = settings.rule("window_end")
        elif len(months) >= 12 * needed:
            key = "series_too_short.set_month" if law.takes_whole_series else "series_too_short.first_month"
            verdict = rejection(key, first_month=months.stop % 12 + 1, **facts | {"rule": law.ten_years})
            rule = settings.rule("window_first_month")
        else:
            verdict = rejection("series_too_short.any_month" if law.takes_whole_series else "series_too_short", **facts)
    return [check("series_years", WINDOW, years_found, ">=", needed, "years", rule), verdict]


def _too_many_gaps(best: Candidate, settings: SeriesSettings, law: Law) -> Evidence:
    limits = msg(
        "window.fill_limits",
        hours=settings.fill_max_hours,
        hours_rule=settings.rule("fill_max_hours"),
        share=settings.fill_max_fraction,
        share_rule=settings.rule("fill_max_fraction"),
    )
    key = "gap_too_long" if len(best.longest_gap) > settings.fill_max_hours else "too_many_gaps"
    verdict = rejection(key, rule=law.continuity, window=best.period, gaps=best.gaps, limits=limits)
    return [*best.checks(settings), verdict]

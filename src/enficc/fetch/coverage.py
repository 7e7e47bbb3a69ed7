"""Whether the years in a folder are enough for the plant."""

from datetime import datetime, timedelta

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.fetch import clock, period
from enficc.fetch.contents import hours_of
from enficc.fetch.period import Span
from enficc.fetch.service import Service
from enficc.fetch.years import YearDone
from enficc.plant.load import PlantFile


def judge_coverage(
    loaded: PlantFile, service: Service, found: list[YearDone], site: Span | None, last_hour: datetime
) -> list[Finding]:
    """Raises if no run could complete the window."""
    window, settings = period.window_until(last_hour, loaded), loaded.plant.series.settings
    have = Span(datetime(min(one.year for one in found if one.hours), 1, 1), last_hour + timedelta(hours=1))
    if empty := [one.year for one in found if not one.hours and window.start.year <= one.year < last_hour.year]:
        raise InputError("fetch_incomplete.years", service=service.title, years=sorted(empty))
    if not period.holds_a_window(have, loaded):
        reach = {"start": have.start, "end": last_hour, "first": window.start, "last": window.end - timedelta(days=1)}
        raise InputError("fetch_incomplete.window", service=service.title, **reach)
    findings = []
    for one in found:
        expected = len(hours_of(one.year))
        if one.year == last_hour.year:
            expected = int((have.end - datetime(one.year, 1, 1)) / timedelta(hours=1))
        if one.year <= last_hour.year and expected - one.hours > 1:
            told = warning if expected - one.hours > settings.fill_max_hours else note
            findings.append(told("fetch_gaps", service=service.title, year=one.year, count=expected - one.hours))
    if site is not None and site.shared_hours(have) < site.shared_hours(site):
        facts = {"service": service.title, "start": have.start, "end": last_hour, "hours": site.shared_hours(have)}
        is_enough = site.shared_hours(have) >= settings.min_concurrent_hours
        findings.append(
            note("fetch_site_period.part", **facts) if is_enough else warning("fetch_site_period.little", **facts)
        )
    if (settled := clock.days_ago(service.revised_for_days)) < window.end.date():
        findings.append(note("fetch_preliminary", service=service.title, start=settled))
    return findings

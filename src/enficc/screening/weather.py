"""Which checks run on a plant's weather, in what order, and what silences what.

A cause that is found keeps its symptoms quiet.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from enficc.base.channels import HOUR_S, Channels, to_seconds
from enficc.base.evidence import Finding, findings_in
from enficc.plant.schema import Plant
from enficc.screening.doubt import Suspicion
from enficc.screening.long_term import departures
from enficc.screening.one_series import OneSeries
from enficc.screening.solar.clock import check_clock
from enficc.screening.wind.recorded_faults import check_mast_records
from enficc.screening.wind.vanes import check_radians
from enficc.series.hourly import hours_of
from enficc.series.law import Method
from enficc.series.long_term import LongTerm
from enficc.series.prepare import Prepared
from enficc.series.value_checks import without_listed_faults

_EDGE_H = 10 * 24


@dataclass(frozen=True)
class Check:
    """A row of the table. The names in it are of earlier rows, or are ``clock`` or ``radians``."""

    run: Callable[[OneSeries], list[Finding]]
    needs: tuple[str, ...]
    """What must be true of the series: see ``OneSeries.traits``."""
    unless_any: tuple[str, ...] = ()
    """It is silent if one of these found anything."""
    unless_cause: tuple[str, ...] = ()
    """It is silent if one of these found a doubt grave enough to explain others."""
    unless_cause_in_part: tuple[str, ...] = ()
    """Likewise, if that doubt begins or ends inside the site's record."""
    outranks: tuple[str, ...] = ()
    """If it finds anything, what these found is dropped."""


_LONG = ("long_years", "long_level", "long_floor")
_SENSORS = ("booms", "profile", "shear", "site_years")
_CAUSES = ("clock", *_LONG, "scaled_months", *_SENSORS)
_LEVELS = ("change", "level_alone", "level", "ratio")

CHECKS: dict[str, Check] = {
    "vanes": Check(OneSeries.vanes, ("site", "wind"), unless_any=("radians",)),
    # The long series is the secondary source, or a declared one. A change in its years explains an odd level.
    "long_years": Check(OneSeries.long_years, ("long",)),
    "long_level": Check(OneSeries.long_level, ("long",), unless_cause=("long_years",)),
    "long_floor": Check(
        OneSeries.long_floor, ("long", "wind"), unless_any=("long_level",), unless_cause=("long_years",)
    ),
    "scaled_months": Check(OneSeries.scaled_months, ("secondary", "solar"), unless_cause=_LONG),
    "long_shear": Check(OneSeries.long_shear, ("secondary", "wind", "no_site")),
    # The site's sensors, against each other.
    "booms": Check(OneSeries.booms, ("site", "wind")),
    "profile": Check(OneSeries.profile, ("site", "wind"), unless_cause=("booms",)),
    "shear": Check(OneSeries.shear, ("site", "wind"), unless_cause=("booms", "profile"), outranks=("booms", "profile")),
    "site_years": Check(OneSeries.site_years, ("site", "no_secondary")),
    "closeness": Check(OneSeries.closeness, ("site",)),
    # The site as a whole. A fault of part of its record would show as a change; one of all of it, as a level.
    "change": Check(OneSeries.change, ("paired",), unless_cause_in_part=_CAUSES),
    "level_alone": Check(OneSeries.site_level, ("site", "unpaired"), unless_cause=_SENSORS),
    "level": Check(OneSeries.site_level, ("paired",), unless_cause=(*_CAUSES, "change")),
    "ratio": Check(OneSeries.ratio, ("paired",), unless_any=("level",), unless_cause=(*_CAUSES, "change")),
    "shade": Check(OneSeries.shade, ("paired", "solar"), unless_cause=_CAUSES),
    "floor": Check(OneSeries.site_floor, ("site", "wind"), unless_any=_LEVELS, unless_cause=_CAUSES),
    "offset": Check(OneSeries.offset, ("paired", "wind"), unless_any=(*_LEVELS, "floor"), unless_cause=_CAUSES),
    "temp_change": Check(OneSeries.temp_change, ("temp_paired",)),
    "temp_level": Check(OneSeries.temp_level, ("temp_paired",), unless_any=("temp_change",)),
    "pressure": Check(OneSeries.pressure, ("wind",)),
    "reach": Check(OneSeries.reach, ("wind",)),
    "given_shear": Check(OneSeries.given_shear, ()),
}


def screen(
    plant: Plant, method: Method, channels: Channels, prepared: list[Prepared], series: LongTerm
) -> list[Finding]:
    """``channels`` are as they were read."""
    findings = _as_read(plant, channels)
    recorded = check_mast_records(plant, channels, can_be_priced=bool(series.frames))
    for item in prepared:
        known = {
            "clock": [finding for finding in findings if finding.code == "clock_shift"],
            "radians": [finding for finding in findings if finding.code == "direction_in_radians"],
        }
        findings += _run_checks(OneSeries(plant, item, channels, series, known))
    return findings_in(
        [*recorded, *findings, *departures.check_settings(plant, method, series), *departures.check_thresholds(plant)]
    )


def _as_read(plant: Plant, channels: Channels) -> list[Finding]:
    """What the value checks would hide, by dropping light at night and negative angles."""
    findings: list[Finding] = []
    for source in plant.series.sources:
        for channel in (one for one in channels[source.name] if one.variable in ("ghi", "wind_direction")):
            channel = without_listed_faults(channel, source, channels[source.name])
            if channel.variable == "ghi":
                findings += check_clock(channel, plant.site, source, plant.screening.clock_shift_h)
            else:
                findings += check_radians(channel, source.name)
    return findings


def _run_checks(one: OneSeries) -> list[Finding]:
    for name, check in CHECKS.items():
        runs = one.traits.issuperset(check.needs) and not _is_silenced(check, one)
        one.found[name] = check.run(one) if runs else []
        if one.found[name]:
            one.found.update({outranked: [] for outranked in check.outranks})
    return [finding for name in CHECKS for finding in one.found[name]]


def _is_silenced(check: Check, one: OneSeries) -> bool:
    if any(one.found[name] for name in check.unless_any) or _causes(one, check.unless_cause):
        return True
    return any(_begins_or_ends_on_site(one, cause) for cause in _causes(one, check.unless_cause_in_part))


def _causes(one: OneSeries, names: tuple[str, ...]) -> list[Finding]:
    """The doubts that are grave enough to explain others. One that may end as a note must hide nothing."""
    found = [finding for name in names for finding in one.found[name]]
    return [finding for finding in found if isinstance(finding, Suspicion) and not finding.slight_under_pct]


def _begins_or_ends_on_site(one: OneSeries, cause: Finding) -> bool:
    """A fault that runs all through a record makes no step in it."""
    hours = hours_of(one.site_hours)
    ends = [datetime.fromisoformat(cause.fields[key]) for key in ("start", "end") if key in cause.fields]
    return any(hours.start + _EDGE_H < to_seconds(end) / HOUR_S < hours.stop - _EDGE_H for end in ends)

"""A plant's months by phase of El Niño, which is when firm energy is called on."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean
from typing import get_args

from enficc.base.words import Message, msg
from enficc.physics.enso import SHIPPED, Episode, Episodes, Phase
from enficc.pipeline.result import Result
from enficc.rules.firm_energy import Month, critical_month


@dataclass(frozen=True)
class PhaseMonths:
    phase: Phase
    months: int
    episodes: int | None
    mean_em_kwh_day: float
    against_usual_pct: float | None
    """Against the mean of the same calendar months, since episodes favour some seasons."""
    lowest_em_kwh_day: float
    lowest_month: str


@dataclass(frozen=True)
class ElNino:
    phases: list[PhaseMonths]
    """Those that the window has."""
    lowest_month: str | None
    """With the next two, of the months in El Niño."""
    lowest_em_kwh_day: float | None
    above_enficc_pct: float | None
    episodes: list[Episode]
    phase_by_month: dict[str, Phase]
    known_until: str
    summary: list[Message]


def by_phase(result: Result, episodes: Episodes = SHIPPED) -> ElNino:
    """Of a result that has figures."""
    phase_by_month = {month.month: episodes.phase_of(month.month) for month in result.monthly}
    usual_kwh_day = _calendar_means(result.monthly)
    phases: dict[Phase, PhaseMonths] = {}
    for phase in get_args(Phase):
        if months := [month for month in result.monthly if phase_by_month[month.month] == phase]:
            phases[phase] = _summed_up(phase, months, usual_kwh_day, episodes)
    touched = [one for one in dict.fromkeys(map(episodes.episode_of, phase_by_month)) if one is not None]
    warm, figure = phases.get("el_nino"), result.enficc_kwh_day
    above_pct = round(100 * (warm.lowest_em_kwh_day / figure - 1), 2) if warm and figure else None
    summary = [msg("enso.none")] if warm is None else _on_el_nino(warm, above_pct, touched, result)
    if unknown := phases.get("unknown"):
        summary.append(msg("enso.unknown", count=unknown.months, start=episodes.first_month, end=episodes.last_month))
    summary.append(msg("enso.source") if episodes.file is None else msg("enso.source_file", file=episodes.file))
    when, lowest = (None, None) if warm is None else (warm.lowest_month, warm.lowest_em_kwh_day)
    return ElNino(list(phases.values()), when, lowest, above_pct, touched, phase_by_month, episodes.last_month, summary)


def _calendar_means(months: list[Month]) -> dict[str, float]:
    """For each month, the mean E_m of its namesakes."""
    alike = defaultdict(list)
    for month in months:
        alike[month.month[-2:]].append(month.em_kwh_day)
    return {month.month: fmean(alike[month.month[-2:]]) for month in months}


def _summed_up(phase: Phase, months: list[Month], usual_kwh_day: dict[str, float], episodes: Episodes) -> PhaseMonths:
    mean, usual = fmean(month.em_kwh_day for month in months), fmean(usual_kwh_day[month.month] for month in months)
    count = len({episodes.episode_of(month.month) for month in months}) if phase in ("el_nino", "la_nina") else None
    against_pct, lowest = round(100 * (mean / usual - 1), 2) if usual else None, critical_month(months)
    return PhaseMonths(phase, len(months), count, round(mean, 2), against_pct, lowest.em_kwh_day, lowest.month)


def _on_el_nino(warm: PhaseMonths, above_pct: float | None, touched: list[Episode], result: Result) -> list[Message]:
    facts = {"month": warm.lowest_month, "value": warm.lowest_em_kwh_day}
    if warm.lowest_month == result.critical_month:
        said = [msg("enso.lowest_is_critical", **facts)]
    elif above_pct is None:
        said = [msg("enso.lowest", **facts)]
    else:
        said = [msg("enso.lowest_above", share=above_pct / 100, **facts)]
    if result.secondary_factor is not None:
        said.append(msg("enso.before_factor", factor=result.secondary_factor))
    spans = [msg("enso.span", start=one.first_month, end=one.last_month) for one in touched if one.phase == "el_nino"]
    return [*said, msg("enso.few", count=len(spans), spans=spans)]

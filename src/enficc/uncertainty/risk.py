"""How uncertain an ENFICC is, and how likely a future month is to fall short of an obligation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from enficc.base.channels import Floats
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.words import Message, msg
from enficc.physics.enso import SHIPPED, Episodes
from enficc.pipeline.computation import Computation
from enficc.plant.offer import OfferTerms
from enficc.uncertainty.backtest import has_extrapolation
from enficc.uncertainty.el_nino import ElNino, by_phase
from enficc.uncertainty.measuring import WorthOfMeasuring, worth_of_measuring
from enficc.uncertainty.offer import Offer, assess_offer
from enficc.uncertainty.resampling import BLOCK_DAYS, limit_kwh_day, resampled_em_kwh_day
from enficc.uncertainty.short_month import chances_of_a_short_month

_CLOSEST_MONTHS = 6


@dataclass(frozen=True)
class Range:
    """As in energy assessment, P90 is the low value: nine trials in ten exceed it."""

    p90_kwh_day: int
    p50_kwh_day: int
    p10_kwh_day: int


@dataclass(frozen=True)
class Shortfall:
    obligation_kwh_day: float
    chance_in_a_year: float
    """That at least one month of a future year is below it."""
    chance_by_calendar_month: dict[int, float]
    months_below_in_window: int


@dataclass(frozen=True)
class CloseMonth:
    month: str
    em_kwh_day: float
    above_critical_pct: float | None
    chance_of_being_critical: float | None


@dataclass(frozen=True)
class Risk:
    plant_id: str
    name: str
    model: str
    enficc_kwh_day: float
    seed: int
    trials: int
    range: Range | None
    """None where no extrapolation error was measured."""
    shortfall: Shortfall
    closest_months: list[CloseMonth]
    worth_of_measuring: list[WorthOfMeasuring]
    method: Message
    left_out: Message
    findings: list[Finding]
    el_nino: ElNino
    offer: Offer | None
    """None without a price."""

    def to_dict(self) -> dict[str, Any]:
        """Only a price adds ``offer``."""
        return {name: value for name, value in vars(self).items() if name != "offer" or value is not None}


def assess_risk(
    done: Computation,
    obligation_kwh_day: float | None = None,
    trials: int = 2000,
    seed: int = 0,
    episodes: Episodes = SHIPPED,
    terms: OfferTerms | None = None,
) -> Risk:
    """The obligation defaults to the ENFICC itself, and the terms to the plant file's."""
    plant, result, generator = done.job.plant, done.result, np.random.default_rng(seed)
    assert result.enficc_kwh_day is not None and result.cap_kwh_day is not None
    if obligation_kwh_day is not None and not 0 <= obligation_kwh_day < np.inf:
        raise InputError("obligation_negative")
    findings = [finding for finding in result.findings if finding.severity != "info"]
    stated = np.array([month.em_kwh_day for month in result.monthly])
    em, spread, critical_share = stated[None, :], None, None
    if has_extrapolation(done):
        em = resampled_em_kwh_day(done, trials, generator)
        spread = likely_range(done, em)
        critical_share = np.bincount(em.argmin(axis=1), minlength=len(stated)) / trials
    else:
        findings.append(warning("no_range"))
    closest = [
        CloseMonth(
            result.monthly[place].month,
            float(stated[place]),
            round(float(100 * (stated[place] / stated.min() - 1)), 2) if stated.min() > 0 else None,
            None if critical_share is None else float(critical_share[place]),
        )
        for place in np.argsort(stated, kind="stable")[:_CLOSEST_MONTHS]
    ]
    obligation = result.enficc_kwh_day if obligation_kwh_day is None else obligation_kwh_day
    shortfall = shortfall_of(done, em, obligation)
    terms, offer = terms or plant.offer, None
    worth = worth_of_measuring(done, terms)
    if terms.price_usd_mwh is not None:
        offer = assess_offer(done, terms, obligation_kwh_day, episodes)
        findings += offer.findings
    heading = (plant.id, plant.name, done.job.model, result.enficc_kwh_day, seed, trials)
    method = msg("risk_method.future")
    if spread is not None:
        method = msg("risk_method.range", days=BLOCK_DAYS, future=method)
    left_out, el_nino = msg("risk_method.left_out"), by_phase(result, episodes)
    return Risk(*heading, spread, shortfall, closest, worth, method, left_out, findings, el_nino, offer)


def likely_range(done: Computation, em_kwh_day: Floats) -> Range:
    """From E_m as [trial, month]."""
    assert done.result.cap_kwh_day is not None
    figures = np.minimum(em_kwh_day.min(axis=1), done.result.cap_kwh_day)
    return Range(*(round(value) for value in np.percentile(figures, [10, 50, 90])))


def shortfall_of(done: Computation, em_kwh_day: Floats, obligation_kwh_day: float) -> Shortfall:
    """From E_m as [trial, month]: the same trials as the range, so that the two agree."""
    monthly = done.result.monthly
    chances = chances_of_a_short_month(em_kwh_day, limit_kwh_day(done), obligation_kwh_day)
    by_month = {int(one.month[5:]): float(chance) for one, chance in zip(monthly[:12], chances.by_month, strict=True)}
    return Shortfall(
        obligation_kwh_day,
        round(chances.in_a_year, 4),
        {month: round(by_month[month], 4) for month in (12, *range(1, 12))},
        sum(month.em_kwh_day < obligation_kwh_day for month in monthly),
    )

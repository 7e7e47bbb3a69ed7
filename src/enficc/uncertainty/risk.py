"""How uncertain an ENFICC is, and how likely a future month is to fall short of an obligation."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, Floats
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.words import Message, msg
from enficc.physics.enso import SHIPPED, Episodes
from enficc.pipeline.firm_figures import Figures
from enficc.pipeline.stages import Computation
from enficc.rules.firm_energy import firm_energy, monthly_energy
from enficc.series.merge import MODEL_VARIABLES
from enficc.uncertainty.backtest import has_extrapolation
from enficc.uncertainty.el_nino import ElNino, by_phase
from enficc.uncertainty.resampling import BLOCK_DAYS, resampled_em_kwh_day

_FUTURE_YEARS = 50_000
_CLOSEST_MONTHS = 6
_RESOURCE_CHANGES_PCT = (-20, -10, -5, 0, 5, 10)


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
class WorthOfMeasuring:
    """If the site proved so much richer or poorer in wind speed or GHI than the secondary source says."""

    resource_change_pct: int
    enficc_kwh_day: int
    gain_kwh_day: int
    mean_eda_kwh_day: float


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


def assess_risk(
    done: Computation,
    obligation_kwh_day: float | None = None,
    trials: int = 2000,
    seed: int = 0,
    episodes: Episodes = SHIPPED,
) -> Risk:
    """The obligation defaults to the ENFICC itself."""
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
    calendar_month = np.array([int(month.month[5:]) for month in result.monthly])
    below = _future_months_below(em, calendar_month, obligation, generator)
    by_month = {
        month: round(float(chance), 4) for month, chance in zip([12, *range(1, 12)], below.mean(axis=0), strict=True)
    }
    shortfall = Shortfall(
        obligation, round(float(below.any(axis=1).mean()), 4), by_month, int(np.sum(stated < obligation))
    )
    worth = [] if plant.series.has_site_data else [_with_site_data(done, pct) for pct in _RESOURCE_CHANGES_PCT]
    heading = (plant.id, plant.name, done.job.model, result.enficc_kwh_day, seed, trials)
    method = msg("risk_method.future")
    if spread is not None:
        method = msg("risk_method.range", days=BLOCK_DAYS, future=method)
    left_out, el_nino = msg("risk_method.left_out"), by_phase(result, episodes)
    return Risk(*heading, spread, shortfall, closest, worth, method, left_out, findings, el_nino)


def likely_range(done: Computation, em_kwh_day: Floats) -> Range:
    """From E_m as [trial, month]."""
    assert done.result.cap_kwh_day is not None
    figures = np.minimum(em_kwh_day.min(axis=1), done.result.cap_kwh_day)
    return Range(*(round(value) for value in np.percentile(figures, [10, 50, 90])))


def _future_months_below(
    em: Floats, calendar_month: np.ndarray, obligation: float, generator: np.random.Generator
) -> np.ndarray:
    """[year, month from December]. Student's t, since ten years leave the mean and the spread in doubt."""
    columns = [calendar_month == month for month in (12, *range(1, 12))]
    years = min(int(column.sum()) for column in columns)
    mean = np.column_stack([em[:, column].mean(axis=1) for column in columns])
    spread = np.column_stack([em[:, column].std(axis=1, ddof=1) for column in columns])
    anomaly = (em - mean[:, calendar_month % 12]) / np.maximum(spread[:, calendar_month % 12], 1e-9)
    persistence = float(np.clip(np.sum(anomaly[:, 1:] * anomaly[:, :-1]) / max(np.sum(anomaly**2), 1e-9), 0, 0.95))
    draws = generator.standard_normal((_FUTURE_YEARS, 12))
    for month in range(1, 12):
        draws[:, month] = persistence * draws[:, month - 1] + np.sqrt(1 - persistence**2) * draws[:, month]
    draws *= np.sqrt((1 + 1 / years) * (years - 1) / generator.chisquare(years - 1, draws.shape))
    trial = generator.integers(len(em), size=_FUTURE_YEARS)
    below: np.ndarray = np.maximum(mean[trial] + spread[trial] * draws, 0) < obligation
    return below


def _with_site_data(done: Computation, change_pct: int) -> WorthOfMeasuring:
    """Site data lift article 13: the factor goes, and EDA counts."""
    assert done.result.enficc_kwh_day is not None and done.result.cap_kwh_day is not None
    resource = pl.col(COLUMN[MODEL_VARIABLES[done.job.plant.technology][0]]) * (1 + change_pct / 100)
    frames = {name: frame.with_columns(resource) for name, frame in done.series.frames.items()}
    figures = Figures(done.job, replace(done.series, frames=frames))
    firm = firm_energy(monthly_energy(figures.calendar, figures.production().energy_kwh), done.result.cap_kwh_day)
    mean_eda = round(float(np.mean([month.eda_kwh_day for month in firm.eda if month.eda_kwh_day is not None])), 2)
    return WorthOfMeasuring(
        change_pct, firm.enficc_kwh_day, firm.enficc_kwh_day - round(done.result.enficc_kwh_day), mean_eda
    )

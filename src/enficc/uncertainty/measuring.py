"""What a year of site data would gain a plant under article 13 of CREG 101 006 and 101 007 of 2023."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN
from enficc.pipeline.computation import Computation
from enficc.pipeline.firm_figures import Figures
from enficc.plant.offer import OfferTerms
from enficc.rules.firm_energy import firm_energy, monthly_energy
from enficc.series.merge import MODEL_VARIABLES
from enficc.uncertainty import scarcity
from enficc.uncertainty.daily_energy import DailyEnergy

_RESOURCE_CHANGES_PCT = (-20, -10, -5, 0, 5, 10)


@dataclass(frozen=True)
class WorthOfMeasuring:
    """If the site proved so much richer or poorer in wind speed or GHI than the secondary source says."""

    resource_change_pct: int
    enficc_kwh_day: int
    gain_kwh_day: int
    mean_eda_kwh_day: float
    gain_usd_year: float | None = None
    """With the next, of revenue. None without a price."""
    gain_cop_year: int | None = None
    net_gain_usd_year: float | None = None
    """Between the best offers under the two ENFICCs, on that site's energy by ``physical``. None without a scenario."""


def worth_of_measuring(done: Computation, terms: OfferTerms) -> list[WorthOfMeasuring]:
    """Empty for a plant that has site data. The campaign's own cost is not counted."""
    if done.job.plant.series.has_site_data:
        return []
    return [_with_site_data(done, change_pct, terms) for change_pct in _RESOURCE_CHANGES_PCT]


def _with_site_data(done: Computation, change_pct: int, terms: OfferTerms) -> WorthOfMeasuring:
    """Site data lift article 13: the factor goes, and EDA counts."""
    assert done.result.enficc_kwh_day is not None and done.result.cap_kwh_day is not None
    resource = pl.col(COLUMN[MODEL_VARIABLES[done.job.plant.technology][0]]) * (1 + change_pct / 100)
    frames = {name: frame.with_columns(resource) for name, frame in done.series.frames.items()}
    figures = Figures(done.job, replace(done.series, frames=frames))
    firm = firm_energy(monthly_energy(figures.calendar, figures.production().energy_kwh), done.result.cap_kwh_day)
    mean_eda = round(float(np.mean([month.eda_kwh_day for month in firm.eda if month.eda_kwh_day is not None])), 2)
    today_kwh_day = round(done.result.enficc_kwh_day)
    worth = WorthOfMeasuring(change_pct, firm.enficc_kwh_day, firm.enficc_kwh_day - today_kwh_day, mean_eda)
    if terms.price_usd_mwh is None:
        return worth
    gain_usd = scarcity.revenue_usd_year(worth.gain_kwh_day, terms)
    worth = replace(worth, gain_usd_year=round(gain_usd, 2), gain_cop_year=scarcity.in_pesos(gain_usd, terms))
    if terms.scarcity_days is None:
        return worth
    physical = Figures(replace(done.job, model="physical"), figures.series)
    days = DailyEnergy.of(physical, physical.production().energy_kwh).biased(terms.bias_pct)
    net_gain_usd = _best_net_usd(firm.enficc_kwh_day, days, terms) - _best_net_usd(today_kwh_day, days, terms)
    return replace(worth, net_gain_usd_year=round(net_gain_usd, 2))


def _best_net_usd(enficc_kwh_day: float, days: DailyEnergy, terms: OfferTerms) -> float:
    cost = scarcity.cost_of(scarcity.best_obligation_kwh_day(enficc_kwh_day, days, terms), days, terms)
    assert cost is not None
    return cost.net_usd_year

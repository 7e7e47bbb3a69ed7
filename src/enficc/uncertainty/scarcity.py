"""What an obligation earns, and what falling short of it costs under the user's own scenario.

After annex 7 of CREG 071 of 2006, as CREG 101 097 of 2026 words it: each day's deviation is the plant's generation
less its obligation (numeral 6), and those who fall short pay those who delivered in their place, at the spot price's
excess (numerals 8 to 10). This is our estimate of that, and not the settlement.
"""

import math
from dataclasses import dataclass

import numpy as np

from enficc.plant.offer import OfferTerms
from enficc.uncertainty.daily_energy import DailyEnergy

DAYS_IN_A_YEAR = 365


@dataclass(frozen=True)
class Cost:
    expected_usd_year: float
    """The days of scarcity are any of their months' days, in any year of the window."""
    bad_year_usd: float
    """They are the worst unbroken run of those days that the window has."""
    net_usd_year: float
    """Revenue less the expected cost."""
    forgone_usd_year: float
    """The excess on the energy delivered under the obligation. A plant that sells on the spot market gives it up;
    one that has sold by contract does not, so it is no part of the net."""


def revenue_usd_year(obligation_kwh_day: float, terms: OfferTerms) -> float:
    assert terms.price_usd_mwh is not None
    return obligation_kwh_day / 1000 * DAYS_IN_A_YEAR * terms.price_usd_mwh


def in_pesos(usd: float, terms: OfferTerms) -> int | None:
    return None if terms.exchange_rate_cop_usd is None else round(usd * terms.exchange_rate_cop_usd)


def cost_of(obligation_kwh_day: float, days: DailyEnergy, terms: OfferTerms) -> Cost | None:
    """None without a scenario."""
    called_days, excess_usd_mwh = terms.scarcity_days, terms.scarcity_excess_usd_mwh
    if called_days is None or excess_usd_mwh is None:
        return None
    short_mwh = days.shortfall_kwh(obligation_kwh_day)[np.isin(days.calendar_month, terms.months)] / 1000
    expected_usd = called_days * float(short_mwh.mean()) * excess_usd_mwh
    worst_run_mwh = np.convolve(short_mwh, np.ones(called_days), "valid").max() if called_days else 0
    delivered_mwh_day = obligation_kwh_day / 1000 - float(short_mwh.mean())
    return Cost(
        round(expected_usd, 2),
        round(float(worst_run_mwh) * excess_usd_mwh, 2),
        round(revenue_usd_year(obligation_kwh_day, terms) - expected_usd, 2),
        round(called_days * delivered_mwh_day * excess_usd_mwh, 2),
    )


def best_obligation_kwh_day(most_kwh_day: float, days: DailyEnergy, terms: OfferTerms) -> float:
    """The obligation, up to ``most_kwh_day``, that earns most net of the expected cost.

    One more MWh a day earns the price all year, and costs the excess on the days of scarcity that fall short. So
    it pays until the share of days short reaches 365 × price / (days × excess): the newsvendor's critical fractile.
    """
    assert terms.price_usd_mwh is not None
    earned_usd = DAYS_IN_A_YEAR * terms.price_usd_mwh
    at_stake_usd = (terms.scarcity_days or 0) * (terms.scarcity_excess_usd_mwh or 0)
    if at_stake_usd <= earned_usd:
        return most_kwh_day
    rising_kwh = np.sort(days.energy_kwh[np.isin(days.calendar_month, terms.months)])
    fractile_kwh = rising_kwh[math.floor(earned_usd / at_stake_usd * len(rising_kwh))]
    return min(most_kwh_day, max(math.floor(fractile_kwh), 0))


def turning_excess_usd_mwh(obligation_kwh_day: float, days: DailyEnergy, terms: OfferTerms) -> float | None:
    """The excess past which a smaller obligation earns more. None if no day of scarcity would fall short."""
    assert terms.price_usd_mwh is not None
    is_short = days.shortfall_kwh(obligation_kwh_day)[np.isin(days.calendar_month, terms.months)] > 0
    short_days = (terms.scarcity_days or 0) * float(is_short.mean())
    return round(DAYS_IN_A_YEAR * terms.price_usd_mwh / short_days, 2) if short_days else None

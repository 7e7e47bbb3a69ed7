"""From the ENFICC to the offer: what each obligation earns, how often the plant falls short, and which is best."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Floats, Mask
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.words import Message, msg
from enficc.physics.enso import SHIPPED, Episodes
from enficc.pipeline.computation import Computation
from enficc.pipeline.energy_model import Model
from enficc.plant.offer import DAYS_IN_MONTH, OfferTerms
from enficc.uncertainty import scarcity
from enficc.uncertainty.daily_energy import DailyEnergy, daily_energy
from enficc.uncertainty.scarcity import DAYS_IN_A_YEAR, Cost

_STEPS = 10
# Ours, and wide: only to catch a price in USD/kWh or in pesos.
_LIKELY_PRICES_USD_MWH = (1, 1000)


@dataclass(frozen=True)
class DaysShort:
    """Over some of the window's days, as if the obligation were called on every one."""

    days_short_pct: float
    shortfall_mwh_year: float


@dataclass(frozen=True)
class Obligation:
    obligation_kwh_day: float
    above_enficc: bool
    """Above that of model ``xm``, so it cannot be offered."""
    revenue_usd_year: float
    revenue_cop_year: int | None
    days_short_pct: float
    """With the next, over all the window's days."""
    shortfall_mwh_year: float
    by_calendar_month: dict[int, DaysShort]
    el_nino: DaysShort | None
    """In a year made of the window's El Niño days. None if it has none."""
    cost: Cost | None
    """None without a scenario."""


@dataclass(frozen=True)
class Delivery:
    """The obligations against one model's energy, with the user's bias."""

    curve: list[Obligation]
    """Rising, up to the ENFICC. Both models have the same obligations."""
    best: Obligation
    asked: Obligation | None
    turning_excess_usd_mwh: float | None
    """Past this excess, less than the whole ENFICC earns more."""


@dataclass(frozen=True)
class Offer:
    price_usd_mwh: float
    exchange_rate_cop_usd: float | None
    bias_pct: float
    scarcity_days: int | None
    scarcity_months: list[int] | None
    scarcity_excess_usd_mwh: float | None
    model: Model
    curve: list[Obligation]
    """By ``model``, the computation's own. The last row is at its ENFICC."""
    recommended_model: Model
    """``physical``, since it is real energy that must be delivered."""
    recommended: Obligation
    """Without a scenario nothing is at stake, and it is the whole ENFICC."""
    by_model: dict[Model, Delivery]
    summary: list[Message]
    assumed: list[Message]
    left_out: Message
    findings: list[Finding]

    def rows_at(self, obligation_kwh_day: float) -> dict[Model, Obligation]:
        """By model, of an obligation that is on the curve or was asked for."""
        return {
            model: row
            for model, delivery in self.by_model.items()
            for row in (*delivery.curve, delivery.asked)
            if row is not None and row.obligation_kwh_day == obligation_kwh_day
        }


def assess_offer(
    done: Computation,
    terms: OfferTerms,
    obligation_kwh_day: float | None = None,
    episodes: Episodes = SHIPPED,
    energy: Mapping[Model, DailyEnergy] | None = None,
) -> Offer:
    """What a plant's ENFICC is worth, and how much of it to offer.

    Args:
        done: A plant that has a figure, by the 2023 method.
        terms: The price and, if there is one, the scenario. The plant file's own are ``done.job.plant.offer``.
        obligation_kwh_day: One more obligation to look at. It joins the curve unless it is above the ENFICC.
        episodes: When there was an El Niño.
        energy: What ``daily_energy(done)`` gave. Keep it to try many terms without running the other model again.

    Raises:
        InputError: The terms have no price, or the obligation is negative.
    """
    if terms.price_usd_mwh is None:
        raise InputError("no_price")
    if obligation_kwh_day is not None and not 0 <= obligation_kwh_day < np.inf:
        raise InputError("obligation_negative")
    model = done.job.model
    real = {name: days.biased(terms.bias_pct) for name, days in (energy or daily_energy(done)).items()}
    own_kwh_day = real[model].enficc_kwh_day
    official_kwh_day = real.get("xm", real[model]).enficc_kwh_day
    most_kwh_day = min(own_kwh_day, official_kwh_day)
    best = {name: scarcity.best_obligation_kwh_day(most_kwh_day, days, terms) for name, days in real.items()}
    steps = {round(own_kwh_day * step / _STEPS) for step in range(1, _STEPS + 1)} | {most_kwh_day, *best.values()}
    if obligation_kwh_day is not None and obligation_kwh_day <= own_kwh_day:
        steps.add(obligation_kwh_day)
    in_el_nino = _in_el_nino(real[model], episodes)

    def delivery(name: Model) -> Delivery:
        def row(kwh_day: float) -> Obligation:
            return _obligation(kwh_day, official_kwh_day, real[name], in_el_nino, terms)

        asked = None if obligation_kwh_day is None else row(obligation_kwh_day)
        turning = scarcity.turning_excess_usd_mwh(most_kwh_day, real[name], terms)
        return Delivery([row(kwh_day) for kwh_day in sorted(steps)], row(best[name]), asked, turning)

    by_model = {name: delivery(name) for name in real}
    trusted: Model = "physical" if "physical" in by_model else model
    return Offer(
        price_usd_mwh=terms.price_usd_mwh,
        exchange_rate_cop_usd=terms.exchange_rate_cop_usd,
        bias_pct=terms.bias_pct,
        scarcity_days=terms.scarcity_days,
        scarcity_months=None if terms.scarcity_days is None else terms.months,
        scarcity_excess_usd_mwh=terms.scarcity_excess_usd_mwh,
        model=model,
        curve=by_model[model].curve,
        recommended_model=trusted,
        recommended=by_model[trusted].best,
        by_model=by_model,
        summary=_summary(by_model[trusted], most_kwh_day, terms),
        assumed=_assumed(trusted, terms),
        left_out=msg("offer.left_out"),
        findings=_findings(terms.price_usd_mwh, obligation_kwh_day, own_kwh_day, official_kwh_day),
    )


def _in_el_nino(days: DailyEnergy, episodes: Episodes) -> Mask:
    months, place = np.unique(days.dates.astype("datetime64[M]"), return_inverse=True)
    return np.array([episodes.phase_of(str(month)) == "el_nino" for month in months])[place]


def _obligation(
    kwh_day: float, enficc_kwh_day: float, days: DailyEnergy, in_el_nino: Mask, terms: OfferTerms
) -> Obligation:
    short_kwh = days.shortfall_kwh(kwh_day)
    overall = _days_short(short_kwh, DAYS_IN_A_YEAR)
    revenue_usd = scarcity.revenue_usd_year(kwh_day, terms)
    return Obligation(
        obligation_kwh_day=kwh_day,
        above_enficc=kwh_day > enficc_kwh_day,
        revenue_usd_year=round(revenue_usd, 2),
        revenue_cop_year=scarcity.in_pesos(revenue_usd, terms),
        days_short_pct=overall.days_short_pct,
        shortfall_mwh_year=overall.shortfall_mwh_year,
        by_calendar_month={
            month: _days_short(short_kwh[days.calendar_month == month], length)
            for month, length in DAYS_IN_MONTH.items()
        },
        el_nino=_days_short(short_kwh[in_el_nino], DAYS_IN_A_YEAR) if in_el_nino.any() else None,
        cost=scarcity.cost_of(kwh_day, days, terms),
    )


def _days_short(short_kwh: Floats, such_days_in_a_year: int) -> DaysShort:
    share, mean_mwh = float((short_kwh > 0).mean()), float(short_kwh.mean()) / 1000
    return DaysShort(round(100 * share, 4), round(mean_mwh * such_days_in_a_year, 4))


def money(usd: float, terms: OfferTerms) -> Message:
    """In dollars and, given a rate, in millions of pesos."""
    pesos = scarcity.in_pesos(usd, terms)
    return msg("offer.usd", usd=usd) if pesos is None else msg("offer.usd_and_cop", usd=usd, millions=pesos / 1e6)


def _summary(delivery: Delivery, most_kwh_day: float, terms: OfferTerms) -> list[Message]:
    best = delivery.best
    whole = money(scarcity.revenue_usd_year(most_kwh_day, terms), terms)
    said = [msg("offer.worth", value=most_kwh_day, price=terms.price_usd_mwh, revenue=whole)]
    if best.cost is None:
        said.append(msg("offer.no_scenario"))
    elif best.obligation_kwh_day < most_kwh_day:
        share = best.obligation_kwh_day / most_kwh_day
        said.append(msg("offer.offer_less", value=best.obligation_kwh_day, share=share))
    elif delivery.turning_excess_usd_mwh is None:
        said.append(msg("offer.offer_all"))
    else:
        said.append(msg("offer.offer_all_until", excess=delivery.turning_excess_usd_mwh))
    by_month = {month: short.days_short_pct for month, short in best.by_calendar_month.items()}
    worst = max(by_month, key=by_month.__getitem__)
    if best.days_short_pct:
        said.append(msg("offer.short", share=best.days_short_pct / 100, month=worst, worst=by_month[worst] / 100))
    else:
        said.append(msg("offer.never_short"))
    if best.cost is not None:
        net = money(best.cost.net_usd_year, terms)
        said.append(msg("offer.cost", expected=best.cost.expected_usd_year, bad=best.cost.bad_year_usd, net=net))
        if best.cost.forgone_usd_year:
            said.append(msg("offer.forgone", usd=best.cost.forgone_usd_year))
            if (loss_usd := best.cost.forgone_usd_year - best.cost.net_usd_year) > 0:
                said.append(msg("offer.forgone_over_net", usd=loss_usd))
    return said


def _assumed(model: Model, terms: OfferTerms) -> list[Message]:
    said = []
    if terms.scarcity_days is not None:
        when = msg("offer.any_month") if len(terms.months) == 12 else msg("offer.in_months", months=terms.months)
        said.append(msg("offer.scenario", count=terms.scarcity_days, when=when, excess=terms.scarcity_excess_usd_mwh))
    by = msg(f"offer.by_model.{model}")
    if terms.bias_pct < 0:
        said.append(msg("offer.energy_under", model=by, value=-terms.bias_pct))
    elif terms.bias_pct > 0:
        said.append(msg("offer.energy_over", model=by, value=terms.bias_pct))
    else:
        said.append(msg("offer.energy", model=by))
    if terms.exchange_rate_cop_usd is not None:
        said.append(msg("offer.rate", rate=terms.exchange_rate_cop_usd))
    return said


def _findings(
    price_usd_mwh: float, asked_kwh_day: float | None, own_kwh_day: float, official_kwh_day: float
) -> list[Finding]:
    findings = []
    lowest, highest = _LIKELY_PRICES_USD_MWH
    if not lowest <= price_usd_mwh <= highest:
        findings.append(warning("price_unusual", value=price_usd_mwh))
    if asked_kwh_day is not None and asked_kwh_day > official_kwh_day:
        findings.append(warning("obligation_above_enficc", value=asked_kwh_day, threshold=official_kwh_day))
    if own_kwh_day > official_kwh_day:
        findings.append(warning("obligation_above_enficc.physical", value=own_kwh_day, threshold=official_kwh_day))
    return findings

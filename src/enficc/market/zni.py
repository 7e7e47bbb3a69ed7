"""The generation charge of a diesel, solar and storage system off the grid: CREG 018 of 2020, articles 1 to 3."""

import re
from fractions import Fraction

import polars as pl
from pydantic import Field

from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, note, warning
from enficc.base.strict import Strict
from enficc.base.words import Message, msg
from enficc.market.diesel import Fleet, fleet_of
from enficc.market.money import centavos, exact, pesos, share_out
from enficc.market.months import months_before
from enficc.market.rows import Row, RowError

BASE_MONTH = "2006-12"
HISTORY_MONTHS = 12
LOWEST_BETA = Fraction(7, 10)


class Costs(Strict):
    """Pesos of December 2006 per kWh. The defaults are table 1, for Juradó; diesel's come from its units."""

    solar_investment: float = Field(429.59, ge=0)
    solar_maintenance: float = Field(78.88, ge=0)
    storage_investment: float = Field(1786.83, ge=0)
    storage_maintenance: float = Field(547.97, ge=0)
    diesel_investment: float | None = Field(None, ge=0)
    diesel_maintenance: float | None = Field(None, ge=0)
    transformer_loss_pct: float | None = Field(None, ge=0, le=20)


def charges(
    energy: pl.DataFrame,
    ipp: pl.DataFrame,
    prices: pl.DataFrame,
    units: pl.DataFrame | None,
    costs: Costs,
    solar_since: str | None = None,
) -> tuple[list[Row], Evidence]:
    """Article 2, for each month that has prices and, the month before, energy."""
    delivered, index = {row["month"]: row for row in energy.to_dicts()}, dict(ipp.select("month", "ipp").rows())
    fleet = None if units is None else fleet_of(units, costs.transformer_loss_pct)
    months = [row for row in prices.sort("month").to_dicts() if months_before(row["month"], 1) in delivered]
    if not months:
        raise RowError("fuel_prices", None, "zni_no_month")
    began = _solar_began(delivered, solar_since)
    rows = []
    for price in months:
        month = price["month"]
        ratio = _ipp_ratio(index, month)
        rows.append(
            _charge(month, _history(delivered, month, began), ratio, _diesel(price, ratio, fleet, costs), costs)
        )

    found: Evidence = []
    if skipped := sorted(set(prices["month"]) - {row["month"] for row in rows}):
        found.append(warning("months_skipped", months=skipped[:12]))
    if diesel_only := [row["month"] for row in rows if not row["history_months"]]:
        found.append(warning("before_solar", months=diesel_only[:12]))
    if solar_since is None and any(0 < row["history_months"] < HISTORY_MONTHS for row in rows):
        found.append(note("solar_start_assumed", start=began))
    return rows, found


def _solar_began(delivered: dict[str, Row], stated: str | None) -> str | None:
    """Article 3: the resolution applies from the entry into operation of any solar resource."""
    first = min((month for month, row in delivered.items() if row["solar_kwh"] or row["storage_kwh"]), default=None)
    if stated is None:
        return first
    if not re.fullmatch(r"(19|20)\d\d-(0[1-9]|1[0-2])", str(stated)):
        raise InputError("solar_since_invalid", value=str(stated))
    if first is not None and first < stated:
        raise RowError("zni_energy", delivered[first]["line"], "solar_since_invalid.late", month=first, start=stated)
    return stated


def _ipp_ratio(index: dict[str, float], month: str) -> Fraction:
    before = months_before(month, 1)
    for needed in (BASE_MONTH, before):
        if needed not in index:
            raise RowError("ipp", None, "ipp_missing", month=needed)
    return exact(index[before]) / exact(index[BASE_MONTH])


def _history(delivered: dict[str, Row], month: str, solar_began: str | None) -> list[Row]:
    """Article 2: the twelve months before, or as many as have passed since solar generation began."""
    months = [months_before(month, back) for back in range(1, HISTORY_MONTHS + 1)]
    months = [earlier for earlier in months if solar_began is not None and earlier >= solar_began]
    if absent := [earlier for earlier in months if earlier not in delivered]:
        raise RowError("zni_energy", None, "zni_history_gap", absent=absent[0], month=month)
    return [delivered[earlier] for earlier in months]


def _diesel(price: Row, ipp_ratio: Fraction, fleet: Fleet | None, costs: Costs) -> Row:
    """G_D, with CC and CL. What the user gives directly comes before what the units imply."""
    if price["diesel_charge_cop_kwh"] is not None:
        return {"g": exact(price["diesel_charge_cop_kwh"])}

    def first_known(name: str | Message, given: float | None, rate: str, per_gallon: float | None = 1) -> Fraction:
        if given is not None:
            return exact(given)
        if fleet is None or per_gallon is None:
            raise RowError("fuel_prices", price["line"], "diesel_cost_missing", needed=name)
        return exact(getattr(fleet, rate)) * exact(per_gallon)

    fixed = first_known(msg("diesel_cost.investment"), costs.diesel_investment, "investment_cop_kwh")
    fixed += first_known(msg("diesel_cost.maintenance"), costs.diesel_maintenance, "maintenance_cop_kwh")
    fuel = first_known("fuel_cop_kwh", price["fuel_cop_kwh"], "fuel_gal_kwh", price["fuel_cop_gal"])
    lubricant = first_known(
        "lubricant_cop_kwh", price["lubricant_cop_kwh"], "lubricant_gal_kwh", price["lubricant_cop_gal"]
    )
    loss = first_known(msg("diesel_cost.transformer_loss"), costs.transformer_loss_pct, "transformer_loss_pct") / 100
    charge = (fixed * ipp_ratio + Fraction(11, 10) * (fuel + lubricant)) * (1 + loss)
    return {"g": charge, "fuel_cop_kwh": float(fuel), "lubricant_cop_kwh": float(lubricant)}


def _charge(month: str, history: list[Row], ipp_ratio: Fraction, diesel: Row, costs: Costs) -> Row:
    """Exact until the end, where the sum is rounded once and its parts are made to add up to it. M is 0."""
    by_diesel, direct, stored = (
        sum(exact(row[key]) for row in history) for key in ("diesel_kwh", "solar_kwh", "storage_kwh")
    )
    if history and not by_diesel + direct + stored:
        raise RowError("zni_energy", history[0]["line"], "zni_no_energy", month=month)
    alpha = Fraction(by_diesel) / (by_diesel + direct + stored) if history else Fraction(1)
    measured_beta = Fraction(direct) / (direct + stored) if direct + stored else None
    beta = max(measured_beta or LOWEST_BETA, LOWEST_BETA)
    g = {
        "diesel": diesel["g"],
        "solar": (exact(costs.solar_investment) + exact(costs.solar_maintenance)) * ipp_ratio,
        "storage": (exact(costs.storage_investment) + exact(costs.storage_maintenance)) * ipp_ratio,
    }
    parts = [alpha * g["diesel"], (1 - alpha) * beta * g["solar"], (1 - alpha) * (1 - beta) * g["storage"]]
    uncapped = sum(parts, Fraction(0))
    charge = centavos(min(uncapped, g["diesel"]))
    return (
        diesel
        | {f"g_{source}_cop_kwh": pesos(centavos(cost)) for source, cost in g.items()}
        | {
            f"{source}_part_cop_kwh": pesos(part)
            for source, part in zip(g, share_out(centavos(uncapped), parts), strict=True)
        }
        | {
            "month": month,
            "history_months": len(history),
            "alpha": float(alpha),
            "measured_beta": None if measured_beta is None else float(measured_beta),
            "beta": float(beta),
            "beta_floor_binds": measured_beta is not None and measured_beta < LOWEST_BETA,
            "ipp_ratio": float(ipp_ratio),
            "uncapped_cop_kwh": pesos(centavos(uncapped)),
            "diesel_cap_binds": uncapped > g["diesel"],
            "charge_cop_kwh": pesos(charge),
            "cap_cut_cop_kwh": pesos(centavos(uncapped) - charge),
        }
    )

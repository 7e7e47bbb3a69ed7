"""The money that follows from an availability test: CREG 057 of 2007 (a draft), articles 4, 7 and 9."""

from collections import Counter
from datetime import date, datetime
from decimal import Decimal

import polars as pl

from enficc.market.availability_hours import Attempt
from enficc.market.money import centavos, exact, pesos, share_out
from enficc.market.rows import Row, RowError


def reconciled(attempts: list[Attempt]) -> list[Row]:
    """Article 7: each hour at the price of CREG 034 of 2001, or at the spot price from a failed test on."""
    rows, has_failed = [], False
    for attempt in attempts:
        has_failed |= attempt.outcome == "failed"
        at_spot = has_failed and attempt.outcome != "cancelled"
        for hour in attempt.hours:
            price = hour["spot_price_cop_kwh" if at_spot else "reconciliation_price_cop_kwh"]
            unknown = price is None and hour["generation_mwh"] > 0
            cost = None if unknown else pesos(centavos(exact(hour["generation_mwh"]) * 1000 * exact(price or 0)))
            rows.append(hour | {"price_cop_kwh": price, "cost_cop": cost})
    return rows


def refund(plant_id: str, units: pl.DataFrame | None, payments: pl.DataFrame | None) -> Decimal | None:
    """Article 4: all that was paid for the days after the unit last generated its CEN."""
    since: date | None = None
    if units is not None:
        since = dict(units.select("plant_id", "last_full_generation_date").rows()).get(plant_id)
    paid = None if payments is None else payments.filter(pl.col("plant_id") == plant_id)
    if since is None or paid is None or not paid.height:
        return None
    return pesos(sum(centavos(exact(amount)) for amount in paid.filter(pl.col("date") > since)["paid_cop"]))


def shared_by_demand(hours: list[Row], demand: pl.DataFrame) -> list[Row]:
    """Article 7: each hour's cost goes to the retailers by that hour's demand."""
    hourly: Counter[datetime] = Counter()
    for hour in hours:
        if hour["cost_cop"] is None:
            raise RowError("test_hours", hour["line"], "test_cost_unshared.price")
        hourly[hour["time"]] += int(hour["cost_cop"] * 100)
    owed = dict.fromkeys(sorted(set(demand["retailer_id"])), 0)
    for time, cost in (+hourly).items():
        buyers = demand.filter(pl.col("time") == time).sort("retailer_id")
        if not buyers["demand_kwh"].sum():
            raise RowError("demand", None, "test_cost_unshared.demand", time=time)
        for retailer, part in zip(
            buyers["retailer_id"], share_out(cost, [exact(kwh) for kwh in buyers["demand_kwh"]]), strict=True
        ):
            owed[retailer] += part
    return [{"retailer_id": retailer, "cost_cop": pesos(total)} for retailer, total in owed.items()]

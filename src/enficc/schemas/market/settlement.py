"""The tables of a settlement: CREG 057 of 2007, articles 2 and 4."""

from datetime import datetime

import polars as pl

from enficc.base.words import msg
from enficc.schemas.columns import Hour, Money, Month, PlantId, calculation_id, column, draft_mark
from enficc.schemas.model import Table


class Obligations(Table):
    """Read: a row per plant and obligation."""

    plant_id: pl.Categorical = column("The plant or unit")
    start_date: pl.Date = column("The first day")
    end_date: pl.Date = column("The last day")
    obligation_kwh_day: float = column(msg("column.obligation_kwh_day"), "kWh/day", at_least=0)
    price_usd_kwh: float = column(msg("column.price_usd_kwh"), "USD/kWh", at_least=0, at_most=1)


class Availability(Table):
    """Read: a row per plant and hour."""

    plant_id: pl.Categorical = column("The plant or unit")
    time: Hour
    availability_kw: float = column(msg("column.availability_kw"), "kW", nullable=True, at_least=0)


class Contracts(Table):
    """Read: a row per backup contract."""

    seller_id: pl.Categorical = column("The plant that backs the contract", nullable=True)
    buyer_id: pl.Categorical = column("The plant that it covers", nullable=True)
    start_date: pl.Date = column("The first day")
    end_date: pl.Date = column("The last day")
    energy_kwh_day: float = column(msg("column.energy_kwh_day"), "kWh/day", at_least=0)
    dispatched_kwh_day: float = column(msg("column.dispatched_kwh_day"), "kWh/day", nullable=True, at_least=0)


class ExchangeRates(Table):
    """Read: a row per day."""

    date: pl.Date = column("The day")
    trm_cop_usd: float = column(msg("column.trm_cop_usd"), "COP/USD", at_least=100, at_most=100000)

    class Config:
        unique = ["date"]


class FailedTests(Table):
    """Read: a row per period in which a plant is not paid."""

    plant_id: pl.Categorical = column("The plant or unit")
    failed_from: datetime = column("When payments cease", nullable=True)
    resumed_date: pl.Date = column("The first day that is paid again; blank if none is", nullable=True)


class Rrid(Table):
    """A row per plant and day, with its remuneration."""

    plant_id: PlantId
    date: pl.Date = column("The day")
    obligation_kwh_day: float = column(msg("column.obligation_kwh_day"), "kWh/day", at_least=0)
    available_kwh: float = column("The day's hourly availability, summed", "kWh", at_least=0)
    backup_bought_kwh: float = column("Unavailability covered by contracts", "kWh", at_least=0)
    backup_sold_kwh: float = column("Sales backed by the plant, VC", "kWh", at_least=0)
    missing_hours: int = column("Hours with no availability, counted as 0", "h", at_least=0, at_most=24)
    rrid_cop: Money = column("Real individual remuneration", "COP")
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()


class Pcc(Table):
    """A row per plant and month, with its price."""

    plant_id: PlantId
    month: Month
    pcc_usd_kwh: float = column("Obligation-weighted price", "USD/kWh", nullable=True, at_least=0)
    trm_cop_usd: float = column(msg("column.trm_cop_usd"), "COP/USD", at_least=100, at_most=100000)
    pcc_cop_kwh: float = column("The same at the month's last exchange rate", "COP/kWh", nullable=True, at_least=0)
    rrid_cop: Money = column("Real individual remuneration", "COP")
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()


class Withheld(Table):
    """A row per plant and month with days that were not paid."""

    plant_id: PlantId
    month: Month
    withheld_days: int = column("Days not paid after a failed test", "days", at_least=1)
    withheld_cop: Money = column("What those days would have earned", "COP")
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["plant_id", "month"]


class Rrt(Table):
    """A row per month, with all the plants' remuneration."""

    month: Month
    rrt_cop: Money = column("Real total remuneration", "COP")
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["month"]


READ: dict[str, type[Table]] = {
    "obligations": Obligations,
    "availability": Availability,
    "contracts": Contracts,
    "exchange_rates": ExchangeRates,
    "failed_tests": FailedTests,
}
WRITTEN: dict[str, type[Table]] = {"rrid": Rrid, "pcc": Pcc, "withheld": Withheld, "rrt": Rrt}

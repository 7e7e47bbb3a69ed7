"""The tables of availability tests: CREG 057 of 2007, articles 3 to 7 and 9."""

from datetime import datetime

import polars as pl

from enficc.base.words import msg
from enficc.schemas.columns import Hour, Money, PlantId, calculation_id, column, draft_mark
from enficc.schemas.model import Table


class Units(Table):
    """Read: a row per unit that may be tested."""

    plant_id: PlantId
    cen_mw: float = column(msg("column.cen_mw"), "MW", above=0)
    obligation_kwh_day: float = column(msg("column.obligation_kwh_day"), "kWh/day", at_least=0)
    last_full_generation_date: pl.Date = column("The last day on which the unit generated its CEN", nullable=True)

    class Config:
        unique = ["plant_id"]


class Generation(Table):
    """Read: a row per unit and hour of the quarter before the draw."""

    plant_id: PlantId
    time: Hour
    generation_mwh: float = column(msg("column.generation_mwh"), "MWh", nullable=True, at_least=0)

    class Config:
        unique = ["plant_id", "time"]


class TestHours(Table):
    """Read: a row per unit and hour of a test."""

    plant_id: PlantId
    attempt: float = column(msg("column.attempt"), at_least=1)
    time: Hour
    scheduled_mwh: float = column(msg("column.scheduled_mwh"), "MWh", at_least=0)
    generation_mwh: float = column(msg("column.generation_mwh"), "MWh", nullable=True, at_least=0)
    event: str = column(msg("column.event"), nullable=True, one_of=("cancelled_by_cnd", "unavailable"))
    spot_price_cop_kwh: float = column(msg("column.spot_price_cop_kwh"), "COP/kWh", nullable=True, at_least=0)
    reconciliation_price_cop_kwh: float = column(
        msg("column.reconciliation_price_cop_kwh"), "COP/kWh", nullable=True, at_least=0
    )
    is_ramp: str = column("yes or no: the hour is start-up or shut-down, and no part of the six", nullable=True)

    class Config:
        unique = ["plant_id", "time"]


class Payments(Table):
    """Read: a row per unit and day that was paid."""

    plant_id: PlantId
    date: pl.Date = column("The day")
    paid_cop: float = column(msg("column.paid_cop"), "COP", at_least=0)

    class Config:
        unique = ["plant_id", "date"]


class Demand(Table):
    """Read: a row per retailer and hour."""

    retailer_id: str = column("The retailer")
    time: Hour
    demand_kwh: float = column(msg("column.demand_kwh"), "kWh", at_least=0)

    class Config:
        unique = ["retailer_id", "time"]


class Draw(Table):
    """A row per unit, with its day if it was drawn."""

    plant_id: PlantId
    longest_full_run_h: int = column("Most consecutive hours at CEN in the quarter before", "h", at_least=0)
    eligible: bool = column("May be drawn for a test")
    test_date: pl.Date = column("The day drawn; null if the unit was not", nullable=True)
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["plant_id"]


class Verdicts(Table):
    """A row per tested unit."""

    plant_id: PlantId
    verdict: str = column("The outcome")
    reason: str = column("Why the outcome is what it is")
    failed_from: datetime = column("When payments cease", nullable=True)
    refund_cop: Money = column("Payments to return", "COP", nullable=True)
    operating_hours: float = column("Towards IHF", "h", at_least=0)
    unavailable_hours: float = column("Towards IHF; a shortfall counts by its share", "h", at_least=0)
    cost_cop: Money = column("Cost of the positive reconciliation", "COP", nullable=True)
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["plant_id"]


class TestedHours(Table):
    """A row per unit and hour that was judged."""

    plant_id: PlantId
    attempt: float = column(msg("column.attempt"), at_least=1)
    time: Hour
    scheduled_mwh: float = column(msg("column.scheduled_mwh"), "MWh", at_least=0)
    generation_mwh: float = column(msg("column.generation_mwh"), "MWh", at_least=0)
    passed: bool = column("The check or the hour passed")
    availability_mwh: float = column(
        "Commercial availability that article 5 imposes; null where the hour passed", "MWh", nullable=True, at_least=0
    )
    price_cop_kwh: float = column("The price that reconciles the hour", "COP/kWh", nullable=True, at_least=0)
    cost_cop: Money = column("Cost of the positive reconciliation", "COP", nullable=True)
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()


class RetailerCosts(Table):
    """A row per retailer, with its share of the tests' cost."""

    retailer_id: str = column("The retailer")
    cost_cop: Money = column("Cost of the positive reconciliation", "COP")
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["retailer_id"]


READ: dict[str, type[Table]] = {
    "units": Units,
    "generation": Generation,
    "test_hours": TestHours,
    "payments": Payments,
    "demand": Demand,
}
WRITTEN: dict[str, type[Table]] = {
    "draw": Draw,
    "verdicts": Verdicts,
    "tested_hours": TestedHours,
    "retailer_costs": RetailerCosts,
}

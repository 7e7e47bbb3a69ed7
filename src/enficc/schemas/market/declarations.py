"""The tables of what agents declare or ask for: CREG 057 of 2007, articles 1, 11, 12, 14 and 15."""

import polars as pl

from enficc.base.words import msg
from enficc.schemas.columns import Month, PlantId, calculation_id, column, draft_mark
from enficc.schemas.model import Table


class IhfUnits(Table):
    """Read: a row per unit, with its record."""

    plant_id: PlantId
    technology: str = column("wind, solar or another technology")
    months_in_operation: float = column(msg("column.months_in_operation"), at_least=0)
    new_or_special: str = column("yes or no", nullable=True)
    first_year_record: float = column(msg("column.first_year_record"), nullable=True, at_least=0, at_most=0.999)
    second_year_record: float = column(msg("column.second_year_record"), nullable=True, at_least=0, at_most=0.999)
    summer_record: float = column(msg("column.summer_record"), nullable=True, at_least=0, at_most=0.999)
    declared_ihf: float = column(msg("column.declared_ihf"), nullable=True, at_least=0, at_most=0.999)

    class Config:
        unique = ["plant_id"]


class HydroDeclarations(Table):
    """Read: a row per hydro plant."""

    plant_id: PlantId
    base_kwh_day: float = column(msg("column.base_kwh_day"), "kWh/day", at_least=0)
    pss95_kwh_day: float = column(msg("column.pss95_kwh_day"), "kWh/day", at_least=0)
    declared_kwh_day: float = column(msg("column.declared_kwh_day"), "kWh/day", at_least=0)

    class Config:
        unique = ["plant_id"]


class FuelChanges(Table):
    """Read: a row per request to change fuel."""

    plant_id: PlantId
    obligation_kwh_day: float = column(msg("column.obligation_kwh_day"), "kWh/day", at_least=0)
    obligation_start_date: pl.Date = column("When the obligation starts")
    verified_kwh_day: float = column(msg("column.verified_kwh_day"), "kWh/day", at_least=0)
    request_date: pl.Date = column("When the change of fuel was asked for")
    contracts_date: pl.Date = column("When the new fuel's contracts were handed in", nullable=True)
    audit_date: pl.Date = column("When the parameters were verified", nullable=True)
    discrepancies: str = column("yes or no: the audit found some beyond the margins", nullable=True)

    class Config:
        unique = ["plant_id"]


class AdjustmentRequests(Table):
    """Read: a row per request to raise an obligation."""

    plant_id: PlantId
    obligation_kwh_day: float = column(msg("column.obligation_kwh_day"), "kWh/day", at_least=0)
    declared_kwh_day: float = column(msg("column.declared_kwh_day"), "kWh/day", at_least=0)
    verified_kwh_day: float = column(msg("column.verified_kwh_day"), "kWh/day", at_least=0)
    already_raised_kwh_day: float = column(msg("column.already_raised_kwh_day"), "kWh/day", nullable=True, at_least=0)
    new_or_special: str = column("yes or no", nullable=True)
    verification_date: pl.Date = column("The day of the test that verified the parameters", nullable=True)
    notice_date: pl.Date = column("When the letter was sent to the CREG", nullable=True)

    class Config:
        unique = ["plant_id"]


class GasContracts(Table):
    """Read: a row per gas contract and month."""

    plant_id: PlantId
    month: Month
    gas_kpc: float = column(msg("column.gas_kpc"), "kpc", at_least=0)
    certified_mbtu_kpc: float = column(
        msg("column.certified_mbtu_kpc"), "MBTU/kpc", nullable=True, at_least=0.3, at_most=3
    )


class Ihf(Table):
    """A row per unit, with the IHF that the table gives it."""

    plant_id: PlantId
    technology: str = column("wind, solar or another technology")
    ihf: float = column("Forced unavailability, as a fraction", at_least=0, at_most=1)
    later_ihf: float = column("IHF from year 2 on", at_least=0, at_most=1)
    literal: str = column("The literal of the article that applies", nullable=True)
    table_ihf: float = column(
        "The table's IHF, where a lower one is declared against a guarantee", nullable=True, at_least=0, at_most=1
    )
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["plant_id"]


class Hydro(Table):
    """A row per hydro plant, with the ENFICC that stands."""

    plant_id: PlantId
    enficc_kwh_day: float = column("Firm energy", "kWh/day", at_least=0)
    guaranteed_kwh_day: float = column("The part that needs a guarantee", "kWh/day", at_least=0)
    reason: str = column("Why the outcome is what it is")
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["plant_id"]


class FuelChange(Table):
    """A row per request to change fuel, with its verdict."""

    plant_id: PlantId
    verdict: str = column("The outcome")
    reason: str = column("Why the outcome is what it is")
    request_by: pl.Date = column("Six months before the obligation")
    contracts_and_audit_by: pl.Date = column("Two months before the obligation")
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["plant_id"]


class Adjustment(Table):
    """A row per request, with the obligation that results."""

    plant_id: PlantId
    obligation_kwh_day: float = column(msg("column.obligation_kwh_day"), "kWh/day", at_least=0)
    allowed_kwh_day: float = column("The most that the obligation may rise", "kWh/day", at_least=0)
    raise_kwh_day: float = column("The rise assigned", "kWh/day", at_least=0)
    new_obligation_kwh_day: float = column("The obligation after it", "kWh/day", at_least=0)
    reason: str = column("Why the outcome is what it is")
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["plant_id"]


class Gas(Table):
    """A row per gas contract and month, in MBTU."""

    plant_id: PlantId
    month: Month
    gas_kpc: float = column(msg("column.gas_kpc"), "kpc", at_least=0)
    gas_mbtu: float = column("The same for Formato 15", "MBTU", at_least=0)
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()


READ: dict[str, type[Table]] = {
    "ihf_units": IhfUnits,
    "hydro_declarations": HydroDeclarations,
    "fuel_changes": FuelChanges,
    "adjustment_requests": AdjustmentRequests,
    "gas_contracts": GasContracts,
}
WRITTEN: dict[str, type[Table]] = {
    "ihf": Ihf,
    "hydro": Hydro,
    "fuel_change": FuelChange,
    "adjustment": Adjustment,
    "gas": Gas,
}

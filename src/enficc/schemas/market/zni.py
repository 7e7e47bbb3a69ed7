"""The tables of the off-grid charge: CREG 018 of 2020."""

from enficc.base.words import msg
from enficc.schemas.columns import Money, Month, calculation_id, column, draft_mark
from enficc.schemas.model import Table


class ZniEnergy(Table):
    """Read: a row per month."""

    month: Month
    diesel_kwh: float = column(msg("column.diesel_kwh"), "kWh", at_least=0)
    solar_kwh: float = column(msg("column.solar_kwh"), "kWh", at_least=0)
    storage_kwh: float = column(msg("column.storage_kwh"), "kWh", at_least=0)

    class Config:
        unique = ["month"]


class Ipp(Table):
    """Read: the producer price index, a row per month."""

    month: Month
    ipp: float = column(msg("column.ipp"), above=0)

    class Config:
        unique = ["month"]


class FuelPrices(Table):
    """Read: a row per month."""

    month: Month
    fuel_cop_gal: float = column(msg("column.fuel_cop_gal"), "COP/gal", nullable=True, at_least=1000)
    lubricant_cop_gal: float = column(msg("column.lubricant_cop_gal"), "COP/gal", nullable=True, at_least=1000)
    fuel_cop_kwh: float = column(msg("column.fuel_cop_kwh"), "COP/kWh", nullable=True, at_least=0)
    lubricant_cop_kwh: float = column(msg("column.lubricant_cop_kwh"), "COP/kWh", nullable=True, at_least=0)
    diesel_charge_cop_kwh: float = column(msg("column.diesel_charge_cop_kwh"), "COP/kWh", nullable=True, at_least=0)

    class Config:
        unique = ["month"]


class DieselUnits(Table):
    """Read: a row per diesel unit."""

    capacity_kw: float = column(msg("column.capacity_kw"), "kW", above=0)
    service_hours: float = column(msg("column.service_hours"), "h", at_least=6, at_most=24)
    diesel_kwh: float = column(msg("column.diesel_kwh"), "kWh", at_least=0)
    transformer_kva: float = column(msg("column.transformer_kva"), "kVA", nullable=True, above=0)
    transformer_loss_pct: float = column(msg("column.transformer_loss_pct"), "%", nullable=True, at_least=0, at_most=20)


class Zni(Table):
    """A row per month, with the generation charge and its parts."""

    month: Month
    history_months: int = column(
        "Months behind alpha and beta; 0 before any solar generation", "months", at_least=0, at_most=12
    )
    alpha: float = column("Diesel's share of the energy", at_least=0, at_most=1)
    measured_beta: float = column(
        "The direct share of the solar energy; null with no solar energy", nullable=True, at_least=0, at_most=1
    )
    beta: float = column("The same, at least 0.70", at_least=0.7, at_most=1)
    beta_floor_binds: bool = column("The floor raised beta")
    ipp_ratio: float = column("IPP of the month before, over that of December 2006", above=0)
    fuel_cop_kwh: float = column(msg("column.fuel_cop_kwh"), "COP/kWh", nullable=True, at_least=0)
    lubricant_cop_kwh: float = column(msg("column.lubricant_cop_kwh"), "COP/kWh", nullable=True, at_least=0)
    g_diesel_cop_kwh: Money = column("G_D", "COP/kWh")
    g_solar_cop_kwh: Money = column("G_SFV", "COP/kWh")
    g_storage_cop_kwh: Money = column("G_A", "COP/kWh")
    diesel_part_cop_kwh: Money = column("alpha × G_D", "COP/kWh")
    solar_part_cop_kwh: Money = column("(1 - alpha) × beta × G_SFV", "COP/kWh")
    storage_part_cop_kwh: Money = column("(1 - alpha) × (1 - beta) × G_A", "COP/kWh")
    uncapped_cop_kwh: Money = column("The three parts, summed", "COP/kWh")
    diesel_cap_binds: bool = column("G_D capped the charge")
    charge_cop_kwh: Money = column("G_m", "COP/kWh")
    cap_cut_cop_kwh: Money = column("What the cap takes off the three parts, to leave G_m", "COP/kWh")
    run_id: str | None = calculation_id()
    draft: bool | None = draft_mark()

    class Config:
        unique = ["month"]


READ: dict[str, type[Table]] = {
    "zni_energy": ZniEnergy,
    "ipp": Ipp,
    "fuel_prices": FuelPrices,
    "diesel_units": DieselUnits,
}
WRITTEN: dict[str, type[Table]] = {"zni": Zni}

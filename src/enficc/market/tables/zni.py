"""The tables of the off-grid charge: CREG 018 of 2020."""

from enficc.base.tables import FLAG, REAL, WHOLE, Column, Table, amount, positive
from enficc.base.words import msg
from enficc.market.money import MONEY

COLUMNS = {  # not a message
    "diesel_kwh": amount(msg("column.diesel_kwh")),
    "solar_kwh": amount(msg("column.solar_kwh")),
    "storage_kwh": amount(msg("column.storage_kwh")),
    "ipp": positive(msg("column.ipp")),
    "fuel_cop_gal": Column(REAL, msg("column.fuel_cop_gal"), at_least=1000),
    "lubricant_cop_gal": Column(REAL, msg("column.lubricant_cop_gal"), at_least=1000),
    "capacity_kw": positive(msg("column.capacity_kw")),
    "service_hours": Column(REAL, msg("column.service_hours"), at_least=6, at_most=24),
    "transformer_kva": positive(msg("column.transformer_kva")),
    "transformer_loss_pct": Column(REAL, msg("column.transformer_loss_pct"), at_least=0, at_most=20),
    "history_months": Column(
        WHOLE, "Months behind alpha and beta; 0 before any solar generation", at_least=0, at_most=12
    ),
    "alpha": Column(REAL, "Diesel's share of the energy", at_least=0, at_most=1),
    "measured_beta": Column(
        REAL, "The direct share of the solar energy; null with no solar energy", at_least=0, at_most=1
    ),
    "beta": Column(REAL, "The same, at least 0.70", at_least=0.7, at_most=1),
    "beta_floor_binds": Column(FLAG, "The floor raised beta"),
    "ipp_ratio": positive("IPP of the month before, over that of December 2006"),
    "fuel_cop_kwh": amount(msg("column.fuel_cop_kwh")),
    "lubricant_cop_kwh": amount(msg("column.lubricant_cop_kwh")),
    "g_diesel_cop_kwh": Column(MONEY, "G_D"),
    "g_solar_cop_kwh": Column(MONEY, "G_SFV"),
    "g_storage_cop_kwh": Column(MONEY, "G_A"),
    "diesel_part_cop_kwh": Column(MONEY, "alpha × G_D"),
    "solar_part_cop_kwh": Column(MONEY, "(1 - alpha) × beta × G_SFV"),
    "storage_part_cop_kwh": Column(MONEY, "(1 - alpha) × (1 - beta) × G_A"),
    "uncapped_cop_kwh": Column(MONEY, "The three parts, summed"),
    "diesel_cap_binds": Column(FLAG, "G_D capped the charge"),
    "cap_cut_cop_kwh": Column(MONEY, "What the cap takes off the three parts, to leave G_m"),
    "charge_cop_kwh": Column(MONEY, "G_m"),
    "diesel_charge_cop_kwh": amount(msg("column.diesel_charge_cop_kwh")),
}

TABLES = {
    # Read
    "zni_energy": Table("month diesel_kwh solar_kwh storage_kwh", "month"),
    "ipp": Table("month ipp", "month"),
    "fuel_prices": Table(
        "month fuel_cop_gal? lubricant_cop_gal? fuel_cop_kwh? lubricant_cop_kwh? diesel_charge_cop_kwh?", "month"
    ),
    "diesel_units": Table("capacity_kw service_hours diesel_kwh transformer_kva? transformer_loss_pct?"),
    # Written
    "zni": Table(
        "month history_months alpha measured_beta? beta beta_floor_binds ipp_ratio fuel_cop_kwh? lubricant_cop_kwh? "
        "g_diesel_cop_kwh g_solar_cop_kwh g_storage_cop_kwh diesel_part_cop_kwh solar_part_cop_kwh "
        "storage_part_cop_kwh uncapped_cop_kwh diesel_cap_binds charge_cop_kwh cap_cut_cop_kwh",
        "month",
    ),
}

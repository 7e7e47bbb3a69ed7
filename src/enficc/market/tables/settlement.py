"""The tables of a settlement: CREG 057 of 2007, articles 2 and 4."""

from enficc.base.tables import DATE, REAL, TEXT, WHOLE, Column, Table, amount
from enficc.base.words import msg
from enficc.market.money import MONEY

COLUMNS = {  # not a message
    "price_usd_kwh": Column(REAL, msg("column.price_usd_kwh"), at_least=0, at_most=1),
    "availability_kw": amount(msg("column.availability_kw")),
    "seller_id": Column(TEXT, "The plant that backs the contract"),
    "buyer_id": Column(TEXT, "The plant that it covers"),
    "energy_kwh_day": amount(msg("column.energy_kwh_day")),
    "dispatched_kwh_day": amount(msg("column.dispatched_kwh_day")),
    "trm_cop_usd": Column(REAL, msg("column.trm_cop_usd"), at_least=100, at_most=100_000),
    "available_kwh": amount("The day's hourly availability, summed"),
    "backup_bought_kwh": amount("Unavailability covered by contracts"),
    "backup_sold_kwh": amount("Sales backed by the plant, VC"),
    "missing_hours": Column(WHOLE, "Hours with no availability, counted as 0", at_least=0, at_most=24),
    "pcc_usd_kwh": amount("Obligation-weighted price"),
    "pcc_cop_kwh": amount("The same at the month's last exchange rate"),
    "rrid_cop": Column(MONEY, "Real individual remuneration"),
    "rrt_cop": Column(MONEY, "Real total remuneration"),
    "resumed_date": Column(DATE, "The first day that is paid again; blank if none is"),
    "withheld_days": Column(WHOLE, "Days not paid after a failed test", at_least=1),
    "withheld_cop": Column(MONEY, "What those days would have earned"),
}

TABLES = {
    # Read
    "obligations": Table("plant_id start_date end_date obligation_kwh_day price_usd_kwh", labels="plant_id"),
    "availability": Table("plant_id time availability_kw?", labels="plant_id"),
    "contracts": Table(
        "seller_id? buyer_id? start_date end_date energy_kwh_day dispatched_kwh_day?", labels="seller_id buyer_id"
    ),
    "exchange_rates": Table("date trm_cop_usd", "date"),
    "failed_tests": Table("plant_id failed_from? resumed_date?", labels="plant_id"),
    # Written
    "rrid": Table(
        "plant_id date obligation_kwh_day available_kwh backup_bought_kwh backup_sold_kwh missing_hours rrid_cop"
    ),
    "pcc": Table("plant_id month pcc_usd_kwh? trm_cop_usd pcc_cop_kwh? rrid_cop"),
    "withheld": Table("plant_id month withheld_days withheld_cop", "plant_id month"),
    "rrt": Table("month rrt_cop", "month"),
}

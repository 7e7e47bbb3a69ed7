"""The tables of availability tests: CREG 057 of 2007, articles 3 to 7 and 9."""

from enficc.base.tables import DATE, FLAG, REAL, TEXT, WHOLE, Column, Table, amount, positive
from enficc.base.words import msg
from enficc.market.money import MONEY

COLUMNS = {  # not a message
    "paid_cop": amount(msg("column.paid_cop")),
    "generation_mwh": amount(msg("column.generation_mwh")),
    "longest_full_run_h": Column(WHOLE, "Most consecutive hours at CEN in the quarter before", at_least=0),
    "eligible": Column(FLAG, "May be drawn for a test"),
    "test_date": Column(DATE, "The day drawn; null if the unit was not"),
    "attempt": Column(REAL, msg("column.attempt"), at_least=1),
    "scheduled_mwh": amount(msg("column.scheduled_mwh")),
    "event": Column(TEXT, msg("column.event"), one_of=("cancelled_by_cnd", "unavailable")),
    "is_ramp": Column(TEXT, "yes or no: the hour is start-up or shut-down, and no part of the six"),
    "spot_price_cop_kwh": amount(msg("column.spot_price_cop_kwh")),
    "reconciliation_price_cop_kwh": amount(msg("column.reconciliation_price_cop_kwh")),
    "price_cop_kwh": amount("The price that reconciles the hour"),
    "availability_mwh": amount("Commercial availability that article 5 imposes; null where the hour passed"),
    "operating_hours": amount("Towards IHF"),
    "unavailable_hours": amount("Towards IHF; a shortfall counts by its share"),
    "cost_cop": Column(MONEY, "Cost of the positive reconciliation"),
    "refund_cop": Column(MONEY, "Payments to return"),
    "last_full_generation_date": Column(DATE, "The last day on which the unit generated its CEN"),
    "retailer_id": Column(TEXT, "The retailer"),
    "demand_kwh": amount(msg("column.demand_kwh")),
    "cen_mw": positive(msg("column.cen_mw")),
}

TABLES = {
    # Read
    "units": Table("plant_id cen_mw obligation_kwh_day last_full_generation_date?", "plant_id"),
    "generation": Table("plant_id time generation_mwh?", "plant_id time"),
    "test_hours": Table(
        "plant_id attempt time scheduled_mwh generation_mwh? event? spot_price_cop_kwh? reconciliation_price_cop_kwh? "
        "is_ramp?",
        "plant_id time",
    ),
    "payments": Table("plant_id date paid_cop", "plant_id date"),
    "demand": Table("retailer_id time demand_kwh", "retailer_id time"),
    # Written
    "draw": Table("plant_id longest_full_run_h eligible test_date?", "plant_id"),
    "verdicts": Table(
        "plant_id verdict reason failed_from? refund_cop? operating_hours unavailable_hours cost_cop?", "plant_id"
    ),
    "tested_hours": Table(
        "plant_id attempt time scheduled_mwh generation_mwh passed availability_mwh? price_cop_kwh? cost_cop?"
    ),
    "retailer_costs": Table("retailer_id cost_cop", "retailer_id"),
}

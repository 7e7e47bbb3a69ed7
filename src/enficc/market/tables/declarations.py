"""The tables of what agents declare or ask for: CREG 057 of 2007, articles 1, 11, 12, 14 and 15."""

from enficc.base.tables import DATE, REAL, TEXT, Column, Table, amount
from enficc.base.words import msg

COLUMNS = {  # not a message
    "literal": Column(TEXT, "The literal of the article that applies"),
    "later_ihf": Column(REAL, "IHF from year 2 on", at_least=0, at_most=1),
    "table_ihf": Column(
        REAL, "The table's IHF, where a lower one is declared against a guarantee", at_least=0, at_most=1
    ),
    "months_in_operation": amount(msg("column.months_in_operation")),
    "new_or_special": Column(TEXT, "yes or no"),
    "first_year_record": Column(REAL, msg("column.first_year_record"), at_least=0, at_most=0.999),
    "second_year_record": Column(REAL, msg("column.second_year_record"), at_least=0, at_most=0.999),
    "summer_record": Column(REAL, msg("column.summer_record"), at_least=0, at_most=0.999),
    "declared_ihf": Column(REAL, msg("column.declared_ihf"), at_least=0, at_most=0.999),
    "base_kwh_day": amount(msg("column.base_kwh_day")),
    "pss95_kwh_day": amount(msg("column.pss95_kwh_day")),
    "declared_kwh_day": amount(msg("column.declared_kwh_day")),
    "guaranteed_kwh_day": amount("The part that needs a guarantee"),
    "verified_kwh_day": amount(msg("column.verified_kwh_day")),
    "obligation_start_date": Column(DATE, "When the obligation starts"),
    "request_date": Column(DATE, "When the change of fuel was asked for"),
    "contracts_date": Column(DATE, "When the new fuel's contracts were handed in"),
    "audit_date": Column(DATE, "When the parameters were verified"),
    "discrepancies": Column(TEXT, "yes or no: the audit found some beyond the margins"),
    "request_by": Column(DATE, "Six months before the obligation"),
    "contracts_and_audit_by": Column(DATE, "Two months before the obligation"),
    "already_raised_kwh_day": amount(msg("column.already_raised_kwh_day")),
    "verification_date": Column(DATE, "The day of the test that verified the parameters"),
    "notice_date": Column(DATE, "When the letter was sent to the CREG"),
    "allowed_kwh_day": amount("The most that the obligation may rise"),
    "raise_kwh_day": amount("The rise assigned"),
    "new_obligation_kwh_day": amount("The obligation after it"),
    "gas_kpc": amount(msg("column.gas_kpc")),
    "certified_mbtu_kpc": Column(REAL, msg("column.certified_mbtu_kpc"), at_least=0.3, at_most=3),
    "gas_mbtu": amount("The same for Formato 15"),
}

TABLES = {
    # Read
    "ihf_units": Table(
        "plant_id technology months_in_operation new_or_special? first_year_record? second_year_record? summer_record? "
        "declared_ihf?",
        "plant_id",
    ),
    "hydro_declarations": Table("plant_id base_kwh_day pss95_kwh_day declared_kwh_day", "plant_id"),
    "fuel_changes": Table(
        "plant_id obligation_kwh_day obligation_start_date verified_kwh_day request_date contracts_date? audit_date? "
        "discrepancies?",
        "plant_id",
    ),
    "adjustment_requests": Table(
        "plant_id obligation_kwh_day declared_kwh_day verified_kwh_day already_raised_kwh_day? "
        "new_or_special? verification_date? notice_date?",
        "plant_id",
    ),
    "gas_contracts": Table("plant_id month gas_kpc certified_mbtu_kpc?"),
    # Written
    "ihf": Table("plant_id technology ihf later_ihf literal? table_ihf?", "plant_id"),
    "hydro": Table("plant_id enficc_kwh_day guaranteed_kwh_day reason", "plant_id"),
    "fuel_change": Table("plant_id verdict reason request_by contracts_and_audit_by", "plant_id"),
    "adjustment": Table(
        "plant_id obligation_kwh_day allowed_kwh_day raise_kwh_day new_obligation_kwh_day reason", "plant_id"
    ),
    "gas": Table("plant_id month gas_kpc gas_mbtu"),
}

"""Every table and column that is stored or asked of users, declared once. ``schemas/`` is generated from here."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import polars as pl

from enficc.base.errors import InputError
from enficc.base.text import excerpt

if TYPE_CHECKING:
    import pandera.polars as pa

MONEY = pl.Decimal(20, 2)

_TEXT, _REAL, _WHOLE, _FLAG, _DATE, _TIME = (
    pl.String(),
    pl.Float64(),
    pl.Int64(),
    pl.Boolean(),
    pl.Date(),
    pl.Datetime("us"),
)


@dataclass(frozen=True)
class Column:
    dtype: pl.DataType
    description: str
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    one_of: tuple[str, ...] = ()


def _amount(description: str) -> Column:
    return Column(_REAL, description, at_least=0, at_most=1e13)


def _positive(description: str) -> Column:
    return Column(_REAL, description, above=0, at_most=1e13)


def _origin(variable: str) -> Column:
    return Column(
        _TEXT, f"Where {variable} came from", one_of=("measured", "extrapolated", "secondary", "filled", "declared")
    )


COLUMNS: dict[str, Column] = {
    "plant_id": Column(_TEXT, "The plant or unit"),
    "run_id": Column(_TEXT, "Hash of the inputs, the settings and the method's version; null for an error"),
    "name": Column(_TEXT, "The plant's name"),
    "technology": Column(_TEXT, "wind, solar or another technology"),
    "synthetic": Column(_FLAG, "The data are made up"),
    "status": Column(_TEXT, "How the run ended", one_of=("ok", "rejected", "error")),
    "reason": Column(_TEXT, "Why there is no figure, or why the verdict is what it is"),
    "model": Column(_TEXT, "xm or physical"),
    "method": Column(_TEXT, "creg-2023 or creg-201"),
    "data_basis": Column(_TEXT, "What the series rests on", one_of=("site", "secondary", "declared")),
    "cen_mw": _positive("Net effective capacity"),
    "ihf": Column(_REAL, "Forced unavailability, as a fraction", at_least=0, at_most=1),
    "enficc_kwh_day": _amount("Firm energy"),
    "kwh_day_per_mw": _amount("ENFICC per MW of CEN"),
    "critical_month": Column(_TEXT, "The month of the lowest E_m, as YYYY-MM"),
    "lowest_em_kwh_day": Column(_REAL, "E_m of the critical month"),
    "cap_kwh_day": _amount("The cap of article 6"),
    "binding": Column(_TEXT, "What sets the ENFICC", one_of=("critical_month", "cap")),
    "secondary_factor": _positive("The factor of article 13; null where it does not apply"),
    "first_month": Column(_TEXT, "The first month modelled"),
    "last_month": Column(_TEXT, "The last month modelled"),
    "month": Column(_TEXT, "YYYY-MM"),
    "energy_kwh": Column(_REAL, "Energy delivered; in hourly, by the turbines on that series"),
    "em_kwh_day": Column(_REAL, "The month's energy over its days"),
    "eda_kwh_day": _amount("Additional available energy; null for a month outside the series"),
    "series": Column(_TEXT, "The mast or source, where a plant has several"),
    "time": Column(_TIME, "Start of the hour, in local standard time"),
    "wind_speed_m_s": Column(_REAL, "At hub height"),
    "wind_direction_deg": Column(_REAL, "Where the wind comes from, clockwise from north"),
    "ghi_w_m2": Column(_REAL, "Global horizontal irradiance"),
    "temp_air_c": Column(_REAL, "Air temperature"),
    "pressure_hpa": Column(_REAL, "Air pressure at hub height"),
    "origin": _origin("wind speed or GHI"),
    "wind_direction_origin": _origin("the direction"),
    "temp_air_origin": _origin("the temperature"),
    "pressure_origin": _origin("the pressure"),
    "source": Column(_TEXT, "The source or series"),
    "channel": Column(_TEXT, "The sensor's column"),
    "variable": Column(_TEXT, "wind_speed, wind_direction, ghi, temp_air or pressure"),
    "code": Column(_TEXT, "A stable name for the reason, check or finding"),
    "action": Column(_TEXT, "What was done to the values"),
    "count": Column(_WHOLE, "How many values", above=0),
    "first": Column(_TIME, "The first of them"),
    "last": Column(_TIME, "The last of them"),
    "subject": Column(_TEXT, "What was checked"),
    "value": Column(_REAL, "The figure found; null if it is undefined"),
    "comparison": Column(_TEXT, "How it must stand to the threshold"),
    "threshold": Column(_REAL, "The figure needed"),
    "unit": Column(_TEXT, "Of the value and the threshold"),
    "rule": Column(_TEXT, "The article, or that the threshold is our default or the plant's setting"),
    "passed": Column(_FLAG, "The check or the hour passed"),
    "severity": Column(_TEXT, "How much it matters", one_of=("info", "warning", "error")),
    "message": Column(_TEXT, "For people; its wording may change"),
    "step": Column(_TEXT, "A step of the model, in order"),
    "mean_kwh_day": Column(_REAL, "Energy left after the step, over the whole window"),
    "critical_month_kwh_day": Column(_REAL, "Energy left after the step, in the critical month"),
    "year": Column(_WHOLE, "Of the obligation, from 1", at_least=1),
    "t": Column(_WHOLE, "The modules' year in CREG 201, annex 1", at_least=1),
    "start_date": Column(_DATE, "The first day"),
    "end_date": Column(_DATE, "The last day"),
    "k_med": _positive("The factor of CREG 201, annex 1"),
    "site_value": Column(_REAL, "Measured on site, in the variable's unit"),
    "secondary_value": Column(_REAL, "The chosen secondary source's, in the same hour"),
    "plant_file": Column(_TEXT, "The file's name"),
    "finished_at": Column(_TIME, "In UTC"),
    # CREG 057 of 2007
    "date": Column(_DATE, "The day"),
    "obligation_kwh_day": _amount("Daily firm-energy obligation, ODEFR"),
    "price_usd_kwh": Column(_REAL, "The price at which the obligation was assigned, in dollars", at_least=0, at_most=1),
    "availability_kw": _amount("Commercial availability in the hour, without backup"),
    "seller_id": Column(_TEXT, "The plant that backs the contract"),
    "buyer_id": Column(_TEXT, "The plant that it covers"),
    "energy_kwh_day": _amount("As registered"),
    "dispatched_kwh_day": _amount("Given only for days on which the spot price passed the scarcity price"),
    "trm_cop_usd": Column(_REAL, "Exchange rate", at_least=100, at_most=100_000),
    "available_kwh": _amount("The day's hourly availability, summed"),
    "backup_bought_kwh": _amount("Unavailability covered by contracts"),
    "backup_sold_kwh": _amount("Sales backed by the plant, VC"),
    "missing_hours": Column(_WHOLE, "Hours with no availability, counted as 0", at_least=0, at_most=24),
    "pcc_usd_kwh": _amount("Obligation-weighted price"),
    "pcc_cop_kwh": _amount("The same at the month's last exchange rate"),
    "rrid_cop": Column(MONEY, "Real individual remuneration"),
    "rrt_cop": Column(MONEY, "Real total remuneration"),
    "paid_cop": _amount("Reliability charge paid for the day"),
    "generation_mwh": _amount("Real generation in the hour; blank counts as 0"),
    "longest_full_run_h": Column(_WHOLE, "Most consecutive hours at CEN in the quarter before", at_least=0),
    "eligible": Column(_FLAG, "May be drawn for a test"),
    "test_date": Column(_DATE, "The day drawn; null if the unit was not"),
    "attempt": Column(_REAL, "1 for the test, 2 and up for its repeats", at_least=1),
    "scheduled_mwh": _amount("The dispatch for the hour, with the CND's changes"),
    "event": Column(_TEXT, "What ended the test in this hour", one_of=("cancelled_by_cnd", "unavailable")),
    "spot_price_cop_kwh": _amount("Precio de bolsa"),
    "reconciliation_price_cop_kwh": _amount("The price under CREG 034 of 2001"),
    "price_cop_kwh": _amount("The price that reconciles the hour"),
    "availability_mwh": _amount("Commercial availability that article 5 imposes; null where the hour passed"),
    "operating_hours": _amount("Towards IHF"),
    "unavailable_hours": _amount("Towards IHF; a shortfall counts by its share"),
    "cost_cop": Column(MONEY, "Cost of the positive reconciliation"),
    "verdict": Column(_TEXT, "The outcome"),
    "failed_from": Column(_TIME, "When payments cease"),
    "refund_cop": Column(MONEY, "Payments to return"),
    "last_full_generation_date": Column(_DATE, "The last day on which the unit generated its CEN"),
    "retailer_id": Column(_TEXT, "The retailer"),
    "demand_kwh": _amount("Its demand in the hour"),
    "literal": Column(_TEXT, "The literal of the article that applies"),
    "later_ihf": Column(_REAL, "IHF from year 2 on", at_least=0, at_most=1),
    "table_ihf": Column(
        _REAL, "The table's IHF, where a lower one is declared against a guarantee", at_least=0, at_most=1
    ),
    "months_in_operation": _amount("Whole months"),
    "new_or_special": Column(_TEXT, "yes or no"),
    "first_year_record": Column(_REAL, "The unit's own index", at_least=0, at_most=0.999),
    "second_year_record": Column(_REAL, "The unit's own index", at_least=0, at_most=0.999),
    "summer_record": Column(_REAL, "Its index over the dry seasons", at_least=0, at_most=0.999),
    "declared_ihf": Column(_REAL, "An IHF declared in place of the table's", at_least=0, at_most=0.999),
    "base_kwh_day": _amount("ENFICC Base"),
    "pss95_kwh_day": _amount("ENFICC at 95 % PSS; the higher, if two models were run"),
    "declared_kwh_day": _amount("The ENFICC declared"),
    "guaranteed_kwh_day": _amount("The part that needs a guarantee"),
    "verified_kwh_day": _amount("The ENFICC verified"),
    "obligation_start_date": Column(_DATE, "When the obligation starts"),
    "request_date": Column(_DATE, "When the change of fuel was asked for"),
    "contracts_date": Column(_DATE, "When the new fuel's contracts were handed in"),
    "audit_date": Column(_DATE, "When the parameters were verified"),
    "discrepancies": Column(_TEXT, "yes or no: the audit found some beyond the margins"),
    "request_by": Column(_DATE, "Six months before the obligation"),
    "contracts_and_audit_by": Column(_DATE, "Two months before the obligation"),
    "already_raised_kwh_day": _amount("Earlier adjustments, which count towards the 10 %"),
    "allowed_kwh_day": _amount("The most that the obligation may rise"),
    "raise_kwh_day": _amount("The rise assigned"),
    "new_obligation_kwh_day": _amount("The obligation after it"),
    "gas_kpc": _amount("Firm gas transport for the month, in thousands of cubic feet"),
    "certified_mbtu_kpc": Column(_REAL, "A certified factor; blank means 1", at_least=0.3, at_most=3),
    "gas_mbtu": _amount("The same for Formato 15"),
    # CREG 018 of 2020
    "diesel_kwh": _amount("Delivered by diesel units"),
    "solar_kwh": _amount("Delivered by the panels, straight to the grid"),
    "storage_kwh": _amount("Delivered from storage"),
    "ipp": _positive("Producer price index, domestic supply"),
    "fuel_cop_gal": Column(_REAL, "Delivered price of fuel, in pesos: 14200, not 14.200", at_least=1000),
    "lubricant_cop_gal": Column(_REAL, "Delivered price of lubricant, in pesos: 95000, not 95.000", at_least=1000),
    "capacity_kw": _positive("A diesel unit's size"),
    "service_hours": Column(_REAL, "Hours of service a day: 6, 12 or 24", at_least=6, at_most=24),
    "transformer_kva": _positive("Its transformer"),
    "transformer_loss_pct": Column(_REAL, "Its transformer's loss, in place of the table's", at_least=0, at_most=20),
    "history_months": Column(_WHOLE, "Months behind alpha and beta", at_least=1, at_most=12),
    "alpha": Column(_REAL, "Diesel's share of the energy", at_least=0, at_most=1),
    "measured_beta": Column(
        _REAL, "The direct share of the solar energy; null with no solar energy", at_least=0, at_most=1
    ),
    "beta": Column(_REAL, "The same, at least 0.70", at_least=0.7, at_most=1),
    "beta_floor_binds": Column(_FLAG, "The floor raised beta"),
    "ipp_ratio": _positive("IPP of the month before, over that of December 2006"),
    "fuel_cop_kwh": _amount("CC"),
    "lubricant_cop_kwh": _amount("CL"),
    "g_diesel_cop_kwh": Column(MONEY, "G_D"),
    "g_solar_cop_kwh": Column(MONEY, "G_SFV"),
    "g_storage_cop_kwh": Column(MONEY, "G_A"),
    "diesel_part_cop_kwh": Column(MONEY, "alpha × G_D"),
    "solar_part_cop_kwh": Column(MONEY, "(1 - alpha) × beta × G_SFV"),
    "storage_part_cop_kwh": Column(MONEY, "(1 - alpha) × (1 - beta) × G_A"),
    "uncapped_cop_kwh": Column(MONEY, "The three parts, summed"),
    "diesel_cap_binds": Column(_FLAG, "G_D capped the charge"),
    "charge_cop_kwh": Column(MONEY, "G_m"),
    "diesel_charge_cop_kwh": _amount("G_D given directly, in place of its components"),
}


@dataclass(frozen=True)
class Table:
    """``columns`` in order; a ? marks one that may be null."""

    columns: str
    key: str = ""
    """Columns whose values no two rows share."""
    labels: str = ""
    """Text columns held as categories, which makes a large table's joins fast."""

    @property
    def names(self) -> list[str]:
        return self.columns.replace("?", "").split()

    def is_nullable(self, name: str) -> bool:
        return f"{name}?" in self.columns.split()


_RUN = "plant_id run_id? "
TABLES: dict[str, Table] = {
    # A run's tables, which are also in current/.
    "enficc": Table(
        _RUN + "status reason? name? technology? synthetic model? method? data_basis? cen_mw? ihf? enficc_kwh_day? "
        "critical_month? lowest_em_kwh_day? cap_kwh_day? binding? secondary_factor? first_month? last_month?",
        "plant_id",
    ),
    "monthly": Table(_RUN + "month energy_kwh em_kwh_day", "plant_id month"),
    "eda": Table(_RUN + "month eda_kwh_day?", "plant_id month"),
    "hourly": Table(
        _RUN + "series time energy_kwh origin wind_speed_m_s? wind_direction_deg? ghi_w_m2? temp_air_c pressure_hpa? "
        "wind_direction_origin? temp_air_origin pressure_origin?"
    ),
    "quality": Table(_RUN + "source channel variable code action count first last"),
    "checks": Table(_RUN + "code subject value? comparison threshold unit rule passed"),
    "findings": Table(_RUN + "code severity message"),
    "losses": Table(_RUN + "step mean_kwh_day critical_month_kwh_day"),
    "yearly": Table(_RUN + "year t start_date? end_date? k_med enficc_kwh_day"),
    "site_hours": Table(_RUN + "series time site_value secondary_value?"),
    "auction": Table(
        "plant_id? run_id? plant_file name? technology? status reason? model? method? cen_mw? enficc_kwh_day? "
        "critical_month? kwh_day_per_mw? finished_at"
    ),
    # What the side calculations read.
    "obligations": Table("plant_id start_date end_date obligation_kwh_day price_usd_kwh", labels="plant_id"),
    "availability": Table("plant_id time availability_kw?", labels="plant_id"),
    "contracts": Table(
        "seller_id? buyer_id? start_date end_date energy_kwh_day dispatched_kwh_day?", labels="seller_id buyer_id"
    ),
    "exchange_rates": Table("date trm_cop_usd", "date"),
    "units": Table("plant_id cen_mw obligation_kwh_day last_full_generation_date?", "plant_id"),
    "generation": Table("plant_id time generation_mwh?", "plant_id time"),
    "test_hours": Table(
        "plant_id attempt time scheduled_mwh generation_mwh? event? spot_price_cop_kwh? reconciliation_price_cop_kwh?",
        "plant_id time",
    ),
    "payments": Table("plant_id date paid_cop", "plant_id date"),
    "demand": Table("retailer_id time demand_kwh", "retailer_id time"),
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
        "plant_id obligation_kwh_day declared_kwh_day verified_kwh_day already_raised_kwh_day?", "plant_id"
    ),
    "gas_contracts": Table("plant_id month gas_kpc certified_mbtu_kpc?"),
    "zni_energy": Table("month diesel_kwh solar_kwh storage_kwh", "month"),
    "ipp": Table("month ipp", "month"),
    "fuel_prices": Table(
        "month fuel_cop_gal? lubricant_cop_gal? fuel_cop_kwh? lubricant_cop_kwh? diesel_charge_cop_kwh?", "month"
    ),
    "diesel_units": Table("capacity_kw service_hours diesel_kwh transformer_kva? transformer_loss_pct?"),
    # What they write.
    "rrid": Table(
        "plant_id date obligation_kwh_day available_kwh backup_bought_kwh backup_sold_kwh missing_hours rrid_cop"
    ),
    "pcc": Table("plant_id month pcc_usd_kwh? trm_cop_usd pcc_cop_kwh? rrid_cop"),
    "rrt": Table("month rrt_cop", "month"),
    "draw": Table("plant_id longest_full_run_h eligible test_date?", "plant_id"),
    "verdicts": Table(
        "plant_id verdict reason failed_from? refund_cop? operating_hours unavailable_hours cost_cop?", "plant_id"
    ),
    "tested_hours": Table(
        "plant_id attempt time scheduled_mwh generation_mwh passed availability_mwh? price_cop_kwh? cost_cop?"
    ),
    "retailer_costs": Table("retailer_id cost_cop", "retailer_id"),
    "ihf": Table("plant_id technology ihf later_ihf literal? table_ihf?", "plant_id"),
    "hydro": Table("plant_id enficc_kwh_day guaranteed_kwh_day reason", "plant_id"),
    "fuel_change": Table("plant_id verdict reason request_by contracts_and_audit_by", "plant_id"),
    "adjustment": Table("plant_id obligation_kwh_day allowed_kwh_day raise_kwh_day new_obligation_kwh_day", "plant_id"),
    "gas": Table("plant_id month gas_kpc gas_mbtu"),
    "zni": Table(
        "month history_months alpha measured_beta? beta beta_floor_binds ipp_ratio fuel_cop_kwh? lubricant_cop_kwh? "
        "g_diesel_cop_kwh g_solar_cop_kwh g_storage_cop_kwh diesel_part_cop_kwh solar_part_cop_kwh "
        "storage_part_cop_kwh uncapped_cop_kwh diesel_cap_binds charge_cop_kwh",
        "month",
    ),
}
RUN_TABLES = ("monthly", "eda", "hourly", "quality", "checks", "findings", "losses", "yearly", "site_hours", "enficc")


def dtypes(table: str) -> dict[str, pl.DataType]:
    labels = TABLES[table].labels.split()
    return {name: pl.Categorical() if name in labels else COLUMNS[name].dtype for name in TABLES[table].names}


@cache
def schema(table: str) -> "pa.DataFrameSchema":
    import pandera.polars as pa

    def column(name: str) -> pa.Column:
        declared = COLUMNS[name]
        low = declared.above if declared.at_least is None else declared.at_least
        high = float("inf") if declared.at_most is None else declared.at_most
        checks = [] if low is None else [pa.Check.in_range(low, high, include_min=declared.above is None)]
        checks += [pa.Check.isin(list(declared.one_of))] if declared.one_of else []
        return pa.Column(
            dtypes(table)[name], checks, nullable=TABLES[table].is_nullable(name), description=declared.description
        )

    columns = {name: column(name) for name in TABLES[table].names}
    return pa.DataFrameSchema(columns, unique=TABLES[table].key.split() or None, strict=True, ordered=True, name=table)


def from_rows(table: str, rows: Iterable[Mapping[str, Any]]) -> pl.DataFrame:
    """A typed table. Keys that it lacks are dropped, and columns that a row lacks are null."""
    names = TABLES[table].names
    cells = [[row.get(name) for name in names] for row in rows]
    return pl.DataFrame(cells, schema=dtypes(table), orient="row")


def conform(table: str, frame: pl.DataFrame) -> pl.DataFrame:
    """The table's columns of a frame, held to its schema."""
    columns = [
        (pl.col(name) if name in frame else pl.lit(None)).cast(kind).alias(name) for name, kind in dtypes(table).items()
    ]
    return schema(table).validate(frame.select(columns))


def check_input(table: str, frame: pl.DataFrame, file: str) -> pl.DataFrame:
    """Hold a user's table, which has a ``line`` column, to its schema, and name the first line that breaks it."""
    import pandera.errors

    try:
        schema(table).validate(frame.drop("line"))
    except pandera.errors.SchemaError as error:
        raise InputError(f"{file}{_first_breach(table, frame) or f': {error}'}") from error
    return frame


def _first_breach(table: str, frame: pl.DataFrame) -> str | None:
    for name in TABLES[table].names:
        declared, cell = COLUMNS[name], pl.col(name)
        tests = {
            f"at least {declared.at_least}": None if declared.at_least is None else cell < declared.at_least,
            f"above {declared.above}": None if declared.above is None else cell <= declared.above,
            f"at most {declared.at_most}": None if declared.at_most is None else cell > declared.at_most,
            f"one of {', '.join(declared.one_of)}": ~cell.is_in(declared.one_of) if declared.one_of else None,
        }
        for needed, breach in tests.items():
            if breach is not None and (bad := frame.filter(breach)).height:
                return (
                    f", line {bad['line'][0]}: {name} is {excerpt(bad[name][0])} and must be {needed} "
                    f"({declared.description})."
                )
    key = TABLES[table].key.split()
    if key and (repeats := frame.filter(~pl.struct(key).is_first_distinct())).height:
        return f", line {repeats['line'][0]}: it repeats the {' and '.join(key)} of an earlier line. Keep one."
    return None

"""A user's table, read by the columns that ``tables/`` declares for it."""

from collections.abc import Iterator

import polars as pl

from enficc.base.errors import InputError
from enficc.base.evidence import Evidence
from enficc.base.tables import Column
from enficc.base.text import excerpt
from enficc.base.words import Message, msg
from enficc.market.tables import MARKET
from enficc.readers.records import Field, Kind, read_records

_ALIASES = {
    "plant_id": ("plant", "planta", "unidad", "recurso"),
    "start_date": ("start", "fecha inicio", "inicio", "desde"),
    "end_date": ("end", "fecha fin", "fin", "hasta"),
    "date": ("fecha",),
    "month": ("mes",),
    "obligation_kwh_day": ("odefr", "obligacion", "obligation"),
    "price_usd_kwh": ("precio", "price"),
    "availability_kw": ("disponibilidad", "availability"),
    "seller_id": ("vendedor", "seller"),
    "buyer_id": ("comprador", "buyer"),
    "trm_cop_usd": ("trm",),
    "generation_mwh": ("generacion", "generation"),
    "scheduled_mwh": ("programa", "scheduled"),
    "cen_mw": ("cen",),
    "technology": ("tecnologia",),
    "retailer_id": ("comercializador", "retailer"),
    "demand_kwh": ("demanda", "demand"),
    "is_ramp": ("es rampa",),
    "new_or_special": ("nueva o especial",),
    "verification_date": ("test_date", "fecha prueba"),
    "notice_date": ("fecha carta",),
}
# These may have blanks, but a file without their column is a slip.
_NEVER_ABSENT = {"availability_kw", "generation_mwh", "failed_from"}


def _kind(name: str, dtype: pl.DataType) -> Kind:
    kinds: dict[object, Kind] = {pl.Float64: "number", pl.Date: "date", pl.Datetime: "hour", pl.Categorical: "label"}
    by_name: dict[str, Kind] = {"month": "month", "failed_from": "time"}
    return by_name.get(name) or kinds.get(dtype.base_type(), "text")


def read_table(table: str, data: bytes, name: str) -> tuple[pl.DataFrame, Evidence]:
    """Checked against its schema, with the ``line`` of each row."""
    declared = MARKET.tables[table]
    fields = [
        Field(
            column,
            _kind(column, dtype),
            _ALIASES.get(column, ()),
            not declared.is_nullable(column) or column in _NEVER_ABSENT,
            column in _NEVER_ABSENT,
        )
        for column, dtype in MARKET.dtypes(table).items()
    ]
    frame, found = read_records(data, name, fields)
    if not frame.height:
        raise InputError("market_table_empty", file=name)
    if "month" in frame.columns:
        frame = frame.with_columns(pl.col("month").dt.strftime("%Y-%m"))
    _check(table, frame, name)
    return frame, found


def _check(table: str, frame: pl.DataFrame, file: str) -> None:
    """Hold the table to its schema, and name the first line that breaks it."""
    import pandera.errors

    try:
        MARKET.schema(table).validate(frame.drop("line"))
    except pandera.errors.SchemaError as error:
        raise InputError(_first_breach(table, frame, file)) from error


def _first_breach(table: str, frame: pl.DataFrame, file: str) -> Message:
    for name in MARKET.tables[table].names:
        declared = MARKET.columns[name]
        for needed, breach in _bounds(pl.col(name), declared):
            if (bad := frame.filter(breach)).height:
                place = {"file": file, "line": bad["line"][0], "column": name, "value": excerpt(bad[name][0])}
                return msg("cell_out_of_range", **place, needed=needed, about=declared.description)
    key = MARKET.tables[table].key.split()
    if key and (repeats := frame.filter(~pl.struct(key).is_first_distinct())).height:
        return msg("row_key_repeated", file=file, line=repeats["line"][0], columns=key)
    return msg("table_off_schema", file=file, table=table)


def _bounds(cell: pl.Expr, declared: Column) -> Iterator[tuple[Message, pl.Expr]]:
    """What is needed of a cell, and what breaks it."""
    if declared.at_least is not None:
        yield msg("cell_bound.at_least", threshold=declared.at_least), cell < declared.at_least
    if declared.above is not None:
        yield msg("cell_bound.above", threshold=declared.above), cell <= declared.above
    if declared.at_most is not None:
        yield msg("cell_bound.at_most", threshold=declared.at_most), cell > declared.at_most
    if declared.one_of:
        yield msg("cell_bound.one_of", choices=declared.one_of), ~cell.is_in(declared.one_of)

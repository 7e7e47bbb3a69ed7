"""A user's table, read by the columns that its model declares for it."""

from typing import Any

import polars as pl

from enficc.base.errors import InputError
from enficc.base.evidence import Evidence
from enficc.base.text import excerpt
from enficc.base.words import Message, msg
from enficc.readers.records import Field, Kind, read_records
from enficc.schemas.market import READ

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
    declared = READ[table].to_schema().columns
    fields = [
        Field(
            column,
            _kind(column, dtype),
            _ALIASES.get(column, ()),
            not declared[column].nullable or column in _NEVER_ABSENT,
            column in _NEVER_ABSENT,
        )
        for column, dtype in READ[table].column_types().items()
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
    model = READ[table]
    failing = model.failing_rows(frame.drop("line"))
    if failing.is_empty():
        return
    first = failing.row(0, named=True)
    if first["column"] is None:
        key = model.to_schema().unique
        repeats = frame.filter(~pl.struct(key).is_first_distinct())
        raise InputError("row_key_repeated", file=file, line=repeats["line"][0], columns=key)
    name, line = first["column"], frame["line"][first["row"]]
    declared = model.to_schema().columns[name]
    if first["check"] not in ("in_range", "isin"):
        raise InputError("table_off_schema", file=file, table=table)
    needed = _needed(first[name], declared.checks[0].statistics)
    place = {"file": file, "line": line, "column": name, "value": excerpt(first[name])}
    raise InputError("cell_out_of_range", **place, needed=needed, about=declared.metadata["about"])


def _needed(value: Any, bounds: dict[str, Any]) -> Message:
    """Which of a check's bounds a value breaks."""
    if "allowed_values" in bounds:
        return msg("cell_bound.one_of", choices=bounds["allowed_values"])
    if value > bounds["max_value"]:
        return msg("cell_bound.at_most", threshold=bounds["max_value"])
    return msg("cell_bound.at_least" if bounds["include_min"] else "cell_bound.above", threshold=bounds["min_value"])

"""A user's table, read by the columns that ``tables.py`` declares for it."""

import polars as pl

from enficc.base import tables
from enficc.base.collector import Collector
from enficc.base.errors import InputError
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
}
# Readings may have blanks, but a file without their column is a slip.
_NEVER_ABSENT = {"availability_kw", "generation_mwh"}


def _kind(name: str, dtype: pl.DataType) -> Kind:
    kinds: dict[object, Kind] = {pl.Float64: "number", pl.Date: "date", pl.Datetime: "hour", pl.Categorical: "label"}
    return "month" if name == "month" else kinds.get(dtype.base_type(), "text")


def read_table(table: str, data: bytes, name: str, evidence: Collector) -> pl.DataFrame:
    """Checked against its schema, with the ``line`` of each row."""
    declared = tables.TABLES[table]
    fields = [
        Field(
            column,
            _kind(column, dtype),
            _ALIASES.get(column, ()),
            not declared.is_nullable(column) or column in _NEVER_ABSENT,
            column in _NEVER_ABSENT,
        )
        for column, dtype in tables.dtypes(table).items()
    ]
    frame, found = read_records(data, name, fields)
    evidence.take(found)
    if not frame.height:
        raise InputError(f"{name}: it has no rows. Fill it in.")
    if "month" in frame.columns:
        frame = frame.with_columns(pl.col("month").dt.strftime("%Y-%m"))
    return tables.check_input(table, frame, name)

"""Holding a table to its pandera schema, without the milliseconds that pandera spends on each column."""

from typing import TYPE_CHECKING, Any

import polars as pl

if TYPE_CHECKING:
    import pandera.polars as pa


def validate(schema: "pa.DataFrameSchema", frame: pl.DataFrame) -> pl.DataFrame:
    """A table that plainly holds is passed. Any other goes to pandera, which decides and says what is wrong."""
    return frame if plainly_holds(schema, frame) else schema.validate(frame)


def plainly_holds(schema: "pa.DataFrameSchema", frame: pl.DataFrame) -> bool:
    expected = [name for name, column in schema.columns.items() if column.required or name in frame]
    if schema.coerce or (expected != frame.columns if schema.ordered else set(expected) != set(frame.columns)):
        return False
    return (
        all(_column_holds(schema.columns[name], frame[name]) for name in expected)
        and not (schema.unique and frame.select(schema.unique).is_duplicated().any())
        and all(_passes(check, frame) for check in schema.checks)
    )


def _column_holds(column: "pa.Column", values: pl.Series) -> bool:
    if column.coerce or column.unique or values.dtype != column.dtype.type:
        return False
    if (values.null_count() and not column.nullable) or (values.dtype.is_float() and values.is_nan().any()):
        return False
    return values.null_count() == len(values) or all(_check_holds(check, values) for check in column.checks)


def _check_holds(check: "pa.Check", values: pl.Series) -> bool:
    given: dict[str, Any] = check.statistics or {}
    if check.name == "in_range":
        low, high = values.min(), values.max()
        above = low >= given["min_value"] if given["include_min"] else low > given["min_value"]
        return bool(above and (high <= given["max_value"] if given["include_max"] else high < given["max_value"]))
    if check.name == "isin":
        return bool(values.is_in(list(given["allowed_values"])).all())
    return _passes(check, values.to_frame(), values.name)


def _passes(check: "pa.Check", frame: pl.DataFrame, column: str | None = None) -> bool:
    return bool(check(frame.lazy(), column).check_passed.collect().item())

"""What every table's model can do: give its types, build a table, validate one, and name the rows that fail."""

import copy
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from typing import Any, Self

import pandera.polars as pa
import polars as pl
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from enficc.base.channels import Mask
from enficc.base.errors import InputError
from enficc.base.frames import as_polars
from enficc.base.words import Message, msg
from enficc.schemas.weather_rules import WeatherRules

# From a table to the mask of its rows that break a rule.
RowRule = Callable[[pl.DataFrame], Mask]


class Table(pa.DataFrameModel):
    """A pandera model of a Polars table, with exactly its columns, in order."""

    class Config:
        strict = True
        ordered = True

    @classmethod
    def column_types(cls) -> dict[str, pl.DataType]:
        """The Polars type of each column that the table must have, in order."""
        return dict(_column_types(cls))

    @classmethod
    def from_rows(cls, rows: Iterable[Mapping[str, Any]]) -> pl.DataFrame:
        """A table with the model's columns and types, not yet validated.

        Args:
            rows: Keys that are no column are dropped, and absent ones are null.
        """
        types = _column_types(cls)
        return pl.DataFrame([[row.get(name) for name in types] for row in rows], schema=types, orient="row")

    @classmethod
    def from_columns(cls, frame: pl.DataFrame) -> pl.DataFrame:
        """A table with the model's columns and types, not yet validated.

        Args:
            frame: Surplus columns are dropped, and absent ones are null.
        """
        return frame.select(
            (pl.col(name) if name in frame else pl.lit(None)).cast(kind).alias(name)
            for name, kind in _column_types(cls).items()
        )

    @classmethod
    def row_rules(cls, rules: WeatherRules) -> dict[str, RowRule]:
        """The checks that depend on a plant. A table that holds weather overrides this.

        Args:
            rules: The plant's place and thresholds.

        Returns:
            By name, a function from a table to the mask of its rows that fail.
        """
        return {}

    @classmethod
    def under(cls, rules: WeatherRules) -> type[Self]:
        """This model, with its ``row_rules`` as pandera checks too.

        Args:
            rules: The plant's place and thresholds.
        """
        checks = {
            f"check_{name}": pa.dataframe_check(_as_method(rule), name=name)
            for name, rule in cls.row_rules(rules).items()
        }
        if not checks:
            return cls
        return type(cls.__name__, (cls,), checks | {"__doc__": cls.__doc__})

    @classmethod
    def failing_rows(cls, frame: Any) -> pl.DataFrame:
        """The rows that fail a check, once for each check that they fail.

        Args:
            frame: A pandas, Polars or Arrow frame. It takes the model's types wherever that loses nothing.

        Returns:
            ``row``, counted from 0, ``check`` and ``column``, and then the frame's own columns. Empty if it holds.

        Raises:
            InputError: A column is absent, surplus or of a type that cannot be the model's.
        """
        table = with_types(cls, as_polars(frame, "frame"))
        try:
            validated(cls, table, lazy=True)
        except SchemaErrors as errors:
            return _rows_of(errors, table, cls)
        return _with_rows(pl.DataFrame(schema=_FAILURE), table)


_FAILURE = {"row": pl.UInt32, "check": pl.String, "column": pl.String}


@cache
def _column_types(model: type[Table]) -> dict[str, pl.DataType]:
    return {name: column.dtype.type for name, column in model.to_schema().columns.items() if column.required}


def outcome_of(rule: RowRule, data: pa.PolarsData) -> pl.LazyFrame | bool:
    """A rule's verdict, as a pandera check gives it.

    Args:
        rule: It marks the rows that fail.

    Returns:
        True if none does; otherwise a column that is true for each row that holds.
    """
    breaks = rule(data.lazyframe.collect())
    return pl.LazyFrame({"holds": ~breaks}) if breaks.any() else True


def _as_method(rule: RowRule) -> Callable[[type, pa.PolarsData], pl.LazyFrame | bool]:
    return lambda cls, data: outcome_of(rule, data)


def validated(
    model: type[Table], frame: pl.DataFrame, rules: WeatherRules | None = None, *, lazy: bool = False
) -> pl.DataFrame:
    """The frame unchanged, once pandera has held it to the model and to a plant's rules.

    It checks what ``model.under(rules)`` does. pandera never frees a model, and an auction has thousands of plants.

    Args:
        rules: Without them, only the model's own checks are made.
        lazy: Gather every failure, and do not stop at the first.

    Raises:
        SchemaError: It fails. With ``lazy``, pandera raises ``SchemaErrors``.
    """
    schema = model.to_schema()
    if rules is not None:
        schema = copy.copy(schema)
        own = [pa.Check(partial(outcome_of, rule), name=name) for name, rule in model.row_rules(rules).items()]
        schema.checks = [*schema.checks, *own]
    # Whatever the user has set for the schemas of their own.
    with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
        schema.validate(frame, lazy=lazy)
    return frame


def with_types(model: type[Table], frame: pl.DataFrame) -> pl.DataFrame:
    """A user's frame with the model's types and order, wherever that loses nothing.

    Args:
        frame: Its NaN become null. A column that cannot convert, or is not the model's, stays for pandera to report.
    """
    columns = model.to_schema().columns
    casts = []
    for name, given in frame.schema.items():
        if name not in columns:
            continue
        wanted = columns[name].dtype.type
        if _converts(frame[name], wanted):
            values = pl.col(name).fill_nan(None) if given.is_float() else pl.col(name)
            casts.append(values.cast(wanted))
    known = [name for name in columns if name in frame]
    return frame.with_columns(casts).select(*map(pl.col, known), pl.exclude(known))


def _converts(values: pl.Series, wanted: pl.DataType) -> bool:
    given = values.dtype
    if values.null_count() == len(values):
        return True
    if wanted == pl.Float64:
        return given.is_numeric()
    if wanted == pl.Int64:
        return given.is_integer()
    if wanted == pl.Datetime:
        return isinstance(given, pl.Datetime) and given.time_zone is None
    return wanted in (pl.String, pl.Categorical) and given in (pl.String, pl.Categorical, pl.Enum)


def _rows_of(errors: SchemaErrors, table: pl.DataFrame, model: type[Table]) -> pl.DataFrame:
    said = [_misfit(error, table) for error in errors.schema_errors]
    misfits = [message for message in said if message is not None]
    if misfits:
        raise InputError("table_columns_wrong", table=model.__name__, problems=misfits)
    failures = []
    for error in errors.schema_errors:
        if error.reason_code == SchemaErrorReason.CHECK_ERROR:
            continue  # A rule met a null, which is among the failures.
        if error.reason_code == SchemaErrorReason.DUPLICATES:
            breaks = table.select(model.to_schema().unique).is_duplicated()
        else:
            breaks = ~error.check_output["check_output"]
        check = getattr(error.check, "name", error.check)
        column = error.schema.name if isinstance(error.schema, pa.Column) else None
        failures.append(_failures(check, column, breaks))
    if not failures:
        raise errors
    return _with_rows(pl.concat(failures).sort("row", maintain_order=True), table)


def rows_marked(table: pl.DataFrame, masks: Mapping[str, pl.Series]) -> pl.DataFrame:
    """The rows that some masks mark, as ``Table.failing_rows`` gives them.

    Args:
        masks: By the name of each check, true for the rows that fail it.
    """
    failures = [_failures(check, None, mask) for check, mask in masks.items()]
    return _with_rows(pl.concat(failures), table)


def _failures(check: str, column: str | None, breaks: pl.Series) -> pl.DataFrame:
    return pl.DataFrame({"row": breaks.arg_true()}).with_columns(check=pl.lit(check), column=pl.lit(column, pl.String))


def _with_rows(failures: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
    own = table.rename({name: f"{name}_given" for name in _FAILURE if name in table})
    return failures.hstack(own[failures["row"]])


def _misfit(error: SchemaError, table: pl.DataFrame) -> Message | None:
    """What is wrong with a whole column."""
    if error.reason_code == SchemaErrorReason.COLUMN_NOT_IN_DATAFRAME:
        return msg("table_column.absent", column=error.failure_cases)
    if error.reason_code == SchemaErrorReason.COLUMN_NOT_IN_SCHEMA:
        return msg("table_column.surplus", column=error.failure_cases)
    if error.reason_code == SchemaErrorReason.WRONG_DATATYPE:
        name = error.schema.name
        return msg("table_column.type", column=name, given=str(table[name].dtype), wanted=str(error.schema.dtype))
    return None

"""The quick look at a table never passes what pandera would refuse."""

from datetime import datetime

import pandera.polars as pa
import polars as pl
import pytest

from enficc.base.validation import plainly_holds, validate

SCHEMA = pa.DataFrameSchema(
    {
        "time": pa.Column(
            pl.Datetime("us"), pa.Check(lambda data: data.lazyframe.select(pl.col(data.key).dt.year() > 1999))
        ),
        "share": pa.Column(pl.Float64, pa.Check.in_range(0, 1, include_min=False)),
        "kwh": pa.Column(pl.Float64, pa.Check.in_range(0, 9), nullable=True),
        "origin": pa.Column(pl.String, pa.Check.isin(["a", "b"]), nullable=True, required=False),
    },
    checks=[pa.Check(lambda data: data.lazyframe.collect()["share"].sum() < 1.9)],
    unique=["time"],
    strict=True,
    ordered=True,
)
SOUND = pl.DataFrame(
    {
        "time": [datetime(2020, 1, 1), datetime(2020, 1, 2)],
        "share": [0.5, 1],
        "kwh": [0.0, None],
        "origin": ["a", None],
    },
    strict=False,
)


def with_values(name, *values):
    return SOUND.with_columns(pl.Series(name, values, SOUND.schema[name]))


@pytest.mark.parametrize("frame", [SOUND, SOUND.drop("origin"), SOUND.clear(), with_values("kwh", None, None)])
def test_a_sound_table_passes_both(frame):
    assert plainly_holds(SCHEMA, frame)
    assert SCHEMA.validate(frame).equals(validate(SCHEMA, frame))


@pytest.mark.parametrize(
    "frame",
    [
        *(with_values("share", 0.5, value) for value in (0, 1.01, None, float("nan"), float("inf"))),
        with_values("share", 1, 1),
        with_values("kwh", None, -1),
        with_values("origin", None, "c"),
        with_values("time", datetime(2020, 1, 1), datetime(2020, 1, 1)),
        with_values("time", datetime(2020, 1, 1), datetime(1990, 1, 1)),
        SOUND.cast({"kwh": pl.Float32}),
        SOUND.cast({"time": pl.Datetime("ns")}),
        SOUND.drop("kwh"),
        SOUND.with_columns(more=1),
        SOUND.select("share", "time", "kwh"),
    ],
)
def test_each_kind_of_breach_reaches_pandera(frame):
    with pytest.raises((pa.errors.SchemaError, pa.errors.SchemaErrors)):
        validate(SCHEMA, frame)

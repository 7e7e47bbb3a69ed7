"""Tables that a caller hands over in memory: pandas, Polars, Arrow, or anything else that speaks Arrow."""

import io
import sys
from typing import Any

import polars as pl

from enficc.base.errors import InputError

# Fixed, so that a table's bytes do not depend on how it was put together.
_ROWS_PER_GROUP = 1 << 20


def is_frame(given: object) -> bool:
    return isinstance(given, pl.LazyFrame) or hasattr(given, "__arrow_c_stream__") or _is_pandas(given)


def _is_pandas(given: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, pandas.DataFrame | pandas.Series)


def as_polars(given: Any, name: str) -> pl.DataFrame:
    """A pandas index that holds more than row numbers becomes the first columns. ``name`` is for errors."""
    if not is_frame(given):
        raise InputError("wrong_argument.frame", name=name, given=type(given).__name__)
    try:
        if isinstance(given, pl.LazyFrame):
            return given.collect()
        return _from_pandas(given) if _is_pandas(given) else pl.DataFrame(given)
    except (pl.exceptions.PolarsError, ValueError, TypeError, NotImplementedError) as error:
        raise InputError("frame_unreadable", name=name, detail=str(error).partition("\n")[0]) from error


def _from_pandas(given: Any) -> pl.DataFrame:
    import pandas as pd

    frame = given.to_frame() if isinstance(given, pd.Series) else given
    index = frame.index
    if any(name is not None for name in index.names) or not pd.api.types.is_integer_dtype(index):
        if index.nlevels == 1 and index.name is None:
            frame = frame.rename_axis("time")
        # An index that only repeats a column adds nothing.
        frame = frame.reset_index(drop=all(name in frame.columns for name in frame.index.names))
    headers = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    columns = []
    for place, header in enumerate(headers):
        values = frame.iloc[:, place]
        if isinstance(values.dtype, pd.PeriodDtype):
            values = values.dt.start_time
        elif values.dtype == object and pd.api.types.infer_dtype(values).startswith("mixed"):
            values = values.astype("string")  # Numbers among marks for missing values, as in a file.
        columns.append(pl.Series(header, pl.from_pandas(values.reset_index(drop=True))))
    return pl.DataFrame(columns)


def frozen_bytes(frame: pl.DataFrame, name: str) -> bytes:
    """As Parquet. Equal tables give equal bytes under one version of Polars, and so the same run_id."""
    buffer = io.BytesIO()
    try:
        frame.rechunk().write_parquet(buffer, compression="zstd", compression_level=1, row_group_size=_ROWS_PER_GROUP)
    except pl.exceptions.PolarsError as error:
        raise InputError("frame_unreadable", name=name, detail=str(error).partition("\n")[0]) from error
    return buffer.getvalue()

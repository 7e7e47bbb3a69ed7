"""A plant given as a dict, as the plain values that its file would hold."""

import os
import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any

import polars as pl

from enficc.base.errors import InputError
from enficc.base.frames import as_polars, frozen_bytes, is_frame

_DEEPEST = 12
# The keys under ``series`` whose frames are measurements. Any other is a table of rows, such as ``faults``.
_OF_MEASUREMENTS = {"site", "secondary", "declared", "files", "path"}


def frame_name(side: str, taken: Iterable[str]) -> str:
    """What messages and the lake call a series that came in memory."""
    number = 1 + sum(name.startswith(side) for name in taken)
    return f"{side}-frame.parquet" if number == 1 else f"{side}-frame-{number}.parquet"


def is_frame_name(name: str) -> bool:
    """Whether ``frame_name`` gave it."""
    return re.fullmatch(r".+-frame(-\d+)?\.parquet", name) is not None


def as_plain_values(content: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The content, with a name for each frame of measurements; and those frames as Parquet, by name."""
    frames: dict[str, bytes] = {}

    def plain(value: Any, keys: tuple[str, ...]) -> Any:
        place = ".".join(keys)
        if len(keys) > _DEEPEST:
            raise InputError("wrong_argument.in_plant", place=place, given=type(value).__name__)
        if isinstance(value, pl.Series) or (hasattr(value, "tolist") and not isinstance(value, datetime)):
            value = value.to_list() if isinstance(value, pl.Series) else value.tolist()  # NumPy's and pandas'.
        if is_frame(value):
            table = as_polars(value, place)
            if keys[0] != "series" or keys[-1] not in _OF_MEASUREMENTS:
                rows = table.fill_nan(None).to_dicts()
                return plain([{key: cell for key, cell in row.items() if cell is not None} for row in rows], keys)
            name = frame_name(keys[1], frames)
            frames[name] = frozen_bytes(table, place)
            return name
        if isinstance(value, Mapping):
            return {str(key): plain(item, (*keys, str(key))) for key, item in value.items()}
        if isinstance(value, list | tuple | range):
            return [plain(item, keys) for item in value]
        return _scalar(value, place)

    try:
        return plain(content, ()), frames
    except RecursionError as error:
        raise InputError("wrong_argument.in_plant", place="plant", given="list") from error


def _scalar(value: Any, place: str) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, date):
        return value.isoformat()
    for kind in (bool, int, float, str):
        if isinstance(value, kind):
            return kind(value)
    if value is None:
        return None
    raise InputError("wrong_argument.in_plant", place=place, given=type(value).__name__)

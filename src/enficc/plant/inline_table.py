"""Putting a table that a plant file names in the place of its name."""

from collections.abc import Callable
from typing import Any

from enficc.base.errors import InputError
from enficc.readers.records import Field, read_records

Rows = list[dict[str, Any]]

_MAX_ROWS = 10_000


def mappings(value: Any) -> Rows:
    return [item for item in (value if isinstance(value, list) else [value]) if isinstance(item, dict)]


def inline_table(section: dict[str, Any], key: str, fields: list[Field], load: Callable[[str], bytes]) -> Rows:
    name = section.get(key)
    if not isinstance(name, str):
        return []
    frame = read_records(load(name), name, fields)[0].drop("line")
    if frame.height > _MAX_ROWS:
        raise InputError("side_table.too_long", file=name, count=frame.height, threshold=_MAX_ROWS, key=key)
    rows = section[key] = frame.to_dicts()
    return rows

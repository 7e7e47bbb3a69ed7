"""Putting a table that a plant file names in the place of its name."""

from collections.abc import Callable
from typing import Any

from enficc.base.errors import InputError
from enficc.readers.records import Field, read_records

Rows = list[dict[str, Any]]

_MAX_ROWS = 10_000


def mappings(value: Any) -> Rows:
    return [item for item in (value if isinstance(value, list) else [value]) if isinstance(item, dict)]


def with_plain_keys(section: dict[Any, Any]) -> dict[str, Any]:
    """As the schema will read them. Only YAML's keys come in lower case already."""
    return {str(key).strip().lower(): value for key, value in section.items()}


def read_rows(data: bytes, name: str, fields: list[Field], key: str) -> Rows:
    frame = read_records(data, name, fields)[0].drop("line")
    if frame.height > _MAX_ROWS:
        raise InputError("side_table.too_long", file=name, count=frame.height, threshold=_MAX_ROWS, key=key)
    return frame.to_dicts()


def inline_table(section: dict[str, Any], key: str, fields: list[Field], load: Callable[[str], bytes]) -> Rows:
    name = section.get(key)
    if not isinstance(name, str):
        return []
    rows = section[key] = read_rows(load(name), name, fields, key)
    return rows

"""The rows of a table that a plant file names, to be put in the place of its name."""

import re
from typing import Any

from enficc.base.channels import COLOMBIA_UTC_OFFSET_H
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.text import fold, shortened
from enficc.base.words import msg
from enficc.readers.containers.sheets import Place
from enficc.readers.records import Field, Records, records_in

Rows = list[dict[str, Any]]

_MAX_ROWS = 10_000
_STATUS = re.compile(
    r"\b(status|state|estado|activ[aeo]|(en|dis)abled|(des)?habilitad[ao]|includ|inclui|exclu|visible|aplica|apply"
    r"|valid|use[d]?\b|usar)"
)


class TableRow(dict[str, Any]):
    """A section that came from a table, and knows its line there. ``copy.copy`` keeps that."""

    file: Place
    line: int


def table_row(values: dict[str, Any], file: Place, line: int) -> TableRow:
    row = TableRow(values)
    row.file, row.line = file, line
    return row


def place_of(row: dict[str, Any], source: str) -> Place:
    return msg("file_and_line", file=row.file, line=row.line) if isinstance(row, TableRow) else source


def mappings(value: Any) -> Rows:
    return [item for item in (value if isinstance(value, list) else [value]) if isinstance(item, dict)]


def with_plain_keys(section: dict[Any, Any]) -> dict[str, Any]:
    """As the schema will read them. Only YAML's keys come in lower case already."""
    return {str(key).strip().lower(): value for key, value in section.items()}


def read_side_table(
    data: bytes, name: str, fields: list[Field], key: str, utc_offset_h: float = COLOMBIA_UTC_OFFSET_H
) -> tuple[list[TableRow], Records]:
    records = records_in(data, name, fields, utc_offset_h)
    frame = records.frame
    if frame.height > _MAX_ROWS:
        raise InputError("side_table.too_long", file=name, count=frame.height, threshold=_MAX_ROWS, key=key)
    lines_and_values = zip(frame["line"], frame.drop("line").to_dicts(), strict=True)
    return [table_row(values, records.table.name, line) for line, values in lines_and_values], records


def is_status(header: str) -> bool:
    """Whether the column may say which rows count."""
    return _STATUS.search(fold(header).replace("_", " ")) is not None


def warn_if_rows_differ(file: Place, header: str, cells: list[str]) -> list[Finding]:
    """For an unread column that may say which rows count. One that is the same in all says nothing."""
    values = list(dict.fromkeys(cells))
    if len(set(map(fold, values))) < 2:
        return []
    return [warning("column_ignored", file=file, column=shortened(header), values=map(shortened, values[:5]))]

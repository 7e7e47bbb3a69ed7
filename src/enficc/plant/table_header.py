"""A look at a table's header, to choose which of its columns to read."""

import re
from collections.abc import Callable

from enficc.base.text import fold
from enficc.readers.containers.opening import members_of, sheets_of
from enficc.readers.containers.table import NoTable, Table, locate


def brackets_in(header: str) -> list[str]:
    return [fold(text) for text in re.findall(r"[(\[]([^)\]]*)[)\]]", header)]


def best_table(data: bytes, name: str, knows: Callable[[str], bool]) -> Table | None:
    """Of all sheets, the one with the most known headers. With none, reading the records will say why."""
    tables = []
    for member, content in members_of(data, name):
        for sheet in sheets_of(content, member):
            try:
                tables.append(locate(sheet, knows))
            except NoTable:
                continue
    return max(tables, key=lambda table: sum(map(knows, table.header)), default=None)

"""A sheet that holds several tables, one under another, each with its own header."""

import re

import numpy as np
import polars as pl

from enficc.base import limits
from enficc.base.errors import InputError
from enficc.base.words import msg
from enficc.readers.containers.sheets import Sheet, cells_of
from enficc.readers.containers.table import ROWS_BETWEEN_HEADER_AND_DATA, Table
from enficc.readers.timestamps import time_columns

_MOST_TEXT_LINES = 100_000
_EDGE = r"[\t;|,]"
# Written whole, as year, month and day, or as Excel's number.
_DATE = (
    r'[ "]*(?:[0-9]{1,4}[-/. ][0-9A-Za-z]{1,10}[-/. ][0-9]{2}'
    r"|(?:19|20)[0-9]{2}(?:[0-9]{4}|[\t;|, ]+[0-9]{1,2}[\t;|, ]+[0-9]))"
)
_SERIAL = rf"[34][0-9]{{4}}(?:\.[0-9]+)?{_EDGE}"
# A date beside a number. "Start date:" and its date are a preamble's.
_DATED_ROW = rf"^(?:[^:=]*{_EDGE})?{_DATE}.*[\t;|, ].*[0-9]|^{_SERIAL}.*[0-9]|^[^:=]*[0-9]{_EDGE}{_DATE}"


def follows_another(table: Table) -> bool:
    """Whether dated rows stand above the header, where they would pass for a preamble."""
    if (table.header_row or 0) < 3:
        return False
    return bool(pl.Series(table.preamble.splitlines(), dtype=pl.String).str.contains(_DATED_ROW).sum() > 1)


def sections_of(sheet: Sheet) -> list[Sheet]:
    """Empty unless there are several. One with no preamble of its own takes the first one's."""
    lines = sheet.lines()
    dated = lines.str.contains(_DATED_ROW).to_numpy()
    dated_rows = np.flatnonzero(dated)
    starts: list[int] = []
    header_rows: list[int] = []
    header = None
    for row in map(int, np.flatnonzero(~dated & lines.str.contains(r"\pL").to_numpy())[:_MOST_TEXT_LINES]):
        if not dated[row + 1 : row + 1 + ROWS_BETWEEN_HEADER_AND_DATA].any():
            continue
        cells = cells_of(lines[row], sheet.delimiter or "\t")
        if not _is_header(cells):
            continue
        above = int(np.searchsorted(dated_rows, row))
        start = _past_footer(lines, int(dated_rows[above - 1]) + 1, row) if starts and above else 0
        if starts and start <= header_rows[-1]:
            continue
        # A header that merely repeats, as in files joined end to end, starts nothing new.
        if cells != header or lines[start:row].str.contains(r"\w").any() or _has_footer(lines, dated_rows, start):
            starts.append(start)
            header_rows.append(row)
        header = cells
    if len(starts) < 2:
        return []
    if len(starts) > limits.SECTIONS:
        raise InputError("file_over_limit.sections", file=sheet.name, threshold=limits.SECTIONS)
    sections = []
    for start, row, stop in zip(starts, header_rows, [*starts[1:], len(lines)], strict=True):
        has_preamble = start == 0 or lines[start:row].str.contains(r"\d|(?i:utc|gmt)").any()
        name = msg("table_place.section", file=sheet.name, line=row + 1)
        sections.append(sheet.part(name, range(0 if has_preamble else header_rows[0]), range(start, stop)))
    return sections


def _is_header(cells: list[str]) -> bool:
    named = [cell for cell in cells if cell]
    has_number = any(re.fullmatch(r"[-+]?[\d.,]+", cell) for cell in named)
    return len(named) > 1 and not has_number and ":" not in named[0][-1] and any(map(time_columns.role_of, named))


def _past_footer(lines: pl.Series, start: int, header_row: int) -> int:
    """Text between two tables is the second's preamble, unless it is a block of settings under the first."""
    between = "\n".join(lines[start:header_row]).strip()
    return header_row if between.startswith("[") and "=" in between else start


def _has_footer(lines: pl.Series, dated_rows: np.ndarray, start: int) -> bool:
    last_dated = int(dated_rows[np.searchsorted(dated_rows, start) - 1])
    return bool(lines[last_dated + 1 : start].str.contains("=", literal=True).any())

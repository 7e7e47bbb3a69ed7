"""Finding the header and the data in a sheet, among titles, units and footers."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from enficc.base.channels import Ints
from enficc.base.errors import InputError
from enficc.base.text import fold, shortened, squash
from enficc.base.words import Message, msg
from enficc.readers.containers.sheets import Place, Sheet, Wish, is_data_row

ROWS_BETWEEN_HEADER_AND_DATA = 6
_PLAIN_DECIMAL = re.compile(r"-?(\d*\.(\d{1,2}|\d{4,})|(0|\d{4,})\.\d+)")
_ISO_DATE = "%Y-%m-%d"
_ISO_LAYOUTS = {
    rf"\d{{4}}-\d\d-\d\d{joint}{pattern}": f"{_ISO_DATE}{joint}{clock}"
    for joint in " T"
    for pattern, clock in ((r"\d\d:\d\d:\d\d", "%H:%M:%S"), (r"\d\d:\d\d", "%H:%M"))
}


class NoTable(InputError):
    """A sheet without the table that was looked for; another sheet of the workbook may have it."""


class NotNeeded(NoTable):
    """A table of weather with none of the variables wanted, such as a wind download among a solar plant's."""


@dataclass(frozen=True)
class Rows:
    """Cells by column index, with the line that each row came from."""

    name: Place
    frame: pl.DataFrame

    def __len__(self) -> int:
        return self.frame.height

    def __getitem__(self, column: int) -> pl.Series:
        return self.frame[str(column)]

    @property
    def lines(self) -> Ints:
        return self.frame["line"].to_numpy()

    def line(self, row: int | np.integer) -> int:
        return int(self.frame["line"][int(row)])

    def iso_dates(self, column: int) -> pl.Series | None:
        """None unless every cell is one. The general parser's set-up costs more than a short table."""
        cells = self[column]
        if cells.dtype != pl.String or not (cells.str.find("-", literal=True).fill_null(0) == 4).all():
            return None
        dates = cells.str.to_date(_ISO_DATE, strict=False)
        return None if dates.has_nulls() else dates

    def filter(self, keep: pl.Series | np.ndarray) -> "Rows":
        return Rows(self.name, self.frame.filter(keep))


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: list[str]
    """Column numbers, from 1, where the file has no header."""
    header_row: int | None
    first_row: int
    lines: pl.Series | None = None
    """The line of the file that each row came from, where the sheet was rearranged."""

    @property
    def name(self) -> Place:
        return self.sheet.name

    @cached_property
    def preamble(self) -> str:
        return self.sheet.text_before(self.first_row if self.header_row is None else self.header_row)

    @cached_property
    def surroundings(self) -> str:
        """The preamble and the footer, folded line by line."""
        lines = dict.fromkeys(f"{self.preamble}\n{self.sheet.footer}".splitlines())
        return "\n".join(" ".join(line.lower().split()) if line.isascii() else fold(line) for line in lines)

    @cached_property
    def keys(self) -> list[str]:
        return [squash(cell) for cell in self.header]

    def index_of(self, *keys: str) -> int | None:
        """The column with the first of these squashed headers that the table has."""
        return next((self.keys.index(key) for key in keys if key in self.keys), None)

    def subheads(self, column: int) -> list[str]:
        """What stands between a column's header and its data: units, mostly."""
        between = [] if self.header_row is None else self.sheet.head[self.header_row + 1 : self.first_row]
        return [row[column] for row in between if column < len(row) and row[column]]

    def heading(self, column: int) -> str:
        """The header, with what stands under it in brackets."""
        return " ".join([self.header[column], *(f"({text})" for text in self.subheads(column))])

    def sample(self, column: int, rows: int = 100) -> list[str]:
        return list(self._sampled(column, rows))

    def _sampled(self, column: int, rows: int = 100) -> Iterator[str]:
        top = self.sheet.head[self.first_row : self.first_row + rows]
        return (row[column] for row in top if column < len(row) and row[column] and is_data_row(row))

    def listing(self) -> Message:
        names = [shortened(cell, 40) for cell in self.header if cell]
        return msg("table_headers.first" if len(names) > 15 else "table_headers.all", names=names[:15])

    def rows(
        self,
        text: Collection[int],
        numbers: Collection[int] = (),
        whole: Collection[int] = (),
        labels: Collection[int] = (),
    ) -> Rows:
        """ISO stamps, ``numbers``, ``whole`` ones and repeated ``labels`` come typed from a plain file."""
        types: dict[int, Wish] = dict.fromkeys(whole, pl.Int32()) | dict.fromkeys(labels, pl.Categorical())
        if any(_PLAIN_DECIMAL.fullmatch(cell) for column in numbers for cell in self._sampled(column)):
            types |= {column: pl.Float64() for column in numbers}
        for column in text:
            first = "".join(self.sample(column, 1))
            for pattern, layout in _ISO_LAYOUTS.items():
                if re.fullmatch(pattern, first):
                    types[column] = layout
        surplus = [len(self.header)] if self.sheet.delimiter else []
        frame = self.sheet.body(self.first_row, sorted({*text, *numbers, *whole, *labels, *surplus}), types)
        if self.lines is not None:
            return Rows(self.name, frame.with_columns(line=self.lines))
        return Rows(self.name, frame.with_row_index("line", self.sheet.line_of(self.first_row)))

    def refuse_surplus_cells(self, rows: Rows) -> None:
        """A cell past the last header means that the row's columns have slipped."""
        if not self.sheet.delimiter or (surplus := rows[len(self.header)]).null_count() == len(rows):
            return
        filled = (surplus.str.strip_chars() != "").arg_true()
        if len(filled):
            raise InputError("columns_slipped.row", file=rows.name, line=rows.line(filled[0]), count=len(self.header))


def locate(sheet: Sheet, knows: Callable[[str], bool]) -> Table:
    """The table whose header has the most cells that the caller ``knows``."""
    head = sheet.head
    filled = [row for row, cells in enumerate(head) if any(cells)]
    data_rows = {row for row in filled if is_data_row(head[row])}
    best, header_row, first_row = (False, 0, False), None, None
    for place, row in enumerate(filled):
        if row in data_rows or sum(map(bool, head[row])) < 2:
            continue
        following = filled[place + 1 : place + 1 + ROWS_BETWEEN_HEADER_AND_DATA]
        start = next((later for later in following if later in data_rows), None)
        if start is None or not (known := sum(knows(cell) for cell in head[row] if cell)):
            continue
        # Between equals, a pair such as "latitude, 9.8" under it makes a row the lesser.
        if (score := (not _is_a_remark(head[row]), known, is_data_row(head[start][:1]))) > best:
            best, header_row, first_row = score, row, start
    if first_row is None:
        header_row, first_row = _by_shape(sheet, filled, data_rows)
    widest = max(len(head[row]) for row in data_rows if row >= first_row)
    if header_row is None:
        return Table(sheet, [str(number + 1) for number in range(len(head[first_row]))], None, first_row)
    header = [" ".join(cell.split()) for cell in head[header_row]]
    named = max(index for index, cell in enumerate(header) if cell) + 1
    if named > widest or (sheet.delimiter == " " and named != len(head[first_row])):
        raise InputError(
            "columns_slipped.header",
            file=sheet.name,
            line=sheet.line_of(header_row),
            count=named,
            value=len(head[first_row]),
        )
    return Table(sheet, header, header_row, first_row)


def _is_a_remark(cells: list[str]) -> bool:
    """A preamble's "Description:  vane" or "# Units: …", which may name more variables than the header does."""
    return cells[0].endswith(":") or (cells[0].startswith("#") and any(":" in cell for cell in cells))


def _by_shape(sheet: Sheet, filled: list[int], data_rows: set[int]) -> tuple[int | None, int]:
    """With no known header: data start at the first row of the usual width, under whatever text tops them."""
    counts = {row: sum(map(bool, sheet.head[row])) for row in sorted(data_rows)}
    usual = Counter(count for count in counts.values() if count > 1).most_common(1)
    if not usual:
        raise NoTable("no_table.rows", file=sheet.name)
    first_row = next(row for row, count in counts.items() if count >= usual[0][0])
    while first_row - 1 in data_rows and counts[first_row - 1] > 1:
        first_row -= 1
    above = [row for row in filled if row < first_row]
    has_header = above and above[-1] not in data_rows and sum(map(bool, sheet.head[above[-1]])) >= usual[0][0] - 1
    return (above[-1] if has_header else None), first_row

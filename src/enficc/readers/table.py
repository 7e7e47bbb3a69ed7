"""Finding the header and the data in a sheet, among titles, units and footers."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from enficc.base.channels import Ints
from enficc.base.errors import InputError
from enficc.base.text import excerpt, squash
from enficc.readers.sheets import Sheet, Wish, is_data_row

_ROWS_BETWEEN_HEADER_AND_DATA = 6
_PLAIN_DECIMAL = re.compile(r"-?(\d*\.(\d{1,2}|\d{4,})|(0|\d{4,})\.\d+)")
_ISO_LAYOUTS = {
    r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d": "%Y-%m-%d %H:%M:%S",
    r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d": "%Y-%m-%dT%H:%M:%S",
    r"\d{4}-\d\d-\d\d \d\d:\d\d": "%Y-%m-%d %H:%M",
    r"\d{4}-\d\d-\d\dT\d\d:\d\d": "%Y-%m-%dT%H:%M",
}


class NoTable(InputError):
    """A sheet without the table that was looked for; another sheet of the workbook may have it."""


@dataclass(frozen=True)
class Rows:
    """Cells by column index, with the line that each row came from."""

    name: str
    frame: pl.DataFrame

    def __len__(self) -> int:
        return self.frame.height

    def __getitem__(self, column: int) -> pl.Series:
        return self.frame[str(column)]

    @property
    def lines(self) -> Ints:
        return self.frame["line"].to_numpy()

    def place(self, row: int | np.integer) -> str:
        return f"{self.name}, line {self.frame['line'][int(row)]}"

    def filter(self, keep: pl.Series | np.ndarray) -> "Rows":
        return Rows(self.name, self.frame.filter(keep))


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: list[str]
    """Column numbers, from 1, where the file has no header."""
    header_row: int | None
    first_row: int

    @property
    def name(self) -> str:
        return self.sheet.name

    @cached_property
    def preamble(self) -> str:
        return self.sheet.text_before(self.first_row if self.header_row is None else self.header_row)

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

    def sample(self, column: int, rows: int = 100) -> list[str]:
        top = self.sheet.head[self.first_row : self.first_row + rows]
        return [row[column] for row in top if column < len(row) and row[column] and is_data_row(row)]

    def listing(self) -> str:
        names = [excerpt(cell, 40) for cell in self.header if cell]
        return ", ".join(names[:15]) + (", …" if len(names) > 15 else "")

    def rows(
        self,
        text: Collection[int],
        numbers: Collection[int] = (),
        whole: Collection[int] = (),
        labels: Collection[int] = (),
    ) -> Rows:
        """ISO stamps, ``numbers``, ``whole`` ones and repeated ``labels`` come typed from a plain file."""
        types: dict[int, Wish] = dict.fromkeys(whole, pl.Int32()) | dict.fromkeys(labels, pl.Categorical())
        if any(_PLAIN_DECIMAL.fullmatch(cell) for column in numbers for cell in self.sample(column)):
            types |= {column: pl.Float64() for column in numbers}
        for column in text:
            first = "".join(self.sample(column, 1))
            for pattern, layout in _ISO_LAYOUTS.items():
                if re.fullmatch(pattern, first):
                    types[column] = layout
        surplus = [len(self.header)] if self.sheet.delimiter else []
        frame = self.sheet.body(self.first_row, sorted({*text, *numbers, *whole, *labels, *surplus}), types)
        return Rows(self.name, frame.with_row_index("line", self.sheet.line_of(self.first_row)))

    def refuse_surplus_cells(self, rows: Rows) -> None:
        """A cell past the last header means that the row's columns have slipped."""
        if not self.sheet.delimiter or (surplus := rows[len(self.header)]).null_count() == len(rows):
            return
        filled = (surplus.str.strip_chars() != "").arg_true()
        if len(filled):
            raise InputError(
                f"{rows.place(filled[0])}: more cells than the {len(self.header)} of the header. If decimal commas "
                "are splitting the numbers, save the file with semicolons; otherwise mend that line."
            )


def locate(sheet: Sheet, knows: Callable[[str], bool]) -> Table:
    """The table whose header has the most cells that the caller ``knows``."""
    head = sheet.head
    filled = [row for row, cells in enumerate(head) if any(cells)]
    data_rows = {row for row in filled if is_data_row(head[row])}
    best, header_row, first_row = 0, None, None
    for place, row in enumerate(filled):
        if row in data_rows or sum(map(bool, head[row])) < 2:
            continue
        following = filled[place + 1 : place + 1 + _ROWS_BETWEEN_HEADER_AND_DATA]
        start = next((later for later in following if later in data_rows), None)
        if start is not None and (score := sum(knows(cell) for cell in head[row] if cell)) > best:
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
            f"{sheet.name}, line {sheet.line_of(header_row)}: the header has {named} columns and the data "
            f"{len(head[first_row])}, so they cannot be paired. Save it with one separator, "
            "and quote headers that hold it."
        )
    return Table(sheet, header, header_row, first_row)


def _by_shape(sheet: Sheet, filled: list[int], data_rows: set[int]) -> tuple[int | None, int]:
    """With no known header: data start at the first row of the usual width, under whatever text tops them."""
    counts = {row: sum(map(bool, sheet.head[row])) for row in sorted(data_rows)}
    usual = Counter(count for count in counts.values() if count > 1).most_common(1)
    if not usual:
        raise NoTable(
            f"{sheet.name}: no rows of data were found. It needs a header row, then rows of values split by "
            "commas, semicolons, tabs or bars."
        )
    first_row = next(row for row, count in counts.items() if count >= usual[0][0])
    while first_row - 1 in data_rows and counts[first_row - 1] > 1:
        first_row -= 1
    above = [row for row in filled if row < first_row]
    has_header = above and above[-1] not in data_rows and sum(map(bool, sheet.head[above[-1]])) >= usual[0][0] - 1
    return (above[-1] if has_header else None), first_row

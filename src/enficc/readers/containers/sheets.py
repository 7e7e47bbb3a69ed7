"""A grid of cells, whatever held it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice
from typing import Protocol

import numpy as np
import polars as pl

from enficc.base import limits
from enficc.base.errors import InputError
from enficc.base.text import as_utf8
from enficc.base.words import Message

HEAD_ROWS = 3_000

# How messages call a table: by its file, or by its file and its sheet.
Place = str | Message
# A type, or the layout of a stamp.
Wish = pl.DataType | str

_LONGEST_LINE = 100 * limits.COLUMNS
_HEAD_BYTES = 20 * limits.COLUMNS * HEAD_ROWS
_FIGURE = re.compile(
    r"[\s$]*([-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?\s*$|\d{1,4}([-/.]| de | )\w{1,10}\.?([-/. ]| de )\d{2}|\d{8}[T :_]\d"
    r"|\d{4}-\d\d\s*$|[A-Za-z]{3,10}\.? \d{1,2},? \d{4}"
    r"|(?i:ene|jan|feb|mar|a[bp]r|may|ju[nl]|ago|aug|sept?|oct|nov|d[ie]c)\.?[-/]\d\d(\d\d)?\s*$"
    r"|[NSEWO-]?\s*\d{1,3}(\s*[°º˚]\s*\d|[ :]\d\d?[ :]\d|[.,]\d+\s*[°º˚]?\s*[NSEWO°º˚]\s*$))"
)
# Settings in INI form under the last row, as Ammonit's loggers write them.
_SETTINGS = re.compile(rb'\n"?\d[^\n]*\n[\s,;"]*?\n?("?\[[^\]\n]+\][^\n]*\n[^\n=]+=)')
_FOOTER_LINES = 60
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_LONGEST_REMEMBERED = 1_000


def is_data_row(cells: list[str]) -> bool:
    """Whether any cell is a number or a date."""
    return any(map(_FIGURE.match, cells))


class Sheet(Protocol):
    name: Place
    head: list[list[str]]
    """The first rows, as text."""
    delimiter: str | None
    footer: str
    """The text under the last row of values."""

    def lines(self) -> pl.Series:
        """All of it as text, with tabs between a worksheet's cells."""

    def part(self, name: Place, preamble: range, own: range) -> "Sheet":
        """A sheet of some of those lines, in which the ``own`` ones keep their numbers."""

    def line_of(self, row: int) -> int:
        """The line, from 1, on which a row of the head starts."""

    def text_before(self, row: int) -> str: ...

    def body(self, first_row: int, columns: Collection[int], types: Mapping[int, Wish]) -> pl.DataFrame:
        """Those columns, named by index, from that row on. ``types`` is a wish: any column may come as text."""


def check_size(name: Place, rows: int, columns: int) -> None:
    if rows > limits.ROWS:
        raise InputError("file_over_limit.rows", file=name, value=rows, threshold=limits.ROWS)
    if columns > limits.COLUMNS:
        raise InputError("file_over_limit.columns", file=name, value=columns, threshold=limits.COLUMNS)
    if rows * columns > limits.VALUES:
        raise InputError("file_over_limit.values", file=name, value=rows * columns, threshold=limits.VALUES)


class FrameSheet:
    """A worksheet or a Parquet file. ``header_rows`` are given where they are not among the rows."""

    delimiter: str | None = None

    def __init__(
        self, name: Place, frame: pl.DataFrame, header_rows: Sequence[list[str]] = (), lines_before: int = 0
    ) -> None:
        self.name, self._lines_before = name, lines_before
        self._frame = frame.rename({column: str(index) for index, column in enumerate(frame.columns)})
        self._header_rows = list(header_rows)
        top = self._frame.head(50 if header_rows else HEAD_ROWS).select(pl.all().cast(pl.String).fill_null(""))
        self.head = self._header_rows + [[cell.strip() for cell in row] for row in top.rows()]
        bottom = self._frame.tail(0 if header_rows else _FOOTER_LINES).select(pl.all().cast(pl.String).fill_null(""))
        self.footer = _footer([list(row) for row in bottom.rows()])

    def lines(self) -> pl.Series:
        if self._header_rows:
            return pl.Series(dtype=pl.String)
        return self._frame.select(pl.concat_str(pl.all().cast(pl.String).fill_null(""), separator="\t")).to_series()

    def part(self, name: Place, preamble: range, own: range) -> Sheet:
        frame = pl.concat([self._frame.slice(rows.start, len(rows)) for rows in (preamble, own)])
        return FrameSheet(name, frame, lines_before=own.start - len(preamble))

    def line_of(self, row: int) -> int:
        return self._lines_before + row + 1 - len(self._header_rows)

    def text_before(self, row: int) -> str:
        return "\n".join(",".join(cells).rstrip(",") for cells in self.head[:row])

    def body(self, first_row: int, columns: Collection[int], types: Mapping[int, Wish]) -> pl.DataFrame:
        return self._frame.slice(first_row - len(self._header_rows)).select(str(index) for index in columns)


class TextSheet:
    """Delimited text. Only the head goes through Python; the body stays on Polars' parser."""

    name: Place
    delimiter: str | None

    def __init__(self, name: Place, data: bytes, lines_before: int = 0) -> None:
        self.name, self._lines_before = name, lines_before
        self._whole = as_utf8(data, str(name))
        self._data, settings = _without_settings(self._whole)
        stream = io.BytesIO(self._data)
        pieces = list(islice(iter(lambda: stream.readline(_LONGEST_LINE), b""), HEAD_ROWS))
        self._lines = [piece.decode(errors="replace").replace("\r", "").removesuffix("\n") for piece in pieces]
        if max(map(len, pieces), default=0) >= _LONGEST_LINE or stream.tell() > _HEAD_BYTES:
            raise InputError("file_over_limit.line", file=name, threshold=limits.COLUMNS)
        self.delimiter = _find_delimiter(self._lines)
        self.head, self._starts = _split(self._lines, self.delimiter)
        check_size(name, 0, max(map(len, self.head), default=0))
        bottom = self._data[-20_000:].decode(errors="replace").splitlines()[1:][-_FOOTER_LINES:]
        self.footer = settings or _footer_of_lines(bottom, self.delimiter)

    @cached_property
    def _all_lines(self) -> pl.Series:
        check_size(self.name, _count_lines(self._whole), 1)
        return pl.Series([self._whole.decode(errors="replace")]).str.split("\n").explode(empty_as_null=False)

    def lines(self) -> pl.Series:
        return self._all_lines

    def part(self, name: Place, preamble: range, own: range) -> Sheet:
        lines = pl.concat([self._all_lines.slice(rows.start, len(rows)) for rows in (preamble, own)])
        return TextSheet(name, lines.str.join("\n").item().encode() + b"\n", own.start - len(preamble))

    def line_of(self, row: int) -> int:
        return self._lines_before + self._starts[row] + 1

    def text_before(self, row: int) -> str:
        return "\n".join(self._lines[: self._starts[row]])

    def body(self, first_row: int, columns: Collection[int], types: Mapping[int, Wish]) -> pl.DataFrame:
        data, skipped = self._data, self._starts[first_row]
        if data.endswith(b'"'):
            # Polars panics on a file that was cut just after a quote opened.
            data += b"\n"
        lines = _count_lines(data)
        check_size(self.name, lines, len(columns))
        if self.delimiter == " ":
            data = re.sub(rb"[ \t]+", b" ", re.sub(rb"(?m)^[ \t]+|[ \t]+(?=\r?$)", b"", data))

        def parse(data: bytes, wished: Mapping[int, Wish], quote: str | None) -> pl.DataFrame:
            kinds = {str(index): wished.get(index, pl.String()) for index in range(max(columns) + 1)}
            schema = {name: pl.String() if isinstance(kind, str) else kind for name, kind in kinds.items()}
            stamps = [
                pl.col(name).str.to_datetime(kind, time_unit="us", cache=False)
                for name, kind in kinds.items()
                if isinstance(kind, str)
            ]
            scan = pl.scan_csv(
                data,
                has_header=False,
                separator=str(self.delimiter),
                skip_lines=skipped,
                schema=schema,
                quote_char=quote,
                truncate_ragged_lines=True,
                missing_columns="insert",
                extra_columns="ignore",
            )
            return scan.with_columns(stamps).select(str(index) for index in columns).collect()

        def quoted(data: bytes, wished: Mapping[int, Wish]) -> pl.DataFrame | None:
            try:
                frame = parse(data, wished, '"')
            except (pl.exceptions.ComputeError, pl.exceptions.InvalidOperationError):
                return None
            # A stray quote would swallow every line up to the next one.
            return frame if frame.height >= lines - skipped else None

        for wished in (types, {}) if types else ({},):
            if (frame := quoted(data, wished)) is not None:
                return frame
        data = _without_breaks_in_cells(data, skipped, str(self.delimiter))
        frame = quoted(data, {})
        return parse(data, {}, None).select(pl.all().str.strip_chars('"')) if frame is None else frame


def _without_settings(data: bytes) -> tuple[bytes, str]:
    tail_start = max(len(data) - limits.MEBIBYTE // 4, 0)
    if data.find(b"[", tail_start) < 0 or data.find(b"=", tail_start) < 0:
        return data, ""
    starts = [found.start(1) for found in _SETTINGS.finditer(data, tail_start)]
    if not starts or re.search(rb'\n"?\d+[-/.]\d', data[starts[-1] :]):
        return data, ""
    return data[: starts[-1]], data[starts[-1] :].decode(errors="replace").replace("\r", "")


def _footer_of_lines(lines: list[str], delimiter: str) -> str:
    """Most files end in a row of figures, which saves splitting the rest."""
    last = [] if any('"' in line for line in lines) else _split(lines[-1:], delimiter)[0]
    return "" if last and _has_two_figures(last[0]) else _footer(_split(lines, delimiter)[0])


def _has_two_figures(cells: list[str]) -> bool:
    return sum(bool(_FIGURE.match(cell)) for cell in cells) > 1


def _footer(rows: list[list[str]]) -> str:
    """What follows the last row with two figures. With none, these rows are no table's end."""
    for row in reversed(range(len(rows))):
        if _has_two_figures(rows[row]):
            return "\n".join(",".join(cells).rstrip(",") for cells in rows[row + 1 :])
    return ""


def _without_breaks_in_cells(data: bytes, skipped: int, delimiter: str) -> bytes:
    """A record that a quoted cell spreads over lines goes on one, and blank lines keep the others' numbers."""
    lines = data.decode(errors="replace").replace("\r", "").split("\n")
    reader = csv.reader((line + "\n" for line in lines[skipped:]), delimiter=delimiter, strict=True)
    start = skipped
    with suppress(csv.Error):
        for cells in reader:
            stop = skipped + reader.line_num
            broken = [cell.replace("\n", delimiter).split(delimiter) for cell in cells if "\n" in cell]
            # Between two stray quotes lies at least a row's worth of cells.
            if broken and not any(len(parts) > len(cells) and is_data_row(parts) for parts in broken):
                lines[start:stop] = [" ".join(lines[start:stop]), *[""] * (stop - start - 1)]
            start = stop
    return "\n".join(lines).encode()


def cells_of(line: str, delimiter: str) -> list[str]:
    return _split([line.replace("\r", "")], delimiter)[0][0]


def _count_lines(data: bytes) -> int:
    """Several times faster than bytes.count."""
    codes, piece = np.frombuffer(data, dtype=np.uint8), limits.MEBIBYTE // 4
    return sum(
        int(np.count_nonzero(codes[start : start + piece] == ord("\n"))) for start in range(0, len(codes), piece)
    )


def _split(lines: list[str], delimiter: str) -> tuple[list[list[str]], list[int]]:
    """Rows of cells, and the line on which each starts: a quoted header may hold a line break."""
    if delimiter == " ":
        return [line.split() for line in lines], list(range(len(lines)))
    rows, starts, consumed = [], [], 0
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if reader.line_num - consumed > 5:
                break
            rows.append(list(map(str.strip, cells)))
            starts.append(consumed)
            consumed = reader.line_num
    except csv.Error:
        pass
    # Past a quote that never closes, lines are split plainly.
    rows += [[cell.strip(' "') for cell in line.split(delimiter)] for line in lines[consumed:]]
    return rows, starts + list(range(consumed, len(lines)))


def _find_delimiter(lines: list[str]) -> str:
    sample = [line for line in lines if line.strip()][-200:]

    text = "\n".join(sample)
    # No digit bears on how a line splits, and a logger's lines have few shapes. But a quoted cell may span lines.
    shapes = None if '"' in text else Counter(text.translate(_AS_ZEROS).split("\n"))

    def agreeing_rows(delimiter: str) -> int:
        if delimiter != " " and delimiter not in text:
            return 0
        if shapes is None:
            widths = Counter(map(_width_as_data, _split(sample, delimiter)[0]))
        else:
            widths = Counter()
            for shape, count in shapes.items():
                widths[_width_of_shape(shape, delimiter)] += count
        return max((count for width, count in widths.items() if width > 1), default=0)

    # In this order, since commas also occur inside numbers, and blanks inside stamps.
    agreement = {delimiter: agreeing_rows(delimiter) for delimiter in "\t;|,"}
    best = max(agreement.values())
    if agreeing_rows(" ") > 2 * best:
        return " "
    if not best:
        return ","
    found = next(delimiter for delimiter, rows in agreement.items() if rows > best / 2)
    return " " if found == "," and _commas_are_inside_cells(lines, sample[-1]) else found


def _width_as_data(row: list[str]) -> int:
    return len(row) if is_data_row(row) else 0


def _width_of_shape(line: str, delimiter: str) -> int:
    return (_remembered_width if len(line) < _LONGEST_REMEMBERED else _width_of_line)(line, delimiter)


def _width_of_line(line: str, delimiter: str) -> int:
    return max(map(_width_as_data, _split([line], delimiter)[0]), default=0)


_remembered_width = lru_cache(maxsize=8192)(_width_of_line)


def _commas_are_inside_cells(lines: list[str], row: str) -> bool:
    """Blanks split a row into figures, under a header as wide that has no comma: "2022-03-14,00:10 8,26 7,44"."""
    cells = row.split()
    if len(cells) < 3 or any(cell.endswith(",") for cell in cells) or not is_data_row(cells[-2:-1]):
        return False
    headers = (line.split() for line in lines if "," not in line)
    return any(len(header) == len(cells) and not is_data_row(header) for header in headers)

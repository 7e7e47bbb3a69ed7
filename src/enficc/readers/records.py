"""Tables that are not weather: each row is a record, and one bad cell stops the read."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import polars as pl

from enficc.base.channels import COLOMBIA_UTC_OFFSET_H, DAY_S, HOUR_S, Ints
from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, findings_in, note
from enficc.base.text import fold, shortened, squash
from enficc.readers import notes, statements
from enficc.readers.columns.numbers import parse_numbers
from enficc.readers.containers.opening import members_of, sheets_of
from enficc.readers.containers.table import NoTable, Rows, Table, locate
from enficc.readers.options import DateOrder
from enficc.readers.timestamps import stamps, time_columns

Kind = Literal["text", "label", "number", "date", "month", "time", "end_time", "hour"]

_TYPES: dict[Kind, pl.DataType] = {
    "text": pl.String(),
    "label": pl.Categorical(),
    "number": pl.Float64(),
    "date": pl.Date(),
}
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_NO_UNIT = ("-", "%", "°", "grados")
_SPREADSHEET_ERROR = r"(?i)^\s*#(n/[ad]|¡?div/0!|[¡¿]?[\pL_]+[!?])\s*$"
_CLOCK_ALONE = re.compile(r"(?i)((1899-12-3[01]|1900-01-01)[ T])?\d\d?:\d\d(:[\d.]+)?( ?[ap]\.? ?m\.?)?")
_TIMED: tuple[Kind, ...] = ("time", "end_time", "hour")
_TOTALS = r"(?i)^\s*(total|suma?|promedio|average|fuente|source|notas?|notes?)\b"


@dataclass(frozen=True)
class Field:
    """A column. A ``label`` is text that repeats.

    An ``hour`` or a time may be one stamp, or a date and an hour; an ``end_time`` with no clock is the whole day.
    """

    name: str
    kind: Kind
    aliases: tuple[str, ...] = ()
    required: bool = True
    """If not, the column may be absent and its cells blank."""
    may_be_blank: bool = False
    under_a_thousand: bool = False
    """So 11,900 can only have decimals."""
    units: Mapping[str, float] = field(default_factory=dict)
    """Factors for units that the header may give."""
    patterns: tuple[str, ...] = ()
    """Where no header is one of its names: patterns on a header's words outside brackets, the surest first."""

    def matches(self, header: str) -> bool:
        spellings = {squash(header), squash(_BRACKETS.sub("", header))}
        return any(squash(name) in spellings for name in (self.name, *self.aliases))

    def headers_in(self, header: Sequence[str]) -> list[str]:
        """Those that name it best."""
        cells = [cell for cell in header if cell]
        if named := [cell for cell in cells if self.matches(cell)]:
            return named
        for pattern in self.patterns:
            if fitting := [cell for cell in cells if re.search(pattern, _words(cell))]:
                return fitting
        return []

    def knows(self, header: str) -> bool:
        return bool(self.headers_in([header]))


@dataclass(frozen=True)
class Records:
    frame: pl.DataFrame
    """The fields as typed columns, and ``line``."""
    findings: list[Finding]
    table: Table
    absent: list[str]
    """The optional fields that have no column."""
    unread: list[int]
    """The columns that are no field's."""
    states_clock: bool

    def unread_cells(self) -> dict[str, list[str]]:
        """By header, a cell for each record. Empty columns are left out."""
        if not self.unread:
            return {}
        rows = self.table.rows(self.unread)
        rows = rows.filter(rows.frame["line"].is_in(self.frame["line"].implode()))
        cells = {self.table.header[index]: _text(rows[index]).fill_null("").to_list() for index in self.unread}
        return {header: own for header, own in cells.items() if any(own)}


def _words(header: str) -> str:
    """``HubHeight_2 [m]`` gives ``hub height``."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", _BRACKETS.sub("", header))
    return " ".join(re.findall(r"[a-z]+", fold(parted)))


def read_records(data: bytes, name: str, fields: Sequence[Field]) -> tuple[pl.DataFrame, Evidence]:
    """The fields as typed columns, and ``line``. Times are on Colombia's clock."""
    records = records_in(data, name, fields)
    return records.frame, list(records.findings)


def records_in(data: bytes, name: str, fields: Sequence[Field], utc_offset_h: float = COLOMBIA_UTC_OFFSET_H) -> Records:
    """Times whose clock the table states are moved to ``utc_offset_h``."""
    tables, problems = [], []
    for member, content in members_of(data, name):
        for sheet in sheets_of(content, member):
            try:
                table = locate(sheet, lambda cell: any(wanted.knows(cell) for wanted in fields))
                tables.append((table, _find_columns(table, fields)))
            except NoTable as error:
                problems.append(error)
    if not tables:
        raise InputError(problems[0].said)
    if len(tables) > 1:
        raise InputError("table_repeated", files=[table.name for table, _ in tables[:2]])
    table, found = tables[0]
    read = {index for roles in found.values() for index in roles.values()}
    unread = [index for index, cell in enumerate(table.header) if cell and index not in read]
    headers = [table.header[index] for index in unread]
    absent = [wanted.name for wanted in fields if wanted.name not in found]
    for field_name in absent:
        # Left unread, a misspelt optional column would change the result without a word.
        if close := difflib.get_close_matches(field_name, map(fold, headers), cutoff=0.8):
            raise InputError("column_misspelt", file=table.name, column=close[0], field=field_name)
    clocks = _Clocks(_stated_offsets_h(table, found, fields), utc_offset_h)
    frame, found_in_cells = _records(table, found, fields, clocks)
    unused = [note("columns_unread", file=table.name, columns=headers[:10])] if unread else []
    return Records(frame, [*unused, *findings_in(found_in_cells)], table, absent, unread, clocks.any_stated)


@dataclass
class _Clocks:
    stated_h: dict[str, float]
    """By field, as its header or the table's title says."""
    wanted_h: float
    any_stated: bool = False

    def seconds(self, parsed: stamps.Stamps, field_name: str) -> Ints:
        """A stamp's own offset counts before its header's."""
        if parsed.offset_s is None and field_name not in self.stated_h:
            return parsed.seconds
        self.any_stated = True
        offset_s = round(self.stated_h[field_name] * HOUR_S) if parsed.offset_s is None else parsed.offset_s
        return parsed.seconds - offset_s + round(self.wanted_h * HOUR_S)


def _stated_offsets_h(table: Table, found: dict[str, time_columns.Roles], fields: Sequence[Field]) -> dict[str, float]:
    """What one column's header says holds for the others, unless they say that they are local."""
    headings = {
        wanted.name: " ".join(map(table.heading, found[wanted.name].values()))
        for wanted in fields
        if wanted.kind in _TIMED and wanted.name in found
    }
    if not headings:
        return {}
    own_h = {name: statements.offset_in(heading) for name, heading in headings.items()}
    common_h = next((hours for hours in own_h.values() if hours is not None), statements.clock_around(table))
    offsets_h = {}
    for name, hours in own_h.items():
        if hours is not None:
            offsets_h[name] = hours
        elif common_h is not None and not time_columns.is_local(headings[name]):
            offsets_h[name] = common_h
    return offsets_h


def has_column(data: bytes, name: str, wanted: Field) -> bool:
    """Whether any sheet has that header near its top, which tells one kind of table from another."""
    sheets = (sheet for member, content in members_of(data, name) for sheet in sheets_of(content, member))
    return any(wanted.knows(cell) for sheet in sheets for row in sheet.head[:50] for cell in row if cell)


def _find_columns(table: Table, fields: Sequence[Field]) -> dict[str, time_columns.Roles]:
    found: dict[str, time_columns.Roles] = {}
    for wanted in fields:
        best = wanted.headers_in(table.header)
        matches = [index for index, cell in enumerate(table.header) if cell in best]
        if wanted.kind == "hour":
            found[wanted.name] = time_columns.find_roles(table, None)
        elif wanted.kind in _TIMED and (parted := _date_and_hour(table, wanted)):
            found[wanted.name] = parted
        elif len(matches) > 1:
            raise InputError("column_ambiguous.field", file=table.name, field=wanted.name)
        elif matches:
            found[wanted.name] = {"stamp": matches[0]}
        elif wanted.required:
            raise NoTable("column_not_found.field", file=table.name, field=wanted.name, columns=table.listing())
    return found


def _date_and_hour(table: Table, wanted: Field) -> time_columns.Roles | None:
    """Where a time takes two columns, as ``Fecha inicio`` and ``Hora inicio``."""
    own = [index for index, cell in enumerate(table.header) if wanted.knows(cell)]
    hours = [index for index in own if any(map(_CLOCK_ALONE.fullmatch, table.sample(index)))]
    dates = [index for index in own if index not in hours and table.sample(index)]
    return {"date": dates[0], "hour": hours[0]} if len(dates) == len(hours) == 1 else None


def _records(
    table: Table, found: dict[str, time_columns.Roles], fields: Sequence[Field], clocks: _Clocks
) -> tuple[pl.DataFrame, list[Finding]]:
    present = [wanted for wanted in fields if wanted.name in found]
    numeric = [found[wanted.name]["stamp"] for wanted in present if wanted.kind == "number"]
    labels = [found[wanted.name]["stamp"] for wanted in present if wanted.kind == "label"]
    rows = _without_footers(
        table.rows(
            [index for roles in found.values() for index in roles.values()],
            numeric,
            labels=labels,
        )
    )
    table.refuse_surplus_cells(rows)
    _refuse_error_cells(rows, found)
    for index in (found[wanted.name]["stamp"] for wanted in present if wanted.under_a_thousand):
        if rows[index].dtype == pl.String:
            # A fourth decimal takes the doubt away.
            rows = Rows(rows.name, rows.frame.with_columns(rows[index].str.replace(r"([.,]\d{3})\s*$", "${1}0")))
    unparsed = [index for index in numeric if rows[index].dtype != pl.Float64 or not rows[index].is_finite().all()]
    numbers = parse_numbers(rows, unparsed, delimiter=table.sheet.delimiter, decimal=None)
    of_dates = [found[wanted.name] for wanted in present if wanted.kind in ("date", "time", "end_time")]
    dated = [roles["stamp"] if "stamp" in roles else roles["date"] for roles in of_dates]
    iso_dates = {index: dates for index in dated if (dates := rows.iso_dates(index)) is not None}
    order = _date_order(rows, [index for index in dated if index not in iso_dates])
    columns = [rows.frame["line"]]
    findings: list[Finding] = []
    for wanted in fields:
        if wanted.name not in found:
            kind = _TYPES.get(wanted.kind, pl.Datetime("us"))
            columns.append(pl.repeat(None, len(rows), dtype=kind, eager=True).alias(wanted.name))
            continue
        roles = found[wanted.name]
        index = next(iter(roles.values()))
        unreadable = np.zeros(0, dtype=bool)
        if wanted.kind == "number":
            values, factor = rows[index], _unit_factor(table, index, wanted)
            if index in numbers:
                values, unreadable = pl.Series(numbers[index].values, nan_to_null=True), numbers[index].unreadable
            values = values if factor == 1 else values * factor
        elif wanted.kind == "date" and index in iso_dates:
            values = iso_dates[index]
        else:
            if wanted.kind in ("text", "label"):
                values = _text(rows[index], _TYPES[wanted.kind])
            else:
                values, said = _times(rows, roles, wanted, order, clocks)
                findings += said
            if values.has_nulls():
                unreadable = (values.is_null() & _text(rows[index]).is_not_null()).to_numpy()
        if unreadable.any():
            row = int(np.argmax(unreadable))
            cells = " ".join(str(rows[part][row]) for part in roles.values())
            raise InputError(
                "cell_unreadable.number" if wanted.kind == "number" else "cell_unreadable.date",
                file=rows.name,
                line=rows.line(row),
                field=wanted.name,
                value=shortened(cells),
            )
        if wanted.required and not wanted.may_be_blank and values.has_nulls():
            raise InputError(
                "cell_blank", file=rows.name, line=rows.line(values.is_null().arg_true()[0]), field=wanted.name
            )
        columns.append(values.alias(wanted.name))
    return pl.DataFrame(columns), findings


def _refuse_error_cells(rows: Rows, found: dict[str, time_columns.Roles]) -> None:
    """A failed formula is not a blank, even where a blank is allowed."""
    for name, roles in found.items():
        for cells in (rows[index] for index in roles.values() if rows[index].dtype in (pl.String, pl.Categorical)):
            texts = cells if cells.dtype == pl.String else _distinct(cells)
            if texts.str.contains("#", literal=True).any():
                cells = cells.cast(pl.String)
                for row in cells.str.contains(_SPREADSHEET_ERROR).arg_true().head(1):
                    raise InputError("cell_error", file=rows.name, line=rows.line(row), field=name, value=cells[row])


def _without_footers(rows: Rows) -> Rows:
    """Rows that are empty or hold only blanks go, and so do totals and notes after the last record."""
    cells = [name for name in rows.frame.columns if name != "line"]
    filled = pl.sum_horizontal(pl.col(name).cast(pl.String).str.strip_chars().fill_null("") != "" for name in cells)
    # Such a row leaves every column of numbers or dates null, and any other without a figure or a letter.
    if all(rows.frame[name].has_nulls() for name in cells if rows.frame[name].dtype not in (pl.String, pl.Categorical)):
        rows = rows.filter(rows.frame.select(filled > 0).to_series())
    tail = rows.frame.tail(20).select(
        (filled == 1) & ~pl.col(cells[0]).cast(pl.String).str.contains(r"^\S*$").fill_null(True)
        | pl.col(cells[0]).cast(pl.String).str.contains(_TOTALS).fill_null(False) & (filled < len(cells) - 1)
    )
    return Rows(rows.name, rows.frame.head(len(rows) - int(tail.to_series().reverse().cum_min().sum())))


def _unit_factor(table: Table, index: int, wanted: Field) -> float:
    """A header that states a unit must state one that the field knows."""
    header = table.header[index]
    stated = [fold(text) for text in _BRACKETS.findall(header)]
    stated = stated or [unit for unit in map(fold, table.subheads(index)) if unit.strip("([])") in wanted.units]
    stated = [unit.strip("([])") for unit in stated]
    if wanted.patterns and not wanted.matches(header):
        stated = stated or [word for word in _words(header).split() if word in wanted.units]
    # The name ends in its whole unit: watts are not those of power_kw.
    if not stated or f"_{wanted.name}".endswith(re.sub(r"[^a-z0-9]+", "_", f" {stated[0]}")) or stated[0] in _NO_UNIT:
        return 1.0
    if stated[0] not in wanted.units:
        raise InputError("column_unit_unknown.field", file=table.name, column=header, field=wanted.name)
    return wanted.units[stated[0]]


def _distinct(cells: pl.Series) -> pl.Series:
    codes = cells.to_physical()
    return cells.filter(codes.ne_missing(codes.shift())).unique().cast(pl.String)


def _text(cells: pl.Series, kind: pl.DataType = _TYPES["text"]) -> pl.Series:
    if cells.dtype == kind and not _distinct(cells).str.contains(r"^\s|^$|\s$").any():
        return cells
    text = cells.cast(pl.String).str.strip_chars()
    return text.set(text.eq_missing(""), None).cast(kind)


def _date_order(rows: Rows, columns: list[int]) -> DateOrder | None:
    """From all the date columns together. Records' dates need not follow on, so only a day past 12 settles it."""
    if not columns:
        return None
    cells = pl.concat([_text(rows[column]) for column in columns])
    first, second = (cells.str.extract(r"^(\d\d?)[-/.](\d\d?)[-/.]\d\d", group).cast(pl.Int64) for group in (1, 2))
    doubtful = (first != second).arg_true()
    if (first > 12).any() or not len(doubtful):
        return "dmy"
    if (second > 12).any():
        return "mdy"
    raise InputError(
        "date_order_ambiguous.records",
        file=rows.name,
        line=rows.line(doubtful[0] % len(rows)),
        value=cells[doubtful[0]],
    )


def _times(
    rows: Rows, roles: time_columns.Roles, wanted: Field, order: DateOrder | None, clocks: _Clocks
) -> tuple[pl.Series, list[Finding]]:
    is_typed = wanted.kind == "hour" and "stamp" in roles and rows[roles["stamp"]].dtype == pl.Datetime("us")
    if is_typed and wanted.name not in clocks.stated_h:
        return rows[roles["stamp"]], []
    if wanted.kind == "month":
        month = _text(rows[roles["stamp"]]).str.replace(r"^(\d{4})[-/](\d{1,2})$", "${1}-${2}-01")
        month = month.str.replace(r"^(\d{1,2}|[[:alpha:]]+)\.?(?:[-/ ]| de )(\d{4}|\d\d)$", "01/${1}/${2}")
        parsed = stamps.from_cells(month, rows, "dmy")
    else:
        parsed = time_columns.stamps_of(rows, roles, order)
    seconds = clocks.seconds(parsed, wanted.name)
    findings = notes.on_dates([(rows.name, parsed.guess)] if parsed.guess else [])
    if wanted.kind == "hour" and parsed.hours_from_1_to_24:
        findings.append(note("stamp_label.to_24", file=rows.name))
        seconds = seconds - HOUR_S
    if wanted.kind == "end_time" and not parsed.has_clock:
        seconds = seconds + DAY_S - 1
    times = pl.Series(seconds * 1_000_000, dtype=pl.Int64).cast(pl.Datetime("us"))
    if not parsed.readable.all():
        times = times.set(pl.Series(~parsed.readable), None)
    if wanted.kind == "month":
        return times.dt.date().dt.month_start(), findings
    return (times.dt.date() if wanted.kind == "date" else times), findings

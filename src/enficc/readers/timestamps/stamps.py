"""Dates and times as people write them."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple, get_args

import numpy as np
import polars as pl
from numpy.typing import NDArray

from enficc.base.channels import DAY_S, HOUR_S, Ints, Mask
from enficc.base.errors import InputError
from enficc.readers.containers.table import Rows
from enficc.readers.options import DateOrder

_Parts = NDArray[np.signedinteger]

_MONTH_NAMES = (
    "jan ene", "feb", "mar", "apr abr", "may", "jun", "jul", "aug ago", "sep set", "oct", "nov", "dec dic",
)  # fmt: skip
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = r"^(lun|mar|mi[eé]|jue|vie|s[aá]b|dom|mon|tue|wed|thu|fri|sat|sun)[a-zé]*\.?,\s*"
_GAP = r"(?:\s+del?\s+|\.?[-/,\s]+|\.)"
_STAMP = (
    rf"^(?P<a>\d{{1,4}}|[a-z]{{3,10}}){_GAP}(?P<b>\d{{1,2}}|[a-z]{{3,10}}){_GAP}(?P<c>\d{{4}}|\d{{1,2}})"
    r"(?:[t\s,:_]+(?P<hour>\d{1,2})(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:\.\d+)?))?)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s*m\.?)?"
    r"\s*(?P<zone>z|utc|gmt)?\s*(?:(?P<sign>[-+])(?P<zone_hour>\d{1,2})(?::?(?P<zone_minute>\d\d))?)?$"
)
_INTERVALS_END = r"(?i)([\st]\d{1,2}(?::\d\d){0,2})\s*(?:[-–]|a|to)\s*(\d{1,2}(?::\d\d){0,2})$"
_ISO_INTERVALS_END = r"^(\d{4}-\d\d-\d\d[^/]*)/\d{4}-\d\d-\d\d.*$"
# More than any clock's offsets, which are written the same way.
_FEWEST_ENDS = 5
_EXCEL_DAYS_AT_1970 = 25_569


class DateGuess(NamedTuple):
    """How dates were read where nothing said how: in an order such as dmy, or as an ``excel`` or a ``unix`` count."""

    form: str
    reason: str | None = None


@dataclass(frozen=True)
class Stamps:
    seconds: Ints
    """As written: since 1970 on the file's own clock."""
    readable: Mask
    offset_s: Ints | None = None
    """Where the stamps carry their own."""
    hours_from_1_to_24: bool = False
    has_clock: bool = True
    guess: DateGuess | None = None
    dates_carried_down: int = 0
    """Rows that took their date from the row above."""


def looks_like_a_stamp(cell: str) -> bool:
    return bool(re.match(_STAMP, cell.lower()) or re.match(r"(19|20)\d\d(0\d|1[0-2])[0-3]\d", cell))


def readings_of(text: str) -> list[str]:
    """Each date, or date and time, that one stamp with no clock's offset can mean, in ISO 8601."""
    found = []
    for order in get_args(DateOrder):
        if order == "ymd" and re.search(r"\d{4}|[a-z]{3}", text.lower()):
            continue  # Only figures of two digits leave the year's place open.
        stamp = _from_text(pl.Series([text.strip()]), Rows("", pl.DataFrame()), order)
        if stamp.readable[0] and stamp.offset_s is None:
            moment = np.datetime64(int(stamp.seconds[0]), "s")
            found.append(str(moment).replace("T", " ") if stamp.has_clock else str(moment.astype("datetime64[D]")))
    return list(dict.fromkeys(found))


def from_parts(year: _Parts, month: _Parts, day: _Parts, hour: _Parts, minute: _Parts) -> Stamps:
    days, readable = _days(year, month, day)
    readable &= (hour >= 0) & (hour <= 24) & (minute >= 0) & (minute < 60)
    return _assemble(days, hour.astype(np.int64) * HOUR_S + minute * 60, readable)


def _days(year: _Parts, month: _Parts, day: _Parts) -> tuple[Ints, Mask]:
    """Days since 1970, and which dates exist."""
    exists = (year >= 1000) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(exists, (year - 1970) * 12 + month - 1, 0)
    first = int(months.min(initial=0))
    starts = np.arange(first, months.max(initial=0) + 2).astype("datetime64[M]").astype("datetime64[D]").astype(int)
    months -= first
    return starts[months] + (day - 1), exists & (day <= np.diff(starts)[months])


def _assemble(days: Ints, clock_s: Ints, readable: Mask, offset_s: Ints | None = None) -> Stamps:
    seconds = days * DAY_S + clock_s
    late = readable & (clock_s >= DAY_S)
    if not late.any():
        return Stamps(seconds, readable, offset_s)
    if (clock_s[late] > DAY_S).any() and not (clock_s[readable] < HOUR_S).any():
        # Hours 1 to 24 with their own minutes: hour 1, minute 10 is 00:10.
        return Stamps(seconds - HOUR_S, readable, offset_s)
    # A record that opens at 24:00 and closes before it only spells midnight that way.
    known = seconds[readable]
    spelling = known.min() % DAY_S == 0 and known.max() % DAY_S != 0
    from_1_to_24 = not spelling and not (clock_s[readable] == 0).any()
    return Stamps(seconds, readable & (clock_s <= DAY_S), offset_s, hours_from_1_to_24=from_1_to_24)


def from_cells(cells: pl.Series, rows: Rows, order: DateOrder | None) -> Stamps:
    """A column of whole stamps, or of dates alone."""
    if cells.dtype == pl.Datetime:
        instants = cells.to_numpy()
        readable = ~np.isnat(instants)
        milliseconds = np.where(readable, instants.astype("datetime64[ms]").view(np.int64), 0)
        return Stamps((milliseconds + 500) // 1000, readable)
    text = cells.cast(pl.String).str.strip_chars()
    return _from_counts(text) or _from_text(_intervals_starts(text), rows, order)


def _intervals_starts(text: pl.Series) -> pl.Series:
    """07:00-08:00 is an hour from 07:00, and not a stamp at UTC-8. ISO 8601 puts a slash between the two."""
    if text.head(1000).str.contains(_ISO_INTERVALS_END).any():
        return text.str.replace(_ISO_INTERVALS_END, "${1}")
    starts, ends = (text.head(1000).str.extract(_INTERVALS_END, group).drop_nulls() for group in (1, 2))
    if ends.n_unique() < _FEWEST_ENDS:
        return text
    first, last = (clocks.str.extract(r"(\d+)").cast(pl.Int32) for clocks in (starts, ends))
    return text.str.replace(_INTERVALS_END, "${1}") if ((last - first) % 24 <= 1).all() else text


def _from_counts(text: pl.Series) -> Stamps | None:
    """Excel's day numbers, or seconds or milliseconds since 1970 in UTC."""
    counts = text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False).to_numpy()
    counts = np.where((counts > 3e11) & (counts < 1.9e12), counts / 1000, counts)
    for low, high, form in ((14_000, 80_000, "excel"), (3e8, 1.9e9, "unix")):
        readable = (counts > low) & (counts < high)
        if readable.sum() > len(counts) / 2:
            counts, guess = np.where(readable, counts, low), DateGuess(form)
            if form == "unix":
                return Stamps(counts.astype(np.int64), readable, np.zeros(len(counts), dtype=np.int64), guess=guess)
            return Stamps(np.rint((counts - _EXCEL_DAYS_AT_1970) * DAY_S).astype(np.int64), readable, guess=guess)
    return None


def _from_text(text: pl.Series, rows: Rows, order: DateOrder | None) -> Stamps:
    def number(group: str, absent: int = 0) -> pl.Expr:
        return pl.col(group).cast(pl.Int64, strict=False).fill_null(absent)

    def number_or_month(group: str) -> pl.Expr:
        named = pl.col(group).str.slice(0, 3).replace_strict(_MONTHS, default=-1, return_dtype=pl.Int64)
        return pl.col(group).cast(pl.Int64, strict=False).fill_null(named)

    tidy = pl.first().str.to_lowercase().str.replace(_WEEKDAY, "")
    # Earth Engine numbers each point after its image's hour.
    tidy = tidy.str.replace(r"^(\d{8}t\d\d)_\w+$", "${1}")
    tidy = tidy.str.replace(r"^(\d{4})(\d\d)(\d\d)[t\s:_]*", "${1}-${2}-${3} ").str.strip_chars()
    hour, half = number("hour"), pl.col("half")
    hour = pl.when(half.is_null() | (hour > 12)).then(hour).otherwise(hour % 12 + 12 * (half == "p"))
    second = pl.col("second").cast(pl.Float64, strict=False).fill_null(0).round().cast(pl.Int64)
    offset_s = (number("zone_hour") * HOUR_S + number("zone_minute") * 60) * (1 - 2 * pl.col("sign").eq_missing("-"))
    parts = (
        text.to_frame()
        .lazy()
        .select(tidy.str.extract_groups(_STAMP).alias("parts"))
        .unnest("parts")
        .select(
            *(number_or_month(group) for group in "abc"),
            year_first=pl.col("a").str.contains(r"^\d{4}$").fill_null(False),
            named_first=pl.col("a").str.contains("^[a-z]").fill_null(False),
            named_second=pl.col("b").str.contains("^[a-z]").fill_null(False),
            clock_s=hour * HOUR_S + number("minute") * 60 + second,
            has_clock=pl.col("hour").is_not_null(),
            matched=pl.col("a").is_not_null() & (hour <= 24) & (number("minute") < 60) & (second <= 60),
            has_offset=pl.col("zone").is_not_null() | pl.col("sign").is_not_null(),
            offset_s=offset_s,
        )
        .collect()
    )
    column = {name: parts[name].to_numpy() for name in parts.columns}
    days, readable, guess = _dates(column, rows, order)
    with_offset = column["has_offset"][readable]
    if with_offset.any() and not with_offset.all():
        odd = np.flatnonzero(readable)[np.argmax(with_offset != with_offset[0])]
        raise InputError("stamps_mixed.offsets", file=rows.name, line=rows.line(odd))
    if not column["has_clock"][readable].any():
        return Stamps(days * DAY_S, readable, has_clock=False, guess=guess)
    stamps = _assemble(days, column["clock_s"], readable, column["offset_s"] if with_offset.any() else None)
    return replace(stamps, guess=guess)


def _dates(column: dict[str, np.ndarray], rows: Rows, order: DateOrder | None) -> tuple[Ints, Mask, DateGuess | None]:
    def read_as(candidate: str) -> tuple[Ints, Mask]:
        a, b, c = column["a"], column["b"], column["c"]
        year_first = column["year_first"] | (candidate == "ymd")
        month_first = ~year_first & ~column["named_second"] & (column["named_first"] | (candidate == "mdy"))
        year = np.where(year_first, a, c)
        year = np.where((year >= 0) & (year < 100), year + np.where(year < 60, 2000, 1900), year)
        days, exists = _days(year, np.where(month_first, a, b), np.select([year_first, month_first], [c, b], a))
        return days, exists & column["matched"]

    doubtful = column["matched"] & ~(column["year_first"] | column["named_first"] | column["named_second"])
    if order is not None or not doubtful.any():
        return *read_as(order or "dmy"), None
    short_years = bool((column["c"][doubtful] < 100).all())
    readings = {candidate: read_as(candidate) for candidate in ("dmy", "mdy", "ymd")[: 2 + short_years]}

    def merit(candidate: str) -> tuple[int, int]:
        days, exists = readings[candidate]
        return int(exists.sum()), int((np.diff(np.unique(days[exists])) == 1).sum())

    best, rival = sorted(readings, key=merit, reverse=True)[:2]
    days, exists = readings[best]
    first = np.argmax(doubtful)
    if merit(best) == merit(rival) and not np.array_equal(days[exists], readings[rival][0][exists]):
        raise InputError("date_order_ambiguous", file=rows.name, line=rows.line(first), order=best, rival=rival)
    if column["year_first"][exists].any() and (np.diff(days[exists]) < 0).any():
        raise InputError("stamps_mixed.dates", file=rows.name, line=rows.line(first))
    return days, exists, DateGuess(best, "exist" if merit(best)[0] > merit(rival)[0] else "follow")

"""A table with a row for each day and a column for each hour, as in IDEAM's workbooks, turned to a row an hour."""

import re
from collections.abc import Collection
from itertools import pairwise

import polars as pl

from enficc.base.text import fold
from enficc.readers.columns.vocabulary import variable_in
from enficc.readers.containers.sheets import FrameSheet, Sheet, check_size, is_data_row
from enficc.readers.containers.table import Table
from enficc.readers.timestamps import stamps, time_columns

# Excel keeps a time of day as a moment of its day zero, and 24:00 as the start of day one.
_AN_HOUR = re.compile(
    r"(?:1899-12-31 |(?P<next_day>1900-01-01 )|(?:values_)?(?:h|hr|hora|hour)[ _.]?)?"
    r"(?P<hour>\d{1,2})(?:\.0|:(?P<minute>\d\d)(?::00)?)?(?: ?h)?(?: ?(?P<half>[ap])\.? ?m\.?)?"
    r"(?P<end> ?(?:[-–]|a|to) ?\d[\d:]*(?: ?h| ?[ap]\.? ?m\.?)?)?"
)
_DAYLIGHT_HOURS = set(range(7, 18))
_ROWS_SEARCHED = 40
_VALUE = "Valor"


class _Turned(FrameSheet):
    def __init__(self, across: Table, frame: pl.DataFrame, header: list[str]) -> None:
        super().__init__(across.name, frame, [header])
        self._preamble, self.footer = across.preamble, across.sheet.footer

    def text_before(self, row: int) -> str:
        return self._preamble


def by_the_hour(sheet: Sheet, labels: Collection[str], mapped: Collection[str]) -> Table | None:
    """None unless the sheet has a column for each hour.

    ``labels`` are the squashed headers that say whose or what a row is; they are kept, and totals are not.
    ``mapped`` are the names under a source's ``columns``: if there is one, it is that of the values.
    """
    for row, cells in enumerate(sheet.head[:_ROWS_SEARCHED]):
        if hours := _hours_in(cells):
            first_row = next((n for n in range(row + 1, len(sheet.head)) if is_data_row(sheet.head[n])), None)
            if first_row is None:
                return None
            across = Table(sheet, _with_merged_headers(cells, sheet.head[row - 1] if row else []), row, first_row)
            days = _day_columns(across, hours)
            return _turned(across, hours, days, labels, mapped) if days else None
    return None


def _with_merged_headers(cells: list[str], above: list[str]) -> list[str]:
    """The date's headers may stand a row higher, beside one "Hour" that spans all the hours."""
    tops = [top if time_columns.role_of(top) else "" for top in above] + [""] * len(cells)
    return [cell or top for cell, top in zip(cells, tops, strict=False)]


def _hours_in(cells: list[str]) -> dict[int, re.Match[str]]:
    """By column, if these are the headers of a day's hours in order. A row of values has other figures too."""
    if len(cells) <= len(_DAYLIGHT_HOURS):
        return {}
    hours = {}
    for index, cell in enumerate(cells):
        if hour := _AN_HOUR.fullmatch(fold(cell)):
            hours[index] = hour
        elif is_data_row([cell]):
            return {}
    minutes = _minutes(hours.values())
    in_order = all(before < after for before, after in pairwise(minutes)) and max(minutes, default=0) <= 24 * 60
    return hours if in_order and {minute // 60 for minute in minutes} >= _DAYLIGHT_HOURS else {}


def _minutes(hours: Collection[re.Match[str]]) -> list[int]:
    minutes: list[int] = []
    for found in hours:
        hour = int(found["hour"])
        if found["half"]:
            hour = hour % 12 + (12 if found["half"] == "p" else 0)
        minute = hour * 60 + int(found["minute"] or 0)
        closes_the_day = found["next_day"] or (minute == 0 and minutes)
        minutes.append(24 * 60 if closes_the_day else minute)
    return minutes


def _day_columns(across: Table, hours: Collection[int]) -> list[int]:
    """Empty where the rows have a time of day of their own: a logger may number its channels too."""
    others = [index for index in range(len(across.header)) if index not in hours]
    clocks = [{tuple(re.findall(r"\d+:\d\d", cell)) for cell in across.sample(index)} - {()} for index in others]
    roles = {index: time_columns.role_of(across.header[index]) for index in others}
    if any(len(seen) > 1 for seen in clocks) or {"hour", "minute"} & set(roles.values()):
        return []
    dated = [index for index in others if any(map(stamps.looks_like_a_stamp, across.sample(index, 3)))]
    return dated[:1] or [index for index in others if roles[index]]


def _turned(
    across: Table, hours: dict[int, re.Match[str]], days: list[int], labels: Collection[str], mapped: Collection[str]
) -> Table:
    kept = [*days, *(index for index, key in enumerate(across.keys) if key in labels)]
    rows = across.rows([*kept, *hours])
    across.refuse_surplus_cells(rows)
    check_size(across.name, len(rows) * len(hours), len(kept) + 2)
    minutes = _minutes(hours.values())
    clocks = {str(index): f"{minute // 60}:{minute % 60:02}" for index, minute in zip(hours, minutes, strict=True)}
    is_dated = pl.any_horizontal(pl.col(str(index)).str.contains(r"^\W*\d|\d{4}").fill_null(False) for index in days)
    turned = (
        rows.frame.with_columns(pl.exclude("line").cast(pl.String))
        .unpivot(list(clocks), index=["line", *map(str, kept)])
        .sort("line", maintain_order=True)
        # A row of means, or the header again, stays as one row with no hour, to be counted as skipped.
        .filter(is_dated | (pl.col("variable") == list(clocks)[len(clocks) // 2]))
        .with_columns(variable=pl.when(is_dated).then(pl.col("variable").replace_strict(clocks)))
    )
    header = [across.heading(index) for index in kept]
    if len(days) == 1:
        header[0] = " ".join(["Date", *re.findall(r"[(\[].*[)\]]|UTC.*|GMT.*", header[0])])
    header.append("Hour (start)" if any(hour["end"] for hour in hours.values()) else "Hour")
    header.append(_name_of_the_values(across, mapped))
    return Table(_Turned(across, turned.drop("line"), header), header, 0, 1, turned["line"])


def _name_of_the_values(across: Table, mapped: Collection[str]) -> str:
    """The nearest title that names one variable, or else the sheet's name."""
    if len(mapped) == 1:
        return next(iter(mapped))
    if any(variable_in(cell) for index, key in enumerate(across.keys) if key for cell in across.sample(index, 1)):
        return _VALUE  # Each row says what it holds.
    titles = [*reversed(across.sheet.head[: across.header_row]), [getattr(across.name, "fields", {}).get("sheet", "")]]
    for cells in titles:
        named = {variable: cell for cell in cells if (variable := variable_in(cell))}
        if named:
            return " ".join(next(iter(named.values())).split()) if len(named) == 1 else _VALUE
    return _VALUE

"""Tables as Excel workbooks in which text is always text."""

import io
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl
import xlsxwriter

WHOLE, AMOUNT, SHARE, CHANGE, RATIO = "#,##0", "#,##0.00", "0.0%", "+0.0%;-0.0%;0.0%", "0.0000"

_ROWS_PER_SHEET = 1_000_000
_MOST_DECIMALS = 5
_WIDEST = 60


class Line(NamedTuple):
    """Of a summary. With no value, a heading."""

    label: str
    value: str | float | None = None
    number_format: str = WHOLE


class Summary(NamedTuple):
    title: str
    lines: Sequence[Line]
    last: bool = False
    """For a layout whose readers count on the order of its sheets. The workbook opens at the summary either way."""


def workbook_bytes(
    sheets: Mapping[str, pl.DataFrame],
    remark: str = "",
    summary: Summary | None = None,
    number_formats: Mapping[str, str] | None = None,
) -> bytes:
    """A table too long for one sheet goes on in the next. ``remark`` goes in the properties and the page header.

    ``number_formats`` go by header; any other column shows as many decimals as its values have.
    """
    buffer = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(buffer, options) as workbook:
        workbook.set_properties({"comments": remark})
        if summary is not None and not summary.last:
            _write_summary(workbook, summary)
        for title, frame in sheets.items():
            for page, first in enumerate(range(0, max(frame.height, 1), _ROWS_PER_SHEET), 1):
                sheet = workbook.add_worksheet(title if page == 1 else f"{title} ({page})")
                _write_table(workbook, sheet, frame.slice(first, _ROWS_PER_SHEET), number_formats or {})
        if summary is not None and summary.last:
            _write_summary(workbook, summary)
        for sheet in workbook.worksheets():
            sheet.set_header(remark and f"&C{remark}")
    return buffer.getvalue()


def _write_summary(workbook: Any, summary: Summary) -> None:
    sheet, bold = workbook.add_worksheet(summary.title), workbook.add_format({"bold": True})
    text = workbook.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 1, _WIDEST, text)
    for row, (label, value, number_format) in enumerate(summary.lines):
        sheet.write_string(row, 0, label, bold if value is None else text)
        if isinstance(value, str):
            sheet.write_string(row, 1, value)
        elif value is not None:
            sheet.write_number(row, 1, value, workbook.add_format({"num_format": number_format, "align": "left"}))
    sheet.activate()


def _write_table(workbook: Any, sheet: Any, frame: pl.DataFrame, number_formats: Mapping[str, str]) -> None:
    bold = workbook.add_format({"bold": True})
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
    for place, column in enumerate(frame):
        if column.dtype == pl.String:
            longest, style = max(column.str.len_chars().fill_null(0).unique(), default=0), None
        else:
            style = workbook.add_format({"num_format": number_formats.get(column.name) or _format_of(column)})
            longest = 14 if column.dtype.is_float() else 4
        sheet.set_column(place, place, min(max(longest, len(column.name)) + 4, _WIDEST), style)
        sheet.write_string(0, place, column.name, bold)
    # By the column's type, never the cell's look: even write() takes {=...} for a formula.
    writers = [sheet.write_string if kind == pl.String else sheet.write_number for kind in frame.dtypes]
    for row, cells in enumerate(frame.iter_rows(), 1):
        for place, cell in enumerate(cells):
            if cell is not None:
                writers[place](row, place, cell)


def _format_of(column: pl.Series) -> str:
    """Whole numbers may be years, so they are not grouped."""
    if not column.dtype.is_float():
        return "0"
    exact = (places for places in range(_MOST_DECIMALS) if ((column.round(places) - column).abs() < 1e-9).all())
    return f"{WHOLE}.{'0' * next(exact, _MOST_DECIMALS)}".rstrip(".")

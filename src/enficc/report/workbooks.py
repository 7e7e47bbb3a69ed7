"""Tables as Excel workbooks in which text is always text."""

import io
from collections.abc import Mapping

import polars as pl
import xlsxwriter

_ROWS_PER_SHEET = 1_000_000


def workbook_bytes(sheets: Mapping[str, pl.DataFrame], remark: str = "") -> bytes:
    """A table too long for one sheet goes on in the next. ``remark`` goes in the properties and the page header."""
    buffer = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    with xlsxwriter.Workbook(buffer, options) as workbook:
        workbook.set_properties({"comments": remark})
        bold = workbook.add_format({"bold": True})
        for title, frame in sheets.items():
            for page, first in enumerate(range(0, max(frame.height, 1), _ROWS_PER_SHEET), 1):
                sheet = workbook.add_worksheet(title if page == 1 else f"{title} ({page})")
                sheet.set_header(f"&C{remark}")
                sheet.freeze_panes(1, 0)
                for column, header in enumerate(frame.columns):
                    sheet.set_column(
                        column, column, 28 if frame[header].dtype == pl.String else max(len(header) + 2, 8)
                    )
                    sheet.write_string(0, column, header, bold)
                # By the column's type, never the cell's look: even write() takes {=...} for a formula.
                writers = [sheet.write_string if kind == pl.String else sheet.write_number for kind in frame.dtypes]
                for row, cells in enumerate(frame.slice(first, _ROWS_PER_SHEET).iter_rows(), 1):
                    for column, cell in enumerate(cells):
                        if cell is not None:
                            writers[column](row, column, cell)
    return buffer.getvalue()

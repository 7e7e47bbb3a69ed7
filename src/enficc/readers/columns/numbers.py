"""Numbers as people write them: decimal commas, thousands separators and marks for missing values."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import Floats, Mask
from enficc.base.errors import InputError
from enficc.base.number_marks import EITHER_WAY
from enficc.readers.containers.table import Rows

_BLANK = r"(?i)^(|-+|---\[\d+\]|-?nan|#?n[/.]?[ad]\.?|null|none|s/?d|sindatos?|nodata|missing|[-+]?inf|#.*[!?])$"


def _shows(decimal: str, thousands: str) -> str:
    """Cells that can only be read with this decimal mark."""
    grouped = rf"[1-9]\d{{0,2}}([{thousands}]\d{{3}})"
    return rf"^[-+]?({grouped}+[{decimal}]\d*|{grouped}{{2,}}|\d*[{decimal}]\d+([eE][-+]?\d+)?)$"


@dataclass(frozen=True)
class Numbers:
    values: Floats
    """NaN where the cell is blank, marked missing or unreadable."""
    unreadable: Mask


def parse_numbers(
    rows: Rows, columns: Iterable[int], *, delimiter: str | None, decimal: str | None, missing: Collection[str] = ()
) -> dict[int, Numbers]:
    """Each column's own cells decide its decimal mark; failing that, the other columns' do."""
    parsed: dict[int, Numbers] = {}
    texts: dict[int, pl.Series] = {}
    shown: dict[int, set[str]] = {}
    for column in columns:
        cells = rows[column]
        if cells.dtype.is_numeric():
            parsed[column] = Numbers(_finite(cells), np.zeros(len(cells), dtype=bool))
            continue
        text = cells.cast(pl.String).str.replace_all(r"[\s'’$]", "").str.replace("\N{MINUS SIGN}", "-", literal=True)
        blank = text.str.contains(_BLANK) | text.is_in([mark.replace(" ", "") for mark in missing])
        texts[column] = text = text.set(blank.fill_null(True), None)
        telling = text.filter(text.str.contains("[.,]") & ~text.str.contains(EITHER_WAY)).unique()
        shown[column] = {mark for mark, other in (".,", ",.") if telling.str.contains(_shows(mark, other)).any()}
    in_file = set().union(*shown.values())
    for column, text in texts.items():
        mark = decimal or _decimal_mark(rows, text, shown[column] or in_file, delimiter)
        values = _convert(text, mark)
        parsed[column] = Numbers(values, np.isnan(values) & text.is_not_null().to_numpy())
    return parsed


def _finite(cells: pl.Series) -> Floats:
    values: Floats = cells.cast(pl.Float64, strict=False).to_numpy()
    return np.where(np.isinf(values), np.nan, values) if np.isinf(values).any() else values


def _decimal_mark(rows: Rows, text: pl.Series, shown: set[str], delimiter: str | None) -> str:
    if len(shown) == 1:
        return next(iter(shown))
    doubtful = text.str.contains(EITHER_WAY).arg_true()
    if not len(doubtful):
        return "."
    with_comma = text.gather(doubtful).str.contains(",", literal=True).any()
    # 1.013 among 985 and 997 is no more a decimal for having a point.
    beside_hundreds = text.str.contains(r"^-?\d{3}$").any()
    if not (shown or with_comma or beside_hundreds or delimiter == ";"):
        return "."
    raise InputError("decimal_mark_ambiguous", file=rows.name, line=rows.line(doubtful[0]), value=text[doubtful[0]])


def _convert(text: pl.Series, decimal: str) -> Floats:
    cell = pl.col("cell")
    doubtful = cell.str.contains(EITHER_WAY)
    by_comma = pl.when(doubtful).then(pl.lit(decimal == ",")).otherwise(cell.str.contains(_shows(",", ".")))
    by_point = doubtful | cell.str.contains(_shows(".", ","))
    plain = (
        pl.when(by_comma)
        .then(cell.str.replace_all(".", "", literal=True).str.replace(",", ".", literal=True))
        .when(by_point)
        .then(cell.str.replace_all(",", "", literal=True))
        .otherwise(cell)
    )
    return _finite(text.to_frame("cell").select(plain).to_series())

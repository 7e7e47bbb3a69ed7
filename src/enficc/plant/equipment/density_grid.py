"""Curves as makers print them: a row of bare air densities over the columns, and a title that says what they hold."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
import polars as pl

from enficc.base.errors import InputError
from enficc.base.text import fold, shortened
from enficc.plant.equipment.datasheet import tidy
from enficc.plant.equipment.power_curve import Point, chosen_density
from enficc.readers.columns.numbers import parse_numbers
from enficc.readers.containers.opening import members_of, sheets_of
from enficc.readers.containers.sheets import HEAD_ROWS, Sheet, is_data_row
from enficc.readers.containers.table import Rows

Quantity = Literal["other", "thrust_coefficient", "power_kw"]

_BARE_DENSITY = re.compile(r"(0[.,][6-9]\d*|1([.,][0-4]\d*)?) ?[(\[]?(kg\W*m\W*3)?[)\]]?")
# In this order, since a "power coefficient" or a "sound power" is no power.
_QUANTITIES: dict[Quantity, re.Pattern[str]] = {
    "other": re.compile(r"\b(cp|db|dba|rpm|kn|sound|noise|ruido|sonora|power coefficient|coeficiente de potencia)\b"),
    "thrust_coefficient": re.compile(r"\b(ct|thrust|empuje)\b"),
    "power_kw": re.compile(r"\b(power|potencia|(?<!\d )[km]w)\b"),
}
_SPEED = re.compile(r"\b(speed|velocidad|ws|m s)\b")
# Not the "3.0 MW" of a turbine's name.
_UNIT = re.compile(r"(?<!\d )\b(kw|mw|w)\b")
_TO_KW = {"kw": 1.0, "mw": 1000.0, "w": 0.001}
_TITLE_ROWS = 3
# No rotor's coefficient is as high, and no turbine's kilowatts as low.
_LEAST_PEAK_KW = 20


@dataclass(frozen=True)
class _Series:
    """One column of a grid."""

    sheet: Sheet
    rows: list[int]
    speed_column: int
    column: int
    density_kg_m3: float | None
    titles: list[str]
    """The words over it, the nearest first."""

    @property
    def quantity(self) -> Quantity | None:
        return next(filter(None, map(_quantity_in, self.titles)), None)


def read_density_grid(data: bytes, name: str, wanted_density: float | None) -> tuple[list[Point], float] | None:
    """The points and their density, or None if the file has no such table."""
    sheets = [sheet for member, content in members_of(data, name) for sheet in sheets_of(content, member)]
    found = [series for sheet in sheets for series in _series_in(sheet)]
    if not found:
        return None
    powers = [one for one in found if one.density_kg_m3 and one.quantity == "power_kw"]
    powers = powers or [one for one in found if one.density_kg_m3 and one.quantity is None]
    thrusts = [one for one in found if one.quantity == "thrust_coefficient"]
    if not powers or not thrusts:
        raise InputError("curve_choice.untitled", file=name)
    density = chosen_density([one.density_kg_m3 or 0 for one in powers], wanted_density, name)
    powers = [one for one in powers if one.density_kg_m3 == density]
    fitting = [one for one in thrusts if one.density_kg_m3 == density]
    fitting = fitting or [one for one in thrusts if one.density_kg_m3 is None]
    if not fitting:
        choices = sorted({one.density_kg_m3 or 0 for one in thrusts})
        raise InputError("curve_choice.no_thrust", file=name, value=density, choices=choices)
    if len(powers) > 1 or len(fitting) > 1:
        raise InputError("curve_choice.repeated", file=name, value=density)
    (speeds, power), (thrust_speeds, thrust) = _values(powers[0], "power_kw"), _values(fitting[0], "thrust_coefficient")
    if speeds != thrust_speeds:
        raise InputError("curve_choice.other_speeds", file=name)
    unit = next(filter(None, map(_UNIT.search, powers[0].titles)), None)
    power_kw = [tidy(value * (_TO_KW[unit[1]] if unit else 1)) for value in power]
    if max(power_kw) < _LEAST_PEAK_KW:
        raise InputError("curve_choice.untitled", file=name)
    return [Point(*point) for point in zip(speeds, power_kw, thrust, strict=True)], density


def _words(text: object) -> str:
    return re.sub(r"[^a-z0-9]+", " ", fold(str(text)))


def _quantity_in(words: str) -> Quantity | None:
    """None too for a title of both, such as "Power and Ct curves"."""
    named = [quantity for quantity, pattern in _QUANTITIES.items() if pattern.search(words)]
    return None if not named or named == ["thrust_coefficient", "power_kw"] else named[0]


def _densities_in(cells: list[str], below: list[str]) -> dict[int, float]:
    """By column, if the row heads a grid: it has no other figure, and none over the speeds."""
    stated = {index: found for index, cell in enumerate(cells) if (found := _BARE_DENSITY.fullmatch(fold(cell)))}
    if not stated or is_data_row([cell for index, cell in enumerate(cells) if index not in stated]):
        return {}
    is_header = len(stated) > 1 or any(_SPEED.search(_words(cell)) for cell in cells)
    has_speeds = is_data_row(below[: min(stated)])
    return {index: float(found[1].replace(",", ".")) for index, found in stated.items() if is_header and has_speeds}


def _series_in(sheet: Sheet) -> Iterator[_Series]:
    head = sheet.head
    filled = [row for row, cells in enumerate(head) if any(cells)]
    headers = {row: _densities_in(head[row], head[below]) for row, below in pairwise(filled)}
    for place, row in enumerate(filled):
        if not headers.get(row):
            continue
        rows, above = [], [head[row]]
        for later in filled[place + 1 :]:
            if headers.get(later) or not is_data_row(head[later]):
                break
            rows.append(later)
        for earlier in filled[:place][::-1][:_TITLE_ROWS]:
            if sum(is_data_row([cell]) for cell in head[earlier]) > 1:
                break
            above.append(head[earlier])
        if len(rows) < 2:
            continue
        if rows[-1] >= HEAD_ROWS - 1:
            raise InputError(
                "side_table.too_long", file=sheet.name, count=rows[-1] + 1, threshold=HEAD_ROWS - 1, key="curve"
            )
        yield from _columns_of(sheet, rows, headers[row], [list(map(_words, cells)) for cells in above])


def _columns_of(
    sheet: Sheet, rows: list[int], densities: dict[int, float], above: list[list[str]]
) -> Iterator[_Series]:
    """``above`` starts with the densities' own row."""
    with_figures = [index for index, cell in enumerate(sheet.head[rows[0]]) if is_data_row([cell])]
    over = {index: [cells[index] for cells in above if index < len(cells)] for index in {*with_figures, *densities}}
    speed_columns = [index for index in with_figures if index not in densities and any(map(_SPEED.search, over[index]))]
    for index in sorted(over):
        speed_column = max((column for column in speed_columns if column <= index), default=with_figures[0])
        if index in densities:
            # A merged cell's text is in its first column. In the densities' own row, only a corner is a title.
            titles = [above[0][speed_column]]
            titles += [words for cells in above[1:] for words in cells[: index + 1][::-1]]
            yield _Series(sheet, rows, speed_column, index, densities[index], [*titles, _sheet_title(sheet)])
        elif index != speed_column:
            yield _Series(sheet, rows, speed_column, index, None, over[index])


def _sheet_title(sheet: Sheet) -> str:
    return "" if isinstance(sheet.name, str) else _words(sheet.name.fields.get("sheet", ""))


def _values(series: _Series, field: str) -> tuple[list[float], list[float]]:
    """Its speeds, and its values. The whole grid has a say in the decimal mark."""
    sheet = series.sheet
    width = max(series.column + 1, *(len(sheet.head[row]) for row in series.rows))
    cells = [[*sheet.head[row], *[""] * width][:width] for row in series.rows]
    frame = pl.DataFrame(cells, schema=[str(index) for index in range(width)], orient="row")
    rows = Rows(sheet.name, frame.with_columns(line=pl.Series([sheet.line_of(row) for row in series.rows])))
    numbers = parse_numbers(rows, range(width), delimiter=sheet.delimiter, decimal=None)
    for column, name in ((series.speed_column, "speed_m_s"), (series.column, field)):
        for row in np.flatnonzero(np.isnan(numbers[column].values))[:1]:
            line, cell = rows.line(row), cells[row][column]
            if not cell:
                raise InputError("cell_blank", file=sheet.name, line=line, field=name)
            raise InputError("cell_unreadable.number", file=sheet.name, line=line, field=name, value=shortened(cell))
    return numbers[series.speed_column].values.tolist(), numbers[series.column].values.tolist()

"""ENFICC beside annual energy: curves along one key, or heat maps over two."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from markupsafe import Markup

from enficc.base.files import base_name
from enficc.base.text import shortened
from enficc.base.words import tr
from enficc.reports.charts.plot import AMBER, BLUE, GREEN, GREY, INK, RED, Plot
from enficc.reports.formats import figure, number
from enficc.sweeps.figures import Row
from enficc.sweeps.grid import Axis, Value
from enficc.sweeps.outcome import Sweep, as_typed, sound_if_any

_LINE_COLOURS = (BLUE, "#7a4fa3", "#17a2b8", "#8c564b")
_LIGHTEST, _DARKEST, _NO_FIGURE = (236, 243, 250), (74, 134, 189), "#d5d5d5"
_MOST_TICKS, _MOST_DOTS, _HEIGHT = 7, 40, 230

Cell = tuple[Value, Value]


@dataclass(frozen=True)
class Chart:
    title: str
    drawing: Markup


@dataclass(frozen=True)
class _Measure:
    title: str
    unit: str
    of: Callable[[Row], float]


def charts_of(sweep: Sweep) -> list[Chart]:
    if len(sweep.computed) < 2:
        return []
    first = sweep.varied[:1] if sweep.target_kwh_day is not None else []
    rest = sorted(sweep.varied[len(first) :], key=lambda axis: (not axis.is_numeric, -len(axis.values)))
    across, second = [*first, *rest, None][:2]
    assert across is not None
    firm = _Measure("ENFICC", tr("page.kwh_day"), lambda row: row.figure)
    energy = _Measure(tr("sweep.chart.energy"), tr("sweep.chart.mwh_year"), lambda row: row.annual_mwh or 0)
    charts = []
    for measure in (firm, energy):
        if second is not None and len(second.values) > len(_LINE_COLOURS):
            drawing = _heat_map(sweep, across, second, measure)
        else:
            drawing = _curves(sweep, across, second, measure, sweep.target_kwh_day if measure is firm else None)
        charts.append(Chart(measure.title, drawing))
    return charts


def _values(sweep: Sweep, axis: Axis) -> list[Value]:
    """With those that a search added."""
    values = list(dict.fromkeys(row.design[axis.key.typed] for row in sweep.rows))
    return sorted(values, key=lambda value: float(value or 0)) if axis.is_numeric else values


def _cell_of(row: Row, across: Axis, second: Axis | None) -> Cell:
    return row.design[across.key.typed], row.design[second.key.typed] if second else None


def _best_by_cell(sweep: Sweep, across: Axis, second: Axis | None, measure: _Measure) -> dict[Cell, Row]:
    """Keys beyond the two that are drawn take their best values, but for those of the estimate, which are held."""
    cells: dict[Cell, list[Row]] = {}
    for row in sweep.estimated_alike(apart_from=[across, second]):
        cells.setdefault(_cell_of(row, across, second), []).append(row)
    return {cell: max(sound_if_any(rows), key=measure.of) for cell, rows in cells.items()}


def _label(value: Value) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return figure(value)
    return shortened(base_name(as_typed(value)), 16)


def _ticks(values: list[Value]) -> dict[float, str]:
    return {place: _label(value) for place, value in list(enumerate(values))[:: math.ceil(len(values) / _MOST_TICKS)]}


def _marked(sweep: Sweep) -> list[tuple[Row, str, str, float]]:
    """Of falling sizes, so that all show where they meet."""
    marks = [
        (sweep.best_for_energy, AMBER, tr("sweep.mark.best_for_energy"), 7.5),
        (sweep.best_for_enficc, RED, tr("sweep.mark.best_for_enficc"), 5.0),
        (sweep.chosen if sweep.target_kwh_day is not None else None, GREEN, tr("sweep.mark.least"), 3.8),
    ]
    return [(row, colour, name, radius) for row, colour, name, radius in marks if row is not None]


def _curves(sweep: Sweep, across: Axis, second: Axis | None, measure: _Measure, target: float | None) -> Markup:
    values, best = _values(sweep, across), _best_by_cell(sweep, across, second, measure)
    x_of = {value: float(value or 0) if across.is_numeric else place for place, value in enumerate(values)}
    span = (x_of[values[0]], x_of[values[-1]]) if across.is_numeric else (-0.5, len(values) - 0.5)
    drawn = [*best.values(), *(mark[0] for mark in _marked(sweep))]
    heights = [*map(measure.of, drawn), *([target] if target else [])]
    plot = Plot.of_values(measure.title, span, heights, measure.unit, _HEIGHT)
    if across.is_numeric:
        plot.number_axis(across.key.typed)
    else:
        plot.base_axis(_ticks(values), across.key.typed)
    for colour, other in zip(_LINE_COLOURS, second.values if second else [None], strict=False):
        name = f"{second.key.typed} = {_label(other)}" if second else ""
        ys = [measure.of(best[value, other]) if (value, other) in best else math.nan for value in values]
        if across.is_numeric:
            plot.line(list(x_of.values()), ys, colour, name)
        if len(values) <= _MOST_DOTS or not across.is_numeric:
            plot.dots(zip(x_of.values(), ys, strict=True), colour, name, 2.2 if across.is_numeric else 3.5)
    if doubtful := [(x_of[value], measure.of(row)) for (value, _), row in best.items() if row.doubts]:
        plot.dots(doubtful, "#a7adb8", tr("sweep.mark.doubtful"), 3.6)
    if target:
        plot.level(target, GREY, tr("sweep.chart.target"))
    for row, colour, name, radius in _marked(sweep):
        plot.dots([(x_of[row.design[across.key.typed]], measure.of(row))], colour, name, radius)
    return plot.markup()


def _heat_map(sweep: Sweep, across: Axis, second: Axis, measure: _Measure) -> Markup:
    columns, lines, best = _values(sweep, across), _values(sweep, second), _best_by_cell(sweep, across, second, measure)
    low, high = min(map(measure.of, best.values())), max(map(measure.of, best.values()))
    plot = Plot(measure.title, (-0.5, len(columns) - 0.5), (-0.5, len(lines) - 0.5), _HEIGHT)
    plot.value_axis(_ticks(lines), second.key.typed, grid=False)
    plot.base_axis(_ticks(columns), across.key.typed)
    plot.name(number(low), _shade(0))
    plot.name(f"{number(high)} {measure.unit}", _shade(1))
    for x, value in enumerate(columns):
        for y, other in enumerate(lines):
            row, box = best.get((value, other)), ((x - 0.5, x + 0.5), (y - 0.5, y + 0.5))
            if row is None:
                plot.box(*box, _NO_FIGURE, tr("sweep.chart.no_figure"), shape_rendering="crispEdges")
                continue
            plot.box(*box, _shade((measure.of(row) - low) / (high - low or 1)), shape_rendering="crispEdges")
            if row.doubts:
                plot.dots([(x, y)], INK, tr("sweep.mark.doubtful"), 1.3)
    for row, colour, name, radius in _marked(sweep):
        value, other = _cell_of(row, across, second)
        plot.dots([(columns.index(value), lines.index(other))], colour, name, radius)
    return plot.markup()


def _shade(share: float) -> str:
    return "#" + "".join(f"{round(a + share * (b - a)):02x}" for a, b in zip(_LIGHTEST, _DARKEST, strict=True))

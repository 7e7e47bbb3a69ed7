"""Sensors through time. The browser is sent only what the period in sight needs, so decades zoom as fast as days."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Floats, Ints, Variable
from enficc.base.words import source_name, tr
from enficc.reports.formats import label, unit_of
from enficc.ui.record import Mark, Sensor
from enficc.ui.screens import charts
from enficc.ui.screens.charts import Option, plain
from enficc.ui.thinning import Bands

Span = tuple[int, int]

_SITE_COLOURS = ("#1f5f99", "#4cc38a", "#7b5ea7", "#2aa7c9", "#6b8e23", "#8c564b", "#16324f", "#5ab4ac")
_MARK_COLOURS = ("#d7191c", "#f08c00", "#e7298a", "#a6761d", "#7f0000", "#c9a400")
_SLICES_IN_ALL, _FEWEST_SLICES, _MOST_SLICES = 4000, 250, 700
_FEW_ENOUGH_FOR_DOTS = 200


@dataclass(frozen=True)
class Shade:
    span_s: Span
    colour: str


def name_of(sensor: Sensor) -> str:
    if sensor.basis == "series":
        return tr("ui.data.series", source=sensor.source)
    return f"{source_name(sensor.source)}: {sensor.channel.name}"


def axis_title(variable: Variable) -> str:
    return f"{tr(f'variable_name.{variable}')}, {unit_of(variable)}"


def through_time(shown: Sequence[Sensor], every: Sequence[Sensor], span_s: Span, shades: Sequence[Shade]) -> Option:
    """``every`` sensor of the variable fixes the colours, and its filled hours are marked whichever are shown."""
    slices = int(np.clip(_SLICES_IN_ALL // max(len(shown), 1), _FEWEST_SLICES, _MOST_SLICES))
    series, extremes = [], []
    for place, sensor in enumerate(every):
        if any(sensor is one for one in shown):
            step_s = int(sensor.channel.step_s[0])  # A sample beyond each edge takes the line up to it.
            bands = sensor.line.bands(span_s[0] - step_s, span_s[1] + step_s, slices)
            lines = _lines(sensor, bands, _colour(sensor, place), (span_s[1] - span_s[0]) / slices)
            series += [line | {"z": len(every) - place + 1} for line in lines]  # The site's first sensor on top.
            extremes += [bands.lowest, bands.highest]
    marked = [one for one in every if one.basis == "series" or any(one is other for other in shown)]
    marks = _marks([mark for sensor in marked for mark in sensor.marks], span_s, slices, _range_of(extremes))
    areas = [
        [{"xAxis": 1000 * shade.span_s[0], "itemStyle": {"color": shade.colour}}, {"xAxis": 1000 * shade.span_s[1]}]
        for shade in shades
    ]
    shading = {"type": "line", "data": [], "markArea": {"silent": True, "data": areas}}
    formats = {"year": "{yyyy}", "month": "{MMM} {yyyy}", "day": "{d} {MMM}"}
    x = charts.axis("", "time", min=1000 * span_s[0], max=1000 * span_s[1], axisLabel={"formatter": formats})
    names = list(dict.fromkeys(one["name"] for one in (*marks, *series)))
    return charts.frame(
        x,
        charts.axis(axis_title(every[0].channel.variable)),
        [*series, *marks, shading],
        legend=charts.legend() | {"data": names},
        brush={"xAxisIndex": 0, "seriesIndex": [], "toolbox": [], "transformable": False},
        toolbox={"show": False},
    )


def _colour(sensor: Sensor, place: int) -> str:
    return {"secondary": "#9aa3b0", "series": "#101828"}.get(sensor.basis, _SITE_COLOURS[place % len(_SITE_COLOURS)])


def _range_of(extremes: list[Floats]) -> tuple[float, float] | None:
    known = [values[~np.isnan(values)] for values in extremes]
    if not any(map(len, known)):
        return None
    return float(np.concatenate(known).min()), float(np.concatenate(known).max())


def _points(bands: Bands) -> tuple[Ints, Floats]:
    """Each band as a stroke from its lowest to its highest value, or as one point."""
    if bands.lowest is bands.highest:
        return bands.first_s, bands.lowest
    return np.repeat((bands.first_s + bands.last_s) // 2, 2), np.column_stack([bands.lowest, bands.highest]).ravel()


def _lines(sensor: Sensor, bands: Bands, colour: str, slice_s: float) -> list[Option]:
    """A line breaks at a gap, so what stands alone between two gets a dot."""
    stamps_s, values = _points(bands)
    per_band = 1 if bands.lowest is bands.highest else 2
    steps_s = sensor.channel.step_s[np.searchsorted(sensor.channel.start_s, bands.last_s[:-1])]
    is_gap = bands.first_s[1:] - bands.last_s[:-1] > np.maximum(1.5 * steps_s, slice_s * (per_band - 1))
    breaks = np.repeat(per_band * (np.flatnonzero(is_gap) + 1), per_band)
    stamps_s, values = np.insert(stamps_s, breaks, stamps_s[breaks]), np.insert(values, breaks, np.nan)
    missing = np.pad(np.isnan(values), per_band, constant_values=True)
    alone = ~np.isnan(values) & missing[: -2 * per_band] & missing[2 * per_band :]
    common = {"name": name_of(sensor), "color": colour, "silent": True}
    line = {
        "type": "line",
        "data": list(zip((1000 * stamps_s).tolist(), plain(values), strict=True)),
        "showSymbol": len(values) <= _FEW_ENOUGH_FOR_DOTS,
        "symbol": "circle",
        "lineStyle": {"width": 1, "opacity": 0.85},
        "emphasis": {"disabled": True},
    }
    if not alone.any():
        return [common | line]
    dots = list(zip((1000 * stamps_s[alone]).tolist(), plain(values[alone]), strict=True))
    return [common | line, common | {"type": "scatter", "data": dots, "symbolSize": 4}]


def _marks(marks: Sequence[Mark], span_s: Span, slices: int, kept: tuple[float, float] | None) -> list[Option]:
    """One with no value lies along the bottom, and one far out of range is held at the edge, with its true value."""
    low, high = kept or (-np.inf, np.inf)
    reach = (high - low) or 1
    reasons = list(dict.fromkeys((mark.code, mark.action) for mark in marks))
    points: dict[tuple[str, str], list[tuple[int, float | None, float | None]]] = defaultdict(list)
    counts: dict[tuple[str, str], int] = defaultdict(int)
    for mark in marks:
        stamps_s, values = _points(mark.values.bands(*span_s, slices // 2))
        drawn = np.where(np.isnan(values), low if kept else 0, np.clip(values, low - reach, high + reach))
        points[mark.code, mark.action] += zip((1000 * stamps_s).tolist(), plain(drawn), plain(values), strict=True)
        counts[mark.code, mark.action] += mark.values.count(*span_s)
    return [
        {
            "type": "scatter",
            "name": tr(
                "ui.data.mark",
                reason=label(f"reason.{code}"),
                action=label(f"action.{action}"),
                number=counts[code, action],
            ),
            "data": list(dict.fromkeys(points[code, action])),
            "color": _MARK_COLOURS[place % len(_MARK_COLOURS)],
            "symbol": "diamond" if action == "filled" else "circle",
            "symbolSize": 7 if len(points[code, action]) <= _FEW_ENOUGH_FOR_DOTS else 4,
            "z": 10_000,
            "silent": True,
        }
        for place, (code, action) in enumerate(reasons)
        if counts[code, action]
    ]

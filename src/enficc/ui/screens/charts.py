"""The chart element, and the options of every chart but the one through time."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from nicegui import ui

from enficc.base.channels import Floats
from enficc.base.language import current_language
from enficc.base.words import shown, tr
from enficc.pipeline.result import Result
from enficc.plant.schema import Plant
from enficc.reports.formats import short_month_name
from enficc.screening.traces import Trace
from enficc.ui.screens.widgets import named

Option = dict[str, Any]

BLUE, RED, GREY, AMBER = "#1f5f99", "#b3261e", "#8a93a1", "#d98e04"
_METRES_PER_DEGREE = 111_195
_MOST_TURBINES_NAMED = 40

# Naming it makes NiceGUI serve its copy of ECharts, which chart.js imports.
_ECHARTS = ui.echart


class Chart(ui.element, component="chart.js", default_classes="chart"):
    def __init__(self, name: str, title: str, option: Option | None = None) -> None:
        super().__init__()
        months = [short_month_name(month) for month in range(1, 13)]
        self.props["words"] = {"months": months, "locale": "es-CO" if current_language() == "es" else "en"}
        self.props["aria-label"] = title
        named(self, name)
        self.draw(option or {})

    def draw(self, option: Option) -> None:
        self.props["option"] = json.dumps({"animation": False, "useUTC": True} | option, separators=(",", ":"))


def plain(values: Floats) -> list[float | None]:
    """JSON has no NaN."""
    return [value if math.isfinite(value) else None for value in values.round(3).tolist()]


def axis(title: str, kind: str = "value", **more: Any) -> Option:
    return {"type": kind, "name": title, "nameLocation": "middle", "nameGap": 26, "scale": True} | more


def frame(x: Option, y: Option, series: Sequence[Option], **more: Any) -> Option:
    grid = {"left": 8, "right": 16, "top": 34 if "legend" in more else 14, "bottom": 6, "outerBoundsMode": "same"}
    x = x | {
        "axisLabel": {"hideOverlap": True, "padding": [2, 5]} | x.get("axisLabel", {}),
        "axisLine": {"onZero": False},
    }
    return {"grid": grid, "xAxis": x, "yAxis": y, "series": list(series), "tooltip": {"trigger": "axis"}} | more


def legend() -> Option:
    return {"top": 0, "type": "scroll", "itemWidth": 16, "itemHeight": 9, "textStyle": {"padding": [3, 0]}}


def level(value: float, title: str = "", colour: str = GREY) -> Option:
    label = {"show": bool(title), "formatter": title, "position": "end", "color": colour}
    line = {"yAxis": value, "lineStyle": {"color": colour}, "label": label}
    return {"silent": True, "symbol": "none", "data": [line]}


def monthly(result: Result) -> Option:
    bars = [
        {
            "value": [place, round(month.em_kwh_day)],
            "itemStyle": {"color": RED if month.month == result.critical_month else "#7fa9d1"},
        }
        for place, month in enumerate(result.monthly)
    ]
    series = {"type": "bar", "name": "E_m", "data": bars, "markLine": level(result.enficc_kwh_day or 0, "ENFICC", RED)}
    months = [shown(month.month, "month") for month in result.monthly]
    option = frame(axis("", "category", data=months), axis(tr("ui.kwh_day"), scale=False), [series])
    option["grid"]["right"] = 56  # For the line's name.
    return option


def of_trace(trace: Trace) -> Option:
    x = {
        "date": axis("", "time"),
        "direction_deg": axis(tr("ui.chart.direction"), min=0, max=360, interval=90),
        "height_m": axis(tr("header.height")),
    }[trace.axis]
    places = np.array(trace.x, "datetime64[ms]").astype(np.int64).tolist() if trace.axis == "date" else trace.x
    series: Option = {"type": "line", "name": "", "data": list(zip(places, trace.y, strict=True)), "color": BLUE}
    known = [value for value in (*trace.y, trace.expected) if value is not None]
    if trace.expected is not None and len(places):
        series["markLine"] = level(trace.expected)
        reach = {"type": "scatter", "data": [[places[0], min(known)], [places[0], max(known)]], "symbolSize": 0}
        return frame(x, axis(""), [series, reach | {"tooltip": {"show": False}}])
    return frame(x, axis(""), [series])


def layout(plant: Plant) -> Option:
    """In metres from the connection point, on one scale."""
    assert plant.wind is not None
    origin = plant.location
    east_m_deg = _METRES_PER_DEGREE * math.cos(math.radians(origin.latitude_deg))

    def place(latitude_deg: float, longitude_deg: float) -> list[int]:
        east_m = (longitude_deg - origin.longitude_deg) * east_m_deg
        return [round(east_m), round((latitude_deg - origin.latitude_deg) * _METRES_PER_DEGREE)]

    turbines = {one.id: place(one.latitude_deg, one.longitude_deg) for one in plant.wind.turbines}
    others = [place(one.latitude_deg, one.longitude_deg) for one in plant.wind.neighbours]
    cables = [
        point for circuit in plant.wind.circuits for point in (*map(turbines.get, circuit.turbines), [0, 0], None)
    ]
    every = np.array([[0, 0], *turbines.values(), *others])
    half_m = max(np.ptp(every, axis=0).max() * 0.58, 200)
    east, north = (
        axis(
            title,
            min=middle - half_m,
            max=middle + half_m,
            axisLine={"onZero": False},
            nameGap=gap,
            axisLabel={"showMinLabel": False, "showMaxLabel": False},
        )
        for title, middle, gap in zip(
            (tr("ui.chart.east"), tr("ui.chart.north")), (every.min(0) + every.max(0)) / 2, (26, 48), strict=True
        )
    )
    label = {"show": len(turbines) <= _MOST_TURBINES_NAMED, "formatter": "{b}", "position": "right", "fontSize": 10}
    series: list[Option] = [
        {"type": "line", "name": tr("ui.chart.circuits"), "data": cables, "color": GREY, "symbol": "none"},
        {
            "type": "scatter",
            "name": tr("ui.chart.turbines"),
            "data": [{"name": name, "value": at} for name, at in turbines.items()],
            "color": BLUE,
            "label": label,
            "labelLayout": {"hideOverlap": True},
        },
        {"type": "scatter", "name": tr("ui.chart.connection"), "data": [[0, 0]], "color": RED, "symbol": "rect"},
        *([{"type": "scatter", "name": tr("ui.chart.neighbours"), "data": others, "color": GREY}] if others else []),
    ]
    grid = {"left": 66, "top": 30, "width": 324, "height": 324, "outerBoundsMode": "none"}
    return frame(east, north, series, legend=legend(), grid=grid, tooltip={"show": False})

"""The data's tab: every sensor through time, two of them compared, and periods listed as faults."""

import asyncio
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from nicegui import ui

from enficc.base.channels import DAY_S, HOUR_S, Variable, to_datetime, to_seconds
from enficc.base.words import tr
from enficc.reports.formats import unit_of
from enficc.series.booms import SECTORS
from enficc.ui.comparisons import Comparison, compared
from enficc.ui.record import Sensor
from enficc.ui.screens import charts, timeline, widgets
from enficc.ui.screens.charts import Chart, axis, frame, plain
from enficc.ui.screens.faults import Faults
from enficc.ui.screens.plant import PlantPage
from enficc.ui.screens.timeline import Shade, Span, name_of
from enficc.ui.screens.widgets import box, named, text

_SHORTEST_SPAN_S = HOUR_S
_SECTOR_DEG = 360 / SECTORS
_PIXELS = 1000
# Zooms come in runs, and only the last needs its comparison.
_QUIET_S = 0.35


def span_of(sensors: Sequence[Sensor]) -> Span:
    return min(one.span_s[0] for one in sensors), max(one.span_s[1] for one in sensors)


def fault_shades(page: PlantPage, shown: Sequence[Sensor]) -> list[Shade]:
    sources = [source for source in page.plant.series.sources if any(one.source == source.name for one in shown)]
    spans = {(to_seconds(fault.start), to_seconds(fault.end)) for source in sources for fault in source.faults}
    return [Shade(span, "#b3261e10") for span in sorted(spans)]


class Data:
    def __init__(self, page: PlantPage) -> None:
        self._page, self._view, self._screen = page, page.view, page.screen
        if not page.found.sensors:
            return
        variables = list(dict.fromkeys(sensor.channel.variable for sensor in page.found.sensors))
        main: Variable = "wind_speed" if page.plant.technology == "wind" else "ghi"
        if self._view.variable not in variables:
            self._view.variable, self._view.sensors = main if main in variables else variables[0], None
        self._every = [one for one in page.found.sensors if one.channel.variable == self._view.variable]
        self._by_name = {name_of(sensor): sensor for sensor in self._every}
        self._own = [one for one in self._every if one.basis in ("site", "declared")]
        self._whole = span_of(self._every)
        self._view.span_s = self._view.span_s or span_of(self._own or self._every)
        wanted = self._view.sensors or [name for name, one in self._by_name.items() if one.basis != "series"]
        self._view.sensors = [name for name in wanted if name in self._by_name] or list(self._by_name)
        self._comparing = 0
        with widgets.card():
            self._controls(variables)
            self._chart = Chart("timeline", tr("ui.tab.data")).classes("tall")
            self._chart.on("dragged", self._at_once(self._dragged))
            self._period = named(text("", "quiet"), "period")
        self._faults = Faults(page, self._every, self._draw)
        self._comparisons()
        self._moved()

    def _at_once(self, action: Any) -> Any:
        return self._screen.handler(action, waits=False)

    def _controls(self, variables: list[Variable]) -> None:
        view = self._view
        with box("line"):
            names = {variable: tr(f"variable_name.{variable}") for variable in variables}
            variable = ui.toggle(names, value=view.variable).props("no-caps unelevated")
            named(variable, "variable").on_value_change(self._at_once(self._choose_variable))
            sensors = ui.select(list(self._by_name), value=view.sensors, multiple=True, label=tr("ui.data.sensors"))
            sensors.props("outlined dense options-dense").classes("grow")
            self._sensors = named(sensors, "sensors").on_value_change(self._at_once(self._choose_sensors))
        with box("line"):
            drags = {"zoom": tr("ui.data.drag_zoom"), "fault": tr("ui.data.drag_fault")}
            drag = ui.toggle(drags, value=view.drag).props("no-caps unelevated")
            named(drag, "drag").on_value_change(lambda event: setattr(view, "drag", event.value))
            box("grow").style("flex-basis: 0")
            with box("line").style("gap: 0"):
                moves = (
                    ("earlier", "chevron_left", -0.5, 1),
                    ("closer", "zoom_in", 0, 1 / 3),
                    ("wider", "zoom_out", 0, 3),
                    ("later", "chevron_right", 0.5, 1),
                )
                for name, icon, shift, scale in moves:
                    button = self._screen.button(
                        "", partial(self._move, shift, scale), name, style=f"flat dense icon={icon}", waits=False
                    )
                    button.props["aria-label"] = button.props["title"] = tr(f"ui.data.move.{name}")
                if self._own and span_of(self._own) != self._whole:
                    self._screen.button(
                        tr("ui.data.site"),
                        partial(self._go, span_of(self._own)),
                        "site-period",
                        style="flat",
                        waits=False,
                    )
                self._screen.button(
                    tr("ui.data.whole"), partial(self._go, self._whole), "whole", style="flat", waits=False
                )

    def _choose_variable(self, event: Any) -> None:
        self._view.variable, self._view.sensors, self._view.pair = event.value, None, None
        self._page.open_tab("data")

    def _choose_sensors(self, event: Any) -> None:
        self._view.sensors = list(event.value)
        self._draw()

    def _dragged(self, event: Any) -> None:
        start_s, end_s = sorted(round(float(ms) / 1000) for ms in event.args)
        if self._view.drag == "fault":
            # To the day, the hour or the sample: a pixel is no finer.
            pixel_s = (self._span_s[1] - self._span_s[0]) / _PIXELS
            grain_s = next((one for one in (DAY_S, HOUR_S) if one < 8 * pixel_s), 600)
            start_s, end_s = (round(moment_s / grain_s) * grain_s for moment_s in (start_s, end_s))
            self._faults.mark((start_s, max(end_s, start_s + grain_s) - 60))
        else:
            self._go((start_s, end_s))

    def _move(self, shift: float, scale: float) -> None:
        start_s, end_s = self._span_s
        middle_s, half_s = (start_s + end_s) / 2 + shift * (end_s - start_s), scale * (end_s - start_s) / 2
        self._go((round(middle_s - half_s), round(middle_s + half_s)))

    def _go(self, span_s: Span) -> None:
        first_s, last_s = self._whole
        length_s = min(max(span_s[1] - span_s[0], _SHORTEST_SPAN_S), last_s - first_s)
        start_s = int(np.clip((span_s[0] + span_s[1] - length_s) // 2, first_s, last_s - length_s))
        self._view.span_s = start_s, start_s + length_s
        self._moved()

    @property
    def _span_s(self) -> Span:
        assert self._view.span_s is not None
        return self._view.span_s

    def _moved(self) -> None:
        self._draw()
        self._compare_soon()

    def _draw(self) -> None:
        shown = [self._by_name[name] for name in self._view.sensors or []]
        marked = [Shade(span, "#d98e0433") for span in filter(None, [self._faults.span_s])]
        shades = [*fault_shades(self._page, shown), *marked]
        self._chart.draw(timeline.through_time(shown, self._every, self._span_s, shades))
        self._sensors.props["display-value"] = tr("ui.data.shown", number=len(shown), total=len(self._every))
        start, end = map(to_datetime, self._span_s)
        self._period.text = tr(
            "ui.data.period", start=start, end=end, utc_offset_h=self._page.plant.series.utc_offset_h
        )

    def _comparisons(self) -> None:
        names = list(self._by_name)
        if self._view.pair is None or not set(self._view.pair) <= set(names):
            shown = self._view.sensors or names
            self._view.pair = shown[0], next((name for name in (*shown, *names) if name != shown[0]), shown[0])
        with widgets.card(tr("ui.compare")):
            with box("halves"):
                self._pair = [
                    ui.select(names, value=name, label=title).props("outlined dense options-dense")
                    for name, title in zip(self._view.pair, (tr("header.sensor"), tr("ui.compare.with")), strict=True)
                ]
            for place, chooser in enumerate(self._pair):
                named(chooser, f"pair:{place}").on_value_change(self._compare_soon)
            self._compared = box("thirds")

    def _compare_soon(self) -> None:
        self._comparing += 1
        self._view.pair = str(self._pair[0].value), str(self._pair[1].value)
        with self._chart.parent_slot or self._compared:
            ui.timer(_QUIET_S, partial(self._at_once(partial(self._compare, self._comparing)), None), once=True)

    async def _compare(self, asked: int) -> None:
        if asked != self._comparing or self._view.pair is None:
            return
        one, other = (self._by_name[name] for name in self._view.pair)
        vanes = [sensor for sensor in self._page.found.sensors if sensor.channel.variable == "wind_direction"]
        vane = next((sensor.channel for sensor in sorted(vanes, key=lambda vane: vane.source != one.source)), None)
        least_m_s = self._page.plant.series.settings.shear_min_speed_m_s
        found = await asyncio.to_thread(compared, one.channel, other.channel, vane, self._span_s, least_m_s)
        if asked == self._comparing and not self._compared.is_deleted:
            with self._compared.clear():
                _show_comparison(found, one, other)


def _show_comparison(found: Comparison, one: Sensor, other: Sensor) -> None:
    unit = unit_of(one.channel.variable)

    def panel(name: str, title: str, option: charts.Option) -> None:
        with box("stack tight"):
            text(title, tag="h3")
            Chart(name, title, option)

    if found.pairs:
        ends = [float(pick([found.one, found.other])) for pick in (np.min, np.max)]
        points = list(zip(plain(found.other), plain(found.one), strict=True))
        series: list[charts.Option] = [
            {"type": "scatter", "data": points, "symbolSize": 3, "color": charts.BLUE, "large": True},
            {"type": "line", "data": [[end, end] for end in ends], "symbol": "none", "color": charts.GREY},
        ]
        option = frame(axis(name_of(other)), axis(name_of(one)), series, tooltip={"show": False})
        panel("scatter", tr("ui.compare.scatter", count=found.pairs), option)
    else:
        text(tr("ui.compare.apart"), "quiet")
    if found.ratio_by_sector is not None and not np.isnan(found.ratio_by_sector).all():
        ratios = [[(sector + 0.5) * _SECTOR_DEG, ratio] for sector, ratio in enumerate(plain(found.ratio_by_sector))]
        line = {
            "type": "line",
            "name": tr("ui.compare.ratio"),
            "data": ratios,
            "color": charts.BLUE,
            "markLine": charts.level(1),
        }
        x = axis(tr("ui.chart.direction"), min=0, max=360, interval=90)
        # Always 5 % either way, or the noise of two sound booms would fill the chart.
        low, high = min(np.nanmin(found.ratio_by_sector), 0.95), max(np.nanmax(found.ratio_by_sector), 1.05)
        y = axis(tr("ui.compare.ratio"), min=np.floor(20 * low) / 20, max=np.ceil(20 * high) / 20)
        panel("sectors", tr("ui.compare.sectors"), frame(x, y, [line]))
    profiles = [
        {
            "type": "line",
            "name": name_of(sensor),
            "data": list(enumerate(plain(means))),
            "color": colour,
            "symbol": "circle",
        }
        for sensor, means, colour in zip((one, other), found.by_hour, (charts.BLUE, charts.AMBER), strict=True)
    ]
    x = axis(tr("ui.chart.hour"), min=0, max=24, interval=6)
    panel("profile", tr("ui.compare.profile"), frame(x, axis(unit), profiles, legend=charts.legend()))

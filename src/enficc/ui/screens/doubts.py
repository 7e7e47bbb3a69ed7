"""The doubts' tab: each on its sensor and period, to be cured or accepted; and what would let a rejected plant pass."""

from functools import partial
from typing import Any

from nicegui import ui

from enficc.base.channels import DAY_S, to_seconds
from enficc.base.words import msg, tr
from enficc.pipeline.pricing import covers
from enficc.pipeline.result import Doubt
from enficc.plant.rewriting import Content
from enficc.reports.formats import share
from enficc.ui import edits, ways_out
from enficc.ui.cures import Cure
from enficc.ui.fields import Field
from enficc.ui.record import Sensor
from enficc.ui.screens import charts, equipment, timeline, widgets
from enficc.ui.screens.charts import Chart
from enficc.ui.screens.data import fault_shades, span_of
from enficc.ui.screens.form import label_of
from enficc.ui.screens.plant import PlantPage, View
from enficc.ui.screens.timeline import Shade, Span, name_of
from enficc.ui.screens.widgets import Cell, box, named, text

_REASON = Field("reason", model=None)
_ORDER = ("open", "slight", "accepted")


def show(page: PlantPage) -> None:
    result = page.found.result
    if result.status == "rejected":
        widgets.said(result.findings[0].text(), "error")
        _ways_out(page, tr("ui.ways_out.trying"), tr("ui.ways_out.none"))
    elif ways_out.is_stopped_by_site_data(page.plant, result):
        _ways_out(page, tr("ui.ways_out.trying_without_site"), tr("ui.ways_out.none_without_site"))
    elif result.status == "ok" and not result.open_doubts:
        named(widgets.said(tr("ui.doubts.none"), "done"), "no-doubts")
    listed = sorted(
        zip(result.doubts, page.found.cures, strict=True),
        key=lambda pair: (_ORDER.index(pair[0].doubt_status), -abs(pair[0].price_kwh_day or 0)),
    )
    for place, (doubt, cure) in enumerate(listed):
        _Card(page, doubt, cure, is_open=place == 0)


def _ways_out(page: PlantPage, while_trying: str, if_none: str) -> None:
    async def search() -> None:
        if found.is_deleted:
            return
        ways = await page.screen.work(ways_out.ways_out, page.name, page.found.data)
        if found.is_deleted:
            return
        with found.clear():
            if not ways:
                named(text(if_none), "no-way-out")
            for way in ways:
                with named(box("line said done"), "way-out"):
                    text(way.cure.said.text(), "grow")
                    text(tr("ui.amount", value=way.result.enficc_kwh_day), "whole", "b")
                    page.screen.button(tr("ui.apply"), partial(page.cure, way.cure), "take-way-out")

    with widgets.card(tr("ui.ways_out")):
        with box("stack tight") as found:
            text(while_trying, "quiet")
        with box("line"):
            page.screen.button(tr("ui.ways_out.add"), partial(page.open_tab, "sources"), "to-sources", style="outline")
        page.screen.once_shown(search)


class _Card:
    def __init__(self, page: PlantPage, doubt: Doubt, cure: Cure | None, *, is_open: bool) -> None:
        self._page, self._doubt = page, doubt
        sensors = page.found.sensors
        self._sensor = next(
            (one for one in sensors if (one.source, one.channel.name) == (doubt.source, doubt.sensor)), None
        )
        with widgets.card(name=f"doubt:{doubt.code}"):
            self._heading()
            if doubt.code == "unconfirmed_choice":
                self._choices()
            else:
                text(doubt.said.text())
            if doubt.enficc_without_kwh_day is not None and doubt.without_said is not None:
                text(tr("ui.doubt.without", value=doubt.enficc_without_kwh_day, without=doubt.without_said), tag="b")
            if self._sensor is not None or doubt.trace is not None:
                self._evidence = named(widgets.folded(tr("ui.doubt.look"), is_open=is_open), "look")
                self._evidence.on_value_change(page.screen.handler(self._draw_evidence, waits=False))
                self._draw_evidence()
            if doubt.doubt_status == "accepted":
                with box("line"):
                    text(tr("ui.doubt.accepted", reason=doubt.accepted_because), "grow")
                    page.screen.button(tr("ui.doubt.reopen"), self._reopen, "reopen", style="outline")
            else:
                self._answers(cure)

    def _heading(self) -> None:
        doubt, figure = self._doubt, self._page.found.result.enficc_kwh_day
        where = [
            doubt.sensor or doubt.source,
            tr("ui.period", start=doubt.start, end=doubt.end) if self._period_s else None,
        ]
        with box("line"):
            tone = {"open": "orange-10", "accepted": "green-9", "slight": "grey-7"}[doubt.doubt_status]
            ui.badge(tr(f"page.doubt_status.{doubt.doubt_status}"), color=tone)
            title = tr("ui.doubt.choices") if doubt.code == "unconfirmed_choice" else tr("ui.doubt.of_the_plant")
            text(" · ".join(filter(None, where)) or title, "grow", "h2")
            if doubt.price_kwh_day is not None and figure:
                price = tr("ui.doubt.price", value=abs(doubt.price_kwh_day), share=share(-doubt.price_kwh_day / figure))
                named(text(price, "doubted whole"), "price")
            else:
                text(tr("ui.doubt.unpriced"), "quiet")

    def _choices(self) -> None:
        page = self._page

        def cells(key: str) -> list[Cell]:
            confirm = partial(page.edit, partial(edits.confirm, keys=[key]), msg("ui.did.confirm"))
            button = partial(page.screen.button, tr("ui.confirm"), confirm, f"confirm:{key}", style="flat dense")
            return [label_of(key), equipment.value_of(key, page.plant), button]

        text(tr("ui.doubt.choices.what"))
        widgets.table(["", tr("ui.value"), ""], map(cells, page.plant.unconfirmed), [2])

    def _in_sight(self, sensor: Sensor) -> tuple[list[Sensor], list[Sensor], Span]:
        """The doubted sensor with its witness, all of that variable, and the period with some time either side."""
        every = [one for one in self._page.found.sensors if one.channel.variable == sensor.channel.variable]
        other = self._doubt.said.fields.get("other")
        witnesses = [one for one in every if one.source == sensor.source and one.channel.name == other]
        witnesses = witnesses or [one for one in every if one.basis == "secondary" and one is not sensor][:1]
        first_s, last_s = span_of([sensor])
        start_s, end_s = self._period_s or (first_s, last_s)
        margin_s = max((end_s - start_s) // 3, 2 * DAY_S)
        return (
            [sensor, *witnesses],
            every,
            (min(max(start_s - margin_s, first_s), start_s), max(min(end_s + margin_s, last_s), end_s)),
        )

    @property
    def _period_s(self) -> Span | None:
        start, end = self._doubt.start, self._doubt.end
        return (to_seconds(start), to_seconds(end)) if start and end else None

    def _draw_evidence(self) -> None:
        if not self._evidence.value or list(self._evidence):
            return
        with self._evidence, box("halves"):
            if self._sensor is not None:
                shown, every, span_s = self._in_sight(self._sensor)
                shades = [
                    *fault_shades(self._page, shown),
                    *(Shade(one, "#d98e0433") for one in [self._period_s] if one),
                ]
                option = timeline.through_time(shown, every, span_s, shades)
                del option["brush"]
                with box("stack tight"):
                    Chart("doubted", name_of(self._sensor), option)
                    with box("line"):
                        self._page.screen.button(
                            tr("ui.doubt.in_data"), self._open_in_data, "in-data", style="flat dense"
                        )
            if (trace := self._doubt.trace) is not None:
                with box("stack tight"):
                    text(trace.label.text(), "quiet")
                    Chart("trace", trace.label.text(), charts.of_trace(trace))

    def _open_in_data(self) -> None:
        assert self._sensor is not None
        shown, _, span_s = self._in_sight(self._sensor)
        self._page.view = View(self._sensor.channel.variable, list(map(name_of, shown)), span_s)
        self._page.typed["fault:sensor"] = name_of(self._sensor)
        self._page.open_tab("data")

    def _answers(self, cure: Cure | None) -> None:
        page, doubt = self._page, self._doubt
        with box("halves answers"):
            with box("line"):
                text(
                    tr("ui.doubt.no_cure") if cure is None else cure.said.text(),
                    "grow quiet" if cure is None else "grow",
                )
                apply: Any = partial(page.cure, cure) if cure else lambda: None
                page.screen.button(tr("ui.doubt.cure"), apply, "cure").enabled = cure is not None
            with box("line"):
                form = page.form(f"accept:{doubt.code}:{doubt.source}:{doubt.sensor}:{doubt.start}")
                named(form.add(_REASON, helped=False).classes("grow"), "reason")

                async def accept() -> None:
                    why = form.values(required=["reason"])["reason"]
                    await page.edit(partial(edits.accept, doubt=doubt, reason=why), msg("ui.did.accept"), form)

                page.screen.button(tr("ui.doubt.accept"), accept, "accept", style="outline")

    async def _reopen(self) -> None:
        def change(content: Content) -> None:
            for place, acceptance in reversed(list(enumerate(self._page.plant.accept))):
                if covers(acceptance, self._doubt):
                    edits.remove_from(content, "accept", place)

        await self._page.edit(change, msg("ui.did.reopen"))

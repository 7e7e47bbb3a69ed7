"""The first screen: the folder's plants, and running them."""

from functools import partial

from nicegui import ui

from enficc.base.words import shown, tr
from enficc.reports.auction import Row, Total
from enficc.reports.formats import figure, number
from enficc.ui import listing
from enficc.ui.listing import Listed
from enficc.ui.screens import widgets
from enficc.ui.screens.screen import Screen
from enficc.ui.screens.widgets import Cell, box, named, text

_FIGURES = (1, 3, 5, 6)
_POLL_S = 0.25


class Plants:
    def __init__(self, screen: Screen) -> None:
        self._screen, self._bench = screen, screen.bench
        self._listed: list[Listed] = []
        self._is_following = False
        self._shown_done = 0
        with screen.main:
            with box("line"):
                text(tr("ui.plants"), "grow", "h1")
                self._actions = box("line")
            with widgets.card(name="progress") as self._progress:
                with box("line"):
                    self._stage = text("", "grow")
                    screen.button(tr("ui.cancel"), self._cancel, "cancel-runs", style="outline", waits=False)
                self._bar = ui.linear_progress(0, show_value=False, size="8px").props("rounded instant-feedback")
            self._progress.visible = False
            self._body = box("stack")
            text(tr("ui.lake_at", lake=self._bench.folder.lake), "quiet")
        screen.once_shown(self._load)
        ui.timer(_POLL_S, partial(screen.handler(self._follow, waits=False), None))

    async def _load(self) -> None:
        self._listed = await self._screen.work(listing.plants_in)
        self._draw()

    async def _demo(self) -> None:
        await self._screen.work(listing.write_demo)
        await self._load()
        self._run(self._listed)

    def _run(self, plants: list[Listed]) -> None:
        self._bench.run([one.file for one in plants if one.can_run])
        self._follow()

    def _cancel(self) -> None:
        self._bench.batch.cancel()
        self._screen.tell(tr("ui.cancelled.runs"))

    def _follow(self) -> None:
        batch = self._bench.batch
        if batch.is_running:
            name = batch.names[min(len(batch.done), len(batch.names) - 1)]
            count = {"done": len(batch.done) + 1, "total": len(batch.names)}
            self._stage.text = tr("ui.running", file=name, stage=shown(batch.stage) or tr("ui.working"), **count)
            self._bar.value = len(batch.done) / len(batch.names)
        has_moved = batch.is_running != self._is_following or (batch.is_running and len(batch.done) != self._shown_done)
        self._is_following = self._progress.visible = batch.is_running
        self._shown_done = len(batch.done)
        if has_moved and self._listed:
            self._listed = [batch.done.get(one.file, one) for one in self._listed]
            self._draw()

    def _draw(self) -> None:
        screen = self._screen
        with self._actions.clear():
            if self._listed:
                everything = screen.button(tr("ui.run_all"), lambda: self._run(self._listed), "run-all")
                everything.enabled = not self._bench.batch.is_running
        with self._body.clear():
            if not self._listed:
                self._empty()
            for place in dict.fromkeys(one.place for one in self._listed):
                with widgets.card("" if place == "." else f"{place}/"):
                    self._table([one for one in self._listed if one.place == place])
            if any(one.result.synthetic for one in self._listed):
                text(tr("page.synthetic_among"), "quiet")

    def _empty(self) -> None:
        with widgets.card(tr("ui.empty")):
            text(tr("ui.empty.what"))
            with box("line"):
                self._screen.button(tr("ui.new"), lambda: ui.navigate.to(self._screen.address("new")), "first-plant")
                self._screen.button(tr("ui.demo"), self._demo, "demo", style="outline")

    def _table(self, plants: list[Listed]) -> None:
        headers = [tr("header.plant"), "CEN MW", tr("page.status"), tr("header.enficc"), tr("page.critical_month")]
        with widgets.table([*headers, tr("page.per_mw"), tr("page.open_doubts"), ""], [], _FIGURES):
            for one in plants:
                made = named(widgets.row(self._cells(one), _FIGURES), f"plant:{one.file}")
                if one.standing in ("rejected", "error") and one.result.findings:
                    made.classes("joined")
                    with box("", "tr"), box("", "td").props("colspan=8"):
                        text(one.result.findings[0].text(), "quiet")
            total = Total.of([one.result for one in plants])
            if len(plants) > 1 and total.with_figure:
                cells = [
                    tr("ui.total", count=total.with_figure),
                    figure(total.cen_mw),
                    "",
                    number(total.enficc_kwh_day),
                ]
                named(widgets.row([*cells, "", "", "", ""], _FIGURES).classes("total"), "total")

    def _cells(self, one: Listed) -> list[Cell]:
        screen, result, row = self._screen, one.result, Row(one.result)

        def name() -> None:
            ui.link(result.name or one.file, screen.address("plant", file=one.file))
            technology = shown(result.technology, "term")
            text(" · ".join(filter(None, [technology, one.file])), "quiet")

        def doubts() -> None:
            if not row.open_doubts:
                text("0" if result.open_doubts == 0 else "—")
                return
            ui.link(str(len(row.open_doubts)), screen.address("plant", file=one.file, tab="doubts")).classes("doubted")
            if result.largest_price_kwh_day:
                text(tr("ui.amount", value=abs(result.largest_price_kwh_day)), "quiet")

        def run() -> None:
            button = screen.button(tr("ui.run"), lambda: self._run([one]), "run", style="flat dense")
            button.enabled = one.can_run and not self._bench.batch.is_running

        tone = {"ok": "good", "rejected": "bad", "error": "bad"}.get(one.standing, "quiet")
        return [
            name,
            figure(result.cen_mw),
            lambda: text(tr(f"ui.standing.{one.standing}"), tone),
            number(result.enficc_kwh_day),
            shown(result.critical_month, "month") or "—",
            number(row.per_mw),
            doubts,
            run,
        ]

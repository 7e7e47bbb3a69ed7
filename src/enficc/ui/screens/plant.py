"""One plant's page: its figure, which stays in sight, and the edits of its file, which every tab makes through it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from nicegui import ui

from enficc.base.channels import Variable
from enficc.base.errors import InputError
from enficc.base.words import Message, msg, tr
from enficc.plant.rewriting import Content, rewritten
from enficc.plant.schema import Plant
from enficc.reports.formats import share
from enficc.ui import edits, examination
from enficc.ui.bench import Step
from enficc.ui.cures import Cure
from enficc.ui.examination import Examination
from enficc.ui.screens import widgets
from enficc.ui.screens.form import Form
from enficc.ui.screens.screen import Cancelled, Screen
from enficc.ui.screens.widgets import box, named, text

_WATCH_S = 2


@dataclass
class View:
    """What the data's tab is looking at. It outlasts edits."""

    variable: Variable | None = None
    sensors: list[str] | None = None
    span_s: tuple[int, int] | None = None
    drag: str = "zoom"
    pair: tuple[str, str] | None = None


class PlantPage:
    found: Examination

    def __init__(self, screen: Screen, tabs: Mapping[str, Callable[["PlantPage"], object]]) -> None:
        self.screen, self.name, self._tabs = screen, screen.query["file"], tabs
        self._tab = screen.query["tab"] if screen.query["tab"] in tabs else next(iter(tabs))
        self.typed = dict(screen.bench.typed.get(self.name, {}))
        self.view = View()
        self._before_kwh_day: float | None = None
        with screen.main:
            self._heading = named(box("card stack heading"), "heading")
            self._changed_outside = box("stack")
            self._body = box("stack")
        screen.once_shown(self._open)

    async def _open(self) -> None:
        if self.name not in self.screen.bench.folder.plant_files():
            raise InputError("file_not_found", file=self.name)
        await self.load()
        with self.screen.main:
            ui.timer(_WATCH_S, partial(self.screen.handler(self._watch), None))

    @property
    def plant(self) -> Plant:
        assert self.found.plant is not None
        return self.found.plant

    def form(self, prefix: str, on_change: Callable[[], object] = lambda: None) -> Form:
        def changed() -> None:
            self.screen.bench.typed[self.name] = self.typed
            on_change()

        return Form(self.typed, f"{prefix}:", changed)

    async def load(self) -> None:
        self._before_kwh_day = None
        self._show(await self.screen.work(examination.examine, self.name))

    def edited(self, change: Callable[[Content], object]) -> bytes:
        content = edits.editable_content(self.found.data, self.name)
        change(content)
        return rewritten(self.found.data, self.name, content)

    async def edit(self, change: Callable[[Content], object], said: Message, form: Form | None = None) -> None:
        """``said`` names it on the button that undoes it. The ``form`` keeps its text unless the edit is saved."""
        before, data = self.found.data, self.edited(change)
        try:
            found = await self._save(data, even_if_unusable=self.found.result.status == "error")
        except InputError as error:
            raise form.placed(error) if form else error from error
        if form is not None:
            form.forget()
        self.note_step(before, data, said)
        self._show(found)

    def note_step(self, before: bytes, after: bytes, said: Message) -> None:
        if after != before:
            self.screen.bench.steps[self.name].append(Step(before, after, said))

    async def cure(self, cure: Cure) -> None:
        def change(content: Content) -> None:
            content.clear()
            content.update(cure.content)

        await self.edit(change, msg("ui.did.cure", cure=cure.said))

    async def _undo(self, step: Step) -> None:
        found = await self._save(step.before, even_if_unusable=True)
        self.screen.bench.steps[self.name].pop()
        self._show(found)

    async def _store(self) -> None:
        self._show(await self._save(self.found.data, even_if_unusable=False))

    async def _save(self, data: bytes, *, even_if_unusable: bool) -> Examination:
        def on_stage(stage: str | Message) -> None:
            if isinstance(stage, Message) and stage.key == examination.FIGURE_SAVED:
                self._figure_text.text = stage.text()
            else:
                self.screen.show_stage(stage)

        arguments = (self.name, self.found.data, data, even_if_unusable)
        try:
            async with self.screen.bench.turns[self.name]:
                found = await self.screen.work(examination.save, *arguments, on_stage=on_stage)
        except (Cancelled, InputError):
            self.draw_heading()  # It may have had the new figure already, which the rest of the page has not.
            raise
        self._before_kwh_day = self.found.result.enficc_kwh_day
        return found

    def _watch(self) -> None:
        with suppress(InputError):  # An editor may be half way through saving it.
            if self.screen.bench.folder.read(self.name) != self.found.data and not list(self._changed_outside):
                with self._changed_outside, box("line said warning"):
                    text(tr("ui.changed_outside", file=self.name), "grow")
                    self.screen.button(tr("ui.reload"), self.load, "reload", style="outline")

    def _show(self, found: Examination) -> None:
        self.found = found
        self._changed_outside.clear()
        self.draw_heading()
        self.open_tab(self._tab)

    def draw_heading(self) -> None:
        result, screen = self.found.result, self.screen
        with self._heading.clear():
            with box("line"):
                with box("grow"):
                    text(result.name or self.name, tag="h1")
                    remarks = [self.name, tr("page.synthetic_data") if result.synthetic else ""]
                    text(" · ".join(filter(None, remarks)), "quiet")
                self._figure()
                if not self.found.is_stored and result.status != "error":
                    screen.button(tr("ui.store"), self._store, "store", style="outline")
                steps = screen.bench.steps[self.name]
                if steps and steps[-1].after == self.found.data:
                    undo = screen.button(
                        tr("ui.undo"), partial(self._undo, steps[-1]), "undo", style="outline icon=undo"
                    )
                    undo.props["title"] = steps[-1].said.text()
            with ui.tabs().props("dense no-caps align=left active-color=primary") as self._bar:
                for tab in self._tabs:
                    count = f" ({result.open_doubts})" if tab == "doubts" and result.open_doubts else ""
                    named(ui.tab(tab, tr(f"ui.tab.{tab}") + count), f"tab:{tab}")
            self._bar.value = self._tab
            self._bar.on_value_change(screen.handler(self._chosen, waits=False))

    def _figure(self) -> None:
        result, before = self.found.result, self._before_kwh_day
        now = result.enficc_kwh_day
        with box("n"):
            if now is None:
                self._figure_text = named(text(tr(f"ui.standing.{result.status}"), "figure bad"), "figure")
            else:
                self._figure_text = named(text(tr("ui.amount", value=now), "figure"), "figure")
            if before and before != now:
                change = "" if now is None else f" ({share(now / before - 1)})"
                named(text(tr("ui.before", value=before) + change, "quiet"), "before")
            else:
                text("ENFICC", "quiet")

    def _chosen(self, event: Any) -> None:
        if event.value != self._tab:
            self.open_tab(event.value)

    def open_tab(self, tab: str) -> None:
        self._tab = self._bar.value = tab
        self.screen.remember(tab=tab)
        with self._body.clear():
            widgets.findings(self.found.lake_findings)
            if self.found.result.status == "error":
                widgets.said(self.found.result.findings[0].text(), "error")
            if self.found.plant is not None:
                self._tabs[tab](self)

"""What every page has: its language, the bar at the top, and the dock where work and messages are shown."""

import asyncio
import inspect
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlencode

from nicegui import ui

from enficc.base.catalogues import Language
from enficc.base.errors import InputError
from enficc.base.language import speaking
from enficc.base.words import Message, shown, tr
from enficc.ui.bench import Bench
from enficc.ui.screens.widgets import box, named, text
from enficc.ui.workers import OnStage, bug_report

T = TypeVar("T")
Action = Callable[..., Awaitable[None] | None]

_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")


class Cancelled(Exception):
    """The user stopped the work."""


class Screen:
    def __init__(self, bench: Bench, language: Language, page: str, **query: str) -> None:
        self.bench, self.language, self.query = bench, language, query
        self._page = page
        self.turn = asyncio.Lock()
        """Held by whatever reads the page's state, works, and then changes it."""
        self._task: asyncio.Future[Any] | None = None
        self._client = ui.context.client
        ui.add_head_html(f"<style>{_STYLE}</style>")
        ui.colors(primary="#1f5f99", negative="#b3261e")
        self._top()
        self.main = box("stack page")
        with box("dock stack"):
            self._notice = named(box("line said"), "notice").props("role=alert")
            with named(box("line card"), "busy") as self._busy:
                ui.spinner(size="22px")
                self._stage = text("", "grow")
                self.button(tr("ui.cancel"), self._cancel, "cancel", style="flat", waits=False)
        self._busy.visible = False

    def _top(self) -> None:
        other: Language = "en" if self.language == "es" else "es"
        with box("top", "header"), box(""):
            ui.link("enficc", self.address("")).classes("brand")
            named(ui.link(tr("ui.plants"), self.address("")), "to-plants")
            named(ui.link(tr("ui.new"), self.address("new")), "to-new")
            text(str(self.bench.folder.root), "where", "span")
            switch = ui.button(Message("ui.language").text(other), color=None).props(
                "flat dense no-caps icon=translate"
            )
            named(switch, "language").on_click(lambda: ui.navigate.to(self.address(self._page, other, **self.query)))

    def address(self, page: str, language: Language | None = None, /, **query: str) -> str:
        return f"/{language or self.language}/{page}{'?' if query else ''}{urlencode(query)}"

    def remember(self, **query: str) -> None:
        """In the address, so that reloading comes back here."""
        self.query |= query
        ui.navigate.history.replace(self.address(self._page, **self.query))

    def once_shown(self, action: Action) -> None:
        ui.timer(0, lambda: self.handler(action)(None), once=True)

    def handler(self, action: Action, *, waits: bool = True) -> Callable[..., Awaitable[None]]:
        """In the page's language, with bad input as a message. Unless it ``waits`` for its turn, it runs at once."""

        async def handle(event: Any) -> None:
            with speaking(self.language), self._client:
                try:
                    async with self.turn if waits else asyncio.Lock():
                        done = action(event) if _takes_event(action) else action()
                        if inspect.isawaitable(done):
                            await done
                except Cancelled:
                    self.tell(tr("ui.cancelled"))
                except InputError as error:
                    self.tell(error.text(), "error")
                except Exception as error:
                    self.tell(bug_report(error).text(), "error")

        return handle

    def button(
        self, title: str, action: Action, name: str, *, style: str = "unelevated", waits: bool = True
    ) -> ui.button:
        """A second press does nothing until the first is done, nor does one on a button that has gone meanwhile."""
        button, is_pressed = ui.button(title).props(f"no-caps {style}"), False

        async def act() -> None:
            if not button.is_deleted:
                if waits:
                    self._notice.clear()
                if inspect.isawaitable(done := action()):
                    await done

        async def press() -> None:
            nonlocal is_pressed
            if is_pressed and waits:
                return
            is_pressed = True
            try:
                await self.handler(act, waits=waits)(None)
            finally:
                is_pressed = False

        return named(button.on_click(press), name)

    async def work(self, job: Callable[..., T], *arguments: object, on_stage: OnStage | None = None) -> T:
        """In a worker, with its stage shown beside a button that cancels it."""
        self.show_stage(tr("ui.working"))
        self._busy.visible = True
        self._task = task = asyncio.ensure_future(
            self.bench.workers.do(job, *arguments, on_stage=on_stage or self.show_stage)
        )
        await asyncio.wait([task])
        if self._client.is_deleted and not task.cancelled():
            task.exception()  # Nobody is left to be told.
        if self._client.is_deleted:
            raise asyncio.CancelledError
        self._busy.visible = False
        if task.cancelled():
            raise Cancelled
        return task.result()

    def show_stage(self, stage: str | Message) -> None:
        said = shown(stage, language=self.language)
        self._stage.text = f"{said[:1].upper()}{said[1:]}…"

    def _cancel(self) -> None:
        if self._task is not None:
            self._task.cancel()

    def tell(self, content: str, tone: str = "") -> None:
        with self._notice.clear().classes(replace=f"line said {tone}"):
            text(content, "grow")
            close = ui.button(icon="close", on_click=self._notice.clear, color=None).props("flat dense round")
            close.props["aria-label"] = tr("ui.close")


def _takes_event(action: Action) -> bool:
    return "event" in inspect.signature(action).parameters

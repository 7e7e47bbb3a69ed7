"""The few shapes that every screen is made of. Whatever they are given is shown as text."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement

from enficc.base.evidence import Finding
from enficc.base.words import tr

Cell = str | Callable[[], object]


def text(content: str, classes: str = "", tag: str = "p") -> TextElement:
    return TextElement(tag=tag, text=content).classes(classes)


def box(classes: str, tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def named(element: ui.element, name: str) -> Any:
    """By which tests and benchmarks find it in either language."""
    element.props["data-name"] = name
    return element


def card(title: str = "", name: str = "") -> ui.element:
    with box("card stack", "section") as made:
        if title:
            text(title, tag="h2")
    return named(made, name) if name else made


def folded(title: str, *, is_open: bool = False) -> ui.expansion:
    return ui.expansion(title, value=is_open).props("dense duration=0")


def said(content: str, tone: str = "") -> TextElement:
    return text(content, f"said {tone}")


def findings(found: Sequence[Finding]) -> None:
    """The routine notes are folded away."""
    for finding in found:
        if finding.severity != "info":
            said(finding.text(), finding.severity)
    if notes := [finding for finding in found if finding.severity == "info"]:
        with folded(tr("ui.notes", count=len(notes))):
            for note in notes:
                text(note.text(), "quiet")


def facts(pairs: Iterable[tuple[str, str]]) -> None:
    with box("facts"):
        for title, value in pairs:
            with box(""):
                text(title, "quiet", "span")
                text(value, tag="b")


def table(headers: Sequence[str], rows: Iterable[Sequence[Cell]], figures: Iterable[int] = ()) -> ui.element:
    """``figures`` are the columns to set to the right. A cell may be a function that fills it. Returns the body."""
    right = set(figures)
    with box("scrolls"), box("", "table"):
        with box("", "thead"), box("", "tr"):
            for column, header in enumerate(headers):
                text(header, "n" * (column in right), "th")
        with box("", "tbody") as body:
            for cells in rows:
                row(cells, right)
    return body


def row(cells: Sequence[Cell], figures: Iterable[int] = ()) -> ui.element:
    with box("", "tr") as made:
        for column, cell in enumerate(cells):
            classes = "n" * (column in figures)
            if isinstance(cell, str):
                text(cell, classes, "td")
            else:
                with box(classes, "td"):
                    cell()
    return made


def bring_into_sight(element: ui.element) -> None:
    ui.run_javascript(f"Vue.nextTick(() => getHtmlElement({element.id})?.scrollIntoView({{block: 'center'}}))")

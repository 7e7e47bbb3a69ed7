"""Printing. Users' text is never taken for markup or for terminal codes."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import typer
from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from enficc.base import plain
from enficc.base.errors import EXIT_INPUT, EXIT_REJECTED, InputError, Rejection
from enficc.base.evidence import Finding
from enficc.base.language import current_language
from enficc.base.words import Message, msg, shown, tr
from enficc.cli.common_options import verbose

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_FIGURE = re.compile(r"[-+≥≤ ]*[\d,.]+( ?%| h| days| hours| years| días| horas| años)?|")


def console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    return Console(stderr=stderr, highlight=False, width=None if stream.isatty() else 160)


def _text(value: object, style: str = "") -> Text:
    value = value.text() if isinstance(value, Message) else value
    return Text(_CONTROL.sub(" ", "" if value is None else str(value)), style=style)


def say(line: object = "", style: str = "", *, stderr: bool = False) -> None:
    console(stderr=stderr).print(_text(line, style), soft_wrap=True)


def number(value: float | Decimal | None, decimals: int = 0) -> str:
    return "" if value is None else shown(value, f",.{decimals}f")


def percent(value: float | None, spec: str = ".1f") -> str:
    return "" if value is None else f"{shown(value, spec)} %"


def code_cell(key: str) -> str:
    """The code at the end of a key. Codes are English words, so only another language needs their labels."""
    code = key.partition(".")[2]
    return code if current_language() == "en" or (text := tr(key)) == key else text


def table(headers: Sequence[str | Message], rows: Iterable[Sequence[object]]) -> None:
    """Columns of figures are set to the right. A table with no rows is not printed."""
    cells = [[cell if isinstance(cell, Text) else _text(cell) for cell in row] for row in rows]
    if not cells:
        return
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, header_style="dim")
    for column, header in enumerate(headers):
        figures = all(_FIGURE.fullmatch(row[column].plain) for row in cells)
        grid.add_column(_text(header), justify="right" if figures else "left", overflow="fold")
    for row in cells:
        grid.add_row(*row)
    console().print(Padding(grid, (1, 0, 0, 0), expand=False))


def verdict_cell(word: str | Message, good: bool) -> Text:
    return _text(word, "green" if good else "bold red")


def note(said: Message | str, *, stderr: bool = True) -> None:
    """One that is never routine, such as that a file was skipped."""
    say(msg("said.note", text=said), stderr=stderr)


def findings(found: Sequence[Finding], *, notes: bool = False, stderr: bool = False) -> None:
    """The warnings. The routine notes are only counted, unless ``notes`` or --verbose asks for them."""
    lines = [(msg("said.warning", text=one.text()), "yellow") for one in found if one.severity == "warning"]
    routine = [one for one in found if one.severity == "info"]
    if notes or verbose.get():
        lines += [(msg("said.note", text=one.text()), "dim") for one in routine]
    elif routine:
        lines.append((msg("said.more_notes", count=len(routine)), "dim"))
    if lines and not stderr:
        say()
    for line, style in lines:
        say(line, style, stderr=stderr)


def warn(finding: Finding) -> None:
    findings([finding], stderr=True)


def print_json(value: Any) -> None:
    sys.stdout.write(plain.as_json(value) + "\n")


@contextmanager
def reporting(as_json: bool = False, *, as_list: bool = False) -> Iterator[None]:
    """Bad input and rejections end a command with their message and exit status, and no traceback."""
    try:
        yield
    except (InputError, Rejection) as error:
        rejected, finding = isinstance(error, Rejection), error.finding
        say(msg("said.rejected" if rejected else "said.error", text=finding.text()), "red", stderr=True)
        if as_json:
            failure = {
                "status": "rejected" if rejected else "error",
                "reason": str(error),
                "enficc_kwh_day": None,
                "findings": [finding],
            }
            print_json([failure] if as_list else failure)
        raise typer.Exit(EXIT_REJECTED if rejected else EXIT_INPUT) from None

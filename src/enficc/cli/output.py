"""Printing. Users' text is never taken for markup or for terminal codes."""

import dataclasses
import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

import typer
from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from enficc.base.errors import EXIT_INPUT, EXIT_REJECTED, InputError, Rejection
from enficc.base.evidence import Finding
from enficc.base.words import Message

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_FIGURE = re.compile(r"[-+≥≤ ]*[\d,.]+( ?%| h| days| hours| years)?|")


def console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    return Console(stderr=stderr, highlight=False, width=None if stream.isatty() else 160)


def _text(value: object, style: str = "") -> Text:
    value = value.text() if isinstance(value, Message) else value
    return Text(_CONTROL.sub(" ", "" if value is None else str(value)), style=style)


def say(line: object = "", style: str = "", *, stderr: bool = False) -> None:
    console(stderr=stderr).print(_text(line, style), soft_wrap=True)


def number(value: float | Decimal | None, decimals: int = 0) -> str:
    return "" if value is None else f"{value:,.{decimals}f}"


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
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


def verdict_cell(word: str, good: bool) -> Text:
    return _text(word, "green" if good else "bold red")


def findings(found: Sequence[Finding], *, notes: bool = True, stderr: bool = False) -> None:
    shown = [("Warning", "yellow", one) for one in found if one.severity == "warning"]
    shown += [("Note", "dim", one) for one in found if one.severity == "info" and notes]
    if shown and not stderr:
        say()
    for label, style, finding in shown:
        say(f"{label}: {finding.message}", style, stderr=stderr)


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        return str(value)
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, date):
        return value.isoformat()
    return float(value) if isinstance(value, Decimal) else value.item()


def print_json(value: Any) -> None:
    sys.stdout.write(json.dumps(value, default=_plain, allow_nan=False) + "\n")


@contextmanager
def reporting(as_json: bool = False, *, as_list: bool = False) -> Iterator[None]:
    """Bad input and rejections end a command with their message and exit status, and no traceback."""
    try:
        yield
    except (InputError, Rejection) as error:
        rejected = isinstance(error, Rejection)
        say(f"{'Rejected' if rejected else 'Error'}: {error}", "red", stderr=True)
        if as_json:
            finding = Finding(error.code if isinstance(error, Rejection) else "input_error", "error", str(error))
            failure = {
                "status": "rejected" if rejected else "error",
                "reason": str(error),
                "enficc_kwh_day": None,
                "findings": [finding],
            }
            print_json([failure] if as_list else failure)
        raise typer.Exit(EXIT_REJECTED if rejected else EXIT_INPUT) from None

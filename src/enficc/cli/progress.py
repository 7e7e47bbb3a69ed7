"""Progress on standard error: live on a terminal, and plain lines elsewhere."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from enficc.base.progress import Watcher, watched_by
from enficc.base.words import Message, msg, shown, tr
from enficc.cli import output

T = TypeVar("T")


class Display:
    def __init__(self, progress: Progress) -> None:
        self._progress, self._task = progress, progress.add_task("", total=None)
        self._last_tenth = -1

    def on_stage(self, name: str | Message) -> None:
        self._progress.update(self._task, description=shown(name))
        if self._progress.disable:
            output.say(f"· {shown(name)}", stderr=True)

    def on_plants(self, done: int, total: int) -> None:
        self.on_count(tr("progress.plants", done=done, total=total), done, total)

    def on_count(self, count: str, done: int, total: int) -> None:
        self._progress.update(self._task, description=count, completed=done, total=total)
        tenth = 10 * done // max(total, 1)
        if self._progress.disable and tenth != self._last_tenth:
            output.say(f"· {count}", stderr=True)
        self._last_tenth = tenth

    def stage(self, name: str | Message, work: Callable[[], T], /) -> T:
        self.on_stage(name)
        return work()


@contextmanager
def display() -> Iterator[Display]:
    columns = (SpinnerColumn(), TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn())
    progress = Progress(
        *columns,
        console=output.console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
        redirect_stdout=False,
    )
    with progress:
        yield Display(progress)


@contextmanager
def flow_display() -> Iterator[None]:
    """Around a call to a flow: a Prefect API to run it against, and its progress in place of Prefect's log."""
    os.environ.setdefault("PREFECT_LOGGING_LEVEL", "CRITICAL")
    with display() as showing:
        showing.on_stage(msg("progress.start_prefect"))
        from enficc.flows.server import prefect_api

        with watched_by(Watcher(showing.on_stage, showing.on_plants)), prefect_api():
            yield

"""How a caller follows work in its own process. The stages and flows take only plain values, so it goes beside them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Protocol, TypeVar

from enficc.base.words import Message

T = TypeVar("T")


class Stage(Protocol):
    """Runs one piece of work: plainly, under a progress display, or as a Prefect task."""

    def __call__(self, name: Message, work: Callable[[], T], /) -> T: ...


def plainly(name: Message, work: Callable[[], T], /) -> T:
    return work()


@dataclass(frozen=True)
class Watcher:
    on_stage: Callable[[str | Message], None] = lambda name: None
    on_plants: Callable[[int, int], None] = lambda done, total: None


watcher: ContextVar[Watcher] = ContextVar("watcher", default=Watcher())  # noqa: B039


def announce(stage: str | Message) -> None:
    watcher.get().on_stage(stage)


@contextmanager
def watched_by(watching: Watcher) -> Iterator[None]:
    token = watcher.set(watching)
    try:
        yield
    finally:
        watcher.reset(token)

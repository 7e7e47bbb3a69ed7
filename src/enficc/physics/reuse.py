"""What one design of a sweep computed, kept for the next. Outside a sweep nothing is kept."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar, cast

T = TypeVar("T")


class Reuse:
    """For designs that follow one another on the same weather. It holds no more than two designs' worth."""

    def __init__(self) -> None:
        self._before: dict[Hashable, Any] = {}
        self._now: dict[Hashable, Any] = {}

    @contextmanager
    def next_design(self) -> Iterator[None]:
        """Inside it, ``reused`` draws on the design before, and forgets any earlier one."""
        self._before = self._now or self._before
        self._now = {}
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)

    def value(self, key: Hashable, make: Callable[[], T]) -> T:
        """The value that this design or the one before has under the key, or else a new one."""
        if key not in self._now:
            self._now[key] = self._before[key] if key in self._before else make()
        return cast(T, self._now[key])


_current: ContextVar[Reuse | None] = ContextVar("reuse", default=None)


def reused(key: Hashable, make: Callable[[], T]) -> T:
    """``make()``, or inside a sweep its earlier value, which must never be changed in place.

    Args:
        key: All that ``make`` depends on, but for the weather.
    """
    reuse = _current.get()
    return make() if reuse is None else reuse.value(key, make)

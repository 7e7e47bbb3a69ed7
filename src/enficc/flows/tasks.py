"""Work as Prefect tasks. Reuse is left to run_id, so Prefect's own cache is off."""

from collections.abc import Callable
from typing import Any, TypeVar

from enficc.base.errors import TransientError
from enficc.base.progress import announce
from enficc.base.words import Message
from enficc.flows import RETRY_DELAYS_S

T = TypeVar("T")


def _is_transient(task: Any, task_run: Any, state: Any) -> bool:
    return isinstance(state.data, TransientError)


TASK_OPTIONS: dict[str, Any] = {
    "persist_result": False,
    "retries": len(RETRY_DELAYS_S),
    "retry_delay_seconds": RETRY_DELAYS_S,
    "retry_condition_fn": _is_transient,
}


def as_task(name: str | Message, work: Callable[[], T], /) -> T:
    """The value passes beside Prefect, which would otherwise walk through every table in it."""
    # Not at the top: a command imports this module before it starts the server, which should not wait for that.
    from prefect import task
    from prefect.cache_policies import NO_CACHE

    announce(name)
    values: list[T] = []

    def stage() -> None:
        values.append(work())

    task(name=str(name), cache_policy=NO_CACHE, **TASK_OPTIONS)(stage)()
    return values[-1]

"""Stages and plants as Prefect tasks. Reuse is left to run_id, so Prefect's own cache is off."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE

from enficc.base.errors import TransientError
from enficc.base.words import Message
from enficc.lake.lake import Lake
from enficc.lake.manifest import from_json, to_json
from enficc.runs.one_plant import Request, execute

T = TypeVar("T")

RETRY_DELAYS_S = [2.0, 10.0, 30.0]


@dataclass(frozen=True)
class Watcher:
    """How a caller in the same process follows a flow, whose own parameters must be plain values."""

    on_stage: Callable[[str | Message], None] = lambda name: None
    on_plants: Callable[[int, int], None] = lambda done, total: None


watcher: ContextVar[Watcher] = ContextVar("watcher", default=Watcher())  # noqa: B039


def _is_transient(task: Any, task_run: Any, state: Any) -> bool:
    return isinstance(state.data, TransientError)


_OPTIONS: dict[str, Any] = {
    "cache_policy": NO_CACHE,
    "persist_result": False,
    "retries": len(RETRY_DELAYS_S),
    "retry_delay_seconds": RETRY_DELAYS_S,
    "retry_condition_fn": _is_transient,
}


def as_task(name: str | Message, work: Callable[[], T], /) -> T:
    """The value passes beside Prefect, which would otherwise walk through every table in it."""
    watcher.get().on_stage(name)
    values: list[T] = []

    def stage() -> None:
        values.append(work())

    task(name=str(name), **_OPTIONS)(stage)()
    return values[-1]


@task(name="compute plant", task_run_name="{plant_id}", **_OPTIONS)
def compute_plant(plant_id: str, request: bytes, lake: str) -> bytes:
    """On a Dask worker, which needs nothing but the lake."""
    return to_json(execute(from_json(Request, request, plant_id), Lake(lake)))

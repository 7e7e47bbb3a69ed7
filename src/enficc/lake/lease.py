"""A lock on an object store, which has only "create if absent".

Leases are numbered. Whoever creates the next number, once the last has run out, holds the lock.
The holder keeps pushing its expiry forward, so a killed holder's lease runs out by itself.
A holder that was only cut off may come back, so it writes nothing once its lease may have run out.
"""

import asyncio
import threading
import time
from collections.abc import Iterator
from concurrent import futures
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from enficc.base.errors import TransientError
from enficc.base.files import base_name, store_errors

LEASE_S = 30.0

_POLL_S = 0.25
# Of a lease, as its holder counts it. The rest is for clocks that differ.
_SURE_SHARE = 0.8
# Stores differ in how they tell the loser of a conditional write: 412 with or without its reason, or 409.
_LOST_THE_RACE = (409, 412)


class Busy(TransientError):
    """Another process holds the lock."""


@dataclass
class _Tenure:
    folder: str
    renewed_at: float
    """When the last renewal that got through in time was sent."""

    @property
    def has_lapsed(self) -> bool:
        return time.time() - self.renewed_at > _SURE_SHARE * LEASE_S


_tenure: ContextVar[_Tenure | None] = ContextVar("tenure", default=None)


def require_held() -> None:
    """Of the lease that the caller took last, if any."""
    if (tenure := _tenure.get()) is not None and tenure.has_lapsed:
        raise TransientError("lake_busy.lease_lost", file=tenure.folder)


def write_while_held(store: Any, path: str, data: bytes) -> None:
    """A write that is stuck on the way is given up too, or it would land when the network comes back."""
    require_held()
    writing = asyncio.run_coroutine_threadsafe(store._pipe_file(path, data), store.loop)  # fsspec's async interface.
    try:
        while not futures.wait([writing], timeout=_POLL_S).done:
            require_held()
        writing.result()
    finally:
        writing.cancel()


@contextmanager
def guarding_no_writes() -> Iterator[None]:
    """Inside a lease that only saves work, and whose loss harms nothing."""
    with _holding(None):
        yield


@contextmanager
def _holding(tenure: _Tenure | None) -> Iterator[None]:
    token = _tenure.set(tenure)
    try:
        yield
    finally:
        _tenure.reset(token)


@contextmanager
def lease(store: Any, folder: str, wait_s: float) -> Iterator[None]:
    deadline, tenure = time.monotonic() + wait_s, _Tenure(folder, time.time())
    with store_errors(folder, "lock"):
        while (path := _try_to_take(store, folder)) is None:
            if time.monotonic() >= deadline:
                raise Busy("lake_busy.lease", file=folder)
            time.sleep(_POLL_S)
            tenure.renewed_at = time.time()
    released = threading.Event()

    def renew() -> None:
        while not released.wait(LEASE_S / 4):
            with suppress(Exception):  # The next renewal may get through.
                sent_at = time.time()
                store.pipe_file(path, _expiry())
                if not tenure.has_lapsed:  # Else another may have had the lock meanwhile.
                    tenure.renewed_at = sent_at

    heartbeat = threading.Thread(target=renew, daemon=True)
    heartbeat.start()
    try:
        with _holding(tenure):
            yield
    finally:
        released.set()
        heartbeat.join()
        with suppress(Exception):  # Unreleased, it still runs out.
            store.pipe_file(path, b"0")


def _expiry() -> bytes:
    return str(time.time() + LEASE_S).encode()


def _numbers(store: Any, folder: str) -> list[int]:
    try:
        return sorted(int(name) for path in store.ls(folder) if (name := base_name(path)).isdecimal())
    except FileNotFoundError:
        return []


def _try_to_take(store: Any, folder: str) -> str | None:
    numbers = _numbers(store, folder)
    mine = numbers[-1] + 1 if numbers else 1
    try:
        if numbers and float(store.cat_file(f"{folder}/{numbers[-1]}")) > time.time():
            return None
        store.pipe_file(f"{folder}/{mine}", _expiry(), mode="create")
    except (FileNotFoundError, FileExistsError):
        return None
    except OSError as error:
        answer = getattr(error.__cause__, "response", None) or {}
        if answer.get("ResponseMetadata", {}).get("HTTPStatusCode") in _LOST_THE_RACE:
            return None
        raise
    # A slow contender can create a number that was already used and cleared away.
    if _numbers(store, folder)[-1] != mine:
        return None
    for number in numbers:
        store.rm_file(f"{folder}/{number}")
    return f"{folder}/{mine}"

"""A lock on an object store, which has only "create if absent".

Leases are numbered. Whoever creates the next number, once the last has run out, holds the lock.
The holder keeps pushing its expiry forward, so a killed holder's lease runs out by itself.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from enficc.base.errors import TransientError
from enficc.base.files import base_name, store_errors

LEASE_S = 30.0

_POLL_S = 0.25
# Stores differ in how they tell the loser of a conditional write: 412 with or without its reason, or 409.
_LOST_THE_RACE = (409, 412)


class Busy(TransientError):
    """Another process holds the lock."""


@contextmanager
def lease(store: Any, folder: str, wait_s: float) -> Iterator[None]:
    deadline = time.monotonic() + wait_s
    with store_errors(folder, "lock"):
        while (path := _try_to_take(store, folder)) is None:
            if time.monotonic() >= deadline:
                raise Busy("lake_busy.lease", file=folder)
            time.sleep(_POLL_S)
    released = threading.Event()

    def renew() -> None:
        while not released.wait(LEASE_S / 4):
            with suppress(Exception):  # The next renewal may get through.
                store.pipe_file(path, _expiry())

    heartbeat = threading.Thread(target=renew, daemon=True)
    heartbeat.start()
    try:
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

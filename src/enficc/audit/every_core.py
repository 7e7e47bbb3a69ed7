"""Work on many stored runs, shared among the machine's cores."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

from enficc.base.interrupts import children_deaf_to_ctrl_c, end_children

T = TypeVar("T")
R = TypeVar("R")

_MOST_WORKERS = 61  # Windows allows no more.
_THREAD_COUNTS = ("POLARS_MAX_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")
# For a worker that is told to end to remove its scratch files.
_TIDYING_S = 0.5

_at_work = threading.Lock()


def on_every_core(work: Callable[[T], R], items: Sequence[T], items_per_worker: int = 3) -> Iterator[R]:
    """In order. A worker takes as long to start as several items take, so a few are done in this process."""
    workers = min(_cores(), len(items) // items_per_worker, _MOST_WORKERS)
    if workers < 2:
        yield from map(work, items)
        return
    context = multiprocessing.get_context("spawn")  # Polars hangs in a forked child.
    lifeline, held = context.Pipe(duplex=False)
    with _one_thread_each(), lifeline, held:
        with children_deaf_to_ctrl_c():
            pool = ProcessPoolExecutor(workers, context, initializer=_live_by, initargs=(lifeline,))
            futures = deque(pool.submit(_do, work, item) for item in items)
        try:
            while futures:
                # Once Polars is loaded, Ctrl-C breaks only a wait that has a limit.
                if wait([futures[0]], timeout=1).done:
                    yield futures.popleft().result()
        finally:
            if futures:
                held.close()
            pool.shutdown()


def _live_by(lifeline: "Connection[None, None]") -> None:
    """The worker ends when the other end closes, as it does when the parent gives up or is killed."""

    def end() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        end_children()
        _at_work.acquire(timeout=_TIDYING_S)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end, daemon=True).start()


def _do(work: Callable[[T], R], item: T) -> R:
    with _at_work:
        return work(item)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Workers read these as they start, and would otherwise each take every core."""
    unset = [name for name in _THREAD_COUNTS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]

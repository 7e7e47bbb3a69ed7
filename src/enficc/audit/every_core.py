"""Work on many stored runs, shared among the machine's cores."""

import multiprocessing
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_MOST_WORKERS = 61  # Windows allows no more.
_THREAD_COUNTS = ("POLARS_MAX_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")


def on_every_core(work: Callable[[T], R], items: Sequence[T], items_per_worker: int = 3) -> Iterator[R]:
    """In order. A worker takes as long to start as several items take, so a few are done in this process."""
    workers = min(_cores(), len(items) // items_per_worker, _MOST_WORKERS)
    if workers < 2:
        yield from map(work, items)
        return
    with _one_thread_each():
        # Polars hangs in a forked child.
        pool = ProcessPoolExecutor(workers, mp_context=multiprocessing.get_context("spawn"))
        try:
            yield from pool.map(work, items)
        finally:
            pool.shutdown(cancel_futures=True)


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

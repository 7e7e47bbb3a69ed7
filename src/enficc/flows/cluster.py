"""Spreading plants over Dask."""

import logging
import os
import pkgutil
import queue
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import dask
import distributed
from dask.system import CPU_COUNT

from enficc.base.errors import InputError, TransientError
from enficc.base.interrupts import children_deaf_to_ctrl_c, ctrl_c
from enficc.base.words import msg
from enficc.flows.worker import RELEASE, compute_plant, release_name
from enficc.lake.manifest import from_json, to_json
from enficc.pipeline.computation import heading_of
from enficc.runs import one_plant
from enficc.runs.auction import with_retries
from enficc.runs.one_plant import Outcome, Request

# Each worker gets one core. Dask's own allocator setting returns every array to the system, at a page fault each.
_WORKER_ENVIRONMENT = {
    "POLARS_MAX_THREADS": "1",
    "POLARS_ENGINE_AFFINITY": "in-memory",  # pandera makes hundreds of tiny queries, and streaming is slower to start.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "MALLOC_TRIM_THRESHOLD_": str(64 * 2**20),
    "MALLOC_MMAP_THRESHOLD_": str(32 * 2**20),
    "DASK_LOGGING__DISTRIBUTED": "critical",
}
_WAIT_FOR_A_WORKER_S = 120
# After the last worker is gone: time enough for a nanny to start another.
_WAIT_FOR_ANOTHER_S = 45
_QUIET_S = 5
# Enough to keep busy more workers than one flow can record the plants of.
_BATCH = 100


@contextmanager
def dask_client(scheduler: str | None, plants: int) -> Iterator[distributed.Client]:
    # Prefect's handler would print all of Dask's chatter; a lost plant is reported as that plant's result.
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        with _local(plants) if scheduler is None else _remote(scheduler) as client:
            yield client
    finally:
        log.setLevel(level)


@contextmanager
def _remote(scheduler: str) -> Iterator[distributed.Client]:
    with ExitStack() as stack:
        try:
            client = stack.enter_context(distributed.Client(scheduler, timeout=10, set_as_default=False))
            client.wait_for_workers(1, timeout=_WAIT_FOR_A_WORKER_S)
            releases = _releases_of_workers(client)
        except (OSError, ValueError) as error:
            raise TransientError("dask_unreachable", address=scheduler) from error
        for worker, release in releases.items():
            if release != release_name(*RELEASE):
                found = release or msg("flows.other_release")
                raise InputError("dask_other_release", address=worker, value=found, wanted=release_name(*RELEASE))
        yield client


def _releases_of_workers(client: distributed.Client) -> dict[str, str | None]:
    """Asked with a function of Python's own, since a worker may have any enficc or none."""
    versions, methods = (
        client.run(pkgutil.resolve_name, name, on_error="return")
        for name in ("enficc:__version__", "enficc.base.constants:METHOD_VERSION")
    )
    return {
        worker: release_name(versions[worker], method) if isinstance(method, int) else None
        for worker, method in methods.items()
        if worker in versions and not isinstance(method, OSError) and not isinstance(versions[worker], OSError)
    }


@contextmanager
def _local(plants: int) -> Iterator[distributed.Client]:
    options = {
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
        "memory_limit": 0,
        "silence_logs": logging.CRITICAL,
    }
    settings = {"distributed.nanny.pre-spawn-environ": _WORKER_ENVIRONMENT, "distributed.worker.profile.enabled": False}
    before = {name: os.environ.get(name) for name in _WORKER_ENVIRONMENT}
    try:
        with dask.config.set(settings):
            cluster = with_retries(lambda: _started(min(CPU_COUNT, plants), options), [0, 1])
            try:
                with distributed.Client(cluster, set_as_default=False) as client:
                    yield client
            finally:
                _close(cluster)
    finally:
        # Dask sets the workers' variables in this process too.
        for name, value in before.items():
            os.environ.pop(name, None)
            os.environ.update({} if value is None else {name: value})


def _started(workers: int, options: dict[str, Any]) -> distributed.LocalCluster:
    try:
        with children_deaf_to_ctrl_c():  # The cluster's thread starts here, and it starts every worker.
            cluster = distributed.LocalCluster(n_workers=0, **options)
        with ExitStack() as unless_started:
            unless_started.callback(_close, cluster)
            for _ in range(workers):
                cluster.worker_spec.update(cluster.new_worker_spec())
            cluster.sync(lambda: cluster)
            unless_started.pop_all()
    except RuntimeError as error:  # A worker died as it started.
        raise TransientError("dask_did_not_start") from error
    return cluster


def _close(cluster: distributed.LocalCluster) -> None:
    """Closing waits for the plants under way. An interrupted command ends its workers itself, at once."""
    if not ctrl_c.is_set():
        with suppress(AssertionError):  # Dask's, for a worker that was still starting.
            cluster.close()


def compute_all(client: distributed.Client, requests: list[Request], lake: str) -> Iterator[Outcome | Request]:
    """Each plant's outcome as it ends, or its request back if the worker could not read its series.

    Dask gives a dead worker's plants to another. So that memory stays flat, ``requests`` is emptied, they wait as
    JSON, which is a fifth of their size, and Dask holds two batches at most.
    """
    unsent = deque(to_json(requests.pop()) for _ in range(len(requests)))
    sent: dict[distributed.Future[bytes | None], bytes] = {}
    ended: queue.SimpleQueue[distributed.Future[bytes | None]] = queue.SimpleQueue()
    while unsent or sent:
        _replace_lost_workers(client.cluster)
        if unsent and len(sent) < _BATCH and client.status == "running":
            batch = [unsent.pop() for _ in range(min(_BATCH, len(unsent)))]
            futures = client.map(compute_plant, batch, lake_location=lake, release=RELEASE, pure=False)
            sent.update(zip(futures, batch, strict=True))
            for future in futures:
                future.add_done_callback(ended.put)
        try:
            future = ended.get(timeout=_QUIET_S)
        except queue.Empty:
            if _has_workers(client):
                continue
            for left in (*sent.values(), *reversed(unsent)):
                yield _lost(InputError("dask_lost_plant.no_workers"), from_json(Request, left, lake))
            return
        yield _outcome(future, from_json(Request, sent.pop(future), lake))
        future.release()


def _has_workers(client: distributed.Client) -> bool:
    deadline = time.monotonic() + _WAIT_FOR_ANOTHER_S
    while time.monotonic() < deadline:
        _replace_lost_workers(client.cluster)
        try:
            client.wait_for_workers(1, timeout=min(_QUIET_S, _WAIT_FOR_ANOTHER_S))
        except TimeoutError:
            continue
        except Exception:  # Dask has no one error for a scheduler that is gone.
            return False
        return True
    return False


def _replace_lost_workers(local: distributed.LocalCluster | None) -> None:
    """A nanny restarts its worker, but the cluster gives it up for good if that one dies too, or is slow to start."""
    if local is None:
        return
    for name, nanny in list(local.workers.items()):
        if nanny.status in (distributed.Status.closed, distributed.Status.failed):
            local.workers.pop(name, None)
    if len(local.workers) < len(local.worker_spec):
        with suppress(RuntimeError, OSError):  # It died as it started; the next call tries again.
            local.sync(lambda: local)  # Awaiting a cluster starts the workers that it lacks.


def _outcome(future: "distributed.Future[bytes | None]", request: Request) -> Outcome | Request:
    try:
        answer = future.result()
    except (distributed.KilledWorker, distributed.CancelledError, OSError, ImportError) as error:
        return _lost(InputError("dask_lost_plant", kind=type(error).__name__), request)
    except Exception as error:
        return _lost(error, request)
    return request if answer is None else from_json(Outcome, answer, request.plant_file)


def _lost(error: Exception, request: Request) -> Outcome:
    return Outcome(one_plant.failure(error, heading_of(request.job)), request.plant_file)

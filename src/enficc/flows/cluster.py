"""Spreading plants over Dask."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager

import dask
import distributed
from dask.system import CPU_COUNT
from prefect_dask.task_runners import DaskTaskRunner

from enficc.base.errors import InputError, TransientError
from enficc.flows.tasks import compute_plant
from enficc.lake.manifest import from_json, to_json
from enficc.pipeline.stages import heading_of
from enficc.runs import one_plant
from enficc.runs.one_plant import Outcome, Request

# Each worker gets one core. Dask's own allocator setting returns every array to the system, at a page fault each.
_WORKER_ENVIRONMENT = {
    "POLARS_MAX_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "MALLOC_TRIM_THRESHOLD_": str(64 * 2**20),
    "MALLOC_MMAP_THRESHOLD_": str(32 * 2**20),
    "DASK_LOGGING__DISTRIBUTED": "critical",
}
_WAIT_FOR_A_WORKER_S = 120


@contextmanager
def _task_runner(scheduler: str | None, plants: int) -> Iterator[DaskTaskRunner]:
    if scheduler is not None:
        with DaskTaskRunner(address=scheduler, client_kwargs={"timeout": 10}) as remote:
            try:
                remote.client.wait_for_workers(1, timeout=_WAIT_FOR_A_WORKER_S)
            except (OSError, ValueError) as error:
                raise TransientError("dask_unreachable", address=scheduler) from error
            yield remote
        return
    options = {
        "n_workers": min(CPU_COUNT, plants),
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
        "memory_limit": 0,
        "silence_logs": logging.CRITICAL,
    }
    settings = {"distributed.nanny.pre-spawn-environ": _WORKER_ENVIRONMENT, "distributed.worker.profile.enabled": False}
    before = {name: os.environ.get(name) for name in _WORKER_ENVIRONMENT}
    # Prefect's handler would print all of Dask's chatter; a lost plant is reported as that plant's result.
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        with dask.config.set(settings), DaskTaskRunner(cluster_kwargs=options) as local:
            yield local
    finally:
        log.setLevel(level)
        # Dask sets the workers' variables in this process too.
        for name, value in before.items():
            os.environ.pop(name, None)
            os.environ.update({} if value is None else {name: value})


def compute_all(requests: list[Request], lake: str, scheduler: str | None) -> Iterator[Outcome]:
    """Each plant's outcome as it ends. Dask gives a dead worker's plants to another."""
    if not requests:
        return
    with _task_runner(scheduler, len(requests)) as tasks:
        submitted = {}
        for request in requests:
            future = tasks.submit(
                compute_plant, {"plant_id": request.job.plant.id, "request": to_json(request), "lake": lake}
            )
            submitted[future.wrapped_future] = future, request
        for finished in distributed.as_completed(list(submitted), loop=tasks.client.loop):
            future, request = submitted.pop(finished)
            try:
                yield from_json(Outcome, future.result(), request.plant_file)
            except Exception as error:
                lost = isinstance(error, distributed.KilledWorker | distributed.CancelledError | OSError)
                cause = InputError("dask_lost_plant", kind=type(error).__name__)
                yield Outcome(one_plant.failure(cause if lost else error, heading_of(request.job)), request.plant_file)

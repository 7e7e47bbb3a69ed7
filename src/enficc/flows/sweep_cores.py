"""Where a sweep's designs are computed: here, or on the workers of a Dask scheduler. No Prefect is needed."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from enficc.base.constants import METHOD_VERSION, VERSION
from enficc.base.errors import InputError, TransientError
from enficc.series.long_term import LongTerm
from enficc.sweeps.batches import Batch, Cores, own_cores
from enficc.sweeps.figures import Row, compute_rows

if TYPE_CHECKING:
    import distributed

_QUIET_S = 5
# After the last worker is gone: time enough for a nanny to start another.
_WAIT_FOR_ANOTHER_S = 45


@contextmanager
def cores_of(scheduler: str | None) -> Iterator[Cores]:
    """A batch travels with its series, so workers need neither the plant's files nor the lake."""
    if scheduler is None:
        yield own_cores()
        return
    from enficc.flows.cluster import dask_client

    with dask_client(scheduler, 1) as client:
        lost = threading.Event()

        def on_a_worker(series: LongTerm, batch: Batch, on_done: Callable[[], None]) -> list[Row]:
            rows = _awaited(client, scheduler, series, batch, lost)
            for _ in rows:
                on_done()
            return rows

        # Two batches for each thread, so that none waits while the next one travels.
        yield Cores(2 * max(sum(client.nthreads().values()), 1), on_a_worker)


def _awaited(
    client: "distributed.Client", address: str, series: LongTerm, batch: Batch, lost: threading.Event
) -> list[Row]:
    import distributed

    try:
        future: Any = client.submit(_on_worker, _Parcel(series, batch), (VERSION, METHOD_VERSION), pure=False)
        while not lost.is_set():
            try:
                return list(future.result(timeout=_QUIET_S))
            except TimeoutError:
                client.wait_for_workers(1, timeout=_WAIT_FOR_ANOTHER_S)
    except (distributed.KilledWorker, distributed.CancelledError, OSError, ImportError) as error:
        lost.set()
        raise TransientError("sweep_dask_lost", address=address) from error
    raise TransientError("sweep_dask_lost", address=address)


class _Parcel:
    """Dask would walk through every value of a list or a dataclass in search of futures."""

    def __init__(self, series: LongTerm, batch: Batch) -> None:
        self.series, self.batch = series, batch


def _on_worker(parcel: _Parcel, release: tuple[str, int]) -> list[Row]:
    if tuple(release) != (VERSION, METHOD_VERSION):  # It joined after the cluster was checked.
        from enficc.flows.worker import RELEASE, release_name

        raise InputError("dask_other_release.late", value=release_name(*RELEASE), wanted=release_name(*release))
    return compute_rows(parcel.series, parcel.batch)

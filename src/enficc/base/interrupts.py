"""Ctrl-C: telling it from a failure, and keeping it from the processes that we start."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

ctrl_c = threading.Event()
"""Set by the command line, which alone may take over the signal."""


def raise_if_interrupted(error: BaseException) -> None:
    """Compiled code turns Ctrl-C into other errors, as Numba does into SystemError. No plant is to blame for those."""
    links: list[BaseException] = [error]
    while (earlier := links[-1].__cause__ or links[-1].__context__) is not None and earlier not in links:
        links.append(earlier)
    if ctrl_c.is_set() or any(isinstance(link, KeyboardInterrupt) for link in links):
        raise KeyboardInterrupt from error


@contextmanager
def children_deaf_to_ctrl_c() -> Iterator[None]:
    """Threads and processes that start inside never get Ctrl-C, which a terminal sends to all. Their parent ends them.

    A handler of their own would come too late, after seconds of imports. Windows has no such mask.
    """
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        _start_resource_tracker()
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_resource_tracker() -> None:
    """Starting it lifts the mask. It clears up after a killed process, and need not warn that it does."""
    from multiprocessing import resource_tracker

    before = os.environ.get("PYTHONWARNINGS")
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, [before, "ignore:resource_tracker"]))
    try:
        resource_tracker.ensure_running()
    finally:
        os.environ.pop("PYTHONWARNINGS", None)
        os.environ.update({} if before is None else {"PYTHONWARNINGS": before})


def end_children() -> None:
    """And theirs. Multiprocessing's resource tracker ignores the signal, and ends once it has cleared up."""
    import psutil

    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.terminate()

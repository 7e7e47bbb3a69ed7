"""A flow that `enficc serve` started ends with it, so that a restarted service finds no pass in its way."""

import os
import threading
import time
from contextlib import suppress

SERVICE_PID = "ENFICC_SERVICE_PID"


def end_with_the_service() -> None:
    if pid := os.environ.pop(SERVICE_PID, None):
        threading.Thread(target=_exit_after, args=(int(pid),), daemon=True).start()


def _exit_after(pid: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        service = psutil.Process(pid)
        while service.is_running() and service.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)  # The lake is made to be left at any moment.

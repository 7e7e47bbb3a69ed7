"""How any command ends when it is interrupted, or cannot print."""

import errno
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TextIO

from enficc.base.errors import EXIT_BUG, EXIT_INPUT, EXIT_INTERRUPTED
from enficc.base.interrupts import ctrl_c, end_children
from enficc.base.words import tr

# For releasing locks and telling Prefect. After that the process just ends, which a lake is made to bear.
_TIDYING_S = 4
_CLEAR_LINE_AND_SHOW_CURSOR = b"\r\x1b[2K\x1b[?25h"
# Windows gives EINVAL.
_READER_HAS_LEFT = (errno.EPIPE, errno.ECONNRESET, errno.EINVAL)

runs_until_stopped = threading.Event()
"""Set by a service, for which Ctrl-C is the ordinary way to end."""


def run_to_a_clean_end(command: Callable[[], None]) -> NoReturn:
    out, err = _Guarded(sys.stdout), _Guarded(sys.stderr)
    sys.stdout, sys.stderr = out, err
    status: int | str | None = 0
    try:
        _take_over_ctrl_c()
        command()
    except SystemExit as ended:
        status = ended.code
    except KeyboardInterrupt:
        ctrl_c.set()
    finally:
        out.flush()
        if ctrl_c.is_set():
            _leave()
    if out.failure is not None and out.failure.errno not in _READER_HAS_LEFT:
        _say_that_output_is_lost(out.failure)
        status = EXIT_BUG if status == EXIT_BUG else EXIT_INPUT
    out.drop_what_is_stuck()
    err.drop_what_is_stuck()
    sys.exit(status)


class _Guarded:
    """A standard stream that notes a failure and does not raise it, so that the command still finishes its work."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or open(os.devnull, "w")  # noqa: SIM115  It was closed before we started.
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            if not ctrl_c.is_set():  # What Prefect, Dask and Numba then say of being cut short is no news.
                self._stream.write(text)
        except OSError as error:
            self.failure = error
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self.failure = error

    def drop_what_is_stuck(self) -> None:
        """Or Python would try it again as it exits, and complain."""
        if self.failure is not None:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


def _say_that_output_is_lost(failure: OSError) -> None:
    from enficc.base.files import reason_of
    from enficc.cli import common_options

    with common_options.applied(sys.argv[1:]):
        print(tr("said.error", text=tr("output_lost", reason=reason_of(failure))), file=sys.stderr)


def _take_over_ctrl_c() -> None:
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:  # Ignored, as under nohup.
        return
    heard, bell = socket.socketpair()
    bell.setblocking(False)

    def interrupt(number: int, _frame: object) -> None:
        if ctrl_c.is_set():
            _leave()
        ctrl_c.set()
        bell.send(bytes([number]))
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    signal.set_wakeup_fd(bell.fileno(), warn_on_full_buffer=False)
    if sys.platform != "win32":
        signal.signal(signal.SIGURG, lambda *_: None)
    threading.Thread(target=_see_that_it_ends, args=(heard, bell), daemon=True).start()


def leave_ctrl_c_to_the_command() -> None:
    """For one that stops its own server and workers in order, however long that takes."""
    if getattr(signal.getsignal(signal.SIGINT), "__module__", None) == __name__:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.set_wakeup_fd(-1)


def _see_that_it_ends(heard: socket.socket, _bell_kept_open: socket.socket) -> None:
    """The main thread may be in compiled code, or a library may swallow the interrupt."""
    while signal.SIGINT not in heard.recv(64):
        pass
    deadline = time.monotonic() + _TIDYING_S
    while time.monotonic() < deadline:
        # Polars has the system resume a wait that Ctrl-C broke, so it takes another signal to wake Python.
        # One that comes before the wait is resumed does nothing, so it is repeated.
        if sys.platform != "win32" and not ctrl_c.is_set():
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGURG)
        time.sleep(0.05)
    _leave()


def _leave() -> NoReturn:
    """Without Python's own way out, which waits for every thread."""
    try:
        with suppress(OSError):
            if os.isatty(2) and sys.platform != "win32":
                os.write(2, _CLEAR_LINE_AND_SHOW_CURSOR)
        end_children()
    finally:
        os._exit(0 if runs_until_stopped.is_set() else EXIT_INTERRUPTED)

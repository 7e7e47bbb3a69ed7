"""A Prefect API to run flows against: the user's own, or one started for the occasion.

Prefect takes seconds to import, both here and in the server, so this module starts the server first.
"""

import importlib
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock

from enficc.base.errors import InputError
from enficc.base.words import msg
from enficc.flows.server_process import SERVER_LOCK

_START_LIMIT_S = 300
_PREDECESSOR_LIMIT_S = 30
_CREATE_NEW_PROCESS_GROUP = 0x200  # subprocess has it only on Windows.


class Server:
    """With a port, it has a UI and schedules. Its database is in ``home``, so two servers never share one."""

    def __init__(self, home: Path, port: int | None = None, settings: Mapping[str, str] | None = None) -> None:
        self._home, self._lasting, self._port, self._settings = home, port is not None, port or 0, dict(settings or {})
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self._port}/api"

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self) -> None:
        self.stop()
        # The server of a service that was killed takes a moment to let go of its port.
        with suppress(filelock.Timeout), filelock.FileLock(self._home / SERVER_LOCK, timeout=_PREDECESSOR_LIMIT_S):
            pass
        self._port = _free_port(self._port)
        settings = {
            "PREFECT_HOME": str(self._home),
            "PREFECT_API_URL": self.url,
            "PREFECT_SERVER_API_PORT": str(self._port),
            "PREFECT_LOGGING_LEVEL": "WARNING",
        } | ({} if self._lasting else {"PREFECT_UI_ENABLED": "false"})
        kind = "lasting" if self._lasting else "brief"
        with (self._home / "server.log").open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-m", "enficc.flows.server_process", str(self._port), kind],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env=self._settings | os.environ | settings,
                **_away_from_ctrl_c(),
            )

    def wait_until_up(self) -> None:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + _START_LIMIT_S
        while self.is_running and time.monotonic() < deadline:
            try:
                direct.open(f"{self.url}/health", timeout=5).close()
            except OSError:
                time.sleep(0.05)
            else:
                return
        last_words = (self._home / "server.log").read_text(errors="replace").strip().splitlines()[-1:]
        raise InputError("prefect_did_not_start", detail=last_words or msg("flows.no_answer"))

    def stop(self) -> None:
        if self._process is not None:
            assert self._process.stdin is not None
            self._process.stdin.close()
            if not self._lasting:
                self._process.kill()
            self._process.wait()


def _away_from_ctrl_c() -> dict[str, Any]:
    """Ctrl-C must reach us first, while the server can still record it."""
    return {"creationflags": _CREATE_NEW_PROCESS_GROUP} if sys.platform == "win32" else {"start_new_session": True}


def _free_port(port: int) -> int:
    try:
        with socket.create_server(("127.0.0.1", port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise InputError("port_taken", port=port) from error


@contextmanager
def _starting_server(port: int | None = None) -> Iterator[Server]:
    with tempfile.TemporaryDirectory(prefix="enficc-prefect-", ignore_cleanup_errors=True) as scratch:
        server = Server(Path(scratch), port)
        try:
            server.start()
            yield server
        finally:
            server.stop()


@contextmanager
def own_server(port: int | None = None) -> Iterator[str]:
    """On a database that goes with it."""
    with _starting_server(port) as server:
        server.wait_until_up()
        yield server.url


def users_api() -> str | None:
    """From PREFECT_API_URL, or from a profile or a settings file of Prefect's."""
    from prefect.client.orchestration import get_client
    from prefect.settings import get_current_settings

    if configured := get_current_settings().api.url:
        with get_client(sync_client=True) as client:
            if (problem := client.api_healthcheck()) is not None:
                raise InputError("prefect_unreachable", address=configured, kind=type(problem).__name__)
    return configured or None


@contextmanager
def talking_to(url: str) -> Iterator[None]:
    from prefect.settings import PREFECT_API_URL, temporary_settings

    with temporary_settings({PREFECT_API_URL: url}):
        try:
            yield
        finally:
            _send_what_is_queued()


def _send_what_is_queued() -> None:
    """Else Prefect goes on sending to a server that is gone, noisily. It has no public way, so this may fail."""
    with suppress(ImportError, AttributeError, TypeError):
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        EventsWorker.drain_all(timeout=10)
        APILogWorker.drain_all(timeout=10)


@contextmanager
def loopback_past_any_proxy() -> Iterator[None]:
    """A proxy cannot reach this machine's loopback, and must not be shown what goes there."""
    names = ("no_proxy", "NO_PROXY")
    before = {name: os.environ[name] for name in names if name in os.environ}
    listed = next(iter(before.values()), "").strip()
    if listed != "*":
        os.environ.update(dict.fromkeys(names, f"{listed},127.0.0.1,localhost".lstrip(",")))
    try:
        yield
    finally:
        for name in names:
            os.environ.pop(name, None)
        os.environ.update(before)


def _api_of_the_calling_flow() -> str | None:
    """Prefect knows the caller's flow run only there, even if it started that server for the occasion."""
    if "prefect" not in sys.modules:
        return None
    from prefect.context import FlowRunContext, TaskRunContext

    context = FlowRunContext.get() or TaskRunContext.get()
    return None if context is None else str(context.client.api_url)


@contextmanager
def prefect_api() -> Iterator[str]:
    if url := _api_of_the_calling_flow():
        yield url
        return
    with loopback_past_any_proxy(), ExitStack() as stack:
        # Only Prefect can say whether a profile names an API, so the server starts on the chance that none does.
        unknown = not os.environ.get("PREFECT_API_URL") and "prefect" not in sys.modules
        server = stack.enter_context(_starting_server()) if unknown else None
        if url := users_api():
            stack.close()
        else:
            server = server or stack.enter_context(_starting_server())
            for module in ("enficc.flows.plants", "prefect.flow_engine"):
                importlib.import_module(module)
            server.wait_until_up()
            url = server.url
            stack.enter_context(talking_to(url))
        yield url

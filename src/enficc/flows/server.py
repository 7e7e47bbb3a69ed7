"""A Prefect API to run flows against: the user's own, or one started for the occasion."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from prefect.client.orchestration import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

from enficc.base.errors import InputError
from enficc.base.words import msg

_START_LIMIT_S = 300


@contextmanager
def prefect_api(port: int | None = None) -> Iterator[str]:
    """With a port, the server has a UI and schedules, and keeps its database in Prefect's home folder."""
    if configured := get_current_settings().api.url:
        with get_client(sync_client=True) as client:
            if (problem := client.api_healthcheck()) is not None:
                raise InputError("prefect_unreachable", address=configured, kind=type(problem).__name__)
        yield configured
        return
    with own_server(port) as url, temporary_settings({PREFECT_API_URL: url}):
        try:
            yield url
        finally:
            # Else they go on sending to a server that is gone, noisily.
            EventsWorker.drain_all(timeout=10)
            APILogWorker.drain_all(timeout=10)


@contextmanager
def own_server(port: int | None = None) -> Iterator[str]:
    lasting, port = port is not None, _free_port(port or 0)
    url = f"http://127.0.0.1:{port}/api"
    with tempfile.TemporaryDirectory(prefix="enficc-prefect-", ignore_cleanup_errors=True) as scratch:
        settings = {"PREFECT_API_URL": url, "PREFECT_SERVER_API_PORT": str(port), "PREFECT_LOGGING_LEVEL": "WARNING"}
        if not lasting:
            # A database of its own, so that two commands at once never wait on each other.
            settings |= {"PREFECT_HOME": scratch, "PREFECT_UI_ENABLED": "false"}
        log = Path(scratch, "server.log")
        with log.open("wb") as stream:
            process = subprocess.Popen(
                [
                    sys.executable,
                    "-m",
                    "enficc.flows.server_process",
                    str(port),
                    "lasting" if lasting else "brief",
                ],
                stdin=subprocess.PIPE,
                stdout=stream,
                stderr=stream,
                env=os.environ | settings,
                start_new_session=True,  # Ctrl-C must reach us first, while the server can still record it.
            )
        try:
            _wait_until_up(url, process, log)
            yield url
        finally:
            assert process.stdin is not None
            process.stdin.close()
            if not lasting:
                process.kill()
            process.wait()


def _free_port(port: int) -> int:
    try:
        with socket.create_server(("127.0.0.1", port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise InputError("port_taken", port=port) from error


def _wait_until_up(url: str, process: subprocess.Popen[bytes], log: Path) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + _START_LIMIT_S
    while process.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(f"{url}/health", timeout=5).close()
        except OSError:
            time.sleep(0.1)
        else:
            return
    last_words = log.read_text(errors="replace").strip().splitlines()[-1:]
    raise InputError("prefect_did_not_start", detail=last_words or msg("flows.no_answer"))

"""`enficc serve`: Prefect's runners take the deployments' runs, and this process keeps all of it going."""

import asyncio
import contextvars
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import filelock
import httpx
from prefect.client.orchestration import get_client
from prefect.exceptions import ObjectNotFound, PrefectException
from prefect.runner import Runner
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, get_current_settings, temporary_settings

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.interrupts import children_deaf_to_ctrl_c
from enficc.base.language import current_language
from enficc.base.words import Message, msg
from enficc.flows import deployments
from enficc.flows.coming_back import ARRIVALS_ONLY, ask_for_a_pass
from enficc.flows.deployments import Service as Service
from enficc.flows.lifetime import SERVICE_PID
from enficc.flows.passes import Passes
from enficc.flows.server import Server, loopback_past_any_proxy, talking_to, users_api
from enficc.flows.watching import Arrivals

Tell = Callable[[Message], None]

_FIRST_STARTS = 5
_RESTART_DELAY_S = 2
_LONGEST_DELAY_S = 60
_STOP_LIMIT_S = 30
# Prefect's own five would hold the watch for a minute, while a dead server waits to be started again.
_API_RETRIES = 2
_PASS_POLL_S = 2


def serve_folder(service: Service, port: int, announce: Callable[[str], None], note: Tell, alarm: Tell) -> None:
    """Returns only by an interrupt. The schedule stays on, so a restart takes it up again."""
    os.environ |= {SERVICE_PID: str(os.getpid()), "ENFICC_LANG": current_language()}
    # The service says for itself when passes are skipped, or the API is lost.
    logging.getLogger("prefect.runner").setLevel(logging.WARNING)
    logging.getLogger("prefect.FlowRunCancellingObserver").setLevel(logging.ERROR)
    with loopback_past_any_proxy(), ExitStack() as stack:
        home, server = stack.enter_context(_home_of(service)), None
        if (url := users_api()) is None:
            server = stack.enter_context(_lasting_server(home, port))
            url = server.url
            stack.enter_context(talking_to(url))
        arrivals = Arrivals(service.directory, service.lake, service.settle_s, note)
        stack.enter_context(arrivals.watching())
        announce(url.removesuffix("/api"))
        delay_s = _RESTART_DELAY_S
        while True:
            started_at = time.monotonic()
            try:
                _revive(server, alarm)
                alarm(_serve_until_trouble(service, server, home.parent, arrivals.settled, note, alarm))
            except InputError as error:
                alarm(error.said)
            except (httpx.HTTPError, PrefectException, OSError) as error:
                alarm(msg("service.api_lost", address=url, kind=type(error).__name__))
            at_once = time.monotonic() - started_at < _LONGEST_DELAY_S
            delay_s = min(2 * delay_s, _LONGEST_DELAY_S) if at_once else _RESTART_DELAY_S
            time.sleep(min(delay_s, service.every_s))


@contextmanager
def _home_of(service: Service) -> Iterator[Path]:
    """Under Prefect's home folder, and for one process at a time."""
    home = get_current_settings().home / "enficc" / service.id
    lock = filelock.FileLock(home / "service.lock", timeout=2)
    with files.store_errors(str(home), "lock"):
        home.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except filelock.Timeout as error:
            raise InputError("already_served", directory=service.directory, lake=service.lake) from error
    try:
        yield home
    finally:
        lock.release()


@contextmanager
def _lasting_server(home: Path, port: int) -> Iterator[Server]:
    # A database for each version of Prefect, since it is never migrated. The lake is the record that lasts.
    folder = home / f"prefect-{metadata.version('prefect')}"
    folder.mkdir(exist_ok=True)
    settings = {
        "PREFECT_PROFILES_PATH": str(get_current_settings().profiles_path),
        "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
    }
    server = Server(folder, port, settings)
    try:
        for tries_left in reversed(range(_FIRST_STARTS)):  # It may be killed as it starts.
            server.start()
            try:
                server.wait_until_up()
                break
            except InputError:
                if not tries_left:
                    raise
        yield server
    finally:
        server.stop()


def _revive(server: Server | None, alarm: Tell) -> None:
    if server is not None and not server.is_running:
        alarm(msg("service.server_died"))
        server.start()
        server.wait_until_up()


def _serve_until_trouble(
    service: Service, server: Server | None, shared: Path, settled: threading.Event, note: Tell, alarm: Tell
) -> Message:
    poll_s = min(10, service.every_s / 2)
    options: dict[str, Any] = {"pause_on_shutdown": False, "prefetch_seconds": 0}
    # Passes go one at a time by a limit in this process, which no kill can leave taken.
    for_passes = Runner(limit=1, query_seconds=_PASS_POLL_S, **options)
    for_the_rest = Runner(query_seconds=poll_s, **options)
    with get_client(sync_client=True) as client:
        with filelock.FileLock(shared / "names.lock"):
            suffix = deployments.free_suffix(client, service)
            deployment_id: Any = for_passes.add_deployment(deployments.on_schedule(service, suffix))
        for deployment in deployments.on_demand(service, suffix):
            for_the_rest.add_deployment(deployment)
        if suffix:
            note(msg("service.other_names", suffix=suffix))
        passes = Passes(client, deployment_id, service.every_s)
        settled.clear()
        if passes.start_afresh():
            note(msg("service.recovered"))
        with _running(for_passes) as first, _running(for_the_rest) as second:
            is_owed = False
            while first.is_alive() and second.is_alive():
                if settled.wait(poll_s):
                    settled.clear()
                    is_owed = True
                _revive(server, alarm)
                try:
                    with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: _API_RETRIES}):
                        if not service.owns(found := client.read_deployment(deployment_id)):
                            return msg("service.deployment_lost")
                        if is_owed and not found.paused:
                            ask_for_a_pass(client, deployment_id, found.parameters | ARRIVALS_ONLY, datetime.now(UTC))
                            is_owed = False
                        passes.skip_the_overdue()
                        if trouble := passes.trouble():
                            alarm(trouble)
                except ObjectNotFound:
                    return msg("service.deployment_lost")
                except httpx.HTTPError as error:  # A pass under way may yet outlast it.
                    alarm(msg("service.api_lost", address=client.api_url, kind=type(error).__name__))
    return msg("service.runner_stopped")


@contextmanager
def _running(runner: Runner) -> Iterator[threading.Thread]:
    asked_to_stop = threading.Event()

    async def run_until_asked() -> None:
        running = asyncio.create_task(runner.start())
        while not running.done():
            if asked_to_stop.is_set():
                with suppress(RuntimeError):  # It has not started yet, or is stopping already.
                    await runner.astop()
            await asyncio.wait([running], timeout=0.1)
        running.result()

    def run() -> None:
        with suppress(Exception):  # It has logged why, and the service says that it stopped.
            asyncio.run(run_until_asked())

    thread = threading.Thread(target=contextvars.copy_context().run, args=(run,), daemon=True)
    with children_deaf_to_ctrl_c():
        thread.start()
    try:
        yield thread
    finally:
        asked_to_stop.set()
        thread.join(_STOP_LIMIT_S)

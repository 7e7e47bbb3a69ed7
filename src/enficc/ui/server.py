"""Starting and stopping the workbench."""

import logging
import os
import secrets
import signal
import socket
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from enficc.base import files
from enficc.base.errors import InputError
from enficc.ui.folder import Folder
from enficc.ui.guard import LOOPBACK, Guard
from enficc.ui.workers import Workers

# A tab in the background, or a laptop's short sleep, should lose nothing that was typed.
_RECONNECT_S = 120


def serve(directory: str, lake: str, port: int, announce: Callable[[str], None]) -> None:
    """Until it is interrupted. Port 0 is any that is free. ``announce`` is given the address once it answers."""
    root = folder_at(directory)
    with ExitStack() as stack:
        listener = stack.enter_context(_listening(port))
        folder = Folder(root.resolve(), files.absolute(lake), stack.enter_context(_scratch_in(root)))
        workers = stack.enter_context(closing(Workers(folder)))
        stack.enter_context(folder.fenced())
        _run(folder, workers, listener, announce)


def folder_at(directory: str) -> Path:
    """A new one is made, but not its parents: a path that lacks those is more likely mistyped."""
    root = Path(files.absolute(directory))
    if files.is_remote(directory) or not root.parent.is_dir() or (root.exists() and not root.is_dir()):
        raise InputError("no_plant_folder", file=directory)
    if not root.exists():
        with files.store_errors(str(root), "write"):
            root.mkdir(exist_ok=True)
    return root


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError("workbench_port", port=str(port)) from error


@contextmanager
def _scratch_in(root: Path) -> Iterator[Path]:
    """The libraries' temporary files go there too. A folder that is only to be read leaves them to the system."""
    holder, before = root / ".enficc-tmp", tempfile.tempdir
    with suppress(OSError):
        holder.mkdir(exist_ok=True)
    inside = holder if os.access(holder, os.W_OK) and not holder.is_symlink() else None
    try:
        with tempfile.TemporaryDirectory(dir=inside, ignore_cleanup_errors=True) as scratch:
            tempfile.tempdir = scratch
            yield Path(scratch).resolve()
    finally:
        tempfile.tempdir = before
        with suppress(OSError):  # Another workbench may be using it.
            holder.rmdir()


def _run(folder: Folder, workers: Workers, listener: socket.socket, announce: Callable[[str], None]) -> None:
    os.environ["NICEGUI_STORAGE_PATH"] = str(folder.scratch)
    logging.getLogger("nicegui").setLevel(logging.ERROR)  # It warns of every mistyped address.
    import uvicorn
    from fastapi import FastAPI
    from nicegui import app, ui

    from enficc.ui.bench import Bench
    from enficc.ui.screens.routes import ICON, add_routes

    port, token = listener.getsockname()[1], secrets.token_urlsafe(32)
    add_routes(Bench(folder, workers))
    # A browser in a terminal would not return.
    app.on_startup(
        threading.Thread(target=announce, args=[f"http://{LOOPBACK}:{port}/?token={token}"], daemon=True).start
    )
    app.on_shutdown(workers.close)
    site = FastAPI(openapi_url=None)
    ui.run_with(
        site,
        title="enficc",
        favicon=ICON,
        binding_refresh_interval=None,
        reconnect_timeout=_RECONNECT_S,
        message_history_length=100,
        gzip_middleware_factory=None,
        tailwind=False,
        show_welcome_message=False,
    )
    config = uvicorn.Config(
        Guard(site, token, port),
        log_level="error",
        access_log=False,
        proxy_headers=False,
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=2,
    )
    # Uvicorn raises the signal again once it has stopped, and the scratch folder is still to be removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])

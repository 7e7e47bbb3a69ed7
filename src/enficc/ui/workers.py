"""The processes that compute, so that a long run freezes no page and can be stopped at any moment."""

import asyncio
import gc
import importlib
import logging
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from enficc.base.catalogues import Language
from enficc.base.errors import InputError
from enficc.base.language import current_language, speaking
from enficc.base.progress import Watcher, watched_by
from enficc.base.words import Message, msg
from enficc.ui.folder import Folder

T = TypeVar("T")
OnStage = Callable[[str | Message], None]

_MOST_WORKERS = 3
# A new worker takes seconds to load its libraries, and most jobs take less than this.
_PATIENCE_S = 2


class Workers:
    """A job is a function of a module, whose first argument is the folder. Cancelling its task ends its process."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._all = [_Worker(folder)]
        self._idle: asyncio.LifoQueue[_Worker] = asyncio.LifoQueue()
        self._idle.put_nowait(self._all[0])

    async def do(self, job: Callable[..., T], *arguments: object, on_stage: OnStage = lambda stage: None) -> T:
        """Raises ``InputError``, for a bug too, since the page has to say something."""
        worker = await self._take()
        try:
            kind, value = await worker.ask(job, arguments, current_language(), on_stage)
        except (EOFError, OSError) as error:
            self._renew(worker)
            raise InputError("worker_stopped") from error
        except BaseException:
            self._renew(worker)
            raise
        self._idle.put_nowait(worker)
        if kind == "refused":
            raise InputError(value)
        return value

    async def _take(self) -> "_Worker":
        with suppress(TimeoutError):
            return await asyncio.wait_for(self._idle.get(), _PATIENCE_S)
        if len(self._all) < _MOST_WORKERS:
            self._all.append(_Worker(self._folder))
            return self._all[-1]
        return await self._idle.get()

    def _renew(self, worker: "_Worker") -> None:
        worker.end()
        if worker in self._all:
            self._all.remove(worker)
            self._all.append(_Worker(self._folder))
            self._idle.put_nowait(self._all[-1])

    def close(self) -> None:
        while self._all:
            self._all.pop().end()


class _Worker:
    def __init__(self, folder: Folder) -> None:
        context = multiprocessing.get_context("spawn")  # Polars hangs in a forked child.
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(folder, theirs))
        self._process.start()
        theirs.close()

    async def ask(
        self, job: Callable[..., Any], arguments: tuple[object, ...], language: Language, on_stage: OnStage
    ) -> tuple[str, Any]:
        await asyncio.to_thread(self._pipe.send, (job, arguments, language))
        while (answer := await asyncio.to_thread(self._pipe.recv))[0] == "stage":
            on_stage(answer[1])
        return answer

    def end(self) -> None:
        """The lake and the plant files are written so that they can be left at any moment."""
        if not self._process.is_alive():
            return
        with suppress(psutil.Error):
            for child in psutil.Process(self._process.pid).children(recursive=True):
                child.kill()
        self._process.kill()
        self._process.join()


def _work(folder: Folder, pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches every process of the terminal.
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    gc.set_threshold(20_000)
    importlib.import_module("enficc.ui.examination")  # While the browser opens.
    gc.freeze()  # A scan of the libraries' objects would hold up an edit.
    os.chdir(folder.root)
    tempfile.tempdir = str(folder.scratch)
    with folder.fenced(), watched_by(Watcher(lambda stage: pipe.send(("stage", stage)))), suppress(EOFError):
        while True:
            job, arguments, language = pipe.recv()
            with speaking(language):
                pipe.send(_outcome(job, folder, arguments))


def _outcome(job: Callable[..., Any], folder: Folder, arguments: tuple[object, ...]) -> tuple[str, Any]:
    try:
        return "done", job(folder, *arguments)
    except InputError as error:
        return "refused", error.said
    except Exception as error:
        return "refused", bug_report(error)


def bug_report(error: Exception) -> Message:
    """The traceback goes to the terminal."""
    said = msg("internal_error", kind=type(error).__name__, detail=str(error))
    logging.getLogger("enficc").error(said.text(), exc_info=error)
    return said


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)

"""A Prefect server on loopback, as a child process that ends when its parent does."""

import gc
import os
import runpy
import signal
import sys
import threading
import traceback
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import filelock

SERVER_LOCK = "server.lock"


def _stop_with_the_parent() -> None:
    os.read(0, 1)  # Returns when the parent closes the pipe, or dies.
    signal.raise_signal(signal.SIGTERM)
    threading.Event().wait(10)
    os._exit(1)


def create_database(path: Path) -> None:
    """From Prefect's own models, and renamed into place. Its migrations take seconds, and a kill would tear them."""
    import sqlalchemy
    from prefect.server.database.orm_models import Base
    from sqlalchemy.schema import CreateIndex, CreateTable

    scratch = path.with_suffix(".new")
    scratch.unlink(missing_ok=True)
    engine = sqlalchemy.create_engine(sqlalchemy.URL.create("sqlite", database=str(scratch)))
    with engine.begin() as connection:
        connection.exec_driver_sql("PRAGMA journal_mode = MEMORY")
        connection.exec_driver_sql("PRAGMA synchronous = OFF")
        for table in Base.metadata.tables.values():
            connection.execute(CreateTable(table))
            for index in table.indexes:  # A few are declared twice.
                connection.execute(CreateIndex(index, if_not_exists=True))
    engine.dispose()
    with scratch.open("r+b") as stream:
        os.fsync(stream.fileno())
    scratch.replace(path)


def main(port: int, lasting: bool, home: Path) -> None:
    threading.Thread(target=_stop_with_the_parent, daemon=True).start()
    with filelock.FileLock(home / SERVER_LOCK):
        gc.disable()  # Starting makes many objects, and no garbage to speak of.
        is_new = not (home / "prefect.db").exists()
        with ExitStack() as settings:
            try:
                app = _app_on_our_database(lasting, home, settings)
            except Exception:  # That leans on Prefect's internals, which any of its releases may change.
                traceback.print_exc()
                app = None
                settings.close()
            gc.freeze()
            gc.enable()
            if app is None:
                if is_new:  # Prefect's migrations need a database that they made themselves.
                    (home / "prefect.db").unlink(missing_ok=True)
                _serve_by_prefects_command(port, lasting)
            else:
                import uvicorn

                uvicorn.run(app, host="127.0.0.1", port=port, log_level="error")


def _app_on_our_database(lasting: bool, home: Path, stack: ExitStack) -> Any:
    """The quick way, which skips Prefect's migrations unless the user chose a database."""
    from prefect import settings
    from prefect.server.api.server import create_app

    url = settings.PREFECT_API_DATABASE_CONNECTION_URL.value()
    if url == f"sqlite+aiosqlite:///{settings.PREFECT_HOME.value()}/prefect.db":
        own: dict[Any, bool] = {
            settings.PREFECT_API_DATABASE_MIGRATE_ON_START: False,
            settings.PREFECT_API_BLOCKS_REGISTER_ON_START: False,
        }
        if not (home / "prefect.db").exists():
            create_database(home / "prefect.db")
        stack.enter_context(settings.temporary_settings(own))
    return create_app(ephemeral=not lasting)


def _serve_by_prefects_command(port: int, lasting: bool) -> None:
    """The public way, which takes seconds longer. In this process, so that it too ends with its parent."""
    sys.argv = ["prefect", "server", "start", "--host", "127.0.0.1", "--port", str(port)]
    sys.argv += [] if lasting else ["--no-services"]
    runpy.run_module("prefect", run_name="__main__")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "lasting", Path(os.environ["PREFECT_HOME"]))

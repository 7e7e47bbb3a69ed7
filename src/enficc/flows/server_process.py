"""A Prefect server on loopback, as a child process that ends when its parent does."""

import gc
import os
import signal
import sys
import threading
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
        import uvicorn
        from prefect import settings
        from prefect.server.api.server import create_app

        url = settings.PREFECT_API_DATABASE_CONNECTION_URL.value()
        own: dict[Any, bool] = {}
        if url == f"sqlite+aiosqlite:///{settings.PREFECT_HOME.value()}/prefect.db":  # The user chose no database.
            own = {
                settings.PREFECT_API_DATABASE_MIGRATE_ON_START: False,
                settings.PREFECT_API_BLOCKS_REGISTER_ON_START: False,
            }
            if not (home / "prefect.db").exists():
                create_database(home / "prefect.db")
        with settings.temporary_settings(own):
            app = create_app(ephemeral=not lasting)
            gc.freeze()
            gc.enable()
            uvicorn.run(app, host="127.0.0.1", port=port, log_level="error")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "lasting", Path(os.environ["PREFECT_HOME"]))

"""`make test-postgres`: starts PostgreSQL on loopback, and runs the service's tests with Prefect's server on it."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.flows.support import free_port
from tests.support import ROOT

TESTS = [str(ROOT / "tests" / "flows" / f"test_{name}.py") for name in ("deployments", "serve")]


def programs_folder():
    on_path = [Path(found).resolve() for found in [shutil.which("initdb")] if found]
    found = [*on_path, *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)]
    return found[0].parent if found else sys.exit("PostgreSQL's initdb is not on the PATH. Install PostgreSQL first.")


@contextmanager
def postgresql():
    """Its URL, and a function that asks it for one value."""
    programs, port = programs_folder(), free_port()
    user = "nobody" if os.geteuid() == 0 else None  # It refuses to run as root.
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def call(program, *arguments):
            command = [programs / program, *map(str, arguments)]
            return subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

        def ask(query):
            return call("psql", "-h", "127.0.0.1", "-p", port, "-U", "prefect", "-XAtc", query, "postgres").strip()

        call("initdb", "-D", "data", "-U", "prefect", "-A", "trust", "-E", "UTF8", "--no-locale")
        call("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k {folder}")
        try:
            yield f"postgresql+asyncpg://prefect@127.0.0.1:{port}/postgres", ask
        finally:
            call("pg_ctl", "stop", "-w", "-D", "data", "-m", "immediate")


class OnDatabase:
    def __init__(self, url):
        self._url = url

    def pytest_collection_finish(self):
        """By now conftest.py has cleared the developer's own settings."""
        os.environ["PREFECT_API_DATABASE_CONNECTION_URL"] = self._url


def main():
    with postgresql() as (url, ask):
        status = pytest.main([*TESTS, *sys.argv[1:]], plugins=[OnDatabase(url)])
        completed = int(ask("select count(*) from flow_run where state_type = 'COMPLETED'"))
        print(f"PostgreSQL {ask('show server_version')} holds {completed} completed flow runs.")
    return status or not completed


if __name__ == "__main__":
    sys.exit(main())

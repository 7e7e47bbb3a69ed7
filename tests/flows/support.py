"""The real parts, on loopback."""

import json
import socket
import subprocess
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress

import psutil

from tests.support import start, wait_for


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
        return True


@contextmanager
def running(*arguments, log, **options):
    with open(log, "w") as stream:
        process = start(*arguments, stdout=stream, stderr=subprocess.STDOUT, **options)
    try:
        yield process
    finally:
        with suppress(psutil.Error):
            for member in [*psutil.Process(process.pid).children(recursive=True), process]:
                member.kill()
        process.wait()


def api(env, path, body=None):
    request = urllib.request.Request(
        env["PREFECT_API_URL"] + path, json.dumps(body or {}).encode(), {"Content-Type": "application/json"}
    )

    def answer():
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
                return response.read()
        except urllib.error.HTTPError as error:
            if error.code != 503:  # SQLite is busy; Prefect's own client asks again too.
                raise

    return json.loads(wait_for(answer, path, 60))


@contextmanager
def dask_cluster(folder, env=None):
    """A scheduler and two workers, each a process of its own, with a working folder that holds nothing."""
    port, quiet = free_port(), ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    address, options = (
        f"tcp://127.0.0.1:{port}",
        {"program": "dask", "cwd": folder, "env": {"POLARS_MAX_THREADS": "1"} | (env or {})},
    )
    worker = ["worker", address, "--nthreads", 1, "--no-nanny", *quiet]
    with (
        running("scheduler", "--port", port, *quiet, log=folder / "scheduler.log", **options),
        running(*worker, log=folder / "worker-1.log", **options) as first,
        running(*worker, log=folder / "worker-2.log", **options),
    ):
        wait_for(lambda: (folder / "scheduler.log").read_text().count("Register worker") == 2, "two Dask workers")
        yield address, first

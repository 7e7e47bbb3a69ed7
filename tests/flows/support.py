"""The real parts, on loopback."""

import json
import socket
import subprocess
import urllib.error
import urllib.request
from contextlib import ExitStack, contextmanager, suppress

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


def api(env, path, body=None, method="POST"):
    request = urllib.request.Request(
        env["PREFECT_API_URL"] + path,
        json.dumps(body or {}).encode(),
        {"Content-Type": "application/json"},
        method=method,
    )

    def answer():
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
                return response.read() or b"null"
        except urllib.error.HTTPError as error:
            if error.code != 503:  # SQLite is busy; Prefect's own client asks again too.
                raise

    return json.loads(wait_for(answer, path, 60))


@contextmanager
def dask_cluster(folder, env=None, workers=2):
    """A scheduler and its workers, each a process of its own, with a working folder that holds nothing."""
    port, quiet = free_port(), ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    address, options = f"tcp://127.0.0.1:{port}", {"program": "dask", "cwd": folder}
    worker = ["worker", address, "--nthreads", 1, "--no-nanny", *quiet]
    folder.mkdir()
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            running("scheduler", "--port", port, *quiet, log=folder / "scheduler.log", **options)
        )
        options["env"] = {"POLARS_MAX_THREADS": "1"} | (env or {})
        started = [stack.enter_context(running(*worker, log=folder / f"{n}.log", **options)) for n in range(workers)]
        wait_for(lambda: (folder / "scheduler.log").read_text().count("Register worker") == workers, "the Dask workers")
        yield address, [*started, scheduler]


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def events(env, plant_id):
    """The latest first."""
    wanted = {"resource": {"id": [f"enficc.plant.{plant_id}"]}, "order": "DESC"}
    return api(env, "/events/filter", {"filter": wanted})["events"]


def holds_a_plant(process):
    with suppress(psutil.Error):
        return any("/locks/p" in file.path for file in psutil.Process(process.pid).open_files())


class S3:
    """moto, behind a door that notes each request and can give an error of a real store in its place."""

    def __init__(self):
        from moto.server import DomainDispatcherApplication, create_backend_app

        self._moto = DomainDispatcherApplication(create_backend_app)
        self.requests, self.refusal, self.env = [], lambda environ: None, {}

    def __call__(self, environ, start_response):
        self.requests.append((environ["REQUEST_METHOD"], environ["PATH_INFO"]))
        if (refusal := self.refusal(environ)) is None:
            return self._moto(environ, start_response)
        environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH") or 0))
        start_response(refusal[0], [("Content-Type", "application/xml")])
        return [f"<Error><Code>{refusal[1]}</Code><Message>Refused</Message></Error>".encode()]

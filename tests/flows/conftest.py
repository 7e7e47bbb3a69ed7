"""What the tests of flows share."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from enficc.base import files
from tests.flows.support import S3
from tests.support import cli, decade, write_plant


@pytest.fixture(scope="session")
def plants(tmp_path_factory):
    """A folder of four plants, and the lake that running them one by one gives."""
    folder = tmp_path_factory.mktemp("plants")
    for seed in range(4):
        technology = "wind" if seed == 3 else "solar"
        plant = write_plant(
            technology, folder=folder / "in", plant_id=f"p{seed}", secondary=decade(technology, seed).secondary
        )
        assert cli("run", plant, "--lake", folder / "lake").status == 0
    return folder / "in", folder / "lake"


@pytest.fixture
def proxy():
    """One that notes each request and reaches nothing, with the variables that name it."""
    asked = []

    class Proxy(BaseHTTPRequestHandler):
        def parse_request(self):
            asked.append(self.raw_requestline)
            self.wfile.write(b"HTTP/1.1 504 Gateway Timeout\r\nContent-Length: 0\r\n\r\n")
            return False

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        names = ("HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "http_proxy", "https_proxy", "all_proxy")
        env = dict.fromkeys(names, f"http://127.0.0.1:{server.server_port}") | {"NO_PROXY": "", "no_proxy": ""}
        yield SimpleNamespace(env=env, asked=asked)
        server.shutdown()


@pytest.fixture(scope="module")
def s3():
    from werkzeug.serving import make_server

    door = S3()
    server = make_server("127.0.0.1", 0, door, threaded=True)
    door.env = {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{server.port}",
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
    }
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with pytest.MonkeyPatch.context() as patching:
        for name, value in door.env.items():
            patching.setenv(name, value)
        type(files.object_store()).clear_instance_cache()
        files.object_store().mkdir("bucket")
        yield door
        files.object_store().rm("bucket", recursive=True)  # moto keeps it for as long as the process lives.
        type(files.object_store()).clear_instance_cache()
    server.shutdown()

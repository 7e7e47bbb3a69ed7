"""Who the workbench answers. Every request here goes to the tests' own workbench."""

import http.client
import re
import socket
from contextlib import closing

import nicegui
import psutil
import pytest

from enficc.base import limits
from tests.support import cli, command

pytestmark = [pytest.mark.server, pytest.mark.xdist_group("workbench")]

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
UPGRADE = {
    "Upgrade": "websocket",
    "Connection": "Upgrade",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}
ASKED = {
    "page": ("/", {}, 200),
    "plant": ("/es/plant?file=wind-farm.yaml", {}, 200),
    "script": (f"/_nicegui/{nicegui.__version__}/static/nicegui.js", {}, 200),
    "polling": (f"{SOCKET}polling", {}, 200),
    "socket, which carries the downloads": (f"{SOCKET}websocket", UPGRADE, 101),
}


def ask(served, path, headers, method="GET"):
    with closing(http.client.HTTPConnection(served.origin.removeprefix("http://"), timeout=120)) as connection:
        connection.request(method, path, headers=headers)
        return connection.getresponse()


@pytest.fixture(scope="module")
def cookie(served):
    return {"Cookie": ask(served, f"/?token={served.token}", {}).getheader("Set-Cookie").partition(";")[0]}


def test_it_listens_on_loopback_alone(served):
    processes = [server := psutil.Process(served.process.pid), *server.children(recursive=True)]
    listening = [one.laddr for process in processes for one in process.net_connections() if one.status == "LISTEN"]
    assert [f"http://{address.ip}:{address.port}" for address in listening] == [served.origin]


@pytest.mark.parametrize("what", ASKED)
def test_everything_wants_the_token(served, cookie, what):
    path, headers, usual = ASKED[what]
    assert ask(served, path, headers | cookie | {"Origin": served.origin}).status == usual
    assert ask(served, path, headers).status == 403
    assert ask(served, path, headers | {"Cookie": cookie["Cookie"][:-1]}).status == 403
    assert ask(served, f"{path}{'&' if '?' in path else '?'}token=%C3%B1", headers).status == 403


@pytest.mark.parametrize("what", ASKED)
@pytest.mark.parametrize(
    "foreign",
    [
        {"Host": "plants.example:{}"},
        {"Origin": "http://plants.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(served, cookie, what, foreign):
    path, headers, _ = ASKED[what]
    port = served.origin.rpartition(":")[2]
    assert (
        ask(served, path, headers | cookie | {key: value.format(port) for key, value in foreign.items()}).status == 403
    )


def test_the_token_is_kept_from_scripts_and_other_sites(served):
    answer = ask(served, f"/?token={served.token}", {})
    assert len(served.token) >= 40
    assert re.search("HttpOnly; SameSite=Strict", answer.getheader("Set-Cookie"))
    assert "default-src 'self'" in answer.getheader("Content-Security-Policy")
    assert "frame-ancestors 'none'" in answer.getheader("Content-Security-Policy")


def test_an_upload_wants_the_token_and_is_refused_by_its_size_before_it_is_read(served, cookie):
    path = "/_nicegui/client/any/upload/1"
    assert ask(served, path, {}, "POST").status == 403
    assert (
        ask(served, path, cookie | {"Content-Length": str(limits.FILE_BYTES + limits.MEBIBYTE)}, "POST").status == 413
    )
    assert ask(served, path, cookie | {"Transfer-Encoding": "chunked"}, "POST").status == 411


def test_the_folders_files_are_not_served(served, cookie):
    assert ask(served, "/wind-farm.yaml", cookie).status == 404


def test_a_port_in_use_is_a_plain_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = cli("ui", "--no-browser", "--port", taken.getsockname()[1])
    assert ran.status == 2
    assert "is in use" in ran.err


def test_a_folder_whose_parent_is_not_there_is_a_plain_error():
    ran = command("ui", "absent/plants", "--no-browser")  # In this process, a server that did start would never end.
    assert ran.status == 2
    assert "absent" in ran.err

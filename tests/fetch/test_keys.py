"""A key goes to its own service, and nowhere else."""

import logging
import traceback
from pathlib import Path

import httpx
import pytest

from enficc.fetch.access import access_to, is_private
from enficc.fetch.catalogue import SERVICES
from enficc.fetch.connection import connect
from enficc.fetch.service import ServiceDown
from tests.fetch.stand_in import EMAIL, KEY, Answer, nsrdb_error, serving, store_error, zipped
from tests.fetch.support import fetch, held, keys, plant
from tests.support import cli, run

pytestmark = pytest.mark.server
with_a_key = pytest.mark.parametrize("service", ["nsrdb", "era5"])


def everything_written():
    return b"".join(path.read_bytes() for path in Path().rglob("*") if path.is_file()).decode("latin-1")


@with_a_key
def test_a_download_and_its_run_leave_the_key_in_no_file_and_no_log(service, services, caplog):
    caplog.set_level(logging.DEBUG)
    for name in ("httpx", "httpcore"):
        caplog.set_level(logging.DEBUG, name)

    def echoing(seen, usual):
        answer = usual()
        answer.headers["X-Asked-With"] = KEY
        return answer

    services.interfere = echoing
    ran = cli("fetch", plant(), "--service", service, "--verbose")
    assert ran.status == run("plant.yaml").status == 0
    assert "X-Asked-With" in caplog.text
    assert "HTTP Request" in caplog.text
    assert KEY not in ran.text + caplog.text + everything_written()


@with_a_key
@pytest.mark.parametrize(
    "echo",
    [
        lambda seen: nsrdb_error(seen, f"Bad request for {KEY}"),
        lambda seen: store_error(403, "permission denied", detail=f"token {KEY} is not valid"),
        lambda seen: Answer(502, f"<html>Proxy error for /download.csv?api_key={KEY}</html>"),
        lambda seen: Answer(400, "x" * 280 + KEY),
        lambda seen: Answer(200, {"jobID": KEY, "inputs": seen.query}),
        lambda seen: Answer(200, zipped("a.csv", f"key,{KEY}\n" * 9)),
        lambda seen: Answer(302, "", {"Location": f"/elsewhere?api_key={KEY}"}),
        lambda seen: Answer(200, f"asked with {KEY}. And more. And more.", cut=True),
    ],
)
def test_a_reply_that_repeats_the_key_passes_it_on_to_nothing(service, echo, services):
    services.interfere = lambda seen, usual: echo(seen)
    ran = cli("fetch", plant(), "--service", service, "--json")
    assert ran.status == 2
    assert KEY[:10] not in ran.text + everything_written()
    assert EMAIL not in ran.text + everything_written()
    assert len({seen.path for seen in services.seen}) == 1


def test_a_sound_series_that_holds_the_key_is_not_kept(services):
    def with_key(seen, usual):
        return Answer(200, usual().body.replace("-,-,-", f"-,-,{KEY}")) if seen.year < 2025 else None

    services.interfere = with_key
    assert (keys(fetch(plant(), "nsrdb")), held()) == (["fetch_bad_reply.key"], {})


def test_no_error_is_chained_to_one_that_holds_the_request(services, time):
    services.interfere = lambda seen, usual: Answer(200, "Cut. Short. Here.", cut=True)
    with pytest.raises(ServiceDown) as raised, connect(SERVICES["nsrdb"], time.now, print) as connection:
        connection.ask("any", query={"api_key": KEY})
    assert raised.value.__context__ is None
    assert KEY not in "".join(traceback.format_exception(raised.value)) + repr(connection) + repr(connection.access)


@with_a_key
def test_a_redirect_is_followed_without_the_key(service, services):
    with serving() as other:

        def redirecting(seen, usual):
            if (answer := usual()).status != 200 or seen.path.startswith("/cache/"):
                return answer
            other.files[path := f"/signed/{len(services.seen)}"] = answer.body
            return Answer(302, "", {"Location": other.url + path, "Set-Cookie": f"key={KEY}; Path=/"})

        services.interfere = redirecting
        assert fetch(plant(), service).status == "ok"
    assert len(other.seen) >= 11
    assert KEY not in repr(other.seen)


def test_the_stores_file_is_asked_for_without_the_key_and_nasa_gets_none(services):
    fetch(plant(), "era5")
    fetch("plant.yaml", "nasa-power")
    keyless = [seen for seen in services.seen if not seen.path.startswith("/cds/")]
    assert len(keyless) == 24
    assert KEY not in repr(keyless)


@pytest.mark.parametrize("link", ["/again", "file:///plant.yaml"])
def test_a_redirect_that_never_ends_or_leaves_the_web_is_refused(link, services):
    services.interfere = lambda seen, usual: Answer(302, "", {"Location": link})
    assert keys(fetch(plant())) == ["fetch_address.moved"]


@pytest.mark.parametrize(
    ("name", "value", "key"),
    [
        ("KEY", "", "fetch_key.unset"),
        ("EMAIL", " ", "fetch_key.unset"),
        ("KEY", f"key: {KEY}", "fetch_key.malformed"),
        ("KEY", f"{KEY}ñ", "fetch_key.malformed"),
        ("URL", "off", "fetch_address.unusable"),
        ("URL", f"?api_key={KEY}", "fetch_address.unusable"),
    ],
)
def test_a_wrong_setting_is_named_but_not_shown_and_leaves_no_folder(name, value, key, services, monkeypatch):
    monkeypatch.setenv(f"ENFICC_NSRDB_{name}", value)
    (error,) = fetch(plant(), "nsrdb").findings
    assert error.key == key
    assert services.seen == []
    assert not Path("long").exists()
    assert f"ENFICC_NSRDB_{name}" in error.message
    assert KEY not in repr(error)


def test_a_key_may_travel_only_encrypted_or_on_loopback():
    addresses = ["https://mirror.example", "http://127.0.0.1:8", "http://[::1]", "http://mirror.example"]
    assert [is_private(httpx.URL(address)) for address in addresses] == [True, True, True, False]


def test_every_service_points_at_the_stand_in_here(services):
    assert all(str(access_to(service).address).startswith(services.url) for service in SERVICES.values())


def test_the_default_addresses_are_those_that_pvlib_uses():
    from inspect import signature

    from pvlib.iotools import era5, nasa_power, psm4

    assert f"{SERVICES['nasa-power'].address}/temporal/hourly/point" == nasa_power.URL
    assert f"{SERVICES['nsrdb'].address}/" == psm4.NSRDB_API_BASE
    assert f"{SERVICES['era5'].address}/retrieve/v1/" == signature(era5.get_era5).parameters["url"].default

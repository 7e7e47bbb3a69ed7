"""Every test here has all three services pointed at a stand-in, and a clock that waits for nothing."""

import os
from datetime import timedelta

import httpx
import pytest

from enficc.fetch import clock
from tests.fetch.stand_in import TODAY, serving


@pytest.fixture(autouse=True)
def services(monkeypatch):
    send = httpx.HTTPTransport.handle_request

    def on_loopback_only(transport, request):
        if request.url.host != "127.0.0.1":
            pytest.fail(f"a request to {request.url.host} was stopped")
        return send(transport, request)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", on_loopback_only)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with serving() as stand_in:
        for name, value in stand_in.env.items():
            monkeypatch.setenv(name, value)
        yield stand_in


class Time:
    def __init__(self):
        self.now, self.waits_s = TODAY, []

    def sleep(self, seconds):
        self.waits_s.append(seconds)
        self.passes(seconds=seconds)

    def passes(self, **span):
        self.now += timedelta(**span)


@pytest.fixture(autouse=True)
def time(monkeypatch):
    moved = Time()
    monkeypatch.setattr(clock, "now", lambda: moved.now)
    monkeypatch.setattr(clock, "sleep", moved.sleep)
    return moved

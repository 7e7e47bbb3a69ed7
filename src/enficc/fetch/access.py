"""A service's address and the user's key, which come from the environment and go nowhere else."""

import ipaddress
import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import quote, unquote

import httpx

from enficc.fetch.service import Service, ServiceDown

_HIDDEN = "***"
# Anything shorter would be met by chance among a year's figures. No service issues one.
_SHORTEST_KEY = 8
_HTTP_LOGGERS = (
    "httpx", "httpcore.connection", "httpcore.http11", "httpcore.http2", "httpcore.proxy", "httpcore.socks",
)  # fmt: skip


@dataclass(frozen=True, repr=False)
class Access:
    address: httpx.URL
    key: str = ""
    email: str = ""

    def hidden(self, text: str) -> str:
        for secret in filter(None, (self.key, self.email)):
            for spelling in (secret, quote(secret, safe="")):
                text = re.sub(re.escape(spelling), _HIDDEN, text, flags=re.IGNORECASE)
        return text

    def shows_key(self, content: str | bytes) -> bool:
        text = content if isinstance(content, str) else content.decode("latin-1")
        return len(self.key) >= _SHORTEST_KEY and (self.key in text or self.key in unquote(text))

    @contextmanager
    def kept_out_of_logs(self) -> Iterator[None]:
        """The HTTP library logs each address, and at debug level each reply's headers."""

        def hide(record: logging.LogRecord) -> bool:
            record.msg, record.args = self.hidden(record.getMessage()), None
            return True

        for name in _HTTP_LOGGERS:
            logging.getLogger(name).addFilter(hide)
        try:
            yield
        finally:
            for name in _HTTP_LOGGERS:
                logging.getLogger(name).removeFilter(hide)


def access_to(service: Service) -> Access:
    address = web_address(_given(service, "url") or service.address)
    if address is None or address.query:
        raise ServiceDown("fetch_address.unusable", name=service.setting("url"), example=service.address)
    if service.key_page is None:
        return Access(address)
    if not is_private(address):
        raise ServiceDown("fetch_address.in_the_clear", name=service.setting("url"))
    needed = ("key", "email") if service.needs_email else ("key",)
    if unset := [service.setting(what) for what in needed if not _given(service, what)]:
        raise ServiceDown("fetch_key.unset", service=service.title, names=unset, page=service.key_page)
    if not re.fullmatch(r"[\w.:+/=~-]+", _given(service, "key"), re.ASCII):
        raise ServiceDown("fetch_key.malformed", name=service.setting("key"), page=service.key_page)
    return Access(address, *(_given(service, what) for what in needed))


def _given(service: Service, what: str) -> str:
    return os.environ.get(service.setting(what), "").strip().strip("\"'")  # Windows' `set` keeps the quotes.


def web_address(text: str, relative_to: httpx.URL | None = None) -> httpx.URL | None:
    try:
        address = httpx.URL(text) if relative_to is None else relative_to.join(text)
    except (httpx.InvalidURL, ValueError):
        return None
    return address if address.scheme in ("http", "https") and address.host else None


def is_loopback(address: httpx.URL) -> bool:
    try:
        return ipaddress.ip_address(address.host).is_loopback
    except ValueError:
        return address.host == "localhost"


def is_private(address: httpx.URL) -> bool:
    """Whether nobody on the way can read or change what passes."""
    return address.scheme == "https" or is_loopback(address)

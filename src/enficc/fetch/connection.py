"""Requests to one service: paced, tried again when that may help, and with the key for its own address only."""

import json
import re
import ssl
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from typing import Any

import httpx

from enficc.base import limits
from enficc.base.constants import VERSION
from enficc.base.errors import InputError
from enficc.base.text import shortened
from enficc.base.words import Message, msg
from enficc.fetch import clock
from enficc.fetch.access import Access, access_to, is_loopback, web_address
from enficc.fetch.service import NotYet, Service, ServiceDown

# A year at one point is about 1 MiB.
REPLY_BYTES = 32 * limits.MEBIBYTE

_TIMEOUT = httpx.Timeout(120, connect=20)
_LONGEST_REPLY = timedelta(minutes=10)
_RETRY_DELAYS_S = (2, 10, 30)
_LONGEST_WAIT_S = 120
_MOST_REDIRECTS = 5

Tell = Callable[[Message], None]


@dataclass(frozen=True, repr=False)
class Reply:
    status: int
    headers: httpx.Headers
    content: bytes
    redirected: bool = False

    @property
    def text(self) -> str:
        return self.content.decode(errors="replace")

    @property
    def json(self) -> dict[str, Any]:
        """Empty if it is anything but an object."""
        with suppress(ValueError, RecursionError):
            if isinstance(found := json.loads(self.content), dict):
                return found
        return {}

    @property
    def may_be_cut(self) -> bool:
        """Nothing but the closing of the connection said where it ends, and that is within a line."""
        framed = "content-length" in self.headers or "transfer-encoding" in self.headers
        return self.status == 200 and not (framed or self.content.endswith((b"\n", b"}")) or self.content[:2] == b"PK")

    @property
    def retry_after_s(self) -> float:
        given = self.headers.get("retry-after", "").strip()
        if re.fullmatch(r"[0-9]{1,9}", given):
            return float(given)
        with suppress(ValueError):
            return max(0, (parsedate_to_datetime(given).replace(tzinfo=UTC) - clock.now()).total_seconds())
        return 0


@dataclass(repr=False)
class Connection:
    service: Service
    access: Access
    client: httpx.Client
    deadline: datetime
    """No wait goes past it."""
    tell: Tell
    _free_at: datetime = field(default_factory=lambda: clock.now())

    def ask(
        self,
        path: str,
        *,
        query: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
        body: Mapping[str, Any] | None = None,
        is_busy: Callable[[Reply], bool] = lambda reply: False,
    ) -> Reply:
        """``path`` is under the service's address. With a body it is a POST."""
        address = f"{str(self.access.address).rstrip('/')}/{path}"
        request = self.client.build_request(
            "POST" if body else "GET", address, params=query, headers=headers, json=body
        )
        return self._with_retries(request, is_busy)

    def follow(self, link: str) -> Reply:
        """An address that the service gave. It gets no key."""
        return replace(
            self._with_retries(self._keyless(link, self.access.address), lambda reply: False), redirected=True
        )

    def has_time_for(self, seconds: float) -> bool:
        return clock.now() + timedelta(seconds=seconds) <= self.deadline

    def require_time(self) -> None:
        if not self.has_time_for(0):
            raise NotYet("fetch_unfinished.time", service=self.service.title)

    def said_in(self, reply: Reply) -> str:
        """The service's own reason. Only the fields that hold one: others repeat the request, key and all."""
        found = reply.json
        parts = [
            found[name] for name in ("errors", "error", "messages", "title", "detail", "traceback") if name in found
        ]
        text = " ".join(_texts_in(parts)) if found else re.sub(r"<[^<>]*>", " ", reply.text[:100_000])
        return shortened(" ".join(self.access.hidden(text).split()), 300)

    def refusal(self, reply: Reply, year: int) -> InputError:
        facts = {"service": self.service.title, "status": reply.status}
        if reply.status in (401, 403) and self.access.key and not reply.redirected:
            return ServiceDown(
                "fetch_key.refused", name=self.service.setting("key"), page=self.service.key_page, **facts
            )
        if reply.status in (401, 403, 404, 405, 407, 410):
            return ServiceDown("fetch_address.not_there", name=self.service.setting("url"), **facts)
        return InputError("fetch_refused", year=year, detail=self.said_in(reply), **facts)

    def _with_retries(self, request: httpx.Request, is_busy: Callable[[Reply], bool]) -> Reply:
        doubtful = None
        for delay_s in (*_RETRY_DELAYS_S, None):
            answer, asked_s = self._through_redirects(request), 0.0
            if isinstance(answer, Message):
                trouble = answer
            elif answer.status in (408, 429) or answer.status >= 500 or is_busy(answer):
                key = "fetch_trouble.rate_limit" if answer.status == 429 else "fetch_trouble.busy"
                trouble, asked_s = msg(key, status=answer.status), answer.retry_after_s
            elif answer.may_be_cut and answer.content != doubtful:  # A cut does not fall twice in one place.
                trouble, doubtful = msg("fetch_trouble.cut"), answer.content
            else:
                return answer
            wait_s = max(delay_s or 0, asked_s)
            if delay_s is None or wait_s > _LONGEST_WAIT_S or not self.has_time_for(wait_s):
                break
            self.tell(msg("fetch.retrying", service=self.service.title, problem=trouble, seconds=wait_s))
            clock.sleep(wait_s)
        key = "fetch_unreachable.wait" if asked_s else "fetch_unreachable"
        down = ServiceDown(key, service=self.service.title, problem=trouble, minutes=-(-asked_s // 60))
        down.retry_after_s = asked_s
        raise down

    def _through_redirects(self, request: httpx.Request) -> Reply | Message:
        for redirects in range(_MOST_REDIRECTS):
            answer = self._once(request)
            if isinstance(answer, Message):
                return answer
            if not (300 <= answer.status < 400 and "location" in answer.headers):
                return replace(answer, redirected=redirects > 0)
            if request.method != "GET":
                break
            request = self._keyless(answer.headers["location"], request.url)
        raise self._moved()

    def _keyless(self, link: str, origin: httpx.URL) -> httpx.Request:
        address = web_address(link, origin)
        if address is None or self.access.shows_key(link) or self.access.shows_key(str(address)):
            raise self._moved()
        if origin.scheme == "https" and address.scheme != "https":
            raise self._moved()
        request = self.client.build_request("GET", address)
        request.headers.pop("cookie", None)  # The service may have put the key in one.
        return request

    def _moved(self) -> ServiceDown:
        return ServiceDown("fetch_address.moved", service=self.service.title, name=self.service.setting("url"))

    def _once(self, request: httpx.Request) -> Reply | Message:
        """The library's errors hold the request, so none is ever raised from here, or chained to one of ours."""
        clock.sleep(max(0, (self._free_at - clock.now()).total_seconds()))
        try:
            return self._receive(request)
        except httpx.TimeoutException:
            return msg("fetch_trouble.silent")
        except (httpx.ConnectError, httpx.ProxyError) as error:
            untrusted = "CERTIFICATE_VERIFY_FAILED" in str(error)
            return msg("fetch_trouble.untrusted" if untrusted else "fetch_trouble.no_connection", host=request.url.host)
        except (httpx.HTTPError, httpx.InvalidURL, ssl.SSLError, UnicodeError):
            return msg("fetch_trouble.cut")
        finally:
            self._free_at = clock.now() + timedelta(seconds=self.service.pause_s)

    def _receive(self, request: httpx.Request) -> Reply | Message:
        started_at, content = clock.now(), bytearray()
        response = self.client.send(request, stream=True)
        try:
            for piece in response.iter_bytes():
                content += piece
                if len(content) > REPLY_BYTES:
                    raise ServiceDown(
                        "fetch_bad_reply.size", service=self.service.title, threshold=REPLY_BYTES // limits.MEBIBYTE
                    )
                if clock.now() - started_at > _LONGEST_REPLY:
                    return msg("fetch_trouble.silent")
        finally:
            response.close()
        return Reply(response.status_code, response.headers, bytes(content))


def _texts_in(value: Any, depth: int = 4) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict) and depth:
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(item, depth - 1)


@contextmanager
def connect(service: Service, deadline: datetime, tell: Tell) -> Iterator[Connection]:
    access = access_to(service)
    try:
        client = httpx.Client(
            timeout=_TIMEOUT,
            headers={"user-agent": f"enficc/{VERSION}"},
            trust_env=not is_loopback(access.address),  # A proxy would see plain HTTP, and so the key.
        )
    except (ValueError, OSError, ImportError, httpx.InvalidURL):
        raise ServiceDown("fetch_address.proxy") from None
    with access.kept_out_of_logs(), client:
        yield Connection(service, access, client, deadline, tell)

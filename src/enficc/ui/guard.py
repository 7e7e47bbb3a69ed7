"""What every request must pass before the workbench sees it: page, script, socket, upload and download alike."""

import secrets
from urllib.parse import parse_qs

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import cookie_parser
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from enficc.base import limits
from enficc.base.catalogues import LANGUAGES
from enficc.base.words import msg

LOOPBACK = "127.0.0.1"
# What a form adds around a file.
_ENVELOPE_BYTES = 64 * 1024


class Guard:
    """The printed address carries the token, and a cookie carries it from there on."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token
        self._hosts = {f"{name}:{port}" for name in (LOOPBACK, "localhost")}
        self._cookie = f"enficc-{port}"  # Browsers share cookies between ports.

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)
        if status := self._refusal(scope, headers):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close"})
            said = msg("ui.refused.size") if status != 403 else msg("ui.refused.token")
            return await PlainTextResponse("\n\n".join(map(said.text, LANGUAGES)), status)(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._protect(MutableHeaders(scope=message), headers["host"], with_cookie=self._is_in_address(scope))
            await send(message)

        await self._app(scope, receive, send_guarded)

    def _refusal(self, scope: Scope, headers: Headers) -> int | None:
        """The status to refuse it with."""
        host = headers.get("host")
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403
        cookie = cookie_parser(headers.get("cookie", "")).get(self._cookie, "")
        if not (self._is_token(cookie) or self._is_in_address(scope)):
            return 403
        if "transfer-encoding" in headers:  # Its size would be known too late.
            return 411
        if int(headers.get("content-length", 0)) > limits.FILE_BYTES + _ENVELOPE_BYTES:
            return 413
        return None

    def _is_in_address(self, scope: Scope) -> bool:
        return any(map(self._is_token, parse_qs(scope["query_string"].decode("latin-1")).get("token", [])))

    def _is_token(self, given: str) -> bool:
        return secrets.compare_digest(given.encode(errors="replace"), self._token.encode())

    def _protect(self, headers: MutableHeaders, host: str, *, with_cookie: bool) -> None:
        # Vue compiles its templates in the page, which takes the two unsafe sources.
        headers["Content-Security-Policy"] = (
            f"default-src 'self'; connect-src 'self' ws://{host}; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
            "style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'; form-action 'self'"
        )
        headers["Referrer-Policy"] = "same-origin"
        headers["X-Content-Type-Options"] = "nosniff"
        if with_cookie:
            headers.append("Set-Cookie", f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict")

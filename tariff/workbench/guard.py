"""Lets through only the one person who was given the address, and only from the workbench's own pages."""

import secrets
from typing import Final

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST: Final = "127.0.0.1"
POLICY: Final = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:;"
    " connect-src 'self'; form-action 'self'; base-uri 'none'"
)
_HEADERS = {
    "Content-Security-Policy": f"{POLICY}; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "private, no-cache",
}


class Guard:
    """The token comes in the address once, and then in a cookie, so that links to views hold no secret."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token, self._cookie = app, token, f"tariff-{port}"
        self._hosts = {name if port == 80 else f"{name}:{port}" for name in (HOST, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        in_address = self._is_token(request.query_params.get("token"))

        async def guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if in_address and not refusal:
                    headers["Set-Cookie"] = f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict"
            await send(message)

        refusal = self._refusal(request, in_address)
        await (PlainTextResponse(refusal, 403) if refusal else self._app)(scope, receive, guarded)

    def _refusal(self, request: Request, in_address: bool) -> str | None:
        host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
        if host not in self._hosts:
            return "The workbench answers only at the address that 'tariff serve' printed."
        # A page on another port of this machine is sent the cookie too, so the cookie alone is not enough.
        elsewhere = request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        unsigned = request.method not in ("GET", "HEAD") and origin is None
        if origin not in (None, f"http://{host}") or ((elsewhere or unsigned) and not in_address):
            return "The workbench takes requests only from its own pages. Paste a link into the address bar."
        if not (in_address or self._is_token(request.cookies.get(self._cookie))):
            return "First open the whole address that 'tariff serve' printed, token included."
        return None

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self._token.encode())

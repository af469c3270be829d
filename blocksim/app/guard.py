"""Let only the page that this server gave out speak to it.

Any web site can send requests to a local port, and by DNS rebinding even read the answers. The
token keeps out whoever has not seen the address, and Host and Origin keep out other sites.
"""

from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from blocksim.limits import MAX_REQUEST_BYTES

TOO_LARGE = f"The request is larger than the limit of {MAX_REQUEST_BYTES / 1e6:g} MB."

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """Passes a request on to `app` if it is the page's own, and refuses any other."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        names = ("127.0.0.1", "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (self._refusal(scope) or self._app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self._hosts:
            return refusal(403, "This server answers to 127.0.0.1 and localhost only.")
        if any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return refusal(403, "This server answers its own page only.")
        token = scope["path"].removeprefix("/").partition("/")[0]
        if not compare_digest(token.encode(errors="replace"), self._token):
            return refusal(403, "Open the whole address that 'blocksim app' printed.")
        if int(headers.get("content-length", 0)) > MAX_REQUEST_BYTES:
            return refusal(413, TOO_LARGE)
        return None


def refusal(status: int, message: str) -> PlainTextResponse:
    """An answer that also ends the connection, so that no more of the request is read."""
    return PlainTextResponse(message, status, {"Connection": "close"})

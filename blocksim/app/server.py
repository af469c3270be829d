"""The server's few routes: the page's files, the cases that it offers, and the tasks."""

import asyncio
import json
import os
import secrets
import shutil
import socket
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from blocksim.app.guard import TOO_LARGE, Guard, refusal
from blocksim.app.tasks import TASKS
from blocksim.app.workers import Workers
from blocksim.errors import InputError
from blocksim.io.cases.shipped import shipped_folder
from blocksim.limits import MAX_DRAWING_BYTES, MAX_REQUEST_BYTES

USUAL_PORT = 8417
"""A browser keeps the page's work for each port apart, so the same one is tried first."""

_PAGE = Path(__file__).with_name("page")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".json": "application/json",
}
_BYTES = "application/octet-stream"


def serve(port: int | None, start: Mapping[str, bytes], announce: Callable[[str], None]) -> None:
    """Serve until interrupted. The page opens the `start` files, which are given by name.

    `announce` is called with the page's address, once that can be opened.
    """
    with (
        _listening(port) as listener,
        tempfile.TemporaryDirectory(prefix="blocksim-", ignore_cleanup_errors=True) as folder,
    ):
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        announce(f"http://127.0.0.1:{port}/{token}/")
        asyncio.run(_Server(token, port, _files(start), folder).serve([listener]))


def _listening(port: int | None) -> socket.socket:
    # Without the protocol, asyncio leaves Nagle's algorithm on, which delays each answer by 40 ms.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if os.name == "posix":  # On Windows this would let another program share the port.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind(("127.0.0.1", USUAL_PORT if port is None else port))
        listener.listen()
    except OSError as error:
        listener.close()
        if port is None:
            return _listening(0)
        raise InputError(
            f"--port {port}: cannot be used ({error.strerror}); give another, or 0 for a free one"
        ) from None
    return listener


def _files(start: Mapping[str, bytes]) -> dict[str, bytes]:
    """All that can be fetched, by its address. No request leads to the disk."""
    files = {
        prefix + path.relative_to(folder).as_posix(): path.read_bytes()
        for prefix, folder in (("", _PAGE), ("shipped/", shipped_folder()))
        for path in folder.rglob("*")
        if path.is_file()
    }
    launch = {"id": secrets.token_hex(8), "files": [*start], "largest_file": MAX_DRAWING_BYTES}
    files["launch.json"] = json.dumps(launch).encode()
    return files | {f"start/{index}": content for index, content in enumerate(start.values())}


class _Server(uvicorn.Server):
    def __init__(self, token: str, port: int, files: dict[str, bytes], folder: str) -> None:
        self._files, self._folder = files, folder
        self._foreground = Workers(2, folder, background=False)
        self._background = Workers(1, folder, background=True)
        routes = [
            Route(f"/{token}/tasks/{{name}}", self._task, methods=["POST"]),
            Route(f"/{token}/{{name:path}}", self._file),
        ]
        app = Guard(Starlette(routes=routes), token, port)
        quiet = {"log_level": "error", "access_log": False, "server_header": False}
        plain = {"http": "h11", "ws": "none", "lifespan": "off", "proxy_headers": False}
        super().__init__(uvicorn.Config(app, timeout_graceful_shutdown=3, **quiet, **plain))  # type: ignore[arg-type]

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await self._foreground.fill()
        await self._background.fill()
        await super().startup(sockets)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        await asyncio.gather(self._foreground.close(), self._background.close())
        await super().shutdown(sockets)
        shutil.rmtree(self._folder, ignore_errors=True)  # After SIGTERM, nothing else will.

    async def _file(self, request: Request) -> Response:
        name = request.path_params["name"] or "index.html"
        if name not in self._files:
            return refusal(404, "There is no such page.")
        return Response(self._files[name], media_type=_TYPES.get(Path(name).suffix, _BYTES))

    async def _task(self, request: Request) -> Response:
        name = request.path_params["name"]
        if name not in TASKS:
            return refusal(404, "There is no such task.")
        chunks, size = [name.encode(), b"\n"], 0
        try:
            async for chunk in request.stream():
                chunks.append(chunk)
                if (size := size + len(chunk)) > MAX_REQUEST_BYTES:
                    return refusal(413, TOO_LARGE)
        except ClientDisconnect:
            return refusal(400, "The request broke off.")
        workers = self._background if TASKS[name].is_slow else self._foreground
        return _Answer(workers, b"".join(chunks))


class _Answer(Response):
    """Streams a task's frames, and stops the task if the page hangs up."""

    def __init__(self, workers: Workers, request: bytes) -> None:
        self._workers, self._request = workers, request

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_frame(data: bytes) -> None:
            await send({"type": "http.response.body", "body": data, "more_body": True})

        headers = [(b"content-type", _BYTES.encode())]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        work = asyncio.create_task(self._workers.run(self._request, send_frame))
        hang_up = asyncio.ensure_future(receive())
        await asyncio.wait([work, hang_up], return_when=asyncio.FIRST_COMPLETED)
        work.cancel()
        hang_up.cancel()
        with suppress(asyncio.CancelledError):
            await work
        await send({"type": "http.response.body"})

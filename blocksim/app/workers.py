"""The processes that run tasks. Ending its process is the only sure way to stop a solve."""

import asyncio
import os
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Awaitable, Callable
from contextlib import suppress

from blocksim.app.wire import HEAD, LENGTH, fault_frame

_MOST_AT_ONCE = 3
_DIED = "The computation ended without a result, perhaps for lack of memory. Try a simpler section."
_QUIET = {"PYTHONWARNINGS": "ignore:resource_tracker"}
"""The optimiser's pool tidies up after a stop, and would say so on the user's terminal."""


class Workers:
    """Keeps `spare` processes ready, since starting one takes a second.

    They write their temporary files into `folder`. In the `background` they yield to the others.
    """

    def __init__(self, spare: int, folder: str, *, background: bool) -> None:
        self._spare, self._folder, self._background = spare, folder, background
        self._idle: list[Process] = []
        self._all: set[Process] = set()
        self._room = asyncio.Semaphore(_MOST_AT_ONCE)
        self._closed = False

    async def fill(self) -> None:
        """Start processes until there are enough."""
        while len(self._all) < self._spare and not self._closed:
            self._idle.insert(0, await self._start())

    async def run(self, request: bytes, send: Callable[[bytes], Awaitable[None]]) -> None:
        """Send each frame of the answer. Cancelling this stops the work."""
        async with self._room:
            for ended in [each for each in self._idle if _has_ended(each)]:
                self._idle.remove(ended)
                self._all.discard(ended)
            process = self._idle.pop() if self._idle else await self._start()
            last = fault_frame(_DIED)
            try:
                last = await _relay(process, request, send)
                self._idle.append(process)
            except (asyncio.IncompleteReadError, ConnectionError):
                await self._end(process)
            except BaseException:  # Cancelled, as a rule.
                await self._end(process)
                raise
        await send(last)

    async def close(self) -> None:
        """End all processes."""
        self._closed = True
        await asyncio.gather(*map(self._end, list(self._all)))

    async def _start(self) -> Process:
        paths = os.pathsep.join(sys.path)
        # With -P, no file in the user's folder can stand in for a module.
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "blocksim.app.worker"),
            *(["background"] if self._background else []),
            stdin=PIPE,
            stdout=PIPE,
            env=os.environ | _QUIET | {"PYTHONPATH": paths, "TMPDIR": self._folder},
            start_new_session=True,  # Ctrl-C is for the server alone.
            limit=2**24,
        )
        self._all.add(process)
        return process

    async def _end(self, process: Process) -> None:
        if process in self._all:
            self._all.remove(process)
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
            await self.fill()


def _has_ended(process: Process) -> bool:
    return process.stdout is None or process.stdout.at_eof()


async def _relay(
    process: Process, request: bytes, send: Callable[[bytes], Awaitable[None]]
) -> bytes:
    """Send the frames with progress, and return the last one."""
    assert process.stdin and process.stdout
    process.stdin.writelines([LENGTH.pack(len(request)), request])
    await process.stdin.drain()
    while True:
        head = await process.stdout.readexactly(HEAD.size)
        is_last, *lengths = HEAD.unpack(head)
        whole = head + await process.stdout.readexactly(sum(lengths))
        if is_last:
            return whole
        await send(whole)

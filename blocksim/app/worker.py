"""A process that answers one request after another, from its standard input to its output."""

import gc
import json
import logging
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from queue import SimpleQueue
from typing import BinaryIO

from blocksim.app.tasks import TASKS, task_named
from blocksim.app.tasks.faults import fault_of
from blocksim.app.wire import LENGTH, fault_frame, frame
from blocksim.errors import InputError

_NICENESS = 5


def answer(request: bytes) -> bytes:
    """The last frame for a request that has the name of its task as an extra first line."""
    name, line, content = [*request.split(b"\n", 2), b""][:3]
    try:
        arguments = json.loads(line)
        if not isinstance(arguments, dict):
            raise ValueError("it is no object")
    except (ValueError, RecursionError) as error:
        return fault_frame(f"The request does not start with a line of JSON: {error}.")
    if TASKS[name.decode()].takes_file:
        arguments["content"] = content
    try:
        return frame({"result": task_named(name.decode())(**arguments)})
    except InputError as error:
        return frame({"fault": fault_of(error)})
    except MemoryError:
        return fault_frame("There is not enough memory for this. Try a simpler section.")
    except Exception as error:  # The page must go on, and keep its work.
        traceback.print_exc()
        return fault_frame(f"blocksim failed here, with {type(error).__name__}. Undo the edit.")


class _Progress(logging.Handler):
    def __init__(self, write: Callable[[bytes], None]) -> None:
        super().__init__()
        self._write = write

    def emit(self, record: logging.LogRecord) -> None:
        self._write(frame({"progress": record.getMessage()}, last=False))


def _listen(source: BinaryIO, requests: SimpleQueue[bytes]) -> None:
    """Read requests, and end the process as soon as the server has gone, even in mid-solve."""
    while len(head := source.read(LENGTH.size)) == LENGTH.size:
        requests.put(source.read(LENGTH.unpack(head)[0]))
    os._exit(0)


def main() -> None:
    """Serve until standard input ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    is_background = "background" in sys.argv
    # Whatever a library prints must not get in among the frames.
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(source, requests), daemon=True).start()

    def write(data: bytes) -> None:
        sink.write(data)
        sink.flush()

    task_named("wall" if is_background else "solve")
    if is_background and hasattr(os, "nice"):
        os.nice(_NICENESS)
    gc.freeze()  # A full collection of the libraries' objects would hold up an edit for 50 ms.
    log = logging.getLogger("blocksim")
    log.setLevel(logging.INFO)
    log.addHandler(_Progress(write))
    while True:
        write(answer(requests.get()))


if __name__ == "__main__":
    main()

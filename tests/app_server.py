"""Start `blocksim app` as a user would, and speak to that server alone."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np

from blocksim.app.wire import HEAD

COMMAND = (
    [os.environ["BLOCKSIM_COMMAND"]]
    if "BLOCKSIM_COMMAND" in os.environ
    else [sys.executable, "-m", "blocksim"]
)
"""CI sets the variable, to try a wheel that is installed elsewhere."""


class Server:
    def __init__(self, process):
        self.process = process
        self.address = process.stdout.readline().strip()
        parts = urlsplit(self.address)
        assert parts.hostname == "127.0.0.1", self.address + process.stderr.read()
        self.port, self.root = parts.port, parts.path

    def connect(self):
        return HTTPConnection("127.0.0.1", self.port, timeout=120)

    def request(self, method, path, body=None, headers=None):
        connection = self.connect()
        connection.request(method, path, body, headers or {})
        return connection.getresponse()

    def start(self, task, **arguments):
        """The response, whose frames are yet to be read."""
        return self.request("POST", f"{self.root}tasks/{task}", json.dumps(arguments))

    def stop(self):
        """End it by Ctrl-C, and give what it wrote to standard error."""
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
        return self.process.communicate(timeout=30)[1]


@contextmanager
def running(*arguments, folder=None, **environment):
    command = [*COMMAND, "app", "--port", "0", "--no-browser", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=folder, env=os.environ | environment, **pipes) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()


def frames(stream):
    """The JSON of each frame, with the bytes that it refers to put in place."""
    while head := stream.read(HEAD.size):
        _, *lengths = HEAD.unpack(head)
        # To read nothing from a response would wait for its next chunk.
        text, attached = (stream.read(length) if length else b"" for length in lengths)

        def put_in(table, attached=attached):
            if "$bytes" not in table:
                return table
            kind, offset, length = table["$bytes"]
            own = attached[offset : offset + length]
            return own if kind == "u1" else np.frombuffer(own, f"<{kind}")

        yield json.loads(text, object_hook=put_in)

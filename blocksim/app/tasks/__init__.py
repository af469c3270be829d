"""What the page can ask for. A task takes the request's JSON as keywords, and returns plain data.

No task opens a file that a request names. A case comes as its tables, which cannot have the key
`drawing`, and a dropped file comes as its bytes.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple


class Task(NamedTuple):
    """Where a task's function is, and how it is run."""

    module: str
    is_slow: bool = False
    """Whether it runs in the background, so that no edit waits for it."""
    takes_file: bool = False
    """Whether it gets the bytes after the JSON, as `content`."""


TASKS = {
    "catalogue": Task("catalogue"),
    "gallery": Task("catalogue", is_slow=True),
    "open_case": Task("opening", takes_file=True),
    "read_drawing": Task("opening", takes_file=True),
    "solve": Task("live"),
    "wall": Task("analyses", is_slow=True),
    "dynamic": Task("analyses", is_slow=True),
    "optimize": Task("analyses", is_slow=True),
    "compare": Task("analyses", is_slow=True),
    "download": Task("downloads", is_slow=True),
}


def task_named(name: str) -> Callable[..., dict[str, Any]]:
    """Its module is imported here, so that the server itself does not load the solver."""
    return getattr(import_module(f"blocksim.app.tasks.{TASKS[name].module}"), name)

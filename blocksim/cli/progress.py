"""Show on standard error what a long solve is doing."""

import logging
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Self

from blocksim.cli import console
from blocksim.errors import InputError
from blocksim.io.display.terminal import printable

if TYPE_CHECKING:
    import rich.progress

QUIET_SECONDS = 2.0
"""A solve that ends sooner shows nothing."""


class Progress(logging.Handler):
    """While entered, shows the solver's records: beside a spinner on a terminal, else as lines.

    A timer ends the quiet, since one mesh can take many seconds without a record.
    """

    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self._logger = logging.getLogger("blocksim")
        self._case = self._stage = self._mesh = ""
        self._quiet, self._ended = True, False
        self._spinner: rich.progress.Progress | None = None
        self._guard = threading.RLock()
        self._timer = threading.Timer(QUIET_SECONDS, self._end_quiet)
        self._timer.daemon = True

    def __enter__(self) -> Self:
        self._started, self._former_level = time.monotonic(), self._logger.level
        self._logger.setLevel(min(self._logger.getEffectiveLevel(), logging.INFO))
        self._logger.addHandler(self)
        self._timer.start()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._timer.cancel()
        self._logger.removeHandler(self)
        self._logger.setLevel(self._former_level)
        with self._guard:
            self._ended = True
            if self._spinner:
                self._spinner.stop()

    def begin(self, case: str) -> None:
        """Name the case that is solved next."""
        with self._guard:
            self._case, self._stage, self._mesh = case, "", ""
            self._show()

    @contextmanager
    def solving(self, label: str) -> Iterator[None]:
        """Name the case that the block solves, in the progress and in any InputError."""
        self.begin(Path(label).name)
        try:
            yield
        except InputError as error:
            raise error.within(label) from None

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        words = message[:1].lower() + message[1:]
        with self._guard:
            is_mesh = words.startswith("solving")
            self._stage, self._mesh = (self._stage, words) if is_mesh else (words, "")
            self._show()

    def _end_quiet(self) -> None:
        with self._guard:
            if self._ended:
                return
            self._quiet = False
            if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
                self._spinner = _spinner(self._started)
                self._spinner.start()
            self._show()

    def _show(self) -> None:
        text = ": ".join(filter(None, (self._case, self._stage, self._mesh)))
        if self._spinner:
            [task] = self._spinner.task_ids
            self._spinner.update(task, description=printable(text), refresh=True)
        elif (self._stage or self._mesh) and not self._quiet:
            console.tell(f"progress: {text}")


def _spinner(started: float) -> "rich.progress.Progress":
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    spinner = progress.Progress(
        progress.SpinnerColumn("line"),  # It is ASCII, so any console has it.
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False, table_column=Column()),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
        get_time=time.monotonic,
    )
    spinner.add_task("", total=None)
    spinner.tasks[0].start_time = started
    return spinner

"""Progress on standard error. The timer is fired by hand, so that nothing depends on the clock."""

import io
import logging
import re

import pytest
from commands import run

import blocksim
from blocksim.cli.progress import Progress

LOG = logging.getLogger("blocksim")
WALL = "plastered-wall", "--tolerance", 0.05


@pytest.fixture(autouse=True)
def timers(monkeypatch):
    """What each timer would call."""
    calls = []

    class Timer:
        def __init__(self, seconds, call):
            calls.append(call)

        def start(self):
            pass

        cancel = start

    monkeypatch.setattr("blocksim.cli.progress.threading.Timer", Timer)
    return calls


def test_a_short_solve_shows_nothing(timers, capsys):
    assert run("solve", *WALL).err == ""
    timers[0]()  # A timer may fire just as the solve ends.
    assert capsys.readouterr().err == ""


def test_the_timer_shows_the_current_mesh_without_waiting_for_a_record(timers, capsys):
    with Progress() as progress:
        progress.begin("a.toml")
        LOG.info("The wall")
        LOG.info("Solving in 3D on %s nodes", "1,000")
        assert capsys.readouterr().err == ""
        timers[0]()
        LOG.info("The inside surface, for mould")
    assert capsys.readouterr().err.splitlines() == [
        "progress: a.toml: the wall: solving in 3D on 1,000 nodes",
        "progress: a.toml: the inside surface, for mould",
    ]
    assert (LOG.handlers, LOG.level) == ([], logging.NOTSET)


@pytest.mark.parametrize("command", [["solve"], ["compare", "slots-b"]])
def test_a_long_solve_leaves_the_json_clean(command, timers, monkeypatch):
    solve = blocksim.solve
    monkeypatch.setattr("blocksim.result.solve", lambda *given: timers[0]() or solve(*given))
    outcome = run(*command, *WALL, "--json")
    assert outcome.status == 0 and outcome.json
    assert re.search(
        r"progress: plastered-wall: the wall: solving in 3D on [\d,]+ nodes", outcome.err
    )


@pytest.mark.parametrize(
    ("command", "function", "line"),
    [
        ("dynamic", "blocksim.response.dynamic", "solving the swing on "),
        ("sensitivity", "blocksim.sensitivities.sensitivity", "the block and its adjoint"),
    ],
)
def test_other_analyses_show_their_progress(command, function, line, timers, monkeypatch):
    analyse = getattr(blocksim, command)
    monkeypatch.setattr(function, lambda *given: timers[0]() or analyse(*given))
    outcome = run(command, "staggered", "--tolerance", 0.05, "--json")
    assert outcome.json and f"progress: staggered: {line}" in outcome.err


def test_a_terminal_gets_a_spinner_that_ctrl_c_removes(timers, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    with pytest.raises(KeyboardInterrupt), Progress() as progress:
        progress.begin("[red]a.toml")
        timers[0]()
        LOG.info("The wall")
        raise KeyboardInterrupt
    shown, _, after = terminal.getvalue().rpartition("[red]a.toml: the wall")
    assert re.search(r"\d:\d\d:\d\d", shown) and "progress:" not in shown
    show_cursor, erase_line = "\x1b[?25h", "\x1b[2K"
    assert show_cursor in after and after.endswith(erase_line)

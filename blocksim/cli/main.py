"""Choose the subcommand, run it, and turn whatever stops it into a message and a status."""

import argparse
import errno
import gc
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from blocksim.cli import console
from blocksim.errors import InputError, nearest_hint
from blocksim.version import __version__

# Each command is the module of its name in this package, and is imported only when it is run.
# Its `configure` may set the parser's `description`, and its `epilog` to examples.
COMMANDS = {
    "app": "open a page in the browser: drop a drawing, move a web, watch lambda_eq",
    "solve": "solve a block: equivalent conductivity with bounds, U-value, temperatures",
    "compare": "solve several blocks and put them side by side",
    "dynamic": "the response to a daily swing: decrement factor, time shift, equivalent wall",
    "declare": "dry and design values under fixed conditions, and a data sheet",
    "sensitivity": "what lambda_eq depends on, and a map of which wall to move",
    "new": "copy a shipped geometry to edit; with no name, list them",
    "check": "read and draw a case or a drawing without solving it",
    "material": "list the library; tabulate, plot or fit a material's conductivity",
    "study": "solve many variants of a block, and write a row for each",
    "optimize": "search for the best layout or shape of the holes, within limits",
    "schema": "print the JSON schema of case files, for editors",
    "validate": "solve cases with known answers, and print a verdict on each",
}

_SOLVING_MANY = {"app", "study", "optimize", "validate"}
_GC_THRESHOLD = 200_000
"""Net allocations between two garbage collections. Python's default is 700 or 2,000."""

_EXAMPLES = """\
examples:
  blocksim app                                   work in the browser
  blocksim compare slots-a slots-b               two shipped layouts, side by side
  blocksim new block                             write block.toml, a case to edit
  blocksim solve block.toml --plot block.png     solve it and draw the result
  blocksim solve block.dxf --conductivity 0.35   solve a CAD drawing, a PDF or a picture
  blocksim solve --help                          the options of one command

exit status: 0 done, 2 bad input, 3 tolerance or convergence not reached"""


class _Parser(argparse.ArgumentParser):
    """A parser whose complaints are bad input like any other, with the nearest option named."""

    def error(self, message: str) -> NoReturn:
        unknown = re.match(r"unrecognized arguments:.*? (--[\w-]+)", message)
        if unknown:
            options = [name for name in self._option_string_actions if name.startswith("--")]
            message = f"unknown option {unknown[1]}. {nearest_hint(unknown[1], options)}"
        raise InputError(f"{message}\nSee '{self.prog} --help'.")


def _parser(prog: str, description: str) -> _Parser:
    # An abbreviation that works today would break when an option is added.
    return _Parser(
        prog=prog,
        description=description,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def _overview() -> _Parser:
    parser = _parser("blocksim", "Heat flow through hollow masonry blocks.")
    parser.usage = "blocksim [--version] COMMAND ..."
    listed = "".join(f"  {name:<13}{summary}\n" for name, summary in COMMANDS.items())
    parser.epilog = f"commands:\n{listed}\n{_EXAMPLES}"
    parser.add_argument("--version", action="version", version=f"blocksim {__version__}")
    return parser


def _dispatch(arguments: list[str]) -> int:
    if arguments[:1] == ["help"]:
        arguments = [*arguments[1:2], "--help"]
    if not arguments or arguments[0].startswith("-"):
        parser = _overview()
        parser.parse_args(arguments)
        parser.print_help()
        return console.SOLVED
    name = arguments[0].casefold()
    if name not in COMMANDS:
        raise InputError(f"'{arguments[0]}' is no command. {nearest_hint(name, COMMANDS)}")
    command = import_module(f"blocksim.cli.{name}")
    parser = _parser(f"blocksim {name}", f"{COMMANDS[name][0].upper()}{COMMANDS[name][1:]}.")
    command.configure(parser)
    # Intermixed parsing lets options stand between cases, but cannot handle subcommands.
    parse = parser.parse_args if parser._subparsers else parser.parse_intermixed_args
    return int(command.run(parse(arguments[1:])))


def _run(arguments: list[str]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: console.warn(message)
            return _dispatch(arguments)
    except SystemExit as stop:  # From --help and --version.
        return int(stop.code or 0)
    except InputError as error:
        console.tell(f"error: {error}")
        return console.BAD_INPUT
    except KeyboardInterrupt:
        console.tell("interrupted")
        return console.INTERRUPTED


def _run_as_process(arguments: list[str]) -> int:
    """Run a command in a process of its own, where the garbage collector may be tuned.

    The collector would search the objects of the imported libraries, during the imports and again
    at exit. Sparing it that cuts `blocksim solve slots-b` from 0.53 to 0.42 s of processor time.
    Commands that solve many cases keep the usual threshold, so that their memory stays level.
    """
    if not (arguments and arguments[0].casefold() in _SOLVING_MANY):
        gc.set_threshold(_GC_THRESHOLD)
    status = _run(arguments)
    gc.freeze()
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or with the process's own, and return its status."""
    console.prepare_streams()
    try:
        status = _run_as_process(sys.argv[1:]) if argv is None else _run(list(argv))
        sys.stdout.flush()
    except OSError as error:
        if error.errno != errno.EPIPE and (error.errno, os.name) != (errno.EINVAL, "nt"):
            raise
        # The reader has gone, as `head` does. Python flushes again on exit, and must not fail.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return console.BROKEN_PIPE
    return status

"""`blocksim app`: serve the page on this machine, and open it."""

import argparse
import threading
import webbrowser
from contextlib import suppress

from blocksim.cli import console, options
from blocksim.errors import InputError
from blocksim.limits import MAX_DRAWING_BYTES


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", nargs="?", help=options.CASE_HELP)
    parser.add_argument(
        "--port",
        type=_port,
        metavar="N",
        help="0 takes a free one (default: 8417, or a free one if that is in use)",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.epilog = """\
The first line printed is the page's address. It holds a secret token, and works on this machine
only. Without CASE the page shows the work that the browser has kept. Ctrl-C ends the server.

examples:
  blocksim app
  blocksim app clay-block
  blocksim app drawing.dxf --port 0 --no-browser

exit status: 0 ended by Ctrl-C, 2 bad input"""


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 6 and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"'{text}' is no port; give a number from 0 to 65535")
    return int(text)


def run(args: argparse.Namespace) -> int:
    from blocksim.app.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        console.tell("blocksim is running at that address. Ctrl-C ends it.")
        if not args.no_browser:  # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    start = {} if args.case is None else _files_of(args.case)
    with suppress(KeyboardInterrupt):
        serve(args.port, start, announce)
    return console.SOLVED


def _files_of(name: str) -> dict[str, bytes]:
    """The case's file and its drawing. The page deals with a drawing's faults, so they pass."""
    from blocksim.io.cases.case_file import read_source
    from blocksim.io.files.text import read_bytes

    source = read_source(name)
    if source.drawing() is None:
        source.build()
    try:
        return {path.name: read_bytes(path, MAX_DRAWING_BYTES) for path in source.files()}
    except InputError as error:
        raise error.within(name) if len(set(source.files())) > 1 else error from None

"""Check the files that a command is asked to write, and say at its end what it did."""

from collections.abc import Iterable, Mapping
from itertools import combinations
from pathlib import Path

from blocksim.cli import console
from blocksim.errors import InputError
from blocksim.io.files.atomic import check_writable, same_file

Outputs = Mapping[str, str | None]
"""For each option, the file that it names, or None where it was not given."""
Endings = Mapping[str, tuple[str, ...]]

_ENDINGS: Endings = {
    "--csv": (".csv", ".txt"),
    "--xlsx": (".xlsx",),
    "--vtu": (".vtu",),
    "--wall-vtu": (".vtu",),
    "--pvd": (".pvd",),
    "--idf": (".idf",),
    "--report": (".html", ".htm"),
    "--export": (".dxf", ".svg", ".wkt", ".toml"),
}


def check_outputs(outputs: Outputs, inputs: Iterable[Path], endings: Endings | None = None) -> None:
    """Raise InputError unless each file can be written, and harms no input or other output.

    `endings` are those that this command allows an option, where they are not the usual ones.
    """
    endings = {**_ENDINGS, **(endings or {})}
    given = {option: path for option, path in outputs.items() if path is not None}
    inputs = list(inputs)
    for first, second in combinations(given, 2):
        if same_file(given[first], given[second]):
            raise InputError(f"{first} and {second} both name {given[first]}; give each its own")
    for option, path in given.items():
        try:
            check_writable(path, inputs)
            _check_ending(option, path, endings.get(option))
        except InputError as error:
            raise InputError(f"{option} {error}") from None


def _check_ending(option: str, path: str, endings: tuple[str, ...] | None) -> None:
    """Refuse a file name with the wrong ending: it is often a case, after a forgotten name."""
    if option == "--plot":
        from blocksim.io.plots import picture_format

        picture_format(path)
    elif endings and not path.lower().endswith(endings):
        raise InputError(f"{path}: end the name in {' or '.join(endings)}")


def tell_written(outputs: Outputs) -> None:
    """Name the files that were written, on standard error."""
    if written := [path for path in outputs.values() if path]:
        console.tell(f"wrote {', '.join(written)}")


def finish(
    notes: Iterable[str], warnings: Iterable[str], outputs: Outputs, *, converged: bool
) -> int:
    """Tell the notes, the warnings and the files written, and return the exit status."""
    for note in notes:
        console.tell(f"note: {note}")
    for warning in warnings:
        console.warn(warning)
    tell_written(outputs)
    return console.SOLVED if converged else console.NOT_CONVERGED

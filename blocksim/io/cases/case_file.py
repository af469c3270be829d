"""Load a case from a file, a drawing or a shipped name, and save one."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from blocksim.errors import InputError, nearest_hint
from blocksim.io.cases.counts import check_text
from blocksim.io.cases.shipped import STARTER, find_shipped, shipped_cases
from blocksim.io.files.atomic import write_text
from blocksim.io.files.paths import FilePath, as_path, check_suffix, neighbour_hint
from blocksim.io.files.text import read_bytes
from blocksim.io.toml.reading import decode_toml
from blocksim.io.toml.writing import toml_text
from blocksim.model.case import CASE_FORMAT, Case
from blocksim.model.dotted_keys import changed_and_left, value_at, with_changes

Overrides = Mapping[str, Any] | None


@dataclass(frozen=True)
class CaseSource:
    """A case as it stands in its file: not yet validated, and its drawing not yet read."""

    path: Path
    tables: Mapping[str, Any]
    label: str
    """How messages name it."""
    warnings: tuple[str, ...] = ()
    """Warnings about how the file was read."""

    def build(self, overrides: Overrides = None) -> Case:
        """The case, with the values of any dotted keys changed first."""
        try:
            tables, of_drawing = changed_and_left(self.tables, overrides or {})
            if value_at(tables, "block", "drawing") is not None:
                from blocksim.io.drawing import resolve_drawing

                tables = with_changes(resolve_drawing(tables, self.path.parent), of_drawing)
            if self.warnings and isinstance(given := value_at(tables, "warnings") or [], list):
                tables = with_changes(tables, {"warnings": [*given, *self.warnings]})
            return Case.from_dict(tables)
        except InputError as error:
            raise self._named(error) from None

    def drawing(self, overrides: Overrides = None) -> Path | None:
        """The drawing that the case takes its section from, if any."""
        try:
            name = value_at(with_changes(self.tables, overrides or {}), "block", "drawing")
            if not isinstance(name, str) or not name.strip():
                return None
            return self.path.parent / as_path(name.replace("\\", "/"))
        except InputError as error:
            raise self._named(error) from None

    def files(self, overrides: Overrides = None) -> list[Path]:
        """The files that the case is read from, which no output may replace."""
        return [path for path in (self.path, self.drawing(overrides)) if path]

    def _named(self, error: InputError) -> InputError:
        """The error with the file's name before it, unless a drawing's reader has put it there."""
        named = str(error).startswith((f"{self.path}:", f"{self.path.name}:"))
        return error if named else error.within(self.label)


def find_case(path_or_name: FilePath, folder: Path | None = None) -> Path:
    """The file that a path (from `folder`, if given) or else a shipped name stands for."""
    named = as_path(path_or_name)
    path = folder / named if folder else named
    shipped = find_shipped(os.fspath(path_or_name))
    # os.path answers False where Path raises, as for a name that is too long.
    if os.path.exists(path) and not (shipped and path.is_dir()):  # noqa: PTH110
        return path
    if shipped:
        # Whoever has a copy of the starter means that copy. Other names are also used as references
        # beside their edited copies, so they keep standing for the shipped file.
        copy = path.with_name(shipped.name)
        return copy if shipped.stem == STARTER and copy.is_file() else shipped
    hint = neighbour_hint(path)
    if not hint and named.name == f"{STARTER}.toml" and len(named.parts) == 1:
        hint = f"'blocksim new {STARTER}' writes one to start from."
    if len(named.parts) > 1 or named.suffix.lower() not in ("", ".toml"):
        raise InputError(f"{path}: no such file. {hint}".rstrip())
    hint = hint or nearest_hint(named.stem, shipped_cases())
    raise InputError(f"{path}: no such file or shipped geometry. {hint}")


def read_source(path_or_name: FilePath, folder: Path | None = None) -> CaseSource:
    """Read a case's file once, to build any number of variants from it."""
    path, label = find_case(path_or_name, folder), os.fspath(path_or_name)
    if is_drawing(path):
        return CaseSource(path, {"name": path.stem, "block": {"drawing": path.name}}, label)
    return decode_source(read_bytes(path), path, label)


def decode_source(content: bytes, path: Path, label: str) -> CaseSource:
    """The case in the bytes of a case file. `path` is not opened."""
    warnings: list[str] = []
    tables = decode_toml(content, str(path), warnings, check_text)
    if not tables:
        raise InputError(
            f"{path}: is empty, with no [block]; start from a copy: blocksim new {STARTER}"
        )
    if "vary" in tables and value_at(tables, "block") is None:
        raise InputError(f"{path}: is a study, not a case; run it with blocksim study")
    if value_at(tables, "name") is None:
        tables = {"name": path.stem, **tables}
    return CaseSource(path, tables, label, tuple(warnings))


def is_drawing(path: Path) -> bool:
    """Whether the name ends like a drawing's, be it one that can be read or not."""
    if path.suffix.lower() == ".toml":
        return False  # The usual case need not wait for the drawing package to be imported.
    from blocksim.io.drawing import DRAWING_SUFFIXES

    return path.suffix.lower() in DRAWING_SUFFIXES


def load(path_or_name: FilePath, overrides: Overrides = None) -> Case:
    """Read a case from a TOML file or a drawing, or take a shipped one.

    Parameters
    ----------
    path_or_name : str or path-like
        A case file, a drawing (DXF, SVG, WKT, PDF or a picture), or a shipped geometry's name.
    overrides : mapping, optional
        Values to change by dotted keys, as in `{"materials.clay.conductivity": 0.5}`. None removes
        a key. A drawing needs at least `{"block.material": ...}`; its cavities are numbered after
        the case's own.

    Returns
    -------
    Case
        Validated and frozen, with lengths in its `units`.

    Raises
    ------
    InputError
        If the file cannot be read, or describes no valid case.
    """
    return read_source(path_or_name).build(overrides)


def case_text(case: Case) -> str:
    """The text of a case file that describes `case` and needs no other file."""
    return toml_text({"format": CASE_FORMAT, "name": case.name, **case.to_dict()})


def save(case: Case, path: FilePath) -> None:
    """Write a case file that loads back to the same case and needs no other file.

    Parameters
    ----------
    case : Case
        The shapes of its drawing, if it had one, are written out.
    path : str or path-like
        The file is written whole or not at all.
    """
    if not isinstance(case, Case):
        raise InputError(f"save takes a case and then a path, not {type(case).__name__} first")
    if is_drawing(as_path(path)):
        raise InputError(f"{path}: names a drawing, but save writes a case file; end it in .toml")
    check_suffix(path, "a case is saved as TOML", ".toml", ".txt")
    write_text(path, case_text(case))

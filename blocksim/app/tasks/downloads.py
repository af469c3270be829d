"""The files to take away. Each is written by the same code as on the command line."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import blocksim
from blocksim.app.tasks.analyses import solved
from blocksim.app.tasks.editable import Tables
from blocksim.app.tasks.faults import remarks
from blocksim.errors import InputError, nearest_hint
from blocksim.io.drawing.formats.writers import drawing_holds_ends, write_drawing
from blocksim.io.report import write_report
from blocksim.model.case import Case


def _drawing(case: Case, path: Path) -> list[str]:
    write_drawing(case, path)
    lost = [] if drawing_holds_ends(case) else [f"the kind of ends, which is {case.block.ends}"]
    if any(getattr(shape, "emissivity", None) for _, shape in case.labelled_shapes()):
        lost.append("the linings of cavities")
    return [f"A drawing does not hold {what}. The case file does." for what in lost]


def _data_sheet(case: Case, path: Path) -> list[str]:
    return blocksim.declare(case).write_report(path)


_WRITERS: dict[str, tuple[str, Callable[[Case, Path], list[str] | None]]] = {
    "case": (".toml", blocksim.save),
    "drawing": (".dxf", _drawing),
    "fields": (".vtu", lambda case, path: blocksim.solve(case).write_vtu(path)),
    "wall": (".vtu", lambda case, path: blocksim.solve(case).write_wall_vtu(path)),
    "report": (".html", lambda case, path: blocksim.solve(case).write_report(path)),
    "sheet": (".html", _data_sheet),
    "layers": (".idf", lambda case, path: blocksim.dynamic(case).write_idf(path)),
}
"""The suffix of each kind, and its writer, which may return warnings."""


def download(kind: str, cases: list[Tables], labels: list[str]) -> dict[str, Any]:
    """One file of the first case; or for the kind "comparison", a report on all of them."""
    if kind not in _WRITERS and kind != "comparison":
        raise InputError(f"'{kind}' is no kind of file. {nearest_hint(kind, _WRITERS)}")
    with tempfile.TemporaryDirectory() as folder:
        suffix, writer = _WRITERS.get(kind, (".html", None))
        path, warnings = Path(folder, "download").with_suffix(suffix), None
        if writer:
            warnings = writer(Case.from_dict(cases[0]), path)
        else:
            named = [case | {"name": label} for case, label in zip(cases, labels, strict=True)]
            write_report(solved(named, labels), path)
        return {"suffix": suffix, "content": path.read_bytes(), "warnings": remarks(warnings or ())}

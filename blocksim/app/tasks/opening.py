"""Read the bytes of a case file or a drawing. A file's name gives only its format and its title."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pydantic_core import to_jsonable_python

from blocksim.app.tasks.editable import Tables, editable
from blocksim.app.tasks.faults import fault_of, remarks
from blocksim.app.tasks.original import matrix, original_of
from blocksim.errors import InputError
from blocksim.io.cases.case_file import decode_source, is_drawing
from blocksim.io.drawing import DrawingError
from blocksim.io.drawing.lines.linework import Affine, Linework
from blocksim.io.drawing.reader import Reading
from blocksim.io.drawing.resolve import resolve_content, split_drawing_keys
from blocksim.limits import MAX_TEXT_BYTES
from blocksim.model.case import Case
from blocksim.model.dotted_keys import value_at, with_changes

_TRIAL_WIDTH_MM = 250
_ADVICE = {
    **{
        key: rf"\b{key} = (-?\d+(?:\.\d+)?(?:e-?\d+)?)"
        for key in ("rotate", "gap_tolerance", "drawing_width")
    },
    "drawing_units": r'"(mm|cm|m|in|ft|pt|px)" (?:for \d|if that is right)',
    "layers": r'layers = \{ "([^"]*)" = "MATERIAL"',
    "page": r"""'([^']*)'(?=(?:, '[^']*')*\. Choose one with page =)""",
}
"""How messages propose a value for each key. The page offers each as a button."""


def open_case(name: str, content: bytes) -> dict[str, Any]:
    """The case's `tables`. A drawing is left to `read_drawing`, and its `keys` come apart."""
    path = Path(Path(name.replace("\\", "/")).name)
    if is_drawing(path):
        return {"tables": None, "keys": {"drawing": path.name}}
    if len(content) > MAX_TEXT_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_TEXT_BYTES / 1e6:g} MB")
    source = decode_source(content, path, path.name)
    if value_at(source.tables, "block", "drawing") is None:
        return {"tables": editable(source.build()), "keys": None}
    try:
        tables, keys, _ = split_drawing_keys(source.tables)
    except InputError as error:
        raise error.within(path) from None
    if source.warnings and isinstance(given := tables.get("warnings", []), list):
        tables["warnings"] = [*given, *source.warnings]
    return {
        "tables": to_jsonable_python(tables, inf_nan_mode="strings"),
        "keys": keys.model_dump(exclude_unset=True),
    }


def read_drawing(
    case: Tables, keys: Tables, content: bytes, scale: float | None = None
) -> dict[str, Any]:
    """The section in a drawing over its original, or else the fault over it.

    `scale` is the length of one drawing unit in the case's units, as two points give it. Where
    nothing gives a scale, the section comes at a trial width, together with the fault.
    """
    answer: dict[str, Any] = {"tables": None, "fault": None, "outlines": []}
    original, messages = Linework(), []
    try:
        mm = split_drawing_keys(_with_keys(case, keys))[2]
        trial = {"drawing_width": _TRIAL_WIDTH_MM / mm}
        try:
            tables, reading = _read(case, trial | keys if scale else keys, content)
        except DrawingError as error:
            if "drawing_width" not in str(error) or "drawing_width" in keys or scale:
                raise
            answer["fault"], messages = fault_of(error), [str(error)]
            tables, reading = _read(case, keys | trial, content)
        if scale and not math.isclose(abs(reading.placement.x_axis), scale * mm, rel_tol=1e-5):
            width = reading.drawing.outline.bounds[2] * scale / abs(reading.placement.x_axis)
            tables, reading = _read(case, keys | {"drawing_width": float(f"{width:.6g}")}, content)
        original, drawing = reading.original, reading.drawing
        answer["tables"] = editable(Case.from_dict(tables))
        answer["placement"] = matrix(reading.placement.then(Affine(1 / mm, 1j / mm)))
        if not answer["fault"]:
            messages = [*drawing.warnings]
            answer["warnings"] = remarks(drawing.warnings)
            answer["notes"] = remarks(drawing.notes)
    except InputError as error:
        answer["fault"], messages = fault_of(error), [str(error)]
        if isinstance(error, DrawingError):
            original = error.original or original
            original.scan = error.scan
            answer["outlines"] = [*map(_ring, error.outlines)]
        else:
            answer["fault"]["places"] = []  # They are in the case's coordinates.
    advice = dict.fromkeys(
        (key, value)
        for text in messages
        for key, form in _ADVICE.items()
        for value in re.findall(form, text)
    )
    return answer | {
        "original": original_of(original),
        "advice": [{"key": key, "value": value} for key, value in advice],
    }


def _with_keys(case: Tables, keys: Tables) -> Tables:
    return with_changes(case, {f"block.{key}": value for key, value in keys.items()})


def _read(case: Tables, keys: Tables, content: bytes) -> tuple[Tables, Reading]:
    return resolve_content(_with_keys(case, keys), content)


def _ring(polygon: shapely.Polygon) -> list[Any]:
    return np.asarray(polygon.exterior.coords)[:-1].tolist()

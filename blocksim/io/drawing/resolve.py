"""Put a drawing's section into a case."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path, PurePath
from typing import Any, TypeVar

import shapely
from pydantic import ValidationError

from blocksim.errors import InputError, nearest_hint
from blocksim.io.drawing.lines.circles import free_circles
from blocksim.io.drawing.reader import Drawing, Reading, read, read_content
from blocksim.io.files.paths import FilePath, as_path
from blocksim.model.keys.drawing import MM_PER_UNIT, DrawingKeys, DrawingOptions
from blocksim.model.keys.messages import explain
from blocksim.model.keys.values import fold_keys
from blocksim.model.tables.block import Block

_Options = TypeVar("_Options", bound=DrawingOptions)


class _DefaultAngle(int):
    """Unlike a 0 that is given, it does not confirm that the drawing is the right way up."""


_UNTURNED = _DefaultAngle(0)


def read_drawing(
    path: FilePath,
    units: str | None = None,
    rotate: float = _UNTURNED,
    layers: Mapping[str, str] | None = None,
    **keys: Any,
) -> Drawing:
    """Read the section in a drawing.

    Parameters
    ----------
    path : str or path-like
        A DXF, SVG, WKT or PDF file, or a PNG, JPEG or TIFF picture.
    units : {"mm", "cm", "m", "in", "ft", "pt", "px"}, optional
        The drawing's unit, where the file states none or a wrong one.
    rotate : float, default 0
        Degrees to turn it anticlockwise, so that the inside face is at the bottom.
    layers : mapping of str to str, optional
        Layer to material: closed shapes on that layer are inserts.
    **keys
        `drawing_width` and `gap_tolerance` (in mm), `page`, `ignore_layers`, `keep_layers`,
        `outline_layer` and `outline_at`, as under [block].

    Returns
    -------
    Drawing
        Outline, cavities and inserts in mm, with notes and warnings.

    Raises
    ------
    InputError
        If the file cannot be read. It is a `DrawingError` where lines are at fault.
    """
    keys = {"drawing_units": units, "layers": layers or {}, **keys}
    keys |= {} if rotate is _UNTURNED else {"rotate": rotate}
    return read(as_path(path), _validated(DrawingOptions, keys))


def resolve_drawing(data: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Replace the drawing in a case's tables by the shapes that it shows.

    Parameters
    ----------
    data : mapping
        The tables of a case whose [block] has the key `drawing`.
    folder : pathlib.Path
        The folder that the drawing's name is relative to.

    Returns
    -------
    dict
        Tables for `Case.from_dict`. The drawing's cavities follow the case's own, which keep their
        numbers. Its inserts come before the case's own, which cover them.
    """
    return resolve_with_drawing(data, folder)[0]


def resolve_with_drawing(data: Mapping[str, Any], folder: Path) -> tuple[dict[str, Any], Drawing]:
    """The tables of `resolve_drawing`, and the drawing that they came from."""
    data, keys, unit = split_drawing_keys(data)
    path = folder / as_path(keys.drawing)
    if "\\" in keys.drawing and not path.exists():
        path = folder / keys.drawing.replace("\\", "/")
    drawing = read(path, keys, unit)
    return _with_shapes(data, drawing, path.name, unit), drawing


def resolve_content(data: Mapping[str, Any], content: bytes) -> tuple[dict[str, Any], Reading]:
    """The same for the bytes of a drawing. No file is opened, whatever the case names."""
    data, keys, unit = split_drawing_keys(data)
    name = PurePath(keys.drawing.replace("\\", "/")).name
    reading = read_content(content, PurePath(name), keys, unit)
    return _with_shapes(data, reading.drawing, name, unit), reading


def split_drawing_keys(data: Mapping[str, Any]) -> tuple[dict[str, Any], DrawingKeys, float]:
    """The tables without the keys that say how to read the drawing, those keys, and mm per unit."""
    try:
        data = fold_keys(data)
        block = fold_keys(data["block"])
    except ValueError as error:
        raise InputError(str(error)) from None
    known = [*DrawingKeys.model_fields, *Block.model_fields]
    if unknown := [key for key in block if key not in known]:
        raise InputError(f"block.{unknown[0]}: unknown key. {nearest_hint(unknown[0], known)}")
    own = {key: block.pop(key) for key in DrawingKeys.model_fields if key in block}
    keys = _validated(DrawingKeys, own)
    if sizes := [key for key in ("width", "thickness", "outline") if key in block]:
        raise InputError(
            f"block.{sizes[0]}: the drawing gives the block's size, so leave this key out. "
            "To scale the drawing, use drawing_width."
        )
    # Units that are not known are refused with the rest of the case.
    unit = MM_PER_UNIT.get(str(data.get("units", "mm")).strip().casefold(), 1.0)
    return {**data, "block": block}, keys, unit


def _with_shapes(data: dict[str, Any], drawing: Drawing, name: str, unit: float) -> dict[str, Any]:
    block = dict(data["block"])
    polygons = [drawing.outline, *drawing.cavities, *(shape for _, shape in drawing.inserts)]
    outline, *shapes = map(partial(_simplest_shape, unit=unit), polygons, free_circles(polygons))
    cavities, inserts = shapes[: len(drawing.cavities)], shapes[len(drawing.cavities) :]
    for insert, (material, _) in zip(inserts, drawing.inserts, strict=True):
        insert["material"] = material
    if "rectangle" in outline:
        block["width"], block["thickness"] = outline["rectangle"][2:]
    else:
        block["outline"] = shapely.transform(drawing.outline, lambda points: points / unit)
    if drawing.scan:
        block.setdefault("pixel_size", float(f"{drawing.scan.pixel / unit:.4g}"))
    resolved = {**data, "block": block}
    for key, added in (
        ("cavities", cavities),
        ("inserts", inserts),
        ("notes", [f"{name}: {note}" for note in drawing.notes]),
        ("warnings", [f"{name}: {warning}" for warning in drawing.warnings]),
    ):
        given = data.get(key, [])
        if added and isinstance(given, list | tuple):
            resolved[key] = [*added, *given] if key == "inserts" else [*given, *added]
    return resolved


def _validated(spec: type[_Options], keys: dict[str, Any]) -> _Options:
    try:
        return spec(**keys)
    except ValidationError as error:
        fault = explain(error, spec)
        raise InputError("\n".join(f"block.{line}" for line in str(fault).splitlines())) from None


def _simplest_shape(
    polygon: shapely.Polygon, circle: tuple[complex, float] | None, unit: float
) -> dict[str, Any]:
    """The simplest of a case's shapes that describes a polygon in mm."""

    def scaled(*lengths: float) -> list[float]:
        return [float(f"{length / unit:.12g}") for length in lengths]

    if shapely.get_num_coordinates(polygon) == 5 and polygon.equals(polygon.envelope):
        return {"rectangle": scaled(*polygon.bounds)}
    if circle:
        center, diameter = circle
        x, y, diameter = scaled(*(round(v, 5) for v in (center.real, center.imag, diameter)))
        return {"circle": {"center": [x, y], "diameter": diameter}}
    if polygon.interiors:
        return {"wkt": shapely.transform(polygon, lambda points: points / unit)}
    return {"polygon": [scaled(*corner) for corner in shapely.get_coordinates(polygon)[:-1]]}

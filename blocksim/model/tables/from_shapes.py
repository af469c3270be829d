"""The tables of a case, from shapely polygons and what fills them."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import shapely

from blocksim.errors import InputError
from blocksim.limits import FARTHEST, RELATIVE_NOISE
from blocksim.model.materials import Material
from blocksim.model.tables.moving import Move

Filling = float | str | Material | Mapping[str, Any]
"""A conductivity in W/(m K), a material's name, the material, or its table."""


def tables_from_shapes(
    block: shapely.Polygon,
    cavities: Iterable[shapely.Polygon],
    material: Filling,
    inserts: Iterable[tuple[shapely.Polygon, Filling]],
    keys: dict[str, Any],
) -> tuple[dict[str, Any], str | None]:
    """See `Case.from_shapes`. With the tables comes a remark on how they were moved, if at all."""
    if not isinstance(block, shapely.Polygon) or block.is_empty:
        raise InputError("block must be a shapely Polygon, such as shapely.box(0, 0, 250, 120)")
    shell, move = shapely.Polygon(block.exterior), _move_to_origin(block)
    if move:
        shell = shapely.transform(shell, move.points)
    width, thickness = shell.bounds[2:]
    plain = shell.is_valid and shell.equals(shapely.box(0, 0, width, thickness))
    size = {"width": width, "thickness": thickness} if plain else {"outline": shell}
    if isinstance(cavities, shapely.Geometry):
        cavities = [cavities]
    inserts = list(inserts)
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in inserts):
        raise InputError('inserts must be pairs, such as [(polygon, "mineral-wool")]')
    tables: dict[str, Any] = {}
    skeleton = _name_of(material, "skeleton", tables)
    filled = [
        {"wkt": polygon, "material": _name_of(filling, f"insert-{index}", tables)}
        for index, (polygon, filling) in enumerate(inserts)
    ]
    for name, table in keys.get("materials", {}).items():
        if tables.setdefault(name, table) is not table:
            raise InputError(f"materials.{name} is given twice; choose another name for yours")
    keys = keys | {
        "block": {**size, "material": skeleton},
        "cavities": [*map(shapely.Polygon, block.interiors), *cavities],
        "inserts": filled,
        "materials": tables,
    }
    if move is None:
        return keys, None
    x, y = move.bounds[:2]
    remark = f"All coordinates count from the outline's corner, given at ({x:.12g}, {y:.12g})."
    notes = keys.get("notes", ())
    if isinstance(notes, list | tuple):
        keys["notes"] = [*notes, remark]
    return move.tables(keys), remark


def _move_to_origin(block: shapely.Polygon) -> Move | None:
    """None for an outline that starts at (0, 0) but for noise, or that has no place at all."""
    x0, y0, x1, y1 = block.bounds
    if not (np.abs(shapely.get_coordinates(block)) < FARTHEST).all():
        return None
    return Move(block.bounds) if max(abs(x0), abs(y0)) > RELATIVE_NOISE * max(x1, y1, 0) else None


def _name_of(filling: Filling, name: str, tables: dict[str, Any]) -> str:
    """The name of a filling. One that has none, and is new, joins `tables` under `name`."""
    if isinstance(filling, str):
        return filling
    if isinstance(filling, Mapping | Material):
        table, alike = filling, (known for known in tables if tables[known] is filling)
    else:
        table = {"conductivity": filling}
        alike = (known for known in tables if tables[known] == table)
    name = next(alike, name)
    tables[name] = table
    return name

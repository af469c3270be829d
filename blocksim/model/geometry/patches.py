"""From a case's shapes to patches: polygons in metres, with repeats laid out."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Literal

import numpy as np
import shapely

from blocksim.arrays import FloatArray
from blocksim.errors import GeometryError, InputError
from blocksim.limits import MAX_SHAPES, MAX_VERTICES
from blocksim.model.geometry.circles import circle_rings
from blocksim.model.geometry.periodic import wrapped
from blocksim.model.geometry.polygons import Part, ShapePolygons, polygons_of, valid_polygons
from blocksim.model.geometry.section import Polygons
from blocksim.model.keys.values import METRES_PER_UNIT
from blocksim.model.tables.shapes import Cavity, Insert, Shape

Ends = Literal["periodic", "adiabatic", "shaped"]
"""A block that is no rectangle is "shaped". Shapes may overhang "periodic" ends only."""


@dataclass(frozen=True, eq=False)
class Patch:
    """Valid polygons with one filling. A patch covers those that come before it."""

    polygons: Polygons
    """One that the block's ends cut is a MultiPolygon of its pieces, which may overlap."""
    label: str
    """How messages name it, as in `cavities[2]`."""
    material: str | None = None
    """None for air."""
    emissivity: tuple[float, float] = (0.9, 0.9)
    clearance: float = 0.0
    """A lower bound on the distance between two parts of one polygon's edge, m; 0 if unknown."""


def lay_out(
    shapes: Sequence[tuple[str, Cavity | Insert]],
    size: tuple[float, float],
    units: str,
    emissivity: tuple[float, float],
    noise: float,
    circle_sides: int,
    ends: Ends,
) -> list[Patch]:
    """A patch for each labelled shape in a block of that `size`; `noise` is in `units` too.

    A shape that overhangs a periodic end continues at the other. Raises GeometryError for a shape
    that is not valid or that otherwise leaves the block.
    """
    total = sum(shape.copies for _, shape in shapes)
    if total > MAX_SHAPES:
        raise InputError(f"the section has {total:,} shapes; the limit is {MAX_SHAPES:,}")
    unit = METRES_PER_UNIT[units]
    drawn: dict[int, tuple[Polygons, float]] = {}
    rings: dict[int, tuple[FloatArray, float]] = {}
    circles: dict[int, tuple[FloatArray, float]] = {}
    overhanging = []
    vertices = 0
    valid = valid_polygons([shape for _, shape in shapes])
    for index, (label, shape) in enumerate(shapes):
        offsets = offsets_of(shape)
        try:
            polygons = valid.get(index) or polygons_of(shape)
            if _overhangs(polygons, offsets[-1].tolist(), size, units, noise, ends):
                overhanging.append(index)
        except GeometryError as error:
            raise GeometryError(f"{label} {error}", error.places) from None
        if shape.circle:
            circles[index] = (
                (offsets + shape.circle.center) * unit,
                shape.circle.diameter * unit / 2,
            )
            continue
        vertices += len(offsets) * polygons.vertices
        _check_vertices(vertices)
        part, clearance = polygons.parts[0], polygons.clearance * unit
        if len(polygons.parts) == 1 and isinstance(part, np.ndarray):
            rings[index] = (part + offsets[:, None]) * unit, clearance
        else:
            drawn[index] = _copies(polygons.parts, offsets, unit), clearance
    drawn |= _from_rings(rings)
    if circles:
        others = np.concatenate([np.empty(0, object), *(part for part, _ in drawn.values())])
        frame = (size[0] * unit, size[1] * unit)
        rounds = circle_rings(
            list(circles.values()), others, frame, circle_sides, noise * unit, ends == "periodic"
        )
        rings = {}
        for (index, (centres, radius)), ring in zip(circles.items(), rounds, strict=True):
            vertices += len(centres) * len(ring)
            _check_vertices(vertices)
            rings[index] = ring + centres[:, None], radius / len(ring)
        drawn |= _from_rings(rings)
    for index in overhanging:
        pieces, copy = wrapped(drawn[index][0], size[0] * unit, noise * unit)
        _, copy, counts = np.unique(copy, return_inverse=True, return_counts=True)
        copies = shapely.multipolygons(pieces, indices=copy)
        drawn[index] = np.where(counts > 1, copies, shapely.get_geometry(copies, 0)), 0.0
    return [
        Patch(drawn[index][0], label, shape.material, clearance=drawn[index][1])
        if isinstance(shape, Insert)
        else Patch(drawn[index][0], label, None, shape.emissivity or emissivity, drawn[index][1])
        for index, (label, shape) in enumerate(shapes)
    ]


def offsets_of(shape: Shape) -> FloatArray:
    """How far each copy of a shape lies from the first, in the case's units."""
    if shape.repeat is None:
        return np.zeros((1, 2))
    rows, columns = np.divmod(np.arange(shape.copies), shape.repeat.count[0])
    return np.array([columns, rows]).T * shape.repeat.pitch


def _overhangs(
    polygons: ShapePolygons,
    last: list[float],
    size: tuple[float, float],
    units: str,
    noise: float,
    ends: Ends,
) -> bool:
    """Whether a shape overhangs a periodic end; `last` is the offset of its last copy.

    Raises GeometryError for a shape that has no area, or that leaves the block in any other way.
    """
    bounds = polygons.bounds
    if polygons.breadth <= noise:
        raise GeometryError(
            "has no area, or is too thin to tell from rounding in a block of this size; "
            "check its size and the case's units",
            [(bounds[0], bounds[1])],
        )
    overhangs = False
    for axis, (name, extent) in enumerate(zip("xy", ("width", "thickness"), strict=True)):
        low = bounds[axis] + min(last[axis], 0)
        high = bounds[axis + 2] + max(last[axis], 0)
        if low < -noise:
            reach, where = low, f"but the block starts at {name} = 0"
        elif high > size[axis] + noise:
            reach, where = high, f"beyond the block's {extent} of {size[axis]:g} {units}"
        else:
            continue
        cure = "move it or make it smaller"
        if axis == 0 and ends == "periodic":
            if low >= -size[0] - noise and high <= 2 * size[0] + noise:
                overhangs = True
                continue
            reach = low if low < -size[0] - noise else high
            where = f"more than the block's width of {size[0]:g} {units} beyond a periodic end"
        elif axis == 0 and ends == "adiabatic":
            cure += ', or set block.ends = "periodic" if it continues in the next block'
        across = _tip(polygons, axis, reach == high)
        raise GeometryError(
            f"reaches {name} = {reach:g} {units}, {where}; {cure}",
            [(across, reach) if axis else (reach, across)],
        )
    return overhangs


def _tip(polygons: ShapePolygons, axis: int, high: bool) -> float:
    """The other coordinate of where a shape reaches furthest along an axis, to one side."""
    bounds = polygons.bounds
    if not polygons.parts:
        return (bounds[1 - axis] + bounds[3 - axis]) / 2
    points = np.concatenate(
        [p if isinstance(p, np.ndarray) else shapely.get_coordinates(p) for p in polygons.parts]
    )
    across = points[points[:, axis] == bounds[axis + 2 * high], 1 - axis]
    return float(across.min() + across.max()) / 2


def _check_vertices(count: int) -> None:
    if count > MAX_VERTICES:
        raise InputError(
            f"the shapes have more vertices than the limit of {MAX_VERTICES:,}; simplify them"
        )


def _from_rings(rings: dict[int, tuple[FloatArray, float]]) -> dict[int, tuple[Polygons, float]]:
    """Turn each (copies, vertices, 2) array into polygons, in one call of shapely for them all."""
    if len(rings) < 4:
        return {index: (shapely.polygons(array), gap) for index, (array, gap) in rings.items()}
    counts, lengths = zip(*(array.shape[:2] for array, _ in rings.values()), strict=True)
    points = np.concatenate([array.reshape(-1, 2) for array, _ in rings.values()])
    ring = np.arange(sum(counts)).repeat(np.array(lengths).repeat(counts))
    polygons = shapely.polygons(shapely.linearrings(points, indices=ring))
    spans = pairwise(accumulate(counts, initial=0))
    return {
        index: (polygons[start:end], clearance)
        for (index, (_, clearance)), (start, end) in zip(rings.items(), spans, strict=True)
    }


def _copies(parts: list[Part], offsets: FloatArray, unit: float) -> Polygons:
    copies = []
    for part in parts:
        if isinstance(part, np.ndarray):
            copies.append(shapely.polygons((part + offsets[:, None]) * unit))
        else:
            points = (shapely.get_coordinates(part) + offsets[:, None]) * unit
            copies.append(
                shapely.set_coordinates(np.full(len(offsets), part), points.reshape(-1, 2))
            )
    return copies[0] if len(copies) == 1 else np.concatenate(copies)

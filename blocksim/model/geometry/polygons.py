"""One copy of each shape of a case, checked and measured, in the case's units."""

from collections.abc import Sequence
from itertools import chain, compress, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely

from blocksim.arrays import FloatArray
from blocksim.limits import FARTHEST
from blocksim.model.geometry.section import Polygons
from blocksim.model.tables.shapes import Shape
from blocksim.model.tables.wkt import checked_polygon, polygons_from_wkt

Part: TypeAlias = FloatArray | shapely.Polygon
"""A polygon, or just its ring where it has no holes: rings are far quicker to copy."""


class ShapePolygons(NamedTuple):
    """The polygons of one copy of a shape. A circle has none, since its sides are chosen later."""

    parts: list[Part]
    vertices: int
    bounds: Sequence[float]
    breadth: float
    """Roughly that of its thinnest part."""
    clearance: float
    """No piece of a part's edge comes nearer than this to another."""


def polygons_of(shape: Shape) -> ShapePolygons:
    """The polygons of one copy of a shape. Raises GeometryError for one that is not valid."""
    if shape.circle:
        (x, y), radius = shape.circle.center, shape.circle.diameter / 2
        return ShapePolygons(
            [], 0, [x - radius, y - radius, x + radius, y + radius], radius / 8, radius
        )
    if shape.rectangle:
        x0, x1 = sorted(shape.rectangle[0::2])
        y0, y1 = sorted(shape.rectangle[1::2])
        ring = np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]])
        breadth = min(x1 - x0, y1 - y0)
        return ShapePolygons([ring], len(ring), [x0, y0, x1, y1], breadth, breadth)
    if shape.wkt is not None:
        polygons = polygons_from_wkt(shape.wkt)
    else:
        polygons = [checked_polygon(shapely.polygons(shape.polygon))]
    parts, vertices, bounds, breadths, clearances = zip(*_measured(np.array(polygons)), strict=True)
    x0s, y0s, x1s, y1s = zip(*bounds, strict=True)
    box = [min(x0s), min(y0s), max(x1s), max(y1s)]
    return ShapePolygons(list(chain(*parts)), sum(vertices), box, min(breadths), min(clearances))


def valid_polygons(shapes: Sequence[Shape]) -> dict[int, ShapePolygons]:
    """`polygons_of` each shape that is one valid polygon as it stands, by the shape's index.

    It calls shapely once for all shapes. The rest are left to `polygons_of` to repair or refuse.
    """
    rings = {index: shape.polygon for index, shape in enumerate(shapes) if shape.polygon}
    texts = {i: s.wkt for i, s in enumerate(shapes) if s.wkt and s.wkt[:7].upper() == "POLYGON"}
    if len(rings) + len(texts) < 2:
        return {}
    with np.errstate(invalid="ignore", over="ignore"):
        polygons = np.concatenate(
            [_from_corners([*rings.values()]), _from_texts([*texts.values()])]
        )
        valid = (np.abs(shapely.bounds(polygons)) < FARTHEST).all(axis=1)
        valid &= shapely.area(polygons) > 0
    valid[valid] = shapely.is_valid(polygons[valid])
    indices = compress([*rings, *texts], valid.tolist())
    return dict(zip(indices, _measured(polygons[valid]), strict=True))


def _from_corners(rings: list[Sequence[Sequence[float]]]) -> Polygons:
    """A polygon for each list of corners."""
    if not rings:
        return np.empty(0, object)
    points = np.fromiter(chain.from_iterable(chain(*rings)), float).reshape(-1, 2)
    owner = np.arange(len(rings)).repeat([len(ring) for ring in rings])
    return shapely.polygons(shapely.linearrings(points, indices=owner))


def _from_texts(texts: list[str]) -> Polygons:
    """A polygon for each well-known text; None where it cannot be read or is not plane."""
    if not texts:
        return np.empty(0, object)
    polygons = shapely.from_wkt(np.array(texts, object), on_invalid="ignore")
    polygons[shapely.get_coordinate_dimension(polygons) != 2] = None
    return polygons


def _measured(polygons: Polygons) -> list[ShapePolygons]:
    """Each valid polygon with its measures."""
    counts, points = shapely.get_num_coordinates(polygons), shapely.get_coordinates(polygons)
    holed = shapely.get_num_interior_rings(polygons).tolist()
    spans = pairwise([0, *counts.cumsum().tolist()])
    parts = [
        [polygon if holes else points[start:end]]
        for polygon, holes, (start, end) in zip(polygons, holed, spans, strict=True)
    ]
    breadths = 2 * shapely.area(polygons) / shapely.length(polygons)
    measures = counts, shapely.bounds(polygons), breadths, shapely.minimum_clearance(polygons)
    return list(map(ShapePolygons, parts, *(measure.tolist() for measure in measures)))

"""Read and check the polygons that a case gives as well-known text (WKT)."""

import re
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import BeforeValidator

from blocksim.arrays import FloatArray, without_underflow
from blocksim.errors import GeometryError
from blocksim.limits import FARTHEST, RELATIVE_NOISE


def as_wkt(value: Any) -> Any:
    """A shapely geometry as well-known text. Anything else passes through."""
    if isinstance(value, shapely.Geometry):
        return shapely.to_wkt(value, rounding_precision=-1, output_dimension=2)
    return value


Wkt = Annotated[str, BeforeValidator(as_wkt)]
"""Well-known text; a shapely geometry is accepted in its place."""


def polygons_from_wkt(text: str) -> list[shapely.Polygon]:
    """The valid polygons of a POLYGON or MULTIPOLYGON. Rings need not be closed."""
    if not re.match(r"\s*(MULTI)?POLYGON\b", text, re.IGNORECASE):
        raise GeometryError("wkt must be a POLYGON or a MULTIPOLYGON")
    try:
        with np.errstate(invalid="ignore", over="ignore"):
            geometry = shapely.from_wkt(text, on_invalid="fix") or shapely.from_wkt(text)
    except shapely.errors.ShapelyError as error:
        raise GeometryError(
            f"wkt cannot be read ({error}); write it as POLYGON ((x y, x y, ...))"
        ) from None
    if geometry.is_empty:
        raise GeometryError("wkt is empty; give it at least three corners")
    return [checked_polygon(part) for part in shapely.get_parts(shapely.force_2d(geometry))]


def checked_polygon(polygon: shapely.Polygon) -> shapely.Polygon:
    """The polygon without vertices that differ by rounding alone. Raises where it is not valid."""
    if not (np.abs(shapely.get_coordinates(polygon)) < FARTHEST).all():
        raise GeometryError("has a coordinate that is not a finite length")
    points = shapely.get_coordinates(polygon)
    if (without_underflow(points) != points).any():
        polygon = shapely.transform(polygon, without_underflow)
    if not polygon.is_valid and polygon.convex_hull.area > 0:
        # A closing vertex that misses the first by rounding makes a tiny loop.
        simpler = shapely.remove_repeated_points(polygon, 1e-9 * polygon.length)
        polygon = simpler if simpler.is_valid else polygon
    if polygon.is_valid and polygon.area > 0:
        return polygon
    place = re.search(r"(.*)\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
    if place is None or polygon.convex_hull.area == 0:
        raise GeometryError("has no area; give it three corners that are not on one line")
    x, y = float(place[2]), float(place[3])
    if "intersection" in place[1]:
        fault = f"crosses itself at ({x:g}, {y:g}); list its corners in order round the edge"
    else:
        fault = f"has a misplaced hole at ({x:g}, {y:g}); keep holes apart, inside the outer ring"
    raise GeometryError(fault, [(x, y)])


@lru_cache(maxsize=4)
def outline_from_wkt(text: str) -> tuple[shapely.Polygon, NDArray[np.object_]]:
    """All that an outline's outer edge encloses, and the polygons of air within it.

    The text holds one polygon, its holes, and any solid islands in them.
    """
    parts = np.array(polygons_from_wkt(text))
    shells = shapely.polygons(shapely.get_exterior_ring(parts))
    body = int(np.argmax(shapely.area(shells)))
    shell = shells[body]
    apart = ~shapely.covers(shell, shells)
    if apart.any():
        x, y = shapely.get_coordinates(parts[apart][0])[0]
        raise GeometryError(
            f"has a separate piece at ({x:g}, {y:g}); keep the outline of one block", [(x, y)]
        )
    x0, y0, width, thickness = shell.bounds
    if max(abs(x0), abs(y0)) > RELATIVE_NOISE * max(width, thickness):
        raise GeometryError(
            f"must start at x = 0 and y = 0, but starts at x = {x0:g} and y = {y0:g}; "
            f"move it, and the shapes in it, by ({0 - x0:g}, {0 - y0:g})",
            [(x0, y0)],
        )
    holes = shapely.polygons(shapely.get_rings(parts[body])[1:])
    if len(parts) > 1:
        holes = shapely.get_parts(shell.difference(shapely.union_all(parts)))
    return shell, holes[~shapely.is_empty(holes)]


def wkt_lines(text: str) -> list[FloatArray]:
    """The rings of whatever polygons can be read from well-known text."""
    try:
        with np.errstate(invalid="ignore", over="ignore"):
            geometry = shapely.from_wkt(text, on_invalid="fix")
    except (shapely.errors.ShapelyError, NotImplementedError):
        return []
    return [
        shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(geometry))
    ]

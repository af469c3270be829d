"""What a pattern keeps away from, and the zones round it that its holes must not enter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from blocksim.arrays import FloatArray
from blocksim.model.geometry.circles import enclosing_ring
from blocksim.model.geometry.section import Polygons

_ZONE_SIDES = 64
"""Of the polygon round a circle's zone. It exceeds the circle by 0.12 % at most."""
_MITRE_LIMIT = 1.5
"""A right angle stays square, and a sharper corner is cut off."""


class Obstacles(NamedTuple):
    """Shapes and an outline, in the case's units."""

    polygons: Polygons
    circles: FloatArray
    """x, y and the radius of each."""
    outline: shapely.Polygon | None = None
    """None for a rectangle, from which the pattern keeps its shells anyway."""

    def turned(self) -> "Obstacles":
        """The same with x and y exchanged."""
        polygons, outline = (
            shapely.transform(shapes, lambda points: points[:, ::-1])
            for shapes in (self.polygons, self.outline)
        )
        return Obstacles(polygons, self.circles[:, [1, 0, 2]], outline)

    def zones(self, clearance: float, shells: Sequence[float]) -> Polygons:
        """Polygons that hold all that is within `clearance` of a shape, or a shell of the edge.

        The `shells` are those at the least x, the least y, the greatest x and the greatest y.
        """
        x, y, radius = self.circles.T
        zones = [_grown(self.polygons, clearance), polygons_round(x, y, radius + clearance)]
        if self.outline is not None:
            zones.append(shapely.get_parts(self.outline.envelope.difference(self.outline)))
            sides = zip(_sides(self.outline), shells, strict=True)
            zones += [_grown(lines, shell) for lines, shell in sides if shell > 0]
        return np.concatenate(zones)


def polygons_round(x: FloatArray, y: FloatArray, radius: FloatArray) -> Polygons:
    """Regular polygons that enclose circles, and touch them where they reach furthest in x or y."""
    ring = enclosing_ring(_ZONE_SIDES)
    return shapely.polygons(np.column_stack([x, y])[:, None] + radius[:, None, None] * ring)


def _grown(shapes: Polygons, distance: float) -> Polygons:
    """Each polygon or line with all that lies within `distance` of it, and square corners."""

    def buffer(chosen: Polygons, reach: float | FloatArray) -> Polygons:
        style = {"cap_style": "square", "join_style": "mitre", "mitre_limit": _MITRE_LIMIT}
        return shapely.buffer(chosen, reach, **style)

    grown = buffer(shapes, distance)
    # GEOS cuts across slight bends, which would leave a web a little thinner than was asked.
    share = shapely.distance(shapes, shapely.boundary(grown)) / distance
    short = (share < 1 - 1e-11) & (share > 0.5)
    grown[short] = buffer(shapes[short], distance / share[short] * (1 + 1e-4))
    return grown


def _sides(outline: shapely.Polygon) -> list[Polygons]:
    """The edge as lines, sorted by the nearest side of the bounding box: a groove is its end's."""
    points = shapely.get_coordinates(outline.exterior)
    middles = (points[1:] + points[:-1]) / 2
    nearest = np.abs(np.tile(middles, 2) - outline.bounds).argmin(axis=1)
    edges = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    return [
        shapely.get_parts(shapely.line_merge(shapely.multilinestrings(edges[nearest == side])))
        if (nearest == side).any()
        else np.empty(0, object)
        for side in range(4)
    ]

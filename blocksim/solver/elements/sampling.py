"""Read a quadratic field: at any point, or at the corners of a mesh of half the size."""

from dataclasses import dataclass

import numpy as np
import shapely

from blocksim.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from blocksim.solver.elements.reference import CORNERS, Element
from blocksim.solver.elements.space import Space

_QUARTERS = {
    3: [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
    4: [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]],
}
"""By a cell's corners. Its nodes are those, its sides' middles, and a rectangle's centre."""


def locate(space: Space, x: FloatArray, y: FloatArray) -> tuple[IntArray, ComplexArray]:
    """Each point's cell, and its place s + it in the unit cell."""
    mesh = space.mesh
    xs, ys = mesh.points.real[mesh.cells], mesh.points.imag[mesh.cells]
    x0, y0, x1, y1 = xs.min(axis=0), ys.min(axis=0), xs.max(axis=0), ys.max(axis=0)
    x, y = x.clip(x0.min(), x1.max()), y.clip(y0.min(), y1.max())
    near = (_spans_any(x0, x1, x) & _spans_any(y0, y1, y)).nonzero()[0]
    boxes = shapely.box(x0[near], y0[near], x1[near], y1[near])
    point, found = shapely.STRtree(boxes).query(shapely.points(x, y))
    cell = near[found]
    offset = (x + 1j * y)[point] - mesh.points[mesh.cells[0, cell]]
    s, t = (space.reciprocal_axes[:, cell].conj() * offset).real
    # Of the cells whose boxes hold a point, take the one that it lies deepest in.
    depth = np.minimum(np.minimum(s, t), 1 - (np.maximum(s, t) if mesh.rectangular else s + t))
    order = np.lexsort((-depth, point))
    chosen = order[point[order].searchsorted(np.arange(len(x)))]
    return cell[chosen], (s + 1j * t)[chosen]


def _spans_any(low: FloatArray, high: FloatArray, values: FloatArray) -> BoolArray:
    ordered = np.sort(values)
    return ordered.searchsorted(high, "right") > ordered.searchsorted(low, "left")


@dataclass(frozen=True, eq=False)
class Subdivision:
    """The cells of a quadratic space, each cut into four that follow one another."""

    space: Space
    points: ComplexArray
    """The space's nodes, and then the centres of any rectangles."""
    cells: IntArray
    """(cells, corners)."""

    def values(self, field: FloatArray) -> FloatArray:
        """A quadratic field's values at the points."""
        return _at_points(self.space, field)

    def mean_gradients(self, values: FloatArray) -> ComplexArray:
        """In each cell, of the linear or bilinear field through values at the points."""
        corners = self.points[self.cells]
        chords = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
        rises = values[self.cells] - values[self.cells[:, :1]]
        return 2j * (chords * rises).sum(axis=1) / self.space.mesh.areas.repeat(4)


def subdivided(space: Space) -> Subdivision:
    """The mesh that has a point at every node of a quadratic space."""
    nodes = space.nodes
    if space.mesh.rectangular:
        nodes = np.vstack([nodes, space.size + np.arange(nodes.shape[1])])
    corners = space.element.corners
    straight = np.pad(space.mesh.points, (0, space.size - space.vertices))
    cells = nodes.T[:, _QUARTERS[corners]].reshape(-1, corners)
    return Subdivision(space, _at_points(space, straight), cells)


def quarter_points(element: Element) -> ComplexArray:
    """(4, points): the Gauss points of each quarter of the unit cell."""
    corners, points = CORNERS[element.corners], element.quadrature[0]
    nodes = np.concatenate([corners, (corners + np.roll(corners, -1)) / 2, [corners.mean()]])
    first, second, *_, last = nodes[_QUARTERS[element.corners]].T[..., None]
    return first + points.real * (second - first) + points.imag * (last - first)


def _at_points(space: Space, field: np.ndarray) -> np.ndarray:
    corners, bubbles = np.split(field[space.nodes], 2)
    values = field.copy()
    middles = (corners + np.roll(corners, -1, axis=0)) / 2
    values[space.nodes[len(corners) :]] = middles + bubbles
    if not space.mesh.rectangular:
        return values
    return np.concatenate([values, (middles[0] + middles[2] + bubbles.sum(axis=0)) / 2])

"""Fields on triangles that are fine enough to draw.

A mesh that is good for λ_eq may be too coarse to look at. A small one is solved again more finely.
Then its cells are subdivided, and the values between their corners follow the slopes at the
corners, so that contours have no kinks.
"""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.tri import Triangulation

from blocksim.arrays import FloatArray, IntArray
from blocksim.io.display.digits import relative_error
from blocksim.solver.analyses.block import solve_section
from blocksim.solver.field import Field
from blocksim.solver.solution import Solution

_CELLS_WANTED = 30_000
_MOST_DIVISIONS = 8
_NODES_WANTED = 12_000

_detailed: WeakKeyDictionary[Solution, dict[int, Field]] = WeakKeyDictionary()


def detailed(solution: Solution, nodes: int = _NODES_WANTED) -> Field:
    """The solution's fields, on a finer mesh where its own has under half as many `nodes`."""
    error = relative_error(solution.lambda_eq, solution.lambda_eq_bounds)
    if solution.nodes > nodes / 2 or error < 1e-7 or not solution.converged:
        return solution.fields
    known = _detailed.setdefault(solution, {})
    if nodes not in known:
        tolerance = max(error * (solution.nodes / nodes) ** 1.8, 1e-7)
        known[nodes] = solve_section(solution.case, solution.section, tolerance, None, nodes).fields
    return known[nodes]


class SmoothField:
    """A field on about so many subdivided `cells`, with its points drawn at `points`."""

    def __init__(self, field: Field, points: FloatArray, cells: int = _CELLS_WANTED) -> None:
        self._cells, self._corners = field.cells, points[field.cells]
        # A node on the border of two regions counts once for each: slopes jump there.
        keys = field.cells * (field.region.max() + 1) + field.region[:, None]
        _, self._kept, sided = np.unique(keys, return_index=True, return_inverse=True)
        self._sided = sided.reshape(keys.shape)
        divisions = int(np.clip(np.sqrt(cells / len(field.cells)), 1, _MOST_DIVISIONS))
        self._is_divided = divisions > 1
        if self._is_divided:
            self._weights, pattern = _subdivision(keys.shape[1], divisions)
            self._places = self._weights @ self._corners
            # Neighbours in one region share their points, so that contours run on between cells.
            lattice = np.round((self._places - points.min(axis=0)) / np.ptp(points, axis=0) * 2**30)
            spot = np.unique(lattice.astype(np.int64) @ [2**31, 1], return_inverse=True)[1]
            keys = spot.reshape(len(keys), -1) * (field.region.max() + 1) + field.region[:, None]
            _, self._kept, sided = np.unique(keys, return_index=True, return_inverse=True)
        else:
            self._weights, self._places = np.eye(keys.shape[1]), self._corners
            pattern = np.array([[0, 1, 3], [1, 2, 3]] if keys.shape[1] == 4 else [[0, 1, 2]])
        x, y = self._places.reshape(-1, 2)[self._kept].T
        self.triangles = Triangulation(x, y, sided.reshape(keys.shape)[:, pattern].reshape(-1, 3))
        """What the values of `from_points` and `from_cells` lie on."""

    def from_points(self, values: FloatArray) -> FloatArray:
        """A continuous field, given at the field's points."""
        if not self._is_divided:
            return values[self._cells.ravel()[self._kept]]
        at_corners = values[self._cells]
        slopes = np.stack([self._to_corners(part) for part in self._slopes(at_corners).T], axis=-1)
        # Half the corners' slopes, blended as their values are, gives any quadratic exactly.
        bend = ((self._weights @ slopes) * self._places).sum(axis=2)
        bend -= (slopes * self._corners).sum(axis=2) @ self._weights.T
        blended = at_corners @ self._weights.T + bend / 2
        return blended.ravel()[self._kept].clip(values.min(), values.max())

    def from_cells(self, values: FloatArray) -> FloatArray:
        """A field given by cell, continuous within each region."""
        return (self._to_corners(values) @ self._weights.T).ravel()[self._kept]

    def _to_corners(self, values: FloatArray) -> FloatArray:
        """At each corner, the mean of the cells of its region around it; the nearer weigh more."""
        weight = np.repeat(self._nearness, self._sided.shape[1])
        nodes = self._sided.ravel()
        total = np.bincount(nodes, weight * np.repeat(values, self._sided.shape[1]))
        return (total / np.bincount(nodes, weight))[self._sided]

    @cached_property
    def _normals(self) -> FloatArray:
        """What each corner's value adds to the integral of the gradient over its cell."""
        chords = np.roll(self._corners, -1, axis=1) - np.roll(self._corners, 1, axis=1)
        return chords[..., ::-1] * [0.5, -0.5]

    @cached_property
    def _areas(self) -> FloatArray:
        x = self._corners[..., 0]
        return np.maximum((self._normals[..., 0] * (x - x[:, :1])).sum(axis=1), 1e-100)

    @cached_property
    def _nearness(self) -> FloatArray:
        if self._cells.shape[1] == 4:
            return 1 / self._areas  # Bilinear interpolation between the centres of rectangles.
        return 1 / np.ptp(self._corners, axis=1).max(axis=1)

    def _slopes(self, at_corners: FloatArray) -> FloatArray:
        rises = (at_corners - at_corners[:, :1])[..., None]
        return (self._normals * rises).sum(axis=1) / self._areas[:, None]


def _subdivision(corners: int, divisions: int) -> tuple[FloatArray, IntArray]:
    """The corners' weights at each point of a divided cell, and the triangles between those."""
    j, i = np.divmod(np.arange((divisions + 1) ** 2), divisions + 1)
    s, t = i / divisions, j / divisions
    first = np.flatnonzero((i < divisions) & (j < divisions))[:, None]
    lower, upper = [0, 1, divisions + 1], [1, divisions + 2, divisions + 1]
    triangles = np.concatenate([first + lower, first + upper])
    if corners == 4:
        return np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t]), triangles
    inside = i + j <= divisions
    renumbered = (np.cumsum(inside) - 1)[triangles[inside[triangles].all(axis=1)]]
    return np.column_stack([1 - s - t, s, t])[inside], renumbered

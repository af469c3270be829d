"""A tensor grid for sections whose edges all run along the axes, graded towards those edges."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np

from blocksim.arrays import FloatArray, IntArray
from blocksim.solver.mesh.mesh import ErrorIndicator, Mesh
from blocksim.solver.mesh.plan import Plan
from blocksim.solver.mesh.triangles import Triangulation, first_triangulation

_FREE_CROSSINGS = 300
_CROSSINGS_PER_VERTEX = 6
"""Shapes that do not line up multiply the lines; past this, triangles need fewer nodes."""

_GRADING = 2.5
"""Lines lie at this power of evenly spaced distances from a corner."""

# These gave the least time on the shipped sections, the aligned ones of seeds 0 to 77, and 64
# slotted blocks with webs of 4 to 25 mm.
_FEWEST_CELLS = 250
"""The first step is that of an even grid of so many cells, or of more. Fewer would save little."""
_CELLS_PER_CORNER = 25
"""For the corner of a perfect insulator, at the default tolerance."""
_CONTRAST_POWER = 6
"""A corner needs far fewer as |λ₁ − λ₂|/(λ₁ + λ₂) falls below 1."""


@dataclass(frozen=True, eq=False)
class GridLines:
    """The grid lines along one axis.

    `stations` run from 0 to the number of intervals between `keys`, and whole numbers are keys.
    Even steps in them are graded towards the keys, where corners make the field singular. The
    first and the last key have no corners, unless the axis is `periodic`.
    """

    keys: FloatArray
    stations: FloatArray
    periodic: bool

    @classmethod
    def graded(cls, keys: FloatArray, first_step: float, periodic: bool) -> Self:
        """Lines whose steps next to every corner are about `first_step`."""
        ends = np.full(len(keys) - 1, 2.0)
        if not periodic:
            ends[0] = ends[-1] = 1
        halves = (keys[1:] - keys[:-1]) / (ends * first_step)
        counts = np.maximum(np.ceil(ends * halves ** (1 / _GRADING) - 0.3), 1)
        total = np.concatenate([[0], counts.cumsum()])
        stations = np.interp(np.arange(total[-1] + 1), total, np.arange(len(keys)))
        return cls(keys, stations, periodic)

    @cached_property
    def interval(self) -> IntArray:
        """For each step, the interval that it lies in."""
        return self.stations[:-1].astype(np.intp)

    def lines(self) -> FloatArray:
        """The coordinates of the lines, m."""
        last = len(self.keys) - 1
        if last == 1:
            return self.keys[-1] * self.stations
        key = np.rint(self.stations)
        reach: FloatArray | float = 0.5
        if not self.periodic:
            key = np.minimum(np.maximum(key, 1), last - 1)
            reach = np.where((self.stations < 1) | (self.stations > last - 1), 1, 0.5)
        offset = self.stations - key
        return np.interp(
            key + offset * np.abs(offset / reach) ** (_GRADING - 1), np.arange(last + 1), self.keys
        )

    def respaced(self, pieces: FloatArray) -> Self:
        """Lines such that each present step holds about `pieces` new ones."""
        wanted = np.concatenate([[0], pieces.cumsum()])
        at_keys = wanted[self.stations.searchsorted(np.arange(len(self.keys)))]
        counts = np.maximum(np.ceil(at_keys[1:] - at_keys[:-1] - 0.3), 1)
        total = np.concatenate([[0], counts.cumsum()])
        places = np.interp(np.arange(total[-1] + 1), total, at_keys)
        return replace(self, stations=np.interp(places, wanted, self.stations))


@dataclass(frozen=True, eq=False)
class Grid:
    """Two axes, and the region of each rectangle between their keys."""

    x: GridLines
    y: GridLines
    regions: IntArray
    plan: Plan
    tolerance: float

    @cached_property
    def mesh(self) -> Mesh:
        """Vertices are numbered along the shorter axis first, which keeps the band narrow."""
        x, y = self.x.lines(), self.y.lines()
        points = x[:, None] + 1j * y
        order: Literal["C", "F"] = "C" if len(y) <= len(x) else "F"
        vertex = np.arange(points.size).reshape(points.shape, order=order)
        cells = np.array([vertex[:-1, :-1], vertex[1:, :-1], vertex[1:, 1:], vertex[:-1, 1:]])
        level = np.arange(points.size - len(y)).reshape(-1, len(y))
        upright = np.arange(level.size, level.size + points.size - len(x)).reshape(-1, len(x)).T
        edges = np.array([level[:, :-1], upright[1:], level[:, 1:], upright[:-1]])
        side = np.arange(cells.size).reshape(cells.shape)
        return Mesh(
            points.ravel(order),
            cells.reshape(4, -1),
            edges.reshape(4, -1),
            self.regions[self.x.interval[:, None], self.y.interval].ravel(),
            {
                "inside": side[0, :, 0],
                "right": side[1, -1],
                "outside": side[2, :, -1],
                "left": side[3, 0],
            },
            self.x.periodic,
        )

    def refined(self, indicator: ErrorIndicator, reduction: float, most_nodes: int) -> "Grid":
        """The grid that should divide the error by `reduction`, as far as `most_nodes` allow.

        A step's error goes with its fifth power, and both axes are left an equal part of it.
        """
        in_cells, along_x = indicator
        along_x = in_cells / 2 if along_x is None else along_x
        shape = len(self.x.interval), len(self.y.interval)
        errors = along_x.reshape(shape).sum(axis=1), (in_cells - along_x).reshape(shape).sum(axis=0)
        goal = in_cells.sum() / (2 * reduction) + 1e-300
        roots = [np.maximum(error, 0) ** 0.2 for error in errors]
        x, y = (np.maximum(root * (root.sum() / goal) ** 0.25, 0.7) for root in roots)
        # Rounding up adds a line to each interval at worst.
        nodes = 3 * (x.sum() + len(self.x.keys)) * (y.sum() + len(self.y.keys))
        scale = min(np.sqrt(most_nodes / nodes), 1)
        return replace(self, x=self.x.respaced(scale * x), y=self.y.respaced(scale * y))

    def alternative(self, most_nodes: int) -> Triangulation:
        """Triangles, for singularities too strong for lines that run across the whole block."""
        return first_triangulation(self.plan, self.tolerance, most_nodes)


def first_grid(plan: Plan, tolerance: float) -> Grid | None:
    """A first grid for a tolerance; None where the section does not suit a tensor grid."""
    step = plan.end - plan.start
    upright = np.abs(step.real) <= plan.noise
    if not (upright | (np.abs(step.imag) <= plan.noise)).all():
        return None
    x = _keys(plan.start.real, plan.width, plan.noise)
    y = _keys(np.concatenate([plan.start.imag, plan.y_lines]), plan.thickness, plan.noise)
    vertices = len(step) if plan.mirror is None else len(step) / 2
    if len(x) * len(y) > _FREE_CROSSINGS + _CROSSINGS_PER_VERTEX * (vertices + len(plan.y_lines)):
        return None

    # Crossing an edge switches its region on or off, so two running XORs fill the rectangles.
    ends = np.array([plan.start[upright], plan.end[upright]])
    switches = np.zeros((len(x), len(y)), np.intp)
    place = _nearest(x, ends[0].real), _nearest(y, ends.imag)
    np.bitwise_xor.at(switches, place, np.array([plan.region[upright]] * 2))
    regions = np.bitwise_xor.accumulate(np.bitwise_xor.accumulate(switches, axis=0), axis=1)

    # The bracket narrows a little faster than the first step does. Tight tolerances are left to
    # the refinement, which knows where the lines are needed.
    skeleton, fillings = plan.conductivity[0], plan.conductivity[plan.region]
    strengths = ((fillings - skeleton) / (fillings + skeleton)) ** _CONTRAST_POWER
    corners = strengths.sum() * vertices / max(len(step), 1)
    tightness = (0.005 / max(tolerance, 0.0002)) ** 1.3
    cells = max(_CELLS_PER_CORNER * corners * tightness, _FEWEST_CELLS * min(tightness, 1))
    first_step = math.sqrt(plan.width * plan.thickness / cells)
    along_x = min(first_step, plan.longest_first_step) if len(plan.on_inside) else first_step
    return Grid(
        GridLines.graded(x, along_x, plan.periodic),
        GridLines.graded(y, first_step, False),
        regions,
        plan,
        tolerance,
    )


def _keys(coordinates: FloatArray, extent: float, noise: float) -> FloatArray:
    """0, `extent` and the distinct coordinates between them."""
    inner = coordinates[(coordinates > noise / 2) & (coordinates < extent - noise / 2)]
    inner.sort()
    keys = np.concatenate([[0], inner, [extent]])
    return keys[np.concatenate([[True], keys[1:] - keys[:-1] > noise / 2])]


def _nearest(keys: FloatArray, coordinates: FloatArray) -> IntArray:
    return ((keys[1:] + keys[:-1]) / 2).searchsorted(coordinates)

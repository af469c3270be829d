"""A mesh of rectangles or triangles, with tagged edges, and what asks for a finer one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from blocksim.arrays import BoolArray, ComplexArray, FloatArray, IntArray, sums_by


class ErrorIndicator(NamedTuple):
    """How much each cell adds to the error, in any one unit."""

    in_cells: FloatArray
    along_x: FloatArray | None = None
    """For rectangles: the part that finer steps along x would remove; by default, half."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """Cells of one shape, each of which lies in one region, in metres.

    Points and vectors are complex numbers x + iy, which halves the number of array operations.
    Side k of a cell runs from its corner k to the next, and has the number k · cells + cell. An
    inner edge is a side of two cells.
    """

    points: ComplexArray
    cells: IntArray
    """(3, cells) or (4, cells), anticlockwise; a rectangle starts at its lower left corner."""
    edges: IntArray
    """In the shape of `cells`: the edge that each side lies on, numbered from 0 without a gap."""
    region: IntArray
    tags: Mapping[str, IntArray]
    """Named sets of sides. The meshers give "inside", "outside", "left" and "right"."""
    periodic: bool = False
    """Whether "left" and "right" are one line. They then list matching sides in one order."""

    @property
    def rectangular(self) -> bool:
        """Whether the cells are rectangles."""
        return len(self.cells) == 4

    @cached_property
    def nodes(self) -> int:
        """Vertices and edges."""
        return len(self.points) + int(self.edges.max()) + 1

    @cached_property
    def axes(self) -> ComplexArray:
        """(2, cells): from each cell's first corner to its second, and to its last."""
        return self.points[self.cells[1 :: len(self.cells) - 2]] - self.points[self.cells[0]]

    @cached_property
    def jacobians(self) -> FloatArray:
        """The area of the parallelogram that each cell's axes span, m²."""
        return (self.axes[0].conj() * self.axes[1]).imag

    @cached_property
    def areas(self) -> FloatArray:
        """The area of each cell, m²."""
        return self.jacobians if self.rectangular else 0.5 * self.jacobians

    def ends(self, sides: IntArray) -> tuple[IntArray, IntArray]:
        """The vertex at which each of these sides starts, and that at which it ends."""
        return self.cells.take(sides), self.cells.take(sides + len(self.region), mode="wrap")

    def interfaces(self) -> IntArray:
        """The sides that border on another region; each such edge appears once for each region."""
        region = np.tile(self.region, len(self.cells))
        edges = self.edges.ravel()
        differs = np.bincount(edges, region)[edges] != np.bincount(edges)[edges] * region
        return differs.nonzero()[0]

    def tagged(self, tag: str, sides: IntArray | BoolArray) -> Self:
        """A copy in which these sides, on the boundary or within, have a tag."""
        numbers = np.arange(self.cells.size)[np.ravel(sides)]
        return replace(self, tags={**self.tags, tag: numbers})

    def copies(self, regions: IntArray) -> "Mesh":
        """Unconnected copies on top of one another, one for each row of (copies, cells) regions."""
        count, vertices = len(regions), len(self.points)
        cells, edges = (
            (numbers[:, None] + step * np.arange(count)[:, None]).reshape(len(numbers), -1)
            for numbers, step in ((self.cells, vertices), (self.edges, self.nodes - vertices))
        )
        return Mesh(np.tile(self.points, count), cells, edges, regions.ravel(), {})

    def around_vertices(self, by_cell: FloatArray) -> FloatArray:
        """For each vertex, the sum over the cells that it is a corner of."""
        return sums_by(self.cells.ravel(), np.concatenate([by_cell] * len(self.cells)))

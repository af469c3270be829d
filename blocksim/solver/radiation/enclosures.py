"""The air of a mesh as enclosures: their walls, the images of these, and paths across."""

import numpy as np

from blocksim.arrays import BoolArray, FloatArray, IntArray, ranges, sums_by
from blocksim.solver.elements.space import Space
from blocksim.solver.radiation.crofton import Segments
from blocksim.solver.radiation.directions import Directions, directions_of

_MOST_IMAGES = 400_000
"""Segments, for one cavity."""


class Enclosures:
    """The connected parts of the cavities, which are regions 1 to `cavities`.

    `walls` are the sides of their cells that meet anything else, in the order of their `owner`. An
    adiabatic end is no wall, but a mirror. A periodic end continues at the other.
    """

    def __init__(self, space: Space, cavities: int) -> None:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        self._space, mesh = space, space.mesh
        corners, count = mesh.cells.shape
        edge = (
            space.nodes[corners:] if space.images is None else space.images[space.nodes[corners:]]
        )
        side = np.arange(edge.size)
        both = np.bincount(edge.ravel(), side) * 2 / np.bincount(edge.ravel()).clip(min=1)
        twin = both[edge.ravel()].astype(np.intp) - side
        region = np.tile(mesh.region, corners)
        air = (region > 0) & (region <= cavities)
        within = air & (region[twin] == region) & (twin != side)
        self._twin, self._links = twin, within.nonzero()[0]
        links = self._links % count, twin[self._links] % count
        self._graph = csr_array((np.ones(len(self._links)), links), shape=(count, count))
        part = connected_components(self._graph, connection="strong")[1]

        is_open = within if mesh.periodic else air
        ends = [mesh.tags[tag][is_open[mesh.tags[tag]]] for tag in ("left", "right")]
        is_wall = air & ~within
        is_wall[np.concatenate(ends)] = False
        numbers = is_wall.nonzero()[0]
        self._numbers = numbers[part[numbers % count].argsort(kind="stable")]
        self.walls = space.numbered_sides([self._numbers])
        self.cavity = mesh.region[self.walls.cell] - 1
        self.beyond = twin[self._numbers] % count
        """For each wall, the cell behind it; on a face, its own."""
        parts, self.first = np.unique(part[self.walls.cell], return_index=True)
        self.counts = np.diff(self.first, append=len(numbers))
        self.owner = np.arange(len(parts)).repeat(self.counts)
        self.areas = sums_by(part, mesh.areas)[parts]
        self.start, self.end = mesh.points[self.walls.nodes[:2]]
        y = np.sort([self.start.imag, self.end.imag], axis=0)
        self._depths = np.maximum.reduceat(y[1], self.first) - np.minimum.reduceat(y[0], self.first)
        self._width = float(mesh.points.real.max())
        self.open_ends = np.array([np.isin(parts, part[each % count]) for each in ends])
        """(2, enclosures): whether each reaches the left end, and the right one."""

    def padded(self, chosen: IntArray) -> tuple[IntArray, BoolArray]:
        """(enclosures, slots): their walls, filled up with each one's first; and which are real."""
        slot = np.arange(self.counts[chosen].max())
        real = slot < self.counts[chosen, None]
        return self.first[chosen, None] + slot * real, real

    def directions(self, chosen: IntArray, even: int) -> Directions:
        """The directions in which to look through some enclosures."""
        wall, real = self.padded(chosen)
        mirrored = (self.open_ends[0] | self.open_ends[1])[chosen] & (not self._space.mesh.periodic)
        return directions_of(
            (self.end[wall] - self.start[wall]) * real, self.areas[chosen], mirrored, even
        )

    def segments(self, chosen: IntArray, reach: FloatArray, directions: Directions) -> Segments:
        """The walls of some enclosures, with all that they see beyond the ends.

        `reach` is each one's extent along x, m; infinite where it joins its own periodic image.
        """
        mesh = self._space.mesh
        counts, first = self.counts[chosen], self.first[chosen]
        left, right = self.open_ends[:, chosen]
        width, depth = self._width, self._depths[chosen]
        run = np.zeros(len(chosen))
        np.maximum.at(
            run, directions.owner, np.abs(directions.heading.real / directions.heading.imag)
        )
        far = np.minimum(run * depth, reach if mesh.periodic else np.inf)
        far = np.ceil(np.minimum(far / width, _MOST_IMAGES / (2 * counts))).astype(np.intp)
        before, after = (np.where(left & right, far, each) for each in (left, right))
        owner, turn = ranges(-before, after + 1)
        turn = turn[np.lexsort((np.abs(turn), owner))]
        copy, wall = ranges(first[owner], (first + counts)[owner])
        owner, turn = owner[copy], turn[copy]
        remoteness = (np.abs(turn) - 1).clip(min=0) * width / depth[owner]
        turned = (turn % 2 == 1) & (not mesh.periodic)
        start, end = (
            np.where(turned, (turn + 1) * width - other.conj(), turn * width + own)
            for own, other in (
                (self.start[wall], self.end[wall]),
                (self.end[wall], self.start[wall]),
            )
        )
        return Segments(start, end, owner, wall - first[owner], turn != 0, remoteness, turned)

    def carried(self, flows: FloatArray) -> FloatArray:
        """(coefficients, cells): a stream function for each cell, of a flux without sources.

        It takes the (Gauss points, walls) `flows` into the air, and across it by some path.
        Along each wall it is linear, with their sum and their first moment.
        """
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import breadth_first_order

        corners, count = self._space.mesh.cells.shape
        entering, bubbles = np.zeros((2, corners * count))
        entering[self._numbers] = flows.sum(axis=0)
        places = self._space.line.quadrature[0].real
        bubbles[self._numbers] = 0.75 * (1 - 2 * places) @ flows

        # Each cell passes on all that it gets to its parent in a tree, whose root is made up.
        roots = self.walls.cell[self.first]
        graph = self._graph
        rooted = csr_array(
            (
                np.ones(graph.nnz + len(roots)),
                np.concatenate([graph.indices, roots.astype(graph.indices.dtype)]),
                np.append(graph.indptr, graph.nnz + len(roots)).astype(graph.indices.dtype),
            ),
            shape=(count + 1, count + 1),
        )
        parent = breadth_first_order(rooted, count)[1].astype(np.intp)
        parent[parent < 0] = count
        passed = np.append(entering.reshape(corners, count).sum(axis=0), 0)
        ancestor = parent
        while (ancestor < count).any():
            passed = passed + sums_by(ancestor, passed, count + 1)
            passed[count], ancestor = 0, ancestor[ancestor]
        towards = self._links[self._twin[self._links] % count == parent[self._links % count]]
        towards = towards[np.unique(towards % count, return_index=True)[1]]
        entering[towards] = -passed[towards % count]
        entering[self._twin[towards]] = passed[towards % count]
        rises = entering.reshape(corners, count).cumsum(axis=0)
        return np.concatenate([np.zeros((1, count)), rises[:-1], bubbles.reshape(corners, count)])

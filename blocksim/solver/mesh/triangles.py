"""Triangles for any section, refined where the two fields disagree."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray, IntArray
from blocksim.errors import InputError
from blocksim.limits import MAX_MESHED_VERTICES
from blocksim.solver.mesh.delaunay import triangulate
from blocksim.solver.mesh.ends import opposites
from blocksim.solver.mesh.halfedges import (
    ends_of,
    flip_to_delaunay,
    following,
    preceding,
    split,
)
from blocksim.solver.mesh.mesh import ErrorIndicator, Mesh
from blocksim.solver.mesh.plan import Plan
from blocksim.solver.mesh.sizing import SizeField, expected_errors, size_field

# These were tuned together with the numbers of the size field, on the same sections.
_FIRST_AIM = 0.75
"""Share of the tolerance that the first mesh aims at."""
_FINEST_GUESS = 0.0024
"""Tighter tolerances are left to the refinement, which knows where the error lies."""
_TOO_LONG = 1.3
"""An edge is split once it exceeds its size by this factor, if both its triangles agree."""
_FAR_TOO_LONG = 2.0
"""From this factor on, one triangle decides."""
_NEAREST_CUT = 0.3
_NEAREST_CUT_AT_CORNERS = 0.25
"""No cut lies nearer than this share of the edge to an end, which keeps the angles fair."""
_FLAT = 3.0
"""A triangle is flat where its circumcircle's diameter is over about so many times its base."""
_FEW_CUTS = 0.15
"""Share of the nodes below which the last cuts are not worth a round of their own."""
_MOST_ROUNDS = 24
_SHORTEST = 1e-11
"""Edges below this share of the section's size would drown in the rounding of their ends."""


@dataclass(frozen=True, eq=False)
class Triangulation:
    """Triangles that are Delaunay within each zone: a region's part between two `y_lines`."""

    points: ComplexArray
    triangles: IntArray
    twin: IntArray
    zone: IntArray
    singularity: FloatArray
    """For each vertex of the plan 1 − α, where the field near it varies as r to the power α."""
    plan: Plan

    @cached_property
    def mesh(self) -> Mesh:
        """The same triangles, with their edges numbered and the frame's sides tagged."""
        half = np.arange(len(self.twin))
        edges = ((half <= self.twin).cumsum() - 1)[np.minimum(half, self.twin)]
        frame = (half == self.twin).nonzero()[0]
        start = self.triangles.ravel()
        middles = self.points[start[frame]] + self.points[start[following(frame)]]
        order = middles.argsort()
        cell, corner = np.divmod(frame[order], 3)
        sides, x, y = corner * len(self.zone) + cell, middles.real[order], middles.imag[order]
        tags = {
            "inside": sides[y == 0],
            "outside": sides[y == 2 * self.plan.thickness],
            "left": sides[x == 0],
            "right": sides[x == 2 * self.plan.width],
        }
        return Mesh(
            self.points,
            np.ascontiguousarray(self.triangles.T),
            np.ascontiguousarray(edges.reshape(-1, 3).T),
            self.zone % self.plan.regions,
            tags,
            self.plan.periodic,
        )

    def alternative(self, most_nodes: int) -> None:
        """Nothing follows a singularity better than triangles do."""

    def refined(
        self, indicator: ErrorIndicator, reduction: float, most_nodes: int
    ) -> "Triangulation":
        """The mesh that should divide the error by `reduction`, as far as `most_nodes` allow."""
        wanted = size_field(self.mesh, indicator.in_cells, reduction, self.singularity)
        # Each vertex brings about three edges, and so four nodes.
        return self._resized(wanted, most_nodes // 4)

    def _resized(self, wanted: SizeField, most_vertices: int) -> "Triangulation":
        """Split edges and flip them, round by round, until they have about the wanted size."""
        points, triangles, twin, zone = self.points, self.triangles, self.twin, self.zone
        shortest = _SHORTEST * max(self.plan.width, self.plan.thickness)
        for _ in range(_MOST_ROUNDS):
            half, share, excess = _cuts(points, triangles, twin, zone, wanted, shortest)
            room = max(most_vertices - len(points), 0)
            half, share = half[:room], share[:room]
            if len(half) == 0:
                break
            if self.plan.periodic:
                half, share = _on_both_ends(points, triangles, half, share, self.plan.width)
            start, end = triangles.ravel()[half], triangles.ravel()[following(half)]
            new_node = np.zeros(len(twin), np.intp)
            new_node[half] = new_node[twin[half]] = np.arange(len(points), len(points) + len(half))
            points = np.concatenate([points, points[start] + share * (points[end] - points[start])])
            size, focus, urgent = wanted
            wanted = SizeField(
                np.concatenate([size, size[start] + share * (size[end] - size[start])]),
                np.concatenate([focus, np.ones(len(half))]),
                urgent[:0],
            )
            triangles, twin, parent, changed = split(triangles, twin, new_node)
            zone = zone[parent]
            flip_to_delaunay(points, triangles, twin, zone, changed.repeat(3))
            if excess < 2 * _TOO_LONG and len(half) < _FEW_CUTS * len(points):
                break
        return Triangulation(points, triangles, twin, zone, self.singularity, self.plan)


def _cuts(
    points: ComplexArray,
    triangles: IntArray,
    twin: IntArray,
    zone: IntArray,
    wanted: SizeField,
    shortest: float,
) -> tuple[IntArray, FloatArray, float]:
    """The edges to split in one round.

    Returns a half-edge of each, the share of its length at which to cut it, and the most by which
    any edge exceeds its size.
    """
    size, focus, urgent = wanted
    start, end = ends_of(triangles)
    step = points[end] - points[start]
    length = np.abs(step)
    root = np.sqrt(np.maximum(size * focus, shortest))
    spoke = np.where(focus < 1, root * root * _TOO_LONG, np.inf)
    excess = length / np.minimum(root[start] * root[end], np.minimum(spoke[start], spoke[end]))
    # A triangle's shorter edges wait: splitting its longest may make that needless.
    most = np.maximum(np.maximum(excess[0::3], excess[1::3]), excess[2::3])
    if len(urgent):
        boost = np.maximum(1.01 * _FAR_TOO_LONG / most[urgent], 1)
        excess.reshape(-1, 3)[urgent] *= boost[:, None]
        most[urgent] *= boost
    leads = excess >= np.maximum(0.999 * most, _TOO_LONG).repeat(3)
    half = leads.nonzero()[0]
    other = twin[half]
    border = zone.repeat(3) != zone[twin // 3]
    half = half[
        np.where(leads[other], half <= other, border[half] | (excess[half] > _FAR_TOO_LONG))
    ]
    shortest_side = np.minimum(length[following(half)], length[preceding(half)])
    in_fan = (shortest_side < 0.2 * length[half]) & ~border[half]
    if in_fan.sum() > 8:
        fan = half[in_fan]
        half = np.concatenate([half[~in_fan], fan[_spaced(points[start[fan]], step[fan])]])
    at_start, at_end = root[start[half]], root[end[half]]
    nearest = np.where(focus < 1, _NEAREST_CUT_AT_CORNERS, _NEAREST_CUT)
    share = np.maximum(at_start / (at_start + at_end), nearest[start[half]])
    share = np.minimum(share, 1 - nearest[end[half]])

    # A flat triangle on an edge that cannot flip, as in a thin web, would lock the field to a
    # straight line. Cut that edge below the triangle's tip.
    base = (border | (twin == np.arange(len(twin)))).nonzero()[0]
    tip = -step[preceding(base)] / step[base]
    flat = (tip.real * (1 - tip.real) > _FLAT * tip.imag) & (length[base] > 1e3 * shortest)
    if not flat.any():
        return half, share, float(most.max())
    half, share = np.concatenate([base[flat], half]), np.concatenate([tip.real[flat], share])
    once = np.unique(np.minimum(half, twin[half]), return_index=True)[1]
    return half[once], share[once], np.inf


def _on_both_ends(
    points: ComplexArray, triangles: IntArray, half: IntArray, share: FloatArray, width: float
) -> tuple[IntArray, FloatArray]:
    """The cuts, with each that lies on a periodic end made on the other end too."""
    start, end = ends_of(triangles)
    opposite = opposites((points[start] + points[end]) / 2, width)
    shares = np.zeros(len(start))
    shares[half] = share
    copied = half[
        (opposite[half] != half) & ((half < opposite[half]) | (shares[opposite[half]] == 0))
    ]
    shares[opposite[copied]] = 1 - shares[copied]
    half = shares.nonzero()[0]
    return half, shares[half]


def _spaced(start: ComplexArray, step: ComplexArray) -> IntArray:
    """Some of the edges of fans of slivers, whose middles would otherwise crowd together."""
    level = np.floor(np.log2(np.abs(step) / 3))
    middle = (start + step / 2) / 2**level
    # Two places that share a key by accident only wait for the next round.
    return np.unique(
        np.floor(middle.real) + 1e5 * np.floor(middle.imag) + level / 64, return_index=True
    )[1]


def _graded_at_inside(coarse: Triangulation, most_nodes: int) -> Triangulation:
    """With half the plan's first step wherever one of its edges meets the inside face."""
    points, plan = coarse.points, coarse.plan
    x = plan.on_inside
    if len(x) == 0:
        return coarse
    nearest = x[((x[1:] + x[:-1]) / 2).searchsorted(points.real)]
    size = plan.longest_first_step / 2 + 1.5 * np.abs(points - nearest)
    wanted = SizeField(size, np.ones(len(size)), np.empty(0, np.intp))
    return coarse._resized(wanted, most_nodes // 4)


def first_triangulation(plan: Plan, tolerance: float, most_nodes: int) -> Triangulation:
    """A first triangulation, graded by the error that the shapes' corners let one expect."""
    vertices = int((plan.start.real <= plan.width).sum())
    if vertices > MAX_MESHED_VERTICES:
        raise InputError(
            f"the section has {vertices:,} vertices to mesh, and the limit is "
            f"{MAX_MESHED_VERTICES:,}; draw its curves with fewer vertices"
        )
    if graded := math.isfinite(plan.longest_first_step):
        plan = replace(plan, y_lines=np.append(plan.y_lines, 16 * plan.longest_first_step))
    points, triangles, twin, zone, singularity, exposure = triangulate(plan)
    coarse = Triangulation(points, triangles, twin, zone, singularity, plan)
    if graded:
        coarse = _graded_at_inside(coarse, most_nodes)
    expected = expected_errors(coarse.mesh, singularity, exposure)
    reduction = expected.sum() / (_FIRST_AIM * max(tolerance, _FINEST_GUESS))
    if reduction <= 1:
        return coarse
    return coarse.refined(ErrorIndicator(expected), reduction, most_nodes)

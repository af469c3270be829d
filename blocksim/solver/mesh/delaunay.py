"""The coarsest triangles of a plan: Delaunay, as far as the edges that they follow allow."""

from typing import NamedTuple

import numpy as np
import shapely

from blocksim.arrays import BoolArray, ComplexArray, FloatArray, IntArray, sums_by
from blocksim.errors import InputError
from blocksim.solver.mesh.ends import opposites
from blocksim.solver.mesh.graph import NO_BORDER, PlaneGraph, graph_of
from blocksim.solver.mesh.halfedges import ends_of, flip_to_delaunay, twins_of
from blocksim.solver.mesh.plan import Plan

CONSTRAINED_FIRST = 50
"""Up to this many points, a constrained triangulation costs little more than a free one."""
MOST_CONSTRAINED = 4000
"""Its cost grows with the square of the points. Past this, dividing edges is quicker."""
_STALLED = 8
"""Rounds of division after which it is mostly creeping through a stack of close parallel edges."""
_LARGEST_FACE = 30_000
"""Points. A face with more takes too long to constrain even then."""
_MOST_ROUNDS = 50
_MOST_PAIRS = 50_000
_FLAT = 1e-9
_GUARDS = np.array([-1.1 - 1j, 1 - 1.2j, 1.3 + 1j, -1 + 1.4j])
"""Points around the frame, which keep its straight sides off the convex hull."""


class Coarse(NamedTuple):
    """A triangulation whose first nodes are the vertices of the plan."""

    points: ComplexArray
    triangles: IntArray
    twin: IntArray
    zone: IntArray
    """Each triangle's region, plus the number of regions for each of the `y_lines` below it."""
    singularity: FloatArray
    """For each vertex of the plan 1 − α, where the field near it varies as r to the power α."""
    exposure: FloatArray


def triangulate(plan: Plan) -> Coarse:
    """Triangles that follow every edge of the plan."""
    graph, triangles, half = _following(graph_of(plan), plan)
    twin = twins_of(triangles, len(graph.points))
    zone = _flooded(twin, half, graph.beside)
    if len(graph.y_lines):
        zone += plan.regions * graph.y_lines.searchsorted(graph.points.imag[triangles].mean(axis=1))
    return Coarse(graph.points, triangles, twin, zone, graph.singularity, graph.exposure)


def _following(graph: PlaneGraph, plan: Plan) -> tuple[PlaneGraph, IntArray, IntArray]:
    """Triangles that have every edge, the half-edges along those, and any points that it took."""
    tried = len(graph.points) <= CONSTRAINED_FIRST
    if tried and (found := _constrained(graph)):
        return graph, *found
    divided = graph._replace(points=np.append(graph.points, _centres(plan, graph.y_lines)))
    for round_ in range(_MOST_ROUNDS):
        triangles = _delaunay(divided.points, plan)
        half = _half_edges_along(divided.edges, triangles, len(divided.points))
        missing = half.max(axis=0) < 0
        if not missing.any():
            return divided, triangles, half
        stalled = round_ >= _STALLED or len(divided.points) > 2 * len(graph.points)
        if not tried and (stalled or len(graph.points) <= MOST_CONSTRAINED):
            tried = True
            if found := _constrained(graph):
                return graph, *found
        divided = _divided(divided, missing, round_ < 3, plan)
    place = divided.points[divided.edges[0, missing.argmax()]]
    raise InputError(
        f"the shapes near x = {place.real:g} m, y = {place.imag:g} m lie too close to be "
        "meshed; let them touch, or move them apart"
    )


def _constrained(graph: PlaneGraph) -> tuple[IntArray, IntArray] | None:
    """Triangles on the given points alone, and the half-edges along the edges, where GEOS can."""
    points = graph.points
    # Each point carries its number as its height.
    numbered = np.array([points.real, points.imag, np.arange(len(points))]).T
    faces = shapely.polygonize(shapely.linestrings(numbered[graph.edges.T]))
    large = len(points) > _LARGEST_FACE
    if large and shapely.get_num_coordinates(shapely.get_parts(faces)).max() > _LARGEST_FACE:
        return None
    try:
        found = shapely.constrained_delaunay_triangles(faces)
    except shapely.errors.GEOSException:
        return None
    rings = shapely.get_coordinates(found, include_z=True)[:, 2].astype(np.intp).reshape(-1, 4)
    triangles = rings[:, 2::-1]  # GEOS goes clockwise.
    if _is_flat(points, triangles).any():
        return None
    half = _half_edges_along(graph.edges, triangles, len(points))
    return (np.ascontiguousarray(triangles), half) if half.max(axis=0).min() >= 0 else None


def _centres(plan: Plan, y_lines: FloatArray) -> ComplexArray:
    """The centres of roundish regions, which their vertices alone would fill with slivers."""
    count = np.maximum(np.bincount(plan.region, minlength=plan.regions), 1)
    centre = sums_by(plan.region, plan.start, plan.regions) / count
    start, end = plan.start - centre[plan.region], plan.end - centre[plan.region]
    reach = sums_by(plan.region, np.abs(start), plan.regions) / count
    close = (start.conj() * end).imag < 0.4 * reach[plan.region] * np.abs(end - start)
    clear = (count > 4) & (np.bincount(plan.region[close], minlength=plan.regions) == 0)
    clear &= centre.real < plan.width - 0.4 * reach
    clear &= y_lines.searchsorted(centre.imag - reach) == y_lines.searchsorted(centre.imag + reach)
    return centre[clear]


def _divided(graph: PlaneGraph, chosen: BoolArray, at_feet: bool, plan: Plan) -> PlaneGraph:
    """Cut the chosen edges in two.

    An edge that leaves a vertex of the plan is cut at a power of two from it. The arms of a sharp
    angle then get points at equal distances, and stop crowding each other out. That always ends,
    but cutting `at_feet`, below the points that are in the way, mostly ends at once.
    """
    points, edges, vertices = graph.points, graph.edges, len(graph.singularity)
    if plan.periodic:
        chosen = chosen | chosen[opposites(points[edges].mean(axis=0), plan.width)]
    ends = edges[:, chosen]
    low, high = ends.min(axis=0), ends.max(axis=0)
    step = points[high] - points[low]
    shell = 2 ** np.rint(np.log2(np.abs(step) / 2)) / np.abs(step)
    share = np.where((low < vertices) & (high >= vertices), shell, 0.5)
    if at_feet and len(low) * len(points) < _MOST_PAIRS:
        share = _feet(points, points[low], step, share)
    if plan.periodic:
        share[(step.real == 0) & (points.real[low] % plan.width == 0)] = 0.5
    new, beside = np.arange(len(points), len(points) + len(low)), graph.beside[:, chosen]
    return graph._replace(
        points=np.concatenate([points, points[low] + share * step]),
        edges=np.concatenate([edges[:, ~chosen], [ends[0], new], [new, ends[1]]], axis=1),
        beside=np.concatenate([graph.beside[:, ~chosen], beside, beside], axis=1),
    )


def _feet(
    points: ComplexArray, start: ComplexArray, step: ComplexArray, otherwise: FloatArray
) -> FloatArray:
    """For each edge, the share of its length that lies below the point most in its way."""
    tip = (points - start[:, None]) / step[:, None]
    overhang = (tip.real - 0.02) * (0.98 - tip.real) / (np.abs(tip.imag) + 1e-9)
    place = np.arange(len(start)), overhang.argmax(axis=1)
    return np.where(overhang[place] > 0, tip.real[place], otherwise)


def _delaunay(points: ComplexArray, plan: Plan) -> IntArray:
    """The Delaunay triangles of the points, anticlockwise, without those that touch a guard."""
    size = complex(plan.width, plan.thickness)
    guarded = np.concatenate([points - size / 2, abs(size) * _GUARDS])
    numbered = np.array([guarded.real, guarded.imag, np.arange(len(guarded))]).T
    found = shapely.delaunay_triangles(shapely.linestrings(numbered))
    rings = shapely.get_coordinates(found, include_z=True)[:, 2].astype(np.intp).reshape(-1, 4)
    is_inner = np.maximum(np.maximum(rings[:, 0], rings[:, 1]), rings[:, 2]) < len(points)
    triangles = np.ascontiguousarray(rings[is_inner, :3])
    # Now and then GEOS leaves a triangle of no area among points on one oblique edge.
    if (is_flat := _is_flat(points, triangles)).any():
        twin, zone = twins_of(triangles, len(points)), np.zeros(len(triangles), np.intp)
        flip_to_delaunay(points, triangles, twin, zone, is_flat.repeat(3))
    return triangles


def _is_flat(points: ComplexArray, triangles: IntArray) -> BoolArray:
    a, b, c = points[triangles.T]
    turns = (b - a).conj() * (c - a)
    return ~(turns.imag > _FLAT * np.abs(turns.real))


def _half_edges_along(edges: IntArray, triangles: IntArray, nodes: int) -> IntArray:
    """(2, edges): the half-edge that runs along each edge and that which runs back, or −1."""
    start, end = ends_of(triangles)
    keys, wanted = start * nodes + end, edges * nodes + edges[::-1]
    order = keys.argsort()
    half = order.take(keys[order].searchsorted(wanted), mode="clip")
    return np.where(keys[half] == wanted, half, -1)


def _flooded(twin: IntArray, half: IntArray, beside: IntArray) -> IntArray:
    """Each triangle's region, spread from the edges that bound it."""
    neighbours = twin // 3
    walls = half[(beside != NO_BORDER) & (half >= 0)]
    neighbours[walls] = walls // 3
    neighbours = neighbours.reshape(-1, 3)
    region = np.zeros(len(neighbours), np.intp)
    front = half[beside > 0] // 3
    region[front] = beside[beside > 0]
    while True:
        beyond = neighbours[front]
        source, side = (region[beyond] == 0).nonzero()
        if len(source) == 0:
            return region
        reached = beyond[source, side]
        region[reached] = region[front[source]]
        front = np.unique(reached)

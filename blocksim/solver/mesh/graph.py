"""The points and edges that a plan's triangles have to follow."""

from typing import NamedTuple

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray, IntArray, sums_by
from blocksim.solver.mesh.ends import across_ends, opposites
from blocksim.solver.mesh.plan import Plan
from blocksim.solver.mesh.y_lines import along_y_lines, cut_at, distinct_y_lines, ends_of_y_lines

NO_BORDER = -1
"""Stands for the regions beside an edge that only marks a line of constant y."""

_SPACING = 2.0
"""Edges are cut to this many times the mean distance between the plan's vertices."""
_AT_JUNCTIONS = 0.4, 0.7
"""1 − α where three edges meet, and where more do, at a high contrast."""


class PlaneGraph(NamedTuple):
    """A plane graph whose first points are the vertices of the plan."""

    points: ComplexArray
    edges: IntArray
    """(2, edges), each once. They include the frame."""
    beside: IntArray
    """(2, edges): the region on the left of each, and that on its right; 0 along the frame."""
    singularity: FloatArray
    """For each vertex 1 − α, where the field near it varies as r to the power α."""
    exposure: FloatArray
    """For each vertex, from 0 to 1: how far heat that flows along y excites that singularity."""
    y_lines: FloatArray


def graph_of(plan: Plan) -> PlaneGraph:
    """The plan's edges within the meshed width, its frame and its `y_lines`, in even pieces."""
    start, end, region = _clipped(plan)
    extra = np.array([0, plan.width, plan.width + 1j * plan.thickness, 1j * plan.thickness])
    y_lines = plan.y_lines
    if len(y_lines):
        y_lines = distinct_y_lines(plan)
        start, end, region = cut_at(y_lines, start, end, region, plan.noise)
        extra = np.append(extra, ends_of_y_lines(y_lines, np.concatenate([start, end]), plan))
    if plan.periodic:
        extra = np.append(extra, across_ends(np.concatenate([start, end, extra]), plan.width))
    points, index = _distinct(np.concatenate([start, end, extra]))
    first, second = index[: 2 * len(start)].reshape(2, -1)
    keys, edge = _distinct(np.minimum(first, second) * len(points) + np.maximum(first, second))
    edges = np.array(np.divmod(keys, len(points)))
    beside = np.zeros_like(edges)
    beside[(first > second).view(np.int8), edge] = region
    singularity, exposure = _singularities(points, edges, beside, plan)

    frame = _around_frame(points, plan)
    edges = np.concatenate([edges, frame], axis=1)
    beside = np.concatenate([beside, 0 * frame], axis=1)
    if len(y_lines):
        along = along_y_lines(y_lines, points, plan.noise)
        along = along[:, ~np.isin(along[0] * len(points) + along[1], keys)]
        edges, beside = np.hstack([edges, along]), np.hstack([beside, 0 * along + NO_BORDER])
    spacing = _SPACING * (plan.width * plan.thickness / len(points)) ** 0.5
    points, edges, whole = _evened(points, edges, spacing)
    return PlaneGraph(points, edges, beside[:, whole], singularity, exposure, y_lines)


def _distinct(values: np.ndarray) -> tuple[np.ndarray, IntArray]:
    """As `numpy.unique` with the inverse, at a third of its cost on small arrays."""
    order = values.argsort()
    values = values[order]
    new = np.ones(len(values), bool)
    new[1:] = values[1:] != values[:-1]
    index = np.empty_like(order)
    index[order] = new.cumsum() - 1
    return values[new], index


def _clipped(plan: Plan) -> tuple[ComplexArray, ComplexArray, IntArray]:
    """The edges within the meshed width, but for those along the frame."""
    ends = np.array([plan.start, plan.end])
    x, y = ends.real, ends.imag
    x[np.abs(x - plan.width) < plan.noise / 2] = plan.width
    heights = y[0] + y[1]
    keep = (np.minimum(*x) < plan.width) & (x[0] + x[1] > 0)
    keep &= (heights > 0) & (heights < 2 * plan.thickness)
    ends = ends[:, keep]
    # An edge that crosses the mirror line is its own image, so it runs along x.
    beyond, edge = (ends.real > plan.width).nonzero()
    ends[beyond, edge] = plan.width + 1j * ends[1 - beyond, edge].imag
    return ends[0], ends[1], plan.region[keep]


def _singularities(
    points: ComplexArray, edges: IntArray, beside: IntArray, plan: Plan
) -> tuple[FloatArray, FloatArray]:
    """1 − α of each vertex, and its exposure.

    Where an interface bends by β, α solves sin απ = κ·sin αβ, with κ = |λ₁ − λ₂|/(λ₁ + λ₂). That
    is close to 1 − α = κ·β/(π + β). The tip of a poor conductor is excited by heat that flows
    across it, and that of a good one by heat that flows along it.
    """
    direction = points[edges[1]] - points[edges[0]]
    direction /= np.abs(direction)
    left, right = plan.conductivity[beside]
    contrast = (right - left) / (left + right)
    normal = 1j * direction * contrast
    contrast = np.abs(contrast)
    ends = edges.ravel()
    pull = sums_by(ends, np.concatenate([direction, -direction]), len(points))
    degree = np.bincount(ends, minlength=len(points))
    strongest = np.zeros(len(points))
    np.maximum.at(strongest, ends, np.concatenate([contrast, contrast]))

    # A face or an end acts as a mirror, but a periodic end goes on at the other.
    on_end = (points.real == 0) | (points.real == plan.width)
    on_face = (points.imag == 0) | (points.imag == plan.thickness)
    opposite = opposites(points, plan.width) if plan.periodic else np.arange(len(points))
    beyond = pull[opposite] if plan.periodic else -pull.conj()
    pull += on_end * beyond + on_face * pull.conj()
    degree += (on_end | on_face) * degree[opposite]
    bend = np.arcsin(np.minimum(np.abs(pull) / 2, 1))
    at_junctions = np.where(degree > 3, _AT_JUNCTIONS[1], _AT_JUNCTIONS[0])
    poor = (sums_by(ends, np.concatenate([normal, normal]), len(points)).conj() * pull).real > 0
    exposure = np.where(poor, pull.real, pull.imag) ** 2 / (np.abs(pull) ** 2 + 1e-9)
    exposure[degree > 2] = 1
    return strongest * np.where(degree > 2, at_junctions, bend / (np.pi / 2 + bend)), exposure


def _around_frame(points: ComplexArray, plan: Plan) -> IntArray:
    """(2, edges), each from its lower point to its higher one."""
    x, y = points.real, points.imag
    sides = [on.nonzero()[0] for on in (x == 0, x == plan.width, y == 0, y == plan.thickness)]
    ends = [side[:-1] for side in sides] + [side[1:] for side in sides]
    return np.concatenate(ends).reshape(2, -1)


def _evened(
    points: ComplexArray, edges: IntArray, spacing: float
) -> tuple[ComplexArray, IntArray, IntArray]:
    """Cut each edge into equal pieces, no longer than `spacing`; and name each piece's edge."""
    start = points[edges[0]]
    step = points[edges[1]] - start
    pieces = (np.abs(step) / spacing).astype(np.intp) + 1
    whole = np.arange(len(pieces)).repeat(pieces)
    place = np.arange(len(whole)) - (pieces.cumsum() - pieces)[whole]
    inner = place.nonzero()[0]
    cut = whole[inner]
    edges = edges[:, whole]
    edges[0, inner] = edges[1, inner - 1] = np.arange(len(points), len(points) + len(inner))
    between = start[cut] + place[inner] / pieces[cut] * step[cut]
    return np.concatenate([points, between]), edges, whole

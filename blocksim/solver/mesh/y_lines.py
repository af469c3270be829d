"""Lines of constant y, such as where a moisture profile bends, as edges for triangles."""

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray, IntArray
from blocksim.solver.mesh.ends import across_ends
from blocksim.solver.mesh.plan import Plan

CLOSEST_Y_LINES = 3
"""Lines that lie closer than this many times the section's noise are one."""


def distinct_y_lines(plan: Plan) -> FloatArray:
    """The lines in rising order, without those that would leave only a sliver."""
    y_lines = np.sort(plan.y_lines[plan.y_lines < plan.thickness - CLOSEST_Y_LINES * plan.noise])
    return y_lines[np.diff(y_lines, prepend=0) > CLOSEST_Y_LINES * plan.noise]


def cut_at(
    y_lines: FloatArray, start: ComplexArray, end: ComplexArray, region: IntArray, noise: float
) -> tuple[ComplexArray, ComplexArray, IntArray]:
    """The edges, cut wherever they cross a line."""
    for y in y_lines:
        rising = start.imag < end.imag
        # Working upwards gives an edge and its reverse the very same point.
        low, high = np.where(rising, start, end), np.where(rising, end, start)
        crossing = (low.imag < y - noise) & (high.imag > y + noise)
        low, step = low[crossing], (high - low)[crossing]
        cut = low.real + (y - low.imag) / step.imag * step.real + 1j * y
        start = np.concatenate([start[~crossing], start[crossing], cut])
        end = np.concatenate([end[~crossing], cut, end[crossing]])
        region = np.concatenate([region[~crossing], region[crossing], region[crossing]])
    return start, end, region


def ends_of_y_lines(y_lines: FloatArray, vertices: ComplexArray, plan: Plan) -> ComplexArray:
    """The points where the lines meet the frame, unless a vertex is there already."""
    ends = np.concatenate([1j * y_lines, 1j * y_lines + plan.width])
    on_frame = vertices[(vertices.real == 0) | (vertices.real == plan.width)]
    if plan.periodic:
        on_frame = np.append(on_frame, across_ends(on_frame, plan.width))
    return ends[(np.abs(ends[:, None] - on_frame) > plan.noise).all(axis=1)]


def along_y_lines(y_lines: FloatArray, points: ComplexArray, noise: float) -> IntArray:
    """(2, edges) that join the points on each line. The points are sorted by x."""
    chains = [(np.abs(points.imag - y) <= noise).nonzero()[0] for y in y_lines]
    pairs = [np.array([chain[:-1], chain[1:]]) for chain in chains]
    return np.concatenate([np.empty((2, 0), np.intp), *pairs], axis=1)

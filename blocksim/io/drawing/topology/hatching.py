"""Recognise hatching that was exploded into lines: parallel, evenly spaced, ending on edges."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from blocksim.arrays import BoolArray, IntArray
from blocksim.io.drawing.lines.layers import names_hatching
from blocksim.io.drawing.lines.linework import Points, Stroke, line_strings, xy
from blocksim.io.drawing.lines.tolerances import Tolerances
from blocksim.io.drawing.topology.joining import tips

_FEWEST_LINES = 6
_MOST_DIRECTIONS = 8
_WIDEST_SPACING = 0.1
_WIDEST_SQUARE_SPACING = 0.025
"""Of the drawing's size. Level or upright lines further apart may well be the sides of webs."""


def split_hatching(
    strokes: list[Stroke], tolerances: Tolerances
) -> tuple[list[Stroke], list[Stroke]]:
    """The strokes that are no hatching, and those that are."""
    straight = np.array([n for n, stroke in enumerate(strokes) if len(stroke.points) == 2])
    if len(straight) < _FEWEST_LINES:
        return strokes, []
    ends = np.array([strokes[number].points for number in straight])
    is_named = np.array([names_hatching(strokes[number].layer) for number in straight])
    is_midway, is_at_joints = _on_edges(strokes, straight, tolerances.noise)
    candidates = np.flatnonzero(is_named | is_midway)
    is_hatching = np.zeros(len(strokes), dtype=bool)
    for _ in range(_MOST_DIRECTIONS):
        if len(candidates) < _FEWEST_LINES:
            break
        direction, is_along = _commonest_direction(ends[candidates], tolerances.noise)
        family = candidates[is_along]
        if _is_evenly_spaced(ends[family], direction, tolerances):
            # Some lines happen to end where two pieces of an edge meet.
            offsets = (ends / direction).imag
            known = KDTree(offsets[family].mean(axis=1)[:, None])
            is_in_line = (known.query(offsets[..., None])[0] <= tolerances.noise).all(axis=1)
            is_in_line &= np.ptp(offsets, axis=1) <= tolerances.noise
            is_hatching[straight[family]] = is_hatching[straight[is_in_line & is_at_joints]] = True
        candidates = candidates[~is_along]
    return (
        [stroke for stroke, hatches in zip(strokes, is_hatching, strict=True) if not hatches],
        [stroke for stroke, hatches in zip(strokes, is_hatching, strict=True) if hatches],
    )


def _on_edges(strokes: list[Stroke], lines: IntArray, noise: float) -> tuple[BoolArray, BoolArray]:
    """Whether each line has an end midway along an edge, and whether both are at joints of edges.

    An edge is a stroke that is closed, or that others continue at both ends.
    """
    reach = 3 * (noise + np.array([stroke.chord_error for stroke in strokes]))
    is_closed = np.array([stroke.closed for stroke in strokes])
    ends = tips(strokes).reshape(-1, 2)
    distances = KDTree(xy(ends)).query(xy(ends), k=3, distance_upper_bound=noise)[0]
    meeting = np.isfinite(distances).sum(axis=1).reshape(-1, 2).min(axis=1)
    edges = np.flatnonzero(meeting > 1)
    spots = ends[lines].ravel()
    edge, end = shapely.STRtree(shapely.points(xy(spots))).query(
        line_strings([strokes[number] for number in edges]), "dwithin", distance=reach[edges]
    )
    edge = edges[edge]
    is_midway = is_closed[edge] | (np.abs(ends[edge] - spots[end, None]).min(axis=1) > reach[edge])
    headings = np.sign(ends[:, 1] - ends[:, 0]) * np.isin(np.arange(len(strokes)), lines)
    is_midway &= np.abs((headings[edge] * headings[lines[end // 2]].conj()).real) < 0.999
    return np.bincount(end[is_midway] // 2, minlength=len(lines)) > 0, meeting[lines] > 2


def _commonest_direction(ends: Points, noise: float) -> tuple[complex, BoolArray]:
    steps = ends[:, 1] - ends[:, 0]
    degrees = np.round(np.degrees(np.angle(steps))).astype(int) % 180
    in_bin = degrees == np.argmax(np.bincount(degrees, np.abs(steps)))
    direction = np.sqrt((steps[in_bin] ** 2).sum())
    direction /= abs(direction)
    across = np.abs((steps / direction).imag)
    return direction, in_bin | (across <= np.minimum(3 * noise, 0.3 * np.abs(steps)))


def _is_evenly_spaced(ends: Points, direction: complex, tolerances: Tolerances) -> bool:
    spacings = np.diff(np.sort((ends.mean(axis=1) / direction).imag))
    spacings = spacings[spacings > 3 * tolerances.noise]
    if len(spacings) < _FEWEST_LINES - 1:
        return False
    is_square = abs((direction**2).imag) < 0.02
    widest = (_WIDEST_SQUARE_SPACING if is_square else _WIDEST_SPACING) * tolerances.size
    is_even = np.abs(np.diff(spacings)) <= 0.03 * spacings[1:] + 2 * tolerances.noise
    return bool(is_even.mean() >= 0.5 and np.median(spacings) <= widest)

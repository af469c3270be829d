"""Recognise dashed lines that were exploded into their dashes, as plotting to PDF does."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from blocksim.io.drawing.lines.counting import components
from blocksim.io.drawing.lines.linework import Stroke, xy
from blocksim.io.drawing.lines.tolerances import Tolerances
from blocksim.io.drawing.topology.joining import tips

_FEWEST_DASHES = 5
_WIDEST_SPACE = 0.02
"""Of the drawing's size."""


def split_dashed(
    strokes: list[Stroke], tolerances: Tolerances
) -> tuple[list[Stroke], list[Stroke]]:
    """The strokes that are no dashes, and one line for each row of dashes."""
    if len(strokes) < _FEWEST_DASHES:
        return strokes, []
    ends = tips(strokes).reshape(-1, 2)
    is_free = KDTree(xy(ends)).query(xy(ends), k=2)[0][:, 1] > tolerances.gap
    is_straight = np.array([len(stroke.points) == 2 for stroke in strokes])
    # A dash may happen to touch one other line; the side of a shape is joined at both ends.
    dashes = np.flatnonzero(is_straight & is_free.reshape(-1, 2).any(axis=1))
    if len(dashes) < _FEWEST_DASHES:
        return strokes, []
    spots = ends[dashes].ravel()
    spaces, near = KDTree(xy(spots)).query(xy(spots), k=6)
    end, column = np.nonzero(spaces <= _WIDEST_SPACE * tolerances.size)
    first, second = end // 2, near[end, column] // 2
    one, other = ends[dashes[first]], ends[dashes[second]]
    steps, lengths = np.diff(one), np.abs(np.diff(other))
    aside = np.abs(((other - one[:, :1]) / np.sign(steps)).imag).max(axis=1)
    in_line = (aside <= tolerances.noise) & (np.abs(steps) >= lengths - tolerances.noise).ravel()
    row = components(len(dashes), first[in_line], second[in_line])

    order = np.argsort(row, kind="stable")
    rows = np.split(dashes[order], np.bincount(row).cumsum()[:-1])
    lines, taken = [], set()
    for members in (members for members in rows if len(members) >= _FEWEST_DASHES):
        points = ends[members].ravel()
        start = points[np.argmax(np.abs(points - points[0]))]
        end_of_row = points[np.argmax(np.abs(points - start))]
        lines.append(replace(strokes[members[0]], points=np.array([start, end_of_row])))
        taken.update(members.tolist())
    return [stroke for number, stroke in enumerate(strokes) if number not in taken], lines

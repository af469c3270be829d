"""The spaces that an outline leaves in its course: gaps in the head joint, and recesses."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.affinity import translate

from blocksim.arrays import BoolArray, IntArray
from blocksim.errors import InputError
from blocksim.model.geometry.noding import polygon_parts
from blocksim.model.geometry.outline import Outline
from blocksim.model.geometry.section import Polygons
from blocksim.model.tables.wall import Span

_NARROW = 0.005
"""A groove up to this deep is shallow, and one up to this wide is as good as closed, m."""
_DEEPEST_GROOVE = 0.15
"""As a share of the thickness."""


@dataclass(frozen=True, eq=False)
class Gaps:
    """The pieces of one pitch of the course that the block does not fill, in the case's units."""

    polygons: Polygons
    in_joint: BoolArray
    """Whether a piece lies between two blocks."""
    on_inside: BoolArray
    on_outside: BoolArray
    shallow: BoolArray
    """Whether it is a groove or a rounded corner, open to a face."""
    wide_open: BoolArray
    """Whether it is deep, and so open to a face that its air is not enclosed."""


def find_gaps(outline: Outline, pitch: float, unit: float) -> Gaps:
    """What lies beside a block whose neighbours stand `pitch` away; `unit` is in metres."""
    shell, slack, thickness = outline.shell, outline.slack, outline.thickness
    before, after = translate(shell, -pitch), translate(shell, pitch)
    overlap = shell.intersection(after)
    if pitch > outline.pitch and not overlap.buffer(-2 * slack).is_empty:
        raise InputError(
            "wall.head_joint: the ends hook into one another, and leave no room for a joint of "
            "that width; make it narrower"
        )
    strip = shapely.box(-pitch, 0, outline.width + pitch, thickness)
    free = strip.difference(shapely.union_all([before, shell, after]))
    # Shrinking and growing again removes the hairlines between edges that were meant to meet.
    pieces = shapely.get_parts(free.buffer(-slack, join_style="mitre"))
    pieces = shapely.buffer(pieces[~shapely.is_empty(pieces)], slack, join_style="mitre")
    pieces = pieces[shapely.dwithin(pieces, shell, slack) & ~shapely.dwithin(pieces, before, slack)]

    x0, y0, x1, y1 = shapely.bounds(pieces).reshape(-1, 4).T
    on_inside, on_outside = y0 < slack, y1 > thickness - slack
    narrow = _NARROW / unit + outline.noise
    deepest = np.minimum(np.maximum(x1 - x0 + 4 * slack, narrow), _DEEPEST_GROOVE * thickness)
    shallow = (on_inside | on_outside) & (y1 - y0 <= deepest)
    faces = [[(-pitch, y), (outline.width + pitch, y)] for y in (slack, thickness - slack)]
    mouth = shapely.length(shapely.intersection(pieces, shapely.multilinestrings(faces)))
    in_joint = shapely.dwithin(pieces, after, slack)
    return Gaps(pieces, in_joint, on_inside, on_outside, shallow, ~shallow & (mouth > narrow))


def split_by_spans(gaps: Gaps, spans: Sequence[Span], noise: float) -> tuple[Gaps, IntArray]:
    """The gaps with the joint cut where its filling changes, and the span of each piece.

    A piece that is not in the joint has the span −1.
    """
    if len(spans) <= 1 or not gaps.in_joint.any():
        return gaps, np.where(gaps.in_joint, len(spans) - 1, -1)
    joint, others = np.flatnonzero(gaps.in_joint), np.flatnonzero(~gaps.in_joint)
    x0, _, x1, _ = shapely.total_bounds(gaps.polygons[joint])
    boxes = [shapely.box(2 * x0 - x1, span.low, 2 * x1 - x0, span.high) for span in spans]
    pieces, pair = polygon_parts(shapely.intersection(gaps.polygons[joint, None], boxes).ravel())
    # A strip that ends at the edge of a pocket may leave a sliver of it.
    kept = shapely.area(pieces) > noise * shapely.length(pieces) / 2
    whole, span = np.divmod(pair[kept], len(spans))
    source = np.append(others, joint[whole])
    cut = Gaps(
        np.append(gaps.polygons[others], pieces[kept]),
        gaps.in_joint[source],
        gaps.on_inside[source],
        gaps.on_outside[source],
        gaps.shallow[source],
        gaps.wide_open[source],
    )
    return cut, np.append(np.full(len(others), -1), span)

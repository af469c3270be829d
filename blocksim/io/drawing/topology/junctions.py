"""Open lines that meet others anywhere but end to end: in a T, or with a little overshoot.

Lines that merely cross, as centre lines do, do not meet.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from blocksim.io.drawing.lines.arrangement import Geometries, segment_lines, segments_of
from blocksim.io.drawing.lines.linework import Points, Stroke, line_strings, points_of
from blocksim.io.drawing.lines.tolerances import Tolerances
from blocksim.io.drawing.topology.joining import tips

_OVERSHOOT_OF_LINE, _OVERSHOOT_OF_DRAWING = 0.2, 0.02
"""The most by which a line runs past the one that it meets."""


class Junctions(NamedTuple):
    chords: list[Stroke]
    """Lines with both ends on closed shapes, which they divide."""
    linked: list[Stroke]
    """Other lines that meet two more, and so may close shapes of their own."""
    loose: list[Stroke]


def find_junctions(
    chains: list[Stroke], closed: list[Stroke], networks: list[Stroke], tolerances: Tolerances
) -> Junctions:
    """Sort open chains by what they meet. Those that meet are extended to cross for certain."""
    if not chains:
        return Junctions([], [], [])
    strokes = [*chains, *networks, *closed]
    lines = line_strings(strokes)
    own, ends = lines[: len(chains)], tips(chains)
    lengths = shapely.length(own)
    overshoot = np.minimum(_OVERSHOOT_OF_LINE * lengths, _OVERSHOOT_OF_DRAWING * tolerances.size)
    along = np.column_stack([overshoot, lengths - overshoot])
    insets = points_of(shapely.line_interpolate_point(own[:, None], along))
    end, other, foot, normal = _meetings(ends, insets, lines, strokes, tolerances.gap)

    is_through = _passes_through(own, lines[len(chains) :], ends, overshoot + tolerances.gap)
    on_closed = np.bincount(end[other >= len(chains) + len(networks)], minlength=len(ends)) > 0
    is_met = np.bincount(end, minlength=len(ends)) > 0
    met_by = np.unique(np.column_stack([other, end])[other != end // 2], axis=0)[:, 0]
    count = (
        is_met.reshape(-1, 2).sum(axis=1)
        + np.bincount(met_by, minlength=len(strokes))[: len(chains)]
    )

    # The nearest meeting decides where an end that falls short goes.
    order = np.lexsort((np.abs(foot - ends[end]), end))
    nearest = order[np.flatnonzero(np.diff(end[order], prepend=-1))]
    landings = {
        int(end[n]): (foot[n], normal[n] * 1e-3 * tolerances.noise)
        for n in nearest
        if abs(foot[n] - ends[end[n]]) <= tolerances.gap + strokes[other[n]].chord_error
    }
    found = Junctions([], [], [])
    for number, chain in enumerate(chains):
        if is_through[number] or count[number] < 2:
            found.loose.append(chain)
            continue
        points = chain.points
        for side in (0, 1):
            points = points[::-1]
            if landing := landings.get(2 * number + side):
                place, step = landing
                points = np.append(points, [place - step, place + step])
        is_chord = on_closed[2 * number] and on_closed[2 * number + 1]
        (found.chords if is_chord else found.linked).append(replace(chain, points=points))
    return found


def _meetings(
    ends: Points, insets: Points, lines: Geometries, strokes: list[Stroke], gap: float
) -> tuple[np.ndarray, np.ndarray, Points, Points]:
    """Each end whose last stretch reaches a line: with that line, its nearest point and normal."""
    starts, stops, owners = segments_of(lines)
    errors = np.array([stroke.chord_error for stroke in strokes])
    stretches = shapely.STRtree(segment_lines(insets, ends))
    # Only the pieces of lines that come near an end are made into geometries.
    near = np.unique(stretches.query(lines, "dwithin", distance=gap + errors)[0])
    pieces = np.flatnonzero(np.isin(owners, near))
    piece, end = stretches.query(
        segment_lines(starts[pieces], stops[pieces]), "dwithin", gap + errors[owners[pieces]]
    )
    piece = pieces[piece]
    steps = stops - starts
    share = np.clip(((ends[end] - starts[piece]) / steps[piece]).real, 0, 1)
    foot = starts[piece] + share * steps[piece]

    # A line meets itself only after a detour.
    travelled = np.append(0, np.cumsum(np.abs(steps)))
    bounds = travelled[np.searchsorted(owners, np.arange(len(strokes) + 1))]
    detour = np.abs(travelled[piece] + share * np.abs(steps[piece]) - bounds[(end + 1) // 2])
    direct = np.abs(ends - insets)[end] + gap + errors[owners[piece]]
    is_real = (owners[piece] != end // 2) | (detour > 3 * direct)
    # Past the end of a piece, the way to it stands in for its normal.
    is_beyond = ((share == 0) | (share == 1)) & (np.abs(foot - ends[end]) > 1e-6 * gap)
    normal = np.where(is_beyond, foot - ends[end], 1j * steps[piece])
    normal /= np.abs(normal)
    return end[is_real], owners[piece[is_real]], foot[is_real], normal[is_real]


def _passes_through(
    lines: Geometries, shapes: Geometries, ends: Points, overshoot: np.ndarray
) -> np.ndarray:
    """Whether each line crosses the edge of a shape, further in than it may overshoot."""
    shape, line = shapely.STRtree(lines).query(shapes, "intersects")
    parts, pair = shapely.get_parts(
        shapely.intersection(lines[line], shapes[shape]), return_index=True
    )
    is_point = (shapely.get_type_id(parts) == 0) & ~shapely.is_empty(parts)
    line, places = line[pair[is_point]], points_of(parts[is_point])
    is_far = np.abs(ends.reshape(-1, 2)[line] - places[:, None]).min(axis=1) > overshoot[line]
    return np.bincount(line[is_far], minlength=len(lines)) > 0

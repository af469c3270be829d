"""Tell lines that were meant to close a shape from those that never were."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from scipy.spatial import KDTree

from blocksim.io.drawing.lines.linework import Stroke, xy
from blocksim.io.drawing.lines.messages import (
    DrawingError,
    fault_at,
    layer_names,
    listed,
    place_text,
)
from blocksim.io.drawing.lines.tolerances import WIDEST_GAP, Tolerances
from blocksim.io.drawing.topology.joining import merged, tips
from blocksim.io.drawing.topology.rings import Ring

Gap = tuple[complex, complex]

_LARGEST_GAP_SHARE = 0.1
"""Of a loop's length, where several chains make up the loop."""


def broken_rings(chains: list[Stroke], tolerances: Tolerances) -> tuple[list[Ring], list[Stroke]]:
    """The faulty rings of chains that would close but for gaps, and the other chains."""
    rings, used = [], set()
    for loop, gaps, members in _broken_loops(chains):
        used.update(members)
        if (hull := shapely.LineString(xy(loop.points)).convex_hull).area:
            polygon = shapely.Polygon(xy(loop.points))
            polygon = polygon if polygon.is_valid else hull
            rings.append(Ring(polygon, loop, fault=_open(loop, gaps, tolerances), is_open=True))
    return rings, [chain for number, chain in enumerate(chains) if number not in used]


def _open(loop: Stroke, gaps: list[Gap], tolerances: Tolerances) -> DrawingError:
    spans = (f"{abs(a - b):.4g} between {place_text(a)} and {place_text(b)}" for a, b in gaps)
    enough = float(f"{1.1 * max(abs(a - b) for a, b in gaps) / tolerances.case_unit:.2g}")
    is_narrow = enough * tolerances.case_unit <= WIDEST_GAP * tolerances.size
    widen = f"set gap_tolerance = {enough:g} under [block], " if is_narrow else ""
    return fault_at(
        f"a shape on {layer_names([loop.layer])} is not closed: it has a gap of "
        f"{listed(spans, 4)}. Join the lines there, {widen}or move them to a layer that "
        "ignore_layers names.",
        [end for gap in gaps for end in gap],
    )


def _broken_loops(chains: list[Stroke]) -> Iterator[tuple[Stroke, list[Gap], list[int]]]:
    """Loops that would close but for gaps, each with its gaps and the numbers of its chains."""
    if not chains:
        return
    ends = tips(chains)
    numbers = np.arange(len(ends))
    _, near = KDTree(xy(ends)).query(xy(ends), k=min(3, len(ends)))
    # A straight line cannot close on itself, however short it is.
    straight = np.repeat([len(chain.points) == 2 for chain in chains], 2)
    barred = (near == numbers[:, None]) | (straight[:, None] & (near == numbers[:, None] ^ 1))
    partners = near[numbers, np.argmin(barred, axis=1)]
    partners = np.where((partners[partners] == numbers) & ~barred.all(axis=1), partners, -1)

    visited: set[int] = set()
    in_loops: set[int] = set()
    for first in range(len(chains)):
        entries, entry = [], 2 * first
        while entry >= 0 and entry // 2 not in visited:
            visited.add(entry // 2)
            entries.append(entry)
            entry = int(partners[entry ^ 1])
        if len(entries) < 2 or entry != 2 * first:
            continue
        members = [entry // 2 for entry in entries]
        runs = [chains[e // 2].points[:: -1 if e % 2 else 1] for e in entries]
        gaps = [(ends[entry ^ 1], ends[partners[entry ^ 1]]) for entry in entries]
        loop = merged([chains[m] for m in members], np.concatenate([*runs, runs[0][:1]]))
        headings = np.angle(np.concatenate([np.diff(run) for run in runs]))
        is_hatching = np.abs(np.sin(headings - headings[0])).max() < 0.01
        length = np.abs(np.diff(loop.points)).sum()
        if not is_hatching and sum(abs(a - b) for a, b in gaps) < _LARGEST_GAP_SHARE * length:
            in_loops.update(members)
            yield loop, gaps, members

    for number, chain in enumerate(chains):
        if number not in in_loops and _turns_back(chain):
            points = chain.points
            yield merged([chain], np.append(points, points[0])), [(points[0], points[-1])], [number]


def _turns_back(chain: Stroke) -> bool:
    steps = np.diff(chain.points)
    steps = steps[steps != 0]
    return bool(abs(np.angle(steps[1:] * steps[:-1].conj()).sum()) > 0.75 * math.pi)

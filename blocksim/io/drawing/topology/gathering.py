"""Gather the rings that a drawing's strokes make, each only once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
import shapely
from scipy.spatial import KDTree

from blocksim.arrays import FloatArray
from blocksim.io.drawing.lines.counting import check_counts, least_loops
from blocksim.io.drawing.lines.linework import Linework, Paint, Stroke, line_strings
from blocksim.io.drawing.lines.messages import counted, place_text
from blocksim.io.drawing.lines.tolerances import Tolerances
from blocksim.io.drawing.topology.dashes import split_dashed
from blocksim.io.drawing.topology.figures import rings_among
from blocksim.io.drawing.topology.gaps import broken_rings
from blocksim.io.drawing.topology.hatching import split_hatching
from blocksim.io.drawing.topology.joining import join
from blocksim.io.drawing.topology.junctions import find_junctions
from blocksim.io.drawing.topology.rings import Ring, nearly_equal, rings_of
from blocksim.limits import MAX_SHAPES


@dataclass
class Gathered:
    rings: list[Ring]
    chords: list[Stroke]
    """Lines that run from edge to edge."""
    hatching: list[Stroke]
    loose: list[Stroke]


def gather(
    strokes: list[Stroke], inserts: set[str], tolerances: Tolerances, linework: Linework
) -> Gathered:
    """The rings that the strokes make, and the lines that are left over.

    A ring on one of the layers of `inserts` is never taken for a copy of one on another layer.
    """
    noise = tolerances.noise
    strokes, hatching = split_hatching(strokes, tolerances)
    pieces, dashed = split_dashed([stroke for stroke in strokes if not stroke.closed], tolerances)
    if len(pieces) > MAX_SHAPES:
        marks = [(p[0], p[-1], (p[1] + p[-2]) / 2) for p in (piece.points for piece in pieces)]
        check_counts(shapes=least_loops(marks))
    joined = join(pieces, tolerances)
    rings = rings_of([stroke for stroke in strokes if stroke.closed] + joined.loops, noise)
    copies = joined.duplicates + len(rings)
    rings = _without_copies(rings, inserts, noise)
    check_counts(shapes=len(rings))

    edges = _Edges([ring.stroke for ring in rings], noise)
    networks, loose = (edges.not_retraced(s, inserts) for s in (joined.networks, joined.loose))
    if networks:  # Half a network closes nothing.
        networks = joined.networks
    copies += len(joined.loose) - len(loose) - len(rings)
    chords, linked, loose = find_junctions(loose, [r.stroke for r in rings], networks, tolerances)
    if figures := list(rings_among(networks, linked, noise)):
        sides = [ring.stroke for ring in figures] + [
            Stroke(shapely.get_coordinates(part) @ [1, 1j]) for r in figures for part in r.parts
        ]
        unused = _Edges(sides, tolerances.gap).share_along(linked) < 0.3
        linked = [chain for chain, is_unused in zip(linked, unused, strict=True) if is_unused]
    notches, chords = _notches(chords, edges, tolerances)
    broken, loose = broken_rings([*loose, *linked], tolerances)
    if figures or notches:
        rings = _without_copies([*rings, *figures, *notches], inserts, noise)

    if hatching:
        linework.ignored["lines of hatching"] += len(hatching)
    if copies > sum(stroke.paint == "fill" for stroke in strokes):
        linework.notes.append(f"Dropped {counted(copies, 'line')} drawn on top of others.")
    if joined.healed:
        width, place = max(joined.healed, key=lambda gap: gap[0])
        linework.notes.append(
            f"Healed {counted(len(joined.healed), 'gap')} between lines; the widest was "
            f"{width:.2g} drawing units, at {place_text(place)}."
        )
    return Gathered(rings + broken, chords, hatching, loose + dashed)


def _notches(
    chords: list[Stroke], edges: "_Edges", tolerances: Tolerances
) -> tuple[list[Ring], list[Stroke]]:
    """The shapes that a side of another shape closes, and the other chords."""
    bent = [
        c for c in chords if c.points[0] != c.points[-1] and _turning(c, tolerances) > math.pi / 3
    ]
    bridges = [Stroke(c.points[[0, -1]], chord_error=c.chord_error) for c in bent]
    closed = [c for c, share in zip(bent, edges.share_along(bridges), strict=True) if share == 1]
    loops = [replace(c, points=np.append(c.points, c.points[0])) for c in closed]
    taken = set(map(id, closed))
    return rings_of(loops, tolerances.noise), [chord for chord in chords if id(chord) not in taken]


def _turning(chain: Stroke, tolerances: Tolerances) -> float:
    steps = np.diff(chain.points)
    steps = steps[np.abs(steps) > 0.01 * tolerances.noise]
    return float(abs(np.angle(steps[1:] * steps[:-1].conj()).sum()))


def _without_copies(rings: list[Ring], inserts: set[str], noise: float) -> list[Ring]:
    """Keep one of each set of like rings: the one that shows best, such as a line on a fill."""
    paints = get_args(Paint)
    rings = sorted(rings, key=lambda ring: (paints.index(ring.stroke.paint), bool(ring.fault)))
    groups = {layer: number for number, layer in enumerate(inserts, start=1)}
    forms = shapely.to_wkb(shapely.normalize([ring.polygon for ring in rings]))
    different: dict[tuple[int, bytes], Ring] = {}
    for ring, form in zip(rings, forms, strict=True):
        different.setdefault((groups.get(ring.layer, 0), form), ring)
    rings = list(different.values())
    if len(rings) < 2:
        return rings

    bounds = shapely.bounds([ring.polygon for ring in rings])
    kinds = np.array([kind for kind, _ in different])
    chord_errors = np.array([ring.stroke.chord_error for ring in rings])
    distances, near = KDTree(bounds).query(bounds, k=min(6, len(rings)), p=np.inf)
    reach = noise + chord_errors[:, None] + chord_errors[near]
    likely = (distances <= reach) & (near < np.arange(len(rings))[:, None])
    copies: set[int] = set()
    for later, column in zip(*np.nonzero(likely & (kinds[near] == kinds[:, None])), strict=True):
        first, second = rings[near[later, column]].polygon, rings[later].polygon
        if later not in copies and nearly_equal(first, second, reach[later, column]):
            copies.add(later)
    return [ring for number, ring in enumerate(rings) if number not in copies]


class _Edges:
    """Closed lines, to ask whether other lines run along them."""

    def __init__(self, strokes: list[Stroke], noise: float) -> None:
        self.tree = shapely.STRtree(line_strings(strokes))
        shapely.prepare(self.tree.geometries)
        self.reach = noise + np.array([stroke.chord_error for stroke in strokes])

    def not_retraced(self, strokes: list[Stroke], inserts: set[str]) -> list[Stroke]:
        shares = zip(strokes, self.share_along(strokes), strict=True)
        return [stroke for stroke, share in shares if share < 1 or stroke.layer in inserts]

    def share_along(self, strokes: Sequence[Stroke]) -> FloatArray:
        """The share of each stroke's length that lies on an edge."""
        if not strokes or not self.reach.size:
            return np.zeros(len(strokes))
        stations = (np.arange(12) + 0.5) / 12
        lines = line_strings(strokes)[:, None]
        spots = shapely.line_interpolate_point(lines, stations, normalized=True).ravel()
        chord_errors = np.repeat([stroke.chord_error for stroke in strokes], len(stations))
        x, y = shapely.get_coordinates(spots).T
        margin = chord_errors + self.reach.max()
        spot, edge = self.tree.query(shapely.box(x - margin, y - margin, x + margin, y + margin))
        reach = self.reach[edge] + chord_errors[spot]
        on_edge = np.zeros(len(spots), dtype=bool)
        on_edge[spot[shapely.dwithin(self.tree.geometries[edge], spots[spot], reach)]] = True
        return on_edge.reshape(len(strokes), -1).mean(axis=1)

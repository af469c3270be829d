"""Join loose lines and arcs, end to end, into loops.

What stays open is left to junctions.py, and what branches to figures.py.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from blocksim.arrays import IntArray
from blocksim.io.drawing.lines.counting import components
from blocksim.io.drawing.lines.linework import Points, Stroke, xy
from blocksim.io.drawing.lines.tolerances import Tolerances

_EXACT = 1e-3
"""Ends closer than this share of the tolerance differ by rounding only."""


@dataclass
class Joined:
    loops: list[Stroke] = field(default_factory=list)
    networks: list[Stroke] = field(default_factory=list)
    """The runs between the branches of loops that share ends."""
    loose: list[Stroke] = field(default_factory=list)
    healed: list[tuple[float, complex]] = field(default_factory=list)
    """The width and place of each gap that was closed."""
    duplicates: int = 0


def join(strokes: list[Stroke], tolerances: Tolerances) -> Joined:
    """Join open strokes end to end: on each layer, then across layers, then across wider gaps."""
    joined = Joined()
    layers = {layer: number for number, layer in enumerate({s.layer: 0 for s in strokes})}
    reaches = sorted({min(tolerances.noise, tolerances.gap), tolerances.gap})
    joined.loose = _join(strokes, [layers[stroke.layer] for stroke in strokes], reaches[0], joined)
    for reach in reaches:
        joined.loose = _join(joined.loose, [0] * len(joined.loose), reach, joined)
    return joined


def tips(strokes: list[Stroke], inset: int = 0) -> Points:
    """The first and last point of each stroke in turn, or the points `inset` in from them."""
    return np.array([(s.points[inset], s.points[-1 - inset]) for s in strokes]).ravel()


def _join(strokes: list[Stroke], groups: list[int], tolerance: float, out: Joined) -> list[Stroke]:
    """Add the loops within each group to `out`, and return the chains that stay open."""
    if not strokes:
        return []
    ends = tips(strokes)
    spots = np.column_stack([xy(ends - ends[0]) / tolerance, 10.0 * np.repeat(groups, 2)])
    _, firsts, nodes = np.unique(
        np.round(spots / _EXACT) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    nodes = nodes.reshape(-1, 2)
    kept = _without_duplicates(strokes, nodes, range(len(strokes)), tolerance, out)

    # Ends within a run of tiny pieces are left alone, or the run would collapse.
    degrees = np.bincount(nodes[kept].ravel(), minlength=len(firsts))
    is_tiny = np.abs(ends[::2] - ends[1::2]) <= 2 * tolerance
    in_run = np.bincount(nodes[is_tiny].ravel(), minlength=len(firsts)) > 0
    free = np.flatnonzero(((degrees != 2) | ~in_run) & (degrees > 0))
    free_spots = spots[firsts[free]].reshape(-1, 3)
    distances, near = KDTree(free_spots).query(free_spots, k=8, distance_upper_bound=1.0)
    rows, columns = np.nonzero(np.isfinite(distances))
    nodes = components(len(firsts), free[rows], free[near[rows, columns]])[nodes]
    places = _meeting_places(ends, tips(strokes, inset=1), nodes.ravel())
    gaps = np.zeros(len(places))
    np.maximum.at(gaps, nodes.ravel(), np.abs(ends - places[nodes.ravel()]))
    out.healed += [(gaps[n], places[n]) for n in np.flatnonzero(gaps > _EXACT * tolerance)]
    kept = _without_duplicates(strokes, nodes, kept, tolerance, out)

    graph = _Graph(strokes, nodes.tolist(), places)
    dangling = graph.dangling(kept)
    for chain, first, last in graph.chains(edge for edge in kept if edge not in dangling):
        (out.loops if first == last else out.networks).append(chain)
    return [chain for chain, _, _ in graph.chains(sorted(dangling))]


def _without_duplicates(
    strokes: list[Stroke], nodes: IntArray, edges: Iterable[int], tolerance: float, out: Joined
) -> list[int]:
    pairs = np.sort(nodes, axis=1).tolist()
    between: dict[tuple[int, int], list[Stroke]] = defaultdict(list)
    kept = []
    for edge in edges:
        stroke, (first, last) = strokes[edge], pairs[edge]
        if first == last and np.abs(stroke.points - stroke.points[0]).max() <= 2 * tolerance:
            continue
        rivals = between[first, last]
        if any(
            abs(_middle(stroke) - _middle(rival))
            <= tolerance + stroke.chord_error + rival.chord_error
            for rival in rivals[-4:]
        ):
            out.duplicates += 1
        else:
            rivals.append(stroke)
            kept.append(edge)
    return kept


def _middle(stroke: Stroke) -> complex:
    """The centre of gravity of the line."""
    points = stroke.points
    lengths = np.abs(points[1:] - points[:-1]) + 1e-300
    return complex((points[1:] + points[:-1]) @ (lengths / lengths.sum())) / 2


def _meeting_places(ends: Points, neighbours: Points, nodes: IntArray) -> Points:
    """Where line ends join: at the x of the most upright line and the y of the most level one."""
    slopes = np.abs(np.sin(np.angle(ends - neighbours)))
    order = np.lexsort((slopes, nodes))
    starts = np.flatnonzero(np.diff(nodes[order], prepend=-1))
    stops = np.append(starts[1:], len(order)) - 1
    return ends[order[stops]].real + 1j * ends[order[starts]].imag


@dataclass
class _Graph:
    """Strokes as the edges between numbered nodes."""

    strokes: list[Stroke]
    nodes: list[list[int]]
    places: Points

    def _edges_at(self, edges: Iterable[int]) -> dict[int, list[int]]:
        edges_at = defaultdict(list)
        for edge in edges:
            for node in self.nodes[edge]:
                edges_at[node].append(edge)
        return edges_at

    def dangling(self, edges: list[int]) -> set[int]:
        """The edges that lead to no loop."""
        edges_at = self._edges_at(edges)
        degrees = {node: len(meeting) for node, meeting in edges_at.items()}
        dead_ends = [node for node, degree in degrees.items() if degree == 1]
        dangling: set[int] = set()
        while dead_ends:
            for edge in edges_at[dead_ends.pop()]:
                if edge not in dangling:
                    dangling.add(edge)
                    for node in self.nodes[edge]:
                        degrees[node] -= 1
                        if degrees[node] == 1:
                            dead_ends.append(node)
        return dangling

    def chains(self, edges: Iterable[int]) -> Iterator[tuple[Stroke, int, int]]:
        """The longest runs without a branch, each with its first and last node."""
        edges_at = self._edges_at(edges)
        used: set[int] = set()
        for first in sorted(edges_at, key=lambda node: len(edges_at[node]) == 2):
            for edge in edges_at[first]:
                node, members, runs = first, [], [self.places[first : first + 1]]
                while edge not in used:
                    used.add(edge)
                    stroke, (start, stop) = self.strokes[edge], self.nodes[edge]
                    points, node = (
                        (stroke.points, stop) if start == node else (stroke.points[::-1], start)
                    )
                    runs += [points[1:-1], self.places[node : node + 1]]
                    members.append(stroke)
                    if len(edges_at[node]) == 2:
                        edge = sum(edges_at[node]) - edge
                if members:
                    yield merged(members, np.concatenate(runs)), first, node


def merged(members: list[Stroke], points: Points) -> Stroke:
    """One stroke through `points`, on the layer of the member that reaches furthest."""
    main = max(members, key=lambda member: abs(member.points[-1] - member.points[0]))
    return Stroke(points, main.layer, max(m.chord_error for m in members), main.paint, main.source)

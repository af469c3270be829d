"""Shorten and split slots where they reach a face's shell or an obstacle's zone.

A slot is a rectangle in x and v, the height above the rows' centreline: y = v + centreline(x).
What is left of it is rectangles again, so that its walls stay straight whatever the obstacle.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely

from blocksim.arrays import FloatArray, IntArray
from blocksim.model.geometry.section import Polygons
from blocksim.model.layouts.corners import SHARPEST, blunted
from blocksim.model.layouts.patterns import Centreline

_Box = tuple[float, float, float, float]
"""x0, v0, x1, v1."""

_NARROWED_WORTH = 0.75
"""What a narrowed slot's area counts for. So a slot keeps its depth, unless that costs a quarter
of the air that narrowing would leave."""
_MOST_NARROWINGS = 4
"""The depths that are tried from each side of a slot."""


def overlaps(holes: Polygons, zones: Polygons, rounding: float) -> tuple[IntArray, Polygons]:
    """The pieces that holes share with zones, each with its hole. To touch is not to overlap."""
    zone, hole = shapely.STRtree(holes).query(zones, predicate="intersects")
    pieces, pair = shapely.get_parts(
        shapely.intersection(holes[hole], zones[zone]), return_index=True
    )
    real = shapely.area(pieces) > rounding * shapely.length(pieces)
    return hole[pair[real]], pieces[real]


@dataclass(frozen=True)
class Cutter:
    """How the slots of one pattern are cut; lengths in the case's units."""

    centreline: Centreline
    faces: tuple[float, float]
    """The least and the greatest y of any slot."""
    web: float
    """The least solid between two pieces of one slot."""
    min_size: float
    rounding: float

    def cut(self, slots: FloatArray, zones: Polygons) -> list[FloatArray]:
        """The corners of all that is left of the slots, which are rows of x0, v0, x1, v1."""
        taken = self._taken(slots, zones)
        x0, v0, x1, v1 = slots.T
        heights = self.centreline.at(np.array([x0, (x0 + x1) / 2, x1]))
        low, high = self.faces
        beyond = v0 + heights.min(axis=0) < low - self.rounding
        beyond |= v1 + heights.max(axis=0) > high + self.rounding
        rings = []
        for index, slot in enumerate(map(tuple, slots.tolist())):
            if beyond[index] or index in taken:
                rings += [self._ring(box, True) for box in self._remains(slot, taken[index])]
            else:
                rings.append(self._ring(slot, False))
        return rings

    def _taken(self, slots: FloatArray, zones: Polygons) -> defaultdict[int, list[_Box]]:
        """Boxes round what the zones take of each slot."""
        taken: defaultdict[int, list[_Box]] = defaultdict(list)
        if len(zones) == 0:
            return taken
        # A slot can bend only in its middle, so each half has the same shape in y as in v.
        halves = np.repeat(slots, 2, axis=0)
        halves[::2, 2] = halves[1::2, 0] = (slots[:, 0] + slots[:, 2]) / 2
        x, v = halves[:, [0, 2, 2, 0]], halves[:, [1, 1, 3, 3]]
        legs = shapely.polygons(np.stack([x, v + self.centreline.at(x)], axis=-1))
        if self.centreline.slope:
            room = shapely.box(x.min() - 1, self.faces[0], x.max() + 1, self.faces[1])
            legs = shapely.intersection(legs, room)
        half, pieces = overlaps(legs, zones, self.rounding)
        level = shapely.transform(
            pieces, lambda xy: xy - np.outer(self.centreline.at(xy[:, 0]), [0, 1])
        )
        for index, box in zip((half // 2).tolist(), shapely.bounds(level).tolist(), strict=True):
            taken[index].append(tuple(box))
        return taken

    def _remains(self, slot: _Box, taken: list[_Box]) -> list[_Box]:
        """The pieces of a slot: at its full depth, or narrower where a zone only grazes it."""
        x0, v0, x1, v1 = slot
        least = self.min_size * self.centreline.stretch
        lows = sorted({box[3] for box in taken if box[3] <= v1 - least})[-_MOST_NARROWINGS:]
        highs = sorted({box[1] for box in taken if box[1] >= v0 + least})[:_MOST_NARROWINGS]
        best: list[_Box] = []
        most = 0.0
        for low, high in product([v0, *lows], [v1, *highs]):
            is_full = (low, high) == (v0, v1)
            if not is_full and high - low < least:
                continue
            blocked = [
                (start, end)
                for start, bottom, end, top in taken
                if top > low + self.rounding and bottom < high - self.rounding
            ]
            blocked += self._wedges((x0, low, x1, high))
            spans = self._between(x0, x1, blocked)
            worth = sum(end - start for start, end in spans) * (high - low)
            worth *= 1 if is_full else _NARROWED_WORTH
            if worth > most * (1 + 1e-9):
                best, most = [(start, low, end, high) for start, end in spans], worth
        return best

    def _wedges(self, slot: _Box) -> Iterator[tuple[float, float]]:
        """The ranges of x in which the faces' shells leave too little of a slot's depth."""
        x0, v0, x1, v1 = slot
        if not self.centreline.slope:
            return
        least = min(self.min_size * self.centreline.stretch, v1 - v0)
        limits = (self.faces[0] - v1 + least, -1), (self.faces[1] - v0 - least, 1)
        xs = x0, (x0 + x1) / 2, x1
        legs = pairwise(zip(xs, self.centreline.at(np.array(xs)).tolist(), strict=True))
        for ((start, first), (end, last)), (limit, way) in product(legs, limits):
            before, after = way * (first - limit), way * (last - limit)
            if min(before, after) > 0:
                yield start, end
            elif max(before, after) > self.rounding:
                crossing = start + (end - start) * before / (before - after)
                yield (start, crossing) if before > 0 else (crossing, end)

    def _between(
        self, x0: float, x1: float, blocked: list[tuple[float, float]]
    ) -> list[tuple[float, float]]:
        """The free ranges that are long enough to make, at least a web apart."""
        free, reached = [], x0
        for start, end in [*sorted(blocked), (x1, x1)]:
            if start - reached >= min(self.min_size, x1 - x0) - self.rounding:
                free.append([reached, start])
            reached = max(reached, end)
        for first, second in pairwise(free):
            lack = max(self.web - (second[0] - first[1]), 0)
            first[1] -= lack / 2
            second[0] += lack / 2
        least = min(self.min_size, x1 - x0) - self.rounding
        return [(start, end) for start, end in free if end - start >= least]

    def _ring(self, box: _Box, is_cut: bool) -> FloatArray:
        """The corners of a piece, anticlockwise."""
        x0, v0, x1, v1 = box
        if not self.centreline.slope:
            return np.array([(x0, v0), (x1, v0), (x1, v1), (x0, v1)])
        bends = self.centreline.x[slice(*self.centreline.x.searchsorted([x0, x1]))]
        x = np.array([x0, *bends[bends > x0], x1])
        y = self.centreline.at(x)
        ring = np.array([np.append(x, x[::-1]), np.append(y + v0, y[::-1] + v1)]).T
        if is_cut:
            within = shapely.Polygon(ring) & shapely.box(x0, self.faces[0], x1, self.faces[1])
            ring = shapely.get_coordinates(shapely.orient_polygons(within))[:-1]
        is_sharp = abs(self.centreline.slope) > np.tan(np.radians(90 - SHARPEST)) + 1e-9
        return blunted(ring, self.min_size) if is_cut or is_sharp else ring

"""The holes that are left of a pattern once it keeps its shells and its clearance."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from blocksim.arrays import FloatArray
from blocksim.model.geometry.section import Polygons
from blocksim.model.layouts.cutting import Cutter, overlaps
from blocksim.model.layouts.obstacles import Obstacles, polygons_round
from blocksim.model.layouts.patterns import Pattern, Placement

_ROUNDING = 1e-13
"""As a share of the block's longer side."""
_HALVINGS = 30


class TrimmedHoles(NamedTuple):
    """Single holes, in the pattern's own axes."""

    shapes: list[dict[str, Any]]
    """The keys of each."""
    area: float


@dataclass(frozen=True)
class Trimmer:
    """Fits the placements of one pattern round the same obstacles."""

    pattern: Pattern
    obstacles: Obstacles

    def holes(self, placed: Placement) -> TrimmedHoles:
        """What is left of the holes: slots are shortened or split, and other holes shrink."""
        pattern, layout = self.pattern, self.pattern.layout
        span = max(pattern.width, pattern.thickness)
        centreline = pattern.centreline(placed)
        left, right = pattern.ends or (placed.x.margin,) * 2
        evenly = min(placed.y.margin, *(shell for shell in (left, right) if shell), math.inf)
        near, far = pattern.faces or (evenly,) * 2
        # Without `web`, the pattern's own thinnest web; a single hole has only its shells.
        cross_web = placed.x.pitch - placed.x.size if pattern.has_cross_webs(placed) else math.inf
        web = layout.web or min(placed.web, cross_web)
        web = web if math.isfinite(web) else evenly
        zones = self.obstacles.zones(layout.clearance or web, (left, near, right, far))
        depth = placed.y.size / centreline.stretch
        min_size = layout.min_size or min(min(depth, placed.x.size) / 2, web)
        centres, sizes = pattern.single_holes(placed)
        if not layout.slotted:
            return self._shrunk(centres, sizes[0], zones, min_size, _ROUNDING * span)
        cutter = Cutter(
            centreline, (near, pattern.thickness - far), web, min_size, _ROUNDING * span
        )
        rings = cutter.cut(np.hstack([centres - sizes / 2, centres + sizes / 2]), zones)
        # Enough digits to keep every web, and few enough that 52 is not 51.99999999999999.
        digits = 14 - math.ceil(math.log10(span))
        rounded = (ring.round(digits) for ring in rings)
        shapes: list[dict[str, Any]] = [
            {"polygon": ring.tolist()}
            if centreline.slope
            else {"rectangle": ring[::2].ravel().tolist()}
            for ring in rounded
        ]
        return TrimmedHoles(shapes, sum(map(_area, rings)))

    def _shrunk(
        self,
        centres: FloatArray,
        size: FloatArray,
        zones: Polygons,
        min_size: float,
        rounding: float,
    ) -> TrimmedHoles:
        """Compact holes, each shrunk about its centre until it clears the zones."""
        length, depth = size.tolist()
        corners = self.pattern.outline(0, 0, length, depth).get("polygon")
        if corners is None:
            scales, area = _circle_scales(centres, depth / 2, zones), math.pi * depth**2 / 4
        else:
            ring = np.array(corners)
            scales, area = _polygon_scales(centres, ring, zones, rounding), _area(ring)
        kept = (scales == 1) | (scales * min(length, depth) >= min_size)
        shapes = [
            self.pattern.outline(x, y, scale * length, scale * depth)
            for (x, y), scale in zip(centres[kept].tolist(), scales[kept].tolist(), strict=True)
        ]
        return TrimmedHoles(shapes, area * float((scales[kept] ** 2).sum()))


def _circle_scales(centres: FloatArray, radius: float, zones: Polygons) -> FloatArray:
    x, y = centres.T
    reach = shapely.STRtree(polygons_round(x, y, np.full(len(x), radius)))
    zone, hole = reach.query(zones, predicate="intersects")
    scales = np.ones(len(centres))
    room = shapely.distance(shapely.points(centres[hole]), zones[zone]) / radius
    np.minimum.at(scales, hole, np.where(room > 1 - 1e-11, 1, room))
    return scales


def _polygon_scales(
    centres: FloatArray, ring: FloatArray, zones: Polygons, rounding: float
) -> FloatArray:
    hole, pieces = overlaps(shapely.polygons(centres[:, None] + ring), zones, rounding)
    clear = np.zeros(len(hole))
    for step in 0.5 ** np.arange(1, _HALVINGS + 1):
        trial = shapely.polygons(centres[hole, None] + (clear + step)[:, None, None] * ring)
        clear += step * ~shapely.intersects(trial, pieces)
    scales = np.ones(len(centres))
    np.minimum.at(scales, hole, clear)
    return scales


def _area(ring: FloatArray) -> float:
    x, y = (ring - ring[0]).T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2

"""What fills show once painted in order: regions of one colour, and the lines left in sight."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import NDArray

from blocksim.errors import InputError
from blocksim.io.drawing.lines.arrangement import Geometries, dissolved, faces_of, polygons_in
from blocksim.io.drawing.lines.linework import WHITE, Fill, Stroke, line_strings, points_of
from blocksim.io.drawing.lines.paint import OPAQUE
from blocksim.io.drawing.topology.colours import composited
from blocksim.io.drawing.topology.contours import band_widths, middle_of_band
from blocksim.limits import MAX_DRAWING_NESTING, MAX_SHAPES

_MOST_OVERLAPS = MAX_DRAWING_NESTING * MAX_SHAPES


class Painting:
    """The fills of a drawing on white paper."""

    def __init__(self, fills: list[Fill], noise: float) -> None:
        self.fills, self.noise = sorted(fills, key=lambda fill: fill.source), noise
        self.sources = {fill.source for fill in fills}
        self.areas = np.array([fill.area for fill in self.fills], dtype=object)
        self.parts, self.owners = shapely.get_parts(self.areas, return_index=True)
        rings, of_part = shapely.get_rings(self.parts, return_index=True)
        self.rings, self.ring_owners = rings, self.owners[of_part]
        self.hidden: list[shapely.LineString] = []
        """The closed lines that `visible` has found to be painted over."""
        regions = list(self._regions())
        polygons = np.array([polygon for polygon, _ in regions], dtype=object)
        colours = np.array([colour for _, colour in regions], dtype=object)
        widths = band_widths(polygons, colours)
        self.bands = polygons[widths > 0], widths[widths > 0]
        self.regions, self.colours = polygons[widths == 0], colours[widths == 0]

    def _regions(self) -> Iterator[tuple[shapely.Polygon, str]]:
        """The connected areas of each colour but white."""
        _, different = np.unique(shapely.to_wkb(shapely.normalize(self.rings)), return_index=True)
        faces = faces_of(self.rings[np.sort(different)])
        part, face = _overlaps(self.parts, shapely.point_on_surface(faces), "contains")
        colours = composited(self.fills, self.owners[part], face, len(faces))
        names, kinds = np.unique(colours, return_inverse=True)
        groups = np.split(faces[np.argsort(kinds, kind="stable")], np.bincount(kinds).cumsum()[:-1])
        has_seams = self._has_seams()
        for colour, group in zip(names, groups, strict=False):
            if colour != WHITE:
                area = dissolved(group)
                area = _without_seams(area, self.noise) if has_seams else area
                yield from ((polygon, colour) for polygon in polygons_in(area))

    def _has_seams(self) -> bool:
        """Whether fills of one colour abut, as where a program has cut an area into pieces."""
        colours = np.array([fill.colour for fill in self.fills], dtype=object)[self.ring_owners]
        first, second = _overlaps(self.rings, self.rings, "dwithin", self.noise)
        return bool(((first != second) & (colours[first] == colours[second])).any())

    def colour_at(self, spots: Geometries) -> NDArray[np.object_]:
        colours = np.full(len(spots), WHITE, dtype=object)
        region, spot = shapely.STRtree(spots).query(self.regions, "contains")
        colours[spot] = self.colours[region]
        return colours

    def layer_at(self, spot: shapely.Point) -> str | None:
        """The layer of the top fill at a spot, unless fills of other colours share that layer."""
        top = self.fills[np.flatnonzero(shapely.contains(self.areas, spot))[-1]]
        is_shared = any(f.layer == top.layer and f.colour != top.colour for f in self.fills)
        return None if is_shared else top.layer

    def backdrops(self, polygon: shapely.Polygon) -> set[int]:
        """The sources of the white fills that have the polygon's box."""
        offsets = np.abs(shapely.bounds(self.areas) - polygon.bounds).max(axis=1, initial=0)
        fills = (self.fills[number] for number in np.flatnonzero(offsets <= self.noise))
        return {fill.source for fill in fills if fill.colour == WHITE}

    def edges(self) -> list[Stroke]:
        """The closed lines along which the colour changes, and the middles of thin bands."""
        edges = self._strokes(shapely.get_rings(self.regions))
        for band, width in zip(*self.bands, strict=True):
            [like] = self._strokes(np.array([band.exterior]))
            edges += middle_of_band(band, width, like)
        return edges

    def _strokes(self, rings: Geometries) -> list[Stroke]:
        """Rings as strokes, each with the layer of the last fill that has an edge along it."""
        spots = shapely.line_interpolate_point(rings, 0.37, normalized=True)
        own, ring = shapely.STRtree(spots).query(self.rings, "dwithin", distance=2 * self.noise)
        owners = np.zeros(len(rings), dtype=int)
        np.maximum.at(owners, ring, self.ring_owners[own])
        fills = (self.fills[owner] for owner in owners)
        return [
            Stroke(points_of(ring), fill.layer, fill.chord_error, "fill", fill.source)
            for ring, fill in zip(rings, fills, strict=True)
        ]

    def visible(self, strokes: list[Stroke]) -> list[Stroke]:
        """The strokes, less what later fills hide and what merges with its own fill."""
        filled = {(fill.source, fill.colour) for fill in self.fills if fill.hides_lines}
        strokes = [s for s in strokes if not (s.closed and (s.source, s.colour) in filled)]
        lines = line_strings(strokes)
        covers = self._covers(lines, [stroke.source for stroke in strokes], is_inset=True)
        shown = []
        for number, stroke in enumerate(strokes):
            if number not in covers:
                shown.append(stroke)
                continue
            left = shapely.get_parts(shapely.line_merge(lines[number].difference(covers[number])))
            self.hidden += [lines[number]] if stroke.closed else []
            shown += [replace(stroke, points=points_of(p)) for p in left if p.length > self.noise]
        return shown

    def uncovered(self, fills: list[Fill]) -> list[Fill]:
        """Other fills, less what these hide of them. One that is all hidden is kept whole."""
        areas = np.array([fill.area for fill in fills], dtype=object)
        fills = list(fills)
        covers = self._covers(areas, [fill.source for fill in fills], is_inset=False)
        for number, cover in covers.items():
            left = _without_seams(areas[number].difference(cover), self.noise)
            if left.area > 0:
                fills[number] = replace(fills[number], area=left)
        return fills

    def _covers(
        self, shapes: Geometries, sources: list[int | None], is_inset: bool
    ) -> dict[int, shapely.Geometry]:
        """For each shape that later fills reach over, their union."""
        hides = np.array([f.hides_lines and f.opacity >= OPAQUE for f in self.fills], dtype=bool)
        order = np.array([np.inf if source is None else source for source in sources], float)
        fill_order = np.array([fill.source for fill in self.fills])
        useful = np.flatnonzero(hides & (fill_order > order.min(initial=np.inf)))
        fill, shape = _overlaps(self.areas[useful], shapes, "intersects")
        is_later = fill_order[useful[fill]] > order[shape]
        used, fill = np.unique(useful[fill[is_later]], return_inverse=True)
        shape = shape[is_later]
        # A fill leaves the line along its own edge in sight.
        margins = self.noise + 2 * np.array([self.fills[number].chord_error for number in used])
        cores = shapely.buffer(self.areas[used], -margins, join_style="mitre")
        shapely.prepare(cores)
        reaches = shapely.intersects(cores[fill], shapes[shape])
        over: dict[int, list[shapely.Geometry]] = {}
        covering = cores if is_inset else self.areas[used]
        for number, cover in zip(shape[reaches].tolist(), covering[fill[reaches]], strict=True):
            over.setdefault(number, []).append(cover)
        return {number: shapely.union_all(covers) for number, covers in over.items()}


def _overlaps(
    shapes: Geometries, others: Geometries, predicate: str, distance: float | None = None
) -> NDArray[np.intp]:
    """The pairs that meet, in batches, so that a deep pile is refused before all are paired."""
    tree, pairs, count = shapely.STRtree(others), [np.empty((2, 0), dtype=np.intp)], 0
    for start in range(0, len(shapes), 64):
        pairs.append(
            tree.query(shapes[start : start + 64], predicate, distance) + np.c_[[start, 0]]
        )
        count += pairs[-1].shape[1]
        if count > _MOST_OVERLAPS:
            raise InputError(
                f"fills lie on top of one another past the limit of {_MOST_OVERLAPS:,} overlaps. "
                "Save the block's section alone in a new file."
            )
    return np.hstack(pairs)


def _without_seams(area: shapely.Geometry, noise: float) -> shapely.Geometry:
    """The area without cracks and slivers narrower than the noise."""
    healed = area
    for step in (0.5, -1, 0.5):
        healed = shapely.buffer(healed, step * noise, join_style="mitre", mitre_limit=10)
    healed = shapely.simplify(healed, noise / 2)
    return healed if healed.length < area.length - 20 * noise and healed.is_valid else area

"""Warn of whatever in a drawing may have been meant otherwise than it was read."""

from collections import Counter
from itertools import groupby
from operator import attrgetter

import numpy as np
import shapely
from scipy.spatial import KDTree

from blocksim.io.drawing.lines.arrangement import Geometries, polygons_in
from blocksim.io.drawing.lines.layers import names_hatching
from blocksim.io.drawing.lines.linework import Linework, Points, Stroke, line_strings, points_of
from blocksim.io.drawing.lines.messages import counted, layer_names, listed, place_text
from blocksim.io.drawing.topology.rings import Ring
from blocksim.limits import RELATIVE_NOISE

_KIND = attrgetter("layer", "aside")
_SAME_BREADTH = 0.2
"""Mean breadths within this share are alike. It clears 54 layouts of chevrons round grip holes."""


def report_shapes(family: list[Ring], linework: Linework) -> None:
    """Note the cavities' layers, and warn of shapes that were guessed or may be annotation.

    `family` is the outline, and then the rings within it that were read.
    """
    outline = family[0]
    cavities = outline.children
    linework.warnings += dict.fromkeys(warning for ring in family for warning in ring.warnings)
    counts = Counter(ring.layer for ring in cavities)
    if len(counts) > 1:
        each = listed(f"{count:,} on '{layer}'" for layer, count in counts.items())
        linework.notes.append(f"Cavities by layer: {each}.")
    triangles = [r for r in family[1:] if len(r.stroke.points) == 4 and r.stroke.paint != "fill"]
    largest = max((ring.polygon.area for ring in cavities), default=0.0)
    small = [ring for ring in triangles if ring.polygon.area < 0.02 * largest]
    for rings, what, guess in (
        ([r for r in small if not _has_a_side_on(outline, r)], "small triangle", "arrowheads"),
        (_letters(family[1:], outline), "letter-like shape", "lettering"),
        ([r for r in family[1:] if r.is_from_junctions], "shape", "dimensions or a grid"),
    ):
        if rings:
            how = ", closed only by lines that cross or meet in a T," if what == "shape" else ""
            linework.warnings.append(
                f"Read {counted(len(rings), what)}{how} as part of the section, one at "
                f"{place_text(rings[0].stroke.points[0])}. If they are {guess}, move them to a "
                "layer that ignore_layers names."
            )


def _letters(rings: list[Ring], outline: Ring) -> list[Ring]:
    """Small, thin, crooked shapes that are not repeated as cavities are, and stand in a row."""
    polygons = np.array([ring.polygon for ring in rings], dtype=object)
    areas, lengths = shapely.area(polygons), shapely.length(polygons)
    boxes = shapely.bounds(polygons).reshape(-1, 4)
    sizes = boxes[:, 2:] - boxes[:, :2]
    heights, hulls = sizes.max(axis=1), shapely.convex_hull(polygons)
    has_eye = np.array([bool(ring.children) for ring in rings], dtype=bool)
    is_crooked = (areas < 0.85 * shapely.area(hulls)) & (2 * areas / lengths < 0.22 * heights)
    is_small = heights < 0.2 * np.sqrt(2 * outline.polygon.area)
    is_upright = sizes.min(axis=1) > 0.3 * heights
    odd = np.flatnonzero((is_crooked | has_eye) & is_small & is_upright)
    if not len(odd):
        return []
    forms = np.log(np.column_stack([areas[odd], lengths[odd]]))
    alike = np.isfinite(KDTree(forms).query(forms, k=4, distance_upper_bound=0.05)[0]).sum(axis=1)
    # A bent slot that was trimmed has a form of its own, but the breadth of the whole ones.
    is_slot = is_crooked.copy()
    is_slot[odd[alike < 4]] = False
    breadths = np.log(areas / lengths)[:, None]
    is_rare = (alike < 4) & (KDTree(breadths[is_slot]).query(breadths[odd])[0] > _SAME_BREADTH)
    odd, forms, alike = odd[is_rare], forms[is_rare], alike[is_rare]
    first, second = shapely.STRtree(polygons[odd]).query(polygons[odd], "dwithin", heights[odd])
    offsets = np.abs(boxes[odd[first]] - boxes[odd[second]]) / heights[odd[first], None]
    in_row = np.minimum(offsets[:, 1::2].max(axis=1), offsets[:, ::2].max(axis=1)) < 0.35
    in_word = first[in_row & (np.abs(forms[first] - forms[second]).max(axis=1) > 0.05)]
    # Alone, it takes two bays or an eye, as in S, 3 or A.
    bays = shapely.get_num_geometries(
        shapely.buffer(shapely.difference(hulls[odd], polygons[odd]), -0.02 * heights[odd])
    )
    is_alone = (alike == 1) & ((bays > 1) | has_eye[odd])
    return [rings[number] for number in np.union1d(odd[in_word], odd[is_alone])]


def _has_a_side_on(outline: Ring, triangle: Ring) -> bool:
    """Whether two corners lie on the outline, as where a periodic end cuts off a cavity's tip."""
    corners = shapely.points(triangle.polygon.exterior.coords[:-1])
    reach = RELATIVE_NOISE * outline.polygon.length
    return bool(shapely.dwithin(outline.polygon.exterior, corners, reach).sum() >= 2)


def report_loose(
    loose: list[Stroke],
    chords: list[Stroke],
    outline: Ring,
    noise: float,
    linework: Linework,
) -> None:
    """Warn of open lines within the block: they may be unfinished cavities or webs."""
    for chain in (*loose, *chords):
        linework.ignored[f"open on layer '{chain.layer}'"] += 1
    own = [chain for chain in (*loose, *chords) if not names_hatching(chain.layer)]
    if not own:
        return
    lines, reach = line_strings(own), noise + outline.stroke.chord_error
    block = outline.polygon.buffer(reach)
    shapely.prepare(block)
    is_inside = shapely.covers(block, lines)
    is_on_edge = shapely.covers(outline.polygon.exterior.buffer(reach), lines)
    if places := [own[number].points[0] for number in np.flatnonzero(is_inside & ~is_on_edge)]:
        linework.warnings.append(
            f"Ignored {counted(len(places), 'line')} within the block, closing no shape, from "
            f"{listed(map(place_text, places), 4)}. If they are edges, close their shapes."
        )
    is_attached = shapely.covers(block, shapely.boundary(lines)) & ~is_inside
    if len(starts := points_of(shapely.get_point(lines[is_attached], 0))):
        linework.warnings.append(
            f"Ignored {counted(len(starts), 'line')} that leave the block and return to it, from "
            f"{listed(map(place_text, starts), 4)}. If they are tongues, make them part of the "
            "outline."
        )
    if len(pairs := _parallel_pairs(lines[~is_inside], outline)):
        linework.warnings.append(
            f"Ignored pairs of lines across cavities, at {listed(map(place_text, pairs), 4)}. "
            "If they are webs, trim them to the cavities' edges."
        )


def _parallel_pairs(lines: Geometries, outline: Ring) -> Points:
    """Where two lines cross one cavity side by side, much closer than the cavity is long."""
    cavities = np.array([ring.polygon for ring in outline.children], dtype=object)
    cavity, line = shapely.STRtree(lines).query(cavities, "crosses")[:, :2000]
    cuts = shapely.intersection(cavities[cavity], lines[line])
    middles = shapely.centroid(cuts)
    is_across = shapely.distance(
        middles, shapely.boundary(cavities[cavity])
    ) > 0.2 * shapely.length(cuts)
    cavity, cuts, middles = cavity[is_across], cuts[is_across], middles[is_across]
    first, second = shapely.STRtree(cuts).query(
        cuts, "dwithin", shapely.length(cavities[cavity]) / 12
    )
    is_pair = (first < second) & (cavity[first] == cavity[second])
    is_pair &= shapely.disjoint(cuts[first], cuts[second])
    return points_of(middles[first[is_pair]])


def report_unread(outline: shapely.Polygon, linework: Linework) -> None:
    """Give the warnings of what was not understood, where that lies on the block."""
    is_on = shapely.intersects(
        outline, np.array([area for area, _ in linework.unread], dtype=object)
    )
    linework.warnings += dict.fromkeys(
        linework.unread[number][1] for number in np.flatnonzero(is_on)
    )


def report_set_aside(
    strokes: list[Stroke], outline: shapely.Polygon, is_solid: bool, linework: Linework
) -> None:
    """Warn of ignored shapes that may be cavities, or the true outline around a lone cavity."""
    closed = [stroke for stroke in strokes if stroke.closed]
    pieces = [stroke for stroke in strokes if not stroke.closed]
    for (layer, aside), alike in groupby(sorted(pieces, key=_KIND), _KIND):
        lines = line_strings(list(alike))
        lines = shapely.set_precision(lines, RELATIVE_NOISE * outline.length, "pointwise")
        loops = polygons_in(shapely.polygonize(lines))
        closed += [Stroke(points_of(loop.exterior), layer, aside=aside) for loop in loops]
    hulls = shapely.convex_hull(line_strings(closed))
    shares = (
        np.where(shapely.contains_properly(outline, hulls), shapely.area(hulls), 0) / outline.area
    )
    # Arrowheads and letters are small, but are not dashed.
    is_dashed = np.array([stroke.aside == "dashed" for stroke in closed], dtype=bool)
    matter = shares > np.where(is_dashed, 0, 0.001)
    if is_solid:
        matter |= shapely.contains_properly(hulls, outline)
    if layers := [closed[number].layer for number in np.flatnonzero(matter)]:
        linework.warnings.append(
            f"Ignored {counted(len(layers), 'closed shape')} on {layer_names(layers)} as dashed, "
            "unpainted or annotation. If they are part of the section, name the layer in "
            "keep_layers under [block]."
        )

"""Edges that are drawn with two contours: bands, wide strokes, double lines and tapered cores."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import NDArray

from blocksim.arrays import FloatArray
from blocksim.io.drawing.lines.arrangement import Geometries
from blocksim.io.drawing.lines.layers import names_islands
from blocksim.io.drawing.lines.linework import Fill, Linework, Stroke, points_of, xy
from blocksim.io.drawing.topology.colours import channels
from blocksim.io.drawing.topology.nesting import size_of
from blocksim.io.drawing.topology.rings import Ring, rings_of

_BAND_SHARE = 0.15
"""A fill that covers less of what it encloses is a line. Blocks are at least a quarter solid."""
_WIDE, _VERY_WIDE = 0.012, 0.025
"""Of the drawing's size: 3 and 6 mm in 250, between the boldest pen and the thinnest shell."""
_WIDE_RIM = 0.004
"""The same for a stroke in its fill's colour, which shows as more fill and no line."""
_DOUBLE_LINE = 0.01
"""Of a shape's size: the most that the two lines of one edge lie apart."""
_TAPER = 0.05
"""Of the block's size: the most that a core narrows on one side, 20 mm in 390."""

_BANDS = (
    "Thin filled bands were read as lines, along their middles. If they are the webs themselves, "
    "draw the section with lines."
)
_DOUBLED = (
    "Edges that are drawn as two close lines were read midway between them. If the two differ "
    "on purpose, delete one."
)
_TAPERED = (
    "Cavities with two contours were read as tapered cores, at their mean contour. If the inner "
    "contours are solid, put them on a layer called ISLANDS, or on a layer of inserts."
)


def split_wide(
    strokes: list[Stroke], painted: list[Fill], size: float, linework: Linework
) -> tuple[list[Stroke], list[Fill]]:
    """The strokes that are lines, and as fills those that are as wide as a web."""
    lines, fills = [], []
    filled = {(fill.source, fill.colour) for fill in painted if fill.hides_lines}
    for stroke in strokes:
        is_rim = (stroke.source, stroke.colour) in filled
        if not (_WIDE_RIM if is_rim else _WIDE) * size < stroke.width < 2 * size:
            lines.append(stroke)
            continue
        line = shapely.LineString(xy(stroke.points))
        if stroke.closed and not is_rim and stroke.width < _VERY_WIDE * size:
            lines.append(stroke)
            reading = "along their middles. If they are the webs themselves"
        else:
            area = line.buffer(stroke.width / 2, 9, cap_style=stroke.cap, join_style="mitre")
            order = -1 if stroke.source is None else stroke.source
            fills.append(Fill(area, stroke.colour, order, stroke.layer, stroke.chord_error))
            reading = "as the areas that they paint. If they are only bold lines"
        linework.unread.append(
            (line, f"Wide lines were read {reading}, draw their edges with thin lines.")
        )
    return lines, fills


def band_widths(regions: Geometries, colours: NDArray[np.object_]) -> FloatArray:
    """The width of each region that is a line turned into a fill, and 0 for the others."""
    areas, shells = shapely.area(regions), shapely.polygons(shapely.get_exterior_ring(regions))
    widths = 2 * areas / shapely.length(regions)
    is_flat = np.array([channels(colour) is not None for colour in colours], dtype=bool)
    is_band = is_flat & (areas < _BAND_SHARE * shapely.area(shells))
    # Around a small cavity a band takes a larger share, but it has the pen of the large ones.
    large = np.flatnonzero(is_band)
    large = large[np.argsort(-shapely.area(shells[large]))[:20]]
    around, within = shapely.STRtree(regions).query(shells[large], "contains")
    around = large[around]
    is_like = (colours[within] == colours[around]) & (widths[within] < 1.5 * widths[around])
    is_like &= shapely.get_num_interior_rings(regions[within]) > 0
    is_band[within[is_like]] = True
    return np.where(is_band, widths, 0.0)


def middle_of_band(band: shapely.Polygon, width: float, like: Stroke) -> list[Stroke]:
    """The closed lines along a band's middle: its holes, grown by half its width."""
    holes = shapely.polygons(shapely.get_rings(band)[1:])
    holes = shapely.simplify(holes[shapely.area(holes) > width**2], width / 20)
    # Slightly more than half, so that neighbouring cells leave no crack between them.
    grown = shapely.get_exterior_ring(shapely.buffer(holes, 0.502 * width, join_style="mitre"))
    like = replace(like, paint="band", chord_error=like.chord_error + 0.6 * width, source=None)
    return [replace(like, points=points_of(ring)) for ring in grown if ring is not None]


def merge_double_lines(rings: list[Ring], is_solid: Callable[[Ring], bool]) -> None:
    """Where a ring's only child runs along it, make the two one ring.

    Tapered cores are merged too where there are several: one alone may be a block in a frame.
    """
    for ring in rings:
        if ring.stroke.paint == "band":
            ring.warnings.append(_BANDS)
        if len(ring.children) == 1:
            _merge(ring, _twin(ring, _DOUBLE_LINE * max(size_of(ring.polygon))), _DOUBLED)
        merge_double_lines(ring.children, is_solid)
        cores = _tapered_cores(ring, is_solid)
        if len(cores) > 1 and sum(core.polygon.area for core, _ in cores) > ring.polygon.area / 5:
            merge_tapers(ring, is_solid)


def merge_tapers(outline: Ring, is_solid: Callable[[Ring], bool]) -> None:
    """Merge the top and the bottom of each core. An island that fills it so has no support."""
    for core, twin in _tapered_cores(outline, is_solid):
        _merge(core, twin, _TAPERED)


def merge_hidden_tapers(outline: Ring, set_aside: list[Stroke], noise: float) -> None:
    """The same where the far end of a core is dashed. Those lines leave `set_aside`."""
    dashed = [stroke for stroke in set_aside if stroke.aside == "dashed" and stroke.closed]
    hidden = [ring for ring in rings_of(dashed, noise) if not ring.fault]
    cores = [ring for ring in outline.children if not ring.children]
    tree, used = shapely.STRtree([ring.polygon for ring in cores]), set()
    for far in hidden:
        near = tree.query(far.polygon, "intersects")
        if len(near) != 1:
            continue
        core = cores[near[0]]
        inner, outer = sorted((core, far), key=lambda ring: ring.polygon.area)
        pair = Ring(outer.polygon, outer.stroke, children=[inner])
        if outer.polygon.covers(inner.polygon) and _twin(pair, _reach(pair, outline)) is inner:
            if outer.polygon.area > 1.001 * inner.polygon.area:
                core.polygon = _mean_contour(outer.polygon, inner.polygon)
                core.warnings.append(_TAPERED)
            used.add(id(far.stroke))
    set_aside[:] = [stroke for stroke in set_aside if id(stroke) not in used]


def _reach(core: Ring, outline: Ring) -> float:
    """How far from a core's contour its other end may lie."""
    radius = shapely.maximum_inscribed_circle(core.polygon).length
    return float(min(_TAPER * max(size_of(outline.polygon)), 0.8 * radius))


def _tapered_cores(outline: Ring, is_solid: Callable[[Ring], bool]) -> list[tuple[Ring, Ring]]:
    pairs = ((r, _twin(r, _reach(r, outline))) for r in outline.children if len(r.children) == 1)
    return [(ring, twin) for ring, twin in pairs if twin is not ring and not is_solid(twin)]


def _twin(ring: Ring, reach: float) -> Ring:
    """The innermost of the only children that lie within `reach` of a ring; or else the ring."""
    inner = ring
    while len(inner.children) == 1 and not (inner.fault or (child := inner.children[0]).fault):
        if names_islands(child.layer) or child.polygon.area < 0.3 * ring.polygon.area:
            break
        if _distance(ring.polygon, child.polygon) > reach:
            break
        inner = child
    return inner


def _merge(ring: Ring, twin: Ring, warning: str) -> None:
    if twin is not ring:
        ring.polygon, ring.children = _mean_contour(ring.polygon, twin.polygon), twin.children
        ring.parts = []
        ring.warnings.append(warning)


def _distance(outer: shapely.Polygon, inner: shapely.Polygon) -> float:
    """The farthest that a corner of `outer` lies from `inner`, judged on at most 200 of them."""
    corners = shapely.get_coordinates(outer)
    return float(shapely.distance(shapely.points(corners[:: 1 + len(corners) // 200]), inner).max())


def _mean_contour(outer: shapely.Polygon, inner: shapely.Polygon) -> shapely.Polygon:
    apart = 2 * (outer.area - inner.area) / (outer.length + inner.length)
    plain = shapely.orient_polygons(shapely.simplify([outer, inner], apart / 1000))
    first, second = (points_of(polygon)[:-1] for polygon in plain)
    if len(first) == len(second):
        second = np.roll(second, -np.argmin(np.abs(second - first[0])))
        mean = shapely.Polygon(xy((first + second) / 2))
        if mean.is_valid and np.abs(first - second).max() <= 1.5 * _distance(outer, inner):
            return mean
    return shapely.Polygon(inner.buffer(apart / 2, join_style="mitre").exterior)

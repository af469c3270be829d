"""The planar arrangement of lines: the faces that they enclose once every crossing is a node."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import shapely
from numpy.typing import NDArray

from blocksim.errors import InputError
from blocksim.io.drawing.lines.linework import Points, xy
from blocksim.limits import FARTHEST, MAX_DRAWING_CROSSINGS

Geometries = NDArray[np.object_]

_MOST_NEAR_PAIRS = 20_000_000
"""Pairs of pieces whose boxes overlap. Noding takes about a second for so many."""


def polygons_in(geometry: Any) -> Geometries:
    """The polygons within one geometry or an array of them."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return parts[shapely.area(parts) > 0]


def segments_of(lines: Any) -> tuple[Points, Points, NDArray[np.intp]]:
    """The start, the end and the line's number of every straight piece."""
    coordinates, owners = shapely.get_coordinates(lines, return_index=True)
    points = coordinates.view(np.complex128).ravel()
    is_piece = (owners[1:] == owners[:-1]) & (points[1:] != points[:-1])
    return points[:-1][is_piece], points[1:][is_piece], owners[1:][is_piece]


def segment_lines(starts: Points, ends: Points) -> Geometries:
    return shapely.linestrings(np.stack([xy(starts), xy(ends)], axis=1))


def faces_of(lines: Any) -> Geometries:
    """The bounded faces among lines, as polygons. Lines that bound none are passed over."""
    lines = shapely.get_parts(lines)
    if not len(lines):
        return np.empty(0, dtype=object)
    whole = shapely.multilinestrings(lines)
    if not whole.is_simple:
        count_crossings(lines)
        # Unlike `node`, a union falls back on snapping where rounding defeats it.
        whole = shapely.union_all(whole)
    return polygons_in(shapely.polygonize(shapely.get_parts(whole)))


def count_crossings(lines: Any, so_far: int = 0) -> int:
    """`so_far` plus the crossings among lines. Past the limit they are refused, half counted."""
    starts, ends, _ = segments_of(lines)
    tree = shapely.STRtree(segment_lines(starts, ends))
    order = np.random.default_rng(0).permutation(len(starts))
    twice, near, done, batch = 2 * so_far, 0, 0, 16
    while done < len(order):
        chosen = order[done : done + batch]
        first, second = tree.query(tree.geometries[chosen])
        a, b, c, d = starts[chosen[first]], ends[chosen[first]], starts[second], ends[second]
        twice += int((_separates(a, b, c, d) & _separates(c, d, a, b)).sum())
        near, done = near + len(first), done + len(chosen)
        if twice > 2 * MAX_DRAWING_CROSSINGS or near > _MOST_NEAR_PAIRS:
            raise InputError(
                f"lines cross or crowd each other past the limit of {MAX_DRAWING_CROSSINGS:,} "
                "crossings. Name their layer in ignore_layers, or save the section alone."
            )
        batch = min(4 * batch, max(16, 500_000 * len(chosen) // len(first)))
    return twice // 2


def _separates(a: Points, b: Points, c: Points, d: Points) -> NDArray[np.bool_]:
    """Whether c and d lie on opposite sides of the line through a and b."""
    along = (b - a).conj()
    return np.sign((along * (c - a)).imag) * np.sign((along * (d - a)).imag) < 0


class FillRule:
    """Turns the contours of one file's shapes into areas, and counts their crossings."""

    def __init__(self) -> None:
        self.crossings = 0

    def area(
        self, contours: Sequence[Points], rule: Literal["evenodd", "nonzero"]
    ) -> tuple[shapely.Geometry, bool]:
        """The area that is filled, and whether the rule has swallowed a hole. Gaps are bridged."""
        contours = [c for c in contours if len(c) > 3 or (len(c) == 3 and c[0] != c[-1])]
        if not all(np.abs(contour).max() < FARTHEST for contour in contours):
            raise InputError(
                "a filled shape has a coordinate that is no finite length. Delete it, or export "
                "the drawing again."
            )
        rings = np.array([shapely.linearrings(xy(contour)) for contour in contours], dtype=object)
        is_simple = shapely.is_simple(rings)
        if len(rings) == 1 and is_simple[0] and (polygon := shapely.polygons(rings[0])).area:
            return polygon, False
        if len(rings) and not shapely.multilinestrings(rings).is_simple:
            self.crossings = count_crossings(rings, self.crossings)
        faces = faces_of(rings)
        if not len(faces):
            return shapely.Polygon(), False
        winding = _winding(rings, shapely.point_on_surface(faces))
        filled = faces[winding % 2 == 1 if rule == "evenodd" else winding != 0]
        is_swallowed = rule == "nonzero" and bool(((winding != 0) & (winding % 2 == 0)).any())
        return dissolved(filled), is_swallowed


def _winding(rings: Geometries, spots: Geometries) -> NDArray[np.int_]:
    """How often the rings run around each spot, by the pieces that a ray from it meets."""
    winding = np.zeros(len(spots), dtype=int)
    x, y = shapely.get_coordinates(spots).T
    ring_of, spot_of = shapely.STRtree(spots).query(rings)
    is_simple = shapely.is_simple(rings)
    polygons = shapely.polygons(rings)
    shapely.prepare(polygons)
    plain = is_simple[ring_of]
    ring, spot = ring_of[plain], spot_of[plain]
    inside = shapely.contains_xy(polygons[ring], x[spot], y[spot])
    np.add.at(winding, spot[inside], 2 * shapely.is_ccw(rings)[ring[inside]] - 1)
    for number in np.flatnonzero(~is_simple):
        starts, ends, _ = segments_of(rings[number])
        near = spot_of[ring_of == number]
        tree = shapely.STRtree(segment_lines(starts, ends))
        for batch in np.array_split(near, 1 + len(near) // 256):
            places = x[batch] + 1j * y[batch]
            far = starts.real.max() + 1j * y[batch]
            ray, piece = tree.query(segment_lines(places, far))
            a, b = starts[piece] - places[ray], ends[piece] - places[ray]
            side = (a.conj() * b).imag
            rises, falls = (a.imag <= 0) & (b.imag > 0), (a.imag > 0) & (b.imag <= 0)
            np.add.at(winding, batch[ray], 1 * (rises & (side > 0)) - (falls & (side < 0)))
    return winding


def dissolved(faces: Geometries) -> shapely.Geometry:
    """The union of faces of one arrangement."""
    apart = shapely.multipolygons(faces) if len(faces) else shapely.Polygon()
    return apart if apart.is_valid else shapely.union_all(faces)

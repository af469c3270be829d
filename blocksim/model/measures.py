"""The measures that limit real designs: how much solid is left, and how thin it gets."""

from dataclasses import dataclass

import numpy as np
import shapely

from blocksim.arrays import BoolArray, FloatArray
from blocksim.errors import InputError
from blocksim.model.case import Case
from blocksim.model.geometry.boxes import neighbour_pairs, overlapping_boxes
from blocksim.model.geometry.circles import FEWEST_SIDES
from blocksim.model.geometry.noding import polygon_parts, ring_segments
from blocksim.model.geometry.outline import is_shaped, outline_of
from blocksim.model.geometry.overlay import REACH
from blocksim.model.geometry.patches import offsets_of
from blocksim.model.geometry.periodic import periodic_images, unwrapped_shapes, wrapped
from blocksim.model.geometry.polygons import polygons_of
from blocksim.model.geometry.section import AIR, Polygons, Section

_DRAWN_SIDES = 32
_MOST_FOR_ALL_PAIRS = 12


@dataclass(frozen=True)
class Measures:
    """A block's measures, with lengths in the case's units.

    A hole is whatever is not the skeleton: a cavity, or an insert of another material. A
    rectangular block with periodic ends is measured as the endless pattern that it stands for:
    webs run across its ends, and only its faces have a shell.

    Attributes
    ----------
    void_fraction : float
        Area of air over the block's area.
    hole_fraction : float
        Area of all that is not the skeleton, over the block's area.
    thinnest_web : float or None
        The least distance between two holes; None with fewer than two. It is 0 where a shape runs
        into the holes of a layout that does not set `keep_clear`.
    thinnest_shell : float or None
        The least distance from a hole to a face or an end; None with no holes.
    web_share_x : float
        Webs and shells summed on a straight line along the wall, over the width, at its least.
    web_share_y : float
        The same on a straight line through the wall, over the thickness.
    gross_density : float or None
        Dry, kg/m³; None unless every material has a density.
    """

    void_fraction: float
    hole_fraction: float
    thinnest_web: float | None
    thinnest_shell: float | None
    web_share_x: float
    web_share_y: float
    gross_density: float | None


@dataclass(frozen=True)
class HoleShares:
    """Single holes as shares of the block's area. Holes are those of `Measures`."""

    count: int
    largest: float | None
    """Of the largest hole that is no grip hole; None where there is none."""
    grip: float | None
    """Of all grip holes together; None where the case marks none."""


def measure(case: Case) -> Measures:
    """The void fraction, thinnest web and shell, and density of a block, without solving it.

    A hole that is one whole circle is measured as a circle, not as the polygon that is solved.

    Parameters
    ----------
    case : Case
        Only its bare block is measured, without the layers and joints of its wall.

    Returns
    -------
    Measures
        Fractions from 0 to 1, lengths in the case's `units`, and the density in kg/m³.
    """
    section = case.section()
    size = np.array([section.width, section.thickness])
    shaped = is_shaped(case.block)
    holes, endless = _whole_holes(case)
    filled = section.areas[section.material_index != 0].sum()
    web = shell = None
    shares = [1.0, 1.0]
    if len(holes):
        cores, radii = holes, np.zeros(len(holes))
        if section.shape_error:
            holes, cores, radii = _with_true_circles(holes, _drawn_circles(case), section)
        if shaped:
            edge = shapely.transform(
                outline_of(case.block).shell.exterior, lambda xy: xy * case.unit
            )
            shell = _tidy((shapely.distance(cores, edge) - radii).min() / case.unit)
        else:
            bounds = shapely.bounds(holes)
            margins = np.minimum(bounds[:, :2], size - bounds[:, 2:])
            shell = _tidy((margins if endless is None else margins[:, 1]).min() / case.unit)
        if endless is not None:
            cores, hole = periodic_images(cores, endless, section.width)
            radii = radii[hole]
            holes, _ = wrapped(polygon_parts(holes)[0], section.width, section.noise)
        if len(cores) > 1:
            web = _tidy(_least_distance(cores, radii) / case.unit)
        if case.layout_overlap:
            web = 0.0
        edges, _ = ring_segments(shapely.orient_polygons(holes))
        shares = [
            1 - _longest_chord(edges[..., ::way], section.noise) / extent
            for way, extent in zip((-1, 1), size.tolist(), strict=True)
        ]
    density = section.gross_density
    return Measures(
        void_fraction=_tidy(section.void_fraction),
        hole_fraction=_tidy(filled / size.prod()),
        thinnest_web=web,
        thinnest_shell=shell,
        web_share_x=_tidy(shares[0]),
        web_share_y=_tidy(shares[1]),
        gross_density=None if density is None else _tidy(density),
    )


def hole_shares(case: Case) -> HoleShares:
    """The number of holes, and the shares of the largest one and of the grip holes.

    No shape tells a grip hole from another, so they are those of `grip_marks`.
    Raises InputError for a mark that lies in no hole.
    """
    section = case.section()
    holes, endless = _whole_holes(case)
    turns = np.array([0] if endless is None else [-1, 0, 1]) * section.width
    is_grip = np.zeros(len(holes), bool)
    for index, (x, y) in enumerate(grip_marks(case)):
        found = shapely.intersects_xy(holes[:, None], x * case.unit + turns, y * case.unit)
        # An insert may cover the mark of a layout's grip hole.
        if not found.any() and case.declare and index < len(case.declare.grip_holes):
            raise InputError(
                f"declare.grip_holes[{index}]: ({x:g}, {y:g}) {case.units} lies in no hole; give "
                "a point within the grip hole. 'blocksim check' with --plot shows the coordinates"
            )
        is_grip |= found.any(axis=1)
    shares = shapely.area(holes) / (section.width * section.thickness)
    return HoleShares(
        count=len(holes),
        largest=None if is_grip.all() else _tidy(shares[~is_grip].max()),
        grip=_tidy(shares[is_grip].sum()) if is_grip.any() else None,
    )


def grip_marks(case: Case) -> list[tuple[float, float]]:
    """A point in each grip hole, in the case's units: those of [declare], then the layout's."""
    marks = list(case.declare.grip_holes if case.declare else ())
    for shape in case.layout.grip_holes if case.layout else ():
        if shape.circle:
            points = np.array([shape.circle.center])
        else:
            parts = [shapely.Polygon(part) for part in polygons_of(shape).parts]
            points = shapely.get_coordinates(shapely.point_on_surface(parts))
        marks += map(tuple, (points + offsets_of(shape)[:, None]).reshape(-1, 2).tolist())
    return marks


def count_inserts(section: Section) -> int:
    """The number of solid regions besides the skeleton. One that periodic ends cut counts once."""
    filling = section.material_index[1:]
    groups = [section.polygons[filling == index] for index in set(filling.tolist()) - {AIR}]
    if section.periodic:
        groups = [unwrapped_shapes(group, section.width, section.noise)[0] for group in groups]
    return sum(map(len, groups))


def _tidy(value: float) -> float:
    """Round to nine decimals, so that a web drawn 6 mm thick meets a limit of 6 mm."""
    return round(max(float(value), 0.0), 9)


def _whole_holes(case: Case) -> tuple[Polygons, BoolArray | None]:
    """The holes, m; and whether each is endless, where they are those of a periodic pattern."""
    # The gaps that a shaped outline leaves in its joints are no holes: they have no shell.
    section = case.drawn_section(_DRAWN_SIDES) if is_shaped(case.block) else case.section()
    holes = _holes(section)
    if section.periodic and len(holes):
        return unwrapped_shapes(holes, section.width, section.noise)
    return holes, None


def _holes(section: Section) -> Polygons:
    """The connected pieces of all that is not the skeleton, within the rectangle."""
    filling = section.material_index[1:]
    holes, _ = polygon_parts(section.polygons[filling != 0])
    if len(set(filling[filling != 0].tolist())) > 1:
        # A hole that is partly filled is still one hole.
        first, second = shapely.STRtree(holes).query(holes, predicate="intersects")
        if (first != second).any():
            return shapely.get_parts(shapely.disjoint_subset_union_all(holes))
    return holes


def _drawn_circles(case: Case) -> FloatArray:
    """x, y and the radius of every circle of a case, with its repeats, m."""
    circles = [
        np.insert(offsets_of(shape) + shape.circle.center, 2, shape.circle.diameter / 2, axis=1)
        for _, shape in case.labelled_shapes()
        if shape.circle
    ]
    return np.concatenate(circles) * case.unit


def _with_true_circles(
    holes: Polygons, circles: FloatArray, section: Section
) -> tuple[Polygons, Polygons, FloatArray]:
    """The holes with circles at their true extent, and each as a core plus a radius.

    A hole is one of the drawn `circles` (x, y, radius) if it has that circle's centre, size and
    edge. Its vertices cannot tell: ends, neighbours and inserts add some, and move others.
    """
    if section.periodic:
        circles = np.column_stack([circles[:, 0] % section.width, circles[:, 1:]])
        circles = (circles + np.outer([-1, 0, 1], [section.width, 0, 0])[:, None]).reshape(-1, 3)
    reach = REACH * section.noise
    centroids = shapely.bounds(shapely.centroid(holes))
    hole, circle = overlapping_boxes(centroids, np.tile(circles[:, :2], 2), reach)
    order = np.argsort(circles[circle, 2])  # Of concentric circles that fit, the largest counts.
    hole, centres, radius = hole[order], circles[circle[order], :2], circles[circle[order], 2]
    spots = shapely.points(centres)
    # No polygon for a circle has more area than the circle, or an edge further in than this.
    inradius = radius * np.cos(np.pi / FEWEST_SIDES)
    fits = shapely.area(holes[hole]) <= np.pi * (radius + reach) ** 2
    fits &= shapely.distance(spots, shapely.boundary(holes[hole])) >= inradius - reach
    cores, holes, radii = holes.copy(), holes.copy(), np.zeros(len(holes))
    cores[hole[fits]], radii[hole[fits]] = spots[fits], radius[fits]
    circle = radii > 0
    angles = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    rings = radii[circle, None, None] * np.array([np.cos(angles), np.sin(angles)]).T
    holes[circle] = shapely.polygons(rings + shapely.get_coordinates(cores[circle])[:, None])
    return holes, cores, radii


def _least_distance(cores: Polygons, radii: FloatArray) -> float:
    def least(first: np.ndarray, second: np.ndarray) -> float:
        apart = shapely.distance(cores[first], cores[second]) - radii[first] - radii[second]
        return float(apart.min(initial=np.inf))

    if len(cores) <= _MOST_FOR_ALL_PAIRS:
        return least(*np.tri(len(cores), k=-1, dtype=bool).nonzero())
    # Neighbours in sorted order give a distance; only holes within that reach can beat it.
    bounds = shapely.bounds(cores)
    orders = np.array([np.lexsort(bounds.T[:2]), np.lexsort(bounds.T[1::-1])])
    reach = max(least(orders[:, :-1].ravel(), orders[:, 1:].ravel()), 0.0)
    return min(reach, *(least(*pairs) for pairs in neighbour_pairs(cores, radii + reach / 2)))


def _longest_chord(edges: FloatArray, noise: float) -> float:
    """The greatest length within holes on any line of constant x. The rings must run one way.

    The sum is linear in x between vertices, so it is greatest just beside one of them.
    """
    x = np.sort(edges[..., 0], axis=None)
    stations = x[np.concatenate([[True], x[1:] - x[:-1] > noise])]
    station = stations.searchsorted(edges[..., 0], side="right") - 1
    oblique = station[:, 0] != station[:, 1]
    (start, end), (y0, y1) = station[oblique].T, edges[oblique, :, 1].T
    slope = (y1 - y0) / (stations[end] - stations[start])
    slopes, intercepts = (
        (np.bincount(start, term, len(stations)) - np.bincount(end, term, len(stations))).cumsum()
        for term in (slope, y0 - slope * stations[start])
    )
    sides = np.array([stations[:-1], stations[1:]])
    return float(np.abs(intercepts[:-1] + slopes[:-1] * sides).max(initial=0.0))

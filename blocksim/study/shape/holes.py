"""A case's holes one by one, each with the numbers that move it; and back to a case."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from blocksim.arrays import ComplexArray, FloatArray, ScalarArray
from blocksim.errors import InputError
from blocksim.model.case import Case
from blocksim.model.geometry.circles import enclosing_ring
from blocksim.model.geometry.outline import outline_of
from blocksim.model.geometry.patches import offsets_of
from blocksim.model.tables.shapes import Cavity, Insert
from blocksim.model.tables.wkt import as_wkt, polygons_from_wkt

_SIDES = 48
_AROUND = enclosing_ring(_SIDES) @ np.array([1, 1j])
"""A polygon round the unit circle, so that its clearances hold for the circle."""
_FEW_CORNERS, _MOST_CORNERS = 8, 24
_SLIGHT_TURN = math.radians(25)

_Copy = tuple[shapely.Polygon, dict[str, Any]]
Kind = Literal["corners", "cage", "circle", "fixed"]


class Hole(NamedTuple):
    """A cavity or an insert. Lengths are in the case's units, and its ring runs anticlockwise.

    A polygon of a few corners moves by those. One with curves or chamfers moves by the four corners
    of a cage, its bounding box, which keeps it smooth. A circle has its centre and its radius.
    """

    kind: Kind
    ring: ComplexArray
    keys: dict[str, Any]
    """Its filling; for a fixed hole and a circle, its whole table."""

    @property
    def polygon(self) -> shapely.Polygon:
        """Its outer ring."""
        return shapely.Polygon(self.ring[:, None].view(float))

    @property
    def controls(self) -> ComplexArray:
        """The points that move it."""
        if self.kind == "cage":
            x0, y0, x1, y1 = self.polygon.bounds
            return np.array([x0, x1, x1, x0]) + 1j * np.array([y0, y0, y1, y1])
        if self.kind == "circle":
            return np.array([complex(*self.keys["circle"]["center"])])
        return self.ring if self.kind == "corners" else self.ring[:0]

    @property
    def variables(self) -> FloatArray:
        """x and y of each control point, and then any radius."""
        radius = [self.keys["circle"]["diameter"] / 2] if self.kind == "circle" else []
        return np.append(np.ascontiguousarray(self.controls).view(float), radius)

    @property
    def weights(self) -> ScalarArray:
        """(vertices, variables): the ring is their product with the variables."""
        if self.kind == "circle":
            return np.column_stack([np.ones(_SIDES), np.full(_SIDES, 1j), _AROUND])
        shares = np.eye(len(self.ring), len(self.controls))
        if self.kind == "cage":
            low, high = self.controls[::2]
            s, t = (
                (self.ring - low).real / (high - low).real,
                (self.ring - low).imag / (high - low).imag,
            )
            shares = np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
        return np.kron(shares, [1, 1j])

    @property
    def area_share(self) -> float:
        """Its true area over that of its ring."""
        return math.pi / (_SIDES * math.tan(math.pi / _SIDES)) if "circle" in self.keys else 1.0

    def table(self, variables: FloatArray, decimals: int) -> dict[str, Any]:
        """The hole's table in a case, for these values of its variables."""
        if self.kind == "fixed":
            return self.keys
        if self.kind == "circle":
            *centre, diameter = (variables * [1, 1, 2]).round(decimals).tolist()
            return self.keys | {"circle": {"center": centre, "diameter": diameter}}
        corners = (self.weights @ variables)[:, None].view(float).round(decimals) + 0.0
        if len(corners) == 4 and all(len(set(along)) == 2 for along in corners.T.tolist()):
            return self.keys | {"rectangle": [*corners.min(0).tolist(), *corners.max(0).tolist()]}
        return self.keys | {"polygon": corners.tolist()}


class CaseHoles(NamedTuple):
    """A case, split into its holes and the rest."""

    holes: list[Hole]
    tables: dict[str, Any]
    """The rest of the case."""
    held: int
    """How many are fixed although nothing marks them: they touch something, or have an island."""


def holes_of(case: Case, marks: Sequence[tuple[float, float]], narrowest: float) -> CaseHoles:
    """Split a case. Each of the `marks` fixes the hole round it, or else raises InputError."""
    outline, tables = outline_of(case.block), case.to_dict()
    drawn = [Cavity(wkt=as_wkt(hole)) for hole in outline.holes]
    if drawn:
        tables["block"]["outline"] = as_wkt(outline.shell)
    for key in ("layout", "cavities", "inserts"):
        tables.pop(key, None)
    copies = [
        each
        for shape in [*drawn, *(own for _, own in case.labelled_shapes())]
        for each in _copies(shape)
    ]
    copies = _visible(copies, outline.noise)
    polygons = np.array([polygon for polygon, _ in copies], object)
    tree = shapely.STRtree(polygons)
    first, second = tree.query(polygons, "dwithin", outline.noise)
    is_held = np.isin(np.arange(len(copies)), first[first != second])
    if outline.is_rectangle and case.section().periodic:
        images = shapely.transform(polygons, lambda points: points + np.array([outline.width, 0]))
        is_held[tree.query(images, "dwithin", outline.noise).ravel()] = True
        _, low, _, high = shapely.bounds(polygons).T
        is_held |= np.minimum(low, outline.thickness - high) <= outline.noise
    else:
        is_held |= shapely.dwithin(polygons, outline.shell.exterior, outline.noise)
    is_held |= shapely.get_num_interior_rings(polygons) > 0
    is_marked = np.zeros(len(copies), bool)
    for index, (x, y) in enumerate(marks):
        if not len(found := tree.query(shapely.Point(x, y), "intersects")):
            raise InputError(
                f"shape.fixed[{index}]: ({x:g}, {y:g}) {case.units} lies in no hole; give a point "
                "within it. 'blocksim check' with --plot shows the coordinates"
            )
        is_marked[found] = True
    holes = [
        _hole(polygon, table, fixed, narrowest, outline.noise)
        for (polygon, table), fixed in zip(copies, (is_held | is_marked).tolist(), strict=True)
    ]
    return CaseHoles(holes, tables, int((is_held & ~is_marked).sum()))


def ring_of(polygon: shapely.Polygon) -> ComplexArray:
    """The outer ring, anticlockwise and open."""
    return shapely.get_coordinates(shapely.orient_polygons(polygon).exterior)[:-1] @ np.array(
        [1, 1j]
    )


def width_of(polygon: shapely.Polygon) -> float:
    """The diameter of the largest circle within it."""
    return 2 * shapely.maximum_inscribed_circle(polygon).length


def _visible(copies: list[_Copy], noise: float) -> list[_Copy]:
    """Without the cavities that an insert fills exactly, so that the insert is free to move."""
    polygons = np.array([polygon for polygon, _ in copies], object)
    first, later = shapely.STRtree(polygons).query(polygons)
    first, later = first[first < later], later[first < later]
    hidden = set(first[shapely.hausdorff_distance(polygons[first], polygons[later]) <= noise])
    return [copy for number, copy in enumerate(copies) if number not in hidden]


def _copies(shape: Cavity | Insert) -> Iterator[_Copy]:
    """Each polygon of a shape and its repeats, with a table that gives it alone."""
    keys = shape.model_dump(mode="json", include={"emissivity", "material"}, exclude_none=True)
    if shape.rectangle:
        parts = [shapely.box(*shape.rectangle)]
    elif shape.circle:
        around = complex(*shape.circle.center) + shape.circle.diameter / 2 * _AROUND
        parts = [shapely.Polygon(around[:, None].view(float))]
    else:
        parts = polygons_from_wkt(shape.wkt) if shape.wkt else [shapely.Polygon(shape.polygon)]
    for offset in offsets_of(shape):
        for part in parts:
            moved = shapely.transform(part, offset.__add__)
            if shape.circle:
                centre = (offset + shape.circle.center).tolist()
                yield (
                    moved,
                    keys | {"circle": {"center": centre, "diameter": shape.circle.diameter}},
                )
            elif shape.rectangle:
                yield moved, keys | {"rectangle": list(moved.bounds)}
            elif moved.interiors:
                yield moved, keys | {"wkt": as_wkt(moved)}
            else:
                yield moved, keys | {"polygon": shapely.get_coordinates(moved)[:-1].tolist()}


def _hole(
    polygon: shapely.Polygon, table: dict[str, Any], fixed: bool, narrowest: float, noise: float
) -> Hole:
    if fixed or "circle" in table:
        return Hole("fixed" if fixed else "circle", ring_of(polygon), table)
    ring = ring_of(shapely.remove_repeated_points(polygon, noise))
    turns = np.abs(np.angle((np.roll(ring, -1) - ring) / (ring - np.roll(ring, 1))))
    ring, turns = ring[turns > 1e-6], turns[turns > 1e-6]
    is_plain = len(ring) <= (_MOST_CORNERS if turns.min() > _SLIGHT_TURN else _FEW_CORNERS)
    shortest = np.abs(np.roll(ring, -1) - ring).min()
    is_plain &= shortest >= narrowest or shortest >= 0.9 * width_of(polygon)
    keys: dict[str, Any] = {key: table[key] for key in ("emissivity", "material") if key in table}
    return Hole("corners" if is_plain else "cage", ring, keys)

"""The inserts that the rings on their layers make. They cover the cavities."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from blocksim.io.drawing.lines.arrangement import Geometries, polygons_in
from blocksim.io.drawing.lines.linework import Linework
from blocksim.io.drawing.lines.messages import counted, fault_at, layer_names
from blocksim.io.drawing.topology.nesting import check_within, nest
from blocksim.io.drawing.topology.rings import Ring, nearly_equal


class DrawnInsert(NamedTuple):
    material: str
    polygon: shapely.Polygon
    chord_error: float


def find_inserts(
    rings: list[Ring], materials: dict[str, str], outline: Ring, noise: float
) -> list[DrawnInsert]:
    """The inserts, the smaller ones last, so that none is lost under another."""
    inserts = []
    for layer, material in materials.items():
        on_layer = [ring for ring in rings if ring.layer == layer and _overlaps(outline, ring)]
        if not on_layer:
            raise fault_at(
                f"{layer_names([layer])} should hold inserts of '{material}', but has no closed "
                "shape within the block. Close its shapes, or leave the layer out."
            )
        for ring in on_layer:
            check_within(outline, ring, noise)
        inserts += [
            DrawnInsert(material, *found) for found in _filled(nest(on_layer, noise), outline)
        ]
    return sorted(inserts, key=lambda insert: -insert.polygon.area)


def _overlaps(outline: Ring, ring: Ring) -> bool:
    return bool(
        outline.polygon.covers(ring.polygon)
        or outline.polygon.intersection(ring.polygon).area > 0.01 * ring.polygon.area
    )


def _filled(rings: list[Ring], outline: Ring) -> Iterator[tuple[shapely.Polygon, float]]:
    """The areas of the rings less their children, then those of their grandchildren, and so on."""
    for ring in rings:
        for member in (ring, *ring.children):
            if member.fault:
                raise member.fault
        area = ring.polygon
        if ring.children:
            area = area.difference(shapely.union_all([child.polygon for child in ring.children]))
        if not outline.polygon.covers(area):
            area = area.intersection(outline.polygon)
        yield from ((polygon, ring.stroke.chord_error) for polygon in polygons_in(area))
        for child in ring.children:
            yield from _filled(child.children, outline)


def unfilled(
    cavities: Geometries, inserts: list[DrawnInsert], noise: float, linework: Linework
) -> Geometries:
    """Drop the cavities that an insert fills, which would otherwise leave slivers of air."""
    is_filled, buried = np.zeros(len(cavities), dtype=bool), 0
    tree = shapely.STRtree([insert.polygon for insert in inserts])
    for number, other in tree.query(cavities, "intersects").T:
        insert = inserts[other]
        if nearly_equal(cavities[number], insert.polygon, noise + 2 * insert.chord_error):
            is_filled[number] = True
        else:
            buried += insert.polygon.contains_properly(cavities[number])
    if buried:
        linework.warnings.append(
            f"Inserts cover {counted(buried, 'closed shape')} whole. To leave a hole in an "
            "insert, draw the hole on the insert's layer too."
        )
    return cavities[~is_filled]

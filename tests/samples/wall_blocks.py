"""Blocks with real outlines, for the tests of outlines, walls and pictures."""

import shapely
from shapely import box

from blocksim import Case

SLOTS = [box(20, y, 230, y + 20) for y in (15, 50, 85)]


def tongued(tongue=10.0, groove=10.0):
    """250 × 120 mm, with a tongue on the right and a groove on the left."""
    return (box(0, 0, 250, 120) | box(250, 40, 250 + tongue, 80)) - box(0, 40, groove, 80)


def dovetailed():
    tail = [(0, 50), (10, 45), (10, 75), (0, 70)]
    tongue = shapely.Polygon([(x + 250, y) for x, y in tail])
    return (box(0, 0, 250, 120) | tongue) - shapely.Polygon(tail)


def grooved(depth=2.0):
    """250 × 120 mm, with ten grooves 5 mm wide in each face."""
    grooves = [box(x, y, x + 5, y + depth) for x in range(10, 250, 25) for y in (0, 120 - depth)]
    return box(0, 0, 250, 120) - shapely.union_all(grooves)


def clay_block(outline, cavities=SLOTS, **keys):
    return Case.from_shapes(
        outline, cavities, material={"conductivity": 0.7, "density": 1800}, **keys
    )

"""Warn where the section, as placed, suggests that its drawing was misread."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from blocksim.io.drawing.lines.linework import points_of
from blocksim.model.keys.drawing import DrawingOptions

_MOST_AIR = 0.85
_HAIR = 0.003
"""Of the block's longer side: 0.75 mm in 250, under half of the thinnest web that is extruded."""
_SHORTEST_WEB = 15
"""In hairs. Round holes that nearly touch stay so close for less."""
_SLOT = 2.0
"""Cores are up to 1.6 times as deep as they are wide; anything deeper is a slot."""


def section_warnings(
    outline: shapely.Polygon, cavities: Sequence[shapely.Polygon], options: DrawingOptions
) -> Iterator[str]:
    """Warnings on a section in mm."""
    if not cavities:
        return
    shapes = np.array(cavities, dtype=object)
    areas, size = shapely.area(shapes), max(outline.bounds[2:])
    look = "Look at it with `blocksim check --plot`"
    if (share := areas.sum() / outline.area) > _MOST_AIR:
        yield (
            f"The section is {100 * share:.0f} % air, more than a block has. {look}; if a frame "
            "was taken for the block, set outline_at under [block]."
        )
    hair = _HAIR * min(size, 500)
    if (place := _hair_web(outline, shapes, hair)) is not None:
        yield (
            f"A web at x = {place.x:.4g}, y = {place.y:.4g} mm is under {hair:.2g} mm thick. "
            f"{look}; if its two sides are one edge, delete one of them."
        )
    is_hairline = 2 * areas / shapely.length(shapes) < hair / 2
    if is_hairline.any():
        place = shapes[is_hairline][0].point_on_surface()
        yield (
            f"A cavity at x = {place.x:.4g}, y = {place.y:.4g} mm is no wider than a line. {look}; "
            "if it is a line or a dot, delete it."
        )

    boxes = shapely.get_exterior_ring(shapely.oriented_envelope(shapes))
    corners = points_of(shapely.get_point(boxes[:, None], [0, 1, 2])).reshape(-1, 3)
    sides = np.diff(corners)
    short, long = np.take_along_axis(sides, np.argsort(np.abs(sides)), axis=1).T
    is_along = (np.abs(long) > _SLOT * np.abs(short)) & (
        np.abs(long.imag) > 1.5 * np.abs(long.real)
    )
    is_confirmed = "rotate" in options.model_fields_set and options.rotate % 180 == 0
    if areas[is_along].sum() > 0.7 * areas.sum() and not is_confirmed:
        yield (
            "Nearly every slot runs along the heat flow, from the bottom to the top. If the faces "
            f"are drawn left and right, set rotate = {(options.rotate + 90) % 180:g} under [block] "
            "(or pass --rotate). If the drawing is right, set rotate = 0."
        )


def _hair_web(outline: shapely.Polygon, cavities: np.ndarray, hair: float) -> shapely.Point | None:
    """A place where two edges run along each other, close but apart."""
    edges = shapely.get_exterior_ring([outline, *cavities])
    first, second = shapely.STRtree(edges).query(edges, "dwithin", hair)
    for one, other in np.column_stack([first, second])[first < second][:200]:
        if edges[one].intersects(edges[other]):
            continue
        near = edges[other].intersection(edges[one].buffer(hair))
        if near.length > _SHORTEST_WEB * hair:
            return near.point_on_surface()
    return None

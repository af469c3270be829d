"""Warn of what a picture cannot show surely: a cut-off edge, thin webs, or an open shell."""

import numpy as np
import shapely

from blocksim.io.drawing.formats.picture.contours import Tracing, speck_area
from blocksim.io.drawing.lines.arrangement import polygons_in
from blocksim.io.drawing.lines.linework import points_of, xy

_THINNEST = 3.0
"""Pixels, or standard deviations of the blur. The half level misplaces thinner webs' edges."""
_NECK = 0.015
"""Half the width of the widest gap in a shell that is no groove, as a share of the block's size."""


def tracing_warnings(block: Tracing, size: tuple[int, int]) -> list[tuple[str, complex]]:
    """Warnings, each with the place that stands for its {}. `size` is the picture's."""
    warnings = []
    points = block.outline.points
    on_border = (np.minimum(xy(points), size - xy(points)) < 0.75).any(axis=1)
    if on_border.mean() > 0.01 and not block.outline.offset:
        warnings.append((_CUT_OFF, complex(points[on_border][on_border.sum() // 2])))

    contours = [block.outline, *block.cavities]
    rings = shapely.simplify([shapely.linearrings(xy(each.points)) for each in contours], 0.3)
    offsets = np.array([abs(each.offset) for each in contours])
    thinnest = _THINNEST * max(1.0, block.blur)
    one, other = shapely.STRtree(rings).query(rings, "dwithin", distance=thinnest)
    if (is_pair := one < other).any():
        web = shapely.shortest_line(rings[one[is_pair][0]], rings[other[is_pair][0]])
        warnings.append((_THIN % ("Webs", thinnest), complex(points_of(web).mean())))
    widths = 2 * (shapely.area(shapely.polygons(rings)) / shapely.length(rings) + offsets)
    if (is_narrow := widths < 0.7 * thinnest).any():
        warnings.append((_THIN % ("Cavities", thinnest), contours[is_narrow.argmax()].points[0]))

    extent = np.ptp(xy(points), axis=0).max()
    outline = shapely.polygons(rings[0]).simplify(1)
    closed = outline.buffer(_NECK * extent, join_style="mitre")
    closed = shapely.polygons(shapely.get_exterior_ring(polygons_in(closed)))
    closed = shapely.buffer(closed, -_NECK * extent - 2, join_style="mitre")
    for pocket in polygons_in(shapely.difference(closed, outline.buffer(0))):
        deepest = shapely.distance(
            shapely.points(pocket.exterior.coords), outline.convex_hull.exterior
        )
        if pocket.area > 4 * speck_area(extent) and deepest.max() > 0.05 * extent:
            warnings.append((_OPEN_SHELL, complex(points_of(pocket.point_on_surface())[0])))
            break
    return warnings


_CUT_OFF = (
    "The block reaches the picture's edge, as at {}, which was taken for its own. If it is cut "
    "off there, or its edge does not show, use a picture with a margin in another colour."
)
_THIN = (
    "%s are under %.0f pixels wide, as at {}: too fine for this picture, so their width is "
    "uncertain and some may be lost. Use a larger or sharper picture."
)
_OPEN_SHELL = (
    "The outline runs deep into the block at {}, as if a cavity were open to the outside. If a "
    "crack or a gap in a line opens it, close that in a picture editor."
)

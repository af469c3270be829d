"""Apply an affine transformation to areas, strokes, fills and labels."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from blocksim.io.drawing.lines.arrangement import polygons_in
from blocksim.io.drawing.lines.linework import Affine, Fill, Label, Stroke, moved
from blocksim.limits import FARTHEST


def is_finite(values: Any) -> bool:
    """Whether all numbers, real or complex, are smaller than `FARTHEST`. NaN is not."""
    return bool(np.abs(values).max(initial=0) < FARTHEST)


def length_scale(move: Affine) -> float:
    """The geometric mean of the two principal scales, or 0 if the plane collapses."""
    return math.sqrt(area_scale(move))


def area_scale(move: Affine) -> float:
    return abs((move.x_axis.conjugate() * move.y_axis).imag)


def polygonal(geometry: shapely.Geometry) -> shapely.Geometry:
    """The geometry without its points and lines."""
    if geometry.geom_type in ("Polygon", "MultiPolygon"):
        return geometry
    parts = polygons_in(geometry)
    return shapely.multipolygons(parts) if len(parts) else shapely.Polygon()


def placed_area(area: shapely.Geometry, move: Affine) -> shapely.Geometry:
    """The area transformed, and repaired if rounding has made touching rings cross."""
    if move != Affine():
        area = moved(area, move)
    if not is_finite(shapely.get_coordinates(area)):
        raise ValueError("it has a coordinate that is no finite length")
    if area.is_valid:
        return area
    return polygonal(shapely.make_valid(area, method="structure", keep_collapsed=False))


def placed_stroke(stroke: Stroke, move: Affine) -> Stroke:
    return replace(
        stroke,
        points=move(stroke.points),
        chord_error=stroke.chord_error * move.stretch,
        width=stroke.width * length_scale(move),
    )


def placed_fill(fill: Fill, move: Affine) -> Fill:
    return replace(
        fill,
        area=placed_area(fill.area, move),
        chord_error=fill.chord_error * move.stretch,
        contours=[move(contour) for contour in fill.contours],
    )


def placed_label(label: Label, move: Affine) -> Label:
    turn = move._replace(origin=0)
    along, up = turn(label.direction), turn(1j * label.direction)
    direction = along / abs(along) if along else 1
    return Label(move(label.place), label.text, label.height * abs(up), direction)

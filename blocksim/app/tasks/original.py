"""What a drawing's file shows, for the page to draw under what was read of it.

The page gets lines, fills, words and pixels, and never the file's own markup.
"""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from PIL import Image

from blocksim.io.drawing.lines.arrangement import polygons_in
from blocksim.io.drawing.lines.linework import Affine, Linework, Points, Scan, points_of, xy
from blocksim.limits import FARTHEST

_MOST_LABELS, _MOST_LAYERS = 2_000, 200
_PATTERN = "#d5d9de"
"""Stands for a hatch or a gradient."""


def original_of(linework: Linework) -> dict[str, Any]:
    """All in the drawing's own coordinates."""
    rings = [shapely.get_rings(polygons_in(fill.area)) for fill in linework.fills]
    return {
        "y_down": linework.y_down or linework.scan is not None,
        "lines": _runs([] if linework.scan else [each.points for each in linework.strokes]),
        "rings": _runs([points_of(ring) for own in rings for ring in own]),
        "fills": [
            (fill.colour if re.fullmatch("#[0-9a-f]{6}", fill.colour) else _PATTERN, len(own))
            for fill, own in zip(linework.fills, rings, strict=True)
        ],
        "labels": [
            (*_pair(label.place), label.text[:200], label.height, np.angle(label.direction))
            for label in linework.labels[:_MOST_LABELS]
        ],
        "dimensions": [
            (*_pair(each.start), *_pair(each.end), each.text[:200])
            for each in linework.dimensions[:_MOST_LABELS]
            if abs(each.start) + abs(each.end) < FARTHEST
        ],
        "layers": [] if linework.scan else sorted(linework.layers)[:_MOST_LAYERS],
        "scan": _picture(linework.scan) if linework.scan else None,
    }


def matrix(move: Affine) -> list[float]:
    """The six numbers by which a canvas takes a transformation."""
    return [part for point in move for part in _pair(point)]


def _pair(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)


def _runs(lines: Sequence[Points]) -> dict[str, Any]:
    """The points of many lines in one array, and where each line ends."""
    return {
        "points": xy(np.concatenate([np.empty(0, complex), *lines])),
        "ends": np.cumsum([len(line) for line in lines]).astype(np.uint32),
    }


def _picture(scan: Scan) -> dict[str, Any]:
    stream = io.BytesIO()
    Image.fromarray(scan.pixels).save(stream, "png", compress_level=1)
    return {"png": stream.getvalue(), "placement": matrix(scan.placement)}

"""Read a picture: find the block, trace it, straighten it and simplify it.

Drawing coordinates are the picture's pixels, turned about `outline_at` or the block's middle.
"""

import math
from copy import deepcopy
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from PIL import Image

from blocksim.io.drawing.formats.picture.contours import Contour, Tracing
from blocksim.io.drawing.formats.picture.decoding import check_pixels, decode, plain
from blocksim.io.drawing.formats.picture.finding import blocks_in, place_within, polygon_of
from blocksim.io.drawing.formats.picture.polygons import simplified
from blocksim.io.drawing.formats.picture.straighten import Straightening, straightening
from blocksim.io.drawing.formats.picture.warnings import tracing_warnings
from blocksim.io.drawing.lines.linework import Affine, Linework, Points, Scan, Stroke, xy
from blocksim.io.drawing.lines.messages import DrawingError, listed
from blocksim.model.keys.drawing import DrawingOptions

_WORKING_PIXELS = 9_000_000
"""A larger picture is reduced to so many, which keeps the memory under 1.5 GB."""
_SHOWN_SIDE = 2_000
"""Pixels along the copy that is kept for plots."""


class TracingError(DrawingError):
    """A fault with the picture in which it was found, for `plot_fault`."""

    scan: Scan


class _View(NamedTuple):
    """A part of the picture, reduced."""

    image: Image.Image
    corner: complex
    pixel: int

    def in_picture(self, points: Points | complex) -> Points:
        return np.asarray(self.corner + self.pixel * points)

    def fault(self, message: str, *places: tuple[float, float]) -> TracingError:
        error = TracingError(message, places)
        step = math.ceil(max(self.image.size) / _SHOWN_SIDE)
        placement = Affine(step * self.pixel, step * self.pixel * 1j, self.corner)
        error.scan = Scan(np.asarray(self.image.reduce(step)), placement, self.pixel)
        return error

    def text(self, place: complex) -> str:
        place = complex(self.in_picture(place))
        return f"[{place.real:.0f}, {place.imag:.0f}]"


def read_linework(content: bytes, options: DrawingOptions) -> Linework:
    return deepcopy(_traced(content, options.page, options.outline_at))


@lru_cache(maxsize=1)
def _traced(
    content: bytes, page: int | str | None, outline_at: tuple[float, float] | None
) -> Linework:
    """Cached, since a study reads one picture for each of its designs."""
    options = DrawingOptions(page=page, outline_at=outline_at)
    image, pixel_mm, warnings = decode(content, options.page)
    image = plain(image)  # Frees the original before the work starts.
    linework = trace(image, pixel_mm, options)
    linework.warnings += warnings
    return linework


def trace(image: Image.Image, pixel_mm: float | None, options: DrawingOptions) -> Linework:
    """The block in a picture, in its pixels. `pixel_mm` is their side on the paper, if known."""
    check_pixels(*image.size)
    image = plain(image)
    linework = Linework(medium="picture", unit_mm=pixel_mm, page=image.size)
    view = _view(image, (0, 0, *image.size))
    view, block = _closer(image, view, _chosen(view, options, linework.warnings))
    for words, place in (*block.warnings, *tracing_warnings(block, view.image.size)):
        linework.warnings.append(words.format(f"pixel {view.text(place)}"))

    level = straightening(block.outline.points) or Straightening(np.eye(3))
    pivot = complex(block.outline.points.mean())
    if options.outline_at:
        pivot = (complex(*options.outline_at) - view.corner) / view.pixel
    level.keep(pivot)
    linework.notes += level.notes
    linework.warnings += level.warnings
    contours = [Contour(level(c.points), c.offset) for c in (block.outline, *block.cavities)]
    linework.strokes = [
        Stroke(view.in_picture(points), chord_error=view.pixel * chord_error)
        for points, chord_error in simplified(contours, block.blur)
    ]
    linework.scan = _scan(view, level, contours[0].points)
    return linework


def _view(image: Image.Image, box: tuple[int, int, int, int]) -> _View:
    left, top, right, bottom = box
    pixel = math.ceil(math.sqrt((right - left) * (bottom - top) / _WORKING_PIXELS))
    return _View(image.reduce(pixel, box), complex(left, top), pixel)


def _chosen(view: _View, options: DrawingOptions, warnings: list[str]) -> Tracing:
    blocks = blocks_in(view.image)
    if not blocks:
        raise view.fault(
            "no block with cavities was found in the picture. It should show one whole face square "
            "on, with dark cavities and a plain margin in another colour, or a drawing whose "
            "lines are unbroken. Crop it to the block and a narrow margin."
        )
    places = listed(view.text(place_within(block)) for block in blocks)
    if options.outline_at:
        for block in blocks:
            if shapely.contains_xy(polygon_of(block), *np.divide(options.outline_at, view.pixel)):
                return block
        raise view.fault(
            f"outline_at lies in no block. Give pixels from the top left corner: {places}.",
            options.outline_at,
        )
    if len(blocks) > 1:
        warnings.append(
            f"The picture shows {len(blocks)} figures with cavities, and the first was read. "
            f"Choose with outline_at under [block]: {places}."
        )
    return blocks[0]


def _closer(image: Image.Image, view: _View, block: Tracing) -> tuple[_View, Tracing]:
    """The block traced again with finer pixels, where it takes up little of a reduced picture."""
    points = xy(view.in_picture(block.outline.points))
    margin = 0.05 * np.ptp(points, axis=0).max()
    left, top = np.maximum(points.min(axis=0) - margin, 0).astype(int).tolist()
    right, bottom = np.minimum(points.max(axis=0) + margin, image.size).astype(int).tolist()
    if view.pixel > 1 and max(right - left, bottom - top) < 1500 * view.pixel:
        closer = _view(image, (left, top, right, bottom))
        found = blocks_in(closer.image) if closer.pixel < view.pixel else []
        if found and len(found[0].cavities) >= len(block.cavities):
            return closer, found[0]
    return view, block


def _scan(view: _View, level: Straightening, outline: Points) -> Scan:
    """The straightened picture of the block and its surroundings."""
    extent = np.ptp(xy(outline), axis=0)
    size = extent + 0.1 * extent.max()
    left, top = xy(outline).min(axis=0) - 0.05 * extent.max()
    step = max(1.0, float(size.max()) / _SHOWN_SIDE)
    back = np.linalg.inv(level.matrix) @ [[step, 0, left], [0, step, top], [0, 0, 1]]
    shown = view.image.transform(
        (math.ceil(size[0] / step), math.ceil(size[1] / step)),
        Image.Transform.PERSPECTIVE,
        (back / back[2, 2]).ravel()[:8].tolist(),
        Image.Resampling.BILINEAR,
        fillcolor="white",
    )
    corner = complex(view.in_picture(complex(left, top)))
    placement = Affine(step * view.pixel, step * view.pixel * 1j, corner)
    return Scan(np.asarray(shown), placement, view.pixel)

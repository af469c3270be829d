"""The pictures on a page, and their pixels."""

import warnings
from collections.abc import Sequence
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np
import shapely
from PIL import Image
from pypdf.generic import NameObject, StreamObject

from blocksim.io.drawing.formats.pdf.document import entry, items, past_limit, unpacked
from blocksim.io.drawing.formats.pdf.excerpt import Excerpt
from blocksim.io.drawing.formats.pdf.operators import inline_picture
from blocksim.io.drawing.formats.picture.decoding import check_pixels
from blocksim.io.drawing.lines.arrangement import polygons_in
from blocksim.io.drawing.lines.linework import BLACK, Affine, points_of
from blocksim.io.drawing.lines.paint import rgb_levels
from blocksim.limits import MAX_DRAWING_BYTES

PICTURE = "picture"
"""The colour of a fill that is a picture."""

_SEAM = 0.25
"""In points: half of the widest gap between the strips of one picture."""
_MOST_PICTURES = 10_000
_INLINE_KEYS = {
    "/BPC": "/BitsPerComponent",
    "/CS": "/ColorSpace",
    "/D": "/Decode",
    "/DP": "/DecodeParms",
    "/F": "/Filter",
    "/H": "/Height",
    "/IM": "/ImageMask",
    "/W": "/Width",
}


class PagePicture(NamedTuple):
    image: StreamObject
    move: Affine
    """From the unit square to the page."""
    area: shapely.Geometry
    """The part that its clip leaves."""
    colour: str
    """What it paints with, if it is a stencil."""
    source: int
    layer: str


class Figure(NamedTuple):
    """Pictures that touch, and so show as one."""

    area: shapely.Geometry
    pictures: list[PagePicture]


def inline_image(operands: bytes, resources: Any) -> StreamObject:
    """A picture within a content stream, as an object of its own."""
    keys, data = inline_picture(operands)
    image = StreamObject()
    image.set_data(data)
    image[NameObject("/Subtype")] = NameObject("/Image")
    for key, value in keys.items():
        key = _INLINE_KEYS.get(key, key)
        if key == "/ColorSpace" and isinstance(value, str):
            value = entry(resources, key, value) or value
        image[NameObject(key)] = value
    return image


def is_masked(image: StreamObject) -> bool:
    is_stencil = getattr(entry(image, "/ImageMask"), "value", False)
    return bool(is_stencil) or any(entry(image, key) is not None for key in ("/SMask", "/Mask"))


def figures_of(pictures: Sequence[PagePicture]) -> list[Figure]:
    """The largest first."""
    if len(pictures) > _MOST_PICTURES:
        raise past_limit(f"{_MOST_PICTURES:,} pictures on a page")
    if not pictures:
        return []
    boxes = shapely.envelope([picture.area for picture in pictures])
    areas = polygons_in(shapely.union_all(shapely.buffer(boxes, _SEAM, join_style="mitre")))
    figures = [Figure(area.buffer(-_SEAM, join_style="mitre"), []) for area in areas]
    for own, figure in shapely.STRtree(areas).query(shapely.centroid(boxes), "intersects").T:
        figures[figure].pictures.append(pictures[own])
    return sorted(figures, key=lambda figure: -figure.area.area)


def rendered(figure: Figure) -> tuple[Image.Image, Affine]:
    """The figure alone at its own resolution, and the map from its pixels to the page."""
    # A small stamp or logo may be finer than the scan that it lies on.
    largest = max(picture.area.area for picture in figure.pictures)
    density, pixels = 0.0, 0
    for picture in figure.pictures:
        masks = (entry(picture.image, key) for key in ("/SMask", "/Mask"))
        sizes = [_size(i) for i in (picture.image, *masks) if isinstance(i, StreamObject)]
        for width, height in sizes:
            check_pixels(width, height)
            if picture.area.area > 0.2 * largest:
                density = max(density, width / abs(picture.move.x_axis))
                density = max(density, height / abs(picture.move.y_axis))
        pixels += max(width * height for width, height in sizes)
    left, top, right, bottom = shapely.total_bounds([picture.area for picture in figure.pictures])
    width, height = (max(1, round(side * density)) for side in (right - left, bottom - top))
    check_pixels(width, height)
    # Scanners store a page as up to three pictures, one on another.
    check_pixels(width, max(height, pixels // (3 * width)))

    excerpt = Excerpt()
    to_bitmap = Affine(density, -1j * density, complex(-left * density, height + top * density))
    for picture in figure.pictures:
        _draw(picture, to_bitmap, excerpt)
    with excerpt.page(width, height) as page:
        bitmap = page.render(rev_byteorder=True)
        image = bitmap.to_pil().convert("RGB")
        bitmap.close()
    return image, Affine(1 / density, 1j / density, complex(left, top))


def _size(image: StreamObject) -> tuple[int, int]:
    width, height = (int(entry(image, key) or 0) for key in ("/Width", "/Height"))
    if min(width, height) < 1:
        raise ValueError("a picture has no size")
    filters = items(entry(image, "/Filter"))
    if (
        filters[-1:] in (["/DCTDecode"], ["/DCT"], ["/JPXDecode"])
        and "/ASCII85Decode" not in filters
    ):
        # These state a size of their own, for which the decoder takes memory.
        with warnings.catch_warnings(action="ignore"):
            data = BytesIO(unpacked(image, MAX_DRAWING_BYTES, -1))
            own = Image.open(data, formats=("JPEG", "JPEG2000")).size
        return max(width, own[0]), max(height, own[1])
    return width, height


def _draw(picture: PagePicture, to_bitmap: Affine, excerpt: Excerpt) -> None:
    excerpt.content.append(b"q")
    for ring in shapely.get_rings(polygons_in(picture.area)):
        first, *others = (b"%f %f" % (p.real, p.imag) for p in to_bitmap(points_of(ring)))
        excerpt.content.append(b"%s m %s l h" % (first, b" l ".join(others)))
    levels = rgb_levels(picture.colour if picture.colour[0] == "#" else BLACK)
    excerpt.content.append(b"W* n %f %f %f rg" % tuple(levels))
    move = picture.move.then(to_bitmap)
    if all(min(abs(axis.real), abs(axis.imag)) < 0.01 for axis in move[:2]):
        # PDFium would stretch it to the next whole pixel on either side, and blur it.
        start, end = (np.round(move(corner)) for corner in (0j, 1 + 1j))
        across, up = complex((end - start).real), 1j * (end - start).imag
        is_upright = abs(move.x_axis.real) > abs(move.x_axis.imag)
        move = Affine(across, up, start) if is_upright else Affine(up, across, start)
    excerpt.transform(move)
    excerpt.content.append(b"%s Do Q" % excerpt.name("/XObject", picture.image))

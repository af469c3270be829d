"""Find the block in a picture, be it a face or a line drawing, and choose among several."""

import numpy as np
import shapely
from PIL import Image
from scipy import ndimage

from blocksim.io.drawing.formats.picture.contours import Tones, Tracing, area_of
from blocksim.io.drawing.formats.picture.face import face_without_margin, faces_in
from blocksim.io.drawing.formats.picture.line_drawing import drawings_in
from blocksim.io.drawing.formats.picture.straighten import straightening
from blocksim.io.drawing.lines.linework import points_of, xy

_SMOOTHING = 0.7
"""Pixels. It evens out the steps in edges of pure black and white."""


def blocks_in(image: Image.Image) -> list[Tracing]:
    """Every block in a grey or RGB picture, the one with the most cavities first."""
    if _is_noise(image):
        return []
    colours = _colours(image)
    faces = _likely(faces_in(colours))
    if faces and _is_surely_a_face(faces[0]):
        return faces
    if drawings := _likely(drawings_in(colours.mean(axis=0))):
        return drawings
    if whole := _likely([] if faces else [face_without_margin(colours)]):
        faces = whole
    for face in faces:
        if face.is_outlined:
            face.warnings.append((_OUTLINED, complex(face.cavities[0].points[0])))
    return faces


def place_within(block: Tracing) -> complex:
    return complex(points_of(polygon_of(block).point_on_surface())[0])


def polygon_of(block: Tracing) -> shapely.Polygon:
    return shapely.Polygon(xy(block.outline.points))


def _is_surely_a_face(face: Tracing) -> bool:
    """Not if its edges are drawn, or its webs are so thin that they may be hatch lines."""
    rings = [contour.points for contour in face.cavities]
    solid = area_of(face.outline.points) - sum(map(area_of, rings))
    web = 2 * solid / (len(face.outline.points) + sum(map(len, rings)))
    size = np.ptp(xy(face.outline.points), axis=0).max()
    return not face.is_outlined and len(rings) > 1 and web > max(6, 0.006 * size)


def _is_noise(image: Image.Image) -> bool:
    """Whether nothing is left once patches are averaged. Even the thinnest lines leave a third."""
    grey = image.convert("L")
    spreads = [np.asarray(each).std(dtype=np.float32) for each in (grey, grey.reduce(8))]
    return bool(spreads[1] <= 0.16 * spreads[0] + 0.1)


def _colours(image: Image.Image) -> Tones:
    pixels = np.array(image.split())
    if np.ptp(pixels[:, ::4, ::4], axis=0).max() < 8:
        pixels = pixels[:1]
    colours = ndimage.gaussian_filter(pixels, (0, _SMOOTHING, _SMOOTHING), 0, np.float32, radius=2)
    colours /= 255
    return colours


def _likely(found: list[Tracing] | list[Tracing | None]) -> list[Tracing]:
    """Those with a block's outline, apart from small ones such as letters and logos."""
    blocks = [block for block in found if block and straightening(block.outline.points)]
    blocks = [b for b in blocks if len(b.outline.points) < 2.2 * polygon_of(b).convex_hull.length]
    areas = [area_of(block.outline.points) for block in blocks]
    blocks = [block for block, area in zip(blocks, areas, strict=True) if area > max(areas) / 10]
    return sorted(blocks, key=lambda block: -len(block.cavities))


_OUTLINED = (
    "Dark lines run along the cavities' edges, as at {}, and were taken for whichever of solid "
    "and air is darker. If they are drawn lines, use a picture in which they are unbroken."
)

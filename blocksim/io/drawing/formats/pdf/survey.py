"""Estimate from its shapes' bounding boxes whether a page draws a block or shows a picture.

It only chooses the page, and between paths and pictures. It decides nothing about the section.
"""

from collections import defaultdict
from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.io.drawing.formats.pdf.pictures import PICTURE, Figure
from blocksim.io.drawing.lines.arrangement import dissolved, faces_of, polygons_in
from blocksim.io.drawing.lines.linework import Linework, line_strings

_LEAST_SIDES = (14.0, 42.0)
"""In points: 5 by 15 mm, which is a thin block at 1:20."""
_LOGO_SIDE = 70.0
"""25 mm. A smaller shape with holes may be a logo, and with only one or two it most likely is."""
_LEAST_VOID = 0.12
"""A logo takes up less of a letterhead, and cavities take up more of a hollow block."""
_MOST_TRIED = 200
_MOST_JOINED = 3_000


class Survey:
    """Boxes are rows of left, top, right and bottom.

    Attributes
    ----------
    figures : list of Figure
        The pictures that are large enough to show a block.
    blanks : ndarray
        The boxes of the shapes that are large enough, and hold neither text nor a picture.
    blocks : ndarray
        The boxes of the shapes with blank shapes inside, as a block has cavities.
    """

    def __init__(self, linework: Linework, figures: list[Figure]) -> None:
        self.figures = [f for f in figures if _is_large(np.array([f.area.bounds]))[0]]
        drawn = _boxes(linework)
        words = np.array([label.place for label in linework.labels], dtype=complex)
        framed = _bounds([figure.area for figure in self.figures])
        middles = (framed[:, :2] + framed[:, 2:]) @ [0.5, 0.5j]
        is_blank = ~_holds_any(drawn, words)
        # A shape around a picture is its frame. One on a picture may be a cavity in a texture.
        is_frame = np.zeros(len(drawn), dtype=bool)
        for middle, box in zip(middles[:_MOST_TRIED], framed, strict=False):
            is_frame |= _holds(drawn, middle) & ~_within(drawn, box)
        holes = drawn[is_blank & ~is_frame]
        self.blanks = holes[_is_large(holes)]
        outlines = np.concatenate([drawn[_is_large(drawn) & ~is_frame], framed])
        outlines = outlines[np.argsort(-_areas(outlines))[:_MOST_TRIED]]
        self.blocks = outlines[[_is_block(box, holes, words) for box in outlines]]

    @property
    def may_be_in_picture(self) -> bool:
        """Whether there are pictures, and no block in lines that is larger than a logo."""
        sides = self.blocks[:, 2:] - self.blocks[:, :2]
        return bool(self.figures) and not (sides >= _LOGO_SIDE).any()

    def figure_at(self, place: complex) -> Figure | None:
        """The picture at a point, unless a block is drawn there."""
        if _holds(self.blocks, place).any():
            return None
        spot = shapely.Point(place.real, place.imag)
        return next((figure for figure in self.figures if figure.area.covers(spot)), None)

    def lies_under_block(self, area: shapely.Geometry) -> bool:
        return bool(_within(self.blocks, np.add(area.bounds, [-2, -2, 2, 2])).any())


def _is_block(box: FloatArray, holes: FloatArray, words: Any) -> bool:
    inner = holes[_within(holes, box)]
    if len(inner) < 3 and (box[2:] - box[:2]).max() < _LOGO_SIDE:
        return False
    # A table or a title block has more words than empty cells.
    is_wordy = _holds(box, words).sum() > 4 + 2 * len(inner)
    return not is_wordy and bool(_areas(inner).sum() > _LEAST_VOID * _areas(box))


def _boxes(linework: Linework) -> FloatArray:
    """The bounding box of each different closed shape."""
    strokes = [stroke for stroke in linework.strokes if not stroke.aside]
    shapes = list(line_strings([stroke for stroke in strokes if stroke.closed]))
    with suppress(InputError):  # A dense hatch has too many crossings.
        faces = faces_of(line_strings([stroke for stroke in strokes if not stroke.closed]))
        shapes += [*faces, *polygons_in(dissolved(faces))]
    by_colour = defaultdict(list)
    for fill in linework.fills:
        if fill.colour != PICTURE or shapely.get_num_interior_rings(polygons_in(fill.area)).any():
            by_colour[fill.colour].append(fill.area)
    for areas in by_colour.values():
        is_few = shapely.get_num_coordinates(areas).sum() < 4 * _MOST_JOINED
        joined = [shapely.union_all(areas)] if is_few else []
        shapes += list(shapely.get_rings(polygons_in([*areas, *joined])))
    return np.unique(_bounds(shapes).round(1), axis=0)


def _bounds(shapes: list[shapely.Geometry]) -> FloatArray:
    return np.reshape(shapely.bounds(shapes), (-1, 4))


def _areas(boxes: FloatArray) -> FloatArray:
    return np.prod(boxes[..., 2:] - boxes[..., :2], axis=-1)


def _is_large(boxes: FloatArray) -> Any:
    return (np.sort(boxes[:, 2:] - boxes[:, :2], axis=1) >= _LEAST_SIDES).all(axis=1)


def _within(boxes: FloatArray, box: FloatArray) -> Any:
    return (boxes[:, :2] > box[:2]).all(axis=1) & (boxes[:, 2:] < box[2:]).all(axis=1)


def _holds(boxes: FloatArray, place: Any) -> Any:
    left, top, right, bottom = boxes.T
    return (
        (left <= place.real) & (place.real <= right) & (top <= place.imag) & (place.imag <= bottom)
    )


def _holds_any(boxes: FloatArray, places: Any) -> Any:
    holds = np.zeros(len(boxes), dtype=bool)
    tree = shapely.STRtree(shapely.points(places.real, places.imag))
    holds[tree.query_nearest(shapely.box(*boxes.T), max_distance=1e-9, all_matches=False)[0]] = True
    return holds

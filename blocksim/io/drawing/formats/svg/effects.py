"""Find the filters, markers and pictures that are not read and may alter the section."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from blocksim.io.drawing.formats.svg.document import link_of, tag_of
from blocksim.io.drawing.formats.svg.shapes import given
from blocksim.io.drawing.formats.svg.styles import MARKERS
from blocksim.io.drawing.formats.svg.transforms import fit
from blocksim.io.drawing.formats.svg.tree import Node, Tree
from blocksim.io.drawing.formats.svg.values import split_url
from blocksim.io.drawing.lines.linework import WHITE, Linework, Points, line_strings, xy
from blocksim.io.drawing.lines.transforms import length_scale
from blocksim.limits import FARTHEST

_SHADOW_STEPS = {
    *("feDropShadow", "feGaussianBlur", "feOffset", "feFlood", "feColorMatrix"),
    *("feComponentTransfer", "feComposite", "feBlend", "feMerge"),
}
_DOT, _ARROWHEAD = 0.012, 0.06
"""The largest markers that pass for annotation, per extent: 3 and 15 mm on a block of 250."""
_MOST_UNDERLAYS = 100


class EmbeddedPicture(NamedTuple):
    node: Node
    area: shapely.Geometry
    source: int


def has_altering_filter(node: Node, tree: Tree) -> bool:
    """Whether a filter does more than add a shadow."""
    value = node.style.get("filter", "none")
    address, rest = split_url(value)
    if address is None:
        return not re.fullmatch(r"none|(drop-shadow|grayscale)\((?:[^()]|\([^()]*+\))*+\)", value)
    element = tree.linked(address)
    if element is None or rest:
        return True
    tree.clipper.add_work(len(element))
    steps = [step for step in element if tag_of(step).startswith("fe")]
    keeps_source = any(
        tag_of(step) == "feDropShadow"
        or (
            tag_of(step) in ("feMerge", "feBlend", "feComposite")
            and step.get("operator", "over") == "over"
            and any(part.get("in") == "SourceGraphic" for part in step.iter())
        )
        for step in steps
    )
    return not (keeps_source and set(map(tag_of, steps)) <= _SHADOW_STEPS)


def large_markers(node: Node, lines: Sequence[Points], tree: Tree) -> Iterator[shapely.Geometry]:
    """Where a shape carries markers that are more than dots or arrowheads."""
    points = np.concatenate(lines)
    for key, places in zip(MARKERS, (points[:1], points[1:-1], points[-1:]), strict=True):
        element = tree.linked(split_url(node.style.get(key, ""))[0])
        if element is None or tag_of(element) != "marker" or not len(places):
            continue
        sides = (given(element.attrib, side, "3") for side in ("markerWidth", "markerHeight"))
        scale = fit(element.attrib, node.ruler.point(*sides)).stretch
        if element.get("markerUnits") != "userSpaceOnUse":
            scale *= node.ruler.length(node.style.get("stroke-width", "1"))
        box = tree.resource_bounds(element, node).size
        size = max(box.real, box.imag) * scale * length_scale(node.move)
        is_arrowhead = key != "marker-mid" and element.get("orient", "").startswith("auto")
        if (_ARROWHEAD if is_arrowhead else _DOT) * tree.extent < size < FARTHEST:
            x, y = xy(places[:: 1 + len(places) // 100]).T
            yield from shapely.box(x - size / 2, y - size / 2, x + size / 2, y + size / 2)


def covering_pictures(
    pictures: list[EmbeddedPicture], out: Linework, extent: float
) -> list[EmbeddedPicture]:
    """Those that are no underlay, which lies beneath the shapes or is linked in at their size."""
    if not 0 < len(pictures) <= _MOST_UNDERLAYS:
        return pictures
    fills = [fill for fill in out.fills if fill.colour != WHITE]
    strokes = [stroke for stroke in out.strokes if stroke.aside != "unpainted"]
    marks = shapely.STRtree([*(fill.area for fill in fills), *line_strings(strokes)])
    sources = np.array([*(fill.source for fill in fills), *(stroke.source for stroke in strokes)])

    def is_underlay(picture: EmbeddedPicture) -> bool:
        met = sources[marks.query(picture.area, "intersects")]
        is_linked = not link_of(picture.node.element).startswith("data:")
        is_large = picture.area.length > 1.5 * extent
        return bool(len(met) and (met.min() > picture.source or (is_linked and is_large)))

    return [p for p in pictures if p.node.tag != "image" or not is_underlay(p)]

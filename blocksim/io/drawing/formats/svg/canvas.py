"""Turn SVG shapes into fills and strokes, in paint order."""

from typing import NamedTuple

import numpy as np
import shapely

from blocksim.io.drawing.formats.svg.clips import UnreadableError, rule_of
from blocksim.io.drawing.formats.svg.effects import (
    EmbeddedPicture,
    covering_pictures,
    large_markers,
)
from blocksim.io.drawing.formats.svg.inks import Ink, Inks
from blocksim.io.drawing.formats.svg.patterns import Patterns
from blocksim.io.drawing.formats.svg.strokes import StrokeStyle
from blocksim.io.drawing.formats.svg.styles import MARKERS
from blocksim.io.drawing.formats.svg.tree import Node
from blocksim.io.drawing.lines.clipping import Clip, shape_of
from blocksim.io.drawing.lines.linework import BLACK, Fill, Linework, Points, Stroke, moved
from blocksim.io.drawing.lines.paint import OPAQUE, Mark, closed_contours
from blocksim.io.drawing.lines.transforms import placed_area

_WIDE = 0.012
"""A stroke wider than this share of the drawing's extent is an area: 3 mm on a block of 250."""
_HATCHING, _CAVITIES = 0.006, 0.02
"""The same for a pattern's shapes. Between the two, they may be hatching or cavities."""
_OUTWARD = np.array([-1, -1, 1, 1])
_CURE = "If it shapes the section, draw the result as plain filled paths; if not, remove it."


class GroupState(NamedTuple):
    """What the groups around a shape do to it."""

    clip: Clip | None = None
    opacity: float = 1.0
    layer: str = "0"
    is_annotation: bool = False
    is_insert: bool = False
    """On a layer of inserts, a pattern stands for the material, however coarse it is."""


class Canvas:
    """With `as_fills`, as for a mask, strokes and patterns are drawn as the areas they cover."""

    def __init__(self, out: Linework, inks: Inks, patterns: Patterns, as_fills: bool) -> None:
        self.out, self.inks, self.patterns, self.as_fills = out, inks, patterns, as_fills
        self.tree = inks.tree
        self.marks: list[tuple[Mark, Clip | None]] = []
        self.pictures: list[EmbeddedPicture] = []
        self.source = 0

    def finish(self) -> None:
        marks = self.tree.clipper.visible(self.marks, _margin)
        self.out.fills += [mark for mark in marks if isinstance(mark, Fill)]
        self.out.strokes += [mark for mark in marks if isinstance(mark, Stroke)]
        if self.pictures:
            for node, area, _ in covering_pictures(self.pictures, self.out, self.tree.extent):
                self.warn(
                    area, GroupState(), f"The content of an <{node.tag}> element was not read"
                )

    def warn(self, where: Node | shapely.Geometry, group: GroupState, finding: str) -> None:
        """Record a warning, to be given if its place lies within the block."""
        if isinstance(where, Node):
            where = moved(self.tree.bounds(where).polygon, where.move).convex_hull
        if not group.is_annotation and np.isfinite(where.bounds).all():
            self.out.unread.append((where, f"{finding}. {_CURE}"))

    def add_picture(self, node: Node, group: GroupState) -> None:
        self.source += 1
        box = node.box("100%" if node.tag == "image" else "0")
        if not (box.is_flat or group.is_annotation):
            area = placed_area(box.polygon, node.move)
            area = self.tree.clipper.intersection(Clip(area), group.clip).area
            self.pictures.append(EmbeddedPicture(node, area, self.source))

    def add_shape(self, node: Node, group: GroupState) -> None:
        curves = self.tree.curves(node)
        if not curves:
            return
        self.source += 1
        lines = [node.move(points) for points, _ in curves]
        self.tree.counts.add_vertices(sum(map(len, lines)))
        fill, stroke = self.inks.of(node.style, "fill"), self.inks.of(node.style, "stroke")
        if warning := fill.warning or stroke.warning:
            self.warn(node, group, f"{warning}, which was not followed")
        style = StrokeStyle(node, self.tree.page.pixel) if stroke.opacity else None
        if style and not style.width > 0:
            style = None
        is_dashed = bool(style and style.is_dashed)
        # A stroked shape with no fill property is meant as a line, though it shows filled black.
        is_default_fill = bool(style) and "fill" not in node.style and not self.as_fills
        is_filled = False
        if fill.opacity and not (
            is_default_fill and (is_dashed or not all(map(_is_closed, lines)))
        ):
            is_filled = self._add_interior(node, lines, fill, group, is_default_fill)
        if style:
            is_aside = is_dashed and (not is_filled or fill.colour == BLACK)
            self._add_strokes(node, lines, style, stroke, group, "dashed" if is_aside else "")
        elif not is_filled:
            for line, (_, error) in zip(lines, curves, strict=True):
                error *= node.move.stretch
                mark = Stroke(line, group.layer, error, "line", self.source, "unpainted")
                self.marks.append((mark, group.clip))
        if any(node.style.get(key, "none") != "none" for key in MARKERS):
            self.out.ignored["marker"] += 1
            if node.tag not in ("rect", "circle", "ellipse"):
                for area in large_markers(node, lines, self.tree):
                    self.warn(area, group, "A marker on a line was not read")

    def _add_interior(
        self, node: Node, lines: list[Points], ink: Ink, group: GroupState, is_default_fill: bool
    ) -> bool:
        """Fill a shape, and say whether that painted anything."""
        area, is_swallowed = self.tree.fill_rule.area(lines, rule_of(node, "fill-rule"))
        if area.is_empty:
            return False
        fill = self._fill(node, area, ink, group)
        fill.hides_lines &= not is_default_fill
        if is_swallowed:
            fill.contours = closed_contours(lines)
        return self._add_fill(node, fill, ink, group)

    def _fill(self, node: Node, area: shapely.Geometry, ink: Ink, group: GroupState) -> Fill:
        error = max(error for _, error in self.tree.curves(node)) * node.move.stretch
        opacity = ink.opacity * group.opacity
        return Fill(area, ink.colour, self.source, group.layer, error, opacity, opacity >= OPAQUE)

    def _add_fill(self, node: Node, fill: Fill, ink: Ink, group: GroupState) -> bool:
        if ink.pattern is not None and not group.is_insert:
            try:
                tiling = self.patterns.tiling(self.inks.templates(ink.pattern), node, self.as_fills)
                if tiling is None:
                    return False
                fill.hides_lines &= tiling.tile.is_opaque
                feature_size = tiling.feature_size / self.tree.extent
                if plain := tiling.tile.plain_fill:
                    fill.colour, fill.opacity = plain.colour, fill.opacity * plain.opacity
                elif self.as_fills or (feature_size >= _CAVITIES and not tiling.is_slanted):
                    self._add_tiles(list(tiling.over(fill.area, self.tree)), fill, group)
                    return True
                elif feature_size > _HATCHING:
                    raise UnreadableError("has shapes as large as cavities")
            except UnreadableError as error:
                name = f"The pattern '{ink.pattern.get('id', '')[:60]}'"
                self.warn(fill.area, group, f"{name} {error}, and was taken for hatching")
        self.marks.append((fill, group.clip))
        return True

    def _add_tiles(self, marks: list[Mark], whole: Fill, group: GroupState) -> None:
        clip = self.tree.clipper.intersection(Clip(whole.area, whole.chord_error), group.clip)
        for mark in marks:
            mark.source = whole.source + (mark.source or 0)
            mark.layer, self.source = whole.layer, mark.source
            if isinstance(mark, Fill):
                mark.opacity *= whole.opacity
                mark.hides_lines &= mark.opacity >= OPAQUE
            self.marks.append((mark, clip))
        self.source += 1
        finding = f"The shapes in the {whole.colour[:60]} were read as part of the drawing"
        if any(isinstance(mark, Stroke) for mark in marks):  # Hatching is made of lines too.
            self.warn(whole.area, group, finding)
        elif f"{finding}." not in self.out.notes[-20:]:
            self.out.notes.append(f"{finding}.")

    def _add_strokes(
        self,
        node: Node,
        lines: list[Points],
        style: StrokeStyle,
        ink: Ink,
        group: GroupState,
        aside: str,
    ) -> None:
        curves, clip = self.tree.curves(node), group.clip
        if self.as_fills:
            if style.is_dashed:
                self.warn(node, group, "A dashed line was read as a whole one")
            self._add_band(node, style.band([points for points, _ in curves]), ink, group)
            return
        for line, (points, error) in zip(lines, curves, strict=True):
            error *= node.move.stretch
            # Without a stroke-width it is meant as a thin line, however far it is scaled up.
            width = style.width_along(points) if "stroke-width" in node.style else 0.0
            mark = Stroke(
                line, group.layer, error, "line", self.source, aside, width, ink.colour, style.cap
            )
            if width and not aside and _is_uneven(mark, clip) and width > _WIDE * self.tree.extent:
                band = style.band([points])
                if clip is None or _is_dot(line) or not clip.covers(band):
                    self._add_band(node, band, ink, group)
                    continue
            self.marks.append((mark, clip))

    def _add_band(self, node: Node, band: shapely.Geometry, ink: Ink, group: GroupState) -> None:
        if not band.is_empty:
            self.source += 1
            self._add_fill(node, self._fill(node, band, ink, group), ink, group)


def _margin(stroke: Stroke, clip: Clip) -> float:
    """An outline along the clip's edge shows at half its width, and is kept whole."""
    return stroke.width / 2 + stroke.chord_error + clip.chord_error if stroke.closed else 0.0


def _is_closed(points: Points) -> bool:
    return len(points) > 3 and bool(
        abs(points[0] - points[-1]) < 1e-9 * abs(points[0] - points).max()
    )


def _is_dot(points: Points) -> bool:
    return len(points) < 4 and bool((points == points[0]).all())


def _is_uneven(stroke: Stroke, clip: Clip | None) -> bool:
    """Whether it is a dot, or its clip may cut into its width."""
    if clip is None or _is_dot(stroke.points):
        return _is_dot(stroke.points)
    line = shape_of(stroke)
    if stroke.closed:
        return not clip.covers(line, 2 * (stroke.chord_error + clip.chord_error))
    return not clip.covers(shapely.box(*shapely.bounds(line) + stroke.width * _OUTWARD))

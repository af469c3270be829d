"""Put content in its place in the drawing, with its block references expanded."""

import cmath
from typing import Any, NamedTuple, TypeVar

import numpy as np
import shapely

from blocksim.errors import InputError
from blocksim.io.drawing.formats.dxf.ambiguities import Ambiguities
from blocksim.io.drawing.formats.dxf.areas import Area
from blocksim.io.drawing.formats.dxf.blocks import Content, Line, Reference
from blocksim.io.drawing.formats.dxf.frames import WORLD, Curve, Frame
from blocksim.io.drawing.formats.dxf.styles import ResolvedStyle, StyleResolver
from blocksim.io.drawing.formats.dxf.text import LinearDimension
from blocksim.io.drawing.formats.dxf.unread import Unread
from blocksim.io.drawing.lines.arrangement import FillRule
from blocksim.io.drawing.lines.clipping import Clip, Clipper, shape_of
from blocksim.io.drawing.lines.layers import is_chosen, names_annotation
from blocksim.io.drawing.lines.linework import WHITE, Fill, Label, Linework, Stroke, moved, xy
from blocksim.io.drawing.lines.messages import layer_names
from blocksim.io.drawing.lines.paint import Mark
from blocksim.io.drawing.lines.transforms import (
    is_finite,
    length_scale,
    placed_area,
    placed_label,
)
from blocksim.limits import FARTHEST

_M = TypeVar("_M", Stroke, Fill)

_CUT = (
    "A clipped block reference (XCLIP) cuts through closed shapes and leaves them open. "
    "Explode it, and trim and close them."
)
_GUESSED = (
    "The boundary of a hatch has wide gaps, which were closed with straight lines. "
    "Draw the hatch again, or name its layer in ignore_layers."
)
_ISLANDS = (
    "A hatch of the style 'outer' has islands that are marked as outer loops, and they were read "
    "as filled. Programs differ on that: give the hatch the style 'normal', or delete them."
)


class InsertState(NamedTuple):
    """What the references around a block's content do to it."""

    frame: Frame = WORLD
    style: ResolvedStyle = ResolvedStyle()
    clips: tuple[Clip, ...] = ()
    annotation: str = ""
    """The layer of such a reference, if it is named like annotation."""


class Placer:
    def __init__(self, resolver: StyleResolver, rule: FillRule, out: Linework) -> None:
        self.resolver, self.rule, self.out = resolver, rule, out
        self.source, self.clipper = 0, Clipper()
        self.ambiguities = Ambiguities()
        self.in_space: list[Curve] = []
        """The lines that may be the section's, with their heights."""

    def place(self, content: Content, state: InsertState) -> None:
        ignored = self.out.ignored
        ignored.update(content.ignored)
        for own, item in content.items:
            style = self.resolver.resolved(own, state.style)
            self.source += 1
            if isinstance(item, Label | LinearDimension):
                if not style.is_hidden:
                    self._text(item, style, state)
            elif isinstance(item, Unread) and item.kind == "XREF":
                self.out.warnings.append(item.warning)  # Its own layers may be switched on.
            elif style.is_frozen if isinstance(item, Reference) else style.is_hidden:
                ignored[f"on the hidden layer '{style.layer}'"] += 1
            elif isinstance(item, Line):
                self._line(item, style, state)
            elif style.is_ignored:
                ignored[f"on layer '{style.layer}'"] += 1
            elif isinstance(item, Area):
                self._area(item, style, state)
            elif isinstance(item, Reference):
                self._reference(item, style, state)
            elif not self._is_annotation(style.layer):
                self._unread(item, state)

    def _is_annotation(self, layer: str) -> bool:
        return names_annotation(layer) and not is_chosen(layer, self.resolver.options)

    def _reference(self, reference: Reference, style: ResolvedStyle, state: InsertState) -> None:
        annotation = style.layer if self._is_annotation(style.layer) else state.annotation
        clip = reference.clip
        if clip and clip.area.is_empty:
            clip = None
            self.out.warnings.append(
                f"The clipping boundary (XCLIP) of the block '{reference.insert.dxf.name}' has no "
                "area, so all of the block was read. Clip it again, or explode it."
            )
        for own in reference.frames():
            frame, clips = own.then(state.frame), state.clips
            if clip:
                area = placed_area(clip.area, frame.plan())
                clips += (Clip(area, tolerance=0, is_inverted=clip.is_inverted),)
            self.place(reference.content, InsertState(frame, style, clips, annotation))

    def _line(self, line: Line, style: ResolvedStyle, state: InsertState) -> None:
        curve, width = state.frame(line.curve), line.width
        if width:
            width *= length_scale(state.frame.plan())
        aside = "dashed" if style.is_dashed else ""
        whole = Stroke(
            curve.points,
            style.layer,
            curve.chord_error,
            "line",
            self.source,
            aside,
            width,
            style.colour,
        )
        if state.clips:
            _check_finite(curve, style)
        pieces = self._clipped(whole, state)
        if not pieces:
            self.out.ignored["clipped away"] += 1
        is_read = not (style.is_ignored or style.is_dashed or self._is_annotation(style.layer))
        if is_read and pieces:
            self.in_space.append(curve)
        for stroke in pieces:
            self.out.strokes.append(stroke)
            self._record_annotation(stroke, style, state)
            if is_read and line.zero_span_angle is not None:
                self.ambiguities.zero_span_arcs.append((stroke, line.zero_span_angle))
            if is_read and stroke is not whole and curve.points[0] == curve.points[-1]:
                self.out.unread.append((shape_of(stroke), _CUT))

    def _clipped(self, mark: _M, state: InsertState) -> list[_M]:
        """The pieces that show: the same object, if that is all of it."""
        pieces: list[Any] = [mark]
        for clip in state.clips:
            pieces = self.clipper.visible(((piece, clip) for piece in pieces), lambda *_: 0.0)
        return pieces

    def _area(self, area: Area, style: ResolvedStyle, state: InsertState) -> None:
        frame = area.plane.then(state.frame)
        loops = [frame(loop) for loop in area.loops]
        for loop in loops:
            _check_finite(loop, style)
        is_read = not self._is_annotation(style.layer)
        self.in_space += loops if is_read else []
        shape = area.shape(self.rule)
        if frame is not WORLD:
            shape = placed_area(shape, frame.plan())
        chord_error = max((loop.chord_error for loop in loops), default=0.0)
        colour = area.pattern or style.colour
        fill = Fill(shape, colour, self.source, style.layer, chord_error, style.opacity, False)
        if not (shape.area and (pieces := self._clipped(fill, state))):
            self.out.ignored[f"{area.kind} that shows nothing"] += 1
            return
        (fill,) = pieces
        if area.kind == "WIPEOUT":
            fill.colour, fill.opacity, fill.hides_lines = WHITE, 1.0, True
        self.out.fills.append(fill)
        self._record_annotation(fill, style, state)
        if area.kind == "SOLID":
            self.ambiguities.solids.append(fill)
        if area.variant:
            self.ambiguities.patterns.append((fill, area.variant))
        if is_read and area.is_guessed:
            self.out.unread.append((fill.area, _GUESSED))
        if is_read:
            self.ambiguities.warn_unless_traced += [
                (moved(island, frame.plan()), _ISLANDS) for island in area.islands
            ]

    def _record_annotation(self, shape: Mark, style: ResolvedStyle, state: InsertState) -> None:
        # A word for part of a section, in the inner layer's name, outweighs the reference's.
        if (
            state.annotation
            and not style.is_ignored
            and not is_chosen(style.layer, self.resolver.options)
            and names_annotation(f"{state.annotation} {style.layer}")
        ):
            self.ambiguities.in_annotation.append((shape, state.annotation))

    def _text(
        self, item: Label | LinearDimension, style: ResolvedStyle, state: InsertState
    ) -> None:
        move = state.frame.plan()
        if isinstance(item, Label):
            # Text on an ignored layer says nothing, but still marks a box as a title block.
            label = placed_label(item._replace(text="") if style.is_ignored else item, move)
            if cmath.isfinite(label.height * label.direction) and _shows(label.place, state):
                self.out.labels.append(label)
        elif not style.is_ignored:
            dimension = item.placed(move)
            if 0 < dimension.length < FARTHEST and _shows(
                (dimension.start + dimension.end) / 2, state
            ):
                self.out.dimensions.append(dimension)

    def _unread(self, item: Unread, state: InsertState) -> None:
        points = state.frame(item.place).points if item.place else np.empty(0, complex)
        if len(points) and is_finite(points):
            place = shapely.linestrings(xy(np.append(points, points[0]))).convex_hull
            for clip in state.clips:
                place = clip.cut(place)
            if not place.is_empty:
                found = self.ambiguities.warn_unless_traced if item.is_picture else self.out.unread
                found.append((place, item.warning))
        elif item.is_picture:
            self.ambiguities.warn_if_empty.append(item.warning)
        else:
            self.out.warnings.append(item.warning)


def _shows(place: complex, state: InsertState) -> bool:
    return is_finite(place) and all(clip.shows(place) for clip in state.clips)


def _check_finite(curve: Curve, style: ResolvedStyle) -> None:
    if not (is_finite(curve.points) and curve.chord_error < FARTHEST):
        raise InputError(
            f"a shape on {layer_names([style.layer])} has a coordinate that is no finite length. "
            "Delete it, or export the drawing again."
        )

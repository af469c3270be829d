"""The content of layouts and blocks, flattened once and held against the limits."""

import cmath
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from ezdxf.xclip import XClip

from blocksim.errors import InputError
from blocksim.io.drawing.formats.dxf.areas import AREA_OF, Area
from blocksim.io.drawing.formats.dxf.frames import Curve, Frame, plan_point
from blocksim.io.drawing.formats.dxf.shapes import CURVE_OF, has_zero_span, width_of
from blocksim.io.drawing.formats.dxf.styles import Style, style_of
from blocksim.io.drawing.formats.dxf.text import LABELS_OF, LinearDimension, dimension_of
from blocksim.io.drawing.formats.dxf.unread import Unread, unread_of
from blocksim.io.drawing.lines.arrangement import FillRule
from blocksim.io.drawing.lines.clipping import Clip, check_clipped_vertices
from blocksim.io.drawing.lines.counting import check_counts
from blocksim.io.drawing.lines.linework import Label
from blocksim.limits import FARTHEST, MAX_DRAWING_NESTING, MAX_DXF_AREAS

_DAMAGE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


class Line(NamedTuple):
    curve: Curve
    width: float = 0.0
    zero_span_angle: float | None = None
    """For an arc of no span, the angle in degrees at which it starts and ends."""


class Reference(NamedTuple):
    insert: Any
    content: "Content"
    clip: Clip | None

    @property
    def array_size(self) -> tuple[int, int]:
        dxf = self.insert.dxf
        return (
            max(1, dxf.column_count) if dxf.column_spacing else 1,
            max(1, dxf.row_count) if dxf.row_spacing else 1,
        )

    def frames(self) -> Iterator[Frame]:
        """One for each copy in the array."""
        dxf, matrix, ocs = self.insert.dxf, self.insert.matrix44(), self.insert.ocs()
        turn = cmath.exp(1j * math.radians(dxf.rotation))
        columns, rows = self.array_size
        for row in range(rows):
            for column in range(columns):
                step = turn * complex(column * dxf.column_spacing, row * dxf.row_spacing)
                origin = matrix.origin + ocs.to_wcs((step.real, step.imag, 0))
                yield Frame(matrix.ux, matrix.uy, matrix.uz, origin)


Item = Line | Area | Reference | Label | LinearDimension | Unread


@dataclass
class Content:
    """Items in the order in which they are drawn, and what they come to when expanded."""

    items: list[tuple[Style, Item]] = field(default_factory=list)
    ignored: Counter[str] = field(default_factory=Counter)
    entities: int = 1
    vertices: int = 0
    shapes: int = 0
    areas: int = 0
    clipped_vertices: int = 0
    """Those of clipping boundaries, counted for each entity that they cut."""
    depth: int = 0
    has_unread: bool = False
    starts: set[complex] = field(default_factory=set)
    """Where its closed lines start, which tells a shape from a second copy of itself."""

    def check_limits(self) -> None:
        check_counts(entities=self.entities, vertices=self.vertices, shapes=self.shapes)
        if self.areas > MAX_DXF_AREAS:
            raise InputError(
                f"the drawing is past the limit of {MAX_DXF_AREAS:,} hatches, solids and clipping "
                "boundaries, with its references expanded. Save the block's section alone in a "
                "new file."
            )
        check_clipped_vertices(self.clipped_vertices)


class Blocks:
    """Flattens the layouts of one file, and each block that they refer to."""

    def __init__(self, rule: FillRule) -> None:
        self.rule = rule
        self.contents: dict[str, Content] = {}
        self.open_blocks: list[str] = []

    def content(self, layout: Any) -> Content:
        content = Content()
        for entity in _in_draw_order(layout):
            self._add(entity, content)
        return content

    def _add(self, entity: Any, content: Content) -> None:
        kind = entity.dxftype()
        if kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
            kind = "POLYFACE"
        content.entities += 1
        if kind in CURVE_OF and not entity.dxf.invisible:
            _add_line(entity, kind, content)
        elif not entity.dxf.is_supported("layer"):
            _add_unknown(entity, kind, content)
        elif entity.dxf.invisible or (kind in ("ATTRIB", "ATTDEF") and entity.is_invisible):
            content.ignored["invisible"] += 1
        elif kind in AREA_OF:
            area = AREA_OF[kind](entity)
            content.items.append((style_of(entity, paints=True), area))
            content.vertices += sum(len(loop.points) for loop in area.loops)
            content.areas += 1
        elif kind == "INSERT":
            self._add_reference(entity, content)
            for attribute in entity.attribs:
                self._add(attribute, content)
        elif kind in LABELS_OF:
            _add_text(entity, kind, content)
        elif kind == "MLINE" and (parts := _multiline_parts(entity)):
            for part in parts:
                self._add(part, content)
        else:
            _add_unread(entity, kind, style_of(entity), content)
        content.check_limits()

    def _add_reference(self, insert: Any, content: Content) -> None:
        name = insert.dxf.name
        definition = insert.block()
        if definition is None:
            raise InputError(
                f"the drawing refers to a block '{name}' that it does not define. "
                "Open it in your CAD program and export it again."
            )
        if name in self.open_blocks:
            raise InputError(f"the block '{name}' contains itself, and so has no end. Explode it.")
        if name not in self.contents and len(self.open_blocks) < MAX_DRAWING_NESTING:
            self.open_blocks.append(name)
            self.contents[name] = self.content(definition)
            self.open_blocks.pop()
            if definition.block.is_xref or definition.block.is_xref_overlay:
                self.contents[name].items.append((Style("0"), Unread("XREF", None, name)))
                self.contents[name].has_unread = True
        inner = self.contents.get(name)
        if inner is None or inner.depth >= MAX_DRAWING_NESTING:
            raise InputError(
                f"block references are nested past the limit of {MAX_DRAWING_NESTING} deep. "
                "Explode some of them."
            )
        reference = Reference(insert, inner, _clip_of(insert, self.rule))
        copies = math.prod(reference.array_size)
        content.items.append((style_of(insert, paints=True), reference))
        content.depth = max(content.depth, inner.depth + 1)
        content.has_unread |= inner.has_unread
        content.entities += copies * inner.entities
        content.vertices += copies * inner.vertices
        content.shapes += copies * inner.shapes
        content.areas += copies * (inner.areas + bool(reference.clip))
        corners = reference.clip.vertices if reference.clip else 0
        content.clipped_vertices += copies * (inner.clipped_vertices + corners * inner.entities)


def _clip_of(insert: Any, rule: FillRule) -> Clip | None:
    """The XCLIP boundary in the block's own coordinates. Its area is empty if it is damaged."""
    if not insert.has_extension_dict or not (clip := XClip(insert)).is_clipping_enabled:
        return None
    path = clip.get_block_clipping_path()
    corners = [
        plan_point(v) for v in (path.inner_polygon() if clip.is_inverted_clip else path.vertices)
    ]
    if len(corners) == 2:
        a, b = corners
        corners = [a, complex(b.real, a.imag), b, complex(a.real, b.imag)]
    return Clip(rule.area([np.array(corners)], "evenodd")[0], is_inverted=clip.is_inverted_clip)


def _in_draw_order(layout: Any) -> Any:
    with suppress(*_DAMAGE):
        if list(layout.get_redraw_order()):
            return list(layout.entities_in_redraw_order())
    return layout


def _add_line(entity: Any, kind: str, content: Content) -> None:
    curve = CURVE_OF[kind](entity)
    points = curve.points
    if len(points) < 2:
        return
    width = width_of(entity) if kind.endswith("POLYLINE") else 0.0
    width = width if width < FARTHEST else 0.0
    is_closed = len(points) > 3 and points[0] == points[-1]
    is_zero_span = is_closed and kind == "ARC" and has_zero_span(entity)
    line = Line(curve, width, entity.dxf.start_angle % 360 if is_zero_span else None)
    content.items.append((style_of(entity, paints=width > 0), line))
    content.vertices += len(points)
    if is_closed and points[0] not in content.starts:
        content.starts.add(points[0])
        content.shapes += 1


def _add_text(entity: Any, kind: str, content: Content) -> None:
    content.ignored[kind] += 1
    style, before = style_of(entity), len(content.items)
    with suppress(*_DAMAGE):  # Damaged text is no reason to refuse the lines.
        content.items += [(style, label) for label in LABELS_OF[kind](entity)]
        if kind == "DIMENSION" and (dimension := dimension_of(entity)):
            content.items.append((style, dimension))
    content.entities += max(0, len(content.items) - before - 1)


def _add_unknown(entity: Any, kind: str, content: Content) -> None:
    """ezdxf keeps an entity of a type that it does not know as bare tags."""
    tags = getattr(entity, "xtags", ())
    layer = next((tag.value for tag in tags if tag.code == 8), "0")
    _add_unread(entity, kind, Style(layer), content)


def _add_unread(entity: Any, kind: str, style: Style, content: Content) -> None:
    if kind != "VIEWPORT":
        content.ignored[kind[:40]] += 1
    if unread := unread_of(entity, kind):
        content.items.append((style, unread))
        content.has_unread = True


def _multiline_parts(entity: Any) -> list[Any]:
    check_counts(entities=len(entity.vertices) * len(getattr(entity.style, "elements", ())))
    with suppress(*_DAMAGE):
        return list(entity.virtual_entities())
    return []

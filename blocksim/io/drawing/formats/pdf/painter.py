"""Run a page's content streams, and keep what they paint."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely
from pypdf.generic import StreamObject

from blocksim.errors import InputError
from blocksim.io.drawing.formats.pdf import counts, inks
from blocksim.io.drawing.formats.pdf.document import Page, entry, items, matrix, numbers
from blocksim.io.drawing.formats.pdf.inks import Ink, Palette, plain_colour
from blocksim.io.drawing.formats.pdf.layers import Layers
from blocksim.io.drawing.formats.pdf.operators import names_in, numbers_in, operations
from blocksim.io.drawing.formats.pdf.paths import BUILDERS, Path
from blocksim.io.drawing.formats.pdf.pictures import PICTURE, PagePicture, inline_image, is_masked
from blocksim.io.drawing.formats.pdf.state import State
from blocksim.io.drawing.formats.pdf.text import SETTING, SHOWING, PageText
from blocksim.io.drawing.lines.arrangement import FillRule
from blocksim.io.drawing.lines.clipping import Clip, Clipper, shape_of
from blocksim.io.drawing.lines.linework import BLACK, WHITE, Affine, Fill, Points, Stroke
from blocksim.io.drawing.lines.paint import Mark, closed_contours
from blocksim.io.drawing.lines.transforms import area_scale, length_scale
from blocksim.limits import FARTHEST, MAX_DRAWING_ENTITIES, MAX_PDF_UNPACKED_BYTES

_CAPS: tuple[Literal["flat", "round", "square"], ...] = ("flat", "round", "square")
_PAINTING = {b"S", b"s", b"f", b"F", b"f*", b"B", b"B*", b"b", b"b*", b"n"}
_IGNORED = {b"j", b"M", b"ri", b"i", b"MP", b"DP", b"BI", b"d0", b"d1"}
_ROUNDING = 1 / 32
"""In points. Programs round coordinates to 0.01 pt, and a clip not always as the shape in it."""
_WIDEST_MARGIN = 1.0
_MASKED = (
    "Part of the block is painted through a soft mask or a blend mode, which was not applied. "
    "Compare the section with the page, or flatten the page's transparency."
)
_TILED = (
    "Part of the block is filled with a pattern of closed shapes, which were not read. "
    "If they are cavities, expand the pattern into paths."
)


class _Layer(NamedTuple):
    name: str = "0"
    is_shown: bool = True


@dataclass
class Painted:
    """What a page, a tile or a mask shows."""

    marks: list[Mark] = field(default_factory=list)
    pictures: list[PagePicture] = field(default_factory=list)
    unread: list[tuple[shapely.Geometry, str]] = field(default_factory=list)
    ignored: Counter[str] = field(default_factory=Counter)


class Interpreter:
    """Runs a page with its tiles and masks. They share its caches and count toward its limits."""

    def __init__(self, page: Page, layers: Layers, contents: counts.Contents) -> None:
        self.page, self.layers, self.contents = page, layers, contents
        self.clipper, self.rule, self.palette = Clipper(), FillRule(), Palette()
        self.clips: dict[tuple[Clip, bytes], Clip] = {}
        self.patterns: dict[Any, Ink] = {}
        self.masks: dict[tuple[int, Affine], shapely.Geometry | None] = {}
        self.names: dict[Any, int] = {}
        self.operators = self.bytes = self.errors = 0

    def paint_page(self, text: PageText) -> Painted:
        page = self.page
        state = State(
            page.move, Clip(shapely.box(0, 0, *page.size), tolerance=_ROUNDING), page.resources
        )
        return _Painter(self, state, text).paint(page.streams)

    def paint_form(self, form: StreamObject, move: Affine, outer: State) -> tuple[Painted, Any]:
        """A tile or a mask by itself, and its box."""
        resources = entry(form, "/Resources") or outer.resources
        self.contents.add([form], resources)
        box = self.box(numbers(form, "/BBox"), move)
        state = State(move, Clip(box, tolerance=_ROUNDING), resources, depth=outer.depth + 1)
        return _Painter(self, state, PageText(self.page)).paint([form]), box

    def box(self, sides: list[float], move: Affine) -> shapely.Geometry:
        """A rectangle given by its left, bottom, right and top, transformed."""
        left, bottom, right, top = sides
        x, y = np.array([left, right, right, left]), np.array([bottom, bottom, top, top])
        return self.rule.area([move(x + 1j * y)], "nonzero")[0]

    def narrowed(self, outer: Clip, area: shapely.Geometry) -> Clip:
        """The clip that leaves what lies within both. Equal ones are worked out once."""
        key = outer, area.wkb
        if key not in self.clips:
            inner, is_idle = Clip(area, tolerance=_ROUNDING), area.covers(outer.area)
            self.clips[key] = outer if is_idle else self.clipper.intersection(inner, outer)
        return self.clips[key]

    def name(self, kind: str, key: Any) -> str:
        """A numbered name, which is the same for all patterns or gradients that look alike."""
        number = self.names.setdefault(key, len(self.names) + 1)
        return kind if number == 1 else f"{kind} {number}"


class _Painter:
    def __init__(self, shared: Interpreter, state: State, text: PageText) -> None:
        self.shared, self.state, self.text = shared, state, text
        self.out = Painted()
        self.marks: list[tuple[Mark, Clip]] = []
        self.path = Path()
        self.saved: list[State] = []
        self.layers = [_Layer()]
        self.clip_rule: Literal["evenodd", "nonzero"] | None = None
        self.clips_to_text = False
        self.source = 0
        self.handlers: dict[bytes, Callable[[bytes], None]] = {
            b"q": self._save,
            b"Q": self._restore,
            b"cm": self._transform,
            b"gs": self._set_parameters,
            b"Tf": self._set_font,
            b"Do": self._place,
            b"ID": lambda operands: self._add_picture(inline_image(operands, self.state.resources)),
            b"sh": self._shade,
            b"BDC": self._begin_marked,
            b"BMC": self._begin_marked,
            b"EMC": self._end_marked,
            **{key: partial(self._set_state, key) for key in (b"w", b"J", b"d", b"Tr")},
            **{key: partial(self._paint_path, key) for key in _PAINTING},
            **{key: partial(self._set_text, key) for key in SETTING | SHOWING},
            **{
                spelled: partial(self._set_colour, key, role)
                for key in (b"g", b"rg", b"k", b"cs", b"sc", b"scn")
                for spelled, role in ((key, "fill"), (key.upper(), "stroke"))
            },
        }

    def paint(self, streams: Sequence[StreamObject]) -> Painted:
        self._run(streams)
        self.out.marks = self.shared.clipper.visible(self.marks, _margin)
        return self.out

    def _run(self, streams: Sequence[StreamObject]) -> None:
        shared, content = self.shared, self.shared.contents.of(streams)
        counts.check_depth(self.state.depth)
        shared.bytes += len(content)
        is_lenient = False
        for operator, operands in operations(content):
            # The raw counts miss a form whose call has a comment in it, and the like.
            shared.operators += 1
            if shared.operators > MAX_DRAWING_ENTITIES or shared.bytes > MAX_PDF_UNPACKED_BYTES:
                counts.check(Counter(operators=shared.operators, bytes=shared.bytes))
            try:
                if operator in BUILDERS:
                    self.path.add(operator, numbers_in(operands), self.state.move)
                elif operator in self.handlers:
                    self.handlers[operator](operands)
                elif operator in (b"W", b"W*"):
                    self.clip_rule = "nonzero" if operator == b"W" else "evenodd"
                elif operator in (b"BX", b"EX"):
                    is_lenient = operator == b"BX"
                elif operator not in _IGNORED and not is_lenient:
                    shared.errors += 1
            except InputError:
                raise
            except (ValueError, IndexError, OverflowError):
                shared.errors += 1

    def _resource(self, kind: str, operands: bytes) -> Any:
        resource = entry(self.state.resources, kind, names_in(operands)[-1])
        if resource is None:
            raise ValueError("missing resource")
        return resource

    def _save(self, _: bytes = b"") -> None:
        self.saved.append(copy(self.state))
        self.text.content.append(b"q")

    def _restore(self, _: bytes = b"") -> None:
        # A form cannot restore what was saved outside it.
        if self.saved and self.saved[-1].depth == self.state.depth:
            self.state = self.saved.pop()
            self.text.content.append(b"Q")

    def _transform(self, operands: bytes) -> None:
        self._move_by(matrix(numbers_in(operands)))

    def _move_by(self, move: Affine) -> None:
        self.state.move = move.then(self.state.move)
        self.text.transform(move)

    def _set_state(self, operator: bytes, operands: bytes) -> None:
        self.state.set_parameter(operator, operands)

    def _set_parameters(self, operands: bytes) -> None:
        state, given = self.state, self._resource("/ExtGState", operands)
        state.set_parameters(given)
        if font := items(entry(given, "/Font")):
            self._use_font(font[0], float(font[1]))
        if mask := entry(given, "/SMask"):
            state.mask = None if mask == "/None" else self._mask_area(mask)
            state.is_mask_soft = mask != "/None" and state.mask is None

    def _mask_area(self, mask: Any) -> shapely.Geometry | None:
        form, key = entry(mask, "/G"), (id(mask), self.state.move)
        if key not in self.shared.masks:
            move = matrix(numbers(form, "/Matrix")).then(self.state.move)
            painted, _ = self.shared.paint_form(form, move, self.state)
            is_plain = not (painted.pictures or painted.unread or painted.ignored["text"])
            area = inks.mask_area(mask, painted.marks, self.shared.clipper) if is_plain else None
            self.shared.masks[key] = area
        return self.shared.masks[key]

    def _set_colour(self, operator: bytes, role: str, operands: bytes) -> None:
        state, palette = self.state, self.shared.palette
        space = getattr(state, f"{role}_space")
        if operator in (b"g", b"rg", b"k"):
            space, ink = "/DeviceGray", Ink(plain_colour(numbers_in(operands)))
        elif operator == b"cs":
            name = names_in(operands)[-1]
            space = entry(state.resources, "/ColorSpace", name) or name
            ink = Ink(palette.colour(space))
        elif names_in(operands):
            ink = self._pattern(self._resource("/Pattern", operands), numbers_in(operands))
        else:
            ink = Ink(palette.colour(space, numbers_in(operands)))
        setattr(state, f"{role}_space", space)
        setattr(state, role, ink)

    def _pattern(self, pattern: Any, colour: list[float]) -> Ink:
        shared, key = self.shared, (id(pattern), *colour)
        if not isinstance(pattern, StreamObject):
            return self._gradient(entry(pattern, "/Shading"))
        if key not in shared.patterns:
            move = matrix(numbers(pattern, "/Matrix"))
            tile, box = shared.paint_form(pattern, move, self.state)
            cell = abs(numbers(pattern, "/XStep")[0] * numbers(pattern, "/YStep")[0])
            cell *= area_scale(move)
            colours = [mark.colour for mark in tile.marks]
            name = shared.name("pattern", (shared.contents.of([pattern]), *colours, *colour))
            shared.patterns[key] = inks.tile_ink(name, tile.marks, box, cell, not colour)
        return shared.patterns[key]

    def _gradient(self, shading: Any) -> Ink:
        return Ink(self.shared.name("gradient", id(entry(shading, "/Function") or shading)))

    def _begin_marked(self, operands: bytes) -> None:
        names, group = names_in(operands), None
        if names[:1] == ["/OC"]:
            group = entry(self.state.resources, "/Properties", names[-1])
        self._enter(group)

    def _enter(self, group: Any) -> None:
        outer, layers = self.layers[-1], self.shared.layers
        if group is not None:
            outer = _Layer(layers.name(group, outer.name), outer.is_shown and layers.shows(group))
        self.layers.append(outer)

    def _end_marked(self, _: bytes) -> None:
        if len(self.layers) > 1:
            self.layers.pop()

    def _set_font(self, operands: bytes) -> None:
        font = entry(self.state.resources, "/Font", *names_in(operands)[:1])
        self._use_font(font, numbers_in(operands)[0])

    def _use_font(self, font: Any, size: float) -> None:
        self.text.content.append(b"%s %f Tf" % (self.text.name("/Font", font), size))

    def _set_text(self, operator: bytes, operands: bytes) -> None:
        state = self.state
        if operator in SHOWING:
            is_shown = self.layers[-1].is_shown and state.text_mode % 4 != 3
            self.text.show(operator, operands, state.clip if is_shown else None)
            self.clips_to_text |= state.text_mode > 3
            self.out.ignored["text"] += 1
            return
        self.text.content.append(operands + b" " + operator)
        if operator == b"ET" and self.clips_to_text:  # What shows through letters is lettering.
            self._narrow(shapely.Polygon())
            self.clips_to_text = False

    def _narrow(self, area: shapely.Geometry) -> None:
        self.state.clip = self.shared.narrowed(self.state.clip, area)

    def _place(self, operands: bytes) -> None:
        placed = self._resource("/XObject", operands)
        depth = len(self.layers)
        self._enter(entry(placed, "/OC"))
        try:
            if entry(placed, "/Subtype") == "/Form":
                self._place_form(placed)
            elif entry(placed, "/Subtype") == "/Image":
                self._add_picture(placed)
            else:
                self.shared.errors += 1
        finally:
            del self.layers[depth:]

    def _place_form(self, form: StreamObject) -> None:
        move, box = matrix(numbers(form, "/Matrix")), numbers(form, "/BBox")
        height = len(self.saved)
        self._save()
        try:
            state = self.state
            state.depth += 1
            state.resources = entry(form, "/Resources") or state.resources
            self._move_by(move)
            if box:
                self._narrow(self.shared.box(box, state.move))
            if entry(form, "/Group") is not None:
                state.begin_group(self._clip())
            self._run([form])
        finally:
            self.text.content += [b"Q"] * (len(self.saved) - height)
            self.state, self.path = self.saved[height], Path()
            del self.saved[height:]

    def _clip(self) -> Clip:
        state = self.state
        return state.clip if state.mask is None else self.shared.narrowed(state.clip, state.mask)

    def _visible(self, area: shapely.Geometry) -> shapely.Geometry:
        """The part within the clip: the same object, if that is all of it."""
        return self.shared.clipper.intersection(Clip(area, tolerance=0), self._clip()).area

    def _shows(self, ink: Ink, opacity: float) -> bool:
        is_idle = ink.colour is None or (ink.colour == WHITE and self.state.darkens)
        is_shown = self.layers[-1].is_shown and opacity * self.state.group_opacity > 0
        if not is_shown:
            self.out.ignored["hidden"] += 1
        return is_shown and not is_idle

    def _paint_path(self, operator: bytes, _: bytes) -> None:
        path, self.path = self.path, Path()
        clip_rule, self.clip_rule = self.clip_rule, None
        if operator[:1] in b"sb":
            path.close()
        state, runs = self.state, path.runs()
        contours = [points for points, _ in runs]
        self.source += 1
        is_stroked = operator[:1] in b"SsBb"
        if runs and operator[:1] in b"fFBb" and self._shows(state.fill, state.fill_opacity):
            rule: Any = "evenodd" if operator.endswith(b"*") else "nonzero"
            area, is_swallowed = self.shared.rule.area(contours, rule)
            if not area.is_empty:
                drawn = closed_contours(contours) if is_swallowed else ()
                self._add_fill(area, state.fill, max(error for _, error in runs), drawn)
            elif not is_stroked:  # A fill without area shows as a hairline.
                self._add_strokes(runs, state.fill, 0.0, False)
        if runs and is_stroked and self._shows(state.stroke, state.stroke_opacity):
            width = state.width * length_scale(state.move)
            self._add_strokes(runs, state.stroke, width, state.is_dashed)
        if clip_rule and path.pens:
            self._narrow(self.shared.rule.area(contours, clip_rule)[0])

    def _add_strokes(
        self, runs: list[tuple[Points, float]], ink: Ink, width: float, is_dashed: bool
    ) -> None:
        if not width < FARTHEST:
            raise ValueError("no finite width")
        layer, aside, clip = self.layers[-1].name, "dashed" if is_dashed else "", self._clip()
        style = width, ink.colour or BLACK, _CAPS[self.state.cap]
        for points, error in runs:
            stroke = Stroke(points, layer, error, "line", self.source, aside, *style)
            self.marks.append((stroke, clip))
            if self.state.is_soft:
                self.out.unread.append((shape_of(stroke), _MASKED))

    def _add_fill(
        self, area: shapely.Geometry, ink: Ink, error: float = 0.0, contours: Sequence[Points] = ()
    ) -> None:
        state, clip, layer = self.state, self._clip(), self.layers[-1].name
        opacity = state.fill_opacity * state.group_opacity
        hides_lines = ink.is_opaque and not self.state.darkens
        colour = ink.colour or BLACK
        fill = Fill(area, colour, self.source, layer, error, opacity, hides_lines, contours)
        self.marks.append((fill, clip))
        if self.state.is_soft or ink.has_shapes:
            warning = _TILED if ink.has_shapes else _MASKED
            self.out.unread.append((self._visible(area), warning))

    def _shade(self, operands: bytes) -> None:
        shading = self._resource("/Shading", operands)
        ink, area = self._gradient(shading), self._clip().area
        self.source += 1
        if box := numbers(shading, "/BBox"):
            area = self.shared.box(box, self.state.move)
        if self._shows(ink, self.state.fill_opacity) and not area.is_empty:
            self._add_fill(area, ink)

    def _add_picture(self, image: StreamObject) -> None:
        state, clip = self.state, self._clip()
        ink = Ink(PICTURE, not is_masked(image))
        self.source += 1
        if not self._shows(ink, state.fill_opacity):
            return
        whole = self.shared.box([0, 0, 1, 1], state.move)
        area = self._visible(whole)
        if area.is_empty:
            return
        # Under a clip with holes, the picture is only the texture of that shape.
        has_holes = len(shapely.get_rings(shapely.get_parts(clip.area))) > 1
        is_texture = has_holes and area is not whole
        if is_texture or ink.is_opaque:
            self._add_fill(area, ink)
        if not is_texture:
            colour, layer = state.fill.colour or BLACK, self.layers[-1].name
            self.out.pictures.append(
                PagePicture(image, state.move, area, colour, self.source, layer)
            )


def _margin(stroke: Stroke, _: Clip) -> float:
    """A line along a clip's edge shows at half its width. This is the nearest power of two."""
    return 2.0 ** round(math.log2(min(_WIDEST_MARGIN, max(_ROUNDING, stroke.width / 2))))

"""The tree of elements as it is drawn: with styles, transformations and `use` worked out."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from blocksim.io.drawing.formats.svg.counts import Counts, check_depth
from blocksim.io.drawing.formats.svg.document import link_of, tag_of
from blocksim.io.drawing.formats.svg.page import Page
from blocksim.io.drawing.formats.svg.shapes import SHAPES, given, pens_of
from blocksim.io.drawing.formats.svg.styles import GEOMETRY, Style, style_of
from blocksim.io.drawing.formats.svg.stylesheets import matched_rules
from blocksim.io.drawing.formats.svg.transforms import Box, fit, own_transform, view_box
from blocksim.io.drawing.formats.svg.values import Ruler
from blocksim.io.drawing.lines.arrangement import FillRule
from blocksim.io.drawing.lines.clipping import COST_OF_A_SHAPE, Clipper
from blocksim.io.drawing.lines.linework import Affine, Points
from blocksim.io.drawing.lines.transforms import area_scale

PICTURES = ("image", "foreignObject")

_GROUPS = ("g", "a", "svg", "switch")
_RESOURCES = ("symbol", "clipPath", "mask", "pattern", "marker")
_DRAWN = frozenset((*_GROUPS, *SHAPES, *PICTURES, "use", "text", "flowRoot"))
_TRANSFORMS = frozenset(("transform", "translate", "rotate", "scale"))
_CORNERS = np.array([0, 1, 1j, 1 + 1j])


class Node(NamedTuple):
    """An element in one of the places where it is drawn."""

    element: Element
    tag: str
    style: Style
    move: Affine
    """From its user units to the drawing's."""
    ruler: Ruler
    depth: int = 0
    used_by: Element | None = None

    @property
    def attributes(self) -> Mapping[str, str]:
        """The element's attributes, with the geometry that a style gives."""
        if self.tag == "svg" or GEOMETRY.isdisjoint(self.style):
            return self.element.attrib
        return self.element.attrib | {key: self.style[key] for key in GEOMETRY & self.style.keys()}

    @property
    def is_displayed(self) -> bool:
        is_left_out = self.style.get("display") == "none" and self.tag != "symbol"
        return not is_left_out and area_scale(self.move) != 0

    @property
    def is_visible(self) -> bool:
        return self.style.get("visibility", "visible") == "visible"

    def box(self, size: str = "0") -> Box:
        """The rectangle of its x, y, width and height; `size` stands for a missing side."""
        attributes = self.attributes
        sides = [given(attributes, key, size) for key in ("width", "height")]
        if self.used_by is not None:
            use = self.used_by.attrib
            sides = [given(use, "width", sides[0]), given(use, "height", sides[1])]
        corner = self.ruler.point(given(attributes, "x"), given(attributes, "y"))
        return Box(corner, self.ruler.point(*sides))

    @property
    def viewport(self) -> Box | None:
        return self.box("100%") if self.depth and self.tag in ("svg", "symbol") else None


class Tree:
    """One file's elements, and the counts that are kept while they are drawn."""

    def __init__(self, root: Element, page: Page, warnings: list[str]) -> None:
        self.root = self.current = root
        self.page, self.warnings = page, warnings
        self.by_id = {e.attrib["id"]: e for e in reversed(list(root.iter())) if "id" in e.attrib}
        self.counts = Counts(self._drawn_children)
        self.fill_rule, self.clipper = FillRule(), Clipper()
        self.counts.check_page(root)
        self.rules = matched_rules(root, page.ruler.view / page.pixel or 1280 + 720j, warnings)
        self._curves: dict[tuple[Element, Ruler], list[tuple[Points, float]]] = {}
        self._bounds: dict[tuple[Element, Element | None, Ruler], Box] = {}
        self._styles: dict[Element, Style] = {}

    def top(self) -> Node:
        return self.enter(
            self.root, Node(self.root, "", {}, self.page.stretch, self.page.ruler, -1)
        )

    def linked(self, address: str | None) -> Element | None:
        if not address or address[0] != "#":
            return None
        return self.by_id.get(address[1:], self.by_id.get(unquote(address[1:])))

    def enter(self, element: Element, outer: Node) -> Node:
        self.current = element
        style = style_of(element, self.rules.get(element, ()), outer.style)
        ruler, tag = outer.ruler, tag_of(element)
        if "font-size" in style:
            ruler = ruler._replace(font_size=ruler.length(style["font-size"], ruler.font_size))
        used_by = outer.element if outer.tag == "use" and tag in ("svg", "symbol") else None
        node = Node(element, tag, style, outer.move, ruler, outer.depth + 1, used_by)
        check_depth(node.depth)
        if style.get("display") != "none" and not _TRANSFORMS.isdisjoint(style):
            is_own_box = style.get("transform-box", "view-box") != "view-box"
            box = self.bounds(node) if is_own_box else Box(0, ruler.view)
            node = node._replace(move=own_transform(style, ruler, box).then(node.move))
        if tag == "use":
            node = node._replace(move=Affine(origin=node.box().corner).then(node.move))
        return node

    def resource(self, element: Element, user: Node) -> Node:
        """A clip path, mask, pattern or marker, in its own units and with its parent's style."""
        self.current = element
        check_depth(user.depth + 1)
        self.clipper.add_work(COST_OF_A_SHAPE * self.counts.check(element).elements)
        style = self.style_in_place(element)
        return Node(element, tag_of(element), style, Affine(), user.ruler, user.depth + 1)

    def style_in_place(self, element: Element) -> Style:
        if element not in self._styles:
            parent = self._parents.get(element)
            inherited = {} if parent is None else self.style_in_place(parent)
            self._styles[element] = style_of(element, self.rules.get(element, ()), inherited)
        return self._styles[element]

    def children(self, node: Node) -> Iterator[Node]:
        if port := node.viewport:
            if port.is_flat:
                return
            inner = fit(node.element.attrib, port.size).then(Affine(origin=port.corner))
            view = (view_box(node.element.attrib) or port).size
            node = node._replace(move=inner.then(node.move), ruler=node.ruler._replace(view=view))
        for element in self._drawn_children(node.element):
            yield self.enter(element, node)

    def curves(self, node: Node) -> list[tuple[Points, float]]:
        """The points and the chord error of each of a shape's lines, in its user units."""
        self.current = node.element
        key = node.element, node.ruler
        if key not in self._curves:
            pens = pens_of(node.tag, node.attributes, node.ruler)
            self._curves[key] = [(p.points, p.chord_error) for p in pens if len(p.vertices) > 1]
        return self._curves[key]

    def bounds(self, node: Node) -> Box:
        """The box around an element's shapes and pictures, in its user units."""
        key = node.element, node.used_by, node.ruler
        if key not in self._bounds:
            points = np.concatenate([np.empty(0), *self._points(node)])
            x, y = (points.real, points.imag) if len(points) else (np.zeros(1), np.zeros(1))
            self._bounds[key] = Box(complex(x.min(), y.min()), complex(np.ptp(x), np.ptp(y)))
            self.current = node.element
        return self._bounds[key]

    def resource_bounds(self, element: Element, user: Node) -> Box:
        known = self._bounds.get((element, None, user.ruler))
        return known or self.bounds(self.resource(element, user))

    @cached_property
    def extent(self) -> float:
        """The longer side of all that is drawn, or of the page if that is less."""
        current = self.current
        sizes = self.bounds(self.top()).size, self.page.ruler.view
        self.current = current
        return min((max(size.real, size.imag) for size in sizes if size), default=1.0)

    def _points(self, node: Node) -> Iterator[Points]:
        if node.tag in SHAPES:
            yield from (points for points, _ in self.curves(node))
        elif node.tag in PICTURES:
            yield node.box().from_unit_square(_CORNERS)
        else:
            # As in browsers, a turned child counts with the corners of its own box.
            for child in self.children(node._replace(move=Affine())):
                if child.is_displayed and (box := self.bounds(child)).size:
                    yield child.move(box.from_unit_square(_CORNERS))

    @cached_property
    def _parents(self) -> dict[Element, Element]:
        return {child: parent for parent in self.root.iter() for child in parent}

    def _drawn_children(self, element: Element) -> list[Element]:
        tag = tag_of(element)
        if tag == "use":
            target = self.linked(link_of(element))
            if target is None:
                self.warnings.append(
                    f"A <use> element points to '{link_of(element)[:60]}', which is not in this "
                    "file and was not opened. If it is part of the section, paste it in."
                )
                return []
            return [target] if tag_of(target) in _DRAWN or tag_of(target) == "symbol" else []
        if tag not in _GROUPS and tag not in _RESOURCES:
            return []
        drawn = [c for c in element if tag_of(c) in _DRAWN and not c.get("requiredExtensions")]
        if tag != "switch":
            return drawn
        # Programs that write HTML or one language here put a plain form after it.
        drawn = [child for child in drawn if tag_of(child) != "foreignObject"]
        return sorted(drawn, key=lambda child: "en" not in child.get("systemLanguage", "en"))[:1]

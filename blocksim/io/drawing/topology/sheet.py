"""Pick the block's outline from among frames, title blocks and whatever else is on the sheet.

A frame around a block with cavities nests just as a block around a cavity with islands does.
Other signs have to tell them apart, and where those are weak the user is asked.
"""

import numpy as np
import shapely

from blocksim.io.drawing.lines.layers import names_a_frame, names_an_outline
from blocksim.io.drawing.lines.linework import WHITE, Linework, Stroke, line_strings, points_of, xy
from blocksim.io.drawing.lines.messages import (
    DrawingError,
    counted,
    fault_at,
    layer_names,
    listed,
    place_text,
)
from blocksim.io.drawing.topology.figures import bodies_of, with_parts
from blocksim.io.drawing.topology.nesting import check_within, is_rectangle, size_of
from blocksim.io.drawing.topology.painting import Painting
from blocksim.io.drawing.topology.rings import Ring
from blocksim.model.keys.drawing import DrawingOptions

# ISO A4 to A0, and ANSI A and B, in mm.
_PAPERS = [(210, 297), (297, 420), (420, 594), (594, 841), (841, 1189), (216, 279), (279, 432)]
_LETTER_MM = 12
_CORES = 0.3
"""Of a block's area: the least that large cores take."""
_SPECK = 0.005
"""Of the block's area: anything smaller beside it is an arrowhead or a letter."""


class Sheet:
    """What is known of a drawing's sheet: its text, its inserts, and the user's choice."""

    def __init__(
        self,
        options: DrawingOptions,
        inserts: list[Ring],
        painting: Painting,
        tolerance: float,
        linework: Linework,
    ) -> None:
        self.inserts = shapely.STRtree([ring.polygon for ring in inserts])
        self.layer = options.outline_layer
        self.point = shapely.Point(options.outline_at) if options.outline_at else None
        self.painting, self.tolerance = painting, tolerance
        self.linework = linework
        self.frames: list[Ring] = []
        self.labels = shapely.STRtree(
            shapely.points(xy(np.array([x.place for x in linework.labels], dtype=complex)))
        )

    def outline(self, roots: list[Ring], chords: list[Stroke]) -> Ring:
        """The block's outline, given the rings that lie within no other."""
        self.chords = line_strings(chords)
        queue = list(roots) if self.layer is None else self._outermost_on_layer(roots)
        candidates = []
        for ring in queue:
            if ring.is_from_junctions and any(child.children for child in ring.children):
                queue += ring.children  # Dimensions on all sides close around the block.
            elif self._is_frame(ring):
                self.linework.notes.append(f"Ignored {_described(ring)} as a frame or background.")
                queue += self._free_children(ring)
                self.frames.append(ring)
            else:
                divided = with_parts(ring, chords, self.tolerance)
                candidates += bodies_of(divided, self.point is not None)
        if not candidates:
            raise fault_at(f"no shape on {layer_names([self.layer or ''])} is closed.")
        if self.point is not None:
            pointed = [ring for ring in candidates if ring.polygon.covers(self.point)]
            if not pointed:
                raise _undecided("outline_at lies within no outline. There is", candidates)
            outline = max(pointed, key=lambda ring: ring.polygon.area)
        else:
            outline = max(candidates, key=self._likeness_to_a_block)
        others = [ring for ring in candidates if ring is not outline]
        self._check_rivals(outline, others)
        return outline

    def _likeness_to_a_block(self, ring: Ring) -> tuple[bool, bool, float]:
        is_doubtful = ring.fault is not None or ring.is_from_junctions
        is_box = not ring.children and (is_doubtful or self._labels_in(ring) > 0)
        stands_out = self._is_a_view(ring) and _is_boxy(ring)
        return stands_out, not is_box, ring.polygon.area * (10 if ring.children else 1)

    def _check_rivals(self, outline: Ring, others: list[Ring]) -> None:
        """Refuse other shapes that may be the block or a part of it, and report the rest."""
        if outline.fault:
            raise outline.fault
        others = [
            ring for ring in others if ring.children or not (ring.fault or ring.is_from_junctions)
        ]
        for ring in others:
            if outline.polygon.intersection(ring.polygon).area > 0.05 * ring.polygon.area:
                check_within(outline, ring, self.tolerance)
        if self.point is not None:
            if joined := [ring for ring in others if self._adjoins(outline, ring)]:
                self.linework.warnings.append(
                    f"The chosen outline adjoins {_described(joined[0])}, which was left out. If "
                    "that is part of the block, draw one outline, with nothing painted across it."
                )
            return
        rivals = [ring for ring in others if self._is_rival(outline, ring)]
        if rivals:
            rivals.sort(key=self._likeness_to_a_block, reverse=True)
            raise _undecided(
                f"there are {len(rivals) + 1:,} outlines side by side, and a case is one block:",
                # What was taken for their frame may be the block, and they its cores.
                [outline, *rivals, *(f for f in self.frames[-1:] if _is_hollow(f))],
            )
        if others:
            # A data sheet always holds more than the block, and arrowheads are small.
            others.sort(key=lambda ring: -ring.polygon.area)
            is_minor = (
                self.linework.medium == "pdf"
                or others[0].polygon.area < _SPECK * outline.polygon.area
            )
            (self.linework.notes if is_minor else self.linework.warnings).append(
                f"Ignored {counted(len(others), 'closed shape')} outside the block: "
                f"{listed(map(_described, others[:4]))}."
            )

    def _is_a_view(self, ring: Ring) -> bool:
        """Whether it is hollow, on a data sheet, and larger there than a letter."""
        on_paper = max(size_of(ring.polygon)) * (self.linework.unit_mm or 0)
        return self.linework.medium == "pdf" and on_paper > _LETTER_MM and _is_hollow(ring)

    def _adjoins(self, outline: Ring, ring: Ring) -> bool:
        return bool(outline.polygon.intersection(ring.polygon).length > self.tolerance)

    def _is_rival(self, outline: Ring, ring: Ring) -> bool:
        if self._adjoins(outline, ring) and ring.layer == outline.layer:
            return True
        is_table = bool(self._labels_in(ring)) and all(
            is_rectangle(cell.polygon, 0.001) and self._labels_in(cell) for cell in ring.family()
        )
        if is_table or names_a_frame(ring.layer):
            return False
        smallest = 0.05 if outline.children else _SPECK
        if self._is_a_view(outline) and _is_boxy(outline):
            # The rest of a data sheet is other views, tables and logos, unless this is the logo.
            smallest = (_SPECK if _is_boxy(ring) else 0.3) if self._is_a_view(ring) else 3
        return bool(ring.polygon.area > smallest * outline.polygon.area)

    def _outermost_on_layer(self, rings: list[Ring]) -> list[Ring]:
        return [
            found
            for ring in rings
            for found in (
                [ring] if self._on_layer(ring) else self._outermost_on_layer(ring.children)
            )
        ]

    def _on_layer(self, ring: Ring) -> bool:
        return self.layer is None or ring.layer.casefold() == self.layer.casefold()

    def _labels_in(self, ring: Ring) -> int:
        return len(self.labels.query(ring.polygon, "covers"))

    def _sides_touched(self, outer: Ring, inner: Ring) -> tuple[bool, bool]:
        """Whether `inner` reaches an upright side of the rectangle `outer`, and a level one."""
        near = np.abs(np.subtract(outer.polygon.bounds, inner.polygon.bounds)) <= self.tolerance
        return bool(near[0] or near[2]), bool(near[1] or near[3])

    def _free_children(self, frame: Ring) -> list[Ring]:
        """The children of a frame, without the title block and other boxes along its edge."""
        largest = max(frame.children, key=lambda child: child.polygon.area)
        may_touch = frame.stroke.paint != "line" or len(largest.children) > 1
        return [
            child
            for child in frame.children
            if not any(self._sides_touched(frame, child))
            or (child is largest and may_touch and not self._labels_in(child))
        ]

    def _is_frame(self, ring: Ring) -> bool:
        if not ring.children or not is_rectangle(ring.polygon, 0.001):
            return False
        if self.point is not None and _is_solid_at(ring, self.point):
            return False
        free = [child for child in self._free_children(ring) if child.children or not child.fault]
        if not free:
            return False
        inner = max(free, key=lambda child: (bool(child.children), child.polygon.area))
        source = ring.stroke.source
        if not self._on_layer(inner) or (source is not None and source == inner.stroke.source):
            return False
        if names_an_outline(ring.layer) and inner.layer != ring.layer:
            return False
        is_panel = ring.stroke.paint == "fill" and source in self.painting.backdrops(ring.polygon)
        if is_panel and (inner.children or len(free) == 1):
            return True
        return self._weigh_signs(ring, inner, free)

    def _weigh_signs(self, ring: Ring, inner: Ring, free: list[Ring]) -> bool:
        """Whether `ring` is a frame around `inner`, the likeliest block among its `free` children.

        Strong signs make it one, weak signs raise an error, and a mere oddity gives a warning.
        """
        within = sum(1 for _ in inner.family()) - 1
        # Letters and arrowheads beside the block do not count, and neither do labelled boxes.
        peers = [
            child
            for child in free
            if child.polygon.area > 0.05 * inner.polygon.area
            and (child.children or not self._labels_in(child))
        ]
        has_text = self._labels_in(ring) > self._labels_in(inner)
        signs = self._signs_of_a_frame(ring, inner, has_text)
        inserts = len(self.inserts.query(inner.polygon, "covers"))
        if signs or has_text:
            within += inserts
        holds_a_block = within >= max(2, len(peers))
        may_be_block = within > 0 or len(free) == 1
        is_captioned = has_text and len(peers) == 1
        if holds_a_block and (signs or self._is_backdrop(ring, inner)):
            return True
        if holds_a_block and has_text:
            # Large cores with bars or lettering in them look the same.
            filled = sum(peer.polygon.area for peer in peers) / ring.polygon.area
            if _is_hollow(inner) or inserts or filled < _CORES or self.point is not None:
                return True
            if len(peers) > 1:
                holds_a_block = False
            else:
                self.linework.warnings.append(
                    f"Took {_described(ring)} as a frame. If it is the block, set outline_at = "
                    f"{_point_in(ring)} under [block]."
                )
                return True
        if signs and ((signs + has_text > 1 and may_be_block) or (within and len(peers) == 1)):
            return True
        is_ambiguous = holds_a_block or (signs > 0 and (may_be_block or has_text))
        is_ambiguous |= is_captioned and within > 0
        is_odd = (within > 0 and all(peer.children for peer in peers)) or (
            len(free) == 1 and (has_text or inserts > 1)
        )
        if self.point is not None:
            return (is_ambiguous or is_odd or within > 0) and any(
                c.polygon.covers(self.point) for c in free
            )
        if is_ambiguous and (self.layer is None or holds_a_block):
            raise _undecided(
                "the outline is ambiguous, as the first of these may be the block or a frame "
                "around the second:",
                [ring, inner],
            )
        # A core's taper and the marks in a cavity are no islands.
        held = sum(child.polygon.area for child in inner.children) / inner.polygon.area
        is_tapered = within == 1 and held > 0.5 and len(free) > 1
        is_marked = 0 < held < 0.05 and all(c.stroke.paint == "fill" for c in inner.children)
        if is_odd and self.layer is None and not (is_tapered or (is_marked and len(free) > 1)):
            self.linework.warnings.append(
                f"Took {_described(ring)} as the block, with {_described(inner)} as a cavity and "
                f"any shapes in that as solid islands. If the first is a frame, "
                f"set outline_at = {_point_in(inner)} under [block]."
            )
        return False

    def _signs_of_a_frame(self, ring: Ring, inner: Ring, has_text: bool) -> int:
        """How many of these it has: a frame's name, a title block, a sheet's size, no paint."""
        has_corner_box = any(all(self._sides_touched(ring, child)) for child in ring.children)
        has_corner_box = has_corner_box or self._has_ruled_box(ring, inner)
        has_title_block = has_corner_box and (has_text or inner.children)
        has_title_block = has_title_block or (
            ring.parts and has_text and (inner.children or len(ring.children) == 1)
        )
        size = np.sort(size_of(ring.polygon)) * [[1], [self.linework.unit_mm or 1]]
        is_paper = (np.abs(size[:, None] - _PAPERS).max(axis=2) < 0.6).any()
        is_named = names_a_frame(ring.layer) and inner.layer != ring.layer
        is_bare = False
        if inner.children and self.painting.fills:
            spots = [_solid_point(ring), _solid_point(inner), _solid_point(inner.children[0])]
            around, solid, hole = self.painting.colour_at(shapely.points(xy(np.array(spots))))
            is_bare = around == hole == WHITE != solid
        return is_named + bool(has_title_block) + bool(is_paper) + is_bare

    def _has_ruled_box(self, ring: Ring, inner: Ring) -> bool:
        """Whether a line cuts a corner off the ring; or a strip, if `inner` is plainly a block."""
        ends = shapely.get_point(self.chords[:, None], [0, -1])
        is_across = shapely.dwithin(ring.polygon.exterior, ends, self.tolerance).all(axis=1)
        is_across &= shapely.disjoint(inner.polygon, self.chords)
        steps = np.diff(points_of(ends[is_across]).reshape(-1, 2))
        is_corner = np.minimum(np.abs(steps.real), np.abs(steps.imag)) > self.tolerance
        return bool(is_corner.any() or (len(steps) and _is_hollow(inner)))

    def _is_backdrop(self, ring: Ring, inner: Ring) -> bool:
        """Whether it is white, fills the page, or lies around another frame."""
        page = self.linework.page
        fills_page = page is not None and np.allclose(size_of(ring.polygon), page, rtol=0.01)
        is_unfilled = ring.stroke.source not in self.painting.sources
        is_white = is_unfilled and bool(self.painting.backdrops(ring.polygon))
        # A letter with an eye is no block.
        blocks = (c for c in inner.children if c.polygon.area > 0.02 * inner.polygon.area)
        return is_white or fills_page or any(block.children for block in blocks)


def _is_hollow(ring: Ring) -> bool:
    """Whether it has a block's proportions, and more within it than a banner has lettering."""
    short, long = sorted(size_of(ring.polygon))
    holes = sum(child.polygon.area for child in ring.children)
    return bool(long < 6 * short and holes > 0.12 * ring.polygon.area)


def _is_solid_at(ring: Ring, point: shapely.Point) -> bool:
    return ring.polygon.covers(point) and not any(c.polygon.covers(point) for c in ring.children)


def _is_boxy(ring: Ring) -> bool:
    return is_rectangle(ring.polygon, 0.15)


def _described(ring: Ring) -> str:
    width, height = size_of(ring.polygon)
    return f"the {width:.6g} × {height:.6g} shape on {layer_names([ring.layer])}"


def _solid_point(ring: Ring) -> complex:
    largest = sorted(ring.children, key=lambda child: -child.polygon.area)[:20]
    solid = ring.polygon.difference(shapely.union_all([child.polygon for child in largest]))
    return complex(points_of((ring.polygon if solid.is_empty else solid).point_on_surface())[0])


def _point_in(ring: Ring) -> str:
    return f"[{place_text(_solid_point(ring))[1:-1]}]"


def _undecided(opening: str, rings: list[Ring]) -> DrawingError:
    choices = "; ".join(f"{_described(r)} (outline_at = {_point_in(r)})" for r in rings[:4])
    error = fault_at(
        f"{opening} {choices}{'; ...' if len(rings) > 4 else ''}. Choose the block with "
        "outline_at, outline_layer or ignore_layers under [block] (or --set block.outline_at=...), "
        "or delete the rest from the drawing.",
        map(_solid_point, rings[:20]),
    )
    error.outlines = [ring.polygon for ring in rings[:20]]
    return error

"""A block's real outline, and the pitch at which it fits its neighbour."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from blocksim.arrays import BoolArray
from blocksim.limits import RELATIVE_NOISE
from blocksim.model.geometry.scanlines import expand_ranges, runs_inside, x_at
from blocksim.model.geometry.section import Polygons
from blocksim.model.tables.block import Block
from blocksim.model.tables.tongue_and_groove import TongueAndGroove
from blocksim.model.tables.wkt import outline_from_wkt

_RELATIVE_SLACK = 1e-4
"""`Outline.slack` as a share of the longer side."""


@dataclass(frozen=True, eq=False)
class Outline:
    """The edge of a block, in the case's units, with its bounding box at (0, 0)."""

    shell: shapely.Polygon
    """All that the outer edge encloses."""
    holes: Polygons
    """The air within it."""
    width: float
    thickness: float

    @property
    def noise(self) -> float:
        """The distance below which two points are one."""
        return RELATIVE_NOISE * max(self.width, self.thickness)

    @property
    def slack(self) -> float:
        """Edges that miss one another by up to twice this are taken to meet.

        It is 0.025 mm in a block of 250 mm, enough for two flattened copies of one arc.
        """
        return min(_RELATIVE_SLACK * max(self.width, self.thickness), self.thickness / 100)

    @cached_property
    def is_rectangle(self) -> bool:
        """Whether the outer edge is its bounding box, but for noise."""
        inset = (self.noise, self.noise, self.width - self.noise, self.thickness - self.noise)
        return bool(self.shell.covers(shapely.box(*inset)))

    @cached_property
    def pitch(self) -> float:
        """The smallest shift along x at which a copy of the block does not overlap it."""
        if self.is_rectangle:
            return self.width
        least = self.shell.area / self.thickness - 4 * self.slack
        exact = _clear_shift(self.shell.simplify(self.noise), least, self.noise)
        shrunk = self.shell.buffer(-self.slack, join_style="mitre").simplify(self.noise)
        loose = _clear_shift(shrunk, least, self.noise) + 2 * self.slack
        pitch = exact if exact - loose < 2 * self.slack else loose
        return self.width if pitch > self.width - self.noise else float(f"{pitch:.12g}")

    @property
    def interlocks(self) -> bool:
        """Whether the block reaches into its neighbour, as a tongue does into a groove."""
        return self.pitch <= self.width - 2 * self.slack

    @property
    def left_end(self) -> float:
        """The x at which one pitch of the course starts, where the blocks touch.

        For interlocking ends, that pitch is centred on the inside face. An outline that has no
        flat inside face is centred on its centroid.
        """
        if not self.interlocks:
            return 0.0
        x, y = shapely.get_coordinates(self.shell).T
        face = x[y < self.slack]
        flat = np.ptp(face) > self.pitch / 2
        middle = (face.min() + face.max()) / 2 if flat else self.shell.centroid.x
        left = middle - self.pitch / 2
        return 0.0 if abs(left) < self.noise else float(f"{left:.12g}")

    def holds(self, shapes: Polygons) -> BoolArray:
        """Whether each shape or point lies within the outline, give or take its slack."""
        shapely.prepare(self.shell)
        within = shapely.covers(self.shell, shapes)
        if not within.all():  # Growing an intricate outline is slow, and seldom needed.
            within[~within] = shapely.covers(self._room, shapes[~within])
        return within

    @cached_property
    def _room(self) -> shapely.Polygon:
        """Where shapes and probes may lie: the shell and its slack."""
        room = self.shell.buffer(self.slack, join_style="mitre")
        shapely.prepare(room)
        return room


def outline_of(block: Block) -> Outline:
    """A block's outline, whether it was given as such, as a size, or with tongues and grooves."""
    if block.outline is not None:
        return _outline_from_text(block.outline)
    if block.tongue_and_groove is not None:
        return _outline_with_tongues(block.tongue_and_groove, block.width, block.thickness)
    box = shapely.box(0, 0, block.width, block.thickness)
    return Outline(box, np.empty(0, object), block.width, block.thickness)


def is_shaped(block: Block) -> bool:
    """Whether a block's edge is anything but a rectangle."""
    return block.has_outline and not outline_of(block).is_rectangle


@lru_cache(maxsize=4)
def _outline_from_text(text: str) -> Outline:
    """Cached, so that the pitch is found once for all the sections of a block."""
    shell, holes = outline_from_wkt(text)
    return Outline(shell, holes, *shell.bounds[2:])


@lru_cache(maxsize=4)
def _outline_with_tongues(tongues: TongueAndGroove, width: float, thickness: float) -> Outline:
    shell = shapely.Polygon(tongues.corners(width, thickness))
    return Outline(shell, np.empty(0, object), width + tongues.depth, thickness)


def block_holds(block: Block, x: float, y: float) -> bool:
    """Whether a point, in the case's units, lies within a block's outline or on it."""
    width, thickness = overall_size(block)
    noise = RELATIVE_NOISE * max(width, thickness)
    if not (-noise <= x <= width + noise and -noise <= y <= thickness + noise):
        return False
    return not block.has_outline or bool(outline_of(block).holds(shapely.points([(x, y)]))[0])


def overall_size(block: Block) -> tuple[float, float]:
    """The width and the thickness of a block's bounding box, tongues included."""
    tongues = block.tongue_and_groove
    return block.width + (tongues.depth if tongues else 0), block.thickness


def _clear_shift(shape: shapely.Geometry, least: float, noise: float) -> float:
    """The first shift from `least` on at which a shape and its copy share no area.

    Between two heights of vertices every edge is straight, so each pair of runs there forbids one
    range of shifts. A dovetail fits in an opening between such ranges.
    """
    if shape.is_empty:
        return least
    heights = np.unique(shapely.get_coordinates(shape)[:, 1])
    bands = np.column_stack([heights[:-1], heights[1:]])
    bands = bands[bands[:, 1] - bands[:, 0] > noise / 1000]
    band, edges = runs_inside(shapely.get_parts(shape), bands.mean(axis=1))
    begins, ends = (x_at(edges[:, side, None], bands[band]) for side in (0, 1))

    near = np.flatnonzero(begins.min(axis=1) < ends.max() - least)
    far = np.flatnonzero(ends.max(axis=1) > begins.min() + least)
    moved, fixed = expand_ranges(
        np.searchsorted(band[far], band[near]), np.searchsorted(band[far], band[near], "right")
    )
    moved, fixed = near[moved], far[fixed]
    lows = (begins[fixed] - ends[moved]).min(axis=1)
    highs = (ends[fixed] - begins[moved]).max(axis=1)
    order = np.argsort(lows)
    reached = np.maximum.accumulate(np.append(least, highs[order]))
    return float(reached[np.argmax(np.append(lows[order], np.inf) >= reached - noise)])

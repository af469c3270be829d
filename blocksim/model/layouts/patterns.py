"""What all patterns share: where their holes lie, for given counts and a given depth.

Here x runs along the rows and y across them, whichever way the pattern is turned in the end.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.limits import MAX_SHAPES
from blocksim.model.layouts.layout import Layout


class Spacing(NamedTuple):
    """Equal holes in a line."""

    holes: int
    size: float
    margin: float
    pitch: float

    @property
    def centre(self) -> float:
        """The centre of the first hole."""
        return self.margin + self.size / 2

    @property
    def gap(self) -> float:
        """The solid between two neighbours."""
        return self.pitch - self.size if self.holes > 1 else math.inf


def spread(span: float, holes: int, size: float, margin: float | None) -> Spacing:
    """Holes from margin to margin; with no margin, with equal solid between and beside them."""
    if margin is None or holes == 1:
        gap = (span - holes * size) / (holes + 1)
        return Spacing(holes, size, gap, size + gap)
    return Spacing(holes, size, margin, (span - 2 * margin - size) / (holes - 1))


class Placement(NamedTuple):
    """A full row (x) and the rows (y), with the area of all holes and their thinnest web."""

    x: Spacing
    y: Spacing
    area: float
    web: float


class HoleArray(NamedTuple):
    """Copies of one hole on a lattice, from the centre of the first."""

    centre: tuple[float, float]
    size: tuple[float, float]
    copies: tuple[int, int]
    pitch: tuple[float, float]


class Centreline(NamedTuple):
    """How far the rows rise above their place at each x: straight between the points (x, y)."""

    x: FloatArray
    y: FloatArray
    slope: float

    @property
    def stretch(self) -> float:
        """A slot's or a web's extent in y, over its true thickness."""
        return math.hypot(1, self.slope)

    def at(self, x: FloatArray) -> FloatArray:
        """The rise at each x."""
        return np.interp(x, self.x, self.y)


@dataclass(frozen=True)
class Pattern:
    """A kind of layout in a block of this width (along the rows) and thickness.

    It is placed between equal shells, the mean of each pair, and then shifted.
    """

    layout: Layout
    width: float
    thickness: float

    @cached_property
    def staggered(self) -> bool:
        """Whether every other row is shifted by half a pitch."""
        always = self.layout.kind in ("staggered", "diamond", "honeycomb")
        return always or self.layout.arrangement == "staggered"

    @cached_property
    def ends(self) -> tuple[float, float] | None:
        """The solid at the two ends of a row, or None for even spacing."""
        return self._shells(self.layout.side_keys[0], self.layout.end_shell)

    @cached_property
    def faces(self) -> tuple[float, float] | None:
        """The solid before the first row and after the last, or None for even spacing."""
        layout, keys = self.layout, self.layout.side_keys[1]
        own = any(getattr(layout, key) is not None for key in keys)
        if layout.kind in ("slots", "staggered") and not (layout.face_shell or own):
            return None
        usual = layout.face_shell or layout.end_shell
        return self._shells(keys, min(self.ends) if usual is None and self.ends else usual)

    def _shells(self, keys: tuple[str, ...], usual: float | None) -> tuple[float, float] | None:
        own = [getattr(self.layout, key) for key in keys]
        known = [shell for shell in (usual, *own) if shell is not None]
        if not known:
            return None
        first, second = (known[0] if shell is None else shell for shell in own)
        return first, second

    @cached_property
    def end_shell(self) -> float | None:
        """The mean of `ends`."""
        return sum(self.ends) / 2 if self.ends else None

    @cached_property
    def face_shell(self) -> float | None:
        """The mean of `faces`."""
        return sum(self.faces) / 2 if self.faces else None

    @cached_property
    def shift(self) -> tuple[float, float]:
        """The shift (x, y) from between equal shells to between the real ones."""
        x, y = ((pair[0] - pair[1]) / 2 if pair else 0.0 for pair in (self.ends, self.faces))
        return x, y

    def centreline(self, placed: Placement) -> Centreline:
        """The line that the rows follow."""
        return Centreline(np.array([0, self.width]), np.zeros(2), 0.0)

    def has_cross_webs(self, placed: Placement) -> bool:
        """Whether any row has two holes."""
        return placed.x.holes > 1 or (self.staggered and self.layout.slotted and placed.y.holes > 1)

    def laid(self, placed: Placement) -> list[HoleArray]:
        """The arrays that have holes, between the real shells. Raises where they are too many."""
        arrays = [array for array in self.arrays(placed) if min(array.copies) > 0]
        holes = sum(math.prod(array.copies) for array in arrays)
        if holes > MAX_SHAPES:
            raise InputError(
                f"makes {holes:,} holes, and the limit is {MAX_SHAPES:,}; "
                "lower rows or columns, or raise web"
            )
        x, y = self.shift
        return [each._replace(centre=(each.centre[0] + x, each.centre[1] + y)) for each in arrays]

    def single_holes(self, placed: Placement) -> tuple[FloatArray, FloatArray]:
        """The centre and the size of each hole, row by row, before the rows slant or bend."""
        holes = np.vstack(
            [
                np.insert(np.argwhere(np.ones(copies)) * pitch + centre, [2, 2], size, axis=1)
                for centre, size, copies, pitch in self.laid(placed)
            ]
        )
        holes = holes[np.lexsort(holes.T[:2])]
        return holes[:, :2], holes[:, 2:]

    def columns(self, rows: int) -> int:
        """The holes in a full row, where the layout does not say."""
        raise NotImplementedError

    def place(self, rows: int, columns: int, depth: float) -> Placement:
        """The holes' places. Where they do not fit, the web or a margin is too small."""
        raise NotImplementedError

    def outline(self, x: float, y: float, length: float, depth: float) -> dict[str, Any]:
        """The keys of one hole with this centre and size."""
        raise NotImplementedError

    def arrays(self, placed: Placement) -> list[HoleArray]:
        """All holes, in as few arrays as may be."""
        x, y = placed.x, placed.y
        size = x.size, y.size
        if not self.staggered:
            return [HoleArray((x.centre, y.centre), size, (x.holes, y.holes), (x.pitch, y.pitch))]
        pitch = x.pitch, 2 * y.pitch
        shifted = x.centre + x.pitch / 2, y.centre + y.pitch
        return [
            HoleArray((x.centre, y.centre), size, (x.holes, (y.holes + 1) // 2), pitch),
            HoleArray(shifted, size, (x.holes - 1, y.holes // 2), pitch),
        ]

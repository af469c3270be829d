"""Patterns of slots: straight, slanted, or bent into chevrons."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from blocksim.errors import InputError
from blocksim.model.layouts.patterns import (
    Centreline,
    HoleArray,
    Pattern,
    Placement,
    Spacing,
    spread,
)


class Slots(Pattern):
    """Rectangles. A shifted row ends in two short slots, so that it reaches the shell too."""

    def columns(self, rows: int) -> int:
        return 1

    def place(self, rows: int, columns: int, depth: float) -> Placement:
        x, y = self._row(columns), spread(self.thickness, rows, depth, self.face_shell)
        length = rows * columns * x.size
        if self.staggered:
            length -= rows // 2 * (x.pitch - x.size)
        # Only a given length can make the cross webs thinner than was asked.
        web = min(x.gap, y.gap) if self.layout.length else y.gap
        return Placement(x, y, length * depth, web)

    def _row(self, columns: int) -> Spacing:
        layout, shell = self.layout, self.end_shell
        if layout.length:
            row = spread(self.width, columns, layout.length, shell)
            cure = "length, columns or shell"
        else:
            assert shell is not None and self.ends
            web = layout.cross_web or layout.web or layout.shell or min(self.ends)
            if web == 0 and (columns > 1 or self.staggered):
                raise InputError("give cross_web, the solid between the slots of one row")
            length = (self.width - 2 * shell - (columns - 1) * web) / columns
            row = Spacing(columns, length, shell, length + web)
            cure = "columns, shell or cross_web"
        shortest = min(row.size, 2 * row.size - row.pitch) if self.staggered else row.size
        if shortest <= 0:
            raise InputError(f"the shell and the cross webs leave no room for slots; lower {cure}")
        return row

    def outline(self, x: float, y: float, length: float, depth: float) -> dict[str, Any]:
        return {"rectangle": (x - length / 2, y - depth / 2, x + length / 2, y + depth / 2)}

    def arrays(self, placed: Placement) -> list[HoleArray]:
        arrays = super().arrays(placed)
        if not self.staggered:
            return arrays
        x, y = placed.x, placed.y
        short = x.size - x.pitch / 2
        centre = x.margin + short / 2, y.centre + y.pitch
        pitch = self.width - 2 * centre[0], 2 * y.pitch
        return [*arrays, HoleArray(centre, (short, y.size), (2, y.holes // 2), pitch)]


class Slanted(Slots):
    """Slots whose rows rise at an angle. Their depth and web are measured square to them.

    `rows` of them lie on a line through the wall where the centreline is at 0. More follow on both
    sides, to fill the room that the slant leaves; the shells then cut them off.
    """

    @cached_property
    def slope(self) -> float:
        """The tangent of the angle."""
        return math.tan(math.radians(self.layout.angle or 0))

    def place(self, rows: int, columns: int, depth: float) -> Placement:
        stretch = math.hypot(1, self.slope)
        x, y, area, _ = super().place(rows, columns, depth * stretch)
        return Placement(
            x, y, area, min(y.gap / stretch, x.gap if self.layout.length else math.inf)
        )

    def centreline(self, placed: Placement) -> Centreline:
        x = np.array([-1.0, 2.0]) * self.width
        return Centreline(x, self.slope * (x - self.width / 2 - self.shift[0]), self.slope)

    def arrays(self, placed: Placement) -> list[HoleArray]:
        y = placed.y
        if y.holes > 1:
            centreline = self.centreline(placed)
            rise = np.abs(centreline.at(centreline.x.clip(0, self.width))).max()
            # In pairs, so that the same rows stay shifted.
            more = 2 * math.ceil(rise / y.pitch / 2)
            y = y._replace(holes=y.holes + 2 * more, margin=y.margin - more * y.pitch)
        return super().arrays(placed._replace(y=y))


class Chevrons(Slanted):
    """Slots that bend in the middle. The rows nest, and a shifted row's slots point back."""

    def centreline(self, placed: Placement) -> Centreline:
        steps = np.arange(-2, 2 * placed.x.holes + 1, dtype=float)
        x = placed.x.centre + self.shift[0] + steps * placed.x.pitch / 2
        return Centreline(x, self.slope * placed.x.pitch / 4 * (1 - 2 * (steps % 2)), self.slope)

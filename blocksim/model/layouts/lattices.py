"""Patterns of compact holes: circles, diamonds and hexagons."""

import math
from typing import Any

from blocksim.errors import InputError
from blocksim.model.layouts.patterns import (
    Pattern,
    Placement,
    Spacing,
    spread,
)


class _Lattice(Pattern):
    """Compact holes. A shifted row has one hole fewer."""

    @property
    def regular_cell(self) -> tuple[float, float]:
        """Length and depth of holes that touch on a regular lattice, in row pitches."""
        raise NotImplementedError

    def _room(self) -> tuple[float, float]:
        return (
            self.width - 2 * (self.end_shell or 0),
            self.thickness - 2 * (self.face_shell or 0),
        )

    def _count(self, rows: int, columns: int) -> int:
        if self.staggered and columns == 1 and rows > 1:
            raise InputError("shifted rows lie between two columns; raise columns to 2 or more")
        return rows * columns - self.staggered * (rows // 2)

    def _tightest_pitch(self, length: float, depth: float, web: float) -> float:
        return length + web

    def columns(self, rows: int) -> int:
        layout, (width, thickness) = self.layout, self._room()
        cell_length, cell_depth = self.regular_cell
        depth = layout.depth or layout.diameter
        if depth and layout.web:
            length = layout.length or depth * cell_length / cell_depth
            pitch = self._tightest_pitch(length, depth, layout.web)
            count = math.floor((width - length) / pitch + 1e-9) + 1
        else:
            count = round(width / thickness * (rows - 1 + cell_depth) / cell_length)
        return max(count, 2 if self.staggered else 1)


class Rounds(_Lattice):
    """Circles."""

    @property
    def regular_cell(self) -> tuple[float, float]:
        diameter = 2 / math.sqrt(3) if self.staggered else 1.0
        return diameter, diameter

    def place(self, rows: int, columns: int, depth: float) -> Placement:
        x = spread(self.width, columns, depth, self.end_shell)
        y = spread(self.thickness, rows, depth, self.face_shell)
        web = min(x.gap, y.gap)
        if self.staggered and rows > 1:
            web = min(x.gap, math.hypot(x.pitch / 2, y.pitch) - depth, _two_rows_on(y))
        return Placement(x, y, self._count(rows, columns) * math.pi * depth**2 / 4, web)

    def outline(self, x: float, y: float, length: float, depth: float) -> dict[str, Any]:
        return {"circle": {"center": (x, y), "diameter": depth}}


class Cells(_Lattice):
    """Diamonds or hexagons with a tip towards each face, shaped like their lattice's cell."""

    @property
    def _side(self) -> float:
        """The straight side's share of a hole's depth."""
        return 0.5 if self.layout.kind == "honeycomb" else 0.0

    @property
    def regular_cell(self) -> tuple[float, float]:
        return (2 / math.sqrt(3), 4 / 3) if self._side else (2.0, 2.0)

    def _tightest_pitch(self, length: float, depth: float, web: float) -> float:
        return length + web * (1 if self._side else math.hypot(length, depth) / depth)

    def place(self, rows: int, columns: int, depth: float) -> Placement:
        layout, (width, thickness) = self.layout, self._room()
        cell_length, cell_depth = self.regular_cell
        y = spread(self.thickness, rows, depth, self.face_shell)
        if layout.length:
            length = layout.length
        elif layout.depth and layout.web and layout.columns is None:
            length = depth * cell_length / cell_depth
        else:
            scale = depth / max(cell_depth * y.pitch if rows > 1 else thickness, depth)
            length = scale * width / (columns - 1 + scale if columns > 1 else 1)
        x = spread(self.width, columns, length, self.end_shell)
        web = x.gap
        if rows > 1:
            rise = depth * (1 - self._side)
            oblique = (x.pitch / 2 * rise + (y.pitch - depth) * length) / math.hypot(rise, length)
            web = min(web, max(oblique, x.pitch / 2 - length, y.gap), _two_rows_on(y))
        area = self._count(rows, columns) * length * depth * (1 + self._side) / 2
        return Placement(x, y, area, web)

    def outline(self, x: float, y: float, length: float, depth: float) -> dict[str, Any]:
        sides = (-depth / 4, depth / 4) if self._side else (0.0,)
        half = [(0.0, -depth / 2), *((length / 2, height) for height in sides)]
        return {"polygon": [(x + way * dx, y + way * dy) for way in (1, -1) for dx, dy in half]}


def _two_rows_on(y: Spacing) -> float:
    """The web between a hole and the one two rows further on, where rows are staggered."""
    return 2 * y.pitch - y.size if y.holes > 2 else math.inf

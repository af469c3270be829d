"""Find the counts and the size that a layout leaves open."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

from blocksim.errors import InputError
from blocksim.limits import MAX_LAYOUT_ROWS_TRIED, RELATIVE_NOISE
from blocksim.model.layouts.layout import Layout
from blocksim.model.layouts.patterns import Pattern, Placement
from blocksim.model.layouts.trimming import Trimmer

_STEPS = 2**50
_ROUNDING = 1e-11
_ROW_STEP = 16
"""Trimming is slow, so the rows of a trimmed pattern are first tried in steps of 1/16 of them."""


@dataclass(frozen=True)
class Sizing:
    """Sizes a pattern. Where it is trimmed, its void is what is left, with its grip holes."""

    pattern: Pattern
    trimmer: Trimmer | None = None
    grip_area: float = 0.0

    def placement(self) -> Placement:
        """The holes that the layout asks for. Raises InputError, which names the key to change."""
        _check_shells(self.pattern)
        layout = self.pattern.layout
        if layout.void_fraction and self._area_wanted <= 0:
            raise InputError(
                f"void_fraction = {layout.void_fraction:g} is no more than the grip holes alone; "
                f"raise it to above {self.grip_area / self._block_area:.3g}"
            )
        return self._with_rows(layout.rows) if layout.rows else self._with_most_rows()

    @property
    def _block_area(self) -> float:
        return self.pattern.width * self.pattern.thickness

    @property
    def _area_wanted(self) -> float:
        """The area of the pattern's own holes; 0 where the layout gives their size."""
        pattern = self.pattern
        void = pattern.layout.void_fraction
        return void * pattern.width * pattern.thickness - self.grip_area if void else 0.0

    def _area(self, placed: Placement) -> float:
        return self.trimmer.holes(placed).area if self.trimmer else placed.area

    def _sized(self, rows: int, columns: int) -> Placement | None:
        """The holes at the size that the layout asks for, if they fit."""
        pattern, area = self.pattern, self._area_wanted
        depth = pattern.layout.depth or pattern.layout.diameter
        if area:
            depth = _deepest(pattern, lambda size: pattern.place(rows, columns, size).area <= area)
        depth = depth or _deepest_that_fits(pattern, rows, columns)
        if depth <= RELATIVE_NOISE * pattern.thickness:
            return None
        placed = pattern.place(rows, columns, depth)
        if not (_fits(pattern, placed) and placed.area >= area * (1 - 1e-9)):
            return None
        return self._deepened(rows, columns, depth) if area and self.trimmer else placed

    def _deepened(self, rows: int, columns: int, depth: float) -> Placement | None:
        """The holes grown from `depth` on, to make up for what trimming takes.

        The area jumps where a scrap is dropped. A void within such a jump is met from below.
        """
        from scipy.optimize import brentq

        pattern, wanted = self.pattern, self._area_wanted
        excesses: dict[float, float] = {}

        def excess(size: float) -> float:
            if size not in excesses:
                share = self._area(pattern.place(rows, columns, size)) / wanted - 1
                excesses[size] = 0.0 if abs(share) < 1e-10 else share
            return excesses[size]

        deepest = _deepest_that_fits(pattern, rows, columns)
        while excess(depth) > 0:  # Slanted rows may gain a little at the faces.
            depth, deepest = depth / 2, depth
        if excess(deepest) < 0:
            return None
        brentq(excess, depth, deepest, xtol=1e-10 * depth, disp=False)
        best = max((size for size in excesses if excesses[size] <= 0), key=excess)
        return pattern.place(rows, columns, best)

    def _with_rows(self, rows: int) -> Placement:
        pattern, layout = self.pattern, self.pattern.layout
        columns = layout.columns or pattern.columns(rows)
        if placed := self._sized(rows, columns):
            return placed
        counts = f"rows = {rows}" + (f" and columns = {columns}" if columns > 1 else "")
        ends, faces = layout.side_keys
        keys = "rows", "columns", "length", "angle", "web", "shell", *ends, "face_shell", *faces
        along = ("columns", *ends, *(() if layout.slants else ("shell",)))
        others = [
            key
            for key in keys
            if getattr(layout, key) and (key not in along or _crowds_rows(layout))
        ]
        depth = _deepest_that_fits(pattern, rows, columns)
        key = "void_fraction" if layout.void_fraction else layout.size_key
        asked, most = getattr(layout, key), depth
        if layout.void_fraction and depth > RELATIVE_NOISE * pattern.thickness:
            area = self._area(pattern.place(rows, columns, depth))
            most = area and (area + self.grip_area) / self._block_area
        if asked is None or depth <= RELATIVE_NOISE * pattern.thickness or not most:
            raise InputError(f"no holes fit with {counts}; lower {' or '.join(others)}")
        if asked < most:
            raise InputError(f"{key} = {asked:g} is too small to tell from rounding; raise it")
        # Fewer holes do not give more void unless the webs between them are what binds.
        others = [key for key in others if layout.web or not layout.void_fraction or "shell" in key]
        raise InputError(
            f"{key} = {asked:g} does not fit with {counts}; "
            f"lower {key} to {_rounded_down(most):g} or less"
            + (f", or change {' or '.join(others)}" if others else "")
        )

    def _with_most_rows(self) -> Placement:
        """The finest pattern that keeps its webs. More rows may fit where fewer do not."""
        pattern, layout = self.pattern, self.pattern.layout
        assert layout.web
        depth = layout.depth or layout.diameter or 0
        solid = pattern.thickness * (1 - self._area_wanted / self._block_area)
        most = math.ceil(solid / (depth + layout.web) + 1) * (1 if layout.slotted else 2)
        if most > MAX_LAYOUT_ROWS_TRIED:
            raise InputError(
                f"web = {layout.web:g} may allow over {MAX_LAYOUT_ROWS_TRIED:,} rows; "
                "raise web, or give rows"
            )

        def sized(rows: int) -> Placement | None:
            return self._sized(rows, layout.columns or pattern.columns(rows))

        rows, failed = most, most + 1
        while rows > 0:
            if placed := sized(rows):
                return next(filter(None, map(sized, range(failed - 1, rows, -1))), placed)
            step = max(rows // _ROW_STEP, 1) if self.trimmer and layout.void_fraction else 1
            rows, failed = rows - step, rows
        key = "void_fraction" if layout.void_fraction else layout.size_key
        raise InputError(
            f"{key} = {getattr(layout, key):g} does not fit with web = {layout.web:g} in any "
            f"number of rows; lower {key}, web or shell"
        )


def _check_shells(pattern: Pattern) -> None:
    layout = pattern.layout
    end_key = "web" if layout.shell is None else "shell"
    ends, faces = layout.side_keys
    for key, own_keys, shell, span in (
        (end_key, ends, pattern.end_shell, pattern.width),
        (
            "face_shell" if layout.face_shell else end_key,
            faces,
            pattern.face_shell,
            pattern.thickness,
        ),
    ):
        if shell is None or 2 * shell < span:
            continue
        if own := [name for name in own_keys if getattr(layout, name) is not None]:
            raise InputError(
                f"two shells of {2 * shell:g} together leave no room for holes in {span:g}; "
                f"lower {' or '.join(own)}"
            )
        raise InputError(
            f"{key} = {shell:g} on both sides leaves no room for holes; "
            f"lower it to below {span / 2:g}"
        )


def _fits(pattern: Pattern, placed: Placement, slack: float = _ROUNDING) -> bool:
    """Whether every web and shell is as thick as was asked, to within `slack` of the block."""
    layout, span = pattern.layout, max(pattern.width, pattern.thickness)
    web = layout.web or 5 * RELATIVE_NOISE * span
    end, face = (
        web if shell is None else shell for shell in (pattern.end_shell, pattern.face_shell)
    )
    spare = min(placed.web - web, placed.x.margin - end, placed.y.margin - face)
    return spare >= -slack * span and min(placed.x.pitch, placed.y.pitch) > 0


def _deepest(pattern: Pattern, holds: Callable[[float], bool]) -> float:
    """The greatest depth up to which a condition holds; 0 where it never does."""
    step = pattern.thickness / _STEPS
    first_failure = bisect_left(range(_STEPS), True, 1, key=lambda n: not holds(n * step))
    return float(f"{(first_failure - 1) * step:.13g}")


def _deepest_that_fits(pattern: Pattern, rows: int, columns: int) -> float:
    return _deepest(
        pattern, lambda depth: _fits(pattern, pattern.place(rows, columns, depth), 1e-15)
    )


def _crowds_rows(layout: Layout) -> bool:
    """Whether the number of rows that fit depends on the holes along a row."""
    return not layout.slotted or bool(layout.length or layout.void_fraction)


def _rounded_down(value: float) -> float:
    """The value rounded down to three digits, so that the advice holds as it is printed."""
    digit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return math.floor(value / digit + 1e-9) * digit

"""The limits that a die keeps, as inequalities that are linear in a small move.

Each is scaled to a length: how far a wall would have to move to mend or to break it.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from blocksim.arrays import ComplexArray, FloatArray, IntArray, nearest_share, ranges, sums_by
from blocksim.model.case import Case
from blocksim.model.geometry.boxes import overlapping_boxes
from blocksim.model.materials import find_material
from blocksim.model.measures import measure
from blocksim.study.settings import Limit
from blocksim.study.shape.die import Die, Rings
from blocksim.study.shape.holes import Hole, width_of
from blocksim.study.shape.settings import ShapeSettings

NARROWEST, SHARPEST = "narrowest_hole", "sharpest_corner"
_STEEPEST = 3.0
"""The slope beyond which an edge is taken to run along a line that crosses it."""


class Inequalities(NamedTuple):
    """`matrix` @ move + `room` ≥ 0, for one limit."""

    name: str
    matrix: Any
    room: FloatArray


class _Gaps(NamedTuple):
    """Vertices, each with an edge near it."""

    vertex: IntArray
    edge: IntArray
    share: FloatArray
    """Where on the edge the nearest point lies."""
    offset: ComplexArray
    """From there to the vertex."""

    def chosen(self, which: np.ndarray) -> "_Gaps":
        return _Gaps(*(each[which] for each in self))

    def rows(self, name: str, rings: Rings, least: FloatArray | float) -> Inequalities:
        distance = np.abs(self.offset)
        away = self.offset / (distance + 1e-300)
        vertices = self.vertex, self.edge, rings.following[self.edge]
        matrix = rings.rows(vertices, (away, (self.share - 1) * away, -self.share * away))
        return Inequalities(name, matrix, distance - least)


class Constraints:
    """The `limits` on a die's measures, and those against spikes and slivers."""

    def __init__(
        self,
        die: Die,
        limits: Mapping[str, Limit],
        measured: Mapping[str, Limit],
        shape: ShapeSettings,
    ) -> None:
        self.die, self.limits, self.measured = die, limits, measured
        """The `measured` limits hold for the holes that stay too."""
        self.farthest = shape.farthest_move or math.inf
        narrowest, sharpest = shape.narrowest(die.unit), shape.sharpest_corner
        zero = np.zeros(die.count)
        case = die.bare_case(zero)
        self._extents = np.array([case.section().width / case.unit, case.block.thickness])
        self._areas = die.rings.areas(die.rings.base)
        self._start = vars(measure(case))
        self._per_area = _per_area(case, die, float(self._extents.prod()))
        cages = die.cages
        own = self._within(cages.base, die.size)
        least = np.full(len(die.holes), np.inf)
        np.minimum.at(least, cages.owner[own.vertex], np.abs(own.offset))
        self._narrowest = np.array(
            [_narrowest(hole, narrowest, at) for hole, at in zip(die.holes, least, strict=True)]
        )
        turns = _turns(cages, cages.base)
        # A corner may flatten out, but not turn over. One of the solid gets no sharper than square.
        sharp = np.where(turns > 0, math.pi - math.radians(sharpest), -math.pi / 2)
        self._turns = np.sort(
            [0 * turns, np.where(np.abs(turns) > np.abs(sharp), turns, sharp)], axis=0
        )

    def rows(self, free: FloatArray, move: float, margin: float = 0.0) -> list[Inequalities]:
        """The inequalities that a `move` of each variable could break, kept by a `margin`."""
        points, reach = self.die.rings.at(free), 3 * move
        lengths = [*self._of_gaps(points, reach), *self._of_chords(points)]
        found = [each._replace(room=each.room - margin) for each in lengths]
        return [*found, *self._of_areas(points, margin), *self._of_holes(free, reach)]

    def sharpness(self, free: FloatArray) -> float:
        """The most by which a corner misses its limits, as a length."""
        own = (each.room for each in self._of_holes(free, 0.0) if each.name == SHARPEST)
        return max(-float(room.min(initial=0)) for room in own)

    def _of_gaps(self, points: ComplexArray, reach: float) -> Iterator[Inequalities]:
        die, rings = self.die, self.die.rings
        web, shell = (self.limits[name].min or 0.0 for name in ("thinnest_web", "thinnest_shell"))
        for shift in (0.0, die.pitch, -die.pitch) if die.endless else (0.0,):
            gaps = _gaps(rings, points, max(web, shell) + reach, shift)
            one, other = rings.owner[gaps.vertex], rings.owner[gaps.edge]
            wanted = (die.moving[one] | die.moving[other]) & ((one != other) | (shift != 0))
            # Of each other ring, a vertex needs its two nearest edges only.
            pair = gaps.vertex * len(die.moving) + other
            order = np.lexsort((np.abs(gaps.offset), pair))
            wanted[order[2:][pair[order[2:]] == pair[order[:-2]]]] = False
            on_frame = np.maximum(one, other) == len(die.holes)
            yield gaps.chosen(wanted & ~on_frame).rows("thinnest_web", rings, web)
            if shift == 0:
                yield gaps.chosen(wanted & on_frame).rows("thinnest_shell", rings, shell)

    def _of_areas(self, points: ComplexArray, margin: float) -> Iterator[Inequalities]:
        rings = self.die.rings
        outwards = -0.5j * (points[rings.following] - points[rings.preceding])
        for name, per_area in self._per_area.items():
            if (limit := self.limits.get(name)) is None:
                continue
            value = self._start[name] + per_area @ (rings.areas(points) - self._areas)
            forces = per_area[rings.owner] * outwards
            scale = np.abs(forces).sum() or per_area.size**-1 / self.die.size
            span = math.inf if limit.min is None or limit.max is None else limit.max - limit.min
            kept = min(margin, 0.45 * span / scale)
            for end, way in ((limit.min, 1), (limit.max, -1)):
                if end is not None:
                    matrix = sparse.csr_array(way * rings.gradient(forces)[None] / scale)
                    yield Inequalities(name, matrix, np.array([way * (value - end) / scale - kept]))

    def _of_chords(self, points: ComplexArray) -> Iterator[Inequalities]:
        """The holes on each straight line through the block, or along it, just beside a vertex."""
        die, rings = self.die, self.die.rings
        for name, turn, extent in zip(
            ("web_share_x", "web_share_y"), (1j, 1), self._extents, strict=True
        ):
            if (limit := self.limits.get(name)) is None or limit.min is None:
                continue
            turned, edge = points * turn, (rings.owner < len(die.holes)).nonzero()[0]
            beside = np.unique(turned.real[edge].round(die.decimals))
            lines = np.sort(np.add.outer(beside, [-1.0, 1.0] * np.array(10.0**-die.decimals)), None)
            shifts = [0.0, die.pitch, -die.pitch] if die.endless and turn == 1 else [0.0]
            start, end = (
                np.add.outer(shifts, turned[at]).ravel() for at in (edge, rings.following[edge])
            )
            crossing, line = ranges(*lines.searchsorted(np.sort([start.real, end.real], axis=0)))
            start, step, edge = (
                start[crossing],
                (end - start)[crossing],
                np.tile(edge, len(shifts))[crossing],
            )
            share, way = (lines[line] - start.real) / step.real, np.sign(step.real)
            along = way * (1j - (step.imag / step.real).clip(-_STEEPEST, _STEEPEST)) / turn
            each = rings.rows((edge, rings.following[edge]), ((1 - share) * along, share * along))
            summed = sparse.csr_array(
                (np.ones(len(line)), (line, np.arange(len(line)))), (len(lines), len(line))
            )
            room = (1 - limit.min) * extent + sums_by(
                line, way * (start + share * step).imag, len(lines)
            )
            counts = np.bincount(line, minlength=len(lines)).clip(min=1)
            # The sum is linear between the lines, so only those near its peaks can be the greatest.
            around = np.pad(room, 1, constant_values=np.inf)
            peaks = np.flatnonzero(
                room <= np.minimum(around[:-2], around[2:]) + 10.0**-die.decimals
            )
            yield Inequalities(
                name,
                (sparse.diags_array(1 / counts) @ summed)[peaks] @ each,
                (room / counts)[peaks],
            )

    def _of_holes(self, free: FloatArray, reach: float) -> Iterator[Inequalities]:
        die, cages = self.die, self.die.cages
        points = cages.at(free)
        gaps = self._within(points, self._narrowest.max() + reach)
        yield gaps.rows(NARROWEST, cages, self._narrowest[cages.owner[gaps.vertex]])

        # A circle's breadth is the distance between opposite vertices of its ring.
        circles = np.flatnonzero([hole.kind == "circle" for hole in die.holes])
        near, beyond = die.rings.owner.searchsorted([circles, circles + 1])
        far, around = (near + beyond) // 2, die.rings.at(free)
        gaps = _Gaps(near, far, np.zeros(len(near)), around[near] - around[far])
        yield gaps.rows(NARROWEST, die.rings, self._narrowest[circles])

        before, after = points - points[cages.preceding], points[cages.following] - points
        lever = np.minimum(np.abs(before), np.abs(after))
        first, second = 1j * lever / before.conj(), 1j * lever / after.conj()
        vertices = cages.preceding, np.arange(len(points)), cages.following
        matrix, turns = (
            cages.rows(vertices, (first, -first - second, second)),
            _turns(cages, points),
        )
        yield Inequalities(SHARPEST, matrix, lever * (turns - self._turns[0]))
        yield Inequalities(SHARPEST, -matrix, lever * (self._turns[1] - turns))

    def _within(self, points: ComplexArray, reach: float) -> _Gaps:
        """From each control point to the edges of its own hole that it is no end of."""
        cages = self.die.cages
        vertex, edge = ranges(*cages.owner.searchsorted([cages.owner, cages.owner + 1]))
        apart = (vertex != edge) & (vertex != cages.following[edge])
        gaps = _nearest(cages, points, vertex[apart], edge[apart], 0.0)
        return gaps.chosen(np.abs(gaps.offset) < 2 * reach)


def _gaps(rings: Rings, points: ComplexArray, reach: float, shift: float) -> _Gaps:
    """Between vertices that are moved along x by `shift`, and all edges within `reach`."""
    ends = np.array([points, points[rings.following]])[..., None].view(float)
    spots = np.tile((points + shift)[:, None].view(float), 2)
    vertex, edge = overlapping_boxes(spots, np.hstack([ends.min(axis=0), ends.max(axis=0)]), reach)
    gaps = _nearest(rings, points, vertex, edge, shift)
    return gaps.chosen(np.abs(gaps.offset) < reach)


def _nearest(
    rings: Rings, points: ComplexArray, vertex: IntArray, edge: IntArray, shift: float
) -> _Gaps:
    step, offset = (
        points[rings.following[edge]] - points[edge],
        points[vertex] + shift - points[edge],
    )
    share = nearest_share(offset, step)
    return _Gaps(vertex, edge, share, offset - share * step)


def _turns(rings: Rings, points: ComplexArray) -> FloatArray:
    return np.angle((points[rings.following] - points) / (points - points[rings.preceding]))


def _narrowest(hole: Hole, narrowest: float, own: float) -> float:
    """What a hole's control points keep from its edges, which they now do by `own`."""
    if hole.kind == "corners":
        return min(narrowest, own)
    if hole.kind == "cage":
        return own * min(narrowest / width_of(hole.polygon), 1)
    return min(narrowest, 2 * hole.variables[2]) if hole.kind == "circle" else 0.0


def _per_area(case: Case, die: Die, whole: float) -> dict[str, FloatArray]:
    """What a unit of each ring's area adds to the measures that are sums."""
    shares = (
        np.array([*(hole.area_share * (hole.kind != "fixed") for hole in die.holes), 0]) / whole
    )
    names = [*(hole.keys.get("material") for hole in die.holes), None]

    def density(name: str | None) -> float:
        return (find_material(name, case.materials)[1].density or 0.0) if name else 0.0

    skeleton = find_material(case.block.material, case.materials)[0]
    is_hole = [name is None or find_material(name, case.materials)[0] != skeleton for name in names]
    return {
        "void_fraction": shares * [name is None for name in names],
        "hole_fraction": shares * is_hole,
        "gross_density": shares * (np.array([*map(density, names)]) - density(skeleton)),
    }

"""A block whose holes can move: its rings as linear functions of one vector of variables."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import sparse

from blocksim.arrays import ComplexArray, FloatArray, IntArray, sums_by
from blocksim.model.case import Case
from blocksim.model.geometry.outline import outline_of
from blocksim.study.shape.holes import Hole, ring_of
from blocksim.study.shape.symmetry import symmetric_moves, symmetries


class Rings(NamedTuple):
    """Closed rings, one after the other, whose vertices are `base` + `weights` @ free variables."""

    base: ComplexArray
    weights: Any
    """Sparse and complex."""
    owner: IntArray
    following: IntArray

    @classmethod
    def of(cls, rings: Sequence[ComplexArray], weights: Any) -> "Rings":
        """The rings that have these vertices where all free variables are 0."""
        counts = np.array([len(ring) for ring in rings])
        owner = np.arange(len(rings)).repeat(counts)
        first = (counts.cumsum() - counts)[owner]
        following = first + (np.arange(len(owner)) + 1 - first) % counts[owner]
        return cls(np.concatenate(rings), sparse.csr_array(weights), owner, following)

    def at(self, free: FloatArray) -> ComplexArray:
        """The vertices for these values of the free variables."""
        return self.base + self.weights @ free

    @property
    def preceding(self) -> IntArray:
        """For each vertex, the one before it."""
        return self.following.argsort()

    def areas(self, points: ComplexArray) -> FloatArray:
        """The area of each ring, where its vertices are `points`."""
        return sums_by(self.owner, (points.conj() * points[self.following]).imag / 2)

    def rows(self, vertices: Sequence[IntArray], directions: Sequence[ComplexArray]) -> Any:
        """Sparse rows: each sums the moves of some vertices along some directions."""
        count = len(vertices[0])
        places = np.tile(np.arange(count), len(vertices)), np.concatenate(vertices)
        along = sparse.csr_array(
            (np.concatenate(directions).conj(), places), (count, len(self.base))
        )
        return (along @ self.weights).real

    def gradient(self, forces: ComplexArray) -> FloatArray:
        """The derivatives by the free variables, from those by the vertices."""
        return (forces.conj() @ self.weights).real


class Die:
    """A block's holes, and last its outline. Free variables start at 0, in the case's units."""

    def __init__(
        self, case: Case, tables: Mapping[str, Any], holes: Sequence[Hole], symmetric: bool
    ) -> None:
        outline, section = outline_of(case.block), case.section()
        self.tables, self.holes, self.unit = tables, holes, case.unit
        self.size = max(outline.width, outline.thickness)
        self.decimals = 5 - math.floor(math.log10(self.size))
        self.pitch = section.width / case.unit if section.periodic else 0.0
        self.endless = section.periodic and outline.is_rectangle
        """Whether the pattern goes on across the ends, which then have no shell."""
        frame = outline.shell
        if self.endless:
            frame = shapely.box(-1.001 * self.pitch, 0, 2.001 * self.pitch, outline.thickness)
        maps = symmetries(holes, self.pitch * self.endless) if symmetric else {}
        self.symmetries = list(maps)
        self._variables = np.concatenate([hole.variables for hole in holes])
        self._moves = symmetric_moves(len(self._variables), list(maps.values()))
        self.count = self._moves.shape[1]
        edge = ring_of(frame)
        weights = [*(hole.weights for hole in holes), np.zeros((len(edge), 0))]
        self.rings = Rings.of(
            [*(hole.ring for hole in holes), edge], _stacked(weights) @ self._moves
        )
        cornered = [hole.controls[: 0 if hole.kind == "circle" else None] for hole in holes]
        weights = [
            np.kron(np.eye(len(ring)), [1, 1j]).reshape(len(ring), len(hole.variables))
            for ring, hole in zip(cornered, holes, strict=True)
        ]
        self.cages = Rings.of(cornered, _stacked(weights) @ self._moves)
        """The control points of the holes that have corners or a cage."""
        self.moving = np.array([*(hole.kind != "fixed" for hole in holes), False])

    def tables_at(self, free: FloatArray) -> dict[str, Any]:
        """The case's tables with the holes moved, rounded to about 10⁻⁵ of the block's size."""
        variables = self._variables + self._moves @ free
        stops = np.cumsum([len(hole.variables) for hole in self.holes])
        shapes = [
            hole.table(own, self.decimals)
            for hole, own in zip(self.holes, np.split(variables, stops[:-1]), strict=True)
        ]
        lists = {
            "cavities": [shape for shape in shapes if "material" not in shape],
            "inserts": [shape for shape in shapes if "material" in shape],
        }
        return {**self.tables, **{key: own for key, own in lists.items() if own}}

    def bare_case(self, free: FloatArray, air: Mapping[str, str] | None = None) -> Case:
        """The case with the holes moved and without its wall. `air` replaces keys of [air]."""
        tables = self.tables_at(free)
        for key in ("wall", "probes", "declare"):
            tables.pop(key, None)
        return Case.from_dict(tables | {"air": tables.get("air", {}) | dict(air or {})})

    def is_sound(self, free: FloatArray) -> bool:
        """Whether no moving hole crosses itself, another or the outline."""
        points, rings = self.rings.at(free)[:, None].view(float), self.rings
        *holes, frame = shapely.polygons(shapely.linearrings(points, indices=rings.owner))
        moving = np.array(holes, object)[self.moving[:-1]]
        if not (shapely.is_valid(moving).all() and shapely.contains_properly(frame, moving).all()):
            return False
        return shapely.STRtree(holes).query(moving, "intersects").shape[1] == len(moving)


def _stacked(blocks: Sequence[np.ndarray]) -> Any:
    return sparse.block_diag([sparse.coo_array(block + 0j) for block in blocks], "csr")

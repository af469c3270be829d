"""Solve on prisms: conjugate gradients, with one factor in the plan for each mode in z.

Were every level the same but for a factor, the modes of `Upright.modes` would split the system
into plane ones. Their blocks of the true system precondition it. Fields start with their fixed
values and are corrected through the modes alone, which is how all constraints are kept.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from blocksim.arrays import FloatArray, IntArray, sums_by
from blocksim.limits import MAX_WALL_NODES
from blocksim.solver.elements.flux import INNER, FluxSpace
from blocksim.solver.elements.prisms import PrismSpace, PrismTerm
from blocksim.solver.elements.reference import upper_half
from blocksim.solver.elements.space import Sides, Term
from blocksim.solver.linear.assembly import Assembler
from blocksim.solver.linear.direct import Factor
from blocksim.solver.linear.ordering import inverse
from blocksim.solver.linear.system import LinearSolver

MOST_STEPS = 300
_MOST_UNLIKE = 60
"""Ordinary walls stay below this. On walls with foil, both ways take about as long."""
_SHIFT = 1e-13
"""Added to a flux's diagonal, as a share of it. In a tiny cell, the energy of a flux without
sources is lost in the rounding of the others'."""


class Modes(NamedTuple):
    """Functions in z, each with the solver of its plane system."""

    shapes: FloatArray
    """(modes, nodes in z)."""
    factors: Sequence[Factor]

    def __call__(self, residual: FloatArray) -> FloatArray:
        """The sum of the corrections that each mode would make alone."""
        loads = zip(self.factors, self.shapes @ residual, strict=True)
        return self.shapes.T @ np.array([factor(load) for factor, load in loads])

    @property
    def first(self) -> "Modes":
        """The first mode alone."""
        return Modes(self.shapes[:1], self.factors[:1])


def plane_terms(terms: Sequence[PrismTerm], mode: FloatArray) -> list[Term]:
    """The terms of one mode: the cells', and last the sides'."""
    return [each for term in terms for each in term.in_mode(mode)]


def scalar_factor(solver: LinearSolver, terms: Sequence[Term], fixed: IntArray) -> Factor:
    """The factor for a temperature or a stream function. It leaves the `fixed` nodes at 0."""
    return constrained(partial(solver.for_modes.factorise, terms), solver.space.images, fixed)


def needs_level_modes(prisms: PrismSpace, by_slice: FloatArray) -> bool:
    """Whether the levels are so unlike that each needs modes of its own, and these fit in memory.

    Metal in one level and air in the next make fields that are cheap as a whole, but dear in every
    mode that runs through both. Voids would make the modes of their level singular.
    """
    fits = prisms.plan.size * prisms.upright.size <= MAX_WALL_NODES / 2
    return fits and bool(by_slice.all()) and prisms.unlikeness(by_slice) > _MOST_UNLIKE


def temperature_modes(
    prisms: PrismSpace,
    solver: LinearSolver,
    terms: Sequence[PrismTerm],
    conductivity: FloatArray,
    fixed: IntArray,
) -> Modes:
    """For terms on cells and last one on the solver's sides, with nodes `fixed` at every height."""
    by_slice = prisms.by_slice(conductivity)
    shapes = prisms.upright.modes(prisms.typical(by_slice))
    if needs_level_modes(prisms, by_slice):
        shapes = np.vstack([shapes, prisms.upright.level_modes()])
    return Modes(shapes, [scalar_factor(solver, plane_terms(terms, at), fixed) for at in shapes])


def constrained(
    factorise: Callable[[IntArray], Factor], images: IntArray | None, fixed: IntArray
) -> Factor:
    """A factor that joins periodic ends and leaves `fixed` nodes at 0. It may change its load."""
    if images is not None:
        fixed = np.concatenate([images[fixed], (images != np.arange(len(images))).nonzero()[0]])
    factor = factorise(fixed)

    def solve(load: FloatArray) -> FloatArray:
        if images is not None:
            load = sums_by(images, load, len(load))
        load[fixed] = 0
        return factor(load) if images is None else factor(load)[images]

    return solve


class FluxSolver:
    """Factors for a flux in the plan, of which each cell's own coefficients are condensed out."""

    def __init__(self, solver: LinearSolver, space: FluxSpace, faces: Sides) -> None:
        self._space, self._outer = space, space.nodes[:-INNER]
        nodes = self._outer, space.on_sides(faces)[0]
        if space.images is not None:
            nodes = space.images[nodes[0]], space.images[nodes[1]]
        places = solver.node_ranks[space.space.vertices :]
        ranks = inverse(np.concatenate([2 * places, 2 * places + 1]).argsort())
        self._assembler = Assembler(*nodes, ranks, many=True)
        self._pairs = upper_half(len(space.nodes))
        self._signs = space.signs[self._pairs[0]] * space.signs[self._pairs[1]]
        self._fixed = np.empty(0, np.intp)
        if space.images is None:
            self._fixed = space.on_sides(space.space.sides(("left", "right")))[0].ravel()

    def factorise(self, terms: Sequence[Term]) -> Factor:
        """Of terms on cells and last one on the faces, in which no two nodes are coupled."""
        entries = self._signs * sum(term.kernel.products @ term.weights for term in terms[:-1])
        entries[self._pairs[0] == self._pairs[1]] *= 1 + _SHIFT
        # The entries end with the last coefficient's column, which is eliminated; and so on.
        count, eliminated = len(self._space.nodes), []
        for size in range(count, count - INNER, -1):
            entries, column, pivot = entries[:-size], entries[-size:-1], entries[-1].copy()
            first, second = self._pairs[:, : len(entries)]
            eliminated.append((column / pivot, pivot))
            entries -= eliminated[-1][0][first] * column[second]
        on_faces = terms[-1].kernel.products @ terms[-1].weights
        edges = constrained(
            lambda fixed: self._assembler.factorise_entries(entries, on_faces, fixed),
            self._space.images,
            self._fixed,
        )
        (last, last_pivot), (other, other_pivot) = eliminated
        # What each inner load puts on the edges, once the other inner coefficient has followed.
        lift = np.array([other, last[:-1] - last[-1] * other])
        coupling, outer, shared = last[-1].copy(), self._outer, 2 * self._space.edges

        def solve(load: FloatArray) -> FloatArray:
            inner = load[shared:].reshape(INNER, -1)
            moved = lift[0] * inner[0] + lift[1] * inner[1]
            on_edges = edges(load[:shared] - np.bincount(outer.ravel(), moved.ravel(), shared))
            pushed = np.einsum("ikc,kc->ic", lift, on_edges.take(outer))
            first = (inner[0] - coupling * inner[1]) / other_pivot
            second = inner[1] / last_pivot - coupling * first
            return np.concatenate([on_edges, first - pushed[0], second - pushed[1]])

        return solve


def in_first_mode(
    terms: Sequence[PrismTerm], modes: Modes, field: FloatArray, load: FloatArray | float
) -> FloatArray:
    """The field of least energy that the first mode alone reaches: a start without a jump."""
    return field + modes.first(load - _product(terms, field))


def _product(terms: Sequence[PrismTerm], field: FloatArray) -> FloatArray:
    return sum((term @ field for term in terms[1:]), terms[0] @ field)


def minimised(
    terms: Sequence[PrismTerm],
    modes: Modes,
    field: FloatArray,
    load: FloatArray | float,
    accuracy: float,
) -> FloatArray:
    """The field of least energy, to about `accuracy` times the energy of the first term.

    Where the steps run out, it is the best so far: a bound that is taken from it still holds.
    """
    residual = load - _product(terms, field)
    direction, previous = np.zeros_like(field), 1.0
    gains: list[float] = []
    goal = 0.0
    for step in range(MOST_STEPS):
        correction = modes(residual)
        current = float(np.vdot(residual, correction))
        # The preconditioned residual tells the error only where the preconditioner is good. Where
        # it is not, steps are many, and the gains of the last ones tell (Hestenes and Stiefel).
        if not current + sum(gains[len(gains) - step // 4 :]) > goal:
            break
        direction = correction + (current / previous) * direction
        response = _product(terms, direction)
        length = current / float(np.vdot(direction, response))
        field = field + length * direction
        residual -= length * response
        previous = current
        gains.append(length * current)
        if step == 0 or gains[-1] * accuracy > goal / 10:
            goal = accuracy * terms[0].energies(field).sum()
    # Ending with the first mode balances the heat.
    return field + modes.first(residual)

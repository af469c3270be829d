"""Solve a symmetric system on a space, real or complex, with fixed values and periodic ends."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Protocol, Self, TypeVar

import numpy as np

from blocksim.arrays import IntArray, ScalarArray, sums_by
from blocksim.solver.elements.space import Sides, Space, Term
from blocksim.solver.linear.assembly import Assembler
from blocksim.solver.linear.direct import Factor
from blocksim.solver.linear.ordering import node_ranks, vertex_ranks
from blocksim.solver.linear.two_level import EdgeChains

MOST_FACTORISED = {3: 500, 4: 700}
"""Nodes, by the cells' corners, up to which a factor of the whole matrix beats iteration."""
MOST_WITHOUT_MULTIGRID = 25_000
"""Vertices. Past this, multigrid beats a sparse factor of their block."""
MOST_STEPS = 80
_MOST_STEPS_AT_LAST = 500
_MOST_DRIFT = 0.5


class Operator(Protocol):
    """A symmetric matrix on some nodes, such as a `Term`."""

    @property
    def nodes(self) -> IntArray:
        """The nodes that it acts on."""

    def _replace(self, *, nodes: Any) -> Self: ...

    def __matmul__(self, values: ScalarArray) -> ScalarArray: ...


_Operator = TypeVar("_Operator", bound=Operator)


class LinearSolver:
    """What all systems on one space share: the order of the unknowns, and where entries stand.

    Each system's terms are the stiffness, any others on the cells, and last one on the `sides`.
    `iterates` says that they are solved by conjugate gradients, and `cycles` that multigrid takes
    the vertices' block. A solve that stalls turns these off.
    """

    def __init__(self, space: Space, sides: Sides) -> None:
        self.space = space
        self._nodes, self._sides = (
            nodes if space.images is None else space.images[nodes]
            for nodes in (space.nodes, sides.nodes)
        )
        self._ranks = vertex_ranks(space.mesh, self._nodes[: space.element.corners])
        self.iterates = (
            space.element.order == 2 and space.size > MOST_FACTORISED[space.element.corners]
        )
        self.cycles = space.vertices > MOST_WITHOUT_MULTIGRID

    def joined(self, terms: Sequence[_Operator]) -> Sequence[_Operator]:
        """The terms with each node of a periodic right end replaced by its image."""
        images = self.space.images
        if images is None:
            return terms
        return [term._replace(nodes=images[term.nodes]) for term in terms]

    @cached_property
    def node_ranks(self) -> IntArray:
        """Each node's row in the whole matrix."""
        if self.space.element.order == 1:
            return self._ranks
        return node_ranks(self._ranks, self._nodes, self.space.size)

    @cached_property
    def whole(self) -> Assembler:
        """The assembler of the whole matrix."""
        return Assembler(self._nodes, self._sides, self.node_ranks)

    @cached_property
    def for_modes(self) -> Assembler:
        """The assembler of the whole matrix, where many of its factors are kept at once."""
        return Assembler(self._nodes, self._sides, self.node_ranks, many=True)

    @cached_property
    def two_level(self) -> tuple[Assembler, EdgeChains]:
        """For the two blocks of the preconditioner."""
        corners = self._nodes[: self.space.element.corners]
        coarse = Assembler(corners, self._sides[:2], self._ranks)
        return coarse, EdgeChains(self.space, self._nodes)


class System:
    """One field, to be solved for one list of terms after another, each from the last solution.

    `values` start it. They stay as they are at the `fixed` nodes, and so does their difference
    between periodic ends. `energy` is roughly the one that matters, where it is not the field's.
    """

    def __init__(
        self,
        solver: LinearSolver,
        values: ScalarArray,
        fixed: IntArray,
        load: ScalarArray | float,
        energy: float | None = None,
    ) -> None:
        self._given_energy = energy
        self._solver, self.load, self.values = solver, load, values
        self._images = images = solver.space.images
        self._grounded = len(fixed) > 0
        if images is not None:
            fixed = np.concatenate([images[fixed], (images != np.arange(len(images))).nonzero()[0]])
        self._fixed = fixed
        self._factors: list[Factor] = []
        self._drift = 0.0

    def solve(
        self,
        terms: Sequence[Term],
        accuracy: float = 1e-14,
        drift: float = math.inf,
        true: Sequence[Operator] | None = None,
    ) -> ScalarArray:
        """The field, with an error of about `accuracy` times its energy.

        Where only the stiffness differs from the last terms', and nowhere by a larger share than
        `drift`, the last factors may serve again. Where a `true` system is given, which cannot be
        factorised, that one is solved, and the terms precondition it.
        """
        solver = self._solver
        self._drift += drift
        # One step with an old factor leaves an error whose energy goes with the drift's 4th power.
        allowed = _MOST_DRIFT if solver.iterates or true else min(2 * accuracy**0.25, _MOST_DRIFT)
        # An old factor balances the heat between surface resistances, but not between fixed faces.
        if self._drift > allowed or (self._grounded and not true):
            self._factors, self._drift = [], 0.0  # Free them first: two sets might not fit.
        solver.cycles &= self.values.dtype.kind != "c"
        while solver.iterates and not self._iterate(terms, true or terms, accuracy):
            # Fall back from multigrid on a factor of its block, and from that on a whole factor.
            solver.iterates, solver.cycles = solver.cycles, False
            self._factors, self._drift = [], 0.0
        if not solver.iterates:
            fresh = not self._factors
            self._factors = self._factors or [solver.whole.factorise(terms, self._fixed)]
            if fresh or not true:
                self._correct(self._factors[0](self._residual(true or terms)))
            if true:
                goal = accuracy * terms[0].energies(solver.space.rises(self.values)).sum()
                self._descend(true, self._factors[0], goal, _MOST_STEPS_AT_LAST)
        if true:
            self._balance(true)
        return self.values

    def _balance(self, terms: Sequence[Operator]) -> None:
        """Shift the free vertices alike, so that as much heat leaves them as enters."""
        even = np.zeros(len(self.values))
        even[: self._solver.space.vertices] = 1
        even[self._fixed] = 0
        response = _product(self._solver.joined(terms), even)
        if even.any():
            self._correct(even * (even @ self._residual(terms)) / (even @ response))

    def _residual(self, terms: Sequence[Operator]) -> ScalarArray:
        response = _product(terms, self.values) if self.values.any() else self.values
        residual = self.load - response
        if self._images is not None:
            residual = sums_by(self._images, residual, len(residual))
        residual[self._fixed] = 0
        return residual

    def _correct(self, change: ScalarArray) -> None:
        self.values = self.values + (change if self._images is None else change[self._images])

    def _solve_vertices(self, terms: Sequence[Term], true: Sequence[Operator]) -> float:
        """Solve for the vertices alone, closely enough to tell the field's energy; return that."""
        space, change = self._solver.space, np.zeros_like(self.values)
        for _ in range(MOST_STEPS):
            residual = self._residual(true)[: space.vertices]
            change[: space.vertices] = self._factors[0](residual)
            self._correct(change)
            energy = self._given_energy or abs(terms[0].energies(space.rises(self.values)).sum())
            if not self._solver.cycles or abs(residual @ change[: space.vertices]) < energy:
                break
        return energy

    def _iterate(self, terms: Sequence[Term], true: Sequence[Operator], accuracy: float) -> bool:
        """Solve with the two-level preconditioner; False where that is too slow."""
        vertices, fixed = self._solver.space.vertices, self._fixed
        if not self._factors:
            assembler, chains = self._solver.two_level
            self._factors = [
                assembler.factorise(terms, fixed[fixed < vertices], not self._solver.cycles),
                chains.factorise(self._solver.joined(terms), fixed[fixed >= vertices] - vertices),
            ]
            self._energy = self._solve_vertices(terms, true)
        coarse, fine = self._factors

        def precondition(residual: ScalarArray) -> ScalarArray:
            return np.concatenate([coarse(residual[:vertices]), fine(residual[vertices:])])

        # Ending with the vertices' block balances the heat around each vertex.
        last = vertices if true is terms else 0
        return self._descend(true, precondition, accuracy * self._energy, MOST_STEPS, last)

    def _descend(
        self,
        terms: Sequence[Operator],
        precondition: Factor,
        goal: float,
        most_steps: int,
        last: int = 0,
    ) -> bool:
        """Preconditioned conjugate gradients, and whether they reached the goal.

        They end with a plain step on the first `last` nodes. Products are not conjugated, which
        extends the method to complex symmetric matrices.
        """
        joined, residual = self._solver.joined(terms), self._residual(terms)
        change = np.zeros_like(residual)
        direction, previous = change.copy(), 1.0
        for _ in range(most_steps):
            correction = precondition(residual)
            current: Any = residual @ correction
            if abs(current) <= goal:
                change[:last] += correction[:last]
                break
            direction = correction + (current / previous) * direction
            response = _product(joined, direction)
            response[self._fixed] = 0
            step = current / (direction @ response)
            change += step * direction
            residual -= step * response
            previous = current
        self._correct(change)
        return bool(abs(current) <= goal)


def _product(terms: Sequence[Operator], values: ScalarArray) -> ScalarArray:
    return sum((term @ values for term in terms[1:]), terms[0] @ values)

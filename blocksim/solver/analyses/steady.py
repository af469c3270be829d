"""Steady conduction on one mesh: the temperature by Picard iteration, then the bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from blocksim.arrays import FloatArray, IntArray, ScalarArray
from blocksim.errors import InputError
from blocksim.physics.cavity import CavityConductivity, CavityState
from blocksim.solver.bounds.allowances import cavity_allowance, for_true_circles, law_allowance
from blocksim.solver.bounds.bracket import Bounds, Bracket, bound
from blocksim.solver.elements.boundary import Boundary, BoundaryTerms
from blocksim.solver.elements.space import Space
from blocksim.solver.linear.system import LinearSolver, Operator, System
from blocksim.solver.media.coupling import Coupling
from blocksim.solver.media.medium import Medium
from blocksim.solver.mesh.mesh import Mesh
from blocksim.solver.nonlinear import Iteration, Update, picard

_LINEAR_ACCURACY = 0.02
"""Share of the tolerance that an iterative linear solve may add to the bracket."""
_QUADRATURE_WEIGHT = 3
"""The quadrature error counts this many times over in refining. Unlike the errors of the two
fields, it does not cancel in the middle of the bracket."""

Bounds_co = TypeVar("Bounds_co", bound=Bounds, covariant=True)
AnyBounds = TypeVar("AnyBounds", bound=Bounds)


@dataclass(frozen=True, eq=False)
class SteadyState(Generic[Bounds_co]):
    """A section solved on one mesh, with the bounds on λ_eq that all allowances give, W/(m K)."""

    bracket: Bounds_co
    coupling: Coupling
    state: CavityState
    cavities: CavityConductivity
    """What the cavity rule gives in that state."""
    iteration: Iteration
    iterations: int
    """On this mesh and all before it."""
    imbalance: float
    """Heat in less heat out of the temperature field, per kelvin between the airs."""
    sampling_error: FloatArray | float
    """Each cell's relative quadrature error, as it counts in refining."""
    lower: float
    upper: float
    reducible: float
    irreducible: float

    @property
    def nodes(self) -> int:
        """The number of the temperature's nodes."""
        return self.bracket.nodes

    @property
    def failed(self) -> bool:
        """Whether the conductivities were still changing."""
        return not self.iteration.converged

    @property
    def half_width(self) -> float:
        """Half the distance between the bounds, as a share of the estimate."""
        return (self.upper - self.lower) / (2 * self.bracket.middle)


class _Temperature:
    """The field θ on one mesh, for one set of coefficients after another."""

    def __init__(
        self, solver: LinearSolver, faces: BoundaryTerms, coupling: Coupling, accuracy: float
    ) -> None:
        self._space, self._faces, self._coupling = solver.space, faces, coupling
        self._system = System(solver, faces.values, faces.fixed, faces.load)
        self._accuracy = accuracy
        self._last: FloatArray | None = None

    def update(self, coefficients: FloatArray) -> Update:
        """Solve with these coefficients, and find those that the field calls for."""
        coupling = self._coupling
        self.stiffness = self._space.stiffness(coupling.conductivity(coefficients))
        drift = math.inf
        if self._last is not None:
            drift = float(np.abs(coefficients / self._last - 1).max(initial=0))
        terms, self._last = [self.stiffness, self._faces.matrix], coefficients
        self.theta = self._system.solve(terms, self._accuracy, drift)
        local = self.theta.take(self._space.nodes)
        self.state = coupling.cavity_state(local)
        self.cavities = coupling.medium.cavity_conductivity(self.state)
        sensitivity = coupling.sensitivity(self.stiffness.energies(local))
        return Update(coupling.coefficients(self.cavities.total, self.theta), sensitivity)


def imbalance_of(
    space: Space, faces: BoundaryTerms, within: Sequence[Operator], theta: FloatArray
) -> float:
    """What enters through the surface resistances and the fixed vertices, in all."""
    surface = faces.matrix.kernel.operator @ theta[faces.sides.nodes]
    entering = (faces.matrix.weights * (faces.air - surface)).sum()
    if len(faces.fixed):
        fixed = np.zeros(space.size)
        fixed[faces.fixed] = 1
        fixed[space.vertices :] = 0
        entering += sum(fixed @ (term @ theta) for term in within)
    return float(entering)


def solve_steady(
    medium: Medium,
    stand_in: IntArray,
    boundaries: tuple[Boundary, Boundary],
    tolerance: float,
    mesh: Mesh,
    last: SteadyState[Bracket] | None,
) -> SteadyState[Bracket]:
    """Solve between an inside at θ = 1 and an outside at θ = 0, starting from the `last` mesh's."""
    space = Space(mesh)
    faces = BoundaryTerms(space, boundaries)
    coupling = Coupling(medium, space, stand_in)
    solver = LinearSolver(space, faces.sides)
    accuracy = _LINEAR_ACCURACY * tolerance
    field = _Temperature(solver, faces, coupling, accuracy)
    iteration = picard(field.update, first_guess(coupling, last), tolerance)
    theta, state, cavities = field.theta, field.state, field.cavities
    imbalance = imbalance_of(space, faces, [field.stiffness], theta)
    del field  # Two factors of a large mesh might not fit in memory.
    conductivity = coupling.conductivity(iteration.coefficients)
    bracket = bound(solver, faces, conductivity, theta, accuracy)
    return with_allowances(bracket, coupling, state, cavities, iteration, imbalance, last)


def with_allowances(
    bracket: AnyBounds,
    coupling: Coupling,
    state: CavityState,
    cavities: CavityConductivity,
    iteration: Iteration,
    imbalance: float,
    last: SteadyState[AnyBounds] | None,
    further: tuple[float, float] = (0.0, 0.0),
) -> SteadyState[AnyBounds]:
    """Widen a bracket by the errors that it does not bound.

    `further` relative errors are one that a finer mesh would reduce, and one that it would leave.
    """
    if not 0 < bracket.lower <= bracket.upper < math.inf:
        raise InputError("the conductivities differ too much to be solved; bring them closer")

    coarseness = cavity_allowance(bracket, coupling, state, cavities) + further[0]
    quadrature_error: FloatArray | float = 0.0
    sampling = 0.0
    if coupling.medium.laws:
        quadrature_error = coupling.quadrature_error(iteration.coefficients)
        sampling = float(bracket.energy @ quadrature_error / bracket.energy.sum())
        coarseness += sampling + law_allowance(bracket, coupling.spread(iteration.coefficients))
    lower, upper = for_true_circles(bracket, coupling)
    widening = 1 + iteration.error + coarseness + further[1]
    lower, upper = lower / widening, upper * widening
    reducible = bracket.half_width + coarseness
    return SteadyState(
        bracket,
        coupling,
        state,
        cavities,
        iteration,
        iteration.steps + (last.iterations if last else 0),
        imbalance,
        _QUADRATURE_WEIGHT * quadrature_error,
        lower,
        upper,
        reducible + (_QUADRATURE_WEIGHT - 1) * sampling,
        (upper - lower) / (2 * bracket.middle) - reducible,
    )


def first_guess(coupling: Coupling, last: SteadyState[Bounds] | None) -> FloatArray:
    """The coefficients to start from; those of laws in a field that falls evenly."""
    medium, space, count = coupling.medium, coupling.space, coupling.cavities
    cavities = last.iteration.coefficients[:count] if last else medium.typical[1 : count + 1]
    if not medium.laws:
        return cavities
    surface, slope = medium.even_field(last.bracket.middle if last else medium.typical[0] / 2)
    theta = np.zeros(space.size)
    theta[: space.vertices] = surface - slope * space.mesh.points.imag
    return coupling.coefficients(cavities, theta)


def solve_linear(
    space: Space,
    conductivity: FloatArray,
    boundaries: Sequence[Boundary],
    storage: ScalarArray | None = None,
) -> ScalarArray:
    """The field of div(λ grad t) = s·t, with any boundaries and given coefficients.

    The `storage` s is 0 in a steady state, and iω·ρc for a swing of angular frequency ω.
    """
    edges = BoundaryTerms(space, boundaries)
    cells = [space.stiffness(conductivity), *([] if storage is None else [space.mass(storage)])]
    values = edges.values if storage is None else edges.values * np.ones(1, storage.dtype)
    system = System(LinearSolver(space, edges.sides), values, edges.fixed, edges.load)
    return system.solve([*cells, edges.matrix])

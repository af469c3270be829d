"""Steady conduction in a stack of levels: mesh, solve and refine in the plan and in height."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from blocksim.arrays import FloatArray, IntArray
from blocksim.limits import MAX_WALL_NODES
from blocksim.model.case import Case
from blocksim.model.geometry.stack import Stack
from blocksim.solver.adapt import adapt
from blocksim.solver.analyses.block import faces_of
from blocksim.solver.analyses.stacks.calibration import calibrated
from blocksim.solver.analyses.steady import (
    SteadyState,
    first_guess,
    with_allowances,
)
from blocksim.solver.bounds.prism_indicator import prism_indicator
from blocksim.solver.bounds.prisms import PrismBracket, bound_prisms
from blocksim.solver.elements.boundary import Boundary, BoundaryTerms
from blocksim.solver.elements.prisms import PrismSpace, PrismTerm
from blocksim.solver.elements.space import Space
from blocksim.solver.elements.upright import Upright
from blocksim.solver.linear.separable import (
    Modes,
    in_first_mode,
    minimised,
    plane_terms,
    temperature_modes,
)
from blocksim.solver.linear.system import LinearSolver, System
from blocksim.solver.linear.threads import one_blas_thread
from blocksim.solver.media.coupling import Coupling
from blocksim.solver.media.medium import Medium
from blocksim.solver.mesh.extrusion import Extrusion, PrismIndicator, PrismMesh, Steps
from blocksim.solver.mesh.first import first_mesher
from blocksim.solver.mesh.plan import for_bare_joints, kinks_of, plan_of
from blocksim.solver.nonlinear import Update, picard

_log = logging.getLogger("blocksim")

_LINEAR_ACCURACY = 0.05
"""Share of the tolerance that a linear solve may add to the bracket."""
_POINT_ACCURACY = 1e-8
"""The share of the energy that may be left where temperatures are read."""
_MOST_DRIFT = 0.5
"""Until conductivities have changed by this share, their first factors serve."""
_FIRST_STEP = 1.0
"""The first step in z, over the mean distance between the plan's vertices. The time hardly changes
from half of this to twice, on the random walls of seeds 0 to 43 and on 22 makers' blocks."""

StackState = SteadyState[PrismBracket]


@dataclass(frozen=True, eq=False)
class SolvedStack:
    """A stack on the mesh that met the tolerance, or on the best within reach."""

    stack: Stack
    steady: StackState
    mirror: IntArray | None
    """Each part's mirror image, where only the left half of the plan is meshed."""
    tolerance: float
    level_by_level: bool
    """Whether the plan was too large for a solve in 3D."""

    def temperature(self, boundaries: tuple[Boundary, Boundary] | None) -> tuple[FloatArray, bool]:
        """θ on the same mesh, good point by point, and whether its iteration converged.

        The solve for the bounds ends once the energy is right, to which a thin joint adds little.
        Other `boundaries` than the case's take an iteration of their own.
        """
        bracket, iteration = self.steady.bracket, self.steady.iteration
        faces = BoundaryTerms(bracket.prisms.plan, boundaries) if boundaries else bracket.faces
        solver = LinearSolver(bracket.prisms.plan, faces.sides)
        accuracy = _LINEAR_ACCURACY * self.tolerance
        field = _Temperature(
            bracket.prisms, solver, faces, self.steady.coupling, accuracy, self.level_by_level
        )
        with one_blas_thread():
            if boundaries:
                iteration = picard(field.update, iteration.coefficients, self.tolerance)
            else:
                field.theta = bracket.theta.copy()
            field.accuracy = min(accuracy, _POINT_ACCURACY)
            field.update(iteration.coefficients)
        return field.theta, iteration.converged


class StackProblem(NamedTuple):
    """What refinement starts from. The last two are as in `SolvedStack`."""

    mesher: Extrusion
    solve: Callable[[PrismMesh, StackState | None], StackState]
    mirror: IntArray | None
    level_by_level: bool


def solve_stack(
    case: Case, stack: Stack, tolerance: float, most_nodes: int = MAX_WALL_NODES
) -> SolvedStack:
    """Solve a stack between the airs of a case."""
    mesher, solve, mirror, level_by_level = stack_problem(case, stack, tolerance, most_nodes)
    with one_blas_thread():
        steady = adapt(mesher, solve, _indicator, tolerance, most_nodes)
    return SolvedStack(stack, steady, mirror, tolerance, level_by_level)


def stack_problem(case: Case, stack: Stack, tolerance: float, most_nodes: int) -> StackProblem:
    """The first mesh of a stack, and the steady solve on any mesh."""
    cavities = len(stack.course.emissivity)
    factors, misfit = np.ones(len(stack.parts.emissivity)), 0.0
    if case.air.radiation == "radiosity" and cavities:
        factors[:cavities], misfit = calibrated(case, stack.course, tolerance)
    medium = Medium(case, stack.parts, stack.breadth, stack.cavity_heights, factors)
    # The course's solids come after the air gaps of the bed joint.
    own = np.arange(len(stack.course.material_index))
    own[cavities + 1 :] += len(stack.parts.emissivity) - cavities
    plan = plan_of(stack.course, medium.typical[own], [*kinks_of(stack.parts), *stack.bands])
    if stack.joint_level is not None and stack.course.block_face == 0:
        plan = for_bare_joints(plan, medium.typical[stack.regions[stack.joint_level, 0, :1]])
    else:
        plan = for_bare_joints(plan)
    mirror = None
    stand_in = np.arange(len(medium.typical))
    if plan.mirror is not None:
        mirror = stand_in.copy()
        mirror[own] = own[plan.mirror]
        stand_in = np.minimum(stand_in, mirror)

    fewest = Steps.fewest(stack.heights, not stack.mirrored)
    mesher = first_mesher(plan, tolerance, most_nodes // (fewest.nodes + 4))
    mesh = mesher.mesh
    size = min(math.sqrt(plan.width * plan.thickness / len(mesh.points)), plan.longest_first_step)
    steps = Steps.graded(stack.heights, fewest.periodic, _FIRST_STEP * size)
    while steps.nodes > fewest.nodes and steps.nodes * mesh.nodes > most_nodes:
        size *= 2
        steps = Steps.graded(stack.heights, fewest.periodic, _FIRST_STEP * size)
    level_by_level = steps.nodes * mesh.nodes > most_nodes
    solve = partial(
        _solve, stack, medium, stand_in, faces_of(case), tolerance, level_by_level, misfit
    )
    return StackProblem(Extrusion(mesher, steps), solve, mirror, level_by_level)


def _indicator(steady: StackState) -> PrismIndicator:
    return prism_indicator(steady.bracket, steady.sampling_error)


def _solve(
    stack: Stack,
    medium: Medium,
    stand_in: IntArray,
    boundaries: tuple[Boundary, Boundary],
    tolerance: float,
    level_by_level: bool,
    misfit: float,
    mesh: PrismMesh,
    last: StackState | None,
) -> StackState:
    """Solve between an inside at θ = 1 and an outside at θ = 0, starting from the `last` mesh's.

    `misfit` is the relative error of fitting the cavities to radiosity.
    """
    plan, upright = mesh.plan, Upright(mesh.steps, sampled=bool(medium.laws))
    so_far = f", from ±{100 * last.half_width:.2g} %" if last else ""
    _log.info("Solving in 3D on %s nodes%s", f"{plan.nodes * upright.size:,}", so_far)
    band = stack.bands.searchsorted(plan.points.imag[plan.cells].mean(axis=0))
    prisms = PrismSpace(Space(plan), upright, stack.regions[:, band, plan.region][upright.level])
    faces = BoundaryTerms(prisms.plan, boundaries)
    coupling = Coupling(medium, prisms.slices, stand_in, upright.thickness.repeat(len(band)))
    solver = LinearSolver(prisms.plan, faces.sides)
    accuracy = _LINEAR_ACCURACY * tolerance
    field = _Temperature(prisms, solver, faces, coupling, accuracy, level_by_level)
    iteration = picard(field.update, first_guess(coupling, last), tolerance)
    theta, state, cavities, imbalance = field.theta, field.state, field.cavities, field.imbalance()
    del field  # The factors of both fields might not fit in memory.
    conductivity = coupling.conductivity(iteration.coefficients)
    bracket = bound_prisms(prisms, solver, faces, conductivity, theta, accuracy, level_by_level)
    return with_allowances(
        bracket, coupling, state, cavities, iteration, imbalance, last, (0.0, misfit)
    )


class _Temperature:
    """The field θ on one mesh, for one set of coefficients after another.

    Where it is `even`, it is the same at every height, which takes a plane solve only.
    """

    def __init__(
        self,
        prisms: PrismSpace,
        solver: LinearSolver,
        faces: BoundaryTerms,
        coupling: Coupling,
        accuracy: float,
        even: bool,
    ) -> None:
        self._prisms, self._solver, self._faces, self._coupling = prisms, solver, faces, coupling
        self.accuracy = accuracy
        self._at_faces = prisms.on_sides(faces.matrix)
        self._load = np.outer(prisms.upright.integrals, faces.load)
        self._plane = System(solver, faces.values, faces.fixed, self._load.sum(0)) if even else None
        self._factorised: tuple[FloatArray, Modes] | None = None
        self.theta = np.tile(faces.values, (prisms.upright.size, 1))

    def update(self, coefficients: FloatArray) -> Update:
        """Solve with these coefficients, and find those that the field calls for."""
        prisms, coupling = self._prisms, self._coupling
        conductivity = coupling.conductivity(coefficients)
        self._stiffness = prisms.stiffness(conductivity)
        terms = [self._stiffness, self._at_faces]
        if self._plane is not None:
            in_plane = plane_terms(terms, np.ones(len(self.theta)))
            self.theta[:] = self._plane.solve(in_plane[::2], self.accuracy)
        else:
            if self._drift(coefficients) > _MOST_DRIFT:
                self._factorised = None  # Free them first: two sets might not fit.
                fixed = self._faces.fixed
                modes = temperature_modes(prisms, self._solver, terms, conductivity, fixed)
                self._factorised = coefficients, modes
                if len(fixed):
                    self.theta = in_first_mode(terms, modes, self.theta, self._load)
            assert self._factorised is not None
            modes = self._factorised[1]
            self.theta = minimised(terms, modes, self.theta, self._load, self.accuracy)
            if len(self._faces.fixed):
                self._balance(terms)
        on_slices = prisms.on_slices(self.theta)
        self.state = coupling.cavity_state(on_slices.take(prisms.slices.nodes))
        self.cavities = coupling.medium.cavity_conductivity(self.state)
        sensitivity = coupling.sensitivity(self._stiffness.energies(self.theta).ravel())
        return Update(coupling.coefficients(self.cavities.total, on_slices), sensitivity)

    def imbalance(self) -> float:
        """What enters through the surface resistances and fixed vertices, per metre of height."""
        vertices, fixed = self._prisms.plan.vertices, np.unique(self._faces.fixed)
        entering = (self._load - self._at_faces @ self.theta)[:, :vertices].sum()
        if len(fixed):
            entering += (self._stiffness @ self.theta)[:, fixed[fixed < vertices]].sum()
        return float(entering / self._prisms.upright.z[-1])

    def _balance(self, terms: list[PrismTerm]) -> None:
        """Shift the free vertices alike. Old factors balance the heat only without fixed faces."""
        even = np.zeros_like(self.theta)
        even[:, : self._prisms.plan.vertices] = 1
        even[:, self._faces.fixed] = 0
        if even.any():
            response = terms[0] @ even + terms[1] @ even
            excess = np.vdot(even, self._load) - np.vdot(response, self.theta)
            self.theta = self.theta + even * (excess / np.vdot(response, even))

    def _drift(self, coefficients: FloatArray) -> float:
        if self._factorised is None:
            return math.inf
        return float(np.abs(coefficients / self._factorised[0] - 1).max(initial=0))

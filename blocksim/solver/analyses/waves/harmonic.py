"""A swing of one frequency on one mesh: div(λ grad t) = iω·ρc·t, about a steady state."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray
from blocksim.solver.analyses.steady import Bounds_co, SteadyState
from blocksim.solver.bounds.bracket import Bounds, Bracket
from blocksim.solver.bounds.indicator import error_indicator
from blocksim.solver.bounds.prism_indicator import prism_indicator
from blocksim.solver.bounds.prisms import PrismBracket
from blocksim.solver.bounds.waves import Strata, slopes
from blocksim.solver.linear.reduced import (
    FAINTEST,
    FIGURES,
    MatrixProduct,
    Pencil,
    ReducedModel,
    Subspace,
    figure_sizes,
)
from blocksim.solver.linear.separable import constrained, temperature_modes
from blocksim.solver.linear.system import LinearSolver
from blocksim.solver.media.capacity import heat_capacity
from blocksim.solver.mesh.extrusion import PrismIndicator
from blocksim.solver.mesh.mesh import ErrorIndicator
from blocksim.solver.radiation.network import Network

_LEFT_OF_BRACKET = 0.3
"""The share of the steady bracket's half-width that counts as the error of its middle."""
_LINEAR_ACCURACY = 0.05
"""Share of the tolerance."""
_LONGER = 8
_ACCURACY_OF_LONGER = 0.003
"""Each period that is `_LONGER` times the last is solved to this, until the wall keeps up."""
_NOISE = 1e-3
"""Rounding's part in the transmittance, as a share of the faintest one."""


@dataclass(frozen=True, eq=False)
class Harmonic(Generic[Bounds_co]):
    """The response on one mesh. Errors are relative, and those of the worst figure."""

    steady: SteadyState[Bounds_co]
    model: ReducedModel
    area: float
    """Of the meshed face, by which the model's energies are divided; in 2D its width."""
    waves: ComplexArray
    """The field for a unit swing in the inside air, and that for the outside air."""
    capacity: float
    """J/(m²K)."""
    errors: FloatArray
    """Of each of the `FIGURES`."""
    faint: bool
    """Whether too little gets through the wall to be resolved."""
    reducible: float
    irreducible: float
    in_plan: ErrorIndicator
    in_steps: FloatArray

    @property
    def nodes(self) -> int:
        """The number of the temperature's nodes."""
        return self.steady.nodes

    @property
    def failed(self) -> bool:
        """Whether the steady state was not found."""
        return self.steady.failed


def solve_harmonic(
    steady: SteadyState[Bounds_co],
    frequency: float,
    tolerance: float,
    network: Callable[[], Network] | None = None,
) -> Harmonic[Bounds_co]:
    """At an angular frequency, 1/s. With radiosity, `network` builds the walls' conductances."""
    bracket, coupling = steady.bracket, steady.coupling
    if isinstance(bracket, PrismBracket):
        plan, upright = bracket.prisms.plan, bracket.prisms.upright
        corners, of_steps = prism_indicator(bracket, steady.sampling_error)
    else:
        assert isinstance(bracket, Bracket)
        plan, upright = bracket.space, None
        corners, of_steps = error_indicator(bracket, steady.sampling_error), np.empty(0)
    cells, area = len(plan.mesh.region), bracket.width * (upright.z[-1] if upright else 1.0)
    strata, energy = Strata(plan), bracket.energy.reshape(-1, cells).sum(axis=0)

    # The field alone conducts as the upper bound does. Conductivities that are lowered where the
    # error lies give the middle of the bracket instead, which is several times as accurate.
    where = strata.ratio(corners.in_cells + 1e-300 * energy, energy)
    excess = bracket.total_energy * (1 - bracket.middle / bracket.upper)
    lowered = np.maximum(1 - where * (excess / (where @ energy + 1e-300)), 0.5)
    lowered = np.tile(lowered, len(bracket.energy) // cells)
    capacity = heat_capacity(coupling.medium.section, bracket.space)
    subspace = Subspace(_pencil(steady, lowered, capacity, frequency, network))
    left = subspace.converge(frequency, _LINEAR_ACCURACY * tolerance)
    capacity = bracket.cell_means(capacity)
    stored = float(capacity @ coupling.sizes) / area
    slower, delay = frequency, stored / bracket.u_value(bracket.middle) / 4
    # With an exact factor, longer periods are at least as good already. In 3D they are not.
    while upright and slower * delay > 1:
        slower /= _LONGER
        subspace.converge(slower, _ACCURACY_OF_LONGER)
    model, waves = subspace.model(), subspace.fields(frequency)

    conductivity = bracket.cell_means(bracket.conductivity)
    in_bulk = stored / (bracket.thickness * bracket.middle)
    wave_numbers = frequency * np.maximum(capacity / conductivity, in_bulk)
    by_slice = conductivity.reshape(-1, cells), wave_numbers.reshape(-1, cells)
    found = slopes(plan, upright, waves, FIGURES, *by_slice)
    [energies] = model(np.array([frequency]))
    sizes = figure_sizes(energies)
    faintest = FAINTEST * math.sqrt(sizes[0] * sizes[1])
    faint = bool(abs(energies[0, 1]) < faintest)
    counted = np.array([1, 1, not faint, 1, 1]) / sizes
    # Per relative error of λ_eq. Radiation is taken to follow the conduction beside it.
    strength = strata.ratio(found.energy, energy) * (bracket.total_energy * counted[:, None])
    strength *= _LEFT_OF_BRACKET
    in_all = corners.in_cells.sum() + of_steps.sum() + 1e-300
    mean = strength @ corners.in_cells / (corners.in_cells.sum() + 1e-300)
    scale, bending = steady.reducible / in_all, found.bending * counted[:, None, None]
    in_cells = scale * strength * corners.in_cells + bending.sum(axis=1)
    in_steps = scale * np.outer(mean, of_steps) + found.upright * counted[:, None]
    reducible = in_cells.sum(axis=1) + in_steps.sum(axis=1)
    irreducible = steady.irreducible * strength @ energy / energy.sum() + left
    irreducible[2] += _NOISE * faintest * counted[2]
    errors = reducible + irreducible
    worst, urgency = errors.argmax(), (reducible / (reducible.max() + 1e-300)) ** 2
    along_x = None
    if corners.along_x is not None:
        along_x = urgency @ (scale * strength * corners.along_x + bending[:, 0])
    return Harmonic(
        steady,
        model,
        area,
        waves.reshape(2, *bracket.theta.shape),
        stored,
        errors,
        faint,
        float(reducible[worst]),
        float(irreducible[worst]),
        ErrorIndicator(urgency @ in_cells, along_x),
        urgency @ in_steps,
    )


def plane_indicator(harmonic: Harmonic[Bracket]) -> ErrorIndicator:
    """Where a section's mesh limits the figures."""
    return harmonic.in_plan


def stack_indicator(harmonic: Harmonic[PrismBracket]) -> PrismIndicator:
    """Where a wall's mesh limits the figures."""
    return PrismIndicator(harmonic.in_plan, harmonic.in_steps)


def _pencil(
    steady: SteadyState[Bounds],
    lowered: FloatArray,
    capacity: FloatArray,
    frequency: float,
    network: Callable[[], Network] | None,
) -> Pencil:
    """With the steady conductivities times `lowered`, and the steady field as the lift."""
    bracket, faces = steady.bracket, steady.bracket.faces
    theta, conductivity = bracket.theta, bracket.conductivity * lowered
    within: list[MatrixProduct]
    if isinstance(bracket, PrismBracket):
        prisms, plan = bracket.prisms, bracket.prisms.plan
        terms = [prisms.stiffness(conductivity), prisms.mass(frequency * capacity)]
        terms.append(prisms.on_sides(faces.matrix))
        solver = LinearSolver(plan, faces.sides)
        modes = temperature_modes(prisms, solver, terms, conductivity, faces.fixed)
        inverse: MatrixProduct = modes.__call__
        within = [terms[0].__matmul__]
        mass, at_faces = (term.__matmul__ for term in terms[1:])
    else:
        plan = bracket.space
        flat = [plan.stiffness(conductivity), plan.mass(frequency * capacity), faces.matrix]
        within = [flat[0].__matmul__]
        mass, at_faces = (term.__matmul__ for term in flat[1:])
        if network:
            like = steady.coupling.with_radiation(steady.iteration.coefficients, steady.cavities)
            flat[0] = plan.stiffness(like)
            within.append(network().__matmul__)
        factorise = partial(LinearSolver(plan, faces.sides).whole.factorise, flat)
        inverse = constrained(factorise, plan.images, faces.fixed)

    def flattened(*products: MatrixProduct) -> MatrixProduct:
        def product(field: FloatArray) -> FloatArray:
            shaped = field.reshape(theta.shape)
            return sum((each(shaped) for each in products[1:]), products[0](shaped)).ravel()

        return product

    other, drop = -theta, theta.copy()
    other[..., : plan.vertices] += 1
    drop[..., faces.sides.nodes[:2, faces.sides.group == 0]] -= 1
    responses, surface = [each(theta) for each in within], at_faces(drop)
    radiated = sum(np.vdot(theta, each) for each in responses[1:])
    stored = flattened(mass)
    return Pencil(
        flattened(*within, at_faces),
        lambda field: stored(field) / frequency,
        flattened(inverse),
        frequency,
        np.array([theta.ravel(), other.ravel()]),
        sum(responses, surface).ravel(),
        float(lowered @ bracket.energy + radiated + np.vdot(drop, surface)),
    )

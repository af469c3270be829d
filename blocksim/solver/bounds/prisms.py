"""The bracket of a wall in 3D: a temperature, and a flux without sources, on the same prisms.

3D has no stream function. The flux comes from the heat v(z) that has crossed the plan's lines
below the height z: q is ∂v/∂z in the plan and −div v upwards, which has no sources whatever v is.
No heat is lost at the top as long as v grows by the field of a stream function over the height.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray, IntArray
from blocksim.solver.bounds.bracket import ROUNDING, Bounds, stream_ends, stream_system
from blocksim.solver.elements.boundary import BoundaryTerms
from blocksim.solver.elements.flux import FluxSpace
from blocksim.solver.elements.prisms import (
    Gather,
    PrismSpace,
    PrismTerm,
    Product,
    in_plan,
    of_values,
)
from blocksim.solver.elements.space import Term
from blocksim.solver.linear.direct import Factor
from blocksim.solver.linear.separable import (
    FluxSolver,
    Modes,
    in_first_mode,
    minimised,
    needs_level_modes,
    plane_terms,
    scalar_factor,
)
from blocksim.solver.linear.system import LinearSolver

_LEAST_WAVE = 0.1
"""The flux's even mode is singular. Its factor has this wave number times the wall's size."""


@dataclass(frozen=True, eq=False)
class PrismBracket(Bounds):
    """Its `space` is that of the slices, and so are the arrays that are given for each cell."""

    prisms: PrismSpace
    flux_space: FluxSpace
    crossed: FloatArray
    """The field v, where the whole heat flow is 1."""

    @property
    def nodes(self) -> int:
        """The number of the temperature's nodes."""
        return self.theta.size

    @cached_property
    def unit_flux(self) -> ComplexArray:
        """Each cell's mean flux in the plan, where the heat flow is 1 for each metre of height."""
        flux, upright = self.flux_space, self.prisms.upright
        slopes = upright.z[-1] * upright.means(slopes=True) @ self.crossed
        local = Gather(flux.nodes, flux.size, flux.signs).local(slopes)
        return 1j * ((flux.element.means[1:] @ local) * flux.space.reciprocal_axes).sum(1).ravel()


def bound_prisms(
    prisms: PrismSpace,
    solver: LinearSolver,
    faces: BoundaryTerms,
    conductivity: FloatArray,
    theta: FloatArray,
    accuracy: float,
    level_by_level: bool = False,
) -> PrismBracket:
    """Solve for the flux, and take the bounds from the energies of both fields, as `bound` does.

    `level_by_level` lets no heat pass from one level to the next, which takes plane solves only.
    """
    space, upright, sides = prisms.plan, prisms.upright, faces.sides
    corner = space.mesh.points.max()
    width, thickness = float(corner.real), float(corner.imag)
    area = width * upright.z[-1]
    flux = _Flux(prisms, solver, faces, 1 / prisms.by_slice(conductivity))
    crossed = flux.level_by_level(accuracy) if level_by_level else flux.solved(accuracy)

    # As in 2D, the surface resistances are taken out before the energies are summed.
    energy = prisms.stiffness(conductivity).energies(theta)
    along = (space.line.means[0] @ (upright.integrals @ theta).take(sides.nodes)) * sides.lengths
    means = np.bincount(sides.group, along) / area
    uneven = theta.copy()
    uneven[:, sides.nodes[:2]] -= means[sides.group]
    inner, outer = means.tolist()
    at_faces = prisms.on_sides(faces.matrix).energies(uneven)
    least = area * (inner - outer) ** 2 / (energy.sum() + at_faces.sum())
    even = np.zeros(space.size)
    even[: space.vertices] = space.mesh.points.real / area
    uneven = crossed - np.outer(upright.z, flux.space.gradient(even))
    most = area * (flux.within.energies(crossed).sum() + flux.at_faces.energies(uneven).sum())
    lower, upper = sorted((float(thickness / most), float(thickness / least)))
    return PrismBracket(
        prisms.slices,
        faces,
        width,
        thickness,
        conductivity,
        energy.ravel(),
        (inner, outer),
        lower * (1 - ROUNDING),
        upper * (1 + ROUNDING),
        theta,
        prisms,
        flux.space,
        crossed,
    )


class _Flux:
    """The energy of v, for resistivities that are given as (slices, Gauss points or 1, cells)."""

    def __init__(
        self,
        prisms: PrismSpace,
        solver: LinearSolver,
        faces: BoundaryTerms,
        resistivity: FloatArray,
    ) -> None:
        plan, upright = prisms.plan, prisms.upright
        self._prisms, self._solver, self._faces = prisms, solver, faces
        self._resistivity = resistivity
        self.space = space = FluxSpace(plan)
        scale = plan.mesh.areas / plan.mesh.jacobians**2
        self.within = PrismTerm(
            Gather(space.nodes, space.size, space.signs),
            [
                in_plan(plan, space.element, upright.slopes, resistivity),
                of_values(space.element, upright.values, resistivity * scale),
            ],
        )
        nodes, signs = space.on_sides(faces.sides)
        weights = plan.edge_stiffness(faces.sides, faces.resistance).weights
        weights = np.broadcast_to(weights, (len(resistivity), *weights.shape))
        self.at_faces = PrismTerm(
            Gather(nodes, space.size, signs),
            [Product(space.line.stiffness[0], upright.slopes, weights)],
        )

    def solved(self, accuracy: float) -> FloatArray:
        """The v of least energy."""
        upright, terms = self._prisms.upright, [self.within, self.at_faces]
        typical = self._prisms.typical(self._resistivity)
        # The first mode carries the heat flow, shared among the slices as if they were uniform.
        shares = 1 / typical / (upright.thickness @ (1 / typical))
        ramp = upright.ramp(shares)
        start, fixed = stream_ends(self._prisms.plan)
        ramps, shapes = [ramp], upright.modes(typical, pinned=True)
        if needs_level_modes(self._prisms, self._resistivity):
            shapes = np.vstack([shapes, upright.level_modes(pinned=True)])
            ramps += [
                upright.ramp(1.0 * (upright.level == own)) for own in np.unique(upright.level)
            ]
        factors = [self._stream_factor(each, fixed) for each in ramps]
        solver = FluxSolver(self._solver, self.space, self._faces.sides)
        for index, shape in enumerate(shapes):
            in_mode = plane_terms(terms, shape)
            if index == 0 and upright.steps.periodic:
                size = abs(self._prisms.plan.mesh.points.max())
                wavy = self.within.in_mode(_LEAST_WAVE * upright.z / size)
                in_mode[0] = wavy[0]
            factors.append(solver.factorise(in_mode))
        modes = Modes(np.vstack([*ramps, shapes]), factors)
        field = in_first_mode(terms, modes, np.outer(ramp, self.space.gradient(start)), 0.0)
        return minimised(terms, modes, field, 0.0, accuracy)

    def level_by_level(self, accuracy: float) -> FloatArray:
        """The v of least energy among those that keep the heat within its level."""
        plan, upright = self._prisms.plan, self._prisms.upright
        field, total = np.zeros((upright.size, self.space.size)), 0.0
        for level in np.unique(upright.level):
            ramp = upright.ramp(1.0 * (upright.level == level))
            terms = self._stream_terms(ramp)
            stream = stream_system(self._solver).solve(terms, accuracy)
            energy = terms[0].energies(plan.rises(stream)).sum() + stream @ (terms[1] @ stream)
            field += np.outer(ramp * (ramp[-1] / energy), self.space.gradient(stream))
            total += ramp[-1] ** 2 / energy
        return field / total

    def _stream_terms(self, ramp: FloatArray) -> list[Term]:
        """For v = ramp(z) · ∇ψ."""
        plan, by_slice = self._prisms.plan, self._prisms.upright.slopes.squares(ramp)
        resistivity = np.tensordot(by_slice, self._resistivity, 1)
        return [
            plan.stiffness(resistivity[0] if len(resistivity) == 1 else resistivity),
            plan.edge_stiffness(self._faces.sides, by_slice.sum() * self._faces.resistance),
        ]

    def _stream_factor(self, ramp: FloatArray, fixed: IntArray) -> Factor:
        factor, space = scalar_factor(self._solver, self._stream_terms(ramp), fixed), self.space
        return lambda load: space.gradient(factor(space.transposed_gradient(load)))

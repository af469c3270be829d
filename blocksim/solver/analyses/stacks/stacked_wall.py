"""A wall that is solved in 3D, and the figures that are read off it."""

from functools import cached_property

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.model.case import Case
from blocksim.model.masonry import stack_of
from blocksim.solver.analyses.block import faces_of
from blocksim.solver.analyses.rule_warnings import rule_warnings
from blocksim.solver.analyses.stacks.stack import SolvedStack, solve_stack
from blocksim.solver.analyses.warnings import convergence_warnings, material_warnings
from blocksim.solver.elements.prisms import sampled
from blocksim.solver.wall_field import PrismFields, WallField, unfolded_wall

_ON_SURFACE = np.linspace(0, 1, 9)
"""Where each side and each step is searched for the extremes of the surface."""

_TOO_LARGE = (
    "The section has too many shapes for a solve in 3D, so its levels were solved one by one. The "
    "bounds hold, but the temperatures do not show the bed joint; model fewer pitches of the block."
)


class StackedWall:
    """A wall that is solved in 3D. Its figures have the names of a `Solution`'s."""

    def __init__(self, case: Case, tolerance: float) -> None:
        self._case = case
        self.section = case.wall_section(tolerance)
        self.solved: SolvedStack = solve_stack(case, stack_of(case, self.section), tolerance)
        steady = self._steady = self.solved.steady
        bracket = self._bracket = steady.bracket
        self.lambda_eq, self.lambda_eq_bounds = bracket.middle, (steady.lower, steady.upper)
        self.u_value = bracket.u_value(bracket.middle)
        self.u_value_bounds = bracket.u_value(steady.lower), bracket.u_value(steady.upper)
        self.resistance = self.section.thickness / bracket.middle
        self.nodes = steady.nodes
        self.energy_imbalance = abs(steady.imbalance) / (self.u_value * bracket.width)
        self._unconverged = convergence_warnings(steady, tolerance)
        self.converged = not self._unconverged

    @property
    def warnings(self) -> list[str]:
        """What a user should be told about the solve."""
        nodal, prisms = self._nodal(self._bracket.theta), self._bracket.prisms
        on_slices = prisms.on_slices(nodal.temperature)
        return [
            *self._unconverged,
            *([_TOO_LARGE] if self.solved.level_by_level else ()),
            *self.section.warnings,
            *rule_warnings(self._case, self._steady),
            *material_warnings(nodal.stack.parts, prisms.slices.mesh, on_slices, nodal.limits),
        ]

    @property
    def gross_density(self) -> float | None:
        """Dry, kg/m³; None unless every material has a density."""
        stack, sizes = self.solved.stack, self._steady.coupling.sizes
        densities = [material.known_density for material in stack.parts.materials.values()]
        if None in densities:
            return None
        by_region = np.array([*densities, 0.0])[stack.parts.material_index]
        mean = np.average(by_region[self._bracket.space.mesh.region], weights=sizes)
        of_blocks = np.delete(stack.heights, stack.joint_level or []).sum() / stack.heights.sum()
        grooves = self.section.levelled_area / (self.section.width * self.section.thickness)
        return float(mean - by_region[0] * grooves * of_blocks)

    def inside_surface(self, resistance: float) -> tuple[float, float, bool]:
        """f_Rsi, the coldest spot in °C, and whether they converged, behind a resistance, m²K/W.

        It takes a closer solve of the temperature, on the same mesh.
        """
        if resistance == self._case.inside.resistance:
            theta, converged = self._theta, self.converged
        else:
            theta, converged = self.solved.temperature(faces_of(self._case, resistance))
        prisms = self._bracket.prisms
        local = theta.take(prisms.plan.sides(["inside"]).nodes, axis=1)
        in_plan = prisms.plan.line.values(_ON_SURFACE.astype(complex))
        found = sampled(in_plan, prisms.upright.at(_ON_SURFACE), local).clip(0, 1)
        coldest = self._steady.coupling.medium.temperature(found).min()
        return float(found.min()), float(coldest), converged

    def unfolded(self) -> WallField:
        """The fields of one block with its joints."""
        return unfolded_wall(self._nodal(self._theta))

    @cached_property
    def _theta(self) -> FloatArray:
        """Stretched so that the faces carry the estimated heat flow, as in 2D."""
        bracket = self._bracket
        return bracket.with_estimated_flow(
            self.solved.temperature(None)[0], bracket.prisms.plan.vertices
        )

    def _nodal(self, theta: FloatArray) -> PrismFields:
        bracket, medium = self._bracket, self._steady.coupling.medium
        flow = self.u_value * medium.difference * bracket.width * bracket.prisms.upright.z[-1]
        return PrismFields(
            self.solved.stack,
            bracket.prisms,
            bracket.flux_space,
            self.solved.mirror,
            medium.nodal_temperature(theta, bracket.prisms.plan.vertices),
            flow * bracket.crossed,
            bracket.cell_means(bracket.conductivity),
            medium.air_range,
        )

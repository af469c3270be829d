"""The derivatives of a section's ln λ_eq: by its materials, its emissivity and its walls."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from blocksim.arrays import BoolArray, ComplexArray, FloatArray, IntArray, sums_by
from blocksim.errors import InputError
from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.model.materials import Material
from blocksim.model.materials.design import DesignRule
from blocksim.physics.cavity import effective_emissivity
from blocksim.solver.analyses.block import faces_of, refine
from blocksim.solver.analyses.gradients.adjoint import Adjoint, solve_adjoint
from blocksim.solver.analyses.gradients.wall_forces import WallForces, shares_of_pairs, wall_forces
from blocksim.solver.analyses.radiant import Walls, solve_with_walls
from blocksim.solver.analyses.steady import SteadyState
from blocksim.solver.bounds.bracket import Bracket
from blocksim.solver.linear.threads import one_blas_thread
from blocksim.solver.media.medium import Medium
from blocksim.solver.mesh.plan import Plan

_CONDUCTIVITIES = "conductivity", "dry_conductivity", "skeleton_conductivity", "solid_conductivity"
_RELATIVE_STEP, _MOISTURE_STEP = 0.003, 2e-4


class Edges(NamedTuple):
    """The straight walls between the skeleton and the holes, each with its hole on the left, m."""

    start: ComplexArray
    end: ComplexArray
    region: IntArray
    growth: FloatArray
    """The derivative of ln λ_eq by a move of each into its hole, with its neighbours cut to it."""


@dataclass(frozen=True, eq=False)
class Derivatives:
    """The derivatives of ln λ_eq of one solved section, each worked out on demand."""

    plan: Plan
    adjoint: Adjoint

    @property
    def steady(self) -> SteadyState[Bracket]:
        """The steady state that was differentiated."""
        return self.adjoint.steady

    @cached_property
    def forces(self) -> WallForces:
        """The derivatives by the walls' positions."""
        with one_blas_thread():
            return wall_forces(self.adjoint, self.plan, self._radiant[1] if self._radiant else None)

    def of_emissivity(self, chosen: BoolArray) -> float:
        """The derivative by the emissivity of both walls of the `chosen` cavities."""
        adjoint, step = self.adjoint, 1e-7
        if adjoint.walls and self._radiant:
            return float(self._radiant[0] @ chosen[adjoint.walls.radiosity.enclosures.cavity])
        own = self.steady.coupling.medium.section.emissivity.T
        rise = (effective_emissivity(*(own + step)) - effective_emissivity(*own)) / step
        weights = adjoint.of_cavities * shares_of_pairs(self.plan, len(chosen))
        return float((weights * adjoint.rule.emissivity * rise) @ chosen)

    def of_material(self, index: int) -> dict[str, float]:
        """By the conductivity and any moisture of one of the section's materials, by their keys."""
        medium = self.steady.coupling.medium
        material = list(medium.section.materials.values())[index]
        cells, *state = self.adjoint.samples(index)
        weights = self.adjoint.weights[:, cells]

        def effect(changed: Material) -> float:
            law = changed.law(*medium.air_range, medium.section.unit)
            return float((weights * (law(*state) if callable(law) else law)).sum())

        key = conductivity_key(material)
        own, value = effect(material), getattr(material, key)
        if key == "conductivity" or isinstance(material, DesignRule):
            found = {key: own / value}
        else:
            step = _RELATIVE_STEP * value
            found = {key: (effect(_with(material, key, value + step)) - own) / step}
        if isinstance(material, DesignRule) and material.moisture_by_mass is None:
            return found | {"moisture": own * material.moisture_coefficient}
        key = (
            "moisture"
            if getattr(material, "moisture_by_mass", None) is None
            else "moisture_by_mass"
        )
        for step in (_MOISTURE_STEP, -_MOISTURE_STEP) if material.saturation else ():
            given = getattr(material, key) or 0.0
            wetter = [(y, w + step) for y, w in given] if isinstance(given, tuple) else given + step
            try:
                return found | {key: (effect(_with(material, key, wetter)) - own) / step}
            except (InputError, ValueError):  # It is saturated, or too hot to be wet.
                continue
        return found

    def edges(self) -> Edges:
        """The walls of the holes, without the gaps beside an outline and the walls of linings."""
        section, plan = self.steady.coupling.medium.section, self.plan
        start, end, region = plan.start, plan.end, plan.region
        normals = 1j * (end - start) / np.abs(end - start)
        moves = _borders_skeleton(section, plan, normals) & ~np.isin(region - 1, section.joint_air)
        forces = self.forces.total.on_edges(start, end, section.noise)
        # Edges that meet are told by their ends, which a section's regions share exactly.
        ends = np.concatenate([start, end])
        ends -= section.width * (section.periodic & (ends.real == section.width))
        _, corner = np.unique(ends, return_inverse=True)
        at_corners = sums_by(corner, forces.ravel())
        corner = corner.reshape(2, -1)
        growth = np.zeros(len(start))
        for own, other in (corner, corner[::-1]):
            # The edge that a corner slides along: the next one that moves, or else any other.
            beside = np.full(len(at_corners), 0j)
            for chosen in (np.ones(len(start), bool), moves):
                beside[other[chosen]] = normals[chosen]
            sine = (normals.conj() * beside[own]).imag
            is_straight = np.abs(sine) < 1e-6
            slide = np.where(is_straight, normals, -1j * beside[own] / (sine + is_straight))
            shared = is_straight & (sums_by(other, 1.0 * moves, len(at_corners))[own] > 0)
            growth += (at_corners[own].conj() * slide).real * (1 - shared / 2)
        if section.periodic:
            # The two pieces of a wall that the ends cut move as one, and share by their lengths.
            first = (moves & np.isin(end.real, (0, section.width))).nonzero()[0]
            following = np.full(len(at_corners), -1)
            following[corner[0, moves]] = moves.nonzero()[0]
            pairs = np.array([first, following[corner[1, first]]])
            pairs = pairs[:, (pairs[1] >= 0) & (np.abs(np.diff(normals[pairs], axis=0))[0] < 1e-6)]
            lengths = np.abs(end - start)[pairs]
            growth[pairs] = growth[pairs].sum(axis=0) * lengths / lengths.sum(axis=0)
        return Edges(start[moves], end[moves], region[moves], growth[moves])

    @cached_property
    def _radiant(self) -> tuple[FloatArray, ComplexArray] | None:
        walls, on_walls = self.adjoint.walls, self.adjoint.on_walls
        return walls.radiosity.derivatives(*on_walls) if walls and on_walls else None


def differentiate(case: Case, tolerance: float) -> Derivatives:
    """Solve the bare block, and its adjoint on the last mesh."""
    solved: list[tuple[SteadyState[Bracket], Walls | None]] = []

    def on_mesh(*given: Any) -> SteadyState[Bracket]:
        solved.append(solve_with_walls(*given))
        return solved[-1][0]

    medium = Medium(case, case.section(tolerance))
    plan, steady = refine(medium, faces_of(case), tolerance, on_mesh=on_mesh)
    walls = next(walls for each, walls in solved if each is steady)
    solved.clear()
    with one_blas_thread():
        return Derivatives(plan, solve_adjoint(steady, walls))


def conductivity_key(material: Material) -> str:
    """The key that gives a material's conductivity, or that of its solid."""
    return next(key for key in _CONDUCTIVITIES if getattr(material, key, None) is not None)


def _with(material: Material, key: str, value: Any) -> Material:
    keys = {
        name: own
        for name in type(material).model_fields
        if (own := getattr(material, name)) is not None
    }
    return type(material).model_validate(keys | {key: value})


def _borders_skeleton(section: Section, plan: Plan, normals: ComplexArray) -> BoolArray:
    """Whether each edge parts a hole from the skeleton: it is not shared, nor on the frame."""
    behind = (plan.start + plan.end) / 2 - normals * (section.noise / 4)
    x, y = behind.real % section.width if section.periodic else behind.real, behind.imag
    found = (x > 0) & (x < section.width) & (y > 0) & (y < section.thickness)
    holes = section.polygons[section.material_index[1:] != 0]
    found[shapely.STRtree(holes).query(shapely.points(x, y), "intersects")[0]] = False
    return found & (section.material_index[plan.region] != 0)

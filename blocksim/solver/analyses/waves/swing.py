"""Mesh, solve and refine a block or a wall until its response to a swing meets the tolerance."""

import logging
import math
from dataclasses import dataclass

import numpy as np

from blocksim.arrays import FloatArray, IntArray
from blocksim.errors import InputError
from blocksim.limits import MAX_WALL_NODES
from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.model.geometry.stack import Stack
from blocksim.model.masonry import stack_of
from blocksim.physics.layers import Admittances
from blocksim.solver.adapt import TooFine, adapt
from blocksim.solver.analyses.block import faces_of
from blocksim.solver.analyses.radiant import solve_with_walls
from blocksim.solver.analyses.stacks.stack import stack_problem
from blocksim.solver.analyses.waves.harmonic import (
    Harmonic,
    plane_indicator,
    solve_harmonic,
    stack_indicator,
)
from blocksim.solver.bounds.bracket import Bounds, Bracket
from blocksim.solver.bounds.prisms import PrismBracket
from blocksim.solver.linear.reduced import FAINTEST
from blocksim.solver.linear.threads import one_blas_thread
from blocksim.solver.media.capacity import dry_capacities
from blocksim.solver.media.medium import Medium
from blocksim.solver.mesh.extrusion import PrismMesh
from blocksim.solver.mesh.first import first_mesher
from blocksim.solver.mesh.mesh import Mesh
from blocksim.solver.mesh.plan import plan_of
from blocksim.solver.radiation.network import check_size

_log = logging.getLogger("blocksim")

_LAYERED_TOLERANCE = 2e-4
"""Plain layers need one column of cells, so solving them closely costs next to nothing."""
_PER_SENSITIVITY, _MOST_TIGHTENING = 0.38, 4
"""With these, the first mesh that suits the steady solve usually suits the waves too."""
_TURNS = np.linspace(0, 1, 129)[1:] ** 2
"""The shares of a frequency at which the lag is followed. It grows with the frequency's root."""
_TOO_LARGE = (
    f"the periodic response takes up to {MAX_WALL_NODES:,} nodes, and this section needs more; "
    "model fewer pitches of the block"
)


@dataclass(frozen=True, eq=False)
class Swing:
    """A case's response on the mesh that met the tolerance, or on the best within reach."""

    harmonic: Harmonic[Bounds]
    mirror: IntArray | None
    """Each region's mirror image, where only the left half is meshed."""
    stack: Stack | None
    """Of a wall in 3D."""

    @property
    def u_value(self) -> float:
        """The steady U-value, W/(m²K)."""
        bracket = self.harmonic.steady.bracket
        return bracket.u_value(bracket.middle)

    def admittances(self, frequencies: FloatArray) -> Admittances:
        """At angular frequencies, 1/s, of which none is far above the one that was solved for.

        The logarithm is NaN where too little gets through.
        """
        harmonic = self.harmonic
        path, place = np.unique(
            np.concatenate([frequencies, [0], frequencies.max() * _TURNS]), return_inverse=True
        )
        energies = harmonic.model(path) / harmonic.area
        # The lowered conductivities give U to second order only. This makes the limit exact.
        through = -energies[:, 0, 1]
        mended = through * (self.u_value / through[0].real)
        inside, outside = (energies[:, side, side] + (mended - through) for side in (0, 1))
        logarithm = np.log(np.abs(mended) + 1e-300) + 1j * np.unwrap(np.angle(mended))
        faint = np.abs(through) < FAINTEST * np.sqrt(np.abs(inside * outside))
        logarithm[np.logical_or.accumulate(faint)] = complex(np.nan, np.nan)
        return Admittances(
            *(each[place[: len(frequencies)]] for each in (inside, outside, logarithm))
        )


def solve_swing(case: Case, frequency: float, tolerance: float) -> Swing:
    """Of the wall where there is one, and else of the block, at an angular frequency, 1/s."""
    section_at = case.wall_section if case.wall else case.section
    section = section_at(tolerance)
    if case.wall and case.wall.in_3d:
        stack = stack_of(case, section)
        dry_capacities(stack.parts)
        aim = _steady_tolerance(Medium(case, section), frequency, tolerance)
        return _of_stack(case, stack, frequency, tolerance, aim)
    return _of_section(case, section, frequency, tolerance)


def _steady_tolerance(medium: Medium, frequency: float, tolerance: float) -> float:
    """What the steady solve should aim at. A wave that lags more depends more on λ_eq."""
    section = medium.section
    shares = section.areas / section.areas.sum()
    conductivity = medium.typical.copy()
    conductivity[1 : len(medium.area) + 1] = medium.guess.total
    slowness = shares @ dry_capacities(section) / math.exp(shares @ np.log(conductivity))
    sensitivity = section.thickness * math.sqrt(frequency * slowness) / 2
    return tolerance / min(max(_PER_SENSITIVITY * sensitivity, 1), _MOST_TIGHTENING)


def _of_section(case: Case, section: Section, frequency: float, tolerance: float) -> Swing:
    medium, faces = Medium(case, section), faces_of(case)
    plan = plan_of(section, medium.typical)
    if plan.layered:
        tolerance = min(tolerance, _LAYERED_TOLERANCE)
    aim = _steady_tolerance(medium, frequency, tolerance)
    if medium.radiosity:
        check_size(section, plan.mirror is not None)

    def solve(mesh: Mesh, last: Harmonic[Bracket] | None) -> Harmonic[Bracket]:
        if mesh.nodes > 1.5 * MAX_WALL_NODES:
            raise TooFine(_TOO_LARGE)
        _log.info("Solving the swing on %s nodes", f"{mesh.nodes:,}")
        given = medium, plan.stand_in, faces, aim, mesh, last.steady if last else None
        steady, walls = solve_with_walls(*given)
        return solve_harmonic(steady, frequency, tolerance, walls.network if walls else None)

    mesher = first_mesher(plan, aim, MAX_WALL_NODES)
    with one_blas_thread():
        return Swing(
            adapt(mesher, solve, plane_indicator, tolerance, MAX_WALL_NODES), plan.mirror, None
        )


def _of_stack(case: Case, stack: Stack, frequency: float, tolerance: float, aim: float) -> Swing:
    problem = stack_problem(case, stack, aim, MAX_WALL_NODES)
    if problem.level_by_level:
        raise InputError(_TOO_LARGE)

    def solve(mesh: PrismMesh, last: Harmonic[PrismBracket] | None) -> Harmonic[PrismBracket]:
        steady = problem.solve(mesh, last.steady if last else None)
        return solve_harmonic(steady, frequency, tolerance)

    with one_blas_thread():
        harmonic = adapt(problem.mesher, solve, stack_indicator, tolerance, MAX_WALL_NODES)
    return Swing(harmonic, problem.mirror, stack)

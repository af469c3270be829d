"""Radiosity in a wall in 3D: cavities of one conductivity, fitted to it in the level section."""

import math
from typing import NamedTuple

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.solver.analyses.block import faces_of, refine
from blocksim.solver.analyses.steady import solve_steady
from blocksim.solver.linear.threads import one_blas_thread
from blocksim.solver.media.medium import Medium

_SHARE = 0.25
"""Of the wall's tolerance, for the solve by radiosity."""
_MOST_STEPS = 12


class Calibration(NamedTuple):
    """What makes the cavities' rule agree with radiosity."""

    factors: FloatArray
    """For each cavity, on its rule's radiation."""
    error: float
    """The relative error in λ_eq that the fit may leave."""


def calibrated(case: Case, section: Section, tolerance: float) -> Calibration:
    """Each cavity gets the radiation of equal energy, and then all are scaled alike to fit λ_eq.

    Both kinds of solve share a mesh, so most of its error cancels in the fit.
    """
    faces, medium, aim = faces_of(case), Medium(case, section), _SHARE * tolerance
    plan, target = refine(medium, faces, aim)
    by_rule = medium.cavity_conductivity(target.state).radiation
    factors = np.divide(
        target.cavities.radiation, by_rule, np.ones(len(by_rule)), where=by_rule > 0
    )
    fitted, mesh = None, target.bracket.space.mesh
    for step in range(_MOST_STEPS + 1):
        medium = Medium(case, section, radiation_factors=factors)
        with one_blas_thread():
            fitted = solve_steady(medium, plan.stand_in, faces, aim, mesh, fitted)
        misfit = math.log(target.bracket.middle / fitted.bracket.middle)
        energy, parts = fitted.bracket.energy, fitted.cavities
        sensitivity = fitted.coupling.cavity_sums(energy) @ (parts.radiation / parts.total)
        if abs(misfit) <= aim / 20 or sensitivity <= 1e-9 * energy.sum() or step == _MOST_STEPS:
            break
        factors = factors * math.exp(min(max(misfit * energy.sum() / sensitivity, -1), 1))
    assert fitted is not None
    return Calibration(factors, max(target.half_width, fitted.half_width) + abs(misfit))

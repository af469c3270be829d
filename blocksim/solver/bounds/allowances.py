"""Estimates of the errors that the two fields do not bound, by which the bracket is widened."""

import numpy as np

from blocksim.physics.cavity import CavityConductivity, CavityState
from blocksim.physics.constants import ZERO_CELSIUS
from blocksim.solver.bounds.bracket import Bounds
from blocksim.solver.media.coupling import Coupling

_CONVECTION_EXPONENT = 0.4
"""What moving air carries grows with about this power of the drop, at most."""
_SPAN_ERROR = 4.0
"""A cavity's span of temperatures is off by up to this share of half_width^¾, the rate at which a
point value converges. It covered 99 % of 816 solves of random sections, from seed 500000 on."""


def for_true_circles(bracket: Bounds, coupling: Coupling) -> tuple[float, float]:
    """The bounds, widened by the error of taking circles as polygons.

    The polygons have the circles' areas, so the series and parallel limits hold for both,
    unless walls radiate.
    """
    shape_error = coupling.medium.section.shape_error
    if shape_error == 0 or coupling.medium.radiosity:
        return bracket.lower / (1 + shape_error), bracket.upper * (1 + shape_error)
    shares = coupling.sizes / coupling.sizes.sum()
    series = 1 / float(shares @ bracket.cell_means(1 / bracket.conductivity))
    parallel = float(shares @ bracket.cell_means(bracket.conductivity))
    return (
        min(max(bracket.lower / (1 + shape_error), series), bracket.lower),
        max(min(bracket.upper * (1 + shape_error), parallel), bracket.upper),
    )


def cavity_allowance(
    bracket: Bounds, coupling: Coupling, state: CavityState, parts: CavityConductivity
) -> float:
    """How far λ_eq may be off, as a share, because the cavities' state comes from a coarse field.

    The two fields put a cavity's drop on either side of the true one. Its mean temperature is
    taken to be off by as many kelvin as its drop. Nothing brackets the span of its temperatures.
    """
    if coupling.cavities == 0:
        return 0.0
    flow = bracket.u_value(bracket.middle) * bracket.width * coupling.medium.difference
    slope = bracket.unit_flux.imag / bracket.cell_means(bracket.conductivity)
    off = np.abs(np.abs(flow * state.depth * coupling.cavity_means(slope)) - state.temperature_drop)
    moving = (parts.convection > 0) * parts.air
    per_kelvin = _CONVECTION_EXPONENT * moving / (state.temperature_drop + off + 1e-300)
    per_kelvin += 3 * parts.radiation / (state.temperature + ZERO_CELSIUS)
    energy = coupling.cavity_sums(bracket.energy) / bracket.total_energy
    conducting = parts.air if coupling.medium.radiosity else parts.total
    error = off * per_kelvin
    if coupling.medium.needs_span:
        error += moving / 3 * min(_SPAN_ERROR * bracket.half_width**0.75, 1.0)
    return float((error / conducting) @ energy)


def law_allowance(bracket: Bounds, spread: float) -> float:
    """As `cavity_allowance`, for laws whose conductivities span a ratio of exp(`spread`).

    By duality, the field's error acts on λ_eq through a law as its energy does, times that spread.
    """
    return bracket.half_width * min(2 * spread, 1.0)

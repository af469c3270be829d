"""The periodic response: the figures of ISO 13786, their errors and the equivalent wall."""

import math
from functools import partial

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.physics.layers import Admittances
from blocksim.solver.analyses.block import conditions_of
from blocksim.solver.analyses.rule_warnings import rule_warnings
from blocksim.solver.analyses.warnings import convergence_warnings, material_warnings
from blocksim.solver.analyses.waves.equivalent_wall import GOOD_FIT, EquivalentWall, equivalent_wall
from blocksim.solver.analyses.waves.swing import Swing, solve_swing
from blocksim.solver.bounds.prisms import PrismBracket
from blocksim.solver.field import Field, NodalFields, unfolded
from blocksim.solver.linear.reduced import FAINTEST
from blocksim.solver.media.capacity import capacity_warnings
from blocksim.solver.periodic_figures import (
    EquivalentLayer,
    EquivalentMisfit,
    PeriodicErrors,
    PeriodicFigures,
)
from blocksim.solver.wall_field import PrismFields, WallField, unfolded_wall
from blocksim.solver.wave_field import WaveField

_HOUR = 3600.0
_CURVE_TOLERANCE = 0.02
_SPECIFIC_HEAT = 1000.0
"""Of every equivalent layer, J/(kg K). Only its product with the density counts."""


def frequency_of(hours: FloatArray | float) -> FloatArray:
    """The angular frequency of a period, 1/s."""
    return np.divide(2 * math.pi / _HOUR, hours)


def periodic_figures(case: Case, period: float, tolerance: float) -> PeriodicFigures:
    """Solve the wall, or else the block, for a swing with this period in hours."""
    frequency = float(frequency_of(period))
    swing = solve_swing(case, frequency, tolerance)
    harmonic, u_value = swing.harmonic, swing.u_value
    steady, bracket = harmonic.steady, harmonic.steady.bracket
    surfaces = float(bracket.faces.resistance[0]), float(bracket.faces.resistance[-1])
    inside, outside, logarithm = (
        complex(each[0]) for each in swing.admittances(np.array([frequency]))
    )
    faint = math.isnan(logarithm.real)
    through = 0j if faint else complex(np.exp(logarithm))
    lag = None if faint else -logarithm.imag / frequency / _HOUR
    sizes = np.abs([inside, outside, through, inside - through, outside - through])
    sizes[3:] /= frequency
    errors = sizes * harmonic.errors
    if faint:
        errors[2] = FAINTEST * math.sqrt(sizes[0] * sizes[1])
    # At long periods the lag is a small angle, which is as good in proportion as the capacities.
    of_lag = None if lag is None else harmonic.errors[2] / frequency / _HOUR
    if lag is not None and of_lag is not None:
        of_lag = float(min(of_lag, 2 * abs(lag) * harmonic.errors[2:].max()))
    resistance = bracket.thickness / bracket.middle
    wall = equivalent_wall(swing.admittances, frequency, resistance, harmonic.capacity, surfaces)
    misfits = wall.misfits.tolist()
    unsettled = _unsettled(swing, tolerance)
    section = steady.coupling.medium.section
    return PeriodicFigures(
        name=case.name,
        period_hours=period,
        u_value=u_value,
        u_value_bounds=(bracket.u_value(steady.lower), bracket.u_value(steady.upper)),
        transmittance=float(sizes[2]),
        decrement_factor=float(sizes[2] / u_value),
        time_shift_hours=lag,
        inside_admittance=float(sizes[0]),
        outside_admittance=float(sizes[1]),
        inside_heat_capacity=float(sizes[3]),
        outside_heat_capacity=float(sizes[4]),
        errors=PeriodicErrors(
            float(errors[2]), float(errors[2] / u_value), of_lag, *errors[[0, 1, 3, 4]].tolist()
        ),
        heat_capacity=harmonic.capacity,
        equivalent_layers=_layers(wall, bracket.thickness),
        equivalent_misfit=EquivalentMisfit(None if faint else misfits[2], *misfits[:2]),
        conditions=conditions_of(case, steady),
        method="3D solve" if swing.stack else "2D solve",
        tolerance=tolerance,
        nodes=steady.nodes,
        converged=not unsettled,
        warnings=[
            *unsettled,
            *capacity_warnings(section),
            *_of_the_figures(wall, errors[2] if faint else None),
            *section.warnings,
            *rule_warnings(case, steady),
            *_of_the_materials(swing, section),
        ],
        case=case,
        _admittances=partial(_at_periods, case, swing, period),
        _unfold=partial(_wave_field, swing),
    )


def _layers(wall: EquivalentWall, thickness: float) -> tuple[EquivalentLayer, ...]:
    thicknesses = wall.thicknesses(thickness)
    densities = wall.capacities / thicknesses / _SPECIFIC_HEAT
    heats = np.full(len(densities), _SPECIFIC_HEAT)
    columns = np.array([thicknesses, thicknesses / wall.resistances, densities, heats])
    return tuple(map(EquivalentLayer, *columns.tolist()))


def _unsettled(swing: Swing, tolerance: float) -> list[str]:
    harmonic = swing.harmonic
    if harmonic.failed or (worst := harmonic.errors.max()) <= tolerance:
        return convergence_warnings(harmonic.steady, math.inf)
    return [
        f"The tolerance of {100 * tolerance:.3g} % was not reached: refinement ended at an "
        f"estimated error of {100 * worst:.2g} % with {harmonic.nodes:,} nodes. Ask for a wider "
        "tolerance, or a longer period."
    ]


def _of_the_figures(wall: EquivalentWall, faintest: float | None) -> list[str]:
    warnings = []
    if faintest is not None:
        warnings.append(
            f"At this period less than {faintest:.1g} W/(m²K) gets through, which is too little to "
            "resolve. The transmittance is given as 0, and there is no time shift."
        )
    if wall.misfit > GOOD_FIT:
        warnings.append(
            "No plane layers were found that follow this wall closely: the equivalent ones are off "
            f"by up to {100 * wall.misfit:.2g} % in the transmittance or the inside admittance. "
            "The wall's own figures are not affected."
        )
    return warnings


def _at_periods(case: Case, swing: Swing, own: float, periods: FloatArray) -> Admittances:
    frequencies = frequency_of(periods)
    found = swing.admittances(np.minimum(frequencies, frequency_of(own)))
    if periods.min() >= own:
        return found
    quicker = solve_swing(case, frequencies.max(), _CURVE_TOLERANCE).admittances(frequencies)
    return Admittances(*np.where(periods < own, quicker, found))


def _mean_temperature(swing: Swing) -> tuple[FloatArray, tuple[float, float]]:
    """°C as the elements hold it, and the two airs' in rising order."""
    bracket, medium = swing.harmonic.steady.bracket, swing.harmonic.steady.coupling.medium
    plan = bracket.prisms.plan if isinstance(bracket, PrismBracket) else bracket.space
    theta = bracket.with_estimated_flow(bracket.theta, plan.vertices)
    return medium.nodal_temperature(theta, plan.vertices), medium.air_range


def _of_the_materials(swing: Swing, section: Section) -> list[str]:
    bracket = swing.harmonic.steady.bracket
    temperature, limits = _mean_temperature(swing)
    if isinstance(bracket, PrismBracket):
        temperature = bracket.prisms.on_slices(temperature)
    return material_warnings(section, bracket.space.mesh, temperature, limits)


def _wave_field(swing: Swing) -> WaveField:
    steady, wave = swing.harmonic.steady, swing.harmonic.waves[1]
    bracket, section = steady.bracket, steady.coupling.medium.section
    conductivity = bracket.cell_means(bracket.conductivity)

    def unfold(values: FloatArray, limits: tuple[float, float]) -> Field | WallField:
        if isinstance(bracket, PrismBracket) and swing.stack:
            given = swing.stack, bracket.prisms, bracket.flux_space, swing.mirror
            return unfolded_wall(
                PrismFields(*given, values, 0 * bracket.crossed, conductivity, limits)
            )
        nodal = NodalFields(bracket.space, swing.mirror, values, 0 * values, conductivity, limits)
        return unfolded(section, nodal)

    parts = (unfold(part, (-1.0, 1.0)) for part in (wave.real, wave.imag))
    return WaveField(section, unfold(*_mean_temperature(swing)), *parts)

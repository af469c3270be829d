"""The adjoint of a section's steady state: what each conductivity does to λ_eq, with all feedback.

The heat flow is u·R(θ) for any field u with the airs' values, where R is the residual. The u for
which that is stationary in θ gives every derivative as u·∂R, without solving again. With fixed
conductivities it is θ itself. The difference comes from cavities and laws that follow the field.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray, IntArray, sums_by
from blocksim.model.materials import Law
from blocksim.physics.constants import STEFAN_BOLTZMANN, ZERO_CELSIUS
from blocksim.solver.analyses.radiant import Walls
from blocksim.solver.analyses.steady import SteadyState
from blocksim.solver.bounds.bracket import Bracket
from blocksim.solver.elements.space import Space
from blocksim.solver.linear.system import LinearSolver, Operator, System

_STEP = 1e-6
"""The relative step of the finite differences of a cavity's rule."""
_KELVIN = 0.05
"""The step in temperature of the finite differences of a material's law."""
_ACCURACY = 1e-5
"""The relative accuracy of each linear solve."""
_SETTLED = 0.01
"""The change in the weights, as a share of the cavities' and the laws', at which to stop."""
_MOST_STEPS = 30


class RuleSlopes(NamedTuple):
    """The derivatives of each cavity's conductivity by its rule, W/(m K)."""

    log_depth: FloatArray
    """This includes the drop, which is the depth times the field's slope."""
    log_breadth: FloatArray
    emissivity: FloatArray
    """By the two walls' effective one."""
    mean: FloatArray
    """This and the next two are by the mean of θ, of ∂θ/∂y, and by its span."""
    slope: FloatArray
    span: FloatArray


class LawState(NamedTuple):
    """The state at the Gauss points of one material's cells, as its law takes it."""

    cells: IntArray
    temperature: FloatArray
    y: FloatArray
    gradient: FloatArray


@dataclass(frozen=True, eq=False)
class Adjoint:
    """All that the derivatives of ln λ_eq need. Arrays are (Gauss points, cells) unless said."""

    steady: SteadyState[Bracket]
    theta: FloatArray
    slopes: ComplexArray
    """∇θ."""
    areas: FloatArray
    weights: FloatArray
    """∂ ln λ_eq/∂λ at each point."""
    stress: ComplexArray
    """A move of a vertex whose shape function has the gradient p counts −stress·conj(p)."""
    rule: RuleSlopes
    of_laws: FloatArray | None
    """(2, Gauss points, cells): the derivatives of the laws by θ and by ∂θ/∂y, if there are any."""
    of_cavities: FloatArray
    """For each cavity, the sum of its `weights`, and of those of its mirror image."""
    walls: Walls | None
    on_walls: tuple[FloatArray, FloatArray] | None
    """u, and the emissive power, whose exchange is the walls' part in ln λ_eq."""

    def samples(self, material: int) -> LawState:
        """The state within the material that has this index in the section's materials."""
        return _samples(self.steady, self.theta, self.slopes, material)


def gradients(space: Space, local: FloatArray) -> ComplexArray:
    """(Gauss points, cells), from a field's coefficients on each cell."""
    unit = space.element.gradients(space.element.quadrature[0])
    along_s, along_t = space.reciprocal_axes
    return (unit.real @ local) * along_s + (unit.imag @ local) * along_t


def solve_adjoint(steady: SteadyState[Bracket], walls: Walls | None) -> Adjoint:
    """Solve the adjoint of a steady state. With radiosity, `walls` are those of the same mesh."""
    bracket, coupling = steady.bracket, steady.coupling
    space, conductivity = bracket.space, bracket.conductivity
    areas = space.element.quadrature[1][:, None] * space.mesh.areas
    theta = space.element.mass.operator @ bracket.theta.take(space.nodes)
    slopes = gradients(space, space.rises(bracket.theta))
    rule = _rule_slopes(steady, coupling.cavity_means(space.element.quadrature[1] @ slopes.imag))
    of_laws = _field_slopes(steady, theta, slopes) if coupling.medium.laws else None
    lag, lagging = _feedback(steady, walls, slopes, areas, rule, of_laws)

    # Each bound has its own derivative. The mean of the two is far closer than either.
    def per_flow(bound: float) -> float:
        return bound / (bracket.thickness * bracket.u_value(bound) ** 2 * bracket.width)

    flow = bracket.u_value(bracket.lower) * bracket.width
    driven = 1j * gradients(space, bracket.conducted) * (flow / conductivity)
    upper, lower = per_flow(bracket.upper), per_flow(bracket.lower)
    stress = upper * slopes * (slopes / 2 - lagging) + lower / 2 * driven**2
    weights = upper * _dot(slopes, slopes / 2 - lagging) + lower / 2 * _dot(driven, driven)
    weights *= areas
    on_walls = None
    if walls:
        own, cold = walls.radiosity.at_points(bracket.theta), coupling.medium.outside + ZERO_CELSIUS
        secant = STEFAN_BOLTZMANN * (walls.kelvin + cold) * (walls.kelvin**2 + cold**2)
        # The lower bound radiates as the field does, in proportion to its smaller heat flow.
        scale = (upper + lower * (flow / bracket.u_value(bracket.upper) / bracket.width) ** 2) / 2
        on_walls = scale * (own - walls.radiosity.at_points(lag)), own * secant
    of_cavities = coupling.with_images(coupling.cavity_sums(weights.sum(axis=0)))
    stress *= conductivity * areas
    return Adjoint(
        steady, theta, slopes, areas, weights, stress, rule, of_laws, of_cavities, walls, on_walls
    )


def _dot(first: ComplexArray, second: ComplexArray) -> FloatArray:
    return first.real * second.real + first.imag * second.imag


def _rule_slopes(steady: SteadyState[Bracket], slope: FloatArray) -> RuleSlopes:
    """Finite differences by each quantity of the state, all in one call of the rule."""
    state, medium = steady.state, steady.coupling.medium
    steps = _STEP * np.eye(8, 7, -1).T[..., None]
    span = state.temperature_span
    parts = medium.cavity_conductivity(
        state._replace(
            depth=state.depth * (1 + steps[0] - steps[6]),
            breadth=state.breadth * (1 + steps[1]),
            emissivity=state.emissivity + steps[2],
            temperature=state.temperature + steps[3] * ZERO_CELSIUS,
            temperature_drop=state.temperature_drop * (1 + steps[4]),
            temperature_span=None if span is None else span * (1 + steps[5]),
        )
    )
    found = parts.air if medium.radiosity else parts.total
    depth, breadth, emissivity, kelvin, drop, spread, back = (found[1:] - found[0]) / _STEP
    depth = (depth - back) / 2  # ISO 6946 has a kink at 20 mm, which is a usual depth.
    if span is not None:
        spread = spread * abs(medium.difference) / (span + 1e-300)
    per_slope = drop * slope / (slope * slope + 1e-300)
    mean = kelvin * (medium.difference / ZERO_CELSIUS)
    return RuleSlopes(depth + drop, breadth, emissivity, mean, per_slope, spread)


def _samples(
    steady: SteadyState[Bracket], theta: FloatArray, slopes: ComplexArray, material: int
) -> LawState:
    space, medium = steady.bracket.space, steady.coupling.medium
    section = medium.section
    cells = (section.material_index[space.mesh.region] == material).nonzero()[0]
    y = space.positions(space.element.quadrature[0]).imag[:, cells]
    return LawState(
        cells,
        medium.temperature(theta[:, cells].clip(0, 1)),
        (y - section.block_face) / section.unit,
        medium.difference * slopes.imag[:, cells],
    )


def _law_slopes(law: Law, at: LawState, follows_gradient: bool) -> tuple[FloatArray, FloatArray]:
    """A law's derivatives by the temperature and by its gradient."""
    _, t, y, gradient = at
    by_temperature = (law(t + _KELVIN, y, gradient) - law(t - _KELVIN, y, gradient)) / (2 * _KELVIN)
    if not follows_gradient:
        return by_temperature, np.zeros(t.shape)
    step = 1e-4 * np.abs(gradient).max(initial=1e-9)
    return by_temperature, (law(t, y, gradient + step) - law(t, y, gradient - step)) / (2 * step)


def _field_slopes(
    steady: SteadyState[Bracket], theta: FloatArray, slopes: ComplexArray
) -> FloatArray:
    """(2, Gauss points, cells): the derivatives of the laws by θ and by ∂θ/∂y."""
    medium, found = steady.coupling.medium, np.zeros((2, *theta.shape))
    materials = list(medium.section.materials.values())
    for index, law in medium.laws.items():
        at = _samples(steady, theta, slopes, index)
        found[:, :, at.cells] = _law_slopes(law, at, materials[index].follows_gradient)
    return found * medium.difference


def _feedback(
    steady: SteadyState[Bracket],
    walls: Walls | None,
    slopes: ComplexArray,
    areas: FloatArray,
    rule: RuleSlopes,
    of_laws: FloatArray | None,
) -> tuple[FloatArray, ComplexArray]:
    """θ − u, and its gradient. The steady system is solved for it until its load settles."""
    bracket, coupling = steady.bracket, steady.coupling
    space, faces, medium = bracket.space, bracket.faces, coupling.medium
    lag, lagging = np.zeros(space.size), np.zeros(slopes.shape, complex)
    if not (coupling.cavities or medium.laws):
        return lag, lagging
    terms = [space.stiffness(bracket.conductivity), faces.matrix]
    true: list[Operator] | None = None
    if walls:
        true, network = [*terms], walls.network()
        true.append(network)
        terms[0] = space.stiffness(
            coupling.with_radiation(steady.iteration.coefficients, steady.cavities)
        )
    system = System(LinearSolver(space, faces.sides), lag, faces.fixed, 0.0)
    unit = space.element.gradients(space.element.quadrature[0])
    extremes = _extremes(steady) if medium.needs_span else None
    follows = (coupling.cavity_of_cells >= 0) | bool(medium.laws)
    last = None
    for _ in range(_MOST_STEPS):
        weights = areas * _dot(slopes, slopes - lagging)
        if (
            last is not None
            and np.abs(weights - last).sum(axis=0) @ follows
            <= _SETTLED * np.abs(weights).sum(axis=0) @ follows
        ):
            break
        last, own = weights, coupling.with_images(coupling.cavity_sums(weights.sum(axis=0)))
        loads = np.array([coupling.spread_over(own * each) for each in (rule.mean, rule.slope)])
        loads = loads[:, None] * areas + (0 if of_laws is None else weights * of_laws)
        along_s, along_t = loads[1] * space.reciprocal_axes.imag[:, None]
        local = (
            space.element.mass.operator.T @ loads[0] + unit.real.T @ along_s + unit.imag.T @ along_t
        )
        load = sums_by(space.nodes.ravel(), local.ravel(), space.size)
        if extremes is not None:
            cavity, node, share = extremes
            load += sums_by(node, share * (own * rule.span)[cavity], space.size)
        if walls:
            u = bracket.theta - lag
            tangent = 4 * STEFAN_BOLTZMANN * walls.kelvin**3
            flows = tangent * walls.radiosity.exchanged(walls.radiosity.at_points(u))
            local = space.line.mass.operator.T @ (flows - network.flows(u))
            load += sums_by(network.nodes.ravel(), local.ravel(), space.size)
        if not load.any():
            break
        system.load = load
        lag = system.solve(terms, _ACCURACY, 0.0, true)
        lagging = gradients(space, space.rises(lag))
    return lag, lagging


def _extremes(steady: SteadyState[Bracket]) -> tuple[IntArray, IntArray, FloatArray]:
    """The cavity, the vertex and ±1, where θ is greatest and least in each cavity."""
    mesh, coupling = steady.bracket.space.mesh, steady.coupling
    cavity = np.tile(coupling.cavity_of_cells, len(mesh.cells))
    vertex, cavity = mesh.cells.ravel()[cavity >= 0], cavity[cavity >= 0]
    order = np.lexsort((steady.bracket.theta[vertex], cavity))
    first = np.diff(cavity[order], prepend=-1).nonzero()[0]
    chosen = order[np.concatenate([first, np.append(first[1:], len(order)) - 1])]
    return cavity[chosen], vertex[chosen], np.repeat([-1.0, 1.0], len(first))

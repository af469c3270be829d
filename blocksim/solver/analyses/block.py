"""The steady 2D analysis of a section: mesh, solve and refine, then read the figures off."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.limits import MAX_NODES
from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.physics.cavity import CavityConductivity
from blocksim.solver.adapt import adapt
from blocksim.solver.analyses.radiant import solve_radiant
from blocksim.solver.analyses.rule_warnings import rule_warnings
from blocksim.solver.analyses.steady import SteadyState
from blocksim.solver.analyses.warnings import convergence_warnings, material_warnings
from blocksim.solver.bounds.bracket import Bounds, Bracket
from blocksim.solver.bounds.indicator import error_indicator
from blocksim.solver.elements.boundary import Boundary
from blocksim.solver.field import Field, NodalFields, temperature_at, unfolded
from blocksim.solver.linear.threads import one_blas_thread
from blocksim.solver.media.medium import Medium
from blocksim.solver.mesh.first import first_mesher
from blocksim.solver.mesh.mesh import ErrorIndicator
from blocksim.solver.mesh.plan import Plan, for_bare_joints, plan_of
from blocksim.solver.radiation.flux_lines import with_even_radiation
from blocksim.solver.radiation.network import check_size
from blocksim.solver.solution import CavityResult, Conditions, HeatShares, Solution, Surface

_NEGLIGIBLE_RESISTANCE = 1e-9
"""m²K/W. Below this a face is fixed: its drop in temperature would be lost in rounding."""
_LAYERED_TOLERANCE = 5e-4
"""Plain layers need one column of cells, so solving them closely costs next to nothing."""


def faces_of(case: Case, inside: float | None = None) -> tuple[Boundary, Boundary]:
    """The inside at θ = 1 and the outside at θ = 0, behind the case's surface resistances.

    `inside` stands in for the case's own, m²K/W.
    """
    given = case.inside.resistance if inside is None else inside, case.outside.resistance
    inner, outer = (0.0 if each < _NEGLIGIBLE_RESISTANCE else each for each in given)
    return Boundary("inside", 1.0, inner), Boundary("outside", 0.0, outer)


def refine(
    medium: Medium,
    faces: tuple[Boundary, Boundary],
    tolerance: float,
    most_nodes: int = MAX_NODES,
    as_wall: bool = False,
    on_mesh: Callable[..., SteadyState[Bracket]] = solve_radiant,
) -> tuple[Plan, SteadyState[Bracket]]:
    """A medium's plan, and its solution on the first mesh that meets the tolerance.

    `as_wall`, the mesh is to resolve the inside's coldest spot too. `on_mesh` takes the
    arguments of `solve_steady`.
    """
    plan = plan_of(medium.section, medium.typical)
    if as_wall:
        plan = for_bare_joints(plan)
    aim = min(tolerance, _LAYERED_TOLERANCE) if plan.layered else tolerance
    if medium.radiosity:
        check_size(medium.section, plan.mirror is not None)
    mesher = first_mesher(plan, aim, most_nodes)
    solve = partial(on_mesh, medium, plan.stand_in, faces, aim)
    with one_blas_thread():
        return plan, adapt(mesher, solve, _indicator, aim, most_nodes)


def solve_section(
    case: Case,
    section: Section,
    tolerance: float,
    probes: Mapping[str, tuple[float, float]] | None = None,
    most_nodes: int = MAX_NODES,
    faces: tuple[Boundary, Boundary] | None = None,
    as_wall: bool = False,
) -> Solution:
    """Solve a section between the airs of a case. `probes` are in the case's units."""
    faces = faces or faces_of(case)
    inside, outside = (face.resistance for face in faces)
    medium = Medium(case, section)
    plan, steady = refine(medium, faces, tolerance, most_nodes, as_wall)
    bracket = steady.bracket
    cavities, shares = _by_mechanism(steady)
    u_value = bracket.u_value(bracket.middle)
    means = 1 - inside * u_value, outside * u_value
    theta = bracket.with_estimated_flow(bracket.theta, bracket.space.vertices)
    flow = u_value * medium.difference * bracket.width
    nodal = NodalFields(
        bracket.space,
        plan.mirror,
        medium.nodal_temperature(theta, bracket.space.vertices),
        bracket.stream * flow,
        bracket.cell_means(bracket.conductivity),
        medium.air_range,
    )
    extremes = _face_extremes(bracket, theta)
    surfaces = [
        _surface(*(medium.outside + medium.difference * each for each in (mean, *along)))
        for mean, along in zip(means, extremes, strict=True)
    ]
    probed: dict[str, float] = {}
    if probes:
        x, y = section.from_drawn(*np.array(list(probes.values())).T)
        probed = dict(zip(probes, temperature_at(nodal, x, y).tolist(), strict=True))
    unfold: Callable[[Section, NodalFields], Field] = unfolded
    if bracket.radiant:
        unfold = partial(_unfolded_with_radiation, bracket.radiant.stream * flow, cavities.total)
    unconverged = convergence_warnings(steady, tolerance)
    return Solution(
        name=case.name,
        lambda_eq=bracket.middle,
        lambda_eq_bounds=(steady.lower, steady.upper),
        resistance=section.thickness / bracket.middle,
        u_value=u_value,
        u_value_bounds=(bracket.u_value(steady.lower), bracket.u_value(steady.upper)),
        heat_flux=u_value * medium.difference,
        inside_surface=surfaces[0],
        outside_surface=surfaces[1],
        f_rsi=extremes[0][0],
        void_fraction=section.void_fraction,
        gross_density=section.gross_density,
        probes=probed,
        cavities=_cavities(steady, cavities),
        heat_shares=shares,
        conditions=conditions_of(case, steady),
        tolerance=tolerance,
        nodes=steady.nodes,
        iterations=steady.iterations,
        converged=not unconverged,
        energy_imbalance=abs(steady.imbalance) / (u_value * bracket.width),
        warnings=[
            *unconverged,
            *section.warnings,
            *rule_warnings(case, steady),
            *material_warnings(section, nodal.space.mesh, nodal.temperature, nodal.limits),
        ],
        case=case,
        section=section,
        _unfold=partial(unfold, section, nodal),
    )


def conditions_of(case: Case, steady: SteadyState[Bounds]) -> Conditions:
    """What a solve of the case assumed."""
    inside, outside = steady.bracket.faces.resistance[[0, -1]].tolist()
    ends = "periodic" if steady.coupling.medium.section.periodic else "adiabatic"
    return Conditions(case.air.model, case.air.radiation, ends, inside, outside)


def _unfolded_with_radiation(
    carried: FloatArray, cavities: FloatArray, section: Section, nodal: NodalFields
) -> Field:
    """The fields with the radiant heat in the cavities' flux, and in their conductivity."""
    region = nodal.space.mesh.region
    is_air = (region > 0) & (region <= len(cavities))
    with one_blas_thread():
        stream = with_even_radiation(nodal.space, nodal.stream_function, carried, is_air)
    conductivity = np.where(is_air, cavities.take(region - 1, mode="clip"), nodal.conductivity)
    return unfolded(section, replace(nodal, stream_function=stream, conductivity=conductivity))


def _indicator(steady: SteadyState[Bracket]) -> ErrorIndicator:
    return error_indicator(steady.bracket, steady.sampling_error)


def _face_extremes(bracket: Bracket, theta: FloatArray) -> list[tuple[float, float]]:
    """The least and the greatest θ at the nodes of each face."""
    sides = bracket.faces.sides
    along = theta.take(sides.nodes)
    along[2] += (along[0] + along[1]) / 2
    starts = sides.group.searchsorted((0, 1))
    least = np.minimum.reduceat(along.min(axis=0), starts).tolist()
    most = np.maximum.reduceat(along.max(axis=0), starts).tolist()
    return [(max(low, 0.0), min(high, 1.0)) for low, high in zip(least, most, strict=True)]


def _surface(mean: float, *extremes: float) -> Surface:
    # On an even surface, rounding could put the mean outside the extremes.
    return Surface(mean, min(mean, *extremes), max(mean, *extremes))


def _cavities(steady: SteadyState[Bracket], parts: CavityConductivity) -> tuple[CavityResult, ...]:
    state, area = steady.state, steady.coupling.medium.area
    columns = [
        area,
        state.depth,
        area / state.depth,
        state.temperature,
        state.temperature_drop,
        1 + parts.convection / parts.conduction,
        parts.total,
        parts.radiation,
    ]
    return tuple(map(CavityResult, *np.array(columns).tolist()))


def _by_mechanism(steady: SteadyState[Bracket]) -> tuple[CavityConductivity, HeatShares]:
    """The cavities' conductivities, and the shares of ∫ q_y that the solid and they carry."""
    bracket, parts, coupling = steady.bracket, steady.cavities, steady.coupling
    scale = bracket.space.mesh.areas / bracket.thickness
    conducted = coupling.cavity_sums(bracket.unit_flux.imag * scale)
    if bracket.radiant is None:
        shares = (np.array(parts) @ (conducted / parts.total)).tolist()
        return parts, HeatShares(max(1 - sum(shares), 0.0), *shares)
    radiated = coupling.cavity_sums(
        bracket.space.mean_gradients(bracket.radiant.stream).real * scale
    )
    shares = [*(np.array(parts[:2]) @ (conducted / parts.air)).tolist(), float(radiated.sum())]
    # Radiation gets the conductivity that carries its heat down the cavity's mean gradient. Where
    # there is next to none, it keeps the one of equal energy.
    slope = bracket.space.mean_gradients(bracket.space.rises(bracket.theta)).imag
    fall = -coupling.cavity_sums(slope * scale) / (bracket.u_value(bracket.upper) * bracket.width)
    by_flow = coupling.with_images(radiated / (fall + 1e-300))
    sound = (by_flow > parts.radiation / 10) & (by_flow < 10 * parts.radiation)
    parts = parts._replace(radiation=np.where(sound, by_flow, parts.radiation))
    return parts, HeatShares(max(1 - sum(shares), 0.0), *shares)

"""From a block's derivatives to figures in a maker's terms."""

import logging
from collections.abc import Iterator

import numpy as np

from blocksim.arrays import BoolArray, sums_by
from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.model.tables.shapes import Cavity
from blocksim.solver.analyses.block import conditions_of
from blocksim.solver.analyses.gradients.derivatives import (
    Derivatives,
    Edges,
    conductivity_key,
    differentiate,
)
from blocksim.solver.analyses.rule_warnings import rule_warnings
from blocksim.solver.analyses.warnings import convergence_warnings, material_warnings
from blocksim.solver.sensitivity_figures import Effect, HoleWall, SensitivityFigures

_log = logging.getLogger("blocksim")

_DIE_WEAR = 0.0005
"""What a worn die adds to every web, m."""
_CONDUCTIVITY, _MOISTURE, _EMISSIVITY = 0.05, 0.01, 0.05
"""The steps that effects are quoted for: a share of λ, a moisture content, and an emissivity."""
_WALL_ERROR = 3
"""The sum over the walls is off by up to this many half-widths of the sum of their sizes."""
_GROWTH_ERROR, _MOST_TIGHTENING = 5, 8
"""In tolerances, what `web_growth` may be off by; and how much finer a second solve gets for it."""
_CURVE = np.cos(np.radians(30))
"""Edges that turn by less than 30° are parts of one curved wall."""
_ODD_EMISSIVITY = 0.1234567
"""A value that no case gives, by which the cavities that follow [air] are recognised."""


def sensitivity_figures(case: Case, tolerance: float) -> SensitivityFigures:
    """Differentiate the bare block, a second time on a finer mesh if `web_growth` needs it."""
    _log.info("The block and its adjoint")
    found = differentiate(case, tolerance)
    edges, unconverged = found.edges(), convergence_warnings(found.steady, tolerance)
    # Some walls gain what others lose. Where little is left, the same error counts for more.
    error = _WALL_ERROR * found.steady.half_width * np.abs(edges.growth).sum()
    allowed = _GROWTH_ERROR * tolerance * abs(edges.growth.sum())
    if error > 1.5 * allowed and not unconverged:
        closer = found.steady.half_width * max(allowed / error, 1 / _MOST_TIGHTENING)
        _log.info("Again on a finer mesh, for the growth of the webs")
        found = differentiate(case, closer)
        edges = found.edges()
    steady, bracket, medium = found.steady, found.steady.bracket, found.steady.coupling.medium
    section, lambda_eq = medium.section, bracket.middle
    temperature = medium.nodal_temperature(bracket.theta, bracket.space.vertices)
    effects = [*_effects(case, found, edges)]
    return SensitivityFigures(
        name=case.name,
        lambda_eq=lambda_eq,
        lambda_eq_bounds=(steady.lower, steady.upper),
        units=case.units,
        derivatives={each.key: lambda_eq * each.change / each.step + 0.0 for each in effects},
        effects=tuple(sorted(effects, key=lambda each: -abs(each.change))),
        walls=_walls(section, edges, lambda_eq),
        conditions=conditions_of(case, steady),
        tolerance=tolerance,
        nodes=steady.nodes,
        converged=not unconverged,
        warnings=[
            *unconverged,
            *section.warnings,
            *rule_warnings(case, steady),
            *material_warnings(section, bracket.space.mesh, temperature, medium.air_range),
        ],
        case=case,
        section=section,
    )


def _effects(case: Case, found: Derivatives, edges: Edges) -> Iterator[Effect]:
    section = found.steady.coupling.medium.section
    for index, (name, material) in enumerate(section.materials.items()):
        for key, slope in found.of_material(index).items():
            if key == conductivity_key(material):
                label, step = f"5 % more in the λ of {name}", _CONDUCTIVITY * getattr(material, key)
                label += "'s solid" * key.startswith(("solid", "skeleton"))
            else:
                basis = "mass" if key.endswith("mass") else "volume"
                label, step = f"1 % more moisture in {name}, by {basis}", _MOISTURE
            yield Effect(label, f"materials.{name}.{key}", step, step * slope)
    slope = found.of_emissivity(_with_airs_emissivity(case, section))
    yield Effect("0.05 less emissivity", "air.emissivity", -_EMISSIVITY, -_EMISSIVITY * slope + 0.0)
    change = _DIE_WEAR * float(edges.growth.sum()) / 2
    yield Effect(
        "0.5 mm of die wear: every web thicker", "web_growth", _DIE_WEAR / case.unit, change
    )


def _with_airs_emissivity(case: Case, section: Section) -> BoolArray:
    """Whether each cavity takes the emissivity of [air], and has none of its own."""
    same = (section.emissivity == case.air.emissivity).all(axis=1)
    shapes = (shape for _, shape in case.labelled_shapes() if isinstance(shape, Cavity))
    if all(shape.emissivity != case.air.emissivity for shape in shapes):
        return same
    marked = case.replace({"air.emissivity": _ODD_EMISSIVITY}).section().emissivity[:, 0]
    return marked == _ODD_EMISSIVITY if len(marked) == len(same) else same


def _walls(section: Section, edges: Edges, lambda_eq: float) -> tuple[HoleWall, ...]:
    """Edges that follow one another smoothly, and face the same way, make one wall."""
    start, end, region, growth = edges
    if not len(start):
        return ()
    lengths = np.abs(end - start)
    heading = (end - start) / lengths
    is_level = np.abs(heading.real) > np.abs(heading.imag) + 1e-6
    facing = np.where(is_level, np.sign(heading.real), 2 * np.sign(heading.imag))
    # A ring's edges come in order, so each follows the one before it; the first follows the last.
    is_first = start != np.roll(end, 1)
    is_first |= region != np.roll(region, 1)
    is_first[0] = True
    firsts = is_first.nonzero()[0]
    before = np.arange(len(start)) - 1
    before[firsts] = np.append(firsts[1:], len(start)) - 1
    joins = (start == end[before]) & (facing == facing[before])
    joins &= (heading * heading[before].conj()).real > _CURVE
    wall = (~joins | is_first).cumsum() - 1
    wraps = is_first & joins & (wall != wall[before])
    late = np.isin(wall, wall[wraps])
    renumbered = np.arange(wall[-1] + 1)
    renumbered[wall[wraps]] = wall[before[wraps]]
    wall = np.unique(renumbered[wall], return_inverse=True)[1]
    order = np.lexsort((late, wall))
    origin = complex(*section.origin)
    starts, ends = (
        ((each[order] + origin) / section.unit).round(9)[:, None].view(float).tolist()
        for each in (start, end)
    )
    stops = np.bincount(wall).cumsum().tolist()
    columns = (
        sums_by(wall, lengths) / section.unit,
        -sums_by(wall, growth) * lambda_eq * section.unit,
    )
    return tuple(
        HoleWall(tuple(map(tuple, [*starts[low:high], ends[high - 1]])), length, derivative)
        for low, high, length, derivative in zip(
            [0, *stops], stops, *np.array(columns).tolist(), strict=False
        )
    )

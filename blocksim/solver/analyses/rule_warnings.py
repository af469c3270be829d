"""Warnings where a cavity's rule does not suit it."""

import math

import numpy as np
import shapely

from blocksim.arrays import FloatArray, sums_by
from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.model.tables.wall import HEAD_JOINT
from blocksim.physics.cavity import box_radiation, iso6946
from blocksim.solver.analyses.cavity_shapes import irregular_cavities, radiant_depth
from blocksim.solver.analyses.steady import SteadyState
from blocksim.solver.bounds.bracket import Bounds

ABOUT_PLATES = "The 'plates' model"
"""How every warning about that model starts."""

_MATTERS = 0.02
"""The change in λ_eq from which another model is worth a warning: four default tolerances."""
_BROAD = 3
"""A cavity this many times as broad as deep passes for a pair of plates."""
_NARROW_MATTERS = 0.005
"""The default tolerance."""
_NARROW_JOINT = 5
"""A joint is narrow if this many times as deep as wide. A pocket between two grooves is not."""
_DEEP_JOINT = 0.2
"""Of the block's thickness. The play around a tongue is shallower: 0.11 in `clay-block`."""
_TRY_RADIOSITY = 'radiation = "radiosity" under [air]'


def rule_warnings(case: Case, steady: SteadyState[Bounds]) -> list[str]:
    """Warn where the cavity rule does not suit a section or a wall that has been solved."""
    section = steady.coupling.medium.section
    if case.air.radiation == "radiosity" or len(section.cavities) == 0:
        return []
    of_plates = []
    if case.air.model == "plates":
        named = "model" in case.air.model_fields_set
        of_plates = ([] if named else _default_warnings(steady)) or _narrow_warnings(steady)
    return [*of_plates, *_shape_warnings(steady, case.units), *_joint_warnings(case, section)]


def _energy_shares(steady: SteadyState[Bounds]) -> FloatArray:
    """For each cavity, ∂ln λ_eq/∂ln λ. In a half model it counts for its mirror image too."""
    energy = steady.bracket.energy
    return steady.coupling.cavity_sums(energy) / energy.sum()


def _default_warnings(steady: SteadyState[Bounds]) -> list[str]:
    """Whether `plates`, which the case did not ask for, lies well above `iso6946`."""
    # In logarithms, the first order lies midway between cavities in series and in parallel.
    ratios = steady.cavities.total / iso6946(steady.state).total
    excess = math.expm1(_energy_shares(steady) @ np.log(ratios))
    if excess <= _MATTERS:
        return []
    return [
        f"{ABOUT_PLATES} is used, since the case names none. It gives a conductivity about "
        f"{100 * excess:.0f} % above that of 'iso6946', the standard's rule for masonry. "
        'Consider model = "iso6946" under [air].'
    ]


def _narrow_warnings(steady: SteadyState[Bounds]) -> list[str]:
    """Whether `plates` overstates λ_eq, by taking narrow cavities for endless ones."""
    state, cavities = steady.state, steady.cavities
    narrow = state.breadth < _BROAD * state.depth
    if not narrow.any():
        return []
    excess = narrow * (cavities.radiation - box_radiation(state)) / cavities.total
    effect = excess @ _energy_shares(steady)
    if effect < _NARROW_MATTERS:
        return []
    return [
        f"{ABOUT_PLATES} overstates radiation in cavities less than {_BROAD} times as broad as "
        f"deep ({narrow.sum()} here), which adds about {100 * effect:.1f} % to the conductivity. "
        'Consider model = "iso6946" under [air].'
    ]


def _shape_warnings(steady: SteadyState[Bounds], units: str) -> list[str]:
    """Whether slanted and concave cavities radiate so unlike their rectangles that it matters.

    The estimate tells large errors from small ones, but is too rough to be printed.
    """
    bracket, section = steady.bracket, steady.coupling.medium.section
    chosen, shapes = irregular_cavities(section)
    if len(chosen) == 0:
        return []
    shares, turns = _energy_shares(steady)[chosen], np.exp(2j * np.angle(bracket.unit_flux))
    weighted = turns * bracket.energy / bracket.energy.sum()
    flow = sums_by(bracket.space.mesh.region, weighted, len(section.material_index))[chosen + 1]
    by_shape = radiant_depth(shapes, flow / (shares + 1e-300))
    depth = steady.state.depth[chosen]
    slenderness = depth / steady.state.breadth[chosen]
    by_rule = depth * (1 + np.hypot(1, slenderness) - slenderness) / 2
    radiant = (steady.cavities.radiation / steady.cavities.total)[chosen]
    errors = -shares * np.log1p(radiant * (by_shape / by_rule - 1))
    if abs(errors.sum()) < _MATTERS:
        return []
    worst = section.cavities[chosen[np.abs(errors).argmax()]]
    inside = shapely.get_coordinates(shapely.point_on_surface(worst))[0]
    x, y = ((inside + section.origin) / section.unit).round(9)
    return [
        f"The equivalent rectangle is unreliable for slanted or concave cavities ({len(chosen)} "
        f"here, one at x = {x:z.4g}, y = {y:z.4g} {units}), and may put the conductivity off by "
        f"several percent or more. To see by how much, set {_TRY_RADIOSITY}."
    ]


def _joint_warnings(case: Case, section: Section) -> list[str]:
    """Whether a wall's head joint is a slit along the heat flow, for which no rule was made."""
    if case.wall is None or not section.joint_air:
        return []
    joint = case.wall.head_joint
    # The bare block keeps the gaps between its neighbours, even where the wall fills them.
    spans = joint.spans(HEAD_JOINT, case.block.thickness, case.materials) if joint else []
    if spans and all(span.filling for span in spans):
        return []
    gaps = list(section.joint_air)
    _, y0, _, y1 = section.cavity_boxes[gaps].T
    narrow = (y1 - y0) ** 2 >= _NARROW_JOINT * section.cavity_areas[gaps]
    if not (narrow & (y1 - y0 >= _DEEP_JOINT * case.block.thickness * case.unit)).any():
        return []
    return [
        "The open head joint is treated as one deep cavity, which overstates the radiation along "
        f"so narrow a gap. For what its walls really exchange, set {_TRY_RADIOSITY}."
    ]

"""How much a pixel's error in the webs moves λ_eq, for a section that was traced from a picture."""

import math
from dataclasses import replace

import numpy as np
import shapely

from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.solver.analyses.block import solve_section
from blocksim.solver.solution import Solution

_TOLERANCE = 5e-4
_MOST_NODES = 200_000


def pixel_warnings(solution: Solution) -> list[str]:
    """Solve with webs as traced and thicker, if the case states the size of a pixel."""
    case = solution.case
    pixel = case.block.pixel_size
    if pixel is None or len(solution.section.cavities) == 0:
        return []
    # The change is often smaller than the default bounds, which would hide it.
    tolerance = min(solution.tolerance, _TOLERANCE)
    section = case.section(tolerance)
    traced, thicker = (
        solve_section(case, each, tolerance, most_nodes=_MOST_NODES)
        for each in (section, _with_thicker_webs(section, pixel * case.unit))
    )
    (lower, upper), (least, most) = traced.lambda_eq_bounds, thicker.lambda_eq_bounds
    ratios = least / upper, thicker.lambda_eq / traced.lambda_eq, most / lower
    change = _change(*(100 * (ratio - 1) for ratio in ratios))
    return [
        f"Traced from a picture with pixels of {pixel:.2g} {case.units}: webs one pixel thicker "
        f"would {change}. The bounds do not cover this."
    ]


def picture_warnings(case: Case) -> list[str]:
    """In place of `pixel_warnings`, for an analysis that does not solve with thicker webs."""
    if case.block.pixel_size is None:
        return []
    return [
        "Traced from a picture: the errors do not cover its pixels. 'blocksim solve' says how "
        "much one pixel moves λ_eq."
    ]


def _with_thicker_webs(section: Section, pixel: float) -> Section:
    """Every cavity's walls move in by half a pixel. The outline and the head joint stay."""
    fixed = [*section.joint_air, *(cut.cavity for cut in section.cut_cavities)]
    polygons = section.polygons.copy()
    for number in np.setdiff1d(np.arange(len(section.cavities)), fixed):
        parts = shapely.get_parts(polygons[number].buffer(-pixel / 2, join_style="mitre"))
        # A cavity that would vanish or fall apart is too fine for the picture anyway.
        if len(parts) == 1 and parts[0].area > pixel**2:
            polygons[number] = parts[0].simplify(section.noise)
    return replace(section, polygons=polygons)


def _change(least: float, best: float, most: float) -> str:
    """In words, from per cent. The last digit is off by at most one within the bounds."""
    if least <= 0 <= most:
        return f"move λ_eq by less than {math.ceil(10 * max(most, -least)) / 10:g} %"
    verb = "raise" if best > 0 else "lower"
    least, best, most = sorted(map(abs, (least, best, most)))
    error = max(most - best, best - least)
    if error <= 0.1 <= best:
        return f"{verb} λ_eq by {best:.1f} %"
    if error <= 0.5 and best >= 1:
        return f"{verb} λ_eq by about {best:.0f} %"
    return f"{verb} λ_eq by {math.floor(10 * least) / 10:g} to {math.ceil(10 * most) / 10:g} %"

"""What a reader must know to judge a result: only what applies to its case."""

from collections.abc import Iterator

from blocksim.io.display.figures import surface_resistances_text
from blocksim.io.report.wall_assumptions import wall_assumptions
from blocksim.model.geometry.outline import is_shaped
from blocksim.model.masonry import stack_of
from blocksim.solver.solution import Solution

_FROM_SECONDARY = "The formulas follow secondary sources, not the standard's own text."
_CAVITY_RULES = {
    "plates": "It takes a cavity's walls as endless parallel plates, which overstates radiation "
    "unless the cavity is much broader than deep.",
    "iso6946": f"The rule is that of ISO 6946 for air voids. {_FROM_SECONDARY}",
    "iso10077": f"The rule is that of ISO 10077-2 for frame cavities. {_FROM_SECONDARY}",
    "iso15099": f"The rule is that of ISO 15099 for tall cavities. {_FROM_SECONDARY}",
}
_ENDS = {
    "adiabatic": "The {block}'s two ends are adiabatic: no heat crosses them.",
    "periodic": "The {block}'s two ends are periodic: heat that leaves through one enters "
    "through the other, as in an endless course. A cavity that continues across them is one "
    "cavity.",
}


def assumptions(solution: Solution) -> Iterator[str]:
    """The assumptions behind a result, one paragraph each."""
    case, section, conditions = solution.case, solution.section, solution.conditions
    level = "two-dimensional, in a level section"
    if case.wall and case.wall.in_3d:
        level = f"three-dimensional in the wall. In the bare block it is {level}"
    yield (
        f"Heat flow is steady and {level}. Each face meets its air through a constant surface "
        f"resistance: {surface_resistances_text(conditions)}."
    )
    yield from wall_assumptions(solution)
    yield _ENDS[conditions.ends].format(block="bare block" if solution.wall else "block")
    yield (
        "λ_eq is the conductivity of a solid block of the same thickness and U-value. "
        "Its bounds come from two solves, of which one can only overestimate the heat flow and the "
        "other only underestimate it. They cover the error of the grid, at the conductivities "
        "reached. They do not cover the material data, the cavity model, or local values such as "
        "temperatures."
    )
    whole = stack_of(case, solution.wall.solution.section).parts if solution.wall else section
    if solution.cavities or len(whole.cavities):
        yield from _radiosity(solution) if conditions.radiation == "radiosity" else _rule(solution)
    if section.shape_error:
        yield "Circles are solved as polygons, and the bounds are widened to allow for that."
    if is_shaped(case.block):
        yield (
            "One pitch of a course of these blocks is solved. Gaps between the blocks are air. "
            "The thickness is the overall one, and shallow grooves in the faces count as solid."
        )
    if any(material.is_wet for material in whole.materials.values()):
        yield "The moisture content is an input: neither its transport nor ice is modelled."
    if any(material.base for material in whole.materials.values()):
        yield "Materials from the built-in library have typical values, not those of a product."
    yield "This is a calculation. It is no test result, and no declaration of conformity."


def _rule(solution: Solution) -> Iterator[str]:
    model = solution.conditions.cavity_model
    yield (
        "Each cavity is closed, and acts as a solid whose one conductivity stands for "
        "conduction, convection and radiation at the cavity's own temperatures. "
        f"The cavity model is {model}. {_CAVITY_RULES[model]}"
    )


def _radiosity(solution: Solution) -> Iterator[str]:
    model, wall = solution.conditions.cavity_model, solution.case.wall
    yield (
        "Each cavity is closed. Radiation is solved by radiosity: the cavity's walls are grey and "
        "diffuse, exchange heat by their view factors, and are endless in height. That is no "
        "standard's rule, and the bounds take its error from an estimate. The air acts as a solid "
        "whose one conductivity stands for conduction and convection. For those, the cavity model "
        f"is {model}." + ("" if model == "plates" else f" {_FROM_SECONDARY}")
    )
    if wall and wall.in_3d:
        yield (
            "In the three-dimensional wall, each cavity is a solid of one conductivity, fitted so "
            "that the level section agrees with radiosity. Any air gaps in the bed joint keep the "
            f"rule of {model}, for radiation too."
        )

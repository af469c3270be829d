"""What a notebook shows of a case and of each kind of result. Nothing large is solved or drawn."""

import numpy as np
from matplotlib.axes import Axes

from blocksim.io.display.card import card
from blocksim.io.display.declared import figure_rows
from blocksim.io.display.description import (
    UNFINISHED,
    description_rows,
    headline,
    surroundings_rows,
)
from blocksim.io.display.figures import bounded_row
from blocksim.io.display.periodic import periodic_rows
from blocksim.io.display.sensitivity import FIRST_ORDER, effect_rows
from blocksim.io.display.summary import status, summary_rows
from blocksim.io.plots import canvas
from blocksim.io.plots.fields import (
    draw_bands,
    draw_colour_bar,
    draw_temperature,
    temperature_scale,
)
from blocksim.io.plots.figure import Picture, png_bytes
from blocksim.io.plots.sections import draw_section
from blocksim.io.plots.sections import plot_case as plot_case  # For `Case.plot`.
from blocksim.io.plots.sensitivity import draw_map
from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.model.warnings import case_warnings
from blocksim.solver.analyses.declared_values import DeclaredValues
from blocksim.solver.periodic_figures import PeriodicFigures
from blocksim.solver.sensitivity_figures import SensitivityFigures
from blocksim.solver.solution import Solution

_PANEL_INCHES, _DOTS_PER_INCH = 3.4, 90
_MOST_NODES_DRAWN = 20_000
"""Contours on a finer mesh take over a second, so its field is sampled instead."""
_SAMPLES = 300
"""Along each side: about one for each pixel."""


def case_html(case: Case) -> str:
    """The section, in its wall if it has one, with its measures and its materials."""
    rows, surroundings = description_rows(case), list(surroundings_rows(case))
    return card(
        case.name,
        headline(case),
        rows[: -len(surroundings)],
        more=surroundings,
        picture=_section_picture(case),
        warnings=[*case.warnings, *case_warnings(case), *case.section().warnings],
        notes=case.notes,
    )


def solution_html(solution: Solution) -> str:
    """The temperatures with the leading figures: those of the wall, where there is one."""
    rows = summary_rows(solution)
    # The first group is the block's; a wall has two, the second being its check for mould.
    cut = [index for index, row in enumerate(rows) if not row][1 if solution.wall else 0]
    return card(
        solution.name,
        f"{headline(solution.case)}. {status(solution)}",
        rows[:cut],
        more=rows[cut:],
        picture=_temperature_picture(solution),
        warnings=solution.warnings,
    )


def response_html(figures: PeriodicFigures) -> str:
    """The section with the periodic figures."""
    u_value = bounded_row("U-value", figures.u_value, figures.u_value_bounds, "W/(m²K)")[:3]
    return card(
        figures.name,
        headline(figures.case),
        [(f"At a period of {figures.period_hours:g} h",), *periodic_rows(figures), u_value],
        picture=_section_picture(figures.case),
        warnings=[UNFINISHED] * (not figures.converged) + list(figures.warnings),
    )


def declaration_html(values: DeclaredValues) -> str:
    """The section with the declared values of the case's own material and mortar."""
    return card(
        values.product,
        headline(values.case),
        [("Declared values: the upper bounds, rounded up",), *figure_rows(values)],
        picture=_section_picture(values.case),
        warnings=[UNFINISHED] * (not values.converged) + list(values.warnings),
    )


def sensitivity_html(figures: SensitivityFigures) -> str:
    """The map of the walls, with the ranking of what else changes λ_eq."""
    value = bounded_row("λ_eq", figures.lambda_eq, figures.lambda_eq_bounds, "W/(m K)")[:3]
    ax = _axes(figures.section)
    draw_map(ax, figures)
    return card(
        figures.name,
        headline(figures.case),
        [("The bare block",), value, ("Change in λ_eq",), *effect_rows(figures)],
        picture=png_bytes(canvas.figure_of(ax), _DOTS_PER_INCH),
        warnings=[UNFINISHED] * (not figures.converged) + list(figures.warnings),
        notes=[FIRST_ORDER],
    )


def _axes(section: Section) -> Axes:
    width, height = canvas.panel_size(canvas.extent(section), _PANEL_INCHES)
    return Picture(width + 2.0, height + 1.5).add_subplot()


def _section_picture(case: Case) -> bytes:
    section = case.wall_section() if case.wall else case.section()
    ax = _axes(section)
    draw_section(ax, case, section, "Section of the wall" if case.wall else "")
    return png_bytes(canvas.figure_of(ax), _DOTS_PER_INCH)


def _temperature_picture(solution: Solution) -> bytes:
    title, wall = "", solution.case.wall
    if wall and solution.wall:
        solution = solution.wall.solution
        title = "Level section, without the bed joint" if wall.in_3d else "Section of the wall"
    section, scale = solution.section, temperature_scale([solution])
    ax = _axes(section)
    if solution.nodes <= _MOST_NODES_DRAWN:
        draw_temperature(ax, solution, scale)
    else:
        x, y = np.meshgrid(*np.linspace(0, [section.width, section.thickness], _SAMPLES).T)
        temperature = solution.fields.temperature_at(x.ravel(), y.ravel()).reshape(x.shape)
        places = np.moveaxis(canvas.drawn(section, np.stack([x, y], axis=-1)), -1, 0)
        if scale.isotherms is None:
            ax.set_facecolor(tuple(scale.colours.to_rgba(temperature[0])[0]))
        else:
            draw_bands(ax.contourf, (*places, temperature), scale)
        canvas.draw_edges(ax, section)
    canvas.draw_frame(ax, solution.case, canvas.extent(section), title)
    draw_colour_bar(ax, scale)
    return png_bytes(canvas.figure_of(ax), _DOTS_PER_INCH)

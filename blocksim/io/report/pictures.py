"""The report's pictures, in rows that suit the width of a page."""

import math

from blocksim.io.plots import Picture, canvas, plot_solution
from blocksim.io.plots.figure import png_bytes
from blocksim.io.plots.sections import draw_section
from blocksim.solver.solution import Solution

_PANEL_INCHES = 3.6
_ABOVE_AND_BELOW, _BESIDE = 1.4, 2.0
"""Inches round a panel, for its title, labels, and legend or colour bar."""


def leading_picture(solution: Solution) -> bytes:
    """The section and its temperatures: of the wall where there is one."""
    return _panels(solution, ["section", "wall" if solution.wall else "temperature"])


def further_picture(solution: Solution) -> bytes:
    """The bed joint, the heat flux, the surfaces, and any profile of moisture."""
    wall = solution.case.wall
    kinds = ["joint", "wall surface"] if wall and wall.in_3d else []
    kinds += ["flux", "surface"]
    if any(material.kinks() for material in solution.section.materials.values()):
        kinds += ["moisture", "conductivity"]
    return _panels(solution, kinds)


def _panels(solution: Solution, kinds: list[str]) -> bytes:
    corners = canvas.extent(solution.section)
    width, height = canvas.panel_size(corners, _PANEL_INCHES)
    columns = 1 if canvas.is_flat(corners) else 2
    rows = math.ceil(len(kinds) / columns)
    upright = 2.4 if "joint" in kinds else 1.4
    figure = Picture(
        columns * (max(width, _PANEL_INCHES) + _BESIDE),
        rows * (max(height, upright) + _ABOVE_AND_BELOW),
    )
    for place, kind in enumerate(kinds, 1):
        ax = figure.add_subplot(rows, columns, place)
        if kind == "section" and solution.wall:
            draw_section(ax, solution.case, solution.wall.solution.section, "Section of the wall")
        else:
            plot_solution(solution, kind, ax)
    return png_bytes(figure)

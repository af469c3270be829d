"""Pictures of one result, and of several side by side."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from blocksim.errors import InputError, nearest_hint
from blocksim.io.display.digits import bounded
from blocksim.io.plots import canvas
from blocksim.io.plots.fields import FIELD_KINDS, draw_colour_bar
from blocksim.io.plots.figure import Picture
from blocksim.io.plots.sections import draw_section
from blocksim.io.plots.surfaces import draw_surfaces
from blocksim.io.plots.text import plain_text
from blocksim.io.plots.walls import draw_joint, draw_wall_surface
from blocksim.solver.solution import Solution

_WALL_KINDS = ("wall", "joint", "wall surface")
KINDS = ("overview", "section", *FIELD_KINDS, "surface", *_WALL_KINDS)
_MOST_COLUMNS = 4
_UPRIGHT_INCHES = 3.2


def plot_solution(solution: Solution, kind: str | None = None, ax: Axes | None = None) -> Figure:
    """Draw a result.

    Parameters
    ----------
    solution : Result
        As `blocksim.solve` returns it.
    kind : str, optional
        "overview", "section", "temperature", "flux", "conductivity", "moisture" or "surface"; for a
        wall also "wall", "joint" or "wall surface". By default the overview, or the temperature
        where `ax` is given.
    ax : matplotlib.axes.Axes, optional
        Where to draw any kind but the overview. By default a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure drawn in.
    """
    kind = str(kind or ("overview" if ax is None else "temperature")).strip().casefold()
    if kind not in KINDS:
        raise InputError(f"'{kind}' is no kind of plot. {nearest_hint(kind, KINDS)}")
    if kind in _WALL_KINDS and solution.wall is None:
        raise InputError("the case has no [wall] to plot; add one, or plot 'temperature'")
    if kind == "joint" and not _in_3d(solution):
        raise InputError("the wall has no bed joint to plot; add wall.bed_joint, or plot 'wall'")
    if kind == "overview":
        if ax is not None:
            raise InputError("an overview has several panels; leave out ax, or name one kind")
        return _overview(solution)
    if ax is None:
        width, height = canvas.panel_size(canvas.extent(solution.section), 4.8)
        size = width + 2.2, height + 1.9
        if kind in ("surface", "joint", "wall surface"):
            size = (6.5, 5.0) if kind != "surface" and _in_3d(solution) else (6.5, 3.6)
        ax = Picture(*size).add_subplot()
    _draw(ax, solution, kind, "" if solution.converged else f" ({canvas.NOT_CONVERGED})")
    return canvas.figure_of(ax)


def plot_comparison(
    solutions: Sequence[Solution], kinds: Sequence[str] = ("temperature", "flux")
) -> Figure:
    """Draw results side by side, with one scale of length and one of colour for each field.

    Parameters
    ----------
    solutions : sequence of Result
        One or more.
    kinds : sequence of str, default ("temperature", "flux")
        A row for each of "temperature", "flux", "conductivity" and "moisture" that is named.

    Returns
    -------
    matplotlib.figure.Figure
        The figure drawn in.
    """
    if not solutions:
        raise InputError("there is nothing to compare; give at least one result")
    for kind in kinds:
        if kind not in FIELD_KINDS:
            raise InputError(f"'{kind}' is no field to compare. {nearest_hint(kind, FIELD_KINDS)}")
    columns = math.ceil(len(solutions) / math.ceil(len(solutions) / _MOST_COLUMNS))
    bands = math.ceil(len(solutions) / columns)
    sizes = np.array([(s.section.width, s.section.thickness) for s in solutions])
    largest = sizes.max(axis=0)
    width, height = canvas.panel_size(np.array([[0, 0], largest]), 4.2 if columns < 3 else 3.3)
    rows = bands * len(kinds)
    figure = Picture(columns * (width + 0.8) + 0.9, rows * (height + 1.3) + 0.4 * bands)
    grid = figure.add_gridspec(rows, columns)
    for row, kind in enumerate(kinds):
        field = FIELD_KINDS[kind]
        scale = field.scale(solutions)
        for index, solution in enumerate(solutions):
            band, column = divmod(index, columns)
            ax = figure.add_subplot(grid[band * len(kinds) + row, column])
            field.draw(ax, solution, scale)
            name = plain_text(solution.name, width=200, lines=1)[0]
            title = "" if row else f"{name}\n{_headline(solution)}"
            share = sizes[index] / largest
            canvas.draw_frame(ax, solution.case, canvas.extent(solution.section), title, share)
            if column == columns - 1 or index == len(solutions) - 1:
                draw_colour_bar(ax, scale)
    return figure


def _overview(solution: Solution) -> Figure:
    kinds = ["section", "temperature", "flux", "surface"]
    if solution.fields.moisture is not None:
        kinds += ["moisture", "conductivity"]
    of_wall = ["wall section", "wall"] if solution.wall else []
    of_wall += ["joint", "wall surface"] if _in_3d(solution) else []
    corners = canvas.extent(solution.section)
    width, height = canvas.panel_size(corners, 4.2)
    columns = 1 if canvas.is_flat(corners) else 2
    panels = [*of_wall, *kinds]
    heights = [
        (_UPRIGHT_INCHES if kind in ("joint", "wall surface") else max(height, 1.2)) + 1.35
        for kind in panels[::columns]
    ]
    figure = Picture(columns * (max(width, 3.4 * bool(of_wall)) + 2.0), sum(heights) + 0.6)
    grid = figure.add_gridspec(len(heights), columns, height_ratios=np.array(heights) - 1.35)
    for index, kind in enumerate(panels):
        mark = " of the bare block" if of_wall and kind in kinds else ""
        _draw(figure.add_subplot(grid[divmod(index, columns)]), solution, kind, mark)
    colour = canvas.INK if solution.converged else canvas.ALARM
    canvas.draw_heading(figure, solution.name, _overview_headline(solution), colour)
    return figure


def _in_3d(solution: Solution) -> bool:
    return solution.case.wall is not None and solution.case.wall.in_3d


def _draw(ax: Axes, solution: Solution, kind: str, mark: str = "") -> None:
    """Draw one kind, with `mark` after its title."""
    case, wall = solution.case, solution.wall
    if kind == "section":
        draw_section(ax, case, solution.section, f"Section{mark}")
    elif kind == "surface":
        draw_surfaces(ax, solution, f"Surface temperature{mark}")
    elif kind == "wall section" and wall:
        draw_section(ax, case, wall.solution.section, "Section of the wall")
    elif kind == "wall" and wall:
        title = f"Wall: U = {bounded(wall.u_value, wall.u_value_bounds)[0]} W/(m²K){mark}"
        level = "\nlevel section, without the bed joint" if _in_3d(solution) else ""
        _draw_field(ax, wall.solution, "temperature", title + level)
    elif kind == "joint" and wall:
        draw_joint(ax, wall, mark)
    elif kind == "wall surface" and wall and _in_3d(solution):
        draw_wall_surface(ax, wall, mark)
    elif kind == "wall surface" and wall:
        draw_surfaces(ax, wall.solution, f"Surface temperature of the wall{mark}")
    else:
        _draw_field(ax, solution, kind, FIELD_KINDS[kind].title + mark)


def _draw_field(ax: Axes, solution: Solution, kind: str, title: str) -> None:
    scale = FIELD_KINDS[kind].scale([solution])
    FIELD_KINDS[kind].draw(ax, solution, scale)
    canvas.draw_frame(ax, solution.case, canvas.extent(solution.section), title)
    draw_colour_bar(ax, scale)


def _headline(solution: Solution) -> str:
    value = bounded(solution.lambda_eq, solution.lambda_eq_bounds)[0]
    return _marked(solution, f"{'Bare block: ' if solution.wall else ''}λ_eq = {value} W/(m K)")


def _overview_headline(solution: Solution) -> str:
    value, lower, upper = bounded(solution.lambda_eq, solution.lambda_eq_bounds)
    if (wall := solution.wall) is None:
        return _marked(solution, f"λ_eq = {value} W/(m K), between {lower} and {upper}")
    u_value = bounded(wall.u_value, wall.u_value_bounds)[0]
    masonry = bounded(wall.masonry.lambda_eq, wall.masonry.lambda_eq_bounds)[0]
    words = f"U = {u_value} W/(m²K); λ_eq = {masonry} W/(m K) as masonry, {value} as a bare block"
    return _marked(solution, words)


def _marked(solution: Solution, words: str) -> str:
    return words if solution.converged else f"{words}, {canvas.NOT_CONVERGED}"

"""What all pictures of a section share: the frame, the edges of regions, and the caption."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from blocksim.arrays import FloatArray
from blocksim.io.plots.text import plain_text
from blocksim.model.case import Case
from blocksim.model.geometry.noding import polygon_parts
from blocksim.model.geometry.section import Polygons, Section

INK = "#1d232b"
ALARM = "#c4262e"
WARM = "#c9542c"
COLD = "#2a6fb0"
NOT_CONVERGED = "NOT CONVERGED"


def drawn(section: Section, points: FloatArray) -> FloatArray:
    """Points of a section as the case draws them, in its units."""
    return (points + section.origin) / section.unit


def extent(section: Section) -> FloatArray:
    """The lower left and the upper right corner of a section, as drawn."""
    return drawn(section, np.array([[0, 0], [section.width, section.thickness]]))


def rings(polygons: Polygons) -> list[FloatArray]:
    """The points of each ring of some polygons or MultiPolygons."""
    parts, _ = polygon_parts(polygons)
    points, ring = shapely.get_coordinates(shapely.get_rings(parts), return_index=True)
    return np.split(points, np.flatnonzero(np.diff(ring)) + 1) if len(points) else []


def draw_edges(ax: Axes, section: Section, colour: str = INK) -> None:
    """Outline the cavities and inserts, the finer the more there are.

    A periodic end is no edge of a region, so the outlines stay open there.
    """
    lines = rings(section.polygons)
    width = edge_width(len(lines))
    if section.periodic:
        lines = [line for ring in lines for line in _opened(ring, section.width)]
    lines = [drawn(section, line) for line in lines]
    ax.add_collection(LineCollection(lines, colors=colour, linewidths=width, zorder=3))


def edge_width(outlines: int) -> float:
    """The width in points of the outlines in a picture that has so many."""
    return float(np.clip(6 / np.sqrt(outlines + 1), 0.1, 1.1))


def _opened(ring: FloatArray, width: float) -> list[FloatArray]:
    """The stretches of a ring that do not run along x = 0 or x = `width`."""
    x = ring[:, 0]
    on_an_end = (x[1:] == x[:-1]) & ((x[1:] == 0) | (x[1:] == width))
    return [line for line in np.split(ring, np.flatnonzero(on_an_end) + 1) if len(line) > 1]


def draw_frame(
    ax: Axes, case: Case, corners: FloatArray, title: str, share: ArrayLike = (1.0, 1.0)
) -> None:
    """Make the axes true to scale, with their units and the two airs.

    The section takes that `share` of their width and height, to match a larger one beside it.
    """
    (x0, y0), size = corners[0], corners[1] - corners[0]
    width, height = size / share
    left = x0 - (width - size[0]) / 2
    ax.set(xlim=(left, left + width), ylim=(y0, y0 + height), aspect="equal")
    ax.set_xlabel(f"x ({case.units})", fontsize=9)
    ax.set_ylabel(f"y ({case.units})", fontsize=9)
    ax.tick_params(labelsize=8)
    draw_air(ax, case, "inside", (0.5, 0), (0, -31), ha="center", va="top")
    draw_air(ax, case, "outside", (0.5, size[1] / height), (0, 3), ha="center", va="bottom")
    draw_title(ax, title, pad=18)


def draw_air(
    ax: Axes,
    case: Case,
    side: str,
    place: tuple[float, float],
    shift: tuple[float, float],
    **alignment: Any,
) -> None:
    """Name the "inside" or "outside" air, `shift` points from a `place` in shares of the axes."""
    face, colour = (case.inside, WARM) if side == "inside" else (case.outside, COLD)
    ax.annotate(
        f"{side}, {face.temperature:g} °C",
        place,
        shift,
        xycoords="axes fraction",
        textcoords="offset points",
        fontsize=9,
        color=colour,
        **alignment,
    )


def draw_title(ax: Axes, title: str, pad: float = 6) -> None:
    """A title, which may hold a user's words. Each of its lines is wrapped."""
    _, style = plain_text(title)
    lines = [plain_text(line, width=48, lines=2)[0] for line in title.split("\n")]
    ax.set_title("\n".join(lines), fontsize=10.5, pad=pad, color=INK, **style)


def draw_heading(figure: Figure, name: str, remark: str = "", colour: str = INK) -> None:
    """Put the case's name above the whole figure, with a remark below it."""
    words, style = plain_text(name, width=int(9 * figure.get_figwidth()))
    figure.suptitle(f"{words}\n{remark}".strip(), fontsize=12, color=colour, **style)


def is_flat(corners: FloatArray) -> bool:
    """Whether a section is too flat for anything to stand beside it."""
    width, height = corners[1] - corners[0]
    return bool(height < 0.25 * width)


def panel_size(corners: FloatArray, longest: float) -> tuple[float, float]:
    """Inches that show a section to scale, with its longer side `longest`."""
    sides = corners[1] - corners[0]
    longest *= 2 if is_flat(corners) else 1
    width, height = longest * sides / max(sides[0], 1.15 * sides[1])
    return max(float(width), 2.2), max(float(height), 0.8)


def figure_of(ax: Axes) -> Figure:
    """The figure that holds the axes, through any subfigures."""
    figure = ax.figure
    while not isinstance(figure, Figure):
        figure = figure.figure
    return figure

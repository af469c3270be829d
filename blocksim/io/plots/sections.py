"""Pictures of what a case describes, and of where a fault lies."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path

from blocksim.arrays import BoolArray, FloatArray
from blocksim.errors import GeometryError
from blocksim.io.display.description import material_labels, size_text
from blocksim.io.plots import canvas
from blocksim.io.plots.figure import Picture
from blocksim.io.plots.scans import draw_scan
from blocksim.io.plots.text import plain_text
from blocksim.model.case import Case
from blocksim.model.geometry.outline import is_shaped, outline_of
from blocksim.model.geometry.section import AIR, Section

_FILLS = ("#d9a583", "#9db8cf", "#e8d478", "#a7c4a0", "#b9b3ad", "#c5a6cc", "#7fb5b0", "#e3a1ab")
_MOST_NAMES = 12
_MOST_LABELLED_PROBES = 30


def plot_case(case: Case, ax: Axes | None = None) -> Figure:
    """Draw the section that would be solved, with its outline as drawn and its probes.

    Parameters
    ----------
    case : Case
        It need not have been solved.
    ax : matplotlib.axes.Axes, optional
        Where to draw the block. By default a new figure, which also shows the wall if there is one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure drawn in.
    """
    if ax is not None:
        draw_section(ax, case, case.section(), case.name)
        return canvas.figure_of(ax)
    sections = {"Section": case.section()}
    if case.wall:
        sections["In the wall"] = case.wall_section()
    *_, largest = sections.values()
    width, height = canvas.panel_size(canvas.extent(largest), 6.5 / len(sections) ** 0.5)
    figure = Picture(len(sections) * (width + 2.6), height + 1.8)
    for index, (title, section) in enumerate(sections.items()):
        draw_section(figure.add_subplot(1, len(sections), index + 1), case, section, title)
    canvas.draw_heading(figure, case.name, size_text(case))
    return figure


def draw_section(ax: Axes, case: Case, section: Section, title: str) -> None:
    """Fill each region by its material, and name the materials."""
    corners = canvas.extent(section)
    (x0, y0), (x1, y1) = corners
    ax.add_patch(Rectangle((x0, y0), x1 - x0, y1 - y0, fc=_FILLS[0], lw=0))
    ax.hlines([y0, y1], x0, x1, canvas.INK, lw=1, zorder=3)
    ax.vlines([x0, x1], y0, y1, canvas.INK, "dotted" if section.periodic else "solid", lw=1)
    fills = {index: _FILLS[index % len(_FILLS)] for index in range(len(section.materials))}
    names = dict(enumerate(material_labels(case, section)))
    if len(section.cavities):
        fills[AIR], names[AIR] = "white", "air"
    for index, fill in fills.items():
        polygons = shapely.orient_polygons(section.polygons[section.material_index[1:] == index])
        paths = [Path(canvas.drawn(section, ring), closed=True) for ring in canvas.rings(polygons)]
        if paths:
            # add_artist spares matplotlib a slow walk along the path to find its limits.
            ax.add_artist(PathPatch(Path.make_compound_path(*paths), fc=fill, lw=0))
    canvas.draw_edges(ax, section)

    keys: list[Patch | Line2D] = [Patch(fc=fill, ec=canvas.INK, lw=0.6) for fill in fills.values()]
    labels = list(names.values())[:_MOST_NAMES]
    keys = keys[:_MOST_NAMES]
    probes = np.array(list(case.probes.values())).reshape(-1, 2)
    if is_shaped(case.block):
        x, y = shapely.get_coordinates(outline_of(case.block).shell).T
        line: dict[str, Any] = {"color": canvas.COLD, "lw": 1.3, "ls": (0, (3, 1.5)), "zorder": 4}
        keys += ax.plot(x, y, **line)
        labels.append("outline as drawn")
        corners[:, 0] = min(x0, 0), max(x1, x.max())
    if section.periodic or is_shaped(case.block):
        corners += 0.012 * (x1 - x0) * np.array([[-1], [1]])
    _draw_probes(ax, list(case.probes), probes)
    canvas.draw_frame(ax, case, corners, title)
    legend = ax.legend(
        keys,
        [str(index) for index in range(len(keys))],
        loc="upper left",
        bbox_to_anchor=(1.02, 1),
        borderaxespad=0,
        frameon=False,
        fontsize=8.5,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        words, style = plain_text(label, width=16, lines=2)
        text.set(text=words, **style)


def _draw_probes(ax: Axes, names: list[str], places: FloatArray) -> None:
    if names:
        ax.plot(*places.T, "o", ms=4, mfc="white", mec=canvas.INK, zorder=5, clip_on=False)
    if len(names) <= _MOST_LABELLED_PROBES:
        for name, point in zip(names, places, strict=True):
            words, style = plain_text(name, width=20, lines=1)
            ax.annotate(words, point, (4, 3), textcoords="offset points", fontsize=8, **style)


def plot_fault(error: GeometryError, ax: Axes | None = None) -> Figure:
    """Draw the lines that could be read, with a ring round each place of a fault.

    Parameters
    ----------
    error : GeometryError
        As raised for a faulty shape or drawing.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure drawn in.
    """
    if ax is None:
        ax = Picture(8, 6).add_subplot()
    lines = [line for line in error.linework if _drawable(line).all()]
    scan = getattr(error, "scan", None)
    colour = canvas.COLD if scan else canvas.INK
    ax.add_collection(LineCollection(lines, colors=colour, linewidths=0.7))
    places = np.array(error.places, float).reshape(-1, 2)
    x, y = places[_drawable(places)].T
    ax.plot(x, y, "o", ms=20, mfc="none", mec=canvas.ALARM, mew=1.8, clip_on=False)
    ax.plot(x, y, ".", ms=3, color=canvas.ALARM)
    ax.set(aspect="equal", xlabel="x, as drawn", ylabel="y, as drawn")
    ax.margins(0.06)
    ax.autoscale_view()
    if scan:
        draw_scan(ax, scan)
    ax.ticklabel_format(useOffset=False, style="plain")
    if scan or getattr(error, "y_down", False):
        ax.invert_yaxis()
    words, style = plain_text(str(error), width=85, lines=5)
    ax.set_title(words, fontsize=10, color=canvas.ALARM, **style)
    return canvas.figure_of(ax)


def _drawable(points: FloatArray) -> BoolArray:
    return np.abs(points).max(axis=1) < 1e15

"""The map of what moving each wall would gain, and the ranking of what else matters."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from blocksim.arrays import FloatArray
from blocksim.io.display.sensitivity import two_digits
from blocksim.io.plots import canvas
from blocksim.io.plots.figure import Picture
from blocksim.io.plots.text import plain_text
from blocksim.solver.sensitivity_figures import SensitivityFigures

_MOST_BARS = 8


def plot_sensitivity(figures: SensitivityFigures) -> Figure:
    """The map on the left, and the ranking on the right."""
    width, height = canvas.panel_size(canvas.extent(figures.section), 6.0)
    figure = Picture(width + 6.4, max(height + 1.9, 4))
    on_map, beside = figure.subplots(1, 2, width_ratios=[width, 2.2])
    draw_map(on_map, figures)
    _draw_ranking(beside, figures)
    remark = "" if figures.converged else canvas.NOT_CONVERGED
    canvas.draw_heading(figure, figures.name, remark)
    return figure


def draw_map(ax: Axes, figures: SensitivityFigures) -> None:
    """Colour each wall by the change in λ_eq for each cm² that its hole would gain there."""
    section, corners = figures.section, canvas.extent(figures.section)
    rings = [canvas.drawn(section, ring) for ring in canvas.rings(section.polygons)]
    ax.set_facecolor("0.62")
    ax.add_collection(PolyCollection(rings, facecolors="0.8", linewidths=0))
    canvas.draw_frame(ax, figures.case, corners, "Move blue walls outwards, red ones inwards")
    if not figures.walls:
        return
    per_area, reach = wall_colours(figures)
    lines = LineCollection(
        [np.array(wall.points) for wall in figures.walls],
        array=per_area,
        cmap="RdBu_r",
        norm=Normalize(-reach, reach),
        linewidths=min(4.5 * canvas.edge_width(len(rings)), 4),
        capstyle="round",
    )
    ax.add_collection(lines)
    label = "change in λ_eq, % for each cm² that the hole gains"
    ax.figure.colorbar(lines, ax=ax, label=label, extend="both", shrink=0.85)


def wall_colours(figures: SensitivityFigures) -> tuple[FloatArray, float]:
    """For each wall, % of λ_eq for each cm² that its hole would gain; and where the scale ends."""
    slopes, lengths = np.array([(wall.derivative, wall.length) for wall in figures.walls]).T
    per_area = 100 * slopes / figures.lambda_eq / lengths * (0.01 / figures.section.unit) ** 2
    # A few very short walls would otherwise take the whole scale.
    reach = np.quantile(np.abs(per_area), 0.97, weights=lengths, method="inverted_cdf")
    return per_area, float(reach) or 1.0


def _draw_ranking(ax: Axes, figures: SensitivityFigures) -> None:
    effects = figures.effects[:_MOST_BARS]
    changes = [100 * effect.change for effect in effects]
    colours = [canvas.WARM if change > 0 else canvas.COLD for change in changes]
    bars = ax.barh(range(len(effects)), changes, 0.55, color=colours)
    ax.bar_label(bars, [f"{two_digits(change)} %" for change in changes], padding=3, fontsize=9)
    ax.set_yticks(range(len(effects)), [""] * len(effects))
    labels = [plain_text(effect.label, width=22) for effect in effects]
    for text, (_, style) in zip(
        ax.set_yticklabels([words for words, _ in labels]), labels, strict=True
    ):
        text.set(fontsize=9, **style)
    ax.axvline(0, color=canvas.INK, linewidth=0.8)
    ax.set(ylim=(len(effects) - 0.4, -0.6), xticks=[], box_aspect=0.3 * len(effects) + 0.2)
    ax.use_sticky_edges = False
    ax.margins(x=0.45)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    canvas.draw_title(ax, "Change in λ_eq")

"""Colour maps of the solved fields. Each takes its scale from all the solutions shown together."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, LogNorm, Normalize
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, ScalarFormatter
from matplotlib.transforms import ScaledTranslation

from blocksim.arrays import FloatArray
from blocksim.io.plots import canvas
from blocksim.io.plots.smoothing import SmoothField, detailed
from blocksim.solver.field import Field
from blocksim.solver.solution import Solution

_FLOW_LANES = 16
_TEMPERATURE = "temperature (°C)"
_UNIFORM = 1e-6
"""Temperature differences below this are rounding, K."""


class Scale(NamedTuple):
    """The colours of one quantity, and the contours that go with them."""

    colours: ScalarMappable
    label: str
    isotherms: FloatArray | None = None
    flow_step: float = 0.0
    """Heat that flows between two neighbouring lines, W/m."""


def temperature_scale(solutions: Sequence[Solution]) -> Scale:
    """Even bands over all temperatures reached, and the same heat between any two flow lines."""
    faces = [face for s in solutions for face in (s.inside_surface, s.outside_surface)]
    low, high = min(face.min for face in faces), max(face.max for face in faces)
    flow = max(abs(s.heat_flux) * s.section.width for s in solutions)
    return temperature_bands(low, high)._replace(flow_step=flow / _FLOW_LANES)


def temperature_bands(low: float, high: float, count: int = 24) -> Scale:
    """At most `count` even bands between round temperatures; no isotherms where all is even."""
    if high - low < _UNIFORM:
        return Scale(ScalarMappable(Normalize(low - 1, high + 1), "coolwarm"), _TEMPERATURE)
    isotherms = np.asarray(MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high))
    bands = ScalarMappable(BoundaryNorm(isotherms, 256, clip=True), "coolwarm")
    return Scale(bands, _TEMPERATURE, isotherms)


def draw_bands(fill: Callable[..., object], field: tuple[object, ...], scale: Scale) -> None:
    """Colour the bands between isotherms with `contourf` or `tricontourf`, which takes `field`."""
    assert scale.isotherms is not None
    middles = (scale.isotherms[1:] + scale.isotherms[:-1]) / 2
    # The outer bands are open, since a finer mesh may reach a little further.
    edges = scale.isotherms.copy()
    edges[[0, -1]] += np.ptp(edges) * np.array([-1, 1])
    fill(*field, edges, colors=scale.colours.to_rgba(middles))


def flow_lines(stream: FloatArray, step: float) -> FloatArray:
    """Levels of |stream|, evenly about the middle, so that a symmetric block looks symmetric."""
    count = max(round(stream.max() / step), 1)
    return stream.max() / 2 + step * (np.arange(count) - (count - 1) / 2)


def flux_scale(
    solutions: Sequence[Solution], field_of: Callable[[Solution], Field] = detailed
) -> Scale:
    """From zero to what 99.5 % of the area stays below: the flux has no limit at a sharp corner."""
    top = 0.0
    for solution in solutions:
        field = field_of(solution)
        sides = np.ptp(field.points[field.cells], axis=1)
        size = np.hypot(*field.heat_flux.T)
        usual = np.quantile(size, 0.995, weights=sides.prod(axis=1), method="inverted_cdf")
        top = max(top, float(usual), 1.25 * abs(solution.heat_flux))
    mean = min(abs(solution.heat_flux) for solution in solutions)
    norm = Normalize(0, top if top > _UNIFORM else 1)
    if top > 25 * mean > _UNIFORM:  # Metal would leave all else in one colour.
        norm = LogNorm(mean / 5, top, clip=True)
    return Scale(ScalarMappable(norm, "viridis"), "heat flux (W/m²)")


def conductivity_scale(solutions: Sequence[Solution]) -> Scale:
    """Logarithmic where the conductivities differ more than fivefold."""
    values = np.concatenate([detailed(solution).conductivity for solution in solutions])
    low, high = float(values.min()), float(values.max())
    if high < 1.001 * low:
        low, high = 0.9 * low, 1.1 * high
    norm = LogNorm(low, high) if high > 5 * low else Normalize(low, high)
    return Scale(ScalarMappable(norm, "cividis"), "conductivity (W/(m K))")


def moisture_scale(solutions: Sequence[Solution]) -> Scale:
    """From dry to the wettest place."""
    top = max(float(_moisture(solution).max()) for solution in solutions)
    return Scale(ScalarMappable(Normalize(0, top or 0.1), "Blues"), "moisture (m³/m³)")


def draw_temperature(ax: Axes, solution: Solution, scale: Scale) -> None:
    """Temperature in colour, with light isotherms and dark heat flow lines."""
    field, smooth = detailed(solution), _smooth(solution)
    temperature = smooth.from_points(field.temperature)
    if scale.isotherms is None or np.ptp(temperature) < _UNIFORM:
        _shade(ax, smooth, temperature, scale)
    else:
        draw_bands(ax.tricontourf, (smooth.triangles, temperature), scale)
        _contours(ax, smooth, temperature, scale.isotherms, "#ffffffd0", 0.6)
        stream = np.abs(field.stream_function)
        lines = flow_lines(stream, scale.flow_step)
        _contours(ax, smooth, smooth.from_points(stream), lines, "#1d232b99", 0.6)
    canvas.draw_edges(ax, solution.section)


def draw_flux(ax: Axes, solution: Solution, scale: Scale) -> None:
    """The size of the heat flux."""
    smooth = _smooth(solution)
    _shade(ax, smooth, np.hypot(*map(smooth.from_cells, detailed(solution).heat_flux.T)), scale)
    canvas.draw_edges(ax, solution.section, "#ffffffb0")


def draw_conductivity(ax: Axes, solution: Solution, scale: Scale) -> None:
    """The converged conductivity of solids and cavities."""
    smooth = _smooth(solution)
    _shade(ax, smooth, smooth.from_cells(detailed(solution).conductivity), scale)
    canvas.draw_edges(ax, solution.section)


def draw_moisture(ax: Axes, solution: Solution, scale: Scale) -> None:
    """The water content."""
    smooth = _smooth(solution)
    _shade(ax, smooth, smooth.from_cells(_moisture(solution)), scale)
    canvas.draw_edges(ax, solution.section)


class FieldKind(NamedTuple):
    """One kind of colour map."""

    title: str
    scale: Callable[[Sequence[Solution]], Scale]
    draw: Callable[[Axes, Solution, Scale], None]


FIELD_KINDS = {
    "temperature": FieldKind("Isotherms and heat flow lines", temperature_scale, draw_temperature),
    "flux": FieldKind("Heat flux", flux_scale, draw_flux),
    "conductivity": FieldKind("Conductivity", conductivity_scale, draw_conductivity),
    "moisture": FieldKind("Moisture", moisture_scale, draw_moisture),
}


def draw_colour_bar(ax: Axes, scale: Scale) -> None:
    """A colour bar beside the axes; below them where the section is too flat for that."""
    (x0, x1), (y0, y1) = ax.get_xlim(), ax.get_ylim()
    aspect, flat = (y1 - y0) / (x1 - x0), canvas.is_flat(np.array([[x0, y0], [x1, y1]]))
    if flat:
        below = ax.transAxes + ScaledTranslation(0, -0.7, ax.figure.dpi_scale_trans)
        bar_axes = ax.inset_axes((0.2, -0.018 / aspect, 0.6, 0.018 / aspect), transform=below)
    else:
        breadth = 0.035 * max(aspect, 1)
        bar_axes = ax.inset_axes((1 + breadth, 0, breadth, 1))
    orientation = "horizontal" if flat else "vertical"
    bar = ax.figure.colorbar(scale.colours, cax=bar_axes, orientation=orientation)
    bar.set_label(scale.label, fontsize=9)
    bar.ax.tick_params(labelsize=8)
    norm = scale.colours.norm
    if isinstance(norm, LogNorm) and norm.vmin and norm.vmax:
        bar.locator = LogLocator(subs=(1, 2, 5) if norm.vmax < 300 * norm.vmin else (1,))
        bar.formatter = FuncFormatter(lambda value, _: f"{value:g}")
        bar.minorformatter = NullFormatter()
    else:
        bar.locator = MaxNLocator(6, steps=[1, 2, 5, 10])
        bar.formatter = ScalarFormatter(useOffset=False)
        bar.minorticks_off()


def _moisture(solution: Solution) -> FloatArray:
    field = detailed(solution)
    return np.zeros(len(field.cells)) if field.moisture is None else field.moisture


def _smooth(solution: Solution) -> SmoothField:
    return SmoothField(
        detailed(solution), canvas.drawn(solution.section, detailed(solution).points)
    )


def _shade(ax: Axes, smooth: SmoothField, values: FloatArray, scale: Scale) -> None:
    colours = scale.colours
    ax.tripcolor(  # type: ignore[call-overload]
        smooth.triangles,
        values,
        shading="gouraud",
        cmap=colours.cmap,
        norm=colours.norm,
        rasterized=True,
    )


def _contours(
    ax: Axes, smooth: SmoothField, values: FloatArray, levels: FloatArray, colour: str, width: float
) -> None:
    margin = 1e-6 * np.ptp(values)
    levels = levels[(levels > values.min() + margin) & (levels < values.max() - margin)]
    if len(levels):
        ax.tricontour(
            smooth.triangles, values, levels, colors=colour, linewidths=width, linestyles="solid"
        )

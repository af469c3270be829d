"""Pictures of a study's results, from plain columns."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator, PercentFormatter

from blocksim.arrays import FloatArray, IntArray
from blocksim.errors import InputError, nearest_hint
from blocksim.io.plots.figure import Picture
from blocksim.io.plots.text import plain_text

Columns = Mapping[str, Sequence[Any]]

_LABELS = {
    "lambda_eq": r"$\lambda_\mathrm{eq}$, W/(m K)",
    "lambda_eq_lower": r"lower bound on $\lambda_\mathrm{eq}$, W/(m K)",
    "lambda_eq_upper": r"upper bound on $\lambda_\mathrm{eq}$, W/(m K)",
    "u_value": "U of the block, W/(m²K)",
    "wall_u_value": "U of the wall, W/(m²K)",
    "f_rsi": r"$f_\mathrm{Rsi}$",
    "void_fraction": "void fraction",
    "hole_fraction": "share of holes, filled or not",
    "gross_density": "gross density, kg/m³",
}
_MOST_IN_LEGEND = 10
_MOST_NAMED_TICKS = 40
_MOST_MARKERS = 60
_LENGTHS = ("width", "thickness", "height", "depth", "length", "diameter", "web", "shell")
_UNITS = {
    "conductivity": "W/(m K)",
    "temperature": "°C",
    "density": "kg/m³",
    "moisture": "m³/m³",
    "moisture_by_mass": "kg/kg",
    "surface_resistance": "m²K/W",
    "heat_transfer_coefficient": "W/(m²K)",
}


class Aim(NamedTuple):
    """A column, and which way is better."""

    column: str
    more_is_better: bool = False


def plot_study(
    columns: Columns,
    varied: Sequence[str],
    across: Aim | None,
    up: Aim,
    title: str = "",
    units: str | None = None,
) -> Picture:
    """Curves where one or two keys vary, and the Pareto front where `across`, or the void, does."""
    curves = len(_changing(columns, varied)) <= 2 and up.column not in varied
    traded = _numbers(columns, (across or _void(columns)).column)
    drawn = np.isfinite(traded + _numbers(columns, up.column))
    front = not curves or len(np.unique(traded[drawn].round(6))) > 1
    figure = Picture(10.5 if curves and front else 6.5, 4.2)
    axes = figure.subplots(1, curves + front, squeeze=False)[0]
    if curves:
        plot_curves(columns, varied, None, up.column, units, axes[0])
    if front:
        plot_pareto(columns, across, up, units, axes[-1])
    if title:
        words, style = plain_text(title)
        figure.suptitle(words, **style)
    return figure


def plot_curves(
    columns: Columns,
    varied: Sequence[str],
    x: str | None = None,
    y: str = "lambda_eq",
    units: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A column and any bounds on it against one key, with a curve for each value of a second.

    `units` is the case's unit of length. Designs that did not converge are marked with a cross.
    """
    keys = _changing(columns, varied)
    if x is not None and x not in varied:
        raise InputError(f"'{x}' is not varied. {nearest_hint(x, varied)}")
    x = x or max(keys, key=lambda key: (_is_numeric(columns[key]), len(set(columns[key]))))
    others = [key for key in keys if key != x]
    if len(others) > 1:
        raise InputError(f"curves show two keys, and {len(keys)} vary; draw the Pareto front")
    ax = ax or Picture(6.5, 4.2).subplots()
    places = _places(columns[x], ax)
    value = _numbers(columns, y)
    lower, upper = (np.array(columns.get(f"{y}_{end}", value), float) for end in ("lower", "upper"))
    converged = np.array(columns["converged"], bool)
    good = np.where(converged, value, np.nan)
    labels: Sequence[Any] = columns[others[0]] if others else [None] * len(value)
    series: dict[Any, list[int]] = {}
    for index in np.argsort(places, kind="stable").tolist():
        series.setdefault(labels[index], []).append(index)
    if len(series) > _MOST_IN_LEGEND and _is_numeric(labels):
        shade = ax.scatter(places, good, 12, labels, cmap="viridis")
        bar = ax.figure.colorbar(shade, ax=ax)
        words, style = plain_text(_label(others[0], units), 50)
        bar.set_label(words, **style)
        for label, rows in series.items():
            if len(rows) > 1 and len(series) <= _MOST_MARKERS:
                ax.plot(places[rows], good[rows], color=shade.cmap(shade.norm(label)), lw=0.8)
    else:
        joined, lines = _is_numeric(columns[x]), []
        for rows in series.values():
            marker = "o" if len(rows) <= _MOST_MARKERS or not joined else ""
            lines += ax.plot(places[rows], good[rows], marker + "-" * joined, markersize=4)
            if joined:
                band = places[rows], lower[rows], upper[rows], converged[rows]
                ax.fill_between(*band, color=lines[-1].get_color(), alpha=0.2, linewidth=0)
        if others and len(series) <= _MOST_IN_LEGEND:
            legend = ax.legend(lines, ["·"] * len(lines), title="·")
            names = [*(f"{s:g}" if isinstance(s, float) else str(s) for s in series)]
            names.append(_label(others[0], units))
            for text, name in zip([*legend.get_texts(), legend.get_title()], names, strict=True):
                words, style = plain_text(name, 36, 2)
                text.set(text=words, **style)
    _name_axis(ax.xaxis, x, units)
    _finish(ax, columns, places, y, units)
    return ax


def pareto_front(cost: FloatArray, value: FloatArray) -> IntArray:
    """The designs for which no other has both a lower cost and a lower value, by rising cost."""
    order = np.lexsort((value, cost))
    before = np.minimum.accumulate(np.concatenate([[np.inf], value[order][:-1]]))
    return order[value[order] < before]


def plot_pareto(
    columns: Columns, across: Aim | None, up: Aim, units: str | None = None, ax: Axes | None = None
) -> Axes:
    """A column against another, or the void, with the front of the designs that keep any limits."""
    ax, across = ax or Picture(6.5, 4.2).subplots(), across or _void(columns)
    x, y = (_numbers(columns, aim.column) for aim in (across, up))
    converged = np.array(columns["converged"], bool) & np.isfinite(x + y)
    allowed = converged & np.array(columns.get("within_limits", True), bool)
    dots: dict[str, Any] = {"markersize": 4 if len(y) < 500 else 2, "markeredgewidth": 0}
    if (beyond := converged & ~allowed).any():
        ax.plot(x[beyond], y[beyond], "o", color="0.78", label="beyond the limits", **dots)
    ax.plot(x[allowed], y[allowed], "o", color="C0", alpha=0.7, label="designs", **dots)
    cost, value = (-x if across.more_is_better else x), (-y if up.more_is_better else y)
    front = np.flatnonzero(allowed)[pareto_front(cost[allowed], value[allowed])]
    ax.step(x[front], y[front], "o-", where="post", color="C3", label="Pareto front", **dots)
    _name_axis(ax.xaxis, across.column, units)
    # Below the axis's label, since designs may lie anywhere within the axes.
    ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=3.5, ncols=3, frameon=False
    )
    _finish(ax, columns, x, up.column, units)
    return ax


def _finish(ax: Axes, columns: Columns, places: FloatArray, y: str, units: str | None) -> None:
    _name_axis(ax.yaxis, y, units)
    ax.grid(alpha=0.3)
    value, notes = _numbers(columns, y), []
    faulty = np.array([bool(error) for error in columns["error"]], bool)
    rough = np.array([error.startswith("not converged") for error in columns["error"]], bool)
    if rough.any():
        ax.plot(places[rough], value[rough], "x", color="black")
        notes.append("× not converged")
    if failed := int((faulty & ~rough).sum()):
        notes.append(f"{failed:,} of {len(value):,} designs could not be solved")
    ax.set_title("; ".join(notes), loc="right", fontsize="small", color="0.35")


def _name_axis(axis: Axis, column: str, units: str | None) -> None:
    if column in _LABELS:
        axis.set_label_text(_LABELS[column])
    else:
        words, style = plain_text(_label(column, units), 60)
        axis.set_label_text(words, **style)
    if column in ("void_fraction", "hole_fraction"):
        axis.set_major_formatter(PercentFormatter(1, symbol=" %"))


def _numbers(columns: Columns, name: str) -> FloatArray:
    return np.array(columns[name], float)


def _void(columns: Columns) -> Aim:
    void, holes = _numbers(columns, "void_fraction"), _numbers(columns, "hole_fraction")
    return Aim("hole_fraction" if (holes > void + 1e-6).any() else "void_fraction")


def _changing(columns: Columns, varied: Sequence[str]) -> list[str]:
    return [key for key in varied if len(set(columns[key])) > 1] or list(varied[:1])


def _is_numeric(values: Sequence[Any]) -> bool:
    return all(isinstance(value, int | float) for value in values)


def _places(values: Sequence[Any], ax: Axes) -> FloatArray:
    """Where each design lies along the axis, which is given ticks to suit."""
    if _is_numeric(values):
        if all(isinstance(value, int) for value in values):
            ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        return np.array(values, float)
    names = {value: place for place, value in enumerate(dict.fromkeys(values))}
    if len(names) <= _MOST_NAMED_TICKS:
        ax.set_xticks(range(len(names)), ["·"] * len(names))
        texts = [plain_text(str(name), 18 if len(names) <= 5 else 30, 3) for name in names]
        ax.set_xticklabels([words for words, _ in texts], rotation=0 if len(names) <= 5 else 90)
        for tick, (_, style) in zip(ax.get_xticklabels(), texts, strict=True):
            tick.set(**style)
        ax.set_xlim(-0.5, max(len(names), 1) - 0.5)
    return np.array([names[value] for value in values], float)


def _label(key: str, units: str | None) -> str:
    last = key.rpartition(".")[2].casefold()
    noun = last.rpartition("_")[2]
    unit = units if noun in _LENGTHS else _UNITS.get(last) or _UNITS.get(noun)
    return f"{key}, {unit}" if unit else key

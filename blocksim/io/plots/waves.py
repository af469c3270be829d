"""Pictures of a periodic response: the wave through the wall, and the response by period."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from blocksim.arrays import FloatArray
from blocksim.io.plots import canvas
from blocksim.io.plots.figure import Picture
from blocksim.physics.layers import Admittances, layer_admittances
from blocksim.solver.periodic_figures import PeriodicFigures

_SHORTEST, _LONGEST = 1 / 4, 32
"""The range of periods, as multiples of the one that was solved for."""
_BOUNDARIES = np.array([0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 1])
"""Of the swing's colours, in shares of the outside air's. A wave fades fast."""
_PLAIN = FuncFormatter(lambda value, _: f"{value:g}")


def plot_response(figures: PeriodicFigures) -> Figure:
    """Above, the wave that the outside air sends in; below, what other periods would give."""
    figure = Picture(10.5, 7.2)
    (wave, flows), (decrement, shift) = figure.subplots(2, 2)
    canvas.draw_heading(figure, figures.name, "" if figures.converged else canvas.NOT_CONVERGED)
    lag = figures.time_shift_hours or 0.0
    period = figures.period_hours
    hours = np.linspace(-period / 4, max(period, lag + period / 4), 241)
    _wave(wave, figures, hours)
    _flows(flows, figures, hours)
    _by_period(decrement, shift, figures)
    for ax in (flows, decrement, shift):
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="0.92")
    return figure


def _wave(ax: Axes, figures: PeriodicFigures, hours: FloatArray) -> None:
    waves = figures.wave_field()
    y, swing = waves.by_depth(161)
    section, case = waves.section, figures.case
    depth = (y - section.block_face) / case.unit
    turns = np.exp(2j * np.pi * hours / figures.period_hours)
    levels = np.concatenate([-_BOUNDARIES[::-1], _BOUNDARIES])
    shades = colormaps["RdBu_r"](np.linspace(0.03, 0.97, len(levels) - 1))
    filled = ax.contourf(hours, depth, np.outer(swing, turns).real, levels, colors=shades)
    lags = -np.unwrap(np.angle(swing[::-1]))[::-1] * figures.period_hours / (2 * math.pi)
    ax.plot(np.where(np.abs(swing) > 1e-8, lags, np.nan), depth, color=canvas.INK, linewidth=1.2)
    for face in (0, case.block.thickness):
        ax.axhline(face, color=canvas.INK, linewidth=0.5, linestyle=":")
    ax.set(xlim=hours[[0, -1]], ylim=depth[[0, -1]], xlabel="hours after the outside air's peak")
    ax.set_ylabel(f"y, {case.units}: inside below, outside above")
    ax.set_title("The wave and its crest, as means over each plane", fontsize="medium")
    ticks = np.concatenate([-_BOUNDARIES[::-2], _BOUNDARIES[::2]])
    ax.figure.colorbar(filled, ticks=ticks, format=_PLAIN, label="K per K of swing outside")


def _flows(ax: Axes, figures: PeriodicFigures, hours: FloatArray) -> None:
    period, lag = figures.period_hours, figures.time_shift_hours
    steady = figures.u_value * np.cos(2 * np.pi * hours / period)
    ax.plot(hours, steady, color="0.55", linestyle="--", label="if nothing stored heat")
    real = figures.transmittance * np.cos(2 * np.pi * (hours - (lag or 0)) / period)
    ax.plot(hours, real, color=canvas.WARM, linewidth=2, label=_subject(figures))
    if lag is not None:
        ax.plot(lag, figures.transmittance, "o", color=canvas.WARM)
        text = f"{100 * figures.decrement_factor:.2g} % of it, {lag:.3g} h later"
        ax.annotate(
            text.replace("1e+02", "100"),
            (lag, figures.transmittance),
            (0, 8),
            textcoords="offset points",
            ha="center",
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
        )
    ax.set(xlim=hours[[0, -1]], ylim=(-1.5 * figures.u_value, 1.2 * figures.u_value))
    ax.set(xlabel="hours after the outside air's peak", ylabel="W/m² per K of swing outside")
    ax.set_title("The heat that reaches the room", fontsize="medium")
    ax.legend(loc="lower center", ncols=2, frameon=False)


def _by_period(decrement: Axes, shift: Axes, figures: PeriodicFigures) -> None:
    periods = figures.period_hours * np.geomspace(_SHORTEST, _LONGEST, 57)
    layers = figures.equivalent_layers
    resistances = np.array([layer.thickness / layer.conductivity for layer in layers])
    capacities = np.array([each.thickness * each.density * each.specific_heat for each in layers])
    surfaces = figures.conditions.inside_resistance, figures.conditions.outside_resistance

    def of_layers(*own: FloatArray) -> Admittances:
        return layer_admittances(own[0], own[1], surfaces, 2 * np.pi / (3600 * periods))

    whole = resistances.sum(keepdims=True), capacities.sum(keepdims=True)
    for label, found, colour, line, width in (
        (_subject(figures), figures.admittances(periods), canvas.WARM, "-", 2.4),
        ("its equivalent layers", of_layers(resistances, capacities), canvas.INK, "--", 1),
        ("one uniform layer", of_layers(*whole), "0.55", ":", 1.4),
    ):
        logarithm = found.log_transmittance
        style: dict[str, Any] = {
            "color": colour,
            "linestyle": line,
            "linewidth": width,
            "label": label,
        }
        decrement.plot(periods, np.exp(logarithm.real) / figures.u_value, **style)
        shift.plot(periods, -logarithm.imag * periods / (2 * np.pi), **style)
    for ax, value, label in (
        (decrement, figures.decrement_factor or None, "decrement factor"),
        (shift, figures.time_shift_hours, "time shift, h"),
    ):
        if value is not None:
            ax.plot(figures.period_hours, value, "o", color=canvas.WARM)
        ax.set(xscale="log", xlabel="period, h", ylabel=label, xlim=periods[[0, -1]])
        ax.set_xticks(periods[::8], minor=False)
        ax.set_xticks([], minor=True)
        ax.xaxis.set_major_formatter(FuncFormatter(lambda hours, _: f"{hours:.4g}"))
        ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
        ax.yaxis.set_major_locator(MaxNLocator(6))
    shift.legend(loc="lower right", frameon=False)


def _subject(figures: PeriodicFigures) -> str:
    return "the wall" if figures.case.wall else "the block"

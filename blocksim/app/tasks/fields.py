"""Solved fields as the arrays that the page draws, with the scales of the printed pictures."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.ticker import LogLocator, MaxNLocator

from blocksim.io.plots import canvas
from blocksim.io.plots.fields import flow_lines, flux_scale, temperature_scale
from blocksim.io.plots.smoothing import SmoothField, detailed
from blocksim.solver.solution import Solution

# An eighth of the nodes of a printed picture is quick, and shows no kinks on a screen.
_field_of = partial(detailed, nodes=1_500)
_CELLS = 8_000


def fields_of(solutions: Sequence[Solution]) -> list[dict[str, Any]]:
    """The triangles and the values at their points, for each solution. All share their scales."""
    temperature, flux = temperature_scale(solutions), flux_scale(solutions, _field_of)
    scales = {"temperature": _scale(temperature.colours.norm), "flux": _scale(flux.colours.norm)}
    is_even = temperature.isotherms is None
    scales["temperature"]["levels"] = [] if is_even else np.asarray(temperature.isotherms).tolist()
    return [_arrays(each, temperature.flow_step) | {"scales": scales} for each in solutions]


def _scale(norm: Any) -> dict[str, Any]:
    low, high, is_log = float(norm.vmin), float(norm.vmax), isinstance(norm, LogNorm)
    locator = LogLocator() if is_log else MaxNLocator(6, steps=[1, 2, 5, 10])
    ticks = [float(f"{tick:.6g}") for tick in locator.tick_values(low, high)]
    return {
        "low": low,
        "high": high,
        "log": is_log,
        "ticks": [t for t in ticks if low <= t <= high],
    }


def _arrays(solution: Solution, flow_step: float) -> dict[str, Any]:
    field, section = _field_of(solution), solution.section
    smooth = SmoothField(field, canvas.drawn(section, field.points), _CELLS)
    stream = np.abs(field.stream_function)
    at_points = {
        "x": smooth.triangles.x,
        "y": smooth.triangles.y,
        "temperature": smooth.from_points(field.temperature),
        "stream": smooth.from_points(stream),
        "flux": np.hypot(*map(smooth.from_cells, field.heat_flux.T)),
    }
    return {name: values.astype(np.float32) for name, values in at_points.items()} | {
        "triangles": smooth.triangles.triangles.astype(np.uint32),
        "flow_lines": flow_lines(stream, flow_step).tolist() if flow_step else [],
        "flow_step": flow_step,
        "span": canvas.extent(section)[:, 0].tolist(),
    }

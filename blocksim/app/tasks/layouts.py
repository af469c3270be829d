"""For a block of a given size: a layout of each kind to start from, and its sliders' ranges."""

import math
from typing import Any

import numpy as np
import shapely

from blocksim.model.case import Case
from blocksim.model.layouts.layout import KINDS, ONLY_FOR
from blocksim.model.measures import measure

_VOID = {"round": 0.3, "diamond": 0.35, "slanted": 0.35, "chevron": 0.35}
_ROW, _SLOT, _SHELL = 0.03, 0.085, 0.01
"""A usual pitch of rows and of slots, and a usual shell, m."""


def starting_layouts(width: float, thickness: float, unit: float) -> dict[str, dict[str, Any]]:
    """They give the void, so that a change of rows or columns compares like with like.

    The size is in a `unit` of so many metres.
    """
    shell = float(f"{min(_SHELL / unit, width / 12, thickness / 12):.1g}")
    rows = min(max(round(thickness * unit / _ROW), 3), 16)
    columns = min(max(round(width * unit / _SLOT), 2), 16)
    slots = {"columns": columns, "cross_web": shell}
    own: dict[str, dict[str, Any]] = {
        "slots": slots,
        "staggered": slots,
        "slanted": {"angle": 8, **slots, "columns": columns + 1},
        "chevron": {"angle": 20, **slots},
        "round": {"arrangement": "staggered"},
    }
    return {
        kind: {"kind": kind, "rows": rows, "void_fraction": _VOID.get(kind, 0.4), "shell": shell}
        | own.get(kind, {})
        for kind in KINDS
    }


def slider_ranges(case: Case) -> dict[str, tuple[float, ...]]:
    """The least, the most and the step; and with a layout, about the value in force.

    That is where the slider of a key that is left out rests. Any value can still be typed.
    """
    least = min(case.block.width, case.block.thickness)
    step = 10.0 ** math.floor(math.log10(least / 100)) / 2

    def up_to(most: float) -> tuple[float, float, float]:
        return step, round(most / step) * step, step

    ranges: dict[str, tuple[float, ...]] = {
        "rows": (1, 24, 1),
        "columns": (1, 24, 1),
        "void_fraction": (0.05, 0.75, 0.005),
        "angle": (-60, 60, 1),
        "length": up_to(case.block.width),
        **dict.fromkeys(("depth", "diameter"), up_to(least / 3)),
        **dict.fromkeys(("web", "cross_web", "shell", "face_shell"), up_to(least / 5)),
    }
    near = _values_in_force(case) if case.layout and len(case.section().polygons) else {}
    return ranges | {key: (*ranges[key], float(value)) for key, value in near.items()}


def _values_in_force(case: Case) -> dict[str, float]:
    holes, measures = case.section().polygons, measure(case)
    x0, y0, x1, y1 = shapely.bounds(holes).T / case.unit
    length, area = np.median(x1 - x0), np.median(shapely.area(holes)) / case.unit**2
    is_slotted = case.layout and case.layout.slotted
    rows = len(np.unique(np.round((y0 + y1) / case.block.thickness, 3)))
    return {
        "rows": rows,
        "columns": math.ceil(len(holes) / rows),
        "void_fraction": measures.hole_fraction,
        "length": length,
        **dict.fromkeys(("depth", "diameter"), area / length if is_slotted else np.median(y1 - y0)),
        **dict.fromkeys(("web", "cross_web"), measures.thinnest_web or 0),
        "shell": x0.min(),
        "face_shell": y0.min(),
    }


def foreign_keys() -> dict[str, list[str]]:
    """For each kind, the keys that it does not take."""
    return {kind: [key for key, own in ONLY_FOR.items() if kind not in own] for kind in KINDS}

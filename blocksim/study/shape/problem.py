"""From a study to the die's own start; and from any design to a case that keeps every limit."""

import math
from collections.abc import Mapping
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
import shapely

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.model.case import Case
from blocksim.model.measures import grip_marks, measure
from blocksim.study.columns import MEASURES, unit_text
from blocksim.study.settings import Limit
from blocksim.study.shape.constraints import NARROWEST, SHARPEST, Constraints
from blocksim.study.shape.die import Die
from blocksim.study.shape.holes import holes_of
from blocksim.study.shape.settings import ShapeSettings
from blocksim.study.shape.starts import Start, rearranged_starts
from blocksim.study.shape.steps import SLACK, StepObjective, best_step, largest_move, made_feasible

MOST_HOLES, MOST_VERTICES = 400, 8000
_THINNEST = 1e-3
"""Walls that come nearer than this share of the block's size are taken to touch."""
_LEAST_RANGE = 3e-4
"""The narrowest range between a min and a max that rounding can meet, as a share of the max."""
_MARGINS = 0, 1.5, 6, 25
"""The margins to the limits that are tried in turn, in units of the last decimal place."""
_ONLY_MIN = "thinnest_web", "thinnest_shell", "web_share_x", "web_share_y"


class Problem(NamedTuple):
    """The case's own start, and notes on what was kept or assumed."""

    start: Start
    notes: list[str]


def problem_of(case: Case, shape: ShapeSettings, limits: Mapping[str, Limit]) -> Problem:
    """Set up the optimisation. Raises InputError if nothing can move, or not within the limits."""
    for name, limit in limits.items():
        if name not in MEASURES:
            raise InputError(
                f"limits.{name}: [shape] keeps limits on the measures only: {', '.join(MEASURES)}"
            )
        if name in _ONLY_MIN and limit.max is not None:
            raise InputError(f"limits.{name}: [shape] takes a min for this, and no max; remove it")
        if (
            limit.min is not None
            and limit.max is not None
            and limit.max - limit.min < _LEAST_RANGE * limit.max
        ):
            middle = (limit.min + limit.max) / 2
            raise InputError(
                f"limits.{name}: no rounded drawing meets this exactly; give a small range, such "
                f"as min = {0.999 * middle:.5g} and max = {1.001 * middle:.5g}"
            )
    if (count := sum(own.copies for _, own in case.labelled_shapes())) > MOST_HOLES:
        raise InputError(_too_many(f"{count:,} holes"))
    grips = grip_marks(case)
    holes, tables, held = holes_of(case, [*shape.fixed, *grips], shape.narrowest(case.unit))
    if grips:  # The winner has no layout to say which they are.
        tables["declare"] = tables.get("declare", {}) | {"grip_holes": [*map(list, grips)]}
    if len(holes) > MOST_HOLES or (count := sum(len(hole.ring) for hole in holes)) > MOST_VERTICES:
        raise InputError(_too_many(f"{len(holes):,} holes with {count:,} vertices"))
    if all(hole.kind == "fixed" for hole in holes):
        raise InputError(
            "shape: the case has no hole that can move. Those stay that shape.fixed marks, that "
            "touch the outline or one another, or that have an island"
        )
    die = Die(case, tables, holes, shape.keep_symmetry)
    notes = (
        [f"Kept the symmetry of {' and of '.join(die.symmetries[:2])}."] if die.symmetries else []
    )
    if held:
        notes.append(
            f"Shapes that touch the outline or another, or have an island, stayed: {held}."
        )
    given, (limits, measured) = limits, _with_thinnest(case, limits, die, notes)
    constraints = Constraints(die, limits, measured, shape)
    free, stuck = made_feasible(constraints, np.zeros(die.count), SLACK * die.size)
    own = [] if stuck else [Start("the case's own", constraints, free)]
    for start in chain(own, islice(rearranged_starts(case, constraints, shape), 3)):
        if finished(start.constraints, start.free) is not None:
            return Problem(start, notes)
    raise InputError(_out_of_reach(constraints, free, given, case.units))


def finished(constraints: Constraints, free: FloatArray) -> dict[str, Any] | None:
    """The tables of a design, rounded, if they keep the limits when they are measured afresh."""
    die, step = constraints.die, 10.0**-constraints.die.decimals
    for margin in _MARGINS:
        moved, _ = made_feasible(constraints, free, max(margin / 4, 1e-4) * step, margin * step)
        try:
            if not broken(die.bare_case(moved), constraints.measured):
                return die.tables_at(moved)
        except InputError:
            continue
    return None


def broken(case: Case, limits: Mapping[str, Limit]) -> dict[str, float]:
    """The measures of a case that break their limits."""
    found = vars(measure(case))
    return {name: found[name] for name, limit in limits.items() if limit.excess(found[name])}


def _too_many(size: str) -> str:
    return (
        f"shape: the case has {size}, and the limits are {MOST_HOLES:,} holes and "
        f"{MOST_VERTICES:,} vertices; model a part of the block, or draw curves with fewer"
    )


def _with_thinnest(
    case: Case, given: Mapping[str, Limit], die: Die, notes: list[str]
) -> tuple[dict[str, Limit], dict[str, Limit]]:
    """The limits for the holes that move, and those that the whole block can be measured by.

    Without a limit, webs and shells get no thinner than they are.
    """
    limits, measured, own = dict(given), dict(given), vars(measure(case))
    least = _THINNEST * die.size
    for name, of_moving in zip(_ONLY_MIN, _clearances(die), strict=False):
        if name not in limits:
            limits[name] = measured[name] = Limit(min=own[name] or 0.0)
            if own[name] is None:
                continue
            if own[name] < least:  # A hole that stays lies on an end, or on another.
                limits[name] = Limit(min=round(of_moving, die.decimals))
                del measured[name]
            kept = f"{limits[name].min:g} {case.units}"
            notes.append(f"{name} has no limit, so the holes that move kept their own {kept}.")
        if (limits[name].min or 0) < least:
            raise InputError(
                f"limits.{name}: [shape] needs a min of {least:.2g} {case.units} or more, and "
                f"{'it is' if name in given else 'the case has'} {limits[name].min:g}; give one"
            )
    return limits, measured


def _clearances(die: Die) -> tuple[float, float]:
    """The least distance from a hole that moves to any other, and to the outline."""
    rings = shapely.linearrings(die.rings.base[:, None].view(float), indices=die.rings.owner)
    apart = shapely.distance(rings[die.moving, None], rings)
    webs = apart[:, :-1]
    return float(webs[webs > 0].min(initial=die.size)), float(apart[:, -1].min())


def _out_of_reach(
    constraints: Constraints, free: FloatArray, given: Mapping[str, Limit], units: str
) -> str:
    """Which limits the nearest design misses, and what holds it back."""
    die = constraints.die
    moves, idle = (
        np.full(die.count, largest_move(die)),
        StepObjective(np.zeros(1), np.zeros((1, die.count)), None),
    )
    move, missed = (
        best_step(constraints, free, moves, idle),
        broken(die.bare_case(free), constraints.measured),
    )

    def stated(name: str) -> str:
        if name in (NARROWEST, SHARPEST):
            return f"shape.{name}"
        source = "" if name in given else ", the case's own, since no limit is given"
        return f"{name} ({constraints.limits[name]}{unit_text(name, units)}{source})"

    text = " and ".join(f"{stated(name)}, with {value:.4g}" for name, value in missed.items())
    holding = [stated(name) for name in [*move.missed, *move.binding] if name not in missed]
    holding += ["shape.farthest_move"] * math.isfinite(constraints.farthest)
    if any((constraints.limits[name].min or 0) > die.size / 2 for name in _ONLY_MIN[:2]):
        cause = f"The block is {die.size:g} {units} across, and limits are in the case's units."
    elif not (move.missed or move.change.any()) and not die.moving[:-1].all():
        cause = "A hole that stays breaks it. Without that limit, the others keep their own."
    elif holding:
        cause = f"It is held by {' and '.join(holding)}; ease one of these."
    else:
        cause = "Ease the limits, which this block cannot meet together."
    text = f"The nearest design misses {text or 'them'}."
    return f"no move of the holes meets the limits. {text} {cause}"

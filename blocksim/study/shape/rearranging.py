"""The same slots in other rows, which no small move of their walls would reach."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.model.case import Case
from blocksim.model.geometry.outline import outline_of
from blocksim.study.shape.constraints import Constraints
from blocksim.study.shape.die import Die
from blocksim.study.shape.holes import Hole, ring_of
from blocksim.study.shape.settings import ShapeSettings
from blocksim.study.shape.steps import SLACK, made_feasible

_DEPTHS = 1, 0.6
"""Shares of the deepest slots that fit, at which a set of rows is tried."""
_SLOT = 0.85
"""A slot fills this share of its bounding box, or more. Its corners may be rounded."""


def rearranged(
    case: Case, constraints: Constraints, shape: ShapeSettings
) -> Iterator[tuple[str, Constraints, FloatArray]]:
    """Starts with the slots in other rows: each a label, constraints and variables that keep them.

    There are none unless all holes are slots of one kind.
    """
    die, thickness = constraints.die, case.block.thickness
    if not (shape.rearrange and shape.farthest_move is None and _has_plain_slots(die)):
        return
    web, shell = (
        constraints.limits[name].min or 0.0 for name in ("thinnest_web", "thinnest_shell")
    )
    left, right = _between_the_ends(case) + np.array([1, -1]) * (web / 2 if die.endless else shell)
    for rows, share, shifted in product(
        _rows_of(len(die.holes), "inside and outside" in die.symmetries),
        _DEPTHS,
        range(1 + die.endless),
    ):
        depth = share * ((thickness - 2 * shell + web) / len(rows) - web)
        lows = np.linspace(shell, thickness - shell - depth, len(rows))
        boxes = [
            (x0 + 1j * low, x1 + 1j * (low + depth))
            for row, low in enumerate(lows if len(rows) > 1 else [(thickness - depth) / 2])
            for x0, x1 in _spans(left, right, web, rows[row], min(rows), shifted * row % 2)
        ]
        if np.diff(boxes).view(float).min() < shape.narrowest(case.unit) or (
            shifted and len({*rows}) > 1
        ):
            continue
        holes = [_fitted(die.holes[0], *box) for box in boxes]
        try:
            other = Die(case, die.tables, holes, bool(die.symmetries))
            if not set(die.symmetries) <= set(other.symmetries):
                continue
            own = Constraints(other, constraints.limits, constraints.measured, shape)
        except InputError:
            continue
        free, stuck = made_feasible(own, np.zeros(other.count), SLACK * die.size)
        if not stuck:
            counts = " and ".join(map(str, dict.fromkeys(rows))) + ", shifted" * shifted
            yield f"{len(rows)} row{'s' * (len(rows) > 1)} of {counts}", own, free


def _has_plain_slots(die: Die) -> bool:
    """Whether all holes are like slots. An unmarked grip hole differs in depth or corners."""
    depths = [float(np.ptp(hole.ring.imag)) for hole in die.holes]
    are_alike = max(depths) <= 2 * min(depths) and len({len(hole.ring) for hole in die.holes}) == 1
    return (
        len(die.holes) > 1
        and are_alike
        and all(
            hole.kind in ("corners", "cage")
            and hole.keys == die.holes[0].keys
            and hole.polygon.area >= _SLOT * hole.polygon.envelope.area
            for hole in die.holes
        )
    )


def _between_the_ends(case: Case) -> FloatArray:
    """The range of x that no groove reaches into, and no tongue belongs to."""
    outline = outline_of(case.block)
    ring = ring_of(outline.shell)
    step = np.roll(ring, -1) - ring
    # The outline runs down its left end and up its right one.
    on_ends = [np.flatnonzero(way * step.imag > np.abs(step.real)) for way in (-1, 1)]
    left, right = (np.append(ring[at], (ring + step)[at]).real for at in on_ends)
    middle = outline.width / 2
    return np.array(
        [left[left < middle].max(initial=0), right[right > middle].min(initial=outline.width)]
    )


def _rows_of(count: int, mirrored: bool) -> Iterator[list[int]]:
    """The numbers of slots in rows that are all alike, or that alternate by one.

    An even number of rows that alternate is not `mirrored`, unless they turn back in the middle.
    """
    for few in range(1, count + 1):
        for pair in ([few, few], [few, few + 1], [few + 1, few]):
            totals = np.cumsum(pair * count)
            if count not in totals or (pair[0] != pair[1] and count == pair[0]):
                continue
            rows = (pair * count)[: totals.searchsorted(count) + 1]
            half = rows[: len(rows) // 2]
            turns_back = mirrored and rows != rows[::-1] and 2 * sum(half) == count
            yield half + half[::-1] if turns_back else rows


def _spans(left: float, right: float, web: float, count: int, few: int, shifted: int) -> FloatArray:
    """(slots, 2). A row with one slot more has its webs between those of the others."""
    shares = np.linspace(0, 1, few + 1) + shifted / (2 * few)
    if count > few:
        shares = np.r_[0, (np.arange(few) + 0.5) / few, 1]
    webs = left - web / 2 + shares * (right - left + web)
    return np.column_stack([webs[:-1] + web / 2, webs[1:] - web / 2])


def _fitted(hole: Hole, low: complex, high: complex) -> Hole:
    """A slot in another box. Its corners keep their rounding, as far as that fits."""
    points, box = hole.ring[:, None].view(float), np.array([[low], [high]]).view(float)
    own = np.array([points.min(axis=0), points.max(axis=0)])
    is_far = points > own.mean(axis=0)
    insets = points - np.where(is_far, own[1], own[0])
    scale = (0.48 * (box[1] - box[0]) / (np.abs(insets).max(axis=0) + 1e-300)).min().clip(max=1)
    return hole._replace(
        ring=(np.where(is_far, box[1], box[0]) + scale * insets) @ np.array([1, 1j])
    )

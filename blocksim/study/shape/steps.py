"""One move of a die, as a linear programme for HiGHS; and moves that bring it within limits."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from blocksim.arrays import FloatArray, IntArray, sums_by
from blocksim.study.shape.constraints import NARROWEST, SHARPEST, Constraints, Inequalities
from blocksim.study.shape.die import Die

SLACK = 3e-5
"""The share of the block's size by which a design may miss a limit until it is finished."""
_PENALTIES = {NARROWEST: 1e4, SHARPEST: 1e4, "thinnest_web": 1e3, "thinnest_shell": 1e3}
_PENALTY = 20.0
"""For each unit of length by which a limit is missed, per variable. A gain counts about 1."""
_INERTIA = 0.004
"""What a move costs by itself, so that a wall without effect stays where it is."""
_MOST_CORRECTIONS = 80
_LARGEST_MOVE = 1 / 40
"""As a share of the block's size."""


class StepObjective(NamedTuple):
    """The largest of some linear functions of the move is to be least."""

    values: FloatArray
    gradients: FloatArray
    """(functions, free variables), of about 1 in size."""
    tilting: FloatArray | None
    """What it costs to tilt each edge of the cages by a unit of length; None forbids that."""
    straightens: bool = True
    """Whether a tilt counts from the edge's first direction, and not from its present one."""


class Step(NamedTuple):
    """The solution of one programme."""

    change: FloatArray
    expected: float
    """The objective after it."""
    missed: list[str]
    """The limits that it cannot keep."""
    binding: list[str]
    """The limits that hold it back."""


def largest_move(die: Die) -> float:
    """The most that any variable moves in one step, in the case's units."""
    return _LARGEST_MOVE * die.size


def best_step(
    constraints: Constraints,
    free: FloatArray,
    moves: FloatArray,
    objective: StepObjective,
    margin: float = 0.0,
) -> Step:
    """The best step within ± `moves`, and within the limits as they are linearised at `free`.

    Its unknowns are the positive and the negative part of the move, the same of each edge's tilt,
    what each limit is missed by, and the objective.
    """
    count, (tilts, tilt, alike) = len(free), _tilts(constraints.die, free)
    limits = [_in_reach(each, moves) for each in constraints.rows(free, float(moves.max()), margin)]
    names = sorted({each.name for each in limits})
    own = np.repeat(
        [names.index(each.name) for each in limits], [len(each.room) for each in limits]
    )
    elastic = sparse.csr_array(
        (np.ones(len(own)), (np.arange(len(own)), own)), (len(own), len(names))
    )
    matrix = sparse.vstack([-sparse.vstack([each.matrix for each in limits]), objective.gradients])
    extra = sparse.block_diag([-elastic, -np.ones((len(objective.values), 1))])
    unused, edges = sparse.csr_array((matrix.shape[0], 2 * len(tilt))), sparse.eye_array(len(tilt))
    tilting = (
        np.zeros(len(tilt)) if objective.tilting is None else sums_by(alike, objective.tilting)
    )
    penalties = [count * _PENALTIES.get(name, _PENALTY) for name in names]
    # Within the limit on how far any variable may end up from where it was.
    up, down = (
        np.minimum(moves, (constraints.farthest - way * free).clip(min=0)) for way in (1, -1)
    )
    most = [up, down, np.full(2 * len(tilt), 0.0 if objective.tilting is None else np.inf)]
    highest = np.concatenate([*most, np.full(len(names) + 1, np.inf)])
    solved = linprog(
        np.concatenate([np.full(2 * count, _INERTIA), tilting, tilting, penalties, [1]]),
        sparse.hstack([matrix, -matrix, unused, extra]),
        np.concatenate([*(each.room for each in limits), -objective.values]),
        sparse.hstack(
            [tilts, -tilts, -edges, edges, sparse.csr_array((len(tilt), len(names) + 1))]
        ),
        -tilt * (objective.straightens and objective.tilting is not None),
        np.column_stack([np.append(np.zeros(len(highest) - 1), -np.inf), highest]),
        method="highs-ds",
        options={"presolve": False},  # It takes longer than it saves.
    )
    if solved.x is None:
        return Step(np.zeros(count), float(objective.values.max()), [], [])
    missed = solved.x[-1 - len(names) : -1] > 1e-9 * constraints.die.size
    binds = np.abs(solved.ineqlin.marginals[: len(own)]) @ elastic > 1e-6
    return Step(
        solved.x[:count] - solved.x[count : 2 * count],
        float(solved.x[-1]),
        [name for name, is_missed in zip(names, missed, strict=True) if is_missed],
        [name for name, holds in zip(names, binds & ~missed, strict=True) if holds],
    )


def shortfall(constraints: Constraints, free: FloatArray, margin: float = 0.0) -> float:
    """The most by which any limit is missed, as a length."""
    return max(
        -float(each.room.min(initial=0)) for each in constraints.rows(free, 2 * margin, margin)
    )


def made_feasible(
    constraints: Constraints, free: FloatArray, slack: float, margin: float = 0.0
) -> tuple[FloatArray, Step | None]:
    """Move the die until no limit is missed by over `slack`, and return its variables.

    The second value is None, or the last step where that failed. Walls keep their directions,
    unless a corner is too sharp.
    """
    die, move = constraints.die, None
    missing, reach = shortfall(constraints, free, margin), largest_move(die)
    for _ in range(_MOST_CORRECTIONS):
        if missing <= slack:
            return free, None
        moves = np.full(die.count, min(30 * missing, reach))
        is_sharp = constraints.sharpness(free) > slack
        tilting = np.ones(len(die.cages.base)) if is_sharp else None
        objective = StepObjective(np.zeros(1), np.zeros((1, die.count)), tilting, straightens=False)
        move = best_step(constraints, free, moves, objective, margin)
        after = (
            shortfall(constraints, free + move.change, margin)
            if die.is_sound(free + move.change)
            else np.inf
        )
        if after < 0.999 * missing:
            free, missing = free + move.change, after
        elif reach > largest_move(die) / 100 and move.change.any():
            reach = float(moves[0]) / 3
        else:
            break
    return free, move


def random_moves(
    constraints: Constraints, free: FloatArray, gradients: Sequence[FloatArray]
) -> FloatArray:
    """The die after a full move against each of some gradients, with its walls kept parallel."""
    die = constraints.die
    for gradient in gradients:
        objective = StepObjective(
            np.zeros(1), gradient[None] / (np.abs(gradient).mean() or 1), None
        )
        change = best_step(
            constraints, free, np.full(die.count, largest_move(die)), objective
        ).change
        free = free + change if die.is_sound(free + change) else free
    return free


def _in_reach(rows: Inequalities, moves: FloatArray) -> Inequalities:
    """Without those that no allowed move could break, and those that the symmetry repeats."""
    matrix = sparse.csr_array(rows.matrix)
    kept = (abs(matrix) @ moves > rows.room).nonzero()[0]
    kept = kept[_distinct(matrix[kept], rows.room[kept])[0]]
    return Inequalities(rows.name, matrix[kept], rows.room[kept])


def _distinct(matrix: Any, values: FloatArray) -> tuple[IntArray, IntArray]:
    """The first of each set of rows that are equal with their `values`, and each row's set."""
    probe = np.sqrt(np.arange(2, matrix.shape[1] + 2))
    keys = (matrix @ probe + 1j * values).round(7)
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


def _tilts(die: Die, free: FloatArray) -> tuple[Any, FloatArray, IntArray]:
    """How far an edge's end lies off its first direction: rows, values, and each edge's row."""
    cages = die.cages
    step = cages.base[cages.following] - cages.base
    across = 1j * step / np.abs(step)
    matrix = cages.rows((cages.following, np.arange(len(step))), (across, -across))
    # A mirror image tilts the other way.
    matrix = sparse.diags_array(np.sign(matrix @ np.sqrt(np.arange(2, len(free) + 2)))) @ matrix
    first, alike = _distinct(matrix, np.zeros(len(step)))
    return matrix[first], matrix[first] @ free, alike

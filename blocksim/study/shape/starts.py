"""Where descents start: the die as it is, its slots in other rows, and the die shaken."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from blocksim.arrays import FloatArray, ScalarArray
from blocksim.model.case import Case
from blocksim.solver.analyses.block import solve_section
from blocksim.study.shape.constraints import Constraints
from blocksim.study.shape.rearranging import rearranged
from blocksim.study.shape.settings import ShapeSettings
from blocksim.study.shape.steps import SLACK, made_feasible, random_moves

_SHAKES = 3
_MOST_TRIED = 12
"""How many other arrangements of slots are solved, those with the fewest webs in a row first."""
_ROUGH = 0.02
"""The tolerance at which those are ranked."""


class Start(NamedTuple):
    """A design that keeps the limits."""

    label: str
    constraints: Constraints
    free: FloatArray
    is_rearranged: bool = False
    """Whether its slots lie in other rows than the case's."""


def starts_from(case: Case, own: Start, shape: ShapeSettings, seed: int) -> list[Start]:
    """The starts: the die's `own`, up to half with other rows of slots, and the rest shaken."""
    plain = [own]
    if shape.starts > 1:
        best: dict[str, Start] = {}
        others = rearranged_starts(case, own.constraints, shape)
        for start in sorted(islice(others, _MOST_TRIED), key=_conductivity):
            best.setdefault(start.label, start)
        plain += [*best.values()][: shape.starts // 2]
    random = np.random.RandomState(seed)
    shaken = (_shaken(own, number + 1, random) for number in range(shape.starts - len(plain)))
    return [*plain, *shaken]


def rearranged_starts(
    case: Case, constraints: Constraints, shape: ShapeSettings
) -> Iterator[Start]:
    """The case's slots in other rows."""
    return (Start(*each, is_rearranged=True) for each in rearranged(case, constraints, shape))


def _conductivity(start: Start) -> float:
    case = start.constraints.die.bare_case(start.free)
    return solve_section(case, case.section(_ROUGH), _ROUGH).lambda_eq


def _shaken(start: Start, number: int, random: np.random.RandomState) -> Start:
    """Push the holes about at random: webs in line are a saddle, which no gradient leaves."""
    die = start.constraints.die
    owner = die.rings.owner
    pushes = random.standard_normal((len(die.moving), 2)) @ [1, 0.3j] / np.bincount(owner)
    stretches = random.standard_normal(len(die.moving)) / np.bincount(owner)
    centres = np.bincount(owner, die.rings.base.real) / np.bincount(owner)
    forces: ScalarArray = pushes[owner] + stretches[owner] * np.sign(
        die.rings.base.real - centres[owner]
    )
    # A slight push outwards keeps the holes from shrinking.
    outwards = -1j * (die.rings.base[die.rings.following] - die.rings.base[die.rings.preceding])
    forces -= 0.3 * outwards / np.bincount(owner, np.abs(outwards))[owner]
    moved = random_moves(start.constraints, start.free, [die.rings.gradient(forces)] * _SHAKES)
    free, stuck = made_feasible(start.constraints, moved, SLACK * die.size)
    return start._replace(label=f"shaken {number}", free=start.free if stuck else free)

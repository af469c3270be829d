"""Descend from one start by sequential linear programming, a few solves at a time.

Each variable has its own limit on a move, which shrinks where it swings. First the walls move
without turning, which is exact at the limits and gives plain shapes. Then the corners are set free.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray, sums_by
from blocksim.errors import InputError
from blocksim.solver.analyses.gradients.derivatives import differentiate
from blocksim.solver.analyses.gradients.wall_forces import Forces
from blocksim.solver.linear.threads import one_blas_thread
from blocksim.study.shape.constraints import Constraints
from blocksim.study.shape.die import Die
from blocksim.study.shape.steps import SLACK, StepObjective, best_step, largest_move, made_feasible

SOLVES_AT_A_TIME = 6
_NOISE = 3e-4
"""The noise in ln λ_eq from one mesh to the next. A smaller gain does not count."""
_SETTLED = 1e-4
"""A descent ends where the next step is expected to lower ln λ_eq by less than this."""
_PATIENCE = 6
"""It also ends after this many solves without a gain."""
_WORTH_TILTING = 0.003
"""What tilted walls must gain, to be preferred to plain ones."""
_TILTING = 0.03
"""What a tilt costs, as a share of the mean gradient. It keeps walls level that gain nothing."""


class WeightedModel(NamedTuple):
    """The descent lowers the largest `weight` · (ln λ_eq − `reference`) of its models."""

    air: Mapping[str, str]
    weight: float = 1.0
    reference: float = 0.0


@dataclass(frozen=True)
class Descent:
    """The state of a descent. It holds plain values only, so that it can be stored as JSON."""

    free: list[float]
    """The design to solve next."""
    best: list[float]
    lowest: float | None = None
    tilts: bool = False
    plain: tuple[list[float], float] | None = None
    """The best design whose walls kept their directions, with its score."""
    moves: list[float] = field(default_factory=list)
    last_change: list[float] = field(default_factory=list)
    idle: int = 0
    tried: list[tuple[float | None, float | None, bool]] = field(default_factory=list)
    """For each solve: λ_eq by the first model, the void fraction, and whether corners were free."""
    settled: bool = False

    @property
    def outcome(self) -> FloatArray:
        """The best design, or the best with untilted walls if that is nearly as good."""
        if self.plain and (self.lowest is None or self.lowest > self.plain[1] - _WORTH_TILTING):
            return np.array(self.plain[0])
        return np.array(self.best)


@dataclass(frozen=True)
class Descender:
    """Advances a `Descent` within the constraints, for at most `steps` solves."""

    constraints: Constraints
    models: Sequence[WeightedModel]
    tolerance: float
    steps: int
    may_tilt: bool

    def is_done(self, state: Descent) -> bool:
        """Whether it has settled, or used up its solves."""
        return state.settled or len(state.tried) >= self.steps

    def advanced(self, state: Descent) -> Descent:
        """The state after up to `SOLVES_AT_A_TIME` more solves."""
        with one_blas_thread():
            for _ in range(SOLVES_AT_A_TIME):
                if not self.is_done(state):
                    state = self._stepped(state)
        return state

    def _stepped(self, state: Descent) -> Descent:
        die, free = self.constraints.die, np.array(state.free)
        moves = np.array(state.moves or [largest_move(die) / (1 + state.tilts)] * die.count)
        try:
            values, gradients, kinks, figures = self._solved(free)
        except InputError:
            if state.lowest is None:
                raise
            tried = [*state.tried, (None, None, state.tilts)]
            state = replace(state, free=state.best, moves=(moves / 2).tolist(), tried=tried)
            return replace(state, idle=state.idle + 1, settled=state.idle >= _PATIENCE)
        score = float(values.max())
        lowest = math.inf if state.lowest is None else state.lowest
        state = replace(
            state,
            best=state.free if score < lowest + _NOISE / 3 else state.best,
            lowest=min(score, lowest),
            idle=0 if score < lowest - _NOISE else state.idle + 1,
            tried=[*state.tried, (*figures, state.tilts)],
        )
        if score > lowest + _NOISE:
            moves *= 0.6
        scale = float(np.abs(gradients).mean()) or 1.0
        tilting = _TILTING + kinks / scale if state.tilts else None
        move = best_step(
            self.constraints,
            free,
            moves,
            StepObjective((values - score) / scale, gradients / scale, tilting),
        )
        is_last_plain = self.may_tilt and not state.tilts and 2 * len(state.tried) >= self.steps
        if -move.expected * scale < _SETTLED or state.idle >= _PATIENCE or is_last_plain:
            if state.tilts or not self.may_tilt:
                return replace(state, settled=True)
            plain = state.best, min(score, lowest)
            return Descent(state.best, state.best, plain[1], True, plain, tried=state.tried)
        change = move.change
        while np.abs(change).max() > SLACK * die.size and not die.is_sound(free + change):
            change, moves = change / 2, moves / 2
        swing = np.sign(change) * np.sign(state.last_change or change)
        at_limit = np.abs(change) > 0.99 * moves
        moves = np.minimum(moves * np.where(swing < 0, 0.5, 1 + 0.25 * at_limit), largest_move(die))
        moved, stuck = made_feasible(self.constraints, free + change, SLACK * die.size)
        if stuck:
            moved, moves = free, moves / 2
        return replace(
            state, free=moved.tolist(), moves=moves.tolist(), last_change=change.tolist()
        )

    def _solved(
        self, free: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray, tuple[float, float]]:
        """Each model's score and gradient; what kinks add to each tilt; λ_eq and the void."""
        die, values, gradients, figures = self.constraints.die, [], [], []
        kinks = np.zeros(len(die.cages.base))
        for air, weight, reference in self.models:
            found = differentiate(die.bare_case(free, air), self.tolerance)
            section = found.steady.coupling.medium.section
            figures.append((found.steady.bracket.middle, round(section.void_fraction, 9)))
            smooth, boxes = (_on_vertices(die, free, section.start, each) for each in found.forces)
            values.append(weight * (math.log(found.steady.bracket.middle) - reference))
            gradients.append(weight * die.rings.gradient(smooth + boxes))
            kinks = np.maximum(kinks, weight * _kinks(die, free, boxes))
        return np.array(values), np.array(gradients), kinks, figures[0]


def _on_vertices(die: Die, free: FloatArray, start: float, forces: Forces) -> ComplexArray:
    """The derivatives by the rings' vertices, per unit of length. The section has that `start`."""
    rings, points = die.rings, die.rings.at(free)
    shifts = np.array([0.0, die.pitch, -die.pitch] if die.pitch else [0.0])
    first, second = (
        np.add.outer(shifts, each).ravel() * die.unit - start
        for each in (points, points[rings.following])
    )
    at_ends = (
        forces.on_edges(first, second, 0.003 * die.size * die.unit)
        .reshape(2, len(shifts), -1)
        .sum(axis=1)
    )
    return (at_ends[0] + at_ends[1][rings.preceding]) * die.unit


def _kinks(die: Die, free: FloatArray, boxes: ComplexArray) -> FloatArray:
    """For each edge of the cages that lies on its bounding box: what a tilt adds, either way."""
    cages, points = die.cages, die.cages.at(free)
    step = points[cages.following] - points
    is_level = np.minimum(np.abs(step.real), np.abs(step.imag)) < 10.0**-die.decimals
    around = die.rings.at(free)
    centres = sums_by(die.rings.owner, around) / np.bincount(die.rings.owner)
    outwards = around - centres[die.rings.owner]
    widening = np.sign(outwards.real) * boxes.real + 1j * np.sign(outwards.imag) * boxes.imag
    by_hole = sums_by(die.rings.owner, widening)[cages.owner] / 4
    return is_level * np.where(
        np.abs(step.real) > np.abs(step.imag), by_hole.imag, by_hole.real
    ).clip(min=0)

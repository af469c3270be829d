"""Descend from several starts, judge where each ends under three models, and choose a winner."""

import logging
import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.io.cases.case_file import save
from blocksim.io.files.cells import cell
from blocksim.io.files.paths import FilePath
from blocksim.model.case import Case
from blocksim.study.checkpoint import Checkpoint, open_checkpoint
from blocksim.study.executors import open_workers
from blocksim.study.optimum import Finalist
from blocksim.study.progress import progress_bar
from blocksim.study.results import Results
from blocksim.study.running import Failure, Runner
from blocksim.study.shape.descent import Descender, Descent, WeightedModel
from blocksim.study.shape.judging import (
    BY_RADIOSITY,
    BY_RULE,
    CONFIRMED,
    OWN,
    Verdict,
    judged,
    models_of,
)
from blocksim.study.shape.optimum import ShapeOptimum
from blocksim.study.shape.problem import Problem, broken, finished, problem_of
from blocksim.study.shape.starts import Start, starts_from
from blocksim.study.stamp import Stamp
from blocksim.study.study import Study

_log = logging.getLogger("blocksim")

_UNCONFIRMED = 0.002
"""A design whose score falls short of its own gain by more than this is worked on again."""

_Value = TypeVar("_Value")


class _Design(NamedTuple):
    """Where a descent ended, within the limits."""

    start: Start
    tables: dict[str, Any]
    verdict: Verdict


def optimize_shape(
    study: Study,
    out: FilePath | None,
    workers: int | Executor | None,
    scheduler: str | None,
    progress: bool | None,
) -> ShapeOptimum:
    """As `optimize`, for a study with [shape]."""
    settings, objective = study._settings, study._objective
    assert settings.shape is not None
    if objective.maximize or objective.column not in ("lambda_eq", "u_value"):
        raise InputError(
            "optimize: [shape] lowers the bare block's lambda_eq or u_value, and nothing else; put "
            "a measure under [limits], or use [vary]"
        )
    problem = problem_of(study.case, settings.shape, study._limits)
    decisive = settings.model_dump(include={"shape", "limits", "optimize"})
    with (
        closing(open_workers(workers, scheduler, settings.shape.starts)) as pool,
        open_checkpoint(out, Stamp(study._tables, decisive).text(pool.solver), study.files) as kept,
        progress_bar("Moving walls", None, 0, progress) as advance,
    ):
        best = _Search(study, problem, Runner(pool, settings.time_limit), kept, advance).run()
        if out is not None:
            save(best.case, out)
    return best


@dataclass
class _Search:
    """One run. `advance` is called for each solve of a descent."""

    study: Study
    problem: Problem
    runner: Runner
    checkpoint: Checkpoint
    advance: Callable[[], None]
    _rows: list[list[Any]] = field(default_factory=list)
    _settled: bool = True
    _resumed: int = 0
    _dropped: int = 0
    _lowest: float = math.inf

    def run(self) -> ShapeOptimum:
        """The best design that the other models confirm."""
        case, own, settings = self.study.case, self.problem.start, self.study._settings
        assert settings.shape is not None
        models = models_of(case)
        judge = partial(judged, models=models, tolerance=settings.optimize.final_tolerance)
        [original] = self._results([partial(judge, self.study._tables)])
        first = _Design(
            own._replace(label="none, since no move gained"), self.study._tables, original
        )
        if broken(case, own.constraints.measured):
            [first] = self._judged([own], [own.free], judge)
        starts = starts_from(case, own, settings.shape, settings.optimize.seed)
        ends = self._descended(starts, [WeightedModel(models[OWN])])
        designs = [first, *self._judged(starts, ends, judge)]

        leader = min(designs, key=lambda design: design.verdict.figures[OWN].value)
        gain = math.log(leader.verdict.figures[OWN].value / first.verdict.figures[OWN].value)
        if min(design.verdict.score(first.verdict) for design in designs) > gain + _UNCONFIRMED:
            weighed = [
                WeightedModel(models[name], 1 if name == OWN else CONFIRMED, math.log(figure.value))
                for name, figure in first.verdict.figures.items()
            ]
            again = [
                each._replace(label=f"{each.label}, under all models")
                for each in (own, leader.start)
            ]
            designs += self._judged(again, self._descended(again, weighed), judge)
        designs.sort(key=lambda design: design.verdict.score(first.verdict))
        return self._optimum(designs, original, models)

    def _results(self, calls: Sequence[Callable[[], _Value]]) -> list[_Value]:
        found = []
        for result in self.runner.results(calls, len(calls)):
            if isinstance(result, Failure):
                raise InputError(f"a solve of the shape optimiser failed: {result.reason}")
            found.append(result)
        return found

    def _descended(
        self, starts: Sequence[Start], models: Sequence[WeightedModel]
    ) -> list[FloatArray]:
        """The variables at the end of each descent. Every round is recorded for resuming."""
        settings = self.study._settings
        assert settings.shape is not None
        given = (
            models,
            settings.optimize.search_tolerance,
            settings.shape.steps,
            settings.shape.move == "corners",
        )
        descenders = [Descender(start.constraints, *given) for start in starts]
        states = [Descent(start.free.tolist(), start.free.tolist()) for start in starts]
        while going := [n for n, state in enumerate(states) if not descenders[n].is_done(state)]:
            keys = {n: f"{len(models)} {n} {len(states[n].tried)}" for n in going}
            kept = {n: Descent(**entry) for n in going if (entry := self.checkpoint.get(keys[n]))}
            new = [n for n in going if n not in kept]
            found = self._results([partial(descenders[n].advanced, states[n]) for n in new])
            for n, state in [*kept.items(), *zip(new, found, strict=True)]:
                solves = len(state.tried) - len(states[n].tried)
                if n in kept:
                    self._resumed += solves
                else:
                    self.checkpoint.add(keys[n], asdict(state))
                states[n] = state
                for _ in range(solves):
                    self.advance()
            if len(models) == 1:
                self._keep_best(starts, states)
            done = len(self._rows) + sum(len(state.tried) for state in states)
            _log.info(
                "Moving walls: %d solves, and the best λ_eq is %.4g", done, math.exp(self._lowest)
            )
        for start, state in zip(starts, states, strict=True):
            self._rows += ([start.label, step, *row] for step, row in enumerate(state.tried))
            self._settled &= state.settled
        return [state.outcome for state in states]

    def _keep_best(self, starts: Sequence[Start], states: Sequence[Descent]) -> None:
        lowest, n = min(
            (state.lowest, n) for n, state in enumerate(states) if state.lowest is not None
        )
        is_due = self.checkpoint.is_worth_keeping and lowest < self._lowest
        self._lowest = min(lowest, self._lowest)
        if is_due and (tables := finished(starts[n].constraints, np.array(states[n].best))):
            self.checkpoint.keep_best(Case.from_dict(tables))

    def _judged(
        self, starts: Sequence[Start], ends: Sequence[FloatArray], judge: Callable[[Any], Verdict]
    ) -> list[_Design]:
        """Judge the distinct designs that keep the limits when they are measured afresh."""
        _log.info("Judging the designs under each cavity model")
        distinct: dict[str, tuple[Start, dict[str, Any]]] = {}
        for start, end in zip(starts, ends, strict=True):
            if tables := finished(start.constraints, end):
                distinct.setdefault(repr(tables), (start._replace(free=end), tables))
            else:
                self._dropped += 1
        verdicts = self._results([partial(judge, tables) for _, tables in distinct.values()])
        return [
            _Design(*pair, verdict)
            for pair, verdict in zip(distinct.values(), verdicts, strict=True)
        ]

    def _optimum(
        self, designs: list[_Design], original: Verdict, models: Mapping[str, Any]
    ) -> ShapeOptimum:
        column, winner = self.study._objective.column, designs[0]
        finalists = tuple(_finalist(design, column) for design in designs)
        compared, notes = {}, [*self.problem.notes]
        for name in (OWN, BY_RULE, BY_RADIOSITY):
            before, after = (
                each.figures.get(name if name in models else OWN)
                for each in (original, winner.verdict)
            )
            if before is None or after is None:
                notes.append(f"The block is past the limits of {name}, which could not judge it.")
                continue
            compared[name] = {
                "before": before.value,
                "before_bounds": list(before.bounds),
                "after": after.value,
                "after_bounds": list(after.bounds),
            }
        if any(other.bounds[1] < finalists[0].bounds[0] for other in finalists):
            notes.append(
                "Another design was lower by the case's own model, but the others did not agree."
            )
        if self._dropped:
            notes.append(f"Designs that broke a limit once rounded were dropped: {self._dropped}.")
        kept = [_finalist(each, column).value for each in designs if not each.start.is_rearranged]
        if winner.start.is_rearranged and min(kept, default=0) > 1.01 * finalists[0].value:
            notes.append(
                f"The slots lie in other rows now. In their own, as with rearrange = false, the "
                f"best was {min(kept):.3g}."
            )
        names = "start", "step", "lambda_eq", "void_fraction", "corners_free"
        rows = ([cell(value) for value in row] for row in self._rows)
        return ShapeOptimum(
            Case.from_dict(winner.tables),
            column,
            finalists,
            rivals=sum(other.bounds[0] <= finalists[0].bounds[1] for other in finalists[1:]),
            designs=len(self._rows),
            solved=len(self._rows),
            settled=self._settled,
            maximized=False,
            edges={},
            tried=Results._from_cells(names, rows)._of(self.study),
            resumed=self._resumed,
            _limits=dict(winner.start.constraints.measured),
            original=self.study.case,
            before=original.measures,
            models=compared,
            notes=tuple(notes),
        )


def _finalist(design: _Design, column: str) -> Finalist:
    own = design.verdict.figures[OWN]
    columns = {"lambda_eq": (own.value, *own.bounds), "u_value": (own.u_value, *own.u_bounds)}
    figures = {
        name + end: value
        for name, values in columns.items()
        for end, value in zip(("", "_lower", "_upper"), values, strict=True)
    }
    value, lower, upper = columns[column]
    changes = {"start": design.start.label}
    return Finalist(changes, value, (lower, upper), own.converged, design.verdict.measures, figures)

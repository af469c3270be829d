"""What a worker does with a design: build it, measure it, and solve what its row needs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from blocksim.errors import InputError
from blocksim.model.case import Case
from blocksim.model.dotted_keys import with_changes
from blocksim.model.measures import measure
from blocksim.model.warnings import case_warnings
from blocksim.solver.analyses.block import solve_section
from blocksim.solver.analyses.wall import wall_u_value
from blocksim.solver.analyses.warnings import new_warnings
from blocksim.study.columns import OF_BLOCK, SOLVED, WALL_U, Row, bounds_of
from blocksim.study.running import Failure, Runner
from blocksim.study.settings import NO_DENSITY, Limit


class Design(NamedTuple):
    """A case's tables, which need no file, and the changes to make to them."""

    tables: Mapping[str, Any]
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Task:
    """How to treat each design.

    Beside its columns, a row has `excess`: how far it lies beyond each limit that could be judged.
    It is `undecided` if it breaks limits only by so little that a closer solve may keep them.
    """

    tolerance: float
    limits: Mapping[str, Limit] = field(default_factory=dict)
    objective: str | None = None
    """The column that a search ranks by. With one, only what it and the limits need is solved,
    and nothing more once a limit is broken."""

    def rows(self, runner: Runner, designs: Iterable[Design], total: int | None) -> Iterator[Row]:
        """A row for each design, in order."""
        for row in runner.results((partial(self.row, design) for design in designs), total):
            yield {"error": row.reason} if isinstance(row, Failure) else row

    def row(self, design: Design) -> Row:
        """The row of one design. A fault of the design goes into its `error`."""
        row: Row = {key: design.changes[key] for key in self._needed & design.changes.keys()}
        try:
            case = Case.from_dict(with_changes(*design))
            row |= vars(measure(case))
            self._check(case, row)
            row |= self._verdict(row)
            if not self._is_ruled_out(row):
                row |= self._figures(case)
                row |= self._verdict(row)
                row["undecided"] = not (row["within_limits"] or self._is_ruled_out(row))
        except InputError as error:
            row["error"] = str(error)
        except Exception as error:  # One design must not end a night's work, whatever it raises.
            # SuperLU reports some failed allocations as a RuntimeError.
            is_memory = isinstance(error, MemoryError) or "malloc fails" in str(error).lower()
            kind = MemoryError if is_memory else type(error)
            row["error"] = f"{kind.__name__}: {error}"
        return row

    @property
    def _needed(self) -> set[str]:
        return {*self.limits, *([self.objective] if self.objective else ())}

    def _check(self, case: Case, row: Row) -> None:
        if "gross_density" in self._needed and row["gross_density"] is None:
            raise InputError(f"gross_density: {NO_DENSITY}")
        if WALL_U in self._needed and not case.wall:
            raise InputError(f"{WALL_U} needs a [wall] table in the case")
        if self.objective in row and row[self.objective] is None:
            raise InputError(f"it has too few holes to have a {self.objective}")

    def _verdict(self, row: Row) -> Row:
        """Judge each limit by the bound that lies nearer to breaking it."""
        excess = {
            name: max(map(limit.excess, bounds_of(row, name)))
            for name, limit in self.limits.items()
            if name in row
        }
        is_within = len(excess) == len(self.limits) and not any(excess.values())
        return {"excess": excess, "within_limits": is_within}

    def _is_ruled_out(self, row: Row) -> bool:
        """Whether a search can drop a design: no closer solve would bring it within the limits."""
        for name in self.limits.keys() & row.keys() if self.objective else ():
            limit, (lower, upper) = self.limits[name], bounds_of(row, name)
            if name in SOLVED and f"{name}_lower" not in row:
                lower, upper = lower * (1 - self.tolerance), upper * (1 + self.tolerance)
            if lower is not None and not limit.meets(lower, upper):
                return True
        return False

    def _figures(self, case: Case) -> Row:
        row: Row = {"converged": True}
        warnings = [*case.warnings, *case_warnings(case)]
        needed = self._needed if self.objective else set(SOLVED)
        if needed.intersection(OF_BLOCK):
            block = solve_section(case, case.section(self.tolerance), self.tolerance)
            row |= {"f_rsi": float(block.f_rsi), "converged": bool(block.converged)}
            row |= _bounded("lambda_eq", block.lambda_eq, block.lambda_eq_bounds)
            row |= _bounded("u_value", block.u_value, block.u_value_bounds)
            warnings += block.warnings
        if WALL_U in needed and case.wall and not self._is_ruled_out(row):
            wall = wall_u_value(case, self.tolerance)
            row["converged"] &= bool(wall.converged)
            row |= _bounded(WALL_U, wall.u_value, wall.u_value_bounds)
            warnings += new_warnings(wall.warnings, warnings if wall.converged else [], "Wall: ")
        if not row["converged"]:
            row["error"] = "not converged: the figures are the best that were reached"
        return row | {"warnings": " ".join(warnings)}


def _bounded(name: str, value: float, bounds: tuple[float, float]) -> Row:
    return {
        name: float(value),
        f"{name}_lower": float(bounds[0]),
        f"{name}_upper": float(bounds[1]),
    }

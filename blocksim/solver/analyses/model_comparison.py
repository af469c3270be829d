"""The same case under each cavity model, and by radiosity."""

import logging
from dataclasses import dataclass, replace

from blocksim.errors import InputError
from blocksim.model.case import Case
from blocksim.model.masonry import stack_of
from blocksim.physics.cavity import CAVITY_MODELS
from blocksim.solver.analyses.block import solve_section
from blocksim.solver.analyses.stacks.stacked_wall import StackedWall
from blocksim.solver.analyses.wall import wall_u_value
from blocksim.solver.solution import Record, Solution, WallResult

_log = logging.getLogger("blocksim")


@dataclass(frozen=True)
class WallFigures(Record):
    """A wall's U-value under one model, W/(m²K)."""

    u_value: float
    u_value_bounds: tuple[float, float]
    converged: bool


@dataclass(frozen=True)
class ModelFigures(Record):
    """The bare block's figures under one model. They are None where the solve was refused."""

    cavity_model: str
    radiation: str
    own: bool
    """Whether these are the case's own settings."""
    lambda_eq: float | None = None
    lambda_eq_bounds: tuple[float, float] | None = None
    u_value: float | None = None
    u_value_bounds: tuple[float, float] | None = None
    converged: bool = False
    """Of the block, and of the wall if it is given."""
    wall: WallFigures | None = None
    refused: str | None = None
    """Why the block or its wall could not be solved."""


def has_air(solution: Solution) -> bool:
    """Whether the block has a cavity, or its wall has air in a layer or a joint."""
    if solution.cavities or solution.wall is None:
        return bool(solution.cavities)
    return len(stack_of(solution.case, solution.wall.solution.section).parts.cavities) > 0


def compare_models(
    solution: Solution, tolerance: float, *, with_wall: bool = True
) -> list[ModelFigures]:
    """A solved case under each model's rule, and then by radiosity with its own model's air."""
    air, wall = solution.case.air, solution.wall if with_wall else None
    own = _figures(ModelFigures(air.model, air.radiation, True), solution, wall)
    choices = [*((model, "equivalent") for model in CAVITY_MODELS), (air.model, "radiosity")]
    rows, matters = [], has_air(solution)
    for model, radiation in choices:
        if (model, radiation) == (air.model, air.radiation):
            rows.append(own)
        elif matters:
            _log.info("By %s", radiation if radiation == "radiosity" else model)
            row = ModelFigures(model, radiation, False)
            rows.append(_solved(row, solution.case, tolerance, wall is not None))
        else:
            rows.append(replace(own, cavity_model=model, radiation=radiation, own=False))
    return rows


def _solved(row: ModelFigures, case: Case, tolerance: float, with_wall: bool) -> ModelFigures:
    try:
        case = case.replace({"air.model": row.cavity_model, "air.radiation": row.radiation})
        block = solve_section(case, case.section(tolerance), tolerance)
        row = _figures(row, block, None)
        return _figures(row, block, wall_u_value(case, tolerance)) if with_wall else row
    except InputError as error:
        return replace(row, refused=str(error))


def _figures(
    row: ModelFigures, block: Solution, wall: Solution | StackedWall | WallResult | None
) -> ModelFigures:
    return replace(
        row,
        lambda_eq=block.lambda_eq,
        lambda_eq_bounds=block.lambda_eq_bounds,
        u_value=block.u_value,
        u_value_bounds=block.u_value_bounds,
        converged=block.converged and (wall is None or wall.converged),
        wall=WallFigures(wall.u_value, wall.u_value_bounds, wall.converged) if wall else None,
    )

"""The block as laid: the wall, its masonry without the layers, and its risk of mould."""

import logging

from blocksim.model.case import Case
from blocksim.model.masonry import bare_masonry, has_layers
from blocksim.model.tables.wall import Wall
from blocksim.physics.humidity import MOULD_HUMIDITY, critical_humidity
from blocksim.solver.analyses.block import faces_of, solve_section
from blocksim.solver.analyses.stacks.bed_joint import combined_method
from blocksim.solver.analyses.stacks.stacked_wall import StackedWall
from blocksim.solver.solution import MasonryResult, MouldResult, Solution, WallResult

_log = logging.getLogger("blocksim")


def wall_u_value(case: Case, tolerance: float) -> Solution | StackedWall:
    """The one solve that gives a wall's U-value: in 3D, unless it is the same at every height."""
    if case.wall is not None and case.wall.in_3d:
        return StackedWall(case, tolerance)
    return solve_section(case, case.wall_section(tolerance), tolerance, as_wall=True)


def solve_wall(case: Case, wall: Wall, tolerance: float) -> tuple[WallResult, list[str]]:
    """All figures of the wall that a case describes, and the warnings of its solves."""
    # The masonry comes first, so that its fields are gone when those of the wall are made.
    masonry: MasonryResult | None = None
    of_masonry: list[str] = []
    if has_layers(case):
        _log.info("The masonry without its layers")
        masonry, of_masonry = _masonry(wall_u_value(bare_masonry(case), tolerance))
    _log.info("The wall")
    laid = wall_u_value(case, tolerance)
    own, _ = _surface(case, laid, case.inside.resistance)
    _log.info("The inside surface, for mould")
    mould, settled = _surface(case, laid, wall.mould_surface_resistance)
    warnings = [*laid.warnings, *(of_masonry if laid.converged else ())]
    if laid.converged and not settled:
        warnings.append("Not converged: the figures for mould come from a solve that did not end.")
    stacked = laid if isinstance(laid, StackedWall) else None
    course = laid if isinstance(laid, Solution) else solve_section(case, laid.section, tolerance)
    result = WallResult(
        u_value=laid.u_value,
        u_value_bounds=laid.u_value_bounds,
        resistance=laid.resistance,
        lambda_eq=laid.lambda_eq,
        lambda_eq_bounds=laid.lambda_eq_bounds,
        heat_flux=laid.u_value * (case.inside.temperature - case.outside.temperature),
        thickness=laid.section.thickness,
        gross_density=laid.gross_density,
        coldest_inside_surface=own.coldest_inside_surface,
        f_rsi=own.f_rsi,
        mould_humidity=own.mould_humidity,
        dew_humidity=own.dew_humidity,
        masonry=masonry or _masonry(laid)[0],
        mould=mould,
        method="3D solve" if stacked else "2D solve",
        bed_joint=combined_method(course, stacked.solved) if stacked else None,
        nodes=laid.nodes,
        energy_imbalance=laid.energy_imbalance,
        converged=laid.converged and settled and not of_masonry,
        solution=course,
        _unfold=stacked.unfolded if stacked else None,
    )
    return result, warnings


def _masonry(laid: Solution | StackedWall) -> tuple[MasonryResult, list[str]]:
    """The figures of a wall without layers, and why they did not converge, if so."""
    reasons = [] if laid.converged else [f"Without the layers: {laid.warnings[0]}"]
    return MasonryResult(laid.lambda_eq, laid.lambda_eq_bounds, laid.resistance), reasons


def _surface(
    case: Case, laid: Solution | StackedWall, resistance: float
) -> tuple[MouldResult, bool]:
    """The coldest spot behind an inside surface resistance, and whether its solve converged."""
    if isinstance(laid, StackedWall):
        f_rsi, coldest, converged = laid.inside_surface(resistance)
    else:
        if resistance != case.inside.resistance:
            faces = faces_of(case, resistance)
            laid = solve_section(case, laid.section, laid.tolerance, faces=faces, as_wall=True)
        f_rsi, coldest, converged = laid.f_rsi, laid.inside_surface.min, laid.converged
    room = case.inside.temperature
    limits = (critical_humidity(room, coldest, level) for level in (MOULD_HUMIDITY, 1.0))
    return MouldResult(resistance, f_rsi, coldest, *limits), converged

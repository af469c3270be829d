"""A wall's figures as rows of text, with those that are quoted first."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from blocksim.io.display.digits import fixed, relative_error, rounded
from blocksim.io.display.figures import (
    Row,
    bounded_row,
    f_rsi_text,
    grid_error,
    humidity_text,
    temperature_text,
)
from blocksim.io.display.terminal import with_and
from blocksim.model.geometry.outline import is_shaped
from blocksim.solver.mesh.plan import plan_of
from blocksim.solver.solution import MouldResult, Solution, WallResult

_WORTH_A_DECIMAL = 0.2
"""The joints' share gets a decimal where it is known to within this many percentage points."""


def wall_rows(block: Solution, wall: WallResult) -> Iterator[Row]:
    """The wall as laid, its check for mould, and its other figures, each under a heading."""
    masonry, mould, case = wall.masonry, wall.mould, block.case
    yield ("The wall as laid",)
    yield bounded_row("Wall U-value", wall.u_value, wall.u_value_bounds, "W/(m²K)")
    label = "Masonry λ_eq, without layers"
    yield bounded_row(label, masonry.lambda_eq, masonry.lambda_eq_bounds, "W/(m K)")
    if added := added_by_joints(block):
        causes, figure, lower, upper = added
        yield f"Added by {causes}", figure, "%", f"to the bare block's λ_eq; {lower} to {upper}"
    yield ()
    yield (f"Mould check, at an inside surface resistance of {mould.surface_resistance:.4g} m²K/W",)
    yield from _surface_rows(wall, mould)
    yield ()
    own = block.conditions.inside_resistance
    yield (f"The whole wall, at the case's inside surface resistance of {own:.4g} m²K/W",)
    yield bounded_row("λ_eq with any layers", wall.lambda_eq, wall.lambda_eq_bounds, "W/(m K)")
    over = f"surface to surface, over {wall.thickness / case.unit:.5g} {case.units}"
    yield "Resistance", rounded(wall.resistance, grid_error(wall)), "m²K/W", over
    flux = rounded(wall.heat_flux, relative_error(wall.u_value, wall.u_value_bounds))
    yield "Heat flux", flux, "W/m²", "from inside to outside"
    if wall.gross_density is not None:
        yield "Gross density", fixed(wall.gross_density, 0), "kg/m³", "dry"
    if own != mould.surface_resistance:
        yield from _surface_rows(wall, wall)


def _surface_rows(wall: WallResult, surface: WallResult | MouldResult) -> Iterator[Row]:
    yield "Temperature factor f_Rsi", f_rsi_text(surface.f_rsi), "", "at the inside's weakest spot"
    yield "Coldest inside spot", temperature_text(wall, surface.coldest_inside_surface), "°C"
    for label, limit, humidity in (
        ("Mould from", 80, surface.mould_humidity),
        ("Dew from", 100, surface.dew_humidity),
    ):
        if humidity is not None:
            yield label, humidity_text(humidity), "%", f"room humidity that gives {limit} % there"


def added_by_joints(block: Solution) -> tuple[str, str, str, str] | None:
    """By how many percent the masonry's λ_eq exceeds the bare block's; None without joints.

    Returns the causes in words, the figure, and its bounds from the two brackets.
    """
    if block.wall is None or not (causes := _causes(block)):
        return None
    masonry = block.wall.masonry
    figure = 100 * (masonry.lambda_eq / block.lambda_eq - 1)
    lower, upper = 100 * (np.divide(masonry.lambda_eq_bounds, block.lambda_eq_bounds[::-1]) - 1)
    decimals = int(upper - lower <= 2 * _WORTH_A_DECIMAL)
    step = 10.0**-decimals
    bounds = math.floor(lower / step + 1e-6) * step, math.ceil(upper / step - 1e-6) * step
    text, low, high = (f"{value:+z.{decimals}f}" for value in (figure, *bounds))
    return with_and(causes) if causes[1:] else f"the {causes[0]}", text, low, high


def _causes(block: Solution) -> list[str]:
    """What the masonry has, and the bare block's section lacks; nothing without joints or a lid."""
    case = block.case
    head, bed = (case.wall.head_joint, case.wall.bed_joint) if case.wall else (None, None)
    # A head joint of no width still fills the pockets of an outline.
    upright = head and (head.width or is_shaped(case.block))
    causes = ["joints"] if upright or (bed and (bed.thickness or bed.intrusion)) else []
    causes += ["lid"] if bed and bed.lid else []
    return [*causes, "ends"] if causes and ends_matter(block) else causes


def ends_matter(block: Solution) -> bool:
    """Whether the bare block has adiabatic ends, and would conduct otherwise with periodic ones.

    No heat crosses the ends of a symmetric block either way, but cavities on them would join.
    """
    section = block.section
    if section.periodic:
        return False
    on_an_end = (shapely.bounds(section.cavities)[:, 0] <= section.noise).any()
    return bool(on_an_end) or plan_of(section, np.ones(len(section.material_index))).mirror is None

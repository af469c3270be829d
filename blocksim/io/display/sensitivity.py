"""A block's sensitivity as text for people. Derivatives get two digits."""

from collections.abc import Iterator

import numpy as np

from blocksim.io.display.description import opening_lines
from blocksim.io.display.digits import bounded
from blocksim.io.display.figures import Row
from blocksim.io.display.terminal import aligned, printable
from blocksim.solver.sensitivity_figures import HoleWall, SensitivityFigures

FIRST_ORDER = "Changes are to first order. The bounds do not cover them."

_MOST_WALLS = 5
_ALIKE = 0.06
_FACING = "outer wall", "left end", "inner wall", "right end"
"""By quarter turns of a wall's direction from −x."""


def two_digits(value: float) -> str:
    """With its sign, and without a power of ten unless it is tiny."""
    if abs(value) < 1e-12:
        return "0"
    rounded = float(f"{value:.2g}")
    return f"{rounded:+.0f}" if abs(rounded) >= 10 else f"{rounded:+#.2g}"


def sensitivity_summary(figures: SensitivityFigures, *, warnings: bool = True) -> str:
    """The ranking and the walls that matter most, as text that standard output can encode."""
    lines = opening_lines(figures.name, figures.case, converged=figures.converged)
    value, lower, upper = bounded(figures.lambda_eq, figures.lambda_eq_bounds)
    lines += [f"The bare block has λ_eq = {value} W/(m K), between {lower} and {upper}.", ""]
    rows = [("What matters most", "λ_eq, %", "derivative", "")]
    for effect in filter(lambda each: each.change, figures.effects):
        per = f"per {figures.units} of " if effect.key == "web_growth" else "by "
        slope = two_digits(figures.derivatives[effect.key])
        rows.append((f"  {effect.label}", two_digits(100 * effect.change), slope, per + effect.key))
    lines += aligned(rows, "<>><")
    if figures.walls:
        heading = (
            "Walls that gain most from a move of 1 mm",
            "λ_eq, %",
            f"middle, {figures.units}",
            "",
        )
        lines += ["", *aligned([heading, *_wall_rows(figures)], "<><")]
    lines += ["", FIRST_ORDER]
    if warnings:
        lines += [f"warning: {warning}" for warning in figures.warnings]
    return printable("\n".join(lines))


def effect_rows(figures: SensitivityFigures) -> list[Row]:
    """The change in λ_eq from each effect that has one, largest first."""
    effects = (effect for effect in figures.effects if effect.change)
    return [(effect.label, two_digits(100 * effect.change), "%") for effect in effects]


def _wall_rows(figures: SensitivityFigures) -> Iterator[tuple[str, ...]]:
    """The strongest, each with the number of others that face the same way and gain as much."""
    groups: list[list[HoleWall]] = []
    for wall in sorted(figures.walls, key=lambda each: -float(f"{abs(each.derivative):.6g}")):
        if own := next((group for group in groups if _is_alike(group[0], wall)), None):
            own.append(wall)
        elif len(groups) < _MOST_WALLS:
            groups.append([wall])
    for wall, *others in groups:
        x, y = np.mean(wall.points, axis=0)
        gain = abs(wall.derivative) * (0.001 / figures.case.unit) / figures.lambda_eq
        way = "outwards" if wall.derivative < 0 else "into its hole"
        more = f"and {len(others)} like it" if others else ""
        yield f"  {_facing(wall)}, {way}", two_digits(-100 * gain), f"({x:.4g}, {y:.4g})", more


def _is_alike(first: HoleWall, second: HoleWall) -> bool:
    near = abs(first.derivative - second.derivative) <= _ALIKE * abs(first.derivative)
    return near and _facing(first) == _facing(second)


def _facing(wall: HoleWall) -> str:
    direction = complex(*wall.points[0]) - complex(*wall.points[-1])
    return _FACING[round(np.angle(direction) / (np.pi / 2)) % 4]

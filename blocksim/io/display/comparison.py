"""Several solutions side by side, as text for people."""

import textwrap
from collections.abc import Callable, Sequence

from blocksim.io.display.description import size_text
from blocksim.io.display.digits import bounded, decimals_for, fixed, relative_error, rounded
from blocksim.io.display.figures import (
    change_text,
    f_rsi_text,
    grid_error,
    humidity_text,
    surface_resistances_text,
    temperature_text,
)
from blocksim.io.display.summary import SHARE_LABELS
from blocksim.io.display.terminal import aligned, printable, with_and
from blocksim.io.display.wall import added_by_joints
from blocksim.solver.analyses.model_comparison import has_air
from blocksim.solver.solution import Solution, WallResult

_Row = tuple[str, ...]
_Cell = Callable[[Solution], str]

_WAYS = ("conduction", "convection", "radiation")


def comparison(solutions: Sequence[Solution], labels: Sequence[str]) -> str:
    """A table with a column for each solution under its short label, and why they differ."""
    rows = comparison_rows(solutions, labels)
    names = aligned([(f"{label}:", s.name) for label, s in zip(labels, solutions, strict=True)])
    remarks = textwrap.wrap(
        " ".join(comparison_remarks(solutions, labels)), 88, break_on_hyphens=False
    )
    return printable("\n".join([*names, "", *aligned(rows, "<<>"), "", *remarks]).rstrip())


def comparison_rows(solutions: Sequence[Solution], labels: Sequence[str]) -> list[_Row]:
    """A label, a unit and a cell for each solution. A label alone is a heading."""

    def row(label: str, unit: str, cell: _Cell) -> _Row:
        return label, unit, *map(cell, solutions)

    first = solutions[0]
    rows: list[_Row] = [
        ("", "", *labels),
        row("Size", "", lambda s: size_text(s.case)),
        row("Cavities", "", lambda s: f"{len(s.cavities):,}"),
        row("Void fraction", "%", lambda s: fixed(100 * s.void_fraction, 1)),
    ]
    if any(s.gross_density is not None for s in solutions):
        rows.append(row("Gross density", "kg/m³", _density))
    rows.append(())
    if any(s.wall for s in solutions):
        rows += [*_wall_rows(solutions), (), ("The bare block",)]
    rows += [
        row("λ_eq", "W/(m K)", lambda s: bounded(s.lambda_eq, s.lambda_eq_bounds)[0]),
        row("  bounds", "", lambda s: " to ".join(bounded(s.lambda_eq, s.lambda_eq_bounds)[1:])),
        row(
            "  against the first",
            "%",
            lambda s: "" if s is first else change_text(s.lambda_eq, first.lambda_eq),
        ),
        row("U-value", "W/(m²K)", lambda s: bounded(s.u_value, s.u_value_bounds)[0]),
        row("Resistance", "m²K/W", lambda s: rounded(s.resistance, grid_error(s))),
        row("Coldest inside surface", "°C", lambda s: temperature_text(s, s.inside_surface.min)),
        row("Temperature factor f_Rsi", "", lambda s: f_rsi_text(s.f_rsi)),
        (),
        row("Heat flux", "W/m²", _flux),
    ]
    if any(s.cavities for s in solutions):
        rows += [row(f"  {label}", "W/m²", _flux_part(key)) for key, label in SHARE_LABELS.items()]
        rows += [(), row("Cavities' mean conductivity", "W/(m K)", _cavity_part(None))]
        rows += [row(f"  {way}", "W/(m K)", _cavity_part(way)) for way in _WAYS]
    rows += [
        (),
        row("Cavity model", "", lambda s: s.conditions.cavity_model if has_air(s) else ""),
    ]
    if any(s.conditions.radiation == "radiosity" for s in solutions):
        rows.append(row("Radiation", "", lambda s: s.conditions.radiation if has_air(s) else ""))
    rows += [
        row(
            "Inside surface resistance", "m²K/W", lambda s: f"{s.conditions.inside_resistance:.4g}"
        ),
        row(
            "Outside surface resistance",
            "m²K/W",
            lambda s: f"{s.conditions.outside_resistance:.4g}",
        ),
        row("Air inside and outside", "°C", _air_temperatures),
        row("Ends", "", lambda s: s.conditions.ends),
    ]
    if not all(s.converged for s in solutions):
        rows[1:1] = [row("", "", lambda s: "" if s.converged else "NOT CONVERGED")]
    return rows


def _wall_rows(solutions: Sequence[Solution]) -> list[_Row]:
    """The cells of a case without a wall are empty, and a row with none is left out."""
    walls = [solution.wall for solution in solutions]

    def row(label: str, unit: str, cell: Callable[[WallResult], str]) -> _Row:
        return label, unit, *(cell(wall) if wall else "" for wall in walls)

    def with_bounds(
        label: str, unit: str, of: Callable[[WallResult], tuple[float, tuple[float, float]]]
    ) -> list[_Row]:
        first = walls[0]
        return [
            row(label, unit, lambda w: bounded(*of(w))[0]),
            row("  bounds", "", lambda w: " to ".join(bounded(*of(w))[1:])),
            row(
                "  against the first",
                "%",
                lambda w: change_text(of(w)[0], of(first)[0]) if first and w is not first else "",
            ),
        ]

    added = [added_by_joints(solution) or ("", "") for solution in solutions]
    rows = [
        ("The wall as laid",),
        *with_bounds("Wall U-value", "W/(m²K)", lambda w: (w.u_value, w.u_value_bounds)),
        *with_bounds(
            "Masonry λ_eq, without layers",
            "W/(m K)",
            lambda w: (w.masonry.lambda_eq, w.masonry.lambda_eq_bounds),
        ),
        *(
            (f"  added by {causes}", "%", *(own[1] if own[0] == causes else "" for own in added))
            for causes in dict.fromkeys(own[0] for own in added)
        ),
        row(
            "λ_eq with any layers", "W/(m K)", lambda w: bounded(w.lambda_eq, w.lambda_eq_bounds)[0]
        ),
        (),
        ("Mould check",),
        row("At a surface resistance of", "m²K/W", lambda w: f"{w.mould.surface_resistance:.4g}"),
        row("Temperature factor f_Rsi", "", lambda w: f_rsi_text(w.mould.f_rsi)),
        row("Mould from", "% humidity", lambda w: humidity_text(w.mould.mould_humidity)),
        row("Dew from", "% humidity", lambda w: humidity_text(w.mould.dew_humidity)),
        row("At the case's own: f_Rsi", "", lambda w: f_rsi_text(w.f_rsi)),
        row("  mould from", "% humidity", lambda w: humidity_text(w.mould_humidity)),
    ]
    return [cells for cells in rows if len(cells) < 2 or any(cells[2:])]


def _density(solution: Solution) -> str:
    return "" if solution.gross_density is None else fixed(solution.gross_density, 0)


def _flux(solution: Solution) -> str:
    return rounded(solution.heat_flux, relative_error(solution.u_value, solution.u_value_bounds))


def _flux_part(key: str) -> _Cell:
    def cell(solution: Solution) -> str:
        share, flux = solution.heat_shares[key], solution.heat_flux
        # The bounds do not cover the parts, so they get no more than three digits of the whole.
        decimals = decimals_for(flux, abs(flux) * max(grid_error(solution), 0.005))
        return f"{fixed(share * flux, decimals)} {f'({fixed(100 * share, 0)} %)':>6}"

    return cell


def _cavity_conductivities(solution: Solution) -> dict[str, float]:
    """What each way of transfer adds to the cavities' conductivity, averaged by area, W/(m K)."""
    parts = dict.fromkeys(_WAYS, 0.0)
    area = sum(cavity.area for cavity in solution.cavities)
    for cavity in solution.cavities:
        gas = cavity.conductivity - cavity.radiative_conductivity
        still = gas / cavity.convection_factor
        for way, part in zip(
            _WAYS, (still, gas - still, cavity.radiative_conductivity), strict=True
        ):
            parts[way] += part * cavity.area / area
    return parts


def _cavity_part(way: str | None) -> _Cell:
    def cell(solution: Solution) -> str:
        parts = _cavity_conductivities(solution)
        return fixed(parts[way] if way else sum(parts.values()), 3) if solution.cavities else ""

    return cell


def comparison_remarks(solutions: Sequence[Solution], labels: Sequence[str]) -> list[str]:
    """Which wall and which block conduct least, and the conditions in which the cases differ."""
    remarks = []
    if len(solutions) > 1 and all(s.converged for s in solutions):
        remarks = [*_wall_remarks(solutions, labels), *_block_remarks(solutions, labels)]
    if differing := _differing_conditions(solutions):
        names = with_and(differing)
        remarks.append(f"The conditions are not the same: the cases differ in their {names}.")
    return remarks


def _wall_remarks(solutions: Sequence[Solution], labels: Sequence[str]) -> list[str]:
    walls = [(s.wall, label) for s, label in zip(solutions, labels, strict=True) if s.wall]
    if len(walls) < 2:
        return []
    (best, best_label), *_, (worst, worst_label) = sorted(walls, key=lambda pair: pair[0].u_value)
    if best.u_value_bounds[1] >= worst.u_value_bounds[0]:
        return ["The walls' bounds overlap, so at this tolerance none is shown to be the better."]
    less = rounded(100 * (1 - best.u_value / worst.u_value), 0.05)
    return [f"The wall's U-value of {best_label} is {less} % below that of {worst_label}."]


def _block_remarks(solutions: Sequence[Solution], labels: Sequence[str]) -> list[str]:
    bare = any(s.wall for s in solutions)
    ranked = sorted(zip(solutions, labels, strict=True), key=lambda pair: pair[0].lambda_eq)
    (best, best_label), (worst, worst_label) = ranked[0], ranked[-1]
    if best.lambda_eq_bounds[1] >= worst.lambda_eq_bounds[0]:
        bounds = "The bare blocks' bounds" if bare else "The bounds"
        return [f"{bounds} overlap, so at this tolerance no block is shown to be the better."]
    less = 100 * (1 - best.lambda_eq / worst.lambda_eq)
    figure = "The bare block's λ_eq" if bare else "λ_eq"
    remarks = [f"{figure} of {best_label} is {rounded(less, 0.05)} % below that of {worst_label}."]
    if best.cavities and worst.cavities:
        low, high = _cavity_conductivities(best), _cavity_conductivities(worst)
        if (ratio := sum(low.values()) / sum(high.values())) < 0.95:
            way = max(_WAYS, key=lambda way: high[way] - low[way])
            remarks.append(
                f"Its cavities conduct {100 * (1 - ratio):.0f} % less, mostly through less {way}."
            )
    return remarks


def _differing_conditions(solutions: Sequence[Solution]) -> list[str]:
    """The names of the conditions that are not the same for all solutions."""
    conditions = [s.conditions for s in solutions]
    values: dict[str, set[object]] = {
        "cavity models": {s.conditions.cavity_model for s in solutions if has_air(s)},
        "models of radiation": {s.conditions.radiation for s in solutions if has_air(s)},
        # Rounded, since a resistance may be the inverse of a heat transfer coefficient.
        "surface resistances": {surface_resistances_text(each) for each in conditions},
        "surface resistances for mould": {
            s.wall.mould.surface_resistance for s in solutions if s.wall
        },
        "air temperatures": {_air_temperatures(s) for s in solutions},
        "ends": {each.ends for each in conditions},
    }
    return [name for name, found in values.items() if len(found) > 1]


def _air_temperatures(solution: Solution) -> str:
    return f"{solution.case.inside.temperature:g} and {solution.case.outside.temperature:g}"

"""Dry and design values of the unit and the masonry, and the U-value, with no solve made twice."""

import logging
from collections.abc import Hashable
from typing import Any, NamedTuple

from blocksim.model.case import Case
from blocksim.model.declaring import conditions
from blocksim.model.declaring.parts import Scope, is_wet, materials_in
from blocksim.model.declaring.variants import mortar_of, table_cases, table_warnings
from blocksim.model.geometry.outline import overall_size
from blocksim.model.masonry import bare_masonry, has_layers
from blocksim.model.materials import find_material
from blocksim.model.measures import hole_shares, measure
from blocksim.model.tables.declare import Declare
from blocksim.model.warnings import case_warnings
from blocksim.solver.analyses.block import solve_section
from blocksim.solver.analyses.declared_values import (
    FIGURES,
    DeclaredValues,
    FixedConditions,
    TableRow,
    UnitMeasures,
    rounded_up,
)
from blocksim.solver.analyses.pixel_error import pixel_warnings
from blocksim.solver.analyses.wall import wall_u_value
from blocksim.solver.analyses.warnings import new_warnings
from blocksim.solver.solution import Solution

_log = logging.getLogger("blocksim")

_BY_SOLVE_ONLY = " Declared values keep the standard's rule, so try that with 'blocksim solve'."


class _Bounded(NamedTuple):
    value: float
    bounds: tuple[float, float]


class _Solved(NamedTuple):
    """What is kept of a solve: its fields would fill the memory in a long table."""

    lambda_eq: _Bounded
    u_value: _Bounded
    converged: bool


class _Solves:
    """Solves variants of one block, each once, and gathers their warnings."""

    def __init__(self, tolerance: float, unit_is_masonry: bool) -> None:
        self._tolerance, self._unit_is_masonry = tolerance, unit_is_masonry
        self._done: dict[Hashable, _Solved] = {}
        self.failures: list[str] = []
        """Why each solve that did not converge did not."""
        self.warnings: list[str] = []

    def figures(self, case: Case, row: str = "") -> dict[str, Any]:
        """The keys of `Figures`, for a case under the fixed conditions."""
        dry, design = conditions.at_dry_values(case), conditions.at_design_values(case)
        needed: dict[str, tuple[Case, Scope, str]] = {"unit_dry": (dry, "unit", "dry")}
        if is_wet(case, "unit"):
            needed["unit_design"] = design, "unit", "at design values"
        if case.wall:
            needed["masonry_dry"] = dry, "masonry", "dry"
            if is_wet(case, "masonry"):
                needed["masonry_design"] = design, "masonry", "at design values"
            needed["u_value"] = design, "wall", "with its layers"
        solved = {
            key: self._solved(state, scope, f"{row}the {scope}, {words}".capitalize())
            for key, (state, scope, words) in needed.items()
        }
        found = {
            k: each.u_value if k == "u_value" else each.lambda_eq for k, each in solved.items()
        }
        nothing = dict.fromkeys(FIGURES)
        return nothing | {
            **{key: each.value for key, each in found.items()},
            "bounds": nothing | {key: each.bounds for key, each in found.items()},
            "declared": nothing | {key: rounded_up(each.bounds[1]) for key, each in found.items()},
            "converged": all(each.converged for each in solved.values()),
        }

    def _solved(self, case: Case, scope: Scope, label: str) -> _Solved:
        if scope == "wall" and not has_layers(case):
            scope = "masonry"
        if scope == "masonry" and self._unit_is_masonry:
            scope = "unit"
        key = scope, _conductivities(case, scope)
        if key not in self._done:
            _log.info("%s", label)
            self._done[key] = self._solve(case, scope, label)
        return self._done[key]

    def _solve(self, case: Case, scope: Scope, label: str) -> _Solved:
        tolerance = self._tolerance
        solved = (
            solve_section(case, case.section(tolerance), tolerance)
            if scope == "unit"
            else wall_u_value(bare_masonry(case) if scope == "masonry" else case, tolerance)
        )
        texts = list(solved.warnings)
        if not solved.converged:
            self.failures.append(f"{label}: {texts.pop(0)}")
        if not self._done and isinstance(solved, Solution):
            texts += pixel_warnings(solved)
        self.warnings += declared_warnings(texts, self.warnings)
        return _Solved(
            _Bounded(float(solved.lambda_eq), _floats(solved.lambda_eq_bounds)),
            _Bounded(float(solved.u_value), _floats(solved.u_value_bounds)),
            solved.converged,
        )


def declared_values(given: Case, tolerance: float) -> DeclaredValues:
    """The figures of a case and of its table. Whatever is refused is so before the first solve."""
    case, heading = conditions.under_fixed_conditions(given), given.declare or Declare()
    rows, measures = table_cases(case), _measures(given)
    solves = _Solves(tolerance, _unit_is_masonry(given))
    solves.warnings += [
        *conditions.emissivity_warnings(given),
        *case.warnings,
        *case_warnings(case),
        *table_warnings(case),
    ]
    own = solves.figures(case)
    table = tuple(
        TableRow(**solves.figures(row, f"row {number} of {len(rows)}: "), **_inputs(row))
        for number, row in enumerate(rows, 1)
    )
    own["converged"] = not solves.failures
    return DeclaredValues(
        **own,
        name=case.name,
        product=(heading.product or "").strip() or case.name,
        maker=heading.maker,
        date=heading.date,
        conditions=FixedConditions(
            cavity_model=case.air.model,
            radiation=case.air.radiation,
            ends="periodic" if given.section().periodic else "adiabatic",
            inside_resistance=case.inside.resistance,
            outside_resistance=case.outside.resistance,
            emissivity=conditions.EMISSIVITY,
            inside_temperature=case.inside.temperature,
            outside_temperature=case.outside.temperature,
            dry_temperature=conditions.DRY_TEMPERATURE,
        ),
        measures=measures,
        table=table,
        tolerance=tolerance,
        warnings=solves.failures + solves.warnings,
        case=conditions.at_design_values(case),
    )


def declared_warnings(texts: list[str], known: list[str]) -> list[str]:
    """A solve's new warnings. Advice to use radiosity says that declared values cannot."""
    texts = [text + _BY_SOLVE_ONLY * ('"radiosity"' in text) for text in texts]
    return new_warnings(texts, known)


def _conductivities(case: Case, scope: Scope) -> Hashable:
    """What tells two solves of one geometry apart: each part's conductivity, or else its law."""
    airs = case.outside.temperature, case.inside.temperature
    parts = materials_in(case, scope)
    keys = {
        name: material.model_dump_json() if callable(law := material.law(*airs, case.unit)) else law
        for name, material in dict(parts).items()
    }
    return tuple(keys[name] for name, _ in parts)


def _unit_is_masonry(case: Case) -> bool:
    """Whether the bare block is already one pitch of its masonry."""
    wall = case.wall
    return bool(wall and not (wall.in_3d or wall.head_joint) and case.section().periodic)


def _floats(bounds: tuple[float, float]) -> tuple[float, float]:
    return float(bounds[0]), float(bounds[1])


def _inputs(case: Case) -> dict[str, Any]:
    """The keys of a `TableRow` that need no solve."""
    _, material = find_material(case.block.material, case.materials)
    mortar = mortar_of(case)
    gross_density = case.section().gross_density
    return {
        "conductivity": conditions.dry_conductivity(material, case.unit),
        "density": material.known_density,
        "gross_density": gross_density and round(gross_density, 9),
        "mortar": mortar and mortar.name,
        "mortar_conductivity": mortar and conditions.dry_conductivity(mortar.material, case.unit),
    }


def _measures(case: Case) -> UnitMeasures:
    measures, holes, section = measure(case), hole_shares(case), case.section()
    bed = case.wall and case.wall.bed_joint
    lengths = {
        "width": overall_size(case.block)[0],
        "pitch": section.width / case.unit,
        "thickness": case.block.thickness,
        "height": bed.block_height if bed else None,
        "thinnest_web": measures.thinnest_web,
        "thinnest_shell": measures.thinnest_shell,
    }
    keys = dict(vars(measures))
    keys |= {key: length and round(length * case.unit, 12) for key, length in lengths.items()}
    return UnitMeasures(
        **keys,
        holes=holes.count,
        largest_hole_fraction=holes.largest,
        grip_hole_fraction=holes.grip,
        net_density=find_material(case.block.material, case.materials)[1].known_density,
    )

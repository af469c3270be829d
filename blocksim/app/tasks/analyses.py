"""The slow tasks: the wall in 3D, the periodic response, the optimiser and the comparison."""

import logging
import math
import os
import re
from typing import Any

import blocksim
from blocksim.app.tasks.editable import Tables, editable
from blocksim.app.tasks.faults import for_page, remarks
from blocksim.app.tasks.fields import fields_of
from blocksim.app.tasks.live import bounded_figure, derived_shapes
from blocksim.errors import InputError
from blocksim.io.display.comparison import comparison_remarks, comparison_rows
from blocksim.io.display.periodic import figure_rows, layer_rows, misfit_text
from blocksim.io.display.wall import wall_rows
from blocksim.io.plots.figure import png_bytes
from blocksim.limits import MAX_COMPARED_DESIGNS
from blocksim.model.case import Case

_log = logging.getLogger("blocksim")

_DOTS_PER_INCH = 150
_WORSE = "This shape is worse than your own, which does not keep the limits. Check the limits."


def wall(case: Tables, pictures: bool = False) -> dict[str, Any]:
    """The wall as laid. Its pictures take longer than its figures."""
    result = blocksim.solve(Case.from_dict(case))
    if result.wall is None or result.case.wall is None:
        raise InputError("wall: has no layers or joints; add some")
    kinds = [*["joint"] * result.case.wall.in_3d, "wall surface", "wall"] if pictures else []
    if kinds:
        _log.info("Drawing the pictures")
    return {
        "u_value": bounded_figure(result.wall.u_value, result.wall.u_value_bounds),
        "converged": result.converged,
        "rows": [*wall_rows(result, result.wall)][2:],
        "warnings": remarks(result.warnings),
        "pictures": {kind: png_bytes(result.plot(kind), _DOTS_PER_INCH) for kind in kinds},
    }


def dynamic(case: Tables, period: float = 24.0) -> dict[str, Any]:
    """The response to a swing of that many hours."""
    response = blocksim.dynamic(Case.from_dict(case), period)
    _log.info("Drawing the response at other periods")
    return {
        "converged": response.converged,
        "rows": [
            (label, value, unit, f"{error}; {meaning}".removeprefix("; "))
            for label, value, unit, error, meaning in figure_rows(response)
        ],
        "layers": layer_rows(response),
        "misfit": misfit_text(response),
        "warnings": remarks(response.warnings),
        "picture": png_bytes(response.plot(), _DOTS_PER_INCH),
    }


def optimize(case: Tables, shape: Tables, limits: Tables) -> dict[str, Any]:
    """Move the walls of the case's holes, with the tables [shape] and [limits] of a study."""
    from blocksim.study import Study, measure
    from blocksim.study import optimize as search
    from blocksim.study.shape.optimum import ShapeOptimum

    _log.info("Starting the search")
    own = Case.from_dict(case)
    # Without a limit on its holes, the best block would be nearly all hole.
    most = math.ceil(measure(own).hole_fraction * 1e4) / 1e4
    study = Study(own, shape=dict(shape), limits={"hole_fraction": {"max": most}} | limits)
    best = search(study, workers=min(os.cpu_count() or 1, 4), progress=False)
    assert isinstance(best, ShapeOptimum)
    return {
        "tables": editable(best.case),
        "converged": best.converged,
        "rows": [_in_percent(row) for row in best._rows() if row],
        "warnings": remarks(
            [_WORSE] if best.value > best.models["own"]["before_bounds"][1] else []
        ),
        "notes": remarks(best._remarks()),
        "picture": png_bytes(best.plot(), _DOTS_PER_INCH),
    }


def _in_percent(row: tuple[str, ...]) -> tuple[str, ...]:
    """A row of the optimiser's table in the page's words, and in the units of its fields."""
    label, *cells = row
    if "fraction" not in label and "share" not in label:
        return for_page(label), *cells
    percent = (re.sub(r"\d[\d.]*", lambda own: f"{100 * float(own[0]):g}", cell) for cell in cells)
    return f"{for_page(label)}, %", *percent


def compare(cases: list[Tables], labels: list[str]) -> dict[str, Any]:
    """The designs with their walls, in one table and on one scale."""
    results = solved(cases, labels)
    return {
        "rows": comparison_rows(results, labels),
        "remarks": comparison_remarks(results, labels),
        "designs": [
            {
                "lambda_eq": bounded_figure(result.lambda_eq, result.lambda_eq_bounds),
                "warnings": remarks(result.warnings),
                "field": field,
                **derived_shapes(result.case),
            }
            for result, field in zip(results, fields_of(results), strict=True)
        ],
    }


def solved(cases: list[Tables], labels: list[str]) -> list[blocksim.Result]:
    """The result of each case. A fault is named by the case's label."""
    if not 0 < len(cases) <= MAX_COMPARED_DESIGNS:
        raise InputError(f"compare from 1 to {MAX_COMPARED_DESIGNS} designs, not {len(cases):,}")
    results = []
    for tables, label in zip(cases, labels, strict=True):
        _log.info("Solving %s", label)
        try:
            results.append(blocksim.solve(Case.from_dict(tables)))
        except InputError as error:
            raise error.within(label) from None
    return results

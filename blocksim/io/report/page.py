"""Gather what the page shows, and fill its template."""

import base64
from collections.abc import Sequence
from typing import Any

from blocksim.errors import InputError
from blocksim.io.cases.case_file import case_text
from blocksim.io.display.comparison import comparison_remarks, comparison_rows
from blocksim.io.display.description import description_rows, headline, surroundings_rows
from blocksim.io.display.figures import Row, bounded_row, f_rsi_text, humidity_text
from blocksim.io.display.summary import status, summary_rows
from blocksim.io.display.wall import added_by_joints
from blocksim.io.files.atomic import write_text
from blocksim.io.files.paths import FilePath, check_suffix
from blocksim.io.plots import plot_comparison
from blocksim.io.plots.figure import png_bytes
from blocksim.io.report.assumptions import assumptions
from blocksim.io.report.cavities import cavity_rows, group_rows
from blocksim.io.report.materials import material_rows
from blocksim.io.report.models import models_part
from blocksim.io.report.pictures import further_picture, leading_picture
from blocksim.io.report.templates import template
from blocksim.solver.analyses.model_comparison import ModelFigures
from blocksim.solver.solution import Solution
from blocksim.version import __version__


def write_report(solutions: Sequence[Solution], path: FilePath) -> None:
    """Write one HTML page that needs no other file.

    Unless it is large, each case is solved again under the other cavity models.

    Parameters
    ----------
    solutions : sequence of Result
        One or more. Several are first compared side by side.
    path : str or path-like
        Ends in .html. The file is written whole or not at all.
    """
    check_suffix(path, "a report is an HTML page, which a browser can print", ".html", ".htm")
    write_text(path, report_html(solutions))


def report_html(solutions: Sequence[Solution], models: Sequence[ModelFigures] | None = None) -> str:
    """The text of the page. `models` are those of a single solution, if they are solved already."""
    if not solutions:
        raise InputError("a report needs at least one result")
    return template("page.html").render(
        version=__version__,
        blocks=[_block(solution, models) for solution in solutions],
        comparison=_comparison(solutions) if len(solutions) > 1 else None,
    )


def _comparison(solutions: Sequence[Solution]) -> dict[str, Any]:
    labels = [f"block {number}" for number in range(1, len(solutions) + 1)]
    return {
        "rows": comparison_rows(solutions, labels),
        "remarks": comparison_remarks(solutions, labels),
        **{
            kind: _data_address("image/png", png_bytes(plot_comparison(solutions, [kind])))
            for kind in ("temperature", "flux")
        },
    }


def _block(solution: Solution, models: Sequence[ModelFigures] | None) -> dict[str, Any]:
    case = solution.case
    text, part = case_text(case), models_part(solution, models)
    return {
        "solution": solution,
        "headline": headline(case),
        "figures": _leading_figures(solution),
        "results": summary_rows(solution),
        "status": status(solution),
        "models": part,
        "models_picture": part.picture and _data_address("image/png", part.picture),
        "materials": material_rows(case),
        "inputs": [*description_rows(case, materials=False), *surroundings_rows(case)],
        "assumptions": list(assumptions(solution)),
        "picture": _data_address("image/png", leading_picture(solution)),
        "further_picture": _data_address("image/png", further_picture(solution)),
        "cavity_groups": group_rows(solution),
        "cavities": cavity_rows(solution),
        "case_text": text,
        "case_file": _data_address("application/toml", text.encode(errors="replace")),
    }


def _leading_figures(solution: Solution) -> list[Row]:
    """The figures in the boxes at the top."""
    block = bounded_row("Block λ_eq", solution.lambda_eq, solution.lambda_eq_bounds, "W/(m K)")
    if (wall := solution.wall) is None:
        u_value = bounded_row("Block U-value", solution.u_value, solution.u_value_bounds, "W/(m²K)")
        return [block, u_value]
    masonry, mould = wall.masonry, wall.mould
    at = f"at a surface resistance of {mould.surface_resistance:.4g} m²K/W"
    figures = [
        bounded_row("Wall U-value", wall.u_value, wall.u_value_bounds, "W/(m²K)"),
        bounded_row(
            "Masonry λ_eq, without layers", masonry.lambda_eq, masonry.lambda_eq_bounds, "W/(m K)"
        ),
        ("Temperature factor f_Rsi", f_rsi_text(mould.f_rsi), "", at),
    ]
    if mould.mould_humidity is not None:
        figures.append(("Mould from", humidity_text(mould.mould_humidity), "% room humidity", at))
    if added := added_by_joints(solution):
        figures.append((f"Added by {added[0]}", added[1], "%", "to the bare block's λ_eq"))
    return [*figures, ("Bare block λ_eq", *block[1:])]


def _data_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode('ascii')}"

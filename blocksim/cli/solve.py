"""`blocksim solve`: solve one case, print the result and write its files."""

import argparse
from typing import TYPE_CHECKING

from blocksim.cli import console, options
from blocksim.cli.outputs import check_outputs, finish
from blocksim.errors import InputError

if TYPE_CHECKING:
    from blocksim.result import Result
    from blocksim.solver.analyses.model_comparison import ModelFigures


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=options.CASE_HELP)
    options.add_solve_options(parser)
    parser.add_argument(
        "--models",
        action="store_true",
        help="also solve under every other cavity model and by radiosity, and show the spread",
    )
    files = parser.add_argument_group("files to write")
    files.add_argument("--vtu", metavar="FILE", help="the block's fields, for ParaView (.vtu)")
    files.add_argument(
        "--wall-vtu", metavar="FILE", help="the wall in 3D: one block with its joints (.vtu)"
    )
    files.add_argument("--plot", metavar="FILE", help="a picture (.png, .svg or .pdf)")
    files.add_argument("--report", metavar="FILE", help="a page to hand on or print (.html)")
    options.add_case_options(parser)
    parser.epilog = """\
examples:
  blocksim solve slots-b
  blocksim solve block.toml --plot block.png --vtu block.vtu --report block.html
  blocksim solve slanted-slots --models
  blocksim solve plastered-wall --wall-vtu wall.vtu
  blocksim solve block.dxf --conductivity 0.35 --units mm
  blocksim solve data-sheet.pdf --page 2 --width 248 --conductivity 0.35
  blocksim solve slots-b --set cavities.0.emissivity=0.05 --tolerance 0.0005 --json

exit status: 0 solved, 2 bad input, 3 tolerance or convergence not reached"""


def run(args: argparse.Namespace) -> int:
    from blocksim.io.display.models import models_text
    from blocksim.io.display.summary import summary

    [(source, changes)] = options.read_sources([args.case], args)
    outputs = {
        "--vtu": args.vtu,
        "--wall-vtu": args.wall_vtu,
        "--plot": args.plot,
        "--report": args.report,
    }
    check_outputs(outputs, source.files(changes))
    case = options.solvable_case(source, changes)
    if args.wall_vtu and case.wall is None:
        raise InputError(
            f"{source.label}: --wall-vtu needs a [wall], and the case has none; add one with a "
            "bed_joint ('blocksim new plastered-wall' shows how), or use --vtu for the bare block"
        )
    [result] = options.solved([(source, case)], args.tolerance)
    models = _models(result, source.label) if args.models else None
    # The files come first, so that a reader that closes the pipe early does not cost them.
    if args.vtu:
        result.write_vtu(args.vtu)
    if args.wall_vtu:
        result.write_wall_vtu(args.wall_vtu)
    if args.plot:
        from blocksim.io.plots import plot_solution, save_figure

        save_figure(plot_solution(result), args.plot)
    if args.report:
        from blocksim.io.files.atomic import write_text
        from blocksim.io.report.page import report_html

        write_text(args.report, report_html([result], models))
    if args.json:
        listed = {"models": [model.to_dict() for model in models]} if models else {}
        console.print_json(result.to_dict() | listed)
    else:
        print(summary(result, warnings=False))
        if models:
            print(f"\n{models_text(result, models)}")
    notes = list(case.notes)
    if args.wall_vtu and case.wall and not case.wall.in_3d:
        notes.append(
            f"the wall has no bed joint, so it is the same at every height: {args.wall_vtu} "
            "holds its level section."
        )
    converged = result.converged and all(m.converged or m.refused for m in models or ())
    return finish(notes, result.warnings, outputs, converged=converged)


def _models(result: "Result", label: str) -> list["ModelFigures"]:
    from blocksim.cli.progress import Progress
    from blocksim.solver.analyses.model_comparison import compare_models

    with Progress() as progress, progress.solving(label):
        return compare_models(result, result.tolerance)

"""`blocksim sensitivity`: what the bare block's conductivity depends on."""

import argparse

from blocksim.cli import console, options
from blocksim.cli.outputs import check_outputs, finish


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=options.CASE_HELP)
    options.add_solve_options(parser)
    files = parser.add_argument_group("files to write")
    files.add_argument(
        "--plot", metavar="FILE", help="the map of the walls, and the ranking (.png, .svg or .pdf)"
    )
    options.add_case_options(parser)
    parser.epilog = """\
examples:
  blocksim sensitivity clay-block --plot map.png
  blocksim sensitivity block.dxf --conductivity 0.35 --set air.radiation=radiosity --json

exit status: 0 solved, 2 bad input, 3 tolerance or convergence not reached"""


def run(args: argparse.Namespace) -> int:
    from blocksim.cli.progress import Progress
    from blocksim.io.display.sensitivity import sensitivity_summary
    from blocksim.sensitivities import sensitivity

    [(source, changes)] = options.read_sources([args.case], args)
    outputs = {"--plot": args.plot}
    check_outputs(outputs, source.files(changes))
    case = options.solvable_case(source, changes)
    with Progress() as progress, progress.solving(source.label):
        found = sensitivity(case, args.tolerance)
    if args.plot:
        from blocksim.io.plots import save_figure

        save_figure(found.plot(), args.plot)
    if args.json:
        console.print_json(found.to_dict())
    else:
        print(sensitivity_summary(found, warnings=False))
    return finish(case.notes, found.warnings, outputs, converged=found.converged)

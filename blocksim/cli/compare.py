"""`blocksim compare`: solve several cases and put them side by side."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from blocksim.cli import console, options
from blocksim.cli.outputs import check_outputs, tell_written
from blocksim.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cases", nargs="+", metavar="CASE", help=options.CASE_HELP)
    options.add_solve_options(parser)
    files = parser.add_argument_group("files to write")
    files.add_argument(
        "--plot", metavar="FILE", help="a picture, to one scale (.png, .svg or .pdf)"
    )
    files.add_argument("--report", metavar="FILE", help="a page to hand on or print (.html)")
    options.add_case_options(parser)
    parser.epilog = """\
Options that change the case apply to every case.

examples:
  blocksim compare slots-a slots-b
  blocksim compare staggered wool-filled --plot filled.png --report filled.html
  blocksim compare old.dxf new.dxf --conductivity 0.35 --set air.model=iso6946

exit status: 0 solved, 2 bad input, 3 tolerance or convergence not reached for some case"""


def run(args: argparse.Namespace) -> int:
    from blocksim.io.display.comparison import comparison
    from blocksim.solver.solution import RESULT_FORMAT
    from blocksim.version import __version__

    if len(args.cases) < 2:
        raise InputError("compare needs two cases or more, as in: blocksim compare slots-a slots-b")
    sources = options.read_sources(args.cases, args)
    outputs = {"--plot": args.plot, "--report": args.report}
    check_outputs(outputs, [path for source, changes in sources for path in source.files(changes)])
    # Every case is read before any is solved, so that a fault in the last is not found late.
    cases = [(source, options.solvable_case(source, changes)) for source, changes in sources]
    results = options.solved(cases, args.tolerance)
    labels = _labels(args.cases)
    if args.plot:
        from blocksim.io.plots import plot_comparison, save_figure

        save_figure(plot_comparison(results), args.plot)
    if args.report:
        from blocksim.io.report import write_report

        write_report(results, args.report)
    if args.json:
        listed = [result.to_dict() for result in results]
        console.print_json({"version": __version__, "format": RESULT_FORMAT, "results": listed})
    else:
        print(comparison(results, labels))
    for label, result in zip(labels, results, strict=True):
        for note in result.case.notes:
            console.tell(f"note: {label}: {note}")
        for warning in result.warnings:
            console.warn(f"{label}: {warning}")
    tell_written(outputs)
    converged = all(result.converged for result in results)
    return console.SOLVED if converged else console.NOT_CONVERGED


def _labels(names: Sequence[str]) -> list[str]:
    """The shortest form of the names that tells them apart."""
    for labels in ([Path(n).stem for n in names], [Path(n).name for n in names], list(names)):
        if len(set(labels)) == len(names):
            return labels
    return [f"{name} ({number})" for number, name in enumerate(names, 1)]

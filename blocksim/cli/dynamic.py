"""`blocksim dynamic`: the periodic response of one case, and its files."""

import argparse

from blocksim.cli import console, options
from blocksim.cli.outputs import check_outputs, finish
from blocksim.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=options.CASE_HELP)
    parser.add_argument(
        "--period", type=_period, default=24.0, metavar="HOURS", help="of the swing (default: 24)"
    )
    options.add_solve_options(parser, "estimated error allowed in any figure")
    files = parser.add_argument_group("files to write")
    files.add_argument(
        "--plot",
        metavar="FILE",
        help="the wave through the wall, and the response against the period (.png, .svg or .pdf)",
    )
    files.add_argument("--idf", metavar="FILE", help="the equivalent layers, for EnergyPlus (.idf)")
    files.add_argument(
        "--pvd",
        metavar="FILE",
        help="one period of fields that ParaView plays (.pvd, and a folder)",
    )
    options.add_case_options(parser)
    parser.epilog = """\
examples:
  blocksim dynamic plastered-wall
  blocksim dynamic plastered-wall --plot day.png --idf wall.idf --pvd day.pvd
  blocksim dynamic block.toml --period 168 --set materials.clay.specific_heat=920 --json

exit status: 0 solved, 2 bad input, 3 tolerance or convergence not reached"""


def _period(text: str) -> float:
    from blocksim.response import check_period

    try:
        hours = float(text.strip().removesuffix("h"))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"'{text}' is no number of hours; write 24 for a day, or 0.5 for half an hour"
        ) from None
    try:
        check_period(hours)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).removeprefix("period ")) from None
    return hours


def run(args: argparse.Namespace) -> int:
    from blocksim.cli.progress import Progress
    from blocksim.io.display.periodic import periodic_summary
    from blocksim.response import dynamic

    [(source, changes)] = options.read_sources([args.case], args)
    outputs = {"--plot": args.plot, "--idf": args.idf, "--pvd": args.pvd}
    check_outputs(outputs, source.files(changes))
    if args.pvd:
        from blocksim.io.pvd import frames_folder

        frames_folder(args.pvd)
    case = options.solvable_case(source, changes)
    with Progress() as progress, progress.solving(source.label):
        response = dynamic(case, args.period, args.tolerance)
        figure = response.plot() if args.plot else None
    # The files come first, so that a reader that closes the pipe early does not cost them.
    if figure:
        from blocksim.io.plots import save_figure

        save_figure(figure, args.plot)
    if args.idf:
        response.write_idf(args.idf)
    if args.pvd:
        response.write_pvd(args.pvd)
    if args.json:
        console.print_json(response.to_dict())
    else:
        print(periodic_summary(response, warnings=False))
    return finish(case.notes, response.warnings, outputs, converged=response.converged)

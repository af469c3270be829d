"""`blocksim check`: say and draw what was understood of a case, without solving it."""

import argparse
from typing import TYPE_CHECKING, Any

from blocksim.cli import console, options
from blocksim.cli.outputs import check_outputs, tell_written
from blocksim.errors import GeometryError, InputError

if TYPE_CHECKING:
    from blocksim.io.cases.case_file import CaseSource
    from blocksim.model.case import Case


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=options.CASE_HELP)
    files = parser.add_argument_group("files to write")
    files.add_argument(
        "--plot", metavar="FILE", help="the section, or the place of a fault (.png, .svg or .pdf)"
    )
    files.add_argument(
        "--export",
        metavar="FILE",
        help="the section as a drawing (.dxf, .svg, .wkt), or the case in one file (.toml)",
    )
    options.add_case_options(parser)
    parser.epilog = """\
examples:
  blocksim check block.toml
  blocksim check block.dxf --units mm --plot understood.png
  blocksim check scan.png --width 248 --plot traced.png
  blocksim check staggered --export staggered.dxf
  blocksim check block.dxf --conductivity 0.35 --export block.toml

exit status: 0 the case can be solved, 2 bad input"""


def run(args: argparse.Namespace) -> int:
    from blocksim.io.display.description import description
    from blocksim.model.warnings import case_warnings

    [(source, changes)] = options.read_sources([args.case], args)
    outputs = {"--plot": args.plot, "--export": args.export}
    check_outputs(outputs, source.files(changes))
    bare = options.lacks_material(source, changes)
    if bare and _is_case_file(args.export):
        raise InputError(f"--export {args.export}: a case needs --conductivity or --material")
    try:
        case = source.build(changes | options.ANY_MATERIAL if bare else changes)
    except GeometryError as error:
        _mark(error, args.plot)
        raise
    if args.plot:
        _plot(case, source, changes, args.plot)
    if args.export:
        _export(case, args.export)
    print(description(case, materials=not bare))
    for warning in (*case.warnings, *case_warnings(case), *case.section().warnings):
        console.warn(warning)
    tell_written(outputs)
    return console.SOLVED


def _is_case_file(path: str | None) -> bool:
    return path is not None and path.lower().endswith(".toml")


def _plot(case: "Case", source: "CaseSource", changes: dict[str, Any], path: str) -> None:
    """Draw the section, over its picture if it is traced from one."""
    from blocksim.io.plots import plot_case, plot_tracing, save_figure

    scan = None
    if case.block.pixel_size and source.drawing(changes):
        from blocksim.io.drawing.resolve import resolve_with_drawing
        from blocksim.model.dotted_keys import with_changes

        _, drawing = resolve_with_drawing(with_changes(source.tables, changes), source.path.parent)
        scan = drawing.scan
    save_figure(plot_tracing(case, scan) if scan else plot_case(case), path)


def _mark(error: GeometryError, picture: str | None) -> None:
    """Draw the fault if a picture was asked for, and say so in its message."""
    shown = "the place" if error.places else "the lines" if len(error.linework) else "the picture"
    if picture and (error.places or len(error.linework) or getattr(error, "scan", None)):
        from blocksim.io.plots import plot_fault, save_figure

        save_figure(plot_fault(error), picture)
        error.args = (f"{error}\n{picture} shows {shown}.",)
    elif error.places:
        error.args = (f"{error}\nAdd --plot fault.png to see the place.",)


def _export(case: "Case", path: str) -> None:
    if _is_case_file(path):
        from blocksim.io.cases.case_file import save

        save(case, path)
    else:
        from blocksim.io.drawing.formats.writers import drawing_holds_ends, write_drawing

        write_drawing(case, path)
        if not drawing_holds_ends(case):
            console.warn(
                f"{path} does not hold the kind of ends; for the same result, read it with "
                f"--set block.ends={case.block.ends}"
            )

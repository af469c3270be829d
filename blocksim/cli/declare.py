"""`blocksim declare`: a block's dry and design values, its table and its data sheet."""

import argparse
import re
from typing import Any

from blocksim.cli import console, options
from blocksim.cli.outputs import check_outputs, finish
from blocksim.cli.settings import refuse_rival
from blocksim.limits import MAX_DECLARED_MATERIALS, MAX_DECLARED_MORTARS

_LISTS = {
    "conductivities": ("NUMBER", MAX_DECLARED_MATERIALS, "of the block's material, dry, W/(m K)"),
    "densities": ("NUMBER", MAX_DECLARED_MATERIALS, "of the block's material, dry, kg/m3"),
    "mortars": ("MORTAR", MAX_DECLARED_MORTARS, "names or conductivities, for the joints"),
}
_TEXTS = {
    "product": "the sheet's title (default: the case's name)",
    "maker": "who makes the block",
    "date": "of the sheet (default: today)",
}
_DECIMAL_COMMA = re.compile(r"\d,\d+|\d+,\d\d?")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=options.CASE_HELP)
    options.add_solve_options(parser)
    files = parser.add_argument_group("files to write")
    files.add_argument("--report", metavar="FILE", help="a data sheet of two printed pages (.html)")
    files.add_argument("--csv", metavar="FILE", help="the table, for a spreadsheet (.csv)")
    table = parser.add_argument_group("the table and the sheet, in place of the keys of [declare]")
    for key, (metavar, most, words) in _LISTS.items():
        words = f"{words}; up to {most}"
        table.add_argument(f"--{key}", nargs="+", action="extend", metavar=metavar, help=words)
    for key, words in _TEXTS.items():
        table.add_argument(f"--{key}", metavar="TEXT", help=words)
    options.add_case_options(parser)
    parser.epilog = """\
The airs, the surface resistances, the cavity model and the emissivity are fixed, whatever the
case says. Design values need a material with a moisture. CASE comes before any list.

examples:
  blocksim declare plastered-wall
  blocksim declare block.toml --report sheet.html --csv table.csv --maker "Example Works"
  blocksim declare plastered-wall --conductivities 0.3 0.35 0.4 --mortars mortar light-mortar 0.21
  blocksim declare block.dxf --conductivities 0.3 0.35 --densities 1400 1500

exit status: 0 solved, 2 bad input, 3 tolerance or convergence not reached"""


def run(args: argparse.Namespace) -> int:
    from blocksim.cli.progress import Progress
    from blocksim.declaration import declare
    from blocksim.io.display.declared import declared_summary

    [(source, changes)] = options.read_sources([args.case], args)
    outputs = {"--report": args.report, "--csv": args.csv}
    check_outputs(outputs, source.files(changes))
    changes |= _table_changes(args, changes)
    if args.conductivities and options.lacks_material(source, changes):
        first = changes["declare.conductivities"][0]
        changes |= {"block.material": "skeleton", "materials.skeleton": {"conductivity": first}}
    case = options.solvable_case(source, changes)
    with Progress() as progress:
        with progress.solving(source.label):
            declaration = declare(case, args.tolerance)
        # The files come first, so that a reader that closes the pipe early does not cost them.
        if args.csv:
            declaration.write_csv(args.csv)
        of_sheet = declaration.write_report(args.report) if args.report else []
    if args.json:
        console.print_json(declaration.to_dict())
    else:
        print(declared_summary(declaration, warnings=False))
    periodic = declaration.periodic if args.report else None
    converged = declaration.converged and (periodic is None or periodic.converged)
    return finish(case.notes, [*declaration.warnings, *of_sheet], outputs, converged=converged)


def _table_changes(args: argparse.Namespace, settings: dict[str, Any]) -> dict[str, Any]:
    """The keys of [declare] that the options stand for."""
    given = {key: _items(words) for key in _LISTS if (words := getattr(args, key))}
    given |= {key: text for key in _TEXTS if (text := getattr(args, key)) is not None}
    # A new list must not be paired with the other one of the case.
    if given.keys() & {"conductivities", "densities"}:
        given = {"conductivities": [], "densities": []} | given
    for key in given:
        option = key if getattr(args, key) is not None else "conductivities or --densities"
        refuse_rival(f"--{option}", settings, f"declare.{key}")
    return {f"declare.{key}": value for key, value in given.items()}


def _items(words: list[str]) -> list[str]:
    """Commas part items too, unless they are decimal ones. An empty list is left to be refused."""
    words = [word.strip("[], ") for word in words]
    items = ([word] if _DECIMAL_COMMA.fullmatch(word) else word.split(",") for word in words)
    return [item for group in items for item in group if item] or [""]

"""The options that the commands share, and the cases that they stand for."""

import argparse
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from blocksim.cli import console
from blocksim.cli.settings import parse_settings, refuse_rival
from blocksim.errors import GeometryError, InputError

if TYPE_CHECKING:
    from blocksim.io.cases.case_file import CaseSource
    from blocksim.model.case import Case
    from blocksim.result import Result

CASE_HELP = (
    "a case file, a drawing (DXF, SVG, WKT, PDF), a picture (PNG, JPEG, TIFF) or the name of a "
    "shipped geometry"
)

ANY_MATERIAL = {"block.material": "solid", "materials.solid": {"conductivity": 1}}
"""Changes that let a drawing be read before its material is known."""

_DRAWING_KEYS = {
    "units": "block.drawing_units",
    "width": "block.drawing_width",
    "page": "block.page",
    "rotate": "block.rotate",
}


def add_case_options(parser: argparse.ArgumentParser) -> None:
    """The options that change a case as it is read."""
    group = parser.add_argument_group("changing the case")
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change one value by its dotted key, with list indices from 0; 'none' removes it; "
        "may be repeated",
    )
    material = group.add_mutually_exclusive_group()
    material.add_argument(
        "--conductivity", metavar="NUMBER", help="of the block's material, in W/(m K)"
    )
    material.add_argument(
        "--material", metavar="NAME", help="the block's material; 'blocksim material' lists them"
    )
    group.add_argument(
        "--units",
        metavar="UNIT",
        help="of a drawing that states none, or wrong ones: mm, cm, m, in, ft, pt, px",
    )
    group.add_argument(
        "--width",
        metavar="NUMBER",
        help="the block's true overall width, in mm (or the case's units), for a picture or a "
        "drawing that is not to scale",
    )
    group.add_argument(
        "--page", metavar="PAGE", help="of a PDF or TIFF file, from 1; or the name of a DXF layout"
    )
    group.add_argument(
        "--rotate",
        metavar="DEGREES",
        help="turn a drawing anticlockwise, so that the inside face is at the bottom",
    )


def add_solve_options(
    parser: argparse.ArgumentParser, error: str = "grid error allowed in lambda_eq"
) -> None:
    """The options of every command that solves and prints cases."""
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of text")
    parser.add_argument(
        "--tolerance",
        type=_tolerance,
        default=0.005,
        metavar="SHARE",
        help=f"the largest {error}, as 0.001 or '0.1 %%' (default: 0.005)",
    )


def _tolerance(text: str) -> float:
    from blocksim.model.keys.values import parse_share
    from blocksim.result import check_tolerance

    try:
        share = float(parse_share(text))
        check_tolerance(share)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error).removeprefix("tolerance ")) from None
    return share


def read_sources(
    names: Sequence[str], args: argparse.Namespace
) -> list[tuple["CaseSource", dict[str, Any]]]:
    """Each named case as it stands in its file, with the changes that the options make to it."""
    from blocksim.io.cases.case_file import read_source

    settings = parse_settings(args.set)
    given = {
        option: value for option in _DRAWING_KEYS if (value := getattr(args, option)) is not None
    }
    for option in given:
        refuse_rival(f"--{option}", settings, _DRAWING_KEYS[option])
    for_drawings = {_DRAWING_KEYS[option]: value for option, value in given.items()}
    sources = [read_source(name) for name in names]
    for source in sources:
        _warn_of_an_edited_copy(source)
    changes = [_material_changes(source, args, settings) | settings for source in sources]
    drawn = [own for source, own in zip(sources, changes, strict=True) if source.drawing(own)]
    if for_drawings and not drawn:
        raise InputError(
            f"--width, --page, --units and --rotate are for drawings, and {names[0]} has none; a "
            "case file's own keys are changed with --set, as in --set units=..."
        )
    for own in drawn:
        own |= for_drawings
    return list(zip(sources, changes, strict=True))


def _warn_of_an_edited_copy(source: "CaseSource") -> None:
    """Warn if a shipped geometry was read although the current folder has a changed copy of it."""
    from blocksim.io.cases.shipped import find_shipped

    copy = Path(source.path.name)
    if source.path != find_shipped(source.label):
        return
    with suppress(OSError):
        if copy.is_file() and copy.read_bytes() != source.path.read_bytes():
            console.warn(
                f"'{source.label}' is the shipped geometry; for your own file, write {copy}"
            )


def _material_changes(
    source: "CaseSource", args: argparse.Namespace, settings: dict[str, Any]
) -> dict[str, Any]:
    from blocksim.model.dotted_keys import value_at

    if args.material is not None:
        refuse_rival("--material", settings, "block.material")
        return {"block.material": args.material}
    if args.conductivity is None:
        return {}
    name = str(value_at(source.tables, "block", "material") or "skeleton").strip()
    key = f'materials."{name}"'
    refuse_rival("--conductivity", settings, "block.material", key, f"{key}.conductivity")
    table = {"conductivity": args.conductivity}
    for kept in ("density", "assumed_density", "specific_heat"):
        if value := value_at(source.tables, "materials", name, kept):
            table[kept] = value
    return {"block.material": name, key: table}


def lacks_material(source: "CaseSource", changes: dict[str, Any]) -> bool:
    """Whether the case is a drawing for which nothing names a material."""
    from blocksim.model.dotted_keys import value_at, with_changes

    return source.drawing(changes) is not None and (
        value_at(with_changes(source.tables, changes), "block", "material") is None
    )


def solvable_case(source: "CaseSource", changes: dict[str, Any]) -> "Case":
    """The case, or an error that names the option that would help."""
    bare = lacks_material(source, changes)
    try:
        # A drawing that cannot be read is the first thing to mend.
        case = source.build(changes | ANY_MATERIAL if bare else changes)
    except GeometryError as error:
        if error.places:
            error.args = (f"{error}\n'blocksim check' with --plot fault.png marks the place.",)
        raise
    if bare:
        raise InputError(
            f"{source.label}: a drawing does not say what the block is made of; add "
            "--conductivity 0.35 (in W/(m K)) or --material NAME"
        )
    return case


def solved(cases: Sequence[tuple["CaseSource", "Case"]], tolerance: float) -> list["Result"]:
    """The results, or an error that names the case's file. A long wait shows its progress."""
    from blocksim.cli.progress import Progress
    from blocksim.result import solve

    results = []
    with Progress() as progress:
        for source, case in cases:
            with progress.solving(source.label):
                results.append(solve(case, tolerance))
    return results

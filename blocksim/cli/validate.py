"""`blocksim validate`: run the cases with known answers, and print a verdict on each."""

import argparse
from typing import TYPE_CHECKING

from blocksim.cli import console
from blocksim.errors import InputError, nearest_hint
from blocksim.version import __version__

if TYPE_CHECKING:
    from blocksim.validation.check import Check

FAILED = 1

_ROW = "  {:<30}{:>10}{:>11} {:<8}{:>11}{:>9}  {}"
_EXAMPLES = """\
examples:
  blocksim validate                       every check, in a few seconds
  blocksim validate iso10211-1 perrins    only these groups
  blocksim validate --json > checks.json  the same figures, unrounded

exit status: 0 all passed, 1 a check failed"""


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.description = (
        "Solve cases whose answers are known from standards, closed forms, measurements and\n"
        "another solver. Where λ_eq is checked, its bounds must hold the reference too."
    )
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help="a name that the table shows in brackets"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of text")


def run(args: argparse.Namespace) -> int:
    """Run the checks and return the exit status."""
    from blocksim.validation.suite import GROUPS

    names = list(dict.fromkeys(name.casefold() for name in args.groups or GROUPS))
    for name in names:
        if name not in GROUPS:
            raise InputError(f"'{name}' is no group of checks. {nearest_hint(name, GROUPS)}")
    if not args.json:
        print(_ROW.format("", "reference", "result", "", "difference", "allowed", "verdict"))
    records = []
    for name in names:
        checks = list(GROUPS[name].checks())
        records += [{"group": name, **check.to_dict()} for check in checks]
        if not args.json:
            print(f"{GROUPS[name].title} [{name}]", *map(_row, checks), "", sep="\n", flush=True)
    failed = sum(not record["passed"] for record in records)
    if args.json:
        console.print_json({"version": __version__, "passed": not failed, "checks": records})
    elif failed:
        print(f"blocksim {__version__}: {failed} of {len(records)} checks FAILED.")
    else:
        print(f"blocksim {__version__}: all {len(records)} checks passed.")
    return FAILED if failed else console.SOLVED


def _row(check: "Check") -> str:
    scale, sign = (100, " %") if check.relative else (1, "")
    verdict = "pass" if check.passed else f"FAIL {check.fault}".strip()
    return _ROW.format(
        check.name,
        f"{check.reference:.6g}",
        f"{check.result:.5g}",
        check.unit,
        f"{scale * check.difference:+.2g}{sign}",
        f"{scale * check.allowed:.2g}{sign}",
        verdict,
    )

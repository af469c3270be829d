"""`blocksim study`: solve every design of a study, and write a row for each."""

import argparse
from collections import Counter
from contextlib import closing
from typing import TYPE_CHECKING

from blocksim.cli import console
from blocksim.cli.outputs import check_outputs, tell_written
from blocksim.cli.study_options import add_study_options

if TYPE_CHECKING:
    from blocksim.study import Study

_NAMES = {"lambda_eq": "λ_eq", "u_value": "U", "wall_u_value": "U of the wall"}


def configure(parser: argparse.ArgumentParser) -> None:
    add_study_options(parser)
    parser.add_argument("--out", required=True, metavar="FILE", help="the results (.csv)")
    parser.add_argument("--xlsx", metavar="FILE", help="the results as a workbook too (.xlsx)")
    parser.add_argument(
        "--plot", metavar="FILE", help="curves and the Pareto front (.png, .svg or .pdf)"
    )
    parser.add_argument(
        "--restart", action="store_true", help="replace earlier results instead of going on"
    )
    parser.epilog = """\
example:
  blocksim study study.toml --out results.csv --plot results.png

a study file:
  case = "slots-b"                # a case file, or a shipped name
  [vary]                          # every combination of these dotted keys
  "air.emissivity" = [0.05, 0.5, 0.9]
  "materials.clay.conductivity" = { from = 0.3, to = 0.7, steps = 5 }
  [optimize]                      # optional: the column that is ranked and plotted
  minimize = "u_value"            # or maximize

After an interruption, the same command goes on where it was stopped.

exit status: 0 done, 2 bad input or no design solved, 3 some design did not converge"""


def run(args: argparse.Namespace) -> int:
    from blocksim.io.display.terminal import printable
    from blocksim.io.files.cells import uncell
    from blocksim.study import Results, Study
    from blocksim.study.sweeping import prepare_sweep

    study = Study.load(args.study)
    prepared = prepare_sweep(study)
    outputs = {"--out": args.out, "--xlsx": args.xlsx, "--plot": args.plot}
    check_outputs(outputs, study.files)
    counts: Counter[str] = Counter()
    objective = study._ranking

    def score(row: dict[str, str]) -> float:
        return objective.score(float(row[objective.column]))

    # The first row of each kind, and the best: memory must not grow with the study.
    shown: dict[str, dict[str, str]] = {}
    try:
        with closing(
            prepared.rows(args.out, args.workers, args.scheduler, args.restart, None)
        ) as rows:
            for cells in rows:
                row = dict(zip(prepared.columns, cells, strict=True))
                kind = _kind(row)
                counts[kind] += 1
                counts["warned"] += kind == "solved" and bool(row["warnings"])
                shown.setdefault(kind, row)
                if kind == "solved" and row["warnings"]:
                    shown.setdefault("warned", row)
                if kind == "solved" and row.get("within_limits") != "False":
                    counts["within"] += 1
                    if row[objective.column]:
                        shown["best"] = min(shown.get("best", row), row, key=score)
    except KeyboardInterrupt:
        console.tell(
            f"The finished rows are in {args.out}; to go on, run the command again"
            + (" without --restart." if args.restart else ".")
        )
        raise
    if args.xlsx:
        Results.read(args.out).write_xlsx(args.xlsx)
    if args.plot:
        Results.read(args.out)._of(study).plot(args.plot)

    def design(kind: str) -> str:
        return ", ".join(f"{key} = {uncell(shown[kind][key])}" for key in study.varied)

    earlier = prepared.earlier
    assert earlier
    kept = f" ({earlier.kept:,} rows were already in {args.out})" if earlier.kept else ""
    print(
        printable(f"{study.name}: {counts['solved']:,} of {prepared.total:,} designs solved{kept}")
    )
    if "best" in shown:
        print(printable(f"{_best(study, shown['best'])}, at {design('best')}"))
    elif counts["within"]:
        print(printable(f"No design has a {objective.column}."))
    elif counts["solved"]:
        print("No design keeps the limits.")
    for kind, words, column in (
        ("warned", "had warnings", "warnings"),
        ("unconverged", "did not converge", "warnings"),
        ("failed", "could not be solved", "error"),
    ):
        if counts[kind]:
            console.warn(
                f"{counts[kind]:,} of the designs {words}; see the column '{column}'. "
                f"The first is {design(kind)}: {uncell(shown[kind][column])}"
            )
    if earlier.resaved:
        console.tell(
            f"note: a spreadsheet has saved {args.out}, so the kept figures are as it rounded "
            "them; --restart solves them again."
        )
    for warning in earlier.warnings:
        console.warn(warning)
    tell_written(outputs)
    if counts["failed"] == prepared.total:
        return console.BAD_INPUT
    return console.NOT_CONVERGED if counts["unconverged"] else console.SOLVED


def _kind(row: dict[str, str]) -> str:
    if not row["lambda_eq"]:
        return "failed"
    return "unconverged" if row["error"] else "solved"


def _best(study: "Study", row: dict[str, str]) -> str:
    from blocksim.study.columns import bounds_of, figure_text, unit_text

    column = study._ranking.column
    lower, upper = map(float, bounds_of(row, column))
    figure = figure_text(float(row[column]), (lower, upper) if f"{column}_lower" in row else None)
    within = " within the limits" if "within_limits" in row else ""
    return (
        f"{'Highest' if study._ranking.maximize else 'Lowest'} {_NAMES.get(column, column)}"
        f"{within}: {figure}{unit_text(column, study.case.units)}"
    )

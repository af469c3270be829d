"""`blocksim optimize`: search for the best design, and write it as a case file and a picture."""

import argparse
from contextlib import nullcontext
from typing import TYPE_CHECKING

from blocksim.cli import console
from blocksim.cli.outputs import check_outputs, tell_written
from blocksim.cli.study_options import add_study_options
from blocksim.errors import InputError

if TYPE_CHECKING:
    from blocksim.study import Results

_ENDINGS = {"--out": (".toml",), "--export": (".dxf", ".svg", ".wkt")}


def configure(parser: argparse.ArgumentParser) -> None:
    add_study_options(parser)
    parser.add_argument("--out", required=True, metavar="FILE", help="the winner's case (.toml)")
    parser.add_argument(
        "--plot", metavar="FILE", help="its picture (default: as --out, ending in .png)"
    )
    parser.add_argument(
        "--export",
        metavar="FILE",
        help="its drawing (.dxf, .svg or .wkt; for [shape], by default as --out, ending in .dxf)",
    )
    parser.add_argument("--csv", metavar="FILE", help="a row for each design tried (.csv)")
    parser.add_argument("--xlsx", metavar="FILE", help="the same as a workbook (.xlsx)")
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of text")
    parser.epilog = """\
example:
  blocksim optimize study.toml --out best.toml

a study file:
  case = "block.toml"             # here, one with a [layout]
  [vary]                          # lists, or ranges
  "layout.rows" = { from = 1, to = 12 }
  "layout.depth" = { from = 4, to = 40 }
  [limits]                        # on any column of a study's results
  void_fraction = { max = 0.5 }
  thinnest_web = { min = 6 }
  [optimize]                      # optional
  minimize = "lambda_eq"          # or maximize; any column, such as "gross_density"
  seed = 0

With [shape] in place of [vary], the walls of the case's own holes are moved:
  case = "clay-block"
  [shape]
  fixed = [[77, 150], [177, 150]] # optional: a point in each hole that stays
  [limits]
  void_fraction = { max = 0.55 }  # webs and shells get no thinner unless a limit allows it

After an interruption, the same command goes on where it was stopped. Until it ends, the best
design is in best.so-far.toml.

exit status: 0 done, 2 bad input or no design within the limits, 3 the winner did not converge"""


def run(args: argparse.Namespace) -> int:
    import blocksim
    from blocksim.cli.progress import Progress
    from blocksim.io.display.terminal import printable
    from blocksim.io.files.atomic import same_file
    from blocksim.io.files.paths import as_path
    from blocksim.io.plots import save_figure
    from blocksim.study import Study, optimize
    from blocksim.study.optimum import NoWinner
    from blocksim.study.shape.optimum import ShapeOptimum

    study = Study.load(args.study)
    # The other files are named after this one, so it is checked first.
    check_outputs({"--out": args.out}, study.files, _ENDINGS)
    picture = args.plot or str(as_path(args.out).with_suffix(".png"))
    tables = {"--csv": args.csv, "--xlsx": args.xlsx}
    drawing, is_shape = args.export, study._settings.shape is not None
    if drawing is None and is_shape:
        drawing = str(as_path(args.out).with_suffix(".dxf"))
        if any(same_file(drawing, source) for source in study.files):
            raise InputError(
                f"--out {args.out}: its drawing would replace {drawing}; choose another name"
            )
    outputs = {"--out": args.out, "--plot": picture, "--export": drawing, **tables}
    check_outputs(outputs, study.files, _ENDINGS)
    try:
        # Shapes report each round with its best, to a pipe too, in place of the bar.
        with Progress() if is_shape else nullcontext():
            bar = False if is_shape else None
            best = optimize(
                study, args.out, workers=args.workers, scheduler=args.scheduler, progress=bar
            )
    except NoWinner as error:
        if error.tried:
            _export(error.tried, args)
            tell_written(tables)
        raise error.within(args.study) from None
    except InputError as error:
        raise error.within(args.study) if is_shape else error from None
    except KeyboardInterrupt:
        _tell_kept(args.out)
        raise
    _export(best.tried, args)
    result = blocksim.solve(best.case)
    save_figure(best.plot() if isinstance(best, ShapeOptimum) else result.plot(), picture)
    if drawing:
        from blocksim.io.drawing import write_drawing

        write_drawing(best.case, drawing)
    if best.resumed:
        console.tell(f"note: went on from the {best.resumed:,} results of an interrupted search.")
    if args.json:
        console.print_json(best.to_dict())
    else:
        print(printable(repr(best)))
    for warning in result.warnings:
        console.warn(warning)
    tell_written(outputs)
    return console.SOLVED if best.converged else console.NOT_CONVERGED


def _export(tried: "Results", args: argparse.Namespace) -> None:
    if args.csv:
        tried.write_csv(args.csv)
    if args.xlsx:
        tried.write_xlsx(args.xlsx)


def _tell_kept(out: str) -> None:
    from blocksim.study.checkpoint import search_files

    files = search_files(out)
    if files.so_far.exists():
        console.tell(f"The best design so far is in {files.so_far}.")
    if files.journal.exists():
        console.tell(f"The search is kept in {files.journal}; to go on, run the command again.")

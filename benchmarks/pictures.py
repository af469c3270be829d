"""How far λ_eq of a traced picture lies from that of the case that was drawn.

    python benchmarks/pictures.py                  the shipped cases, at 5 pixels to the mm
    python benchmarks/pictures.py --seeds 100 124  makers' blocks; the tracer was tuned on 0 to 7
    python benchmarks/pictures.py --limits         how long refusals take

Times are CPU seconds for reading, without imports.
"""

import argparse
import random
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely
from makers_blocks import makers_block

import blocksim
from blocksim.io.drawing import read_drawing, resolve_drawing

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from samples.drawings.pictures import by_agg, by_pillow, by_resvg, placed, solid_of, worn

SHIPPED = [
    "block",
    "clay-block",
    "diamonds",
    "lightweight-concrete",
    "round-holes",
    "slanted-slots",
    "slots-a",
    "slots-b",
    "staggered",
    "two-core",
]
PAPER = {"body": "white", "air": "white", "behind": "white"}
TOLERANCE = 0.003

# Each style's renderer, its colours, the most skew in degrees, and its wear.
STYLES = {
    "face": (by_resvg, {}, 0, None),
    "face-1-bit": (by_pillow, {**PAPER, "body": "black"}, 3, None),
    "face-photo": (by_agg, {}, 10, {"blur": 1.2, "noise": 8, "specks": 20}),
    "face-on-white": (by_resvg, {"behind": "#f4f4f0"}, 5, {"fall": 0.2}),
    "lines": (by_agg, {**PAPER, "line": 1.5}, 0, None),
    "lines-1-bit": (by_pillow, {**PAPER, "line": 1}, 3, None),
    "lines-scan": (by_resvg, {**PAPER, "line": 3}, 5, {"fall": 0.15}),
    "lines-grey": (by_resvg, {**PAPER, "body": "#bbb", "line": 2}, 2, {"blur": 0.6, "noise": 3}),
    "lines-hatched": (by_agg, {**PAPER, "line": 2.5, "hatch": "//"}, 2, None),
}


def picture(solid, style, seed, scale):
    render, colours, most_skew, wear = STYLES[style]
    skew = random.Random(f"{seed} {style}").uniform(-most_skew, most_skew)
    image = render(*placed(solid, scale, skew), **colours)
    return worn(image, seed, **wear) if wear else image


def traced(case, path, width):
    """The case with its section from the picture, the drawing, and the time for reading that."""
    start = time.process_time()
    drawing = read_drawing(path, drawing_width=width)
    seconds = time.process_time() - start
    tables = case.to_dict()
    kept = {key: tables[key] for key in ("materials", "air", "inside", "outside") if key in tables}
    block = {"drawing": path.name, "drawing_width": width, "material": case.block.material}
    if case.block.ends:
        block["ends"] = case.block.ends
    resolved = resolve_drawing({**kept, "block": block}, path.parent)
    return blocksim.Case.from_dict(resolved).replace({"block.pixel_size": None}), drawing, seconds


def measure(cases, styles, scale, folder):
    rows = {style: [] for style in styles}
    for seed, case in cases:
        case = case.replace({"wall": None})
        solid, exact = solid_of(case), blocksim.solve(case, TOLERANCE)
        for style in styles:
            path = folder / f"{seed}-{style}.png"
            picture(solid, style, seed, scale).save(path, compress_level=1)
            try:
                found, drawing, seconds = traced(case, path, solid.bounds[2])
                result = blocksim.solve(found, TOLERANCE)
            except blocksim.InputError as error:
                print(f"{case.name[:22]:22} {style:13} refused: {error}", flush=True)
                rows[style].append([np.nan] * 5)
                continue
            error = 100 * (result.lambda_eq / exact.lambda_eq - 1)
            vertices = sum(shapely.get_num_coordinates([drawing.outline, *drawing.cavities]) - 1)
            growth = result.nodes / exact.nodes
            rows[style].append([abs(error), bool(drawing.warnings), growth, vertices, seconds])
            print(
                f"{case.name[:22]:22} {style:13} {error:+6.2f} %  "
                f"{len(drawing.cavities)}/{len(solid.interiors)} cavities  {vertices} vertices  "
                f"{result.nodes}/{exact.nodes} nodes  {seconds:.1f} s",
                *(f"\n    {warning[:110]}" for warning in drawing.warnings),
                flush=True,
            )
    print("\n| style | median error | worst | warned | refused | nodes | vertices | time |")
    for style, found in rows.items():
        errors, warned, *rest = np.array(found).T
        growth, vertices, seconds = np.nanmedian(rest, axis=1)
        print(
            f"| {style} | {np.nanmedian(errors):.2f} % | {np.nanmax(errors):.2f} % | "
            f"{np.nansum(warned):.0f} | {np.isnan(errors).sum()} | × {growth:.1f} | "
            f"{vertices:.0f} | {seconds:.1f} s |"
        )


def refusals(folder):
    from samples.oversized.pictures import OVERSIZED

    for build, words in OVERSIZED.items():
        path, start = build(folder), time.process_time()
        try:
            read_drawing(path)
        except blocksim.InputError as error:
            assert words in str(error), error
            print(f"{build.__name__:20} {time.process_time() - start:.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, metavar=("FIRST", "STOP"))
    parser.add_argument("--cases", nargs="+", default=SHIPPED)
    parser.add_argument("--styles", nargs="+", choices=STYLES, default=list(STYLES))
    parser.add_argument("--scale", type=float, default=5, help="pixels to the mm")
    parser.add_argument("--keep", type=Path, help="a folder to leave the pictures in")
    parser.add_argument("--limits", action="store_true")
    args = parser.parse_args()
    cases = enumerate(map(blocksim.load, args.cases))
    if args.seeds:
        cases = ((seed, blocksim.Case.from_dict(makers_block(seed))) for seed in range(*args.seeds))
    with tempfile.TemporaryDirectory() as folder:
        if args.limits:
            refusals(Path(folder))
        else:
            measure(cases, args.styles, args.scale, args.keep or Path(folder))


if __name__ == "__main__":
    main()

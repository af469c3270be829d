"""Draw random sections in many styles, and count how each reads back.

Run as `python benchmarks/drawing_trial.py`. The exit status is 1 if any is silently wrong.
"""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from samples.drawings.styles import CLEAN, STYLES, draw, picture, verdict

import blocksim
from blocksim.io.drawing import read_drawing

OUTCOMES = ("right", "right, with a warning", "asks", "edges off, λ_eq right", "silently wrong")


def conductivity_error(writer, style, seed, folder):
    """The relative difference in λ_eq between what was read and what was drawn."""
    section, path, keys = draw(writer, style, seed, folder)
    drawing = read_drawing(path, **keys)
    drawn, read = (
        blocksim.solve(blocksim.Case.from_shapes(outline, holes, material=0.6), 0.001).lambda_eq
        for outline, *holes in (section.polygons, (drawing.outline, *drawing.cavities))
    )
    return read / drawn - 1


def outcome_of(writer, style, seed, folder):
    """One of the outcomes, and what there is to say about it."""
    is_right, said = verdict(writer, style, seed, folder)
    if is_right or said:
        return OUTCOMES[bool(said) if is_right else 2], " ".join(said)[:300]
    error = conductivity_error(writer, style, seed, folder)
    allowed = 0.015 if writer is picture else 0.003
    return OUTCOMES[3 if abs(error) <= allowed else 4], f"λ_eq is off by {error:+.3%}."


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=100, help="of each style")
    parser.add_argument("--first", type=int, default=1000, help="seed")
    parser.add_argument("--only", default="", help="styles whose name holds this text")
    args = parser.parse_args()
    print(f"| style | {' | '.join(OUTCOMES)} |\n|{' --- |' * 6}")
    total = Counter()
    for writer, style in STYLES:
        name, counts = f"{writer.__name__}, {style}", Counter()
        if args.only not in name:
            continue
        for seed in range(args.first, args.first + args.sections):
            with tempfile.TemporaryDirectory() as folder:
                outcome, said = outcome_of(writer, style, seed, Path(folder))
            counts[outcome] += 1
            if outcome in OUTCOMES[2:] or (said and (writer, style) in CLEAN):
                print(f"{name}, seed {seed}: {outcome}. {said}", file=sys.stderr)
        print(f"| {name} | {' | '.join(str(counts[key]) for key in OUTCOMES)} |", flush=True)
        total += counts
    print(f"| all | {' | '.join(str(total[key]) for key in OUTCOMES)} |")
    return int(total["silently wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())

"""How long drawings take to read, and to refuse when they are past a limit.

Run as `python benchmarks/drawings.py`. Times are the best of a few runs, without imports.
"""

import math
import random
import sys
import tempfile
import time
from pathlib import Path

import ezdxf

from blocksim import InputError
from blocksim.io.drawing import read_drawing

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from samples.oversized import drawings as oversized_drawings
from samples.oversized import pdf as oversized_pdf
from samples.oversized import pictures as oversized_pictures
from samples.oversized import svg as oversized_svg

OVERSIZED = {
    **oversized_drawings.OVERSIZED,
    **oversized_svg.OVERSIZED,
    **oversized_pdf.OVERSIZED,
    **oversized_pictures.OVERSIZED,
}


def loose_drawing(path, cavities):
    """Slots with round ends, each of two lines and two arcs, all in random order."""
    columns = math.isqrt(cavities)
    width, thickness = 20 * columns + 4, 8 * math.ceil(cavities / columns) + 4
    corners = [(0, 0), (width, 0), (width, thickness), (0, thickness)]
    pieces = [("line", corners[n - 1], corners[n]) for n in range(4)]
    for number in range(cavities):
        x, y = 6 + 20 * (number % columns), 6 + 8 * (number // columns)
        pieces += [("line", (x, y + side), (x + 12, y + side)) for side in (-2, 2)]
        pieces += [("arc", (x, y), 2, 90, 270), ("arc", (x + 12, y), 2, 270, 90)]
    random.Random(1).shuffle(pieces)
    document = ezdxf.new(units=ezdxf.units.MM)
    for kind, *arguments in pieces:
        getattr(document.modelspace(), f"add_{kind}")(*arguments)
    document.saveas(path)
    return path


def timed(path, runs):
    """The best time, and the drawing or the error."""
    best = math.inf
    for _ in range(runs):
        start = time.perf_counter()
        try:
            outcome = read_drawing(path)
        except InputError as error:
            outcome = error
        best = min(best, time.perf_counter() - start)
    return best, outcome


def main(folder):
    seconds = {}
    for cavities in (500, 5000):
        seconds[cavities], drawing = timed(loose_drawing(folder / "loose.dxf", cavities), runs=3)
        assert len(drawing.cavities) == cavities
        print(f"{cavities:5} cavities in loose lines and arcs  {seconds[cavities]:6.2f} s")
    print(f"Ten times the cavities take {seconds[5000] / seconds[500]:.1f} times as long.\n")
    for build, words in OVERSIZED.items():
        best, error = timed(build(folder), runs=2)
        assert words in str(error), error
        print(f"{build.__name__:30} refused in {best:5.2f} s  {words}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))

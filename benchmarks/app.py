"""Time the app in Chromium, from an edit to the frame that shows its picture.

    python benchmarks/app.py [--edits 40] [--size 1280 720]

It needs the extra `browser`, and Chromium on the PATH.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import blocksim

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from app_page import App, chromium
from app_server import running

# An edit is timed from its key's own time stamp. It ends after the frame in which the figures and
# the field are up to date, which is when the frame after that begins.
WATCH = """() => {
  window.edits = [];
  window.outlines = [];
  let start = null;
  const afterFrame = (note) => requestAnimationFrame(() => requestAnimationFrame(note));
  addEventListener("keydown", ({ timeStamp }) => {
    start = timeStamp;
    afterFrame(() => outlines.push(performance.now() - timeStamp));
  }, true);
  const mark = document.getElementById("freshness");
  new MutationObserver(() => {
    if (start === null || mark.dataset.state !== "current") return;
    const own = start;
    start = null;
    afterFrame(() => edits.push(performance.now() - own));
  }).observe(mark, { attributes: true });
}"""


def thousand(folder: Path, name: str, shape) -> Path:
    """1,000 cavities in 25 rows, of which every other one is shifted, so that none is symmetric."""
    places = [(9 + 12.3 * i + 2 * (j % 2), 10 + 15.7 * j) for j in range(25) for i in range(40)]
    changes = {"block.width": 500, "block.thickness": 400, "cavities": [shape(*p) for p in places]}
    blocksim.save(blocksim.load("block", changes), folder / f"{name}.toml")
    return folder / f"{name}.toml"


def measure(browser, case, size, edits):
    with running(case) as server:
        app = App(browser, server.address, size)
        app.wait()
        page = app.page
        page.wait_for_timeout(3000)  # The server's other processes are still starting.
        page.locator(".viewport:visible").focus()
        page.keyboard.press("n")
        page.evaluate(WATCH)
        for count in range(edits):
            page.keyboard.press(("ArrowUp", "ArrowUp", "ArrowDown", "ArrowDown")[count % 4])
            page.wait_for_function("count => edits.length > count", arg=count, polling=50)
        pictures, outlines = page.evaluate("[edits, outlines]")

        # A hundred edits as fast as they can be sent, which end where they began.
        page.keyboard.press("ArrowRight")
        expected = app.lambda_eq(), app.field("Left, x").or_(app.field("Centre x")).input_value()
        page.keyboard.press("ArrowUp")
        for count in range(99):
            page.keyboard.press("ArrowUp" if count % 2 else "ArrowDown")
        last = time.perf_counter()
        found = app.lambda_eq(), app.field("Left, x").or_(app.field("Centre x")).input_value()
        settled = 1000 * (time.perf_counter() - last)
        app.context.close()
    assert found == expected and not app.faults, (found, expected, app.faults)
    return np.median(pictures), np.quantile(pictures, 0.95), np.median(outlines), settled


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", type=int, default=40)
    parser.add_argument("--size", type=int, nargs=2, default=(1280, 720))
    args = parser.parse_args()
    print("| case | picture, median | 95 % | outline, median | after 100 quick edits |")
    print("| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        slot = lambda x, y: {"rectangle": [x - 4, y - 5, x + 4, y + 5]}  # noqa: E731
        hole = lambda x, y: {"circle": {"center": [x, y], "diameter": 8}}  # noqa: E731
        cases = {
            "`slots-b`": "slots-b",
            "`clay-block`": "clay-block",
            "1,000 slots": thousand(Path(folder), "slots", slot),
            "1,000 round holes": thousand(Path(folder), "holes", hole),
        }
        for name, case in cases.items():
            times = measure(browser, case, args.size, args.edits)
            print(f"| {name} | {' | '.join(f'{each:.0f} ms' for each in times)} |", flush=True)


if __name__ == "__main__":
    main()

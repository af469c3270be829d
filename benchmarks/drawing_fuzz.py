"""Read many damaged drawings, and list any that give a traceback, a NaN or a long wait.

Run as `python benchmarks/drawing_fuzz.py --files 100000`. The exit status is 1 if there is one.
"""

import argparse
import faulthandler
import sys
import tempfile
import time
import traceback
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from samples.drawings.mutated import ORIGINALS, is_read

BATCH = 250
SLOW, HUNG = 5, 120
"""Seconds."""


def run_batch(job):
    """How many were read, how many failed, and the longest processor time."""
    original, seeds = job
    warnings.simplefilter("error", RuntimeWarning)
    read = failed = longest = 0
    with tempfile.TemporaryDirectory() as folder:
        path = original(Path(folder))
        content = path.read_bytes()
        for seed in seeds:
            start, fault = time.process_time(), ""
            faulthandler.dump_traceback_later(HUNG, exit=True)
            try:
                read += is_read(original, path, content, seed)
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)
                own = [frame for frame in place if "blocksim" in frame.filename] or place
                fault = f"{error!r:.120} at {Path(own[-1].filename).name}:{own[-1].lineno}"
            faulthandler.cancel_dump_traceback_later()
            seconds = time.process_time() - start
            longest = max(longest, seconds)
            if fault or seconds > SLOW:
                failed += 1
                print(f"{original.__name__} {seed}: {fault or f'{seconds:.1f} s'}", flush=True)
    return read, failed, longest


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=10_000, help="in all")
    parser.add_argument("--first", type=int, default=1000, help="seed")
    parser.add_argument("--only", default="", help="originals whose name holds this text")
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    originals = [original for original in ORIGINALS if args.only in original.__name__]
    seeds = range(args.first, args.first + args.files // len(originals))
    failures = 0
    with ProcessPoolExecutor(args.workers) as pool:
        for original in originals:
            jobs = [(original, seeds[n : n + BATCH]) for n in range(0, len(seeds), BATCH)]
            read, failed, longest = zip(*pool.map(run_batch, jobs), strict=True)
            failures += sum(failed)
            print(
                f"{original.__name__:12} {len(seeds):,} files, {sum(read):,} read, {sum(failed)} "
                f"failures, {max(longest):.1f} s at most",
                flush=True,
            )
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())

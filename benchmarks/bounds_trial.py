"""Put the bounds on trial: python -m benchmarks.bounds_trial

Solves seeded random sections, or walls in 3D, at several tolerances, and checks that each pair of
bounds holds a far finer solve. Some sections are also solved by NGSolve, with true circles and its
own cavity formulas. The exit status is 1 if there is a miss or a crash.
"""

import argparse
import importlib.util
import multiprocessing
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import blocksim
from blocksim.model.case import DEFAULT_TOLERANCE
from blocksim.validation.check import ACCURACY, ROUNDING, overshoot
from blocksim.validation.random_sections import KINDS, random_case
from blocksim.validation.random_walls import random_wall
from blocksim.validation.trial import Outcome, is_far_finer, miss, outcome

TOLERANCES = (0.05, 0.02, DEFAULT_TOLERANCE, 0.002, 0.0005)
NGSOLVE_SECONDS = 30


@dataclass
class Trial:
    """All that was found for one section."""

    name: str
    seed: int
    coarse: list[Outcome] = field(default_factory=list)
    fine: Outcome | None = None
    peer: float | None = None
    peer_error: float = 0.0
    """How far NGSolve's result moved from a coarser solve of its own, as a share."""
    crash: str = ""

    @property
    def default(self):
        return self.coarse[TOLERANCES.index(DEFAULT_TOLERANCE)]

    def error(self, solved):
        return abs(solved.lambda_eq / self.fine.lambda_eq - 1)

    def missed(self, solved):
        return miss(solved, self.fine) > ROUNDING

    def missed_peer(self, solved):
        return overshoot(self.peer, solved.bounds) > self.peer_error + ROUNDING

    def faults(self):
        """Lines for what must never happen."""
        if self.crash:
            return [f"CRASH {self.crash}"]
        lines = [
            f"MISS of the finer solve at {s.tolerance:g}, by {miss(s, self.fine):.4%}"
            for s in self.coarse
            if self.missed(s)
        ]
        return lines + [
            f"MISS of NGSolve at {s.tolerance:g}, by {overshoot(self.peer, s.bounds):.4%}"
            for s in (*self.coarse, self.fine)
            if self.peer and self.missed_peer(s)
        ]

    def remarks(self):
        """Lines for what is honest, but short of the aim."""
        if self.crash:
            return []
        lines = [
            f"not converged at {s.tolerance:g}: ±{s.half_width:.4%} on {s.nodes:,} nodes"
            for s in (*self.coarse, self.fine)
            if not s.converged
        ]
        if is_far_finer(self.fine, self.default) and self.error(self.default) > ACCURACY:
            lines.append(f"the default estimate is off by {self.error(self.default):.3%}")
        if self.default.seconds > 2:
            lines.append(f"the default solve took {self.default.seconds:.1f} s")
        return lines


def tables_of(seed, args):
    tables = random_wall(seed) if args.walls else random_case(seed)
    tables["block"]["ends"], tables["air"]["radiation"] = args.ends, args.radiation
    return tables


def try_section(seed, args):
    tables = tables_of(seed, args)
    trial = Trial(tables["name"], seed)
    try:
        case = blocksim.Case.from_dict(tables)
        with threadpool_limits(1):
            trial.coarse = [outcome(case, tolerance) for tolerance in TOLERANCES]
            trial.fine = outcome(case, args.finest)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        trial.crash = f"{error!r} in {Path(place.filename).name}, line {place.lineno}"
    return trial


def by_ngsolve(seed):
    from .peers.problem import problem_from
    from .peers.with_ngsolve import converged_lambda

    problem = problem_from(blocksim.Case.from_dict(random_case(seed)))
    with threadpool_limits(1):
        value = converged_lambda(problem)
        return value, abs(converged_lambda(problem, order=4, hp_levels=3) / value - 1)


def ask_ngsolve(trial):
    """In a process of its own, since its mesher can hang where circles touch."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            answer = pool.apply_async(by_ngsolve, [trial.seed])
            trial.peer, trial.peer_error = answer.get(NGSOLVE_SECONDS)
        except Exception as error:
            print(f"{trial.name}: NGSolve gave no result: {error!r}")


def print_summary(trials):
    finished = [trial for trial in trials if not trial.crash]
    print(f"\n{len(trials)} sections, {len(trials) - len(finished)} crashes\n")
    if not finished:
        return
    peered = [trial for trial in finished if trial.peer]
    print(
        f"| tolerance | misses of the finer solve | misses of NGSolve ({len(peered)} sections) "
        "| not converged | error of the estimate: median | 95th percentile | largest |"
    )
    print("| --- " * 7 + "|")
    for index, tolerance in enumerate(TOLERANCES):
        pairs = [(trial, trial.coarse[index]) for trial in finished]
        errors = [t.error(s) for t, s in pairs if is_far_finer(t.fine, s)] or [np.nan]
        cells = [
            f"{tolerance:g}",
            sum(t.missed(s) for t, s in pairs),
            sum(t.missed_peer(s) for t, s in pairs if t.peer),
            sum(not s.converged for _, s in pairs),
            *(f"{error:.4%}" for error in np.percentile(errors, [50, 95, 100])),
        ]
        print("|", " | ".join(map(str, cells)), "|")
    print(f"\nThe finer solve converged on {sum(t.fine.converged for t in finished)} sections.")
    if peered:
        apart = [abs(t.fine.lambda_eq / t.peer - 1) for t in peered]
        print(
            f"It differs from NGSolve by {np.median(apart):.5%} (median), {max(apart):.5%} at most."
        )
        print(f"NGSolve's own error is put at {max(t.peer_error for t in peered):.5%} at most.")
    seconds = [trial.default.seconds for trial in finished]
    print(
        f"A default solve took {np.median(seconds):.3f} s (median), {max(seconds):.2f} s at most."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=20 * len(KINDS))
    parser.add_argument(
        "--first", type=int, default=90_000, help="the first seed; none from 1,000 on were tuned on"
    )
    parser.add_argument("--ngsolve", type=int, default=20, help="sections that it solves too")
    parser.add_argument("--finest", type=float, default=1e-4, help="the finer solve's tolerance")
    parser.add_argument("--ends", choices=("adiabatic", "periodic"), default="adiabatic")
    parser.add_argument("--radiation", choices=("equivalent", "radiosity"), default="equivalent")
    parser.add_argument("--walls", action="store_true", help="lay each section as a wall, in 3D")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="a folder for the case file of each one listed")
    args = parser.parse_args()
    if args.walls or args.ends == "periodic" or args.radiation == "radiosity":
        args.ngsolve = 0  # The peer takes none of these.
    if args.ngsolve and not importlib.util.find_spec("ngsolve"):
        parser.error("NGSolve is missing; pip install '.[peers]', or give --ngsolve 0")
    seeds = range(args.first, args.first + args.sections)
    trials = []
    with ProcessPoolExecutor(args.workers) as pool:
        for trial in pool.map(partial(try_section, args=args), seeds):
            # The peer takes only solids of uniform conductivity, and a cavity's mean state.
            wanted = sum(earlier.peer is not None for earlier in trials) < args.ngsolve
            wanted &= random_case(trial.seed)["air"]["model"] != "iso10077"
            if wanted and not trial.crash and not trial.name.startswith("wet"):
                ask_ngsolve(trial)
            trials.append(trial)
            lines = trial.faults() + trial.remarks()
            for line in lines:
                print(f"{trial.name}: {line}", flush=True)
            if lines and args.keep:
                args.keep.mkdir(parents=True, exist_ok=True)
                case = blocksim.Case.from_dict(tables_of(trial.seed, args))
                blocksim.save(case, args.keep / f"seed-{trial.seed}.toml")
    print_summary(trials)
    return int(any(trial.faults() for trial in trials))


if __name__ == "__main__":
    sys.exit(main())

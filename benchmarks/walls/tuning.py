"""Search for NGSolve's quickest setting that is accurate enough on one wall."""

from dataclasses import replace
from functools import cache, partial
from itertools import groupby, product
from math import inf
from operator import le

import numpy as np

from .geometry import Wall
from .timing import TARGET, clock, race, timed
from .with_ngsolve import Setting, System, u_value

# (order, lean) and growth, the likeliest first, since the search may run out of time.
_ELEMENTS = ((2, 2), (3, 2), (2, 0), (1, 0), (3, 0))
_GROWTHS = (4, 6, 3, 10, 2)
_SIZES = [float(f"{size:.2g}") for size in np.geomspace(250, 0.25, 31)]
_HOPELESS = 2
"""A climb is left once a mesh takes this many times the quickest accurate one."""
_LARGEST_FACTORISED = 1500
_FINALISTS = 4


class Search:
    def __init__(self, tables, reference, mirror):
        self.tables, self.reference, self.wall = tables, reference, Wall(tables, mirror)
        self.base = Setting(lean=2, mirror=mirror, size_x=20, size_y=10, size_z=10)
        self.axes = dict.fromkeys(("size_x", "size_y", "size_z"), _SIZES)
        if not self.wall.is_rectilinear():
            self.base = replace(self.base, triangles=50, corner_layers=0, edge_layers=0)
            layers = dict.fromkeys(("corner_layers", "edge_layers"), (0, 1, 2))
            self.axes = {"triangles": _SIZES[:18:2], "size_z": _SIZES, **layers}
        self.base = replace(self.base, sweeps=self._fewest_sweeps())
        self.accurate, self.deadline = {}, inf

    def quickest(self, seconds):
        """The best setting found in about `seconds`, or None."""
        self.deadline = clock() + seconds
        for (order, lean), growth in product(_ELEMENTS, _GROWTHS):
            if clock() < self.deadline:
                self._climb(replace(self.base, order=order, lean=lean, growth=growth))
        # A value that is right only because an unfinished iteration cancels the mesh's error
        # does not count.
        finalists = []
        for setting in sorted(self.accurate, key=self.accurate.get):
            settled = replace(setting, sweeps=setting.sweeps + 3)
            if len(finalists) < _FINALISTS and self._error(settled) <= TARGET:
                finalists.append(setting)
        variants = {
            replace(setting, solver=solver, condense=condense)
            for setting in finalists
            for solver in ("cholesky", "two-level", "bddc")
            for condense in (False, not setting.lean and setting.order > 1)
        }
        for rounds in (1, 7):
            results = race({s: partial(self._error, s) for s in variants}, rounds, seconds / 10)
            times = {s: taken for s, (taken, error) in results.items() if error <= TARGET}
            variants = sorted(times, key=times.get)[:_FINALISTS]
        return variants[0] if variants else None

    def _error(self, setting):
        return abs(u_value(self.tables, setting) / self.reference - 1)

    def _fewest_sweeps(self):
        values = list(System(self.wall, self.base).sweeps())
        return next(n for n, u in enumerate(values, 1) if abs(u / values[-1] - 1) < TARGET / 4)

    def _ladders(self, family):
        """For each axis, one value for each size of mesh that it can give, from coarse to fine."""
        coarsest = replace(family, order=1, lean=0, **{k: v[0] for k, v in self.axes.items()})
        ladders = {}
        for key, values in self.axes.items():
            sizes = {v: System(self.wall, replace(coarsest, **{key: v})).unknowns for v in values}
            alike = [list(group) for _, group in groupby(values, sizes.get)]
            ladders[key] = [group[len(group) // 2] for group in alike]
        return ladders

    def _climb(self, family):
        """Refine where it pays best until U is accurate, then move to smaller meshes nearby."""
        ladders, errors = self._ladders(family), {}

        @cache
        def mesh(rungs):
            values = {key: ladders[key][rung] for key, rung in zip(ladders, rungs, strict=True)}
            setting = replace(family, **values)
            unknowns = System(self.wall, setting).unknowns
            iterate = unknowns > _LARGEST_FACTORISED and family.order > 1
            return replace(setting, solver="two-level" if iterate else "cholesky"), unknowns

        @cache
        def seconds(rungs):
            setting, _ = mesh(rungs)
            taken, errors[rungs] = timed(partial(self._error, setting))
            if errors[rungs] <= TARGET:
                self.accurate[setting] = min(taken, timed(partial(self._error, setting))[0])
            return taken

        def error(rungs):
            seconds(rungs)
            return errors[rungs]

        def near(rungs, steps):
            moved = (tuple(np.add(rungs, step).tolist()) for step in steps)
            tops = [len(ladder) - 1 for ladder in ladders.values()]
            return [r for r in moved if min(r) >= 0 and all(map(le, r, tops))]

        def gain(rungs):
            return (error(here) - error(rungs)) / max(mesh(rungs)[1] - mesh(here)[1], 1)

        here = (0,) * len(ladders)
        ups = np.eye(len(ladders), dtype=int)
        while error(here) > TARGET:
            # One step may refine only where it does not matter, so look two steps ahead.
            above = near(here, [*ups, *2 * ups])
            hopeless = seconds(here) > _HOPELESS * min(self.accurate.values(), default=inf)
            if not above or hopeless or clock() > self.deadline:
                return
            here = max(above, key=gain)

        while clock() < self.deadline:
            around = near(here, product((-1, 0, 1), repeat=len(ladders)))
            for rungs in sorted(around, key=lambda rungs: -mesh(rungs)[1]):
                failed = (r for r, found in errors.items() if found > TARGET)
                futile = mesh(rungs)[1] >= mesh(here)[1] or any(
                    all(map(le, rungs, finer)) for finer in failed
                )
                if not futile and error(rungs) <= TARGET:
                    here = rungs
                    break
            else:
                return

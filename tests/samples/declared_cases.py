"""Cheap cases for the tests of declared values."""

from functools import partial

from blocksim import Case
from blocksim.solver.analyses import declared

WET = {"moisture": 0.01, "moisture_coefficient": 10}
LAYERS = {"inside_layers": [{"material": "gypsum", "thickness": 15}]}


def solid(clay=None, materials=None, **tables):
    """250 × 300 mm of clay with λ = 0.35, and any further keys of that clay."""
    materials = {"clay": {"conductivity": 0.35} | (clay or {})} | (materials or {})
    block = {"width": 250, "thickness": 300, "material": "clay"}
    return Case(block=block, materials=materials, **tables)


def slotted(**tables):
    """With one slot drawn, and one from a layout."""
    layout = {"kind": "slots", "rows": 1, "depth": 30, "shell": 20}
    return solid(cavities=[{"rectangle": [20, 20, 230, 50]}], layout=layout, **tables)


def count_solves(monkeypatch):
    """A list that gains the case of each solve that a declaration makes."""
    made = []

    def counted(solve, case, *arguments):
        made.append(case)
        return solve(case, *arguments)

    for name in ("solve_section", "wall_u_value"):
        monkeypatch.setattr(declared, name, partial(counted, getattr(declared, name)))
    return made

"""Judge designs under three cavity models, so that none wins on the error of one."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from blocksim.errors import InputError
from blocksim.model.case import Case
from blocksim.model.measures import measure
from blocksim.solver.analyses.block import solve_section
from blocksim.solver.linear.threads import one_blas_thread

OWN, BY_RULE, BY_RADIOSITY = "own", "iso6946", "radiosity"
CONFIRMED = 2.0
"""A gain counts up to this many times what each other model shows."""
_OF_JUDGES = 0.002
"""The tolerance of the other models, unless that of the case's own is wider."""


class ModelResult(NamedTuple):
    """λ_eq under one model, W/(m K), and the U-value, W/(m²K)."""

    value: float
    bounds: tuple[float, float]
    u_value: float
    u_bounds: tuple[float, float]
    converged: bool


class Verdict(NamedTuple):
    """One design's figures by model, and its measures. A model that refuses it is left out."""

    figures: dict[str, ModelResult]
    measures: dict[str, float | None]

    def score(self, start: "Verdict") -> float:
        """The change in ln λ_eq from the `start`, as far as the other models confirm it."""
        if start.figures.keys() - self.figures.keys():
            return math.inf
        return max(
            (1 if name == OWN else CONFIRMED) * math.log(self.figures[name].value / figure.value)
            for name, figure in start.figures.items()
        )


def models_of(case: Case) -> dict[str, dict[str, str]]:
    """The keys of [air] for the case's own model, and for each other that judges it."""
    models = {OWN: {"model": case.air.model, "radiation": case.air.radiation}}
    others = {
        BY_RULE: {"model": "iso6946", "radiation": "equivalent"},
        BY_RADIOSITY: {"model": case.air.model, "radiation": "radiosity"},
    }
    if len(case.section().cavities):
        models |= {name: air for name, air in others.items() if air != models[OWN]}
    return models


def judged(
    tables: Mapping[str, Any], models: Mapping[str, Mapping[str, str]], tolerance: float
) -> Verdict:
    """Solve a design's bare block under each of the `models`."""
    bare = {key: table for key, table in tables.items() if key != "wall"}
    figures = {}
    with one_blas_thread():
        for name, air in models.items():
            aim = tolerance if name == OWN else max(tolerance, _OF_JUDGES)
            try:
                case = Case.from_dict(bare | {"air": {**bare.get("air", {}), **air}})
                found = solve_section(case, case.section(aim), aim)
            except InputError:
                if name == OWN:
                    raise
                continue
            figures[name] = ModelResult(
                found.lambda_eq,
                found.lambda_eq_bounds,
                found.u_value,
                found.u_value_bounds,
                found.converged,
            )
    return Verdict(figures, dict(vars(measure(case))))

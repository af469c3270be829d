"""The report's part on the cavity models, with as many more solves as a report may take."""

from collections.abc import Sequence
from typing import NamedTuple

from blocksim.io.display.figures import Row
from blocksim.io.display.models import NO_EFFECT, model_remarks, model_rows
from blocksim.io.plots.figure import png_bytes
from blocksim.io.plots.models import plot_models
from blocksim.solver.analyses.model_comparison import ModelFigures, compare_models, has_air
from blocksim.solver.solution import Solution

_MOST_NODES = {"block": 200_000, "wall": 50_000}
"""Of what is solved four more times. That takes about 5 s for such a block, and 3 s for a wall."""
_FINEST_TOLERANCE = 1e-3
"""The last digit of a change in the table. Radiosity grows slow at much finer ones."""


class ModelsPart(NamedTuple):
    """What the part shows. Only the remarks are always there."""

    remarks: list[str]
    rows: Sequence[Row] = ()
    picture: bytes | None = None


def models_part(solution: Solution, models: Sequence[ModelFigures] | None) -> ModelsPart:
    """The part for one solution. Without `models`, they are solved here if that is cheap."""
    if not has_air(solution):
        return ModelsPart([NO_EFFECT])
    left_out = []
    if models is None:
        if solution.nodes > _MOST_NODES["block"]:
            return ModelsPart([_too_large("block")])
        if solution.wall and solution.wall.nodes > _MOST_NODES["wall"]:
            left_out = [_too_large("wall")]
        tolerance = max(solution.tolerance, _FINEST_TOLERANCE)
        models = compare_models(solution, tolerance, with_wall=not left_out)
    picture = png_bytes(plot_models(models)) if solution.cavities else None
    return ModelsPart([*model_remarks(solution, models), *left_out], model_rows(models), picture)


def _too_large(part: str) -> str:
    return (
        f"The {part} has over {_MOST_NODES[part]:,} nodes, so it was not solved under the other "
        "models. 'blocksim solve' with --models does that."
    )

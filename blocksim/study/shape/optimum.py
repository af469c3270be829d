"""What the shape optimiser found."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from blocksim.io.display.digits import bounded, decimals_for, fixed
from blocksim.io.display.terminal import aligned
from blocksim.model.case import Case
from blocksim.study.columns import figure_text, unit_text
from blocksim.study.optimum import Optimum

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class ShapeOptimum(Optimum):
    """An `Optimum` of a study with [shape]. Its `changes` name the start that led to it.

    Attributes
    ----------
    case, objective, finalists, rivals, designs, solved, settled, maximized, edges, tried, resumed
        As in any `Optimum`. `designs` counts the solves of all descents, each a row of `tried`.
    original : Case
        The case before the optimiser moved anything.
    before : dict
        The original's measures by name.
    models : dict
        For "own", "iso6946" and "radiosity": λ_eq `before` and `after`, W/(m K), each with its
        `_bounds`. A model that refuses the block is left out.
    notes : tuple of str
        What was kept or assumed.
    """

    original: Case
    before: dict[str, float | None]
    models: dict[str, dict[str, Any]]
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The outcome as `blocksim optimize --json` prints it.

        Returns
        -------
        dict
            As for any `Optimum`, with `before`, `models` and `notes`.
        """
        own = {"before": self.before, "models": self.models, "notes": list(self.notes)}
        return super().to_dict() | own

    def plot(self) -> "Figure":
        """Draw the block before and after.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from blocksim.io.plots.reshaping import plot_before_and_after

        (_, before, after, change), *_ = self._model_rows()
        titles = f"Before: λ_eq = {before} W/(m K)", f"After: λ_eq = {after} W/(m K), {change} %"
        return plot_before_and_after(self.original, self.case, titles)

    def __repr__(self) -> str:
        lines = [
            f"Solves: {self.designs:,}. Designs judged: {len(self.finalists)}. "
            f"The winner's start: {self.changes['start']}.",
            *(f"  {line}".rstrip() for line in aligned(self._rows(), "<>>><")),
            *self._remarks(),
        ]
        return "\n".join(lines)

    def _rows(self) -> list[tuple[str, ...]]:
        rows = [("", "before", "after", "change, %"), *self._model_rows(), ()]
        rows[1] = (f"λ_eq in W/(m K), {rows[1][0]}", *rows[1][1:])
        for name, value in self.finalists[0].measures.items():
            if value is not None or name in self._limits:
                limit = f"(limit: {self._limits[name]})" if name in self._limits else ""
                label = name + unit_text(name, self.case.units).replace(" ", ", ", 1)
                rows.append((label, figure_text(self.before[name]), figure_text(value), "", limit))
        return rows

    def _remarks(self) -> list[str]:
        lines = [*self.notes]
        if not self.converged:
            lines.append("NOT CONVERGED: the winner's bounds did not meet the final tolerance.")
        if not self.settled:
            lines.append("A descent was still gaining when it ended; raise shape.steps.")
        return lines

    def _model_rows(self) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = []
        for name, own in self.models.items():
            if name != "own" and own == self.models["own"]:
                continue
            texts = [bounded(own[when], own[f"{when}_bounds"])[0] for when in ("before", "after")]
            doubt = sum(own[f"{w}_bounds"][1] / own[w] - 1 for w in ("before", "after"))
            change = 100 * (own["after"] / own["before"] - 1)
            decimals = min(decimals_for(change, 100 * doubt), 1)
            air = self.case.air
            label = (
                name
                if name != "own"
                else "radiosity"
                if air.radiation == "radiosity"
                else air.model
            )
            indent = "  " * bool(rows)
            rows.append(
                (f"{indent}by {label}", *texts, "+" * (change > 0.05) + fixed(change, decimals))
            )
        return rows

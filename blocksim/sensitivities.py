"""What a block's conductivity depends on: its materials, its emissivity and each of its walls."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from blocksim.model.case import DEFAULT_TOLERANCE, Case
from blocksim.model.warnings import case_warnings
from blocksim.result import check_case, check_tolerance
from blocksim.solver.analyses.pixel_error import picture_warnings
from blocksim.solver.analyses.sensitivity import sensitivity_figures
from blocksim.solver.sensitivity_figures import SensitivityFigures

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sensitivity(SensitivityFigures):
    """The derivatives of a bare block's λ_eq. `to_dict` gives them as in the JSON.

    Attributes
    ----------
    name, version, format
        The case's name, the version of blocksim, and that of the JSON's format.
    lambda_eq, lambda_eq_bounds
        W/(m K). The bounds do not cover the derivatives.
    units
        The case's unit of length.
    derivatives
        Of λ_eq, by name: `materials.NAME.conductivity` (or the key that a model has in its place),
        `materials.NAME.moisture` where it takes water, `air.emissivity`, and `web_growth`, which is
        per unit of length that every web gains, half on each side.
    effects
        The same in a maker's terms, largest first: each a `label`, the `key`, its `step`, and the
        `change` as a share of λ_eq.
    walls
        Of the holes: each with its `points`, its `length`, and the `derivative` of λ_eq by moving
        it outwards, per unit of length.
    conditions, tolerance, nodes, converged, warnings
        As in a `Result`.
    case, section
        What was solved. These two are not in the JSON.
    """

    def __repr__(self) -> str:
        from blocksim.io.display.sensitivity import sensitivity_summary

        return sensitivity_summary(self)

    def _repr_html_(self) -> str:
        from blocksim.io.plots.notebook import sensitivity_html

        return sensitivity_html(self)

    def plot(self) -> "Figure":
        """Draw the map of the walls, beside the ranking.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from blocksim.io.plots.sensitivity import plot_sensitivity

        return plot_sensitivity(self)


def sensitivity(case: Case, tolerance: float = DEFAULT_TOLERANCE) -> Sensitivity:
    """The derivatives of the bare block's λ_eq, from one solve and its adjoint.

    They include how each cavity's conductivity or radiation follows its size and its state.

    Parameters
    ----------
    case : Case
        From `blocksim.load` or `Case.from_dict`. Its wall is left out.
    tolerance : float
        On λ_eq, a fraction between 0 and 1. At the default, derivatives are good to about 3 %.

    Returns
    -------
    Sensitivity
        Where the tolerance cannot be reached, the best one, with `converged` false and a warning.

    References
    ----------
    .. [1] J. Sokołowski and J.-P. Zolésio, "Introduction to Shape Optimization", Springer (1992):
       the derivative by a shape, as an integral over the volume.
    """
    check_case(case, "sensitivity")
    check_tolerance(tolerance)
    figures = sensitivity_figures(case, float(tolerance))
    warnings = [*case.warnings, *case_warnings(case), *figures.warnings]
    warnings += picture_warnings(case)
    return Sensitivity(**{**vars(figures), "warnings": warnings})

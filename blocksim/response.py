"""The response of a block or a wall to air temperatures that swing."""

from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

from blocksim.errors import InputError
from blocksim.model.case import DEFAULT_TOLERANCE, Case
from blocksim.model.warnings import case_warnings
from blocksim.result import check_case, check_tolerance
from blocksim.solver.analyses.dynamic import periodic_figures
from blocksim.solver.analyses.pixel_error import picture_warnings
from blocksim.solver.periodic_figures import PeriodicFigures

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from blocksim.io.files.paths import FilePath

PERIODS = 0.01, 1e9
"""The shortest and the longest, in hours."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Response(PeriodicFigures):
    """The periodic figures of a case, in SI units and hours. `to_dict` gives them as in the JSON.

    Attributes
    ----------
    name, version, format
        The case's name, the version of blocksim, and that of the JSON's format.
    period_hours
        Of the swing.
    u_value, u_value_bounds
        Steady, air to air, W/(m²K). The bounds cover this figure only.
    transmittance
        The swing of the flux that leaves one face, per kelvin of swing in the other air, W/(m²K).
    decrement_factor
        The transmittance over the U-value.
    time_shift_hours
        How long that flux lags behind. It may exceed the period. None where too little gets through
        to be resolved; the transmittance is then 0.
    inside_admittance, outside_admittance
        The swing of the flux into a face, per kelvin of swing in its own air, W/(m²K).
    inside_heat_capacity, outside_heat_capacity
        What each face takes up and gives back, J/(m²K).
    errors
        The estimated grid error of each of those seven, in its own unit.
    heat_capacity
        Of all materials, water and air, J/(m²K).
    equivalent_layers
        Plane layers that respond alike, from the inside, each with its `thickness` (m),
        `conductivity`, `density` and `specific_heat`.
    equivalent_misfit
        The shares by which those miss the transmittance and the two admittances.
    conditions, method
        The cavity model, radiation, ends and surface resistances; and "2D solve" or "3D solve".
    tolerance, nodes, converged, warnings
        What was asked for, what it took, whether that was reached, and what to look out for.
    case
        What was solved. It is not in the JSON.
    """

    def __repr__(self) -> str:
        from blocksim.io.display.periodic import periodic_summary

        return periodic_summary(self)

    def _repr_html_(self) -> str:
        from blocksim.io.plots.notebook import response_html

        return response_html(self)

    def plot(self) -> "Figure":
        """Draw one period's wave through the wall, and the response against the period.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from blocksim.io.plots.waves import plot_response

        return plot_response(self)

    def write_idf(self, path: "FilePath") -> None:
        """Write the equivalent layers as EnergyPlus materials and a construction.

        Parameters
        ----------
        path : str or path-like
            The .idf file. It holds no building, and is meant to be pasted into a model.
        """
        from blocksim.io.energyplus import write_idf

        write_idf(self, path)

    def write_pvd(self, path: "FilePath") -> None:
        """Write one period as 24 fields that ParaView plays, with the outside swinging by ±10 K.

        Parameters
        ----------
        path : str or path-like
            The .pvd file. For `day.pvd`, the fields go into a folder `day_frames` beside it.
        """
        from blocksim.io.pvd import write_pvd

        write_pvd(self, path)


def check_period(period: float) -> None:
    """Raise InputError unless the period is a number of hours within the limits."""
    if (
        isinstance(period, bool)
        or not isinstance(period, Real)
        or not PERIODS[0] <= period <= PERIODS[1]
    ):
        raise InputError(
            f"period is {period!r}, but must be a number of hours from {PERIODS[0]:g} to "
            f"{PERIODS[1]:,.0f}; a day is 24"
        )


def dynamic(case: Case, period: float = 24.0, tolerance: float = DEFAULT_TOLERANCE) -> Response:
    """The periodic response of the case's wall, or of its block where it has none.

    Conductivities are those of the steady state between the case's airs, so the swing is taken as
    small. Every material needs a `density` and a `specific_heat`.

    Parameters
    ----------
    case : Case
        From `blocksim.load` or `Case.from_dict`.
    period : float
        Hours, from 0.01 to 10⁹.
    tolerance : float
        The largest estimated error of any figure, as a fraction between 0 and 1.

    Returns
    -------
    Response
        Where the tolerance cannot be reached, the best one, with `converged` false and a warning.

    References
    ----------
    .. [1] ISO 13786, Thermal performance of building components — Dynamic thermal characteristics:
       the definitions of the figures.
    .. [2] E. Kossecka and J. Kosny, "Equivalent wall as a dynamic model of a complex thermal
       structure", Journal of Thermal Insulation and Building Envelopes 20 (1997), 249–268.
    """
    check_case(case, "dynamic")
    check_period(period)
    check_tolerance(tolerance)
    figures = periodic_figures(case, float(period), float(tolerance))
    warnings = [*case.warnings, *case_warnings(case), *figures.warnings]
    warnings += picture_warnings(case)
    return Response(**{**vars(figures), "warnings": warnings})

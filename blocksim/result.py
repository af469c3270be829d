"""Solve a case, and hand back a result that can be read, probed, drawn and saved."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.model.case import DEFAULT_TOLERANCE, Case
from blocksim.model.geometry.outline import overall_size
from blocksim.model.warnings import case_warnings
from blocksim.solver.analyses.block import solve_section
from blocksim.solver.analyses.pixel_error import pixel_warnings
from blocksim.solver.analyses.rule_warnings import ABOUT_PLATES
from blocksim.solver.analyses.wall import solve_wall
from blocksim.solver.analyses.warnings import new_warnings
from blocksim.solver.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame  # type: ignore[import-untyped]

    from blocksim.io.files.paths import FilePath


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Solution):
    """The figures of a solved case, in SI units and °C. `to_dict` gives them as in the JSON.

    Attributes
    ----------
    name, version, format
        The case's name, the version of blocksim, and that of the JSON's format.
    lambda_eq, lambda_eq_bounds
        The equivalent conductivity, W/(m K): the best estimate, and bounds on the grid's error.
    resistance
        Surface to surface, m²K/W.
    u_value, u_value_bounds
        Air to air, W/(m²K).
    heat_flux
        From inside to outside, W/m².
    inside_surface, outside_surface
        The `mean`, `min` and `max` temperature of each face.
    f_rsi
        The temperature factor of the inside face's coldest spot.
    void_fraction, gross_density
        The cavities' share of the area, and the dry density in kg/m³ if all materials have one.
    probes
        The temperature at each of the case's probes, by name.
    cavities
        The size, state and equivalent conductivity of each.
    heat_shares
        The shares of the solid, and of conduction, convection and radiation in the cavities.
    conditions
        The cavity model, the kind of radiation, the ends and the surface resistances, as solved.
    tolerance, nodes, iterations, energy_imbalance
        What was asked for, what it took, and heat in less heat out as a share of the flow.
    converged, warnings
        Whether the iteration converged and the bounds met the tolerance, and what to look out for.
    wall
        The figures of the block as laid, or None where the case has no wall.
    case, section
        What was solved. These two are not in the JSON, nor is `fields`.
    """

    def __repr__(self) -> str:
        from blocksim.io.display.summary import summary

        return summary(self)

    def _repr_html_(self) -> str:
        from blocksim.io.plots.notebook import solution_html

        return solution_html(self)

    def temperature_at(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        """The temperature at a point, or at arrays of points, within the section.

        Parameters
        ----------
        x, y : array_like
            In the case's units. They are broadcast together.

        Returns
        -------
        float or ndarray
            °C.
        """
        across, through = self._in_metres(x, y)
        found = self.fields.temperature_at(across.ravel(), through.ravel())
        return found.reshape(across.shape)[()]

    def heat_flux_at(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        """The heat flux at a point, or at arrays of points, within the section.

        Parameters
        ----------
        x, y : array_like
            In the case's units. They are broadcast together.

        Returns
        -------
        ndarray
            W/m². The last axis holds (qx, qy).
        """
        across, through = self._in_metres(x, y)
        return self.fields.heat_flux_at(across.ravel(), through.ravel()).reshape(*across.shape, 2)

    def plot(self, kind: str | None = None, ax: "Axes | None" = None) -> "Figure":
        """Draw an overview, or one kind of picture.

        Parameters
        ----------
        kind : str, optional
            "section", "temperature", "flux", "surface", "conductivity" or "moisture"; for a wall
            also "wall", "joint" or "wall surface".
        ax : matplotlib.axes.Axes, optional
            Where to draw. With this and no kind, the picture is of the temperature.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from blocksim.io.plots import plot_solution

        return plot_solution(self, kind, ax)

    def to_dataframe(self) -> "DataFrame":
        """The figures as one row of a table. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            With the columns of `blocksim.to_dataframe`, in SI units and °C.
        """
        return to_dataframe([self])

    def write_xlsx(self, path: "FilePath") -> None:
        """Write the figures as one row of a workbook, with the columns of `to_dataframe`.

        Parameters
        ----------
        path : str or path-like
            The .xlsx file. It is written whole or not at all.
        """
        write_xlsx([self], path)

    def write_vtu(self, path: "FilePath", *, wall: bool = False) -> None:
        """Write the fields for ParaView, in metres.

        Parameters
        ----------
        path : str or path-like
            The .vtu file.
        wall : bool
            Whether to write the level section through the wall instead of the bare block.
        """
        from blocksim.io.vtu import write_vtu

        if wall and self.wall is None:
            raise InputError("the case has no [wall] to write; add one, or leave out wall=True")
        write_vtu(self.wall.solution if wall and self.wall else self, path)

    def write_wall_vtu(self, path: "FilePath") -> None:
        """Write the wall in 3D for ParaView: one whole block with its joints, in metres.

        A wall without a bed joint is the same at every height, and gives its level section.

        Parameters
        ----------
        path : str or path-like
            The .vtu file.
        """
        from blocksim.io.vtu import write_wall_vtu

        if self.wall is None:
            raise InputError("the case has no [wall] to write; add one, or use write_vtu")
        write_wall_vtu(self.wall, path)

    def write_report(self, path: "FilePath") -> None:
        """Write one self-contained HTML page with the inputs, results and pictures.

        Parameters
        ----------
        path : str or path-like
            The .html file.
        """
        from blocksim.io.report import write_report

        write_report([self], path)

    def _in_metres(self, x: ArrayLike, y: ArrayLike) -> tuple[FloatArray, FloatArray]:
        section, unit = self.section, self.section.unit
        across, through = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        ends = (
            min(section.start, 0),
            max(section.start + section.width, overall_size(self.case.block)[0] * unit),
        )
        for name, values, (low, high) in (
            ("x", across, ends),
            ("y", through, (0, section.thickness)),
        ):
            within = (values * unit >= low - section.noise) & (
                values * unit <= high + section.noise
            )
            if not within.all():
                raise InputError(
                    f"{name} = {values[~within][0]:g} lies outside the section, which runs from "
                    f"{low / unit:g} to {high / unit:g} {self.case.units}"
                )
        return section.from_drawn(across, through)


def to_dataframe(results: Result | Iterable[Result]) -> "DataFrame":
    """A table with a row for each result. It needs pandas.

    Parameters
    ----------
    results : Result or iterable of Result
        One or more, from `blocksim.solve`.

    Returns
    -------
    pandas.DataFrame
        The keys of the JSON, in SI units and °C. Nested keys are joined, as in `wall_u_value`, and
        bounds end in `_lower` and `_upper`. `cavities` is their number. A missing figure is NaN.

    Raises
    ------
    ImportError
        If pandas is not installed.
    """
    from blocksim.io.display.data_frame import data_frame

    return data_frame(_columns(results))


def write_xlsx(results: Result | Iterable[Result], path: "FilePath") -> None:
    """Write a workbook with a row for each result, and the columns of `to_dataframe`.

    Parameters
    ----------
    results : Result or iterable of Result
        One or more, from `blocksim.solve`.
    path : str or path-like
        The .xlsx file. It is written whole or not at all, and no text in it becomes a formula.
    """
    from blocksim.io.files.workbook import write_workbook

    write_workbook(_columns(results), path)


def _columns(results: Result | Iterable[Result]) -> dict[str, list[Any]]:
    from blocksim.io.display.columns import result_columns

    is_many = isinstance(results, Iterable) and not isinstance(results, Case | str)
    listed: list[Any] = list(results) if is_many else [results]  # type: ignore[arg-type]
    if others := [each for each in listed if not isinstance(each, Result)]:
        raise InputError(
            f"a table needs results of blocksim.solve, not {type(others[0]).__name__}; a study's "
            "results have a to_dataframe and a write_xlsx of their own"
        )
    if not listed:
        raise InputError("there is nothing to put in a table; give at least one result")
    return result_columns(listed)


def check_case(case: Case, caller: str) -> None:
    """Raise InputError unless the function of this name was given a case."""
    if not isinstance(case, Case):
        raise InputError(f"{caller} needs a Case, not {type(case).__name__}; see blocksim.load")


def check_tolerance(tolerance: float) -> None:
    """Raise InputError unless the tolerance is a fraction that can be aimed at."""
    if isinstance(tolerance, bool) or not isinstance(tolerance, Real) or not 0 < tolerance < 1:
        raise InputError(
            f"tolerance is {tolerance!r}, but must be a fraction between 0 and 1; "
            "0.005 stands for ±0.5 %"
        )


def solve(case: Case, tolerance: float = DEFAULT_TOLERANCE) -> Result:
    """Solve a case until half the distance between the bounds is at most `tolerance` × λ_eq.

    Parameters
    ----------
    case : Case
        From `blocksim.load` or `Case.from_dict`.
    tolerance : float
        A fraction between 0 and 1; 0.005 stands for ±0.5 %.

    Returns
    -------
    Result
        Where the tolerance cannot be reached, the best one, with `converged` false and a warning.

    References
    ----------
    .. [1] W. Prager and J. L. Synge, "Approximations in elasticity based on the concept of
       function space", Quarterly of Applied Mathematics 5 (1947), 241–269: the bounds.
    """
    check_case(case, "solve")
    check_tolerance(tolerance)
    solution = solve_section(case, case.section(tolerance), float(tolerance), case.probes)
    warnings = [*case.warnings, *case_warnings(case), *solution.warnings]
    warnings += pixel_warnings(solution)
    keys = {**vars(solution), "warnings": warnings}
    if case.wall is not None:
        wall, of_wall = solve_wall(case, case.wall, float(tolerance))
        if any(text.startswith(ABOUT_PLATES) for text in solution.warnings):
            of_wall = [text for text in of_wall if not text.startswith(ABOUT_PLATES)]
        warnings += new_warnings(of_wall, warnings if wall.converged else [], "Wall: ")
        keys |= {"wall": wall, "converged": solution.converged and wall.converged}
    return Result(**keys)

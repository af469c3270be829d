"""Declare a block: the figures that its maker publishes, as a table and as a data sheet."""

import datetime
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from blocksim.errors import InputError
from blocksim.model.case import DEFAULT_TOLERANCE, Case
from blocksim.model.declaring.variants import with_declare_keys
from blocksim.response import Response, dynamic
from blocksim.result import check_case, check_tolerance
from blocksim.solver.analyses.declared import declared_values, declared_warnings
from blocksim.solver.analyses.declared_values import DeclaredValues

if TYPE_CHECKING:
    from blocksim.io.files.paths import FilePath

_log = logging.getLogger("blocksim")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Declaration(DeclaredValues):
    """A block's dry and design values, in SI units. `to_dict` gives them as in the JSON.

    The five figures are unrounded best estimates, for the case's own material and mortar.

    Attributes
    ----------
    name, version, format
        The case's name, the version of blocksim, and that of the JSON's format.
    unit_dry, unit_design
        λ_eq of the bare block, W/(m K). The design value is None where its materials are dry.
    masonry_dry, masonry_design
        λ_eq with the joints and without the layers, W/(m K). Both are None without a wall, and the
        design value also where the block and the joints are dry.
    u_value
        Of the wall with its joints and layers, W/(m²K): at design values, which for a dry wall are
        the dry ones. None without a wall.
    bounds
        For each of the five, by its key: bounds on the grid's error.
    declared
        For each of the five, by its key: the upper bound, rounded up.
    converged, warnings, tolerance
        Whether every solve met the tolerance, what to look out for, and what was asked for.
    product, maker, date
        The heading of the data sheet. The last two are None where they are not given.
    conditions
        The fixed cavity model, emissivity, airs and surface resistances, and the unit's ends.
    measures
        The unit's size, holes, webs, shells and densities; lengths in m.
    table
        A row for each material and mortar, with the five figures, `bounds`, `declared`,
        `converged`, `conductivity`, `density`, `gross_density`, `mortar` and `mortar_conductivity`.
    case
        The case under the fixed conditions, at design values. It is not in the JSON.
    """

    def __repr__(self) -> str:
        from blocksim.io.display.declared import declared_summary

        return declared_summary(self)

    def _repr_html_(self) -> str:
        from blocksim.io.plots.notebook import declaration_html

        return declaration_html(self)

    @property
    def periodic(self) -> Response | None:
        """The response to a daily swing, solved on first use; None where that is refused."""
        return None if isinstance(self._periodic, str) else self._periodic

    def write_csv(self, path: "FilePath") -> None:
        """Write the table for a spreadsheet, in SI units.

        Parameters
        ----------
        path : str or path-like
            The .csv file. It is written whole or not at all.
        """
        from blocksim.io.display.declared_csv import write_declared_csv

        write_declared_csv(self, path)

    def write_report(self, path: "FilePath") -> list[str]:
        """Write the data sheet: one self-contained HTML file that prints as two pages.

        Parameters
        ----------
        path : str or path-like
            The .html file. It is written whole or not at all.

        Returns
        -------
        list of str
            Warnings about the periodic figures, which only the sheet has. Where a density or a
            specific heat is missing, the sheet is written without them.
        """
        from blocksim.io.files.atomic import check_writable, write_text
        from blocksim.io.files.paths import check_suffix
        from blocksim.io.report.data_sheet import data_sheet_html

        check_suffix(path, "a data sheet is an HTML page, which a browser prints", ".html", ".htm")
        check_writable(path)
        periodic = self._periodic
        if isinstance(periodic, str):
            write_text(path, data_sheet_html(self, periodic, self.warnings))
            return [f"The data sheet has no periodic figures. {periodic}"]
        warnings = declared_warnings(periodic.warnings, self.warnings)
        write_text(path, data_sheet_html(self, periodic, [*warnings, *self.warnings]))
        return warnings

    @cached_property
    def _periodic(self) -> Response | str:
        """The periodic response, or why there is none."""
        _log.info("The periodic figures")
        try:
            return dynamic(self.case, period=24.0, tolerance=self.tolerance)
        except InputError as error:
            return str(error)


def declare(
    case: Case,
    tolerance: float = DEFAULT_TOLERANCE,
    *,
    conductivities: Sequence[float] | None = None,
    densities: Sequence[float] | None = None,
    mortars: Sequence[str | float] | None = None,
    product: str | None = None,
    maker: str | None = None,
    date: datetime.date | str | None = None,
) -> Declaration:
    """The dry and design values of a block and its masonry, under fixed conditions.

    These are air at 20 and 0 °C, surface resistances of 0.13 and 0.04 m²K/W, and `iso6946`
    cavities with equivalent radiation and an emissivity of 0.9, whatever the case says. Dry values
    take every material dry at 10 °C. Design values take each at its moisture, by its own model.
    The keywords replace the keys of the case's [declare].

    Parameters
    ----------
    case : Case
        From `blocksim.load` or `Case.from_dict`.
    tolerance : float
        Of each solve, a fraction between 0 and 1; 0.005 stands for ±0.5 %.
    conductivities, densities : sequence of float, optional
        Up to 16 dry values of the block's material, W/(m K) and kg/m³. Either replaces both lists
        of the case. Densities need a material with `conductivity_by_density`, or as many
        conductivities, as pairs.
    mortars : sequence of str or float, optional
        Up to 4 names of materials, or conductivities in W/(m K), for the head and bed joints.
    product, maker : str, optional
        For the data sheet's heading.
    date : datetime.date or str, optional
        Likewise; without it, the day on which the sheet is written.

    Returns
    -------
    Declaration
        Where the tolerance cannot be reached, the best one, with `converged` false and a warning.

    Raises
    ------
    InputError
        Before any solve, where a list is too long or does not suit the case.

    References
    ----------
    .. [1] EN 1745, "Masonry and masonry products: methods for determining thermal properties".
       The conditions are the usual practice under it, and are not confirmed against its text.
    """
    check_case(case, "declare")
    check_tolerance(tolerance)
    lists = {"conductivities": conductivities, "densities": densities, "mortars": mortars}
    case = with_declare_keys(case, lists | {"product": product, "maker": maker, "date": date})
    return Declaration(**vars(declared_values(case, float(tolerance))))

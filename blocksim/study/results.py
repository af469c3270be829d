"""The rows of a study, as columns."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Self

from blocksim.errors import InputError, nearest_hint
from blocksim.io.display.data_frame import data_frame
from blocksim.io.files.atomic import written_whole
from blocksim.io.files.cells import cell, csv_line, uncell
from blocksim.io.files.paths import FilePath
from blocksim.io.files.text import read_bytes
from blocksim.study.columns import (
    FIRST_FIGURES,
    SOLVED,
    WALL_U,
    Objective,
    column_named,
    varies_wall,
)
from blocksim.study.resaved import FLAGS, TEXTS
from blocksim.study.table import check_table_name, read_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame  # type: ignore[import-untyped]

    from blocksim.io.plots.study import Aim
    from blocksim.study.study import Study

_LARGEST_FILE = 2_000_000_000
_BETTER_HIGH = ("f_rsi", "thinnest_web", "thinnest_shell", "web_share_x", "web_share_y")


class Results(dict[str, list[Any]]):
    """A list for each column of the result file, by the column's name.

    A figure that a design lacks is NaN, and `error` is "" where a design was solved.
    """

    _title = ""
    _units: str | None = None
    _objective: Objective | None = None
    _limited: tuple[str, ...] = ()

    @classmethod
    def read(cls, path: FilePath) -> Self:
        """Read a result file, whether or not its study has finished.

        Parameters
        ----------
        path : str or path-like
            A CSV file that `sweep` or `blocksim study` wrote, even if a spreadsheet saved it again.

        Returns
        -------
        Results
            Its complete rows.
        """
        header, *rows = read_rows(read_bytes(path, _LARGEST_FILE), path)
        return cls._from_cells(header, rows)

    @classmethod
    def _from_cells(cls, header: Sequence[str], rows: Iterable[Sequence[str]]) -> Self:
        columns = zip(header, *rows, strict=True)
        return cls({uncell(name): _column(name, cells) for name, *cells in columns})

    def _of(self, study: "Study", objective: Objective | None = None) -> Self:
        """Take the study's name, units and aims, for the pictures."""
        self._title, self._units = study.name, study.case.units
        self._objective, self._limited = objective or study._ranking, tuple(study._limits)
        return self

    def __getitem__(self, column: str) -> list[Any]:
        if isinstance(column, str) and column in self:
            return super().__getitem__(column)
        if isinstance(column, str):
            raise KeyError(f"there is no column '{column}'. {nearest_hint(column, self)}")
        raise KeyError(
            "results are kept by column, as in results['lambda_eq'][0]; for rows, use "
            "results.to_dataframe().iloc[0]"
        )

    def to_dataframe(self) -> "DataFrame":
        """The rows as a table of pandas, which is not installed with blocksim.

        Returns
        -------
        pandas.DataFrame
            A row for each design, with the same columns and units.

        Raises
        ------
        ImportError
            If pandas is missing.
        """
        return data_frame(self)

    def write_csv(self, path: FilePath) -> None:
        """Write the rows as a result file, which `Results.read` reads back.

        Parameters
        ----------
        path : str or path-like
            Ends in .csv. The file is written whole or not at all.
        """
        check_table_name(path)
        with written_whole(path) as temporary, temporary.open("wb") as file:
            file.write(csv_line(map(cell, self)))
            for row in zip(*self.values(), strict=True):
                file.write(csv_line("" if value != value else cell(value) for value in row))

    def write_xlsx(self, path: FilePath) -> None:
        """Write the rows as a workbook, which a spreadsheet opens rightly in any language.

        Parameters
        ----------
        path : str or path-like
            Ends in .xlsx. The file is written whole or not at all.
        """
        from blocksim.io.files.workbook import write_workbook

        write_workbook(self, path)

    @property
    def varied(self) -> list[str]:
        """The columns that tell the designs apart."""
        return list(self)[: list(self).index(FIRST_FIGURES[0])]

    def plot(self, path: FilePath | None = None, *, y: str | None = None) -> "Figure":
        """Draw the curves of a column and the Pareto front, where each applies.

        Parameters
        ----------
        path : str or path-like, optional
            Where to save the picture. Its ending gives the format.
        y : str, optional
            Any column of numbers. By default the one that the study ranks by.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure.
        """
        from blocksim.io.plots import save_figure
        from blocksim.io.plots.study import plot_study

        up = self._aim(y)
        figure = plot_study(self, self.varied, self._against(up), up, self._title, self._units)
        if path is not None:
            save_figure(figure, path)
        return figure

    def plot_curves(
        self, x: str | None = None, ax: "Axes | None" = None, *, y: str | None = None
    ) -> "Axes":
        """Draw a column against a varied key, with a curve for each value of a second key.

        Parameters
        ----------
        x : str, optional
            The dotted key along the horizontal axis. By default one of `varied` is chosen.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure.
        y : str, optional
            Any column of numbers. By default the one that the study ranks by.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn in.
        """
        from blocksim.io.plots.study import plot_curves

        return plot_curves(self, self.varied, x, self._aim(y).column, self._units, ax)

    def plot_pareto(
        self, ax: "Axes | None" = None, *, x: str | None = None, y: str | None = None
    ) -> "Axes":
        """Draw one column against another, and join the designs that none beats on both.

        Less is better, but for f_rsi, webs and shells, and a column that the study maximises.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure.
        x : str, optional
            Any column of numbers. By default the void fraction if `y` takes a solve, and else a
            column that does: one with a limit, or λ_eq.
        y : str, optional
            Any column of numbers. By default the one that the study ranks by.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn in.
        """
        from blocksim.io.plots.study import plot_pareto

        up = self._aim(y)
        return plot_pareto(self, self._aim(x) if x else self._against(up), up, self._units, ax)

    def _aim(self, name: str | None) -> "Aim":
        """A column to draw, and which way is better. Without a name, the one to rank by."""
        from blocksim.io.plots.study import Aim

        is_of_wall = WALL_U in self and varies_wall(self.varied)
        objective = self._objective or Objective(WALL_U if is_of_wall else "lambda_eq")
        column = objective.column if name is None else str(name)
        column = column if column in self else column_named(column, self.varied)
        if column not in self or any(isinstance(value, str) for value in self[column]):
            raise InputError(f"these results have no numbers under '{column}'; draw another column")
        if column == objective.column:
            return Aim(column, objective.maximize)
        return Aim(column, column in _BETTER_HIGH)

    def _against(self, up: "Aim") -> "Aim | None":
        """What a column is traded against; None for the void."""
        solved = [name for name in (*self._limited, "lambda_eq") if name in SOLVED]
        if up.column in SOLVED or all(map(math.isnan, self[solved[0]])):
            return None
        return self._aim(solved[0])

    def _repr_html_(self) -> str:
        from blocksim.study.html_table import html_table

        return html_table(self, self._title)

    def __repr__(self) -> str:
        count, failed = len(self["error"]), sum(map(bool, self["error"]))
        return f"<Results of {count:,} designs, {failed:,} with an error: {', '.join(self)}>"


def _column(name: str, cells: list[str]) -> list[Any]:
    if name in FLAGS:
        return [text.casefold() == "true" for text in cells]
    for number in (int, float) if name not in TEXTS else ():
        try:
            return [number(text) if text else math.nan for text in cells]
        except ValueError:
            continue
    return [uncell(text) for text in cells]

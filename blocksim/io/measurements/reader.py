"""Read measured conductivities from a CSV file, a workbook or a DataFrame."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.errors import InputError, nearest_hint
from blocksim.io.files.decoding import decode
from blocksim.io.files.paths import FilePath, as_path
from blocksim.io.files.text import read_bytes
from blocksim.io.measurements.delimited import split_rows
from blocksim.io.measurements.frames import frame_rows, is_frame
from blocksim.io.measurements.headings import (
    CONDUCTIVITY,
    DENSITY,
    MOISTURE,
    TEMPERATURE,
    find_column,
    find_columns,
    is_header,
    split_header,
    table_rank,
)
from blocksim.io.measurements.rows import Row, number_in, plain_text
from blocksim.io.measurements.units.unit import Unit
from blocksim.io.measurements.values import (
    density_warnings,
    grouped_temperature,
    read_value,
    unit_warnings,
    unstated_percent,
)
from blocksim.io.measurements.workbook import UNCALCULATED, is_workbook, sheet_rows
from blocksim.limits import MAX_CURVE_POINTS
from blocksim.model.materials.measurements import Measurements

_NOT_MEASURED = re.compile(r"|[-—?]+|#?n[./]?[ad]\.?|nan|null|none", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(mean|average|avg|total|sum|summe|mittel\w*|std\w*|median|min|max|minimum|maximum)\W*",
    re.IGNORECASE,
)
_MOST_REMARKS = 300
_NO_VALUES = "its formulas have no values; open it in a spreadsheet, calculate it and save it"


def read_measurements(
    path: FilePath | Any, columns: Sequence[str] = (), *, sheet: str | int | None = None
) -> Measurements:
    """Read measured conductivities from a CSV file, an .xlsx workbook or a pandas DataFrame.

    The headings say which columns hold conductivity, moisture, temperature and density, and their
    units. Titles above them and other columns are ignored. Two columns without headings are
    moisture and conductivity.

    Parameters
    ----------
    path : str, path-like or pandas.DataFrame
        A table of up to 100,000 rows. A CSV file may have any usual encoding, separator and
        decimal mark.
    columns : sequence of str, optional
        Headings to use in place of the table's, in order, as in
        `["-", "moisture %", "conductivity"]`.
    sheet : str or int, optional
        The name of a workbook's sheet, or its number from 1. By default the only one that holds
        measurements.

    Returns
    -------
    Measurements
        In W/(m K), °C, kg/m³, and m³/m³ or kg/kg.

    Raises
    ------
    InputError
        With the line, for an unknown unit and for anything that could be read in two ways.
    """
    label = name = "DataFrame"
    content, text = b"", None
    if not is_frame(path):
        label, name, content = str(path), as_path(path).name, read_bytes(path)
        # A heading in a wrongly guessed code page is not understood, and so is not misread.
        text = None if is_workbook(content) else decode(content, label, warnings=[])
    try:
        if is_workbook(content):
            sheets = sheet_rows(content)
            title = _choose_sheet(sheets, sheet)
            rows, label, name = (
                sheets[title],
                f"{label}, sheet '{title}'",
                f"{name}, sheet '{title}'",
            )
        elif sheet is not None:
            raise InputError("is no workbook, and has no sheets; name none")
        elif text is None:
            rows = frame_rows(path)
        else:
            rows = split_rows(text)
        listed = columns.split(",") if isinstance(columns, str) else columns
        headings = [plain_text(str(heading)).replace("−", "-") for heading in listed]
        return _measurements(rows, headings, name, "row" if text is None else "line")
    except InputError as error:
        raise error.within(label) from None


def _choose_sheet(sheets: dict[str, list[Row]], wanted: str | int | None) -> str:
    if wanted is not None:
        known = {str(number): title for number, title in enumerate(sheets, 1)}
        if not isinstance(wanted, int):
            known |= {title.strip().casefold(): title for title in sheets}
        if (title := known.get(str(wanted).strip().casefold())) is None:
            raise InputError(f"shows no sheet '{wanted}'. {nearest_hint(str(wanted), sheets)}")
        return title
    ranks = {title: (table_rank(rows), bool(rows)) for title, rows in sheets.items()}
    best = [title for title, rank in ranks.items() if rank == max(ranks.values())]
    if not best:
        raise InputError("shows no sheet with cells")
    if len(best) > 1 and ranks[best[0]][0]:
        raise InputError(
            f"the sheets {', '.join(map(repr, best[:8]))} could each hold the measurements; choose "
            "one with --sheet (in Python, sheet=...)"
        )
    return best[0]


def _measurements(rows: list[Row], columns: list[str], source: str, word: str) -> Measurements:
    """The measurements in a table. `word` is what messages call one of its rows."""
    if any(UNCALCULATED in row.cells for row in rows) and not table_rank(rows):
        raise InputError(_NO_VALUES)
    warnings: list[str] = []
    headings, body = split_header(rows, columns, warnings)
    found = find_columns(headings)
    texts: dict[str, list[str]] = {quantity: [] for quantity in found}
    values: dict[str, list[float]] = {quantity: [] for quantity in found}
    units: dict[str, list[Unit]] = {quantity: [] for quantity in found}
    by_mass, lines, skipped = set(), [], []
    for row in body:
        try:
            cells = _cells(row, headings, found)
            if cells is None:
                skipped.append(row.line)
                continue
            for quantity, cell in cells.items():
                value, unit = read_value(quantity, headings[found[quantity]], cell)
                texts[quantity].append(cell)
                values[quantity].append(value)
                units[quantity].append(unit)
                if quantity == MOISTURE and value > 0:
                    by_mass.add(unit.by_mass)
            if len(by_mass) > 1:
                raise InputError("moisture is by mass in some rows and by volume in others")
        except InputError as error:
            raise error.within(f"{word} {row.line}") from None
        lines.append(row.line)
    if not lines:
        raise InputError("holds no measurements below its headings")
    if len(lines) > MAX_CURVE_POINTS:
        raise InputError(f"has more rows than the limit of {MAX_CURVE_POINTS:,}")
    if grouped := grouped_temperature(texts.get(TEMPERATURE, []), units.get(TEMPERATURE, [])):
        raise InputError(f"{word} {lines[grouped[0]]}: {grouped[1]}")
    if skipped:
        listed = ", ".join(map(str, skipped[:8])) + " and more" * (len(skipped) > 8)
        warnings.append(f"skipped for holding no whole measurement: {word} {listed}.")
    remarks = _remarks(rows, headings)
    for quantity, index in found.items():
        if quantity != DENSITY:
            warnings += unit_warnings(quantity, headings[index], units[quantity][-1], remarks)
    arrays = {quantity: np.array(column) for quantity, column in values.items()}
    kept = set(lines)
    try:
        density, on_density = _densities(
            [r for r in body if r.line in kept], headings, remarks, word
        )
    except InputError as error:
        # Beside a moisture or a temperature, a table is of use without its densities.
        density, on_density = None, [f"its densities are left out: {error}."]
    if MOISTURE not in found or not np.ptp(arrays[MOISTURE]):
        warnings += on_density
    if MOISTURE in found:
        moisture = arrays[MOISTURE]
        if not any(unit.stated for unit in units[MOISTURE]):
            warnings += unstated_percent(moisture, arrays[CONDUCTIVITY], True in by_mass)
        if "%" in headings[found[MOISTURE]] and 0 < moisture.max() < 0.01:
            warnings.append(
                "every moisture is under 1 %; if they are fractions, drop the heading's %."
            )
    return Measurements(
        arrays[CONDUCTIVITY],
        arrays.get(MOISTURE),
        arrays.get(TEMPERATURE),
        by_mass=True in by_mass,
        places=tuple(f"{source}: {word} {line}" for line in lines),
        warnings=tuple(f"{source}: {warning}" for warning in warnings),
        density=density,
    )


def _densities(
    rows: list[Row], headings: list[str], remarks: list[str], word: str
) -> tuple[FloatArray | None, list[str]]:
    """The density in each row, if a column holds it, and the warnings on that column."""
    if (index := find_column(headings, DENSITY)) is None:
        return None, []
    heading, values = headings[index], []
    for row in rows:
        try:
            value, unit = read_value(DENSITY, heading, "".join(row.cells[index : index + 1]))
        except InputError as error:
            raise error.within(f"{word} {row.line}") from None
        values.append(value)
    density = np.array(values)
    on_density = unit_warnings(DENSITY, heading, unit, remarks)
    return density, [*on_density, *density_warnings(heading, density, unit)]


def _cells(row: Row, headings: list[str], found: dict[str, int]) -> dict[str, str] | None:
    """A row's cell for each quantity; None for a remark, a summary or an unfinished measurement."""
    is_remark = row.cells[0].startswith("#") and row.cells[0] != UNCALCULATED
    if is_remark or any(map(_SUMMARY.fullmatch, row.cells)):
        return None
    cells = {q: row.cells[index] if index < len(row.cells) else "" for q, index in found.items()}
    if UNCALCULATED in cells.values():
        raise InputError(_NO_VALUES)
    if not any(re.match(r"[-+.,]?\d", cell) for cell in cells.values()):
        if is_header(row) and not all(map(str.startswith, headings, row.cells)):
            raise InputError("a second table starts here, with other headings; keep one table")
        return None
    if any(number_in(cell) for cell in row.cells[len(headings) :]):
        raise InputError(
            "there are more numbers than headings; if commas are both the decimal mark and the "
            "separator, save the file with semicolons"
        )
    return None if any(map(_NOT_MEASURED.fullmatch, cells.values())) else cells


def _remarks(rows: list[Row], headings: list[str]) -> list[str]:
    """The text at both ends of a table, where a title or a footnote may give the units."""
    ends = rows[:_MOST_REMARKS] + rows[_MOST_REMARKS:][-_MOST_REMARKS:]
    cells = dict.fromkeys(cell[:300] for row in ends for cell in row.cells if cell not in headings)
    return list(islice((cell for cell in cells if not number_in(cell)), _MOST_REMARKS))

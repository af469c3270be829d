"""Gather what a data sheet shows, and fill its template.

Whatever could grow without end is cut short, visibly, so that the sheet stays two pages long.
"""

import datetime
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from blocksim.io.display.declared import (
    column_groups,
    conductivity_text,
    declared_text,
    has_moisture,
    has_table,
    widest_bounds,
)
from blocksim.io.display.digits import fixed
from blocksim.io.display.periodic import periodic_rows
from blocksim.io.report.build_up import material_colours, part_remarks, part_rows
from blocksim.io.report.scale_drawing import block_drawing, wall_drawing
from blocksim.io.report.templates import template
from blocksim.model.declaring.conditions import dry_conductivity
from blocksim.model.declaring.parts import is_wet, materials_in
from blocksim.model.declaring.variants import mortar_of
from blocksim.model.geometry.outline import is_shaped
from blocksim.solver.analyses.declared_values import DeclaredValues
from blocksim.solver.periodic_figures import PeriodicFigures

# These are millimetres on paper, as measured on a printed sheet of Letter size.
_SECTION_ROOM = 100.0, 118.0
_ABOVE_TABLE = 136.0
"""The height that the section's drawing and the table's rows share."""
_TABLE_ROW = 4.1
_WALL_ROOM = 56.0, 78.0
_PART_ROW = 4.4
_NOTE_LINE = 3.4
_PARTS_AND_NOTES = 108.0
"""The height that the wall's parts and the warnings share."""
_BESIDE_PARTS = 58.0
"""How much of that the wall's drawing takes at most."""
_FEW_PARTS, _FEW_LINES = 10, 4
"""Up to so many parts and lines of warnings, the second page has room for larger type."""
_LETTERS_IN_LINE = 125
_LONGEST_NOTE = 3 * _LETTERS_IN_LINE


def data_sheet_html(
    values: DeclaredValues, periodic: PeriodicFigures | str, warnings: Sequence[str]
) -> str:
    """The text of the sheet. `periodic` is the response to a daily swing, or why there is none."""
    case, colours, groups = values.case, material_colours(values.case), column_groups(values)
    parts = part_rows(case, colours)
    height = min(_SECTION_ROOM[1], _ABOVE_TABLE - _TABLE_ROW * len(groups[0].columns[0].cells))
    taken = max(_PART_ROW * len(parts), _BESIDE_PARTS if case.wall else 0)
    lines = max(int((_PARTS_AND_NOTES - taken) / _NOTE_LINE), 1)
    notes = _notes(warnings, lines)
    return template("data_sheet.html", {"short": _short}).render(
        values=values,
        case=case,
        date=values.date or datetime.date.today().isoformat(),
        declared={key: declared_text(values, key) for key, x in values.declared.items() if x},
        converged=values.converged and (isinstance(periodic, str) or periodic.converged),
        wet=is_wet(case, "wall"),
        has_moisture=has_moisture(values),
        has_gaps=is_shaped(case.block),
        basis=_basis(values),
        section=block_drawing(case, colours, (_SECTION_ROOM[0], height)),
        filled=[(name, colours[name]) for name in dict(materials_in(case, "unit"))],
        measures=list(_measure_rows(values)),
        groups=groups,
        has_table=has_table(values),
        wall=case.wall and wall_drawing(case, colours, _WALL_ROOM),
        parts=parts,
        remarks=list(part_remarks(case)),
        periodic=_causes(periodic) if isinstance(periodic, str) else periodic_rows(periodic),
        bounds=widest_bounds(values),
        notes=notes,
        roomy=len(parts) <= _FEW_PARTS and sum(map(_lines, notes)) <= _FEW_LINES,
    )


def _short(text: str, letters: int) -> str:
    """Text on one line, of at most so many letters, and without control characters."""
    words = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * letters]).split())
    return words if len(words) <= letters else f"{words[: letters - 1].rstrip()}…"


def _causes(refusal: str) -> str:
    """The lines of an error without their advice, which is not for the sheet's reader."""
    return " ".join(re.sub(r"(, which|;) .*|\.?$", "", line) + "." for line in refusal.splitlines())


def _basis(values: DeclaredValues) -> dict[str, Any]:
    """The material and the mortar that the case's own figures are for."""
    case = values.case
    (name, material), *_ = materials_in(case, "unit")
    mortar = mortar_of(case)
    return {
        "material": name,
        "conductivity": conductivity_text(dry_conductivity(material, case.unit)),
        "mortar": mortar and (mortar.name or "mortar"),
        "of_mortar": mortar and f"{dry_conductivity(mortar.material, case.unit):.3g}",
    }


def _measure_rows(values: DeclaredValues) -> Iterator[tuple[str, str, str]]:
    """A label, a figure and its unit for each measure that the unit has."""
    measures, unit, units = values.measures, values.case.unit, values.case.units
    lengths = {
        "Length, as laid" if measures.pitch < measures.width else "Length": measures.pitch,
        "Length, overall": measures.width if measures.pitch < measures.width else None,
        "Thickness": measures.thickness,
        "Height": measures.height,
    }
    yield from ((label, f"{x / unit:.5g}", units) for label, x in lengths.items() if x)
    marked = measures.grip_hole_fraction is not None
    shares = {
        f"All holes ({measures.holes:,})" if measures.holes else "Holes": measures.hole_fraction,
        "Grip holes (G), together": measures.grip_hole_fraction,
        f"Largest {'other ' * marked}hole": measures.largest_hole_fraction,
    }
    yield from ((label, fixed(100 * x, 1), "%") for label, x in shares.items() if x is not None)
    for label, length in (("web", measures.thinnest_web), ("shell", measures.thinnest_shell)):
        if length is not None:
            yield f"Thinnest {label}", f"{length / unit:.3g}", units
    for way, share in (("through", measures.web_share_y), ("along", measures.web_share_x)):
        if measures.holes:
            yield f"Combined thickness {way} the wall", fixed(100 * share, 1), "%"
    for label, density in (("Gross", measures.gross_density), ("Net", measures.net_density)):
        if density is not None:
            yield f"{label} dry density", fixed(density, 0), "kg/m³"


def _notes(warnings: Sequence[str], lines: int) -> list[str]:
    """As many warnings as fit in so many lines, and the number of any others."""
    notes: list[str] = []
    for warning in warnings:
        note = _short(warning, _LONGEST_NOTE)
        lines -= _lines(note)
        if lines < 1:
            return [*notes, f"Warnings not shown here: {len(warnings) - len(notes)}."]
        notes.append(note)
    return notes


def _lines(note: str) -> int:
    return math.ceil(len(note) / _LETTERS_IN_LINE)

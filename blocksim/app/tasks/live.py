"""What follows each edit: the bare block's figures, its fields, and what the forms need."""

from typing import Any

import shapely

import blocksim
from blocksim.app.tasks.editable import Tables, layout_holes
from blocksim.app.tasks.faults import remarks
from blocksim.app.tasks.fields import fields_of
from blocksim.app.tasks.layouts import slider_ranges, starting_layouts
from blocksim.io.display.description import description_rows, headline, solved_section
from blocksim.io.display.digits import bounded
from blocksim.io.display.material_values import material_values
from blocksim.io.display.sensitivity import effect_rows, two_digits
from blocksim.io.display.summary import summary_rows
from blocksim.io.plots.sensitivity import wall_colours
from blocksim.model.case import DEFAULT_TOLERANCE, Case, with_tables
from blocksim.model.geometry.outline import outline_of
from blocksim.model.materials import Material
from blocksim.model.materials.design import MoistConstant

_ROUGH_TOLERANCE = 0.03
_MAIN_KEYS = (
    *("conductivity", "dry_conductivity", "solid_conductivity", "porosity", "density"),
    *("specific_heat", "moisture_coefficient", "moisture"),
)


def solve(case: Tables, sensitivity: bool = False, rough: bool = False) -> dict[str, Any]:
    """The wall is checked, and left to its own task. A `rough` solve has wider bounds."""
    whole = Case.from_dict(case)
    block = with_tables(whole, wall=None) if whole.wall else whole
    tolerance = _ROUGH_TOLERANCE if rough else DEFAULT_TOLERANCE
    result = blocksim.solve(block, tolerance)
    used = solved_section(whole).materials
    name, skeleton = next(iter(result.section.materials.items()))
    inline = whole.wall.materials({}) if whole.wall else {}
    size = block.block.width, block.block.thickness
    return {
        "lambda_eq": bounded_figure(result.lambda_eq, result.lambda_eq_bounds),
        "u_value": bounded_figure(result.u_value, result.u_value_bounds),
        "converged": result.converged,
        "headline": headline(block),
        "skeleton": f"{name}, {_material(skeleton, block.unit)['text']}",
        "measures": description_rows(block, materials=False),
        "rows": summary_rows(result)[2:],
        "conditions": result.conditions.to_dict(),
        "warnings": remarks(result.warnings),
        "notes": remarks(block.notes),
        "field": fields_of([result])[0],
        "sensitivity": _sensitivity(block, tolerance) if sensitivity else None,
        **derived_shapes(block),
        "materials": {
            name: _material(material, block.unit) | {"is_spare": name not in used}
            for name, material in {**used, **whole.materials}.items()
            if name not in inline
        },
        "layouts": starting_layouts(*size, block.unit),
        "sliders": slider_ranges(block),
    }


def bounded_figure(value: float, bounds: tuple[float, float]) -> dict[str, Any]:
    """A figure and its bounds as numbers, and as text with only the digits that they support."""
    text, lower, upper = bounded(value, bounds)
    return {"value": value, "bounds": bounds, "text": text, "lower": lower, "upper": upper}


def derived_shapes(case: Case) -> dict[str, Any]:
    """What the page cannot draw from the tables alone: the tongues, and the layout's holes."""
    return {
        "outline": shapely.get_coordinates(outline_of(case.block).shell)[:-1].tolist(),
        "layout": layout_holes(case) if case.layout else None,
    }


def _material(material: Material, unit: float) -> dict[str, Any]:
    """The keys that its form offers, with their values in force."""
    model = MoistConstant if material.model == "constant" else type(material)
    keys = [key for key in _MAIN_KEYS if key in model.model_fields]
    if "moisture_by_mass" in material.model_fields_set:
        keys[keys.index("moisture")] = "moisture_by_mass"
    values = material_values(material, unit)
    return {
        "keys": {key: getattr(material, key, None) for key in keys},
        "text": f"{values.moist} at {values.moisture}" if values.moist else values.dry,
    }


def _sensitivity(case: Case, tolerance: float) -> dict[str, Any]:
    figures = blocksim.sensitivity(case, tolerance)
    values, reach = wall_colours(figures) if figures.walls else ((), 1.0)
    per_mm = 100 * (0.001 / case.unit) / figures.lambda_eq
    return {
        "reach": reach,
        "walls": [
            {"points": wall.points, "value": value, "per_mm": two_digits(per_mm * wall.derivative)}
            for wall, value in zip(figures.walls, values, strict=True)
        ],
        "effects": effect_rows(figures),
    }

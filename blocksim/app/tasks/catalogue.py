"""What the page builds its forms from: the case format, the library and the shipped blocks."""

from typing import Any

from matplotlib import colormaps

import blocksim
from blocksim.app.tasks.editable import editable
from blocksim.app.tasks.layouts import foreign_keys, starting_layouts
from blocksim.app.tasks.live import derived_shapes
from blocksim.io.cases.schema import case_schema
from blocksim.io.cases.shipped import STARTER, shipped_cases, shipped_path
from blocksim.io.display.description import headline
from blocksim.io.drawing.reader import READERS
from blocksim.limits import MAX_COMPARED_DESIGNS
from blocksim.model.case import Case
from blocksim.model.dotted_keys import ALTERNATIVES
from blocksim.model.keys.drawing import MM_PER_UNIT
from blocksim.model.keys.values import METRES_PER_UNIT
from blocksim.model.materials.library import LIBRARY
from blocksim.model.tables.surroundings import Air

_COLOURS = {"temperature": "coolwarm", "flux": "viridis", "sensitivity": "RdBu_r"}
_FOIL = 0.05
_USUAL_PARTS = {
    "inside_layers": {"material": "gypsum", "thickness": 15},
    "outside_layers": {"material": "render", "thickness": 20},
    "head_joint": {"material": "mortar", "width": 10},
    "bed_joint": {"material": "mortar", "thickness": 12, "block_height": 238},
}
"""What a wall's part is when it is added; lengths in mm."""


def catalogue() -> dict[str, Any]:
    """All that the page must know of cases, so that it holds no rule of its own."""
    return {
        "version": blocksim.__version__,
        "schema": case_schema(),
        "alternatives": [sorted(group) for group in ALTERNATIVES],
        "mm_per_unit": {name: MM_PER_UNIT[name] for name in METRES_PER_UNIT},
        "library": {name: entry.description for name, entry in LIBRARY.items()},
        "foil": _FOIL,
        "usual_filling": "mineral-wool",
        "bare_wall": Air().emissivity[0],
        "usual_parts": _USUAL_PARTS,
        "foreign_layout_keys": foreign_keys(),
        "suffixes": [".toml", *READERS],
        "most_compared": MAX_COMPARED_DESIGNS,
        "colours": {
            view: colormaps[name](range(256), bytes=True) for view, name in _COLOURS.items()
        },
        "starter": editable(_shipped(STARTER)),
    }


def gallery() -> dict[str, Any]:
    """The shipped blocks and a block of each layout, with what their small pictures need."""
    starter, blocks, layouts = _shipped(STARTER), [], []
    for name in shipped_cases():
        blocks.append({"file": f"{name}.toml", **_entry(_shipped(name))})
    for kind, layout in starting_layouts(250, 240, starter.unit).items():
        changes = {"name": f"{kind.capitalize()} layout", "block.thickness": 240, "cavities": []}
        layouts.append(_entry(starter.replace(changes | {"layout": layout})))
    return {"blocks": blocks, "layouts": layouts}


def _shipped(name: str) -> Case:
    return blocksim.load(shipped_path(name))


def _entry(case: Case) -> dict[str, Any]:
    return {"tables": editable(case), "headline": headline(case), **derived_shapes(case)}

"""A case's tables in the form that the page edits: one entry for each shape."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely

from blocksim.model.case import Case
from blocksim.model.geometry.outline import outline_of
from blocksim.model.geometry.patches import offsets_of
from blocksim.model.measures import grip_marks
from blocksim.model.tables.shapes import Shape
from blocksim.model.tables.wkt import as_wkt, polygons_from_wkt

Tables = dict[str, Any]


def editable(case: Case) -> Tables:
    """The same case with its repeats written out, and the holes of its outline as cavities."""
    tables = {"name": case.name, **case.to_dict()}
    tables["cavities"], tables["inserts"] = single(case.cavities), single(case.inserts)
    if case.layout and case.layout.grip_holes:
        tables["layout"]["grip_holes"] = [
            own | ({"repeat": shape.repeat.model_dump(mode="json")} if shape.repeat else {})
            for shape in case.layout.grip_holes
            for own in _copies(shape.model_copy(update={"repeat": None}))
        ]
    if case.block.outline is not None:
        outline = outline_of(case.block)
        tables["block"]["outline"] = as_wkt(outline.shell)
        tables["cavities"] += [_shape_of(hole) for hole in outline.holes]
    return tables


def layout_holes(case: Case) -> Tables:
    """What stands in for the layout, once one of its holes is edited."""
    shapes = [shape for _, shape in case.labelled_shapes()]
    holes = shapes[len(case.cavities) : len(shapes) - len(case.inserts)]
    return {"shapes": single(holes), "grip_holes": grip_marks(case)}


def single(shapes: Iterable[Shape]) -> list[Tables]:
    """A table for each polygon of each copy of the shapes."""
    return [
        copy | shape.model_dump(mode="json", include={"emissivity", "material"}, exclude_none=True)
        for shape in shapes
        for copy in _copies(shape)
    ]


def _copies(shape: Shape) -> Iterator[Tables]:
    offsets = offsets_of(shape)

    def moved(points: Any) -> list[Any]:
        """For each copy; without the noise of the sum, which the page would show."""
        sums = np.asarray(points) + offsets[:, None]
        return (sums.round(11) if shape.repeat else sums).tolist()

    if shape.rectangle:
        for first, second in moved(np.reshape(shape.rectangle, (2, 2))):
            yield {"rectangle": first + second}
    elif shape.circle:
        for [center] in moved([shape.circle.center]):
            yield {"circle": {"center": center, "diameter": shape.circle.diameter}}
    elif shape.polygon:
        is_closed = shape.polygon[0] == shape.polygon[-1]
        yield from ({"polygon": ring} for ring in moved(shape.polygon[: -1 if is_closed else None]))
    else:
        for part in polygons_from_wkt(shape.wkt or ""):
            for points in moved(shapely.get_coordinates(part)):
                yield _shape_of(shapely.set_coordinates(part, np.array(points)))


def _shape_of(polygon: shapely.Polygon) -> Tables:
    if polygon.interiors:
        return {"wkt": as_wkt(polygon)}
    return {"polygon": shapely.get_coordinates(polygon)[:-1].tolist()}

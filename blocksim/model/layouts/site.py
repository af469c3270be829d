"""The block that a layout is laid in, with the shapes that are there already."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from blocksim.arrays import BoolArray, FloatArray
from blocksim.errors import InputError
from blocksim.model.geometry.outline import Outline, is_shaped, outline_of
from blocksim.model.geometry.patches import Patch, offsets_of
from blocksim.model.geometry.section import Polygons
from blocksim.model.layouts.obstacles import Obstacles
from blocksim.model.materials import Material, find_material
from blocksim.model.tables.block import Block
from blocksim.model.tables.shapes import Cavity, Insert

Labelled = list[tuple[str, Cavity | Insert]]
"""Shapes, each with the name that messages give it."""


class Given(NamedTuple):
    """Every copy of one shape, in the case's units."""

    label: str
    polygons: Polygons
    circles: FloatArray | None = None
    """x, y and the radius of each, where they stand for circles."""
    is_air: bool = True


@dataclass(frozen=True)
class Site:
    """A case without its layout."""

    block: Block
    shapes: Labelled
    materials: Mapping[str, Material]
    unit: float
    """Metres per unit of length."""
    lay_out: Callable[[Labelled], list[Patch]]
    """Checks shapes as the case does, and gives their polygons."""

    @cached_property
    def outline(self) -> Outline:
        """The block's edge."""
        return outline_of(self.block)

    @cached_property
    def holes(self) -> list[Given]:
        """The cavities, those of the outline, and the inserts of another material."""
        holes = self.drawn([pair for pair in self.shapes if not self._is_skeleton(pair[1])])
        if self.block.outline and len(self.outline.holes):
            holes.append(Given("a hole of block.outline", self.outline.holes))
        return holes

    def drawn(self, shapes: Labelled) -> list[Given]:
        """The polygons of some shapes. Raises GeometryError for one that is not valid."""
        found = []
        for (label, shape), patch in zip(shapes, self.lay_out(shapes), strict=True):
            polygons = shapely.transform(patch.polygons, lambda points: points / self.unit)
            circles = None
            if shape.circle:
                centres = offsets_of(shape) + shape.circle.center
                circles = np.insert(centres, 2, shape.circle.diameter / 2, axis=1)
            found.append(Given(label, polygons, circles, isinstance(shape, Cavity)))
        return found

    def obstacles(self, given: Sequence[Given], with_outline: bool) -> Obstacles:
        """Those shapes as obstacles. Beyond a periodic end stand those of the next block."""
        polygons = joined([each.polygons for each in given if each.circles is None])
        circles = np.vstack(
            [np.empty((0, 3)), *(each.circles for each in given if each.circles is not None)]
        )
        if self.block.ends == "periodic" and not is_shaped(self.block):
            shifts = self.block.width * np.array([[-1, 0, 0], [0, 0, 0], [1, 0, 0]])
            circles = (circles + shifts[:, None]).reshape(-1, 3)
            polygons = joined([shapely.transform(polygons, step[:2].__add__) for step in shifts])
        outline = self.outline.shell if with_outline and is_shaped(self.block) else None
        return Obstacles(shapely.get_parts(polygons), circles, outline)

    def within(self, shapes: Polygons, holes: Polygons) -> BoolArray:
        """Whether each shape lies in one of the holes, as a filling or a lining does."""
        shape, hole = shapely.STRtree(holes).query(shapes, predicate="intersects")
        beyond = shapely.difference(shapely.make_valid(shapes[shape]), holes[hole])
        fits = shapely.area(beyond) <= self.outline.noise * shapely.length(shapes[shape])
        return np.bincount(shape[fits], minlength=len(shapes)) > 0

    def _is_skeleton(self, shape: Cavity | Insert) -> bool:
        if isinstance(shape, Cavity):
            return False
        try:
            names = (shape.material, self.block.material)
            return len({find_material(name, self.materials)[0] for name in names}) == 1
        except InputError:  # The section reports it, with its key.
            return False


def joined(groups: Sequence[Polygons]) -> Polygons:
    """One array of the polygons of any number of groups."""
    return np.concatenate([np.empty(0, object), *groups])

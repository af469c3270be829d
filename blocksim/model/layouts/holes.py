"""Make a layout's shapes, and decide what they keep away from."""

from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from blocksim.errors import InputError
from blocksim.model.geometry.outline import is_shaped
from blocksim.model.geometry.section import Polygons
from blocksim.model.layouts.cutting import overlaps
from blocksim.model.layouts.lattices import Cells, Rounds
from blocksim.model.layouts.layout import Layout
from blocksim.model.layouts.patterns import HoleArray, Pattern
from blocksim.model.layouts.site import Given, Labelled, Site, joined
from blocksim.model.layouts.sizing import Sizing
from blocksim.model.layouts.slots import Chevrons, Slanted, Slots
from blocksim.model.layouts.trimming import Trimmer
from blocksim.model.materials import find_material
from blocksim.model.tables.shapes import Cavity, Insert

PATTERNS: dict[str, type[Pattern]] = {
    "slots": Slots,
    "staggered": Slots,
    "slanted": Slanted,
    "chevron": Chevrons,
    "round": Rounds,
    "diamond": Cells,
    "honeycomb": Cells,
}


def layout_shapes(layout: Layout, site: Site) -> Labelled:
    """The holes that a layout makes in a block.

    Parameters
    ----------
    layout : Layout
        With lengths in the case's units.
    site : Site
        The block, its other shapes and its materials.

    Returns
    -------
    list of (str, Cavity or Insert)
        The grip holes, then the pattern's holes, which are all called "layout". Those are arrays
        of equal holes, or single ones where the pattern is slanted or keeps clear of anything.

    Raises
    ------
    InputError
        If the holes do not fit. The message names the key to change.
    """
    grips: Labelled = [
        (f"layout.grip_holes[{index}]", Cavity(**shape.model_dump(exclude_none=True)))
        for index, shape in enumerate(layout.grip_holes)
    ]
    drawn = site.drawn(grips) if grips else []
    if not _keeps_clear(layout, site):
        holes = _holes(layout, site, drawn, [], False)
        # To leave the outline would be an error, so to keep clear changes no valid case.
        if layout.keep_clear is False or not is_shaped(site.block) or _stay_within(holes, site):
            return grips + holes
    return grips + _holes(layout, site, drawn, _in_the_way(layout, site, drawn), True)


def overlapping_shape(layout: Layout, site: Site, holes: Labelled) -> str | None:
    """A shape that runs into a layout's holes, where the case does not say that it should.

    Parameters
    ----------
    layout, site
        As for `layout_shapes`.
    holes : list of (str, Cavity or Insert)
        What that returned.

    Returns
    -------
    str or None
        The name of the first cavity that meets a hole, or insert that joins two. Shapes that lie
        wholly in a hole do not count.
    """
    if layout.keep_clear is not None or _keeps_clear(layout, site) or not site.holes:
        return None
    pattern = _polygons(holes, site)
    shapes = joined([each.polygons for each in site.holes])
    owner = np.repeat(np.arange(len(site.holes)), [len(each.polygons) for each in site.holes])
    is_air = np.array([each.is_air for each in site.holes])[owner]
    noise = site.outline.noise
    shape, _ = shapely.STRtree(pattern).query(shapes, predicate="dwithin", distance=noise)
    met = np.bincount(shape, minlength=len(shapes))
    suspects = np.flatnonzero(met > ~is_air)
    for index in suspects[~site.within(shapes[suspects], pattern)]:
        alone = shapely.make_valid(shapes[index : index + 1])
        if is_air[index] or len(set(overlaps(pattern, alone, noise)[0])) > 1:
            return site.holes[owner[index]].label
    return None


def _keeps_clear(layout: Layout, site: Site) -> bool:
    """Stored cases keep their meaning, so only keys that they cannot hold switch this on."""
    if layout.keep_clear is not None:
        return layout.keep_clear
    return bool(
        layout.slants or layout.grip_holes or layout.clearance or site.block.tongue_and_groove
    )


def _stay_within(holes: Labelled, site: Site) -> bool:
    return bool(site.outline.holds(_polygons(holes, site)).all())


def _polygons(holes: Labelled, site: Site) -> Polygons:
    return _parts(site.drawn(holes))


def _in_the_way(layout: Layout, site: Site, grips: list[Given]) -> list[Given]:
    """The case's own holes, but for the inserts that fill or line those of the pattern."""
    if all(each.is_air for each in site.holes):
        return site.holes
    cavities = [each for each in site.holes if each.is_air]
    # A pattern that does not fit is reported when it is laid for good.
    with suppress(InputError):
        pattern = _polygons(_holes(layout, site, grips, cavities, True), site)
        return [
            each
            for each in site.holes
            if each.is_air or not site.within(each.polygons, pattern).all()
        ]
    return site.holes


def _holes(
    layout: Layout, site: Site, grips: list[Given], others: list[Given], with_outline: bool
) -> Labelled:
    """The pattern's holes, clear of the grip holes, of those others, and perhaps of the outline."""
    turned = layout.direction == "along"
    size = site.block.width, site.block.thickness
    pattern = PATTERNS[layout.kind](layout, *(size[::-1] if turned else size))
    trimmer, grip_area = None, 0.0
    if layout.slants or grips or others or (with_outline and is_shaped(site.block)):
        obstacles = site.obstacles([*grips, *others], with_outline)
        trimmer = Trimmer(pattern, obstacles.turned() if turned else obstacles)
    if grips and layout.void_fraction:
        grip_area = shapely.union_all(_parts(grips)).area
    try:
        placed = Sizing(pattern, trimmer, grip_area).placement()
        if trimmer is None:
            keys = [_array_keys(pattern, array, turned) for array in pattern.laid(placed)]
        elif not (keys := trimmer.holes(placed).shapes):
            raise InputError(
                "no hole is left between the shells and the other shapes; lower clearance, "
                "min_size or the shells"
            )
        elif turned:
            keys = [_turned(shape) for shape in keys]
    except InputError as error:
        raise error.within("layout") from None
    if layout.fill.strip().casefold() == "air":
        return [("layout", Cavity(**shape, emissivity=layout.emissivity)) for shape in keys]
    try:
        find_material(layout.fill, site.materials)
    except InputError as error:
        raise error.within("layout.fill") from None
    return [("layout", Insert(**shape, material=layout.fill)) for shape in keys]


def _parts(given: list[Given]) -> Polygons:
    return shapely.get_parts(joined([each.polygons for each in given]))


def _array_keys(pattern: Pattern, array: HoleArray, turned: bool) -> dict[str, Any]:
    keys, way = pattern.outline(*array.centre, *array.size), -1 if turned else 1
    repeat = {"count": array.copies[::way], "pitch": array.pitch[::way]}
    return {**(_turned(keys) if turned else keys), "repeat": repeat}


def _turned(keys: dict[str, Any]) -> dict[str, Any]:
    """A shape with x and y exchanged."""
    if "polygon" in keys:
        return {"polygon": [corner[::-1] for corner in keys["polygon"]]}
    if "circle" in keys:
        return {"circle": keys["circle"] | {"center": keys["circle"]["center"][::-1]}}
    x0, y0, x1, y1 = keys["rectangle"]
    return {"rectangle": (y0, x0, y1, x1)}

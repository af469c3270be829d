"""Signs, other than paint, that a cavity is meant to be filled: hatching, a layer, a label."""

from collections import Counter

import numpy as np
import shapely

from blocksim.io.drawing.lines.arrangement import Geometries
from blocksim.io.drawing.lines.layers import (
    names_a_material,
    names_an_insulant,
    names_nothing_but_shapes,
)
from blocksim.io.drawing.lines.linework import Linework, Stroke, line_strings, points_of, xy
from blocksim.io.drawing.lines.messages import counted, layer_names, place_text
from blocksim.io.drawing.topology.rings import Ring

_FEWEST_HATCH_LINES = 3


def report_fillings(
    strokes: list[Stroke],
    hatching: list[Stroke],
    outline: Ring,
    cavities: Geometries,
    linework: Linework,
) -> None:
    # Painted cavities have had their warning.
    layers = _suspect_layers(strokes, outline)
    if layers := [
        x for x in layers if not any(f'{{ "{x}" =' in text for text in linework.warnings)
    ]:
        linework.warnings.append(
            f"Shapes on {layer_names(layers)} were read as air, or as the block's material where "
            f'they lie in a cavity. If they are inserts, set layers = {{ "{layers[0]}" = '
            '"MATERIAL" } under [block].'
        )
    cure = "If they are filled, draw their edges on a layer that layers under [block] names."
    middles = shapely.STRtree(shapely.centroid(line_strings(hatching)))
    lines = np.bincount(middles.query(cavities, "contains")[0], minlength=len(cavities))
    if len(hatched := cavities[lines >= _FEWEST_HATCH_LINES]):
        place = place_text(points_of(hatched[0].point_on_surface())[0])
        linework.warnings.append(
            f"Read {counted(len(hatched), 'hatched area')} as air, one at {place}. {cure}"
        )
    labels = [label for label in linework.labels if names_a_material(label.text)]
    spots = shapely.STRtree(shapely.points(xy(np.array([label.place for label in labels]))))
    if len(within := spots.query(cavities, "contains")[1]):
        linework.warnings.append(
            f"Cavities labelled '{labels[within[0]].text[:40]}' were read as air. {cure}"
        )
    _report_grounds(cavities, linework)


def _report_grounds(cavities: Geometries, linework: Linework) -> None:
    """Warn of a cavity that just fits a text, as the white ground that keeps it legible does."""
    spots = shapely.STRtree(
        shapely.points(xy(np.array([label.place for label in linework.labels])))
    )
    cavity, label = spots.query(cavities, "contains")
    room = np.array([2.5 * each.height**2 * (len(each.text) + 2) for each in linework.labels])
    if len(grounds := label[shapely.area(cavities[cavity]) < room[label]]):
        linework.warnings.append(
            f"Read the box around the text '{linework.labels[grounds[0]].text[:40]}' as a cavity. "
            "If it is only the ground for a label, delete it."
        )


def report_mentions(linework: Linework) -> None:
    """Warn of a filling that text on the sheet names, unless one has been asked about."""
    named = [label.text for label in linework.labels if names_an_insulant(label.text)]
    if named and not any("layers" in warning for warning in linework.warnings):
        linework.warnings.append(
            f"The text '{named[0][:60]}' names a filling, but all cavities were read as air. If "
            "some are filled, name their layer or colour in layers under [block]."
        )


def _suspect_layers(strokes: list[Stroke], outline: Ring) -> list[str]:
    """Layers within the block that are named like a material, or that single out some cavities.

    The second sign needs no dictionary.
    """
    layers = {stroke.layer for stroke in strokes} - {outline.layer}
    named = set(filter(names_a_material, layers))
    unknown = {layer for layer in layers - named if not names_nothing_but_shapes(layer)}
    strokes = [s for s in strokes if s.layer in named or (s.layer in unknown and s.closed)]
    lines = line_strings(strokes)
    is_inside = shapely.intersects(outline.polygon, lines)
    is_inner = is_inside & (shapely.area(shapely.convex_hull(lines)) < 0.9 * outline.polygon.area)
    whole = {
        s.layer for s, is_large in zip(strokes, is_inside & ~is_inner, strict=True) if is_large
    }
    found = Counter(strokes[number].layer for number in np.flatnonzero(is_inner))
    of_cavities = {ring.layer for ring in outline.children}
    return [
        layer for layer in found if layer in named or (layer not in whole and of_cavities - {layer})
    ]

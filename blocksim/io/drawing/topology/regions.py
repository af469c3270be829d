"""From lines and fills to the outline, cavities and inserts of a section."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from blocksim.io.drawing.lines.arrangement import dissolved, polygons_in
from blocksim.io.drawing.lines.linework import WHITE, Fill, Linework, Stroke
from blocksim.io.drawing.lines.messages import fault_at, layer_names, listed, place_text
from blocksim.io.drawing.lines.selection import Selection, edges_of
from blocksim.io.drawing.lines.tolerances import Tolerances
from blocksim.io.drawing.topology.contours import (
    merge_double_lines,
    merge_hidden_tapers,
    merge_tapers,
    split_wide,
)
from blocksim.io.drawing.topology.face_colours import air_by_colour
from blocksim.io.drawing.topology.faces import Faces
from blocksim.io.drawing.topology.fillings import report_fillings, report_mentions
from blocksim.io.drawing.topology.gathering import gather
from blocksim.io.drawing.topology.inserts import find_inserts, unfilled
from blocksim.io.drawing.topology.nesting import nest
from blocksim.io.drawing.topology.painting import Painting
from blocksim.io.drawing.topology.rings import Ring, is_sliver
from blocksim.io.drawing.topology.sheet import Sheet
from blocksim.io.drawing.topology.warnings import report_loose, report_shapes
from blocksim.io.drawing.topology.webs import air_between_webs
from blocksim.model.keys.drawing import DrawingOptions

_UNSEEN = (
    "The picture shows no cavities, as its shapes hide one another or have one colour. Their edges "
    "were read as lines. To be sure, paint the cavities white, on top of the block."
)


@dataclass
class Regions:
    """The section in the drawing's own coordinates."""

    outline: shapely.Polygon
    cavities: list[shapely.Polygon]
    inserts: list[tuple[str, shapely.Polygon]]


def find_regions(
    selection: Selection,
    materials: dict[str, str],
    options: DrawingOptions,
    tolerances: Tolerances,
    linework: Linework,
) -> Regions:
    """The section that the picture shows. Shapes on the layers of `materials` are inserts."""
    strokes, wide = split_wide(selection.strokes, selection.fills, tolerances.size, linework)
    fills = selection.fills + wide
    painting = Painting([fill for fill in fills if fill.layer not in materials], tolerances.noise)
    filled = painting.uncovered([fill for fill in fills if fill.layer in materials])
    sources = {fill.source for fill in filled}
    of_inserts = [s for s in strokes if s.layer in materials and s.source not in sources]
    of_inserts += [edge for fill in filled for edge in edges_of(fill)]
    plain = [stroke for stroke in strokes if stroke.layer not in materials]
    shown = painting.visible(plain) + painting.edges()

    if shown or not painting.fills:
        notes, warnings = list(linework.notes), list(linework.warnings)
        regions = _regions(
            selection._replace(strokes=shown + of_inserts),
            painting,
            materials,
            options,
            tolerances,
            linework,
        )
        if regions.cavities or regions.inserts or not _hides_shapes(painting, regions.outline):
            return regions
        linework.notes, linework.warnings = notes, warnings
    linework.warnings.append(_UNSEEN)
    drawn = plain + [edge for fill in painting.fills for edge in _contours(fill)]
    blank = Painting([fill for fill in painting.fills if fill.colour == WHITE], tolerances.noise)
    return _regions(
        selection._replace(strokes=drawn + of_inserts),
        blank,
        materials,
        options,
        tolerances,
        linework,
    )


def _contours(fill: Fill) -> list[Stroke]:
    edges = edges_of(fill)
    if fill.contours and edges:
        edges = [replace(edges[0], points=np.append(c, c[0])) for c in fill.contours if len(c) > 2]
    return [replace(edge, paint="line") for edge in edges]


def _hides_shapes(painting: Painting, outline: shapely.Polygon) -> bool:
    """Whether one fill makes the whole block, and there are shapes within it all the same."""
    areas = painting.areas
    is_block = np.abs(shapely.area(areas) / outline.area - 1) < 0.01
    is_block &= shapely.intersects(areas, outline.point_on_surface())
    has_contours = np.array([len(fill.contours) > 1 for fill in painting.fills], dtype=bool)
    return bool(
        (is_block & has_contours).any()
        or (is_block.any() and shapely.contains_properly(outline, painting.hidden).any())
        or (is_block.any() and shapely.contains_properly(outline, areas[~is_block]).any())
    )


def _regions(
    shown: Selection,
    painting: Painting,
    materials: dict[str, str],
    options: DrawingOptions,
    tolerances: Tolerances,
    linework: Linework,
) -> Regions:
    strokes, noise = shown.strokes, tolerances.noise
    found = gather(strokes, set(materials), tolerances, linework)
    plain = [ring for ring in found.rings if ring.layer not in materials]
    filled = [ring for ring in found.rings if ring.layer in materials]
    _check_some_outline(plain, filled, found.loose, noise)
    roots = nest(_without_stray_loops(plain, found.loose), noise)

    def is_painted(ring: Ring) -> bool:
        return bool(painting.colour_at(np.array([ring.polygon.point_on_surface()]))[0] != WHITE)

    merge_double_lines(roots, is_painted)
    chords = [chord for chord in found.chords if chord.layer not in materials]
    outline = Sheet(options, filled, painting, noise, linework).outline(roots, chords)
    shapely.prepare(outline.polygon)
    for ring in outline.family():
        if ring.fault:
            raise ring.fault
    merge_tapers(outline, is_painted)
    merge_hidden_tapers(outline, shown.set_aside, noise)
    faces = Faces(outline, chords, noise, with_fills=True)
    is_air = air_by_colour(faces, painting, linework.warnings)
    if is_air is None:
        if any(ring.stroke.paint == "fill" for ring in faces.rings[1:]):
            faces = Faces(outline, chords, noise, with_fills=False)
        is_air = air_between_webs(faces, linework.warnings)
    cavities = polygons_in(dissolved(faces.polygons[is_air]))
    inserts = find_inserts(filled, materials, outline, noise)
    cavities = unfilled(cavities, inserts, noise, linework)

    report_shapes(list(faces.rings), linework)
    plain_strokes = [stroke for stroke in strokes if stroke.layer not in materials]
    report_fillings(plain_strokes, found.hatching, outline, cavities, linework)
    if not inserts and len(cavities):
        report_mentions(linework)
    loose = found.loose + [chord for chord in found.chords if chord.layer in materials]
    report_loose(loose, faces.loose, outline, noise, linework)
    return Regions(outline.polygon, list(cavities), [(i.material, i.polygon) for i in inserts])


def _check_some_outline(
    plain: list[Ring], inserts: list[Ring], loose: list[Stroke], noise: float
) -> None:
    largest = max(inserts, key=lambda ring: ring.polygon.area, default=None)
    if largest and all(
        ring.polygon.area < 0.99 * largest.polygon.area and largest.polygon.intersects(ring.polygon)
        for ring in plain
    ):
        raise fault_at(
            f"the outermost shape is on {layer_names([largest.layer])}, which holds inserts. Give "
            "the block's own material as block.material, and leave its layer out of layers."
        )
    if not any(ring.fault or not is_sliver(ring.polygon, 2 * noise) for ring in plain):
        ends = [chain.points[end] for chain in loose[:50] for end in (0, -1)]
        where = f" Its lines end at {listed(map(place_text, ends), 4)}." if ends else ""
        raise fault_at(
            f"the drawing has no closed outline.{where} Draw the section in the x-y plane, "
            "with lines that meet, or widen gap_tolerance under [block].",
            ends,
        )


def _without_stray_loops(rings: list[Ring], loose: list[Stroke]) -> list[Ring]:
    """Drop open loops that cross closed shapes: they are annotation, not cavities with a gap."""
    unclosed = [ring for ring in rings if ring.is_open]
    if not unclosed:
        return rings
    sound = np.array([ring.polygon for ring in rings if not ring.fault], dtype=object)
    polygons = np.array([ring.polygon for ring in unclosed], dtype=object)
    first, second = shapely.STRtree(sound).query(polygons, "overlaps")
    shared = shapely.area(shapely.intersection(polygons[first], sound[second]))
    smaller = np.minimum(shapely.area(polygons[first]), shapely.area(sound[second]))
    strays = dict.fromkeys(unclosed[n] for n in first[np.abs(shared / smaller - 0.5) < 0.48])
    loose += [ring.stroke for ring in strays]
    return [ring for ring in rings if ring not in strays]

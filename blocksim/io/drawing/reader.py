"""From a file to a section: read the lines, find the regions, and put them in place."""

import re
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path, PurePath
from typing import NamedTuple

import numpy as np
import shapely

from blocksim.arrays import without_underflow
from blocksim.errors import InputError
from blocksim.io.drawing.lines.layers import insert_materials, is_ignored
from blocksim.io.drawing.lines.linework import (
    Affine,
    Fill,
    Linework,
    Scan,
    Stroke,
    moved,
    points_of,
    xy,
)
from blocksim.io.drawing.lines.messages import DrawingError, layer_names, listed
from blocksim.io.drawing.lines.selection import edges_of, select, with_colours_as_layers
from blocksim.io.drawing.placement.noise import tolerances_for
from blocksim.io.drawing.placement.tidy import tidied
from blocksim.io.drawing.placement.transform import placement_of
from blocksim.io.drawing.placement.warnings import section_warnings
from blocksim.io.files.text import read_bytes
from blocksim.limits import FARTHEST, MAX_DRAWING_BYTES
from blocksim.model.keys.drawing import DrawingOptions

READERS = {
    ".dxf": "dxf.reader",
    ".svg": "svg.reader",
    ".wkt": "wkt",
    ".pdf": "pdf.reader",
    **dict.fromkeys((".png", ".jpg", ".jpeg", ".tif", ".tiff"), "picture.reader"),
}
"""The module whose `read_linework` reads each suffix."""

_SECTION = "Cut a level section in your CAD program, and save that as DXF, SVG or WKT"
_OTHER_FORMATS = {
    rb"AC\d[\d.]{3}": "DWG, which is a closed format. Save it as DXF in your CAD program",
    rb"\s*+ISO-10303-21": f"a STEP or IFC model. {_SECTION}",
    rb"solid\b[^\n]*+\s++facet|.{72}S[ 0]{6}1\r?\n": f"an STL or IGES model. {_SECTION}",
    rb"%!PS|\xc5\xd0\xd3\xc6": "PostScript. Convert it to PDF or SVG, in Inkscape for one",
    rb"\x1f\x8b": "compressed. Unpack it, or save it as plain SVG",
    rb"PK\x03\x04": "a ZIP archive. Unpack it first",
    rb"GIF8|RIFF....WEBP|....ftyp|BM....\0\0\0\0": "a picture of another kind. Save it as PNG",
    rb"[\s\xef\xbb\xbf\xfe\xff\0]*+\Z": "empty. Export the drawing again",
}
_BY_CONTENT = {rb"\s*+%PDF-": ".pdf", rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]": ".png"}
"""Files that are read for what they are, whatever their name says."""

_MODELS = (".step", ".stp", ".iges", ".igs", ".stl", ".ifc", ".obj", ".3mf", ".sat", ".fcstd")
UNREAD_SUFFIXES = (
    *_MODELS,
    *(".dwg", ".svgz", ".eps", ".ps", ".ai", ".gif", ".bmp", ".webp", ".heic"),
)
"""Drawings that get advice on what to save instead."""
_MOST_REMARKS = 20
_SPECK = 1e-14
"""Of the outline's area."""


@dataclass(frozen=True)
class Drawing:
    """A section as drawn, in mm. The outline's box starts at (0, 0); y = 0 is the inside face.

    Attributes
    ----------
    outline : shapely.Polygon
        The block's outer edge.
    cavities : tuple of shapely.Polygon
        Their holes are solid islands.
    inserts : tuple of (str, shapely.Polygon)
        Each with the name of its material. A later one covers an earlier one.
    notes : tuple of str
        What was healed or ignored.
    warnings : tuple of str
        What may have been misread.
    scan : Scan or None
        The picture that it was traced from, placed in the same mm.
    """

    outline: shapely.Polygon
    cavities: tuple[shapely.Polygon, ...]
    inserts: tuple[tuple[str, shapely.Polygon], ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    scan: Scan | None = field(default=None, compare=False, repr=False)


class Reading(NamedTuple):
    """A drawing with what it was read from, so that one can be shown over the other."""

    drawing: Drawing
    original: Linework
    placement: Affine
    """From the file's own coordinates to the drawing's mm."""


def read(path: Path, options: DrawingOptions, case_unit_mm: float = 1.0) -> Drawing:
    """The drawing in a file. `case_unit_mm` is that of `drawing_width` and `gap_tolerance`."""
    return read_content(read_bytes(path, MAX_DRAWING_BYTES), path, options, case_unit_mm).drawing


def read_content(
    content: bytes, path: PurePath, options: DrawingOptions, case_unit_mm: float
) -> Reading:
    """As `read`, for bytes at hand. `path` gives only the format and the name in messages."""
    linework = Linework()
    try:
        # Damaged numbers overflow on the way; they are refused once the lines are read.
        with np.errstate(all="ignore"):
            linework = _read_linework(content, path.suffix.lower(), options)
            return _interpret(linework, options, case_unit_mm)
    except DrawingError as error:
        edges = (edge for fill in linework.fills for edge in edges_of(fill))
        error.linework = tuple(xy(stroke.points) for stroke in (*linework.strokes, *edges))
        error.y_down, error.scan = linework.y_down, linework.scan or error.scan
        error.original = linework
        # Where the fault has a place, what is unread elsewhere has no bearing on it.
        unread = () if error.places else (warning for _, warning in linework.unread)
        context = [
            *list(dict.fromkeys([*linework.warnings, *unread]))[:3],
            *_ignored_note(linework),
        ]
        error.args = ("\n".join([str(error), *context]),)
        raise error.within(path) from None
    except InputError as error:
        raise error.within(path) from None


def _read_linework(content: bytes, suffix: str, options: DrawingOptions) -> Linework:
    if suffix in _MODELS:
        raise InputError(f"{suffix[1:].upper()} files hold a 3D model. {_SECTION}.")
    for mark, kind in _OTHER_FORMATS.items():
        if re.match(mark, content, re.DOTALL):
            raise InputError(f"the file is {kind}.")
    suffix = next((kind for mark, kind in _BY_CONTENT.items() if re.match(mark, content)), suffix)
    if suffix not in READERS:
        raise InputError(
            f"{suffix.lstrip('.').upper() or 'such'} files cannot be read. Save the drawing as "
            "DXF, SVG or WKT, as PDF, or as a PNG picture, under a name that ends accordingly."
        )
    if options.page not in (None, 1) and suffix in (".svg", ".wkt"):
        raise InputError(
            f"block.page is {options.page!r}, but the file has one page. Leave it out."
        )
    reader = import_module(f"blocksim.io.drawing.formats.{READERS[suffix]}")
    linework: Linework = reader.read_linework(content, options)
    linework.strokes = [stroke for stroke in linework.strokes if len(stroke.points) > 1]
    fills = [fill for fill in linework.fills if fill.opacity > 0 and fill.area.area != 0]
    linework.fills = with_colours_as_layers(fills, options)
    linework.labels = [
        label
        for label in linework.labels
        if abs(label.place) + abs(label.height) < FARTHEST and 0.9 < abs(label.direction) < 1.1
    ]
    shapes: list[Stroke | Fill] = [*linework.strokes, *linework.fills]
    for each in shapes:
        points = each.points if isinstance(each, Stroke) else np.array(each.area.bounds)
        if not (np.abs(points).max() < FARTHEST and each.chord_error < FARTHEST):
            raise InputError(
                f"a shape on {layer_names([each.layer])} has a coordinate that is no finite "
                "length. Delete it, or export the drawing again."
            )
    linework.strokes = [replace(s, points=without_underflow(s.points)) for s in linework.strokes]
    areas = np.array([fill.area for fill in linework.fills], object)
    linework.fills = [
        replace(fill, area=area, contours=[*map(without_underflow, fill.contours)])
        for fill, area in zip(
            linework.fills, shapely.transform(areas, without_underflow), strict=True
        )
    ]
    return linework


def _interpret(linework: Linework, options: DrawingOptions, case_unit_mm: float) -> Reading:
    # These load SciPy's spatial package, which only reading needs.
    from blocksim.io.drawing.topology.regions import find_regions
    from blocksim.io.drawing.topology.warnings import report_set_aside, report_unread

    materials = insert_materials(linework.layers, options)
    selection = select(linework, options)
    materials = {layer: materials[layer] for layer in materials if not is_ignored(layer, options)}
    tolerances = tolerances_for(selection, linework, options, case_unit_mm)
    regions = find_regions(selection, materials, options, tolerances, linework)
    report_set_aside(selection.set_aside, regions.outline, not regions.cavities, linework)
    report_unread(regions.outline, linework)

    move = Affine(origin=-points_of(regions.outline)[0]).then(
        placement_of(regions.outline, linework, options, case_unit_mm)
    )
    polygons = [regions.outline, *regions.cavities, *(polygon for _, polygon in regions.inserts)]
    # In two steps, so that a drawing far from the origin keeps its digits.
    placed = moved(
        moved(polygons, Affine(origin=-points_of(regions.outline)[0])), move._replace(origin=0)
    )
    outline, *shapes = tidied(list(placed))
    # Rounding can leave nothing of a speck.
    least, count = _SPECK * outline.area, len(regions.cavities)
    cavities = [shape for shape in shapes[:count] if shape.area > least]
    fillings = zip(regions.inserts, shapes[count:], strict=True)
    inserts = tuple((material, shape) for (material, _), shape in fillings if shape.area > least)
    linework.warnings += section_warnings(outline, cavities, options)
    placement = move.then(Affine(origin=-complex(*placed[0].bounds[:2])))
    if scan := linework.scan:
        scan = Scan(scan.pixels, scan.placement.then(placement), scan.pixel * move.stretch)
    *notes, on_scale = linework.notes
    drawing = Drawing(
        outline,
        tuple(sorted(cavities, key=lambda c: (round(c.bounds[1], 1), c.bounds[0]))),
        inserts,
        tuple(dict.fromkeys([*notes[:_MOST_REMARKS], on_scale, *_ignored_note(linework)])),
        tuple(dict.fromkeys(linework.warnings))[:_MOST_REMARKS],
        scan,
    )
    return Reading(drawing, linework, placement)


def _ignored_note(linework: Linework) -> list[str]:
    ignored = [f"{count:,} {what}" for what, count in linework.ignored.most_common()]
    return [f"Ignored entities: {listed(ignored, 16)}."] if ignored else []

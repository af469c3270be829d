"""Write a block's section as DXF, SVG or WKT, in millimetres."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import shapely

from blocksim.errors import InputError
from blocksim.io.drawing.lines.circles import as_circle, free_circles
from blocksim.io.drawing.lines.curves import SIDES_PER_TURN
from blocksim.io.drawing.lines.layers import INSERT_PREFIX, ISLANDS
from blocksim.io.files.atomic import written_whole
from blocksim.io.files.paths import FilePath, as_path
from blocksim.model.case import Case
from blocksim.model.geometry.outline import outline_of
from blocksim.model.geometry.section import AIR

_OUTLINE, _CAVITIES = "OUTLINE", "CAVITIES"
_SVG_FILLS = {_OUTLINE: "#d9a27e", _CAVITIES: "#ffffff"}
_SVG_INSERT_FILL = "#f0dc82"


class _Layers(NamedTuple):
    name: str
    outline: shapely.Polygon
    shapes: dict[str, list[shapely.Polygon]]
    """The cavities and the inserts, by layer."""


def write_drawing(case: Case, path: FilePath) -> None:
    """Write the bare block's outline, cavities and inserts as a drawing, in mm.

    Parameters
    ----------
    case : Case
        Its materials' properties, its emissivities and `block.ends` are not written.
    path : str or path-like
        Ends in .dxf, .svg or .wkt; WKT cannot hold inserts. The file is written whole or not at
        all.
    """
    if not isinstance(case, Case):
        raise InputError(f"write_drawing takes a case and then a path, not {type(case).__name__}")
    writer = _WRITERS.get(as_path(path).suffix.lower())
    if writer is None:
        raise InputError(f"{path}: a drawing's name must end in {', '.join(_WRITERS)}")
    layers = _layers_of(case)
    with written_whole(path) as temporary:
        writer(layers, temporary)


def drawing_holds_ends(case: Case) -> bool:
    """Whether the case's drawing is read back with the case's own kind of ends."""
    return case.section().periodic == outline_of(case.block).interlocks


def _layers_of(case: Case) -> _Layers:
    section = case.drawn_section(circle_sides=2 * SIDES_PER_TURN)
    polygons = shapely.transform(section.polygons, lambda points: (points * 1000).round(9) + 0.0)
    layers = _insert_layers(list(section.materials))
    shapes: dict[str, list[shapely.Polygon]] = {}
    for polygon, index in zip(polygons, section.material_index[1:], strict=True):
        if index == AIR:
            shapes.setdefault(_CAVITIES, []).append(polygon)
        elif index > 0:
            shapes.setdefault(layers[index], []).append(polygon)
    scale = case.unit * 1000
    outline = shapely.transform(
        outline_of(case.block).shell, lambda points: (points * scale).round(9)
    )
    return _Layers(case.name, outline, shapes)


def _insert_layers(materials: list[str]) -> list[str]:
    """The layer of each material, with what a DXF layer's name cannot hold percent-encoded.

    That is many signs, and capitals where two materials differ in nothing else. The first material
    is the skeleton, which gets no layer.
    """
    alike = Counter(name.casefold() for name in materials[1:])

    def encoded(sign: str, name: str) -> str:
        is_telling = alike[name.casefold()] > 1 and sign != sign.casefold()
        if re.fullmatch(r"[\w.~-]", sign) and not is_telling:
            return sign
        return "".join(f"%{byte:02X}" for byte in sign.encode(errors="replace"))

    return [INSERT_PREFIX + "".join(encoded(sign, name) for sign in name) for name in materials]


def _write_dxf(layers: _Layers, path: Path) -> None:
    import ezdxf

    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    space = document.modelspace()
    for number, (layer, polygons) in enumerate(
        {_OUTLINE: [layers.outline], **layers.shapes}.items()
    ):
        document.layers.add(layer, color=(7, 4, 2, 3, 6, 1, 5)[number % 7])
        rings, owners = shapely.get_rings(polygons, return_index=True)
        for ring, is_hole in zip(rings, np.diff(owners, prepend=-1) == 0, strict=True):
            on = {"layer": ISLANDS if is_hole and layer == _CAVITIES else layer}
            if circle := as_circle(shapely.Polygon(ring)):
                center, diameter = circle
                center_xy = round(center.real, 7), round(center.imag, 7)
                space.add_circle(center_xy, round(diameter / 2, 7), dxfattribs=on)
            else:
                space.add_lwpolyline(ring.coords[:-1], close=True, dxfattribs=on)
    _, _, width, thickness = layers.outline.bounds
    document.set_modelspace_vport(1.2 * max(width, thickness), (width / 2, thickness / 2))
    document.saveas(path)


def _write_svg(layers: _Layers, path: Path) -> None:
    _, _, width, thickness = layers.outline.bounds
    margin = round(max(width, thickness) / 100, 3)
    page = [f"{size + 2 * margin:.12g}" for size in (width, thickness)]
    root = ElementTree.Element(
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        width=f"{page[0]}mm",
        height=f"{page[1]}mm",
        viewBox=f"{-margin:.12g} {-margin:.12g} {page[0]} {page[1]}",
    )
    title = "".join(sign if sign.isprintable() else " " for sign in layers.name)
    ElementTree.SubElement(root, "title").text = title
    every = [polygon for polygons in layers.shapes.values() for polygon in polygons]
    circles = dict(zip(every, free_circles(every), strict=True))
    for layer, polygons in {_OUTLINE: [layers.outline], **layers.shapes}.items():
        paint = {"fill": _SVG_FILLS.get(layer, _SVG_INSERT_FILL), "fill-rule": "evenodd"}
        line = {"stroke": "#333333", "stroke-width": f"{margin / 10:g}"}
        group = ElementTree.SubElement(root, "g", {"id": layer, **paint, **line})
        for polygon in polygons:
            if circle := circles.get(polygon):
                center, diameter = circle
                sizes = {"cx": center.real, "cy": thickness - center.imag, "r": diameter / 2}
                attributes = {key: f"{round(size, 7):.12g}" for key, size in sizes.items()}
                ElementTree.SubElement(group, "circle", attributes)
                continue
            loops = (
                " L ".join(f"{x:.12g},{round(thickness - y, 9):.12g}" for x, y in ring.coords[:-1])
                for ring in shapely.get_rings(polygon)
            )
            ElementTree.SubElement(group, "path", d=" ".join(f"M {loop} Z" for loop in loops))
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _write_wkt(layers: _Layers, path: Path) -> None:
    if layers.shapes.keys() - {_CAVITIES}:
        raise InputError("WKT has no layers to hold the inserts; write the section as DXF or SVG")
    cavities = layers.shapes.get(_CAVITIES, [])
    geometry = shapely.Polygon(layers.outline.exterior, [cavity.exterior for cavity in cavities])
    # Islands, and cavities on the outline, do not fit into one valid polygon.
    if not geometry.is_valid or any(cavity.interiors for cavity in cavities):
        geometry = shapely.GeometryCollection([layers.outline, *cavities])
    path.write_text(shapely.to_wkt(geometry, rounding_precision=9) + "\n", encoding="ascii")


_WRITERS: dict[str, Callable[[_Layers, Path], None]] = {
    ".dxf": _write_dxf,
    ".svg": _write_svg,
    ".wkt": _write_wkt,
}

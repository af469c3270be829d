"""One section, drawn in many ways, and the exact figures that each must give.

The block is 250 × 120 mm. No mirror image or turn of it looks the same.
"""

import math

import ezdxf
import pytest
import shapely

OUTLINE = [(0, 0), (250, 0), (250, 120), (0, 120)]
SLOT = [(10, 15), (150, 15), (150, 35), (10, 35)]
HOLE = (200, 30, 12)
"""Centre and radius."""
OBROUND = [(40, 70, 0), (120, 70, 1), (120, 100, 0), (40, 100, 1)]
"""Vertices with bulges: a slot with round ends of radius 15."""

AREAS = [140 * 20, math.pi * 12**2, 80 * 30 + math.pi * 15**2]
CENTRES = [(80, 25), (200, 30), (80, 85)]

SVG_SHAPES = """
<rect width="250" height="120"/>
<rect x="10" y="85" width="140" height="20"/>
<circle cx="200" cy="90" r="12"/>
<rect x="25" y="20" width="110" height="30" rx="15"/>
"""
SVG_PAGE = 'width="250mm" height="120mm" viewBox="0 0 250 120"'


def assert_is_sample(drawing, rel=1e-6, quiet=True):
    assert drawing.outline.equals(shapely.box(0, 0, 250, 120))
    assert len(drawing.outline.exterior.coords) == 5
    assert [cavity.area for cavity in drawing.cavities] == pytest.approx(AREAS, rel=rel)
    for cavity, centre in zip(drawing.cavities, CENTRES, strict=True):
        assert cavity.centroid.coords[0] == pytest.approx(centre, abs=0.01)
    assert drawing.cavities[0].equals(shapely.Polygon(SLOT))
    assert len(drawing.cavities[2].exterior.coords) <= 50
    assert not (quiet and drawing.warnings)


def new_dxf(version="R2010", units=ezdxf.units.MM):
    document = ezdxf.new(version, units=0 if version == "R12" else units)
    return document, document.modelspace()


def add_polyline(space, vertices, close=True, **attributes):
    vertices = [(*vertex, 0)[:3] for vertex in vertices]
    add = space.add_polyline2d if space.doc.dxfversion == "AC1009" else space.add_lwpolyline
    return add(vertices, format="xyb", close=close, dxfattribs=attributes)


def add_box(space, x0, y0, x1, y1, **attributes):
    return add_polyline(space, [(x0, y0), (x1, y0), (x1, y1), (x0, y1)], **attributes)


def add_lines(space, corners, **attributes):
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        space.add_line(start, end, dxfattribs=attributes)


def add_cavities(space, **attributes):
    add_polyline(space, SLOT, **attributes)
    space.add_circle(HOLE[:2], HOLE[2], dxfattribs=attributes)
    add_polyline(space, OBROUND, **attributes)


def add_sample(space, **attributes):
    add_polyline(space, OUTLINE, **attributes)
    add_cavities(space, **attributes)


def add_loose_sample(space):
    add_lines(space, OUTLINE)
    add_lines(space, SLOT)
    space.add_arc(HOLE[:2], HOLE[2], 0, 360)
    space.add_line((40, 70), (120, 70))
    space.add_line((40, 100), (120, 100))
    space.add_arc((120, 85), 15, 270, 90)
    space.add_arc((40, 85), 15, 90, 270)


def add_hatch(space, **attributes):
    hatch = space.add_hatch(dxfattribs=attributes)
    hatch.paths.add_polyline_path(OUTLINE)
    hatch.paths.add_polyline_path(SLOT, flags=0)
    hatch.paths.add_edge_path(flags=0).add_arc(HOLE[:2], HOLE[2], 0, 360)
    edges = hatch.paths.add_edge_path(flags=0)
    edges.add_line((120, 70), (40, 70))
    edges.add_arc((40, 85), 15, 90, 270, ccw=False)
    edges.add_line((40, 100), (120, 100))
    edges.add_arc((120, 85), 15, 270, 90, ccw=False)
    return hatch


def saved(document, folder, fmt="asc"):
    path = folder / "block.dxf"
    document.saveas(path, fmt=fmt)
    return path


def svg_file(folder, body=SVG_SHAPES, page=SVG_PAGE, prolog="", paint='fill="none" stroke="#000"'):
    path = folder / "block.svg"
    path.write_text(
        f'{prolog}<svg xmlns="http://www.w3.org/2000/svg" '
        'xmlns:xlink="http://www.w3.org/1999/xlink" '
        'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        f"{page} {paint}>{body}</svg>",
        encoding="utf-8",
    )
    return path

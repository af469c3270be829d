"""SVG and WKT files, against the closed-form areas of one section."""

import math

import pytest
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Polygon
from samples.drawings.section import HOLE, OUTLINE, SLOT, SVG_SHAPES, assert_is_sample, svg_file

from blocksim.errors import GeometryError, InputError
from blocksim.io.drawing import read_drawing

COMPOUND = (
    "M0 0H250V120H0z m10,85 h140v20H10z M188 90a12 12 0 1 0 24 0a12 12 0 1 0-24 0z"
    "M40 20h80a15 15 0 0 1 0 30H40A15 15 0 0 1 40 20Z"
)
BODIES = {
    "shapes": SVG_SHAPES,
    "compound path": f'<path fill="tan" stroke="none" fill-rule="evenodd" d="{COMPOUND}"/>',
    "transforms": f"""<g transform="translate(250,120) rotate(180)"><g transform="scale(-2 2)">
        <g transform="matrix(.5 0 0 -.5 -125 60) skewX(20) skewX(-20)">{SVG_SHAPES}</g></g></g>""",
    "use": """<defs><circle id="c" r="6"/><g id="slot"><path d="M0 0h140v20H0z"/></g></defs>
        <symbol id="s" viewBox="0 0 11 3"><rect width="11" height="3" rx="1.5"/></symbol>
        <rect width="100%" height="100%"/><use href="#slot" x="10" y="85"/>
        <use xlink:href="#c" x="100" y="45" transform="scale(2)"/>
        <use href="#s" x="25" y="20" width="110" height="30"/>""",
    "open paths": """<polyline points="0,0 250,0 250,120"/><line x1="0" y1="120" x2="250" y2="120"/>
        <path d="M0 0V119.999"/><polygon points="10 85 150 85 150 105 10 105"/>
        <path d="M188 90A12 12 0 0 1 212 90"/><path d="M188 90A12 12 0 0 0 212 90"/>
        <path d="M40 20H120M40 50H120"/>
        <path d="M120 20a15 15 0 0 1 0 30M40 20a15 15 0 0 0 0 30"/>""",
    "unseen": SVG_SHAPES
    + """<style>/* a } here */ .old, #older { display: none }</style>
        <defs><rect x="170" y="10" width="9" height="9"/></defs>
        <clipPath id="k"><rect x="180" y="10" width="9" height="9"/></clipPath>
        <marker><path d="M190 10h9v9z"/></marker><mask><circle cx="220" cy="20" r="5"/></mask>
        <pattern><circle cx="235" cy="20" r="5"/></pattern>
        <g style="display:none"><rect x="170" y="30" width="9" height="9"/></g>
        <rect class="a old" x="180" y="30" width="9" height="9"/>
        <rect visibility="hidden" x="190" y="30" width="9" height="9"/>
        <rect opacity="0" x="200" y="30" width="9" height="9"/>
        <path d="M-5 60H255" stroke-dasharray="8 2 1 2"/><text x="170" y="60">Block</text>
        <g id="text9" aria-label="I"><path d="M170 70h4v20h-4z"/></g>
        <symbol id="glyph0-1"><path d="M0 0h4v20h-4z"/></symbol><use href="#glyph0-1" x="230"/>
        <image href="photo.png" width="250" height="120"/>""",
}


@pytest.mark.parametrize("form", BODIES)
def test_forms_with_the_inside_face_at_the_bottom(tmp_path, form):
    assert_is_sample(read_drawing(svg_file(tmp_path, BODIES[form])))


@pytest.mark.parametrize(
    ("page", "scale"),
    [
        ('width="25cm" height="12cm" viewBox="0 0 2500 1200"', 10),
        ('width="210mm" height="297mm" viewBox="-50 -50 793.70079 1122.5197"', 96 / 25.4),
        ('width="10in" height="5in" viewBox="0 0 720 360"', 72 / 25.4),
        ('width="250mm" height="120mm"', 96 / 25.4),
        ('width="250mm" viewBox="0 0 25 12"', 0.1),
        ('width="500mm" height="120mm" viewBox="0 0 250 120"', 1),
    ],
)
def test_page_gives_the_scale(tmp_path, page, scale):
    path = svg_file(tmp_path, f'<g transform="scale({scale:.7g})">{SVG_SHAPES}</g>', page)
    assert_is_sample(read_drawing(path), rel=1e-5)


def test_shapes_with_their_own_units(tmp_path):
    body = '<rect width="25cm" height="120mm"/><circle cx="50mm" cy="2cm" r="0.5in"/>'
    drawing = read_drawing(svg_file(tmp_path, body, page=""))
    assert drawing.outline.bounds == (0, 0, 250, 120)
    assert drawing.cavities[0].area == pytest.approx(math.pi * 12.7**2)


@pytest.mark.parametrize(
    "page",
    ['width="250" height="120"', 'viewBox="0 0 250 120"', 'width="500px" height="240px"', ""],
)
def test_pixels_only_asks_for_the_scale(tmp_path, page):
    path = svg_file(tmp_path, page=page)
    with pytest.raises(InputError, match=r"no scale.*250 × 120.*drawing_units"):
        read_drawing(path)
    assert_is_sample(read_drawing(path, "mm"))
    assert_is_sample(read_drawing(path, drawing_width=250))


@pytest.mark.parametrize("fill", ["#fff", "#eee"])
def test_page_size_background(tmp_path, fill):
    body = f'<rect x="-20" y="-20" width="100%" height="100%" fill="{fill}" stroke="none"/>'
    page = 'width="290mm" height="160mm" viewBox="-20 -20 290 160"'
    assert_is_sample(read_drawing(svg_file(tmp_path, body + SVG_SHAPES, page)))


def test_block_that_fills_the_page_is_no_background(tmp_path):
    for paint in ('fill="white"', 'fill="tan"', ""):
        drawing = read_drawing(svg_file(tmp_path, paint=paint))
        assert_is_sample(drawing, quiet=False)
        assert "have one colour" in drawing.warnings[0]


def test_doctype_with_entities_and_classes(tmp_path):
    prolog = """<?xml version="1.0" encoding="iso-8859-1"?>
        <!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [
        <!ENTITY ink "#000"><!ENTITY st0 "fill:none;stroke:&ink;">]>"""
    body = f'<switch><foreignObject/><g id="Ebene_1" style="&st0;">{SVG_SHAPES}</g></switch>'
    assert_is_sample(read_drawing(svg_file(tmp_path, body, prolog=prolog, paint="")))


@pytest.mark.parametrize(
    "mark", ['id="layer2" inkscape:label="Wool"', 'id="WOOL"', 'class="soft wool"']
)
def test_groups_as_layers(tmp_path, mark):
    body = (
        f'{SVG_SHAPES}<g {mark}><g id="inner"><rect x="170" y="10" width="50" height="30"/></g></g>'
    )
    drawing = read_drawing(svg_file(tmp_path, body), layers={"wool": "mineral"})
    assert_is_sample(drawing)
    assert [(name, shape.bounds) for name, shape in drawing.inserts] == [
        ("mineral", (170, 80, 220, 110))
    ]


def test_bezier_curves_keep_their_area(tmp_path):
    body = (
        '<rect width="250" height="120"/><path d="M20 100Q60 20 100 100zM120 60c0-50 90-50 90 0z"/>'
    )
    parabola, cubic = read_drawing(svg_file(tmp_path, body)).cavities
    assert parabola.area == pytest.approx(2 / 3 * 80 * 40, rel=2e-4)
    assert cubic.area == pytest.approx(3 / 5 * 90 * 50, rel=2e-4)


@pytest.mark.parametrize("axes_shown", [False, True])
def test_figure_from_matplotlib(tmp_path, axes_shown):
    figure = Figure()
    axes = figure.add_subplot(xlim=(-20, 270), ylim=(-20, 140), aspect=1, title="Block 80")
    axes.add_patch(Polygon(OUTLINE, color="tan"))
    axes.add_patch(Polygon(SLOT, color="white"))
    axes.add_patch(Circle(HOLE[:2], HOLE[2], color="white"))
    axes.add_patch(FancyBboxPatch((40, 85), 80, 0, "round,pad=15", color="white"))
    axes.axis(axes_shown)
    figure.savefig(tmp_path / "block.svg")
    drawing = read_drawing(tmp_path / "block.svg", drawing_width=250)
    # Its rounded corners are parabolas, each of which cuts a sixth off its square.
    expected = [2800, math.pi * 144, 110 * 30 - 4 * 225 / 6]
    assert [cavity.area for cavity in drawing.cavities] == pytest.approx(expected, rel=1e-4)
    assert drawing.outline.bounds == (0, 0, 250, 120)


def test_gap_is_placed_in_the_files_own_coordinates(tmp_path):
    path = svg_file(tmp_path, '<rect width="250" height="120"/><path d="M12 10H90V30H10V10"/>')
    with pytest.raises(GeometryError, match="gap of 2") as caught:
        read_drawing(path)
    assert sorted(caught.value.places) == [(10, 10), (12, 10)]
    assert caught.value.y_down


@pytest.mark.parametrize(
    "shape",
    [
        '<rect x="10,5" y="10" width="20" height="20"/>',
        '<path d="M10 10h20v20 x h-20z"/>',
        '<path d="M10 10h20v20l5"/>',
        '<circle r="5" transform="translate(20 20) shift(3)"/>',
        '<polygon points="10 10 30 10 30"/>',
        '<path d="M10 10h20v1.5.h-20z"/>',
        '<circle r="5" style="transform: rotateX(30deg)"/>',
        '<circle r="5" transform="translate(20deg)"/>',
        '<circle style="r: calc(5px + 1%)"/>',
        '<clipPath id="c"><path d="M0 0h9v"/></clipPath><circle r="5" clip-path="url(#c)"/>',
    ],
)
def test_damaged_shape_is_not_passed_over(tmp_path, shape):
    with pytest.raises(InputError, match="element cannot be read"):
        read_drawing(svg_file(tmp_path, SVG_SHAPES + shape))


def test_truncated_svg(tmp_path):
    path = svg_file(tmp_path)
    path.write_text(path.read_text()[:-40])
    with pytest.raises(InputError, match="cut off"):
        read_drawing(path)


SHELL, HOLE_RING = "(0 0, 250 0, 250 120, 0 120, 0 0)", "(10 15, 150 15, 150 35, 10 35, 10 15)"


@pytest.mark.parametrize(
    "text",
    [
        f"POLYGON ({SHELL}, {HOLE_RING})",
        f"SRID=0;multipolygon(({SHELL},\r\n{HOLE_RING}))\r\n",
        f"# The outline (first)\nPOLYGON ({SHELL})\nPOLYGON ({HOLE_RING})",
        f'WKT\n"GEOMETRYCOLLECTION (LINESTRING {SHELL}, POINT (1 1), POLYGON ({HOLE_RING}))"',
        "POLYGON Z ((0 0 1, 0 120 1, 250 120 1, 250 0 1), (10 15 1, 150 15 1, 150 35 1, 10 35 1))",
        "POLYGON ((0 0, 250 0, 250 120, 0 120, 0 0, 10 15, 10 35, 150 35, 150 15, 10 15, 0 0))",
    ],
)
def test_forms_of_wkt(tmp_path, text):
    (tmp_path / "block.wkt").write_text(text)
    drawing = read_drawing(tmp_path / "block.wkt", "mm")
    assert drawing.outline.equals(shapely.Polygon(OUTLINE))
    assert [cavity.bounds for cavity in drawing.cavities] == [(10, 15, 150, 35)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"POLYGON ({SHELL}, (10 15, 150", "cut off"),
        ("POLYGON EMPTY", "no lines"),
        ("POLYGON ((0 0, 250,5 0, 250,5 120))", "cannot be read"),
        (f"POLYGON ({SHELL}) and more", "cannot be read"),
        ("CIRCULARSTRING (0 0, 1 1, 2 0)", "cannot be read"),
    ],
)
def test_faulty_wkt(tmp_path, text, message):
    (tmp_path / "block.wkt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_drawing(tmp_path / "block.wkt", "mm")


@pytest.mark.parametrize(
    "shape",
    [
        '<rect style="transform: translate(10px, 20px)" x="10" y="10" width="210" height="60"/>',
        '<style>.a {transform: scale(2)}</style><rect class="a" transform="scale(9)" x="10" y="15"'
        ' width="105" height="30"/>',
        '<rect transform="rotate(90)" transform-origin="125 60" x="95" y="-45" width="60"'
        ' height="210"/>',
        '<g style="transform: rotate(180deg); transform-origin: top center"><g>'
        '<rect x="20" y="-90" width="210" height="60"/></g></g>',
    ],
)
def test_transforms_in_styles_and_about_an_origin(tmp_path, shape):
    drawing = read_drawing(svg_file(tmp_path, f'<rect width="250" height="120"/>{shape}'))
    assert [cavity.bounds for cavity in drawing.cavities] == [(20, 30, 230, 90)]


@pytest.mark.parametrize("page", ['width="250mm" height="120mm"', 'width="297mm" height="210mm"'])
def test_millimetres_typed_on_a_page_without_a_view_box(tmp_path, page):
    path = svg_file(tmp_path, page=page)
    with pytest.raises(InputError, match=r"no viewBox.*66.146 × 31.75 mm.*250 × 120 mm"):
        read_drawing(path)
    assert_is_sample(read_drawing(path, "mm"))
    assert read_drawing(path, "px").outline.bounds[3] == 31.75


@pytest.mark.parametrize(
    "body",
    [
        '<rect width="250" height="120" fill="#fff"/>{}',
        '<g id="Page-1">{}</g>',
    ],
)
def test_lone_cavity_is_not_taken_for_the_block(tmp_path, body):
    block = '<rect width="250" height="120" fill="tan"/><path d="M20 30h210v60H20z" fill="#fff"/>'
    drawing = read_drawing(svg_file(tmp_path, body.format(block), paint=""))
    assert [cavity.bounds for cavity in drawing.cavities] == [(20, 30, 230, 90)]

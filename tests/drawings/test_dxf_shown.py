"""The linework of DXF files against what a CAD program shows. Areas are closed forms."""

import io
import math
import random

import ezdxf
import pytest
import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Matrix44, Vec2
from ezdxf.xclip import XClip
from samples.drawings.section import (
    AREAS,
    OUTLINE,
    SLOT,
    add_box,
    add_hatch,
    add_lines,
    add_polyline,
    add_sample,
    new_dxf,
)

from blocksim.errors import InputError
from blocksim.io.drawing.formats.dxf.reader import read_linework
from blocksim.io.drawing.lines.linework import BLACK, WHITE, xy
from blocksim.model.keys.drawing import DrawingOptions


def text_of(document):
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()


def shown(document, **keys):
    return read_linework(text_of(document).encode(), DrawingOptions(**keys))


def warnings_of(linework):
    return " ".join([*linework.warnings, *(warning for _, warning in linework.unread)])


def corners(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def add_patch(space, color=7, **attributes):
    hatch = space.add_hatch(color, attributes)
    hatch.paths.add_polyline_path(SLOT)
    return hatch


def boxes(linework):
    return [shapely.LineString(xy(stroke.points)).bounds for stroke in linework.strokes]


@pytest.mark.parametrize(("seed", "noise"), [(0, 0), (1, 0), (2, 1e-4), (3, 1e-4)])
def test_hatch_edges_in_any_order_and_direction(seed, noise):
    chance = random.Random(seed)
    document, space = new_dxf()
    hatch = space.add_hatch(dxfattribs={"extrusion": (0, 0, -1 if seed % 2 else 1)})
    path = hatch.paths.add_edge_path()
    sides = [*zip(OUTLINE, OUTLINE[1:] + OUTLINE[:1], strict=True)]
    for side in [*sides, ((40, 70), (120, 70)), ((40, 100), (120, 100))]:
        path.add_line(
            *(Vec2(end) + Vec2(chance.random(), 0) * noise for end in chance.sample(side, 2))
        )
    path.add_arc((40, 85), 15, 90, 270, ccw=chance.random() < 0.5)
    path.add_ellipse((120, 85), (15, 0), 1, -90, 90, ccw=chance.random() < 0.5)
    chance.shuffle(path.edges)
    linework = shown(document)
    [fill] = linework.fills
    assert fill.area.area == pytest.approx(250 * 120 - AREAS[2], rel=1e-6)
    assert fill.area.bounds[0] == pytest.approx(-250 if seed % 2 else 0, abs=1e-3)
    assert not (linework.strokes or fill.hides_lines or warnings_of(linework))


def test_hatch_with_spline_edges_and_with_gaps():
    document, space = new_dxf()
    path = space.add_hatch().paths.add_edge_path()
    path.add_line((0, 0), (60, 0))
    path.add_spline(control_points=[(0, 0), (30, 60), (60, 0)], degree=2)
    linework = shown(document)
    assert linework.fills[0].area.area == pytest.approx(2 / 3 * 60 * 30, rel=1e-3)  # Archimedes.
    assert not warnings_of(linework)
    path.edges.pop()
    path.add_line((0, 20), (60, 20))
    assert "wide gaps" in warnings_of(shown(document))


@pytest.mark.parametrize(
    ("style", "flags", "area"),
    [(0, 0, 100 - 36 + 4), (1, 0, 100 - 36), (2, 0, 100), (2, 1, 100), (1, 1, 100 - 36 + 4)],
)
def test_hatch_styles(style, flags, area):
    document, space = new_dxf()
    hatch = space.add_hatch(dxfattribs={"hatch_style": style})
    for half in (1, 5, 3):
        hatch.paths.add_polyline_path(corners(-half, -half, half, half), flags=half == 5 or flags)
    hatch.paths.add_polyline_path(corners(3.5, 0, 4.5, 1), flags=8)  # A window for text.
    linework = shown(document)
    assert linework.fills[0].area.area == area
    assert ("Programs differ" in warnings_of(linework)) == ((style, flags) == (1, 1))


def test_colours_of_fills():
    document, space = new_dxf()
    document.layers.add("RED", color=1, transparency=0.4)
    add_patch(space)
    add_patch(space, 255)
    add_patch(space).rgb = (255, 255, 255)
    add_patch(space, 256, layer="RED")
    add_patch(space, 3).transparency = 0.6
    block = document.blocks.new("B")
    add_patch(block, 0, transparency=0x01000000)
    add_patch(block, 256)
    space.add_blockref("B", (0, 0), {"color": 5, "layer": "RED"})
    for name, angle in [("ANSI31", 0), ("insul", 0), ("ANSI31", 0), ("ANSI31", 90)]:
        add_patch(space).set_pattern_fill(name, angle=angle)
    polygon = space.add_mpolygon(color=1, fill_color=2)
    polygon.paths.add_polyline_path(SLOT)
    fills = shown(document).fills
    assert [fill.colour for fill in fills] == [
        *(BLACK, WHITE, WHITE, "#ff0000", "#00ff00", "#0000ff", "#ff0000"),
        *("ANSI31", "INSUL", "ANSI31", "ANSI31 at 90°, scale 1", "#ffff00"),
    ]
    opacities = [fill.opacity for fill in fills[:7]]
    assert opacities == pytest.approx([1, 1, 1, 0.6, 0.4, 0.6, 0.6], abs=1 / 255)


def test_solids_traces_wipeouts_and_arrowheads():
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    space.add_solid([(10, 10), (50, 10), (10, 30), (50, 30)])
    space.add_trace([(-60, 10), (-90, 10), (-60, 20), (-90, 20)], {"extrusion": (0, 0, -1)})
    space.add_solid([(100, 10), (160, 10), (130, 90)])
    space.add_wipeout([(200, 10), (240, 60)])
    for tip in (10, 20):  # Two tiles of one area, each shaped like an arrowhead.
        space.add_solid([(15, 100), (15, 102), (tip, 101)])
    for back in (-3, 3):
        space.add_solid([(0, -10), (back, -10.5), (back, -9.5)])
    linework = shown(document)
    assert [fill.area.area for fill in linework.fills] == pytest.approx(
        [800, 300, 2400, 2000, 5, 5]
    )
    assert linework.fills[1].area.bounds == (60, 10, 90, 20)
    [wipeout] = [fill for fill in linework.fills if fill.hides_lines]
    assert wipeout.colour == WHITE
    assert wipeout.area.bounds == pytest.approx((200, 10, 240, 60))
    assert linework.ignored["SOLID"] == 2


def test_draw_order():
    def order():
        linework = shown(document)
        shapes = [*linework.strokes, *linework.fills]
        assert len({shape.source for shape in shapes}) == len(shapes)
        return "".join(shape.layer for shape in sorted(shapes, key=lambda shape: shape.source))

    document, space = new_dxf()
    block = document.blocks.new("B")
    add_patch(block, layer="b")
    add_polyline(block, SLOT, layer="c")
    first = add_polyline(space, OUTLINE, layer="a")
    space.add_blockref("B", (0, 0)).grid((2, 1), (50, 0))
    add_patch(space, layer="d")
    assert order() == "abcbcd"
    space.set_redraw_order({first.dxf.handle: "FFFF"})
    assert order() == "bcbcda"


def test_widths_of_polylines():
    document, space = new_dxf()
    add_polyline(space, SLOT, lineweight=200, color=255)
    add_polyline(document.blocks.new("B"), SLOT, const_width=4, color=1)
    space.add_blockref("B", (0, 0)).set_scale(2)
    space.add_lwpolyline([(0, 0, 2, 4), (9, 0, 4, 2), (9, 9, 0, 0)])
    space.add_polyline2d(SLOT, dxfattribs={"default_start_width": 5, "default_end_width": 5})
    found = [(stroke.width, stroke.colour) for stroke in shown(document).strokes]
    assert found == [(0, BLACK), (8, "#ff0000"), (3, BLACK), (5, BLACK)]


def test_what_cannot_be_read_is_named():
    document, space = new_dxf()
    space.add_mline([(0, 0), (100, 0)], dxfattribs={"scale_factor": 10})
    space.add_point((0, 0))
    space.add_3dface(SLOT)
    space.add_polyface().append_face([(*corner, 0) for corner in SLOT])
    with space.add_mesh().edit_data() as mesh:
        mesh.add_face([(*corner, 0) for corner in SLOT])
    kinds = ["REGION", "SURFACE", "PLANESURFACE", "ACAD_PROXY_ENTITY", "AEC_WALL"]
    for _ in kinds:
        space.add_ray((0, 0), (1, 0), dxfattribs={"layer": "A"})
    content = text_of(document).encode()
    for kind in kinds:
        content = content.replace(b"\nRAY\n", f"\n{kind}\n".encode(), 1)
    linework = read_linework(content, DrawingOptions())
    assert sorted(box[1] for box in boxes(linework)) == pytest.approx([-10, 0])
    assert [place.equals(shapely.Polygon(SLOT)) for place, _ in linework.unread] == [True] * 3
    assert [warning.split()[3] for warning in linework.warnings] == kinds
    assert not read_linework(content, DrawingOptions(ignore_layers="a")).warnings


@pytest.mark.parametrize("kind", ["image", "underlay"])
def test_picture_matters_unless_it_is_traced(kind):
    document, space = new_dxf()
    if kind == "image":
        space.add_image(document.add_image_def("scan.png", (500, 240)), (0, 0), (250, 120))
    else:
        space.add_underlay(document.add_underlay_def("sheet.pdf", "pdf", "1"), (0, 0))
    assert "picture or PDF file itself" in shown(document).warnings[0]
    add_sample(space)
    assert not warnings_of(shown(document))


def test_overlay_is_not_opened():
    document, space = new_dxf()
    document.add_xref_def("other.dxf", "OTHER", flags=ezdxf.const.BLK_XREF_OVERLAY)
    space.add_blockref("OTHER", (0, 0))
    assert "'OTHER' was not opened" in shown(document).warnings[0]


@pytest.mark.parametrize("how", ["plain", "inverted", "off", "through"])
def test_clipped_reference(how):
    document, space = new_dxf()
    block = document.blocks.new("B")
    for x in (0, 20):
        add_box(block, x, 0, x + 10, 10)
        block.add_text("A", height=1).set_placement((x + 5, 5))
    block.add_hatch().paths.add_polyline_path(corners(0, 0, 40, 10))
    clip = XClip(document.blocks.new("OUTER").add_blockref("B", (50, 0)))
    space.add_blockref("OUTER", (0, 0)).set_scale(2)
    start = (-1, -1) if how == "inverted" else (0, 0)  # A line on the boundary shows.
    clip.set_block_clipping_path([start, (8 if how == "through" else 15, 11)])
    if how == "inverted":
        clip.invert_clipping_path([(-5, -5), (45, 15)], ignore_acad_compatibility=True)
    elif how == "off":
        clip.disable_clipping()
    linework = shown(document)
    left, right = (100, 0, 120, 20), (140, 0, 160, 20)
    lines, width = {
        "plain": ([left], 30),
        "inverted": ([right], 50),
        "off": ([left, right], 80),
        "through": ([(100, 0, 116, 20)], 16),
    }[how]
    assert boxes(linework) == [pytest.approx(box) for box in lines]
    assert linework.fills[0].area.area == pytest.approx(20 * width)
    assert len(linework.labels) == len(lines)
    assert ("XCLIP" in warnings_of(linework)) == (how == "through")


def test_arrays_of_hatches_and_of_clips_have_limits():
    document, space = new_dxf()
    block = document.blocks.new("B")
    add_patch(block)
    insert = space.add_blockref("B", (0, 0)).grid((250, 250), (50, 200))
    with pytest.raises(InputError, match="limit of 60,000 hatches"):
        shown(document)
    XClip(insert.grid((150, 150), (50, 200))).set_block_clipping_path(
        [Vec2.from_deg_angle(angle / 2, 99) for angle in range(720)]
    )
    with pytest.raises(InputError, match="vertices of clipping paths"):
        shown(document)


def test_reference_on_an_ignored_or_annotation_layer():
    def layers(**keys):
        return [stroke.layer for stroke in shown(document, **keys).strokes]

    document, space = new_dxf()
    block = document.blocks.new("B")
    add_box(block, 0, 0, 5, 5, layer="THIN")
    add_box(block, 9, 0, 14, 5, layer="HOLES")
    space.add_blockref("B", (20, 20), {"layer": "NOTES"})
    assert layers() == ["THIN", "HOLES"]  # All that there is cannot be annotation.
    add_polyline(space, OUTLINE)
    assert layers() == ["NOTES", "HOLES", "0"]
    assert layers(keep_layers="notes") == ["THIN", "HOLES", "0"]
    assert layers(ignore_layers="n*") == ["0"]


def test_choice_of_layout():
    document, space = new_dxf()
    add_box(document.paperspace(), 0, 0, 1, 1)
    add_box(document.layouts.new("Variant B"), 0, 0, 2, 2)
    with pytest.raises(InputError, match=r"'Layout1', 'Variant B'.*page = "):
        shown(document)
    add_box(space, 0, 0, 3, 3)
    for page, size in [(None, 3), ("model", 3), (1, 1), (2, 2), ("VARIANT b", 2)]:
        assert boxes(shown(document, page=page)) == [(0, 0, size, size)]
    with pytest.raises(InputError, match="Did you mean 'Variant B'"):
        shown(document, page="Variante B")
    with pytest.raises(InputError, match="2 layouts"):
        shown(document, page=3)


def test_layout_with_a_viewport():
    document, space = new_dxf()
    document.layers.add("OTHER")
    add_box(space, 0, 0, 3, 3)
    add_box(space, 0, 0, 4, 4, layer="OTHER")
    with pytest.raises(InputError, match="has no lines"):
        shown(document, page=1)
    sheet = document.paperspace()
    sheet.add_viewport((50, 50), (80, 80), (0, 0), 10).frozen_layers = ["OTHER"]
    linework = shown(document, page=1)
    assert boxes(linework) == [(0, 0, 3, 3)]
    assert "model space was read" in linework.notes[0]
    add_box(sheet, 0, 0, 297, 210)
    assert 'page = "Model"' in warnings_of(shown(document, page=1))


@pytest.mark.parametrize(
    ("center", "angle", "lines", "words"),
    [((99, 60), 0, 2, "whole circle"), ((99, 60), 45, 1, "left out"), ((240, 9), 0, 1, None)],
)
def test_arc_of_no_span(center, angle, lines, words):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    space.add_arc(center, 10, angle, angle)
    linework = shown(document)
    assert len(linework.strokes) == lines
    assert words in warnings_of(linework) if words else not warnings_of(linework)


@pytest.mark.parametrize("repeated", [0, 1])
def test_closed_spline_through_fit_points_is_periodic(repeated):
    document, space = new_dxf()
    points = [(100, 0), (0, 40), (-100, 0), (0, -40)]
    space.add_spline(points + points[:repeated]).closed = True
    [stroke] = shown(document).strokes
    # By symmetry each quarter is x = a(1 − 3t²/2 + t³/2), y = b(3t/2 − t³/2): 61/80 ab.
    assert shapely.Polygon(xy(stroke.points)).area == pytest.approx(61 / 20 * 4000, rel=1e-3)
    assert stroke.closed


@pytest.mark.parametrize(
    ("code", "mm"), [(7, 1e6), (9, 0.0254), (21, 304.8006096), (22, 25.4000508)]
)
def test_rare_units(code, mm):
    assert shown(new_dxf(units=code)[0]).unit_mm == pytest.approx(mm, rel=1e-9)


def test_labels():
    document, space = new_dxf("R2000")
    document.layers.add("OFF").off()
    space.add_text("hidden", dxfattribs={"layer": "OFF"})
    centred = TextEntityAlignment.MIDDLE_CENTER
    text = document.blocks.new("B").add_text("%%c12 D\\U+00E4mmung", height=2)
    text.set_placement((10, 0), align=centred)
    insert = space.add_blockref("B", (5, 5), {"rotation": 90}).set_scale(3)
    insert.add_attrib("SCALE", "1:2", dxfattribs={"height": 4}).set_placement((7, 8), align=centred)
    attributes = {"insert": (0, 50), "char_height": 3, "attachment_point": 5}
    space.add_mtext("{\\fArial|b1;Mineral}\\P\\C1;wool", attributes)
    space.add_text("left", height=2, rotation=180)
    *labels, left = shown(document).labels
    assert [label.text for label in labels] == ["Ø12 Dämmung", "1:2", "Mineral", "wool"]
    assert [label.place for label in labels] == pytest.approx([5 + 35j, 7 + 8j, 52.5j, 47.5j])
    assert [label.height for label in labels] == pytest.approx([6, 4, 3, 3])
    assert [label.direction for label in labels] == pytest.approx([1j, 1, 1, 1])
    assert -4 < left.place.real < -2


@pytest.mark.parametrize(
    ("text", "style", "is_drawn", "expected"),
    [
        ("<>", {}, True, "125"),
        ("<>", {"dimlfac": 0.1984, "dimdec": 1, "dimdsep": ord(",")}, True, "24,8"),
        ("<> cm", {"dimlfac": 0.2}, False, "25 cm"),
        ("", {"dimlfac": 2, "dimpost": "<> mm"}, False, "250 mm"),
        ('\\A1;15{\\H0.7x;\\S5#8;}"', {}, True, '15 5/8"'),
        (" ", {}, True, None),
    ],
)
def test_text_of_a_dimension(text, style, is_drawn, expected):
    document, space = new_dxf()
    dimension = space.add_linear_dim((0, -9), (0, 0), (125, 30), text=text, override=style)
    dimension.render() if is_drawn else dimension.commit()
    linework = shown(document)
    assert linework.dimensions == ([(0, 125 + 30j, 125, expected)] if expected else [])
    assert len(linework.labels) == 1


def test_dimensions_in_references_and_on_layers():
    document, space = new_dxf()
    document.layers.add("OFF").off()
    block = document.blocks.new("B")
    for layer in ("DIM", "OFF", "OLD"):
        aligned = block.add_aligned_dim((0, 0), (30, 40), 5, dxfattribs={"layer": layer})
        aligned.render().dimension.dxf.dimtype = 33
    block.add_angular_dim_cra((0, 0), 5, 0, 60, 2).render()
    space.add_blockref("B", (1, 0), {"rotation": 90}).set_scale(2)
    [dimension] = shown(document, ignore_layers="old").dimensions
    assert dimension[:3] == pytest.approx((1, -79 + 60j, 100))
    assert dimension.text == "50"


def add_wireframe(space, depth=190):
    for ring, top in ((OUTLINE, 190), (SLOT, depth), (corners(30, 60, 90, 99), depth)):
        for z in (0, top):
            add_lines(space, [(x, y, z) for x, y in ring])
        for x, y in ring:
            space.add_line((x, y, 0), (x, y, top))
    for z in (0, depth):
        space.add_circle((200, 60, z), 12)


def add_blind_wireframe(space):
    add_wireframe(space, depth=170)


def add_splines(space):
    for ring in (OUTLINE, SLOT):
        space.add_spline(ring).closed = True


@pytest.mark.parametrize(
    "draw", [add_wireframe, add_blind_wireframe, add_sample, add_hatch, add_splines]
)
def test_section_that_is_not_level_is_refused(draw):
    document, space = new_dxf()
    draw(space)
    assert not warnings_of(shown(document))
    for turn in (Matrix44.x_rotate(math.pi / 2), Matrix44.axis_rotate((1, 2, 3), 0.5)):
        for entity in space:
            entity.transform(turn)
        with pytest.raises(InputError, match=r"x-y plane.*seen from above"):
            shown(document)


def test_reference_that_lays_a_section_down_or_stands_it_up():
    document, space = new_dxf()
    block = document.blocks.new("B")
    add_sample(block)
    insert = space.add_blockref("B", (0, 0)).rotate_x(math.pi / 2)
    with pytest.raises(InputError, match="tilted by 90°"):
        shown(document)
    for entity in block:
        entity.rotate_x(-math.pi / 2)
    assert boxes(shown(document))[0] == pytest.approx((0, 0, 250, 120))
    insert.rotate_x(0.01)
    assert not warnings_of(shown(document))


def test_stray_heights_and_a_lying_model_beside_the_section():
    chance = random.Random(1)
    document, space = new_dxf()
    for ring in (OUTLINE, SLOT):
        add_lines(space, [(x, y, chance.uniform(0, 300)) for x, y in ring])
        assert not warnings_of(shown(document))
    document, space = new_dxf()
    add_sample(space)
    add_wireframe(document.blocks.new("B"))
    space.add_blockref("B", (400, 0)).rotate_x(math.pi / 2)
    [(place, _)] = shown(document).unread
    assert place.disjoint(shapely.Polygon(OUTLINE))


@pytest.mark.parametrize("padded", [True, False])
@pytest.mark.parametrize("words", ["a\nb", "a\r\n", "a\rb\r\rc", "Row\n1", "Block\n25\ncm\n0"])
def test_line_break_in_text(words, padded):
    document, space = new_dxf("R2000")
    document.blocks.new("B")
    space.add_text("@@")
    space.add_line((0, 0), (1, 1))
    space.add_mtext("@@")
    space.add_blockref("B", (0, 0)).add_attrib("TAG", "@@")
    space.add_line((0, 0), (2, 2))
    text = text_of(document)
    text = text if padded else "\n".join(line.strip() for line in text.split("\n"))
    linework = read_linework(text.replace("@@", words).encode(), DrawingOptions())
    assert boxes(linework) == [(0, 0, 1, 1), (0, 0, 2, 2)]
    assert " ".join(label.text for label in linework.labels).split() == words.split() * 3
    assert not linework.warnings
    with pytest.raises(InputError, match="damaged"):
        read_linework(
            text.replace("@@", words).replace("\n2.0", "\n2,0").encode(), DrawingOptions()
        )


@pytest.mark.parametrize(
    ("version", "code_page", "saved_as", "layer"),
    [
        ("R12", "cp1252", "cp1252", "Dämmung"),
        ("R2000", "cp1252", "utf-8", "Dämmung"),
        ("R2000", "cp1251", "cp1251", "Вата"),
        ("R2004", "gbk", "gbk", "岩棉"),
        ("R2018", "cp1252", "utf-8", "Dämmung"),
    ],
)
def test_repaired_file_keeps_its_layer_names(version, code_page, saved_as, layer):
    document, space = new_dxf(version)
    document.encoding = code_page
    add_polyline(space, OUTLINE, layer=layer)
    content = text_of(document).replace("  0\nENDSEC\n", "", 1).encode(saved_as)
    linework = read_linework(content, DrawingOptions())
    assert linework.strokes[0].layer == layer
    assert "repaired" in linework.warnings[0]

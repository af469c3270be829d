"""Finding the block on a sheet, and its cavities within it."""

import math
import re
import tomllib

import pytest
import shapely
from ezdxf.math import Matrix44
from samples.drawings.section import (
    OUTLINE,
    add_box,
    add_lines,
    add_loose_sample,
    add_polyline,
    add_sample,
    assert_is_sample,
    new_dxf,
    saved,
)

from blocksim.errors import GeometryError
from blocksim.io.drawing import read_drawing


def add_annotation(space, exploded, **attributes):
    for base, end, angle in (((0, -20), (250, 0), 0), ((-20, 0), (0, 120), 90)):
        dimension = space.add_linear_dim(base, (0, 0), end, angle=angle, dxfattribs=attributes)
        dimension.render()
        if exploded:
            dimension.dimension.explode()
    space.add_text("Block 25", dxfattribs={"insert": (170, 100), **attributes})
    space.add_mtext("Section A-A", dxfattribs={"insert": (0, 150), **attributes})


def add_frame(space, loose, **attributes):
    corners = [(-60, -90), (330, -90), (330, 180), (-60, 180)]
    (add_lines if loose else add_polyline)(space, corners, **attributes)
    if loose:
        space.add_line((200, -90), (200, -50), dxfattribs=attributes)
        space.add_line((200, -50), (330, -50), dxfattribs=attributes)
    else:
        add_box(space, 200, -90, 330, -50, **attributes)
    space.add_line((200, -70), (330, -70), dxfattribs=attributes)
    space.add_text("Drawing no. 7", dxfattribs={"insert": (210, -65), **attributes})


@pytest.mark.parametrize("loose", [False, True])
@pytest.mark.parametrize("layered", [False, True])
def test_dimensions_centre_lines_frame_and_title_block(tmp_path, layered, loose):
    def layer(name):
        return {"layer": name} if layered else {}

    document, space = new_dxf()
    document.linetypes.add("CENTER", [2.0, 1.25, -0.25, 0.25, -0.25])
    (add_loose_sample if loose else add_sample)(space)
    add_annotation(space, loose, **layer("DIMENSIONS"))
    space.add_line((-10, 60), (260, 60), dxfattribs=layer("AXIS"))
    for start, end in (((180, 30), (220, 30)), ((200, 10), (200, 50))):
        space.add_line(start, end, dxfattribs={"linetype": "CENTER"})
    add_frame(space, loose, **layer("FRAME"))
    drawing = read_drawing(saved(document, tmp_path))
    assert_is_sample(drawing)
    for word in ("390 × 270", "TEXT", "MTEXT", "2 dashed", "SOLID" if loose else "DIMENSION"):
        assert word in " ".join(drawing.notes)


def test_sheet_edge_around_a_frame_and_a_title_block_apart(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    add_box(space, -80, -100, 340, 197)
    add_box(space, -60, -90, 330, 187)
    add_box(space, 200, -85, 325, -45)
    space.add_text("Scale 1:1", dxfattribs={"insert": (210, -65)})
    drawing = read_drawing(saved(document, tmp_path))
    assert_is_sample(drawing, quiet=False)
    assert "125 × 40" in drawing.warnings[0]


def test_solid_block_in_a_frame(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    add_frame(space, loose=False)
    drawing = read_drawing(saved(document, tmp_path))
    assert (drawing.outline.bounds, drawing.cavities) == ((0, 0, 250, 120), ())


def test_ambiguous_outline_names_the_layers_and_each_cure_works(tmp_path):
    document, space = new_dxf()
    add_sample(space, layer="B")
    add_box(space, -50, -50, 300, 200, layer="A")
    path = saved(document, tmp_path)
    with pytest.raises(GeometryError, match=r"ambiguous.*layer 'A'.*layer 'B'") as caught:
        read_drawing(path)
    outer, inner = map(tomllib.loads, re.findall(r"outline_at = \[.*?\]", str(caught.value)))
    for cure in (inner, {"outline_layer": "b"}, {"ignore_layers": ["a*"]}):
        assert_is_sample(read_drawing(path, **cure))
    for cure in (outer, {"outline_layer": "A"}):
        [cavity] = read_drawing(path, **cure).cavities
        assert len(cavity.interiors) == 3


@pytest.mark.parametrize("framed", [False, True])
@pytest.mark.parametrize("hollow", [False, True])
def test_two_outlines_side_by_side(tmp_path, hollow, framed):
    document, space = new_dxf()
    add_sample(space)
    add_box(space, 300, 0, 550, 120)
    if hollow:
        space.add_circle((400, 60), 20)
    if framed:
        add_box(space, -20, -150, 574, 270, layer="FRAME")
    path = saved(document, tmp_path)
    with pytest.raises(GeometryError, match=r"2 outlines side by side.*outline_at"):
        read_drawing(path)
    assert_is_sample(read_drawing(path, outline_at=(80, 25)))
    assert len(read_drawing(path, outline_at=(400, 60)).cavities) == hollow
    with pytest.raises(GeometryError, match="within no outline"):
        read_drawing(path, outline_at=(900, 900))


def test_island_with_a_hole_stays_solid(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    for box in [(10, 10, 110, 110), (30, 30, 90, 90), (50, 50, 70, 70)]:
        add_box(space, *box)
    for x in (130, 160, 190):
        add_box(space, x, 10, x + 20, 110)
    cavities = read_drawing(saved(document, tmp_path)).cavities
    assert [cavity.area for cavity in cavities] == [6400, 2000, 2000, 2000, 400]


def test_lone_island_is_kept_with_a_warning(tmp_path):
    document, space = new_dxf()
    for box in [(0, 0, 250, 120), (10, 10, 240, 110), (100, 50, 120, 70)]:
        add_box(space, *box)
    drawing = read_drawing(saved(document, tmp_path))
    assert [cavity.area for cavity in drawing.cavities] == [23000 - 400]
    assert "island" in drawing.warnings[0]


@pytest.mark.parametrize("form", ["closed", "open", "branching"])
def test_cavity_on_an_end(tmp_path, form):
    document, space = new_dxf()
    notch = [(0, 40), (30, 40), (30, 80), (0, 80)]
    add_lines(space, [*OUTLINE, (0, 80), (0, 40)] if form == "branching" else OUTLINE)
    add_polyline(space, notch, close=form == "closed")
    drawing = read_drawing(saved(document, tmp_path))
    assert drawing.outline.equals(shapely.box(0, 0, 250, 120))
    assert [cavity.bounds for cavity in drawing.cavities] == [(0, 40, 30, 80)]


def test_loose_diamonds_that_touch_at_their_corners(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    for x in (40, 70, 100):
        for y in (30, 60, 90):
            add_lines(space, [(x - 15, y), (x, y - 15), (x + 15, y), (x, y + 15)])
    assert [c.area for c in read_drawing(saved(document, tmp_path)).cavities] == [450] * 9


def test_thin_web_is_kept(tmp_path):
    document, space = new_dxf()
    for x0, y0, x1, y1 in [(0, 0, 500, 120), (0.3, 10, 250, 110), (250.3, 10, 490, 110)]:
        add_lines(space, [(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
    first, second = read_drawing(saved(document, tmp_path)).cavities
    assert (first.bounds, second.bounds) == ((0.3, 10, 250, 110), (250.3, 10, 490, 110))


def test_grid_of_plain_centre_lines_makes_no_cavities(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    for x in (50, 125, 200):
        space.add_line((x, 15), (x, 105))
        for y in (30, 90):
            space.add_circle((x, y), 10)
    for y in (30, 90):
        space.add_line((35, y), (215, y))
    drawing = read_drawing(saved(document, tmp_path))
    assert len(drawing.cavities) == 6
    assert "closing no shape" in drawing.warnings[0]


def test_dashed_shape_within_the_block_is_reported(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    add_box(space, 170, 60, 230, 100, linetype="HIDDEN", layer="POCKET")
    path = saved(document, tmp_path)
    assert re.search("'POCKET'.*keep_layers", read_drawing(path).warnings[0])
    assert len(read_drawing(path, keep_layers=["POCKET"]).cavities) == 4


@pytest.mark.parametrize(
    ("corners", "message", "place"),
    [
        ([(170, 60), (230, 100), (230, 60), (170, 100)], "crosses itself", (200, 80)),
        ([(200, 60), (260, 60), (260, 100), (200, 100)], "beyond the block", (255, 80)),
    ],
)
def test_faulty_cavity_is_placed(tmp_path, corners, message, place):
    document, space = new_dxf()
    add_sample(space)
    add_polyline(space, corners)
    with pytest.raises(GeometryError, match=message) as caught:
        read_drawing(saved(document, tmp_path))
    assert caught.value.places == (place,)


def test_outline_divided_by_a_line(tmp_path):
    document, space = new_dxf()
    add_lines(space, [(0, 0), (100, 0), (250, 0), (250, 120), (100, 120), (0, 120)])
    space.add_line((100, 0), (100, 120))
    with pytest.raises(GeometryError, match="divide the outline"):
        read_drawing(saved(document, tmp_path))


@pytest.mark.parametrize("corner", [(-50, -50), (0, 0)])
def test_frame_with_lettering_in_lines_is_never_taken_for_the_block(tmp_path, corner):
    document, space = new_dxf()
    add_sample(space)
    add_box(space, *corner, 300, 200)
    for x in range(10, 100, 8):
        add_box(space, x, 150, x + 5, 158)
    path = saved(document, tmp_path)
    if corner == (0, 0):
        assert_is_sample(read_drawing(path), quiet=False)
    else:
        with pytest.raises(GeometryError, match="ambiguous"):
            read_drawing(path)


def test_outline_on_an_annotation_layer_is_not_dropped_silently(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE, layer="Construction")
    add_box(space, 10, 30, 240, 90)
    path = saved(document, tmp_path)
    assert re.search("'Construction'.*keep_layers", read_drawing(path).warnings[0])
    assert len(read_drawing(path, outline_layer="construction").cavities) == 1


def test_arrowheads_among_the_cavities_are_reported(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    add_polyline(space, [(170, 80), (174, 79), (174, 81)])
    assert "arrowheads" in read_drawing(saved(document, tmp_path)).warnings[0]


def test_plain_frame_with_a_caption_around_a_block_of_few_cavities(tmp_path):
    document, space = new_dxf()
    add_box(space, -50, -50, 300, 200)
    space.add_text("Block", dxfattribs={"insert": (0, -30)})
    add_polyline(space, OUTLINE)
    path = saved(document, tmp_path)
    assert "If the first is a frame" in read_drawing(path).warnings[0]
    assert not read_drawing(path, outline_at=(5, 5)).cavities
    add_box(space, 10, 10, 240, 50, layer="WOOL")
    with pytest.raises(GeometryError, match="ambiguous"):
        read_drawing(saved(document, tmp_path))
    add_box(space, 10, 70, 240, 110, layer="WOOL")
    drawing = read_drawing(saved(document, tmp_path), layers={"WOOL": "wool"})
    assert (drawing.outline.bounds, len(drawing.inserts)) == ((0, 0, 250, 120), 2)


@pytest.mark.parametrize(("size", "layer"), [((500, 333), "FRAME"), ((420, 297), "0")])
def test_named_or_paper_sized_frame_around_a_block_with_one_cavity(tmp_path, size, layer):
    document, space = new_dxf()
    add_box(space, -50, -50, size[0] - 50, size[1] - 50, layer=layer)
    add_polyline(space, OUTLINE)
    add_box(space, 20, 30, 230, 90)
    drawing = read_drawing(saved(document, tmp_path))
    assert [cavity.bounds for cavity in drawing.cavities] == [(20, 30, 230, 90)]


@pytest.mark.parametrize("wool", [(10, 15, 150, 35), (10, 15, 150, 25)], ids=["whole", "half"])
def test_filling_on_a_layer_that_is_not_mapped_is_reported(tmp_path, wool):
    document, space = new_dxf()
    add_sample(space)
    add_box(space, *wool, layer="WOOL")
    assert 'layers = { "WOOL"' in read_drawing(saved(document, tmp_path)).warnings[0]


def test_section_drawn_in_an_upright_plane(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    for entity in space:
        entity.transform(Matrix44.x_rotate(math.pi / 2))
    with pytest.raises(GeometryError, match="x-y plane"):
        read_drawing(saved(document, tmp_path))

"""What each face of a drawing is taken for. Expected areas are those of the shapes as drawn."""

import math
import random
import re

import pytest
import shapely
from matplotlib.textpath import TextPath
from samples.drawings.section import (
    OUTLINE,
    SLOT,
    add_box,
    add_cavities,
    add_lines,
    add_polyline,
    add_sample,
    assert_is_sample,
    new_dxf,
    saved,
    svg_file,
)
from samples.drawings.styles import hatch_lines

import blocksim
from blocksim.errors import GeometryError, InputError
from blocksim.io.drawing import read_drawing, write_drawing

ROWS = (15, 50, 85)
SLOTS = [(x, y, x + 50, y + 20) for y in ROWS for x in (10, 70, 130, 190)]


def add_slots(space, slots=SLOTS, **attributes):
    add_polyline(space, OUTLINE)
    for slot in slots:
        add_box(space, *slot, **attributes)


def assert_has_slots(drawing, asks=None, slots=SLOTS):
    assert drawing.outline.bounds == pytest.approx((0, 0, 250, 120), abs=0.01)
    assert [c.bounds for c in drawing.cavities] == [pytest.approx(s, abs=0.01) for s in slots]
    assert re.search(asks, " ".join(drawing.warnings)) if asks else not drawing.warnings


def rect(x0, y0, x1, y1, paint=""):
    return f'<rect x="{x0}" y="{120 - y1}" width="{x1 - x0}" height="{y1 - y0}" {paint}/>'


def painted(folder, body, **keys):
    return read_drawing(svg_file(folder, body, paint=""), **keys)


CLAY, AIR, PEN = 'fill="#b63"', 'fill="#fff"', 'stroke="#000" stroke-width="0.3"'
BLOCK = rect(0, 0, 250, 120, CLAY)


@pytest.mark.parametrize("past", [0, -0.03, 1.5])
@pytest.mark.parametrize("loose", [False, True])
def test_webs_as_pairs_of_lines_across_a_slot(tmp_path, loose, past):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    for y in ROWS:
        (add_lines if loose else add_polyline)(
            space, [(10, y), (240, y), (240, y + 20), (10, y + 20)]
        )
        for x in (60, 70, 120, 130, 180, 190):
            space.add_line((x, y - past), (x, y + 20 + past))
    assert_has_slots(read_drawing(saved(document, tmp_path)), "9 areas.*as webs")


def test_webs_that_cross_each_other_in_one_cavity(tmp_path):
    document, space = new_dxf()
    add_slots(space, [(10, 15, 240, 105)])
    for x in (60, 70, 120, 130, 180, 190):
        space.add_line((x, 15), (x, 105))
    for y in (35, 50, 70, 85):
        space.add_line((10, y), (240, y))
    assert_has_slots(read_drawing(saved(document, tmp_path)), "as webs")


def test_single_line_across_a_cavity_is_no_web(tmp_path):
    document, space = new_dxf()
    add_slots(space)
    space.add_line((20, 15), (20, 35))
    assert_has_slots(read_drawing(saved(document, tmp_path)), "Merged 2 areas")


def test_web_lines_through_all_slots_are_asked_about(tmp_path):
    document, space = new_dxf()
    add_slots(space, [(10, y, 240, y + 20) for y in ROWS])
    for x in (120, 130):
        space.add_line((x, -3), (x, 123))
    assert "webs" in " ".join(read_drawing(saved(document, tmp_path)).warnings)


def test_overlapping_shapes_make_one_cavity(tmp_path):
    document, space = new_dxf()
    add_slots(space, [(20, 50, 120, 70), (60, 20, 80, 100)])
    drawing = read_drawing(saved(document, tmp_path))
    assert [cavity.area for cavity in drawing.cavities] == [2000 + 1600 - 400]
    assert "Merged" in drawing.warnings[0]


@pytest.mark.parametrize("through", [False, True])
def test_views_that_projection_lines_join(tmp_path, through):
    document, space = new_dxf()
    add_cavities(space)
    for y in (0, 120, 160, 398):
        space.add_line((0, y), (250, y))
    for x in (0, 250):
        for low, high in [(0, 398)] if through else [(0, 120), (120, 160), (160, 398)]:
            space.add_line((x, low), (x, high))
    path = saved(document, tmp_path)
    assert "Left out 2 areas" in read_drawing(path).warnings[0]
    assert_is_sample(read_drawing(path, outline_at=(5, 5)))
    space.add_circle((100, 300), 20)
    if through:  # One closed shape, with two lines across it.
        assert "Ignored 2 lines" in read_drawing(saved(document, tmp_path)).warnings[0]
        return
    with pytest.raises(GeometryError, match=r"2 outlines side by side.*outline_at"):
        read_drawing(saved(document, tmp_path))


def test_tongue_that_ends_on_the_outline_is_not_dropped_silently(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    add_polyline(space, [(250, 40), (258, 40), (258, 50), (250, 50)], close=False)
    with pytest.raises(GeometryError, match="side by side"):
        read_drawing(saved(document, tmp_path))


@pytest.mark.parametrize("seed", range(4))
def test_whole_drawing_twice_a_hair_apart(tmp_path, seed):
    chance = random.Random(seed)
    document, space = new_dxf()
    for x0, y0, x1, y1 in [(0, 0, 250, 120), *SLOTS] * 2:
        corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
        add_lines(space, [tuple(v + chance.uniform(-4e-4, 4e-4) for v in c) for c in corners])
    assert_has_slots(read_drawing(saved(document, tmp_path)))


@pytest.mark.parametrize(("units", "gap_tolerance"), [("mm", 0.7), ("cm", 0.07)])
def test_gap_is_healed_by_the_key_that_its_error_gives(tmp_path, units, gap_tolerance):
    document, space = new_dxf()
    add_cavities(space)
    add_polyline(space, [*OUTLINE, (0, 0.64)], close=False)
    path, keys = saved(document, tmp_path), {"units": units, "block.material": "clay"}
    with pytest.raises(GeometryError, match=f"gap_tolerance = {gap_tolerance} "):
        blocksim.load(path, keys)
    case = blocksim.load(path, keys | {"block.gap_tolerance": gap_tolerance})
    assert (case.section().width, case.section().thickness) == pytest.approx((0.25, 0.12))
    with pytest.raises(InputError, match="across webs"):
        blocksim.load(path, keys | {"block.gap_tolerance": 50})


def test_exploded_hatching_of_a_cavity_is_asked_about(tmp_path):
    document, space = new_dxf()
    add_slots(space)
    for line in hatch_lines(shapely.box(*SLOTS[0]), math.pi / 4, 3):
        space.add_line(*line)
    assert_has_slots(read_drawing(saved(document, tmp_path)), "1 hatched area as air")


@pytest.mark.parametrize(
    "layer", ["Mineralwolle", "Füllung", "laine de roche", "Утеплитель", "保温层", "Einangrun"]
)
def test_layer_of_a_filling_in_any_language(tmp_path, layer):
    document, space = new_dxf()
    add_slots(space)
    add_box(space, *SLOTS[0], layer=layer)
    assert_has_slots(read_drawing(saved(document, tmp_path)), f'layers = {{ "{layer}"')


def test_label_that_names_a_filling(tmp_path):
    document, space = new_dxf()
    add_slots(space, layer="Holes")
    assert_has_slots(read_drawing(saved(document, tmp_path)))
    space.add_text("EPS", dxfattribs={"insert": (30, 22)})
    assert_has_slots(read_drawing(saved(document, tmp_path)), "labelled 'EPS'")


def test_coloured_filling_becomes_an_insert_by_its_colour(tmp_path):
    body = BLOCK + rect(*SLOTS[0], AIR) + rect(70, 15, 180, 35, 'fill="#fe8"')
    body += rect(120, 0, 130, 120, CLAY)
    assert_has_slots(painted(tmp_path, body), 'layers = { "#ffee88"', SLOTS[:3])
    drawing = painted(tmp_path, body, layers={"#FFEE88": "wool"})
    assert_has_slots(drawing, slots=SLOTS[:1])
    assert sorted(insert.bounds for _, insert in drawing.inserts) == SLOTS[1:3]


@pytest.mark.parametrize(
    ("block", "cavity"),
    [(CLAY, 'fill="#000"'), (f"{AIR} {PEN}", 'fill="#888"'), (CLAY, 'fill="#def"')],
)
def test_cavities_in_one_colour_of_air(tmp_path, block, cavity):
    body = rect(0, 0, 250, 120, block) + "".join(rect(*slot, cavity) for slot in SLOTS)
    assert_has_slots(painted(tmp_path, body))


@pytest.mark.parametrize("pen", ["", PEN])
def test_webs_painted_over_slots_as_areas_or_wide_strokes(tmp_path, pen):
    slots = BLOCK + "".join(rect(10, y, 240, y + 20, f"{AIR} {pen}") for y in ROWS)
    webs = "".join(rect(x, 0, x + 10, 120, f"{CLAY} {pen}") for x in (60, 120, 180))
    assert_has_slots(painted(tmp_path, slots + webs))
    webs = '<path d="M65 5V115M125 5V115M185 5V115" stroke="#b63" stroke-width="10"/>'
    assert_has_slots(painted(tmp_path, slots + webs), "Wide lines")


def test_slot_that_is_painted_out_or_only_tinted(tmp_path):
    slots = BLOCK + "".join(rect(*slot, f"{AIR} {PEN}") for slot in SLOTS)
    assert_has_slots(painted(tmp_path, slots + rect(5, 10, 65, 40, CLAY)), slots=SLOTS[1:])
    assert_has_slots(painted(tmp_path, slots + rect(0, 0, 250, 120, f'{CLAY} opacity="0.05"')))


def test_picture_that_hides_all_its_cavities_is_read_by_its_edges(tmp_path):
    slots = "".join(rect(*slot, AIR) for slot in SLOTS)
    assert_has_slots(painted(tmp_path, slots + BLOCK), "shows no cavities")
    assert_has_slots(painted(tmp_path, rect(0, 0, 250, 120, AIR) + slots), "shows no cavities")


def test_white_ground_of_a_label_is_asked_about(tmp_path):
    slots = BLOCK + "".join(rect(*slot, f"{AIR} {PEN}") for slot in SLOTS)
    assert "ground for a label" in painted(tmp_path, slots + rect(20, 38, 40, 46, AIR)).warnings[0]


def test_arrowheads_and_dots_in_a_line_drawing_are_marks(tmp_path):
    body = "".join(rect(*box, f'fill="none" {PEN}') for box in [(0, 0, 250, 120), *SLOTS])
    dots = "".join(f'<circle cx="{x + 9}" cy="{110 - y}" r="2"/>' for x, y, *_ in SLOTS)
    arrowhead = '<path d="M10 95l7 -1.5v3z"/>'
    assert_has_slots(painted(tmp_path, body + dots + arrowhead))
    assert_has_slots(
        painted(tmp_path, body + '<circle cx="65" cy="7" r="2"/>'), "marks on the solid"
    )


def test_stroke_in_the_colour_of_its_fill_widens_it(tmp_path):
    rim = f'{AIR} stroke="#fff" stroke-width="2"'
    body = BLOCK + "".join(rect(a + 1, b + 1, c - 1, d - 1, rim) for a, b, c, d in SLOTS)
    assert_has_slots(painted(tmp_path, body), "Wide lines")


def test_white_box_that_just_fits_a_text(tmp_path):
    slots = BLOCK + "".join(rect(*slot, AIR) for slot in SLOTS)
    label = rect(100, 2, 125, 12, AIR) + '<text x="105" y="116" font-size="8">15</text>'
    assert "around the text '15'" in painted(tmp_path, slots + label).warnings[0]


def test_filling_that_only_a_note_beside_the_block_names(tmp_path):
    document, space = new_dxf()
    add_slots(space)
    space.add_text("Cores filled with perlite", dxfattribs={"insert": (0, -20)})
    assert_has_slots(read_drawing(saved(document, tmp_path)), "names a filling")


def test_centre_line_in_dashes_is_quiet_and_dashed_cores_are_not(tmp_path):
    document, space = new_dxf()
    add_slots(space)
    for y in range(-10, 130, 7):
        space.add_line((100, y), (100, y + 5))
    assert_has_slots(read_drawing(saved(document, tmp_path)))
    add_lines(space, [(20, 38), (90, 38), (90, 46), (20, 46)], linetype="HIDDEN")
    assert_has_slots(read_drawing(saved(document, tmp_path)), "1 closed shape.*dashed")


def test_lines_within_the_block_are_reported_on_any_layer(tmp_path):
    document, space = new_dxf()
    add_slots(space)
    for x in (30, 36):
        space.add_line((x, 15.5), (x, 34.5), dxfattribs={"layer": "WEBS"})
    assert_has_slots(read_drawing(saved(document, tmp_path)), "Ignored 2 lines")


def test_exploded_hatching_among_faceted_holes(tmp_path):
    holes = [shapely.Point(x, y).buffer(9, 12) for x in range(24, 230, 32) for y in (25, 57.5, 90)]
    document, space = new_dxf()
    for polygon in (shapely.Polygon(OUTLINE), *holes):
        add_lines(space, polygon.exterior.coords[:-1])
    for line in hatch_lines(
        shapely.Polygon(OUTLINE) - shapely.union_all(holes), math.pi / 4, 5, 0.37
    ):
        space.add_line(*line)
    areas = [cavity.area for cavity in read_drawing(saved(document, tmp_path)).cavities]
    assert areas == pytest.approx([holes[0].area] * 21, rel=1e-4)


def test_far_end_of_a_tapered_core_in_dashes(tmp_path):
    document, space = new_dxf()
    add_slots(space, [(a - 2, b - 2, c + 2, d + 2) for a, b, c, d in SLOTS])
    for a, b, c, d in SLOTS:
        add_box(space, a + 2, b + 2, c - 2, d - 2, linetype="HIDDEN")
    assert_has_slots(read_drawing(saved(document, tmp_path)), "^Cavities with two contours[^;]*$")


@pytest.mark.parametrize("cores", [[(20, 20, 230, 100)], [(20, 20, 120, 100), (130, 20, 230, 100)]])
def test_block_with_bars_in_its_cores_is_not_silently_taken_for_a_frame(tmp_path, cores):
    document, space = new_dxf()
    add_slots(space, cores)
    for x in (50, 90):
        space.add_circle((x, 60), 6)
    space.add_text("Type 2", dxfattribs={"insert": (10, 5)})
    path = saved(document, tmp_path)
    drawing = read_drawing(path)
    assert drawing.outline.bounds[2] == 250 or "as a frame" in drawing.warnings[0]
    assert [cavity.bounds for cavity in read_drawing(path, outline_at=(5, 60)).cavities] == cores


def test_each_line_as_a_filled_bar(tmp_path):
    bars = [
        rect(a - 0.2, b - 0.2, c + 0.2, d + 0.2)
        for x0, y0, x1, y1 in [(0, 0, 250, 120), *SLOTS]
        for a, b, c, d in ((x0, y0, x1, y0), (x0, y1, x1, y1), (x0, y0, x0, y1), (x1, y0, x1, y1))
    ]
    assert_has_slots(painted(tmp_path, "".join(bars)), "bands were read as lines")


def test_each_edge_as_two_lines(tmp_path):
    document, space = new_dxf()
    for x0, y0, x1, y1 in [(0, 0, 250, 120), *SLOTS]:
        for side in (-0.25, 0.25):
            add_box(space, x0 - side, y0 - side, x1 + side, y1 + side)
    assert_has_slots(read_drawing(saved(document, tmp_path)), "two close lines")


@pytest.mark.parametrize("count", [1, 2])
def test_tapered_cores_have_their_mean_contour(tmp_path, count):
    document, space = new_dxf()
    add_slots(space, [(20, 20, 120, 100), (26, 22, 114, 98)])
    if count > 1:
        space.add_circle((190, 60), 40)
        space.add_circle((190, 60), 34)
        space.add_text("Top view", dxfattribs={"insert": (10, 5)})
    drawing = read_drawing(saved(document, tmp_path))
    assert [c.area for c in drawing.cavities] == pytest.approx([94 * 78, math.pi * 37**2][:count])
    assert "tapered" in drawing.warnings[-1]


@pytest.mark.parametrize("suffix", [".dxf", ".svg"])
def test_written_core_with_a_narrow_gap_is_no_taper(tmp_path, suffix):
    gap = shapely.box(20, 20, 120, 100) - shapely.box(24, 24, 116, 96)
    block = {"width": 250, "thickness": 120, "material": "clay"}
    cavities = [gap, shapely.box(140, 20, 230, 50), shapely.box(140, 60, 230, 100)]
    write_drawing(blocksim.Case(block=block, cavities=cavities), tmp_path / f"a{suffix}")
    assert read_drawing(tmp_path / f"a{suffix}").cavities[0].equals(gap)


@pytest.mark.parametrize("text", ["TOP", "365", "S", "Ziegel", "A"])
def test_lettering_as_closed_shapes_is_asked_about(tmp_path, text):
    document, space = new_dxf()
    add_sample(space)
    for letter in TextPath((170, 80), text, size=14).to_polygons():
        add_polyline(space, letter.tolist()[:-1])
    assert "lettering" in " ".join(read_drawing(saved(document, tmp_path)).warnings)


@pytest.mark.parametrize("text", ["", "TOP"])
def test_trimmed_chevrons_are_no_lettering_and_hide_none(tmp_path, text):
    document, space = new_dxf()
    add_box(space, 0, 0, 250, 240)
    for number, leg in enumerate([25] * 4 + [19, 22, 16]):
        x, y = 35 + 60 * (number % 4), 40 + 60 * (number // 4)
        middle = shapely.LineString([(x - 25, y - 15), (x, y), (x + leg, y - 0.6 * leg)])
        add_polyline(space, middle.buffer(4, cap_style="flat", join_style="mitre").exterior.coords)
    for letter in TextPath((100, 180), text, size=14).to_polygons() if text else ():
        add_polyline(space, letter.tolist()[:-1])
    warnings = read_drawing(saved(document, tmp_path)).warnings
    assert any("lettering" in warning for warning in warnings) == bool(text)


@pytest.mark.parametrize(
    ("slots", "asks"),
    [
        ([(3, 3, 247, 117)], "93 % air"),
        ([(10, 15, 120, 35), (120.3, 15, 240, 35)], "web at x = 120.*under 0.75 mm"),
        ([(10, 15, 120, 35), (10, 60, 200, 60.2)], "no wider than a line"),
        ([(x, 10, x + 12, 110) for x in range(10, 240, 20)], "along the heat flow.*rotate = 90"),
    ],
)
def test_outcome_that_no_block_has(tmp_path, slots, asks):
    document, space = new_dxf()
    add_slots(space, slots)
    assert_has_slots(read_drawing(saved(document, tmp_path)), asks, slots)


def test_either_answer_settles_slots_along_the_flow(tmp_path):
    document, space = new_dxf()
    add_slots(space, [(x, 10, x + 12, 110) for x in range(10, 240, 20)])
    for angle in (0, 90):
        assert not read_drawing(saved(document, tmp_path), rotate=angle).warnings


@pytest.mark.parametrize("angle", [1.3, -4.6])
def test_outline_traced_by_hand_and_askew(tmp_path, angle):
    chance = random.Random(2)
    document, space = new_dxf()
    for corners in (OUTLINE, SLOT):
        points = shapely.Polygon(corners).segmentize(5).exterior.coords[:-1]
        noisy = [(x + chance.gauss(0, 0.08), y + chance.gauss(0, 0.08)) for x, y in points]
        add_polyline(space, noisy).rotate_z(math.radians(angle))
    with pytest.raises(GeometryError, match=f"rotate = {-angle} "):
        read_drawing(saved(document, tmp_path))
    drawing = read_drawing(tmp_path / "block.dxf", rotate=-angle)
    assert drawing.outline.bounds[2:] == pytest.approx((250, 120), abs=0.6)


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.stp", b"ISO-10303-21;", "Cut a level section"),
        ("a.dxf", b"ISO-10303-21;", "Cut a level section"),
        ("a.stl", b"solid a\n facet normal", "Cut a level section"),
        ("a.eps", b"%!PS-Adobe-3.0 EPSF-3.0", "Convert it to PDF"),
        ("a.webp", b"RIFF\0\0\0\0WEBP", "Save it as PNG"),
    ],
)
def test_other_formats_get_the_way_to_a_section(tmp_path, name, content, advice):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=advice):
        blocksim.load(tmp_path / name)

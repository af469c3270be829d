"""DXF files in their many forms, against the closed-form areas of one section."""

import math
import random

import ezdxf
import pytest
import shapely
from ezdxf.math import Matrix44, rational_bspline_from_arc
from samples.drawings.section import (
    HOLE,
    OBROUND,
    OUTLINE,
    SLOT,
    add_box,
    add_cavities,
    add_hatch,
    add_lines,
    add_loose_sample,
    add_polyline,
    add_sample,
    assert_is_sample,
    new_dxf,
    saved,
)

from blocksim.errors import GeometryError, InputError
from blocksim.io.drawing import read_drawing


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
def test_every_version(tmp_path, version, fmt):
    document, space = new_dxf(version)
    add_sample(space)
    units = "mm" if version == "R12" else None
    assert_is_sample(read_drawing(saved(document, tmp_path, fmt), units))


def test_ellipses_and_splines(tmp_path):
    document, space = new_dxf()
    space.add_open_spline([*OUTLINE, OUTLINE[0]], degree=1)
    # Straight sides as cubic pieces, as illustration programs export them.
    sides = [shapely.LineString(side) for side in zip(SLOT, SLOT[1:] + SLOT[:1], strict=True)]
    controls = [s.interpolate(t / 3, normalized=True).coords[0] for s in sides for t in range(3)]
    knots = [0, *(knot for knot in range(5) for _ in range(3)), 4]
    space.add_open_spline([*controls, SLOT[0]], knots=knots)
    space.add_ellipse(HOLE[:2], (0, HOLE[2]), 1)
    space.add_line((40, 70), (120, 70))
    space.add_line((40, 100), (120, 100))
    space.add_ellipse((120, 85), (15, 0), 1, -math.pi / 2, math.pi / 2)
    space.add_spline().apply_construction_tool(rational_bspline_from_arc((40, 85), 15, 90, 270))
    assert_is_sample(read_drawing(saved(document, tmp_path)), rel=1e-4)


def test_true_ellipse_and_closed_splines(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    space.add_ellipse((50, 30), (30, 10), 0.4)
    space.add_spline().set_closed(
        [(100, 40, 0), (140, 40, 0), (140, 80, 0), (100, 80, 0)], degree=2
    )
    around = [
        (200 + 20 * math.cos(k / 8 * math.pi), 90 + 20 * math.sin(k / 8 * math.pi))
        for k in range(16)
    ]
    space.add_spline(around).closed = True
    ellipse, periodic, fitted = read_drawing(saved(document, tmp_path)).cavities
    assert ellipse.area == pytest.approx(math.pi * 0.4 * 1000, rel=1e-7)
    # Four parabolic arcs, each with two thirds of the corner's triangle.
    assert periodic.area == pytest.approx(800 + 2 / 3 * 800, rel=1e-4)
    assert fitted.area == pytest.approx(math.pi * 400, rel=3e-3)


@pytest.mark.parametrize("over", [None, add_sample, add_loose_sample])
def test_hatch_alone_or_over_its_lines(tmp_path, over):
    document, space = new_dxf()
    add_hatch(space, layer="HATCH")
    if over:
        over(space)
    assert_is_sample(read_drawing(saved(document, tmp_path)))


def test_hatch_of_a_part_with_a_window_for_text(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    hatch = space.add_hatch()
    hatch.paths.add_polyline_path([(170, 0), (250, 0), (250, 120), (170, 120)])
    hatch.paths.add_polyline_path([(190, 80), (230, 80), (230, 90), (190, 90)], flags=8)
    drawing = read_drawing(saved(document, tmp_path))
    assert_is_sample(drawing, quiet=False)
    assert "filling" in drawing.warnings[0]  # The hatch covers the round hole.
    hatch.paths.add_edge_path(flags=0).add_arc(HOLE[:2], HOLE[2])
    assert_is_sample(read_drawing(saved(document, tmp_path)))


def test_wipeout_hides_a_cavity_but_not_the_lines_behind_text(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    add_box(space, 180, 80, 200, 100)
    for x, y, size in ((170, 70, 40), (60, 30, 10)):
        space.add_wipeout([(x, y), (x + size, y + size)])
        space.add_text("A", height=3).set_placement((x + 2, y + 2))
    assert_is_sample(read_drawing(saved(document, tmp_path)))


def test_white_hatch_alone_is_ink(tmp_path):
    document, space = new_dxf()
    add_hatch(space).rgb = (255, 255, 255)
    assert_is_sample(read_drawing(saved(document, tmp_path)))


@pytest.mark.parametrize("copies", [1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_loose_lines_in_any_order_and_drawn_twice(tmp_path, seed, copies):
    _, scratch = new_dxf()
    for _ in range(copies):
        add_loose_sample(scratch)
    entities, chance = list(scratch), random.Random(seed)
    chance.shuffle(entities)
    document, space = new_dxf()
    for entity in entities:
        if entity.dxftype() == "LINE" and chance.random() < 0.5:
            entity.dxf.start, entity.dxf.end = entity.dxf.end, entity.dxf.start
        space.add_foreign_entity(entity)
    drawing = read_drawing(saved(document, tmp_path))
    assert_is_sample(drawing)
    assert any("on top of others" in note for note in drawing.notes) == (copies == 2)


def test_polylines_over_loose_lines_over_pieces(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    add_sample(space, layer="COPY")
    add_loose_sample(space)
    space.add_line((0, 0), (100, 0))
    space.add_arc(HOLE[:2], HOLE[2], 10, 95)
    assert_is_sample(read_drawing(saved(document, tmp_path)))


def test_outline_of_overlapping_pieces_on_two_layers(tmp_path):
    document, space = new_dxf()
    add_cavities(space)
    add_polyline(space, [(100, 0), (250, 0), (250, 120), (90, 120)], close=False, layer="A")
    add_polyline(space, [(160, 0), (0, 0), (0, 120), (90, 120)], close=False, layer="B")
    assert_is_sample(read_drawing(saved(document, tmp_path)))


def test_untidy_polylines_in_three_dimensions(tmp_path):
    document, space = new_dxf()
    corners = [(0, 0), (0, 120), (0, 120), (100, 120), (250, 120), (250, 0), (1e-12, 0)]
    space.add_polyline3d([(x, y, 7) for x, y in corners])
    add_cavities(space)
    assert_is_sample(read_drawing(saved(document, tmp_path)))


@pytest.mark.parametrize("mirror", ["none", "scale", "extrusion"])
def test_nested_turned_and_mirrored_references(tmp_path, mirror):
    document, space = new_dxf()
    inner = document.blocks.new("INNER", base_point=(5, 5))
    add_sample(inner)
    middle = document.blocks.new("MIDDLE")
    sizes = {"xscale": 2 if mirror == "none" else -2, "yscale": 2}
    middle.add_blockref("INNER", (3, 4), {"rotation": 30, **sizes})
    back = {"xscale": 0.5, "yscale": 0.5, "rotation": -30}
    if mirror == "scale":
        back |= {"xscale": -0.5, "rotation": 30}
    if mirror == "extrusion":
        back["extrusion"] = (0, 0, -1)
    space.add_blockref("MIDDLE", (-70, 20), back)
    assert_is_sample(read_drawing(saved(document, tmp_path)))


def test_entities_with_flipped_extrusion(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    flipped = {"extrusion": (0, 0, -1)}
    add_polyline(space, [(-x, y) for x, y in SLOT], **flipped)
    space.add_circle((-HOLE[0], HOLE[1]), HOLE[2], dxfattribs=flipped)
    add_polyline(space, [(-x, y, -bulge) for x, y, bulge in OBROUND], **flipped)
    assert_is_sample(read_drawing(saved(document, tmp_path)))


def test_turned_array_of_stretched_circles(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    document.blocks.new("HOLE").add_circle((0, 0), 5)
    array = space.add_blockref("HOLE", (200, 30), {"rotation": 90, "xscale": 2})
    array.grid(size=(4, 2), spacing=(40, 50))
    cavities = read_drawing(saved(document, tmp_path)).cavities
    centres = [tuple(round(v, 6) for v in cavity.centroid.coords[0]) for cavity in cavities]
    assert centres == [(x, y) for y in (30, 80) for x in (80, 120, 160, 200)]
    assert [cavity.area for cavity in cavities] == pytest.approx([50 * math.pi] * 8)


def test_what_is_not_shown_is_not_read(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    document.layers.add("OLD").off()
    document.layers.add("OLDER").freeze()
    add_box(space, 170, 60, 190, 80, layer="OLD")
    add_box(space, 200, 60, 220, 80, invisible=1)
    add_box(document.blocks.new("BOX"), 200, 90, 220, 110, layer="SHOWN")
    space.add_blockref("BOX", (0, 0), {"layer": "OLDER"})
    add_box(document.paperspace(), 0, 0, 420, 297)
    path = saved(document, tmp_path)
    drawing = read_drawing(path)
    assert_is_sample(drawing)
    for word in ("'OLD'", "'OLDER'", "invisible", "paper space"):
        assert word in drawing.notes[-1]
    assert len(read_drawing(path, keep_layers="old").cavities) == 4


def test_section_in_paper_space_only(tmp_path):
    document, _ = new_dxf()
    add_sample(document.paperspace())
    assert_is_sample(read_drawing(saved(document, tmp_path)))


@pytest.mark.parametrize("shape", ["outline", "cavity"])
@pytest.mark.parametrize("loose", [False, True])
def test_small_gap_is_healed_and_wide_gap_is_placed(tmp_path, shape, loose):
    def draw(gap):
        document, space = new_dxf()
        whole, (first, *rest) = (SLOT, OUTLINE) if shape == "outline" else (OUTLINE, SLOT)
        add_polyline(space, whole)
        space.add_circle(HOLE[:2], HOLE[2])
        add_polyline(space, OBROUND)
        line = add_polyline(space, [(first[0] + gap, first[1]), *rest, first], close=False)
        if loose:
            line.explode()
        return saved(document, tmp_path)

    healed = read_drawing(draw(0.001))
    assert_is_sample(healed)
    assert "Healed 1 gap" in healed.notes[0]
    x, y = (0, 0) if shape == "outline" else SLOT[0]
    with pytest.raises(GeometryError, match=rf"gap of 2 between .*\({x + 2}, {y}\)") as caught:
        read_drawing(draw(2))
    assert sorted(caught.value.places) == [(x, y), (x + 2, y)]
    assert len(caught.value.linework) >= 4


def test_gaps_at_every_corner(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    for line in [(11, 15, 149, 15), (150, 16, 150, 34), (149, 35, 11, 35), (10, 34, 10, 16)]:
        space.add_line(line[:2], line[2:])
    with pytest.raises(GeometryError, match="not closed") as caught:
        read_drawing(saved(document, tmp_path))
    assert len(caught.value.places) == 8


@pytest.mark.parametrize("seed", range(3))
def test_every_end_a_little_off(tmp_path, seed):
    chance = random.Random(seed)
    document, space = new_dxf()
    add_loose_sample(space)
    add_loose_sample(space)
    for line in space.query("LINE"):
        for end in ("start", "end"):
            line.dxf.set(end, line.dxf.get(end) + [chance.uniform(-2e-4, 2e-4) for _ in "xy"])
    assert_is_sample(read_drawing(saved(document, tmp_path)), rel=1e-4)


@pytest.mark.parametrize(
    ("units", "scale", "shift"),
    [("MM", 1, 1e6), ("MM", 1, -3e8), ("IN", 1 / 25.4, 0), ("M", 1e-3, 1e3), ("CM", 0.1, 0)],
)
def test_other_units_and_far_from_the_origin(tmp_path, units, scale, shift):
    document, space = new_dxf(units=getattr(ezdxf.units, units))
    add_loose_sample(space)
    space.add_line((-shift / scale, 0), (-shift / scale, 5), dxfattribs={"layer": "STRAY"})
    for entity in space:
        entity.transform(Matrix44.scale(scale) @ Matrix44.translate(shift, shift / 3, 0))
    assert_is_sample(read_drawing(saved(document, tmp_path)))


@pytest.mark.parametrize(
    ("units", "found"),
    [(0, "250 × 120"), (ezdxf.units.M, "250 × 120 m"), (ezdxf.units.CM, "2500 × 1200 mm")],
)
def test_missing_or_absurd_units_are_asked_for(tmp_path, units, found):
    document, space = new_dxf(units=units)
    add_sample(space)
    path = saved(document, tmp_path)
    drawing = read_drawing(path)
    assert_is_sample(drawing, quiet=False)
    assert "drawing_units" in drawing.warnings[0]
    assert found in drawing.warnings[0]
    assert_is_sample(read_drawing(path, "MM"))


def test_size_that_fits_several_units_is_not_guessed(tmp_path):
    document, space = new_dxf(units=0)
    add_box(space, 0, 0, 25, 12)
    path = saved(document, tmp_path)
    with pytest.raises(InputError, match=r"25 × 12.*drawing_units"):
        read_drawing(path)
    assert read_drawing(path, "cm").outline.bounds == (0, 0, 250, 120)
    assert read_drawing(path, drawing_width=500).outline.bounds == (0, 0, 500, 240)


@pytest.mark.parametrize("angle", [90, 180, -90, 30, 0.01])
def test_rotate_undoes_a_turn(tmp_path, angle):
    document, space = new_dxf()
    add_sample(space)
    for entity in space:
        entity.rotate_z(math.radians(-angle))
    path = saved(document, tmp_path)
    assert_is_sample(read_drawing(path, rotate=round(angle)))
    if angle == 30:
        with pytest.raises(GeometryError, match="rotate = 30 "):
            read_drawing(path)


@pytest.mark.parametrize(
    ("version", "layer"), [("R2000", "Dämmung"), ("R2000", "Вата"), ("R2018", "岩棉")]
)
def test_layers_of_inserts(tmp_path, version, layer):
    document, space = new_dxf(version)
    add_sample(space)
    add_polyline(document.blocks.new("FILL"), OBROUND)
    space.add_blockref("FILL", (0, 0), {"layer": layer})
    space.add_hatch(dxfattribs={"layer": layer}).paths.add_polyline_path(OBROUND)
    drawing = read_drawing(saved(document, tmp_path), layers={layer.upper(): "wool"})
    [(material, insert)] = drawing.inserts
    assert (material, insert.area) == ("wool", pytest.approx(2400 + 225 * math.pi))
    assert len(drawing.cavities) == 2


def test_layers_that_are_misnamed_or_forgotten(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE, layer="CLAY")
    add_lines(space, SLOT, layer="WOOL")
    path = saved(document, tmp_path)
    assert "read as air" in read_drawing(path).warnings[0]
    with pytest.raises(InputError, match="Did you mean 'WOOL'"):
        read_drawing(path, layers={"WOL": "wool"})
    with pytest.raises(InputError, match=r"block\.material"):
        read_drawing(path, layers={"CLAY": "clay"})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_file_saved_again_by_an_editor(tmp_path, encoding):
    document, space = new_dxf()
    add_sample(space, layer="Stein ä")
    path = saved(document, tmp_path)
    padded = path.read_text("utf-8").replace("\n", "  \n")
    path.write_text(f"\n{padded}\n", encoding=encoding, newline="\r\n")
    assert_is_sample(read_drawing(path))


@pytest.mark.parametrize("header", ["", "9\n$ACADVER\n1\nAC1009\n", "9\n$INSUNITS\n70\n4\n"])
@pytest.mark.parametrize("start", ["100\nAcDbEntity\n8\nA\n100\nAcDbPolyline", "8\nA"])
def test_newer_polyline_under_an_old_header(tmp_path, header, start):
    corners = "".join(f"10\n{x}\n20\n{y}\n" for x, y in OUTLINE)
    line = f"0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n{start}\n90\n4\n70\n1\n{corners}"
    head = header and f"0\nSECTION\n2\nHEADER\n{header}0\nENDSEC\n"
    (tmp_path / "a.dxf").write_text(f"{head}{line}0\nENDSEC\n0\nEOF\n")
    assert read_drawing(tmp_path / "a.dxf", outline_layer="A").outline.equals(
        shapely.Polygon(OUTLINE)
    )


def test_bare_entities_section(tmp_path):
    sides = zip(OUTLINE, OUTLINE[1:] + OUTLINE[:1], strict=True)
    lines = "".join(
        f"0\nLINE\n8\n0\n10\n{a}\n20\n{b}\n11\n{c}\n21\n{d}\n" for (a, b), (c, d) in sides
    )
    path = tmp_path / "BLOCK.DXF"
    path.write_text(f"999\nby a script\n0\nSECTION\n2\nENTITIES\n{lines}0\nENDSEC\n0\nEOF")
    drawing = read_drawing(path)
    assert drawing.outline.bounds == (0, 0, 250, 120)
    assert "states no units" in drawing.warnings[0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.dwg", b"AC1032\0\0\0\0", "DWG.*Save it as DXF"),
        ("a.dxf", b"AC1027\0\0\0\0", "DWG.*Save it as DXF"),
        ("a.dxf", b"", "empty"),
        ("a.svg", b" \r\n", "empty"),
        ("a.wkt", b"\xef\xbb\xbf", "empty"),
        ("a.dxf", b"<html>Not found</html>", "not a DXF file"),
        ("a.svg", b"%PDF-1.7", "end is missing"),
        ("a.step", b"ISO-10303-21;", "level section.*DXF"),
    ],
)
def test_other_files_are_named_for_what_they_are(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read_drawing(tmp_path / name)


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.99])
def test_truncated_file(tmp_path, fmt, share):
    document, space = new_dxf()
    add_sample(space)
    path = saved(document, tmp_path, fmt)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match="cut off"):
        read_drawing(path)


@pytest.mark.parametrize("number", ["12,5", "nan", "1e999"])
def test_damaged_number_is_not_guessed(tmp_path, number):
    document, space = new_dxf()
    add_sample(space)
    path = saved(document, tmp_path)
    path.write_text(path.read_text().replace(" 40\n12.0\n", f" 40\n{number}\n"))
    with pytest.raises(InputError, match=r"damaged|finite"):
        read_drawing(path)


def test_drawing_without_lines(tmp_path):
    document, space = new_dxf()
    with pytest.raises(InputError, match="no lines"):
        read_drawing(saved(document, tmp_path))
    space.add_3dface(OUTLINE)
    with pytest.raises(InputError, match=r"no lines.*\n.*3DFACE.*explode"):
        read_drawing(saved(document, tmp_path))

"""Drawings in cases: one λ_eq however the section is given, and sections written and read back."""

import subprocess
import sys

import ezdxf
import pytest
import shapely
from commands import run
from ezdxf.math import Matrix44
from ezdxf.path import make_path, to_splines_and_polylines
from samples.drawings.section import (
    OBROUND,
    OUTLINE,
    SLOT,
    add_box,
    add_hatch,
    add_loose_sample,
    add_polyline,
    add_sample,
    new_dxf,
    saved,
    svg_file,
)

import blocksim
from blocksim import Case, InputError
from blocksim.io.drawing import read_drawing, write_drawing

CLAY = {"block.material": "c", "materials.c.conductivity": 0.4}
TIGHT = 0.0005


def solved(path, tolerance=0.005, **keys):
    changes = CLAY | {f"block.{key}": value for key, value in keys.items()}
    return blocksim.solve(blocksim.load(path, changes), tolerance)


def typed(cavities, block=None, **keys):
    block = {"material": "c", **(block or {"width": 250, "thickness": 120})}
    materials = {"c": {"conductivity": 0.4}, "soft wool/1": {"conductivity": 0.04}}
    return Case(block=block, materials=materials, cavities=cavities, **keys)


def circle(x, y, diameter):
    return {"circle": {"center": [x, y], "diameter": diameter}}


@pytest.fixture(scope="module")
def reference():
    """The sample as a case's own shapes, with true circles at the slot's ends."""
    rectangles = [{"rectangle": [10, 15, 150, 35]}, {"rectangle": [40, 70, 120, 100]}]
    circles = [circle(200, 30, 24), circle(40, 85, 30), circle(120, 85, 30)]
    return blocksim.solve(typed(rectangles + circles), TIGHT).lambda_eq


def add_splines(space):
    _, scratch = new_dxf()
    add_sample(scratch)
    for entity in to_splines_and_polylines(map(make_path, scratch)):
        space.add_entity(entity)


@pytest.mark.parametrize(
    "form", [add_sample, add_loose_sample, add_hatch, add_splines, "svg", "wkt"]
)
def test_every_form_gives_the_typed_cases_result(tmp_path, reference, form):
    if form == "svg":
        path = svg_file(tmp_path)
    elif form == "wkt":
        holes = [
            shapely.box(10, 15, 150, 35),
            shapely.Point(200, 30).buffer(12, quad_segs=64),
            shapely.LineString([(40, 85), (120, 85)]).buffer(15, quad_segs=64),
        ]
        path = tmp_path / "block.wkt"
        path.write_text(shapely.Polygon(OUTLINE, [hole.exterior for hole in holes]).wkt)
    else:
        document, space = new_dxf()
        form(space)
        path = saved(document, tmp_path)
    slot, hole, _ = blocksim.load(path, CLAY).cavities
    assert slot.rectangle == (10, 15, 150, 35)
    assert (*hole.circle.center, hole.circle.diameter) == pytest.approx((200, 30, 24), abs=0.005)
    assert solved(path, TIGHT).lambda_eq == pytest.approx(reference, rel=TIGHT)


def test_circle_of_arcs_is_a_circle_and_a_slight_ellipse_is_not(tmp_path):
    document, space = new_dxf()
    add_polyline(space, OUTLINE)
    add_polyline(space, [(40, 60, 1), (60, 60, 1)])
    for start, end in ((10, 100), (100, 135), (135, 10)):
        space.add_arc((100, 60), 10, start, end)
    space.add_ellipse((150, 60), (10, 0), 0.997)
    first, second, oval = blocksim.load(saved(document, tmp_path), CLAY).cavities
    assert (first.circle.diameter, second.circle.diameter, oval.circle) == (20, 20, None)


def test_case_file_in_other_units_with_shapes_of_its_own(tmp_path):
    document, space = new_dxf(units=ezdxf.units.IN)
    add_sample(space)
    add_polyline(space, OBROUND, layer="Wool")
    for entity in space:
        entity.transform(Matrix44.scale(1 / 25.4))
    (tmp_path / "my drawings").mkdir()
    saved(document, tmp_path / "my drawings")
    (tmp_path / "case.toml").write_text(
        "Units = 'CM'\n[Block]\nDrawing = 'my drawings\\block.dxf'\nmaterial = 'clay'\n"
        "rotate = '180,0'\nlayers = { WOOL = 'mineral-wool' }\n"
        "[[cavities]]\nrectangle = [1, 1, 2, 2]\n"
    )
    case = blocksim.load(tmp_path / "case.toml")
    assert (case.block.width, case.block.thickness) == (25, 12)
    assert case.cavities[0].rectangle == (1, 1, 2, 2)
    assert case.cavities[1].circle.center == (5, 9)
    assert [insert.material for insert in case.inserts] == ["mineral-wool"]
    blocksim.save(case, tmp_path / "copy.toml")
    assert blocksim.load(tmp_path / "copy.toml").to_dict() == case.to_dict() | {"format": 1}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"drawing_units": "milimetres"}, "block.drawing_units"),
        ({"drawing_unit": "mm"}, "drawing_units"),
        ({"rotate": "left"}, "block.rotate"),
        ({"layers": ["WOOL"]}, "block.layers"),
        ({"drawing": "blok.dxf"}, "Did you mean 'block.dxf'"),
    ],
)
def test_bad_keys_are_named(tmp_path, keys, message):
    document, space = new_dxf()
    add_sample(space)
    with pytest.raises(InputError, match=message):
        solved(saved(document, tmp_path), **keys)


@pytest.mark.parametrize(
    ("key", "hint"), [("drawng", "Did you mean 'drawing'"), ("rotate", "is for a drawing")]
)
def test_keys_of_a_drawing_are_hinted_at_without_one(key, hint):
    with pytest.raises(InputError, match=hint):
        blocksim.load("slots-a", {f"block.{key}": "90"})


def test_file_that_cannot_be_read_is_refused_before_its_material_is_asked_for(tmp_path):
    (tmp_path / "block.dwg").write_bytes(b"AC1032\0\0")
    assert "Save it as DXF" in run("solve", tmp_path / "block.dwg").err


def test_material_of_an_insert_layer_is_set_as_the_refusal_advises(tmp_path):
    document, space = new_dxf()
    add_sample(space)
    add_polyline(space, SLOT, layer="INSERT_cork")
    path = saved(document, tmp_path)
    changes = {"block.material": "clay", "materials.cork.conductivity": 0.05}
    with pytest.raises(InputError, match=r"block\.layers\.LAYER=cork"):
        blocksim.load(path, changes)
    case = blocksim.load(path, changes | {"block.layers.INSERT_cork": "cork"})
    assert case.section().materials["cork"].conductivity == 0.05


def test_warning_about_units_reaches_the_result(tmp_path):
    document, space = new_dxf(units=ezdxf.units.M)
    add_sample(space)
    assert any("drawing_units" in text for text in solved(saved(document, tmp_path)).warnings)


@pytest.mark.parametrize("play", [0, 2])
def test_tongue_wraps_into_the_groove(tmp_path, play):
    document, space = new_dxf()
    tongue = [(250, 45), (260, 45), (260, 75), (250, 75)]
    groove = [(0, 75), (10 + play, 75), (10 + play, 45), (0, 45)]
    add_polyline(space, [*OUTLINE[:2], *tongue, *OUTLINE[2:], *groove])
    add_box(space, 30, 15, 220, 35)
    gap = [{"rectangle": [10, 45, 10 + play, 75]}] if play else []
    wrapped = blocksim.solve(typed([{"rectangle": [30, 15, 220, 35]}, *gap]), TIGHT)
    result = solved(saved(document, tmp_path), TIGHT)
    assert result.void_fraction == pytest.approx(wrapped.void_fraction)
    assert result.lambda_eq == pytest.approx(wrapped.lambda_eq, rel=TIGHT)


def test_round_tongue_fits_its_round_groove(tmp_path):
    document, space = new_dxf()
    tongue, groove = [(250, 50, 1), (250, 70)], [(0, 70, -1), (0, 50)]
    add_polyline(space, [*OUTLINE[:2], *tongue, *OUTLINE[2:], *groove]).explode()
    result = solved(saved(document, tmp_path))
    assert (result.void_fraction, result.lambda_eq) == (0, pytest.approx(0.4))


def test_grooved_face_and_rounded_corners_are_solved(tmp_path):
    document, space = new_dxf()
    groove = [(100, 0), (100, 2), (110, 2), (110, 0)]
    add_polyline(space, [(0, 3, 0.4142), (3, 0), *groove, (247, 0, 0.4142), (250, 3), *OUTLINE[2:]])
    result = solved(saved(document, tmp_path))
    # They take 0.08 % of the area of a solid block.
    assert result.converged
    assert result.lambda_eq == pytest.approx(0.4, rel=0.01)


ISLANDS = shapely.Polygon(
    shapely.box(10, 10, 140, 110).exterior,
    [shapely.box(x, 40, x + 20, 80).exterior for x in (30, 80)],
)
WOOL = {"material": "soft wool/1"}
CASES = {
    "circles": lambda: blocksim.load("round-holes"),
    "tongue and groove": lambda: blocksim.load("clay-block", {"wall": None}),
    "islands": lambda: typed([ISLANDS]),
    "on an end, in inches": lambda: typed(
        [{"rectangle": [0, 1, 3.125, 2]}], {"width": 9.625, "thickness": 4}, units="in"
    ),
    "inserts": lambda: typed(
        [{"rectangle": [10, 10, 240, 50]}],
        name='<b>&"\x01',
        inserts=[
            WOOL | {"rectangle": [100, 0, 120, 120]},
            WOOL | circle(50, 30, 20),
            WOOL | {"rectangle": [150, 70, 230, 110]},
            {"material": "c"} | circle(190, 90, 20),
        ],
    ),
}


@pytest.mark.parametrize("suffix", [".dxf", ".svg", ".wkt"])
@pytest.mark.parametrize("name", CASES)
def test_written_section_reads_back_to_the_same_result(tmp_path, name, suffix):
    case, path = CASES[name](), tmp_path / f"block{suffix}"
    if suffix == ".wkt" and case.inserts:
        with pytest.raises(InputError, match="inserts"):
            write_drawing(case, path)
        assert not list(tmp_path.iterdir())
        return
    write_drawing(case, path)
    assert not read_drawing(path, "mm").warnings
    kept = case.to_dict()
    changes = {key: kept[key] for key in ("materials", "air", "inside", "outside") if key in kept}
    changes |= {"block.material": case.block.material, "block.drawing_units": "mm"}
    before, after = blocksim.solve(case), blocksim.solve(blocksim.load(path, changes))
    assert after.void_fraction == pytest.approx(before.void_fraction, rel=1e-6)
    assert after.lambda_eq == pytest.approx(before.lambda_eq, rel=0.001)


def test_shipped_clay_block_has_the_areas_of_its_design():
    case = blocksim.load("clay-block")
    slots = 12.8 * (6 * 211 + 6 * 205 + 3 * 123)
    grip_holes = 2 * (38 * 50.4 - (4 - 3.14159265) * 12**2)
    play = 3 * (9 * 29.5 - 8 * 28)
    assert case.section().void_fraction * 248 * 300 == pytest.approx(slots + grip_holes + play)
    assert not case.warnings


def test_import_loads_no_format_library():
    code = (
        "import sys, blocksim.io.drawing;"
        "print({'ezdxf', 'svgelements', 'scipy.spatial'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"

"""Shapes as people give them. Expected areas are worked by hand; λ_eq is layout A's or exact."""

import math
import pickle

import pytest
import shapely
from pytest import approx
from samples.plain_blocks import FIXED_FACES, SLOT, SLOT_LAMBDA, agree, block, holds
from shapely import affinity, box

import blocksim
from blocksim import InputError, solve
from blocksim.model.geometry.noding import clean_faces


def areas(result):
    return [round(cavity.area * 1e6, 3) for cavity in result.cavities]


@pytest.mark.parametrize(
    "shape",
    [
        {"polygon": SLOT},
        {"polygon": SLOT[::-1]},
        {"polygon": [*SLOT, SLOT[0]]},
        {"polygon": [*SLOT, [10 + 1e-12, 30 - 1e-12]]},
        {"polygon": [*SLOT, [10 - 1e-12, 30 + 1e-12]]},
        {"polygon": [SLOT[0], SLOT[0], [100, 30], *SLOT[1:], SLOT[3]]},
        {"polygon": [[10, 30], [240, 30 + 1e-6], [240, 90], [10 - 1e-6, 90]]},
        {"rectangle": [240, 90, 10, 30]},
        {"rectangle": [10, 90, 240, 30]},
        {"wkt": "POLYGON ((10 30, 240 30, 240 90, 10 90, 10 30))"},
        {"wkt": "polygon((10 30,240 30,240 90,10 90))"},
        {"wkt": "POLYGON Z ((10 30 1, 240 30 1, 240 90 1, 10 90 1, 10 30 1))"},
        box(10, 30, 240, 90),
    ],
)
def test_every_way_to_give_the_slot_is_layout_a(shape):
    result = solve(block(cavities=[shape]))
    assert holds(result, SLOT_LAMBDA, 1e-4)
    assert result.lambda_eq == approx(SLOT_LAMBDA, rel=1e-3)
    assert result.nodes < 1000
    (warning,) = result.warnings
    assert "the case names none" in warning


def test_an_edge_slightly_off_the_axis_does_not_blow_up_the_mesh():
    result = solve(block(cavities=[affinity.rotate(box(10, 30, 240, 90), 0.01)]))
    assert result.lambda_eq == approx(SLOT_LAMBDA, rel=1e-3)
    assert result.nodes < 2000


@pytest.mark.parametrize("gap", [0, 1e-6, -1e-6, -20])
def test_cavities_that_meet_or_overlap_merge_with_a_warning(gap):
    result = solve(block(cavities=[box(10, 30, 100, 90), box(100 + gap, 30, 240, 90)]))
    assert areas(result) == [13800]
    assert holds(result, SLOT_LAMBDA, 1e-4)
    assert "cavities[0] and cavities[1]" in result.warnings[0]


@pytest.mark.parametrize("angle", [0, 30])
@pytest.mark.parametrize(
    ("second", "expected"), [(box(125, 50, 145, 70), [1000]), (box(125, 60, 145, 80), [600, 400])]
)
def test_shapes_touching_along_an_edge_or_at_a_point_leave_no_sliver(angle, second, expected):
    shapes = [affinity.rotate(s, angle, origin=(125, 60)) for s in (box(95, 40, 125, 60), second)]
    result = solve(block(cavities=shapes))
    assert areas(result) == expected
    assert len(result.section.polygons) == len(expected)
    assert result.converged


@pytest.mark.parametrize("tolerance", [0.02, 0.005, 1e-4])
@pytest.mark.parametrize("diameter", [2, 35])
@pytest.mark.parametrize("angle", [0, 0.3, math.pi / 6])
def test_tangent_circles_stay_two_cavities(tolerance, diameter, angle):
    beside = [100 + diameter * math.cos(angle), 50 + diameter * math.sin(angle)]
    circles = [{"circle": {"center": at, "diameter": diameter}} for at in ([100, 50], beside)]
    assert len(block(cavities=circles).section(tolerance).cavities) == 2


def test_a_circle_keeps_its_area():
    result = solve(block(cavities=[{"circle": {"center": [100, 50], "diameter": 30}}]))
    assert result.cavities[0].area == approx(math.pi * 0.015**2, rel=1e-12)


def test_an_insert_inside_a_cavity_leaves_the_air_around_it():
    inserts = [{"material": "wool", "rectangle": [100, 50, 120, 70]}]
    assert areas(solve(block(cavities=[{"polygon": SLOT}], inserts=inserts))) == [13400]


def test_an_insert_that_cuts_a_cavity_makes_two():
    inserts = [{"material": "body", "rectangle": [100, 20, 120, 100]}]
    cut = solve(block(cavities=[{"polygon": SLOT}], inserts=inserts))
    assert areas(cut) == [5400, 7200]
    assert agree(cut, solve(block(cavities=[box(10, 30, 100, 90), box(120, 30, 240, 90)])))


def test_an_island_stays_solid():
    result = solve(block(cavities=[box(10, 30, 240, 90) - box(100, 50, 120, 70)]))
    fields = result.fields
    assert areas(result) == [13400]
    centres = fields.points[fields.cells].mean(axis=1) * 1000
    on_island = shapely.contains_xy(box(100, 50, 120, 70), *centres.T)
    assert set(fields.conductivity[on_island]) == {0.7}


def test_later_inserts_cover_earlier_ones():
    """Layers in series: 20 mm of wool, 40 of steel and 60 of the body."""
    inserts = [
        {"material": "wool", "rectangle": [0, 0, 250, 50]},
        {"material": "steel", "rectangle": [0, 20, 250, 60]},
    ]
    expected = 120 / (20 / 0.04 + 40 / 50 + 60 / 0.7)
    assert solve(block(inserts=inserts)).lambda_eq == approx(expected, rel=1e-10)


def test_a_thin_web_in_a_wide_block_is_resolved():
    """Strips in parallel give the arithmetic mean."""
    wool = [{"material": "wool", "rectangle": [a, 0, b, 120]} for a, b in ((0, 200), (200.3, 500))]
    result = solve(block(500, inserts=wool, **FIXED_FACES))
    assert result.lambda_eq == approx((0.3 * 0.7 + 499.7 * 0.04) / 500, rel=1e-10)


def test_a_thin_slanted_web_conducts_as_a_rod():
    """A rod of 0.3 mm along x and slope 4/3 carries λ·0.3·(4/5)² per metre of the block's depth."""
    materials = {"body": {"conductivity": 1e-6}, "steel": {"conductivity": 50}}
    rod = {"material": "steel", "polygon": [[200, 0], [200.3, 0], [290.3, 120], [290, 120]]}
    result = solve(block(500, materials=materials, inserts=[rod], **FIXED_FACES), 5e-4)
    assert result.lambda_eq == approx(50 * 0.3 * 0.64 / 500, rel=1e-3)


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ({"polygon": [[10, 10], [50, 50], [50, 10], [10, 50]]}, r"crosses itself at \(30, 30\)"),
        ({"rectangle": [200, 10, 260, 20]}, "reaches x = 260 mm, beyond the block's width of 250"),
        ({"rectangle": [20, -1, 60, 20]}, "reaches y = -1 mm"),
        ({"circle": {"center": [100, 110], "diameter": 30}}, "reaches y = 125 mm"),
        (
            {"rectangle": [10, 10, 20, 20], "repeat": {"count": [13, 1], "pitch": [20, 0]}},
            "reaches x = 260 mm",
        ),
        ({"rectangle": [10, 10, 10, 50]}, "no area"),
        ({"polygon": [[10, 10], [20, 20], [30, 30]]}, "no area"),
        ({"wkt": "LINESTRING (0 0, 1 1)"}, "must be a POLYGON"),
        ({"wkt": "POLYGON ((0 0, 1"}, "cannot be read"),
        ({"wkt": "POLYGON ((0 0, 1 nan, 5 5, 0 0))"}, "finite|cannot be read"),
    ],
)
def test_a_bad_shape_is_named_with_its_fault(shape, message):
    with pytest.raises(InputError, match=rf"cavities\[1\].*({message})"):
        block(cavities=[box(100, 100, 110, 110), shape])


def test_a_case_from_shapely_polygons_is_layout_a():
    case = blocksim.Case.from_shapes(
        box(0, 0, 250, 120) - box(10, 30, 240, 90),
        material=0.7,
        inside={"heat_transfer_coefficient": 5},
        outside={"heat_transfer_coefficient": 20},
    )
    assert holds(solve(case), SLOT_LAMBDA, 1e-4)


def test_a_case_is_frozen_and_changed_by_copy():
    case = block(cavities=[{"polygon": SLOT}])
    before = case.to_dict()
    solve(case)
    changed = case.replace({"materials.body.conductivity": 0.5})
    assert case.to_dict() == before
    assert changed.materials["body"].conductivity == 0.5
    assert pickle.loads(pickle.dumps(case)) == case
    with pytest.raises(TypeError, match="frozen"):
        case.probes["middle"] = (1, 1)
    with pytest.raises(ValueError, match="frozen"):
        case.block.width = 1


def test_only_shapes_that_touch_go_through_the_overlay(monkeypatch):
    overlaid = []

    def spy(polygons, *more):
        overlaid.append(len(polygons))
        return clean_faces(polygons, *more)

    monkeypatch.setattr("blocksim.model.geometry.overlay.clean_faces", spy)
    boxes = [box(10, 10, 20, 20), box(30, 10, 50, 20), box(40, 10, 60, 20), box(70, 10, 90, 20)]
    case = blocksim.Case.from_shapes(box(0, 0, 250, 120), boxes, material=0.7)
    assert shapely.area(case.section().cavities) == approx([100e-6, 300e-6, 200e-6])
    assert case.section().warnings[0].startswith("cavities[1] and cavities[2] overlap")
    assert overlaid == [2]


@pytest.mark.parametrize(
    ("shape", "place"),
    [
        ({"polygon": [[200, 15], [225, 15], [285, 105], [260, 105]]}, (285, 105)),
        ({"wkt": "POLYGON ((20 -5, 90 30, 60 70, 20 -5))"}, (20, -5)),
        ({"rectangle": [200, 20, 260, 60]}, (260, 40)),
        ({"circle": {"center": [10, 50], "diameter": 30}}, (-5, 50)),
    ],
)
def test_a_shape_that_leaves_the_block_is_marked_where_it_reaches_furthest(shape, place):
    with pytest.raises(blocksim.InputError) as caught:
        block(cavities=[shape])
    assert caught.value.places[0] == approx(place)

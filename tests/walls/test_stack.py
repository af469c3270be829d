"""The levels of a wall. Every expected value follows from the geometry by hand."""

import numpy as np
import pytest
import shapely
from samples.wall_blocks import clay_block, grooved, tongued

from blocksim import Case, load
from blocksim.model.geometry.section import AIR
from blocksim.model.masonry import bare_masonry, stack_of

BED = {"material": "mortar", "thickness": 12, "block_height": 238}
STRIPS = [[0, 90], [210, 300]]
PLASTER = [{"material": "gypsum", "thickness": 15}]
LINING = [{"material": "air", "thickness": 40}, {"material": "plasterboard", "thickness": 10}]
OPEN_JOINT = {"material": "air", "width": 2}
# Points as drawn, in mm.
WEB, JOINT = (10, 50), (250.5, 50)
NEAR_HOLE, MIDDLE_HOLE, INSERT = (100, 50), (100, 150), (100, 250)


def walled(bed=None, keys=None, **wall):
    return Case(
        block={"width": 250, "thickness": 300, "material": "clay"},
        cavities=[{"rectangle": [20, y, 230, y + 60]} for y in (20, 120)],
        inserts=[{"rectangle": [20, 220, 230, 280], "material": "eps"}],
        wall={"bed_joint": BED | (bed or {}), **wall},
        **(keys or {}),
    )


def stacked(*args, **kwargs):
    case = walled(*args, **kwargs)
    return stack_of(case, case.wall_section())


def regions_at(stack, point):
    """The region of `parts` in each level, at a drawn point."""
    x, y = stack.course.from_drawn(*np.array(point, float))
    within = np.flatnonzero(shapely.contains_xy(stack.course.polygons, x, y))
    region = within[0] + 1 if len(within) else 0
    return stack.regions[:, np.searchsorted(stack.bands, y), region]


def column(stack, point):
    """What fills each level at a drawn point, from the bottom up."""
    names = np.array([*stack.parts.materials, "air"])
    return names[stack.parts.material_index[regions_at(stack, point)]].tolist()


def cavity_height(stack, point):
    return stack.cavity_heights[regions_at(stack, point)[0] - 1]


def test_full_bed_is_half_a_block_and_half_a_joint_between_the_layers():
    stack = stacked(inside_layers=PLASTER)
    assert (stack.mirrored, stack.joint_level) == (True, 1)
    assert stack.heights == pytest.approx([0.119, 0.006])
    assert stack.bands == pytest.approx([0.015])
    assert column(stack, WEB) == ["clay", "mortar"]
    assert column(stack, NEAR_HOLE) == ["air", "mortar"]
    assert column(stack, INSERT) == ["eps", "mortar"]
    assert column(stack, (100, -5)) == ["gypsum", "gypsum"]
    assert stack.cavity_heights == pytest.approx([0.238, 0.238])
    assert np.isnan(stack.breadth).all()


def test_each_gap_between_strips_is_a_cavity_as_broad_as_the_joint_is_thick():
    stack = stacked({"strips": [[210, 290], [0, 40], [40, 90]]}, {"air": {"emissivity": 0.5}})
    parts = stack.parts
    assert stack.bands == pytest.approx([0.09, 0.21, 0.29])
    assert regions_at(stack, MIDDLE_HOLE).tolist() == [2, 3]
    assert regions_at(stack, (10, 295)).tolist() == [0, 4]
    assert column(stack, INSERT) == ["eps", "mortar"]
    assert list(parts.materials) == ["clay", "eps", "mortar"]
    assert parts.material_index.tolist() == [0, AIR, AIR, AIR, AIR, 1, 2]
    assert parts.cavity_boxes[2:].ravel() == pytest.approx(
        [0, 0.09, 0.25, 0.21, 0, 0.29, 0.25, 0.3]
    )
    assert parts.endless.tolist() == [False, False, True, True]
    assert parts.emissivity.tolist() == [[0.5, 0.5]] * 4
    assert stack.breadth[2:] == pytest.approx([0.012, 0.012])
    assert stack.cavity_heights == pytest.approx([0.238, 0.238, 0.012, 0.012])


@pytest.mark.parametrize("bed", [{"material": "Air"}, {"strips": []}])
def test_joint_without_mortar_is_one_gap(bed):
    stack = stacked(bed)
    assert len(stack.bands) == 0
    assert stack.regions[1].tolist() == [[3, 3, 3, 3]]
    assert list(stack.parts.materials) == ["clay", "eps"]


def test_solid_fill_and_inline_mortar_are_materials_of_the_stack():
    stack = stacked({"material": None, "conductivity": 0.2, "strips": STRIPS, "fill": "EPS"})
    assert column(stack, MIDDLE_HOLE) == ["air", "eps"]
    assert column(stack, WEB) == ["clay", "wall.bed_joint"]
    assert [each.conductivity for each in stack.parts.materials.values()] == [0.675, 0.0355, 0.2]


def test_joint_on_the_webs_lets_cavities_inserts_and_the_head_joints_fill_through():
    head = {"material": "render", "width": 10, "strips": STRIPS, "fill": "wool"}
    stack = stacked({"cover": "webs", "strips": STRIPS}, head_joint=head)
    assert column(stack, WEB) == ["clay", "mortar"]
    assert column(stack, (10, 150)) == ["clay", "air"]
    assert column(stack, JOINT) == ["render", "mortar"]
    assert column(stack, (251, 150)) == ["wool", "wool"]
    assert column(stack, INSERT) == ["eps", "eps"]
    assert regions_at(stack, MIDDLE_HOLE).tolist() == [2, 2]
    assert stack.cavity_heights == pytest.approx([1, 1, 0.012])


def test_plaster_in_a_groove_gets_mortar_and_the_layer_does_not():
    wall = {"inside_layers": PLASTER, "bed_joint": BED | {"cover": "webs"}}
    case = clay_block(grooved(), wall=wall)
    stack = stack_of(case, case.wall_section())
    assert column(stack, (12, 1)) == ["gypsum", "mortar"]
    assert column(stack, (12, -1)) == ["gypsum", "gypsum"]


def test_mortar_sinks_into_cavities_and_open_joints_below_the_strips_only():
    bed = {"intrusion": 8, "strips": STRIPS}
    stack = stacked(bed, head_joint=OPEN_JOINT, inside_layers=LINING)
    assert (stack.mirrored, stack.joint_level) == (False, 2)
    assert stack.heights == pytest.approx([0.23, 0.008, 0.012])
    assert column(stack, NEAR_HOLE) == column(stack, JOINT) == ["air", "mortar", "mortar"]
    assert column(stack, MIDDLE_HOLE) == column(stack, (100, -20)) == ["air"] * 3
    assert column(stack, INSERT) == ["eps", "eps", "mortar"]
    heights = [cavity_height(stack, point) for point in (NEAR_HOLE, MIDDLE_HOLE, (100, -20))]
    assert heights == pytest.approx([0.23, 0.238, 1])


def test_lid_closes_the_blocks_own_cavities_even_without_a_joint():
    stack = stacked({"lid": 10, "thickness": 0}, head_joint=OPEN_JOINT, inside_layers=LINING)
    assert (stack.mirrored, stack.joint_level) == (False, None)
    assert stack.heights == pytest.approx([0.228, 0.01])
    assert column(stack, NEAR_HOLE) == ["air", "clay"]
    assert column(stack, JOINT) == column(stack, (100, -20)) == ["air", "air"]
    assert column(stack, INSERT) == ["eps", "eps"]
    assert [cavity_height(stack, point) for point in (NEAR_HOLE, JOINT)] == pytest.approx(
        [0.228, 1]
    )
    assert "mortar" not in stack.parts.materials


def test_lid_leaves_the_gap_behind_a_tongue_open():
    case = clay_block(tongued(groove=14), wall={"bed_joint": BED | {"lid": 10}})
    stack = stack_of(case, case.wall_section())
    assert column(stack, (12, 60)) == ["air", "air", "mortar"]
    assert column(stack, (100, 60)) == ["air", "skeleton", "mortar"]


def test_under_a_lid_mortar_sinks_only_into_the_head_joint():
    stack = stacked({"lid": 10, "intrusion": 30}, head_joint=OPEN_JOINT)
    assert stack.heights == pytest.approx([0.208, 0.02, 0.01, 0.012])
    assert column(stack, NEAR_HOLE) == ["air", "air", "clay", "mortar"]
    assert column(stack, JOINT) == ["air", "mortar", "mortar", "mortar"]
    assert len(stacked({"lid": 10, "intrusion": 10.000001}).heights) == 3


def test_cavities_that_are_filled_to_the_bottom_keep_a_height():
    stack = stacked({"intrusion": 238})
    assert stack.heights == pytest.approx([0.238, 0.012])
    assert column(stack, NEAR_HOLE) == ["mortar", "mortar"]
    assert (stack.cavity_heights > 0).all()


def test_given_height_holds_for_all_cavities_but_the_joints_gaps():
    stack = stacked({"strips": STRIPS}, {"air": {"model": "iso15099", "height": 2500}})
    assert stack.cavity_heights == pytest.approx([2.5, 2.5, 0.012])


@pytest.mark.parametrize("bed", [None, BED | {"thickness": 0}])
def test_wall_that_does_not_change_with_height_has_one_level(bed):
    case = walled(bed_joint=bed)
    stack = stack_of(case, case.wall_section())
    assert not case.wall.in_3d
    assert stack.regions.tolist() == [[[0, 1, 2, 3]]]
    assert stack.cavity_heights.tolist() == [1, 1]


@pytest.mark.parametrize("key", ["thickness", "lid", "intrusion"])
def test_any_change_with_height_needs_three_dimensions(key):
    assert walled({"thickness": 0, key: 5}).wall.in_3d


def test_bare_masonry_is_the_case_without_its_layers():
    case = load("plastered-wall")
    expected = case.replace({"wall.inside_layers": [], "wall.outside_layers": []})
    bare = bare_masonry(case)
    assert bare.to_dict() == expected.to_dict()
    assert bare.wall_section().thickness == case.section().thickness
    assert case.wall_section().thickness > case.section().thickness
    assert bare_masonry(bare) is bare

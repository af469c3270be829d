"""Real outlines. Expected areas are worked by hand; conductivities are those of plain blocks."""

import numpy as np
import pytest
import shapely
from samples.wall_blocks import SLOTS, clay_block, dovetailed, grooved, tongued
from shapely import Polygon, box
from shapely.affinity import rotate, scale, translate

import blocksim
from blocksim import Case, InputError
from blocksim.errors import GeometryError

PLAIN = box(0, 0, 250, 120)


def at_origin(*shapes):
    x0, y0, _, _ = shapes[0].bounds
    return [translate(shape, -x0, -y0) for shape in shapes]


def with_ends(points, pitch=250):
    """A block whose two ends both follow these points, from the inside face outwards."""
    return Polygon([*((x + pitch, y) for x, y in points), *points[::-1]])


def assert_agree(first, second):
    one, other = (blocksim.solve(case, 0.001).lambda_eq_bounds for case in (first, second))
    assert max(one[0], other[0]) <= min(one[1], other[1])


def half_round(quad_segs, x):
    return shapely.Point(x, 60).buffer(12, quad_segs=quad_segs)


@pytest.mark.parametrize(
    "outline",
    [
        tongued(),
        dovetailed(),
        with_ends([(0, 0), (12, 30), (0, 60), (12, 90), (0, 120)]),
        with_ends([(0, 0), (0, 60), (15, 60), (15, 120)]),
        with_ends([(0, 0), (0.02, 120)]),
        (PLAIN | half_round(40, 250)) - half_round(33, 0),
        (PLAIN | box(250, 40 - 1e-6, 260, 80 + 1e-6)) - box(0, 40, 10, 80),
        (PLAIN | box(250, 40.01, 260, 79.99)) - box(0, 40, 10, 80),
    ],
    ids=["tongue", "dovetail", "zigzag", "step", "askew", "arcs", "tight", "slack"],
)
def test_ends_that_fit_give_the_plain_block(outline):
    case = clay_block(outline)
    section = case.section()
    assert section.width == pytest.approx(0.25, rel=2e-5)
    assert len(section.cavities) == 3
    assert section.warnings == ()
    assert_agree(case, clay_block(PLAIN))


def test_tongue_on_the_left():
    outline, *slots = at_origin(*(scale(s, -1, 1, origin=(0, 0)) for s in [tongued(), *SLOTS]))
    assert_agree(clay_block(outline, slots), clay_block(PLAIN))


def test_gap_behind_a_short_tongue_is_air():
    case = clay_block(tongued(tongue=7))
    assert case.section().void_fraction == pytest.approx((3 * 210 * 20 + 3 * 40) / 30000)
    assert_agree(case, clay_block(PLAIN, [*SLOTS, box(7, 40, 10, 80)]))


def test_long_tongue_holds_the_joint_open():
    section = clay_block(tongued(tongue=12), []).section()
    assert section.width == pytest.approx(0.252)
    assert shapely.area(section.cavities) == pytest.approx([2 * 40e-6] * 2)


def test_open_joint_is_warned_of_where_it_is_drawn():
    warning = blocksim.solve(clay_block(tongued(tongue=12))).warnings[0]
    assert "x = 251 mm" in warning and "joint open" in warning


def test_tongue_that_does_not_fit_is_warned_of():
    section = clay_block((PLAIN | box(250, 39, 260, 81)) - box(0, 40, 10, 80), []).section()
    assert section.width == pytest.approx(0.26)
    assert "tongue fits the groove" in section.warnings[0]


def staggered_wall():
    """Three pitches of a wall with no line of symmetry, whose middle slots cross every x."""
    rows = [(12, [(8, 100), (108, 232)]), (38, [(25, 150), (158, 257)]), (64, [(20, 252)])]
    rows.append((90, [(5, 70), (78, 236)]))
    return [
        box(x0 + shift, y, x1 + shift, y + 18)
        for shift in (-240, 0, 240)
        for y, slots in rows
        for x0, x1 in slots
    ]


def block_of(wall, joint):
    outline = with_ends(joint, 240)
    return at_origin(outline, *(slot for slot in wall if outline.contains(slot)))


JOINT = [(0, 0), (0, 34), (19, 34), (19, 86), (0, 86), (0, 120)]
ELSEWHERE = [(104, 0), (104, 34), (154, 34), (154, 60), (256, 60), (256, 86), (74, 86), (74, 120)]


@pytest.mark.parametrize("joint", [JOINT, ELSEWHERE])
def test_cavities_do_not_depend_on_where_the_joint_is_drawn(joint):
    outline, *slots = block_of(staggered_wall(), joint)
    section = clay_block(outline, slots).section()
    boxes = 1000 * section.cavity_boxes
    assert sorted(boxes[:, 2] - boxes[:, 0]) == pytest.approx([65, 92, 99, 124, 125, 158, 232])


def test_same_wall_cut_at_another_place():
    wall = staggered_wall()
    cases = []
    for joint in (JOINT, ELSEWHERE):
        outline, *slots = block_of(wall, joint)
        assert len(slots) == 7
        cases.append(clay_block(outline, slots, air={"model": "iso6946"}))
    assert_agree(*cases)


def test_interlocking_block_gives_the_endless_wall():
    # Blocks n pitches long lose c/n by their ends, so two of them give the endless wall's value.
    def conductivity(outline, slots):
        inserts = [(slot, "wool") for slot in slots]
        return blocksim.solve(Case.from_shapes(outline, material=0.5, inserts=inserts)).lambda_eq

    pitch = [slot & box(0, 0, 240, 120) for slot in staggered_wall()]
    pitch = [slot for slot in pitch if slot.area]
    one = conductivity(box(0, 0, 240, 120), pitch)
    three = conductivity(
        box(0, 0, 720, 120), [translate(slot, 240 * n) for n in range(3) for slot in pitch]
    )
    endless = (3 * three - one) / 2
    outline, *slots = block_of(staggered_wall(), JOINT)
    assert one < 0.995 * endless
    assert conductivity(outline, slots) == pytest.approx(endless, rel=0.003)


def test_probes_and_points_stay_in_the_drawn_frame():
    outline, *slots = block_of(staggered_wall(), JOINT)
    points = {"tongue": (255, 47), "shell": (2, 5), "middle": (130, 60)}
    result = blocksim.solve(clay_block(outline, slots, probes=points))
    assert result.temperature_at(15, 47) == pytest.approx(result.probes["tongue"])
    for name, point in points.items():
        assert result.temperature_at(*point) == pytest.approx(result.probes[name])
    # The web at x = 104 carries far more heat than the slot beside it.
    assert result.heat_flux_at(104, 21)[1] > 2 * result.heat_flux_at(60, 21)[1]


def test_points_stay_in_the_drawn_frame_where_the_pitch_starts_elsewhere():
    outline, *slots = block_of(staggered_wall(), ELSEWHERE)
    result = blocksim.solve(clay_block(outline, slots))
    assert result.section.start == pytest.approx(0.030)
    # The drawing starts at x = 74 of the wall, so the web at x = 240 is drawn at x = 166.
    assert result.heat_flux_at(166, 21)[1] > 2 * result.heat_flux_at(100, 21)[1]


@pytest.mark.parametrize("outline", [grooved(), box(8, 8, 242, 112).buffer(8)])
def test_grooves_and_rounded_corners_conduct_as_solid_but_weigh_nothing(outline):
    case = clay_block(outline)
    assert_agree(case, clay_block(PLAIN))
    # The tips of the corners, where they are thinner than 0.05 mm, are closed.
    tips = 8 * 0.05 * 0.5
    solid = case.section().gross_density / 1800 * 30000
    assert solid == pytest.approx(outline.area - 12600, abs=tips)
    assert case.section().warnings == ()


def test_deep_recess_is_air_and_is_warned_of():
    section = clay_block(PLAIN - box(100, 0, 150, 60), []).section()
    assert section.void_fraction == pytest.approx(0.1)
    assert "open to a face" in section.warnings[0]


def test_block_that_should_have_been_turned_is_warned_of():
    [turned] = at_origin(rotate(tongued(), 90))
    assert "rotate = 90" in clay_block(turned, []).section().warnings[0]


def test_grip_hole_is_air_and_its_island_stays_solid():
    outline = (tongued() - box(100, 30, 160, 90)) | box(120, 50, 140, 70)
    section = Case(block={"outline": outline.wkt, "material": "clay"}).section()
    assert shapely.area(section.cavities) == pytest.approx([3200e-6])


def test_outline_survives_saving_and_changing(tmp_path):
    case = clay_block(tongued(8))
    blocksim.save(case, tmp_path / "copy.toml")
    assert blocksim.load(tmp_path / "copy.toml").block == case.block
    assert case.replace({"block.outline": tongued(10).wkt}).block.width == 260


@pytest.mark.parametrize(
    ("keys", "message", "place"),
    [
        ({"cavities": [{"rectangle": [4, 50, 30, 60]}]}, r"cavities\[0\] leaves", (7, 55)),
        ({"probes": {"p": [255, 10]}}, "probes.p .* outside the block's outline", (255, 10)),
        ({"outline": "POLYGON ((0 0, 9 9, 9 0, 0 9))"}, "outline crosses itself", (4.5, 4.5)),
        ({"outline": box(5, 0, 9, 9).wkt}, r"by \(-5, 0\)", (5, 0)),
        ({"outline": (box(0, 0, 9, 9) | box(20, 0, 21, 1)).wkt}, "separate piece", (20.5, 0.5)),
    ],
)
def test_faults_are_named_and_placed(keys, message, place):
    keys = dict(keys)
    block = {"outline": keys.pop("outline", tongued().wkt), "material": "clay"}
    with pytest.raises(GeometryError, match=message) as caught:
        Case(block=block, **keys)
    assert caught.value.places[0] == pytest.approx(place, abs=0.5)
    assert caught.value.linework


def test_outline_past_the_limit_is_refused():
    x = np.linspace(0, 250, 8000)
    y = np.random.default_rng(0).uniform(0, 2, len(x))
    with pytest.raises(InputError, match="limit of 5,000,000"):
        clay_block(Polygon([*zip(x, y - y.min(), strict=True), (250, 120), (0, 120)]))


def test_outline_and_size_exclude_one_another():
    with pytest.raises(InputError, match="leave out width and thickness"):
        Case(block={"outline": tongued().wkt, "width": 250, "material": "clay"})


@pytest.mark.parametrize("seed", range(12))
def test_any_outline_keeps_its_mass_and_does_not_overlap_its_neighbour(seed):
    random = np.random.default_rng(seed)
    heights = np.linspace(0, 120, 7) + random.uniform(-4, 4, (2, 7))
    left = zip(random.uniform(0, 25, 7), heights[0], strict=True)
    right = zip(random.uniform(230, 255, 7), heights[1], strict=True)
    [outline] = at_origin(Polygon([*right, *list(left)[::-1]]))
    result = blocksim.solve(clay_block(outline, []), 0.02)
    pitch, thickness = 1000 * result.section.width, outline.bounds[3]
    assert (outline & translate(outline, pitch)).area < 0.1
    assert (outline & translate(outline, pitch - 0.2)).area > 0
    assert result.gross_density == pytest.approx(1800 * outline.area / pitch / thickness, rel=1e-3)
    assert result.converged

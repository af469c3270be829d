"""The geometry of periodic ends. Expected sizes are worked by hand, or are those of the shapes as
drawn, which no end cuts."""

from collections import Counter

import numpy as np
import pytest
import shapely
from samples.wall_blocks import SLOTS, clay_block, dovetailed, grooved, tongued
from shapely import Polygon, box
from shapely.affinity import rotate, translate

import blocksim
from blocksim import InputError
from blocksim.cli.main import main
from blocksim.io.display.description import description
from blocksim.io.drawing import write_drawing
from blocksim.io.plots.sections import plot_case
from blocksim.io.report.page import report_html
from blocksim.model.geometry.noding import ring_segments
from blocksim.model.measures import measure
from blocksim.validation.hand_method import hand_method

PLAIN = box(0, 0, 250, 120)
NOISE = 2e-6 * 250
MORTAR = {"head_joint": {"material": "mortar", "width": 10}}


def periodic(*cavities, **keys):
    return clay_block(PLAIN, cavities, ends="periodic", **keys)


def areas(section):
    return 1e6 * shapely.area(section.cavities)


def sizes(section):
    """The area, breadth and depth of each cavity, in mm."""
    boxes = 1000 * section.cavity_boxes
    return np.column_stack([areas(section), boxes[:, 2:] - boxes[:, :2]])


def drawn_sizes(shapes):
    boxes = shapely.bounds(shapes)
    return np.column_stack([shapely.area(shapes), boxes[:, 2:] - boxes[:, :2]])


def end_levels(section):
    x, y = shapely.get_coordinates(section.polygons).T
    return set(y[x == 0]), set(y[x == section.width])


def assert_sound(section):
    """Valid regions within the rectangle, none of whose vertices only nearly lies on an end."""
    assert shapely.is_valid(section.polygons).all()
    x = shapely.get_coordinates(section.polygons)[:, 0]
    margin = np.minimum(x, section.width - x)
    assert ((margin == 0) | (margin >= 0.999 * section.noise)).all()


@pytest.mark.parametrize(
    ("outline", "default"),
    [(PLAIN, False), (grooved(), False), (tongued(), True), (dovetailed(), True)],
    ids=["plain", "grooved", "tongued", "dovetailed"],
)
def test_which_ends_are_periodic(outline, default):
    for ends, expected in ((None, default), ("periodic", True), ("Adiabatic", False)):
        case = clay_block(outline, ends=ends, wall={})
        assert case.section().periodic is expected
        assert case.wall_section().periodic


def test_unknown_ends_are_refused():
    with pytest.raises(InputError, match=r"block\.ends: .*periodic"):
        blocksim.load("slots-b", {"block.ends": "periodik"})


def test_slot_that_overhangs_is_one_cavity():
    section = periodic(box(20, 20, 60, 30), box(200, 50, 280, 70), box(20, 90, 50, 100)).section()
    assert areas(section) == pytest.approx([400, 1600, 300])
    assert section.polygons[1].equals(box(0.2, 0.05, 0.25, 0.07) | box(0, 0.05, 0.28 - 0.25, 0.07))
    assert 1000 * section.cavity_boxes[1] == pytest.approx([200, 50, 280, 70])
    assert 1000 * section.cavity_centres[1] == pytest.approx([240, 60])
    assert not section.endless.any()
    assert section.warnings == ()
    assert Counter(ring_segments(section.polygons)[1].tolist()) == {0: 4, 1: 8, 2: 4}


def test_pockets_that_meet_are_one_cavity_in_the_place_of_the_first():
    shapes = box(0, 50, 30, 70), box(100, 20, 110, 30), box(230, 60, 250, 90)
    section = periodic(*shapes).section()
    assert areas(section) == pytest.approx([1200, 100])
    assert section.warnings == ()
    assert sizes(section)[0, 1:] == pytest.approx([50, 40])
    assert areas(clay_block(PLAIN, shapes).section()) == pytest.approx([600, 100, 600])


@pytest.mark.parametrize(("shared", "count"), [(0, 2), (0.8 * NOISE, 2), (3 * NOISE, 1)])
def test_pockets_that_meet_in_a_point_stay_apart(shared, count):
    section = periodic(box(0, 50, 30, 70), box(230, 70 - shared, 250, 90)).section()
    assert len(section.cavities) == count


def test_emissivities_are_averaged_by_area():
    cavities = [
        {"rectangle": [0, 50, 30, 70], "emissivity": [0.1, 0.9]},
        {"rectangle": [240, 50, 250, 70], "emissivity": [0.5, 0.1]},
    ]
    section = periodic().replace({"cavities": cavities}).section()
    assert section.emissivity.tolist() == [[0.2, 0.7]]
    assert "cavities[0] and cavities[1] meet across the periodic ends" in section.warnings[0]


def test_slanted_slot_of_three_pieces():
    slot = Polygon([(-40, 10), (-20, 10), (300, 110), (280, 110)])
    section = periodic(slot).section()
    assert shapely.get_num_geometries(section.cavities).tolist() == [3]
    assert 1000 * section.cavity_boxes[0] == pytest.approx(slot.bounds)
    assert areas(section) == pytest.approx([2000])
    assert not section.endless.any()
    left, right = end_levels(section)
    assert left == right


@pytest.mark.parametrize(
    ("shapes", "area"),
    [
        ([box(0, 50, 250, 70)], 5000),
        ([box(-30, 50, 280, 70)], 5000),
        ([box(40, 50, 290, 70)], 5000),
        # A layer with a hook, whose tip is a second piece beyond the end.
        ([box(0, 20, 250, 30) | box(240, 20, 250, 60), box(0, 50, 20, 60)], 3000),
    ],
)
def test_air_layer_is_endless(shapes, area):
    section = periodic(*shapes, box(10, 90, 30, 100)).section()
    assert section.endless.tolist() == [True, False]
    assert areas(section) == pytest.approx([area, 200])
    assert section.cavity_boxes[0, ::2].tolist() == [0, 0.25]
    assert section.warnings == ()


def test_cavity_that_reaches_both_ends_need_not_be_endless():
    section = periodic(Polygon([(0, 10), (250, 80), (250, 100), (0, 30)])).section()
    assert section.endless.tolist() == [False]


def test_ends_that_differ_by_noise_get_the_same_levels():
    section = periodic(box(0, 50, 30, 70), box(230, 50 + NOISE / 2, 250, 70 - NOISE / 3)).section()
    assert end_levels(section) == ({0.05, 0.07}, {0.05, 0.07})
    assert set(shapely.get_coordinates(section.polygons)[:, 1]) == {0.05, 0.07}


@pytest.mark.parametrize("miss", NOISE * np.array([-2.5, -1.1, -1, -0.9, -1e-9, 0, 0.5, 1, 1.1]))
def test_vertices_near_an_end_leave_sound_regions(miss):
    x = 250 + miss
    shapes = [
        box(220, 5, x, 15),
        Polygon([(x, 25), (x - 20, 20), (x - 20, 30)]),
        Polygon([(x, 35), (x + 20, 40), (x, 45), (x - 20, 40)]),
        Polygon([(x - 9, 50), (x + 9, 50), (x + 9, 60), (x - 9, 60), (x, 55)]),
        box(x - 10, 65, x + 10, 85) - box(x, 70, x + 5, 80),
        Polygon([(x - 9, 105), (x, 105), (x - 2 * NOISE, 115), (x - 9, 115)]),
    ]
    section = periodic(*shapes).section()
    assert_sound(section)
    # No edge moves by more than the noise.
    assert (abs(areas(section) - shapely.area(shapes)) <= NOISE * shapely.length(shapes)).all()
    assert section.warnings == ()


@pytest.mark.parametrize("miss", NOISE * (1 + np.array([-1e-9, 0, 1e-9])))
def test_tips_just_at_the_noise_from_an_end_do_not_part_a_cavity(miss):
    for x in (250 - miss, 250 + miss, miss, -miss):
        diamond = Polygon([(x, 30), (x + 40, 60), (x, 90), (x - 40, 60)])
        assert len(periodic(diamond).section().cavities) == 1


def test_hairline_on_an_end_is_kept():
    section = periodic(box(250 - 0.8 * NOISE, 90, 250 + 0.8 * NOISE, 100)).section()
    assert areas(section) == pytest.approx([16 * NOISE])


@pytest.mark.parametrize("seed", range(8))
def test_shifting_a_pattern_changes_no_cavity_and_no_measure(seed):
    random = np.random.default_rng(seed)
    cells = [box(x, y, x + 46, y + 26) for x in range(0, 250, 50) for y in range(2, 120, 30)]
    corners = shapely.bounds(cells).reshape(-1, 2, 2)
    points = random.uniform(corners[:, :1], corners[:, 1:], (len(cells), 6, 2))
    shapes = shapely.convex_hull(shapely.multipoints(points))
    expected = measure(periodic(*shapes))
    for shift in (*random.uniform(-250, 250, 2), -points[0, :, 0].max()):
        case = periodic(*(translate(shape, shift) for shape in shapes))
        assert_sound(case.section())
        assert sizes(case.section()) == pytest.approx(drawn_sizes(shapes))
        assert vars(measure(case)) == pytest.approx(vars(expected))
        assert case.section().warnings == ()


@pytest.mark.parametrize("x", [0, 7, 30, 241])
def test_measures_of_round_holes_run_across_the_ends(x):
    holes = {"circle": {"center": [x, 50], "diameter": 40}}
    holes["repeat"] = {"count": [2, 1], "pitch": [205, 0]}
    case = periodic().replace({"cavities": [holes]})
    assert areas(case.section()) == pytest.approx([400 * np.pi] * 2)
    measures = measure(case)
    assert (measures.thinnest_web, measures.thinnest_shell) == pytest.approx((5, 30))
    assert (measures.web_share_x, measures.web_share_y) == pytest.approx((170 / 250, 80 / 120))


def test_round_holes_are_measured_as_circles_wherever_an_end_cuts_them():
    def shifted(x):
        holes = {"circle": {"center": [x, 50], "diameter": 40}}
        holes["repeat"] = {"count": [2, 1], "pitch": [45, 0]}
        return periodic().replace({"cavities": [holes]})

    # An end that passes within the noise of a vertex moves it.
    vertices = 1000 * shapely.get_coordinates(shifted(100).section().cavities[0])[::4, 0] - 100
    for x in (*np.linspace(-20, 20, 41), *(NOISE / 2 - vertices), *(250 - NOISE / 2 - vertices)):
        measures = measure(shifted(x))
        assert (measures.thinnest_web, measures.thinnest_shell) == pytest.approx((5, 30)), x


def test_web_between_a_slot_and_its_own_image():
    assert measure(periodic(box(100, 50, 340, 70))).thinnest_web == 10
    assert measure(periodic(box(0, 50, 250, 70))).thinnest_web is None
    assert measure(periodic(box(0, 50, 250, 70), box(240, 77, 260, 90))).thinnest_web == 7


def test_insert_that_overhangs_wraps_round_and_counts_once():
    case = periodic(box(-20, 40, 20, 80), inserts=[(box(240, 40, 260, 60), 0.04)])
    assert case.section().areas[1:] * 1e6 == pytest.approx([1200, 200, 200])
    assert "1, with 1.3 % of the area" in description(case)


@pytest.mark.parametrize(
    ("outline", "ends", "right", "message"),
    [
        (PLAIN, None, 270, r'cavities\[0\] reaches x = 270 mm.*block\.ends = "periodic"'),
        (PLAIN, "periodic", 510, "x = 510 mm, more than the block's width of 250 mm beyond"),
        (tongued(), "periodic", 270, "reaches x = 270 mm.*make it smaller$"),
    ],
)
def test_overhang_is_refused_where_it_cannot_wrap(outline, ends, right, message):
    with pytest.raises(InputError, match=message):
        clay_block(outline, [box(200, 50, right, 70)], ends=ends)


def test_in_a_wall_pockets_meet_unless_mortar_parts_them():
    pockets = [box(0, 50, 30, 70), box(240, 50, 250, 70)]
    assert areas(clay_block(PLAIN, pockets, wall={}).wall_section()) == pytest.approx([800])
    for case in (
        clay_block(PLAIN, pockets, wall=MORTAR),
        periodic(box(-10, 50, 30, 70), wall=MORTAR),
    ):
        section = case.wall_section()
        assert sorted(areas(section)) == pytest.approx([200, 600])
        assert (section.start, section.width) == pytest.approx((-0.005, 0.26))
        assert section.warnings == ()


@pytest.mark.parametrize("turned", [False, True])
def test_interlocking_block_is_centred_on_its_inside_face(turned):
    outline = rotate(tongued(), 180, (130, 60)) if turned else tongued()
    case = clay_block(outline, [], wall=MORTAR)
    assert case.section().start == pytest.approx(0.01 * turned)
    assert case.wall_section().start == pytest.approx(0.01 * turned - 0.005)


def test_adiabatic_ends_part_a_cavity_in_the_tongue():
    shapes = [*SLOTS[::2], box(200, 50, 256, 70)]
    assert areas(clay_block(tongued(), shapes).section())[2:] == pytest.approx([1120])
    parted = areas(clay_block(tongued(), shapes, ends="adiabatic").section())
    assert sorted(parted[2:]) == pytest.approx([120, 1000])


def test_clay_block_turned_has_the_same_cavities():
    case = blocksim.load("clay-block")
    block = case.block
    drawn = shapely.transform(case.drawn_section(64).cavities, lambda points: 1000 * points)
    outline, *cavities = (
        rotate(shape, 180, (block.width / 2, block.thickness / 2))
        for shape in (shapely.from_wkt(block.outline), *drawn)
    )
    wall = {"inside_layers": [{"material": "gypsum", "thickness": 15}]}
    turned = clay_block(outline, cavities, wall=wall)
    expected = np.sort(areas(case.section()))
    for section in (turned.section(), turned.wall_section()):
        assert_sound(section)
        assert np.sort(areas(section)) == pytest.approx(expected)


def test_ends_survive_saving_and_a_drawing(tmp_path):
    slot = Polygon([(230, 20), (245, 20), (275, 100), (260, 100)])
    case = periodic(slot)
    blocksim.save(case, tmp_path / "saved.toml")
    copies = [blocksim.load(tmp_path / "saved.toml")]
    for name in ("a.dxf", "a.svg", "a.wkt"):
        write_drawing(case, tmp_path / name)
        keys = {"block.material": "clay", "block.ends": "periodic"}
        copies.append(blocksim.load(tmp_path / name, keys))
    for copy in copies:
        assert sizes(copy.section()) == pytest.approx(drawn_sizes([slot]))


def test_tip_that_an_end_cuts_off_is_not_read_as_an_arrowhead(tmp_path):
    write_drawing(periodic(Polygon([(150, 20), (253, 60), (150, 100)])), tmp_path / "a.dxf")
    assert blocksim.load(tmp_path / "a.dxf", {"block.material": "clay"}).warnings == ()


@pytest.mark.parametrize(
    ("name", "ends", "warns"),
    [
        ("slots-b", "periodic", True),
        ("slots-b", "adiabatic", False),
        ("clay-block", "adiabatic", True),
        ("clay-block", "periodic", False),
    ],
)
def test_export_warns_of_ends_that_the_drawing_loses(name, ends, warns, tmp_path, capsys):
    setting = f"block.ends={ends}"
    assert main(["check", name, "--set", setting, "--export", str(tmp_path / "a.svg")]) == 0
    assert (f"--set {setting}" in capsys.readouterr().err) is warns


def test_report_gives_an_air_layer_no_breadth():
    result = blocksim.solve(periodic(box(0, 40, 250, 60), box(240, 80, 270, 90)))
    page = report_html([result])
    assert "<td>20</td><td>endless</td>" in page
    assert "<td>5</td><td>85</td><td>10</td><td>30</td>" in page


def test_hand_method_takes_a_cut_cavity_whole():
    whole, cut = (hand_method(periodic(box(x, 40, x + 30, 80))) for x in (100, 235))
    assert cut == pytest.approx(whole)


def test_hand_method_takes_an_air_layer_as_endless():
    # ISO 6946 for a layer: 1.25 W/(m²K) by the air, and 4σT³/(2/ε − 1) by radiation at 10 °C.
    layer = 1 / (1.25 + 4 * 5.670374e-8 * 283.15**3 / (2 / 0.9 - 1))
    estimate = hand_method(periodic(box(0, 40, 250, 80)))
    assert estimate.upper == pytest.approx(0.17 + 0.08 / 0.7 + layer, rel=1e-4)


def test_picture_leaves_a_cut_cavity_open_at_the_ends():
    [ax] = plot_case(periodic(box(230, 50, 280, 70))).axes
    lines = ax.collections[-1].get_segments()
    assert sum(shapely.LineString(line).length for line in lines) == pytest.approx(140)

"""Joints and layers in the level section, against closed forms and areas worked out by hand."""

import re

import pytest
import shapely
from commands import run
from samples.wall_blocks import clay_block, grooved, tongued
from shapely import box

import blocksim
from blocksim import Case, InputError
from blocksim.model.materials import MODELS
from blocksim.model.warnings import case_warnings

STONE = {"conductivity": 0.25, "density": 800}
BOARD = {"conductivity": 0.25, "density": 900, "thickness": 10}
AIR = {"material": "air", "thickness": 40}
PLASTERED = {"inside_layers": [BOARD], "outside_layers": [BOARD]}
BED = {"material": "mortar", "thickness": 12, "block_height": 238}
STRIPS = [[0, 90], [210, 300]]
FIXED = {"inside": {"surface_resistance": 0}, "outside": {"surface_resistance": 0}}


def solid_wall(wall, materials=None, **keys):
    block = {"width": 240, "thickness": 300, "material": "stone"}
    return Case(block=block, materials={"stone": STONE, **(materials or {})}, wall=wall, **keys)


def areas(case):
    """Of each material and of air in the wall's section, mm²."""
    section = case.wall_section()
    found = dict.fromkeys([*section.materials, "air"], 0.0)
    for index, area in zip(section.material_index, section.areas, strict=True):
        found[list(found)[index]] += area * 1e6
    return found


def test_layers_given_by_their_conductivity_add_in_series():
    case = solid_wall({"inside_layers": [BOARD, {"conductivity": "0,5", "thickness": 15}]})
    wall = blocksim.solve(case).wall
    assert wall.resistance == pytest.approx(1.2 + 0.04 + 0.03, rel=1e-9)
    assert wall.gross_density is None


@pytest.mark.parametrize("layers", [[AIR], [{"material": " AIR", "thickness": 20}] * 2])
def test_air_layer_has_the_resistance_of_iso_6946_and_no_mass(layers):
    keys = {"air": {"model": "iso6946"}, "inside": {"temperature": 11}}
    case = solid_wall({"inside_layers": [*layers, BOARD]}, outside={"temperature": 9}, **keys)
    section, result = case.wall_section(), blocksim.solve(case)
    assert (section.air_layers, section.endless.tolist()) == ((0,), [True])
    assert section.cavity_boxes[0] == pytest.approx([0, 0.01, 0.24, 0.05])
    # The standard tabulates 0.18 m²K/W, from h_a = 1.25 and h_r = 4σT³/(2/ε − 1) at 10 °C.
    radiation = 4 * 5.67e-8 * 283.15**3 / (2 / 0.9 - 1)
    assert result.wall.resistance - 1.24 == pytest.approx(1 / (1.25 + radiation), rel=0.01)
    assert round(result.wall.resistance - 1.24, 2) == 0.18
    assert result.wall.gross_density == pytest.approx((240 + 9) / 0.35)
    assert result.warnings == []


def test_a_material_that_the_case_calls_air_is_a_solid():
    head = {"material": "air", "width": 10}
    own = {"Air": {"conductivity": 0.25}}
    case = solid_wall({"inside_layers": [AIR], "head_joint": head}, own)
    assert len(case.wall_section().cavities) == 0
    assert blocksim.solve(case).wall.resistance == pytest.approx(0.34 / 0.25, rel=1e-9)


def test_air_layer_stays_apart_from_the_air_that_touches_it():
    wall = {"inside_layers": [AIR, BOARD], "head_joint": {"material": "air", "width": 2}}
    recessed = box(0, 0, 250, 120) - box(50, 0, 54, 40)
    case = clay_block(recessed, [box(100, 0, 140, 20)], wall=wall)
    section = case.wall_section()
    assert section.cavity_areas * 1e6 == pytest.approx([40 * 20, 4 * 40, 2 * 120, 252 * 40])
    assert (section.joint_air, section.air_layers) == ((1, 2), (3,))
    assert section.endless.tolist() == [False, False, False, True]
    assert blocksim.solve(case).wall.converged


def test_air_layer_does_not_fill_the_grooves():
    section = clay_block(grooved(), [], wall={"inside_layers": [AIR, BOARD]}).wall_section()
    assert section.cavity_areas == pytest.approx([0.25 * 0.04])
    assert section.levelled_area == pytest.approx(20 * 0.005 * 0.002)


def test_open_head_joint_is_the_slot_that_one_would_draw():
    wall = {**PLASTERED, "head_joint": {"material": "air", "width": 10}}
    case = solid_wall(wall, air={"model": "iso6946"})
    drawn = case.replace(
        {"block.width": 250, "cavities": [{"rectangle": [120, 0, 130, 300]}], "wall": PLASTERED}
    )
    result, expected = (blocksim.solve(each, tolerance=1e-4) for each in (case, drawn))
    assert result.wall.u_value == pytest.approx(expected.wall.u_value, rel=2e-4)
    (warning,) = result.warnings
    assert "one deep cavity" in warning


def test_head_joint_in_strips_holds_its_fill_between_them():
    head = {"material": "mortar", "width": 10, "strips": STRIPS}
    assert areas(solid_wall({"head_joint": head})) == pytest.approx(
        {"stone": 72000, "mortar": 1800, "air": 1200}
    )
    assert areas(solid_wall({"head_joint": head | {"strips": [0, 90], "fill": "eps"}})) == (
        pytest.approx({"stone": 72000, "mortar": 900, "eps": 2100, "air": 0})
    )


def test_strips_and_fill_lie_between_the_bounds_of_paths_and_planes():
    head = {"conductivity": 1.0, "width": 10, "strips": STRIPS, "fill": "foam"}
    case = solid_wall({"head_joint": head}, {"foam": {"conductivity": 0.04}}, **FIXED)
    paths = 1 / (0.96 / 1.2 + 0.04 / (0.18 / 1.0 + 0.12 / 0.04))
    planes = 0.18 / (0.96 * 0.25 + 0.04 * 1.0) + 0.12 / (0.96 * 0.25 + 0.04 * 0.04)
    assert planes < blocksim.solve(case).wall.resistance < paths


def test_mortar_in_the_pocket_only():
    pocketed = box(0, 0, 250, 120) - box(0, 40, 15, 80) - box(235, 40, 250, 80)
    head = {"material": "mortar", "width": 2, "strips": [[40, 80]]}
    case = clay_block(pocketed, [], wall={"head_joint": head})
    assert areas(case) == pytest.approx({"skeleton": 28800, "mortar": 32 * 40, "air": 2 * 80})
    assert len(case.wall_section().joint_air) == 2


def test_open_joint_follows_a_tongue_as_one_cavity():
    case = clay_block(tongued(), [], wall={"head_joint": {"material": "air", "width": 12}})
    assert case.wall_section().cavity_areas.sum() == pytest.approx(0.012 * 0.12)
    assert shapely.get_num_geometries(case.wall_section().unwrapped_cavities).tolist() == [1]


def test_setting_a_material_or_a_conductivity_drops_the_other():
    case = solid_wall({"inside_layers": [BOARD], "bed_joint": BED})
    changes = {"wall.inside_layers[0].material": "eps", "wall.bed_joint.conductivity": 0.2}
    assert case.replace(changes).to_dict()["wall"] == {
        "inside_layers": [{"material": "eps", "thickness": 10}],
        "bed_joint": {"conductivity": 0.2, "thickness": 12, "block_height": 238},
    }


def test_new_keys_survive_saving(tmp_path):
    bed = BED | {"strips": STRIPS, "fill": "eps", "intrusion": 5}
    head = {"material": "mortar", "width": 10, "strips": []}
    wall = {"bed_joint": bed, "head_joint": head, "mould_surface_resistance": 0.35, **PLASTERED}
    blocksim.save(solid_wall(wall), tmp_path / "wall.toml")
    assert blocksim.load(tmp_path / "wall.toml").wall == solid_wall(wall).wall


def test_every_material_model_takes_a_specific_heat():
    assert all("specific_heat" in model.model_fields for model in MODELS.values())
    with pytest.raises(InputError, match=r"materials\.clay\.conductivity: is missing"):
        solid_wall(None, {"clay": {"density": 1800, "specific_heat": 1000}})


def test_strip_that_all_but_ends_on_a_face_ends_there():
    bed = solid_wall({"bed_joint": BED | {"strips": [[-0.01, 300.01]]}}).wall.bed_joint
    assert bed.spans("bed", 300, {}) == [(0, 300, "mortar", True)]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"strips": [[0, 90], [210, 310]]}, ".strips[1]: [210, 310] leaves the block"),
        ({"strips": [[-15, 90]]}, ".strips[0]: [-15, 90] leaves the block"),
        ({"strips": [[210, 90]]}, ".strips[0]: [210, 90] runs backwards"),
        ({"strips": [[90, 90]]}, ".strips[0]: [90, 90] has no width"),
        ({"strips": [[80, 300], [0, 90]]}, ".strips: [0, 90] and [80, 300] overlap"),
        ({"strips": [[90, 90.001]]}, ".strips[0]: [90, 90.001] is out of scale"),
        ({"strips": [[0, 90], [90.001, 300]]}, ".strips: [0, 90] and [90.001, 300] leave a gap"),
        ({"strips": [0, 90, 210, 300]}, ".strips: must be a list of ranges"),
        ({"strips": [[y, y + 1] for y in range(101)]}, ".strips: has more items than the limit"),
        ({"strips": STRIPS, "fill": "wol"}, ".fill: material 'wol' is not defined"),
        ({"intrusion": 239}, ".intrusion: 239 mm is more than the block_height of 238 mm"),
        ({"lid": 239}, ".lid: 239 mm is more than the block_height"),
        ({"lid": 237.999}, ".lid: 237.999 mm leaves too little"),
        ({"lid": 0.01}, ".lid: 0.01 mm is out of scale"),
        ({"lid": 200, "intrusion": 50}, ": intrusion and lid add up to 250 mm"),
        ({"intrusion": 5, "cover": "webs"}, '.intrusion: with cover = "webs"'),
        ({"intrusion": 5, "material": "air"}, ".intrusion: the joint has no mortar"),
        ({"intrusion": 5, "strips": []}, ".intrusion: the joint has no mortar"),
        ({"cover": "web"}, ".cover: 'web' is not known. Did you mean 'webs'?"),
        ({"conductivity": 1}, ": give material or conductivity, not both"),
        ({"material": None}, ": material is missing"),
        ({"density": 1800}, ": density goes with conductivity"),
        ({"specific_heat": 1000}, ": specific_heat goes with conductivity"),
    ],
)
def test_bad_joint_is_refused_by_its_key(keys, message):
    with pytest.raises(InputError, match=re.escape(f"wall.bed_joint{message}")):
        solid_wall({"bed_joint": BED | keys})


@pytest.mark.parametrize("key", ["lid", "intrusion", "cover"])
def test_key_of_a_bed_joint_on_a_head_joint_says_where_it_belongs(key):
    with pytest.raises(InputError, match=re.escape("It belongs in [wall.bed_joint]")):
        solid_wall({"head_joint": {"material": "mortar", "width": 10, key: 5}})


@pytest.mark.parametrize(
    ("wall", "message"),
    [
        ({"inside_layers": [BOARD, AIR]}, "inside_layers[1] is air with no layer beyond it"),
        ({"head_joint": {"material": "air", "width": 8}}, "open to the inside and the outside"),
        ({"bed_joint": BED | {"strips": [[0, 90]]}}, "bed_joint is open to the outside air"),
        ({"bed_joint": BED | {"fill": "eps"}}, "fill has no effect without strips"),
        ({"bed_joint": BED | {"lid": 5, "intrusion": 5}}, "only into open head joints"),
        ({"bed_joint": BED | {"strips": [[0, 0.3]]}, **PLASTERED}, "are they in mm too?"),
        ({"bed_joint": BED | {"strips": STRIPS, "material": "air"}, **PLASTERED}, "joint of air"),
        ({"inside_layers": [BOARD | {"specific_heat": 0.84}]}, "kJ/(kg K), write 840"),
    ],
)
def test_likely_slip_gets_one_warning(wall, message):
    [warning] = case_warnings(solid_wall(wall))
    assert message in warning


def test_check_describes_the_joints(tmp_path):
    bed = BED | {"strips": STRIPS, "fill": "eps", "cover": "webs", "lid": 5}
    blocksim.save(
        solid_wall({"inside_layers": [AIR, BOARD], "bed_joint": bed}), tmp_path / "w.toml"
    )
    text = " ".join(run("check", str(tmp_path / "w.toml")).out.split())
    for row in (
        "Material eps 0.0355 W/(m K), from the built-in library",
        "Cavity model plates",
        "Inside layer 40 mm of air Inside layer 10 mm at 0.25 W/(m K)",
        "Bed joint 12 mm of mortar, on the webs only",
        "Bed joint strips y = 0 to 90, 210 to 300 mm; eps elsewhere",
        "Lid the block's top 5 mm are solid",
    ):
        assert row in text

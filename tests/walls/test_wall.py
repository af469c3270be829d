"""The block as laid, against hand calculations."""

import json
from functools import partial

import numpy as np
import pytest
import shapely
from samples.wall_blocks import SLOTS, clay_block, dovetailed, grooved, tongued
from shapely import box

import blocksim
from blocksim import Case, InputError
from blocksim.physics.fluids import saturation_pressure
from blocksim.solver.analyses import wall as wall_solver

MATERIALS = {
    "stone": {"conductivity": 0.25, "density": 800},
    "skim": {"conductivity": 0.5, "density": 1200},
    "board": {"conductivity": 0.04, "density": 20},
    "lime": {"conductivity": 1.0, "density": 1800},
}
LAYERS = {
    "inside_layers": [{"material": "skim", "thickness": 15}],
    "outside_layers": [
        {"material": "board", "thickness": 80},
        {"material": "lime", "thickness": 20},
    ],
}
LAYER_RESISTANCE = 0.015 / 0.5 + 0.08 / 0.04 + 0.02 / 1.0
BED = {"material": "lime", "thickness": 12, "block_height": 238}
FIXED = {"inside": {"surface_resistance": 0}, "outside": {"surface_resistance": 0}}


def solid_wall(wall, **keys):
    block = {"width": 240, "thickness": 300, "material": "stone"}
    return Case(**{"block": block, "materials": MATERIALS, "wall": wall, **keys})


def test_solid_layers_give_the_hand_calculated_wall():
    result = blocksim.solve(solid_wall(LAYERS))
    wall, resistance = result.wall, 1.2 + LAYER_RESISTANCE
    assert wall.u_value == pytest.approx(1 / (0.17 + resistance), rel=1e-10)
    assert wall.resistance == pytest.approx(resistance, rel=1e-10)
    assert wall.lambda_eq_bounds == pytest.approx([0.415 / resistance] * 2, rel=1e-9)
    assert wall.gross_density == pytest.approx((240 + 18 + 1.6 + 36) / 0.415)
    assert wall.coldest_inside_surface == pytest.approx(20 - 20 * 0.13 * wall.u_value)
    assert result.lambda_eq == pytest.approx(0.25) == wall.masonry.lambda_eq
    assert wall.mould.f_rsi == pytest.approx(1 - 0.25 / (0.29 + resistance))
    assert wall.method == "2D solve" and wall.fields is None
    assert result.warnings == []


def test_wall_is_in_the_json_only_where_there_is_one():
    assert "wall" not in blocksim.solve(solid_wall(None)).to_dict()
    result = blocksim.solve(solid_wall({**LAYERS, "bed_joint": BED}))
    keys = json.loads(json.dumps(result.to_dict(), allow_nan=False))["wall"]
    assert keys["u_value"] == result.wall.u_value
    assert keys["method"] == "3D solve"
    assert list(keys["masonry"]) == ["lambda_eq", "lambda_eq_bounds", "resistance"]
    assert keys["mould"]["surface_resistance"] == 0.25
    assert keys["u_value_bounds"][0] <= keys["u_value"] <= keys["u_value_bounds"][1]


def test_head_joint_between_fixed_faces_gives_the_arithmetic_mean():
    wall = blocksim.solve(
        solid_wall({"head_joint": {"material": "lime", "width": 10}}, **FIXED)
    ).wall
    assert wall.lambda_eq == pytest.approx((240 * 0.25 + 10 * 1.0) / 250, rel=1e-9)


def test_wall_agrees_with_the_same_wall_drawn_as_inserts():
    wall = {**LAYERS, "head_joint": {"material": "lime", "width": 10}}
    laid = blocksim.solve(clay_block(box(0, 0, 250, 120), materials=MATERIALS, wall=wall), 0.001)
    inserts = [(box(0, 15, 260, 135) - box(5, 15, 255, 135), "lime"), (box(0, 0, 260, 15), "skim")]
    inserts += [(box(0, 135, 260, 215), "board"), (box(0, 215, 260, 235), "lime")]
    slots = [shapely.affinity.translate(slot, 5, 15) for slot in SLOTS]
    drawn = clay_block(box(0, 0, 260, 235), slots, inserts=inserts, materials=MATERIALS)
    assert laid.wall.u_value == pytest.approx(blocksim.solve(drawn, 0.001).u_value, rel=1e-3)


@pytest.mark.parametrize("skim", ["skim", "stone", "lime"])
def test_bed_joint_lies_between_the_two_limits_of_the_combined_method(skim):
    layers = {**LAYERS, "inside_layers": [{"material": skim, "thickness": 15}]}
    wall = blocksim.solve(solid_wall({**layers, "bed_joint": BED})).wall
    rest = 0.17 + 2.02 + 0.015 / MATERIALS[skim]["conductivity"]
    upper = 1 / (0.952 / (rest + 1.2) + 0.048 / (rest + 0.3))
    lower = rest + 0.3 / (0.952 * 0.25 + 0.048 * 1.0)
    assert wall.bed_joint.upper_resistance == pytest.approx(upper, rel=1e-9)
    assert wall.bed_joint.lower_resistance == pytest.approx(lower, rel=1e-9)
    assert 1 / upper < wall.u_value < 1 / lower
    mass = 0.3 * (0.952 * 800 + 0.048 * 1800) + 0.015 * MATERIALS[skim]["density"] + 1.6 + 36
    assert wall.gross_density == pytest.approx(mass / 0.415)


def test_bed_joint_is_the_coldest_spot_but_warmer_than_a_wall_of_mortar():
    wall = blocksim.solve(solid_wall({"bed_joint": BED})).wall
    assert 20 - 2.6 / (0.17 + 0.3) < wall.coldest_inside_surface < 20 - 2.6 * wall.u_value


def test_saturation_pressure_matches_steam_tables():
    # Over ice at −10 °C, and over water at 10, 20 and 40 °C.
    assert saturation_pressure([-10, 10, 20, 40]) == pytest.approx([260, 1228, 2339, 7384], 0.003)


def test_saturation_pressure_over_ice_matches_murphy_and_koop():
    # Their equation 7, in Q. J. R. Meteorol. Soc. 131 (2005), as a secondary source quotes it.
    kelvin = np.linspace(-50, -0.1, 20) + 273.15
    logarithm = 9.550426 - 5723.265 / kelvin + 3.53068 * np.log(kelvin) - 0.00728332 * kelvin
    assert saturation_pressure(kelvin - 273.15) == pytest.approx(np.exp(logarithm), rel=0.003)


def test_humidity_limits_match_steam_tables():
    # Half of the 20 K falls at the surface, which is then at 10 °C.
    case = solid_wall({}, inside={"surface_resistance": 1.2}, outside={"surface_resistance": 0})
    wall = blocksim.solve(case).wall
    assert wall.dew_humidity == pytest.approx(1228 / 2339, rel=0.003)
    assert wall.mould_humidity == pytest.approx(0.8 * 1228 / 2339, rel=0.003)


@pytest.mark.parametrize("outside", [20, 35])
def test_wall_without_a_cold_side(outside):
    wall = blocksim.solve(solid_wall({"bed_joint": BED}, outside={"temperature": outside})).wall
    assert wall.u_value == blocksim.solve(solid_wall({"bed_joint": BED})).wall.u_value
    assert wall.dew_humidity == pytest.approx(1)


def test_furnace_wall_has_no_humidity_limit():
    assert blocksim.solve(solid_wall({}, inside={"temperature": 400})).wall.mould_humidity is None


def test_moisture_profile_stays_with_the_block():
    wet = {"model": "iso10456", "dry_conductivity": 0.25, "moisture_coefficient": 10}
    materials = {**MATERIALS, "stone": {**wet, "moisture": [[0, 0.2], [60, 0]]}}
    result = blocksim.solve(solid_wall(LAYERS, materials=materials), 0.0005)
    assert result.wall.resistance == pytest.approx(result.resistance + LAYER_RESISTANCE, rel=5e-4)


def test_plaster_fills_the_grooves_and_mortar_the_joint():
    def areas(outline, wall):
        section = clay_block(outline, [], materials=MATERIALS, wall=wall).wall_section()
        return {
            name: 1e6 * section.areas[section.material_index == index].sum()
            for index, name in enumerate(section.materials)
        }

    assert areas(grooved(), LAYERS)["skim"] == pytest.approx(250 * 15 + 10 * 5 * 2)
    joint = {"head_joint": {"material": "lime", "width": 4}}
    assert areas(tongued(7), joint)["lime"] == pytest.approx(4 * 120 + 3 * 40)


def test_wall_that_misses_the_tolerance_marks_the_result(monkeypatch):
    solve = wall_solver.solve_section
    monkeypatch.setattr(wall_solver, "solve_section", partial(solve, most_nodes=200))
    case = solid_wall({**LAYERS, "head_joint": {"material": "lime", "width": 10}})
    result = blocksim.solve(case, 1e-6)
    assert not result.converged
    assert not result.wall.converged
    assert result.warnings[0].startswith("Wall: The tolerance")


@pytest.mark.parametrize(
    ("wall", "message"),
    [
        ({"inside_layers": [{"material": "skin", "thickness": 5}]}, r"inside_layers\[0\].*'skim'"),
        ({"bed_joint": {**BED, "material": "lim"}}, "bed_joint.*'lime'"),
        ({"bed_joint": {"material": "lime", "thickness": 12}}, "block_height"),
        ({"head_joint": {"material": "lime", "width": -1}}, "head_joint.width"),
        ({"head_joint": {"material": "lime", "width": 0.01}}, "out of scale"),
        ({"outside_layers": [{"material": "lime", "thickness": 1e8}]}, "out of scale"),
    ],
)
def test_bad_walls_are_refused(wall, message):
    with pytest.raises(InputError, match=message):
        solid_wall(wall)


def test_dovetail_has_no_room_for_mortar():
    with pytest.raises(InputError, match="hook into one another"):
        clay_block(dovetailed(), wall={"head_joint": {"material": "mortar", "width": 5}})


def test_size_in_metres_is_warned_of():
    result = blocksim.solve(solid_wall({"bed_joint": {**BED, "block_height": 0.238}}))
    assert "block_height is 0.238 mm, an unlikely size" in result.warnings[0]

"""The five figures, their conditions and their rounding."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx
from samples.declared_cases import LAYERS, WET, count_solves, slotted, solid

import blocksim
from blocksim.solver.analyses.declared_values import FIGURES, rounded_up

WALLS = Path(__file__).parents[1] / "walls" / "cases"


def given(declaration):
    return [key for key in FIGURES if declaration[key] is not None]


def test_plane_layers_give_the_closed_form():
    """λ·exp(fψ·ψ), and resistances in series."""
    plaster = {"conductivity": 0.5, "moisture": 0.05, "moisture_coefficient": 4}
    wall = {"inside_layers": [{"material": "coat", "thickness": 20}]}
    found = blocksim.declare(solid(WET, {"coat": plaster}, wall=wall))
    design = 0.35 * math.exp(10 * 0.01)
    u_value = 1 / (0.17 + 0.3 / design + 0.02 / (0.5 * math.exp(4 * 0.05)))
    assert [found[key] for key in FIGURES] == approx([0.35, design, 0.35, design, u_value])
    assert list(found.declared.values()) == [0.35, 0.387, 0.35, 0.387, 1.03]


def test_a_wall_in_3d_holds_the_independent_u_value():
    """By NGSolve, for a case that has the fixed conditions; this one is given others."""
    expected = json.loads((WALLS / "expected.json").read_text())["two-core-mortar"]["ngsolve"]
    others = {"air.model": "plates", "inside.heat_transfer_coefficient": 3}
    found = blocksim.declare(blocksim.load(WALLS / "two-core-mortar.toml", others))
    lower, upper = found.bounds["u_value"]
    assert lower <= expected["u_value"] <= upper <= found.declared["u_value"] < upper + 0.01
    assert found.masonry_dry == approx(0.19 / (1 / expected["u_value"] - 0.17), rel=0.005)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"air": {"model": "iso15099", "height": 200, "radiation": "radiosity"}}, None),
        ({"inside": {"temperature": 300, "heat_transfer_coefficient": 0.1}}, None),
        ({"outside": {"temperature": -40, "surface_resistance": 0}}, None),
        ({"air.emissivity": 0.95}, "not that of air.emissivity"),
        ({"air.emissivity": [0.05, 0.9]}, "The foil is ignored"),
        ({"cavities.0.emissivity": 0.05}, "not the 0.05 of cavities[0].emissivity"),
        ({"layout.emissivity": 0.1}, "not the 0.1 of layout.emissivity"),
    ],
)
def test_the_conditions_are_fixed(changes, warning):
    found = blocksim.declare(slotted().replace(changes))
    assert found.unit_dry == blocksim.solve(slotted(air={"model": "iso6946"})).lambda_eq
    assert [warning in text for text in found.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    "material",
    [
        {"base": "brick-1640", "moisture": [[0, 0.01], [300, 0.2]], "temperature": 40},
        {"model": "porous", "solid_conductivity": 0.1, "porosity": 0.9, "temperature": 200},
    ],
)
def test_dry_values_are_the_models_own_at_10_degrees(material):
    case = solid().replace({"materials.clay": material})
    dry = case.materials["clay"].estimate(moisture=0, temperature=10).value
    assert blocksim.declare(case).unit_dry == approx(dry, rel=1e-6)


def test_a_library_material_in_a_layer_is_taken_at_10_degrees():
    wall = {"outside_layers": [{"material": "phenolic-foam", "thickness": 100}]}
    foam = blocksim.material("phenolic-foam").estimate(temperature=10).value
    u_value = 1 / (0.17 + 0.3 / 0.35 + 0.1 / foam)
    assert blocksim.declare(solid(wall=wall)).u_value == approx(u_value, rel=1e-6)


JOINT = {"head_joint": {"material": "wet", "width": 10}}
DRY_WALL = ["unit_dry", "masonry_dry", "u_value"]


@pytest.mark.parametrize(
    ("clay", "wall", "keys", "solves"),
    [
        ({}, None, ["unit_dry"], 1),
        (WET, None, ["unit_dry", "unit_design"], 2),
        (WET | {"moisture": 0}, {}, DRY_WALL, 2),
        ({}, LAYERS, DRY_WALL, 3),
        ({}, {"inside_layers": [{"material": "wet", "thickness": 10}]}, DRY_WALL, 3),
        ({}, {"head_joint": {"material": "wet", "width": 0}}, DRY_WALL, 2),
        ({}, JOINT, ["unit_dry", "masonry_dry", "masonry_design", "u_value"], 3),
        (WET, JOINT | LAYERS, list(FIGURES), 5),
    ],
)
def test_only_what_the_case_gives_is_solved(clay, wall, keys, solves, monkeypatch):
    made = count_solves(monkeypatch)
    found = blocksim.declare(solid(clay, {"wet": {"conductivity": 1} | WET}, wall=wall))
    assert (given(found), len(made), len(found.table)) == (keys, solves, 1)
    assert [key for key in FIGURES if found.bounds[key] and found.declared[key]] == keys


@pytest.mark.parametrize("conductivity", [0.07, 0.11, 0.29, 0.35, 0.57, 1.1, 2.3])
def test_an_exact_figure_is_not_rounded_up(conductivity):
    found = blocksim.declare(solid({"conductivity": conductivity}, wall={}))
    assert found.declared["unit_dry"] == found.declared["masonry_dry"] == conductivity


def test_any_other_figure_is():
    bounds = 0.350001, 0.07101, 0.09951, 0.9991, 1.231, 0.001231, 123.1
    assert list(map(rounded_up, bounds)) == [0.351, 0.072, 0.1, 1, 1.24, 0.0013, 124]


def test_warnings_of_the_drawing_and_the_shapes_are_kept_once():
    slanted = [{"polygon": [[10, 20], [10, 50], [240, 160], [240, 130]]}]
    slanted[0]["repeat"] = {"count": [1, 3], "pitch": [0, 60]}
    case = solid({"conductivity": 0.1}, cavities=slanted, wall=LAYERS, warnings=["Healed a gap."])
    found = blocksim.declare(case.replace({"block.pixel_size": 1}), 0.02)
    starts = ["Healed a gap.", "The equivalent rectangle is", "Traced from a picture"]
    assert all(map(str.startswith, found.warnings, starts)) and len(found.warnings) == 3


def test_measures_are_those_drawn():
    grip = {"circle": {"center": [125, 150], "diameter": 80}}
    slot = {"rectangle": [10, 20, 240, 40]}
    case = solid({"density": 1500}, cavities=[grip, slot], declare={"grip_holes": [125, 150]})
    circle, slot = math.pi * 40**2 / 75_000, 230 * 20 / 75_000
    found = blocksim.declare(case, 0.05).measures
    assert (found.holes, found.thinnest_web, found.thinnest_shell) == approx((2, 0.07, 0.01))
    assert (found.grip_hole_fraction, found.largest_hole_fraction) == approx((circle, slot))
    assert (found.web_share_x, found.web_share_y) == approx((20 / 250, 200 / 300))
    assert (found.net_density, found.gross_density) == approx((1500, 1500 * (1 - circle - slot)))


def test_a_hole_across_periodic_ends_is_measured_whole():
    case = solid(cavities=[{"rectangle": [200, 20, 250, 50]}, {"rectangle": [0, 20, 50, 50]}])
    found = blocksim.declare(case.replace({"block.ends": "periodic"}), 0.05).measures
    assert (found.holes, found.largest_hole_fraction) == approx((1, 100 * 30 / 75_000))
    assert found.grip_hole_fraction is None

"""Walls in 3D, against independent solvers, closed forms and plane solves."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import shapely

import blocksim
from blocksim import Case
from blocksim.model.masonry import stack_of
from blocksim.solver.analyses.stacks import stack as stack_solver
from blocksim.solver.analyses.stacks import stacked_wall
from blocksim.solver.analyses.stacks.stack import solve_stack
from blocksim.solver.analyses.wall import wall_u_value
from blocksim.solver.bounds.prism_indicator import prism_indicator
from blocksim.solver.linear import direct, separable
from blocksim.validation.check import overshoot
from blocksim.validation.random_walls import random_wall
from blocksim.validation.trial import separation

FOLDER = Path(__file__).parent / "cases"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
"""Each entry names the independent solver that it comes from, and that solver's error."""
SEEDS = [5005 + 12 * index for index in range(11)]
"""Each kind of section once, and each way of laying it."""
FIXED = {"inside": {"surface_resistance": 0}, "outside": {"surface_resistance": 0}}


def load(name, changes=None):
    return blocksim.load(FOLDER / f"{name}.toml", changes)


@cache
def solved(name):
    return blocksim.solve(load(name))


def holds(wall, expected):
    return overshoot(expected["u_value"], wall.u_value_bounds) <= expected["error"]


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_walls(name):
    result, expected = solved(name), EXPECTED[name]
    wall = result.wall
    assert result.converged and wall.method == "3D solve"
    assert wall.u_value == pytest.approx(expected["u_value"], rel=0.001)
    assert holds(wall, expected)
    for part in (wall, wall.masonry):
        assert np.ptp(part.lambda_eq_bounds) / 2 <= 0.005 * part.lambda_eq
    assert wall.f_rsi == pytest.approx(expected["f_rsi"], abs=0.003)
    if "mould_f_rsi" in expected:
        assert wall.mould.f_rsi == pytest.approx(expected["mould_f_rsi"], abs=0.003)


@pytest.mark.parametrize("name", ["slots-b-mortar", "strips-intrusion", "wool-layers"])
def test_tight_bounds_hold_the_reference(name):
    wall = wall_u_value(load(name), 2e-4)
    assert wall.converged and holds(wall, EXPECTED[name])


@pytest.mark.parametrize(
    ("name", "by_hand"),
    [("slots-b-mortar", -0.061), ("insert-full", -0.154), ("wool-layers", -0.212)],
)
def test_hand_estimate_is_kept_beside_the_solve(name, by_hand):
    # How far version 0.1.0, which reported this estimate, was off the independent solves.
    joint = solved(name).wall.bed_joint
    estimate = 2 / (joint.upper_resistance + joint.lower_resistance)
    assert estimate / EXPECTED[name]["u_value"] - 1 == pytest.approx(by_hand, abs=0.002)


def test_masonry_and_mould_are_the_same_wall_without_layers_and_behind_furniture():
    wall = solved("slots-b-mortar").wall
    bare = load("slots-b-mortar", {"wall.inside_layers": None, "wall.outside_layers": None})
    assert wall.masonry == blocksim.solve(bare).wall.masonry
    assert wall.masonry.resistance == pytest.approx(0.12 / wall.masonry.lambda_eq)
    furnished = blocksim.solve(load("slots-b-mortar", {"inside.surface_resistance": 0.25})).wall
    assert wall.mould.surface_resistance == 0.25
    for key in ("f_rsi", "coldest_inside_surface", "mould_humidity", "dew_humidity"):
        assert wall.mould[key] == pytest.approx(furnished[key], rel=1e-3)
        assert furnished.mould[key] == furnished[key]


def test_joint_between_fixed_faces_gives_the_arithmetic_mean():
    case = Case(
        block={"width": 240, "thickness": 300, "material": "stone"},
        materials={"stone": {"conductivity": 0.25}},
        wall={"bed_joint": {"conductivity": 1, "thickness": 12, "block_height": 238}},
        **FIXED,
    )
    exact = 0.952 * 0.25 + 0.048
    assert blocksim.solve(case).wall.lambda_eq_bounds == pytest.approx([exact] * 2, rel=1e-9)
    # Beside a head joint, the flux is found by iteration, and its bound is no longer exact.
    wall = blocksim.solve(case.replace({"wall.head_joint": {"conductivity": 2, "width": 10}})).wall
    exact = 0.952 * (0.96 * 0.25 + 0.04 * 2) + 0.048
    assert wall.lambda_eq_bounds[0] <= exact == pytest.approx(wall.lambda_eq_bounds[1], rel=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_overlap_and_heat_is_conserved(seed):
    case = Case.from_dict(random_wall(seed))
    coarse, fine = (wall_u_value(case, tolerance) for tolerance in (0.05, 0.004))
    assert separation(coarse.lambda_eq_bounds, fine.lambda_eq_bounds) == 0
    assert fine.converged and fine.energy_imbalance < 1e-6
    # A flux without sources carries the same heat across every plane between the faces.
    field = coarse.unfolded()
    volumes = np.outer(np.diff(field.z), shapely.area(shapely.polygons(field.points[field.cells])))
    through = np.average(field.heat_flux[..., 1], weights=volumes)
    difference = case.inside.temperature - case.outside.temperature
    assert through == pytest.approx(coarse.u_value * difference, rel=1e-8)
    joint = case.wall.bed_joint
    assert field.z[-1] == pytest.approx((joint.block_height + joint.thickness) / 1000)


@pytest.mark.parametrize("seed", SEEDS)
def test_joint_of_no_thickness_gives_the_level_section(seed):
    tables = random_wall(seed)
    tables["air"]["height"] = 200
    tables["wall"]["bed_joint"] = {"material": "mortar", "thickness": 0, "block_height": 200}
    case = Case.from_dict(tables)
    plane = wall_u_value(case, 0.002)
    assert not isinstance(plane, stacked_wall.StackedWall)
    stacked = solve_stack(case, stack_of(case, case.wall_section()), 0.005).steady
    assert separation(plane.lambda_eq_bounds, (stacked.lower, stacked.upper)) == 0


@pytest.mark.parametrize("seed", range(8))
def test_block_that_does_not_vary_along_the_wall_gives_its_upright_section(seed):
    rng = np.random.default_rng(seed)
    y = np.sort(rng.choice(np.arange(10, 190, 5), 4, replace=False)).tolist()
    height, joint, top = rng.integers([50, 2, 5], [200, 15, 30]).tolist()
    solids = dict(
        zip(("clay", "core", "mortar", "fill"), 10 ** rng.uniform(-1.5, 0.5, 4), strict=True)
    )
    materials = {name: {"conductivity": value} for name, value in solids.items()}
    if seed % 2:
        wet = {"base": "brick-1640", "moisture": [[0, 0.02], [y[1], 0.25], [200, 0.1]]}
        materials |= {"clay": wet, "mortar": {"base": "phenolic-foam", "moisture": 0.2}}
    common = {"materials": materials, "outside": {"temperature": 2}, "air": {"model": "iso6946"}}
    bed = {"material": "mortar", "thickness": joint, "block_height": height, "fill": "fill"}
    bed["strips"] = [[0, y[1]], [y[2], 200]]
    closed = top * (seed % 4 > 1)
    bed["lid"] = closed
    wall = Case(
        block={"width": 100, "thickness": 200, "material": "clay"},
        inserts=[{"material": "core", "rectangle": [0, y[0], 100, y[1]]}],
        cavities=[{"rectangle": [0, y[2], 100, y[3]], "emissivity": 0}],
        wall={"bed_joint": bed},
        **common,
    )
    # The upright section, with x for the height. Without radiation a cavity's breadth is idle.
    period = height + joint
    upright = Case(
        block={"width": period, "thickness": 200, "material": "clay", "ends": "periodic"},
        cavities=[{"rectangle": [0, y[2], height - closed, y[3]], "emissivity": 0}],
        inserts=[
            {"material": "core", "rectangle": [0, y[0], height, y[1]]},
            {"material": "mortar", "rectangle": [height, 0, period, 200]},
            {"material": "fill", "rectangle": [height, y[1], period, y[2]]},
        ],
        **common,
    )
    found, exact = blocksim.solve(wall, 0.001).wall, blocksim.solve(upright, 2e-5)
    assert overshoot(exact.u_value, found.u_value_bounds) <= 2e-5
    assert found.f_rsi == pytest.approx(exact.f_rsi, abs=0.002)
    z, through = rng.uniform(0, period, 9), rng.uniform(0, 200, 7)
    in_3d = found.fields.temperature_at(np.full(7, 0.03), through / 1000, z / 1000)
    assert in_3d == pytest.approx(exact.temperature_at(z[:, None], through), abs=0.1)


@pytest.mark.parametrize("name", ["slots-b-mortar", "slanted-slots", "lid"])
def test_fields_obey_fouriers_law(name):
    # ∫ q_z²/λ = −∫ q_z·∂t/∂z. The two fields are solved apart, and differ most at the joint.
    field = solved(name).wall.fields
    areas = shapely.area(shapely.polygons(field.points[field.cells]))
    heights = np.diff(field.z)[:, None]
    slope = np.diff(field.temperature, axis=0)[:, field.cells].mean(axis=2) / heights
    upward = field.heat_flux[..., 2]
    work = (areas * heights * upward * slope).sum()
    assert (areas * heights * upward**2 / field.conductivity).sum() == pytest.approx(
        -work, rel=0.15
    )


@pytest.mark.parametrize("name", ["slots-b-mortar", "slanted-slots", "intrusion"])
def test_indicator_adds_up_to_the_bracket(name):
    # The identity of Prager and Synge.
    bracket = wall_u_value(load(name), 0.01).solved.steady.bracket
    in_plan, in_steps = prism_indicator(bracket, 0.0)
    gap = bracket.u_value(bracket.upper) - bracket.u_value(bracket.lower)
    area = bracket.width * bracket.prisms.upright.z[-1]
    assert in_plan.in_cells.sum() + in_steps.sum() == pytest.approx(gap * area, rel=0.005)


def test_sparse_factors_give_what_banded_ones_do(monkeypatch):
    monkeypatch.setattr(direct, "WIDEST_BAND", 0)
    sparse = wall_u_value(load("slanted-slots"), 0.005)
    assert sparse.u_value == pytest.approx(solved("slanted-slots").wall.u_value, rel=1e-7)


def test_levels_that_differ_a_thousandfold_do_not_end_the_iteration_early():
    # An insert of 0.0017 W/(m K) lies under mortar. Its flux is slow in modes that span the levels.
    wall = wall_u_value(Case.from_dict(random_wall(300093)), 0.005)
    assert wall.converged and wall.nodes < 30_000


def test_bounds_hold_however_badly_the_systems_are_solved(monkeypatch):
    monkeypatch.setattr(separable, "MOST_STEPS", 1)
    case = load("wool-layers")
    steady = solve_stack(case, stack_of(case, case.wall_section()), 0.005, 3000).steady
    assert steady.half_width > 0.01
    bounds = steady.bracket.u_value(steady.lower), steady.bracket.u_value(steady.upper)
    assert overshoot(EXPECTED["wool-layers"]["u_value"], bounds) == 0


@pytest.mark.parametrize("name", ["slots-b-mortar", "slanted-slots", "intrusion"])
@pytest.mark.parametrize(("most_nodes", "level_by_level"), [(12_000, False), (300, True)])
def test_past_the_limit_the_result_is_marked_and_its_bounds_hold(
    monkeypatch, name, most_nodes, level_by_level
):
    def limited(*given):
        return stack_solver.solve_stack(*given, most_nodes)

    monkeypatch.setattr(stacked_wall, "solve_stack", limited)
    result = blocksim.solve(load(name), 1e-4)
    assert not result.converged and not result.wall.converged
    assert holds(result.wall, EXPECTED[name])
    assert result.wall.nodes <= most_nodes or level_by_level
    assert any(warning.startswith("Wall: The tolerance") for warning in result.warnings)
    assert any("one by one" in warning for warning in result.warnings) == level_by_level


def test_iso15099_takes_the_cavities_height_from_the_block():
    changes = {"air.model": "iso15099"}
    by_default, given, tall = (
        wall_u_value(load("two-core-mortar", changes | more), 0.005).u_value
        for more in ({}, {"air.height": 190}, {"air.height": 5000})
    )
    assert by_default == given > tall


def test_cavities_that_mortar_fills_to_the_bottom_are_inserts():
    filled = load("two-core-mortar", {"wall.bed_joint.intrusion": 190})
    inserts = [{"material": "joint", **shape} for shape in filled.to_dict()["cavities"]]
    drawn = load("two-core-mortar", {"cavities": None, "inserts": inserts})
    walls = [wall_u_value(case, 0.001) for case in (filled, drawn)]
    assert separation(*(wall.u_value_bounds for wall in walls)) == 0
    assert walls[0].gross_density == pytest.approx(walls[1].gross_density)


@pytest.mark.parametrize("joint", [1, 3, 10])
@pytest.mark.parametrize("cavities", [[], [{"polygon": [[100, 200], [500, 200], [300, 300]]}]])
@pytest.mark.parametrize("resistance", [0, 0.13])
def test_a_thin_joint_on_a_bare_surface_is_as_cold_as_in_its_own_section(
    joint, cavities, resistance
):
    # The reference is the joint drawn as an insert, solved closely. The oblique shape conducts as
    # the block does, and only makes the mesh one of triangles.
    keys = {"materials": {"block": {"conductivity": 0.08}, "lime": {"conductivity": 1}}}
    exact = Case(
        block={"width": 249 + joint, "thickness": 365, "material": "block", "ends": "periodic"},
        inserts=[{"material": "lime", "rectangle": [0, 0, joint, 365]}],
        inside={"surface_resistance": 0.25},
        **keys,
    )
    keys["materials"]["alike"] = {"conductivity": 0.08}
    keys |= {"inside": {"surface_resistance": resistance}}
    keys["inserts"] = [{"material": "alike", **shape} for shape in cavities]
    bed = {"bed_joint": {"material": "lime", "thickness": joint, "block_height": 249}}
    laid = Case(block={"width": 600, "thickness": 365, "material": "block"}, wall=bed, **keys)
    f_rsi = blocksim.solve(exact, 1e-7).f_rsi
    assert blocksim.solve(laid).wall.mould.f_rsi == pytest.approx(f_rsi, abs=0.001)
    head = {"wall": {"head_joint": {"material": "lime", "width": joint}}, "block.width": 249}
    beside = laid.replace(
        head
        | {
            "inserts": [{"material": "alike", "polygon": [[50, 200], [200, 200], [99, 300]]}]
            * len(cavities)
        }
    )
    assert blocksim.solve(beside).wall.mould.f_rsi == pytest.approx(f_rsi, abs=0.001)


def test_a_joint_on_the_webs_covers_a_head_joint_of_an_inserts_material():
    def u_value(mortar):
        case = Case(
            block={"width": 200, "thickness": 120, "material": "clay"},
            materials={name: {"conductivity": 0.035} for name in ("one", "other")},
            inserts=[{"material": "one", "rectangle": [20, 30, 180, 90]}],
            wall={
                "head_joint": {"material": mortar, "width": 10},
                "bed_joint": {
                    "conductivity": 1,
                    "thickness": 12,
                    "block_height": 99,
                    "cover": "webs",
                },
            },
        )
        return wall_u_value(case, 0.005).u_value

    assert u_value("one") == u_value("other")


def test_a_bed_joint_of_air_closes_no_cavity():
    changes = {"air.model": "iso15099", "wall.bed_joint.material": "air"}
    case = load("two-core-mortar", changes)
    assert (
        wall_u_value(case, 0.005).u_value
        == wall_u_value(case.replace({"air.height": 1000}), 0.005).u_value
    )

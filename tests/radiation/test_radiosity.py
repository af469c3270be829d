"""Blocks and walls with radiosity, against independent solvers and closed forms."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import shapely
from pytest import approx
from samples.plain_blocks import FIXED_FACES, agree, block, holds
from scipy.optimize import brentq

import blocksim
from blocksim import Case, InputError, solve
from blocksim.model.masonry import stack_of
from blocksim.solver.analyses.stacks.stack import solve_stack
from blocksim.solver.analyses.wall import wall_u_value
from blocksim.solver.mesh import plan
from blocksim.solver.radiation import network
from blocksim.validation.radiation import reference_case
from blocksim.validation.random_sections import random_case
from blocksim.validation.trial import separation

FOLDER = Path(__file__).parent / "cases"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
"""Each entry names the independent solver that it comes from, and that solver's error."""
SEEDS = [7000 + 12 * index for index in range(11)]
SIGMA = 5.670374419e-8
RADIOSITY = {"model": "iso6946", "radiation": "radiosity"}


def load(name, changes=None):
    return blocksim.load(FOLDER / f"{name}.toml", changes)


@cache
def solved(name):
    return solve(load(name))


def random_block(seed, **air):
    tables = random_case(seed)
    tables["air"] |= {"radiation": "radiosity", **air}
    tables["block"]["ends"] = ("adiabatic", "periodic")[seed // 12 % 2]
    return Case.from_dict(tables)


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_blocks(name):
    reference, error = EXPECTED[name]["lambda_eq"], EXPECTED[name]["error"]
    assert solved(name).conditions.radiation == "radiosity"
    assert solved(name).lambda_eq == approx(reference, rel=0.001)
    assert holds(solved(name), reference, error)
    assert holds(solve(load(name), 5e-4), reference, error)


@pytest.mark.parametrize("ends", ["adiabatic", "periodic"])
@pytest.mark.parametrize("inside", [20, 600, -40])
@pytest.mark.parametrize("emissivity", [(0.9, 0.9), (0.05, 1.0)])
def test_an_air_layer_radiates_as_endless_plates_do(ends, inside, emissivity):
    def balance(flux):
        warm, cold = inside - flux * (0.2 + 0.05 / 0.7), flux * (0.05 + 0.05 / 0.7)
        radiated = SIGMA * ((warm + 273.15) ** 4 - (cold + 273.15) ** 4)
        moving = max(1.25, 0.73 * abs(warm - cold) ** (1 / 3))
        return (
            radiated / (1 / emissivity[0] + 1 / emissivity[1] - 1) + moving * (warm - cold) - flux
        )

    flux = brentq(balance, 0, inside / (0.25 + 0.1 / 0.7), xtol=1e-12)
    case = block(
        air=RADIOSITY | {"emissivity": emissivity}, cavities=[{"rectangle": [0, 50, 250, 70]}]
    )
    result = solve(case.replace({"inside.temperature": inside, "block.ends": ends}))
    assert holds(result, 0.12 / (inside / flux - 0.25))
    assert result.heat_flux == approx(flux, rel=1e-4)
    cavity = result.cavities[0]
    assert cavity.conductivity * cavity.temperature_drop / 0.02 == approx(abs(flux), rel=5e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_overlap_and_heat_is_conserved(seed):
    coarse, default, fine = (solve(random_block(seed), each) for each in (0.05, 0.005, 0.001))
    assert agree(coarse, fine) and agree(default, fine)
    assert max(each.energy_imbalance for each in (coarse, default, fine)) < 1e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_mirrors_leave_the_rules_own_conduction(seed):
    tables = random_block(seed, emissivity=0).to_dict()
    for cavity in tables["cavities"]:
        cavity.pop("emissivity", None)
    case = Case.from_dict(tables)
    by_rule, by_radiosity = solve(case.replace({"air.radiation": None}), 0.001), solve(case, 0.001)
    assert agree(by_rule, by_radiosity)
    assert by_radiosity.heat_shares.radiation == approx(0, abs=1e-7)


@pytest.mark.parametrize("name", ["slots-b", "two-core", "round-holes", "chevrons-30"])
def test_half_model_equals_the_whole(monkeypatch, name):
    half = solve(reference_case(name), 0.002)
    monkeypatch.setattr(plan, "_mirror_images", lambda *_: None)
    whole = solve(reference_case(name), 0.002)
    assert half.nodes < whole.nodes and agree(half, whole)
    assert half.lambda_eq == approx(whole.lambda_eq, rel=3e-4)
    assert half.heat_shares.radiation == approx(whole.heat_shares.radiation, abs=0.001)
    for one, other in zip(half.cavities, whole.cavities, strict=True):
        assert one.radiative_conductivity == approx(other.radiative_conductivity, rel=0.01)


@pytest.mark.parametrize("shift", [10, 60, 85, 215])
def test_periodic_ends_may_lie_anywhere(shift):
    def shifted(x):
        slot = shapely.affinity.translate(
            shapely.Polygon([(0, 20), (60, 20), (150, 60), (90, 60)]), x
        )
        cavities = [{"wkt": slot.wkt}, {"rectangle": [x + 5, 70, x + 35, 110]}]
        keys = {"width": 250, "thickness": 120, "material": "body", "ends": "periodic"}
        return solve(block(air=RADIOSITY, cavities=cavities, block=keys), 0.001)

    # The last shift leaves a wall on the end, with solid beyond it.
    assert agree(shifted(shift + 100 * (shift < 100)), shifted(40))


@pytest.mark.parametrize("name", ["island", "layer-zigzag-periodic", "hot-face", "on-face"])
def test_fields_and_shares_add_up_with_the_radiant_heat(name):
    result = solved(name)
    field, section = result.fields, result.section
    areas = shapely.area(shapely.polygons(field.points[field.cells]))
    carried = areas * field.heat_flux[:, 1] / (result.heat_flux * section.width * section.thickness)
    in_air = (field.region > 0) & (field.region <= len(result.cavities))
    assert carried.sum() == approx(1, rel=1e-5)
    # These points integrate the flux exactly, on triangles and on rectangles.
    corners = field.points[field.cells[~in_air]]
    points = corners + (1 - 3**-0.5) * (corners.mean(axis=1, keepdims=True) - corners)
    in_solid = field.heat_flux_at(*points.reshape(-1, 2).T)[:, 1].reshape(len(points), -1)
    whole = result.heat_flux * section.width * section.thickness
    assert in_solid.mean(axis=1) @ areas[~in_air] / whole == approx(
        result.heat_shares.solid, abs=1e-5
    )
    radiated = sum(
        each.radiative_conductivity * each.temperature_drop * each.breadth / abs(whole)
        for each in result.cavities
    )
    assert radiated == approx(result.heat_shares.radiation, rel=0.01)
    # An arbitrary path across the air would show as a flux far above the mean.
    speed = np.hypot(*field.heat_flux[in_air].T)
    assert np.average(speed, weights=areas[in_air]) < 1.2 * np.average(
        np.abs(field.heat_flux[in_air, 1]), weights=areas[in_air]
    )
    assert set(field.conductivity[in_air]) == {each.conductivity for each in result.cavities}


@pytest.mark.parametrize("name", ["across-periodic-ends", "u-shape", "hot-face"])
def test_wall_of_one_level_agrees_with_its_section_by_radiosity(name):
    case = load(
        name, {"wall.bed_joint": {"material": "mortar", "thickness": 0, "block_height": 200}}
    )
    plane = wall_u_value(case, 5e-4)
    stacked = solve_stack(case, stack_of(case, case.wall_section()), 0.005).steady
    assert stacked.lower <= plane.lambda_eq <= stacked.upper and stacked.half_width <= 0.005
    assert stacked.bracket.middle == approx(plane.lambda_eq, rel=0.001)


def test_a_wall_of_slanted_slots_gains_less_by_radiosity_than_by_the_rule():
    bed = {"wall.bed_joint": {"material": "mortar", "thickness": 1, "block_height": 249}}
    case = reference_case("chevrons-30").replace(bed)
    result, by_rule = solve(case), solve(case.replace({"air.radiation": None}))
    assert result.converged
    assert result.lambda_eq < result.wall.masonry.lambda_eq < 0.9 * by_rule.wall.masonry.lambda_eq


def test_a_cavity_of_too_many_vertices_is_refused_with_the_limit():
    angles = np.linspace(0, 2 * np.pi, 10_000, endpoint=False)
    ring = np.column_stack([125 + 90 * np.cos(angles), 60 + 40 * np.sin(angles)])
    with pytest.raises(InputError, match=r"10,000 vertices.*up to 1,000 vertices.*equivalent"):
        solve(block(air=RADIOSITY, cavities=[{"polygon": ring.tolist()}]))


def test_refinement_stops_at_the_limit_on_edges_with_bounds_that_hold(monkeypatch):
    monkeypatch.setattr(network, "MAX_RADIATING_EDGES", 20)
    result = solve(load("cut-by-end"), 1e-4)
    assert not result.converged and "was not reached" in result.warnings[0]
    assert separation(result.lambda_eq_bounds, (EXPECTED["cut-by-end"]["lambda_eq"],) * 2) == 0


def test_iso10077_takes_the_largest_difference_on_the_wall():
    # The cavity's corners reach the two fixed faces, so its wall spans all 20 K.
    diamond = {"polygon": [[125, 0], [185, 60], [125, 120], [65, 60]]}
    case = block(air={"model": "iso10077", "emissivity": 0}, cavities=[diamond])
    cavity = solve(case.replace(FIXED_FACES)).cavities[0]
    assert cavity.temperature_drop < 18
    assert cavity.conductivity == approx(cavity.depth * 0.73 * 20 ** (1 / 3), rel=1e-6)


@pytest.mark.parametrize("x", [19.5, 29.5, 59.5])
def test_a_hairline_slit_radiates_along_itself_wherever_it_lies(x):
    # Beside the middle, on the mirror line, and across the ends. From benchmarks/radiosity.
    case = Case(
        block={"width": 60, "thickness": 300, "material": "body", "ends": "periodic"},
        materials={"body": {"conductivity": 0.1}},
        air=RADIOSITY,
        cavities=[{"rectangle": [x, 10, x + 1, 290]}],
    )
    assert holds(solve(case), 0.106995, 5e-5)


def test_side_walls_radiate_in_a_wall_where_one_wall_is_a_mirror():
    bed = {"material": "mortar", "thickness": 0, "block_height": 200}
    case = load("u-shape", {"air.emissivity": [0, 0.9], "wall.bed_joint": bed})
    stacked = solve_stack(case, stack_of(case, case.wall_section()), 0.005).steady
    assert stacked.bracket.middle == approx(wall_u_value(case, 5e-4).lambda_eq, rel=0.001)

"""The adjoint's derivatives, against closed forms and central differences of finer solves."""

import math
from pathlib import Path
from random import Random

import numpy as np
import pytest
import shapely
from commands import run
from pytest import approx

import blocksim

STEP = 0.15
"""mm."""


def difference(cases, step):
    low, high = (blocksim.solve(case, 2e-4).lambda_eq for case in cases)
    return (high - low) / (2 * step)


def by_key(case, key, value, step):
    return difference([case.replace({key: value + way * step}) for way in (-1, 1)], step)


def seeded(seed):
    """Holes of four kinds under every model; and what makes the case from any holes."""
    rng, holes = Random(seed), []
    for x, y in np.ndindex(2, 2):
        x0, y0 = 8 + 76 * x + rng.uniform(0, 5), 8 + 50 * y + rng.uniform(0, 8)
        x1, y1, skew = x0 + rng.uniform(50, 66), y0 + rng.uniform(12, 30), rng.uniform(4, 12)
        corners = (
            [(x0, y0), (x1, y0), (x1, y1), (x0, y1)],
            [(x0, y0), (x1, y0 + skew), (x1, y1 + skew / 2), (x0, y1)],
            [(x0, y0), (x1, y0), (x1, y1), (x1 - 20, y1), (x1 - 20, y0 + 8), (x0, y0 + 8)],
            [(x0, y0 + skew), (x0 + 30, y0), (x1, y0 + skew), (x0 + 30, y1 + skew / 2)],
        )[(seed + x * y) % 4]
        holes.append(shapely.Polygon(corners))
    if seed % 2:
        holes[2:] = shapely.transform(holes[:2], lambda points: points * [-1, 1] + [166, 0])
    air = {
        "model": ("plates", "iso6946", "iso10077", "iso15099")[seed // 2 % 4],
        "radiation": "radiosity" if seed % 3 == 0 else "equivalent",
        "emissivity": rng.choice([0.9, 0.9, 0.1]),
    }
    keys = {"air": air, "inside": {"temperature": 400 if seed % 5 == 4 else 20}}
    keys |= {"material": rng.uniform(0.3, 1.5), "ends": "periodic" if seed % 4 == 2 else None}
    return holes, lambda own: blocksim.Case.from_shapes(shapely.box(0, 0, 166, 112), own, **keys)


@pytest.mark.parametrize("seed", range(10))
def test_every_derivative_matches_central_differences(seed):
    holes, build = seeded(seed)
    case = build(holes)
    grown = [build(shapely.buffer(holes, -way * STEP / 2, join_style="mitre")) for way in (-1, 1)]
    key, own = "materials.skeleton.conductivity", case.materials["skeleton"].conductivity
    expected = {
        key: by_key(case, key, own, 0.03 * own),
        "air.emissivity": by_key(case, "air.emissivity", case.air.emissivity[0], 0.02),
        "web_growth": difference(grown, STEP),
    }
    assert blocksim.sensitivity(case).derivatives == approx(expected, rel=0.03)


@pytest.mark.parametrize("radiation", ["equivalent", "radiosity"])
def test_each_wall_has_the_derivative_of_moving_it_alone(radiation):
    def build(*sides):
        slots = [{"rectangle": sides}, {"rectangle": [0, 60, 70, 75]}]
        block = {"width": 100, "thickness": 90, "material": "clay"}
        return blocksim.Case(
            block=block, cavities=slots, air={"model": "iso6946", "radiation": radiation}
        )

    sides = np.array([12.0, 15, 90, 45])
    walls = {
        tuple(np.mean(wall.points, axis=0)): wall
        for wall in blocksim.sensitivity(build(*sides), 0.001).walls
    }
    assert len(walls) == 7  # The slot on the end has no wall there.
    for outwards, middle in zip(
        np.diag([-1, -1, 1, 1]), [(12, 30), (51, 15), (90, 30), (51, 45)], strict=True
    ):
        moved = [build(*(sides + way * 0.4 * outwards)) for way in (-1, 1)]
        assert walls[middle].derivative == approx(difference(moved, 0.4), rel=0.03)


@pytest.mark.parametrize(("units", "size"), [("mm", 1), ("m", 0.001)])
def test_layers_in_series_have_their_closed_form(units, size):
    case = blocksim.Case(
        units=units,
        block={"width": 200 * size, "thickness": 100 * size, "material": "a"},
        materials={"a": {"conductivity": 0.8}, "b": {"conductivity": 0.05}},
        inserts=[{"material": "b", "rectangle": [0, 30 * size, 200 * size, 50 * size]}],
    )
    found, own = blocksim.sensitivity(case), 1 / (0.8 / 0.8 + 0.2 / 0.05)
    expected = {
        "materials.a.conductivity": own**2 * 0.8 / 0.8**2,
        "materials.b.conductivity": own**2 * 0.2 / 0.05**2,
        "air.emissivity": 0,
        "web_growth": own**2 * (1 / 0.05 - 1 / 0.8) / (100 * size),
    }
    assert found.derivatives == approx(expected, rel=1e-6)
    assert [effect.key for effect in found.effects][:2] == [
        "materials.b.conductivity",
        "web_growth",
    ]
    assert found.effects[1].change == approx(own * 18.75 / 100 * 0.5)


@pytest.mark.parametrize(
    ("material", "keys"),
    [
        ({"base": "brick-1640", "moisture": 0.1}, {"dry_conductivity": 0.74, "moisture": 0.1}),
        (
            {"conductivity": 0.4, "moisture": 0.02, "moisture_coefficient": 10},
            {"conductivity": 0.4, "moisture": 0.02},
        ),
        (
            {"base": "clay-design", "moisture_by_mass": 0.01},
            {"dry_conductivity": 0.49, "moisture_by_mass": 0.01},
        ),
    ],
)
def test_a_wet_material_is_differentiated_by_its_own_keys(material, keys):
    case = blocksim.load("slots-b", {"materials.clay": material, "inside.temperature": 70})
    found = blocksim.sensitivity(case).derivatives
    for key, value in keys.items():
        name = f"materials.clay.{key}"
        assert found[name] == approx(by_key(case, name, value, 0.04 * value), rel=0.03)


def test_walls_move_through_a_moisture_profile():
    brick = {"base": "brick-1640", "moisture": [[0, 0.02], [42, 0.05], [42, 0.2], [120, 0.25]]}
    case = blocksim.load("slots-b", {"materials.clay": brick, "outside.temperature": 2})
    grown = [
        case.replace(
            {
                "cavities.0.rectangle": np.add(
                    [10, 15, 240, 35], np.array([1, 1, -1, -1]) * way * STEP / 2
                ).tolist()
            }
        )
        for way in (-1, 1)
    ]
    assert blocksim.sensitivity(case).derivatives["web_growth"] == approx(
        difference(grown, STEP), rel=0.03
    )


def test_circles_shrink_and_a_cavitys_own_emissivity_stays():
    own = {"rectangle": [10, 3, 240, 12], "emissivity": 0.9}
    case = blocksim.load("round-holes")
    case = case.replace({"cavities": [*case.to_dict()["cavities"], own]})
    found = blocksim.sensitivity(case)
    assert found.derivatives["air.emissivity"] == approx(
        by_key(case, "air.emissivity", 0.9, 0.04), rel=0.03
    )
    assert len(found.walls) == 4 * 22
    assert sum(wall.length for wall in found.walls) == approx(21 * math.pi * 20 + 478, rel=0.01)
    plain = blocksim.load("round-holes")
    by_diameter = by_key(plain, "cavities.0.circle.diameter", 20, 0.3)
    assert blocksim.sensitivity(plain).derivatives["web_growth"] == approx(-by_diameter, rel=0.03)


@pytest.mark.parametrize(
    "changes", [{"cavities": []}, {"inside.temperature": 0}, {"air.emissivity": 0}]
)
@pytest.mark.parametrize("radiation", ["equivalent", "radiosity"])
def test_a_degenerate_case_gives_numbers(changes, radiation):
    found = blocksim.sensitivity(blocksim.load("slots-b", changes | {"air.radiation": radiation}))
    assert np.isfinite(
        [*found.derivatives.values(), *(wall.derivative for wall in found.walls)]
    ).all()
    assert "nan" not in repr(found)


def test_the_command_prints_ranks_and_draws(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (
        run("sensitivity", "two-core", "--json").json
        == blocksim.sensitivity(blocksim.load("two-core")).to_dict()
    )
    found = run("sensitivity", "two-core", "--set", "name=$x^{$", "--plot", "map.png")
    assert found.status == 0 and Path("map.png").stat().st_size > 10_000
    assert found.out.index("5 % more in the λ of concrete") < found.out.index("0.5 mm of die wear")


@pytest.mark.parametrize("analysis", ["sensitivity", "dynamic"])
def test_a_section_that_was_traced_from_a_picture_says_so(analysis):
    case = blocksim.load("slots-b").replace({"block.pixel_size": 0.5})
    assert "Traced from a picture" in getattr(blocksim, analysis)(case).warnings[-1]


@pytest.mark.parametrize("shift", [0, -40])
def test_a_wall_that_periodic_ends_cut_is_shared_by_its_pieces(shift):
    def build(top):
        slots = [[15, 15, 140, 45], [160, 15, 285, 45], [85, 60, 215, 90], [235, 60, 365, top]]
        cavities = [{"rectangle": np.add(each, [shift, 0, shift, 0]).tolist()} for each in slots]
        block = {"width": 300, "thickness": 150, "material": "clay", "ends": "periodic"}
        return blocksim.Case(block=block, cavities=cavities, air={"model": "iso6946"})

    walls = blocksim.sensitivity(build(90), 0.001).walls
    tops = {
        wall.points[0][0]: wall.derivative for wall in walls if {y for _, y in wall.points} == {90}
    }
    pieces = tops[300], tops[65 + shift]
    assert sum(pieces) == approx(difference([build(89.5), build(90.5)], 0.5), rel=0.03)
    assert pieces[0] * pieces[1] > 0 and (shift or pieces[0] == approx(pieces[1], rel=0.01))


def test_on_the_kink_of_the_standards_rule_both_sides_count():
    case, slot = blocksim.load("slots-b", {"air.model": "iso6946"}), np.array([10, 15, 240, 35])
    moves = (np.array([1, 1, -1, -1]) * way * STEP / 2 for way in (-1, 1))
    grown = [case.replace({"cavities.0.rectangle": (slot + move).tolist()}) for move in moves]
    found = blocksim.sensitivity(case).derivatives["web_growth"]
    assert found == approx(difference(grown, STEP), rel=0.03)

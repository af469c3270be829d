"""Periodic ends, against closed forms and against ever longer courses with adiabatic ends."""

import math
import random

import numpy as np
import pytest
import shapely
from pytest import approx
from samples.plain_blocks import FIXED_FACES, agree, block, holds
from shapely import affinity, box

import blocksim
from blocksim import solve
from blocksim.solver.mesh import plan


def endless(width, thickness, **keys):
    body = {"width": width, "thickness": thickness, "material": "body", "ends": "periodic"}
    return block(block=body, **keys)


@pytest.mark.parametrize("shift", [13, 25, 50, 61.3])
def test_a_shifted_square_array_has_obnosovs_conductivity(shift):
    """Obnosov (1999), for squares that fill a quarter of their cell."""
    square = {"material": "wool", "rectangle": [25 + shift, 25, 75 + shift, 75]}
    result = solve(endless(100, 100, inserts=[square], **FIXED_FACES), 1e-4)
    assert holds(result, 0.7 * math.sqrt((0.7 + 3 * 0.04) / (3 * 0.7 + 0.04)))


@pytest.mark.parametrize("shift", [13, 31, 77])
def test_a_shifted_array_of_cylinders_has_rayleighs_conductivity(shift):
    """Rayleigh's (1892) series, which is good to 1e-5 at a share of 0.2."""
    share, ratio = 0.2, (0.7 + 0.04) / (0.7 - 0.04)
    expected = 0.7 * (1 - 2 * share / (ratio + share - 0.305827 * share**4 / ratio))
    circle = {"center": [50 + shift, 50], "diameter": 200 * math.sqrt(share / math.pi)}
    inserts = [{"material": "wool", "circle": circle}]
    assert holds(solve(endless(100, 100, inserts=inserts, **FIXED_FACES), 2e-4), expected)


SLANTED = shapely.Polygon([(4, 10), (12, 10), (56, 110), (48, 110)])
STEPPED = shapely.union_all([box(5, 10, 30, 40), box(20, 30, 40, 90), box(30, 80, 55, 110)])


@pytest.mark.parametrize("slot", [SLANTED, STEPPED], ids=["triangles", "rectangles"])
def test_periodic_ends_give_the_limit_of_ever_longer_courses(slot):
    """The ends of a long course cost it a fixed amount, so two lengths give the limit."""

    def conductance(count):
        slots = [affinity.translate(slot, 60 * place) for place in range(count)]
        return count * solve(block(60 * count, cavities=slots), 1e-4).u_value

    periodic = solve(endless(60, 120, cavities=[slot]), 1e-4)
    assert periodic.u_value == approx((conductance(12) - conductance(8)) / 4, rel=1e-4)
    assert conductance(1) < periodic.u_value_bounds[0]
    assert periodic.conditions.ends == "periodic"


def scattered(rng):
    """One shape in each of six fields, so that none meet. Some sets are all rectangles."""
    angles = rng.choice([[0], [0, 20, 45]])
    shapes = []
    for x, y in [(x, y) for x in (40, 120, 200) for y in (30, 90)]:
        a, b = rng.uniform(10, 25), rng.uniform(4, 12)
        shapes.append(affinity.rotate(box(x - a, y - b, x + a, y + b), rng.choice(angles)))
    return shapes


@pytest.mark.parametrize("seed", range(12))
def test_shifting_or_mirroring_the_pattern_changes_nothing(seed):
    rng = random.Random(seed)
    shapes = scattered(rng)
    first = solve(endless(240, 120, cavities=shapes), 0.001)
    moved = affinity.translate(shapely.MultiPolygon(shapes), rng.uniform(-100, 100))
    for pattern in (moved, affinity.scale(moved, -1, 1, origin=(120, 0))):
        other = solve(endless(240, 120, cavities=list(pattern.geoms)), 0.001)
        assert agree(first, other)
        assert other.energy_imbalance < 1e-6
        for key in ("area", "depth", "conductivity"):
            expected = sorted(cavity[key] for cavity in first.cavities)
            assert sorted(cavity[key] for cavity in other.cavities) == approx(expected, rel=2e-3)


def test_turning_the_clay_block_changes_neither_its_cavities_nor_its_conductivity():
    as_drawn = solve(blocksim.load("clay-block", {"wall": None}), 0.001)
    turned = solve(blocksim.load("clay-block", {"wall": None, "block.rotate": 180}), 0.001)
    assert len(turned.cavities) == len(as_drawn.cavities)
    assert agree(as_drawn, turned)


@pytest.mark.parametrize("slot", [SLANTED, STEPPED], ids=["triangles", "rectangles"])
def test_the_fields_run_on_across_the_ends(slot):
    result = solve(endless(60, 120, cavities=[affinity.translate(slot, 17)]))
    y = np.linspace(0, 120, 41)
    assert result.temperature_at(0, y) == approx(result.temperature_at(60, y), abs=1e-9)
    (x, y), stream = result.fields.points.T, result.fields.stream_function
    left, right = (stream[x == end][y[x == end].argsort()] for end in (0, x.max()))
    assert right - left == approx(result.heat_flux * 0.06)
    assert np.ptp(left) > 0.05 * result.heat_flux * 0.06  # Heat does cross the ends.


@pytest.mark.parametrize("name", ["slots-b", "round-holes"])
def test_a_symmetric_pattern_has_the_same_result_with_either_kind_of_end(name, monkeypatch):
    adiabatic = solve(blocksim.load(name), 5e-4)
    monkeypatch.setattr(plan, "_mirror_images", lambda *_: None)
    assert agree(adiabatic, solve(blocksim.load(name, {"block.ends": "periodic"}), 5e-4))


@pytest.mark.parametrize("gap", [1e-3, 0.05, 1])
def test_tips_close_to_an_end_are_meshed(gap):
    tips = [
        shapely.Polygon([(gap, 50), (40, 30), (40, 80)]),
        shapely.Point(225, 62).buffer(25 - gap),
    ]
    near, clear = (
        solve(endless(250, 120, cavities=[affinity.translate(tip, x) for tip in tips]))
        for x in (0, 100)
    )
    assert agree(near, clear)

"""Meshes cover their sections exactly. Shapely's areas and overlays are the reference."""

import random

import numpy as np
import pytest
import shapely
from pytest import approx
from samples.plain_blocks import agree, block, plan_for
from shapely import affinity, box

import blocksim
from blocksim.solver.mesh import delaunay, first, plan, sizing


def untidy_shapes(seed):
    """Shapes on a lattice, so that many touch, and then turned and shaken by a little."""
    rng = random.Random(seed)
    shake, angle = rng.choice([0, 1e-12, 1e-6, 3e-4, 1e-3]), rng.choice([0, 0.01, 30, 45])
    shapes = []
    for _ in range(rng.randint(2, 7)):
        x, y = (start + 10 * rng.randint(0, 3) + rng.uniform(-shake, shake) for start in (100, 35))
        shape = box(x, y, x + 10 * rng.randint(1, 2), y + 10 * rng.randint(1, 2))
        kinds = [shape, shapely.Polygon(shape.exterior.coords[:3]), shape.centroid.buffer(5)]
        shapes.append(affinity.rotate(rng.choice(kinds), angle, origin=(125, 60)))
    return shapes


def cell_areas(fields):
    corners = (fields.points @ [1, 1j])[fields.cells]
    corners -= corners[:, :1]
    return (corners.conj() * np.roll(corners, -1, axis=1)).imag.sum(axis=1) / 2


@pytest.mark.parametrize("seed", range(30))
def test_cells_fill_each_region_of_an_untidy_section(seed):
    wool, *rest = untidy_shapes(seed)
    result = blocksim.solve(block(cavities=rest, inserts=[{"material": "wool", "wkt": wool}]))
    areas = cell_areas(result.fields)
    assert result.converged
    assert areas.min() > 0
    by_region = np.bincount(result.fields.region, areas)
    assert by_region == approx(result.section.areas, abs=1e-7)
    air = (shapely.union_all(rest) - wool).area
    assert result.void_fraction * 250 * 120 == approx(air, abs=0.1)


@pytest.mark.parametrize("name", ["slots-b", "two-core", "iso10211-2"])
def test_triangles_agree_with_the_tensor_grid(name, monkeypatch):
    on_grid = blocksim.solve(blocksim.load(name), 5e-4)
    monkeypatch.setattr(first, "first_grid", lambda *_: None)
    on_triangles = blocksim.solve(blocksim.load(name), 5e-4)
    assert (on_grid.fields.cells.shape[1], on_triangles.fields.cells.shape[1]) == (4, 3)
    assert agree(on_grid, on_triangles)


@pytest.mark.parametrize("name", ["slots-b", "two-core", "round-holes"])
def test_half_a_symmetric_section_gives_the_whole(name, monkeypatch):
    half = blocksim.solve(blocksim.load(name), 0.001)
    monkeypatch.setattr(plan, "_mirror_images", lambda *_: None)
    whole = blocksim.solve(blocksim.load(name), 0.001)
    assert half.nodes < 0.6 * len(half.fields.points)
    assert whole.nodes > 0.7 * len(whole.fields.points)  # A rectangle's centre is no node.
    assert agree(half, whole)
    x, y = np.meshgrid(np.linspace(0, 250, 9), np.linspace(0, 120, 7))
    assert half.temperature_at(x, y) == approx(whole.temperature_at(x, y), abs=0.03)
    drops = [[cavity.temperature_drop for cavity in result.cavities] for result in (half, whole)]
    assert drops[0] == approx(drops[1], rel=3e-3)


@pytest.mark.parametrize(
    "keys",
    [
        {"cavities": [{"wkt": box(10, 30, 100, 90), "emissivity": 0.1}, box(150, 30, 240, 90)]},
        {"cavities": [box(10, 30, 100, 90), box(150, 30, 240, 90.01)]},
        {
            "inserts": [
                {"material": "wool", "rectangle": [10, 30, 100, 90]},
                {"material": "steel", "rectangle": [150, 30, 240, 90]},
            ]
        },
    ],
)
def test_a_section_that_only_looks_symmetric_is_solved_whole(keys):
    assert plan_for(block(**keys)).mirror is None


@pytest.mark.parametrize("seed", range(8))
def test_dividing_edges_agrees_with_constraining_them(seed, monkeypatch):
    case = block(cavities=untidy_shapes(seed))
    constrained = blocksim.solve(case)
    monkeypatch.setattr(delaunay, "_constrained", lambda _: None)
    assert agree(constrained, blocksim.solve(case))


@pytest.mark.parametrize("constrain", [True, False])
def test_a_long_edge_beside_a_fine_curve_is_kept(constrain, monkeypatch):
    if not constrain:
        monkeypatch.setattr(delaunay, "_constrained", lambda _: None)
    case = block(cavities=[box(10, 30, 240, 50), shapely.Point(100, 60.01).buffer(10, 64)])
    coarse = delaunay.triangulate(plan_for(case))
    a, b, c = coarse.points[coarse.triangles.T]
    areas = np.bincount(coarse.zone, ((b - a).conj() * (c - a)).imag / 2)
    assert areas == approx(case.section().areas)


def test_a_finely_drawn_curve_needs_few_nodes_besides_its_own():
    fine = blocksim.solve(block(cavities=[shapely.Point(100, 60).buffer(40, 250)]))
    assert fine.nodes < 5000
    assert agree(
        fine, blocksim.solve(block(cavities=[{"circle": {"center": [100, 60], "diameter": 80}}]))
    )


def test_a_very_slender_block_is_solved():
    assert blocksim.solve(
        block(10_000, 1.5, cavities=[shapely.Point(100, 0.7).buffer(0.5)])
    ).converged


@pytest.mark.parametrize("reduction", [1.001, 1.05, 1.3, 2, 5, 12])
def test_the_pieces_meet_the_goal_and_cost_little_more_than_even_refinement(reduction):
    """Cutting every cell into √reduction pieces meets the goal too."""
    rng = np.random.default_rng(0)
    for _ in range(200):
        error = rng.lognormal(0, rng.uniform(0, 4), rng.integers(2, 60))
        pieces = np.maximum(sizing._pieces(error, reduction), 1)
        assert (error / pieces**2).sum() <= error.sum() / reduction * (1 + 1e-9)
        assert pieces.sum() <= 1.5 * len(error) * max(reduction**0.5, 2)

"""The nonlinear iteration, against scalar root finding on air layers that span the block."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from samples.plain_blocks import FIXED_FACES, agree, block, holds
from scipy.optimize import brentq
from shapely import box
from threadpoolctl import threadpool_info, threadpool_limits

import blocksim
from blocksim import solve
from blocksim.physics import cavity
from blocksim.solver import nonlinear
from blocksim.solver.analyses.block import solve_section
from blocksim.solver.linear import direct, multigrid, system, threads
from blocksim.solver.linear.threads import one_blas_thread

AROUND = 0.2 + 0.05 + 0.1 / 0.7
"""m²K/W of all but a 20 mm air layer in the middle."""


def air_layer(inside, **keys):
    face = {"temperature": inside, "heat_transfer_coefficient": 5}
    return block(cavities=[box(0, 50, 250, 70)], inside=face, **keys)


def layer_state(inside, flux):
    """Mean temperature and drop of the air layer, for a heat flux through the block."""
    warm, cold = inside - flux * (0.2 + 0.05 / 0.7), flux * (0.05 + 0.05 / 0.7)
    return (warm + cold) / 2, warm - cold


@pytest.mark.parametrize("inside", [20, 400, 900, -40])
@pytest.mark.parametrize("model", cavity.CAVITY_MODELS)
def test_an_air_layer_reaches_the_root_of_its_heat_balance(model, inside):
    def balance(flux):
        mean, drop = layer_state(inside, flux)
        state = cavity.CavityState(*np.array([0.02, 0.25, 1, 9 / 11, mean, abs(drop)]))
        return cavity.CAVITY_MODELS[model](state).total * drop / 0.02 - flux

    flux = brentq(balance, 0, inside / AROUND, xtol=1e-12)
    result = solve(air_layer(inside, air={"model": model}))
    assert holds(result, 0.12 / (inside / flux - 0.25))
    assert result.heat_flux == approx(flux, rel=1e-4)


def test_a_cavity_on_the_step_of_its_rule_settles_between_both_sides():
    """Near Gr·Pr = 1000 neither side of the step balances, over a narrow range of temperatures."""

    def rayleigh(inside, factor):
        flux = brentq(
            lambda q: 0.025 * factor * layer_state(inside, q)[1] / 0.02 - q, 0, inside / AROUND
        )
        return cavity.rayleigh_number(0.02, *layer_state(inside, flux))

    step = 0.18 * 1000**0.25
    first, last = (brentq(lambda t, k=k: rayleigh(t, k) - 1000, 0.1, 9) for k in (1, step))
    inside = (first + last) / 2
    result = solve(air_layer(inside, air={"emissivity": 0}), 1e-4)
    still, moving = (0.12 / (0.1 / 0.7 + 0.02 / (0.025 * k)) for k in (1, step))
    assert result.converged
    assert still < result.lambda_eq < moving
    only = result.cavities[0]
    assert cavity.rayleigh_number(0.02, only.temperature, only.temperature_drop) == approx(
        1000, abs=1
    )


def test_a_cavity_as_conductive_as_its_block_has_honest_bounds():
    """The bracket is of second order in the contrast, but the cavity's state is of the first."""
    body = {"body": {"conductivity": 0.4}}
    case = block(cavities=[box(20, 20, 170, 95)], materials=body)
    coarse, fine = solve(case, 0.02), solve(case, 1e-7)
    assert coarse.cavities[0].conductivity == approx(0.4, rel=0.1)
    assert holds(coarse, fine.lambda_eq)


def test_an_iteration_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(nonlinear, "MOST_ITERATIONS", 1)
    result = solve(air_layer(400))
    assert not result.converged
    assert result.warnings[0].startswith("Not converged")
    assert "NOT CONVERGED" in repr(result).upper()


@pytest.mark.parametrize(("name", "known"), [("slots-b", 0.2436), ("round-holes", 0.496769)])
def test_a_tolerance_out_of_reach_gives_valid_bounds_within_the_node_limit(name, known):
    """The known values are NGSolve's, good to 0.01 %."""
    case = blocksim.load(name)
    result = solve_section(case, case.section(), 1e-9, most_nodes=5000)
    lower, upper = result.lambda_eq_bounds
    assert not result.converged
    assert "was not reached" in result.warnings[0]
    assert 2000 < result.nodes <= 5000
    assert lower * (1 - 1e-4) <= known <= upper * (1 + 1e-4)


@pytest.mark.parametrize("name", ["slots-b", "round-holes"])
def test_sparse_factors_agree_with_the_band(name, monkeypatch):
    case = blocksim.load(name).replace({"inside.temperature": 400})
    banded = solve(case)
    monkeypatch.setattr(direct, "WIDEST_BAND", 0)
    sparse = solve(case)
    assert agree(banded, sparse)
    assert sparse.lambda_eq == approx(banded.lambda_eq, rel=1e-4)
    assert sparse.energy_imbalance < 1e-6


def checkerboard(ratio):
    materials = {"body": {"conductivity": 1}, "other": {"conductivity": ratio}}
    squares = [{"material": "other", "rectangle": [a, a, a + 50, a + 50]} for a in (0, 50)]
    return block(100, 100, materials=materials, inserts=squares, **FIXED_FACES)


def test_a_singularity_too_strong_for_the_grid_moves_to_triangles():
    """A checkerboard conducts as the geometric mean."""
    result = solve(checkerboard(100))
    assert result.fields.cells.shape[1] == 3
    assert holds(result, 10)


def test_a_singularity_out_of_reach_keeps_valid_bounds():
    case = checkerboard(10_000)
    result = solve_section(case, case.section(), 0.005, most_nodes=20_000)
    assert not result.converged
    assert result.lambda_eq_bounds[0] < 100 < result.lambda_eq_bounds[1]


def test_a_contrast_that_rounding_would_swamp_is_refused():
    with pytest.raises(blocksim.InputError, match="differ by more than the limit"):
        solve(checkerboard(1e6).replace({"materials.body.conductivity": 1e-9}))


def test_refinement_ends_once_the_smallest_cells_hold_the_error():
    """Two diamonds that touch in a point, at a ratio of 10⁴, cannot be resolved by any mesh."""
    materials = {"body": {"conductivity": 1}, "other": {"conductivity": 1e4}}
    tips = [[[40, y], [50, y + 25], [60, y], [50, y - 25]] for y in (25, 75)]
    diamonds = [{"material": "other", "polygon": corners} for corners in tips]
    result = solve(block(100, 100, materials=materials, inserts=diamonds))
    assert not result.converged
    assert result.iterations < 12


@pytest.fixture
def successes(monkeypatch):
    """For each run of conjugate gradients, whether it converged."""
    successes, iterate = [], system.System._iterate

    def watched(*args):
        successes.append(iterate(*args))
        return successes[-1]

    monkeypatch.setattr(system.System, "_iterate", watched)
    return successes


@pytest.mark.parametrize("name", ["staggered", "round-holes"])
@pytest.mark.parametrize("faces", [{}, FIXED_FACES])
@pytest.mark.parametrize("steps", [system.MOST_STEPS, 1])
def test_conjugate_gradients_and_their_fallback_agree_with_the_factor(
    name, faces, steps, successes, monkeypatch
):
    """An unfinished iteration may add a fiftieth of the tolerance to each field's energy."""
    case = blocksim.load(name).replace(faces)
    monkeypatch.setattr(system, "MOST_FACTORISED", {3: 10**9, 4: 10**9})
    factorised = solve(case, 0.002)
    monkeypatch.setattr(system, "MOST_FACTORISED", {3: 0, 4: 0})
    monkeypatch.setattr(system, "MOST_STEPS", steps)
    iterated = solve(case, 0.002)
    assert all(successes) == (steps > 1)
    assert iterated.lambda_eq == approx(factorised.lambda_eq, rel=1e-4)
    assert agree(iterated, factorised)
    assert iterated.energy_imbalance < 1e-6


@pytest.mark.parametrize("name", ["staggered", "round-holes", "clay-block", "iso10211-2"])
@pytest.mark.parametrize("faces", [{}, FIXED_FACES])
def test_multigrid_agrees_with_the_factor(name, faces, successes, monkeypatch):
    case = blocksim.load(name).replace(faces | {"wall": None})  # A wall in 3D has no multigrid.
    factorised = solve(case, 5e-4)
    monkeypatch.setattr(system, "MOST_FACTORISED", {3: 0, 4: 0})
    monkeypatch.setattr(system, "MOST_WITHOUT_MULTIGRID", 0)
    monkeypatch.setattr(multigrid, "_COARSEST", 20)
    cycled = solve(case, 5e-4)
    assert successes and all(successes)
    assert agree(cycled, factorised)
    assert cycled.lambda_eq == approx(factorised.lambda_eq, rel=1e-4)
    assert cycled.energy_imbalance < 1e-6


def test_a_solve_leaves_the_blas_threads_as_it_found_them():
    solve(blocksim.load("slots-a"))  # Loads every BLAS.
    with threadpool_limits(2, "blas"):
        before = threadpool_info()
        with one_blas_thread():
            solve(blocksim.load("slots-a"))
            within = threadpool_info()
        assert threadpool_info() == before
    assert {pool["num_threads"] for pool in within if pool["user_api"] == "blas"} == {1}


def test_another_thread_can_limit_blas_after_a_solve():
    def limits():
        with one_blas_thread():
            return [pool.num_threads for pool in threads._blas_pools()]

    solve(blocksim.load("slots-a"))
    with ThreadPoolExecutor(1) as executor:
        assert set(executor.submit(limits).result()) == {1}


def test_two_grids_of_one_size_do_not_end_a_refinement_that_still_gains():
    materials = {"body": {"conductivity": 1e6}, "bar": {"conductivity": 1e-5}}
    case = block(materials=materials, inserts=[{"material": "bar", "rectangle": [30, 0, 60, 120]}])
    faces = {"inside": {"surface_resistance": 0.13}, "outside": {"surface_resistance": 0.04}}
    assert solve(case.replace({"block.ends": "periodic", **faces})).converged

"""What a result offers. Expected values are those of a solid slab, worked by hand."""

import json
import pickle

import numpy as np
import pytest
from pytest import approx
from samples.plain_blocks import SLOT, block

import blocksim
from blocksim import InputError, solve

FLUX = 20 / (0.2 + 0.12 / 0.7 + 0.05)
TWIN = {"body": {"conductivity": 0.7}, "twin": {"conductivity": 0.7}}


@pytest.mark.parametrize(
    "inserts", [[], [{"material": "twin", "polygon": [[20, 20], [200, 40], [90, 100]]}]]
)
def test_a_slab_has_its_linear_field_at_any_point(inserts):
    result = solve(block(materials=TWIN, inserts=inserts, probes={"mid": [17, 60]}))
    x, y = np.random.default_rng(1).uniform(0, 1, (2, 5, 7)) * [[[250]], [[120]]]
    x[0, :2], y[0, :2] = (0, 250), (0, 120)
    assert result.temperature_at(x, y) == approx(20 - FLUX * (0.2 + y / 700))
    assert result.heat_flux_at(x, y) == approx(np.broadcast_to([0, FLUX], (5, 7, 2)), abs=1e-8)
    assert result.probes == {"mid": approx(20 - FLUX * (0.2 + 0.06 / 0.7))}
    assert result.inside_surface.to_dict() == approx(
        dict.fromkeys(["mean", "min", "max"], 20 - 0.2 * FLUX)
    )
    assert result.f_rsi == approx(1 - 0.2 * FLUX / 20)
    assert (result.resistance, result.heat_flux) == approx((0.12 / 0.7, FLUX))


@pytest.mark.parametrize("point", [(251, 10), (10, -1), (np.nan, 10)])
def test_a_point_outside_the_section_is_refused(point):
    with pytest.raises(InputError, match="outside the section"):
        solve(block()).temperature_at(*point)


def test_equal_airs_give_the_limit_and_a_warm_outside_a_negative_flux():
    case = block(cavities=[{"polygon": SLOT}])
    equal, close = (solve(case.replace({"outside.temperature": t})) for t in (20, 20 - 1e-6))
    assert equal.lambda_eq == approx(close.lambda_eq, rel=1e-6)
    assert equal.heat_flux == 0
    assert set(equal.fields.temperature) == {20}
    assert solve(case.replace({"outside.temperature": 35})).heat_flux < 0


def test_the_json_keys_are_the_attributes():
    result = solve(blocksim.load("slots-b"))
    keys = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    promised = """name version format lambda_eq lambda_eq_bounds resistance u_value heat_flux
        inside_surface outside_surface f_rsi void_fraction probes cavities nodes iterations
        converged energy_imbalance warnings"""
    assert set(promised.split()) <= keys.keys()
    assert all(hasattr(result, key) for key in keys)
    assert "wall" not in keys
    span = keys["inside_surface"]["mean"] - keys["outside_surface"]["mean"]
    assert keys["lambda_eq"] == approx(keys["heat_flux"] * 0.12 / span)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_heat_shares_of_an_air_layer_follow_its_depth_and_its_mechanisms():
    result = solve(block(cavities=[{"rectangle": [0, 30, 250, 90]}]))
    only, shares = result.cavities[0], result.heat_shares
    assert shares.solid == approx(0.5)
    assert shares.radiation == approx(0.5 * only.radiative_conductivity / only.conductivity)
    assert shares.conduction == approx(0.5 * 0.025 / only.conductivity)
    assert shares.convection == approx(shares.conduction * (only.convection_factor - 1))


def test_plates_warns_once_about_narrow_cavities_and_not_about_slots():
    (warning,) = solve(blocksim.load("round-holes")).warnings
    assert "iso6946" in warning
    assert solve(blocksim.load("slots-b")).warnings == []


@pytest.mark.parametrize("tolerance", [0, -1, 5, float("nan"), "0.01", True])
def test_an_impossible_tolerance_is_refused(tolerance):
    with pytest.raises(InputError, match="tolerance"):
        solve(block(), tolerance)

"""Materials in the solver. Expected values come from one-dimensional integration."""

import numpy as np
import pytest
from pytest import approx
from samples.plain_blocks import agree
from scipy.optimize import brentq

import blocksim
from blocksim import InputError, material, physics

pytestmark = pytest.mark.filterwarnings("ignore::blocksim.physics.FrostWarning")

THICKNESS = 120
BRICK = {"base": "brick-1640"}
FOAM = {"base": "phenolic-foam"}
SALTED = FOAM | {
    "sorption_80": 0.02,
    "salt": {"name": "NaCl", "content": 0.32, "dissolves_at": 0.05},
}
POROUS = {"model": "porous", "solid_conductivity": 0.2, "porosity": 0.6}
DESIGN = {"base": "clay-design"}


def solid_block(table, inside=20, outside=0, resistances=(0.13, 0.04), **keys):
    return blocksim.Case(
        block={"width": 250, "thickness": THICKNESS, "material": "own"},
        materials={"own": table},
        inside={"temperature": inside, "surface_resistance": resistances[0]},
        outside={"temperature": outside, "surface_resistance": resistances[1]},
        **keys,
    )


def by_quadrature(case, slices=24_000):
    """λ_eq from dt/dy = −q/λ(y, t), by the midpoint rule on the model itself."""
    own, step = case.materials["own"], THICKNESS / 1000 / slices
    moisture = own.moisture_at((np.arange(slices) + 0.5) * THICKNESS / slices)
    t = np.linspace(case.inside.temperature, case.outside.temperature, slices)
    for _ in range(25):
        fixed = t if own.temperature is None else own.temperature
        layers = step / own.estimate(moisture, fixed).value
        total = case.inside.resistance + layers.sum() + case.outside.resistance
        passed = (case.inside.resistance + layers.cumsum() - layers / 2) / total
        new = (
            case.inside.temperature + (case.outside.temperature - case.inside.temperature) * passed
        )
        if np.abs(new - t).max() < 1e-4:
            return THICKNESS / 1000 / layers.sum()
        t = new
    raise AssertionError("the quadrature did not settle")


@pytest.mark.parametrize(
    ("table", "worked"),
    [
        (BRICK | {"moisture": 0.1}, 0.8137),
        (BRICK | {"moisture": 0.291}, 1.0999),
        (FOAM | {"moisture": 0.06, "salt": {"name": "NaCl", "content": 0.32}}, 0.05831),
        (POROUS | {"solid_conductivity": 1, "porosity": 0.5, "rule": "eucken"}, 0.41841),
        (DESIGN | {"moisture": 0.02}, 0.49 * np.exp(0.2)),
    ],
)
def test_solid_block_at_a_fixed_temperature_returns_its_materials_conductivity(table, worked):
    result = blocksim.solve(solid_block(table | {"temperature": 20}))
    assert result.lambda_eq == approx(worked, rel=2e-4)
    assert result.lambda_eq == approx(material(**table).estimate().value, rel=1e-9)


@pytest.mark.parametrize(
    "faces",
    [{}, {"inside": 60, "outside": -15, "resistances": (0, 0)}, {"inside": 5, "outside": 85}],
)
@pytest.mark.parametrize(
    "table",
    [
        BRICK | {"moisture": 0.15},
        BRICK | {"moisture": [[0, 0], [120, 0.291]]},
        BRICK | {"moisture": [[0, 0], [120, 0.291]], "temperature": 20},
        BRICK | {"moisture": [[80, 0], [90, 0.291]]},
        BRICK | {"moisture": [[0, 0.29], [50, 0.29], [50, 0.0], [200, 0.1]]},
        FOAM | {"moisture": 0.2},
        FOAM | {"moisture": [[0, 0], [120, 0.9]]},
        FOAM | {"moisture": [[0, 0.3], [40, 0], [40, 0.5], [41, 0.5], [41, 0], [120, 0.1]]},
        SALTED | {"moisture": [[0, 0], [120, 0.1]]},
        DESIGN | {"moisture": [[0, 0], [120, 0.2]]},
        POROUS | {"rule": "loeb", "pore_size": 3},
    ],
)
def test_solid_block_matches_quadrature_at_the_default_tolerance(table, faces):
    case = solid_block(table, **faces)
    result, expected = blocksim.solve(case), by_quadrature(case)
    assert result.converged
    assert result.lambda_eq == approx(expected, rel=1e-3)
    # The solver's laws follow the models to 1e-5, and the quadrature is as good.
    lower, upper = result.lambda_eq_bounds
    assert lower * (1 - 2e-5) <= expected <= upper * (1 + 2e-5)


@pytest.mark.parametrize(
    "shape", [{"rectangle": [30, 20, 90, 60]}, {"polygon": [[30, 20], [90, 50], [40, 100]]}]
)
def test_bounds_hold_across_steps_in_the_moisture(shape):
    """An insert of the block's own material makes the section two-dimensional for the solver."""
    table = FOAM | {"moisture": [[50, 0.5], [50, 0], [70, 0], [120, 0.3]], "temperature": 20}
    twin = {"own": table, "twin": table}
    case = solid_block(table).replace(
        {"materials": twin, "inserts": [{"material": "twin", **shape}]}
    )
    lower, upper = blocksim.solve(case).lambda_eq_bounds
    assert lower * (1 - 1e-4) <= by_quadrature(case) <= upper


def test_pores_convect_in_the_local_gradient():
    table = POROUS | {"rule": "cellular", "pore_size": 25, "temperature": 10}
    result = blocksim.solve(solid_block(table))

    def conductivity(gradient):
        pore = physics.cellular_pore_conductivity(10, 0.025, 0.9, gradient)
        return physics.cellular(0.2, pore, 0.6 ** (2 / 3))

    gradient = brentq(lambda g: g * 0.12 + g * conductivity(g) * 0.17 - 20, 1, 200)
    assert conductivity(gradient) > 1.05 * conductivity(0)
    assert result.lambda_eq == approx(conductivity(gradient), rel=5e-4)


def test_pore_sizes_and_profiles_are_in_the_cases_units():
    def lambda_eq(units, mm):
        pores = POROUS | {"rule": "loeb", "pore_size": 3 * mm}
        case = blocksim.Case(
            units=units,
            block={"width": 250 * mm, "thickness": 120 * mm, "material": "wet"},
            materials={"wet": BRICK | {"moisture": [[0, 0], [120 * mm, 0.29]]}, "pores": pores},
            inserts=[{"material": "pores", "rectangle": [0, 20 * mm, 250 * mm, 50 * mm]}],
        )
        return blocksim.solve(case).lambda_eq

    assert lambda_eq("m", 0.001) == approx(lambda_eq("mm", 1), rel=1e-4)


def test_a_wet_insert_adds_its_resistance_and_shows_in_the_fields():
    case = blocksim.Case(
        block={"width": 250, "thickness": 120, "material": "clay"},
        materials={"foam": FOAM | {"moisture": 0.1, "temperature": 20}},
        inserts=[{"material": "foam", "rectangle": [0, 40, 250, 80]}],
    )
    result = blocksim.solve(case)
    assert result.resistance == approx(0.08 / 0.675 + 0.04 / 0.07691, rel=2e-4)
    wet = result.fields.region > 0
    assert result.fields.moisture == approx(0.1 * wet)
    assert result.fields.conductivity == approx(np.where(wet, 0.07691, 0.675), rel=2e-4)


def test_frost_warns_only_where_the_material_is_wet():
    def warnings(moisture, outside):
        case = solid_block(BRICK | {"moisture": moisture}, outside=outside, resistances=(0, 0))
        return blocksim.solve(case).warnings

    (frost,) = warnings(0.1, -10)
    assert "materials.own" in frost
    assert "Ice is not modelled" in frost
    assert warnings(0.1, 0) == warnings(0, -10) == warnings([[20, 0.1], [40, 0]], -10) == []


def test_near_boiling_is_refused_only_where_the_material_is_wet():
    with pytest.raises(InputError, match=r"materials\.own.*too near boiling"):
        blocksim.solve(solid_block(BRICK | {"moisture": 0.1}, inside=200))
    for moisture in (0, [[90, 0], [120, 0.2]]):
        case = solid_block(BRICK | {"moisture": moisture}, inside=200)
        assert blocksim.solve(case).lambda_eq == approx(by_quadrature(case), rel=1e-3)


@pytest.mark.parametrize("points", [1, 100, 5000])
@pytest.mark.parametrize("span", [(0, 20), (15, 15), (0, 88)])
@pytest.mark.parametrize(
    "table",
    [
        {"base": "brick-1640"},
        {"base": "brick-1640", "density": 500, "dry_conductivity": 0.12},
        {"base": "phenolic-foam", "sorption_80": 0.01, "salt": {"name": "NaCl", "content": 0.3}},
    ],
)
def test_the_solvers_law_is_the_model_across_its_steps(table, span, points):
    wet = material(**table, moisture=[[0, 0], [120, material(**table).saturation]])
    y, t = np.random.default_rng(0).uniform((0, span[0]), (120, span[1]), (points, 2)).T
    assert wet.law(*span)(t, y) == approx(wet.estimate(wet.moisture_at(y), t).value, rel=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_bounds_hold_where_the_law_has_a_kink_inside_a_cell(seed):
    """A brick's conductivity bends at a moisture content that no line of the grid follows."""
    rng = np.random.default_rng(seed)
    profile = np.column_stack([np.sort(rng.uniform(0, 120, 2)), rng.uniform(0, 0.25, 2)])
    case = solid_block({"base": "brick-1600", "moisture": profile.tolist(), "temperature": 20})
    lower, upper = blocksim.solve(case).lambda_eq_bounds
    assert lower * (1 - 1e-5) <= by_quadrature(case) <= upper * (1 + 1e-5)


@pytest.mark.parametrize("ramp", [0, 1e-4, 0.001, 0.002])
def test_a_very_narrow_ramp_in_the_moisture_solves_as_a_step(ramp):
    """Two layers in series; the round insert of the same material calls for triangles."""
    table = DESIGN | {"moisture": [[60, 0], [60 + ramp, 0.2]], "temperature": 20}
    circle = {"material": "twin", "circle": {"center": [100, 60], "diameter": 60}}
    twins = {"materials": {"own": table, "twin": table}, "inserts": [circle]}
    result = blocksim.solve(solid_block(table).replace(twins), 0.001)
    dry, wet = material(**DESIGN).estimate(np.array([0, 0.2])).value
    assert result.converged
    assert result.lambda_eq == approx(2 / (1 / dry + 1 / wet), rel=1e-4)


@pytest.mark.parametrize("offset", [1e-14, 1e-12, 1e-9, 1e-4])
def test_a_level_all_but_meets_a_vertex_on_a_periodic_end(offset):
    def solved(level):
        insert = {"material": "eps", "polygon": [[150, 40], [175, 110], [250, 60]]}
        case = solid_block(DESIGN | {"moisture": [[0, 0], [level, 0.1]]}, inserts=[insert])
        return blocksim.solve(case.replace({"block.ends": "periodic"}))

    result = solved(60 + offset)
    assert agree(result, solved(60))
    assert result.energy_imbalance < 1e-6


def test_a_profile_of_many_points_crosses_an_oblique_shape():
    """The points lie on a straight line, so two of them describe the same block."""

    def solved(points):
        profile = np.linspace([0, 0.02], [120, 0.2], points).tolist()
        cavity = {"polygon": [[30, 20], [200, 35], [90, 100]]}
        return blocksim.solve(solid_block(DESIGN | {"moisture": profile}, cavities=[cavity]))

    assert agree(solved(250), solved(2))


def test_a_layered_profile_reaches_a_very_tight_tolerance_on_one_column_of_cells():
    case = solid_block({"base": "brick-1600", "moisture": [[50, 0.2], [100, 0.01]]})
    result = blocksim.solve(case, 1e-6)
    assert result.converged and result.nodes < 1000
    assert result.lambda_eq == approx(by_quadrature(case), rel=1e-5)

"""The optimiser against exhaustive sweeps, and against optima that are known in closed form."""

import dataclasses
import math

import pandas as pd
import pytest
from samples.study_cases import here, slotted, solid

import blocksim
from blocksim import InputError
from blocksim.model.measures import measure
from blocksim.study import Results, Study, jobs, optimize

LIMITS = {"void_fraction": {"max": 0.5}, "thinnest_web": {"min": 9}}
PLASTER = {"inside_layers": [{"material": "clay", "thickness": 10}]}
CONDUCTIVITY = "materials.clay.conductivity"
ROWS = {"layout.rows": {"from": 1, "to": 10}}


def best_of(case, vary, **keys):
    return here(Study(case, vary, **keys), run=optimize)


@pytest.fixture(scope="module")
def exhaustive():
    vary = {**ROWS, "layout.depth": {"from": 4, "to": 30, "steps": 14}}
    frame = pd.DataFrame(here(Study(slotted(), vary, limits=LIMITS, tolerance=0.001)))
    return vary, frame[frame["within_limits"]].sort_values("lambda_eq").iloc[0]


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_evolution_matches_an_exhaustive_sweep(exhaustive, seed):
    vary, lowest = exhaustive
    best = best_of(slotted(), vary, limits=LIMITS, optimize={"seed": seed})
    assert best.designs < 140
    assert best.changes == {key: lowest[key] for key in vary}
    assert best.value == lowest["lambda_eq"]


def test_a_free_range_beats_the_sweep_and_the_saved_winner_keeps_its_limits(exhaustive, tmp_path):
    best = best_of(slotted(), {**ROWS, "layout.depth": {"from": 4, "to": 30}}, limits=LIMITS)
    assert best.value < exhaustive[1]["lambda_eq"]
    blocksim.save(best.case, tmp_path / "best.toml")
    case = blocksim.load(tmp_path / "best.toml")
    result = blocksim.solve(case, 0.001)
    assert (result.lambda_eq, result.lambda_eq_bounds) == (best.value, best.bounds)
    assert result.void_fraction <= 0.5
    assert measure(case).thinnest_web >= 9


def test_the_winner_lies_exactly_on_the_limit_and_the_seed_repeats_it():
    # Slots from end to end are layers in series: the more wool, the better, up to half.
    wool = {"materials.wool.conductivity": 0.035, "layout.fill": "wool", "layout.shell": 0}
    vary = {
        "layout.depth": {"from": 5, "to": 35},
        "materials.clay.conductivity": {"from": 0.3, "to": 0.9},
    }
    keys = {"limits": {"hole_fraction": {"max": "50 %"}}, "optimize": {"generations": 4}}
    best = best_of(slotted(**wool), vary, **keys)
    assert best.changes == {"layout.depth": 20, "materials.clay.conductivity": 0.3}
    assert best.value == pytest.approx(2 / (1 / 0.3 + 1 / 0.035))
    assert not best.settled
    assert best.to_dict() == best_of(slotted(**wool), vary, **keys).to_dict()


def test_the_wall_has_its_own_winner():
    # The thicker block is made no better as a material, but it makes the better wall.
    case = solid(wall=PLASTER)
    best = best_of(
        case, {"block.thickness": [100, 300, 200]}, optimize={"minimize": "wall.u_value"}
    )
    assert best.changes == {"block.thickness": 300}
    assert best.value == pytest.approx(1 / (0.17 + 0.31 / 0.5))
    assert best.separated


def test_the_verdict_follows_the_bounds():
    close = best_of(slotted(), {"layout.depth": [20, 20.001, 10]})
    assert (close.separated, close.rivals) == (False, 1)
    assert "do not separate the winner from 1 other design." in repr(close)
    clear = best_of(slotted(), {"layout.depth": [20, 10], "layout.cross_web": [5, 6]})
    assert clear.separated
    assert clear.bounds[1] < clear.finalists[1].bounds[0]


def test_rivals_beyond_the_finalists_count_too():
    vary = {"layout.depth": [20, 20.001, 20.002, 20.003]}
    assert best_of(slotted(), vary, optimize={"finalists": 2}).rivals == 3


@pytest.mark.parametrize(
    ("vary", "keys", "message"),
    [
        (ROWS, {"limits": {"void_fraction": {"min": 0.9}}}, "void_fraction = 0.7667, not at least"),
        ({"layout.rows": [8, 9]}, {}, "none of the 2 designs.*does not fit"),
        (ROWS, {"optimize": {"minimize": "wall.u_value"}}, r"needs a \[wall\]"),
        (ROWS, {"optimize": {"minimize": "lambda"}}, "lambda_eq"),
        (ROWS, {"limits": {"wall.u_value": {"max": 1}}}, r"limits: .*needs a \[wall\]"),
        (ROWS, {"optimize": {"minimize": "f_rsi", "maximize": "f_rsi"}}, "minimize or maximize"),
        ({"air.model": ["plates"]}, {"optimize": {"maximize": "air.model"}}, "no numbers"),
        ({"layout.rows": [1]}, {"optimize": {"maximize": "thinnest_web"}}, "too few holes"),
        (ROWS, {"optimize": {"generations": 10**9}}, "limit is 1,000,000"),
    ],
)
def test_a_search_that_cannot_succeed_says_why(vary, keys, message):
    with pytest.raises(InputError, match=message):
        best_of(slotted(), vary, **keys)


@pytest.mark.parametrize(
    ("objective", "limited", "solves"),
    [
        ("lambda_eq", "void_fraction", {"solve_section"}),
        ("wall.u_value", "void_fraction", {"wall_u_value"}),
        ("block.thickness", "wall.u_value", {"wall_u_value"}),
        ("wall.u_value", "f_rsi", {"solve_section", "wall_u_value"}),
        ("block.thickness", "void_fraction", set()),
    ],
)
def test_only_what_the_columns_need_is_solved(monkeypatch, objective, limited, solves):
    called = set()
    for name in ("solve_section", "wall_u_value"):
        solve = getattr(jobs, name)
        monkeypatch.setattr(jobs, name, lambda *args, n=name, s=solve: called.add(n) or s(*args))
    keys = {"optimize": {"minimize": objective}, "limits": {limited: {"min": 0}}}
    assert best_of(solid(wall=PLASTER), {"block.thickness": [190, 200]}, **keys).solved == 2
    assert called == solves


def test_the_thinnest_wall_under_a_given_u():
    # Closed form: 1 / U = 0.17 + (d + 10 mm) / 0.5, so U = 1 takes d = 405 mm; U = 0.9995 more.
    best = best_of(
        solid(wall=PLASTER),
        {"block.thickness": {"from": 100, "to": 600}},
        limits={"wall": {"u_value": {"max": 0.9995}}},
        optimize={"minimize": "Block.Thickness", "generations": 3, "population": 5},
    )
    assert (best.value, best.bounds, best.edges) == (406, (406, 406), {})
    assert best.finalists[0].figures["wall_u_value"] == pytest.approx(1 / (0.17 + 0.416 / 0.5))
    assert "(limit: at most 0.9995)" in repr(best)


def test_the_lightest_block_is_judged_by_the_safe_bound_of_the_final_solve():
    # The reference is a single solve. Deeper slots are lighter, but their air circulates more.
    vary = {"layout.depth": [20, 21, 22]}
    tight, loose = (
        blocksim.solve(slotted(**{"layout.depth": 21}), tolerance) for tolerance in (0.001, 0.05)
    )
    upper = tight.u_value_bounds[1]
    assert tight.u_value < upper < loose.u_value_bounds[1]

    search = {"search_tolerance": 0.05, "minimize": "gross_density"}
    for limit, depth in ((upper, 21), (upper * 0.999999, 20)):
        best = best_of(slotted(), vary, limits={"u_value": {"max": limit}}, optimize=search)
        assert best.changes == {"layout.depth": depth}
        assert best.value == pytest.approx(1800 * (1 - 0.023 * depth))


def test_a_finalist_that_breaks_a_limit_when_solved_closely_gives_way(monkeypatch):
    solve = jobs.solve_section

    def flattering(case, section, tolerance):
        return dataclasses.replace(solve(case, section, tolerance), f_rsi=0.99)

    monkeypatch.setattr(
        jobs, "solve_section", lambda *args: (flattering if args[2] > 0.005 else solve)(*args)
    )
    # Closed form: f_rsi = 1 - 0.13 / (0.17 + d / 0.5) reaches 0.85 at d = 348 mm.
    keys = {"limits": {"f_rsi": {"min": 0.85}}, "optimize": {"minimize": "block.thickness"}}
    vary = {"block.thickness": {"from": 100, "to": 500, "step": 50}}
    assert best_of(solid(), vary, **keys).value == 350


@pytest.mark.parametrize(
    ("values", "keys", "edges"),
    [
        ({"from": 0.3, "to": 0.9, "steps": 3}, {}, "lower"),
        ({"from": 0.9, "to": 0.3, "steps": 3}, {}, "lower"),
        ([0.5, 0.9, 0.3], {"optimize": {"maximize": "lambda_eq"}}, "upper"),
        ([0.5, 0.9, 0.3], {"limits": {"lambda_eq": {"min": 0.4}}}, None),
        ([0.5, 0.9], {}, None),
    ],
)
def test_a_winner_on_the_edge_of_a_range_says_so(values, keys, edges):
    # The emissivity of a block without holes has no effect, and so no edge.
    best = best_of(solid(), {CONDUCTIVITY: values, "air.emissivity": [0.1, 0.5, 0.9]}, **keys)
    assert best.to_dict()["edges"] == ({CONDUCTIVITY: edges} if edges else {})
    assert (f"{CONDUCTIVITY} lies on the {edges} edge" in repr(best)) == bool(edges)


# Three slots of depth d: the void is 0.023 d, and the density 1800 (1 - 0.023 d).
@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (
            {"thinnest_shell": {"min": 5}, "void_fraction": {"min": 0.8}},
            r"limits.void_fraction binds: the nearest design has void_fraction = 0.69, not at "
            r"least 0.8 \(at layout.depth = 30\). Ease it",
        ),
        (
            {"void_fraction": {"max": 0.5}, "lambda_eq": {"max": 0.1}},
            "limits.lambda_eq binds: the nearest design within the limits on void_fraction has "
            r"lambda_eq = 0.24\d+ by its safe bound.*depth = 20",
        ),
        (
            {"void_fraction": {"min": 0.5}, "gross_density": {"min": 900}},
            "limits.void_fraction binds: with the other limits kept.*= 0.46.*Or else "
            "limits.gross_density must give way, to gross_density = 558,",
        ),
    ],
)
def test_limits_that_no_design_meets_name_the_one_that_binds(limits, message):
    with pytest.raises(InputError, match=message):
        best_of(slotted(), {"layout.depth": [10, 20, 30]}, limits=limits)


def test_what_was_tried_can_be_written_read_and_drawn(tmp_path):
    keys = {"limits": {CONDUCTIVITY: {"max": 0.6}}, "optimize": {"finalists": 1}}
    best_of(solid(), {CONDUCTIVITY: [0.5, -1, 0.9, 0.3]}, **keys).tried.write_csv(
        tmp_path / "tried.csv"
    )
    tried = Results.read(tmp_path / "tried.csv")
    assert tried["lambda_eq"] == pytest.approx([0.5, math.nan, math.nan, 0.3], nan_ok=True)
    assert tried["tolerance"] == [0.01, 0.01, 0.01, 0.001]
    assert tried["within_limits"] == [True, False, False, True]
    assert list(map(bool, tried["error"])) == [False, True, False, False]
    assert tried.plot_curves().get_title("right") == "1 of 4 designs could not be solved"


def test_the_default_objective_warns_where_the_wall_is_varied():
    with pytest.warns(UserWarning, match='minimize = "wall.u_value"'):
        best = best_of(solid(wall=PLASTER), {"wall.inside_layers.0.thickness": [10, 20]})
    assert best.objective == "lambda_eq"

"""The shape optimiser: known optima, the limits, and what it keeps."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import shapely
from commands import run
from pytest import approx
from scipy.optimize import minimize_scalar

import blocksim
from blocksim.study import Study, measure, optimize, sweep
from blocksim.study.shape import search
from blocksim.study.shape.judging import ModelResult, Verdict
from blocksim.study.shape.problem import problem_of
from blocksim.study.shape.rearranging import rearranged
from blocksim.study.shape.settings import ShapeSettings
from blocksim.study.shape.starts import rearranged_starts, starts_from

LEAST = {"thinnest_web": {"min": 6}, "thinnest_shell": {"min": 8}}


def block(*cavities, **keys):
    body = {"width": 160, "thickness": 100, "material": "clay", **keys.pop("block", {})}
    shapes = [each if isinstance(each, dict) else {"rectangle": each} for each in cavities]
    return blocksim.Case(block=body, cavities=shapes, **({"air": {"model": "iso6946"}} | keys))


def best_of(case, limits=LEAST, out=None, threads=1, **shape):
    shape = {"starts": 1, "steps": 16} | shape
    study = Study(case, shape=shape, limits=limits, optimize={"final_tolerance": 0.004})
    with ThreadPoolExecutor(threads) as workers:
        best = optimize(study, out, workers=workers)
    own = vars(measure(best.case))
    for name, limit in limits.items():
        assert own[name] is None or limit.get("min", 0) <= own[name] <= limit.get("max", np.inf)
    return best


def holes(case):
    return shapely.transform(case.drawn_section(64).polygons, lambda points: points / case.unit)


def test_insulation_fills_all_that_the_shell_leaves():
    case = block(
        inserts=[{"material": "eps", "polygon": [[50, 30], [120, 30], [120, 50], [50, 50]]}]
    )
    best = best_of(case, steps=40, keep_symmetry=False)
    assert best.case.inserts[0].rectangle == approx((8, 8, 152, 92))


def test_one_slot_gets_the_depth_that_a_line_search_finds():
    def conductivity(depth):
        return blocksim.solve(block([8, 50 - depth / 2, 152, 50 + depth / 2]), 5e-4).lambda_eq

    expected = minimize_scalar(conductivity, bounds=(4, 84), options={"xatol": 0.5}).fun
    assert best_of(block([20, 46, 140, 54]), steps=30).value == approx(expected, rel=0.002)


def test_plain_slots_reach_the_best_layout_with_as_many():
    case = block(layout={"kind": "slots", "rows": 2, "columns": 2, "depth": 10, "shell": 16})
    limits = LEAST | {"void_fraction": {"max": 0.45}}
    vary = {
        "layout.rows": [1, 2, 4],
        "layout.columns": [1, 2, 4],
        "layout.void_fraction": [0.35, 0.45],
    }
    spacing = {
        "kind": "slots",
        "shell": 8,
        "face_shell": 8,
        "cross_web": 6,
        "rows": 2,
        "void_fraction": 0.3,
    }
    with ThreadPoolExecutor(1) as workers:
        rows = sweep(Study(block(layout=spacing), vary, limits=limits), workers=workers)
    columns = (rows[key] for key in ("layout.rows", "layout.columns", "within_limits", "lambda_eq"))
    layout = min(
        value for m, n, is_kept, value in zip(*columns, strict=True) if m * n == 4 and is_kept
    )
    best = best_of(case, limits, starts=2)
    assert len(best.case.cavities) == 4 and best.value <= 1.002 * layout
    assert "rearrange = false" in repr(best)


def test_fixed_holes_the_symmetry_and_the_kinds_of_shape_are_kept():
    rounded = {"wkt": shapely.box(62, 14, 98, 20).buffer(4, 3).wkt}
    grip = {"circle": {"center": [80, 55], "diameter": 30}}
    rounds = {
        "circle": {"center": [28, 22], "diameter": 14},
        "repeat": {"count": [2, 1], "pitch": [104, 0]},
    }
    wedges = [
        {"polygon": [[80 + way * x, y] for x, y in ((25, 45), (65, 50), (60, 80), (30, 85))]}
        for way in (1, -1)
    ]
    case = block(rounded, grip, rounds, *wedges, [0, 92, 160, 96], probes={"middle": [80, 4]})
    best = best_of(
        case, {"thinnest_web": {"min": 6}, "hole_fraction": {"max": 0.42}}, fixed=[[80, 55]]
    )
    after, shapes = holes(best.case), best.case.cavities
    assert best.value < 0.95 * best.models["own"]["before"] and best.case.probes == case.probes
    assert shapes[1] == case.cavities[1] and shapes[-1] == case.cavities[-1]
    assert shapes[2].circle and len(shapes[0].polygon) == 16 and len(shapes[4].polygon) == 4
    whole = shapely.union_all(after)
    mirrored = shapely.transform(whole, lambda points: points * [-1, 1] + [160, 0])
    assert whole.hausdorff_distance(mirrored) < 0.01
    for shape in shapes[4:6]:
        corners = np.array(shape.polygon) @ [1, 1j]
        sides = np.roll(corners, -1) - corners
        assert np.degrees(np.abs(np.angle(sides / np.roll(sides, 1)))).max() < 120.1
        assert shapely.minimum_clearance(shapely.Polygon(shape.polygon)) > 3.99


@pytest.mark.parametrize(
    "limits",
    [
        {"web_share_x": {"min": 0.3}, "web_share_y": {"min": 0.7}},
        {"gross_density": {"min": 1150}, "thinnest_web": {"min": 14}},
        {"void_fraction": {"min": 0.6}},
    ],
)
def test_a_die_that_breaks_its_limits_is_brought_within_them(limits):
    case = block([10, 12, 76, 40], [84, 12, 150, 40], [30, 55, 130, 85])
    assert any(vars(measure(case))[name] < limit["min"] for name, limit in limits.items())
    best_of(case, LEAST | limits, steps=8)  # It measures the winner afresh.


def test_webs_across_periodic_ends_are_kept_and_moves_can_be_limited():
    case = block([20, 20, 140, 40], [5, 60, 130, 80], block={"ends": "periodic"})
    assert measure(best_of(case, move="walls").case).web_share_x == approx(6 / 160, abs=1e-4)
    near = best_of(case, farthest_move=2, steps=6).case
    assert np.abs(shapely.bounds(holes(near)) - shapely.bounds(holes(case))).max() == approx(
        2, abs=0.01
    )


def test_a_gain_counts_only_as_far_as_the_other_models_confirm_it():
    def verdict(own, other):
        return Verdict(
            {
                n: ModelResult(v, (v, v), 1, (1, 1), True)
                for n, v in (("own", own), ("radiosity", other))
            },
            {},
        )

    start = verdict(1, 1)
    assert verdict(0.9, 0.92).score(start) < verdict(0.7, 0.99).score(start) < 0
    assert verdict(0.7, 1.01).score(start) > 0


def test_a_model_that_disagrees_sends_the_search_back(monkeypatch):
    # Between mirrors, a slot of 20 mm is best. Between black walls, 8 mm is better.
    own = {"model": "iso6946", "radiation": "equivalent"}
    models = {"own": own | {"emissivity": 0.02}, "radiosity": own | {"emissivity": 1.0}}
    monkeypatch.setattr(search, "models_of", lambda case: models)
    case = block([8, 46, 152, 54], materials={"clay": {"conductivity": 0.2}})
    best = best_of(case)
    assert any("under all models" in start for start in best.tried["start"])
    assert all(model["after"] <= model["before"] for model in best.models.values())


def test_any_workers_and_an_interruption_give_the_same_winner(tmp_path, monkeypatch):
    case, out = (
        block([10, 12, 76, 40], [84, 12, 150, 40], [30, 55, 130, 85]),
        tmp_path / "best.toml",
    )
    unbroken = best_of(case, starts=2, rearrange=False, steps=12)
    with monkeypatch.context() as patch:
        patch.setattr(search._log, "info", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt))
        with pytest.raises(KeyboardInterrupt):
            best_of(case, out=out, starts=2, rearrange=False, steps=12)
    so_far = blocksim.load(tmp_path / "best.so-far.toml")
    assert blocksim.solve(so_far).lambda_eq < blocksim.solve(case).lambda_eq
    resumed = best_of(case, out=out, threads=2, starts=2, rearrange=False, steps=12)
    assert resumed.resumed == 12 and resumed.case == unbroken.case == blocksim.load(out)
    assert resumed.tried == unbroken.tried and [*tmp_path.iterdir()] == [out]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"limits": LEAST | {"void_fraction": {"min": 0.9}}},
            r"void_fraction .at least 0.9.*0.7\d.*thinnest_shell",
        ),
        (
            {"limits": {"thinnest_shell": {"min": 49}}},
            r"thinnest_shell .at least 49.*narrowest_hole",
        ),
        ({"limits": {"u_value": {"max": 1}}}, "measures only"),
        ({"limits": {"thinnest_web": {"max": 9}}}, "takes a min"),
        ({"limits": {"thinnest_web": {"min": 0}}}, "needs a min of"),
        ({"shape": {"fixed": [[5, 5]]}}, r"fixed\[0\].*no hole"),
        ({"shape": {"fixed": [0]}}, "a point within each hole"),
        ({"shape": {"fixed": [[50, 20], [50, 70]]}}, "no hole that can move"),
        ({"shape": {"stars": 2}}, "starts"),
        ({"optimize": {"maximize": "lambda_eq"}}, "lowers the bare block's"),
        ({"vary": {"air.emissivity": [0.1, 0.9]}}, r"in place of \[vary\]"),
    ],
)
def test_a_refusal_names_its_cause(keys, words):
    with pytest.raises(blocksim.InputError, match=words):
        optimize(Study(block([10, 12, 150, 40], [30, 55, 130, 85]), **({"shape": {}} | keys)))


def test_too_many_holes_are_refused_before_any_work():
    many = {"rectangle": [2, 2, 5, 4], "repeat": {"count": [25, 20], "pitch": [6, 4.5]}}
    with pytest.raises(blocksim.InputError, match="500 holes"):
        problem_of(block(many), ShapeSettings(), {})


def test_the_command_reshapes_a_drawing_and_writes_its_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("new", "clay-block").status == 0
    Path("study.toml").write_text(
        'case = "clay-block.toml"\n[shape]\nstarts = 1\nsteps = 6\nmove = "walls"\n'
        "[optimize]\nfinal_tolerance = 0.01\n"
    )
    assert "blocksim optimize" in run("study", "study.toml", "--out", "rows.csv").err
    assert (
        "is an input"
        in run("optimize", "study.toml", "--out", "clay-block.toml", "--export", "a.svg").err
    )
    found = run("optimize", "study.toml", "--out", "best.toml", "--json", "--workers", "1")
    models, winner = json.loads(found.out)["models"], blocksim.load("best.toml")
    assert found.status == 0 and all(each["after"] < each["before"] for each in models.values())
    original = blocksim.load("clay-block")
    assert (winner.block.outline, winner.wall) == (original.block.outline, original.wall)
    assert measure(winner).thinnest_web >= 6 and measure(winner).thinnest_shell >= 7
    drawn = blocksim.load("best.dxf", {"block.material": "clay"})
    assert measure(drawn).void_fraction == approx(measure(winner).void_fraction, abs=1e-4)
    assert Path("best.png").stat().st_size > 10_000


def test_rounded_slots_between_tongues_are_rearranged_with_their_corners():
    slots = [
        {"wkt": shapely.box(x, y, x + 40, y + 16).buffer(3, 2).wkt}
        for x in (25, 90)
        for y in (20, 60)
    ]
    tongues = {"tongue_and_groove": {"count": 1, "depth": 5, "breadth": 20}}
    best = best_of(block(*slots, block=tongues), starts=2, steps=4)
    assert best.changes["start"] == "4 rows of 1"
    assert [len(each.polygon) for each in best.case.cavities] == [12] * 4


def test_shaking_a_rearranged_start_keeps_it_rearranged():
    case = block(layout={"kind": "slots", "rows": 2, "columns": 2, "depth": 10, "shell": 16})
    own = problem_of(case, ShapeSettings(), {}).start
    shape = ShapeSettings(starts=3)
    assert [each.is_rearranged for each in starts_from(case, own, shape, 0)] == [False, True, False]
    other = next(rearranged_starts(case, own.constraints, shape))
    assert all(each.is_rearranged for each in starts_from(case, other, shape, 0))


def test_a_hole_across_periodic_ends_moves_and_stays_symmetric():
    case = block([30, 20, 130, 40], [110, 60, 210, 80], block={"ends": "periodic"})
    best = best_of(case, move="walls")
    (x0, _, x1, _), (x2, _, x3, _) = (each.rectangle for each in best.case.cavities)
    assert (x1 - x0, x3 - x2, x0 + x1, x2 + x3) == approx((154, 154, 160, 320), abs=0.01)


def test_only_a_symmetry_that_can_be_kept_is_claimed():
    slots = [[10, 10, 70, 40], [90, 10, 150, 40], [10, 60, 70, 90], [90, 60, 150, 90]]
    filled = block(*slots, inserts=[{"material": "eps", "rectangle": each} for each in slots[:2]])
    die = problem_of(filled, ShapeSettings(), {}).start.constraints.die
    assert die.symmetries == ["left and right"] and die.moving.sum() == 4
    assert not problem_of(
        block(*slots), ShapeSettings(fixed=[[20, 20]]), {}
    ).start.constraints.die.symmetries


def test_a_narrow_range_is_met_and_an_equality_refused():
    case = block([10, 12, 76, 40], [84, 12, 150, 40], [30, 55, 130, 85])
    best = best_of(case, LEAST | {"void_fraction": {"min": 0.4499, "max": 0.4501}}, steps=6)
    assert best.value < best.models["own"]["before"]
    with pytest.raises(blocksim.InputError, match="give a small range"):
        best_of(case, {"void_fraction": {"min": 0.45, "max": 0.45}})


def test_rows_stay_symmetric_and_a_grip_hole_is_not_taken_for_a_slot():
    def labels(case):
        constraints = problem_of(case, ShapeSettings(), {}).start.constraints
        return [label for label, *_ in rearranged(case, constraints, ShapeSettings())]

    grid = block(layout={"kind": "slots", "rows": 3, "columns": 2, "depth": 20, "shell": 8})
    assert "4 rows of 1 and 2" in labels(grid)
    assert not labels(blocksim.load("clay-block"))

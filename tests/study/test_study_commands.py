"""`blocksim study` and `blocksim optimize`, and the pictures of a study."""

import dataclasses
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from samples.study_cases import here, slotted, solid, study_file

import blocksim
from blocksim.cli.main import main
from blocksim.io.plots.study import pareto_front
from blocksim.study import Results, Study, executors, jobs

ROWS = '[vary]\n"layout.rows" = [1, 2, 3, 7]\n'


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run a command on a study with these tables. Real processes have tests of their own."""

    def run(text, name, *options):
        status = main([name, str(study_file(tmp_path, text)), *options])
        return status, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    with ThreadPoolExecutor(1) as executor:
        monkeypatch.setattr(executors, "_Processes", lambda count: executors.Workers(executor, 1))
        yield run


def test_study_sums_up_and_draws(command, tmp_path):
    status, out, errors = command(ROWS, "study", "--out", "r.csv", "--plot", "r.png")
    assert status == 0
    assert "3 of 4 designs solved" in out
    assert "at layout.rows = 3" in out
    assert "1 of the designs could not be solved" in errors
    assert "Solving" not in errors
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")
    assert "4 rows were already in r.csv" in command(ROWS, "study", "--out", "r.csv")[1]


def test_exit_statuses(command, monkeypatch):
    assert command('[vary]\n"layout.rows" = [7, 8]', "study", "--out", "a.csv")[0] == 2
    solve = jobs.solve_section
    monkeypatch.setattr(
        jobs, "solve_section", lambda *args: dataclasses.replace(solve(*args), converged=False)
    )
    status, out, errors = command(ROWS, "study", "--out", "b.csv")
    assert (status, "Lowest" in out, "3 of the designs did not converge" in errors) == (3, 0, 1)
    status, out, _ = command(ROWS, "optimize", "--out", "best.toml")
    assert (status, "(not converged)" in out) == (3, True)


@pytest.mark.parametrize(
    "arguments",
    [
        ("study", "--out", "study.toml"),
        ("study", "--out", "missing/r.csv"),
        ("study", "--out", "r.csv", "--plot", "r.txt"),
        ("study", "--out", "r.xlsx"),
        ("optimize", "--out", "block.toml"),
        ("optimize", "--out", "r.csv"),
        ("optimize", "--out", "."),
        ("optimize", "--out", "best.toml", "--export", "drawing.toml"),
    ],
)
def test_a_bad_output_is_refused_before_the_work(command, tmp_path, arguments):
    assert command(ROWS, *arguments)[0] == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["block.toml", "study.toml"]


def test_optimize_writes_the_winner_and_its_picture(command, tmp_path):
    limits = "[limits]\nvoid_fraction = { max = 0.4 }"
    options = "--json", "--csv", "tried.csv", "--xlsx", "tried.xlsx"
    status, out, _ = command(ROWS + limits, "optimize", "--out", "best.toml", *options)
    assert (status, json.loads(out)["changes"]) == (0, {"layout.rows": 2})
    assert blocksim.load(tmp_path / "best.toml").layout.rows == 2
    assert (tmp_path / "best.png").read_bytes().startswith(b"\x89PNG")
    assert Results.read("tried.csv")["within_limits"] == [True, True, False, False]
    written = {"best.toml", "best.png", "tried.csv", "tried.xlsx"}
    assert {path.name for path in tmp_path.iterdir()} == {"block.toml", "study.toml", *written}


def test_a_search_without_a_winner_still_writes_what_it_tried(command, tmp_path):
    limits = "[limits]\nvoid_fraction = { min = 0.9 }"
    status, _, errors = command(ROWS + limits, "optimize", "--out", "best.toml", "--csv", "t.csv")
    assert (status, "study.toml: none of the 4 designs" in errors) == (2, True)
    assert {path.name for path in tmp_path.iterdir()} == {"block.toml", "study.toml", "t.csv"}


def test_a_study_of_the_wall_ranks_and_draws_the_wall(command):
    # The thicker the plaster, the lower the wall's U. The block is the same in each.
    text = """[set]
    wall.inside_layers = [{ conductivity = 0.5, thickness = 10 }]
    [vary]
    "wall.inside_layers.0.thickness" = [10, 30, 20]"""
    out = command(text, "study", "--out", "r.csv")[1]
    assert "Lowest U of the wall: " in out
    assert "thickness = 30" in out
    results = Results.read("r.csv")
    [curves] = results.plot().axes
    assert curves.get_ylabel() == "U of the wall, W/(m²K)"
    assert curves.lines[0].get_ydata().tolist() == sorted(results["wall_u_value"], reverse=True)


def test_any_column_is_ranked_and_drawn(command, tmp_path):
    # n slots leave a density of 1800 (1 - 0.46 n / 3), and one slot has λ_eq = 0.43.
    text = ROWS + '[limits]\nlambda_eq = { max = 0.4 }\n[optimize]\nmaximize = "gross_density"'
    out = command(text, "study", "--out", "r.csv")[1]
    assert "Highest gross_density within the limits: 1248 kg/m³, at layout.rows = 2" in out
    results = here(tmp_path / "study.toml", "r.csv")
    front = results.plot_pareto()
    assert front.lines[-1].get_ydata().tolist() == pytest.approx([972, 1248])
    assert "lambda" in front.get_xlabel()
    front = results.plot_pareto(x="thinnest_web", y="U_value")
    assert (front.get_xlabel(), len(front.lines[-1].get_xdata())) == ("thinnest_web, mm", 2)
    for name, message in (("density", "Did you mean 'gross_density'"), ("error", "no numbers")):
        with pytest.raises(blocksim.InputError, match=message):
            results.plot(y=name)


def test_a_conductivity_in_milliwatts_is_pointed_out(command):
    text = '[vary]\n"materials.clay.conductivity" = [35]'
    assert "if that is in mW/(m K), write 0.035" in command(text, "study", "--out", "r.csv")[2]


def test_a_terminal_gets_a_progress_bar(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    here([solid(), solid()])
    assert "2/2" in capsys.readouterr().err


def test_the_pareto_front_against_its_definition():
    void, value = np.random.default_rng(1).integers(0, 30, (2, 200)).astype(float)
    points = set(zip(void, value - void, strict=True))
    unbeaten = [
        p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)
    ]
    front = pareto_front(void, value - void)
    assert list(zip(void[front], (value - void)[front], strict=True)) == sorted(unbeaten)


def test_curves_hold_the_rows_and_names_stay_text(tmp_path):
    names = ["$\\frac$", "_<b>&"]
    results = here(Study(slotted(), {"name": names, "layout.rows": [3, 1, 2]}, name=names[0]))
    figure = results.plot(tmp_path / "study.png")
    curves, front = figure.axes
    assert [text.get_text() for text in curves.get_legend().get_texts()] == names
    assert curves.lines[0].get_xdata().tolist() == [1, 2, 3]
    assert curves.lines[0].get_ydata().tolist() == [results["lambda_eq"][i] for i in (1, 2, 0)]
    assert front.get_xlabel() == "void fraction"
    results.plot_curves("name").figure.canvas.draw()


@pytest.mark.parametrize(
    ("vary", "keys", "panels"),
    [
        ({"air.emissivity": [0.1, 0.9]}, {}, 1),
        ({"layout.rows": [8, 9]}, {}, 1),
        ({"layout.rows": [1, 2], "layout.depth": [5, 9], "layout.shell": [5, 9]}, {}, 1),
        (
            {"layout.depth": {"from": 5, "to": 45}, "air.emissivity": {"from": 0, "to": 1}},
            {"sample": {"designs": 12}},
            3,
        ),
    ],
)
def test_any_study_can_be_drawn(vary, keys, panels, tmp_path):
    assert len(here(Study(slotted(), vary, **keys)).plot(tmp_path / "study.svg").axes) == panels

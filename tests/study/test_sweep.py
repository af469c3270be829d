"""The rows of a sweep, and the file that holds them."""

import csv
import dataclasses
import math
import sys
from xml.etree import ElementTree

import pandas as pd
import pytest
from samples.study_cases import here, slotted, solid, study_file

import blocksim
from blocksim import InputError
from blocksim.solver.analyses.stacks import stack
from blocksim.solver.analyses.wall import wall_u_value
from blocksim.study import Results, Study, jobs, table

CONDUCTIVITY = "materials.clay.conductivity"


@pytest.fixture
def study():
    return Study(solid(), {CONDUCTIVITY: [0.2, -1, 0.4], "name": ['a,"b"\nc', "Größe"]})


def test_rows_hold_the_closed_form_and_a_failure_stops_nothing(study, tmp_path):
    results = here(study, tmp_path / "out.csv")
    frame = pd.read_csv(tmp_path / "out.csv")
    assert list(frame)[:7] == [
        *(CONDUCTIVITY, "name", "lambda_eq", "lambda_eq_lower", "lambda_eq_upper"),
        *("u_value", "void_fraction"),
    ]
    assert list(frame)[-1] == "error"
    assert frame["error"].isna().tolist() == frame["converged"].tolist() == [1, 1, 0, 0, 1, 1]
    assert "conductivity" in frame["error"][2]
    good = frame[frame["converged"]]
    assert good["lambda_eq"].tolist() == pytest.approx([0.2, 0.2, 0.4, 0.4])
    assert good["u_value"].tolist() == pytest.approx(1 / (0.17 + 0.12 / good[CONDUCTIVITY]))
    pd.testing.assert_frame_equal(
        pd.DataFrame(results).drop(columns=["error", "warnings"]),
        frame.drop(columns=["error", "warnings"]),
    )
    pd.testing.assert_frame_equal(
        pd.DataFrame(Results.read(tmp_path / "out.csv")), pd.DataFrame(results)
    )


def test_moisture_emissivity_and_the_wall_are_those_of_single_solves():
    wet = {"model": "iso10456", "dry_conductivity": 0.4, "moisture_coefficient": 10, "moisture": 0}
    wall = {"inside_layers": [{"material": "gypsum", "thickness": 15}]}
    case = slotted(**{"materials.clay": wet, "wall": wall})
    study = Study(case, {"materials.clay.moisture": [0, "5 %"], "layout.emissivity": [0.05, 0.9]})
    results = here(study)
    solved = [blocksim.solve(case.replace(changes)) for changes in study.designs()]
    assert results["lambda_eq"] == [result.lambda_eq for result in solved]
    assert results["wall_u_value"] == [result.wall.u_value for result in solved]
    assert len(set(results["lambda_eq"])) == 4


def test_limits_mark_rows():
    study = Study(slotted(), {"layout.rows": [1, 4, 5, 9]}, limits={"thinnest_web": {"min": 8}})
    assert here(study)["within_limits"] == [True, True, False, False]


def test_a_limit_on_a_solved_column_takes_the_safe_bound():
    result = blocksim.solve(slotted())
    lower, upper = result.u_value_bounds
    for limit, is_kept in (
        ({"min": lower, "max": upper}, True),
        ({"max": (result.u_value + upper) / 2}, False),
        ({"min": (result.u_value + lower) / 2}, False),
    ):
        study = Study(slotted(), {"name": ["a"]}, limits={"u_value": limit})
        assert here(study)["within_limits"] == [is_kept]


def test_a_dataframe_needs_pandas_only_when_it_is_asked_for(study, monkeypatch):
    results = here(study)
    assert results.to_dataframe()["lambda_eq"][4] == pytest.approx(0.4)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        results.to_dataframe()


def test_a_notebook_shows_a_few_rows_and_text_stays_text():
    results = Results(name=["<b>&"] * 1000, lambda_eq=[1 / 3, math.nan] * 500, error=[""] * 1000)
    page = ElementTree.fromstring(results._repr_html_())
    rows = [[cell.text for cell in row] for row in page.iter("tr")]
    assert rows[:2] == [[None, "name", "lambda_eq"], ["0", "<b>&", "0.33333"]]
    assert (len(rows), rows[-1]) == (12, ["999", "<b>&", None])


def test_an_unconverged_design_says_so(monkeypatch):
    solve = jobs.solve_section
    monkeypatch.setattr(
        jobs, "solve_section", lambda *args: dataclasses.replace(solve(*args), converged=False)
    )
    results = here([solid()])
    assert results["converged"] == [False]
    assert results["error"][0].startswith("not converged")
    assert results["lambda_eq"] == [pytest.approx(0.5)]


def test_any_exception_stays_in_its_row(monkeypatch):
    def exhausted(*args):
        raise MemoryError("no room")

    monkeypatch.setattr(jobs, "solve_section", exhausted)
    results = here([solid(), solid()])
    assert results["error"] == ["MemoryError: no room"] * 2
    assert math.isnan(results["lambda_eq"][0])


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    names = ["=1+1", " @SUM(A1)", "-x", "+x", "'=y", "\t=z", "it's"]
    study = Study(solid(), {"name": names, "outside.temperature": [-5]})
    results = here(study, tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"][0] for row in rows] == ["'"] * 6 + ["i"]
    assert {row["outside.temperature"] for row in rows} == {"-5"}
    assert results["name"] == [name.replace("\t", " ") for name in names]


def test_a_file_cut_anywhere_is_taken_up_again(study, tmp_path):
    path = tmp_path / "out.csv"
    here(study, path)
    whole = path.read_bytes()
    header, letter = whole.index(b"\n"), whole.index("ö".encode())
    for cut in (0, 9, header, header + 1, header + 8, letter + 1, len(whole) // 2, -1, None):
        path.write_bytes(whole[:cut])
        assert len(here(study, path)["error"]) == 6
        assert path.read_bytes() == whole


def test_rows_that_are_there_are_not_solved_again(study, tmp_path, monkeypatch):
    path, solve, calls = tmp_path / "out.csv", jobs.solve_section, []
    here(study, path)
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:-1]))
    monkeypatch.setattr(jobs, "solve_section", lambda *args: calls.append(args) or solve(*args))
    here(study, path)
    assert len(calls) == 1


def test_any_iterable_of_cases_is_read_lazily_and_resumed(tmp_path):
    def cases(count, fail=False):
        yield from (solid(0.1 * number, name=f"n{number}") for number in range(1, count + 1))
        if fail:
            raise KeyboardInterrupt

    path = tmp_path / "out.csv"
    with pytest.raises(KeyboardInterrupt):
        here(cases(600, fail=True), path)
    assert 0 < len(Results.read(path)["name"]) <= 600
    results = here(cases(600), path)
    assert results["name"] == [f"n{number}" for number in range(1, 601)]
    assert results["lambda_eq"] == pytest.approx([0.1 * number for number in range(1, 601)])
    with pytest.raises(InputError, match="another study"):
        here(cases(3), path)


def test_no_cases_give_no_rows(tmp_path):
    assert here([], tmp_path / "out.csv")["lambda_eq"] == []
    assert pd.read_csv(tmp_path / "out.csv").empty


@pytest.mark.parametrize(
    "other",
    [
        lambda: Study(solid(), {CONDUCTIVITY: [0.2, 0.3, 0.4]}),
        lambda: Study(solid(), {CONDUCTIVITY: [0.2, 0.3]}, tolerance=0.001),
        lambda: Study(solid(inside={"temperature": 25}), {CONDUCTIVITY: [0.2, 0.3]}),
        lambda: Study(solid(), {"outside.temperature": [0.2, 0.3]}),
    ],
)
def test_rows_of_a_changed_study_or_case_are_refused(other, tmp_path):
    path = tmp_path / "out.csv"
    here(Study(solid(), {CONDUCTIVITY: [0.2, 0.3]}), path)
    path.write_bytes(before := path.read_bytes()[:-5])
    with pytest.raises(InputError, match=r"another study.*--restart"):
        here(other(), path)
    assert path.read_bytes() == before
    here(other(), path, restart=True)
    here(other(), tmp_path / "fresh.csv")
    assert path.read_bytes() == (tmp_path / "fresh.csv").read_bytes()


def test_edited_and_newer_files_are_refused(study, tmp_path):
    path = tmp_path / "out.csv"
    here(study, path)
    header, first, second, *_ = path.read_bytes().splitlines(keepends=True)
    for content, message in (
        (header + second + first, "was edited"),
        (header + first[:20] + b"\n", "line 2 is damaged"),
        (header + first.replace(b",f1-", b",f2-"), "format 2.*install a newer"),
    ):
        path.write_bytes(content)
        with pytest.raises(InputError, match=message):
            here(study, path)
        assert path.read_bytes() == content
    with pytest.raises(InputError, match="format 2"):
        Results.read(path)


@pytest.mark.parametrize("content", [b"a,b\n1,2\n", b"notes", b"\xff\xfe\x00\x01\n", b"\n"])
@pytest.mark.parametrize("restart", [False, True])
def test_a_file_that_is_not_its_own_is_left_alone(study, tmp_path, content, restart):
    (path := tmp_path / "out.csv").write_bytes(content)
    with pytest.raises(InputError, match="not a result file"):
        here(study, path, restart=restart)
    assert path.read_bytes() == content
    with pytest.raises(InputError):
        Results.read(path)


def test_inputs_and_a_file_in_use_are_refused(tmp_path):
    path = study_file(tmp_path, '[vary]\n"layout.rows" = [1]')
    with pytest.raises(InputError, match="is an input"):
        here(path, tmp_path / "block.toml")
    with (
        table.open_table(tmp_path / "out.csv", ["a"], restart=False),
        pytest.raises(InputError, match="another study is writing"),
    ):
        here(path, tmp_path / "out.csv")
    assert not (tmp_path / "out.csv").exists()


def test_a_row_takes_one_solve_in_3d(monkeypatch):
    solve, calls = stack._solve, []
    monkeypatch.setattr(stack, "_solve", lambda *args: calls.append(args) or solve(*args))
    monkeypatch.setattr(stack.SolvedStack, "temperature", None)
    case = blocksim.load("plastered-wall")
    results = here([case])
    assert len({id(arguments[0]) for arguments in calls}) == 1
    assert results["wall_u_value"] == [wall_u_value(case, 0.005).u_value]

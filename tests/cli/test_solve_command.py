"""`blocksim solve` and `blocksim compare`. Expected figures are the independent solver's."""

import re
from functools import partial
from xml.etree import ElementTree

import pytest
from commands import run
from samples.typed_cases import CLEAN

import blocksim
from blocksim.solver.analyses.block import solve_section

SLOTS_A, SLOTS_B = 0.478556, 0.2436
KEYS = """name version format lambda_eq lambda_eq_bounds resistance u_value heat_flux inside_surface
outside_surface f_rsi void_fraction probes cavities nodes iterations converged energy_imbalance
warnings"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "block.toml").write_text(CLEAN)
    return tmp_path


@pytest.fixture
def few_nodes(monkeypatch):
    """Reach the limit on nodes in milliseconds."""
    monkeypatch.setattr("blocksim.result.solve_section", partial(solve_section, most_nodes=2000))


def test_the_summary_has_units_and_bounds_that_hold():
    status, out, err = run("solve", "slots-b")
    assert (status, err) == (0, "")
    found = re.search(r"λ_eq +(\S+)  W/\(m K\)  between (\S+) and (\S+)", out)
    figure, lower, upper = map(float, found.groups())
    assert lower <= SLOTS_B <= upper and figure == pytest.approx(SLOTS_B, abs=0.0006)
    assert out.rstrip() == str(blocksim.solve(blocksim.load("slots-b")))


def test_json_is_alone_on_standard_output():
    outcome = run("solve", "slots-b", "--json", "--set", "inside.temperature=293")
    assert set(KEYS.split()) <= set(outcome.json) and "wall" not in outcome.json
    assert "kelvin" in outcome.err and "kelvin" in outcome.json["warnings"][0]


@pytest.mark.parametrize("typed", ["0.0005", "0,0005", "0.05 %", "5e-4"])
def test_tolerance(typed):
    result = run("solve", "slots-b", "--json", "--tolerance", typed).json
    lower, upper = result["lambda_eq_bounds"]
    assert lower <= SLOTS_B <= upper and (upper - lower) / 2 <= 0.0005 * result["lambda_eq"]


@pytest.mark.parametrize(
    "options",
    [
        ["--set", "materials.clay.conductivity=0.5"],
        ["--set", "Materials.Clay.Conductivity = 0,5"],
        ["--set", "materials.clay={conductivity = 0.5}"],
        ["--conductivity", "0,5"],
        ["--material", "mine", "--set", "materials.mine.conductivity=0.5"],
    ],
)
def test_a_solid_block_has_the_conductivity_that_was_set(options):
    outcome = run("solve", "block.toml", "--json", "--set", "cavities=none", *options)
    assert outcome.json["lambda_eq"] == pytest.approx(0.5)


def test_equal_and_reversed_air_temperatures():
    still = run("solve", "slots-b", "--json", "--set", "outside.temperature=20").json
    assert still["heat_flux"] == 0 and 0.2 < still["lambda_eq"] < 0.3
    summer = run("solve", "slots-b", "--json", "--set", "outside.temperature=35").json
    assert summer["heat_flux"] == pytest.approx(-15 * summer["u_value"])


def test_a_tolerance_out_of_reach_gives_the_best_result_marked(few_nodes):
    status, out, err = run("solve", "slots-b", "--tolerance", "1e-9")
    assert status == 3 and "NOT CONVERGED" in out and "Converged" not in out and "0.24" in out
    assert "not reached" in err
    outcome = run("solve", "slots-b", "--tolerance", "1e-9", "--json")
    assert outcome.status == 3 and outcome.json["converged"] is False
    status, out, _ = run("compare", "slots-a", "slots-b", "--tolerance", "1e-9")
    assert status == 3 and "NOT CONVERGED" in out and "below that of" not in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["slot-b"], "Did you mean 'slots-b'?"),
        (["blok.toml"], "Did you mean 'block.toml'?"),
        (["."], "is a folder"),
        ([], "required: CASE"),
        (["slots-b", "--jsn"], "Did you mean '--json'?"),
        (["slots-b", "--tolerance", "0"], "between 0 and 1"),
        (["slots-b", "--tolerance", "nan"], "between 0 and 1"),
        (["slots-b", "--tolerance", "fine"], "must be a number"),
        (["slots-b", "--set", "block.width"], "write KEY=VALUE"),
        (["slots-b", "--set", "probes.a=[1,"], "is no list or table"),
        (["slots-b", "--set", "block.width=200"], "beyond the block's width of 200 mm"),
        (["slots-b", "--units", "cm"], "are for drawings"),
    ],
)
def test_bad_input(arguments, message):
    status, out, err = run("solve", *arguments, "--json")
    assert (status, out) == (2, "") and message in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--vtu", "block.toml"], "is an input"),
        (["--report", "./block.toml"], "is an input"),
        (["--vtu", "missing/a.vtu"], "the folder 'missing' does not exist"),
        (["--vtu", "block.toml/a.vtu"], "does not exist"),
        (["--vtu", "."], "is a folder"),
        (["--vtu", "a" * 300 + ".vtu"], "cannot be written"),
        (["--vtu", "a.vtu", "--report", "./a.vtu"], "--vtu and --report both name a.vtu"),
        (["--vtu", "a.vtu", "--plot", "a.doc"], "end the name in .png"),
        (["--vtu", "other.toml"], "end the name in .vtu"),
    ],
)
def test_outputs_are_checked_before_the_solve(folder, monkeypatch, options, message):
    monkeypatch.setattr("blocksim.result.solve", lambda *_: pytest.fail("solved"))
    status, _, err = run("solve", "block.toml", *options)
    assert status == 2 and message in err
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("block.toml", CLEAN)]


def test_files_are_written_and_a_name_stays_text(folder):
    name = r'<b>&"=1+1 $\frac$'
    files = "--vtu", "a.vtu", "--plot", "a.png", "--report", "a.html"
    outcome = run("solve", "block.toml", "--json", "--set", f"name={name}", *files)
    assert outcome.status == 0 and outcome.json["name"] == name
    assert ElementTree.parse("a.vtu").getroot().tag == "VTKFile"
    assert (folder / "a.png").read_bytes().startswith(b"\x89PNG")
    page = (folder / "a.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;&amp;" in page and "<b>&" not in page


@pytest.mark.parametrize("name", ["7 # 2", "2024-01-01", "1,5", "a = b", "12"])
@pytest.mark.parametrize("quote", ["", '"'])
def test_text_is_set_as_typed(name, quote):
    assert run("check", "slots-b", "--set", f"name={quote}{name}{quote}").out.startswith(
        f"{name}\n"
    )


def test_a_name_cannot_steer_the_terminal():
    assert "\x1b" not in run("solve", "slots-b", "--set", r'name="\u001b[2J"').out


def test_a_wall_stands_before_the_bare_block():
    layer = 'wall.inside_layers=[{material = "clay", thickness = 20}]'
    out = run("solve", "block.toml", "--set", "cavities=none", "--set", layer).out
    figures = re.findall(r"U-value +(\S+)", out)
    by_hand = [1 / (0.17 + thickness / 0.7) for thickness in (0.14, 0.12)]
    assert list(map(float, figures)) == pytest.approx(by_hand, abs=5e-5)


def test_compare_shows_why_the_layouts_differ():
    status, out, err = run("compare", "slots-a", "slots-b")
    assert (status, err) == (0, "")
    assert "slots-b is 49 % below that of slots-a" in out and "less radiation" in out
    flux = re.search(r"Heat flux +W/m² +(\S+) +(\S+)", out).groups()
    parts = re.findall(r"W/m² +(\S+) +\(\d+ %\) +(\S+) +\(", out)
    assert len(parts) == 4
    for whole, column in zip(flux, zip(*parts, strict=True), strict=True):
        assert sum(map(float, column)) == pytest.approx(float(whole), abs=0.25)


def test_compare_as_json_with_options_between_the_cases(folder):
    outcome = run("compare", "slots-a", "--json", "slots-b", "--plot", "both.svg")
    found = [result["lambda_eq"] for result in outcome.json["results"]]
    assert found == pytest.approx([SLOTS_A, SLOTS_B], rel=0.001)
    assert ElementTree.parse("both.svg").getroot().tag.endswith("svg")


def test_compare_claims_no_difference_that_the_bounds_do_not_show():
    out = run("compare", "slots-b", "slots-b").out
    assert "bounds overlap" in out and "slots-b (2)" in out


def test_compare_says_when_the_surroundings_differ():
    assert "surface resistances" in " ".join(run("compare", "slots-b", "two-core").out.split())


def test_compare_needs_two_sound_cases():
    assert run("compare", "slots-a").status == 2
    assert run("compare", "slots-a", "nothing.toml")[:2] == (2, "")

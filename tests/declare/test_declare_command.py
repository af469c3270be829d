"""`blocksim declare`, its CSV file and its data sheet."""

import csv
import dataclasses
import os
import re
import shutil
import subprocess
from pathlib import Path

import pypdfium2
import pytest
from commands import run
from pytest import approx
from samples.declared_cases import LAYERS, WET, slotted, solid

import blocksim
from blocksim.solver.analyses import block

STORING = {"density": 1400, "specific_heat": 1000}
NAME = '=1+1; <script>alert("x")</script>'


@pytest.fixture
def case_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wall = LAYERS | {"head_joint": {"material": "mortar", "width": 10}}
    blocksim.save(solid(WET | STORING, wall=wall), "block.toml")
    return "block.toml"


def test_the_json_the_csv_and_python_agree(case_file):
    lists = "--conductivities", "0,3", "0.4,0.5", "--mortars", "mortar,0.2"
    done = run("declare", case_file, *lists, "--product", NAME, "--json", "--csv", "table.csv")
    keys = {"conductivities": [0.3, 0.4, 0.5], "mortars": ["mortar", 0.2], "product": NAME}
    assert (done.status, done.json) == (
        0,
        blocksim.declare(blocksim.load(case_file), **keys).to_dict(),
    )
    rows = list(csv.DictReader(Path("table.csv").read_text(encoding="utf-8").splitlines()))
    assert [float(row["u_value"]) for row in rows] == [row["u_value"] for row in done.json["table"]]
    assert {row["product"] for row in rows} == {f"'{NAME}"}


def test_the_summary_shows_the_declared_figures(case_file):
    done = run("declare", case_file, "--set", "declare.conductivities=[0.2]")
    assert re.search(r"Unit λ, design +0\.387 ", done.out)  # 0.35·exp(0.1) = 0.38681
    assert re.search(r"0\.200 +1400 +1400 +0\.200 +0\.222\n", done.out)
    assert (done.status, done.err) == (0, "")


def test_a_drawing_needs_only_the_conductivities(tmp_path):
    (tmp_path / "a.wkt").write_text("POLYGON ((0 0, 250 0, 250 120, 0 120, 0 0))")
    done = run(
        "declare", tmp_path / "a.wkt", "--units", "mm", "--conductivities", 0.3, 0.4, "--json"
    )
    assert [row["unit_dry"] for row in done.json["table"]] == approx([0.3, 0.4])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--densities", "1400"], "block.toml: declare.densities: the conductivity of 'clay'"),
        (["--maker", "a", "--set", "declare.maker=b"], "change the same value"),
        (["--conductivities", ""], "conductivities[0]: must be a number"),
        (["--report", "sheet.pdf"], "end the name in .html"),
    ],
)
def test_bad_input_writes_nothing(case_file, arguments, words):
    done = run("declare", case_file, "--csv", "table.csv", *arguments)
    assert done.status == 2 and words in done.err
    assert not Path("table.csv").exists()


def test_a_missed_tolerance_is_flagged_everywhere(case_file, monkeypatch):
    monkeypatch.setattr(block, "convergence_warnings", lambda *_: ["The tolerance was missed."])
    done = run("declare", case_file, "--report", "sheet.html")
    assert done.status == 3 and "The unit, dry: The tolerance was missed." in done.err
    assert "NOT CONVERGED" in done.out and "NOT CONVERGED" in Path("sheet.html").read_text("utf-8")


def test_the_sheet_needs_no_other_file_and_keeps_text_as_text(tmp_path):
    case = solid(STORING, {NAME: {"conductivity": 1} | STORING}, name=NAME, warnings=[NAME])
    case = case.replace({"wall.head_joint": {"material": NAME, "width": 10}})
    found = blocksim.declare(case, maker=NAME, date=NAME, mortars=[NAME])
    assert found.write_report(tmp_path / "sheet.html") == []
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page and not re.search(r"<script|src=|href=|url\(", page)
    assert "Time shift" in page and "claims no conformity" in page


def test_the_periodic_figures_are_at_design_values_under_the_fixed_conditions():
    found = blocksim.declare(solid(WET | STORING, inside={"surface_resistance": 1}, wall=LAYERS))
    assert found.periodic.u_value == approx(found.u_value)


def test_a_sheet_without_periodic_figures_names_the_key(case_file):
    done = run(
        "declare", case_file, "--report", "a.html", "--set", "materials.clay.specific_heat=none"
    )
    assert done.status == 0
    for text in (done.err, Path("a.html").read_text(encoding="utf-8")):
        assert re.search("materials.clay.*specific_heat", text)


def test_the_section_is_drawn_to_its_stated_scale(tmp_path):
    blocksim.declare(slotted(), 0.05).write_report(tmp_path / "sheet.html")
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    ratio = float(re.search(r"Scale 1:([\d.]+)", page)[1])
    shell = [float(x) for x in re.findall(r"[\d.]+", re.search(r'<path d="([^"]*)', page)[1])]
    assert (max(shell[::2]), max(shell[1::2])) == approx((250 / ratio, 300 / ratio), abs=0.01)
    assert re.search(r'width="([\d.]+)mm" height="([\d.]+)mm" viewBox="\S+ \S+ \1 \2"', page)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_fullest_sheet_prints_as_two_whole_pages(tmp_path):
    """On Letter, which is shorter than A4, with the width of A4, which is narrower."""
    names = [f"{number} {'A long name ' * 30}".strip() for number in range(5)]
    layers = [{"material": name, "thickness": 5} for name in names * 4]
    wall = {"inside_layers": layers, "outside_layers": layers}
    wall |= {"head_joint": {"material": names[0], "width": 10, "strips": [0, 90], "fill": "wool"}}
    materials = dict.fromkeys(names, {"conductivity": 0.5} | WET | STORING)
    case = solid(WET | STORING, materials, wall=wall, name=names[0], warnings=names * 4)
    found = blocksim.declare(case, 0.2, mortars=names[1:], maker=names[0])
    dataclasses.replace(found, table=found.table * 16).write_report(tmp_path / "sheet.html")
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    (tmp_path / "sheet.html").write_text(
        page.replace("@page {", "@page { size: 210mm 11in;"), "utf-8"
    )
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    flags += [f"--user-data-dir={tmp_path / 'profile'}", f"--print-to-pdf={tmp_path / 'a.pdf'}"]
    address = (tmp_path / "sheet.html").as_uri()
    subprocess.run(["chromium", *flags, address], capture_output=True, check=True, timeout=300)
    pages = [
        each.get_textpage().get_text_range() for each in pypdfium2.PdfDocument(tmp_path / "a.pdf")
    ]
    assert [f"Page {number} of 2" in text for number, text in enumerate(pages, 1)] == [True, True]

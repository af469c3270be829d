"""`blocksim dynamic`: its text, its JSON, its files and its refusals."""

import math
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from commands import run
from pytest import approx
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import blocksim
from blocksim.validation.periodic import LAYERS, layered_case, reference_wall

KEYS = """period_hours u_value transmittance decrement_factor time_shift_hours inside_admittance
outside_admittance inside_heat_capacity outside_heat_capacity equivalent_layers"""


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_json_is_the_python_result():
    found = run("dynamic", "two-core", "--period", "12", "--tolerance", "0.1 %", "--json")
    response = blocksim.dynamic(blocksim.load("two-core"), 12, 0.001)
    assert found.status == 0 and found.json == response.to_dict()
    assert all(hasattr(response, key) for key in KEYS.split())
    assert list(found.json["equivalent_layers"][0]) == [
        "thickness",
        "conductivity",
        "density",
        "specific_heat",
    ]


def test_the_summary_gives_the_worked_example_with_supported_digits():
    blocksim.save(layered_case(LAYERS["concrete"]), "concrete.toml")
    text = run("dynamic", "concrete.toml").out
    assert re.search(r"Periodic transmittance +1\.827 +W/\(m²K\) +±0\.001", text)
    assert re.search(r"Inside heat capacity +86\.17 +kJ", text)
    rough = run("dynamic", "staggered", "--tolerance", "0.05").out
    assert re.search(r"Decrement factor +0\.0\d{2,3} ", rough)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (["materials.clay={conductivity=0.7,density=1800}"], ["materials.clay: specific_heat is"]),
        (["materials.clay={conductivity=0.7,specific_heat=900}"], ["materials.clay: density is"]),
        (
            ["wall.inside_layers=[{conductivity=0.5,thickness=10}]"],
            ["wall.inside_layers[0]: density and specific_heat are missing"],
        ),
        (
            [
                "wall.bed_joint={conductivity=1,density=1800,thickness=10,block_height=65}",
                "materials.clay={conductivity=0.7}",
            ],
            ["wall.bed_joint: specific_heat", "materials.clay: density and specific_heat"],
        ),
        (["materials.clay.specific_heat=1e15"], ["materials.clay", "outside the limits"]),
    ],
)
def test_a_missing_key_is_named_with_its_material(changes, words):
    found = run("dynamic", "slots-b", *(f"--set={each}" for each in changes), "--idf", "wall.idf")
    assert found.status == 2 and all(each in found.err for each in ["slots-b", *words])
    assert not [*Path().iterdir()]


@pytest.mark.parametrize(
    ("heat", "cure"), [(0.9, "write 900"), (50, "check its unit"), (5000, "check its unit")]
)
def test_an_unlikely_specific_heat_gets_one_warning(heat, cure):
    errors = run("dynamic", "slots-b", "--set", f"materials.clay.specific_heat={heat}").err
    assert cure in errors and errors.count("specific_heat is") == 1


@pytest.mark.parametrize("period", ["0", "-24", "nan", "inf", "1,5", "day", "1e12"])
def test_a_bad_period_is_refused(period):
    found = run("dynamic", "slots-b", f"--period={period}")
    assert found.status == 2 and "--period" in found.err and "24" in found.err


@pytest.mark.parametrize("period", [True, "24", None, math.nan])
def test_a_bad_period_is_refused_in_python(period):
    with pytest.raises(blocksim.InputError, match="number of hours"):
        blocksim.dynamic(blocksim.load("slots-b"), period)


def test_a_tolerance_out_of_reach_is_status_3(monkeypatch):
    monkeypatch.setattr("blocksim.solver.analyses.waves.swing.MAX_WALL_NODES", 1500)
    found = run("dynamic", "two-core", "--tolerance", "1e-7", "--idf", "wall.idf")
    assert found.status == 3 and "NOT CONVERGED" in found.out and "not reached" in found.err
    assert "NOT CONVERGED" in Path("wall.idf").read_text("utf-8")


@pytest.mark.parametrize("name", ["staggered", "plastered-wall"])
def test_a_section_past_the_limit_is_refused(name, monkeypatch):
    monkeypatch.setattr("blocksim.solver.analyses.waves.swing.MAX_WALL_NODES", 200)
    found = run("dynamic", name)
    assert found.status == 2 and "fewer pitches" in found.err


def idf_objects(path):
    """As EnergyPlus reads them: ! starts a comment, and , or ; ends a field."""
    text = re.sub(r"!.*", "", Path(path).read_text("utf-8"))
    *objects, rest = text.split(";")
    assert not rest.strip()
    return [[field.strip() for field in each.split(",")] for each in objects]


@pytest.mark.parametrize(
    "name", ["Plain", 'T8 36,5; "new" ! #[x]\n##include a.idf\rVersion,1;', "365", ";;", "ä" * 300]
)
def test_the_idf_lists_the_layers_from_the_outside_and_a_name_stays_text(name):
    response = blocksim.dynamic(layered_case(LAYERS["insulated"], name=name))
    response.write_idf("wall.idf")
    *materials, (kind, title, *used) = idf_objects("wall.idf")
    assert kind == "Construction" and used == [material[1] for material in materials]
    assert len({*used}) == len(used) <= 10 and all(len(each.encode()) <= 100 for each in used)
    assert re.search(r"[^\W\d]", title) and not re.search(r"[#\n]", title)
    assert name != "Plain" or title == name
    for material, layer in zip(materials, response.equivalent_layers[::-1], strict=True):
        assert material[0] == "Material"
        assert [*map(float, material[3:])] == approx([*layer.to_dict().values()], rel=1e-5)


def frames(path):
    for entry in ElementTree.parse(path).iter("DataSet"):
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(Path(path).parent / entry.get("file")))
        reader.Update()
        grid = reader.GetOutput()
        arrays = {
            key: vtk_to_numpy(grid.GetPointData().GetArray(key))
            for key in ("temperature", "swing", "amplitude")
        }
        yield float(entry.get("timestep")), vtk_to_numpy(grid.GetPoints().GetData()), arrays


def test_the_series_plays_the_wave_of_the_worked_example():
    blocksim.save(layered_case(LAYERS["concrete"]), "concrete.toml")
    for _ in range(2):  # The second run replaces the first one's folder.
        assert run("dynamic", "concrete.toml", "--pvd", "a & <b>.pvd").status == 0
    series = list(frames("a & <b>.pvd"))
    assert [hours for hours, *_ in series] == list(range(24))
    for hours, points, arrays in series:
        # The inside surface swings by Y12 × 0.13 m²K/W × 10 K, 5.68 h late.
        inside, swing = points[:, 1] == 0, 1.827 * 1.3 * math.cos((hours - 5.68) * math.pi / 12)
        assert arrays["swing"][inside] == approx(swing, abs=0.005)
        assert arrays["amplitude"][inside] == approx(1.827 * 1.3, abs=0.002)
        mean = 20 - 20 * 0.13 / (0.17 + 0.2 / 1.8)
        assert arrays["temperature"][inside] == approx(mean + swing, abs=0.005)
    assert len([*Path().iterdir()]) == 3


def test_a_wall_in_3d_is_drawn_and_played():
    response = blocksim.dynamic(reference_wall("two-core-mortar"))
    response.write_pvd("day.pvd")
    _, points, arrays = next(frames("day.pvd"))
    assert points.max(axis=0) - points.min(axis=0) == approx([0.4, 0.19, 0.2])
    assert 0 < arrays["amplitude"].min() < arrays["amplitude"].max() < 10
    [surface, *_] = response.wave_field().by_depth(5).swing
    assert abs(surface) == approx(2.142 * 0.13, rel=0.01)  # The reference's transmittance.
    decrement = response.plot().axes[2].lines[0]
    assert np.interp(24, *decrement.get_data()) == approx(0.8061, rel=0.01)


def test_the_series_leaves_a_folder_of_other_files_alone():
    Path("day_frames").mkdir()
    Path("day_frames/notes.txt").write_text("mine")
    found = run("dynamic", "slots-b", "--pvd", "day.pvd")
    assert found.status == 2 and "day_frames" in found.err
    assert [path.name for path in Path().rglob("*")] == ["day_frames", "notes.txt"]


def test_a_wave_that_dies_out_is_drawn_too():
    blocksim.save(layered_case(LAYERS["past 24 h"], name="$x^{$"), "thick.toml")
    assert run("dynamic", "thick.toml", "--period", "1h", "--plot", "wave.png").status == 0
    assert Path("wave.png").stat().st_size > 10_000

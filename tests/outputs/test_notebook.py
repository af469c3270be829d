"""What a notebook gets: displays, tables of results, and cases from shapes anywhere."""

import base64
import sys
from xml.etree import ElementTree

import openpyxl
import pytest
import shapely
from shapely import affinity, box

import blocksim
from blocksim.io.plots import Picture, notebook
from blocksim.result import to_dataframe, write_xlsx

NAME = '=1+1 <script>alert("$x$")</script> & co'


@pytest.fixture(scope="module")
def solid():
    """120 mm at 0.6 W/(m K) resist with 0.2 m²K/W, so U = 1/0.37."""
    return blocksim.solve(
        blocksim.Case(
            name=NAME,
            block={"width": 250, "thickness": 120, "material": "<i>"},
            materials={"<i>": {"conductivity": 0.6, "density": 1800, "specific_heat": 1000}},
            probes={"<b>": [0, 60]},
            warnings=["<u>"],
        )
    )


@pytest.fixture(scope="module")
def wall(solid):
    """The plaster adds 0.03 m²K/W, so U = 1/0.4."""
    layers = [{"conductivity": 0.5, "thickness": 15}]
    return blocksim.solve(solid.case.replace({"wall.inside_layers": layers, "probes": None}))


def shown(thing):
    """The display's text, once it is known to hold one picture and no tag of the user's."""
    html = thing._repr_html_().replace("<br>", "<br/>").replace("<div><table", "</img><div><table")
    root = ElementTree.fromstring(html)
    assert not {element.tag for element in root.iter()} & {"script", "i", "b", "u"}
    [image] = root.iter("img")
    assert base64.b64decode(image.get("src").partition(",")[2]).startswith(b"\x89PNG")
    return " ".join(root.itertext())


def test_a_case_and_a_result_show_the_users_text_as_text(solid):
    assert NAME in shown(solid.case)
    text = shown(solid)
    assert all(words in text for words in (NAME, "<b>", "<u>", "2.70"))


def test_a_wall_shows_its_own_figures_and_a_large_mesh_is_sampled(wall, monkeypatch):
    monkeypatch.setattr(notebook, "_MOST_NODES_DRAWN", 0)
    monkeypatch.setattr(notebook, "draw_temperature", None)
    assert "Wall U-value 2.50" in shown(wall)


def test_a_response_and_a_declaration_show_their_figures(solid, monkeypatch):
    monkeypatch.setattr(notebook, "_section_picture", lambda case: b"\x89PNG")
    assert "Time shift" in shown(blocksim.dynamic(solid.case))
    assert "Unit λ, dry 0.6" in shown(blocksim.declare(solid.case))


def test_a_sensitivity_shows_its_ranking(solid):
    text = shown(blocksim.sensitivity(solid.case))
    assert all(words in text for words in (NAME, "<i>", "<u>", "λ_eq 0.6", "+5.0 %"))
    assert "web" in shown(blocksim.sensitivity(blocksim.load("slots-b")))


def test_a_case_prints_as_one_line():
    case = blocksim.load("slots-b", {"name": "B"})
    assert repr(case) == str(case) == "<Case 'B': 250 x 120 mm, 'clay', 3 cavities>"
    assert len(repr(case.replace({"name": "long\n" * 1000})).splitlines()[0]) < 130


def test_a_case_draws_itself(solid):
    ax = Picture().add_subplot()
    assert solid.case.plot(ax) is ax.figure and ax.get_xlim() == (0, 250)


def test_results_make_a_dataframe(solid, wall):
    table = to_dataframe(result for result in (solid, wall))
    assert table["u_value"].tolist() == pytest.approx([1 / 0.37] * 2)
    assert table["wall_u_value"].tolist() == pytest.approx([float("nan"), 2.5], nan_ok=True)
    assert table["probes_<b>"][0] == pytest.approx(20 * 0.14 / 0.37)
    assert (table["lambda_eq_lower"] <= table["lambda_eq_upper"]).all()
    assert solid.to_dataframe().shape[0] == 1


def test_a_dataframe_without_pandas_names_the_cure(solid, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        solid.to_dataframe()


def test_a_workbook_keeps_text_as_text(solid, wall, tmp_path):
    write_xlsx([solid, wall], tmp_path / "two.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "two.xlsx").active
    columns = {head.value: cells for head, *cells in sheet.columns}
    assert [(cell.value, cell.data_type) for cell in columns["name"]] == [(NAME, "s")] * 2
    assert [cell.value for cell in columns["wall_u_value"]] == [None, pytest.approx(2.5)]
    assert columns["converged"][0].value is True


def test_a_table_refuses_what_it_cannot_hold(solid, tmp_path):
    for results, message in (([], "at least one"), (solid.case, "not Case"), (3, "not int")):
        with pytest.raises(blocksim.InputError, match=message):
            write_xlsx(results, tmp_path / "a.xlsx")
    with pytest.raises(blocksim.InputError, match=r"end the name in \.xlsx"):
        solid.write_xlsx(tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


def placed(x, y, outline, slot=(20, 10, 100, 20)):
    def moved(shape):
        return affinity.translate(shape, x, y)

    return blocksim.Case.from_shapes(
        moved(outline),
        [
            moved(box(*slot)),
            {"circle": {"center": [x + 150, y + 20], "diameter": 10}},
            {"Rectangle": [x + 170, y + 10, x + 180, y + 20], "emissivity": 0.1},
            {"polygon": [[x + 190, y + 10], [x + 200, y + 10], [x + 190, y + 20]]},
        ],
        material={
            "conductivity": 0.6,
            "moisture_coefficient": 10,
            "moisture": [[0, 0], [120, 0.02]],
        },
        inserts=[(moved(box(20, 100, 100, 110)), 0.04)],
        probes={"web": [x + 5, y + 60]},
        declare={"grip_holes": [[x + 150, y + 20]]},
        layout={"kind": "slots", "rows": 1, "depth": 10, "shell": 20}
        | {"grip_holes": [moved(box(110, 50, 140, 70))]},
        wall={"head_joint": {"material": "mortar", "width": 2, "strips": [0, 40]}},
    )


@pytest.mark.parametrize("corner", [(-125, -60), (0, 7), (512_345.678, 5_400_000.1)])
@pytest.mark.parametrize("cut", [shapely.Polygon(), box(0, 50, 5, 70), box(220, 90, 230, 99)])
def test_an_outline_anywhere_gives_the_case_at_the_origin(corner, cut):
    outline = box(0, 0, 250, 120) - cut
    case = placed(*corner, outline)
    assert case.replace({"notes": None}) == placed(0, 0, outline)
    assert f"({corner[0]}, {corner[1]})" in case.notes[0]


def test_a_fault_in_a_moved_case_says_where_its_coordinates_start():
    with pytest.raises(blocksim.InputError, match=r"y = 130 mm.*given at \(1000, 500\)"):
        placed(1000, 500, box(0, 0, 250, 120), slot=(20, 10, 100, 130))

"""What the server answers, without a server. The reference is a closed form or the command."""

import io
import json
import re
import tomllib

import numpy as np
import pytest
import shapely
from app_server import frames
from commands import run
from samples.drawings.sheets import scan_of_slots, two_blocks

import blocksim
from blocksim.app.tasks.layouts import starting_layouts
from blocksim.app.worker import answer
from blocksim.io.cases.shipped import shipped_cases

SLOTS = blocksim.load("slots-b").to_dict()
BARE = {"block": {"material": "clay"}}
UNUSUAL = """\
units = "in"
[block]
outline = "POLYGON ((0 0, 10 0, 10 2, 10.3 2, 10.3 3, 10 3, 10 5, 0 5, 0 3, 0.3 3, 0.3 2, 0 2,\
 0 0), (1 0.5, 9 0.5, 9 1, 1 1, 1 0.5))"
material = "brick"
[[cavities]]
wkt = "MULTIPOLYGON (((1 1.5, 2 1.5, 2 2.5, 1 2.5), (1.2 1.7, 1.8 1.7, 1.5 2.2)),\
 ((2.2 1.5, 3 1.5, 3 2)))"
repeat = { count = [3, 1], pitch = [2.7, 0] }
emissivity = [0.05, 0.9]
[[inserts]]
circle = { center = [1.5, 3.8], diameter = 1 }
repeat = { count = [4, 1], pitch = [2.1, 0] }
material = "eps"
"""


def ask(task, content=b"", **arguments):
    request = b"\n".join([task.encode(), json.dumps(arguments).encode(), content])
    [own] = frames(io.BytesIO(answer(request)))
    return own.get("result", own)


def read(path, scale=None, **keys):
    keys = {"drawing": path.name, **keys}
    return ask("read_drawing", path.read_bytes(), case=BARE, keys=keys, scale=scale)


def opened(path):
    own = ask("open_case", path.read_bytes(), name=path.name)
    if not own["keys"]:
        return own["tables"]
    drawing = (path.parent / own["keys"]["drawing"]).read_bytes()
    return ask("read_drawing", drawing, case=own["tables"], keys=own["keys"])["tables"]


@pytest.mark.parametrize("name", shipped_cases())
def test_an_opened_block_has_the_figures_of_the_command(name):
    tables = opened(shipped_cases()[name])
    assert not any("repeat" in shape for shape in [*tables["cavities"], *tables["inserts"]])
    found, expected = ask("solve", case=tables), run("solve", name, "--set", "wall=none", "--json")
    for key in ("lambda_eq", "u_value"):
        assert found[key]["value"] == pytest.approx(expected.json[key], rel=1e-6)
        assert found[key]["bounds"] == pytest.approx(expected.json[f"{key}_bounds"], rel=1e-6)


def test_islands_repeats_and_holes_in_the_outline_are_the_same_once_written_out(tmp_path):
    path = tmp_path / "unusual.toml"
    path.write_text(UNUSUAL)
    tables = opened(path)
    assert (len(tables["cavities"]), len(tables["inserts"])) == (7, 4)
    before, after = blocksim.load(path), blocksim.Case.from_dict(tables)
    shapes = [shapely.union_all(case.section().polygons) for case in (before, after)]
    assert shapely.symmetric_difference(*shapes).area < 1e-12
    assert sorted(map(tuple, after.section().emissivity)) == sorted(
        map(tuple, before.section().emissivity)
    )


def test_a_layouts_holes_stand_in_for_it():
    layout = {"kind": "staggered", "rows": 3, "columns": 3, "depth": 15, "web": 8}
    grip = {"circle": {"center": [125, 60], "diameter": 30}}
    case = SLOTS | {"cavities": [], "layout": layout | {"grip_holes": [grip]}}
    laid = ask("solve", case=case)
    plain = ask("solve", case=SLOTS | {"cavities": laid["layout"]["shapes"]})
    assert plain["lambda_eq"]["value"] == pytest.approx(laid["lambda_eq"]["value"], rel=1e-6)
    assert laid["layout"]["grip_holes"] == [[125, 60]]


@pytest.mark.parametrize("size", [(250, 120), (248, 490), (500, 47.5), (100, 300), (15.6, 7.6)])
def test_every_kind_of_layout_starts_valid_and_with_its_void(size):
    units, unit = ("in", 0.0254) if size[0] < 20 else ("mm", 0.001)
    block = {"width": size[0], "thickness": size[1], "material": "clay"}
    for layout in starting_layouts(*size, unit).values():
        section = blocksim.Case(units=units, block=block, layout=layout).section()
        assert section.void_fraction == pytest.approx(layout["void_fraction"], rel=0.02)


def test_the_field_of_a_slab_is_its_closed_form():
    case = {"units": "cm", "block": {"width": 20, "thickness": 10, "material": "render"}}
    field = ask("solve", case=case)["field"]
    flux = 20 / (0.13 + 0.1 / 0.8 + 0.04)
    assert field["temperature"] == pytest.approx(20 - flux * (0.13 + field["y"] / 80), abs=1e-4)
    assert field["flux"] == pytest.approx(flux, rel=1e-5)
    assert field["stream"] == pytest.approx(flux * field["x"] / 100, abs=1e-4)
    corners = np.column_stack([field["x"], field["y"]])[field["triangles"].reshape(-1, 3)]
    assert shapely.area(shapely.polygons(corners)).sum() == pytest.approx(200, rel=1e-5)


def test_equal_airs_give_a_field_without_lines():
    field = ask("solve", case=SLOTS | {"outside": {"temperature": 20}})["field"]
    assert field["scales"]["temperature"]["levels"] == field["flow_lines"] == []


def test_compared_designs_share_their_scales():
    cases = [SLOTS, blocksim.load("slots-a", {"outside.temperature": -20}).to_dict()]
    first, second = (
        own["field"] for own in ask("compare", cases=cases, labels=["B", "A"])["designs"]
    )
    assert first["scales"] == second["scales"]
    assert first["flow_step"] == second["flow_step"]
    assert first["scales"]["temperature"]["low"] <= second["temperature"].min() < -10


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"cavities": [{"rectangle": [10, 15, 260, 35]}]}, ["cavities", "0"], "cavity 1 reaches"),
        (
            {"materials": {"clay": {"conductivity": "1,400"}}},
            ["materials", "clay", "conductivity"],
            "1400",
        ),
        (
            {"materials": {"a b": {"conductivity": 0}}},
            ["materials", "a b", "conductivity"],
            "above 0",
        ),
        (
            {"layout": {"kind": "slots", "rows": 9, "depth": 20, "shell": 9}},
            ["layout", "depth"],
            "lower depth",
        ),
        (
            {"wall": {"inside_layers": [{"material": "gypsum", "thickness": -1}]}},
            ["wall", "inside_layers", "0", "thickness"],
            "at least 0",
        ),
    ],
)
def test_a_fault_names_its_key_and_its_cure(changes, key, words):
    [line] = ask("solve", case=SLOTS | changes)["fault"]["lines"]
    assert line["keys"][0] == key
    assert words in line["text"]


def test_no_task_reads_a_drawing_that_a_case_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = two_blocks(tmp_path)
    keys = {"drawing": str(path), "outline_at": [5, 5]}
    case = {"block": {**keys, "material": "clay"}}
    assert (
        len(blocksim.load(path, {f"block.{k}": v for k, v in case["block"].items()}).cavities) == 3
    )
    requests = {
        "solve": {},
        "wall": {},
        "dynamic": {},
        "optimize": {"shape": {}, "limits": {}},
    }
    for given in (case, str(path), "slots-b"):
        for task, more in requests.items():
            assert "lines" in ask(task, case=given, **more)["fault"]
        assert ask("compare", cases=[given], labels=["A"])["fault"]
        assert ask("download", kind="case", cases=[given], labels=[])["fault"]

    # The bytes that come with the request are read, and never the file of that name.
    text = f'[block]\nmaterial = "clay"\ndrawing = {json.dumps(str(path))}\n'
    assert "cavities" not in ask("open_case", text.encode(), name="own.toml")["tables"]
    assert ask("open_case", b"", name=str(shipped_cases()["slots-b"]))["fault"]
    assert "is empty" in ask("read_drawing", b"", case=BARE, keys=keys)["fault"]["lines"][0]["text"]


def test_an_ambiguous_outline_comes_with_its_choices(tmp_path):
    path = two_blocks(tmp_path)
    doubt = read(path)
    assert doubt["tables"] is None
    assert doubt["original"]["labels"][0][2] == "Variants"
    counts = {
        shapely.Polygon(ring).bounds: len(read(path, outline_at=place)["tables"]["cavities"])
        for ring, place in zip(doubt["outlines"], doubt["fault"]["places"], strict=True)
    }
    assert counts == {(0, 0, 250, 120): 3, (300, 0, 550, 120): 1}


@pytest.mark.parametrize(("rotate", "size"), [(0, (250, 120)), (90, (120, 250))])
def test_a_scale_holds_whichever_face_is_inside(tmp_path, rotate, size):
    path = scan_of_slots(tmp_path)
    unscaled = read(path, rotate=rotate)
    assert "nothing gives the scale" in unscaled["fault"]["lines"][0]["text"]
    assert unscaled["original"]["scan"]["png"].startswith(b"\x89PNG")
    found = read(path, scale=0.25, rotate=rotate)
    block = blocksim.Case.from_dict(found["tables"]).block
    assert (block.width, block.thickness) == pytest.approx(size, abs=0.25)
    # The placement takes the block's corners in the picture to those of the case.
    a, b, c, d, e, f = found["placement"]
    corners = [(a * x + c * y + e, b * x + d * y + f) for x in (60, 1060) for y in (60, 540)]
    assert shapely.multipoints(corners).bounds == pytest.approx((0, 0, *size), abs=0.3)


def test_a_proposed_value_is_offered_and_mends_the_drawing(tmp_path):
    path = tmp_path / "askew.wkt"
    block = shapely.box(0, 0, 250, 120).difference(shapely.box(10, 30, 240, 90))
    path.write_text(shapely.affinity.rotate(block, 1.3).wkt)
    assert read(path)["advice"] == [{"key": "rotate", "value": "-1.3"}]
    assert read(path, rotate=-1.3)["fault"] is None


def test_units_are_offered_where_the_file_has_none(tmp_path):
    path = tmp_path / "small.wkt"
    path.write_text(shapely.box(0, 0, 25, 12).difference(shapely.box(1, 3, 24, 9)).wkt)
    assert [own["value"] for own in read(path)["advice"]] == ["cm", "in"]
    assert read(path, drawing_units="cm")["tables"]["block"]["width"] == 250


def test_a_cure_is_in_the_units_of_its_field():
    layout = {"kind": "slots", "rows": 3, "void_fraction": 0.95, "shell": 10, "face_shell": 15}
    [line] = ask("solve", case=SLOTS | {"cavities": [], "layout": layout})["fault"]["lines"]
    # Slots from shell to shell would take 230 × 90 of 250 × 120, which is 69 %.
    assert "void = 95 %" in line["text"]
    assert 68.5 < float(re.search(r"void to ([\d.]+) %", line["text"])[1]) <= 69


def test_a_drawing_says_that_it_loses_a_lining():
    lined = SLOTS | {"cavities": [{"rectangle": [10, 15, 240, 35], "emissivity": 0.05}]}
    [warning] = ask("download", kind="drawing", cases=[lined], labels=[])["warnings"]
    assert "linings" in warning["text"]


def test_downloads_are_what_the_commands_write(tmp_path):
    def download(kind):
        return ask("download", kind=kind, cases=[SLOTS], labels=[])["content"]

    assert tomllib.loads(download("case").decode()) == SLOTS | {"format": 1}
    run("solve", "slots-b", "--vtu", tmp_path / "b.vtu")
    assert download("fields") == (tmp_path / "b.vtu").read_bytes()
    (tmp_path / "b.dxf").write_bytes(download("drawing"))
    assert len(blocksim.load(tmp_path / "b.dxf", {"block.material": "clay"}).cavities) == 3


@pytest.mark.parametrize("line", [b"", b"[]", b"{", b"[" * 100_000])
def test_a_request_that_is_no_json_gets_a_fault(line):
    [own] = frames(io.BytesIO(answer(b"solve\n" + line)))
    assert "line of JSON" in own["fault"]["lines"][0]["text"]

"""From a dropped file to the downloads, in Chromium. The reference is the command line."""

import re
from pathlib import Path

import meshio
import pytest
from app_page import NO_BROWSER, WHY_SKIPPED
from commands import run
from samples.drawings.sheets import SLOTS_B, scan_of_slots, two_blocks

import blocksim
from blocksim.io.drawing import write_drawing

if NO_BROWSER:
    pytest.skip(WHY_SKIPPED, allow_module_level=True)

BLOCK = (0, 0, 250, 120)
GEOMETRIES = Path(__file__).parents[2] / "geometries"


def printed(*arguments, label="λ_eq"):
    """A figure and its bounds as `blocksim solve` prints them."""
    out = run("solve", *arguments).out
    return re.search(rf"{label} +([\d.]+) .* between ([\d.]+) and ([\d.]+)", out).groups()


def test_from_an_ambiguous_dxf_to_a_case_with_the_pages_result(app, tmp_path):
    app.drop(two_blocks(tmp_path))
    app.text("Which shape is the block?")
    assert app.button("Use this section").is_disabled()
    app.click((100, 60), (0, -20, 550, 120), view="reading")
    app.text("250 × 120 mm, 3 holes")
    app.press("Use this section")
    as_drawn = app.lambda_eq()
    assert as_drawn == printed("block")  # The same slots and clay, with the recommended settings.
    app.press("Pin this design to compare")

    app.drag((60, 25), (60, 17), BLOCK)
    assert app.lambda_eq() == printed("block", "--set", f"cavities={moved_slots()}") != as_drawn
    app.press("Undo")
    assert app.lambda_eq() == as_drawn

    app.press("Fill")
    app.click((60, 60), BLOCK)
    filled = app.lambda_eq()
    assert float(filled[2]) < float(as_drawn[1])

    app.button("Compare", exact=False).first.click()
    app.text("below that of Pin A")
    assert app.page.locator(".card strong").all_inner_texts() == [as_drawn[0], filled[0]]

    path = app.download("Case file", tmp_path)
    assert path.name == "variants.toml"
    assert printed(path) == filled
    assert blocksim.load(path).inserts[0].rectangle == SLOTS_B[1]


def moved_slots():
    slots = [[10, 7, 240, 27], *map(list, SLOTS_B[1:])]
    return "[" + ", ".join(f"{{rectangle = {slot}}}" for slot in slots) + "]"


def test_a_scan_gets_its_scale_from_two_points_and_its_face_from_a_click(app, tmp_path):
    app.drop(scan_of_slots(tmp_path))
    app.text("How large is the block?")
    sheet = {"box": (10, 10, 1110, 590), "view": "reading", "y_down": True}
    for corner in [(62, 538), (1058, 538)]:  # Near enough to snap.
        app.click(corner, **sheet)
    app.type("Their distance", 250)
    app.text("250 × 120 mm, 3 holes")
    app.press("Click it")
    app.click((70, 300), **sheet)
    app.text("120 × 250 mm, 3 holes")
    app.press("top")
    app.text("250 × 120 mm, 3 holes")
    app.press("Click to fill")
    app.click((500, 160), **sheet)  # The upper slot, which is now the innermost.
    app.page.reload()
    app.press("Use this section")
    app.wait()
    app.text("Traced from a picture")
    [insert] = blocksim.load(app.download("Case file", tmp_path)).inserts
    assert insert.rectangle == pytest.approx(SLOTS_B[0], abs=0.25)


@pytest.mark.parametrize("suffix", [".svg", ".pdf"])
def test_a_page_is_read(app, tmp_path, suffix):
    path = tmp_path / f"sheet{suffix}"
    if suffix == ".svg":
        write_drawing(blocksim.load("block"), path)
    else:
        from reportlab.pdfgen.canvas import Canvas

        page = Canvas(str(path))
        for x0, y0, x1, y1 in [BLOCK, *SLOTS_B]:
            page.rect(100 + x0, 400 + y0, x1 - x0, y1 - y0)
        page.save()
    app.drop(path)
    if suffix == ".pdf":
        app.text("How large is the block?")
        app.type("Overall width", 250)
    app.text("250 × 120 mm, 3 holes")
    app.press("Use this section")
    assert app.lambda_eq() == printed("block")


def test_a_drawing_takes_no_unseen_moisture_and_no_stray_click(app):
    app.press("Materials")
    app.type("Moisture coefficient", 10)
    app.type("Moisture", 5)
    app.wait()
    app.drop(GEOMETRIES / "clay-block.dxf")
    app.text("256 × 300 mm, 53 holes")
    app.page.locator(".viewport:visible").click(position={"x": 260, "y": 100})  # In the frame.
    app.press("left")
    app.page.keyboard.press("Control+z")
    app.type("Conductivity, dry", 0.3)
    app.press("Use this section")
    assert app.lambda_eq() == printed("clay-block", label="conductivity λ_eq")
    app.press("Shapes")
    app.type("Overall width", 266)
    app.text("266 mm overall, at a pitch of 258 mm")  # The tongues keep their depth.


def test_a_case_asks_for_its_drawing(app):
    app.drop(GEOMETRIES / "clay-block.toml")
    app.text("takes its section from clay-block.dxf. Drop that file here too.")
    app.drop(GEOMETRIES / "clay-block.dxf")
    app.text("56 cavities")
    assert app.lambda_eq() == printed("clay-block", label="conductivity λ_eq")
    app.press("Undo")
    assert app.lambda_eq() == printed("slots-b")


def test_a_shipped_block_and_a_layout_open(app, tmp_path):
    app.open("Diamond lattice")
    assert app.lambda_eq() == printed("diamonds")
    app.open("Honeycomb layout")
    assert app.field("Rows, slider").is_visible()
    assert app.lambda_eq() == printed(app.download("Case file", tmp_path))


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("own.toml", b"[block]\nwidth = 2,5\n", "own.toml: line 2: this has a decimal comma"),
        ("own.dwg", b"AC1032", "Save it as DXF"),
    ],
)
def test_a_bad_file_is_named_with_its_cure_and_the_work_stays(app, tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    app.drop(tmp_path / name)
    app.text(words)
    if name.endswith(".dwg"):
        app.press("Cancel")
    assert app.lambda_eq() == printed("slots-b")


def test_names_from_files_stay_text(app, tmp_path):
    markup = "<img src=x onerror=console.log(1)><b>bold"
    changes = {"name": markup, "block.material": markup, "notes": [markup], "warnings": [markup]}
    case = blocksim.load("slots-b").to_dict() | {"materials": {markup: {"conductivity": 0.7}}}
    blocksim.save(blocksim.Case.from_dict(case).replace(changes), tmp_path / "named.toml")
    app.drop(tmp_path / "named.toml")
    app.text(markup)
    app.press("Materials")
    app.page.get_by_role("group", name=markup).wait_for()
    app.press("Pin this design to compare")
    app.button("Compare", exact=False).first.click()
    app.page.locator(".card", has_text=markup).wait_for()
    app.drop(two_blocks(tmp_path, "it's &lt;b&gt;.dxf"))
    app.text("it's &lt;b&gt;.dxf")
    assert app.page.locator("b, img[src=x]").count() == 0


def test_a_wall_is_built_and_solved_beside_the_page_and_taken_away(app, tmp_path):
    app.press("Wall", "Page")
    app.press("Add an inside layer")
    app.type("Thickness", 12.5)
    app.field("With a bed joint").check()
    app.press("Lay the mortar in strips")
    app.page.locator(".result:not(.stale) .pictures img").nth(2).wait_for()
    bed = "{material = 'mortar', thickness = 12, block_height = 238, strips = [[0, 40], [80, 120]]}"
    wall = (
        f"wall={{inside_layers = [{{material = 'gypsum', thickness = 12.5}}], bed_joint = {bed}}}"
    )
    u_value = printed("slots-b", "--set", wall, label="Wall U-value")[0]
    assert app.page.locator(".page .figure strong").inner_text() == u_value

    app.press("Summer")
    shift = re.search(r"Time shift +([\d.]+)", run("dynamic", "slots-b", "--set", wall).out)[1]
    assert shift in app.page.get_by_role("row", name="Time shift").inner_text()

    assert u_value in app.download("Report", tmp_path).read_text(encoding="utf-8")
    app.press("Download…")
    app.type("Maker", "Example Works")
    app.page.keyboard.press("Escape")
    assert "Example Works" in app.download("Data sheet", tmp_path).read_text(encoding="utf-8")
    assert meshio.read(app.download("Fields (VTU)", tmp_path)).points[:, 2].max() == 0
    heights = meshio.read(app.download("The wall in 3D (VTU)", tmp_path)).points[:, 2]
    assert heights.max() == pytest.approx(0.238 + 0.012)
    drawing = app.download("DXF drawing", tmp_path)
    assert len(blocksim.load(drawing, {"block.material": "clay"}).cavities) == 3


def test_the_optimiser_shows_progress_can_be_stopped_and_its_design_used(app):
    before = app.lambda_eq()
    app.press("Improve")
    app.type("Thinnest web", 8)
    app.type("Thinnest shell", 8)
    app.press("Search for a better shape")
    app.text("Starting the search")
    app.press("Stop")
    app.text("Stopped.")
    app.press("Run again")
    app.button("Use these shapes").wait_for()
    app.type("Thinnest web", 9)
    app.text("These figures belong to an earlier state")
    app.field("Name of the design").fill("Changed meanwhile")
    app.press("Use these shapes")
    assert float(app.lambda_eq()[2]) < float(before[1])
    assert app.page.title().startswith("Changed meanwhile")
    measures = app.page.locator(".results dl").inner_text()
    assert all(float(size) >= 8 for size in re.findall(r"Thinnest \w+\s+([\d.]+)", measures))

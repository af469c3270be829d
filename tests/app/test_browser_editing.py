"""Edits in Chromium. Each is held against the case that it should make, written out by hand."""

import tomllib

import pytest
from app_page import NO_BROWSER, WHY_SKIPPED

import blocksim
from blocksim.io.display.digits import bounded

if NO_BROWSER:
    pytest.skip(WHY_SKIPPED, allow_module_level=True)

BLOCK = (0, 0, 250, 120)
SLOTS = [[10, 15, 240, 35], [10, 50, 240, 70], [10, 85, 240, 105]]


def figures(slots=SLOTS, **changes):
    """λ_eq and its bounds as the command prints them, for layout B with these changes."""
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    cavities = [own if isinstance(own, dict) else {"rectangle": own} for own in slots]
    result = blocksim.solve(blocksim.load("slots-b", {"cavities": cavities} | changes))
    return bounded(result.lambda_eq, result.lambda_eq_bounds)


@pytest.fixture
def saved(app, tmp_path):
    return lambda: tomllib.loads(app.download("Case file", tmp_path).read_text(encoding="utf-8"))


def rectangles(tables):
    return [shape["rectangle"] for shape in tables["cavities"]]


@pytest.mark.parametrize(
    ("start", "end", "slots"),
    [
        pytest.param((60, 25), (60, 21.2), [[10, 11, 240, 31], *SLOTS[1:]], id="cavity"),
        pytest.param((60, 35), (70, 42.2), [[10, 15, 240, 42], *SLOTS[1:]], id="wall"),
        pytest.param((240, 105), (200, 99), [*SLOTS[:2], [10, 85, 200, 99]], id="corner"),
        pytest.param(
            (60, 42), (60, 48), [[10, 15, 240, 41], [10, 56, 240, 70], SLOTS[2]], id="web"
        ),
        pytest.param((5, 60), (25, 60), [[30, *slot[1:]] for slot in SLOTS], id="shell"),
    ],
)
def test_a_drag_moves_what_is_under_it_and_is_one_step(app, saved, start, end, slots):
    app.drag(start, end, BLOCK, release=False)
    assert app.lambda_eq() == figures(slots)  # While the button is still down.
    app.page.mouse.up()
    assert rectangles(saved()) == slots
    app.press("Undo")
    assert app.lambda_eq() == figures()
    assert app.button("Undo").is_disabled()
    app.page.keyboard.press("Control+y")
    assert app.lambda_eq() == figures(slots)


def test_a_drag_snaps_to_another_shape_and_escape_breaks_it_off(app, saved):
    app.click((60, 95), BLOCK)
    app.type("Length", "180,3")
    app.drag((240, 60), (190.8, 60), BLOCK)
    app.drag((60, 25), (60, 18), BLOCK, release=False)
    app.page.keyboard.press("Escape")
    app.page.mouse.up()
    assert rectangles(saved()) == [SLOTS[0], [10, 50, 190.3, 70], [10, 85, 190.3, 105]]


def test_dragging_the_inside_face_thickens_the_block_and_leaves_the_slots(app, saved):
    app.drag((60, 0), (60, -10), BLOCK)
    tables = saved()
    assert (tables["block"]["width"], tables["block"]["thickness"]) == (250, 130)
    assert rectangles(tables) == [[x0, y0 + 10, x1, y1 + 10] for x0, y0, x1, y1 in SLOTS]


def test_shapes_are_added_copied_and_deleted(app, saved):
    app.drag((-8, 45), (100, 110), BLOCK)
    app.page.keyboard.press("Delete")
    app.press("▭ Slot")
    app.drag((30, 50), (70, 60), BLOCK)
    app.press("○ Hole")
    app.drag((160, 80), (170, 80), BLOCK)
    app.press("△ Polygon")
    for corner in [(190, 60), (230, 60), (210, 100), (190, 60)]:
        app.click(corner, BLOCK)
    app.page.keyboard.down("Control")
    app.drag((50, 55), (50, 95), BLOCK)
    app.page.keyboard.up("Control")
    assert saved()["cavities"] == [
        {"rectangle": SLOTS[0]},
        {"rectangle": [30, 50, 70, 60]},
        {"circle": {"center": [160, 80], "diameter": 20}},
        {"polygon": [[190, 60], [230, 60], [210, 100]]},
        {"rectangle": [30, 90, 70, 100]},
    ]
    app.press("Copy")
    app.wait()
    app.text("6 cavities")
    assert not app.page.locator(".results .warning", has_text="merge").count()


def test_a_grip_holes_mark_goes_where_the_hole_goes(app, saved):
    app.click((60, 25), BLOCK)
    app.field("Grip hole, for the data sheet and the optimiser").check()
    app.type("Length", 40)
    app.field("Holds").select_option("eps")
    assert saved()["declare"]["grip_holes"] == [[30, 25]]
    app.press("Delete")
    assert not saved()["declare"]


def test_a_web_stops_short_of_turning_a_cavity_inside_out(app, saved):
    app.drag((60, 42), (60, 78), BLOCK)
    assert rectangles(saved()) == [[10, 15, 240, 54], [10, 69, 240, 70], SLOTS[2]]
    app.type("Middle at y", 5)
    app.text("That would leave nothing of a shape.")


def test_keys_reach_a_web_and_several_shapes(app, saved):
    app.page.locator(".viewport:visible").focus()
    for key in ["n", "w", "w", "w", "b", "ArrowUp", "Escape", "m", "ArrowRight"]:
        app.page.keyboard.press(key)
    assert rectangles(saved()) == [[11, 15, 241, 36], [11, 51, 241, 70], SLOTS[2]]


def test_one_walls_emissivity_leaves_the_others(app, saved):
    app.click((60, 60), BLOCK)
    app.type("Emissivity, outer wall", 0.05)
    app.page.locator(".viewport:visible").press("Control+a")
    app.type("Emissivity, inner wall", 0.5)
    walls = [shape["emissivity"] for shape in saved()["cavities"]]
    assert walls == [[0.5, 0.9], [0.5, 0.05], [0.5, 0.9]]


def test_a_held_web_is_let_go_when_its_layout_changes_and_none_brings_the_shapes_back(app):
    app.press("Layout")
    app.field("Kind").select_option("slots")
    app.field("Rows, slider").fill("5")
    app.wait()
    app.click((45, 93), BLOCK)
    app.text("A web between")
    app.press("Layout")
    app.type("Rows", 2)
    app.wait()
    app.press("Shapes")
    app.text("Nothing is selected")
    app.press("Layout")
    app.type("Void", 95)
    app.page.locator("input[aria-invalid=true]:visible").wait_for()
    assert app.field("Void").get_attribute("aria-invalid") == "true"
    app.field("Kind").select_option("")
    assert app.lambda_eq() == figures()


def test_a_new_material_needs_its_own_name_and_value(app):
    app.press("Materials")
    app.type("Name", "EPS")
    app.type("Conductivity", 0.3)
    app.press("Add it to the lists")
    app.text("There is a material of that name already.")
    app.type("Name", "light clay")
    app.press("Add it to the lists")
    app.field("Material").select_option("light clay")
    assert app.lambda_eq() == figures(materials__clay__conductivity=0.3)


def test_a_lined_cavity_may_overhang_a_periodic_end_by_any_length(app):
    app.field("Ends").select_option("periodic")
    app.click((60, 25), BLOCK)
    app.type("Emissivity, inner wall", 0.05)
    app.type("Emissivity, outer wall", 0.05)
    app.type("Left, x", 900)
    app.wait("fault")
    app.type("Left, x", 100)
    lined = {"rectangle": [100, 15, 330, 35], "emissivity": 0.05}
    assert app.lambda_eq() == figures([lined, *SLOTS[1:]], block__ends="periodic")


def test_a_lining_and_the_cavity_model(app):
    app.press("Line")
    app.field("foil on").select_option("inner")
    app.click((60, 60), BLOCK)
    app.press("Air")
    app.field("Cavity model").select_option("iso6946")
    app.field("Radiation").select_option("radiosity")
    app.type("Surface resistance", "0,13")
    lined = [SLOTS[0], {"rectangle": SLOTS[1], "emissivity": [0.05, 0.9]}, SLOTS[2]]
    changes = {"air__model": "iso6946", "air__radiation": "radiosity"}
    assert app.lambda_eq() == figures(lined, inside__surface_resistance=0.13, **changes)


def test_a_library_material_with_moisture(app):
    app.press("Materials")
    app.field("Material").select_option("brick-1640")
    app.page.get_by_role("group", name="brick-1640").wait_for()
    app.type("Moisture", 5)
    wet = {"block__material": "wet", "materials__wet": {"base": "brick-1640", "moisture": 0.05}}
    assert app.lambda_eq() == figures(**wet)
    app.text("0.7859 W/(m K) at 5 vol")


def test_a_layout_follows_its_sliders_and_becomes_shapes_when_a_hole_is_edited(app, saved):
    app.press("Layout")
    app.field("Kind").select_option("slots")
    app.field("Columns, slider").fill("1")
    app.field("Rows, slider").fill("3")
    app.field("Depth of a hole, slider").fill("20")  # This takes the void's place.
    assert app.field("Void").input_value() == ""
    assert app.lambda_eq() == figures()
    app.drag((60, 25), (60, 21), BLOCK)
    app.text("The layout has become plain shapes")
    tables = saved()
    assert "layout" not in tables
    assert rectangles(tables) == [[10, 11, 240, 31], *SLOTS[1:]]


def test_a_bad_edit_is_marked_where_it_is_and_loses_nothing(app):
    app.click((60, 25), BLOCK)
    app.type("Length", 260)
    app.wait("fault")
    app.text("Cavity 1 reaches x = 270 mm, beyond the block's width of 250 mm; move it")
    assert "0." not in app.page.locator(".results .figure.main").inner_text()
    app.press("Materials")
    app.type("Conductivity, dry", "1,400")
    field = app.field("Conductivity, dry")
    app.page.locator("[aria-invalid=true]").wait_for()
    assert (field.get_attribute("aria-invalid"), field.input_value()) == ("true", "1,400")
    app.page.reload()
    app.type("Conductivity, dry", "1,4")
    app.press("Shapes !")  # The tab is marked once the slot is the only fault left.
    app.press("Next shape")
    assert app.field("Length").input_value() == "260"
    app.type("Length", "wide")
    app.text("Give a number such as 12.5")
    app.type("Length", 200)
    slots = [[10, 15, 210, 35], *SLOTS[1:]]
    assert app.lambda_eq() == figures(slots, materials__clay__conductivity=1.4)


def test_the_work_survives_a_reload_with_its_history_and_its_pins(app):
    app.press("Pin this design to compare")
    app.drag((60, 25), (60, 21), BLOCK)
    moved = app.lambda_eq()
    app.page.reload()
    assert app.lambda_eq() == moved != figures()
    app.press("Undo")
    assert app.lambda_eq() == figures()
    assert app.button("Pinned").is_disabled()


def test_a_figure_of_an_earlier_edit_is_marked_until_its_own_has_come(app):
    held = []
    app.page.route("**/tasks/solve", lambda route: held.append(route))
    app.drag((60, 25), (60, 21), BLOCK)
    app.wait("updating")
    figure = app.page.locator(".results .figure.main")
    assert figure.evaluate("own => getComputedStyle(own).fontStyle") == "italic"
    assert "stale" in app.page.locator("canvas.below:visible").get_attribute("class")
    assert "°C" not in app.page.locator("#readout").inner_text()
    app.page.unroute("**/tasks/solve")
    assert app.lambda_eq() == figures([[10, 11, 240, 31], *SLOTS[1:]])
    assert figure.evaluate("own => getComputedStyle(own).fontStyle") == "normal"


def test_a_hundred_quick_edits_end_on_the_last_ones_result(app):
    app.field("Snap").select_option("0.1")
    app.click((60, 25), BLOCK)
    for _ in range(100):
        app.page.keyboard.press("ArrowUp")
    assert app.lambda_eq() == figures([[10, 25, 240, 45], *SLOTS[1:]])


def test_the_picture_and_the_value_under_the_pointer_are_the_fields(app):
    result = blocksim.solve(blocksim.load("slots-b"), 1e-4)
    colour_at = """([x, y]) => {
      const canvas = document.querySelector(".design canvas.below");
      const { left, top } = canvas.getBoundingClientRect();
      const copy = new OffscreenCanvas(1, 1).getContext("2d");
      copy.drawImage(canvas, Math.round(left - x), Math.round(top - y));
      return [...copy.getImageData(0, 0, 1, 1).data];
    }"""
    app.field("Flow lines").uncheck()
    reds = []
    for place in [(125, 7), (125, 42), (125, 113)]:
        app.page.mouse.move(*app.pixel(place, BLOCK))
        words = app.page.locator("#readout strong").inner_text().split()
        assert float(words[1]) == pytest.approx(result.temperature_at(*place), abs=0.1)
        assert float(words[4]) == pytest.approx(result.heat_flux_at(*place)[1], rel=0.05)
        red, _, blue, _ = app.page.evaluate(colour_at, app.pixel(place, BLOCK))
        reds.append(red - blue)
    assert reds[0] > reds[1] > 0 > reds[2]

    app.press("Sensitivity")
    app.text("0.05 less emissivity")
    app.page.mouse.move(*app.pixel((10, 60), BLOCK))
    # The reference is the change that a real step of 0.1 mm makes.
    wider = blocksim.load("slots-b", {"cavities": [{"rectangle": own} for own in SLOTS]})
    wider = blocksim.solve(wider.replace({"cavities.1.rectangle.0": 9.9}), 1e-4)
    shown = app.page.locator("#readout strong").inner_text().split()[-2].replace("−", "-")
    assert float(shown) == pytest.approx(1000 * (wider.lambda_eq / result.lambda_eq - 1), rel=0.1)


def test_it_can_be_worked_by_keyboard_alone(app):
    keyboard = app.page.keyboard

    def tab_to(name):
        for _ in range(80):
            keyboard.press("Tab")
            label = "own => own.labels?.[0]?.textContent ?? own.ariaLabel ?? own.textContent"
            if app.page.evaluate(f"({label})(document.activeElement)").startswith(name):
                return
        pytest.fail(f"Tab never reaches {name}")

    tab_to("The section")
    for key in ["n", "n", "Delete", "n", "w", "w", "Shift+ArrowLeft", "Escape", "Escape"]:
        keyboard.press(key)
    for key in ["f", *["Shift+ArrowUp"] * 2, "Enter", "v"]:  # The cross starts in the middle.
        keyboard.press(key)
    for key in ["n", "l", "Enter", "v"]:
        keyboard.press(key)
    tab_to("○ Hole")
    keyboard.press("Enter")
    tab_to("Diameter")
    keyboard.type("30\n")
    hole = {"circle": {"center": [125, 60], "diameter": 30}}
    wool = [{"rectangle": SLOTS[2], "material": "mineral-wool"}]
    lined = {"rectangle": [10, 15, 230, 35], "emissivity": 0.05}
    assert app.lambda_eq() == figures([lined, hole], inserts=wool)
    tab_to("Pin this design")
    keyboard.press("Enter")  # This disables the button, and the picture takes the focus.
    assert "viewport" in app.page.evaluate("document.activeElement.className")

"""Pictures: what they show, and that they can be made for any result."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.text import Text
from samples.wall_blocks import clay_block, tongued

import blocksim
from blocksim import Case, InputError
from blocksim.errors import GeometryError
from blocksim.io.plots import Picture, plot_case, plot_comparison, plot_fault, save_figure
from blocksim.io.plots.figure import png_bytes
from blocksim.io.plots.smoothing import SmoothField, detailed

AWKWARD = r'$\frac$ <b>&" 砖 _x'


def solved(name, changes=None):
    return blocksim.solve(blocksim.load(name, changes))


def words_in(figure):
    png_bytes(figure, dpi=30)
    return "\n".join(text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize(
    ("kind", "label"),
    [
        ("section", "clay"),
        ("Temperature", "temperature (°C)"),
        ("flux", "heat flux (W/m²)"),
        ("surface", "inside surface (°C)"),
        ("conductivity", "conductivity (W/(m K))"),
        ("moisture", "moisture (m³/m³)"),
    ],
)
def test_each_kind_draws_on_the_given_axes_with_its_units(kind, label):
    figure = Picture()
    ax = figure.add_subplot()
    assert solved("slots-a").plot(kind, ax) is figure
    assert ax.get_xlim() == pytest.approx((0, 250))
    words = words_in(figure)
    assert label in words
    assert "x (mm)" in words


@pytest.mark.parametrize(
    "changes",
    [
        {"outside.temperature": 20},
        {"outside.temperature": 40, "cavities": None, "block.thickness": 20},
        {"materials.clay": {"base": "brick-1640", "moisture": [[0, 0], [120, 0.2]]}},
        {"wall.inside_layers": [{"material": "gypsum", "thickness": 15}]},
    ],
    ids=["no heat flow", "flat, solid and reversed", "wet", "wall"],
)
def test_overview_of_unusual_results(changes):
    result = solved("slots-a", changes)
    words = words_in(result.plot())
    assert result.name in words
    assert ("moisture (m³/m³)" in words) == ("materials.clay" in changes)
    assert ("Wall: U" in words) == (result.wall is not None)


def test_names_stay_text():
    keys = {"name": AWKWARD, "materials": {AWKWARD: {"conductivity": 1}}}
    block = {"width": 90, "thickness": 50, "material": AWKWARD}
    case = Case(block=block, probes={AWKWARD: (9, 9)}, **keys)
    assert words_in(plot_case(case)).count(r"$\frac$") == 3
    assert AWKWARD in words_in(plot_comparison([blocksim.solve(case)], ["flux"]))


def test_result_that_did_not_converge_says_so():
    result = replace(solved("slots-a"), converged=False)
    for figure in (result.plot(), result.plot("flux"), plot_comparison([result], ["flux"])):
        assert "NOT CONVERGED" in words_in(figure)


def test_comparison_shares_its_scales_and_shows_each_own_field():
    results = [solved("slots-a"), solved("two-core")]
    figure = plot_comparison(results, ["flux"])
    png_bytes(figure, dpi=30)
    first, second = figure.axes
    assert first.collections[0].norm is second.collections[0].norm
    assert first.transData.get_matrix()[0, 0] == pytest.approx(second.transData.get_matrix()[0, 0])
    assert [detailed(result).points[:, 0].max() for result in results] == pytest.approx(
        [0.25, 0.39]
    )


@pytest.mark.parametrize("name", ["slots-a", "lightweight-concrete"])
def test_smoothing_keeps_a_linear_field(name):
    field = solved(name).fields
    smooth = SmoothField(field, field.points)
    expected = 2 * smooth.triangles.x - smooth.triangles.y
    assert smooth.from_points(field.points @ [2, -1]) == pytest.approx(expected, abs=1e-12)
    assert np.unique(smooth.from_cells(field.region * 1.0).round(9)).size == field.region.max() + 1


def test_section_shows_the_outline_as_drawn():
    figure = plot_case(clay_block(tongued()))
    [ax] = figure.axes
    assert figure.get_suptitle().endswith("250 × 120 mm")
    assert ax.lines[0].get_xdata().max() == 260 < ax.get_xlim()[1]


def test_fault_is_marked_on_the_lines_that_were_read():
    crossed = {"polygon": [[10, 10], [30, 30], [30, 10], [10, 30]]}
    with pytest.raises(GeometryError) as caught:
        blocksim.load("slots-a", {"cavities": [{"rectangle": [50, 9, 90, 30]}, crossed]})
    figure = plot_fault(caught.value)
    assert "crosses itself" in words_in(figure)
    assert len(figure.axes[0].collections[0].get_segments()) == 3
    assert figure.axes[0].lines[0].get_xydata().tolist() == [[20, 20]]


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_ending_chooses_the_format(name, start, tmp_path):
    save_figure(solved("slots-a").plot("flux"), tmp_path / name, dpi=30)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_failed_picture_leaves_the_old_file(tmp_path):
    path = tmp_path / "old.png"
    path.write_text("old")
    figure = Picture()
    figure.text(0, 0, r"$\frac$")
    with pytest.raises(ValueError, match="frac"):
        save_figure(figure, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_picture_shows_itself_in_a_notebook():
    assert Picture(1, 1)._repr_png_().startswith(b"\x89PNG")


def test_wrong_requests_name_the_cure(tmp_path):
    result = solved("slots-a")
    with pytest.raises(InputError, match="'temperature'"):
        result.plot("temprature")
    with pytest.raises(InputError, match=r"no \[wall\]"):
        result.plot("wall")
    with pytest.raises(InputError, match=r"\.png"):
        save_figure(Picture(), tmp_path / "case.toml")

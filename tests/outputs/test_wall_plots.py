"""Pictures of a wall in 3D. Expected places are read from the cases' files."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.text import Text

import blocksim
from blocksim.io.plots import plot_case
from blocksim.io.plots.figure import png_bytes

CASES = Path(__file__).parents[1] / "walls" / "cases"


def solved(name, changes=None):
    return blocksim.solve(blocksim.load(CASES / f"{name}.toml", changes), 0.02)


def words_in(figure):
    png_bytes(figure, dpi=30)
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def test_joint_is_cut_through_the_cavities_with_its_strips_and_intrusion_outlined():
    [ax] = solved("strips-intrusion").plot("joint").axes
    assert "x = 100 mm" in ax.get_title() and ax.get_aspect() == 1
    assert ax.get_xlim() == pytest.approx((-15, 220))
    assert ax.get_ylim() == pytest.approx((195 - 100, 195 + 100))
    [edges] = (lines for lines in ax.collections if isinstance(lines, LineCollection))
    (y0, z0), (y1, z1) = np.round(edges.get_segments(), 6).transpose(1, 2, 0)
    assert set(y0[y0 == y1]) == {0, 25, 60, 85, 115, 140, 175, 200}
    assert set(z0[z0 == z1]) == {170, 190, 200}
    # The mortar sinks in where a strip lies over a cavity: from 25 to 60, and from 140 to 175.
    assert (y1 - y0)[(z0 == 170) & (z1 == 170)].sum() == pytest.approx(70)


@pytest.mark.parametrize(("outside", "x", "z"), [(0, -2, 244), (35, 120, 115)])
def test_coldest_spot_is_where_the_joints_cross_or_in_summer_amid_the_block(outside, x, z):
    result = solved("lid", {"outside.temperature": outside})
    figure = result.plot("wall surface")
    [ax] = figure.axes
    [spot] = (line for line in ax.lines if line.get_marker() == "o")
    off = (spot.get_xydata()[0] - [x, z] + [122, 125]) % [244, 250] - [122, 125]
    assert off == pytest.approx([0, 0], abs=12)
    assert np.ptp(ax.get_xlim()) > 2 * 244 and np.ptp(ax.get_ylim()) > 2 * 250
    words = words_in(figure)
    assert "0.13 m²K/W" in words
    shown = float(words.partition("coldest: ")[2].split()[0])
    assert shown == pytest.approx(result.wall.coldest_inside_surface, abs=0.05)


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("strips-air", {"outside.temperature": 20}, "20.00 °C all over"),
        ("webs-inserts", {"inside.surface_resistance": 0}, "°C all over"),
        ("slanted-slots", {"wall.bed_joint.thickness": 0.5}, "coldest"),
        ("lid", {"wall.bed_joint.thickness": 0}, "coldest"),
        ("round-holes", {"wall.bed_joint.block_height": 5}, "coldest"),
        (
            "lid",
            {"cavities": None, "wall.bed_joint.lid": 0, "wall.bed_joint.block_height": 9e3},
            "",
        ),
    ],
    ids=["no heat flow", "fixed surface", "thin bed", "lid only", "low courses", "tall and solid"],
)
def test_unusual_walls_are_drawn_without_another_solve(name, changes, expected, monkeypatch):
    result = solved(name, changes)
    monkeypatch.setattr("blocksim.solver.analyses.stacks.stacked_wall.solve_stack", None)
    monkeypatch.setattr("blocksim.io.plots.smoothing.solve_section", None)
    assert "z (mm)" in words_in(result.plot("joint"))
    assert expected in words_in(result.plot("wall surface"))


def test_overview_leads_with_the_wall():
    titles = [ax.get_title() for ax in solved("lid").plot().axes if ax.get_title()]
    starts = ["Section of the wall", "Wall: U", "Bed joint", "Inside surface"]
    assert all(map(str.startswith, titles, starts))
    assert all("bare block" in title for title in titles[4:]) and len(titles) == 8


def test_wall_without_a_bed_joint_has_a_surface_but_no_joint():
    result = solved("lid", {"wall.bed_joint": None})
    assert result.plot("wall surface").axes[0].get_xlim() == pytest.approx((-2, 242))
    with pytest.raises(blocksim.InputError, match=r"add wall\.bed_joint"):
        result.plot("joint")
    with pytest.raises(blocksim.InputError, match=r"no \[wall\]"):
        solved("lid", {"wall": None}).plot("wall surface")


def test_legend_names_a_layer_that_gives_its_conductivity():
    words = words_in(plot_case(blocksim.load(CASES / "air-layer.toml")))
    assert "inside layer, 0.25 W/(m K)" in words and "wall." not in words

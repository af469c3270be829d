"""Drawings past a limit, drawings that point elsewhere, and damaged drawings."""

from itertools import pairwise

import pytest
from samples.drawings.mutated import ORIGINALS, is_read, jpeg, svg_lines
from samples.drawings.section import (
    SVG_SHAPES,
    add_box,
    add_sample,
    assert_is_sample,
    new_dxf,
    saved,
    svg_file,
)
from samples.oversized.drawings import OVERSIZED, dxf_circles

import blocksim
from blocksim.io.drawing import read_drawing
from blocksim.io.drawing.lines.counting import least_loops


@pytest.mark.parametrize("build", OVERSIZED)
def test_refusal_names_the_limit(tmp_path, monkeypatch, build):
    if OVERSIZED[build] == OVERSIZED[dxf_circles]:  # Too many shapes show in the raw text.
        for slow_step in ("ezdxf.read", "ezdxf.document.Drawing.load", "svgelements.Path"):
            monkeypatch.setattr(slow_step, None)
    with pytest.raises(blocksim.InputError, match=OVERSIZED[build]):
        read_drawing(build(tmp_path))


def test_only_separate_closed_figures_count_as_loops():
    def pieces(*corners):
        return [(a, b, (a + b) / 2) for a, b in pairwise(corners)]

    triangle, open_run, doubled = pieces(0, 1, 1j, 0), pieces(5, 6, 6 + 1j), pieces(8, 9, 8)
    lens, dot, circle = [(20, 22, 21 + 1j), (20, 22, 21 - 1j)], [(30, 30, 30)], [(40, 40, 42)]
    assert least_loops(open_run + doubled + dot) == least_loops([]) == 0
    assert least_loops(triangle * 2 + open_run + doubled + lens + dot + circle) == 3


def test_external_reference_in_dxf_is_not_opened(tmp_path):
    other, space = new_dxf()
    add_box(space, 170, 60, 190, 80)
    other.saveas(tmp_path / "other.dxf")
    document, space = new_dxf()
    add_sample(space)
    document.add_xref_def(str(tmp_path / "other.dxf"), "OTHER")
    space.add_blockref("OTHER", (0, 0))
    drawing = read_drawing(saved(document, tmp_path))
    assert_is_sample(drawing, quiet=False)
    assert "'OTHER' was not opened" in drawing.warnings[0]


def test_files_that_an_svg_points_to_are_not_opened(tmp_path):
    other = tmp_path / "other.svg"
    other.write_text('<rect id="r" x="170" y="10" width="20" height="20"/>')
    drawing = read_drawing(svg_file(tmp_path, f'{SVG_SHAPES}<use href="{other.as_uri()}#r"/>'))
    assert_is_sample(drawing, quiet=False)
    assert "not opened" in drawing.warnings[0]
    prolog = f'<!DOCTYPE svg [<!ENTITY more SYSTEM "{other.as_uri()}">]>'
    with pytest.raises(blocksim.InputError, match="undefined entity"):
        read_drawing(svg_file(tmp_path, SVG_SHAPES + "&more;", prolog=prolog))


@pytest.mark.parametrize("original", ORIGINALS)
def test_damaged_file_gives_a_case_or_an_input_error(tmp_path, original):
    path = original(tmp_path)
    content = path.read_bytes()
    assert 0 < sum(is_read(original, path, content, seed) for seed in range(25)) < 25


@pytest.mark.parametrize("as_file", [False, True])
def test_a_subnormal_coordinate_counts_as_zero(tmp_path, as_file):
    corners = (
        "0 0, 100 6e-322, 250 0, 250 50, 255 55, 250 60, 250 120, 0 120, 0 60, 5 55, 0 50, 0 0"
    )
    block = {"outline": f"POLYGON (({corners}))", "width": 255, "thickness": 120}
    if as_file:
        (tmp_path / "block.wkt").write_text(block["outline"].replace("0 0,", "0 -6e-322,", 1))
        case = blocksim.load(tmp_path / "block.wkt", {"block.material": "clay"})
    else:
        case = blocksim.Case.from_dict({"block": block | {"material": "clay"}})
    assert blocksim.solve(case).lambda_eq == pytest.approx(0.675)  # A solid block has its own λ.


def test_a_speck_that_rounds_to_nothing_is_no_cavity(tmp_path):
    original = svg_lines(tmp_path)
    assert is_read(svg_lines, original, original.read_bytes(), 8129)
    assert all(cavity.area > 1 for cavity in read_drawing(original).cavities)


def test_a_picture_of_stripes_a_pixel_wide_gives_no_fault(tmp_path):
    original = jpeg(tmp_path)
    assert not is_read(jpeg, original, original.read_bytes(), 9699)

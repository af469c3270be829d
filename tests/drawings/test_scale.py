"""The scale of a drawing, against each witness in its file. The block is 250 × 120 mm."""

import re

import ezdxf
import pytest
from ezdxf.math import Matrix44
from reportlab.pdfgen.canvas import Canvas
from samples.drawings.section import (
    SVG_SHAPES,
    add_sample,
    assert_is_sample,
    new_dxf,
    saved,
    svg_file,
)

from blocksim import InputError
from blocksim.io.drawing import read_drawing


def dxf(folder, scale=1.0, units=ezdxf.units.MM, texts=(), note="", explode=False, **style):
    """`texts` are those of the dimensions of the width and the thickness."""
    document, space = new_dxf(units=units)
    add_sample(space)
    for entity in space:
        entity.transform(Matrix44.scale(scale))
    for text, end, angle in zip(texts, [(250 * scale, 0), (0, 120 * scale)], [0, 90], strict=False):
        sizes = {"dimtxt": 4 * scale, "dimasz": 3 * scale, "dimexe": scale, "dimgap": scale}
        base = (-10 * scale, -10 * scale)
        drawn = space.add_linear_dim(
            base, (0, 0), end, text=text, angle=angle, override=sizes | style
        )
        drawn.render()
        if explode:
            drawn.dimension.explode()
    if note:
        space.add_text(note, dxfattribs={"insert": (0, -40 * scale)})
    return saved(document, folder)


@pytest.mark.parametrize(
    "drawn",
    [
        {"scale": 0.5, "texts": ["250"]},
        {"scale": 0.5, "texts": ["250", "120"], "explode": True},
        {"scale": 0.5, "texts": ["<>", "<>"], "dimlfac": 2},
        {"scale": 0.1, "texts": ["250"]},
        *({"scale": 0.5, "texts": [text]} for text in ["ca. 250", "250 +2/-3", "L = 250 (nom.)"]),
        {"scale": 0.5, "texts": ["<> TYP."], "dimlfac": 2},
        {"scale": 2, "texts": ["25,0", "12,0"]},
        {"scale": 0.2, "texts": ["0.25 m"], "units": 0},
        {"scale": 0.1, "texts": ["25 cm"], "units": ezdxf.units.IN},
    ],
)
def test_dimension_that_contradicts_the_geometry_gives_the_key(tmp_path, drawn):
    path = dxf(tmp_path, **drawn)
    with pytest.raises(InputError, match="drawing_width = 250 "):
        read_drawing(path)
    assert_is_sample(read_drawing(path, drawing_width=250))


@pytest.mark.parametrize(
    "drawn",
    [
        {"texts": ["<>", "<>"]},
        {"texts": ["25", "12"]},
        {"texts": ["<>"], "dimlfac": 100},
        {"texts": ['9 13/16"', "4¾"]},
        {"texts": ["L", "approx."]},
        {"texts": ["250 mm"], "units": 0},
        {"texts": ["250"], "scale": 1e-3, "units": ezdxf.units.M},
        {"note": "Scale 1:5"},
        {"note": "Scale 1:2", "texts": ["<>"]},
        {"texts": ["0'-9 13/16\""]},
    ],
)
def test_witnesses_that_agree_are_quiet(tmp_path, drawn):
    assert_is_sample(read_drawing(dxf(tmp_path, **drawn)))


@pytest.mark.parametrize(
    ("drawn", "asks"),
    [
        ({"texts": ["250", "175"]}, "'175' for 120 mm"),
        ({"texts": ["240 or 365"]}, "'240 or 365' was not understood"),
        ({"scale": 2, "note": "2:1"}, "2:1.*drawing_width = 250"),
        ({"texts": ["240"]}, "'240' for 250 mm"),
        ({"scale": 0.5, "note": "M 1:2"}, "1:2.*drawing_width = 250"),
        ({"scale": 0.1, "units": ezdxf.units.IN}, '635 × 304.8 mm.*"cm" for 250 × 120 mm'),
        ({"scale": 0.2}, '50 × 24 mm.*"cm" for 500 × 240 mm'),
    ],
)
def test_doubtful_scale_is_asked_about(tmp_path, drawn, asks):
    assert re.search(asks, read_drawing(dxf(tmp_path, **drawn)).warnings[0])


@pytest.mark.parametrize("kind", ["diameter", "radius"])
def test_factor_of_a_round_dimension_is_a_witness_too(tmp_path, kind):
    document = ezdxf.readfile(dxf(tmp_path, 0.5))
    add = getattr(document.modelspace(), f"add_{kind}_dim")
    add((100, 15), radius=6, angle=45, override={"dimlfac": 2}).render()
    with pytest.raises(InputError, match="drawing_width = 250 "):
        read_drawing(saved(document, tmp_path))


def test_unit_that_was_taken_is_always_noted(tmp_path):
    drawing = read_drawing(dxf(tmp_path, 1 / 25.4, ezdxf.units.IN))
    assert "250 × 120 mm, by the file's units (in)" in drawing.notes[0]


def test_pixels_are_offered_as_each_unit(tmp_path):
    path = svg_file(tmp_path, f'<g transform="scale({72 / 25.4})">{SVG_SHAPES}</g>', page="")
    with pytest.raises(InputError, match=r'"pt" for 250 × 120 mm.*"px" for 187.5 × 90 mm'):
        read_drawing(path)
    assert_is_sample(read_drawing(path, "pt"))


def test_svg_page_at_half_size_follows_its_dimension(tmp_path):
    dimension = (
        '<path d="M0 135H250M0 122v16M250 122v16"/><text x="118" y="133" font-size="6">250</text>'
    )
    path = svg_file(tmp_path, SVG_SHAPES + dimension, 'width="125mm" viewBox="0 0 250 140"')
    drawing = read_drawing(path)
    assert_is_sample(drawing, quiet=False)
    assert "125 × 60 mm" in drawing.warnings[0]


def pdf(folder, reduction, text="", ruled=False):
    canvas = Canvas(str(folder / "sheet.pdf"), (842, 595))
    canvas.translate(50, 100)
    canvas.scale(72 / 25.4 / reduction, 72 / 25.4 / reduction)
    for box in [(0, 0, 250, 120), (10, 15, 230, 30), (10, 75, 230, 30)]:
        canvas.rect(*box)
    canvas.setFont("Helvetica", 6)
    canvas.drawCentredString(125, -12, text)
    if ruled:
        canvas.line(3, -14, 247, -14)
    if ruled == "ticks":
        canvas.lines([(-2, -16, 2, -12), (248, -16, 252, -12)])
    canvas.save()
    return folder / "sheet.pdf"


@pytest.mark.parametrize(
    ("reduction", "text", "ruled", "asks"),
    [
        (5, "250", "ticks", None),
        (5, "250", True, "no extension lines"),
        (5, "25 cm", "ticks", None),
        (1, "250", True, None),
        (5, "25", "ticks", "names no unit"),
        (5, "Scale 1:5", False, "at 1:5"),
        (1, "175", False, "at 1:1"),
    ],
)
def test_scale_of_a_data_sheet(tmp_path, reduction, text, ruled, asks):
    drawing = read_drawing(pdf(tmp_path, reduction, text, ruled))
    assert drawing.outline.bounds == (0, 0, 250, 120)
    assert asks in drawing.warnings[0] if asks else not drawing.warnings


def test_section_is_picked_from_a_sheet_with_a_banner_a_table_and_another_view(tmp_path):
    canvas = Canvas(str(tmp_path / "sheet.pdf"), (595, 842))
    canvas.rect(0, 780, 595, 62, stroke=0, fill=1)
    for row in range(6):
        canvas.rect(40, 600 + 22 * row, 200, 22)
        canvas.drawString(50, 606 + 22 * row, "Density 800")
    for box in [(330, 100, 200, 190), (50, 100, 250, 120), (60, 115, 230, 30), (60, 175, 230, 30)]:
        canvas.rect(*box)
    canvas.save()
    drawing = read_drawing(tmp_path / "sheet.pdf", drawing_width=250)
    assert (drawing.outline.bounds, len(drawing.cavities)) == ((0, 0, 250, 120), 2)
    assert not drawing.warnings


def test_data_sheet_without_a_witness_asks_for_the_width(tmp_path):
    with pytest.raises(InputError, match=r"50 × 24 mm on the page.*drawing_width"):
        read_drawing(pdf(tmp_path, 5))

"""Clips, and the forms and tiles of PDF pages. Expected values are worked out from the figures."""

import io

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.xclip import XClip
from samples.drawings.pdf import BLOCK, form, pdf, stream

from blocksim import InputError
from blocksim.io.drawing.formats.dxf import reader as dxf_reader
from blocksim.io.drawing.formats.pdf import reader as pdf_reader
from blocksim.io.drawing.lines.clipping import Clip, Clipper
from blocksim.io.drawing.lines.linework import Stroke
from blocksim.model.keys.drawing import DrawingOptions

# 200 teeth across 200 others cross 160,000 times.
TEETH = [(n + dx, y) for n in range(200) for dx, y in ((0, 1), (0, 250), (0.5, 250), (0.5, 1))]
COMB = [(0, 0), *TEETH, (199.5, 0)]
TURNED_COMB = [(y - 9, x + 9) for x, y in COMB]


def read_pdf(page, **keys):
    return pdf_reader.read_linework(pdf(page, **keys), DrawingOptions())


def read_tile(content):
    keys = "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 20 20]/XStep 20/YStep 20"
    page = f"/Pattern cs /P scn {BLOCK} f*"
    return read_pdf(page, resources="/Pattern<</P 3 0 R>>", objects=[stream(content, keys)])


@pytest.mark.parametrize("is_inverted", [False, True])
def test_a_line_along_the_edge_shows_whichever_way_it_is_rounded(is_inverted):
    clip = Clip(shapely.box(0, 0, 10, 10), is_inverted=is_inverted)
    for offset in (-1e-13, 0, 1e-13):
        stroke = Stroke(np.array([5j, 0, 15]) + offset * 1j - offset + [2, 0, 0])
        pieces = Clipper().visible([(stroke, clip)], lambda *_: 0.0)
        length = sum(np.abs(np.diff(piece.points)).sum() for piece in pieces)
        assert length == pytest.approx(15 if is_inverted else 10 + 29**0.5)


def test_pdf_fill_that_crosses_its_clip_past_the_limit_is_refused():
    clip, fill = (
        "0 0 m " + "".join(f"{x} {y} l " for x, y in comb) for comb in (TURNED_COMB, COMB)
    )
    with pytest.raises(InputError, match="crossings"):
        read_pdf(f"{clip} W n {fill} f")


def test_dxf_hatch_that_crosses_its_clip_past_the_limit_is_refused():
    document, file = ezdxf.new(), io.StringIO()
    document.blocks.new("B").add_hatch().paths.add_polyline_path(COMB)
    XClip(document.modelspace().add_blockref("B", (0, 0))).set_block_clipping_path(TURNED_COMB)
    document.write(file)
    with pytest.raises(InputError, match="crossings"):
        dxf_reader.read_linework(file.getvalue().encode(), DrawingOptions())


@pytest.mark.parametrize(("border", "colour"), [("0 G", "pattern"), ("1 G", "#ffffff")])
def test_pdf_tile_is_plain_only_if_its_border_has_its_colour(border, colour):
    (fill,) = read_tile(f"1 g {border} 0 0 20 20 re B").fills
    assert fill.colour == colour


def test_marks_of_a_damaged_pdf_tile_stay_off_the_page():
    linework = read_tile("0 0 m 20 20 l S (no end")
    assert not linework.strokes and "damaged" in linework.warnings[0]


def test_damaged_form_on_a_hidden_pdf_layer_hides_nothing_after_it():
    linework = read_pdf(
        f"/X Do {BLOCK} f*",
        resources="/XObject<</X 4 0 R>>",
        objects=["<</Type/OCG/Name(Old)>>", form("(no end", "/OC 3 0 R")],
        catalog="/OCProperties<</OCGs[3 0 R]/D<</OFF[3 0 R]>>>>",
    )
    assert [fill.layer for fill in linework.fills] == ["0"]

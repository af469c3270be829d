"""PDF files that are just past each limit, with the words that the refusal must hold."""

import math
import random
import zlib

from blocksim import limits
from samples.drawings.pdf import BLOCK, HELVETICA, form, pdf_file, stream


def _packed(folder, content, **keys):
    return pdf_file(folder, stream(content, packed=True), **keys)


def _bomb(keys=""):
    """A few hundred bytes that unpack in two steps."""
    data = zlib.compress(zlib.compress(bytes(limits.MAX_PDF_UNPACKED_BYTES + 1), 1))
    return stream(data, keys + "/Filter[/FlateDecode/FlateDecode]")


def pdf_pages(folder):
    return pdf_file(folder, *[""] * (limits.MAX_DRAWING_PAGES + 1))


def pdf_objects(folder):
    return pdf_file(folder, BLOCK + " S", objects=[b"0"] * limits.MAX_PDF_OBJECTS)


def pdf_long_array(folder):
    return pdf_file(folder, BLOCK + " S", page_keys=f"/Annots[{'0 ' * 50_001}]")


def pdf_packed_page(folder):
    return pdf_file(folder, _bomb())


def pdf_packed_font(folder):
    font = HELVETICA.replace("/Helvetica", "/Helvetica/ToUnicode 3 0 R")
    return pdf_file(folder, BLOCK + " S BT /F 9 Tf (a) Tj ET", resources=font, objects=[_bomb()])


def pdf_operators(folder):
    return _packed(folder, "q Q " * (limits.MAX_DRAWING_ENTITIES // 2 + 1))


def pdf_vertices(folder):
    return _packed(folder, "0 0 1 1 re " * (limits.MAX_VERTICES // 4 + 1))


def pdf_shapes(folder):
    boxes = (f"{n % 200 * 2} {n // 200 * 2} 1 1 re S " for n in range(limits.MAX_SHAPES + 2))
    return _packed(folder, "".join(boxes))


def pdf_curves(folder):
    return _packed(folder, "0 0 m " + "9 0 9 9 1 1 c " * (limits.MAX_DRAWING_CURVES + 1) + "S")


def pdf_scribble(folder):
    chance = random.Random(1)
    lines = (f"{chance.randrange(400)} {chance.randrange(300)} l " for _ in range(2000))
    return _packed(folder, f"0 0 m {''.join(lines)} f")


def pdf_text(folder):
    text = f"BT /F 1 Tf ({'a' * limits.MAX_PDF_TEXT_BYTES}) Tj ET"
    return _packed(folder, text, resources=HELVETICA)


def pdf_clipped_lines(folder):
    count = 20_000
    turns = (math.tau * n / count for n in range(count))
    ring = "".join(f"{200 + 99 * math.cos(t):.5f} {150 + 99 * math.sin(t):.5f} l " for t in turns)
    lines = "0 150 m 400 151 l S " * (limits.MAX_CLIPPED_VERTICES // count)
    return _packed(folder, f"299 150 m {ring} W n {lines}")


def _chain(folder, depth, copies, last=None):
    forms = [
        form("/X Do " * copies, f"/Resources<</XObject<</X {number} 0 R>>>>")
        for number in (*range(4, 3 + depth), last or 3 + depth)
    ]
    objects = [*forms, form("0 0 m 9 9 l S")]
    return pdf_file(folder, "/X Do", resources="/XObject<</X 3 0 R>>", objects=objects)


def pdf_doubling(folder):
    return _chain(folder, 40, 2)


def pdf_nesting(folder):
    return _chain(folder, limits.MAX_DRAWING_NESTING, 1)


def pdf_cycle(folder):
    return _chain(folder, 3, 1, last=3)


def pdf_pattern_cycle(folder):
    paint = "/Pattern cs /P scn 0 0 9 9 re f"
    tile = stream(paint, "/PatternType 1/PaintType 1/BBox[0 0 9 9]/XStep 9/YStep 9")
    return pdf_file(folder, paint, resources="/Pattern<</P 3 0 R>>", objects=[tile])


def pdf_pixels(folder):
    side = math.isqrt(limits.MAX_PICTURE_PIXELS) + 1
    keys = f"/Subtype/Image/Width {side}/Height {side}/ColorSpace/DeviceGray/BitsPerComponent 8"
    page = "300 0 0 300 0 0 cm /I Do"
    return pdf_file(folder, page, resources="/XObject<</I 3 0 R>>", objects=[stream("", keys)])


_UNPACKED = f"limit of {limits.MAX_PDF_UNPACKED_BYTES // 10**6} MB"
_ENTITIES = f"limit of {limits.MAX_DRAWING_ENTITIES:,} entities"
_NESTING = f"limit of {limits.MAX_DRAWING_NESTING} deep"

OVERSIZED = {
    pdf_pages: f"limit of {limits.MAX_DRAWING_PAGES:,} pages",
    pdf_objects: f"limit of {limits.MAX_PDF_OBJECTS:,} objects",
    pdf_long_array: "limit on its structure",
    pdf_packed_page: _UNPACKED,
    pdf_packed_font: _UNPACKED,
    pdf_operators: _ENTITIES,
    pdf_vertices: f"limit of {limits.MAX_VERTICES:,} vertices",
    pdf_shapes: f"limit of {limits.MAX_SHAPES:,} cavities",
    pdf_curves: f"limit of {limits.MAX_DRAWING_CURVES:,} pieces of curves",
    pdf_scribble: f"limit of {limits.MAX_DRAWING_CROSSINGS:,} crossings",
    pdf_text: f"limit of {limits.MAX_PDF_TEXT_BYTES:,} characters",
    pdf_clipped_lines: f"limit of {limits.MAX_CLIPPED_VERTICES:,} vertices of clipping paths",
    pdf_doubling: _ENTITIES,
    pdf_nesting: _NESTING,
    pdf_cycle: "contains itself",
    pdf_pattern_cycle: _NESTING,
    pdf_pixels: "past the limit",
}

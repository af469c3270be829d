"""Small drawings of every format, and seeded damage to them."""

import io
import math
import random
import re

from PIL import Image, ImageDraw
from reportlab.pdfgen.canvas import Canvas

import blocksim
from samples.drawings.section import (
    SVG_SHAPES,
    add_box,
    add_hatch,
    add_loose_sample,
    new_dxf,
    saved,
    svg_file,
)

ODD_NUMBERS = [b"0", b"-1", b"1", b"7.3", b"99", b"1e-300", b"1e9", b"1e300", b"nan", b"inf", b""]


def dxf(folder, fmt="asc"):
    document, space = new_dxf("R2000")
    add_loose_sample(space)
    add_hatch(space)
    block = document.blocks.new("B")
    add_box(block, 0, 0, 8, 8)
    block.add_ellipse((20, 4), (5, 0), 0.5)
    space.add_blockref("B", (160, 60)).grid(size=(2, 2), spacing=(15, 40))
    space.add_open_spline([(170, 100), (200, 90), (230, 115), (180, 115), (170, 100)])
    for x in (60, 66):
        space.add_line((x, 15), (x, 35))
    space.add_text("A")
    space.add_linear_dim((0, -10), (0, 0), (250, 0)).render()
    return saved(document, folder, fmt)


def binary_dxf(folder):
    return dxf(folder, "bin")


def svg_lines(folder):
    more = """<style>.a{fill:red}</style><symbol id="s" viewBox="0 0 9 9"><ellipse rx="3" ry="2"/>
    </symbol><g transform="rotate(10 200 30) scale(1)"><use href="#s" x="160" width="9" height="9"
    y="20"/><path class="a" d="M190 10c9 0 9 9 9 9q-2 9-9 9a9 9 0 0 1 0-18z"/></g>
    <path d="M60 85v20M66 84V106M0 135H250M0 121v16M250 121v16"/><text x="118" y="133">250</text>
    <path d="M160 120l90-90M170 120l80-80M180 120l70-70M190 120l60-60M200 120l50-50M210 120l40-40"/>
    <path d="M10 55h30m-1-1v12m1-1h-30m1 1v-12"/><rect x="28" y="23" width="104" height="24"/>"""
    return svg_file(folder, SVG_SHAPES + more)


def svg_paint(folder):
    body = """<style>@media screen { g > .a { fill: #fff !important; stroke-width: 0.3 } }</style>
    <mask id="m"><rect width="250" height="120" fill="#fff"/><circle cx="200" cy="90" r="12"/>
    </mask><clipPath id="c"><path d="M0 0H250V120H0zM10 50h99v9H10z" clip-rule="evenodd"/>
    </clipPath><pattern id="p" width="4" height="4" patternUnits="userSpaceOnUse">
    <path d="M0 0L4 4" stroke="#000"/></pattern>
    <g clip-path="url(#c)"><rect width="250" height="120" fill="tan" mask="url(#m)"/>
    <rect class="a" x="10" y="85" width="140" height="20" stroke="#000"/>
    <path d="M60 80h9v30zM60 80l9 30h-9z" fill="tan" opacity="0.95"/></g>
    <path d="M20 30H120" stroke="#fff" stroke-width="14" stroke-linecap="round"/>
    <rect x="160" y="15" width="70" height="40" rx="6" fill="url(#p)"/>
    <path d="M130 50h20v20h-20zM130.4 50.4v19.2h19.2V50.4z"/>"""
    return svg_file(folder, body, paint="")


def wkt(folder):
    (folder / "block.wkt").write_text(
        "MULTIPOLYGON (((0 0, 250 0, 250 50, 258 60, 250 70, 250 120, 0 120, 0 70, 8 60, 0 50,"
        " 0 0), (20 10, 90 10, 90 90, 20 90, 20 10)), ((30 30, 50 30, 40 50, 30 30)))"
    )
    return folder / "block.wkt"


def pdf(folder):
    canvas = Canvas(str(folder / "block.pdf"), (300, 180), invariant=True, pageCompression=0)
    canvas.beginForm("slot")
    canvas.setFillGray(1)
    canvas.roundRect(10, 15, 100, 20, 6, fill=1)
    canvas.endForm()
    canvas.translate(20, 40)
    canvas.line(0, -14, 250, -14)
    canvas.drawCentredString(125, -12, "250")
    clip = canvas.beginPath()
    clip.rect(0, 0, 250, 120)
    clip.rect(150, 20, 80, 30)
    canvas.clipPath(clip)
    canvas.setFillColorRGB(0.7, 0.4, 0.2)
    canvas.rect(-9, -9, 270, 140, stroke=0, fill=1)
    for _ in range(2):
        canvas.doForm("slot")
        canvas.translate(5, 50)
    canvas.save()
    return folder / "block.pdf"


def _image(paint):
    image = Image.new("L", (200, 110), 255)
    pen = ImageDraw.Draw(image)
    pen.rectangle((10, 10, 190, 100), **paint(110))
    pen.rectangle((22, 22, 120, 46), **paint(255))
    pen.ellipse((135, 35, 175, 75), **paint(255))
    pen.polygon([(22, 88), (100, 88), (120, 60), (42, 60)], **paint(255))
    return image


def png(folder):
    _image(lambda grey: {"fill": grey}).save(folder / "block.png")
    return folder / "block.png"


def jpeg(folder):
    _image(lambda grey: {"fill": grey}).save(folder / "block.jpg")
    return folder / "block.jpg"


def tiff(folder):
    _image(lambda _: {"outline": 0, "width": 2}).convert("1").save(folder / "block.tif")
    return folder / "block.tif"


def scanned_pdf(folder):
    _image(lambda grey: {"fill": grey}).save(folder / "block.pdf", creationDate=None, modDate=None)
    return folder / "block.pdf"


PICTURES = [png, jpeg, tiff]
ORIGINALS = [dxf, binary_dxf, svg_lines, svg_paint, wkt, pdf, scanned_pdf, *PICTURES]


def mutated(content, chance):
    """One to three changes, mostly to numbers, and mostly where the shapes are."""
    for _ in range(chance.randint(1, 3)):
        low = max(content.find(b"BLOCKS"), 0) if chance.random() < 0.8 else 0
        high = content.find(b"OBJECTS", low) % (len(content) + 1)
        at = chance.randint(low, max(low, high))
        kind = chance.random()
        pattern = rb"-?\d+\.\d+" if b"SECTION" in content else rb"-?\d+"
        number = re.compile(pattern).search(content, at)
        if kind < 0.6 and number:
            near = b"%.3f" % (float(number[0]) + chance.gauss(0, chance.choice([0.03, 9])))
            new = chance.choice(ODD_NUMBERS) if kind < 0.3 else near
            content = content[: number.start()] + new + content[number.end() :]
        elif kind < 0.8:
            content = content[:at] + bytes([chance.randrange(256)]) + content[at + 1 :]
        else:
            other = max(0, at + chance.randint(-40, 40))
            content = content[:at] + content[other:]
    return content


def scribbled_on(content, chance):
    """A sound picture file with blots and strokes, since damaged bytes seldom reach the tracer."""
    image, file = Image.open(io.BytesIO(content)), io.BytesIO()
    marked = image.convert("L")
    pen = ImageDraw.Draw(marked)
    for _ in range(chance.randint(1, 4)):
        x, y = (sorted(chance.randint(-20, side + 20) for _ in "ab") for side in image.size)
        shape = chance.choice([pen.line, pen.line, pen.rectangle, pen.ellipse])
        shape((x[0], y[0], x[1], y[1]), chance.choice([0, 110, 255, chance.randrange(256)]))
    marked.rotate(chance.choice([0, chance.gauss(0, 9)]), fillcolor=255).save(file, image.format)
    return file.getvalue()


def is_read(original, path, content, seed):
    """Whether one mutant gives a case. Anything but that or an InputError is raised."""
    chance = random.Random(seed)
    damage = scribbled_on if original in PICTURES and chance.random() < 0.5 else mutated
    path.write_bytes(damage(content, chance))
    keys = {"block.material": "clay"}
    if original in (scanned_pdf, *PICTURES):
        keys["block.drawing_width"] = 250
    try:
        case = blocksim.load(path, keys)
        assert 0 <= case.section().void_fraction <= 1
        if seed % 20 == 0:
            assert math.isfinite(blocksim.solve(case, 0.05).lambda_eq)
    except blocksim.InputError:
        return False
    return True

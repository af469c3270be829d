"""PDF pages. PDFium's rendering of the whole file is the independent witness of what they show."""

import cmath
import io
import math
import random
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pypdf
import pypdfium2
import pytest
import shapely
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from samples.drawings.pdf import BLOCK, HELVETICA, form, grey_picture, pdf, pdf_file, stream
from samples.drawings.section import assert_is_sample
from samples.oversized.pdf import OVERSIZED

import blocksim
from blocksim import InputError
from blocksim.io.drawing import read_drawing
from blocksim.io.drawing.formats.pdf import scans
from blocksim.io.drawing.formats.pdf.reader import read_linework
from blocksim.io.drawing.lines.linework import Linework, line_strings
from blocksim.model.keys.drawing import DrawingOptions

MM = 72 / 25.4
SOLID = 250 * 120 - 140 * 20 - 40 * 50
WORDS = "BT /F 10 Tf 20 280 Td (Data sheet) Tj ET "


def read(content, **keys):
    return read_linework(content, DrawingOptions(**keys))


def assert_shows_as_rendered(content, zoom=2):
    """Compose the marks in paint order at pixel centres that lie clear of every edge."""
    linework = read(content)
    with pypdfium2.PdfDocument(content) as document:
        pixels = np.asarray(document[0].render(zoom).to_pil().convert("RGB"), dtype=float)
    assert pixels.shape[1::-1] == pytest.approx(np.multiply(linework.page, zoom), abs=1)
    rows, columns = np.random.default_rng(0).integers(pixels.shape[:2], size=(1500, 2)).T
    spots = shapely.points((columns + 0.5) / zoom, (rows + 0.5) / zoom)
    layers = [(f.source, 0, f.area, f.colour, f.opacity) for f in linework.fills]
    for stroke, line in zip(linework.strokes, line_strings(linework.strokes), strict=True):
        layers.append((stroke.source, 1, line.buffer(stroke.width / 2), stroke.colour, 1))
    shown, is_clear = np.full((len(spots), 3), 255.0), np.ones(len(spots), dtype=bool)
    for *_, area, colour, opacity in sorted(layers, key=lambda layer: layer[:2]):
        inside = shapely.contains(area, spots)
        shown[inside] += opacity * (list(bytes.fromhex(colour[1:])) - shown[inside])
        is_clear &= ~shapely.dwithin(area.boundary, spots, 2 / zoom)
    assert is_clear.mean() > 0.5
    assert np.abs(shown - pixels[rows, columns])[is_clear].max() <= 4
    assert not linework.warnings and not linework.unread
    return linework


def random_page(seed):
    """Crossing polygons, curves and discs under both fill rules, in clips and nested forms."""
    chance, file = random.Random(seed), io.BytesIO()
    canvas = Canvas(file, (400, 400), cropBox=(20, 30, 390, 360))
    canvas.setPageRotation(90 * seed)

    def path():
        drawn = canvas.beginPath()
        for _ in range(chance.randint(1, 3)):
            values = [chance.uniform(0, 400) for _ in range(12)]
            if chance.random() < 0.3:
                drawn.circle(*values[:2], values[2] / 3)
                continue
            drawn.moveTo(*values[:2])
            drawn.lineTo(*values[2:4])
            drawn.curveTo(*values[4:10])
            drawn.lineTo(*values[10:])
            if chance.random() < 0.5:
                drawn.close()
        return drawn

    def draw(forms, is_page=False):
        for _ in range(3):
            canvas.saveState()
            shear = (chance.gauss(mean, 0.15) for mean in (1, 0, 0, 1))
            canvas.transform(*shear, chance.gauss(0, 20), chance.gauss(0, 20))
            if chance.random() < 0.5:
                canvas.clipPath(path(), stroke=0, fillMode=chance.randrange(2))
            if forms and chance.random() < 0.6:
                canvas.doForm(chance.choice(forms))
            alpha = chance.choice([1, 0.5]) if is_page else None
            canvas.setFillColorRGB(*(chance.random() for _ in "rgb"), alpha)
            canvas.drawPath(path(), stroke=0, fill=1, fillMode=chance.randrange(2))
            canvas.restoreState()

    for number in range(2):
        canvas.beginForm(f"f{number}", 40, 10, 350, 380)
        draw([f"f{inner}" for inner in range(number)])
        canvas.endForm()
    draw(["f0", "f1"], is_page=True)
    canvas.save()
    return file.getvalue()


def random_figure(seed):
    chance, file = np.random.default_rng(seed), io.BytesIO()
    figure = Figure((5, 4))
    axes = figure.add_axes((0.1, 0.2, 0.7, 0.7))
    axes.set_axis_off()
    for _ in range(4):
        star = Polygon(chance.uniform(-0.2, 1.2, (6, 2)), color=chance.random(3), lw=0, alpha=0.7)
        centre, colour = chance.uniform(0.3, 0.7, 2), chance.random(3)
        axes.add_patch(star)
        disc = axes.add_patch(Circle(centre, 0.2, fc=colour, ec="k", lw=6))
        if chance.random() < 0.5:
            star.set_clip_path(disc)
    figure.savefig(file, format="pdf")
    return file.getvalue()


@pytest.mark.parametrize("seed", range(4))
def test_random_pages_show_as_rendered(seed):
    assert_shows_as_rendered(random_page(seed))
    assert_shows_as_rendered(random_figure(seed))


def test_spot_colours_masks_and_switched_off_layers_show_as_rendered():
    tint = "<</FunctionType 2/Domain[0 1]/N 1/C0[1 1 1]/C1[.8 .3 0]>>"
    resources = (
        f"/ColorSpace<</S[/Separation/Clay/DeviceRGB{tint}]/I[/Indexed/DeviceRGB 1<000000336699>]>>"
        "/ExtGState<</M<</SMask<</S/Luminosity/G 3 0 R>>>>>>/XObject<</X 5 0 R>>"
        "/Properties<</Off 4 0 R/Not<</Type/OCMD/OCGs[4 0 R]/P/AllOff>>>>"
    )
    group = "/Group<</S/Transparency/CS/DeviceGray>>"
    objects = [
        form("1 g 0 0 400 300 re f 0 g 60 65 140 20 re f", group),
        "<</Type/OCG/Name(Old)>>",
        form("0 0 400 300 re f", "/OC 4 0 R"),
    ]
    page = (
        "q /M gs /S cs .7 scn 50 50 250 120 re f Q /OC /Off BDC 0 0 99 99 re f EMC /X Do "
        "/OC /Not BDC /I cs 1 sc 10 200 m 90 200 90 280 v 10 290 10 250 y f EMC"
    )
    catalog = "/OCProperties<</OCGs[4 0 R]/D<</OFF[4 0 R]>>>>"
    content = pdf(page, resources=resources, objects=objects, catalog=catalog)
    assert assert_shows_as_rendered(content).ignored["hidden"] == 2
    kept = read(content, keep_layers=["old"])
    assert [fill.layer for fill in kept.fills] == ["0", "Old", "Old"]


def test_page_is_measured_as_shown():
    keys = "/CropBox[40 30 340 230]/Rotate 90/UserUnit 2"
    linework = read(
        pdf("3 w 1 J 1 0 0 RG 50 50 m 150 50 l S [2 1] 0 d 50 60 m 60 60 l S", page_keys=keys)
    )
    line, dashed = linework.strokes
    assert (linework.page, linework.unit_mm) == ((400, 600), 25.4 / 72)
    assert list(line.points) == [40 + 20j, 40 + 220j]
    assert (line.width, line.colour, line.cap, line.aside) == (6, "#ff0000", "round", "")
    assert dashed.aside == "dashed" and dashed.source > line.source


def test_clip_cuts_hatching_and_leaves_the_lines_along_it():
    along = "49.99 50 250.02 120 re S 60 65 140 20 re S"
    outline, slot, *hatch = read(pdf(f"{BLOCK} W* n {along} 0 75 m 400 75 l S")).strokes
    assert outline.closed and outline.points[0] == 49.99 + 250j and slot.closed
    assert [list(stroke.points.real) for stroke in hatch] == [[50, 60], [200, 300]]


TILE = "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 20 20]/XStep 20/YStep 20"
PAINTS = {
    "hatch": (f"/Pattern cs /P scn {BLOCK} f*", "0 0 m 20 20 l S", "pattern", False),
    "ground": (f"/Pattern cs /P scn {BLOCK} f*", "0 0 20 20 re f 0 0 m 9 9 l S", "pattern", True),
    "shading": (f"{BLOCK} W* n /S sh", "", "gradient", True),
    "texture": (f"{BLOCK} W* n 300 0 0 200 20 20 cm /I Do", "", "picture", True),
}


def painted(page, tile=""):
    shading = "/ShadingType 2/ColorSpace/DeviceGray/Coords[0 0 400 0]"
    resources = (
        f"/Pattern<</P 3 0 R>>/XObject<</I 4 0 R>>{HELVETICA}"
        f"/Shading<</S<<{shading}/Function<</FunctionType 2/Domain[0 1]/N 1>>>>>>"
        "/ExtGState<</M<</SMask<</S/Luminosity/G 5 0 R>>>>/B<</BM/Difference>>>>"
    )
    objects = [stream(tile, TILE), grey_picture(Image.new("L", (4, 4), 99)), form("/S sh")]
    return pdf(page, resources=resources, objects=objects)


@pytest.mark.parametrize("kind", PAINTS)
def test_patterns_shadings_and_textures_are_fills(kind):
    page, tile, colour, hides_lines = PAINTS[kind]
    linework = read(painted(page, tile))
    (fill,) = linework.fills
    assert (fill.area.area, fill.colour, fill.hides_lines) == (SOLID, colour, hides_lines)
    assert not (linework.strokes or linework.unread or linework.warnings)


@pytest.mark.parametrize(
    ("page", "words"),
    [
        (f"/M gs {BLOCK} f*", "soft mask"),
        (f"/B gs {BLOCK} f*", "blend mode"),
        (f"/Pattern cs /P scn {BLOCK} f*", "pattern of closed shapes"),
        (f"{BLOCK} S 30 0 0 30 100 110 cm /I Do", "picture at [115, 175] was not read"),
        (f"{BLOCK} S /Missing Do 1 2 3 l", "2 drawing commands could not be read"),
    ],
)
def test_what_is_not_understood_gives_a_warning(tmp_path, page, words):
    (tmp_path / "block.pdf").write_bytes(painted(page, "5 5 10 10 re f"))
    drawing = read_drawing(tmp_path / "block.pdf", drawing_width=250)
    assert any(words in warning for warning in drawing.warnings)


def test_labels_have_their_middle_height_and_direction():
    """Widths are from reportlab's font metrics. Helvetica's digits are 0.7 of its size high."""
    file, texts = io.BytesIO(), {"250": 0, "24,8 cm": 90, "M 1:5": 30, "15 5/8": 180, "7": 270}
    canvas = Canvas(file, (400, 300))
    canvas.rect(5, 5, 50, 50)
    for number, (text, angle) in enumerate(texts.items()):
        canvas.saveState()
        canvas.translate(60 + 70 * number, 100)
        canvas.rotate(angle)
        canvas.setFont("Helvetica", 10)
        canvas.drawString(0, 0, text)
        canvas.restoreState()
    canvas.save()
    labels = {label.text: label for label in read(file.getvalue()).labels}
    assert labels.keys() == texts.keys()
    for number, (text, angle) in enumerate(texts.items()):
        direction = cmath.rect(1, -math.radians(angle))
        middle = complex(stringWidth(text, "Helvetica", 10) / 2, -3.5) * direction
        assert labels[text].place == pytest.approx(60 + 70 * number + 200j + middle, abs=1)
        assert labels[text][2:] == pytest.approx((10, direction), abs=1e-4)


def test_only_text_that_shows_is_a_label():
    page = (
        f"{BLOCK} S BT /F 10 Tf 20 280 Td [(10) -400 (2) 20 (0)] TJ 3 Tr ( unseen) Tj 0 Tr ET "
        "0 0 9 9 re W n BT 20 200 Td (cut \\( (off)) Tj ET"
    )
    assert [label.text for label in read(pdf(page, resources=HELVETICA)).labels] == ["10", "20"]


@pytest.mark.parametrize("font_type", [3, 42])
def test_embedded_fonts_give_labels_and_no_shapes(font_type):
    figure, file = Figure((4, 3), frameon=False), io.BytesIO()
    figure.add_artist(Circle((0.2, 0.2), 0.1))
    figure.text(0.5, 0.5, "108,5 mm", rotation=90, ha="center", va="center", size=12)
    with rc_context({"pdf.fonttype": font_type}):
        figure.savefig(file, format="pdf")
    linework = read(file.getvalue())
    ((place, *rest),) = linework.labels
    assert place == pytest.approx(144 + 108j, abs=2.5)
    assert rest == pytest.approx(["108,5 mm", 12, -1j], abs=1e-4)
    assert len(linework.fills) == 1


def test_annotations_are_counted_and_left_out():
    notes = "/Annots[<</Subtype/Square/Rect[99 99 120 120]/AP<</N 3 0 R>>>><</Subtype/Link>>]"
    linework = read(pdf(BLOCK + " S", page_keys=notes, objects=[form("0 0 9 9 re S")]))
    assert len(linework.strokes) == 3 and linework.ignored == {"annotation": 1}


def test_autocad_comments_give_the_text_that_is_plotted_as_lines():
    note = "/Annots[<</Subtype/Square/T(AutoCAD SHX Text)/Contents(120)/Rect[30 100 38 120]>>]"
    assert read(pdf(BLOCK + " S", page_keys=note)).labels == [(34 + 190j, "120", 8, -1j)]


def test_page_is_chosen_or_asked_for():
    table = WORDS + "10 270 200 25 re S"
    linework = read(pdf(WORDS, table, BLOCK + " S", resources=HELVETICA))
    assert len(linework.strokes) == 3 and "page 3 of 3" in linework.notes[0]
    two = pdf(BLOCK + " S", table, BLOCK + " f*", resources=HELVETICA)
    assert read(two, page=3).fills[0].area.area == SOLID
    with pytest.raises(InputError, match=r"block\.page\. .* pages 1, 3\."):
        read(two)
    for page in (0, 4, "Layout1"):
        with pytest.raises(InputError, match="has 3 pages"):
            read(two, page=page)
    with pytest.raises(InputError, match=r"first 100, the most lines are on page 2\."):
        read(pdf("", BLOCK + " S", *[""] * 100))


def encrypted(password):
    writer, file = pypdf.PdfWriter(io.BytesIO(pdf(BLOCK + " S"))), io.BytesIO()
    writer.encrypt(password, "owner", algorithm="AES-128")
    writer.write(file)
    return file.getvalue()


def test_file_that_only_forbids_changes_is_read():
    assert len(read(encrypted("")).strokes) == 3


def test_unusable_files_name_their_fault(capfd):
    whole = stream(f"{BLOCK} S " * 9, packed=True)
    data = whole.partition(b"stream\n")[2][:-20]
    for content, words in (
        (encrypted("secret"), "needs a password"),
        (b"<html>Not found</html>", "no PDF file"),
        (pdf(BLOCK + " S")[:200], "damaged"),
        (pdf(stream(data, "/Filter/FlateDecode")), "ends early"),
        (pdf(BLOCK + " S (open"), "has no end"),
        (pdf(), "no pages"),
        (pdf(""), "shows nothing"),
        (pdf(WORDS, resources=HELVETICA), "only text"),
        (pdf(WORDS, WORDS, resources=HELVETICA), "none of the file's 2 pages"),
    ):
        with pytest.raises(InputError, match=words):
            read(content)
    assert capfd.readouterr() == ("", "")


@pytest.fixture
def given_to_tracer(monkeypatch):
    calls = []
    monkeypatch.setattr(scans, "trace", lambda *given: calls.append(given) or Linework())
    return calls


@pytest.mark.parametrize("turn", [0, 90])
def test_scan_in_strips_reaches_the_tracer_pixel_for_pixel(given_to_tracer, turn):
    pixels = np.random.default_rng(1).integers(256, size=(90, 120), dtype=np.uint8)
    top, bottom = Image.fromarray(pixels[:40]), pixels[40:].tobytes().hex()
    page = (
        "q 372 0 0 124 10.3 165 cm /I Do Q q 372 0 0 155 10.3 10 cm "
        f"BI /W 120 /H 50 /CS /G /BPC 8 /F /AHx ID {bottom}> EI Q 3 Tr {WORDS} 0 5 m 400 5 l S"
    )
    resources = HELVETICA + "/XObject<</I 3 0 R>>"
    read(pdf(page, resources=resources, objects=[grey_picture(top)], page_keys=f"/Rotate {turn}"))
    ((image, pixel_mm, _),) = given_to_tracer
    assert np.array_equal(image.convert("L"), np.rot90(pixels, -turn // 90))
    assert pixel_mm == pytest.approx(3.1 / MM)


def face():
    image = Image.new("L", (580, 320), 255)
    pen = ImageDraw.Draw(image)
    for box, grey in (
        ((40, 40, 539, 279), 150),
        ((60, 210, 339, 249), 0),
        ((380, 80, 459, 179), 0),
    ):
        pen.rectangle(box, grey)
    return image


def with_pictures(page):
    return pdf(page, resources=HELVETICA + "/XObject<</I 3 0 R>>", objects=[grey_picture(face())])


def test_paths_come_before_pictures_and_outline_at_chooses(given_to_tracer):
    left, right = "q 116 0 0 64 20 200 cm /I Do Q ", "q 58 0 0 32 300 200 cm /I Do Q "
    table = WORDS + "10 270 200 25 re S "
    sheet = read(with_pictures(left + table + BLOCK + " S"))
    assert len(sheet.strokes) == 4 and not sheet.warnings and sheet.ignored["picture"] == 1
    doubtful = read(with_pictures(left + table + "50 50 250 120 re S"))
    assert "outline_at: [78, 68]" in doubtful.warnings[0]
    with pytest.raises(InputError, match=r"\[78, 68\] for the one of 116 × 64 pt, \[329, 84\]"):
        read(with_pictures(left + right + table))
    assert not given_to_tracer
    read(with_pictures(left + table))
    read(with_pictures(left + right + table + BLOCK + " S"), outline_at=(329, 84))
    assert [call[1] for call in given_to_tracer] == pytest.approx([0.2 / MM, 0.1 / MM])
    assert given_to_tracer[1][2].outline_at == pytest.approx((290, 160))


def test_picture_is_traced_in_the_points_of_the_page(tmp_path):
    file = io.BytesIO()
    face().save(file, "JPEG", quality=90)
    canvas = Canvas(str(tmp_path / "block.pdf"), (400, 300))
    canvas.drawImage(ImageReader(file), 30, 30, 290, 160)
    canvas.save()
    drawing = read_drawing(tmp_path / "block.pdf", drawing_width=250, outline_at=(100, 150))
    assert sorted(cavity.area for cavity in drawing.cavities) == pytest.approx([2000, 2800], 0.02)
    with pytest.raises(InputError, match="Give points") as refusal:
        read_drawing(tmp_path / "block.pdf", drawing_width=250, outline_at=(35, 115))
    x, y = map(float, re.findall(r"\[([\d.]+), ([\d.]+)\]", str(refusal.value))[0])
    assert 50 < x < 300 and 130 < y < 250


def sample_page(folder, scale, is_filled):
    canvas = Canvas(str(folder / "block.pdf"), (900, 600))
    canvas.translate(50, 70)
    canvas.scale(MM / scale, MM / scale)
    canvas.setLineWidth(0.2)
    path = canvas.beginPath()
    path.rect(0, 0, 250, 120)
    path.rect(10, 15, 140, 20)
    path.circle(200, 30, 12)
    path.moveTo(40, 70)
    path.arcTo(105, 70, 135, 100, -90, 180)
    path.arcTo(25, 70, 55, 100, 90, 180)
    path.close()
    canvas.drawPath(path, stroke=not is_filled, fill=is_filled, fillMode=0)
    canvas.save()
    return folder / "block.pdf"


@pytest.mark.parametrize("is_filled", [False, True])
def test_sample_is_read_at_a_reduced_scale(tmp_path, is_filled):
    """Four Bézier curves enclose 0.03 % more than their circle."""
    drawing = read_drawing(sample_page(tmp_path, 5, is_filled), drawing_width=250)
    assert_is_sample(drawing, rel=5e-4)


def test_pdf_of_a_case_gives_its_conductivity(tmp_path):
    keys = {"block.material": "c", "materials.c.conductivity": 0.4}
    typed = blocksim.Case(
        block={"material": "c", "width": 250, "thickness": 120},
        materials={"c": {"conductivity": 0.4}},
        cavities=[{"rectangle": [10, 15, 150, 35]}, {"rectangle": [170, 50, 210, 100]}],
    )
    drawn = blocksim.load(pdf_file(tmp_path, BLOCK + " B*"), keys | {"block.drawing_width": 250})
    assert blocksim.solve(drawn).lambda_eq == pytest.approx(blocksim.solve(typed).lambda_eq, 1e-6)


def test_pages_may_be_read_in_several_threads():
    content = pdf(WORDS + BLOCK + " S", resources=HELVETICA)
    with ThreadPoolExecutor(4) as pool:
        texts = {linework.labels[0].text for linework in pool.map(read, [content] * 24)}
    assert texts == {"Data sheet"}


@pytest.mark.parametrize("build", OVERSIZED)
def test_refusal_names_the_limit(tmp_path, build):
    with pytest.raises(InputError, match=OVERSIZED[build]):
        read_drawing(build(tmp_path))


def mutated(content, chance):
    for _ in range(chance.randint(1, 3)):
        at, kind = chance.randrange(len(content)), chance.random()
        if kind < 0.6 and (number := re.compile(rb"\d+").search(content, at)):
            new = chance.choice([b"0", b"-1", b"3", b"7.3", b"99", b"9" * 9, b"9" * 400, b""])
            content = content[: number.start()] + new + content[number.end() :]
        elif kind < 0.8:
            content = content[:at] + bytes([chance.randrange(256)]) + content[at + 1 :]
        else:
            content = content[:at] + content[max(0, at + chance.randint(-40, 40)) :]
    return content


def test_damaged_file_gives_a_section_or_an_input_error(tmp_path):
    page = f"{WORDS} q {BLOCK} W* n /S sh Q /Pattern cs /P scn {BLOCK} 90 99 m 99 150 140 99 v b*"
    original, chance, refused = painted(page, "0 0 m 20 20 l S"), random.Random(4), 0
    for _ in range(40):
        (tmp_path / "block.pdf").write_bytes(mutated(original, chance))
        try:
            assert read_drawing(tmp_path / "block.pdf", drawing_width=250).outline.area > 0
        except InputError:
            refused += 1
    assert 0 < refused < 40

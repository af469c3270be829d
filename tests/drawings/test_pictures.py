"""Pictures of a block. The expected section is the one that another program drew."""

import io
import random
import re

import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw, ImageOps
from samples.drawings.pictures import by_agg, by_pillow, by_resvg, placed, worn
from samples.oversized.pictures import OVERSIZED, traced_edges

import blocksim
from blocksim.cli.main import main
from blocksim.io.drawing import read_drawing
from blocksim.io.plots import plot_fault

WIDTH = 120
SLOTS = [(10, 10, 55, 22), (65, 10, 110, 22), (10, 32, 50, 50)]
CAVITIES = [
    *(shapely.box(*slot) for slot in SLOTS),
    shapely.Point(70, 41).buffer(10, 32),
    shapely.Polygon([(88, 32), (110, 32), (110, 52)]),
]
SOLID = shapely.box(0, 0, WIDTH, 60).difference(shapely.union_all(CAVITIES))
PAPER = {"body": "white", "air": "white", "behind": "white"}


def at(skew=0.0, margin=6.0, scale=2.5):
    return placed(SOLID, scale, skew, margin)


def painted(image, box, colour):
    """With a box in mm filled in, on a picture that `at()` placed."""
    x0, y0, x1, y1 = box
    corners = 2.5 * np.array([x0 + 6, 66 - y1, x1 + 6, 66 - y0])
    ImageDraw.Draw(image).rectangle(corners.tolist(), colour)
    return image


def read(image, folder, name="block.png", saving=None, **keys):
    image.save(folder / name, **saving or {})
    return read_drawing(folder / name, **{"drawing_width": WIDTH} | keys)


def assert_is_solid(drawing, pixels=0.25):
    """The edges lie within that share of a pixel of 0.4 mm, on average."""
    solid = drawing.outline.difference(shapely.union_all(drawing.cavities))
    assert len(drawing.cavities) == len(CAVITIES)
    assert solid.symmetric_difference(SOLID).area < pixels * 0.4 * SOLID.length
    assert not drawing.warnings


def sheet(**style):
    """With a frame, a side view, and a dimension whose lines touch the block."""
    solid, size = at(margin=32)
    image = by_agg(solid, size, **PAPER | style)
    draw, (x0, y0, x1, y1) = ImageDraw.Draw(image), solid.bounds
    draw.rectangle((6, 6, size[0] - 6, size[1] - 6), outline="black", width=2)
    draw.rectangle((20, y0, 60, y1), outline="black", width=2)
    for line in ((x0, y0, x0, 40), (x1, y0, x1, 40), (x0, 48, x1, 48)):
        draw.line(line, "black")
    draw.text((200, 24), "120", "black", font_size=18)
    return image


KINDS = {
    "clay in uneven light": lambda: worn(by_agg(*at(-9)), fall=0.45, specks=4),
    "clay on white": lambda: worn(by_resvg(*at(4), behind="#f4f4f0")),
    "dark on light": lambda: worn(by_resvg(*at(2), **PAPER | {"body": "#333"})),
    "black and white": lambda: by_pillow(*at(3), **PAPER | {"body": "black"}),
    "hairlines": lambda: by_resvg(*at(1), **PAPER, line=0.7),
    "broad lines, scanned": lambda: worn(by_resvg(*at(-5), **PAPER, line=4), fall=0.15),
    "white lines on black": lambda: ImageOps.invert(by_resvg(*at(), **PAPER, line=2)),
    "grey solid": lambda: by_resvg(*at(1), **PAPER | {"body": "#bbb"}, line=2),
    "grey cavities": lambda: by_resvg(*at(1), **PAPER | {"air": "#777"}, line=3),
    "hatched": lambda: by_agg(*at(1), **PAPER, line=2, hatch="//"),
    "cross-hatched": lambda: by_agg(*at(), **PAPER, line=2, hatch="x"),
    "sheet of lines": lambda: sheet(line=2),
    "sheet with a filled figure": lambda: sheet(body="black"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_picture_gives_the_section(tmp_path, kind):
    assert_is_solid(read(KINDS[kind](), tmp_path))


def test_traced_shapes_are_as_simple_as_typed_ones(tmp_path):
    worn(by_resvg(*at(7))).save(tmp_path / "block.png")
    case = blocksim.load(
        tmp_path / "block.png", {"block.drawing_width": WIDTH, "block.material": "eps"}
    )
    slots = [cavity.rectangle for cavity in case.cavities if cavity.rectangle]
    [circle] = [cavity.circle for cavity in case.cavities if cavity.circle]
    [triangle] = [cavity.polygon for cavity in case.cavities if cavity.polygon]
    assert np.array(slots) == pytest.approx(np.array(SLOTS), abs=0.1)
    assert slots[0][1::2] == slots[1][1::2]
    assert (*circle.center, circle.diameter) == pytest.approx((70, 41, 20), abs=0.1)
    assert (len(triangle), case.block.outline) == (3, None)
    assert re.search(r"turned (6\.9\d|7\.0\d)° clockwise", " ".join(case.notes))


def test_perspective_is_corrected(tmp_path):
    """The face is tilted by 3° about its level axis, before a pinhole 300 mm away."""

    def seen(points):
        x, y = (points - (60, 30)).T
        return np.c_[x, y * np.cos(0.052)] / (1 + y * np.sin(0.052) / 300)[:, None]

    drawing = read(by_resvg(*placed(shapely.transform(SOLID, seen), 2.5)), tmp_path)
    assert_is_solid(drawing)
    assert "perspective" in " ".join(drawing.notes)


def transparent(image):
    """White, with the section in its alpha channel only."""
    white = Image.new("RGBA", image.size, "white")
    white.putalpha(image.convert("L").point(lambda level: min(255, max(0, 5 * (level - 60)))))
    return white


def orientation(value):
    exif = Image.Exif()
    exif[0x0112] = value
    return {"exif": exif}


FILES = {
    "palette.png": (lambda image: image.quantize(16), {}),
    "alpha.png": (transparent, {}),
    "deep.png": (lambda image: Image.fromarray(200 * np.array(image.convert("L"), "u2")), {}),
    "fax.tif": (
        lambda image: image.convert("L").point(lambda level: 255 * (level > 83), "1"),
        {"compression": "group4"},
    ),
    "print.jpg": (lambda image: image.convert("CMYK"), {}),
    "turned.jpg": (lambda image: image.rotate(90, expand=True), orientation(6)),
    "turned.tif": (lambda image: image.rotate(-90, expand=True), orientation(8)),
    "misnamed.png": (lambda image: image, {"format": "JPEG"}),
    "oblong-pixels.tif": (lambda image: image.resize((660, 181)), {"dpi": (400, 200)}),
}


@pytest.mark.parametrize("name", FILES)
def test_each_kind_of_file_gives_the_section(tmp_path, name):
    convert, saving = FILES[name]
    assert_is_solid(read(convert(by_resvg(*at(margin=6))), tmp_path, name, saving), pixels=0.5)


def test_page_of_a_tiff_file(tmp_path):
    image = by_resvg(*at())
    pages = {"save_all": True, "append_images": [image]}
    assert_is_solid(read(ImageOps.flip(image), tmp_path, "block.tif", pages, page=2))
    assert "has 2 pages" in read_drawing(tmp_path / "block.tif", drawing_width=WIDTH).warnings[0]
    with pytest.raises(blocksim.InputError, match="from 1 to 2"):
        read_drawing(tmp_path / "block.tif", page=3)


def test_resolution_is_taken_only_where_it_is_no_default(tmp_path):
    image = by_resvg(*at())
    drawing = read(image, tmp_path, saving={"dpi": (63.5, 63.5)}, drawing_width=None)
    assert drawing.outline.bounds[2] == pytest.approx(WIDTH, abs=0.1)
    assert "drawing_width" in drawing.warnings[0]
    with pytest.raises(blocksim.InputError, match="drawing_width"):
        read(image, tmp_path, saving={"dpi": (96, 96)}, drawing_width=None)


def test_outline_at_chooses_among_blocks(tmp_path):
    image = by_resvg(*at(5))
    both = Image.fromarray(np.vstack([ImageOps.flip(image), image]))
    assert "outline_at" in read(both, tmp_path).warnings[0]
    assert_is_solid(read(both, tmp_path, outline_at=(165, 1.5 * image.height)))


def speckled():
    image = by_resvg(*at())
    for x in range(4, 116, 6):
        painted(image, (x, 4, x + 0.6, 4.6), "#201814")
    return image


def crossed():
    """Extension lines run from a slot out of the block."""
    image = by_resvg(*at(), **PAPER, line=2)
    for x in (10, 55):
        painted(image, (x, -4, x, 10), "black")
    return image


DOUBTS = {
    "reaches the picture's edge": lambda: by_resvg(*at(margin=0)),
    "third tone": lambda: painted(by_resvg(*at()), SLOTS[0], "#e8d478"),
    "open to the outside": lambda: painted(by_resvg(*at()), (20, -1, 21, 11), "#201814"),
    "Webs are under": lambda: painted(by_resvg(*at()), (50, 10, 63.9, 22), "#201814"),
    "specks": speckled,
    "hardly differ": lambda: by_resvg(*at(), body="#999", air="#828282", behind="#828282"),
    "enclose nothing": lambda: painted(by_resvg(*at(), **PAPER, line=2), (20, 9, 25, 11), "white"),
    "Lines cross": crossed,
}


@pytest.mark.parametrize("words", DOUBTS)
def test_what_is_doubtful_gives_a_warning(tmp_path, words):
    assert words in " ".join(read(DOUBTS[words](), tmp_path).warnings)


@pytest.mark.parametrize("cell", [1, 12, 400])
def test_picture_without_a_block_is_refused_and_shown(tmp_path, cell):
    noise = np.random.default_rng(0).integers(256, size=(400 // cell,) * 2, dtype=np.uint8)
    with pytest.raises(blocksim.InputError, match="no block") as caught:
        read(Image.fromarray(noise).resize((400, 400)), tmp_path)
    [ax] = plot_fault(caught.value).axes
    assert (len(ax.images), ax.get_ylim()) == (1, (400, 0))


@pytest.mark.parametrize("build", [build for build in OVERSIZED if build is not traced_edges])
def test_refusal_names_the_limit(tmp_path, build):
    with pytest.raises(blocksim.InputError, match=OVERSIZED[build]):
        read_drawing(build(tmp_path))


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_damaged_file_is_read_or_refused(tmp_path, kind):
    stream, chance = io.BytesIO(), random.Random(kind)
    by_resvg(*at(scale=0.6)).save(stream, kind)
    for _ in range(8):
        content = bytearray(stream.getvalue())
        content[chance.randrange(200)] = chance.randrange(256)
        (tmp_path / "block.png").write_bytes(content[: chance.choice([None, 300])])
        try:
            assert read_drawing(tmp_path / "block.png", drawing_width=WIDTH).outline.is_valid
        except blocksim.InputError:
            continue


def test_check_plots_the_section_over_its_picture_and_exports_the_pixel(tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("blocksim.io.plots.save_figure", lambda figure, _: figures.append(figure))
    monkeypatch.chdir(tmp_path)
    by_resvg(*at(6)).save("block.png")
    keys = f"--set block.drawing_width={WIDTH} --conductivity 0.5"
    assert main(f"check block.png {keys} --plot seen.png --export block.toml".split()) == 0
    assert blocksim.load("block.toml").block.pixel_size == pytest.approx(0.4, rel=1e-3)
    ax = figures[0].axes[0]
    [image] = ax.images
    to_pixels = (image.get_transform() - ax.transData).inverted()
    columns, rows = to_pixels.transform([(49, 49), (51, 49), (49, 51)]).astype(int).T
    assert list(image.get_array()[rows, columns, 0] > 116) == [False, True, True]


def typed(inset=0.0, **block):
    slots = np.array(SLOTS) + inset * np.array([1, 1, -1, -1])
    return blocksim.Case.from_dict(
        {
            "block": {"width": WIDTH, "thickness": 60, "material": "clay", **block},
            "materials": {"clay": {"conductivity": 0.9}},
            "air": {"model": "iso6946"},
            "cavities": [{"rectangle": slot} for slot in slots.tolist()],
        }
    )


@pytest.mark.parametrize(
    ("pixel", "tolerance", "words"),
    [(0.4, 3e-4, r"by (\d\.\d) %"), (0.8, 5e-3, r"by (\d\.\d) %"), (0.01, 5e-3, r"than (.*) %")],
)
def test_pixel_warning_agrees_with_two_typed_cases(pixel, tolerance, words):
    plain, thicker = (blocksim.solve(typed(inset), 3e-4) for inset in (0, pixel / 2))
    rise = 100 * (thicker.lambda_eq / plain.lambda_eq - 1)
    [warning] = blocksim.solve(typed(pixel_size=pixel), tolerance).warnings
    assert f"pixels of {pixel} mm" in warning
    stated = re.search(words, warning)[1]
    if "less than" in warning:
        assert rise < float(stated)
    else:
        assert float(stated) == pytest.approx(rise, abs=0.1 if "." in stated else 1)
    assert not plain.warnings

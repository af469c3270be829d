"""Seeded random sections, and the styles in which people and programs draw them.

A section is a list of loops in mm, the outline first. A loop is a list of (x, y, bulge).
"""

import io
import math
import random
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pypdfium2
import resvg_py
import shapely
from PIL import Image
from reportlab.pdfgen.canvas import FILL_EVEN_ODD, Canvas

from blocksim import InputError
from blocksim.io.drawing import read_drawing
from samples.drawings.section import new_dxf, saved

MARGIN = 30
PIXELS_PER_MM = 5


@dataclass
class Section:
    loops: list

    @cached_property
    def polygons(self):
        return [shapely.Polygon(flattened(loop)) for loop in self.loops]

    @cached_property
    def solid(self):
        return self.polygons[0].difference(shapely.union_all(self.polygons[1:]))

    @property
    def size(self):
        return self.polygons[0].bounds[2:]


def pieces(loop):
    return zip(loop, loop[1:] + loop[:1], strict=True)


def arc_of(start, end):
    """The centre, the radius, the first angle and the sweep of a piece with a bulge."""
    a, b, bulge = complex(*start[:2]), complex(*end[:2]), start[2]
    centre = (a + b) / 2 + 0.25j * (b - a) * (1 / bulge - bulge)
    return centre, abs(a - centre), np.angle(a - centre), 4 * math.atan(bulge)


def flattened(loop, sides=48):
    points = []
    for start, end in pieces(loop):
        points.append(start[:2])
        if start[2]:
            centre, radius, first, sweep = arc_of(start, end)
            around = centre + radius * np.exp(1j * (first + sweep * np.arange(1, sides) / sides))
            points += zip(around.real.tolist(), around.imag.tolist(), strict=True)
    return points


def _cavity(kind, x0, y0, x1, y1):
    r, x, y = min(x1 - x0, y1 - y0) / 2, (x0 + x1) / 2, (y0 + y1) / 2
    if kind == "circle" or (kind == "obround" and x1 - x0 < 3 * r):
        return [(x - r, y, 1), (x + r, y, 1)]
    if kind == "obround":
        return [(x0 + r, y0, 0), (x1 - r, y0, 1), (x1 - r, y1, 0), (x0 + r, y1, 1)]
    corners = {
        "slot": [(x0, y0), (x1, y0), (x1, y1), (x0, y1)],
        "diamond": [(x0, y), (x, y0), (x1, y), (x, y1)],
        "slanted": [(x0, y0), (x1 - r, y0), (x1, y1), (x0 + r, y1)],
        "chevron": [(x0, y0), (x, y), (x1, y0), (x1, y), (x, y1), (x0, y)],
    }[kind]
    return [(*corner, 0) for corner in corners]


def random_section(seed, kind=None):
    """Rows of cavities of one kind, some missing, in a plain, rounded or tongued outline."""
    chance = random.Random(seed)
    width, thickness = chance.choice([240, 247.5, 300, 372, 390]), chance.choice([115, 175, 240])
    web, shell = round(chance.uniform(4, 11), 1), round(chance.uniform(14, 20), 1)
    outline = [(0, 0, 0), (width, 0, 0), (width, thickness, 0), (0, thickness, 0)]
    edge = 0 if kind else chance.randrange(3)
    if edge == 1:
        low, high = thickness / 2 - 15, thickness / 2 + 15
        tongue = [(width, low), (width + 7, low + 3), (width + 7, high - 3), (width, high)]
        tongue = [(*corner, 0) for corner in tongue]
        groove = [(x - width, y, 0) for x, y, _ in reversed(tongue)]
        outline = outline[:2] + tongue + outline[2:] + groove
    elif edge == 2:
        outline[:2] = [(0, 4, math.tan(math.pi / 8)), (4, 0, 0), (width - 4, 0, 0), (width, 4, 0)]
    kind = kind or chance.choice(["slot", "obround", "circle", "diamond", "slanted", "chevron"])
    rows, columns = chance.randint(2, thickness // 30), chance.randint(2, 4)
    ys = np.linspace(shell, thickness - shell + web, rows + 1).round(2).tolist()
    xs = np.linspace(shell, width - shell + web, columns + 1).round(2).tolist()
    cells = [(c, r) for r in range(rows) for c in range(columns)]
    cells = [cell for cell in cells if sum(cell) < 2 or chance.random() < 0.9]
    boxes = [(xs[c], ys[r], xs[c + 1] - web, ys[r + 1] - web) for c, r in cells]
    return Section([outline, *(_cavity(kind, *box) for box in boxes)])


def hatch_lines(area, angle, spacing, offset=0.0):
    """Parallel lines, cut to an area, each as its two ends."""
    turn = complex(math.cos(angle), math.sin(angle))
    ends = (np.arange(-600, 600, spacing)[:, None] * 1j + offset * 1j + [-900, 900]) * turn
    lines = shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1))
    cut = shapely.get_parts(shapely.intersection(lines, area))
    return [(line.coords[0], line.coords[-1]) for line in cut if line.length > 0]


# DXF


def _polylines(space, section, **attributes):
    for loop in section.loops:
        space.add_lwpolyline(loop, format="xyb", close=True, dxfattribs=attributes)


def _loose(space, section, chance, noise=0.0, overshoot=0.0):
    every = [piece for loop in section.loops for piece in pieces(loop)]
    for start, end in chance.sample(every, len(every)):
        if start[2]:
            centre, radius, first, sweep = arc_of(start, end)
            angles = math.degrees(first), math.degrees(first + sweep)
            space.add_arc((centre.real, centre.imag), radius, *angles)
            continue
        a, b = (complex(x, y) + noise * chance.random() * 1j ** (4 * chance.random())
                for x, y, _ in chance.sample([start, end], 2))  # fmt: skip
        more = min(overshoot, 0.1 * abs(b - a)) * (b - a) / abs(b - a)
        space.add_line(*((p.real, p.imag) for p in (a - more, b + more)))


def _hatch(space, section, chance):
    hatch = space.add_hatch(dxfattribs={"layer": chance.choice(["0", "HATCH"])})
    if chance.random() < 0.7:
        hatch.set_pattern_fill("ANSI31")
    for number, loop in enumerate(section.loops):
        hatch.paths.add_polyline_path(loop, flags=int(number == 0))


def _annotate(space, section, chance):
    (width, thickness), is_exploded = section.size, chance.random() < 0.5
    style = {"dimtxt": 5, "dimexo": chance.choice([0, 1]), "dimexe": 2, "dimasz": 3, "dimdec": 1}
    for base, end, angle in (((0, -15), (width, 0), 0), ((-15, 0), (0, thickness), 90)):
        dimension = space.add_linear_dim(base, (0, 0), end, angle=angle, override=style)
        dimension.render()
        if is_exploded:
            dimension.dimension.explode()
    space.add_line((width / 2, -8), (width / 2, thickness + 8))
    frame = [(-60, -80), (width + 60, -80), (width + 60, thickness + 40), (-60, thickness + 40)]
    space.add_lwpolyline(frame, close=True)
    space.add_lwpolyline([(width - 60, -80), (width - 60, -50), (width + 60, -50)])
    space.add_text("Block, scale 1:2", dxfattribs={"insert": (width - 50, -70)})


def dxf(style, section, chance, folder):
    document, space = new_dxf()
    if style in ("loose", "doubled") or (style == "exploded hatch" and chance.random() < 0.5):
        for _ in range(1 + (style == "doubled")):
            _loose(space, section, chance, noise=chance.choice([0, 1e-5, 4e-4, 0.01]))
    elif style == "overshooting":
        _loose(space, section, chance, overshoot=chance.uniform(0.2, 1.5))
    elif style == "webs in a T":
        _slots_with_webs(space, section)
    elif style != "hatched" or chance.random() < 0.5:
        _polylines(space, section)
    if style == "hatched":
        _hatch(space, section, chance)
    elif style == "exploded hatch":
        spacing, layer = chance.uniform(2, 6), chance.choice(["0", "HATCH", "7"])
        for angle in chance.choice([[45], [135], [45, 135], [30], [0]]):
            for line in hatch_lines(section.solid, math.radians(angle), spacing, chance.random()):
                space.add_line(*line, dxfattribs={"layer": layer})
    elif style == "annotated":
        _annotate(space, section, chance)
    return saved(document, folder), {}


def _rows(section):
    """For each row of slots, its box and the boxes of the webs between its slots."""
    rows = {}
    for slot in section.polygons[1:]:
        rows.setdefault(slot.bounds[1], []).append(slot)
    for slots in rows.values():
        whole = shapely.MultiPolygon(slots).envelope
        yield whole.bounds, shapely.bounds(shapely.get_parts(whole - shapely.union_all(slots)))


def _slots_with_webs(space, section):
    space.add_lwpolyline(section.loops[0], format="xyb", close=True)
    for (x0, y0, x1, y1), webs in _rows(section):
        space.add_lwpolyline([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], close=True)
        for x in webs[:, ::2].ravel():
            if not math.isnan(x):
                space.add_line((x, y0), (x, y1))


# SVG


def _path(loops):
    def piece(start, end):
        if not start[2]:
            return f"L{end[0]:.3f} {end[1]:.3f}"
        radius = arc_of(start, end)[1]
        return f"A{radius - 1e-3:.4f} {radius - 1e-3:.4f} 0 0 1 {end[0]:.3f} {end[1]:.3f}"

    return "".join(
        f"M{loop[0][0]:.3f} {loop[0][1]:.3f}{''.join(piece(*p) for p in pieces(loop))}Z"
        for loop in loops
    )


def _loops_of(area):
    rings = shapely.get_rings(shapely.get_parts(area))
    return [[(x, y, 0) for x, y in ring.coords[:-1]] for ring in rings if not ring.is_empty]


def _svg_body(style, section, chance):
    def paths(loops, paint):
        return "".join(f'<path d="{_path([loop])}" {paint}/>' for loop in loops)

    (outline, *cavities), clay = section.loops, chance.choice(["#b63", "tan", "#888", "#222"])
    pen = f'stroke="#000" stroke-width="{chance.choice([0.25, 0.35, 0.7])}"'
    line, whole = chance.choice(["", pen]), _path(section.loops)
    if style == "outlined":
        return paths(section.loops, f'fill="{chance.choice(["none", "#fff"])}" {pen}')
    if style == "painted":
        return paths([outline], f'fill="{clay}" {line}') + paths(cavities, f'fill="#fff" {line}')
    if style == "compound":
        return f'<path d="{whole}" fill="{clay}" fill-rule="evenodd" {line}/>'
    if style == "masked":
        mask = paths([outline], 'fill="#fff"') + paths(cavities, 'fill="#000"')
        return f'<mask id="m">{mask}</mask>' + paths([outline], f'fill="{clay}" mask="url(#m)"')
    if style == "clipped":
        return (
            f'<clipPath id="c"><path d="{whole}" clip-rule="evenodd"/></clipPath>'
            f'<rect x="-9" y="-9" width="420" height="270" fill="{clay}" clip-path="url(#c)"/>'
        )
    if style == "triangles":
        seam = chance.choice(["", f'stroke="{clay}" stroke-width="0.02"'])
        triangles = shapely.constrained_delaunay_triangles(section.solid)
        return paths(_loops_of(triangles), f'fill="{clay}" {seam}')
    if style == "webs painted over":
        rows = list(_rows(section))
        slots = _loops_of([shapely.box(*box) for box, _ in rows])
        webs = [shapely.box(*np.add(web, [0, -2, 0, 2])) for _, webs in rows for web in webs]
        webs = _loops_of([web for web in webs if web is not None])
        return (
            paths([outline], f'fill="{clay}" {line}')
            + paths(slots, f'fill="#fff" {line}')
            + paths(webs, f'fill="{clay}"')
        )
    assert style == "bands"
    half = chance.choice([0.125, 0.175, 0.35])
    bands = (p.exterior.buffer(half, join_style="mitre") for p in section.polygons)
    return "".join(f'<path d="{_path(_loops_of(band))}" fill-rule="evenodd"/>' for band in bands)


def svg(style, section, chance, folder):
    width, height = (side + 2 * MARGIN for side in section.size)
    ground = chance.choice(["", f'<rect width="{width}" height="{height}" fill="#fff"/>'])
    path = folder / "block.svg"
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width} {height}">{ground}<g transform="translate({MARGIN} '
        f'{height - MARGIN}) scale(1 -1)">{_svg_body(style, section, chance)}</g></svg>'
    )
    return path, {}


# PDF


def _pdf_path(canvas, loops):
    path = canvas.beginPath()
    for loop in loops:
        path.moveTo(*loop[0][:2])
        for start, end in pieces(loop):
            if start[2]:
                centre, radius, first, sweep = arc_of(start, end)
                low, high = centre - radius * (1 + 1j), centre + radius * (1 + 1j)
                angles = math.degrees(first), math.degrees(sweep)
                path.arcTo(low.real, low.imag, high.real, high.imag, *angles)
            else:
                path.lineTo(*end[:2])
        path.close()
    return path


def pdf(style, section, chance, folder):
    (width, thickness), scale = section.size, 72 / 25.4 / chance.choice([1, 2, 2.5, 5])
    page = (width + 2 * MARGIN) * scale, (thickness + 2 * MARGIN) * scale
    canvas = Canvas(str(folder / "block.pdf"), page, invariant=True)
    canvas.scale(scale, scale)
    canvas.translate(MARGIN, MARGIN)
    canvas.setLineWidth(0.4)
    canvas.setFillColorRGB(0.7, 0.4, 0.2)
    whole = _pdf_path(canvas, section.loops)
    if style == "hatched":
        canvas.saveState()
        canvas.clipPath(whole, stroke=0, fillMode=FILL_EVEN_ODD)
        for x in np.arange(-thickness, width, chance.uniform(3, 7)):
            canvas.line(x, -1, x + thickness + 2, thickness + 1)
        canvas.restoreState()
    is_filled = style == "painted" or (style == "dimensioned" and chance.random() < 0.5)
    canvas.drawPath(whole, not is_filled or chance.random() < 0.5, is_filled, FILL_EVEN_ODD)
    if style == "dimensioned":
        canvas.setFillColorRGB(0, 0, 0)
        canvas.setFont("Helvetica", 6)
        for length in (width, thickness):
            canvas.line(0, -14, length, -14)
            for x, way in ((0, 1), (length, -1)):
                canvas.line(x, -chance.choice([0, 2]), x, -16)
                head = [(x, -14, 0), (x + 4 * way, -15, 0), (x + 4 * way, -13, 0)]
                canvas.drawPath(_pdf_path(canvas, [head]), stroke=0, fill=1)
            canvas.drawCentredString(length / 2, -12.5, f"{length:g}")
            canvas.translate(0, thickness)
            canvas.rotate(-90)
    canvas.save()
    return folder / "block.pdf", {} if style == "dimensioned" else {"drawing_width": width}


# Pictures


def rendered(path, section):
    """An SVG or a PDF file in grey pixels, by a program that shares no code with the readers."""
    columns = round((section.size[0] + 2 * MARGIN) * PIXELS_PER_MM)
    if path.suffix == ".svg":
        png = resvg_py.svg_to_bytes(path.read_text(), width=columns, dpi=96, background="#fff")
        return Image.open(io.BytesIO(bytes(png))).convert("L")
    with pypdfium2.PdfDocument(path) as document:
        page = document[0]
        return page.render(columns / page.get_width() * (1 - 1e-6)).to_pil().convert("L")


def picture(style, section, chance, folder):
    image = rendered(svg(style, section, chance, folder)[0], section)
    image = image.rotate(chance.choice([0, chance.uniform(-3, 3)]), Image.BICUBIC, fillcolor=255)
    path = folder / f"block.{chance.choice(['png', 'jpg', 'tif'])}"
    image.save(path)
    return path, {"drawing_width": section.size[0]}


CLEAN = [
    *((dxf, s) for s in ("closed", "loose", "doubled", "hatched", "exploded hatch", "annotated")),
    *((svg, s) for s in ("outlined", "painted", "compound", "masked", "clipped", "triangles")),
    (svg, "webs painted over"),
    *((pdf, s) for s in ("outlined", "painted", "hatched", "dimensioned")),
    (picture, "outlined"),
    (picture, "painted"),
]
"""Styles that leave no doubt."""
STYLES = [*CLEAN, (dxf, "overshooting"), (dxf, "webs in a T"), (svg, "bands")]
FILLED = {"painted", "compound", "masked", "clipped", "triangles", "webs painted over"}


def draw(writer, style, seed, folder):
    """A section, the file that shows it, and the keys that the file needs."""
    section = random_section(seed, "slot" if "webs" in style else None)
    if style == "triangles":  # These have no curves, so chords are what the drawing shows.
        section = Section([[(*at, 0) for at in flattened(loop, 16)] for loop in section.loops])
    return section, *writer(style, section, random.Random(f"{style} {seed}"), folder)


def solid_of(drawing):
    return drawing.outline - shapely.union_all(drawing.cavities)


def verdict(writer, style, seed, folder):
    """Whether the drawing read back right, and what was said."""
    section, path, keys = draw(writer, style, seed, folder)
    try:
        drawing = read_drawing(path, **keys)
    except InputError as error:
        return False, [str(error)]
    # Edges may be off by a fifth of a pixel on average, or by what chords cut off a curve.
    allowed = (0.2 / PIXELS_PER_MM if writer is picture else 0.02) * section.solid.length
    is_right = len(drawing.cavities) == len(section.loops) - 1
    is_right &= solid_of(drawing).symmetric_difference(section.solid).area < allowed
    return is_right, list(drawing.warnings)

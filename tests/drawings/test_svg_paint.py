"""What an SVG file shows: random ones against resvg's pixels, the rest against closed forms."""

import io
import math
import random
import re

import numpy as np
import pytest
import resvg_py
import shapely
from PIL import Image
from samples.drawings.section import SVG_SHAPES, assert_is_sample, svg_file
from samples.oversized.svg import OVERSIZED

from blocksim.errors import InputError
from blocksim.io.drawing import read_drawing
from blocksim.io.drawing.formats.svg.reader import read_linework
from blocksim.io.drawing.lines.linework import Fill, xy
from blocksim.model.keys.drawing import DrawingOptions

SIDE, ZOOM = 100, 2
COLOURS = ["red", "#0f0", "#0000ff", "rgb(200,100,0)", "hsl(300,100%,25%)", "White", "currentColor"]
SELECTORS = [".a", ".b", ".a.c", "g .b", "g > .c", "g g rect", "circle", "[data-k='1']", "#e3"]
SELECTORS += ["rect + path", "g > :first-child", "polygon.a", "#e5, .c"]


class RandomSvg:
    """Masks are black and white, and opacity is on single fills, so that composing is exact.

    It leaves out where resvg departs from the standard: rival !important values, percentages in
    symbols, effects on the `use` of a symbol, and clip paths with several parts that are clipped.
    """

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.has_strokes = seed % 3 == 0  # Then nothing is distorted, as a stroke has one width.
        self.defs, self.count = [], 0

    def text(self):
        body = "".join(self.element(3) for _ in range(4))
        rules = (f"{self.pick(*SELECTORS)}{{{self.declaration()}}}" for _ in range(6))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{SIDE}" height="{SIDE}" fill="gray" '
            f'stroke-linejoin="round" stroke-linecap="round"><style>{"".join(rules)}</style>'
            f"<defs>{''.join(self.defs)}</defs>{body}</svg>"
        )

    def pick(self, *choices):
        return self.chance.choice(choices)

    def maybe(self, share, text):
        return (text() if callable(text) else text) if self.chance.random() < share else ""

    def number(self, low, high):
        return f"{self.chance.uniform(low, high):.3f}"

    def numbers(self, count):
        return " ".join(self.number(-10, 110) for _ in range(count))

    def attributes(self, **ranges):
        return "".join(f' {key}="{self.number(*limits)}"' for key, limits in ranges.items())

    def rectangle(self, scale=1.0):
        corner, side = (-10 * scale, 40 * scale), (30 * scale, 90 * scale)
        return self.attributes(x=corner, y=corner, width=side, height=side)

    def define(self, tag, attributes, content):
        name = f"d{len(self.defs)}"
        self.defs.append(f'<{tag} id="{name}"{attributes}>{content}</{tag}>')
        return f"#{name}"

    def declaration(self):
        plain = ["fill-rule:evenodd", "clip-rule:evenodd", "display:none", "display:inline"]
        plain += ["visibility:hidden", "visibility:visible", "fill:none", "color:teal"]
        text = self.pick(*plain, *(f"fill:{colour}" for colour in COLOURS))
        return self.maybe(0.15, self.pick("color:olive", "display:inline") + " !important") or text

    def transform(self):
        steps = [f"translate({self.number(-20, 20)},{self.number(-20, 20)})", "scale(.8)"]
        steps += [f"rotate({self.number(-180, 180)} 50 50)", "matrix(-1 0 0 1 100 0)"]
        if not self.has_strokes:
            steps += ["skewX(20)", "skewY(-15)", "scale(1.2 .7)"]
        return " ".join(self.chance.sample(steps, self.pick(1, 2)))

    def view_box(self):
        rule = self.pick("xMidYMid", "xMinYMax", "xMaxYMin slice", "xMidYMid slice", "none")
        rule = "xMinYMin" if rule == "none" and self.has_strokes else rule
        return f' viewBox="-5 10 {self.number(70, 120)} 90" preserveAspectRatio="{rule}"'

    def shape(self, more=""):
        n, centre = self.numbers, self.attributes(cx=(20, 80), cy=(20, 80))
        return self.pick(
            f"<rect{self.rectangle()}{self.maybe(0.3, self.attributes(rx=(2, 30)))}{more}/>",
            f'<rect x="9pt" y="1pc" width="15mm" height=".6in"{more}/>',
            f"<circle{centre}{self.attributes(r=(15, 50))}{more}/>",
            f"<ellipse{centre}{self.attributes(rx=(15, 50), ry=(15, 50))}{more}/>",
            f'<polygon points="{n(12)}"{more}/>',
            f'<polyline points="{n(8)}"{more}/>',
            f'<path d="M{n(6)}zM{n(2)}Q{n(4)}L{n(2)}"{more}/>',
            f'<path d="M10 10h80v80H10zm20 20h30.v30h-30zM{n(2)}a30 20 15 1 0 20 9z"{more}/>',
        )

    def marks(self):
        self.count += 1
        return (
            f' id="e{self.count}" class="{self.pick("", "a", "b", "c", "c a", "b c")}"'
            + self.maybe(0.2, ' data-k="1"')
            + self.maybe(0.5, f' fill="{self.pick(*COLOURS)}"')
            + self.maybe(0.2, f' style="{self.declaration()}"')
        )

    def effects(self, depth):
        return (
            self.maybe(0.4, f' transform="{self.transform()}"')
            + self.maybe(0.25, lambda: self.clip(depth))
            + self.maybe(0.15, lambda: self.mask(depth))
        )

    def clip(self, depth):
        is_relative = self.chance.random() < 0.3
        parts = []
        for _ in range(count := self.pick(1, 1, 2, 3)):
            more = self.maybe(0.4, ' clip-rule="evenodd"')
            more += ' transform="scale(.01)"' if is_relative else ""
            nested = self.maybe(
                0.3 * (depth > 0 and count == 1 and not is_relative), lambda: self.clip(0)
            )
            if self.chance.random() < 0.25:
                link = self.define("rect", self.rectangle(), "")
                parts.append(f'<use href="{link}" x="7"{more}/>')
            else:
                parts.append(self.shape(more + nested))
        own = self.maybe(0.3, f' transform="{self.transform()}"')
        own = ' clipPathUnits="objectBoundingBox"' if is_relative else own
        own += self.maybe(0.15 * (depth > 0), lambda: self.clip(0))
        return f' clip-path="url({self.define("clipPath", own, "".join(parts))})"'

    def mask(self, depth):
        is_alpha = self.chance.random() < 0.2
        content = ""
        for shade in ("white", "black", self.pick("white", "black")):
            style = f"fill:{shade}"
            style += self.maybe(0.2, f";stroke:{self.pick('#fff', '#000')};stroke-width:9")
            nested = self.maybe(0.1 * (depth > 0), lambda: self.pick(self.clip, self.mask)(0))
            content += self.shape(f' style="{style}"{nested}')
        own = self.pick("", self.rectangle(0.01), f' maskUnits="userSpaceOnUse"{self.rectangle()}')
        own += ' mask-type="alpha"' * is_alpha
        if self.chance.random() < 0.2:
            own += ' maskContentUnits="objectBoundingBox"'
            content = f'<g transform="scale(.01)">{content}</g>'
        return f' mask="url({self.define("mask", own, content)})"'

    def pattern(self):
        paint = ' style="fill:{};display:inline;visibility:visible"'
        content = self.maybe(0.5, f'<rect width="99" height="99"{paint.format("navy")}/>')
        content += f'<circle cx="45" cy="50" r="38"{paint.format("gold")}/>'
        size = self.pick(' patternUnits="userSpaceOnUse" x="3" width="40" height="30"', "")
        own = (size or ' y=".1" width="1" height="1"') + ' viewBox="0 0 90 90"'
        own += self.maybe(0.3, ' patternTransform="translate(5 8) scale(1.5)"')
        return f' style="fill:url({self.define("pattern", own, content)})"'

    def element(self, depth):
        kind = self.pick("shape", "shape", "g", "g", "use", "svg", "symbol") if depth else "shape"
        if kind == "shape":
            stroke = f' stroke="{self.pick(*COLOURS)}" stroke-width="{self.number(5, 12)}"'
            clear = self.pick(' opacity=".5"', ' fill-opacity="40%"', ' opacity="0"')
            more = self.maybe(0.5, stroke) if self.has_strokes else self.maybe(0.2, clear)
            if self.chance.random() < 0.06:
                return f"<rect{self.rectangle()}{self.pattern()}{self.effects(depth)}/>"
            more += self.marks() + self.effects(depth)
            if "stroke" in more:  # A closed line would be kept whole along the edge of a clip.
                return f'<path d="M{self.numbers(4)}q{self.numbers(4)}"{more}/>'
            return self.shape(more)
        content = "".join(self.element(depth - 1) for _ in range(self.pick(1, 2)))
        port = self.maybe(0.7, self.view_box) + self.maybe(0.3, ' overflow="visible"')
        if kind == "g":
            return f"<g{self.marks()}{self.effects(depth)}>{content}</g>"
        if kind == "svg":
            return f"<svg{self.marks()}{self.rectangle()}{port}>{content}</svg>"
        link = self.define(*(("g", "") if kind == "use" else ("symbol", port)), content)
        use = f'<use href="{link}"{self.marks()}{self.rectangle()}'
        effects = self.effects(depth)
        return f"{use}{effects}/>" if kind == "use" else f"<g{effects}>{use}/></g>"


def wrong_pixels(text, side=SIDE):
    """Of the pixels away from edges: the places of those that differ, and the number compared."""
    png = resvg_py.svg_to_bytes(
        svg_string=text, background="#fff", zoom=ZOOM, dpi=96, skip_system_fonts=True
    )
    pixels = np.asarray(Image.open(io.BytesIO(bytes(png))).convert("RGB"), dtype=float)
    rows, columns = np.mgrid[2 : ZOOM * side - 2 : 5, 2 : ZOOM * side - 2 : 5].reshape(2, -1)
    near = np.array([pixels[rows + a, columns + b] for a in (-1, 0, 1) for b in (-1, 0, 1)])
    is_plain = np.ptp(near, axis=0).max(axis=1) < 3
    spots = shapely.points((columns + 0.5) / ZOOM, (rows + 0.5) / ZOOM)

    linework = read_linework(text.encode(), DrawingOptions())
    painted = [*linework.fills, *(s for s in linework.strokes if s.aside != "unpainted")]
    for area, warning in linework.unread:
        assert "taken for hatching" in warning
        is_plain &= ~shapely.intersects(area, spots)
    composed = np.full((len(spots), 3), 255.0)
    for mark in sorted(painted, key=lambda mark: mark.source):
        is_fill = isinstance(mark, Fill)
        area = mark.area if is_fill else shapely.LineString(xy(mark.points)).buffer(mark.width / 2)
        edge = area.boundary
        shapely.prepare([area, edge])
        is_plain &= ~shapely.dwithin(edge, spots, 1 / ZOOM)
        inside = shapely.contains(area, spots)
        colour = list(bytes.fromhex(mark.colour[1:])) if mark.colour[0] == "#" else np.nan
        composed[inside] += (mark.opacity if is_fill else 1) * (colour - composed[inside])
    is_wrong = is_plain & ~(np.abs(composed - pixels[rows, columns]).max(axis=1) < 4)
    return shapely.get_coordinates(spots[is_wrong]).tolist(), is_plain.sum()


@pytest.mark.parametrize("seed", range(24))
def test_random_file_shows_what_resvg_renders(seed):
    wrong, compared = wrong_pixels(RandomSvg(seed).text())
    assert wrong == []
    assert compared > 500


BLOCK = '<rect width="250" height="120" fill="tan" {}/>'
UPPER = '<rect x="10" y="15" width="230" height="20" {}/>'
LOWER = '<rect x="10" y="50" width="230" height="20" {}/>'
TWO_SLOTS = [(10, 50, 240, 70), (10, 85, 240, 105)]
WHITE, BLACK, CLIPPED = 'fill="#fff"', 'fill="#000"', 'clip-path="url(#c)"'
SLOTTED = "M0 0H250V120H0zM10 15h230v20H10zM10 50h230v20H10z"
SLOTS = UPPER.format(WHITE) + LOWER.format(WHITE)
PICTURE = '<image href="data:image/png;base64,AAAA" x="{}" width="{}" height="120"/>'


def read(folder, body, paint="", **keys):
    return read_drawing(svg_file(folder, body, paint=paint), **keys)


def linework_of(folder, body, **file):
    return read_linework(svg_file(folder, body, **file).read_bytes(), DrawingOptions())


def assert_slots(drawing, slots):
    assert drawing.outline.equals(shapely.box(0, 0, 250, 120))
    assert [cavity.bounds for cavity in drawing.cavities] == slots
    assert [cavity.area for cavity in drawing.cavities] == [4600] * len(slots)
    assert drawing.warnings == ()


WAYS_TO_TWO_SLOTS = {
    "mask": f"""<mask id="m"><rect width="250" height="120" fill="#fff"/>{UPPER.format("")}
        {LOWER.format(BLACK)}</mask>{BLOCK.format('mask="url(#m)"')}""",
    "strokes in a mask": f"""<mask id="m"><rect width="100%" height="100%" fill="#fff"/>
        <path d="M10 25H240M10 60H240" stroke="#000" stroke-width="20"/></mask>
        <g style="mask: url('#m')">{BLOCK.format("")}</g>""",
    "alpha mask": f"""<mask id="m" style="mask-type:alpha"><path fill-rule="evenodd" d="{SLOTTED}"/>
        </mask>{BLOCK.format('mask="url(#m)"')}""",
    "clip": f"""<clipPath id="c"><path clip-rule="evenodd" d="{SLOTTED}"/></clipPath>
        <circle r="900" fill="tan" {CLIPPED}/>""",
    "clipped slots": f"""<clipPath id="c"><rect x="10" width="230" height="80"/></clipPath>
        {BLOCK.format("")}<path d="M0 15h999v20H0zM0 50h999v20H0zM0 85h999v20H0z" {WHITE}
        {CLIPPED}/>""",
    "viewport": f"""{BLOCK.format("")}<svg x="10" width="230" height="80" viewBox="0 0 23 8">
        <path d="M-9 1.5h99v2H-9zM-9 5h99v2H-9zM-9 8.5h99v2H-9z" {WHITE}/></svg>""",
    "pattern": f"""<pattern id="p" patternUnits="userSpaceOnUse" width="250" height="35">
        <rect width="250" height="35" fill="tan"/>{UPPER.format(WHITE)}</pattern>
        {BLOCK.format("")}<rect width="250" height="80" fill="url(#p)"/>""",
    "pattern in a mask": f"""<pattern id="p" width="1" height=".5">{UPPER.format("")}</pattern>
        <mask id="m"><rect width="250" height="120" {WHITE}/><rect width="250" height="70"
        fill="url(#p)"/></mask>{BLOCK.format('mask="url(#m)"')}""",
    "hatching": f"""<pattern id="p" patternUnits="userSpaceOnUse" width="4" height="4"
        patternTransform="rotate(45)"><path d="M2 0v4" stroke="#000" stroke-width=".3"/></pattern>
        <path d="{SLOTTED}" fill="url(#p)" fill-rule="evenodd" stroke="#000"/>""",
    "gradient and shadow": f"""<linearGradient id="g"><stop stop-color="tan"/><stop offset="1"
        stop-color="red"/></linearGradient><filter id="f"><feDropShadow/></filter>
        <rect width="250" height="120" fill="url(#g)" filter="url(#f)"/>{SLOTS}""",
    "filled open polylines": f"""<polyline points="0,0 250.,0 250,120 0,120" fill="tan"/>
        <path d="M10. 15.H240v20.H10" {WHITE}/><polyline points="10 50 240 50 240 70 10 70"
        {WHITE}/>""",
    "stroked on the default fill": f"""<g stroke="#000">{UPPER.format("")}{LOWER.format("")}
        <path d="M0 0H250V120"/><path d="M0 0V120H250"/></g>""",
    "outline last on the default fill": f"""<g stroke="#000">{UPPER.format("")}{LOWER.format("")}
        <rect width="250" height="120"/></g>""",
    "underlay": PICTURE.format(0, 250) + BLOCK.format("") + SLOTS,
}


@pytest.mark.parametrize("way", WAYS_TO_TWO_SLOTS)
def test_section_is_read_as_shown(tmp_path, way):
    assert_slots(read(tmp_path, WAYS_TO_TWO_SLOTS[way]), TWO_SLOTS)


@pytest.mark.parametrize(
    ("sheet", "is_shown"),
    [
        (".on{display:inline}.off{display:none}", False),
        (".off{display:none}.on{display:inline}", True),
        ("svg > g .on{display:none} .on{display:inline}", False),
        ("svg > .on{display:none}", True),
        (".on{display:none!important} #s{display:inline}", False),
        ("rect{display:inline!important} .on{display:none ! IMPORTANT}", False),
        ("[data-state^=ol]{visibility:hidden}", False),
        ("rect ~ g :last-child{opacity:0%}", False),
        (".on:hover{display:none} .on::before{display:none}", True),
        ("@media print{.on{display:none}}", True),
        ("@media not print{.on{display:none}}", False),
        ("@media screen and (min-width:900px),print{.on{display:none}}", False),
        ("@media (max-width:900px){.on{display:none}}", True),
        ("@media (prefers-color-scheme:dark){.on{display:none}}", True),
        (":root{--ink:transparent} .on{fill:var(--ink,white)}", False),
        (".on{fill:rgba(255,255,255,0);stroke:#000;stroke-width:0}", False),
        (".on{fill:none;stroke:#000;stroke-opacity:0}", False),
        (".on{fill:no-colour}", True),
        (".on{height:0}", False),
    ],
)
def test_style_sheet_decides_what_shows(tmp_path, sheet, is_shown):
    slot = UPPER.format(f'id="s" class="off on" data-state="old" {WHITE}')
    body = f"<style>{sheet}</style>{BLOCK.format('')}<g>{LOWER.format(WHITE)}{slot}</g>"
    drawing = read(tmp_path, body)
    assert [cavity.bounds for cavity in drawing.cavities] == TWO_SLOTS[: 1 + is_shown]
    assert all("unpainted" in warning for warning in drawing.warnings)


@pytest.mark.parametrize(
    "slot",
    [
        UPPER.format('transform="translateY(35)"'),
        UPPER.format('style="transform: translateX(1in) translate(-72pt, 35px)"'),
        UPPER.format('style="transform: scaleY(-1) scaleX(100%); transform-origin: 0 42.5px"'),
        UPPER.format('style="transform: rotate(.5turn); transform-origin: 50% 42.5px"'),
        UPPER.format('style="transform: translateY(175%); transform-box: fill-box"'),
        UPPER.format('style="translate: 0 35px"'),
        UPPER.format('style="y: 50px"'),
        """<path d="M0 0h9v9z" style="d: path('M10 50H240V70H10Z')"/>""",
    ],
)
def test_forms_of_css_transforms_and_geometry(tmp_path, slot):
    assert_slots(read(tmp_path, f"{BLOCK.format('')}<g {WHITE}>{slot}</g>"), TWO_SLOTS[:1])


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (
            '<linearGradient id="g"><stop/><stop offset="1" stop-color="#fff"/></linearGradient>'
            '<mask id="m"><rect width="99" height="99" fill="url(#g)"/></mask>'
            '<g mask="url(#m)">{}</g>',
            "mask.*gradient",
        ),
        ('<mask id="m"><text>A</text></mask><g mask="url(#m)">{}</g>', "more than plain shapes"),
        (f'<clipPath id="c" {CLIPPED}><circle r="900"/></clipPath><g {CLIPPED}>{{}}</g>', "itself"),
        (
            '<mask id="m"><circle r="900" fill="#555"/></mask><g mask="url(#m)">{}</g>',
            "only fades",
        ),
        ('<g clip-path="inset(10px)">{}</g>', "clip-path inset"),
        ('<filter id="f"><feMorphology/></filter><g filter="url(#f)">{}</g>', "filter"),
        ('<g style="mix-blend-mode:multiply">{}</g>', "blend mode"),
        (
            '<marker id="k" overflow="visible"><circle r="6"/></marker>'
            '<path d="M20 99H120H220" fill="none" marker-mid="url(#k)"/>{}',
            "marker",
        ),
        (
            '<pattern id="p" patternUnits="userSpaceOnUse" width="6" height="6">'
            '<circle cx="3" cy="3" r="1.5" fill="#fff"/></pattern>'
            '<rect width="250" height="120" fill="url(#p)"/>{}',
            "pattern 'p'.*hatching",
        ),
        ("{}" + PICTURE.format(20, 50), "<image>"),
        ('{}<foreignObject width="50" height="50"/>', "<foreignObject>"),
        ('<style>@import "more.css";</style>{}', "more.css.*not opened"),
        ("<style>@layer a {{ rect {{ display: none }} }}</style>{}", "@layer"),
        ('<set attributeName="x"/>{}', "animated"),
    ],
)
def test_what_is_not_worked_out_gives_a_warning(tmp_path, more, words):
    warnings = read(tmp_path, BLOCK.format("") + more.format(SLOTS)).warnings
    assert any(re.search(words, warning) for warning in warnings)


def test_picture_beside_the_block_or_on_an_ignored_layer_gives_none(tmp_path):
    body = f'{PICTURE.format(300, 50)}<g id="Logo">{PICTURE.format(20, 50)}</g>'
    assert_slots(read(tmp_path, BLOCK.format("") + SLOTS + body, ignore_layers=["logo"]), TWO_SLOTS)


def test_coarse_pattern_on_an_insert_stands_for_its_material(tmp_path):
    pattern = '<pattern id="p" width=".1" height="1"><circle cx="9" cy="9" r="8"/></pattern>'
    insert = UPPER.format('class="wool" fill="url(#p)"')
    drawing = read(tmp_path, pattern + BLOCK.format("") + SLOTS + insert, layers={"wool": "eps"})
    assert_slots(drawing, TWO_SLOTS[:1])
    assert [(name, shape.area) for name, shape in drawing.inserts] == [("eps", 4600)]


def test_file_with_only_a_picture_asks_for_the_picture(tmp_path):
    with pytest.raises(InputError, match="Give the picture itself"):
        read(tmp_path, PICTURE.format(0, 250))


def test_clip_of_the_pages_size_moves_nothing(tmp_path):
    clip = '<clipPath id="c"><rect x=".001" width="249.998" height="120"/></clipPath>'
    body = f'<g fill="tan" stroke-width="4" {CLIPPED}>{SVG_SHAPES}</g>'
    plain, clipped = linework_of(tmp_path, body), linework_of(tmp_path, clip + body)
    assert [fill.area for fill in clipped.fills] == [fill.area for fill in plain.fills]
    assert [s.points.tolist() for s in clipped.strokes] == [
        s.points.tolist() for s in plain.strokes
    ]


def test_clip_cuts_a_line_and_keeps_what_runs_along_it(tmp_path):
    clip = '<clipPath id="c"><rect width="100" height="50"/></clipPath>'
    [stroke] = linework_of(tmp_path, f'{clip}<path d="M20 0H200V20H20z" {CLIPPED}/>').strokes
    line = shapely.LineString(xy(stroke.points))
    assert (line.length, *line.bounds) == pytest.approx((180, 20, 0, 100, 20))


def test_fill_and_strokes_of_a_shape(tmp_path):
    body = f"""<g opacity=".5" color="hsl(120 100% 50%)" transform="scale(3)" stroke-width="2">
        <path d="{SLOTTED}" fill="currentColor" fill-opacity=".8" stroke="#F00"/>
        <path d="M0 0h9" vector-effect="non-scaling-stroke" stroke-linecap="round"/>
        <path d="M0 0h9" transform="scale(5 .5)" stroke-dasharray="1 2"/></g>"""
    linework = linework_of(tmp_path, body)
    [fill], (outline, *_, hairline, dashed) = linework.fills, linework.strokes
    assert (fill.colour, fill.opacity, fill.hides_lines) == ("#00ff00", 0.4, False)
    assert (fill.area.area, len(fill.contours)) == (9 * 250 * 120, 3)
    assert (outline.colour, outline.width, outline.source) == ("#ff0000", 6, fill.source)
    assert (hairline.width, hairline.cap) == (pytest.approx(2 * 25.4 / 96), "round")
    assert (dashed.width, dashed.aside) == (3, "dashed")
    assert outline.source < hairline.source < dashed.source


def test_wide_dot_is_a_round_hole(tmp_path):
    dot = '<path d="M60 60h0" stroke="#fff" stroke-width="30" stroke-linecap="round"/>'
    [cavity] = read(tmp_path, BLOCK.format("") + dot).cavities
    assert cavity.area == pytest.approx(math.pi * 15**2, rel=2e-3)  # It has 72 sides.


def test_text_gives_labels(tmp_path):
    body = """<text x="100" y="50" font-size="10" text-anchor="middle">2<tspan>50</tspan>
        <tspan x="100" dy="1.2em">mm</tspan></text>
        <text transform="translate(5 60) rotate(-90)" style="font: 5px serif">120</text>
        <g id="text1" aria-label="Wool"><path d="M10 10h20v6H10z"/></g>"""
    length, unit, upright, outlined = linework_of(tmp_path, body).labels
    assert (length.text, unit.text, upright.text, outlined.text) == ("250", "mm", "120", "Wool")
    assert (length.place, unit.place - length.place) == pytest.approx((100 + 46.4j, 12j))
    assert (upright.direction, upright.height) == pytest.approx((-1j, length.height / 2))
    assert (outlined.place, outlined.height) == (20 + 13j, 6)


@pytest.mark.parametrize(("version", "inch"), [("0.48.5 r10040", 90), ("0.91", 90), ("0.92.4", 96)])
def test_old_inkscape_takes_ninety_pixels_to_the_inch(tmp_path, version, inch):
    body = f'<g transform="scale({inch / 25.4})">{SVG_SHAPES}</g>'
    page = f'inkscape:version="{version}" width="297mm" height="210mm"'
    drawing = read_drawing(svg_file(tmp_path, body, page))
    assert_is_sample(drawing)
    assert any("90 pixels" in note for note in drawing.notes) == (inch == 90)
    page = f'inkscape:version="{version}" width="1052" height="744"'
    assert_is_sample(read_drawing(svg_file(tmp_path, body, page), "px"))


@pytest.mark.parametrize("build", OVERSIZED)
def test_refusal_names_the_limit(tmp_path, build):
    with pytest.raises(InputError, match=OVERSIZED[build]):
        read_drawing(build(tmp_path))

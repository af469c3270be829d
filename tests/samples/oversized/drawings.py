"""Drawings that are just past each limit, with the words that the refusal must hold."""

import math
import random
from itertools import combinations

from ezdxf.lldxf.tagger import ascii_tags_loader
from ezdxf.lldxf.tagwriter import BinaryTagWriter

from blocksim import limits
from samples.drawings.section import add_box, new_dxf, saved, svg_file


def _raw_dxf(folder, entities):
    path = folder / "block.dxf"
    path.write_text(f"  0\nSECTION\n  2\nENTITIES\n{entities}  0\nENDSEC\n  0\nEOF\n")
    return path


def _spots(count):
    return ((number % 200 * 3, number // 200 * 3) for number in range(count))


def large_file(folder):
    with (folder / "block.dxf").open("wb") as file:
        file.truncate(limits.MAX_DRAWING_BYTES + 1)
    return folder / "block.dxf"


def dxf_entities(folder):
    line = "  0\nLINE\n 10\n0\n 20\n0\n 11\n1\n 21\n1\n"
    return _raw_dxf(folder, line * (limits.MAX_DRAWING_ENTITIES + 1))


def dxf_vertices(folder):
    return _raw_dxf(folder, "  0\nLWPOLYLINE\n" + " 10\n0\n 20\n0\n" * (limits.MAX_VERTICES + 1))


def dxf_circles(folder):
    circles = (
        f"  0\nCIRCLE\n 10\n{x}\n 20\n{y}\n 40\n1\n" for x, y in _spots(limits.MAX_SHAPES + 2)
    )
    return _raw_dxf(folder, "".join(circles))


def dxf_loose_lines(folder):
    """Half rounds, each of a line and an arc."""
    pieces = (
        f"  0\nLINE\n 10\n{x - 1}\n 20\n{y}\n 11\n{x + 1}\n 21\n{y}\n"
        f"  0\nARC\n 10\n{x}\n 20\n{y}\n 40\n1\n 50\n0\n 51\n180\n"
        for x, y in _spots(limits.MAX_SHAPES + 2)
    )
    return _raw_dxf(folder, "".join(pieces))


def dxf_old_polylines(folder):
    polylines = (
        "  0\nPOLYLINE\n 70\n1\n"
        + "".join(f"  0\nVERTEX\n 10\n{x + a}\n 20\n{y + b}\n" for a, b in ((0, 0), (1, 0), (0, 1)))
        + "  0\nSEQEND\n"
        for x, y in _spots(limits.MAX_SHAPES + 2)
    )
    return _raw_dxf(folder, "".join(polylines))


def _as_binary(path, version):
    with path.open() as text, path.with_name("binary.dxf").open("wb") as binary:
        writer = BinaryTagWriter(binary, version)
        writer.write_signature()
        for code, value in ascii_tags_loader(text):
            writer.write_tag2(code, value)
    return path.with_name("binary.dxf")


def binary_loose_lines(folder):
    return _as_binary(dxf_loose_lines(folder), "AC1024")


def binary_old_polylines(folder):
    return _as_binary(dxf_old_polylines(folder), "AC1009")


def dxf_array(folder):
    document, space = new_dxf()
    document.blocks.new("HOLE").add_circle((0, 0), 1)
    space.add_blockref("HOLE", (0, 0)).grid(size=(30_000, 30_000), spacing=(3, 3))
    return saved(document, folder)


def _dxf_chain(folder, depth, copies, last=None):
    document, space = new_dxf()
    for level in range(depth):
        block = document.blocks.new(f"B{level}")
        for copy in range(copies):
            block.add_blockref(last if last and level == depth - 1 else f"B{level + 1}", (copy, 0))
    add_box(document.blocks.new(f"B{depth}"), 0, 0, 250, 120, close=False)
    space.add_blockref("B0", (0, 0))
    return saved(document, folder)


def dxf_doubling(folder):
    return _dxf_chain(folder, 40, 2)


def dxf_nesting(folder):
    return _dxf_chain(folder, limits.MAX_DRAWING_NESTING, 1)


def dxf_cycle(folder):
    return _dxf_chain(folder, 3, 1, last="B0")


def dxf_fit_points(folder):
    document, space = new_dxf()
    space.add_spline(list(_spots(limits.MAX_SPLINE_FIT_POINTS + 1)))
    return saved(document, folder)


def svg_elements(folder):
    return svg_file(folder, "<g/>" * limits.MAX_DRAWING_ENTITIES)


def svg_circles(folder):
    circles = (f'<circle cx="{x}" cy="{y}" r="1"/>' for x, y in _spots(limits.MAX_SHAPES + 2))
    return svg_file(folder, "".join(circles))


def svg_loose_lines(folder):
    pieces = (
        f'<line x1="{x}" y1="{y}" x2="{x + 2}" y2="{y}"/>'
        f'<path d="M{x},{y} A1,1 0 0 1 {x + 2},{y}"/>'
        for x, y in _spots(limits.MAX_SHAPES + 2)
    )
    return svg_file(folder, "".join(pieces))


def svg_curves(folder):
    return svg_file(folder, f'<path d="M0 0c{" 9 0 9 9 1 1" * (limits.MAX_DRAWING_CURVES + 1)}"/>')


def svg_scribbles(folder):
    chance = random.Random(1)
    scribbles = (" ".join(str(chance.randrange(999)) for _ in range(120)) for _ in range(2000))
    return svg_file(folder, "".join(f'<path d="M{points}z"/>' for points in scribbles))


def svg_vertices(folder):
    return svg_file(folder, f'<path d="M0 0{" 1 1" * limits.MAX_VERTICES}"/>')


def svg_doubling(folder):
    groups = "".join(f'<g id="g{n}">' + f'<use href="#g{n + 1}"/>' * 2 + "</g>" for n in range(25))
    return svg_file(folder, f'<defs>{groups}<g id="g25"/></defs><use href="#g0"/>')


def svg_nesting(folder):
    return svg_file(folder, "<g>" * 5000 + "</g>" * 5000)


def svg_cycle(folder):
    return svg_file(folder, '<g id="g"><use href="#g"/></g>')


def svg_entities(folder):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    return svg_file(
        folder, "<text>&e9;</text>", prolog=f'<!DOCTYPE svg [<!ENTITY e0 "a">{entities}]>'
    )


def svg_rings_within_rings(folder):
    return svg_file(folder, "".join(f'<circle r="{1.1**n:.4f}"/>' for n in range(80)))


def svg_crossings(folder):
    spots = [f"{90 * math.cos(n):.3f} {90 * math.sin(n):.3f}" for n in range(60)]
    lines = (f"M{first} {second}" for first, second in combinations(spots, 2))
    return svg_file(folder, f'<path d="{"".join(lines)}"/>')


def _wkt(folder, text):
    (folder / "block.wkt").write_text(text)
    return folder / "block.wkt"


def wkt_vertices(folder):
    return _wkt(folder, f"POLYGON (({'0 0, ' * (limits.MAX_VERTICES + 1)}0 0))")


def wkt_rings(folder):
    return _wkt(folder, f"POLYGON ({', '.join(['(0 0, 1 0, 1 1)'] * (limits.MAX_SHAPES + 2))})")


def wkt_nesting(folder):
    return _wkt(folder, "GEOMETRYCOLLECTION (" * 50_000 + "POINT (0 0)" + ")" * 50_000)


_ENTITIES = f"limit of {limits.MAX_DRAWING_ENTITIES:,} entities"
_VERTICES = f"limit of {limits.MAX_VERTICES:,} vertices"
_SHAPES = f"limit of {limits.MAX_SHAPES:,} cavities"
_CROSSINGS = f"limit of {limits.MAX_DRAWING_CROSSINGS:,} crossings"
_NESTING = f"limit of {limits.MAX_DRAWING_NESTING} deep"

OVERSIZED = {
    large_file: "limit of 100 MB",
    dxf_entities: _ENTITIES,
    dxf_vertices: _VERTICES,
    dxf_circles: _SHAPES,
    dxf_loose_lines: _SHAPES,
    dxf_old_polylines: _SHAPES,
    binary_loose_lines: _SHAPES,
    binary_old_polylines: _SHAPES,
    dxf_array: _ENTITIES,
    dxf_doubling: _ENTITIES,
    dxf_nesting: _NESTING,
    dxf_cycle: "contains itself",
    dxf_fit_points: f"limit of {limits.MAX_SPLINE_FIT_POINTS:,} fit points",
    svg_elements: _ENTITIES,
    svg_circles: _SHAPES,
    svg_loose_lines: _SHAPES,
    svg_curves: f"limit of {limits.MAX_DRAWING_CURVES:,} pieces of curves",
    svg_scribbles: _CROSSINGS,
    svg_vertices: _VERTICES,
    svg_doubling: _ENTITIES,
    svg_nesting: _NESTING,
    svg_cycle: "contains itself",
    svg_entities: f"limit of {limits.MAX_ENTITY_EXPANSION:,} characters",
    svg_rings_within_rings: _NESTING,
    svg_crossings: _CROSSINGS,
    wkt_vertices: _VERTICES,
    wkt_rings: _SHAPES,
    wkt_nesting: _NESTING,
}

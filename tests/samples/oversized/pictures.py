"""Pictures that are just past each limit, with the words that the refusal must hold."""

import io
import struct
import zlib

import numpy as np
from PIL import Image

from blocksim import limits


def _png_header(folder, width, height):
    """A file that claims this size, and holds the pixels of a small one."""
    stream = io.BytesIO()
    Image.new("L", (40, 40)).save(stream, "PNG")
    content = stream.getvalue()
    chunk = b"IHDR" + struct.pack(">II", width, height) + content[24:29]
    path = folder / "block.png"
    path.write_bytes(content[:12] + chunk + struct.pack(">I", zlib.crc32(chunk)) + content[33:])
    return path


def png_pixels(folder):
    return _png_header(folder, 9000, limits.MAX_PICTURE_PIXELS // 9000 + 1)


def png_bomb(folder):
    return _png_header(folder, 60_000, 60_000)


def png_strip(folder):
    return _png_header(folder, 1_000_000, 40)


def tiff_pages(folder):
    """Each page is one pixel, the same for all."""
    tags = {256: 1, 257: 1, 258: 8, 262: 1, 273: 0, 278: 1, 279: 1}
    page = struct.pack("<H", len(tags))
    page += b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    starts = [8 + (len(page) + 4) * number for number in range(1, limits.MAX_PICTURE_PAGES + 1)]
    pages = b"".join(page + struct.pack("<I", start) for start in [*starts, 0])
    (folder / "block.tif").write_bytes(b"II*\0\x08\0\0\0" + pages)
    return folder / "block.tif"


def jpeg_passes(folder):
    stream = io.BytesIO()
    Image.new("L", (64, 64)).save(stream, "JPEG", progressive=True)
    content = stream.getvalue()[:-2]
    last = content[content.rindex(b"\xff\xda") :]
    (folder / "block.jpg").write_bytes(content + last * limits.MAX_PICTURE_PAGES + b"\xff\xd9")
    return folder / "block.jpg"


def _lattice(folder, cell, counts):
    block = np.pad(np.tile(np.pad(np.ones(cell, bool), 3), counts), 12)
    Image.fromarray(np.pad(block, 12, constant_values=True)).save(folder / "block.png")
    return folder / "block.png"


def traced_cavities(folder):
    return _lattice(folder, (8, 8), (55, limits.MAX_TRACED_SHAPES // 55 + 1))


def traced_edges(folder):
    return _lattice(folder, (5, 490), (205, 3))


_PIXELS = f"limit of {limits.MAX_PICTURE_PIXELS:,} pixels"

OVERSIZED = {
    png_pixels: _PIXELS,
    png_bomb: _PIXELS,
    png_strip: _PIXELS,
    tiff_pages: f"limit of {limits.MAX_PICTURE_PAGES} pages",
    jpeg_passes: f"limit of {limits.MAX_PICTURE_PAGES} passes",
    traced_cavities: f"limit of {limits.MAX_TRACED_SHAPES:,} cavities",
    traced_edges: f"limit of {limits.MAX_TRACED_VERTICES:,} pixels of edge",
}

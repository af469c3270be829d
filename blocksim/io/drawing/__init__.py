"""Sections from drawings (DXF, SVG, WKT, PDF, pictures), and to them.

A reader in `formats` holds a file against the limits and reduces it to lines, fills and text
(`lines`). `topology` paints the fills, nodes the lines, picks the outline and decides what each
face within it is. `placement` finds the scale, turns and tidies the section, and checks it.
"""

from blocksim.io.drawing.formats.writers import write_drawing
from blocksim.io.drawing.lines.messages import DrawingError
from blocksim.io.drawing.reader import READERS, UNREAD_SUFFIXES, Drawing
from blocksim.io.drawing.resolve import read_drawing, resolve_drawing
from blocksim.model.keys.drawing import DrawingKeys

DRAWING_SUFFIXES = (*READERS, *UNREAD_SUFFIXES)
"""Suffixes that mark a drawing. Some are refused, with advice on what to save instead."""

__all__ = [
    "DRAWING_SUFFIXES",
    "Drawing",
    "DrawingError",
    "DrawingKeys",
    "read_drawing",
    "resolve_drawing",
    "write_drawing",
]

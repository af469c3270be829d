"""Colours, dashes and fill contours, which every vector format has in much the same form."""

from collections.abc import Iterable, Sequence

import numpy as np

from blocksim.io.drawing.lines.linework import Fill, Points, Stroke

Mark = Stroke | Fill

OPAQUE = 0.9
"""The opacity from which a fill hides the lines beneath it."""


def hex_colour(levels: Iterable[float]) -> str:
    """Red, green and blue from 0 to 1, as "#rrggbb". Levels beyond that range are clamped."""
    red, green, blue = (round(255 * min(1.0, max(0.0, level))) for level in levels)
    return f"#{red:02x}{green:02x}{blue:02x}"


def rgb_levels(colour: str) -> list[float]:
    """The inverse of `hex_colour`."""
    return [byte / 255 for byte in bytes.fromhex(colour[1:])]


def has_gaps(dashes: Sequence[float]) -> bool:
    """Whether a dash array breaks the line. One with a negative length is invalid, and does not."""
    return any([*dashes, *dashes][1::2]) and min(dashes) >= 0


def closed_contours(lines: Iterable[Points]) -> list[Points]:
    """The lines of a filled shape that can enclose an area, each closed."""
    return [p if p[0] == p[-1] else np.append(p, p[0]) for p in lines if len(p) > 2]

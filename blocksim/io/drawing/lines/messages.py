"""The error for a fault in a drawing, and the phrases that messages are made of."""

from collections.abc import Iterable, Sequence

import shapely

from blocksim.errors import GeometryError
from blocksim.io.drawing.lines.linework import Linework, Scan


class DrawingError(GeometryError):
    """A fault in a drawing, with the lines that were read, so that `plot_fault` can mark it.

    Parameters
    ----------
    message : str
        The fault and its cure.
    places : iterable of (x, y), optional
        Where it lies, in the drawing's own coordinates.

    Attributes
    ----------
    linework : sequence of ndarray
        One (n, 2) array for each line, in the same coordinates.
    y_down : bool
        Whether y runs downwards in them, as in SVG.
    scan : Scan or None
        The picture that they were traced from.
    original : Linework or None
        All that the file shows, with its fills and its text.
    outlines : sequence of shapely.Polygon
        Where the outline is in doubt, the shape around each of the `places`.
    """

    y_down: bool = False
    scan: Scan | None = None
    original: Linework | None = None
    outlines: Sequence[shapely.Polygon] = ()


def fault_at(message: str, places: Iterable[complex] = ()) -> DrawingError:
    return DrawingError(message, [(float(place.real), float(place.imag)) for place in places])


def place_text(place: complex) -> str:
    return f"({round(place.real, 6) + 0:.10g}, {round(place.imag, 6) + 0:.10g})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(items: Iterable[str], most: int = 8) -> str:
    """The first few different items, joined for a message."""
    different = list(dict.fromkeys(items))
    more = f" and {len(different) - most:,} more" if len(different) > most else ""
    return ", ".join(different[:most]) + more


def layer_names(layers: Iterable[str]) -> str:
    names = sorted(set(layers))
    return ("layer " if len(names) == 1 else "layers ") + listed(f"'{n[:60]}'" for n in names)

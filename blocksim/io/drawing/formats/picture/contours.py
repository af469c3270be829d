"""Contours to a fraction of a pixel, and the tones across them.

A point is column + i·row, with 0 at the top left corner of the picture.
"""

from dataclasses import dataclass, field
from typing import Any

import contourpy
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from blocksim.arrays import BoolArray, FloatArray
from blocksim.errors import InputError
from blocksim.io.drawing.lines.linework import Points
from blocksim.limits import MAX_TRACED_SHAPES, MAX_TRACED_VERTICES

Tones = NDArray[np.float32]
"""Rows of pixels from 0 for black to 1 for white, perhaps after an axis of channels."""

Box = tuple[slice, slice]

_SPECK = 0.007
"""The side of the largest speck, as a share of the block's size: 1.75 mm in 250."""


@dataclass
class Contour:
    """A closed run of points, without a repeated one, that has a positive area."""

    points: Points
    offset: float = 0.0
    """How far outside them the true edge lies: half the width of a drawn line."""


@dataclass
class Tracing:
    """A block as found in a picture, in its pixels."""

    outline: Contour
    cavities: list[Contour]
    blur: float
    """The standard deviation of the blur of its edges."""
    is_outlined: bool = False
    """Whether dark lines run along the edges of what was traced as a face."""
    warnings: list[tuple[str, complex]] = field(default_factory=list)
    """Warnings, each with the place that stands for its {}."""


def speck_area(size: float) -> float:
    """Pixels below which a spot in a block of that size is taken for dust."""
    return max(9.0, (_SPECK * size) ** 2)


def area_of(points: Points) -> float:
    return float((points.conj() * np.roll(points, -1)).imag.sum() / 2)


def corner_of(box: Box) -> complex:
    return complex(box[1].start, box[0].start)


def widened(box: Box, margin: int, shape: tuple[int, ...]) -> Box:
    rows, columns = (
        slice(max(span.start - margin, 0), min(span.stop + margin, size))
        for span, size in zip(box, shape, strict=False)
    )
    return rows, columns


def grown(mask: BoolArray, pixels: int) -> BoolArray:
    """Dilated by a square. Shifts do it ten times as fast as `ndimage.maximum_filter`."""
    mask = mask.copy()
    for view in (mask, mask.T):
        for _ in range(pixels):
            view[1:] |= view[:-1]
            view[:-1] |= view[1:]
    return mask


def shrunk(mask: BoolArray, pixels: int) -> BoolArray:
    return ~grown(~mask, pixels)


def parts_of(mask: BoolArray) -> tuple[NDArray[np.int32], NDArray[np.intp]]:
    """The connected parts, numbered from 1, and the area of each, with 0 for the rest."""
    labels, count = ndimage.label(mask)
    return labels, np.bincount(labels[mask], minlength=count + 1)


def largest_part(mask: BoolArray) -> BoolArray:
    labels, areas = parts_of(mask)
    return mask & (labels == areas.argmax())


def filled(mask: BoolArray) -> BoolArray:
    """With its holes. This is several times as fast as `ndimage.binary_fill_holes`."""
    labels, _ = ndimage.label(np.pad(~mask, 1, constant_values=True))
    return labels[1:-1, 1:-1] != labels[0, 0]


def place_in(mask: BoolArray) -> complex:
    """A pixel of the largest part."""
    rows, columns = largest_part(mask).nonzero()
    return complex(columns[len(rows) // 2], rows[len(rows) // 2])


def contours_of(mask: BoolArray, shares: Tones | None = None) -> list[Points]:
    """The edges of a mask, where `shares` passes ½ if it does so there."""
    if shares is None:
        levels = ndimage.gaussian_filter(np.pad(mask, 1).astype(np.float32), 0.8, mode="constant")
    else:
        levels = np.pad(np.where(mask, shares.clip(min=0.501), shares.clip(max=0.499)), 1)
    lines: Any = contourpy.contour_generator(z=levels, line_type="Separate").lines(0.5)
    rings = [line[:-1, 0] + 1j * line[:-1, 1] - (0.5 + 0.5j) for line in lines if len(line) > 6]
    return [evenly(ring if area_of(ring) > 0 else ring[::-1]) for ring in rings]


def check_traced(shapes: int, mask: BoolArray) -> None:
    """Refuse more cavities than the limit, or longer edges."""
    edge = np.count_nonzero(mask[1:] != mask[:-1]) + np.count_nonzero(mask[:, 1:] != mask[:, :-1])
    for count, limit, what in (
        (shapes, MAX_TRACED_SHAPES, "cavities"),
        (edge, MAX_TRACED_VERTICES, "pixels of edge"),
    ):
        if count > limit:
            raise InputError(
                f"the picture is past the limit of {limit:,} {what}. Use a clean picture of one "
                "block, or type its holes as a [layout]."
            )


def evenly(ring: Points) -> Points:
    """The ring with about one point for each pixel of its length."""
    closed = np.append(ring, ring[0])
    along = np.append(0, np.cumsum(np.abs(np.diff(closed))))
    steps = np.linspace(0, along[-1], max(8, round(along[-1])), endpoint=False)
    return np.asarray(np.interp(steps, along, closed), np.complex128)


def normals_of(ring: Points) -> Points:
    """Unit vectors that point out of it."""
    return -1j * np.exp(1j * np.angle(np.roll(ring, -3) - np.roll(ring, 3)))


def profiles(tones: Tones, points: Points, normals: Points, offsets: FloatArray) -> FloatArray:
    """For each point, the tones at these distances along its normal."""
    places = points[:, None] + normals[:, None] * offsets - (0.5 + 0.5j)
    return ndimage.map_coordinates(tones, [places.imag, places.real], float, 1, "nearest")


def noise_of(tones: Tones) -> float:
    """The standard deviation of the grain, from differences, most of which cross no edge."""
    sample = tones[:: max(1, len(tones) // 200)]
    return float(np.median(np.abs(sample[:, 4:] - sample[:, :-4]))) / 0.954

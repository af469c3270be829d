"""Trace a block that shows as an area: its face, or a filled figure.

Every edge lies where the colour is half way between those on its two sides.
"""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from blocksim.arrays import BoolArray
from blocksim.io.drawing.formats.picture.contours import (
    Box,
    Contour,
    Tones,
    Tracing,
    area_of,
    check_traced,
    contours_of,
    corner_of,
    filled,
    grown,
    largest_part,
    noise_of,
    normals_of,
    parts_of,
    place_in,
    profiles,
    shrunk,
    speck_area,
    widened,
)
from blocksim.io.drawing.formats.picture.shading import (
    background,
    levelled,
    shares_between,
    two_shades,
)

_LEAST_CONTRAST = 0.05
"""Of the range from black to white."""
_THIN_LINE = 0.002
"""Half the width of lines that belong to no figure, as a share of the picture's size."""
_MOST_FIGURES = 6
_VOID_FRACTIONS = (0.02, 0.9)
_GRAIN = 0.07
"""The noise, as a share of the contrast, to which a picture is smoothed: ½ is seven times it."""
_FEW_SPECKS = 12


def faces_in(colours: Tones) -> list[Tracing]:
    """The blocks that stand out from the background along the picture's border."""
    shade, scatter = background(colours)
    behind = shade.over(colours.shape)
    difference = np.abs(colours - behind).max(axis=0)
    stands_out = difference > max(_LEAST_CONTRAST, 3.5 * scatter)
    found = (
        _face(colours[:, *box], mask, behind[:, *box], box) for box, mask in _figures(stands_out)
    )
    return [face for face in found if face]


def face_without_margin(colours: Tones) -> Tracing | None:
    """The block, taken to fill the picture."""
    rows, columns = colours.shape[1:]
    box = slice(0, rows), slice(0, columns)
    return _face(colours, np.ones((rows, columns), bool), None, box)


def _figures(mask: BoolArray) -> Iterator[tuple[Box, BoolArray]]:
    """The largest areas with their holes, each in a box with a margin."""
    thin = max(1, round(_THIN_LINE * max(mask.shape)))
    labels, areas = parts_of(grown(shrunk(mask, thin), thin))
    boxes = ndimage.find_objects(labels)
    for number in np.argsort(-areas)[:_MOST_FIGURES]:
        if areas[number] > max(500, areas.max() / 20):
            box = widened(boxes[number - 1], 12 + 8 * thin, mask.shape)
            yield box, filled(labels[box] == number)


def _face(colours: Tones, figure: BoolArray, behind: Tones | None, box: Box) -> Tracing | None:
    size = max(figure.shape)
    within = shrunk(figure, 3)
    if within.sum() < 500:
        return None
    solid, air = (shade.over(figure.shape) for shade in two_shades(colours, within))
    inner = shares_between(colours, air, solid)
    if _reach(within & (inner < 0.5)) > _reach(within & (inner > 0.5)):
        solid, air, inner = air, solid, 1 - inner
    contrast = float(np.median(np.abs(solid[:, ::8, ::8] - air[:, ::8, ::8]).max(axis=0)))
    noise = noise_of(inner)
    if contrast < _LEAST_CONTRAST or noise > 0.25:
        return None
    smoothing = min(2.5, 0.8 * noise / _GRAIN) if noise > _GRAIN else 0
    inner = ndimage.gaussian_filter(inner, smoothing)
    depth = 2 + round(size / 1500 + smoothing)
    inner = levelled(inner, figure & (inner < 0.5), figure & (inner > 0.5), depth)

    outer = inner
    if behind is not None:
        outer = ndimage.gaussian_filter(shares_between(colours, behind, solid), smoothing)
        outer = levelled(outer, ~figure & (outer < 0.5), figure & (inner > 0.5), depth)
        coarse = (each[:, ::8, ::8] for each in (behind, air, solid))
        if np.median(shares_between(*coarse)) > 1.1:
            outer = np.minimum(outer, 3 * inner - 1)  # A shadow as dark as the holes is no solid.
        outer = np.minimum(outer, _shares_of_hue(colours, behind, solid) + 0.1)
    outer = ndimage.grey_opening(outer.clip(-0.5, 1.5), 2 * max(1, round(_THIN_LINE * size)) + 1)
    block = filled(largest_part(grown(figure, 2 * depth) & (outer > 0.5)))

    labels, areas = parts_of(block & (inner < 0.5))
    is_open = np.zeros(len(areas), bool)
    is_open[labels[block & ~shrunk(np.pad(block, 1), 1)[1:-1, 1:-1]]] = True
    is_cavity = ~is_open & (areas >= speck_area(size))
    holes = is_cavity[labels]
    cavities = filled(holes)
    void = cavities.sum() / max(block.sum(), 1)
    # Holes that are rings or a net are the lines of a drawing.
    if not _VOID_FRACTIONS[0] < void < _VOID_FRACTIONS[1] or holes.sum() < 0.6 * cavities.sum():
        return None
    check_traced(int(is_cavity.sum()), cavities)
    outlines, rings = contours_of(block, outer), contours_of(cavities, 1 - inner)
    rings = [ring for ring in rings if area_of(ring) > 4]
    if not (outlines and rings):
        return None

    points = np.concatenate(rings)[::5]
    normals = np.concatenate([normals_of(ring) for ring in rings])[::5]
    offsets = np.linspace(-1, 1, 8 * (depth + 3) + 1) * (depth + 3)
    across = np.median(profiles(inner, points, normals, offsets), axis=0)
    slope = np.diff(across).max() / (offsets[1] - offsets[0])
    grey = np.median(profiles(colours.mean(axis=0), points, normals, offsets), axis=0)
    samples = [each[::2, ::2] for each in (holes, ~cavities & block)]
    if not all(each.any() for each in samples):  # Stripes of single pixels, and no block.
        return None
    sides = [colours[:, ::2, ::2][:, each].mean(axis=0) for each in samples]
    dark, light = sorted(float(np.median(each)) for each in sides)
    corner = corner_of(box)
    tracing = Tracing(
        Contour(max(outlines, key=area_of) + corner),
        [Contour(ring + corner) for ring in rings],
        blur=0.4 / max(slope, 0.02),
        # Sharpening makes a light fringe too.
        is_outlined=bool(dark - grey.min() > 0.04 + 2 * max(grey.max() - light, 0)),
    )

    off_colour = np.where(holes, air, solid)
    off_colour = np.abs(colours - off_colour).max(axis=0) > 0.3 * contrast
    off_colour |= (cavities & ~holes) | (is_open[labels] & (labels > 0))
    third = grown(shrunk(off_colour & block, depth), depth)
    if third.sum() > 0.005 * block.sum():
        tracing.warnings.append((_THIRD_TONE, place_in(third) + corner))
    is_speck = ~is_open & ~is_cavity & (areas > speck_area(size) / 8)
    if is_speck.sum() > _FEW_SPECKS:
        tracing.warnings.append((_SPECKS % is_speck.sum(), place_in(is_speck[labels]) + corner))
    if contrast < 2 * _LEAST_CONTRAST or noise > 2 * _GRAIN:
        tracing.warnings.append((_POOR_CONTRAST, 0))
    return tracing


def _shares_of_hue(colours: Tones, behind: Tones, solid: Tones) -> Tones | float:
    """1 for the solid, and 0 for the background in light or in shadow, if their hues differ."""
    ground, body = (np.median(each[:, ::8, ::8], axis=(1, 2)) for each in (behind, solid))
    hue = body - ground * (body @ ground) / (ground @ ground + 1e-6)
    if ground.sum() < body.sum() or hue @ hue < (2 * _LEAST_CONTRAST) ** 2:
        return np.inf
    found, full = (np.tensordot(hue.astype(np.float32), each, 1) for each in (colours, solid))
    return ndimage.gaussian_filter(found, 1) / np.maximum(full, hue @ hue / 4)


def _reach(mask: BoolArray) -> float:
    """The largest part's area times its box's area squared. The solid's exceeds any cavity's."""
    part = largest_part(mask)
    return float(part.sum()) * float(part.any(axis=0).sum() * part.any(axis=1).sum()) ** 2


_THIRD_TONE = (
    "Part of the block has a third tone, as at {}: a filling, a shadow, a stain or a cavity's "
    "wall. It was taken for whichever of solid and air it is more like. Paint the cavities in one "
    "colour, or photograph the face square on from further off."
)
_SPECKS = (
    "%d specks were taken for solid, as at {}. If they are holes, add them as [[cavities]]; "
    "if not, clean the face or the picture."
)
_POOR_CONTRAST = (
    "The cavities hardly differ from the solid, so their edges are uncertain. Light the face "
    "evenly from the side, so that the cavities are dark."
)

"""Trace a block that is drawn in lines. Every edge is the middle of its line."""

import numpy as np
import shapely
from scipy import ndimage

from blocksim.arrays import BoolArray, FloatArray
from blocksim.io.drawing.formats.picture import regions
from blocksim.io.drawing.formats.picture.contours import (
    Box,
    Contour,
    Tones,
    Tracing,
    area_of,
    check_traced,
    contours_of,
    corner_of,
    evenly,
    filled,
    grown,
    noise_of,
    normals_of,
    parts_of,
    place_in,
    profiles,
    speck_area,
    widened,
)
from blocksim.io.drawing.lines.linework import Points, xy

_WIDEST_LINE = 0.012
"""As a share of the picture's size."""
_FAINTEST_LINE = 0.3
"""As a share of the darkness of the usual line."""
_FILL_STEP = 0.3
"""The change in tone, from black to white, that is an edge even without a line."""
_MOST_REGIONS = 100_000
_MOST_BLOCKS = 6
_LEAST_SIZE = 220
"""Pixels along a block, below which a narrow cavity is like a line."""
_MARGIN = 8
"""Pixels of paper added all round, for an outline at the picture's edge."""
_STEP = 0.25
"""Pixels between the samples of a profile."""


def drawings_in(grey: Tones) -> list[Tracing]:
    """The blocks among the lines of a picture."""
    dark = grey if np.percentile(grey[::4, ::4], 75) < 0.3 else 1 - grey
    paper = np.percentile(dark[::4, ::4], 25)
    dark = np.pad(dark, _MARGIN, constant_values=paper)
    ink, width = _ink(dark)
    # Gaps of two pixels close, and the ragged corners between hatch lines vanish.
    spaces = ~grown(ink, 1)
    if found := _blocks(dark, ink, spaces, width):
        return found
    # Dense hatching leaves no spaces, and is a region itself.
    inked = ~grown(_without_specks(spaces, (3 * width + 6) ** 2), width + 4)
    return (
        _blocks(dark, None, inked | ~grown(inked, width + 3) & spaces, width) if inked.any() else []
    )


def _without_specks(mask: BoolArray, least: float) -> BoolArray:
    labels, areas = parts_of(mask)
    return (areas >= least)[labels]


def _blocks(dark: Tones, ink: BoolArray | None, spaces: BoolArray, width: int) -> list[Tracing]:
    labels, areas = parts_of(spaces)
    is_region = areas >= 6
    if not 3 <= is_region.sum() <= _MOST_REGIONS:
        return []
    labels = (np.cumsum(is_region, dtype=np.int32) * is_region)[labels] - 1
    nearest = ndimage.distance_transform_edt(
        labels < 0, return_distances=False, return_indices=True
    )
    labels = labels[tuple(nearest)]
    del nearest
    labels, is_hatched = regions.without_hatching(labels, 2 * width + 4)
    labels = regions.without_centre_lines(labels, 2 * width + 4)

    boxes = ndimage.find_objects(labels)
    solids = regions.solids_among(labels)[:_MOST_BLOCKS]
    found = []
    for number in solids:
        box = widened(boxes[number - 1], width + _MARGIN, labels.shape)
        solid = labels[box] == number
        block = filled(solid)
        # A frame holds the block. A cavity holds no more than lettering.
        held = np.isin(labels[box], solids) & block & ~solid
        if held.any() and filled(held).sum() > 0.1 * (block & ~solid).sum():
            continue
        stray = None if is_hatched or ink is None else ink[box]
        tracing = _tracing(dark[box], labels[box], solid, block, width, stray)
        if tracing:
            found.append(_moved(tracing, box))
    return found


def _ink(dark: Tones) -> tuple[BoolArray, int]:
    """The pixels of lines and of the edges of fills, and the width of the broad lines."""
    widest = max(9, round(_WIDEST_LINE * max(dark.shape)))
    ridges = dark - ndimage.grey_opening(dark, widest | 1)
    floor = max(0.05, 5 * noise_of(dark))
    sample = ridges[::3, ::3]
    sample = sample[sample > floor]
    if len(sample) < 30:
        return np.zeros(dark.shape, bool), 1
    strong = ridges > 0.6 * np.percentile(sample, 97)
    depths = ndimage.distance_transform_cdt(strong, "taxicab")[strong]
    width = min(widest, 2 * int(np.percentile(depths, 97)))
    fills = ndimage.grey_opening(dark, width + 5)
    ridges = dark - fills
    ink = ridges > max(floor, _FAINTEST_LINE * np.percentile(ridges[strong], 75))
    return ink | (ndimage.morphological_gradient(fills, 3) > _FILL_STEP), width


def _tracing(
    dark: Tones,
    labels: regions.Labels,
    solid: BoolArray,
    block: BoolArray,
    width: int,
    ink: BoolArray | None,
) -> Tracing | None:
    """`ink` is searched for lines that bound nothing."""
    size = max(block.shape)
    parts, areas = parts_of(block & ~solid)
    is_cavity = areas >= max(speck_area(size), (2 * width + 3) ** 2)
    cavities = is_cavity[parts]
    if not 0.02 < cavities.sum() / block.sum() < 0.95:
        return None
    check_traced(int(is_cavity.sum()), cavities)
    outline, blur = _along_line(dark, max(contours_of(block), key=area_of), width, -1)
    rings = [ring for ring in contours_of(cavities) if area_of(ring) > 9]
    tracing = Tracing(outline, [_along_line(dark, ring, width, 1)[0] for ring in rings], blur)

    if size < max(_LEAST_SIZE, 30 * width):
        tracing.warnings.append((_COARSE, 0))
    if outline.offset and (unlined := [each for each in tracing.cavities if not each.offset]):
        tracing.warnings.append((_UNLINED, complex(unlined[0].points[0])))

    # Lines across the block cut pieces off the solid, which then lie in its hull or its cavities.
    hull = shapely.convex_hull(shapely.multipoints(xy(outline.points[::4])))
    rows, columns = np.indices(block.shape)[:, ::4, ::4]
    coarse = labels[::4, ::4]
    totals = np.bincount(coarse.ravel())
    in_hull = shapely.contains_xy(hull, columns, rows) & ~block[::4, ::4]
    is_cut = np.bincount(coarse[in_hull], minlength=len(totals)) > 0.8 * totals
    sizable = (totals * 16 > 4 * speck_area(size))[coarse]
    in_cavity = cavities[::4, ::4] & sizable
    shared = np.unique([parts[::4, ::4][in_cavity], coarse[in_cavity]], axis=1)[0]
    is_split = np.bincount(shared, minlength=len(areas)) > 1
    if (crossed := sizable & (is_cut[coarse] | is_split[parts[::4, ::4]])).any():
        tracing.warnings.append((_CROSSED, 4 * place_in(crossed)))

    small = ~is_cavity[parts] & (parts > 0)
    if (~is_cavity[1:]).sum() > 8:
        tracing.warnings.append((_SMALL_LOOPS % (~is_cavity[1:]).sum(), place_in(small)))
    if ink is not None:
        edges = grown(~solid, width + 4) & grown(solid, width + 4)
        strays, lengths = parts_of(grown(ink & solid & ~edges, 1))
        if (is_long := lengths > (width + 2) * 0.025 * size).any():
            tracing.warnings.append((_STRAY_LINES, place_in(is_long[strays])))
    return tracing


def _along_line(dark: Tones, ring: Points, width: int, outwards: int) -> tuple[Contour, float]:
    """The side of a line that faces the air, which no hatching touches, and its blur.

    `ring` runs roughly along the line. `outwards` is 1 if the air is within it, and else −1.
    """
    normals = outwards * normals_of(ring)
    reach = width / 2 + 4.5
    offsets = np.arange(-reach, reach + _STEP / 2, _STEP)
    across = profiles(dark, ring, normals, offsets)
    air = np.median(across[:, 0])
    usual = np.median(across, axis=0) - air
    sign = -1 if -usual.min() > 6 * usual.max() else 1  # The air may be filled dark.
    across = sign * (across - air)
    peak = max(float(np.median(across.max(axis=1))), 0.01)
    near, is_clean = _rise(across, peak / 2)
    is_clean &= np.abs(near - np.median(near)) < 2.5
    if is_clean.sum() < max(8, len(ring) / 3):
        return Contour(ring), 1.0
    points = (ring + normals * (offsets[0] + near))[is_clean]
    behind = sign * (profiles(dark, points, normals[is_clean], offsets - offsets[0]) - air)
    # The lighter profiles are those that pass between the hatch lines.
    clear = np.percentile(behind, 15 if behind[:, -1].std() > 0.12 * peak else 50, axis=0)
    top, beyond = clear.argmax(), clear[clear.argmax() :].min()
    fall, _ = _rise(-clear[None, top:], -(peak + beyond) / 2)
    half_width = float(_STEP * top + fall[0]) / 2 if peak - beyond > 0.1 * peak else 0.0
    slope = float(np.median(np.diff(across[is_clean]).max(axis=1))) / (_STEP * peak)
    return Contour(evenly(points), outwards * half_width), 0.4 / max(slope, 0.1) + 0.5


def _rise(across: FloatArray, level: float) -> tuple[FloatArray, BoolArray]:
    """How far along each profile it first rises past the level, and whether it does."""
    after = (across > level).argmax(axis=1)
    low, high = np.take_along_axis(across, after[:, None] + [-1, 0], axis=1).T
    return _STEP * (after - (high - level) / np.maximum(high - low, 1e-9) * (after > 0)), after > 0


def _moved(tracing: Tracing, box: Box) -> Tracing:
    shift = corner_of(box) - _MARGIN * (1 + 1j)
    for contour in (tracing.outline, *tracing.cavities):
        contour.points += shift
    tracing.warnings = [(words, place + shift) for words, place in tracing.warnings]
    return tracing


_CROSSED = (
    "Lines cross the section, as at {}, so solid may have been taken for air there. Erase "
    "dimensions, leaders and centre lines within the block in a picture editor."
)
_COARSE = (
    "The block is small for the width of its lines, so narrow cavities may have been taken for "
    "lines. Use a larger picture."
)
_UNLINED = (
    "The outline is a line, but no line shows round some cavities, as at {}. If their fill hides "
    "one, they were read half its width too large. Use a drawing with light cavities."
)
_SMALL_LOOPS = (
    "%d small loops were taken for solid, as at {}. If they are holes, add them as [[cavities]]."
)
_STRAY_LINES = (
    "Lines in the solid enclose nothing, as at {}, and were left out. If they are a cavity's "
    "broken edge, close the gap in a picture editor."
)

"""What a drawing's dimensions say about its scale."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from blocksim.io.drawing.lines.arrangement import segments_of
from blocksim.io.drawing.lines.linework import (
    Dimension,
    Label,
    Linework,
    Points,
    line_strings,
    points_of,
    xy,
)
from blocksim.limits import FARTHEST

_UNITS = {"mm": 1.0, "мм": 1.0, "cm": 10.0, "см": 10.0, "m": 1000.0, '"': 25.4, "in": 25.4}
_LENGTH = re.compile(
    r"[(\s]*(?:[^\W\d]{1,12}\s*[=:]|[^=]{1,16}=|ca\.?|approx\.?|[~≈ø⌀]|[lbwhtdr]\b|r"
    r"|l[äa]nge|length|width|breite|dicke|thickness)?\s*"
    r"(?:(?P<feet>\d\d?)'[\s-]*)?(?P<whole>\d{1,6})"
    r"(?:[.,](?P<decimals>\d{1,6})|[\s-]+(?P<top>\d\d?)/(?P<bottom>[1-9]\d?))?"
    r'\s*(?P<unit>mm|мм|cm|см|m|"|in)?(?:[\s/^]*(?:[±+−]|\+/-|(?<=[\s/^])-)\s*[\d.,]+){0,2}'
    r"\s*(?P<late_unit>mm|cm)?(?:\s*(?:[(\[].*[)\]]|\*+|typ|nom|ref|max|min)\w*)?[.)\s]*"
)
_NUMBERS = re.compile(r"\d{2,}[\d.,]*\s*[/–-]\s*\d{2,}[\d\s.,/–-]*")
_SCALE = re.compile(r"(?<![\d.,:])(?:1\s*:\s*(2[.,]5|[245]|[12]0)|([25])\s*:\s*1)(?![\d:]|[.,]\d)")
_SHORTEST = 0.3
"""Of the block's extent: a label on a shorter line is too easily something else."""
_MOST_LABELS = 200


class StatedLength(NamedTuple):
    """A dimension of the block, with its text understood."""

    text: str
    length: float
    """In drawing units."""
    value: float
    unit: float | None
    """That of `value` in mm, if the text gives one."""
    slack: float
    """The share by which rounding and the drawing may put `value` off."""
    is_sure: bool = True
    """False where it lies far from the block, or may be only an underlined number."""


def stated_lengths(outline: shapely.Polygon, linework: Linework) -> list[StatedLength]:
    """The dimensions on and beside the block, or else all on the sheet; the longest first."""
    near = outline.envelope.buffer(0.3 * np.sqrt(outline.area), join_style="mitre")
    found = [
        (dimension, True)
        for dimension in linework.dimensions
        if shapely.contains_xy(near, *xy(np.array(dimension[:2])).T).all()
    ]
    found = found or list(_drawn_dimensions(outline, linework))
    found = found or [(dimension, False) for dimension in linework.dimensions]
    understood = []
    for dimension, is_sure in found:
        if stated := _stated_length(dimension.text, dimension.length):
            understood.append(stated._replace(is_sure=is_sure))
        elif is_sure and re.search(r"\d\d", dimension.text):
            linework.warnings.append(
                f"The dimension '{dimension.text[:40]}' was not understood, so the size was not "
                "checked against it. If the size is wrong, set drawing_width under [block]."
            )
    return sorted(understood, key=lambda each: (not each.is_sure, -each.length))


def stated_scale(labels: list[Label]) -> float | None:
    """The true length of a drawn unit, where the text gives one scale such as "1:5"."""
    scales = {found for label in labels for found in _SCALE.findall(label.text[:200])}
    if len(scales) != 1:
        return None
    reduction, enlargement = scales.pop()
    return float(reduction.replace(",", ".") or 1) / float(enlargement or 1)


def _stated_length(text: str, length: float) -> StatedLength | None:
    plain = re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", text[:60])
    plain = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[⁰¹²³⁴-⁹])", ".", plain))
    plain = re.sub("′′|''|”", '"', plain.replace("⁄", "/")).replace("′", "'").casefold()
    if not (found := _LENGTH.fullmatch(plain)) or not 0 < length < FARTHEST:
        return None
    feet, whole, decimals, top, bottom, unit, late_unit = found.groups("")
    value = 12 * int(feet or 0) + float(f"{whole}.{decimals}") + int(top or 0) / int(bottom or 1)
    if not value:
        return None
    step = 1 / int(bottom) if top else 10.0 ** -len(decimals)
    slack = 0.005 + min(step / 2 / value, 0.1)
    unit_mm = _UNITS.get(unit or late_unit, 25.4 if top or feet else None)
    return StatedLength(text.strip(), length, value, unit_mm, slack)


def _drawn_dimensions(
    outline: shapely.Polygon, linework: Linework
) -> Iterator[tuple[Dimension, bool]]:
    """Dimensions that are only a number on a line, which ends in line with the block's corners."""
    labels = [
        each
        for each in linework.labels
        if each.height > 0 and (_stated_length(each.text, 1) or _NUMBERS.fullmatch(each.text))
    ]
    if not labels or not linework.strokes:
        return
    centre = points_of(outline.centroid)[0]
    labels.sort(key=lambda label: abs(label.place - centre))
    lines = line_strings(linework.strokes)
    reach = outline.envelope.buffer(np.sqrt(outline.area), join_style="mitre")
    starts, ends, _ = segments_of(lines[shapely.STRtree(lines).query(reach)])
    pieces, corners = np.column_stack([starts, ends]), points_of(outline)
    for label in labels[:_MOST_LABELS]:
        if not shapely.contains_xy(reach, label.place.real, label.place.imag):
            continue
        # Some drawings keep all their text level.
        for along in (label.direction, 1j * label.direction):
            span = _span((pieces - label.place) / along, (corners - label.place) / along, label)
            if span:
                start, end = (label.place + along * stop for stop in span[:2])
                yield Dimension(start, end, span[1] - span[0], label.text), span[2]
                break


def _span(pieces: Points, corners: Points, label: Label) -> tuple[float, float, bool] | None:
    """What the label measures, along x from the label, and whether the line's ends are marked."""
    x, y = np.sort(pieces.real, axis=1), np.sort(pieces.imag, axis=1)
    extent, height = np.ptp(corners.real), label.height
    close, around = 0.004 * float(extent), height * (1 + len(label.text))
    is_level = (np.ptp(y, axis=1) < 0.01 * np.ptp(x, axis=1)) & (np.ptp(x, axis=1) > 0.1 * extent)
    is_level &= (y[:, 0] < corners.imag.min() - close) | (y[:, 0] > corners.imag.max() + close)
    beside = is_level & (np.abs(y[:, 0]) < around) & (x[:, 0] < around) & (x[:, 1] > -around)
    if not beside.any():
        return None
    level = y[beside, 0][np.argmin(np.abs(y[beside, 0]))]
    line = x[is_level & (np.abs(y[:, 0] - level) < close)]
    # Extension lines, ticks and the sides of open arrowheads all reach the dimension line.
    is_stop = (np.ptp(y, axis=1) > 0.1 * np.ptp(x, axis=1)) & (np.ptp(y, axis=1) > close)
    start, end = pieces[is_stop & (y[:, 0] < level + close) & (y[:, 1] > level - close)].T
    stops = start.real + (end - start).real * np.clip(
        (level - start.imag) / (end - start).imag, 0, 1
    )
    offsets = np.abs(stops[:, None] - np.unique(corners.real))
    stops = stops[offsets.min(axis=1) <= close]
    is_marked = bool((stops < 0).any() and (stops > 0).any())
    if is_marked:
        tips = np.array([stops[stops < 0].max(), stops[stops > 0].min()])
        left, right = corners.real[np.argmin(np.abs(corners.real - tips[:, None]), axis=1)]
    else:  # It must then be overall, and may end at the bases of its arrowheads.
        left, right = corners.real.min(), corners.real.max()
        short = line.min() - left, right - line.max()
        if abs(short[0] - short[1]) > close or not -close < short[0] < 1.5 * height:
            return None
    if abs(left + right) > 0.6 * (right - left) or right - left < _SHORTEST * extent:
        return None
    return left, right, is_marked

"""How much of a drawing is noise, judged before the block and its scale are known."""

import numpy as np

from blocksim.errors import InputError
from blocksim.io.drawing.lines.linework import Linework, points_of, xy
from blocksim.io.drawing.lines.selection import Selection
from blocksim.io.drawing.lines.tolerances import WIDEST_GAP, Tolerances
from blocksim.io.drawing.placement.scale import POSSIBLE_MM, SURELY_MM, given_unit, within
from blocksim.model.keys.drawing import DrawingOptions

HEALED_MM = 0.05
"""Gaps up to this width are closed, unless `gap_tolerance` says otherwise."""

_TYPICAL_MM = 250.0


def tolerances_for(
    selection: Selection, linework: Linework, options: DrawingOptions, case_unit_mm: float
) -> Tolerances:
    runs = [stroke.points for stroke in selection.strokes]
    runs += [points_of(fill.area) for fill in selection.fills]
    points = xy(np.concatenate(runs))
    starts = np.cumsum([0, *map(len, runs[:-1])])
    longest = (np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)).max()
    size = float(max(longest, np.ptp(np.percentile(points, [5, 95], axis=0), axis=0).max()))
    unit = given_unit(linework, options) or linework.unit_mm
    if options.drawing_width:
        unit = options.drawing_width * case_unit_mm / size
    elif not unit or not within(size * unit, POSSIBLE_MM):
        unit = 1.0 if within(size, SURELY_MM) else _TYPICAL_MM / size
    noise = float(max(min(HEALED_MM / unit, 2e-4 * size), 1e-13 * np.abs(points).max()))
    gap = noise
    if options.gap_tolerance:
        gap = max(options.gap_tolerance * case_unit_mm / unit, 1e-3 * noise)
    if options.gap_tolerance and gap > WIDEST_GAP * size:
        raise InputError(
            f"block.gap_tolerance is {options.gap_tolerance:g}, which would join lines across "
            f"webs. Keep it below {WIDEST_GAP * size * unit / case_unit_mm:.2g}."
        )
    return Tolerances(size, noise, gap, case_unit_mm / unit)

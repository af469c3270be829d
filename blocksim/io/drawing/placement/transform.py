"""The flip, rotation and scale that put a drawn outline in place."""

import cmath
import math

import numpy as np
import shapely

from blocksim.io.drawing.lines.linework import Affine, Linework, points_of, xy
from blocksim.io.drawing.lines.messages import fault_at
from blocksim.io.drawing.placement.dimensions import stated_lengths
from blocksim.io.drawing.placement.scale import ScaleEvidence
from blocksim.io.drawing.placement.tidy import tilt_of
from blocksim.model.keys.drawing import DrawingOptions

_STRAIGHTENED_DEGREES = 0.5


def placement_of(
    outline: shapely.Polygon, linework: Linework, options: DrawingOptions, case_unit_mm: float
) -> Affine:
    """What turns drawing coordinates into millimetres, with the inside face at the bottom."""
    flip = Affine(1, -1j) if linework.y_down else Affine()
    corners = flip(points_of(outline) - points_of(outline)[0])
    tilt = tilt_of(corners * _turn(options.rotate))
    if abs(tilt) > _STRAIGHTENED_DEGREES:
        raise fault_at(
            f"the block's faces are askew by {tilt:.4g}°. Set rotate = {options.rotate - tilt:.6g} "
            "under [block], or 90 more or less, so that the inside face is at the bottom."
        )
    if abs(tilt) > 1e-3:
        linework.notes.append(f"Turned the drawing by {-tilt:.3g}° to make its faces level.")
    turn = _turn(options.rotate - (tilt if abs(tilt) > 1e-3 else 0))
    width, height = np.ptp(xy(corners * turn), axis=0)
    stated = stated_lengths(outline, linework)
    turn *= ScaleEvidence(width, height, stated, linework, options, case_unit_mm).unit_mm()
    return flip.then(Affine(turn, 1j * turn))


def _turn(degrees: float) -> complex:
    quarters, rest = divmod(degrees % 360, 90)
    return complex(1j ** int(quarters) * cmath.exp(1j * math.radians(rest)))

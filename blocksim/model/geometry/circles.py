"""Circles as regular polygons, with enough sides for a tolerance."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from blocksim.arrays import FloatArray
from blocksim.limits import MAX_RADIATING_VERTICES
from blocksim.model.geometry.boxes import overlapping_boxes
from blocksim.model.geometry.section import Polygons

FEWEST_SIDES = 16
_MOST_SIDES = 128
_CLOSE_FACTOR = 8
"""A circle that nearly touches something gets up to this many times the sides."""


def polygon_error(sides: int) -> float:
    """Estimate of the relative error in λ_eq from circles taken as polygons of equal area.

    Such a polygon's dipole is larger by 4.8/sides³; 8/sides³ covers dense arrays of them.
    """
    return 8 / sides**3


def perimeter_error(sides: int) -> float:
    """The share by which such a polygon is longer than its circle, and may radiate more."""
    return math.pi**2 / (6 * sides**2)


def sides_for(tolerance: float, radiosity: bool = False) -> int:
    """The multiple of four that keeps `polygon_error` to an eighth of the tolerance.

    With `radiosity`, it also keeps `perimeter_error` to a third, which acts on a part of the heat.
    """
    needed = (8 * polygon_error(1) / tolerance) ** (1 / 3)
    if radiosity:
        needed = max(needed, math.sqrt(3 * perimeter_error(1) / tolerance))
    return min(max(4 * math.ceil(needed / 4), FEWEST_SIDES), _MOST_SIDES)


def circle_rings(
    groups: Sequence[tuple[FloatArray, float]],
    others: Polygons,
    frame: tuple[float, float],
    sides: int,
    noise: float,
    periodic: bool = False,
) -> list[FloatArray]:
    """A ring around the origin for each group of equal circles, given as (centres, radius).

    Heat squeezes through the neck between a circle and a close neighbour, so the sides shrink
    with the length of that neck. With `periodic`, the neighbours include those across the ends.
    """
    counts = [len(centres) for centres, _ in groups]
    radii = np.repeat([radius for _, radius in groups], counts)
    centres = np.concatenate([centres for centres, _ in groups])
    # The frame mirrors the circle, which doubles the gap.
    to_frame = np.minimum(centres, frame - centres)
    if periodic:
        images = centres + frame[0] * np.array([[[-1, 0]], [[0, 0]], [[1, 0]]])
        gaps = _gaps(images.reshape(-1, 2), np.tile(radii, 3), others).reshape(3, -1).min(axis=0)
        gaps = np.minimum(gaps, 2 * np.abs(to_frame[:, 1] - radii))
    else:
        gaps = np.minimum(_gaps(centres, radii, others), 2 * np.abs(to_frame.min(axis=1) - radii))
    nearest = np.minimum.reduceat(gaps, np.cumsum([0, *counts[:-1]]))
    rings = []
    unit_rings: dict[tuple[int, bool], FloatArray] = {}
    for (_, radius), gap in zip(groups, nearest.tolist(), strict=True):
        closeness = min(max(math.sqrt(radius / (2 * max(gap, noise))), 1), _CLOSE_FACTOR)
        # Beside a point of contact, the next vertex must stay clear of what the circle touches.
        affordable = max(int(math.sqrt(radius / noise) / 1.5), 4) if gap < 4 * noise else 10**6
        affordable = min(affordable, max(int(radius / (4 * noise)), 4))
        count = 4 * min(math.ceil(sides * closeness / 4), affordable, MAX_RADIATING_VERTICES // 4)
        # A polygon of equal area would overlap what the circle only touches.
        inscribed = gap < radius * (math.pi / count) ** 2 + noise
        if (count, inscribed) not in unit_rings:
            unit_rings[count, inscribed] = _unit_ring(count, inscribed)
        rings.append(radius * unit_rings[count, inscribed])
    return rings


def enclosing_ring(sides: int) -> FloatArray:
    """(sides, 2): the regular polygon round the unit circle, with a side square to the x axis."""
    angles = (np.arange(sides) + 0.5) * 2 * math.pi / sides
    return np.column_stack([np.cos(angles), np.sin(angles)]) / math.cos(math.pi / sides)


def _unit_ring(sides: int, inscribed: bool) -> FloatArray:
    """The regular polygon that is inscribed in the unit circle, or else has its area."""
    step = 2 * math.pi / sides
    angles = step * (np.arange(sides) + (0.0 if inscribed else 0.5))
    reach = 1.0 if inscribed else math.sqrt(step / math.sin(step))
    return reach * np.array([np.cos(angles), np.sin(angles)]).T


def _gaps(centres: FloatArray, radii: FloatArray, others: Polygons) -> FloatArray:
    """Distance from each circle to the nearest other edge, where that is below half a radius."""
    gaps = np.full(len(radii), np.inf)
    reach = 1.5 * radii[:, None]
    bounds = np.concatenate([centres - reach, centres + reach], axis=1)
    first, second = overlapping_boxes(bounds, bounds)
    first, second = first[first != second], second[first != second]
    apart = np.hypot(*(centres[first] - centres[second]).T)
    beside = np.abs(apart - radii[first] - radii[second])
    within = np.abs(apart - np.abs(radii[first] - radii[second]))
    np.minimum.at(gaps, first, np.minimum(beside, within))
    if len(others):
        circle, other = overlapping_boxes(bounds, shapely.bounds(others))
        distance = shapely.distance(
            shapely.points(centres[circle]), shapely.boundary(others)[other]
        )
        np.minimum.at(gaps, circle, np.abs(distance - radii[circle]))
    return gaps

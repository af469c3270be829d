"""Fit few straight edges, or a circle, to a contour. Every vertex becomes a mesh node."""

import cmath
import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy import ndimage

from blocksim.io.drawing.formats.picture.contours import Contour, area_of, speck_area
from blocksim.io.drawing.lines.curves import arc
from blocksim.io.drawing.lines.linework import Points, points_of, xy

_LEAST_TOLERANCE = 0.65
"""Pixels. The steps in a slanting edge of pure black and white stray by half a pixel."""
_RELATIVE_TOLERANCE = 1 / 2000
"""Of the block's size, so that a finer picture gives no larger mesh."""
_SHARP = math.radians(40)
"""From this turn on, a corner's rounding is left out of the fit of its two edges."""


@dataclass(slots=True)
class _Edge:
    """The line of least squares through the points from `start` to `stop` of a contour."""

    start: int
    stop: int
    middle: complex
    direction: complex

    @property
    def length(self) -> int:
        return self.stop - self.start

    def across(self, points: Points) -> Points:
        """The points in the edge's frame: real along it, imaginary across."""
        return (points - self.middle) / self.direction

    def foot(self, point: complex) -> complex:
        return self.middle + self.direction * ((point - self.middle) / self.direction).real

    def meeting(self, other: "_Edge") -> complex:
        sine = (other.direction / self.direction).imag or 1e-12
        return other.middle - other.direction * (
            ((other.middle - self.middle) / self.direction).imag / sine
        )


def simplified(contours: list[Contour], blur: float) -> list[tuple[Points, float]]:
    """A closed polygon and its chord error for each contour. The first is the outline."""
    size = np.ptp(xy(contours[0].points), axis=0).max()
    roughness = np.concatenate([_roughness(contour.points) for contour in contours[:200]])
    tolerance = max(_LEAST_TOLERANCE, _RELATIVE_TOLERANCE * size, 6 * float(np.median(roughness)))
    circles = [_circle(contour, tolerance) for contour in contours]
    fits = {
        number: _Fit(contour, tolerance * (1 if number else 1.5), blur, math.sqrt(speck_area(size)))
        for number, contour in enumerate(contours)
        if circles[number] is None
    }
    for axis in (1, 1j):
        _align([edge for fit in fits.values() for edge in fit.edges], axis, tolerance)
    return [circle or (fits[number].polygon(), 0.0) for number, circle in enumerate(circles)]


def _roughness(points: Points) -> Points:
    smooth = ndimage.gaussian_filter1d(points, 4, mode="wrap")
    smooth += ndimage.gaussian_filter1d(points - smooth, 4, mode="wrap")  # Undoes the shrinking.
    return np.abs(((points - smooth) / np.exp(1j * np.angle(np.roll(smooth, 1) - smooth))).imag)


def _circle(contour: Contour, tolerance: float) -> tuple[Points, float] | None:
    center = complex(contour.points.mean())
    radii = np.abs(contour.points - center)
    if radii.std() > 0.45 * tolerance or np.ptp(radii) > 4 * tolerance:
        return None
    radius = float(radii.mean()) + contour.offset
    return arc(center, radius, 1j * radius, 0.0, math.tau)


def _align(edges: list[_Edge], axis: complex, tolerance: float) -> None:
    """Turn edges that nearly follow the axis onto it, and put those nearly in line on one line."""
    along = []
    for edge in edges:
        turn = edge.direction / axis
        if abs(turn.imag) < min(0.12, 2 * tolerance / edge.length):
            edge.direction = axis * math.copysign(1, turn.real)
            along.append(edge)
    along.sort(key=lambda edge: (edge.middle / axis).imag)
    levels = np.array([(edge.middle / axis).imag for edge in along])
    pending = [(0, len(along))] if along else []
    while pending:
        first, last = pending.pop()
        if levels[last - 1] - levels[first] > 1.5 * tolerance:
            split = first + 1 + int(np.diff(levels[first:last]).argmax())
            pending += [(first, split), (split, last)]
            continue
        level = np.average(levels[first:last], weights=[e.length for e in along[first:last]])
        for edge in along[first:last]:
            edge.middle = axis * complex((edge.middle / axis).real, level)


class _Fit:
    """The edges of one contour: split by Douglas–Peucker, merged, and their corners restored."""

    def __init__(self, contour: Contour, tolerance: float, blur: float, speck: float) -> None:
        points = contour.points
        self.points = np.roll(points, -int(np.abs(points - points.mean()).argmax()))
        self.offset, self.tolerance, self.blur = contour.offset, tolerance, blur
        self.speck = speck
        self.rounding = math.ceil(1.5 * blur + 1)
        self.twice = np.concatenate([self.points, self.points, self.points[:1]])
        self.edges = self._rectangle()
        if not self.edges:
            self._split()
            self._merge()
            self._sharpen()
            self._merge()
            self._refit()
        for edge in self.edges:
            edge.middle -= 1j * edge.direction * self.offset

    def _rectangle(self) -> list[_Edge]:
        """The four edges of a level rectangle with sharp corners, if the contour is one."""
        directions = np.array([1, 1j, -1, -1j])
        heights = (self.points / directions[:, None]).imag
        levels = heights.min(axis=1)
        for _ in range(3):
            depths = heights - levels[:, None]
            side, (misfit, to_corner) = depths.argmin(axis=0), np.sort(depths, axis=0)[:2]
            is_clear = to_corner > self.rounding
            counts = np.bincount(side[is_clear], minlength=4)
            if counts.min() < 2:
                return []
            levels += [np.median(misfit[is_clear & (side == each)]) for each in range(4)]
        is_dust = is_clear & (np.abs(misfit) > 1.5 * self.tolerance)
        is_clear &= ~is_dust
        recesses = np.hypot(depths, np.roll(depths, 1, axis=0))
        if (
            recesses.min(axis=1).max() > self._recess(math.pi / 2)
            or np.abs(misfit).max() > max(3 * self.tolerance, 1.2 * self.speck)
            or (np.bincount(side, is_dust, 4) / counts).max() > 0.2
            or (np.bincount(side, is_clear * misfit**2, 4) / counts).max() > 0.4 * self.tolerance**2
        ):
            return []
        starts = recesses.argmin(axis=1).tolist()
        return [
            _Edge(start, start + (stop - start) % len(side), 1j * way * level, way)
            for start, stop, way, level in zip(
                starts, starts[1:] + starts[:1], directions.tolist(), levels.tolist(), strict=True
            )
        ]

    def _split(self) -> None:
        count = len(self.points)
        numbered = shapely.linestrings(np.c_[xy(self.twice[: count + 1]), np.arange(count + 1)])
        kept = shapely.simplify(numbered, self.tolerance, preserve_topology=False)
        breaks = shapely.get_coordinates(kept, include_z=True)[:, 2].astype(int).tolist()
        self.edges = [self._edge(*span) for span in pairwise(breaks)]

    def _edge(self, start: int, stop: int, trims: tuple[int, int] | None = None) -> _Edge:
        first, last = (min(trim, (stop - start) // 4) for trim in trims or (self.rounding,) * 2)
        points = self.twice[start + first : stop - last + 1]
        middle = complex(points.sum()) / len(points)
        offsets = points - middle
        direction = cmath.exp(0.5j * cmath.phase(offsets @ offsets))
        is_forward = ((points[-1] - points[0]) / direction).real >= 0
        return _Edge(start, stop, middle, direction if is_forward else -direction)

    def _joined(self, one: _Edge, other: _Edge) -> tuple[float, _Edge]:
        """How badly one edge fits in place of two, with 1 at the limit, and that edge."""
        length = one.length + (other.stop - one.stop) % len(self.points)
        start = one.start % len(self.points)
        edge = self._edge(start, start + min(length, len(self.points)))
        trim = min(self.rounding, length // 6)
        misfit = np.abs(edge.across(self.twice[edge.start + trim : edge.stop - trim + 1]).imag)
        # A long edge may pass a grain of dust.
        allowed = self.tolerance * min(3.0, max(1.0, length / (40 * self.tolerance)))
        spread = math.sqrt(misfit @ misfit / len(misfit))
        return max(misfit.max() / allowed, spread / (0.5 * self.tolerance)), edge

    def _merge(self) -> None:
        """Join neighbours, best first."""
        edges = self.edges
        joins = [self._joined(*pair) for pair in pairwise([*edges, *edges[:1]])]
        misfits = [misfit for misfit, _ in joins]
        while len(edges) > 3 and (least := min(misfits)) < 1:
            best = misfits.index(least)
            edges[best] = joins[best][1]
            gone = (best + 1) % len(edges)
            del edges[gone], joins[gone], misfits[gone]
            best -= gone < best
            for index in (best - 1, best):
                joins[index] = self._joined(edges[index], edges[(index + 1) % len(edges)])
                misfits[index] = joins[index][0]

    def _sharpen(self) -> None:
        """Drop short edges that only blur or dust has made, between edges that meet nearby."""
        edges = self.edges
        for run in (1, 2, 3, 4, 5, 1):
            index = 0
            while index < len(edges) and len(edges) >= run + 3:
                before, *short, after = (edges[(index + k) % len(edges)] for k in range(run + 2))
                if self._is_blurred_corner(before, short, after):
                    for edge in short:
                        edges.remove(edge)
                else:
                    index += 1

    def _is_blurred_corner(self, before: _Edge, short: list[_Edge], after: _Edge) -> bool:
        length = (after.start - before.stop) % len(self.points)
        if max(edge.length for edge in short) > min(before.length, after.length):
            return False
        turn = abs(cmath.phase(after.direction / before.direction))
        longest = 5 * self.rounding * max(1, math.tan(min(turn, 2.9) / 2))
        is_dust = length < min(4 * self.speck, max(before.length, after.length) / 3)
        if turn > 2.9 or not (is_dust or length <= longest):
            return False
        start = before.stop % len(self.points)
        points = self.twice[start : start + length + 1]
        strays = np.minimum(*(np.abs(edge.across(points).imag) for edge in (before, after)))
        if turn < 0.1:
            step = abs(before.foot(points[0]) - after.foot(points[0]))
            return bool(
                step < self.tolerance
                and strays.max() < max(3 * self.tolerance, is_dust * 1.2 * self.speck)
            )
        return bool(
            np.abs(points - before.meeting(after)).min() < self._recess(turn)
            and strays.max() < self.blur + 1.5 * self.tolerance
        )

    def _recess(self, turn: float) -> float:
        """How far blur takes a contour back from a corner. It loses a tip 1.35 σ wide."""
        return (0.8 * self.blur + 0.6) * max(1.0, math.tan(min(turn, 2.9) / 2)) + self.tolerance

    def _refit(self) -> None:
        """Fit whole edges along curves, which keeps the area."""
        edges = self.edges
        trims = [
            self.rounding * (abs(cmath.phase(other.direction / one.direction)) > _SHARP)
            for one, other in pairwise([*edges[-1:], *edges, *edges[:1]])
        ]
        self.edges = [
            self._edge(edge.start, edge.stop, ends)
            for edge, ends in zip(edges, pairwise(trims), strict=True)
        ]

    def polygon(self) -> Points:
        vertices = []
        for one, other in pairwise([*self.edges, *self.edges[:1]]):
            end, start = complex(self.twice[one.stop]), complex(self.twice[other.start])
            joint, meeting = (end + start) / 2, one.meeting(other)
            turn = abs(cmath.phase(other.direction / one.direction))
            reach = self._recess(turn) + abs(self.offset) / max(0.1, math.cos(turn / 2))
            reach += abs(end - start) + self.rounding
            reach = max(reach, min(one.length, other.length) / 3 * (turn < 1))
            feet = one.foot(joint), other.foot(joint)
            if abs(meeting - joint) < reach:
                vertices.append(meeting)
            elif abs(feet[0] - feet[1]) > 2 * self.tolerance:
                vertices += feet
            else:
                vertices.append(feet[one.length < other.length])
        ring = np.array([*vertices, *vertices[:1]])
        expected = area_of(self.points) + self.offset * len(self.points)
        if len(ring) > 3 and shapely.Polygon(xy(ring)).is_valid:
            allowed = self.tolerance * len(self.points) + 4 * self.offset**2
            if abs(area_of(ring) - expected) < allowed:
                return ring
        return self._plain_polygon()

    def _plain_polygon(self) -> Points:
        """The polygon for a contour too small or too ragged for edges to be fitted."""
        whole = shapely.make_valid(shapely.Polygon(xy(self.points))).buffer(self.offset + 1e-3)
        parts = shapely.get_parts(whole) if whole.area else [shapely.Point(0, 0).buffer(1)]
        largest = max(parts, key=lambda part: part.area)
        return points_of(shapely.Polygon(largest.exterior).simplify(self.tolerance / 2))

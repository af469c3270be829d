"""Where a material's law is sampled on a mesh, and how well those samples resolve it."""

from functools import cache

import numpy as np

from blocksim.arrays import FloatArray, IntArray
from blocksim.model.geometry.section import Section
from blocksim.model.materials import Law
from blocksim.solver.elements.reference import CORNERS, Element
from blocksim.solver.elements.space import Space
from blocksim.solver.mesh.y_lines import CLOSEST_Y_LINES

_INSET = 1e-4
"""A law may jump along an edge, so corners are sampled this share of the way into their cell."""
_ERROR_PER_MISFIT = 0.65
"""The most that a step of the law gives, wherever it lies in a cell. A kink gives 0.28."""


class LawSamples:
    """The Gauss points and then the corners of one material's cells, as (samples, cells).

    The Gauss points give the stiffness. The corners show what these miss.
    """

    def __init__(self, space: Space, section: Section, material: int, law: Law) -> None:
        self._law, self.material = law, material
        self.cells: IntArray = (section.material_index[space.mesh.region] == material).nonzero()[0]
        self._nodes = space.nodes[:, self.cells]
        points, self._values, self._gradients, self._extrapolation = _tables(space.element)
        own = list(section.materials.values())[material]
        self._y = (space.positions(points).imag[:, self.cells] - section.block_face) / section.unit
        if kinks := own.kinks():
            margin = CLOSEST_Y_LINES * section.noise / section.unit
            self._y = _clear_of(np.array(kinks), self._y, margin)
        self.shape = self._y.shape
        self.weights = np.concatenate([space.element.quadrature[1], [0] * space.element.corners])
        """Each sample's share in its cell's mean."""
        self._reciprocal_axes = None
        if own.follows_gradient:
            self._reciprocal_axes = space.reciprocal_axes.imag[:, None, self.cells]

    def conductivity(self, theta: FloatArray, outside: float, difference: float) -> FloatArray:
        """At the samples, where the temperature is `outside` + `difference` · `theta`."""
        local = theta.take(self._nodes)
        # A coarse field may overshoot the airs by a little, and leave a law's range.
        temperature = outside + difference * (self._values @ local).clip(0, 1)
        if self._reciprocal_axes is None:
            return self._law(temperature, self._y)
        slope = (self._reciprocal_axes * (self._gradients @ local)).sum(axis=0)
        return self._law(temperature, self._y, difference * slope)

    def quadrature_error(self, conductivity: FloatArray) -> FloatArray:
        """For each cell, an estimate of the relative error in its means of λ and 1/λ.

        It comes from how far the corners lie off the parabola through the Gauss points.
        """
        gauss = self._extrapolation.shape[1]
        relative = conductivity * (gauss / conductivity[:gauss].sum(axis=0))
        both = np.array([relative, 1 / relative])
        misfit = np.abs(self._extrapolation @ both[:, :gauss] - both[:, gauss:])
        return _ERROR_PER_MISFIT / misfit.shape[1] * np.maximum(*misfit.sum(axis=1))


def _clear_of(kinks: FloatArray, y: FloatArray, margin: float) -> FloatArray:
    """The samples, with those within `margin` of a kink moved that far into their cell.

    The mesh follows a kink only so closely, which can leave a sliver of its other side in a cell.
    """
    near = kinks.searchsorted(y - margin) < kinks.searchsorted(y + margin)
    inwards = np.add.reduce(y) / len(y) - y
    return y + near * np.minimum(np.maximum(inwards, -margin), margin)


@cache
def _tables(element: Element) -> tuple[np.ndarray, FloatArray, FloatArray, FloatArray]:
    """The samples; the shape functions and their two slopes there; Gauss points to corners."""
    gauss, corners = element.quadrature[0], CORNERS[element.corners]
    corners = corners + _INSET * (corners.mean() - corners)
    points = np.concatenate([gauss, corners])
    gradients = element.gradients(points)
    extrapolation = element.values(corners) @ np.linalg.pinv(element.values(gauss))
    return points, element.values(points), np.array([gradients.real, gradients.imag]), extrapolation

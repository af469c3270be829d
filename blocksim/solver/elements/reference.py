"""Shape functions and quadrature on the unit line, triangle and square.

The basis is hierarchical. Each corner has its linear (or bilinear) function. A quadratic element
adds a bubble for each side, whose coefficient is the field's height above the chord at the side's
middle. On the square that makes the eight-node serendipity element.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray, IntArray

LINE, TRIANGLE, SQUARE = 2, 3, 4
"""A shape is named by its number of corners."""

CORNERS = {
    LINE: np.array([0j, 1]),
    TRIANGLE: np.array([0, 1, 1j]),
    SQUARE: np.array([0, 1, 1 + 1j, 1j]),
}
CURVATURE = np.array([1, -2, 1]) * np.sqrt(5) / 9
"""From values at a line's three Gauss points to the root mean square of their quadratic part."""
_DIRECTIONS: dict[int, list[complex]] = {LINE: [1], TRIANGLE: [1, 1j - 1, 1j], SQUARE: [1, 1j]}
"""|∇u|² on any cell is a weighted sum of the squared derivatives along these."""


@dataclass(frozen=True, eq=False)
class Kernel:
    """A linear map from a cell's coefficients to samples, whose weighted squares make an energy."""

    operator: FloatArray
    """(samples, coefficients)."""
    corners: int

    @cached_property
    def products(self) -> FloatArray:
        """(entries, samples): what each sample's weight adds to each entry of `upper_half`."""
        first, second = self.operator.T[upper_half(self.operator.shape[1])]
        return first * second


@cache
def upper_half(size: int) -> IntArray:
    """(2, entries): rows and columns of a symmetric matrix, with each leading block first."""
    return np.array(np.tril_indices(size))[::-1]


@dataclass(frozen=True, eq=False)
class Element:
    """A shape with a polynomial order, 1 or 2."""

    corners: int
    order: int

    def values(self, points: ComplexArray) -> FloatArray:
        """(points, coefficients): the shape functions at points s + it of the unit cell."""
        return self._functions(points.real, points.imag).T

    def gradients(self, points: ComplexArray) -> ComplexArray:
        """(points, coefficients): ∂/∂s + i·∂/∂t of the shape functions."""
        # A central difference is exact for functions that are quadratic in each coordinate.
        along_s, along_t = (self.values(points + h) - self.values(points - h) for h in (0.5, 0.5j))
        return along_s + 1j * along_t

    @cached_property
    def quadrature(self) -> tuple[ComplexArray, FloatArray]:
        """Gauss points, and weights that add up to 1. They integrate the mass matrix exactly."""
        if self.corners == TRIANGLE:
            # Strang and Fix's six points, of degree 4.
            near = (8 - 10**0.5 + np.array([[1], [-1]]) * (38 - 44 * 0.4**0.5) ** 0.5) / 18
            points = near * (1 + 1j) + (1 - 3 * near) * CORNERS[TRIANGLE]
            spread = (213125 - 53320 * 10**0.5) ** 0.5
            return points.ravel(), np.repeat([620 + spread, 620 - spread], 3) / 3720
        places, weights = 0.5 + 0.15**0.5 * np.array([-1, 0, 1]), np.array([5, 8, 5]) / 18
        if self.corners == LINE:
            return places + 0j, weights
        return (places + 1j * places[:, None]).ravel(), np.outer(weights, weights).ravel()

    @cached_property
    def mass(self) -> Kernel:
        """Samples the field at the Gauss points."""
        return Kernel(self.values(self.quadrature[0]), self.corners)

    @cached_property
    def stiffness(self) -> tuple[Kernel, FloatArray]:
        """Samples the derivative along each direction at the Gauss points; and their weights."""
        return self._derivatives(*self.quadrature)

    @cached_property
    def uniform_stiffness(self) -> tuple[Kernel, FloatArray]:
        """As `stiffness`, at as few points as are exact for a coefficient that is uniform."""
        if self.corners != TRIANGLE:
            return self.stiffness
        return self._derivatives(np.array([0.5, 0.5 + 0.5j, 0.5j]), np.full(3, 1 / 3))

    @cached_property
    def fewest_gradients(self) -> tuple[Kernel, FloatArray]:
        """As `uniform_stiffness`, with as few samples as there are independent derivatives."""
        kernel, weights = self.stiffness
        blocks = np.split(kernel.operator, len(kernel.operator) // len(weights))
        rows = np.concatenate(_independent(np.sqrt(weights) * np.array(blocks)))
        return Kernel(rows, self.corners), np.ones((len(rows) // len(blocks), 1))

    @cached_property
    def fewest_values(self) -> Kernel:
        """As `mass` with its weights taken in, and with as few samples as are independent."""
        weighted = np.sqrt(self.quadrature[1][:, None]) * self.mass.operator
        return Kernel(_independent(weighted[None])[0], self.corners)

    @cached_property
    def means(self) -> FloatArray:
        """(3, coefficients): the means over the cell of the shape functions, ∂/∂s and ∂/∂t."""
        points, weights = self.quadrature
        slopes = weights @ self.gradients(points)
        return np.array([weights @ self.values(points), slopes.real, slopes.imag])

    @cached_property
    def poisson_bracket(self) -> FloatArray:
        """The matrix of ∫ (∂u/∂x · ∂v/∂y − ∂u/∂y · ∂v/∂x), which is the same on every cell."""
        points, weights = self.quadrature
        gradients = self.gradients(points)
        area = 0.5 if self.corners == TRIANGLE else 1.0
        return area * ((gradients.conj().T * weights) @ gradients).imag

    def _derivatives(self, points: ComplexArray, weights: FloatArray) -> tuple[Kernel, FloatArray]:
        gradients = self.gradients(points)
        rows = [(gradients * np.conj(direction)).real for direction in _DIRECTIONS[self.corners]]
        return Kernel(np.concatenate(rows), self.corners), weights[:, None]

    def _functions(self, s: FloatArray, t: FloatArray) -> FloatArray:
        if self.corners == LINE:
            hats, bubbles = [1 - s, s], [s * (1 - s)]
        elif self.corners == TRIANGLE:
            hats, bubbles = [1 - s - t, s, t], [(1 - s - t) * s, s * t, t * (1 - s - t)]
        else:
            hats = [(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t]
            bubbles = [hats[0] * s, hats[1] * t, hats[2] * (1 - s), hats[3] * (1 - t)]
        return np.array(hats if self.order == 1 else [*hats, *(4 * each for each in bubbles)])


def _independent(operators: FloatArray) -> FloatArray:
    """For each operator, one with the same sums of squares and as few rows as they all allow."""
    rotation, sizes, _ = np.linalg.svd(operators, full_matrices=False)
    rank = (sizes > 1e-9).sum(axis=1).max()
    return rotation[..., :rank].swapaxes(1, 2) @ operators


@cache
def element(corners: int, order: int) -> Element:
    """The one element of a shape and an order, with its tables."""
    return Element(corners, order)

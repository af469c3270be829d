"""The regression of measured conductivity on density, and the scatter round it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike
from scipy.special import nctdtrit, ndtri, stdtrit

from blocksim.arrays import FloatArray

_FRACTILE = _CONFIDENCE = 0.9
_CURVE_POINTS = 9
"""Straight pieces between these miss a parabola by 1/64 of what its chord does."""
_FEWEST_FOR_A_CURVE = 6
_SIGNIFICANCE = 0.001
"""How often scatter alone makes straight data pass for curved."""
_LEAST_BEND = 0.01
"""The share of λ by which a curve must leave the line: a hot plate is no more exact."""


@dataclass(frozen=True, eq=False)
class DensityLine:
    """λ in W/(m K) as a polynomial in the density in kg/m³, by ordinary least squares."""

    polynomial: Polynomial
    cofactors: FloatArray
    """(XᵀX)⁻¹, in the polynomial's own scaled variable."""
    freedom: int
    """Measurements less coefficients."""
    scatter: float | None
    """The residuals' standard deviation, W/(m K); None without a degree of freedom."""

    @classmethod
    def through(cls, density: FloatArray, conductivity: FloatArray) -> Self:
        """A straight line, or a parabola where the data clearly bend. It needs two densities."""
        line = cls._of_degree(1, density, conductivity)
        if len(np.unique(density)) < _FEWEST_FOR_A_CURVE:
            return line
        curve = cls._of_degree(2, density, conductivity)
        error = (curve.scatter or 0.0) * np.sqrt(curve.cofactors[2, 2])
        least = stdtrit(curve.freedom, 1 - _SIGNIFICANCE / 2) * error
        bend = np.abs(curve.polynomial(density) - line.polynomial(density)) / conductivity
        is_clear = abs(curve.polynomial.coef[2]) > least and bend.max() > _LEAST_BEND
        return curve if is_clear else line

    @classmethod
    def _of_degree(cls, degree: int, density: FloatArray, conductivity: FloatArray) -> Self:
        polynomial = Polynomial.fit(density, conductivity, degree)
        design, freedom = _powers(polynomial, density), len(density) - degree - 1
        squares = float(np.sum((polynomial(density) - conductivity) ** 2))
        scatter = (squares / freedom) ** 0.5 if freedom else None
        return cls(polynomial, np.linalg.pinv(design.T @ design).astype(float), freedom, scatter)

    @property
    def is_straight(self) -> bool:
        return len(self.polynomial.coef) == 2

    def coefficients(self) -> tuple[FloatArray, FloatArray | None]:
        """The coefficients of 1, ρ and perhaps ρ², and their standard errors."""
        offset, scale = self.polynomial.mapparms()
        size = len(self.polynomial.coef)
        unscale = np.array(
            [[1, offset, offset**2], [0, scale, 2 * offset * scale], [0, 0, scale**2]]
        )[:size, :size]
        spread = np.sqrt(np.diag(unscale @ self.cofactors @ unscale.T))
        return (
            unscale @ self.polynomial.coef,
            None if self.scatter is None else self.scatter * spread,
        )

    def points(self) -> list[list[float]]:
        """The line as `conductivity_by_density`: over the measured range, to five digits."""
        low, high = self.polynomial.domain
        densities = np.linspace(low, high, 2 if self.is_straight else _CURVE_POINTS)
        # Outwards to whole kg/m³, so that every measured density lies within.
        densities = np.unique(
            [np.floor(low + 1e-9), *densities[1:-1].round(), np.ceil(high - 1e-9)]
        )
        return [[float(rho), float(f"{self.polynomial(rho):.5g}")] for rho in densities]

    def upper_fractile(self, density: ArrayLike) -> FloatArray | None:
        """The λ that 90 % of specimens of this density stay below, with 90 % confidence.

        It is the one-sided tolerance limit of a regression, from the non-central t distribution,
        and assumes normal scatter of one size at all densities.
        """
        if self.scatter is None:
            return None
        at = np.atleast_1d(np.asarray(density, float))
        powers = _powers(self.polynomial, at)
        root = np.sqrt(np.sum(powers @ self.cofactors * powers, axis=1))
        factor = root * nctdtrit(self.freedom, ndtri(_FRACTILE) / root, _CONFIDENCE)
        return np.asarray(self.polynomial(at) + factor * self.scatter)


def _powers(polynomial: Polynomial, density: FloatArray) -> FloatArray:
    offset, scale = polynomial.mapparms()
    return np.vander(offset + scale * density, len(polynomial.coef), increasing=True)

"""Quadratic elements along z, and the slices of a wall in which conductivities are given."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from blocksim.arrays import FloatArray, IntArray, sums_by
from blocksim.solver.mesh.extrusion import Steps

_GAUSS = {count: np.polynomial.legendre.leggauss(count) for count in (2, 3)}


@dataclass(frozen=True, eq=False)
class Samples:
    """Values or slopes of a field in z, scaled so that their squares add up to an integral."""

    operator: FloatArray
    """(samples, nodes)."""
    starts: IntArray
    """Where the samples of each slice start, and where the last ones end."""

    @cached_property
    def slices(self) -> list[slice]:
        """The samples of each slice."""
        return [slice(*ends) for ends in pairwise(self.starts.tolist())]

    def squares(self, field: FloatArray) -> FloatArray:
        """The integral over each slice, for one function of z."""
        return np.add.reduceat((self.operator @ field) ** 2, self.starts[:-1])

    def matrix(self, coefficients: FloatArray) -> FloatArray:
        """The matrix of the integral, with a coefficient for each slice."""
        return (self.operator.T * coefficients.repeat(np.diff(self.starts))) @ self.operator


class Upright:
    """Fields in z, given by their values on the steps' lines and half-way between them.

    Conductivities are given slice by slice. A slice is a whole level; or, where they are `sampled`
    because they follow the field, one of the three Gauss points of a step.
    """

    def __init__(self, steps: Steps, sampled: bool = False) -> None:
        self.steps, self.sampled, self.size = steps, sampled, steps.nodes
        self.heights = np.diff(steps.lines)
        self.z = np.interp(np.arange(self.size) / 2, np.arange(len(steps.lines)), steps.lines)
        self.slice_of = np.arange(3 * len(self.heights)) if sampled else steps.level.repeat(3)
        """For each Gauss point, its slice."""
        self.gauss = (_GAUSS[3][0] + 1) / 2
        """The Gauss points' places within a step."""
        self.weights = np.outer(self.heights, _GAUSS[3][1] / 2).ravel()
        """The height that each Gauss point stands for."""
        self.thickness: FloatArray = sums_by(self.slice_of, self.weights)
        self.level = steps.level.repeat(3) if sampled else np.arange(len(self.thickness))
        """This and `thickness` are given for each slice."""

    def at(self, places: FloatArray, slopes: bool = False) -> FloatArray:
        """(steps · places, nodes): the values, or the slopes, at these shares of every step."""
        step = np.arange(len(self.heights)).repeat(len(places))
        return self._operator(step, np.tile(places, len(self.heights)), slopes)

    def at_heights(self, z: FloatArray) -> FloatArray:
        """(heights, nodes): the values at any z."""
        step = self.steps.lines[1:-1].searchsorted(z)
        return self._operator(step, (z - self.steps.lines[step]) / self.heights[step], False)

    @cached_property
    def at_gauss(self) -> tuple[FloatArray, FloatArray]:
        """The values and the slopes at the Gauss points."""
        return self.at(self.gauss), self.at(self.gauss, slopes=True)

    @cached_property
    def values(self) -> Samples:
        """For ∫ c·u² dz."""
        return self._samples(3, False)

    @cached_property
    def slopes(self) -> Samples:
        """For ∫ c·(∂u/∂z)² dz."""
        return self._samples(3 if self.sampled else 2, True)

    @cached_property
    def integrals(self) -> FloatArray:
        """The integral of each shape function."""
        return self.weights @ self.at_gauss[0]

    def means(self, slopes: bool = False) -> FloatArray:
        """(slices, nodes): the mean of a field, or of its slope, in each slice."""
        weighted = self.weights[:, None] * self.at_gauss[slopes]
        return np.add.reduceat(weighted, self.values.starts[:-1]) / self.thickness[:, None]

    def ramp(self, slopes: FloatArray) -> FloatArray:
        """The function that rises from 0 with about this slope in each slice."""
        rises = (self.weights * slopes[self.slice_of]).reshape(-1, 3).sum(axis=1)
        return np.interp(self.z, self.steps.lines, np.append(0, rises.cumsum()))

    def modes(self, coefficients: FloatArray, pinned: bool = False) -> FloatArray:
        """(modes, nodes): the eigenfunctions of −(c·u′)′ = μ·c·u, with a c for each slice.

        They are periodic where the steps are, and else flat at the ends, or 0 there if `pinned`.
        """
        basis = np.eye(self.size)
        if self.steps.periodic:
            basis[0, -1] = 1
            basis = basis[:-1]
        elif pinned:
            basis = basis[1:-1]
        modes = self._eigenfunctions(basis, coefficients)
        if self.steps.periodic or not pinned:
            modes[0] = 1  # As it would be without rounding.
        return modes

    def level_modes(self, pinned: bool = False) -> FloatArray:
        """The same for each level alone, with 0 in the others and on the interfaces."""
        own = np.repeat(self.steps.level, 2)
        below, above = np.append(own[0], own), np.append(own, own[-1])
        inner = below == above
        if pinned or self.steps.periodic:
            inner[[0, -1]] = False
        bases = (np.eye(self.size)[inner & (above == level)] for level in np.unique(own))
        return np.vstack([self._eigenfunctions(each, 1 + 0 * self.thickness) for each in bases])

    def _eigenfunctions(self, basis: FloatArray, coefficients: FloatArray) -> FloatArray:
        from scipy.linalg import eigh

        stiffness, mass = (
            basis @ samples.matrix(coefficients) @ basis.T for samples in (self.slopes, self.values)
        )
        return eigh(stiffness, mass, check_finite=False)[1].T @ basis

    def _operator(self, step: IntArray, s: FloatArray, slopes: bool) -> FloatArray:
        local = np.array([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])
        if slopes:
            local = np.array([4 * s - 3, 4 - 8 * s, 4 * s - 1]) / self.heights[step]
        operator = np.zeros((len(s), self.size))
        operator[np.arange(len(s)), 2 * step + np.arange(3)[:, None]] = local
        return operator

    def _samples(self, count: int, slopes: bool) -> Samples:
        places, weights = _GAUSS[count]
        scale = np.sqrt(np.outer(self.heights, weights / 2)).reshape(-1, 1)
        slices = self.slice_of if count == 3 else self.steps.level.repeat(count)
        starts = slices.searchsorted(np.arange(len(self.thickness) + 1))
        return Samples(scale * self.at((places + 1) / 2, slopes), starts)

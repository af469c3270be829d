"""Solve (K + iωM)·u = f for many ω at once, by projection on a small real subspace.

The subspace grows by preconditioned residuals (Davidson, 1975). With an exact factor of K + σM
that is the Padé approximation by block Lanczos (Feldmann and Freund, 1995). Only real products and
real factors are needed, and the projected system gives the response at longer periods for nothing.

There are two fields, one for a swing in each air. Each is a given lift plus a part in the subspace.
Their energies, which are not conjugated, are the admittances times the area.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from blocksim.arrays import ComplexArray, FloatArray, ScalarArray

MatrixProduct = Callable[[FloatArray], FloatArray]

FAINTEST = 1e-9
"""The coupling of the two faces is resolved down to this share of their own admittances."""
_MOST_VECTORS = 240
_WEAKEST = 2e-3
"""A residual's direction that has less than this share of the strongest's energy can wait."""
_NEW = 1e-14
"""The share of a vector's energy that must lie outside the subspace."""
FIGURES = np.array(
    [[[1, 0], [1, 0]], [[0, 1], [0, 1]], [[1, 0], [0, 1]], [[1, 0], [1, 1]], [[0, 1], [1, 1]]],
    float,
)
"""(figures, 2, fields): the pairs of fields whose energies are the two admittances, the
transmittance, and the two heat capacities."""


class Pencil(NamedTuple):
    """K and M, as products with flat fields."""

    stiffness: MatrixProduct
    mass: MatrixProduct
    precondition: MatrixProduct
    """Roughly the inverse of K + `shift`·M. It keeps the constraints, and may change its load."""
    shift: float
    lifts: FloatArray
    """(2, nodes): a steady field, and 1 less that."""
    residual: FloatArray
    """K times the first lift, less its load."""
    conductance: float
    """The energy of either lift in K."""


class ReducedModel(NamedTuple):
    """The energies at any frequency, as a sum over the modes of the subspace."""

    stiffness: FloatArray
    """(2 + modes, 2): of the lifts and then the modes, with the lifts."""
    mass: FloatArray
    times: FloatArray
    """Each mode's M over its K + `shift`·M, s."""
    shift: float

    def __call__(self, frequencies: FloatArray) -> ScalarArray:
        """(frequencies, 2, 2), for angular frequencies in 1/s."""
        rates: ScalarArray = 1j * frequencies[:, None, None]
        joint: ScalarArray = self.stiffness + rates * self.mass
        amplitudes = joint[:, 2:] / (1 + (rates - self.shift) * self.times[:, None])
        return joint[:, :2] - joint[:, 2:].swapaxes(1, 2) @ amplitudes


def figure_sizes(energies: ComplexArray) -> FloatArray:
    """The modulus of each of the `FIGURES`; no less than the faintest, for the transmittance."""
    sizes = np.abs(((FIGURES[:, 0] @ energies) * FIGURES[:, 1]).sum(axis=1))
    sizes[2] = max(sizes[2], FAINTEST * (sizes[0] * sizes[1]) ** 0.5)
    return sizes + 1e-300


class Subspace:
    """The two lifts, followed by vectors that are orthonormal in K + σM."""

    def __init__(self, pencil: Pencil) -> None:
        self._pencil, self._size = pencil, 2
        self._rows = np.empty((3, 24, len(pencil.residual)))
        """The vectors, and their products with K and with M."""
        self._rows[0, :2] = pencil.lifts
        self._rows[1, :2] = pencil.residual, -pencil.residual
        self._rows[2, :2] = [pencil.mass(lift) for lift in pencil.lifts]
        self._projected = np.zeros((2, _MOST_VECTORS + 4, _MOST_VECTORS + 4))
        self._projected[0, :2, :2] = pencil.conductance * np.array([[1, -1], [-1, 1]])
        self._projected[1, :2, :2] = pencil.lifts @ self._rows[2, :2].T

    def converge(self, frequency: float, accuracy: float) -> float:
        """Grow until the `FIGURES` are good to a relative `accuracy`; return the one reached."""
        while True:
            weights, energies = self._solved(frequency)
            _, by_stiffness, by_mass = self._rows[:, : self._size]
            residuals = _parts(weights) @ by_stiffness + _parts(1j * frequency * weights) @ by_mass
            corrections = np.array([self._pencil.precondition(each.copy()) for each in residuals])
            gram = corrections @ residuals.T
            left = np.abs(((FIGURES @ (gram[:2, :2] + gram[2:, 2:])) * FIGURES).sum(axis=2))
            sizes = figure_sizes(energies)
            error = float((np.sqrt(left.prod(axis=1)) / sizes).max())
            if error <= accuracy or self._size >= _MOST_VECTORS:
                return error
            scale = np.tile(sizes[:2], 2) ** -0.5
            strengths, directions = np.linalg.eigh(gram * scale * scale[:, None])
            strong = strengths > _WEAKEST * strengths[-1]
            mixtures = (directions[:, strong] / np.sqrt(strengths[strong])).T * scale
            if not self._extended(mixtures @ corrections):
                return error

    def fields(self, frequency: float) -> ComplexArray:
        """(2, nodes)."""
        parts = _parts(self._solved(frequency)[0]) @ self._rows[0, : self._size]
        return parts[:2] + 1j * parts[2:]

    def model(self) -> ReducedModel:
        """What is left of the subspace without its vectors."""
        stiffness, mass = self._projected[:, : self._size, : self._size]
        shift, times, change = self._pencil.shift, np.empty(0), np.eye(self._size)
        if self._size > 2:
            inner = mass[2:, 2:]
            times, change[2:, 2:] = eigh(
                inner, stiffness[2:, 2:] + shift * inner, check_finite=False
            )
        return ReducedModel(change.T @ stiffness[:, :2], change.T @ mass[:, :2], times, shift)

    def _solved(self, frequency: float) -> tuple[ComplexArray, ComplexArray]:
        """(2, vectors): the fields in the subspace; and their energies."""
        stiffness, mass = self._projected[:, : self._size, : self._size]
        matrix = stiffness + 1j * frequency * mass
        weights = np.eye(2, self._size, dtype=complex)
        weights[:, 2:] = -np.linalg.solve(matrix[2:, 2:], matrix[2:, :2]).T
        return weights, weights @ matrix[:, :2]

    def _extended(self, new: FloatArray) -> bool:
        """Add what is new in vectors of about unit energy; False where nothing is."""
        pencil, start = self._pencil, self._size
        vectors, by_stiffness, by_mass = self._rows[:, 2:start]
        for _ in range(2):  # Once leaves too much, where most of a vector is known.
            new = new - (new @ by_stiffness.T + pencil.shift * (new @ by_mass.T)) @ vectors
        rows = np.array([(each, pencil.stiffness(each), pencil.mass(each)) for each in new])
        energies, directions = np.linalg.eigh(new @ (rows[:, 1] + pencil.shift * rows[:, 2]).T)
        kept = energies > _NEW
        self._size = end = start + int(kept.sum())
        if end > self._rows.shape[1]:
            former, self._rows = self._rows, np.empty((3, end + end // 2, new.shape[1]))
            self._rows[:, :start] = former[:, :start]
        mixtures = (directions[:, kept] / np.sqrt(energies[kept])).T
        self._rows[:, start:end] = mixtures @ rows.swapaxes(0, 1)
        border = self._rows[1:, :end] @ self._rows[0, start:end].T
        self._projected[:, :end, start:end] = border
        self._projected[:, start:end, :end] = border.swapaxes(1, 2)
        return end > start


def _parts(rows: ComplexArray) -> FloatArray:
    return np.concatenate([rows.real, rows.imag])

"""Plane layers with a wall's resistance and heat capacity, fitted to its periodic response.

After Kossecka and Kosny (1997). The response depends on each layer's resistance and heat capacity
alone, so those are fitted. The thicknesses are chosen afterwards.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray
from blocksim.physics.layers import Admittances, layer_admittances

GOOD_FIT = 0.02
"""The misfit in the transmittance and the inside admittance above which a user is warned."""

_FREQUENCIES = np.array([1, 2, 1 / 5])
"""Multiples of the one that was asked for. Weather has its harmonics and slower changes too."""
_BROAD = np.array([[1, 0.05, 0.1], [0.5, 0.03, 0.05], [1, 0.02, 0.15]])
"""Weights of the inside admittance, the outside one and the transmittance, at each frequency."""
_NARROWER = np.array([[1, 0.01, 0.03], [0.3, 0.01, 0.02], [1, 0.005, 0.04]])
_NARROW = np.array([[1, 0.002, 0.005], [0.05, 0.001, 0.003], [1, 0.001, 0.005]])
_EVEN = [[1, 2, 3, 2, 1]] * 2
"""Shares of the resistance and of the heat capacity to start from: a uniform wall."""
_LUMPED = [[2, 1, 10, 70, 10, 1, 2], [1, 10, 1, 70, 1, 10, 1]]
"""Heat that takes a bridge arrives early for its strength, as it does through separate masses."""
_GRADED = [[1, 3, 9, 18, 9, 3, 1]] * 2
_ATTEMPTS = (
    (_EVEN, _BROAD, 0.01),
    (_LUMPED, _NARROWER, 0.018),
    (None, _NARROW, 0.018),
    (_GRADED, _NARROWER, 0.018),
    (None, _NARROW, 0.018),
)
"""A start, or None to go on from the last; the weights; and the misfit that ends the search."""
_CLOSE = 0.003
"""A fit ends once the root of its weighted squares is below this."""
_UNIFORM = 5e-4
_LEAST_SHARE = 0.002
"""Of the resistance and of the heat capacity, in each layer."""
_RESTRAINT = 1.5e-3
"""The misfit that a change of a share by the factor e counts for. It keeps the layers plain."""
_STEP = 1e-6
_FIRST_STEP = 1.5
_LEAST_GAIN = 0.08
_MOST_EVALUATIONS = 40
_THINNEST, _MOST_CONDUCTIVE = 0.003, 5.0
"""m and W/(m K): what EnergyPlus advises."""


class EquivalentWall(NamedTuple):
    """Plane layers that respond as a wall does, listed from the inside."""

    resistances: FloatArray
    """m²K/W."""
    capacities: FloatArray
    """J/(m²K)."""
    misfits: FloatArray
    """Relative, in size and phase together: of the two admittances and the transmittance."""

    @property
    def misfit(self) -> float:
        """The larger of the two that a room feels: the inside admittance and the transmittance."""
        return float(self.misfits[::2].max())

    def thicknesses(self, total: float) -> FloatArray:
        """m. They add up to the `total` and give all layers one diffusivity, within the limits."""
        natural = np.sqrt(self.resistances * self.capacities)
        most = np.maximum(_MOST_CONDUCTIVE * self.resistances, _THINNEST)
        scales = np.sort(np.concatenate([_THINNEST / natural, most / natural]))
        sums = (scales[:, None] * natural).clip(_THINNEST, most).sum(axis=1)
        return (np.interp(total, sums, scales) * natural).clip(_THINNEST, most)


def equivalent_wall(
    response: Callable[[FloatArray], Admittances],
    frequency: float,
    resistance: float,
    capacity: float,
    surfaces: tuple[float, float],
) -> EquivalentWall:
    """The fewest layers of those tried that fit at an angular `frequency`, 1/s; else the best."""
    frequencies, totals = frequency * _FREQUENCIES, np.array([[resistance], [capacity]])
    target = _logarithms(response(frequencies))
    known = np.isfinite(target)
    target = np.where(known, target, 0)

    def misfits(shares: FloatArray) -> ComplexArray:
        """(walls, 3, frequencies), for shares (2, layers, walls)."""
        layers = totals[..., None] * shares
        found = _logarithms(layer_admittances(layers[0], layers[1], surfaces, frequencies))
        return (found - target) * known

    def wall(shares: FloatArray) -> EquivalentWall:
        worst = np.abs(np.expm1(misfits(shares[..., None])[0, :, 0]))
        return EquivalentWall(totals[0] * shares[0], totals[1] * shares[1], worst)

    best = wall(np.ones((2, 1)))
    if best.misfits.max() <= _UNIFORM:
        return best
    logarithms = np.empty(0)
    for start, weights, enough in _ATTEMPTS:
        logarithms = _fitted(misfits, weights, np.log(start) if start else logarithms)
        best = min(best, wall(_shares(logarithms)), key=lambda each: each.misfit)
        if best.misfit <= enough:
            break
    return best


def _logarithms(admittances: Admittances) -> ComplexArray:
    inside, outside, transmittance = admittances
    return np.stack([np.log(inside), np.log(outside), transmittance], axis=-2)


def _shares(logarithms: FloatArray) -> FloatArray:
    """Along the second axis they add up to 1, and none is below the least."""
    parts = np.exp(logarithms - logarithms.max(axis=1, keepdims=True))
    rest = 1 - _LEAST_SHARE * logarithms.shape[1]
    return _LEAST_SHARE + rest * parts / parts.sum(axis=1, keepdims=True)


def _fitted(
    misfits: Callable[[FloatArray], ComplexArray], weights: FloatArray, start: FloatArray
) -> FloatArray:
    """(2, layers): what `_shares` takes, for the resistance and the heat capacity."""
    from scipy.optimize import leastsq

    steps = _STEP * np.eye(start.size, start.size + 1, 1)
    latest: dict[bytes, FloatArray] = {}

    def residuals(change: FloatArray) -> FloatArray:
        """At a point and a step beside it in each direction. All cost little more than one."""
        if (key := change.tobytes()) not in latest:
            changes = change[:, None] + steps
            shares = _shares((start.reshape(-1, 1) + changes).reshape(*start.shape, -1))
            weighted = (weights * misfits(shares)).reshape(start.size + 1, -1)
            latest.clear()
            latest[key] = np.hstack([weighted.real, weighted.imag, _RESTRAINT * changes.T])
            if np.linalg.norm(weighted[0]) < _CLOSE:
                latest[key] *= 0  # The only way to tell MINPACK that this will do.
        return latest[key]

    change, *_ = leastsq(
        lambda change: residuals(change)[0],
        np.zeros(start.size),
        Dfun=lambda change: (residuals(change)[1:] - residuals(change)[0]).T / _STEP,
        full_output=True,
        ftol=_LEAST_GAIN,
        maxfev=_MOST_EVALUATIONS,
        factor=_FIRST_STEP,
        diag=np.ones(start.size),
    )
    return start + change.reshape(start.shape)

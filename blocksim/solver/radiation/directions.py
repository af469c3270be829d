"""The directions in which a cavity is looked through.

They are even, with more that crowd around the edges of a slender cavity: the few rays that run
along a slot carry its heat far. Each factor in their angle to the slot counts about alike.
"""

import math
from typing import NamedTuple

import numpy as np

from blocksim.arrays import BoolArray, ComplexArray, FloatArray, IntArray, ranges, sums_by

_STOUT, _MOST_SLENDER = 0.2, 2e-4
"""Width over length: from which on directions are even, and below which they crowd no further."""
_MOST_BEARINGS = 4
"""Slots that bend get more directions, as for up to this many straight ones."""
_ERROR = 4.0
"""Over the square of the even directions. The most that was found is 0.6 on the random sections 0
to 131, and 3.3 on 150 straight and bent slots from 0.3 mm wide."""
_FEWEST, _MOST = 16, 400


def directions_for(tolerance: float) -> int:
    """As many even ones as keep their error to 0.4 of the tolerance, were all heat radiated."""
    return min(max(math.ceil(math.sqrt(_ERROR / (0.4 * tolerance))), _FEWEST), _MOST)


def angle_error(even: int) -> float:
    """An estimate of the relative error in the radiant heat from taking so few directions."""
    return _ERROR / even**2


class Directions(NamedTuple):
    """The directions through some cavities, in the order of their `owner`."""

    owner: IntArray
    heading: ComplexArray
    angle: FloatArray
    """What each stands for. Those of a cavity add up to π."""


def directions_of(
    steps: ComplexArray, areas: FloatArray, mirrored: BoolArray, even: int
) -> Directions:
    """For cavities with these (cavities, edges) vectors, padded with 0, and `even` directions each.

    Those of a `mirrored` cavity are mapped onto one another by a mirror across x.
    """
    lengths = np.abs(steps)
    perimeter = lengths.sum(axis=1)
    width = (4 * areas / perimeter**2).clip(_MOST_SLENDER, _STOUT)[:, None]
    size = 2 ** math.ceil(math.log2(4 * math.pi / width.min()))
    grid = np.linspace(0, math.pi, size + 1)

    # The share of the perimeter that runs in each direction, blurred by a peak of that width.
    bins = np.rint(np.angle(steps) * (size / math.pi)).astype(np.intp) % size
    bins += size * np.arange(len(steps))[:, None]
    shares = sums_by(bins.ravel(), (lengths / perimeter[:, None]).ravel(), size * len(steps))
    spectrum = np.fft.rfft(shares.reshape(-1, size))
    spectrum[mirrored] = spectrum[mirrored].real
    peak = (width**2 + np.sin(grid[:-1]) ** 2) ** -0.5
    crowding = np.fft.irfft(spectrum * np.fft.rfft(peak)) / peak.mean(axis=1, keepdims=True)
    bearings = np.minimum(
        peak.max(axis=1) / (peak.mean(axis=1) * crowding.max(axis=1)), _MOST_BEARINGS
    )
    more = bearings * np.log10(_STOUT / width[:, 0])
    density = 1 + more[:, None] * np.hstack([crowding, crowding[:, :1]])

    counts = 2 * np.ceil(even / 2 * (1 + more) - 0.01).astype(np.intp)
    owner, place = ranges(0 * counts, counts)
    below = density.cumsum(axis=1) - (density + density[:, :1]) / 2
    # The cavities follow one another on one axis, so that one interpolation serves them all.
    below = (below / below[:, -1:] + 2 * np.arange(len(steps))[:, None]).ravel()
    wanted = 2 * owner + (place + 0.5) / counts[owner]
    angle = 1 / np.interp(wanted, below, density.ravel())
    heading = np.exp(1j * np.interp(wanted, below, np.tile(grid, len(steps))))
    return Directions(owner, heading, angle * (math.pi / sums_by(owner, angle))[owner])

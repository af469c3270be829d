"""The kinds of array that every part passes around, and a few operations on them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]
ComplexArray = NDArray[np.complex128]
ScalarArray = NDArray[Any]
"""Real or complex."""

_TINY = 1e-100
_SPECK = complex(_TINY, _TINY)


def sums_by(index: IntArray, values: ScalarArray, size: int = 0) -> ScalarArray:
    """For each number from 0 to at least `size` − 1, the sum of the values with that index."""
    if values.dtype.kind == "c":
        return np.bincount(index, values.real, size) + 1j * np.bincount(index, values.imag, size)
    return np.bincount(index, values, size)


def without_underflow(values: ScalarArray) -> ScalarArray:
    """Coordinates that are all but 0 as 0. GEOS's quadtree never ends on subnormal lengths."""
    return (values + _TINY) - _TINY if values.dtype.kind == "f" else (values + _SPECK) - _SPECK


def nearest_share(offset: ComplexArray, step: ComplexArray) -> FloatArray:
    """Where on the segment from 0 to `step` the point nearest to `offset` lies, from 0 to 1."""
    return ((offset * step.conj()).real / (np.abs(step) ** 2 + 1e-300)).clip(0, 1)


def ranges(starts: IntArray, stops: IntArray) -> tuple[IntArray, IntArray]:
    """Every pair (i, j) with j in range(starts[i], stops[i])."""
    counts = stops - starts
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (stops - np.cumsum(counts))[owner]

"""The fields of a periodic response, over the whole section or one whole block of a wall."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray
from blocksim.model.geometry.section import Section
from blocksim.solver.field import Field
from blocksim.solver.wall_field import WallField

_ACROSS, _UPWARDS = 48, 40
"""Samples for the mean over a plane of the wall."""


class Depths(NamedTuple):
    """The mean over each plane of the wall."""

    y: FloatArray
    """From the inside face, m."""
    swing: ComplexArray


@dataclass(frozen=True, eq=False)
class WaveField:
    """The temperature is mean + Re(swing·exp(iωt)), where the outside air's is 1 K·cos ωt.

    All three parts have one mesh, and hold their values as its `temperature`.
    """

    section: Section
    mean: Field | WallField
    real: Field | WallField
    imaginary: Field | WallField

    def by_depth(self, count: int) -> Depths:
        """The mean swing over planes at `count` evenly spaced depths."""
        y = np.linspace(0, self.section.thickness, count)
        x = (np.arange(_ACROSS) + 0.5) * (self.section.width / _ACROSS)
        across, through = (each.ravel() for each in np.meshgrid(x, y))
        means = []
        for part in (self.real, self.imaginary):
            if isinstance(part, WallField):
                z = (np.arange(_UPWARDS) + 0.5) * (part.z[-1] / _UPWARDS)
                values = part.temperature_at(across, through, z).mean(axis=0)
            else:
                values = part.temperature_at(across, through)
            means.append(values.reshape(count, -1).mean(axis=1))
        return Depths(y, means[0] + 1j * means[1])

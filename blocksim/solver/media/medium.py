"""The conductivities of a section's regions, and the rules by which they follow the field."""

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.limits import MAX_CONTRAST
from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.model.geometry.stack import OPEN_HEIGHT
from blocksim.model.materials import Law
from blocksim.physics.cavity import (
    CAVITY_MODELS,
    CavityConductivity,
    CavityState,
    effective_emissivity,
)

_SHARES = np.mgrid[0:1:9j, 0:1:9j]
"""Of the range of temperature, and of the thickness, at which laws are surveyed."""


class Medium:
    """What fills the regions of a section, whatever the mesh.

    Fields are given as θ, which is 1 in the inside air and 0 in the outside air, so that equal air
    temperatures need no special case. A wall gives its cavities their `height`, and a `breadth`
    that is not NaN where it differs from their shape's, m. `radiation_factors` multiply the
    radiation of the cavities' rule, in place of radiosity.
    """

    def __init__(
        self,
        case: Case,
        section: Section,
        breadth: FloatArray | None = None,
        height: FloatArray | None = None,
        radiation_factors: FloatArray | None = None,
    ) -> None:
        self.section = section
        self.outside = case.outside.temperature
        self.difference = case.inside.temperature - self.outside
        coldest, warmest = sorted((self.outside, case.inside.temperature))
        self.air_range = coldest, warmest
        """The colder and the warmer air, °C."""
        self.laws: dict[int, Law] = {}
        self.spreads: dict[int, float] = {}
        """For each law that also varies with y: the most that the field alone changes its log."""
        uniform = [1.0] * (len(section.materials) + 1)
        for index, (name, material) in enumerate(section.materials.items()):
            try:
                law = material.law(coldest, warmest, section.unit)
            except InputError as error:
                raise error.within(f"materials.{name}") from None
            if callable(law):
                self.laws[index] = law
                table = law(
                    coldest + (warmest - coldest) * _SHARES[0], case.block.thickness * _SHARES[1]
                )
                uniform[index] = table[4, 4]
                if material.kinks():
                    self.spreads[index] = float(np.log((table.max(0) / table.min(0)).max()))
            else:
                uniform[index] = law
        lowest, highest = min(uniform), max(uniform)
        if highest > MAX_CONTRAST * lowest:
            raise InputError(
                f"conductivities of {lowest:g} and {highest:g} W/(m K) differ by more than the "
                f"limit of {MAX_CONTRAST:.0e}; a ratio of a million already acts as an infinite one"
            )
        self.typical = np.array(uniform, float)[section.material_index]
        """For each region its conductivity; a guess, where that follows the field."""

        self.area = section.cavity_areas
        x0, y0, x1, y1 = section.cavity_boxes.T
        self.depth = np.sqrt(self.area * (y1 - y0) / (x1 - x0))
        self._breadth = self.area / self.depth
        if section.cut_cavities:
            self._breadth[section.endless] = np.inf
        if breadth is not None:
            self._breadth = np.where(np.isnan(breadth), self._breadth, breadth)
        given = case.air.height * section.unit if case.air.height else OPEN_HEIGHT
        self._height = given if height is None else height
        self._emissivity = effective_emissivity(*section.emissivity.T)
        if case.air.radiation == "radiosity":
            # Side walls radiate even where one wall is a mirror, and a factor must reach that.
            self._emissivity = np.maximum(self._emissivity, 1e-12)
        self._rule = CAVITY_MODELS[case.air.model]
        self._factors = radiation_factors
        self.needs_span = case.air.model == "iso10077"
        self.radiosity = case.air.radiation == "radiosity" and radiation_factors is None
        self.radiosity &= len(self.area) > 0
        self._surfaces = case.inside.resistance, case.outside.resistance
        # Air conducts less than the skeleton, and takes more than its share of the drop.
        surface, slope = self.even_field(self.typical[0] / 2)
        state = self.cavity_state(surface - slope * (y0 + y1) / 2, 1.5 * slope)
        self.guess = self.cavity_conductivity(state)
        self.typical[1 : len(self.area) + 1] = (
            self.guess.air if self.radiosity else self.guess.total
        )

    def even_field(self, conductivity: float) -> tuple[float, float]:
        """θ at the inside face of a uniform block, and its fall per metre."""
        thickness = self.section.thickness
        flux = 1 / (thickness / conductivity + sum(self._surfaces))
        return 1 - flux * self._surfaces[0], flux / conductivity

    def temperature(self, theta: FloatArray) -> FloatArray:
        """θ in °C."""
        return self.outside + self.difference * theta

    def nodal_temperature(self, theta: FloatArray, vertices: int) -> FloatArray:
        """θ in °C as the elements hold it: values at the `vertices`, and then differences."""
        temperature = self.difference * theta
        temperature[..., :vertices] += self.outside
        return temperature

    def cavity_state(
        self, theta: FloatArray, slope: FloatArray | float, span: FloatArray | None = None
    ) -> CavityState:
        """The cavities' state from their means of θ and ∂θ/∂y, and the span of θ in them."""
        drop = np.abs(self.depth * (slope * self.difference))
        return CavityState(
            self.depth,
            self._breadth,
            self._height,
            self._emissivity,
            self.temperature(theta),
            drop,
            None if span is None else span * abs(self.difference),
        )

    def cavity_conductivity(self, state: CavityState) -> CavityConductivity:
        """The cavities' conductivities in this state, by the case's cavity rule."""
        parts = self._rule(state)
        if self._factors is None:
            return parts
        return parts._replace(radiation=parts.radiation * self._factors)

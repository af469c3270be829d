"""What all materials that hold water have in common."""

from functools import cached_property
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np
from pydantic import ValidationError, model_validator

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.model.keys.messages import explain
from blocksim.model.materials.base import Law, Material
from blocksim.model.materials.moisture import Moisture, MoistureByMass
from blocksim.model.materials.polynomial_law import PolynomialLaw
from blocksim.physics.fluids import WATER_DENSITY, liquid_temperature
from blocksim.physics.ranges import ROUNDING

_MOISTURE_KEYS = ("moisture", "moisture_by_mass")

_FROST = -0.005
"""°C. A face held at 0 °C comes out a rounding error below it."""


class MoistMaterial(Material):
    """A material whose conductivity follows its moisture."""

    alternatives: ClassVar[tuple[tuple[str, str], ...]] = (_MOISTURE_KEYS,)

    moisture: Moisture | None = None
    """m³ of water per m³ of material, or a profile [[y, moisture], ...] through the block."""
    moisture_by_mass: MoistureByMass | None = None
    """kg of water per kg of dry material, or a profile of it; instead of `moisture`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for one, other in self.alternatives:
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise ValueError(f"give {one} or {other}, not both")
        if self.moisture_by_mass is not None and self.density is None:
            raise ValueError("moisture_by_mass needs the dry density; add density, in kg/m³")
        self._check_model()
        if self.wettest > self.saturation + ROUNDING:
            raise ValueError(self._too_wet())
        self._check_state()
        if self.temperature is not None:
            self.temperature_warnings(self.temperature, self.temperature)
        return self

    @property
    def driest(self) -> float:
        """The lowest moisture anywhere, m³/m³."""
        return min(self._profile[1])

    @property
    def wettest(self) -> float:
        """The highest moisture anywhere, m³/m³."""
        return max(self._profile[1])

    @cached_property
    def has_profile(self) -> bool:
        """Whether the moisture changes through the block."""
        return self.driest < self.wettest

    @property
    def is_wet(self) -> bool:
        return self.wettest > 0

    def dried(self) -> Self:
        if not self.is_wet:
            return self
        keys = type(self).model_fields.keys() - _MOISTURE_KEYS
        try:
            dry = self.model_validate({key: getattr(self, key) for key in keys})
        except ValidationError as error:  # Salt crystallises, and may lack the data for that.
            raise explain(error, Material) from None
        dry.model_fields_set.intersection_update(self.model_fields_set)
        return dry

    def moisture_at(self, y: FloatArray) -> FloatArray:
        return np.interp(y, *self._profile)

    def kinks(self) -> tuple[float, ...]:
        if not self.has_profile:
            return ()
        crossings = (
            y0 + (y1 - y0) * (threshold - water0) / (water1 - water0)
            for threshold in self._thresholds()
            for (y0, water0), (y1, water1) in pairwise(zip(*self._profile, strict=True))
            if (water0 - threshold) * (water1 - threshold) < 0
        )
        return tuple(sorted({*self._profile[0], *crossings}))

    def law(self, coldest: float, warmest: float, unit: float = 0.001) -> float | Law:
        if self.temperature is not None:
            coldest = warmest = self.temperature
        # Nothing in the models changes below 0 °C.
        low, high = max(coldest, 0.0), max(warmest, 0.0)
        law = PolynomialLaw(self, low, high)
        if low < high or self.has_profile:
            return law
        return float(law(np.array([low]), np.zeros(1))[0])

    def temperature_warnings(self, coldest: float, warmest: float) -> list[str]:
        if self.temperature is not None:
            coldest = warmest = self.temperature
        if not self.is_wet:
            return []
        liquid_temperature(max(warmest, 0.0))
        if coldest < _FROST:
            return [
                f"Wet material is as cold as {coldest:.3g} °C. Ice is not modelled, so it is "
                "evaluated at 0 °C there; frozen material conducts better than that."
            ]
        return []

    @cached_property
    def _profile(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The points' y and their moisture by volume; one point, where it is uniform."""
        given, scale = self.moisture or 0.0, 1.0
        if self.moisture_by_mass is not None and self.density is not None:
            given, scale = self.moisture_by_mass, self.density / WATER_DENSITY
        points = given if isinstance(given, tuple) else ((0.0, given),)
        return tuple(y for y, _ in points), tuple(water * scale for _, water in points)

    def _own_moisture(self) -> float:
        if self.has_profile:
            raise InputError("This material's moisture is a profile; say which moisture you mean.")
        return self.wettest

    def _too_wet(self) -> str:
        message = (
            f"a moisture of {self.wettest:.4g} m³/m³ is above saturation, which is "
            f"{self.saturation:.4g} ({self._saturation_cause()}); lower "
        )
        if self.moisture_by_mass is None or self.density is None:
            return message + "the moisture"
        most = self.saturation * WATER_DENSITY / self.density
        return message + f'moisture_by_mass to {most:.4g} kg/kg or less; for percent write "5 %"'

    def _check_model(self) -> None:
        """Raise ValueError where the model's own keys contradict each other."""

    def _check_state(self) -> None:
        """Raise ValueError where the model cannot be evaluated at some moisture that is given."""

    def _saturation_cause(self) -> str:
        return "all of the volume"

    def _thresholds(self) -> tuple[float, ...]:
        """Moistures at which the conductivity has a step or a sharp kink."""
        return ()

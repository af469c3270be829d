"""What every material model offers to the solver."""

from typing import TYPE_CHECKING, Any, ClassVar, Literal, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.model.keys.values import Conductivity, Positive, Spec, Temperature
from blocksim.model.materials.by_density import DensityTable
from blocksim.physics import Estimate
from blocksim.physics.constants import ZERO_CELSIUS
from blocksim.physics.ranges import within

ROOM_TEMPERATURE = 20.0
"""°C at which a material is evaluated outside a block, unless it fixes its own."""


class Law(Protocol):
    """Conductivity in W/(m K) at points given by arrays of one shape."""

    def __call__(
        self, temperature: FloatArray, y: FloatArray, gradient: ArrayLike = 0.0, /
    ) -> FloatArray:
        """Evaluate the conductivity.

        Parameters
        ----------
        temperature : ndarray
            °C.
        y : ndarray
            The distance from the block's inside face, in the case's units.
        gradient : array_like, default 0
            ∂t/∂y, K/m. Only a material that `follows_gradient` needs it.

        Returns
        -------
        ndarray
            W/(m K).
        """


class Material(Spec):
    """The base of all material models."""

    alternatives: ClassVar[tuple[tuple[str, str], ...]] = ()
    """Pairs of keys that say the same in two ways; giving one drops the library entry's other."""
    dry_key: ClassVar[str] = "dry_conductivity"
    """The key that `conductivity_by_density` stands in for, in a model that takes that table."""

    base: str | None = None
    """The library entry that supplies the keys that are not given."""
    if TYPE_CHECKING:
        model: str = ""
    temperature: Temperature | None = None
    """°C at which the material is evaluated; without it, the local temperature."""
    density: Positive | None = None
    """Dry density, kg/m³."""
    specific_heat: Positive | None = None
    """Of the dry material, J/(kg K)."""
    assumed_density: Positive | None = None
    """kg/m³. Stands in for a missing `density` in the heat capacity, but gives no gross density."""

    @property
    def known_density(self) -> float | None:
        """The dry density in kg/m³, unless it is only assumed."""
        return self.density if self.base or "density" in self.model_fields_set else None

    @property
    def is_wet(self) -> bool:
        """Whether the material holds water anywhere."""
        return False

    @property
    def saturation(self) -> float:
        """The most water that the model takes, m³/m³."""
        return 0.0

    @property
    def follows_gradient(self) -> bool:
        """Whether the conductivity depends on the temperature gradient."""
        return False

    def to_dict(self) -> dict[str, Any]:
        """The material as its table in a case file.

        Returns
        -------
        dict
            Only the keys that were given.
        """
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)

    def dried(self) -> Self:
        """The same material without its moisture.

        Returns
        -------
        Material
            With every other key kept. It is this material where that is dry already.
        """
        return self

    def estimate(
        self,
        moisture: ArrayLike | None = None,
        temperature: ArrayLike | None = None,
        *,
        unit: float = 0.001,
    ) -> Estimate:
        """The material's conductivity outside any block.

        Parameters
        ----------
        moisture : array_like, optional
            From 0 to `saturation`, m³/m³. By default the material's own.
        temperature : array_like, optional
            °C, at most 90 where it is wet. By default the material's own, or else 20.
        unit : float, default 0.001
            Metres per unit of the material's `pore_size`.

        Returns
        -------
        Estimate
            `value`, `lower` and `upper`, W/(m K). They are equal for a model that has no band.
        """
        water, t = self._with_defaults(moisture, temperature)
        if self.saturation == 0 and water.any():
            raise InputError(f"This {self.model} material takes no water: its moisture must be 0.")
        found = self._estimate(water, t, unit)
        shape = np.broadcast(water, t).shape
        if np.shape(found.value) == shape:
            return found
        return Estimate(*(np.full(shape, part) for part in found))

    def state(
        self, moisture: ArrayLike | None, temperature: ArrayLike | None
    ) -> tuple[FloatArray, ...]:
        """The moisture and the temperature at which `estimate` evaluates the material.

        Parameters
        ----------
        moisture, temperature : array_like or None
            m³/m³ and °C. None stands for the default of `estimate`.

        Returns
        -------
        moisture, temperature : ndarray
            Broadcast to one shape.
        """
        return np.broadcast_arrays(*self._with_defaults(moisture, temperature))

    def law(self, coldest: float, warmest: float, unit: float = 0.001) -> float | Law:
        """The conductivity as a function that the solver calls in each Picard iteration.

        Parameters
        ----------
        coldest, warmest : float
            The range of temperatures, °C.
        unit : float, default 0.001
            Metres per unit of length of the case.

        Returns
        -------
        float or Law
            W/(m K). It is a number where the conductivity is uniform.
        """
        raise NotImplementedError

    def kinks(self) -> tuple[float, ...]:
        """Where the conductivity has a kink, so that the mesh needs a line.

        Returns
        -------
        tuple of float
            Distances from the block's inside face, in the case's units.
        """
        return ()

    def moisture_at(self, y: FloatArray) -> FloatArray:
        """The water content through the block.

        Parameters
        ----------
        y : ndarray
            Distances from the block's inside face, in the case's units.

        Returns
        -------
        ndarray
            m³/m³.
        """
        return np.zeros(np.shape(y))

    def temperature_warnings(self, coldest: float, warmest: float) -> list[str]:
        """Check the temperatures that a solve found in the material against the model's range.

        Parameters
        ----------
        coldest, warmest : float
            °C. Of a material that is wet in places, only the wet cells count.

        Returns
        -------
        list of str
            The warnings.

        Raises
        ------
        InputError
            Where the model does not hold at all.
        """
        return []

    def key_warnings(self, unit: float) -> list[str]:
        """Check the material's keys for likely slips, and for use beyond its known range.

        Parameters
        ----------
        unit : float
            Metres per unit of length of the case.

        Returns
        -------
        list of str
            The warnings.
        """
        return []

    def _with_defaults(
        self, moisture: ArrayLike | None, temperature: ArrayLike | None
    ) -> tuple[FloatArray, FloatArray]:
        if temperature is None:
            temperature = ROOM_TEMPERATURE if self.temperature is None else self.temperature
        if moisture is None:
            moisture = self._own_moisture()
        water = within("The moisture (m³/m³)", moisture, 0.0)
        t = within("The temperature (°C)", temperature, -ZERO_CELSIUS)
        try:
            np.broadcast(water, t)
        except ValueError:
            raise InputError(
                f"Moistures of shape {water.shape} do not go with temperatures of shape {t.shape}."
            ) from None
        return water, t

    def _own_moisture(self) -> float:
        return 0.0

    def _estimate(self, moisture: FloatArray, temperature: FloatArray, unit: float) -> Estimate:
        raise NotImplementedError


def without_band(conductivity: FloatArray) -> Estimate:
    """The estimate of a model that gives one value only."""
    return Estimate(conductivity[()], conductivity[()], conductivity[()])


class Constant(Material):
    """A material of one conductivity."""

    dry_key: ClassVar[str] = "conductivity"

    model: Literal["constant"] = "constant"
    conductivity: Conductivity
    """W/(m K)."""
    conductivity_by_density: DensityTable | None = None
    """[[density, dry λ], ...], interpolated at `density`; instead of `conductivity`."""

    def law(self, coldest: float, warmest: float, unit: float = 0.001) -> float:
        return self.conductivity

    def _estimate(self, moisture: FloatArray, temperature: FloatArray, unit: float) -> Estimate:
        return without_band(np.full(temperature.shape, self.conductivity))

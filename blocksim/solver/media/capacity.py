"""The heat that a section's materials store."""

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.model.geometry.section import Section
from blocksim.model.warnings import IN_KILOJOULES
from blocksim.physics.constants import AIR_HEAT_CAPACITY, WATER_HEAT_CAPACITY
from blocksim.solver.elements.space import Space

_EXAMPLES = {
    "density": "density = 1400 (kg/m³)",
    "specific_heat": "specific_heat = 1000 (J/(kg K))",
}
_USUAL_SPECIFIC_HEAT = 100, 4500
"""J/(kg K): from below lead's to above water's."""
_CAPACITIES = 1e-3, 1e12
"""J/(m³K). Beyond these, rounding would spoil the solve."""


def dry_capacities(section: Section) -> FloatArray:
    """ρ·c of each region, J/(m³K). Raises InputError, which names every key that is missing."""
    faults, capacities = [], []
    for name, material in section.materials.items():
        where = _key(name)
        missing = [key for key in _EXAMPLES if getattr(material, key) is None]
        capacities.append((material.density or 1) * (material.specific_heat or 1))
        if missing:
            examples = " and ".join(_EXAMPLES[key] for key in missing)
            faults.append(
                f"{where}: {' and '.join(missing)} {'are' if missing[1:] else 'is'} missing, "
                f"which the periodic response needs; add, for example, {examples}"
            )
        elif not _CAPACITIES[0] <= capacities[-1] <= _CAPACITIES[1]:
            faults.append(
                f"{where}: density × specific_heat is {capacities[-1]:g} J/(m³K), outside the "
                f"limits of {_CAPACITIES[0]:g} to {_CAPACITIES[1]:g}; check their units"
            )
    if faults:
        raise InputError("\n".join(faults))
    return np.array([*capacities, AIR_HEAT_CAPACITY])[section.material_index]


def capacity_warnings(section: Section) -> list[str]:
    """Warn of unlikely specific heats, but for those that `case_warnings` takes for kJ/(kg K)."""
    low, high = _USUAL_SPECIFIC_HEAT
    return [
        f"{_key(name)}.specific_heat is {heat:g} J/(kg K), which no building material has; "
        "check its unit."
        for name, material in section.materials.items()
        if (heat := material.specific_heat) and heat >= IN_KILOJOULES and not low <= heat <= high
    ]


def _key(name: str) -> str:
    """A layer or a joint with its own conductivity is named by its key already."""
    return name if name.startswith("wall.") else f"materials.{name}"


def heat_capacity(section: Section, space: Space) -> FloatArray:
    """J/(m³K): for each cell; or with that of any water, for each Gauss point and cell."""
    region = space.mesh.region
    dry = dry_capacities(section)[region]
    if not any(material.is_wet for material in section.materials.values()):
        return dry
    y = space.positions(space.element.quadrature[0]).imag
    moisture = section.moisture_in(np.broadcast_to(region, y.shape), y)
    return dry if moisture is None else dry + WATER_HEAT_CAPACITY * moisture

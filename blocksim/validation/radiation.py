"""Radiation between cavity walls: a closed form, an independent solver, and a measured block."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from blocksim.model.case import Case
from blocksim.physics.constants import STEFAN_BOLTZMANN, ZERO_CELSIUS
from blocksim.result import solve
from blocksim.solver.elements.space import Space
from blocksim.solver.mesh.first import first_mesher
from blocksim.solver.mesh.plan import plan_of
from blocksim.solver.radiation.directions import directions_for
from blocksim.solver.radiation.enclosures import Enclosures
from blocksim.solver.radiation.network import Radiosity
from blocksim.validation.blocks import shipped
from blocksim.validation.check import ACCURACY, Check, check_lambda, unless_converged
from blocksim.validation.references import (
    BY_RADIOSITY,
    BY_RADIOSITY_ERROR,
    MEASURED_BLOCK,
    MEASURED_BLOCK_ERROR,
)

_RADII, _CELSIUS = (0.08, 0.14), (20.0, 0.0)
_SHAPED: dict[str, tuple[tuple[float, float], float, list[dict[str, Any]]]] = {
    "chevrons-30": (
        (246, 225),
        0.35,
        [
            {
                "polygon": [[low, 10], [high, 40.6], [high, 49.837], [low, 19.238]],
                "repeat": {"count": [2, 12], "pitch": [118, 15.01]},
            }
            for low, high in ((8, 61), (120, 67))
        ],
    ),
    "z-cores": (
        (390, 220),
        0.6,
        [
            {
                "wkt": "POLYGON ((20 20, 110 20, 110 75, 180 75, 180 100, 85 100, 85 45, 20 45, "
                "20 20))",
                "repeat": {"count": [2, 2], "pitch": [185, 98]},
            }
        ],
    ),
}
"""The references that are not shipped: their size, conductivity and cavities."""


def cylinders() -> Iterator[Check]:
    """Concentric cylinders in a vacuum, on the walls' network alone, at a tolerance of 0.1 %."""
    inner, outer = ({"circle": {"center": [150, 150], "diameter": 2000 * r}} for r in _RADII)
    case = _block((300, 300), 1, [outer], inserts=[{"material": "body", **inner}])
    section = case.replace({"air.radiation": "radiosity"}).section(ACCURACY)
    plan = plan_of(section, np.array([1, 0.1]))
    space = Space(first_mesher(plan, ACCURACY, 10_000).mesh)
    air = Enclosures(space, 1)
    is_inner = np.abs(air.start - (0.15 + 0.15j)) < sum(_RADII) / 2
    celsius = np.zeros(space.size)
    celsius[air.walls.nodes[:2]] = np.where(is_inner, *_CELSIUS)
    warm, cold = ((each + ZERO_CELSIUS) ** 4 * STEFAN_BOLTZMANN for each in _CELSIUS)
    for first, second in ((0.9, 0.9), (0.1, 0.9), (0.9, 0.1), (0.1, 0.1)):
        emissivity = np.where(is_inner, first, second)
        walls = Radiosity(air, section, emissivity, directions_for(ACCURACY))
        flows = walls.network(walls.at_points(celsius) + ZERO_CELSIUS).flows(celsius)
        flow = float(flows[:, is_inner].sum()) * section.width / plan.width
        resistance = 1 / first + _RADII[0] / _RADII[1] * (1 / second - 1)
        exact = 2 * math.pi * _RADII[0] * (warm - cold) / resistance
        yield Check(f"ε = {first} and {second}", exact, flow, ACCURACY, "W/m", relative=True)


def reference_case(name: str) -> Case:
    """One of the blocks that `BY_RADIOSITY` has a figure for."""
    case = _block(*_SHAPED[name]) if name in _SHAPED else shipped(name)
    return case.replace({"air.radiation": "radiosity"})


def blocks() -> Iterator[Check]:
    """Check blocks at default settings, against an independent solver."""
    for name, reference in BY_RADIOSITY.items():
        solution = solve(reference_case(name))
        yield check_lambda(name, reference, solution, reference_error=BY_RADIOSITY_ERROR)


def measured_block() -> Iterator[Check]:
    """Two-core concrete blocks between measured face temperatures, by the rule of ISO 6946."""
    cores = {"rectangle": [24, 25, 188, 95], "repeat": {"count": [2, 1], "pitch": [188, 0]}}
    for colder, warmer, resistance in MEASURED_BLOCK:
        faces = {
            side: {"temperature": temperature, "surface_resistance": 0}
            for side, temperature in (("inside", colder), ("outside", warmer))
        }
        solution = solve(_block((400, 120), 1.1, [cores], **faces))
        yield Check(
            f"{colder:g} to {warmer:g} °C",
            resistance,
            solution.resistance,
            MEASURED_BLOCK_ERROR,
            "m²K/W",
            relative=True,
            fault=unless_converged(solution),
        )


def _block(
    size: tuple[float, float], conductivity: float, cavities: list[dict[str, Any]], **keys: Any
) -> Case:
    return Case(
        block={"width": size[0], "thickness": size[1], "material": "body"},
        materials={"body": {"conductivity": conductivity}},
        air={"model": "iso6946"},
        cavities=cavities,
        **keys,
    )

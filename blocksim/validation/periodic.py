"""The periodic response, against the matrices of plane layers and an independent solver."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from blocksim.model.case import Case
from blocksim.response import Response, dynamic
from blocksim.result import solve
from blocksim.validation.blocks import shipped
from blocksim.validation.check import ACCURACY, Check
from blocksim.validation.references import PERIODIC_WALLS, WORKED_LAYERS, Periodic

Layer = tuple[float, float, float, float]
"""Thickness in m, conductivity, density and specific heat."""

_CONCRETE, _WOOL, _RENDER = (1.8, 2400, 1000), (0.04, 30, 1400), (1.0, 1200, 1500)
LAYERS: dict[str, list[Layer]] = {
    "concrete": [(0.2, *_CONCRETE)],
    "insulated": [(0.2, *_CONCRETE), (0.1, *_WOOL), (0.005, *_RENDER)],
    "past 12 h": [(0.015, 0.5, 1200, 1000), (0.365, 0.14, 700, 1000), (0.02, *_RENDER)],
    "past 24 h": [(0.015, 0.5, 1200, 1000), (0.49, 0.08, 650, 1000), (0.115, 0.7, 1800, 900)],
}
_FIGURES = (
    ("transmittance", "|Y12|", "W/(m²K)"),
    ("inside_admittance", "|Y11|", "W/(m²K)"),
    ("outside_admittance", "|Y22|", "W/(m²K)"),
    ("inside_heat_capacity", "κ1", "J/(m²K)"),
    ("outside_heat_capacity", "κ2", "J/(m²K)"),
)
_WALL_ERROR, _SHIFT_ERROR = 0.01, 0.05
"""A share, and hours. The walls' references are good to 0.3 % and 0.02 h."""


def by_matrices(
    layers: Sequence[Layer], period: float = 24.0, surfaces: tuple[float, float] = (0.13, 0.04)
) -> Periodic:
    """The figures of plane layers, listed from the inside, by ISO 13786's product of matrices."""
    frequencies = np.linspace(0, 1, 400)[1:] ** 2 * (2 * math.pi / (3600 * period))
    product = np.array([[1, -surfaces[0]], [0, 1]], complex)
    for thickness, conductivity, density, specific_heat in layers:
        k = np.sqrt(1j * frequencies * density * specific_heat / conductivity)
        cosh, sinh = np.cosh(k * thickness), np.sinh(k * thickness)
        matrix = np.array([[cosh, -sinh / (conductivity * k)], [-conductivity * k * sinh, cosh]])
        product = matrix.transpose(2, 0, 1) @ product
    product = np.array([[1, -surfaces[1]], [0, 1]]) @ product
    lag = np.unwrap(np.angle(-product[:, 0, 1]))[-1] / frequencies[-1] / 3600
    (first, across), (_, last) = product[-1]
    inside, outside, through = -first / across, -last / across, -1 / across
    stored = abs(inside - through) / frequencies[-1], abs(outside - through) / frequencies[-1]
    return Periodic(abs(through), abs(inside), abs(outside), *stored, lag)


def layered_case(layers: Sequence[Layer], **keys: Any) -> Case:
    """Plane layers as a block of the first one, with the others on its outside."""
    names = "thickness", "conductivity", "density", "specific_heat"
    first, *others = (dict(zip(names, layer, strict=True)) for layer in layers)
    block = {"width": 0.25, "thickness": first.pop("thickness"), "material": "first"}
    wall = {"wall": {"outside_layers": others}} if others else {}
    return Case(units="m", block=block, materials={"first": first}, **wall, **keys)


def reference_wall(name: str) -> Case:
    """One of the walls that `PERIODIC_WALLS` has figures for."""
    block, own, mortar, head, bed, height = {
        "slots-b-mortar": ("slots-b", (0.7, 1800, 900), (0.9, 1800), 10, 10, 65),
        "two-core-mortar": ("two-core", (1.4, 2100, 900), (1.2, 1900), 10, 10, 190),
        "staggered-mortar": ("staggered", (0.35, 1450, 1000), (1.0, 1800), 0, 12, 238),
        "staggered-thin-bed": ("staggered", (0.35, 1450, 1000), (1.0, 1600), 0, 2, 248),
    }[name]

    def solid(conductivity: float, density: float, specific_heat: float = 1000) -> dict[str, float]:
        return {"conductivity": conductivity, "density": density, "specific_heat": specific_heat}

    wall: dict[str, Any] = {
        "bed_joint": solid(*mortar) | {"thickness": bed, "block_height": height}
    }
    if head:
        wall["head_joint"] = solid(*mortar) | {"width": head}
    if block != "two-core":
        wall["inside_layers"] = [solid(0.51, 1200) | {"thickness": 15}]
        wall["outside_layers"] = [solid(0.87, 1800) | {"thickness": 20}]
    changes = {"block.material": "own", "materials": {"own": solid(*own)}, "air.model": "iso6946"}
    return shipped(block).replace(changes | {"wall": wall})


def plane_layers() -> Iterator[Check]:
    """At default settings: two worked examples, and two thick walls by their matrices."""
    for name, layers in LAYERS.items():
        reference = WORKED_LAYERS.get(name) or by_matrices(layers)
        allowed = ACCURACY * reference.time_shift_hours
        yield from _against(name, reference, dynamic(layered_case(layers)), ACCURACY, allowed)


def walls() -> Iterator[Check]:
    """Check walls in 3D at default settings, against an independent solver."""
    for name, reference in PERIODIC_WALLS.items():
        yield from _against(
            name, reference, dynamic(reference_wall(name)), _WALL_ERROR, _SHIFT_ERROR
        )


def limits() -> Iterator[Check]:
    """The transmittance is the same from both sides, and tends to U, on a lopsided block."""
    corners = [[20, 12], [150, 20], [210, 70], [40, 45]], [[30, 75], [230, 85], [120, 105]]
    ahead, turned = (
        Case(
            block={"width": 250, "thickness": 160, "material": "clay"},
            air={"model": "iso6946"},
            cavities=[
                {"polygon": [[x, 160 - y if back else y] for x, y in each]} for each in corners
            ],
            inside={"temperature": 0 if back else 20, "surface_resistance": 0.04 if back else 0.13},
            outside={
                "temperature": 20 if back else 0,
                "surface_resistance": 0.13 if back else 0.04,
            },
        )
        for back in (False, True)
    )
    first, second = dynamic(ahead), dynamic(turned)
    for key, label, unit in (_FIGURES[0], ("time_shift_hours", "its lag", "h")):
        yield Check(f"{label} from the other side", first[key], second[key], ACCURACY, unit, True)
    steady = solve(ahead).u_value
    slow = dynamic(ahead, 24 * 365).transmittance
    yield Check("|Y12| over a year, against U", steady, slow, ACCURACY, "W/(m²K)", True)


def _against(
    name: str, reference: Periodic, found: Response, allowed: float, hours: float
) -> Iterator[Check]:
    fault = "" if found.converged else "the solve did not reach its tolerance"
    for key, label, unit in _FIGURES:
        known = getattr(reference, key)
        yield Check(f"{name}: {label}", known, found[key], allowed, unit, True, fault=fault)
    lag = found.time_shift_hours or math.nan
    yield Check(f"{name}: lag", reference.time_shift_hours, lag, hours, "h", fault=fault)

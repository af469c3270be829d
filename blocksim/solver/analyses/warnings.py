"""What a user should be told about a finished solve."""

import re

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.model.geometry.section import Section
from blocksim.model.materials.base import Constant
from blocksim.solver.analyses.steady import SteadyState
from blocksim.solver.bounds.bracket import Bounds
from blocksim.solver.mesh.mesh import Mesh

_FIGURES = re.compile(r"-?\d[\d.,]*")


def convergence_warnings(steady: SteadyState[Bounds], tolerance: float) -> list[str]:
    """Why the solve does not count as converged, if it does not."""
    if steady.failed:
        return [
            f"Not converged: the conductivities were still changing after {steady.iteration.steps} "
            "iterations, so the bounds may not hold. "
            "Try a smaller difference between the air temperatures."
        ]
    if steady.half_width > tolerance:
        return [
            f"The tolerance of {100 * tolerance:.3g} % was not reached: refinement ended at "
            f"±{100 * steady.half_width:.3g} % with {steady.nodes:,} nodes. "
            "The bounds still hold; ask for a wider tolerance."
        ]
    return []


def material_warnings(
    section: Section, mesh: Mesh, temperature: FloatArray, air_range: tuple[float, float]
) -> list[str]:
    """Each material's warnings about the temperatures that it reached at the vertices, °C."""
    warnings = []
    for index, (name, material) in enumerate(section.materials.items()):
        if isinstance(material, Constant):
            continue
        cells = mesh.cells[:, section.material_index[mesh.region] == index]
        own = temperature[cells]
        if material.kinks():
            y = mesh.points.imag[cells] - section.block_face
            own = own[:, material.moisture_at(y / section.unit).any(axis=0)]
        if own.size == 0:
            continue
        try:
            remarks = material.temperature_warnings(
                max(float(own.min()), air_range[0]), min(float(own.max()), air_range[1])
            )
        except InputError as error:
            raise error.within(f"materials.{name}") from None
        warnings += [f"materials.{name}: {remark}" for remark in remarks]
    return warnings


def new_warnings(warnings: list[str], known: list[str], prefix: str = "") -> list[str]:
    """The warnings that differ from every known one in more than their figures, prefixed."""
    wordings = {_FIGURES.sub("", text) for text in known}
    return [prefix + text for text in warnings if _FIGURES.sub("", text) not in wordings]

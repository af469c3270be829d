"""The stream function to show where walls radiate."""

import numpy as np

from blocksim.arrays import BoolArray, FloatArray, sums_by
from blocksim.solver.elements.space import Space
from blocksim.solver.linear.system import LinearSolver, System

_PENALTY = 1e7
"""How much dearer a change is in the solid than in the air."""


def with_even_radiation(
    space: Space, stream: FloatArray, carried: FloatArray, is_air: BoolArray
) -> FloatArray:
    """The stream function in which the radiant heat crosses each cavity as evenly as it can.

    Radiant heat has no path through the air, only its places on the walls. `carried` takes it
    across by an arbitrary one, and is part of `stream`. That path gives way to the one of least
    square flux, which leaves the flux in the solid, and through the walls, as it is.
    """
    faces = space.sides(("inside", "outside"))
    weights = space.stiffness(np.where(is_air, 1.0, _PENALTY))
    along_faces = space.edge_stiffness(faces, np.full(len(faces.cell), _PENALTY) * faces.lengths)
    load = sums_by(space.nodes.ravel(), weights.responses(carried).ravel(), space.size)
    ends = space.sides(("left", "right")).nodes
    fixed = ends[1, :1] if space.mesh.periodic else ends.ravel()
    system = System(LinearSolver(space, faces), np.zeros(space.size), fixed, load)
    return stream - system.solve([weights, along_faces], 1e-8)

"""The error indicator: ∫ |q + λ∇θ|²/λ of each cell, which adds up to the width of the bracket."""

import numpy as np

from blocksim.arrays import FloatArray, sums_by
from blocksim.solver.bounds.bracket import Bracket
from blocksim.solver.mesh.mesh import ErrorIndicator


def error_indicator(bracket: Bracket, quadrature_error: FloatArray | float) -> ErrorIndicator:
    """Where the two fields disagree. Each cell's relative `quadrature_error` is added."""
    space = bracket.space
    flow = bracket.u_value(bracket.lower) * bracket.width
    theta, stream = space.rises(bracket.theta), flow * bracket.conducted
    coupled = 2 * (stream * (space.element.poisson_bracket @ theta)).sum(axis=0)
    in_cells = np.maximum(bracket.energy + flow**2 * bracket.stream_energy + coupled, 0)
    sampling, at_faces = 2 * quadrature_error * bracket.energy, _at_faces(bracket, flow)
    total = in_cells + sampling + at_faces
    if bracket.radiant:
        total += 2 * bracket.radiant.unresolved.sum(axis=0)
        at_faces = at_faces + 2 * bracket.radiant.unresolved[0]
    if not space.mesh.rectangular:
        return ErrorIndicator(total)
    # The elements lack x³ and y³. Both fields are harmonic, so those terms are in proportion to
    # the ones in xy² and x²y, which show as differences between the bubbles of opposite sides.
    conductivity = bracket.cell_means(bracket.conductivity)
    of_y, of_x = conductivity * (theta[4:6] - theta[6:]) ** 2
    in_y, in_x = (stream[4:6] - stream[6:]) ** 2 / conductivity
    cube = space.shape_factors[0] ** 3
    of_x, of_y = (of_x + in_x) / cube, (of_y + in_y) * cube
    return ErrorIndicator(total, in_cells * of_x / (of_x + of_y + 1e-300) + at_faces)


def _at_faces(bracket: Bracket, flow: float) -> FloatArray:
    """The disagreement across the surface resistances, given to the cells beside them."""
    faces, line = bracket.faces, bracket.space.line
    sides = faces.sides
    drop = faces.air - line.mass.operator @ bracket.theta.take(sides.nodes)
    inflow = flow * (line.stiffness[0].operator @ bracket.stream.take(sides.nodes)) / sides.lengths
    by_side = (faces.matrix.weights * (drop - faces.resistance * inflow) ** 2).sum(axis=0)
    return sums_by(sides.cell, by_side, len(bracket.energy))

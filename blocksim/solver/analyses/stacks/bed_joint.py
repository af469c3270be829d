"""The hand estimate of a bed joint by ISO 6946's combined method, to set beside the 3D solve."""

import numpy as np

from blocksim.physics.paths import side_by_side
from blocksim.solver.analyses.block import faces_of
from blocksim.solver.analyses.stacks.stack import SolvedStack
from blocksim.solver.analyses.steady import solve_linear
from blocksim.solver.solution import BedJointResult, Solution


def combined_method(course: Solution, solved: SolvedStack) -> BedJointResult | None:
    """Parallel paths and isothermal planes, from the level sections through course and joint.

    The joint's section has the conductivities that it reached in 3D.
    """
    stack, bracket = solved.stack, solved.steady.bracket
    if stack.joint_level is None:
        return None
    case, section, plan = course.case, course.section, bracket.prisms.plan
    upright, mesh = bracket.prisms.upright, plan.mesh
    by_slice = bracket.cell_means(bracket.conductivity).reshape(len(upright.level), -1)
    in_joint = upright.thickness * (upright.level == stack.joint_level)
    conductivity = np.average(by_slice, axis=0, weights=in_joint)
    theta = solve_linear(plan, conductivity, faces_of(case))
    sides = bracket.faces.sides
    along = (plan.line.means[0] @ theta.take(sides.nodes)) * sides.lengths
    inner, outer = np.bincount(sides.group, along) / bracket.width
    energy = plan.stiffness(conductivity).energies(plan.rises(theta)).sum()
    through = np.array([course.resistance, bracket.width * (inner - outer) ** 2 / energy])

    y = mesh.points.imag[mesh.cells].mean(axis=0) - section.block_face
    in_layers = (y < 0) | (y > case.block.thickness * section.unit)
    layers = (mesh.areas / conductivity)[in_layers].sum() / bracket.width
    surfaces = case.inside.resistance + case.outside.resistance
    share = float(stack.heights[stack.joint_level] / stack.heights.sum())
    shares = 1 - share, share
    upper = float(side_by_side(list(through + surfaces), shares))
    cores = np.maximum(through - layers, 1e-6 * through)
    lower = float(surfaces + layers + side_by_side(list(cores), shares))
    return BedJointResult(share, upper, lower, upper / lower)

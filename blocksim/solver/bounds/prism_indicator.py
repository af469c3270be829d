"""The error indicator ∫ |q + λ∇θ|²/λ on prisms, split by the direction that needs refining."""

from functools import cache

import numpy as np

from blocksim.arrays import FloatArray, sums_by
from blocksim.solver.bounds.prisms import PrismBracket
from blocksim.solver.elements.prisms import Gather, sampled
from blocksim.solver.elements.reference import CURVATURE, Element
from blocksim.solver.mesh.extrusion import PrismIndicator
from blocksim.solver.mesh.mesh import ErrorIndicator

_ACROSS = np.diag(np.sqrt(np.array([5, 8, 5]) / 18))
_ALONG_AXES = np.kron(_ACROSS, CURVATURE), np.kron(CURVATURE, _ACROSS)
"""`CURVATURE` on a rectangle, along x and along y: the rows' squares add up to its mean square."""
_PER_CURVATURE = 1.4
"""What far finer steps gained, over the energy of the quadratic part: 1.2 to 2 on twelve walls."""


def prism_indicator(bracket: PrismBracket, quadrature_error: FloatArray | float) -> PrismIndicator:
    """Where the two fields disagree. Each cell's relative `quadrature_error` is added.

    Each part of the flux is linear in z in one field and quadratic in the other. What is quadratic
    in their difference therefore tells what finer steps would gain; the rest goes to the plan.
    """
    prisms, flux = bracket.prisms, bracket.flux_space
    space, upright = prisms.plan, prisms.upright
    mesh, (points, shares) = space.mesh, space.element.quadrature
    flow = bracket.u_value(bracket.lower) * bracket.width * upright.z[-1]
    values, slopes = upright.at_gauss
    of_theta, of_flux = (_tables(element) for element in (space.element, flux.element))
    root = np.sqrt(prisms.by_slice(bracket.conductivity))
    gather = Gather(flux.nodes, flux.size, flux.signs)
    steps, in_plan = len(upright.heights), _ALONG_AXES if mesh.rectangular else ()
    errors = np.empty((2 + len(in_plan), steps, len(mesh.region)))
    for cells, theta in prisms.gather.batches(bracket.theta):
        crossed = flow * gather.local(bracket.crossed, cells)
        axes = space.reciprocal_axes[:, cells]
        gradient, turned = (
            (samples[:, : len(points)] * axes[0] + samples[:, len(points) :] * axes[1])
            for samples in (
                sampled(of_theta[1], values, theta),
                sampled(of_flux[1], slopes, crossed),
            )
        )
        scale = root[..., cells][upright.slice_of]
        level = scale * gradient + 1j * turned / scale
        upward = sampled(of_flux[0], values, crossed) / (scale * mesh.jacobians[cells])
        upward += scale * sampled(of_theta[0], slopes, theta)
        misfit = np.array([level.real, level.imag, upward]).reshape(3, steps, 3, len(points), -1)
        in_z = np.einsum("j,asjpc->aspc", CURVATURE, misfit)
        errors[0, :, cells] = _over_step(shares @ (misfit * misfit).sum(axis=0))
        errors[1, :, cells] = shares @ (in_z * in_z).sum(axis=0)
        for index, curvature in enumerate(in_plan):
            errors[2 + index, :, cells] = _over_step(((curvature @ misfit) ** 2).sum(axis=(0, 3)))
    volumes = np.outer(upright.heights, mesh.areas)
    in_z = np.minimum(_PER_CURVATURE * errors[1], errors[0]) * volumes
    rest = errors[0] * volumes - in_z + _at_faces(bracket, flow)
    sampling = (2 * quadrature_error * bracket.energy).reshape(-1, len(mesh.region)).sum(axis=0)
    along_x = None
    if mesh.rectangular:
        along_x = (rest * errors[2] / (errors[2] + errors[3] + 1e-300)).sum(axis=0)
    return PrismIndicator(ErrorIndicator(rest.sum(axis=0) + sampling, along_x), in_z.sum(axis=1))


def _over_step(at_points: FloatArray) -> FloatArray:
    """The mean over each step's Gauss points, which are the axis before the last."""
    return np.array([5, 8, 5]) / 18 @ at_points


@cache
def _tables(element: Element) -> tuple[FloatArray, FloatArray]:
    """The values at the Gauss points; and the parts along s, followed by those along t."""
    points = element.quadrature[0]
    gradients = element.gradients(points)
    return element.values(points), np.concatenate([gradients.real, gradients.imag])


def _at_faces(bracket: PrismBracket, flow: float) -> FloatArray:
    """(steps, cells): the disagreement across the surface resistances."""
    faces, flux, upright = bracket.faces, bracket.flux_space, bracket.prisms.upright
    sides, cells = faces.sides, len(flux.space.mesh.region)
    theta = bracket.theta.take(sides.nodes, axis=1)
    drop = faces.air - sampled(faces.matrix.kernel.operator, upright.at_gauss[0], theta)
    nodes, signs = flux.on_sides(sides)
    crossed = bracket.crossed.take(nodes, axis=1) * (flow * signs / sides.lengths)
    inflow = sampled(flux.line.stiffness[0].operator, upright.at_gauss[1], crossed)
    at_points = (faces.matrix.weights * (drop - faces.resistance * inflow) ** 2).sum(axis=1)
    by_side = upright.heights[:, None] * _over_step(at_points.reshape(-1, 3, len(sides.cell)))
    return np.array([sums_by(sides.cell, row, cells) for row in by_side])

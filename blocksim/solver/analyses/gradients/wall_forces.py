"""The derivatives of ln λ_eq by the positions of the walls between a section's regions.

They are those of the discrete solution by its vertices. The inner vertices follow the walls as a
membrane would, so that the cells at a corner move with it and their error cancels.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from blocksim.arrays import ComplexArray, FloatArray, IntArray, nearest_share, sums_by
from blocksim.model.geometry.boxes import overlapping_boxes
from blocksim.model.geometry.noding import ring_segments
from blocksim.model.geometry.section import Section
from blocksim.solver.analyses.gradients.adjoint import Adjoint
from blocksim.solver.elements.space import Space
from blocksim.solver.linear.separable import constrained
from blocksim.solver.linear.system import LinearSolver
from blocksim.solver.mesh.plan import Plan


class Forces(NamedTuple):
    """Points on the walls, m, each with the derivative of ln λ_eq by its position, 1/m."""

    points: ComplexArray
    forces: ComplexArray

    def on_edges(self, start: ComplexArray, end: ComplexArray, reach: float) -> ComplexArray:
        """(2, edges): the derivatives by the two ends of straight edges.

        Each point counts for the nearest edge whose bounding box is within `reach`, m, if any.
        """
        spots, ends = (
            self.points[:, None].view(float),
            np.array([start, end])[..., None].view(float),
        )
        boxes = np.hstack([ends.min(axis=0), ends.max(axis=0)])
        point, edge = overlapping_boxes(np.tile(spots, 2), boxes, reach)
        step, offset = (end - start)[edge], self.points[point] - start[edge]
        share = nearest_share(offset, step)
        order = np.lexsort((np.abs(offset - share * step), point))
        nearest = order[np.diff(point[order], prepend=-1) > 0]
        edge, share, forces = edge[nearest], share[nearest], self.forces[point[nearest]]
        return np.array([sums_by(edge, forces * each, len(start)) for each in (1 - share, share)])


class WallForces(NamedTuple):
    """The forces on all walls of a section, in a smooth part and one that has kinks."""

    smooth: Forces
    boxes: Forces
    """From the cavities' bounding boxes, which their rules depend on. Corners that lie equally far
    out share that, and have a kink there."""

    @property
    def total(self) -> Forces:
        """The two parts together."""
        return Forces(*map(np.concatenate, zip(self.smooth, self.boxes, strict=True)))


def wall_forces(adjoint: Adjoint, plan: Plan, radiant: ComplexArray | None) -> WallForces:
    """The derivatives of ln λ_eq by the points of a section's walls.

    `radiant` are the derivatives of the walls' exchange, by the start and the end of each wall.
    """
    space, section = adjoint.steady.bracket.space, adjoint.steady.coupling.medium.section
    forces = _on_vertices(adjoint)
    if adjoint.walls and radiant is not None:
        ends = adjoint.walls.radiosity.enclosures.walls.nodes[:2]
        forces += sums_by(ends.ravel(), radiant.ravel(), len(forces))
    on_walls, forces = _gathered(Space(space.mesh, order=1), plan, forces)
    points = space.mesh.points[on_walls]
    weights = adjoint.of_cavities
    if plan.mirror is not None:
        points = np.concatenate([points, section.width - points.conj()])
        forces = np.concatenate([forces, -forces.conj()]) / 2
        weights = weights * shares_of_pairs(plan, len(weights))
    areas, boxes = _of_sizes(
        section, weights * adjoint.rule.log_depth, weights * adjoint.rule.log_breadth
    )
    return WallForces(
        Forces(np.append(points, areas.points), np.append(forces, areas.forces)), boxes
    )


def shares_of_pairs(plan: Plan, cavities: int) -> FloatArray:
    """½ for a cavity that stands for its mirror image too, and else 1."""
    if plan.mirror is None:
        return np.ones(cavities)
    return np.where(plan.mirror[1 : cavities + 1] == np.arange(1, cavities + 1), 1.0, 0.5)


def _on_vertices(adjoint: Adjoint) -> ComplexArray:
    """The derivatives by every vertex of the mesh, with the cavities' sizes held."""
    steady, rule = adjoint.steady, adjoint.rule
    space, coupling = steady.bracket.space, steady.coupling
    element, slopes = space.element, adjoint.slopes
    # A cavity's means of θ and ∂θ/∂y change with its cells' sizes, and the latter with shear.
    swelling, shearing = np.zeros(slopes.shape), np.zeros(slopes.shape)
    for by_mean, values in ((rule.mean, adjoint.theta), (rule.slope, slopes.imag)):
        load = adjoint.of_cavities * by_mean
        mean = coupling.cavity_means(element.quadrature[1] @ values)
        shearing = coupling.spread_over(load) * adjoint.areas
        swelling += shearing * values - coupling.spread_over(load * mean) * adjoint.areas
    rising = None
    if adjoint.of_laws is not None:
        shearing += adjoint.weights * adjoint.of_laws[1]
        rising = adjoint.weights * _by_depth(adjoint)
    points = element.quadrature[0]
    unit = element.gradients(points)[:, : element.corners]
    # For a shape function of gradient p: swelling·p − shearing·∇θ·p_y − stress·conj(p).
    axes = space.reciprocal_axes[:, None]
    along_s, along_t = (
        swelling * axes - (shearing * slopes) * axes.imag - adjoint.stress * axes.conj()
    )
    local = unit.real.T @ along_s + unit.imag.T @ along_t
    if rising is not None:
        local = local + 1j * (element.values(points)[:, : element.corners].T @ rising)
    return sums_by(space.mesh.cells.ravel(), local.ravel(), space.vertices)


def _by_depth(adjoint: Adjoint) -> FloatArray:
    """∂λ/∂y of the moisture profiles, per metre."""
    medium = adjoint.steady.coupling.medium
    section, found = medium.section, np.zeros(adjoint.theta.shape)
    step = 1e-4 * section.thickness
    for index in medium.spreads:
        cells, t, y, gradient = adjoint.samples(index)
        values = [
            medium.laws[index](t, y + way * step / section.unit, gradient) for way in (-1, 0, 1)
        ]
        below, above = np.diff(values, axis=0) / step
        # The gentler side does not reach across a step of the profile.
        found[:, cells] = np.where(np.abs(below) < np.abs(above), below, above)
    return found


def _gathered(space: Space, plan: Plan, forces: ComplexArray) -> tuple[IntArray, ComplexArray]:
    """The walls' vertices, with their own forces and their shares of the others'."""
    mesh = space.mesh
    on_walls = np.unique(mesh.ends(mesh.interfaces()))
    if space.images is not None:
        # A wall along the ends is no interface of the mesh.
        left, right = (space.sides([tag]) for tag in ("left", "right"))
        parting = mesh.region[left.cell] != mesh.region[right.cell]
        on_walls = np.union1d(on_walls, left.nodes[:, parting])
        forces, on_walls = (
            sums_by(space.images, forces, space.size),
            np.unique(space.images[on_walls]),
        )
    faces = space.sides(("inside", "outside"))
    ends = space.sides(() if mesh.periodic else ("left", "right")).nodes.ravel()
    on_y_lines = np.flatnonzero(
        (np.abs(mesh.points.imag[:, None] - plan.y_lines) <= plan.noise).sum(1)
    )
    terms = [space.stiffness(np.ones(len(mesh.region))), space.edge_mass(faces, 0 * faces.lengths)]
    factorise = partial(LinearSolver(space, faces).whole.factorise, terms)
    parts = []
    for load, held in ((forces.real, ends), (forces.imag, on_y_lines)):
        fixed = np.concatenate([on_walls, faces.nodes.ravel(), held])
        pull = terms[0] @ constrained(factorise, space.images, fixed)(load.copy())
        parts.append(
            load - (pull if space.images is None else sums_by(space.images, pull, space.size))
        )
    return on_walls, (parts[0] + 1j * parts[1])[on_walls]


def _of_sizes(
    section: Section, by_depth: FloatArray, by_breadth: FloatArray
) -> tuple[Forces, Forces]:
    """At the cavities' corners: through their areas, and through their bounding boxes.

    The derivatives are by the logarithms of d = √(A·h/w) and b = √(A·w/h).
    """
    segments, cavity = ring_segments(shapely.orient_polygons(section.cavities))
    ends = segments.reshape(-1, 4).view(complex).T
    per_area = (by_depth + by_breadth) / (2 * section.cavity_areas)
    areas = Forces(ends.ravel(), np.tile(-0.5j * (ends[1] - ends[0]) * per_area[cavity], 2))

    segments, cavity = ring_segments(section.unwrapped_cavities)
    start = segments[:, 0] @ np.array([1, 1j])
    boxes, forces = section.cavity_boxes, np.zeros(len(start), complex)
    for axis, (along, way) in enumerate(((start.real, 1), (start.imag, 1j))):
        slope = (
            (by_depth - by_breadth) / (2 * (boxes[:, axis + 2] - boxes[:, axis])) * (2 * axis - 1)
        )
        for side, sign in ((axis, -1), (axis + 2, 1)):
            outermost = np.abs(along - boxes[cavity, side]) <= 0.01 * section.noise
            count = sums_by(cavity, 1.0 * outermost, len(boxes)).clip(min=1)
            forces += sign * way * outermost * (slope / count)[cavity]
    if section.periodic:
        beyond = np.abs(start.real - section.width / 2) > section.width / 2 + section.noise
        start = start - beyond * section.width * np.floor(start.real / section.width)
    return areas, Forces(start, forces)

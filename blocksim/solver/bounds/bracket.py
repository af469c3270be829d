"""Two fields that bracket the true heat flow, after Prager and Synge (1947).

Any temperature field overestimates the conductance by its energy (Dirichlet's principle), and any
flux field without sources underestimates it (Thomson's principle). Neither need be solved exactly.
The flux is the curl of a stream function, so it has no sources whatever that function is.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from blocksim.arrays import ComplexArray, FloatArray, IntArray, sums_by
from blocksim.solver.elements.boundary import BoundaryTerms
from blocksim.solver.elements.space import Space
from blocksim.solver.linear.system import LinearSolver, System

ROUNDING = 1e-12


class Radiant(NamedTuple):
    """What the cavities' walls exchange by radiosity in the field θ."""

    energy: float
    stream: FloatArray
    """(coefficients, cells): a stream function for each cell, which takes that heat across."""
    unresolved: FloatArray
    """(2, cells): the energy that the walls along x, and along y, may leave out."""


@dataclass(frozen=True, eq=False)
class Bounds(ABC):
    """Bounds on λ_eq for one mesh and one set of conductivities, W/(m K)."""

    space: Space
    faces: BoundaryTerms
    """The inside, at θ = 1, and then the outside, at θ = 0."""
    width: float
    thickness: float
    conductivity: FloatArray
    """As `Space.stiffness` takes it."""
    energy: FloatArray
    """Each cell's ∫ λ |∇θ|²."""
    face_means: tuple[float, float]
    """Of θ, inside and outside."""
    lower: float
    upper: float
    theta: FloatArray

    @property
    @abstractmethod
    def nodes(self) -> int:
        """The number of the temperature's nodes."""

    @property
    @abstractmethod
    def unit_flux(self) -> ComplexArray:
        """Each cell's mean flux, where the whole heat flow is 1."""

    @property
    def total_energy(self) -> float:
        """Between the two faces."""
        return float(self.energy.sum())

    @property
    def middle(self) -> float:
        """The geometric mean, which treats conductance and resistance alike."""
        return math.sqrt(self.lower * self.upper)

    @property
    def half_width(self) -> float:
        """Half the distance between the bounds, as a share of their middle."""
        return (self.upper - self.lower) / (2 * self.middle)

    def u_value(self, lambda_eq: float) -> float:
        """Air to air, W/(m²K)."""
        surfaces = float(self.faces.resistance[0] + self.faces.resistance[-1])
        return 1 / (self.thickness / lambda_eq + surfaces)

    def with_estimated_flow(self, theta: FloatArray, vertices: int) -> FloatArray:
        """θ, stretched so that its faces carry the estimated heat flow, not the upper bound's."""
        drops = self.u_value(self.middle) * self.faces.resistance[[0, -1]]
        inner, outer = self.face_means
        stretch = (1 - drops[0] - drops[1]) / (inner - outer)
        theta = stretch * theta
        theta[..., :vertices] += drops[1] - stretch * outer
        return theta

    def cell_means(self, coefficient: FloatArray) -> FloatArray:
        """Each cell's mean of a coefficient that has the shape of `conductivity`."""
        if coefficient.ndim == 1:
            return coefficient
        return self.space.element.quadrature[1] @ coefficient


@dataclass(frozen=True, eq=False)
class Bracket(Bounds):
    """The bounds of a section, with its two fields."""

    stream: FloatArray
    """The stream function, which rises by 1 from the left end to the right."""
    stream_energy: FloatArray
    """Each cell's ∫ |q|²/λ."""
    radiant: Radiant | None
    """With radiosity, a cavity conducts what the stream function carries, less the radiant heat."""

    @property
    def total_energy(self) -> float:
        """Between the two faces, with that of any radiation."""
        return float(self.energy.sum()) + (self.radiant.energy if self.radiant else 0.0)

    @property
    def conducted(self) -> FloatArray:
        """(coefficients, cells): the stream function of the heat that each cell conducts."""
        rises = self.space.rises(self.stream)
        return rises - self.radiant.stream if self.radiant else rises

    @property
    def nodes(self) -> int:
        """Vertices and middles of edges."""
        return self.space.size

    @cached_property
    def unit_flux(self) -> ComplexArray:
        """The mean flux that each cell conducts, where the whole heat flow is 1."""
        return 1j * self.space.mean_gradients(self.conducted)


def bound(
    solver: LinearSolver,
    faces: BoundaryTerms,
    conductivity: FloatArray,
    theta: FloatArray,
    accuracy: float,
    radiant: Radiant | None = None,
) -> Bracket:
    """Solve for the stream function, and take the bounds from the energies of both fields.

    `theta` is any field that has the faces' fixed values. `accuracy` is the linear solver's. The
    flux takes its radiant heat from `radiant`, and is free in what it conducts.
    """
    space, sides = solver.space, faces.sides
    corner = space.mesh.points.max()
    width, thickness = float(corner.real), float(corner.imag)
    energy = space.stiffness(conductivity).energies(space.rises(theta))
    radiated = radiant.energy if radiant else 0.0

    # Both bounds are written as surface-to-surface resistances, with the surface resistances taken
    # out beforehand: subtracting them afterwards would cost a good conductor all its digits.
    on_faces = theta.take(sides.nodes)
    means = np.bincount(sides.group, (space.line.means[0] @ on_faces) * sides.lengths) / width
    on_faces[:2] -= means[sides.group]
    inner, outer = means.tolist()
    in_all = energy.sum() + radiated + faces.matrix.energies(on_faces).sum()
    least = width * (inner - outer) ** 2 / in_all

    within = space.stiffness(1 / conductivity)
    along_faces = space.edge_stiffness(sides, faces.resistance)
    system, carried = stream_system(solver), 0.0
    if radiant:
        flow = in_all / (inner - outer)
        carried, radiated = radiant.stream / flow, radiated / flow**2
        radiant = radiant._replace(stream=carried)
        load = sums_by(space.nodes.ravel(), within.responses(carried).ravel(), space.size)
        system = stream_system(solver, load, least / width)
    stream = system.solve([within, along_faces], accuracy)
    stream_energy = within.energies(space.rises(stream) - carried)
    uneven_flux = stream.take(sides.nodes)
    uneven_flux[:2] -= space.mesh.points.real.take(sides.nodes[:2]) / width
    most = width * (stream_energy.sum() + radiated + along_faces.energies(uneven_flux).sum())
    lower, upper = sorted((float(thickness / most), float(thickness / least)))
    return Bracket(
        space,
        faces,
        width,
        thickness,
        conductivity,
        energy,
        (inner, outer),
        lower * (1 - ROUNDING),
        upper * (1 + ROUNDING),
        theta,
        stream,
        stream_energy,
        radiant,
    )


def stream_system(
    solver: LinearSolver, load: FloatArray | float = 0.0, energy: float | None = None
) -> System:
    """The stream function, to be solved for."""
    return System(solver, *stream_ends(solver.space), load, energy)


def stream_ends(space: Space) -> tuple[FloatArray, IntArray]:
    """A ψ that is 0 and 1 along the ends, and its fixed nodes. Periodic ends fix only its rise."""
    ends = space.sides(("left", "right"))
    values = np.zeros(space.size)
    values[ends.nodes[:2]] = ends.group
    fixed = ends.nodes.ravel()
    if space.mesh.periodic:
        fixed = ends.nodes[1, :1]  # The lower left corner.
    return values, fixed

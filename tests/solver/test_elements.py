"""The elements and the linear solver, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from samples.plain_blocks import block, plan_for

import blocksim
from blocksim.solver.adapt import adapt
from blocksim.solver.analyses.steady import solve_linear
from blocksim.solver.elements.boundary import Boundary
from blocksim.solver.elements.sampling import locate
from blocksim.solver.elements.space import Space
from blocksim.solver.linear import system
from blocksim.solver.mesh.first import first_mesher
from blocksim.solver.mesh.mesh import ErrorIndicator
from blocksim.validation.meshes import even_mesh

either_shape = pytest.mark.parametrize("triangles", [False, True], ids=["rectangles", "triangles"])


def interpolated(space, function):
    """The field that equals a function of x + iy at the nodes."""
    mesh = space.mesh
    start, end = (mesh.points[ends] for ends in mesh.ends(np.arange(mesh.cells.size)))
    field = np.zeros(space.size)
    field[: space.vertices] = function(mesh.points)
    chord = (function(start) + function(end)) / 2
    field[space.vertices + mesh.edges.ravel()] = function((start + end) / 2) - chord
    return field


def values_at(space, field, x, y):
    cell, place = locate(space, np.asarray(x, float), np.asarray(y, float))
    return (space.element.values(place) * field[space.nodes[:, cell].T]).sum(axis=1)


@either_shape
def test_the_matrices_integrate_a_quadratic_exactly(triangles):
    """u = x² + 3xy on a rectangle of 2 × 1, integrated by hand."""
    space = Space(even_mesh(2.0, 1.0, 3, 2, triangles))
    u = interpolated(space, lambda z: z.real**2 + 3 * z.real * z.imag)
    ones = np.ones(len(space.mesh.region))
    top = space.sides(["outside"])
    along = np.ones(len(top.lengths))
    assert u @ (space.stiffness(ones) @ u) == approx(32 / 3 + 12 + 6 + 24)
    assert u @ (space.mass(ones) @ u) == approx(32 / 5 + 12 + 8)
    assert u @ (space.edge_mass(top, along) @ u) == approx(32 / 5 + 24 + 24)
    assert u @ (space.edge_stiffness(top, along) @ u) == approx(32 / 3 + 24 + 18)
    assert u @ space.edge_load(top, along) == approx(8 / 3 + 6)


@either_shape
@pytest.mark.parametrize("iterate", [False, True], ids=["factor", "iteration"])
def test_a_daily_swing_through_a_slab_has_the_closed_forms_damping_and_lag(
    triangles, iterate, monkeypatch
):
    """With θ = 0 behind a resistance R, t ∝ sinh(k·(d − y)) + λkR·cosh(k·(d − y)); k² = iωρc/λ."""
    monkeypatch.setattr(system, "MOST_FACTORISED", dict.fromkeys((3, 4), 0 if iterate else 10**9))
    space = Space(even_mesh(0.1, 0.3, 3, 40, triangles))
    ones = np.ones(len(space.mesh.region))
    storage = 2j * np.pi / 86400 * 1.6e6
    swing = 2 - 1j
    boundaries = [Boundary("inside", swing), Boundary("outside", 0, 0.13)]
    field = solve_linear(space, 0.7 * ones, boundaries, storage * ones)
    k, y = np.sqrt(storage / 0.7), np.linspace(0, 0.3, 7)
    shape = np.sinh(k * (0.3 - y)) + 0.7 * k * 0.13 * np.cosh(k * (0.3 - y))
    assert values_at(space, field, np.full(7, 0.04), y) == approx(
        swing * shape / shape[0], rel=1e-4
    )


@either_shape
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("resistance", [0.0, 0.3])
def test_a_boundary_may_lie_on_inner_edges(triangles, order, resistance):
    """A heated plane at y = 0.25, between faces at 0 °C: resistances in series and in parallel."""
    mesh = even_mesh(1.0, 1.0, 3, 8, triangles)
    mesh = replace(mesh, region=(mesh.points.imag[mesh.cells].mean(axis=0) > 0.25).astype(np.intp))
    between = mesh.interfaces()
    mesh = mesh.tagged("plane", between[mesh.region[between % len(mesh.region)] == 0])
    boundaries = [Boundary("inside", 0), Boundary("outside", 0), Boundary("plane", 40, resistance)]
    field = solve_linear(Space(mesh, order), np.array([1.0, 6.0])[mesh.region], boundaries)
    to_faces = 1 / (1 / 0.25 + 6 / 0.75)
    plane = 40 * to_faces / (to_faces + resistance)
    expected = np.interp(mesh.points.imag, [0, 0.25, 1], [0, plane, 0])
    assert field[: len(mesh.points)] == approx(expected, abs=1e-11)


def test_fixed_values_are_met_exactly():
    space = Space(even_mesh(1.0, 1.0, 30, 30, triangles=True))
    conductivity = np.random.default_rng(0).choice([1e-5, 1e5], len(space.mesh.region))
    field = solve_linear(space, conductivity, [Boundary("left", 0.1), Boundary("right", 1e6 / 3)])
    x = space.mesh.points.real
    assert set(field[: len(x)][x == 0]) == {0.1}
    assert set(field[: len(x)][x == 1]) == {1e6 / 3}


@pytest.mark.parametrize(
    "shape", [{"rectangle": [10, 30, 70, 90]}, {"polygon": [[10, 30], [70, 40], [50, 90]]}]
)
def test_the_refinement_loop_follows_any_indicator(shape):
    """Interpolating a narrow bell, which has nothing to do with heat, refines around the bell."""
    centre, radius = 0.18 + 0.06j, 0.008

    class Interpolation:
        irreducible, failed = 0.0, False

        def __init__(self, mesh, last):
            self.mesh, space = mesh, Space(mesh)
            points, weights = space.element.quadrature

            def bell(z):
                return 1 / (1 + np.abs((z - centre) / radius) ** 2)

            found = space.element.values(points) @ interpolated(space, bell)[space.nodes]
            self.errors = weights @ (found - bell(space.positions(points))) ** 2
            self.nodes, self.reducible = space.size, self.errors.sum()

    mesher = first_mesher(plan_for(block(cavities=[shape])), 0.005, 10**5)
    last = adapt(mesher, Interpolation, lambda each: ErrorIndicator(each.errors), 1e-5, 10**5)
    assert last.reducible <= 1e-5 < Interpolation(mesher.mesh, None).reducible
    cells = locate(Space(last.mesh), np.array([0.18, 0.11]), np.array([0.06, 0.02]))[0]
    at_bell, far_away = last.mesh.areas[cells]
    assert at_bell < far_away / 10


@pytest.mark.parametrize("name", ["slots-b", "diamonds", "clay-block"])
def test_heat_is_conserved_in_every_cell(name):
    """The flux is probed just inside and just outside each side, at two Gauss points."""
    result = blocksim.solve(blocksim.load(name))
    fields, section = result.fields, result.section
    start = (fields.points @ [1, 1j])[fields.cells[:: 1 + len(fields.cells) // 500]]
    step = np.roll(start, -1, axis=1) - start

    def outflow(offset):
        places = np.array([start + step * (0.5 + s / 12**0.5 + 1j * offset) for s in (-1, 1)])
        flux = fields.heat_flux_at(places.real.ravel(), places.imag.ravel()) @ [1, 1j]
        return (flux.reshape(places.shape).conj() * step).imag.mean(axis=0)

    leaving, arriving = outflow(1e-8), outflow(-1e-8)
    whole = result.heat_flux * section.width
    assert np.abs(leaving).max() > 1e-3 * whole
    assert leaving.sum(axis=1) == approx(0, abs=1e-7 * whole)
    assert leaving == approx(arriving, abs=1e-7 * whole)

"""The scalar problems in NGSolve."""

from collections.abc import Callable
from itertools import product
from typing import Any

import ngsolve
from netgen import meshing
from ngsolve import dx, grad

from .problems import Diffusion


def coarse_mesh(problem: Diffusion) -> Any:
    """Right triangles on the vertices of our coarse mesh."""
    cells = [(i, j) for i, j in product(range(8), repeat=2) if problem.domain == "square" or max(i, j) >= 4]
    triangles = [[(i, j), (i + 1, j), (i, j + 1)] for i, j in cells]
    triangles += [[(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i, j in cells]
    sides = {(corners[k - 1], corners[k]) for corners in triangles for k in range(3)}
    mesh = meshing.Mesh(dim=2)
    inside, boundary = mesh.AddRegion("inside", dim=2), mesh.AddRegion("boundary", dim=1)
    places = sorted({start for start, _ in sides})
    vertices = {(i, j): mesh.Add(meshing.MeshPoint(meshing.Pnt(i / 4 - 1, j / 4 - 1, 0))) for i, j in places}
    for corners in triangles:
        mesh.Add(meshing.Element2D(inside, [vertices[corner] for corner in corners]))
    for start, end in sorted(sides):
        if (end, start) not in sides:
            mesh.Add(meshing.Element1D([vertices[start], vertices[end]], index=boundary))
    return ngsolve.Mesh(mesh)


def scaled(vector: Any, along_y: float) -> Any:
    return vector if along_y == 1 else ngsolve.CF((1, 0, 0, along_y), dims=(2, 2)) * vector


def estimator(name: str, u_h: Any, degree: int, along_y: float) -> Callable[[], Any]:
    """A function that gives the squared indicators of the current solution."""
    mesh, flux = u_h.space.mesh, scaled(grad(u_h), along_y)

    def integrals(density: Any, order: int) -> Any:
        return ngsolve.Integrate(density, mesh, order=order, element_wise=True).NumPy()

    if name == "residual":
        size, second = ngsolve.specialcf.mesh_size / degree, u_h.Operator("hesse")
        inside = ((size * (1 + second[0, 0] + along_y * second[1, 1])) ** 2).Compile()
        jump = (flux - scaled(grad(u_h).Other(), along_y)) * ngsolve.specialcf.normal(2)
        # The bonus is counted from the order 5.
        on_sides = size * jump * jump * dx(element_boundary=True, bonus_intorder=2 * degree - 7)
        return lambda: integrals(inside, 2 * degree - 4) + ngsolve.Integrate(on_sides, mesh, element_wise=True).NumPy()

    if name == "flux":
        space, field, weight = ngsolve.HDiv(mesh, order=degree - 1, autoupdate=True), flux, 1 / along_y
    else:
        space, field, weight = ngsolve.VectorH1(mesh, order=degree, autoupdate=True), grad(u_h), along_y
    recovered = ngsolve.GridFunction(space, autoupdate=True)
    gap = field - recovered
    density = (scaled(gap, weight) * gap).Compile()

    def squares() -> Any:
        recovered.Set(field)
        return integrals(density, max(2 * degree - 2, 2))

    return squares


def forms(mesh: Any, problem: Diffusion, degree: int, is_multigrid: bool) -> tuple[Any, Any, Any]:
    """The space, the density of the bilinear form, and the load."""
    space = ngsolve.H1(mesh, order=degree, dirichlet=".*", autoupdate=True, low_order_space=is_multigrid)
    trial, test = space.TnT()
    return space, (scaled(grad(trial), problem.along_y) * grad(test)).Compile(), test * dx

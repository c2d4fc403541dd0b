"""Cook's membrane in NGSolve."""

from collections.abc import Callable
from typing import Any

import ngsolve
from netgen.geom2d import SplineGeometry
from ngsolve import InnerProduct, Sym, Trace, ds, grad

from .problems import Cook


def coarse_mesh(problem: Cook) -> Any:
    """Netgen's own, with triangles of the size of ours."""
    geometry = SplineGeometry()
    corners = [geometry.AppendPoint(*corner) for corner in problem.corners]
    for k, name in enumerate(["free", "loaded", "free", "clamped"]):
        geometry.Append(["line", corners[k], corners[(k + 1) % 4]], bc=name)
    return ngsolve.Mesh(geometry.GenerateMesh(maxh=problem.size))


def lame(problem: Cook) -> tuple[float, float]:
    return problem.poisson / (1 - problem.poisson**2), 0.5 / (1 + problem.poisson)


def stress(gradient: Any, problem: Cook) -> Any:
    first, shear = lame(problem)
    return 2 * shear * Sym(gradient) + first * Trace(gradient) * ngsolve.Id(2)


def forms(mesh: Any, problem: Cook, degree: int) -> tuple[Any, Any, Any]:
    """The space, the density of the bilinear form, and the load. Each node has two values."""
    space = ngsolve.H1(mesh, order=degree, dim=2, dirichlet="clamped", autoupdate=True, low_order_space=False)
    trial, test = space.TnT()
    density = InnerProduct(stress(grad(trial), problem), Sym(grad(test))).Compile()
    return space, density, problem.traction * test[1] * ds("loaded")


def estimator(name: str, u_h: Any, degree: int, problem: Cook) -> Callable[[], Any]:
    """A function that gives the squared indicators, from a recovered gradient, or from stress rows in H(div)."""
    mesh = u_h.space.mesh
    if name == "gradient":
        fields, space = [grad(u_h)], ngsolve.H1(mesh, order=degree - 1, dim=4, autoupdate=True)
    else:
        rows = stress(grad(u_h), problem)
        fields, space = [rows[0, :], rows[1, :]], ngsolve.HDiv(mesh, order=degree - 1, autoupdate=True)
    fields = [field.Reshape((field.dim,)).Compile() for field in fields]
    recovered = [ngsolve.GridFunction(space, autoupdate=True) for _ in fields]
    gaps = ngsolve.CF(tuple(field - own for field, own in zip(fields, recovered, strict=True)))
    density = InnerProduct(gaps, gaps).Compile()

    def squares() -> Any:
        for own, field in zip(recovered, fields, strict=True):
            own.Set(field)
        return ngsolve.Integrate(density, mesh, order=2 * degree - 2, element_wise=True).NumPy()

    return squares

"""The benchmark's problems in NGSolve: its adaptive loop with Dörfler marking, until a true error is reached.

It prints the dofs, the squared energy and the seconds of each iteration, as JSON. Start-up and the coarse mesh are not
timed, and there is no estimate on the last mesh.
"""

import argparse
import json
import time
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import ngsolve
import numpy
from benchmarks.problems import PROBLEMS, Problem
from netgen import meshing
from ngsolve import dx, grad


def coarse_mesh(problem: Problem) -> Any:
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


def bulk(squares: Any, theta: float) -> Any:
    """Which indicators are among the largest that make up this share of the sum."""
    ascending = numpy.sort(squares)
    return squares >= ascending[numpy.searchsorted(ascending.cumsum(), (1 - theta) * squares.sum())]


def iterations(mesh: Any, problem: Problem, options: argparse.Namespace) -> Iterator[tuple[int, float]]:
    """The dofs and the squared energy on each mesh. Dofs inside the triangles are condensed."""
    is_condensed, is_multigrid = options.degree > 2, options.solver == "multigrid"
    space = ngsolve.H1(mesh, order=options.degree, dirichlet=".*", autoupdate=True, low_order_space=is_multigrid)
    u_h = ngsolve.GridFunction(space, autoupdate=True, nested=is_multigrid)
    trial, test = space.TnT()
    density = (scaled(grad(trial), problem.along_y) * grad(test)).Compile()
    stiffness = ngsolve.BilinearForm(density * dx, symmetric=True, condense=is_condensed)
    source = ngsolve.LinearForm(test * dx)
    cycle = ngsolve.Preconditioner(stiffness, "multigrid") if is_multigrid else None
    squares = estimator(options.estimator, u_h, options.degree, problem.along_y)
    while True:
        matrix, load = stiffness.Assemble().mat, source.Assemble().vec
        if cycle is not None:
            inverse = ngsolve.krylovspace.CGSolver(matrix, cycle.mat, atol=1e-11, maxiter=500)
            u_h.vec.data += inverse * (load - matrix * u_h.vec).Evaluate()
        elif is_condensed:
            inverse = matrix.Inverse(space.FreeDofs(coupling=True), "sparsecholesky")
            u_h.vec.data = inverse * (load + stiffness.harmonic_extension_trans * load).Evaluate()
            u_h.vec.data += stiffness.harmonic_extension * u_h.vec
            u_h.vec.data += stiffness.inner_solve * load
        else:
            u_h.vec.data = matrix.Inverse(space.FreeDofs(), "sparsecholesky") * load
        yield space.FreeDofs().NumSet(), load.InnerProduct(u_h.vec)
        mesh.ngmesh.Elements2D().NumPy()["refine"] = bulk(squares(), options.theta)
        mesh.Refine()


def timed(problem: Problem, options: argparse.Namespace) -> Iterator[dict[str, float]]:
    mesh = coarse_mesh(problem)
    start = time.perf_counter()
    for dofs, energy_squared in iterations(mesh, problem, options):
        yield {"dofs": dofs, "energy_squared": energy_squared, "seconds": time.perf_counter() - start}
        if problem.true_error(energy_squared) <= options.target:
            return
        start = time.perf_counter()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", choices=PROBLEMS)
    parser.add_argument("target", type=float, help="the true error to reach")
    parser.add_argument("--degree", type=int, required=True)
    parser.add_argument("--theta", type=float, required=True)
    parser.add_argument("--estimator", choices=["gradient", "flux", "residual"], required=True)
    parser.add_argument("--solver", choices=["cholesky", "multigrid"], default="cholesky")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    if options.solver == "multigrid" and options.degree > 1:
        parser.error("multigrid is set up for degree 1 only")

    problem = PROBLEMS[options.problem]
    ngsolve.ngsglobals.msg_level = 0
    ngsolve.SetNumThreads(options.threads)
    with ngsolve.TaskManager():
        # Two iterations fill the tables that NGSolve makes on first use, which count as start-up.
        warm_up = iterations(coarse_mesh(problem), problem, options)
        next(warm_up)
        next(warm_up)
        print(json.dumps(list(timed(problem, options))))


if __name__ == "__main__":
    main()

"""The benchmark's problems in NGSolve: its adaptive loop with Dörfler marking, until a true error is reached.

It prints the dofs, the squared energy and the seconds of each iteration, as JSON. Start-up and the coarse mesh are not
timed, and there is no estimate on the last mesh.
"""

import argparse
import json
import time
from collections.abc import Callable, Iterator
from typing import Any

import ngsolve
import numpy
from benchmarks import peer_diffusion, peer_elasticity
from benchmarks.problems import PROBLEMS, Cook, Diffusion, Problem
from ngsolve import dx


def coarse_mesh(problem: Problem) -> Any:
    if isinstance(problem, Cook):
        return peer_elasticity.coarse_mesh(problem)
    assert isinstance(problem, Diffusion)
    return peer_diffusion.coarse_mesh(problem)


def discretised(mesh: Any, problem: Problem, options: argparse.Namespace) -> tuple[Any, Any, Any, Callable[[], Any]]:
    """The solution, the density of the bilinear form, the load, and a function that gives the squared indicators."""
    if isinstance(problem, Cook):
        space, density, load = peer_elasticity.forms(mesh, problem, options.degree)
        u_h = ngsolve.GridFunction(space, autoupdate=True)
        return u_h, density, load, peer_elasticity.estimator(options.estimator, u_h, options.degree, problem)
    assert isinstance(problem, Diffusion)
    is_multigrid = options.solver == "multigrid"
    space, density, load = peer_diffusion.forms(mesh, problem, options.degree, is_multigrid)
    u_h = ngsolve.GridFunction(space, autoupdate=True, nested=is_multigrid)
    return u_h, density, load, peer_diffusion.estimator(options.estimator, u_h, options.degree, problem.along_y)


def bulk(squares: Any, theta: float) -> Any:
    """Which indicators are among the largest that make up this share of the sum."""
    ascending = numpy.sort(squares)
    return squares >= ascending[numpy.searchsorted(ascending.cumsum(), (1 - theta) * squares.sum())]


def iterations(mesh: Any, problem: Problem, options: argparse.Namespace) -> Iterator[tuple[int, float]]:
    """The dofs and the squared energy on each mesh. Dofs inside the triangles are condensed."""
    is_condensed, is_multigrid = options.degree > 2, options.solver == "multigrid"
    u_h, density, functional, squares = discretised(mesh, problem, options)
    space = u_h.space
    stiffness = ngsolve.BilinearForm(density * dx, symmetric=True, condense=is_condensed)
    source = ngsolve.LinearForm(functional)
    cycle = ngsolve.Preconditioner(stiffness, "multigrid") if is_multigrid else None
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
        yield space.FreeDofs().NumSet() * u_h.dim, load.InnerProduct(u_h.vec)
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

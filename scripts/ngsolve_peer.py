"""Example 1 in NGSolve, for the benchmark: P1, a recovered-gradient estimator and Dörfler marking at 0.5.

Arguments: the true error to reach, the solver (multigrid or cholesky), and the number of threads.
It prints the dofs, the true error and the seconds so far for each iteration, as JSON. Start-up is not timed.
"""

import json
import math
import sys
import time
from collections.abc import Iterator
from typing import Any


def true_error(energy_squared: float) -> float:
    """The energy error of a Galerkin solution of Example 1, whose exact energy is a series over odd modes in y."""
    frequencies = ((2 * n + 1) * math.pi / 2 for n in range(20_000))
    exact = math.fsum(0.08 * (1 - math.tanh(10 * k) / (10 * k)) / k**4 for k in frequencies)
    return math.sqrt(exact - energy_squared)


def bulk(squares: Any) -> Any:
    """Which indicators are among the largest that make up half the sum."""
    import numpy

    ascending = numpy.sort(squares)
    return squares >= ascending[numpy.searchsorted(ascending.cumsum(), squares.sum() / 2)]


def iterations(solver: str) -> Iterator[tuple[int, float]]:
    """The dofs and the squared energy on each mesh."""
    import ngsolve
    from ngsolve import grad, meshes

    mesh = meshes.MakeStructured2DMesh(False, 8, 8, mapping=lambda s, t: (2 * s - 1, 2 * t - 1))
    scalars = ngsolve.H1(mesh, order=1, dirichlet=".*", autoupdate=True)
    u_h = ngsolve.GridFunction(scalars, autoupdate=True, nested=True)
    smooth_gradient = ngsolve.GridFunction(ngsolve.VectorH1(mesh, order=1, autoupdate=True), autoupdate=True)

    def weighted(p: Any, q: Any) -> Any:
        return (ngsolve.CF((1, 0, 0, 100), dims=(2, 2)) * p * q).Compile()

    trial, test = scalars.TnT()
    stiffness = ngsolve.BilinearForm(weighted(grad(trial), grad(test)) * ngsolve.dx, symmetric=True)
    source = ngsolve.LinearForm(test * ngsolve.dx)
    cycle = ngsolve.Preconditioner(stiffness, "multigrid") if solver == "multigrid" else None
    while True:
        matrix, load = stiffness.Assemble().mat, source.Assemble().vec
        if cycle is None:
            u_h.vec.data = matrix.Inverse(scalars.FreeDofs(), "sparsecholesky") * load
        else:
            inverse = ngsolve.krylovspace.CGSolver(matrix, cycle.mat, atol=1e-11, maxiter=500)
            u_h.vec.data += inverse * (load - matrix * u_h.vec).Evaluate()
        yield scalars.FreeDofs().NumSet(), load.InnerProduct(u_h.vec)
        smooth_gradient.Set(grad(u_h))
        gap = grad(u_h) - smooth_gradient
        squares = ngsolve.Integrate(weighted(gap, gap), mesh, order=2, element_wise=True).NumPy()
        mesh.ngmesh.Elements2D().NumPy()["refine"] = bulk(squares)
        mesh.Refine()


def main(target: float, solver: str, threads: int) -> None:
    import ngsolve

    ngsolve.ngsglobals.msg_level = 0
    ngsolve.SetNumThreads(threads)
    rows, seconds = [], 0.0
    with ngsolve.TaskManager():
        start = time.perf_counter()
        for dofs, energy_squared in iterations(solver):
            seconds += time.perf_counter() - start
            rows.append({"dofs": dofs, "error": true_error(energy_squared), "seconds": seconds})
            if rows[-1]["error"] <= target:
                break
            start = time.perf_counter()
    print(json.dumps(rows))


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2], int(sys.argv[3]))

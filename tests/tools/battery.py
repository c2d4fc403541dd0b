"""NIST problem 5 in NGSolve, on a graded tensor grid of its own. Prints the energy at two degrees."""

from itertools import pairwise

import numpy as np
from ngsolve import H1, BilinearForm, CoefficientFunction, IfPos, InnerProduct, LinearForm, ds, dx, grad, x, y
from ngsolve.meshes import MakeStructured2DMesh

X = [0, 6.1, 6.5, 8, 8.4]
Y = [0, 0.8, 1.6, 3.6, 18.8, 21.2, 23.2, 24]
CELLS = ["1111", "5451", "2451", "3451", "2451", "5551", "1111"]
# The conductivities along x and y, and the source.
MATERIALS = {"1": (25, 25, 0), "2": (7, 0.8, 1), "3": (5, 1e-4, 1), "4": (0.2, 0.2, 0), "5": (0.05, 0.05, 0)}
ROBIN = {"top": (1, 3), "right": (2, 2), "bottom": (3, 1)}


def graded(lines):
    steps = 0.5 * 0.25 ** np.arange(1, 10)
    shares = sorted([0, 0.5, *steps, *(1 - steps)])
    return [low + share * (high - low) for low, high in pairwise(lines) for share in shares] + [lines[-1]]


def between(variable, low, high):
    return IfPos((variable - low) * (high - variable), 1, 0)


def energy(degree):
    xs, ys = graded(X), graded(Y)
    nx, ny = len(xs) - 1, len(ys) - 1
    mesh = MakeStructured2DMesh(nx=nx, ny=ny, mapping=lambda s, t: (xs[round(s * nx)], ys[round(t * ny)]))
    data = CoefficientFunction((0, 0, 0))
    for row, rise in zip(CELLS, pairwise(Y), strict=True):
        for material, run in zip(row, pairwise(X), strict=True):
            data = data + between(x, *run) * between(y, *rise) * CoefficientFunction(MATERIALS[material])
    data = data.Compile()
    space = H1(mesh, order=degree)
    u, v = space.TnT()
    matrix, load = BilinearForm(space, symmetric=True), LinearForm(space)
    matrix += (data[0] * grad(u)[0] * grad(v)[0] + data[1] * grad(u)[1] * grad(v)[1]) * dx
    load += data[2] * v * dx
    for side, (robin, datum) in ROBIN.items():
        matrix += robin * u * v * ds(side)
        load += datum * v * ds(side)
    load.Assemble()
    solution = load.vec.CreateVector()
    solution.data = matrix.Assemble().mat.Inverse(inverse="sparsecholesky") * load.vec
    return InnerProduct(solution, load.vec) ** 0.5


if __name__ == "__main__":
    print(energy(4), energy(5))

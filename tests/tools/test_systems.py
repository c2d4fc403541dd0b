"""SciPy repeats the solve of an exported system, and gets the snapshot."""

import csv
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest
from environment import ROOT
from scipy.io import mmread
from scipy.sparse.linalg import spsolve

CASES = {
    "plain": "problem: {source: 1}",
    "boundary data": "problem: {source: x, dirichlet: 100 + y, reaction: 2, boundary: [{where: x > 0.99, robin: 3}]}",
    "degree 4": "problem: {source: 1, diffusion: 2 + x}\nmethod: {element: P4}",
    "goal": "problem: {source: 1}\ngoal: {mollifier: {centre: [0.4, 0.5], radius: 0.3}}",
    "random": "problem: {source: 1, dirichlet: x}\nrandom: {expansion: {kind: fourier, decay: 2, amplitude: 0.5}}",
}


def assert_solves(system: Path, run: Path, iteration: int, is_homogeneous: bool) -> None:
    matrix, load, solution, nodes = (mmread(system / f"{name}.mtx") for name in ("matrix", "load", "solution", "nodes"))
    row = list(csv.DictReader((run / "iterations.csv").read_text().splitlines()))[iteration - 1]
    assert matrix.shape == (int(row["dofs"]),) * 2
    assert abs(matrix - matrix.T).max() <= 1e-13 * abs(matrix).max()
    repeated = spsolve(matrix.tocsc(), load)
    size = abs(repeated).max()
    assert abs(repeated - solution.ravel()).max() <= 1e-8 * size
    if is_homogeneous:
        assert np.sqrt(repeated @ load.ravel()) == pytest.approx(float(row["energy"]), rel=1e-10)

    by_node: dict[tuple[float, ...], list[float]] = {}
    for place, value in zip(nodes.round(12), repeated, strict=True):
        by_node.setdefault(tuple(place), []).append(value)
    vertices = np.loadtxt(run / f"snapshots/{iteration:03}-nodes.csv", delimiter=",", skiprows=1)
    free = [(own, by_node[place]) for own in vertices if (place := tuple(own[:2].round(12))) in by_node]
    assert len(free) > len(vertices) / 3
    for own, (mean, *others) in free:
        assert abs(own[2] - mean) <= 1e-8 * size
        if others:
            assert abs(np.sqrt(own[3]) - np.linalg.norm(others)) <= 1e-8 * size


@pytest.mark.parametrize("case", CASES)
def test_scipy_gets_the_snapshot(tifiss: Callable[..., str], tmp_path: Path, case: str) -> None:
    rest = "domain: l-shape\nstop: {iterations: 5}\nsnapshots: [{iteration: 3}, last]\n"
    (tmp_path / "own.yaml").write_text(rest + CASES[case])
    tifiss("run", "own.yaml")
    run = next(tmp_path.glob("results/own/*/SHA256SUMS")).parent
    for iteration, choice in ((3, ["--iteration", "3"]), (5, [])):
        tifiss("export", "own", "--format", "mtx", *choice)
        assert_solves(tmp_path / f"own-{iteration:03}-mtx", run, iteration, "dirichlet" not in CASES[case])


def test_scipy_gets_a_snapshot_of_the_first_release(tifiss: Callable[..., str], tmp_path: Path) -> None:
    name = "example1-two-level/b194a964937c"
    run = ROOT / "results" / name
    iteration = max(int(path.name[:3]) for path in run.glob("snapshots/*-nodes.csv"))
    tifiss("export", name, "--archive", ROOT / "results", "--format", "mtx", "-o", "system")
    assert_solves(tmp_path / "system", run, iteration, is_homogeneous=True)

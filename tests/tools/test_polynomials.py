"""VTK itself finds the computed polynomials in an exported file."""

import csv
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

Command = Callable[..., str]

DOMAIN = "domain: {shape: polygon, vertices: [[0, 0], [1, 0], [1.2, 0.9], [0, 1]], size: 0.6}"
# VTK's parametric coordinates of a point that is no node.
INSIDE = [0.23, 0.41, 0]


def samples(path: Path) -> Iterator[tuple[int, Any, dict[str, Any]]]:
    """Each cell's dimension, and a point in it with the fields there, as VTK interpolates them."""
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid, data = reader.GetOutput(), reader.GetOutput().GetPointData()
    fields = {data.GetArrayName(k): vtk_to_numpy(data.GetArray(k)) for k in range(data.GetNumberOfArrays())}
    for number in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(number)
        point, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(reference(0), INSIDE, point, weights)
        # Nodes in a wrong order would bend the cell.
        dimension = cell.GetCellDimension()
        corners = vtk_to_numpy(cell.GetPoints().GetData())[: dimension + 1]
        assert point == pytest.approx(corners[0] + INSIDE[:dimension] @ (corners[1:] - corners[0]), abs=1e-10)
        nodes = [cell.GetPointId(k) for k in range(len(weights))]
        yield dimension, point[:2], {name: weights @ values[nodes] for name, values in fields.items()}


@pytest.mark.parametrize("degree", range(3, 9))
def test_a_harmonic_polynomial_comes_back_in_triangles_and_lines(tifiss: Command, tmp_path: Path, degree: int) -> None:
    (tmp_path / "own.yaml").write_text(f"""{DOMAIN}
problem: {{dirichlet: "hypot(x, y)^{degree}*cos({degree}*atan2(y, x))"}}
method: {{element: P{degree}}}
stop: {{iterations: 1}}""")
    tifiss("run", "own.yaml")
    tifiss("export", "own", "-o", "own.vtu")
    found = list(samples(tmp_path / "own.vtu"))
    assert {dimension for dimension, _, _ in found} == {1, 2}
    for _, point, fields in found:
        assert fields["solution"] == pytest.approx((complex(*point) ** degree).real, abs=1e-10)

    points = meshio.read(tmp_path / "own.vtu").points
    assert len(numpy.unique(points.round(9), axis=0)) == len(points)


@pytest.mark.parametrize("degree", [3, 8])
def test_the_mean_and_the_variance_agree_with_probes(tifiss: Command, tmp_path: Path, degree: int) -> None:
    (tmp_path / "own.yaml").write_text(f"""{DOMAIN}
problem: {{source: 1}}
random: {{expansion: fourier}}
method: {{element: P{degree}}}
stop: {{iterations: 1}}""")
    tifiss("run", "own.yaml")
    tifiss("export", "own", "-o", "own.vtu")
    found = [(point, fields) for dimension, point, fields in samples(tmp_path / "own.vtu") if dimension == 2]
    tifiss("run", "own.yaml", "--set", f"probes={[point for point, _ in found]}")
    (row,) = csv.DictReader(tifiss("show", "own", "--format", "csv").splitlines())
    for k, (_, fields) in enumerate(found, 1):
        assert fields["mean"] == pytest.approx(float(row[f"probe_{k}"]), rel=1e-8)
        assert fields["variance"] == pytest.approx(float(row[f"probe_{k}_deviation"]) ** 2, rel=1e-8)


def test_a_bent_plate_comes_back_as_a_vector_with_its_stresses(tifiss: Command, tmp_path: Path) -> None:
    (tmp_path / "own.yaml").write_text(f"""{DOMAIN}
problem:
  elasticity: {{young: 5, poisson: 0.25, plane: stress}}
  dirichlet: [x*y, -(x^2 + 0.25*y^2)/2]
stop: {{iterations: 1}}""")
    tifiss("run", "own.yaml")
    tifiss("export", "own", "-o", "own.vtu")
    found = list(samples(tmp_path / "own.vtu"))
    assert found
    for _, (x, y), fields in found:
        assert fields["displacement"] == pytest.approx([x * y, -(x**2 + 0.25 * y**2) / 2, 0], abs=1e-10)
        names = ["stress_xx", "stress_yy", "stress_xy", "von_mises"]
        assert [fields[name] for name in names] == pytest.approx([5 * y, 0, 0, 5 * y], abs=1e-9)
